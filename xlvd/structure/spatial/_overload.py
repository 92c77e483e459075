"""The members whose hinges cannot carry gravity, even once the beams have shed moment."""

import math
from typing import Any

import numpy as np

from xlvd.structure.spatial._elastic import Elastic
from xlvd.structure.spatial._members import AXIAL, FORCES, MAJOR, MINOR
from xlvd.structure.spatial._parts import Hinges
from xlvd.units import Floats

_MOST_PASSES = 300
_SETTLED = 1.02  # a moment over its strength
_MOST_ROTATION = 0.025  # rad, of a hinge that does not say when it loses strength


def overloaded(model: Elastic) -> Any:
    """A beam that yields at an end is left out if its span can take that moment instead."""
    bars, forces = model.structure.members, model.gravity(False).forces
    rows = map(_strengths, (bar.hinges for bar in bars), (-forces[:, AXIAL]).tolist())
    sagging, hogging, minor, onset, is_coupled = np.reshape(list(rows), (-1, 5, 1)).swapaxes(0, 1)

    def usage(forces: Floats) -> Floats:
        major = np.maximum(forces[:, MAJOR] / sagging, -forces[:, MAJOR] / hogging)
        other = np.abs(forces[:, MINOR]) / minor
        return np.where(is_coupled, np.hypot(major, other), np.maximum(major, other)).max(axis=1)

    members, yields = model.members, usage(forces) >= 1
    is_beam, is_crushed = members.kinds == "beam", sagging[:, 0] < 1e-6
    if not (yields & is_beam).any():
        return yields | is_crushed
    limits = (np.where(is_beam[:, None], each, math.inf) for each in (sagging, hogging))
    forces, turns = _shed(model, forces, *limits)
    in_span = forces[:, MAJOR].mean(axis=1) - members.local_load[:, 1] * members.clear**2 / 8
    gives_way = (turns > onset).any(axis=1) | (turns.any(axis=1) & (in_span > sagging[:, 0]))
    return gives_way | is_crushed | (usage(forces) >= np.where(is_beam, _SETTLED, 1))


def _strengths(hinges: Hinges | None, compression: float) -> tuple[float, ...]:
    if not hinges:
        return *[math.inf] * 4, False
    major = minor = 1.0
    if hinges.interaction:
        axial, *shares = zip(*hinges.interaction, strict=True)
        major, minor = (max(float(np.interp(compression, axial, each)), 1e-15) for each in shares)
    onset = hinges.softening.onset if hinges.softening else _MOST_ROTATION
    moments = major * hinges.sagging, major * hinges.hogging, minor * hinges.minor
    return *moments, onset, bool(hinges.interaction)


def _shed(model: Elastic, given: Floats, sagging: Floats, hogging: Floats) -> tuple[Floats, Floats]:
    """The forces once no major moment passes its strength, and each end's plastic rotation."""
    stiffness = np.abs(model.members.stiffness[:, MAJOR, MAJOR]).sum(axis=2) + 1e-9
    forces, strains, turns = given, np.zeros_like(given), np.zeros_like(stiffness)
    for done in range(_MOST_PASSES):
        moments = forces[:, MAJOR]
        if np.maximum(moments / sagging, -moments / hogging).max() < _SETTLED and done:
            break
        trial = moments + stiffness * strains[:, MAJOR]
        former, turns = turns, (trial - np.clip(trial, -hogging, sagging)) / stiffness
        strains[:, MAJOR] = turns + done / (done + 3) * (turns - former)  # Nesterov's momentum
        relieved = model.resisting @ strains.ravel()
        moved = model.solve(model.bare, model.deforming.T @ relieved)
        forces = given + model.forces(moved) - relieved.reshape(-1, FORCES)
    return forces, np.abs(turns)
