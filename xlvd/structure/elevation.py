"""The points that draw a building's frames side by side, with their dampers and hinges."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from xlvd.structure.building import Building, Node
from xlvd.units import Floats

Point = tuple[float, float] | tuple[None, None]  # x and y in m, or a break in the line

_BREAK = (None, None)
_GAP = 4.0  # m, between two frames
_HINGE_AT = 0.12  # of a member's length from its end, so that those of one joint stand apart


class Elevation(NamedTuple):
    """The points of a drawing of the frames, m."""

    members: list[Point]
    braces: list[Point]
    dampers: list[Point]
    hinges: list[Point]
    marked: list[Point]


def elevation(
    building: Building, damped: Sequence[bool], yielded: Floats, marked: Collection[int] = ()
) -> Elevation:
    """`damped` has a value a storey, and `yielded` a row for each column and whole beam.

    `marked` are indices of those members.
    """
    levels = np.append(0.0, np.cumsum(building.heights))
    widths = [sum(line.bay for line in frame.lines) for frame in building.frames]
    lefts = np.append(0.0, np.cumsum(np.add(widths, _GAP)))

    def between(start: Node, end: Node, share: float) -> tuple[float, float]:
        x = lefts[start.frame] + start.x + share * (end.x - start.x)
        y = levels[start.level] + share * (levels[end.level] - levels[start.level])
        return round(float(x), 3), round(float(y), 3)

    drawn = Elevation([], [], [], [], [])
    for index, frame in enumerate(building.frames):
        for x in np.cumsum([0.0, *(line.bay for line in frame.lines[:-1])]):
            drawn.members.extend([(lefts[index] + x, 0.0), (lefts[index] + x, levels[-1]), _BREAK])
        for y in levels[1:]:
            drawn.members.extend([(lefts[index], y), (lefts[index] + widths[index], y), _BREAK])
    for bar in building.members:
        if bar.kind == "brace" and damped[bar.storey]:
            drawn.braces.extend([*(between(bar.start, bar.end, at) for at in (0, 1)), _BREAK])
            drawn.dampers.append(
                between(bar.start, bar.end, 0.5 + (bar.line.bracing == "chevron") / 2)
            )
    for bar, ends in zip(building.unbraced().members, yielded, strict=False):
        shares = np.array([_HINGE_AT, 1 - _HINGE_AT])[ends > 0]
        drawn.hinges.extend(between(bar.start, bar.end, share) for share in shares)
    for at, bar in enumerate(building.unbraced().members):
        if at in marked:
            drawn.marked.extend([*(between(bar.start, bar.end, end) for end in (0, 1)), _BREAK])
    return drawn
