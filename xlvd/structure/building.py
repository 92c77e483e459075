"""Regular plane frames that stand side by side, linked by rigid floors, and their members."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from xlvd.errors import InvalidInput, require, require_positive
from xlvd.structure.sections import Section
from xlvd.units import KPA_PER_MPA, Floats

if TYPE_CHECKING:
    from xlvd.structure.spatial import Reinforcement

STEEL_MODULUS = 210_000.0  # MPa
BRACE = "brace"  # the group of every brace
BRACINGS = ("none", "chevron", "diagonal", "back-diagonal")  # a diagonal rises to the right
MAX_FLOORS = 100
MAX_LINES = 100


@dataclass(frozen=True)
class Line:
    """A line of columns and the bay to its right, alike in every storey but for the sections."""

    column: str  # the group that gives the section
    bay: float = 0.0  # m; 0 at the frame's last line
    beam: str = ""
    weak_axis: bool = False  # the axis about which the columns bend
    pinned_base: bool = False
    pinned_beam: bool = False
    bracing: str = "none"
    slab_width: float = 0.0  # m of floor that the beam carries
    slab_area: float = 0.0  # m² of floor that reaches the column other than through those beams


@dataclass(frozen=True)
class Frame:
    """One plane frame, as its lines of columns from the left."""

    name: str
    lines: tuple[Line, ...]
    copies: int = 1

    def __post_init__(self) -> None:
        *inner, last = self.lines
        for number, line in enumerate(inner, 1):
            require(
                line.bay > 0 and line.beam,
                f"frame {self.name}, line {number} has no bay or no beam:"
                " give both on every line but the frame's last",
            )
        require(
            not last.bay and last.bracing == "none",
            f"frame {self.name} ends with a bay: add the line of columns that closes it",
        )

    @property
    def braced_bays(self) -> int:
        """In one storey of all its copies."""
        return self.copies * sum(line.bracing != "none" for line in self.lines)


@dataclass(frozen=True)
class Floor:
    """A storey and the floor above it."""

    height: float  # m
    mass: float = 0.0  # t
    sections: Mapping[str, Section] = field(default_factory=dict)  # by group
    load: float = 0.0  # kN/m², with the earthquake
    ultimate_load: float = 0.0  # kN/m², factored, without it
    stiffness: float | None = None  # kN/m from another model, in place of the members'
    yield_shear: float | None = None  # kN, likewise
    # kN m by group, both above 0: with a beam's bottom or a column's right face in tension, and
    # the other way. They take the place of the section's plastic moment.
    yield_moments: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # By group: a concrete section's reinforcement, or a steel one's own f_y in MPa.
    materials: Mapping[str, "Reinforcement | float"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_positive(height=self.height)


class Node(NamedTuple):
    """A joint; x is in m."""

    level: int  # 0 is the ground
    frame: int
    x: float


class Member(NamedTuple):
    """Columns and braces run upwards and beams to the right. A chevron halves its beam."""

    kind: Literal["column", "beam", "brace"]
    storey: int  # from 0
    place: str  # the line or bay, as the user counts them
    line: Line
    start: Node
    end: Node
    pins: tuple[bool, bool]

    @property
    def group(self) -> str:
        return {"column": self.line.column, "beam": self.line.beam, "brace": BRACE}[self.kind]

    @property
    def weak_axis(self) -> bool:
        return self.kind == "column" and self.line.weak_axis


@dataclass(frozen=True)
class BracedBay:
    """The braced bays of one storey, which are all alike."""

    count: int
    width: float
    height: float
    chevron: bool

    @property
    def braces(self) -> int:
        return 2 if self.chevron else 1

    @property
    def length(self) -> float:
        return math.hypot(self.width / self.braces, self.height)

    @property
    def cosine(self) -> float:
        return self.width / self.braces / self.length

    @property
    def damper_cosine(self) -> float:
        """A chevron's damper lies flat under the beam; a diagonal's is in line with the brace."""
        return 1.0 if self.chevron else self.cosine

    def stiffness(self, area: float, modulus: float) -> float:
        """Lateral stiffness of one bay's braces, kN/m (Bosco et al., Eq. 32)."""
        return self.braces * modulus * KPA_PER_MPA * area * self.cosine**2 / self.length


