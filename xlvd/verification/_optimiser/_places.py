"""Which of a storey's lines or bays get its dampers first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from xlvd.procedures.schedule import LEAST_DIAGONAL
from xlvd.verification._dampers import Damper, Dampers, Place
from xlvd.verification._structure import Structure

_ALIKE = 0.15  # bays whose dampers move within this share of each other are equally good
_HELD_ALIKE = 0.25  # likewise for the gravity on their columns


class Merit(NamedTuple):
    """The least is the best."""

    grade: int  # of its damper's stroke
    gaps: int  # less, if more storeys have this bay
    crowding: int
    lightness: int  # of its columns
    stroke: float


class Wariness(NamedTuple):
    """What the members and footings that have failed teach about the bays."""

    columns_first: bool = False  # columns that are free and held down count more than the stroke
    blame: Mapping[tuple[str, str], float] = {}  # by direction and line


def merits(
    structure: Structure, places: Mapping[Place, Sequence[Place]], like: Dampers
) -> dict[Place, dict[Place, Merit]]:
    """By storey. The best moves its damper most, and has open bays above and below it.

    Of such bays, it has columns that the other direction leaves alone and gravity holds down.
    A bay that is too flat for a diagonal is left out.
    """
    found, strokes = dict[Place, dict[Place, Merit]](), dict[Place, float]()
    held = dict[Place, float]()
    for storey, own in places.items():
        strokes |= _strokes(structure, own, like[storey])
        held |= _over_largest({at: max(structure.held_down(at), 0.0) for at in own})
    lines: dict[tuple[str, str], list[tuple[float, ...]]] = {}
    for at, stroke in strokes.items():
        row = stroke, held[at], structure.crowding(at)
        lines.setdefault((at.direction, at.line), []).append(row)
    for place, stroke in strokes.items():
        # One merit for a whole line keeps its dampers above one another.
        line = lines[place.direction, place.line]
        mean, weight, crowding = np.mean(line, axis=0).tolist()
        grade = round((1 - min(mean, stroke + _ALIKE)) / _ALIKE)
        lightness = round((1 - weight) / _HELD_ALIKE)
        merit = Merit(grade, -len(line), round(crowding), lightness, -round(mean, 2))
        found.setdefault(place._replace(line=""), {})[place] = merit
    return found


def _strokes(structure: Structure, places: Sequence[Place], like: Damper) -> dict[Place, float]:
    """Over the longest of the storey."""
    found = {}
    for place in places:
        if not structure.shares_bays or like.stands_in != "diagonal":
            found[place] = structure.sway(place)
        elif (angle := _slope(structure, place)) >= LEAST_DIAGONAL:
            found[place] = structure.sway(place) * math.cos(math.radians(angle))
    return _over_largest(found)


def _over_largest(values: Mapping[Place, float]) -> dict[Place, float]:
    largest = max(values.values(), default=0.0) or 1.0
    return {at: each / largest for at, each in values.items()}


def _slope(structure: Structure, place: Place) -> float:
    height = structure.storeys[place.direction].storeys[place.storey - 1].height
    return math.degrees(math.atan2(height, structure.bay(place) or math.inf))


def in_turn(
    structure: Structure,
    merit: Mapping[Place, Merit],
    shunned: Mapping[Place, float],
    wary: Wariness,
) -> list[Place]:
    """From each side of the building in turn, the least shunned first."""

    def rank(at: Place) -> tuple[float, ...]:
        own, blame = merit[at], wary.blame.get((at.direction, at.line), 0.0)
        columns = (own.gaps, own.crowding, own.lightness) * wary.columns_first
        return shunned.get(at, 0.0), blame, *columns, *own

    ranked = sorted(merit, key=rank)
    is_high = {at: structure.offset(at) > 0 for at in ranked}
    sides = [[at for at in ranked if is_high[at] == (is_high[ranked[0]] == e)] for e in (1, 0)]
    return [at for at in chain.from_iterable(zip_longest(*sides)) if at]


def in_bays(structure: Structure, places: Sequence[Place], like: Damper) -> Damper:
    """With the mean slope of these bays, for the sketch."""
    if not structure.shares_bays or like.stands_in != "diagonal":
        return like
    return replace(like, angle=float(np.mean([_slope(structure, at) for at in places])))
