"""Modes of the storey model, its Rayleigh damping, and the damping that its devices add."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from xlvd.dampers.devices import Viscous, linearised
from xlvd.errors import require, warn
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import Floats

_LEAST_LOG_SHARE = math.log(1e-30)  # of a locked dashpot's stroke in its extension
_UNSETTLED = 0.01  # of a storey's stiffness, still missing when a mode's iteration ends


@dataclass(frozen=True)
class Modes:
    """Modes from the longest period down. `shapes[j]` is mode j from the lowest floor up.

    A shape is 1 at the roof, or, where the roof all but stands still, at its largest.
    """

    periods: Floats  # s
    shapes: Floats
    participation: Floats
    mass_ratios: Floats  # effective over total mass


def _scaled_stiffness(masses: Floats, stiffnesses: Floats) -> Floats:
    """M^-½ K M^-½, whose eigenvalues are the squared circular frequencies."""
    above = stiffnesses[1:]
    matrix = np.diag(stiffnesses + np.append(above, 0.0)) - np.diag(above, 1) - np.diag(above, -1)
    return matrix / np.sqrt(np.outer(masses, masses))


def _modes(masses: Floats, stiffnesses: Floats) -> Modes:
    squares, vectors = np.linalg.eigh(_scaled_stiffness(masses, stiffnesses))
    require(squares[0] > 1e-13 * squares[-1], _ILL_CONDITIONED)
    shapes = vectors.T / np.sqrt(masses)
    largest = shapes[np.arange(len(masses)), np.abs(shapes).argmax(axis=1)]
    roof = shapes[:, -1]
    shapes /= np.where(np.abs(roof) > 1e-6 * np.abs(largest), roof, largest)[:, None]
    excitation = shapes @ masses
    participation = excitation / (shapes**2 @ masses)
    mass_ratios = participation * excitation / masses.sum()
    return Modes(2 * np.pi / np.sqrt(squares), shapes, participation, mass_ratios)


_ILL_CONDITIONED = "the storeys' masses or stiffnesses differ too widely: check their units"


def modes(model: StoreyModel) -> Modes:
    """Elastic modes of the bare frame, without P-Δ."""
    return _modes(model.masses, model.stiffnesses)


@functools.lru_cache(maxsize=256)
def lowest_frequencies(masses: tuple[float, ...], stiffnesses: tuple[float, ...]) -> list[float]:
    """The first two circular frequencies of a bare frame, rad/s; one for a single storey."""
    squares = np.linalg.eigvalsh(_scaled_stiffness(np.array(masses), np.array(stiffnesses)))
    require(squares[0] > 1e-13 * squares[-1], _ILL_CONDITIONED)
    return np.sqrt(squares[:2]).tolist()


def rayleigh_factors(model: StoreyModel) -> tuple[float, float]:
    """Factors on mass (1/s) and frame stiffness (s) that give modes 1 and 2 the model's damping."""
    frequencies = lowest_frequencies(
        tuple(storey.mass for storey in model.storeys),
        tuple(storey.stiffness for storey in model.storeys),
    )
    if len(frequencies) == 1:
        return 2 * model.damping * frequencies[0], 0.0
    first, second = frequencies
    on_stiffness = 2 * model.damping / (first + second)
    return on_stiffness * first * second, on_stiffness


def damper_stiffness(storey: Storey, omega: float, drift: float) -> complex:
    """Horizontal storage plus i times loss stiffness of a storey's dampers and braces, kN/m.

    A nonlinear viscous device is replaced by the linear one that dissipates as much in a harmonic
    cycle, at the stroke that is left to it when the storey's amplitude is `drift`.
    """
    device = storey.device
    if device is None or not storey.dampers:
        return 0j
    if isinstance(device, Viscous):
        stroke = _stroke(device, storey.k_brace, omega, drift * storey.cosine)
        alone = 1j * omega * linearised(device, omega * stroke)
    else:
        alone = device.complex_stiffness(omega)
    return storey.dampers * storey.cosine**2 * alone / (1 + alone / storey.k_brace)


def _stroke(device: Viscous, k_brace: float, omega: float, extension: float) -> float:
    """The dashpot's share of a harmonic extension; its brace's share is a quarter cycle ahead."""
    extension, alpha = max(extension, 1e-30), device.alpha
    brace = omega * linearised(device, omega * extension) / k_brace  # per stroke, if that were all
    # share² + (brace share^α)² = 1, by Newton's method on logarithms, where it is convex.
    log_share = 0.0
    for _ in range(100):
        own, other = math.exp(2 * log_share), brace**2 * math.exp(2 * alpha * log_share)
        step = math.log(own + other) * (own + other) / (2 * (own + alpha * other))
        log_share = max(log_share - step, _LEAST_LOG_SHARE)
        if step < 1e-10 or log_share == _LEAST_LOG_SHARE:
            break
    return extension * math.exp(log_share)


def needs_amplitude(model: StoreyModel) -> bool:
    """Whether the added damping depends on how far the building moves."""
    devices = (storey.device for storey in model.storeys if storey.dampers)
    return any(isinstance(device, Viscous) and device.alpha != 1 for device in devices)


@dataclass(frozen=True)
class AddedDamping:
    """One value a mode."""

    periods: Floats  # s, with the storage stiffness of the dampers and braces
    ratios: Floats


def added_damping(
    model: StoreyModel, drift_ratio: float | None = None, count: int | None = None
) -> AddedDamping:
    """Modal strain energy estimate, Σ k″ δ² / (2 Σ (k + k′) δ²), for the first `count` modes.

    Each mode is iterated with the dampers' storage stiffness k′ at its own frequency. Nonlinear
    dampers need an amplitude: the mode is scaled until its largest drift ratio is `drift_ratio`.
    """
    require(
        drift_ratio or not needs_amplitude(model),
        "nonlinear dampers add damping that depends on the amplitude: give a drift_ratio",
    )
    bare = modes(model)
    found = [
        _damped_mode(model, bare, mode, drift_ratio or 1.0)
        for mode in range(len(model.storeys))[:count]
    ]
    periods, ratios = np.array(found).T
    return AddedDamping(periods, ratios)


def _damped_mode(
    model: StoreyModel, current: Modes, mode: int, drift_ratio: float
) -> tuple[float, float]:
    masses, frame, heights = model.masses, model.stiffnesses, model.heights
    storage = np.zeros_like(frame)
    for iteration in range(200):
        omega = 2 * np.pi / current.periods[mode]
        drifts = np.abs(np.diff(current.shapes[mode], prepend=0.0))
        drifts *= drift_ratio / (drifts / heights).max()
        pairs = zip(model.storeys, drifts.tolist(), strict=True)
        added = np.array([damper_stiffness(storey, omega, drift) for storey, drift in pairs])
        miss = (np.abs(added.real - storage) / (frame + storage)).max()
        if miss <= 1e-7:
            break
        # Dampers that lock near a node of the mode can make the plain iteration cycle.
        storage += (added.real - storage) / (1 + iteration // 20)
        current = _modes(masses, frame + storage)
    if miss > _UNSETTLED:
        warn(
            f"the period with dampers and the added damping of mode {mode + 1} are rough, as their "
            "iteration does not settle: rely on the time history, which does not use them"
        )
    strain = (frame + storage) @ drifts**2
    return float(current.periods[mode]), float(added.imag @ drifts**2 / (2 * strain))