@dataclass(frozen=True, eq=False)
class Building:
    """Plane frames that are linked by rigid floors."""

    frames: tuple[Frame, ...]
    floors: tuple[Floor, ...]
    modulus: float = STEEL_MODULUS  # MPa

    def __post_init__(self) -> None:
        floors, lines = len(self.floors), sum(len(frame.lines) for frame in self.frames)
        require(1 <= floors <= MAX_FLOORS, f"there are {floors} storeys: give 1 to {MAX_FLOORS}")
        require(1 <= lines <= MAX_LINES, f"there are {lines} column lines: give 1 to {MAX_LINES}")
        require_positive(modulus=self.modulus)
        require(
            len({floor.stiffness is None for floor in self.floors}) == 1,
            "only some storeys have a stiffness: give it for all of them or for none",
        )

    @property
    def heights(self) -> Floats:
        return np.array([floor.height for floor in self.floors], dtype=np.float64)

    @property
    def masses(self) -> Floats:
        return np.array([floor.mass for floor in self.floors], dtype=np.float64)

    @property
    def has_members(self) -> bool:
        """False where the storey stiffnesses come from another model."""
        return self.floors[0].stiffness is None

    def with_sections(self, sections: Sequence[Mapping[str, Section]]) -> "Building":
        """One mapping a storey from the lowest; storeys past its end have none."""
        pairs = zip_longest(self.floors, sections, fillvalue=None)
        floors = (replace(floor, sections=each or {}) for floor, each in pairs if floor)
        return replace(self, floors=tuple(floors))

    def unbraced(self) -> "Building":
        """Its columns and beams alone."""
        frames = tuple(
            replace(frame, lines=tuple(replace(line, bracing="none") for line in frame.lines))
            for frame in self.frames
        )
        return replace(self, frames=frames)

    def section(self, group: str, storey: int) -> Section:
        if group not in self.floors[storey].sections:
            raise InvalidInput(f"storey {storey + 1} has no section for {group}: give one")
        return self.floors[storey].sections[group]

    @cached_property
    def braced_bays(self) -> tuple[BracedBay, ...]:
        """One a storey."""
        braced = [
            (line.bay, line.bracing == "chevron")
            for frame in self.frames
            for line in frame.lines * frame.copies
            if line.bracing != "none"
        ]
        require(braced, "no bay is braced: give the bracing of the bays that hold the dampers")
        require(
            len(set(braced)) == 1,
            "the braced bays differ: give them one width, and all chevrons or all diagonals",
        )
        width, chevron = braced[0]
        return tuple(BracedBay(len(braced), width, each.height, chevron) for each in self.floors)

    @cached_property
    def members(self) -> tuple[Member, ...]:
        """Storey by storey, for one copy of each frame."""
        return tuple(
            member
            for storey in range(len(self.floors))
            for index, frame in enumerate(self.frames)
            for member in _storey_members(frame, index, storey)
        )


def _storey_members(frame: Frame, index: int, storey: int) -> Iterator[Member]:
    x = 0.0
    for number, line in enumerate(frame.lines, 1):
        foot, head = Node(storey, index, x), Node(storey + 1, index, x)
        pins = (line.pinned_base and storey == 0, False)
        yield Member("column", storey, f"line {number}", line, foot, head, pins)
        x += line.bay
        if line.bay:
            yield from _bay_members(line, f"bay {number}", foot, head._replace(x=x))


def _bay_members(line: Line, place: str, foot: Node, far_head: Node) -> Iterator[Member]:
    storey, pin, truss = foot.level, line.pinned_beam, (True, True)
    head, far_foot = far_head._replace(x=foot.x), foot._replace(x=far_head.x)
    if line.bracing == "chevron":
        apex = head._replace(x=(head.x + far_head.x) / 2)
        yield Member("beam", storey, f"{place} left", line, head, apex, (pin, False))
        yield Member("beam", storey, f"{place} right", line, apex, far_head, (False, pin))
        yield Member("brace", storey, f"{place} left", line, foot, apex, truss)
        yield Member("brace", storey, f"{place} right", line, far_foot, apex, truss)
        return
    yield Member("beam", storey, place, line, head, far_head, (pin, pin))
    if line.bracing == "diagonal":
        yield Member("brace", storey, place, line, foot, far_head, truss)
    elif line.bracing == "back-diagonal":
        yield Member("brace", storey, place, line, far_foot, head, truss)
