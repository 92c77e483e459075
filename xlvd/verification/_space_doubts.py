"""Whether the loads, sections and supports of a structure in space can be those of a building."""

import functools
import math
from collections.abc import Iterator

import numpy as np
import scipy

from xlvd.structure.capacities import carries, yield_moments
from xlvd.structure.spatial import SpatialStructure
from xlvd.structure.spatial._parts import ON_GRID
from xlvd.units import GRAVITY
from xlvd.verification._findings import Reason, figure
from xlvd.verification._members import MOST_OVERSTRENGTH, MemberChecks
from xlvd.verification._unusual import odd_sections, uncracked

_GRAVITY_OVER_WEIGHT = 0.8, 3.0  # factored loads reach about 2; a slip of unit is 9.81 or more
_LIGHTEST_ROOF, _LIGHTEST_FLOOR, _HEAVIEST_FLOOR = 0.1, 1.2, 40.0  # kN/m²
_MOST_CARRIED, _MOST_UNMOVED = 1.8, 0.3  # of a floor's weight
_MOST_RIGID = 0.5  # of a column's length
_RADII = 0.25, 1.2  # an even floor has 0.58
_carries = functools.lru_cache(maxsize=4096)(carries)


def load_doubts(structure: SpatialStructure) -> Iterator[Reason]:
    weight, gravity = (
        GRAVITY * sum(each.mass for each in structure.floors),
        sum(load for _, load in _loads(structure)),
    )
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


def moment_doubts(structure: SpatialStructure, checks: MemberChecks) -> Iterator[Reason]:
    """Of hinges that were given: one that is too strong never forms, and so is never checked."""
    found, yields = dict[str, float](), functools.cache(yield_moments)
    for bar, gravity in zip(structure.members, checks.gravity.tolist(), strict=False):
        section, axial = bar.section, float(f"{gravity:.2g}") * (bar.section.material != "steel")
        if bar.hinges and _carries(section, axial):
            typed = bar.hinges.sagging, bar.hinges.hogging, bar.hinges.minor
            own = zip(typed, yields(section, axial), strict=True)
            times = max(each / moment for each, moment in own if each < math.inf)
            found[section.name] = max(times, found.get(section.name, 0.0))
    if beyond := [name for name, times in found.items() if times > MOST_OVERSTRENGTH]:
        yield Reason(
            f"A yield moment given for the section {beyond[0]} is {found[beyond[0]]:.1f} times "
            "that of its sizes and strength: clear it, or correct the section",
            "strengths",
        )


def unusual_parts(structure: SpatialStructure) -> Iterator[str]:
    yield from odd_sections(bar.section for bar in structure.members)
    yield from _unmatched_loads(structure)
    joints = structure.joints
    for bar in structure.members:
        rise = abs(joints[bar.start].z - joints[bar.end].z)
        if rise > 2 and sum(bar.rigid_ends) > _MOST_RIGID * rise:
            yield f"Over half of the member {bar.name} is rigid"
            break
    level = (e for e in structure.members if abs(joints[e.start].z - joints[e.end].z) < ON_GRID)
    yield from uncracked([(each.section, each.factors.major) for each in level])
    for at, floor in enumerate(structure.floors):
        reach = max((math.dist(e[1:3], floor[-2:]) for e in joints if e.floor == at), default=0.0)
        radius = math.sqrt(floor.inertia / floor.mass)
        if reach > ON_GRID and not _RADII[0] * reach <= radius <= _RADII[1] * reach:
            yield (
                f"The floor {floor.name} has a radius of gyration of {figure(radius, 'm')}, and "
                f"its farthest joint is {figure(reach, 'm')} from its centre"
            )
            break
    held = [each for each in structure.joints if any(each.support[:3])]
    levels = sorted({each.z for each in held})
    if on_top := [e for e in held if any(e.support[:2]) and e.z > structure.floors[-1].z - ON_GRID]:
        yield f"The joint {on_top[0].name} holds the top floor sideways"
        return
    for floor in structure.floors:  # a basement or a hillside is held at every floor
        is_free = all(abs(z - floor.z) > ON_GRID for z in levels)
        if is_free and (above := next((e for e in held if e.z > floor.z), None)):
            yield f"The joint {above.name} has a support, though the floor {floor.name} has none"
            return


def _unmatched_loads(structure: SpatialStructure) -> Iterator[str]:
    """Weight that the earthquake does not move: on too light a floor, or between the floors."""
    heights, loads = np.array([*_loads(structure)]).T
    levels = np.array([min(e.z for e in structure.joints), *(e.z for e in structure.floors)])
    nearest = np.abs(heights[:, None] - levels).argmin(axis=1)
    weights = GRAVITY * np.array([each.mass for each in structure.floors])
    carried = np.bincount(nearest, loads, len(levels))[1:]
    at = int(np.argmax(carried - _MOST_CARRIED * weights))
    if carried[at] > _MOST_CARRIED * weights[at] + 0.02 * weights.max():
        name, times = structure.floors[at].name, carried[at] / weights[at]
        yield f"The loads at the floor {name} are {times:.1f} times the weight of its mass"
    apart = np.abs(heights - levels[nearest]) > 1.5
    for z in np.unique(heights[apart].round(1)):
        if (load := loads[heights.round(1) == z].sum()) > _MOST_UNMOVED * np.median(weights):
            yield f"No floor has the mass of the {figure(load, 'kN')} at z = {figure(z, 'm')}"
            return


def _loads(structure: SpatialStructure) -> Iterator[tuple[float, float]]:
    """The height and the load in kN of each end of a member, and of each joint that is free."""
    joints = structure.joints
    for bar in structure.members:
        half = bar.load * math.dist(joints[bar.start][1:4], joints[bar.end][1:4]) / 2
        yield from ((joints[at].z, half) for at in (bar.start, bar.end))
    yield from ((each.z, each.load) for each in joints if not each.support[2])


def _area(structure: SpatialStructure, floor: int) -> float:
    """Within a string round its joints, m²; 0 if they are in one line."""
    points = [(each.x, each.y) for each in structure.joints if each.floor == floor]
    try:
        return float(scipy.spatial.ConvexHull(points).volume) if points[2:] else 0.0
    except scipy.spatial.QhullError:
        return 0.0
