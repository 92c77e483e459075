"""What a plan is made of: floors and lines, and the checks that they form a building."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from xlvd.dampers.devices import Device
from xlvd.dynamics.frame_model import FrameModel
from xlvd.errors import InputError, require, require_positive
from xlvd.structure.storeys import Storey

DIRECTIONS = ("X", "Y")
MAX_FLOORS = 100
MAX_LINE_STOREYS = 1000  # of all lines together; the solver's matrix then takes about 300 MB
SAME_PLACE = 1e-3  # m


class Outline(NamedTuple):
    """The rectangle that holds a floor, m."""

    x_min: float
    x_max: float
    y_min: float
    y_max: float

    def edges(self, direction: str) -> tuple[float, float]:
        """The positions of the two edges that run along a direction."""
        return (self.y_min, self.y_max) if direction == "X" else (self.x_min, self.x_max)


@dataclass(frozen=True)
class PlanFloor:
    """A storey, and the rigid floor above it."""

    height: float  # m
    mass: float  # t
    inertia: float  # t m², about the centre of mass
    x: float = 0.0  # m, of the centre of mass
    y: float = 0.0
    outline: Outline | None = None  # without one, the outermost lines count as the edges

    def __post_init__(self) -> None:
        require_positive(height=self.height, mass=self.mass, inertia=self.inertia)
        for axis, direction in (("x", "Y"), ("y", "X")):
            centre = self.centre(direction)
            require(math.isfinite(centre), f"{axis} is {centre:g}: give a finite number")
            low, high = self.outline.edges(direction) if self.outline else (-math.inf, math.inf)
            require(
                low < centre < high,
                f"the centre of mass, at {axis} = {centre:g} m, is outside the plan, which runs"
                f" from {low:g} to {high:g} m: correct one of the two",
            )

    def centre(self, direction: str) -> float:
        """The position of a line along this direction through the centre of mass, m."""
        return self.y if direction == "X" else self.x


@dataclass(frozen=True)
class LineStorey:
    """A line's spring and dampers in one storey, as in a `Storey`. Either may be absent."""

    stiffness: float = 0.0  # kN/m
    yield_shear: float = math.inf  # kN
    hardening: float = 0.0
    rule: str = "bilinear"
    dampers: int = 0
    device: Device | None = None
    angle: float = 0.0  # degrees from the horizontal
    k_brace: float = math.inf  # kN/m along the axis, a device
    drift_capacity: float = math.inf  # a drift ratio; to pass it counts as a collapse
    magnification: float | None = None

    def __post_init__(self) -> None:
        require(self.stiffness >= 0, f"stiffness is {self.stiffness:g}: give 0 or more")
        require(
            self.stiffness or self.yield_shear == math.inf,
            "it has a yield_shear but no stiffness: give both, or neither for dampers alone",
        )
        require(self.drift_capacity > 0, "drift_capacity is not above 0: give a drift ratio")
        values: dict[str, Any] = vars(self) | {"stiffness": self.stiffness or 1.0}
        del values["drift_capacity"]
        Storey(1.0, 1.0, **values)  # for its checks

    @property
    def cosine(self) -> float:
        return self.magnification or math.cos(math.radians(self.angle))


@dataclass(frozen=True)
class PlanLine:
    """It resists along its own direction only, as `storeys` from the lowest or as a `frame`.

    Of a frame it takes the members and dampers; the plan has the masses, damping and P-Δ.
    """

    name: str
    direction: str  # "X" or "Y"
    position: float  # m: the y of a line along X, or the x of one along Y
    storeys: tuple[LineStorey, ...] = ()
    frame: FrameModel | None = None

    def __post_init__(self) -> None:
        name = f"line {self.name}"
        require(self.direction in DIRECTIONS, f"{name} runs along {self.direction!r}: give X or Y")
        require(math.isfinite(self.position), f"{name} has no finite position: give one in m")
        require(bool(self.storeys) != bool(self.frame), f"{name}: give storeys or a frame")

    def resists(self, storey: int) -> bool:
        """Whether it is stiff in this storey, counted from 0, without its dampers."""
        return bool(self.frame or self.storeys[storey].stiffness)

    def stands_in(self, storey: int) -> bool:
        return self.resists(storey) or bool(self.storeys[storey].dampers)

    def with_devices(self, change: Callable[[Device], Device | None]) -> "PlanLine":
        """Each device replaced by what `change` makes of it; None removes it."""
        if self.frame:
            pairs = ((each, each.device and change(each.device)) for each in self.frame.dampers)
            dampers = (d._replace(dampers=d.dampers * bool(new), device=new) for d, new in pairs)
            return replace(self, frame=self.frame.with_dampers(dampers))
        changed = ((each, each.device and change(each.device)) for each in self.storeys)
        storeys = (replace(s, dampers=s.dampers * bool(new), device=new) for s, new in changed)
        return replace(self, storeys=tuple(storeys))


