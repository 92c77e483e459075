"""Two storeys that yield by the smooth law of Sivaselvan and Reinhorn, which xlvd's solver lacks.

Runge-Kutta on the equations of motion. It stands in for the solver, so that the search can be
given the very problem that Pollini solved.
"""

import math
from dataclasses import replace

import numba
import numpy as np

from xlvd.dynamics.solver import analyse_many

EXPONENT, SUBSTEPS = 5, 8


def analyse_smoothly(analyses, rough=False):
    """As `analyse_many`, with the drifts and damper forces of the smooth law."""
    found = []
    for analysis, bilinear in zip(analyses, analyse_many(analyses, rough=True), strict=True):
        model, record = analysis.model, analysis.record
        ground = 9.81 * analysis.scale * record.acceleration
        rows = np.array([_row(each) for each in model.storeys])
        drift, force = _peaks(rows, _rayleigh(model), ground, record.dt)
        ratio = drift / model.heights
        found.append(replace(bilinear, drift=drift, drift_ratio=ratio, damper_force=force))
    return found


def _row(storey):
    c, alpha = (storey.device.c, storey.device.alpha) if storey.device else (0.0, 1.0)
    frame = storey.mass, storey.stiffness, storey.yield_shear, storey.hardening
    return *frame, c, alpha, storey.k_brace if c else math.inf, storey.cosine


def _rayleigh(model):
    (lower, upper), mass = model.stiffnesses, np.diag(model.masses)
    stiffness = np.array([[lower + upper, -upper], [-upper, upper]])
    first, second = np.sqrt(np.linalg.eigvals(np.linalg.solve(mass, stiffness)))
    return 2 * model.damping * (first * second * mass + stiffness) / (first + second)


@numba.njit
def _rates(rows, damping, ground, state, rates, forces):
    """`state` has rows of displacement, velocity, hysteretic shear and force in a damper."""
    above = 0.0
    for at in (1, 0):
        mass, k, strength, hardening, c, alpha, brace, cosine = rows[at]
        drift, speed = state[0, at] - at * state[0, 0], state[1, at] - at * state[1, 0]
        shear, force = state[2, at], state[3, at]
        softening = abs(shear / ((1 - hardening) * strength)) ** EXPONENT * (shear * speed > 0)
        rates[2, at] = (1 - hardening) * k * (1 - softening) * speed
        if brace < math.inf:
            dashpot = math.copysign((abs(force) / c) ** (1 / alpha), force)
            rates[3, at] = brace * (cosine * speed - dashpot)
        else:
            force = c * cosine * speed
        whole = hardening * k * drift + shear + cosine * force
        viscous = damping[at, 0] * state[1, 0] + damping[at, 1] * state[1, 1]
        rates[0, at], rates[1, at] = state[1, at], (above - whole - viscous) / mass - ground
        above, forces[at] = whole, force


@numba.njit
def _peaks(rows, damping, ground, dt):
    state, trial, rates = np.zeros((4, 2)), np.zeros((4, 2)), np.zeros((4, 2))
    change, forces, peaks, step = np.zeros((4, 2)), np.zeros(2), np.zeros((2, 2)), dt / SUBSTEPS
    for count in range((ground.size - 1) * SUBSTEPS):
        sample, part = divmod(count, SUBSTEPS)
        for ahead, weight in ((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6)):
            now = ground[sample] + (ground[sample + 1] - ground[sample]) * (part + ahead) / SUBSTEPS
            for i, j in np.ndindex(4, 2):
                trial[i, j] = state[i, j] + ahead * step * rates[i, j]
            _rates(rows, damping, now, trial, rates, forces)
            for i, j in np.ndindex(4, 2):
                change[i, j] += weight * step * rates[i, j]
        for i, j in np.ndindex(4, 2):
            state[i, j], change[i, j] = state[i, j] + change[i, j], 0.0
        for at in range(2):
            peaks[0, at] = max(peaks[0, at], abs(state[0, at] - at * state[0, 0]))
            peaks[1, at] = max(peaks[1, at], abs(forces[at]))
    return peaks[0], peaks[1]
