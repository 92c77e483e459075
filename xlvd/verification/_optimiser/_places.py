"""Which of a storey's lines or bays get its dampers first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from xlvd.procedures.schedule import LEAST_DIAGONAL
from xlvd.verification._dampers import Damper, Dampers, Place
from xlvd.verification._structure import Structure

_ALIKE = 0.15  # bays whose dampers move within this share of each other are equally good

Merit = tuple[float, ...]  # the least is the best


def merits(
    structure: Structure, places: Mapping[Place, Sequence[Place]], like: Dampers
) -> dict[Place, dict[Place, Merit]]:
    """By storey. The best moves its damper most, and has open bays above and below it.

    A bay that is too flat for a diagonal is left out.
    """
    found, strokes = dict[Place, dict[Place, Merit]](), dict[Place, float]()
    for storey, own in places.items():
        strokes |= _strokes(structure, own, like[storey])
    lines: dict[tuple[str, str], list[float]] = {}
    for place, stroke in strokes.items():
        lines.setdefault((place.direction, place.line), []).append(stroke)
    for place, stroke in strokes.items():
        # One merit for a whole line keeps its dampers above one another.
        line = lines[place.direction, place.line]
        mean = float(np.mean(line))
        grade = round((1 - min(mean, stroke + _ALIKE)) / _ALIKE)
        found.setdefault(place._replace(line=""), {})[place] = grade, -len(line), -round(mean, 2)
    return found


def _strokes(structure: Structure, places: Sequence[Place], like: Damper) -> dict[Place, float]:
    """Over the longest of the storey."""
    found = {}
    for place in places:
        if not structure.shares_bays or like.stands_in != "diagonal":
            found[place] = structure.sway(place)
        elif (angle := _slope(structure, place)) >= LEAST_DIAGONAL:
            found[place] = structure.sway(place) * math.cos(math.radians(angle))
    return {at: each / (max(found.values()) or 1.0) for at, each in found.items()}


def _slope(structure: Structure, place: Place) -> float:
    height = structure.storeys[place.direction].storeys[place.storey - 1].height
    return math.degrees(math.atan2(height, structure.bay(place) or math.inf))


def in_turn(
    structure: Structure, merit: Mapping[Place, Merit], shunned: Mapping[Place, float]
) -> list[Place]:
    """From each side of the building in turn, the least shunned first."""
    ranked = sorted(merit, key=lambda at: (shunned.get(at, 0.0), merit[at]))
    is_high = {at: structure.offset(at) > 0 for at in ranked}
    sides = [[at for at in ranked if is_high[at] == (is_high[ranked[0]] == e)] for e in (1, 0)]
    return [at for at in chain.from_iterable(zip_longest(*sides)) if at]


def in_bays(structure: Structure, places: Sequence[Place], like: Damper) -> Damper:
    """With the mean slope of these bays, for the sketch."""
    if not structure.shares_bays or like.stands_in != "diagonal":
        return like
    return replace(like, angle=float(np.mean([_slope(structure, at) for at in places])))