class Shift(NamedTuple):
    """A move of every floor's mass, as fractions of that floor's lengths along X and Y."""

    x: float = 0.0
    y: float = 0.0

    @property
    def label(self) -> str:
        moves = (
            f"{100 * by:+g} % in {axis}" for axis, by in zip(DIRECTIONS, self, strict=True) if by
        )
        return f"mass {' and '.join(moves)}" if any(self) else ""


def accidental_shifts(eccentricity: float = 0.05, *, both_ways: bool = True) -> tuple[Shift, ...]:
    """The four positions of the mass: along X and Y at once, or else along one at a time."""
    require(
        0 <= eccentricity <= 0.25,
        f"the accidental eccentricity is {eccentricity:g}: give a fraction of the plan's length"
        " from 0 to 0.25, such as 0.05",
    )
    if not eccentricity:
        return (Shift(),)
    sides = (eccentricity, -eccentricity)
    if both_ways:
        return tuple(Shift(x, y) for x in sides for y in sides)
    return (*(Shift(x=each) for each in sides), *(Shift(y=each) for each in sides))


def check_plan(floors: Sequence[PlanFloor], lines: Sequence[PlanLine]) -> None:
    """Refuse lines that do not fit the floors, or that leave a storey free to move."""
    count = len(floors)
    require(1 <= count <= MAX_FLOORS, f"there are {count} storeys: give 1 to {MAX_FLOORS}")
    for line in lines:
        _check_line(floors, line)
    standing = sum(line.stands_in(storey) for line in lines for storey in range(count))
    require(
        standing <= MAX_LINE_STOREYS,
        f"the lines have {standing:,} storeys together: give at most {MAX_LINE_STOREYS:,}, by"
        " joining lines that stand close to each other",
    )
    for storey in range(count):
        spreads = []
        for direction in DIRECTIONS:
            at = [e.position for e in lines if e.direction == direction and e.resists(storey)]
            require(
                at,
                f"storey {storey + 1} has no stiffness along {direction}: give it a line along"
                f" {direction} with a stiffness",
            )
            spreads.append(max(at) - min(at))
        require(
            max(spreads) > SAME_PLACE,
            f"storey {storey + 1} has no torsional stiffness, because its lines with a stiffness"
            " all meet in one point: give two parallel ones at different positions",
        )


def _check_line(floors: Sequence[PlanFloor], line: PlanLine) -> None:
    own = len(line.frame.heights if line.frame else line.storeys)
    require(
        own == len(floors),
        f"line {line.name} has {own} storeys, and the plan {len(floors)}: give it one for each",
    )
    for storey, floor in enumerate(floors):
        if line.frame and abs(line.frame.heights[storey] - floor.height) > SAME_PLACE:
            raise InputError(
                f"storey {storey + 1} is {line.frame.heights[storey]:g} m high in the frame of"
                f" line {line.name}, but {floor.height:g} m in the plan: make them equal"
            )
        if floor.outline and line.stands_in(storey):
            low, high = floor.outline.edges(line.direction)
            require(
                low - SAME_PLACE <= line.position <= high + SAME_PLACE,
                f"line {line.name}, at {'y' if line.direction == 'X' else 'x'} ="
                f" {line.position:g} m, is outside the plan, which runs from {low:g} to {high:g} m"
                f" in storey {storey + 1}: correct its position or the plan's size",
            )
