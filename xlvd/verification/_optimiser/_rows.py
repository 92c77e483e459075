"""How each limit of the real structure follows the sketch, from one design that was verified."""

from typing import NamedTuple

import numpy as np

from xlvd.units import Floats
from xlvd.verification._optimiser._sketch import Reading, Sketch
from xlvd.verification._optimiser._terms import Term

_NEGLIGIBLE = 0.5  # a member that uses less of its limit, bare and damped, is not followed
_STEEPEST = 3.0  # of a member's ratio against the drift, both as shares


class Measured(NamedTuple):
    """One limit in the real structure."""

    term: Term
    ratios: Floats
    bare: Floats | None = None  # of members, without dampers, unless that building collapses
    relief: Floats | None = None  # by storey: the drift with dampers, over that without
    loaded: np.ndarray | np.bool_ = np.False_  # members that their own bay's damper makes worse


class Rows(NamedTuple):
    """A row's ratio is `gain * source + shift`, with `offset` added to it once it is shaped."""

    sources: np.ndarray  # among a reading's ratios
    gains: Floats
    shifts: Floats
    offsets: Floats


def shaped(ratios: Floats) -> Floats:
    """Value over limit, on a scale on which it is nearly linear in the sizes; 0 at the limit."""
    return 1.1 * np.log((np.maximum(ratios, 0) + 0.1) / 1.1)


def unshaped(standing: Floats) -> Floats:
    return 1.1 * np.exp(standing / 1.1) - 0.1


def rows_of(sketch: Sketch, reading: Reading, real: Measured) -> Rows:
    """Exact for the design that gave this reading."""
    places, ratios = np.arange(reading.ratios.size), real.ratios
    drifts, _ = sketch.marked()
    own = places[sketch.spans.get(real.term.key, slice(0))]
    # A hinge that turns only at a twisting edge is still in the sketch, and gives it no slope.
    is_hidden = own.size == ratios.size and ((reading.ratios[own] == 0) & (ratios > 1)).any()
    if own.size != ratios.size or (is_hidden and real.term.has_places):
        if real.term.has_places:
            return _of_members(sketch.direction, reading, real, drifts)
        worst = drifts[reading.ratios[drifts].argmax()]
        own = drifts if ratios.size == drifts.size else np.full(ratios.size, worst)
    offsets, known = shaped(ratios) - shaped(reading.ratios[own]), reading.ratios[own] > 0
    # A storey that has no dampers takes after those that have.
    usual = offsets[known].mean() if known.any() else 0.0
    offsets = np.where(known | (ratios > 0), offsets, usual)
    return Rows(own, np.ones(own.size), np.zeros(own.size), offsets)


def _of_members(direction: str, reading: Reading, real: Measured, drifts: np.ndarray) -> Rows:
    """A member follows its storey's drift, on the line from the bare building."""
    assert real.term.limit
    ways, storeys = map(np.array, zip(*real.term.limit.places, strict=True))
    ratios, drift = real.ratios, np.maximum(reading.ratios[drifts[storeys]], 1e-9)
    bare, following = ratios if real.bare is None else real.bare, ratios
    if real.relief is not None:
        beyond = 1 / real.relief[storeys] - 1
        following = np.where(beyond > 0.1, (bare - ratios) / np.maximum(beyond, 0.1), ratios)
        following = np.clip(following, 0, _STEEPEST * np.maximum(ratios, _NEGLIGIBLE))
    kept = np.isin(ways, ("", direction)) & (np.maximum(ratios, bare) > _NEGLIGIBLE)
    rows = drifts[storeys], following / drift, ratios - following, np.zeros(ratios.size)
    return Rows(*(each[kept & ~real.loaded] for each in rows))
