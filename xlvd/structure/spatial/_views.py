"""The lines that draw a structure, in plan and in space."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from xlvd.structure.spatial._parts import SpatialStructure
from xlvd.units import Floats

_TURN, _TILT = math.radians(28), math.radians(24)  # of the eye, from -Y and from the horizon
_DIGITS = 2  # of a metre, and of a direction's cosines
_BEYOND = 0.07  # of the plan's size, by which a grid line passes it


class GridMark(NamedTuple):
    """A grid line across the plan. Its label stands at its start."""

    label: str
    start: Floats
    end: Floats


def points_of(structure: SpatialStructure) -> Floats:
    return np.array([joint[1:4] for joint in structure.joints], np.float64)


def member_lines(structure: SpatialStructure, chosen: Iterable[int] | None = None) -> Floats:
    """By line, end and axis. `chosen` has the indices of some members."""
    bars = structure.members if chosen is None else [structure.members[at] for at in chosen]
    ends = np.array([(bar.start, bar.end) for bar in bars], np.intp).reshape(-1, 2)
    return points_of(structure)[ends]


def wall_lines(structure: SpatialStructure) -> Floats:
    """The edges of the shells that are not level."""
    points = points_of(structure)
    corners = (points[list(each.joints)] for each in structure.shells)
    walls = [each for each in corners if np.ptp(each[:, 2]) > 10**-_DIGITS]
    edges = [pair for each in walls for pair in zip(each, np.roll(each, 1, axis=0), strict=True)]
    return np.reshape(edges, (-1, 2, 3))


def in_plan(lines: Floats) -> Floats:
    return lines[..., :2]


def in_space(lines: Floats) -> Floats:
    """As seen from above the corner of low Y and high X."""
    right = (math.cos(_TURN), math.sin(_TURN), 0.0)
    up = (-math.sin(_TURN) * math.sin(_TILT), math.cos(_TURN) * math.sin(_TILT), math.cos(_TILT))
    return lines @ np.column_stack([right, up])


def joined(lines: Floats) -> Floats:
    """Flat lines, the longest first. Those that overlap or meet in a straight line become one."""
    along: dict[tuple[float, ...], list[tuple[float, float, Floats, Floats]]] = defaultdict(list)
    for start, end in lines:
        if (length := math.dist(start, end)) > 10**-_DIGITS:
            if tuple(end.round(_DIGITS)) < tuple(start.round(_DIGITS)):
                start, end = end, start
            x, y = way = (end - start) / length
            key = round(x, _DIGITS), round(y, _DIGITS), round(x * start[1] - y * start[0], _DIGITS)
            along[key].append((start @ way, end @ way, start, end))
    found: list[list[Floats]] = []
    for pieces in along.values():
        reach = -math.inf
        for low, high, start, end in sorted(pieces, key=lambda piece: piece[0]):
            if low > reach + 10**-_DIGITS:
                found.append([start, end])
            elif high > reach:
                found[-1][1] = end
            reach = max(reach, high)
    return np.reshape(sorted(found, key=lambda ends: -math.dist(*ends)), (-1, 2, 2))


def grid_marks(structure: SpatialStructure) -> Sequence[GridMark]:
    """Of the grid lines that cross the building."""
    plan = in_plan(points_of(structure))
    beyond, found = _BEYOND * np.ptp(plan, axis=0).max(), []
    for line in structure.grids:
        x, y = math.cos(math.radians(line.angle)), math.sin(math.radians(line.angle))
        way, origin = np.array((x, y)) * (1 if x + y > 0 else -1), np.array((line.x, line.y))
        along, across = (plan - origin) @ way, (plan - origin) @ (-y, x)
        if across.min() - 1 < 0 < across.max() + 1:
            ends = (origin + at * way for at in (along.min() - beyond, along.max() + beyond / 2))
            found.append(GridMark(line.label, *ends))
    return found
