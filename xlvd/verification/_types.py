"""Few kinds of damper. Constants are merged before the analysis, and never after it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from xlvd.dampers.devices import Device, Viscous
from xlvd.errors import require
from xlvd.verification._dampers import Damper, Dampers, Place


def _digits(*values: float) -> tuple[float, ...]:
    return tuple(float(f"{each:.9g}") for each in values)


def _constants(device: Device) -> tuple[float, ...]:
    if isinstance(device, Viscous):
        return _digits(device.c, device.alpha)
    return _digits(device.k, device.c, len(device.arms), *(e for arm in device.arms for e in arm))


def kind_of(damper: Damper) -> tuple[float, ...]:
    """Equal for dampers that a maker builds alike."""
    return _constants(damper.device) + _digits(*damper.layers or ())


def _strength(damper: Damper) -> float:
    return replace(damper, layers=None).size


def in_types(dampers: Dampers, types: int = 3) -> dict[Place, Damper]:
    """The same places with at most so many constants, to be verified in their stead.

    Each damper grows to the largest of its type, and the types are those that add least in all.
    Dampers of another α or material are never merged. A design with few enough is left as it is.
    """
    require(types >= 1, f"the number of types is {types}: give 1 or more")
    if len(set(map(kind_of, dampers.values()))) <= types:
        return dict(dampers)
    family = {
        at: (bool(each.layers), _constants(each.device.scaled(1 / _strength(each))))
        for at, each in dampers.items()
    }
    places = sorted(dampers, key=lambda at: (family[at], _strength(dampers[at])))
    ranked = [dampers[at] for at in places]

    @cache
    def best(start: int, left: int) -> tuple[float, tuple[int, ...]]:
        """The least total of the dampers from `start` on, and where each of its types ends."""
        if start == len(places) or not left:
            return (0.0 if start == len(places) else math.inf), ()
        options, count = [], 0
        for end in range(start, len(places)):
            if family[places[end]] != family[places[start]]:
                break
            count += ranked[end].count
            total, ends = best(end + 1, left - 1)
            options.append((total + count * strengths[end], (end + 1, *ends)))
        return min(options, key=lambda each: each[0])

    strengths = list(map(_strength, ranked))
    _, ends = best(0, max(types, len(set(family.values()))))
    found: dict[Place, Damper] = {}
    for start, end in zip((0, *ends), ends, strict=False):
        found |= dict(zip(places[start:end], _alike(ranked[start:end]), strict=True))
    return {at: found[at] for at in dampers}


def _alike(group: Sequence[Damper]) -> list[Damper]:
    """As the last, which is the largest. Layers are the thickest, with area in proportion."""
    largest = group[-1]
    if largest.layers:
        area, own = largest.layers
        thickness = max(each.layers[1] for each in group if each.layers)
        largest = replace(largest, layers=(area * thickness / own, thickness))
    return [
        each
        if kind_of(each) == kind_of(largest)
        else replace(each, device=largest.device, layers=largest.layers, estimate=None)
        for each in group
    ]
