"""Whether the masses and the gravity of a structure in space can be those of a building."""

import math
from collections.abc import Iterator

import scipy

from xlvd.structure.spatial import SpatialStructure
from xlvd.units import GRAVITY
from xlvd.verification._findings import Reason, figure

_GRAVITY_OVER_WEIGHT = 0.8, 3.0  # factored loads reach about 2; a slip of unit is 9.81 or more
_LIGHTEST_ROOF, _LIGHTEST_FLOOR, _HEAVIEST_FLOOR = 0.1, 1.2, 40.0  # kN/m²


def load_doubts(structure: SpatialStructure) -> Iterator[Reason]:
    weight, gravity = GRAVITY * sum(each.mass for each in structure.floors), _gravity(structure)
    if not _GRAVITY_OVER_WEIGHT[0] * weight <= gravity <= _GRAVITY_OVER_WEIGHT[1] * weight:
        yield Reason(
            f"The floors weigh {figure(weight, 'kN')}, but the loads on the members and joints add "
            f"up to {figure(gravity, 'kN')}: give masses in t, and their weight as loads in kN/m "
            "or kN",
            "model",
        )
        return
    areas = ((each, _area(structure, at)) for at, each in enumerate(structure.floors))
    pressures = sorted(GRAVITY * each.mass / area for each, area in areas if area)
    lightest = _LIGHTEST_FLOOR if pressures[1:] else _LIGHTEST_ROOF
    if pressures and (pressures[-1] < lightest or pressures[0] > _HEAVIEST_FLOOR):
        words = f"more than {pressures[-1]:.2g}"
        if pressures[0] > _HEAVIEST_FLOOR:
            words = f"less than {pressures[0]:.0f}"
        yield Reason(
            f"No floor weighs {words} kN/m², where 3 to 15 is usual: check the masses, their unit "
            "and the model's mass source",
            "model",
        )


def _gravity(structure: SpatialStructure) -> float:
    """Without what stands straight on a support, kN."""
    joints = structure.joints
    on_members = (
        bar.load * math.dist(joints[bar.start][1:4], joints[bar.end][1:4])
        for bar in structure.members
    )
    return sum(on_members) + sum(each.load for each in joints if not each.support[2])


def _area(structure: SpatialStructure, floor: int) -> float:
    """Within a string round its joints, m²; 0 if they are in one line."""
    points = [(each.x, each.y) for each in structure.joints if each.floor == floor]
    try:
        return float(scipy.spatial.ConvexHull(points).volume) if points[2:] else 0.0
    except scipy.spatial.QhullError:
        return 0.0
