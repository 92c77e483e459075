"""Where a concrete section's bars lie, and whether they can."""

import functools
import math
from typing import NamedTuple

import numpy as np

from xlvd.errors import require
from xlvd.structure.capacities._member import Axis
from xlvd.structure.shapes import Rectangle, Tube
from xlvd.structure.spatial._parts import Bars, CrossSection, Reinforcement
from xlvd.units import Floats

Outline = Rectangle | Tube
BAR_MODULUS = 200_000.0  # MPa
_GAP = 0.02  # m, the least between bars
_MOST_STEEL = 0.08  # of the area


def concrete_of(section: CrossSection) -> tuple[Outline, Reinforcement]:
    """It must be a section for which nothing is `missing`. Impossible data are refused."""
    assert isinstance(section.shape, Outline) and section.reinforcement
    require_possible(section.name, section.shape, section.reinforcement)
    return section.shape, section.reinforcement


@functools.lru_cache(maxsize=512)
def require_possible(name: str, shape: Outline, given: Reinforcement) -> None:
    def within(what: str, value: float, low: float, high: float, unit: str) -> None:
        require(
            low <= value <= high,
            f"the section {name} has {what} of {value:g} {unit}: give {low:g} to {high:g}",
        )

    within("f_c", given.fc, 5, 120, "MPa")
    for strength in (given.fy, given.fy_hoop or given.fy):
        within("f_y", strength, 150, 850, "MPa")
    within("a cover", 1000 * given.cover, 5, 150, "mm")
    within("a hoop diameter", 1000 * given.hoop_diameter, 3, 32, "mm")
    within("a hoop spacing", 1000 * given.hoop_spacing, 40, 1000, "mm")
    for legs in (given.legs_major, given.legs_minor):
        within("hoops", legs, 2, 20, "legs")
    is_round = isinstance(shape, Tube)
    layers = [(given.top, 4)] if is_round else [(given.top, 2), (given.bottom, 2), (given.side, 0)]
    for bars, least in layers:
        within("a layer", bars.number, least, 200, "bars")
        if bars.number:
            within("a bar diameter", 1000 * bars.diameter, 5, 60, "mm")
    remedy = "check their number, their diameter and the cover"
    require(_fits(shape, given), f"the bars of the section {name} do not fit within it: {remedy}")
    ratio = layout(shape, given)[:, 2].sum() / shape.area
    require(ratio <= _MOST_STEEL, f"the section {name} is {100 * ratio:.3g} % steel: {remedy}")


def _in_a_row(room: float, diameter: float) -> int:
    return int((room + _GAP) / (diameter + _GAP) + 1e-9)


def _fits(shape: Outline, given: Reinforcement) -> bool:
    """Top and bottom bars may take two rows each."""
    edges = 2 * (given.cover + given.hoop_diameter)
    if isinstance(shape, Tube):
        circle = math.pi * (shape.diameter - edges - given.top.diameter)
        return given.top.number <= _in_a_row(circle - _GAP, given.top.diameter)
    left = shape.depth - edges + _GAP - given.side.number * (given.side.diameter + _GAP)
    for bars in (given.top, given.bottom):
        row = _in_a_row(shape.width - edges, bars.diameter)
        if row < 2 or bars.number > 2 * row:
            return False
        left -= math.ceil(bars.number / row) * (bars.diameter + _GAP)
    return left >= 0


def layout(shape: Outline, given: Reinforcement) -> Floats:
    """A row a bar: its place across the width and up the depth, from the centre; and its area."""
    edge = given.cover + given.hoop_diameter

    def rows(bars: Bars, across: Floats | float, up: Floats | float) -> Floats:
        return np.column_stack(np.broadcast_arrays(across, up, math.pi * bars.diameter**2 / 4))

    if isinstance(shape, Tube):
        radius = shape.diameter / 2 - edge - given.top.diameter / 2
        angles = np.linspace(0, 2 * math.pi, given.top.number, endpoint=False)
        return rows(given.top, radius * np.sin(angles), radius * np.cos(angles))
    found, heights = [], []
    for bars, sign in ((given.top, 1), (given.bottom, -1)):
        across, up = (side / 2 - edge - bars.diameter / 2 for side in (shape.width, shape.depth))
        outer = min(bars.number, _in_a_row(shape.width - 2 * edge, bars.diameter))
        for count, height in ((outer, up), (bars.number - outer, up - bars.diameter - _GAP)):
            found.append(
                rows(bars, np.linspace(-1, 1, count) * across * (count > 1), sign * height)
            )
        heights.append(sign * up)
    levels = np.linspace(heights[0], heights[1], given.side.number + 2)[1:-1]
    across = shape.width / 2 - edge - given.side.diameter / 2
    return np.vstack([*found, *(rows(given.side, sign * across, levels) for sign in (1, -1))])


class Profile(NamedTuple):
    """The section as it bends about one axis, in m and MPa. A round one is an equal square."""

    width: float
    depth: float
    effective_depth: float
    faces: tuple[float, float]  # m² of bars in each outer third, the top's first
    steel: float  # m² of all the bars
    bar_diameter: float
    hoops: float  # m² a metre, of the legs along the depth
    confined: float  # α of EN 1998-3: the share of the core that the hoops hold
    fc: float
    fy: float
    fy_hoop: float
    spacing: float
    is_detailed: bool

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def lever(self) -> float:
        return 2 * self.effective_depth - self.depth

    @property
    def hoop_ratio(self) -> float:
        return self.hoops / self.width


@functools.lru_cache(maxsize=1024)
def profile(shape: Outline, given: Reinforcement, axis: Axis) -> Profile:
    bars, is_major = layout(shape, given), axis == "major"
    up, areas = bars[:, int(is_major)], bars[:, 2]
    sides = (shape.width, shape.depth)[:: 1 if is_major else -1]
    legs = (given.legs_major, given.legs_minor)[:: 1 if is_major else -1]
    hoops = legs[0] * math.pi * given.hoop_diameter**2 / 4 / given.hoop_spacing
    core = np.subtract(sides, 2 * given.cover + given.hoop_diameter)
    confined = float(np.prod(np.maximum(1 - given.hoop_spacing / (2 * core), 0)))
    reach = min(up.max(), -up.min())
    faces = float(areas[up > sides[1] / 6].sum()), float(areas[up < -sides[1] / 6].sum())
    if isinstance(shape, Tube):
        side = math.sqrt(shape.area)
        sides, hoops, reach = (side, side), hoops * math.pi / 4, 0.8 * shape.diameter - side / 2
        faces = (float(areas.sum()) / 3,) * 2
    else:
        confined *= max(1 - (core**2 / np.subtract(legs, 1)).sum() / (3 * core.prod()), 0)
    return Profile(
        sides[0],
        sides[1],
        sides[1] / 2 + float(reach),
        faces,
        float(areas.sum()),
        math.sqrt(4 * areas.mean() / math.pi),
        hoops,
        confined * given.seismic_detailing,  # hoops with open hooks confine nothing
        given.fc,
        given.fy,
        given.fy_hoop or given.fy,
        given.hoop_spacing,
        given.seismic_detailing,
    )
