"""A structure in space from plane frames that stand along X and along Y.

Members are as in a plane: on their centrelines, with no shear strain and no torsion. A column
that only one direction describes is pinned in the other.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xlvd.structure import capacities
from xlvd.structure.building import Building, Line, Member, Node
from xlvd.structure.hinges import FrameOptions, Strength, section_of, strength
from xlvd.structure.spatial._bays import Bay
from xlvd.structure.spatial._elastic import elastic, restrengthened
from xlvd.structure.spatial._members import AXIAL
from xlvd.structure.spatial._parts import (
    FIXED,
    FREE,
    Bar,
    CrossSection,
    Factors,
    Hinges,
    Joint,
    Releases,
    RigidFloor,
    SpatialStructure,
)
from xlvd.structure.spatial._yielding import with_hinges
from xlvd.units import GRAVITY, KPA_PER_MPA

MEETS = 0.1  # m; columns of the two directions that are so near are one
_SAME_SECTION = 0.02
_UPRIGHT = (0.0, 0.0, math.inf, math.inf, math.inf, 0.0)  # a joint that only sways
_POST = CrossSection("post", 1.0, 1.0, 1.0, 0.0, 210_000.0, 80_000.0)


class Stand(NamedTuple):
    """One copy of a frame, in plan. Lengths are in m."""

    name: str
    direction: str
    frame: int  # among those of its direction
    position: float  # the y of a frame along X, or the x of one along Y
    start: float = 0.0  # of its first line of columns, along its direction

    def point(self, along: float) -> tuple[float, float]:
        at = self.start + along, self.position
        return at if self.direction == "X" else at[::-1]


class Described(NamedTuple):
    """A member as the frames of one direction have it."""

    stand: Stand
    building: Building
    options: FrameOptions
    number: int  # among the building's columns and whole beams
    bar: Member

    @property
    def section(self) -> CrossSection:
        own = section_of(self.building, self.bar, self.options)
        return replace(own, shear_modulus=0.4 * own.modulus)

    @property
    def rigidity(self) -> float:
        """In the frame's plane."""
        own = self.section
        cracked = self.options.cracked if own.material == "concrete" else 1.0
        return cracked * own.modulus * (own.i_minor if self.bar.weak_axis else own.i_major)

    @property
    def is_plain(self) -> bool:
        """Whether its section alone says how it yields."""
        is_typed = self.bar.group in self.building.floors[self.bar.storey].yield_moments
        yields = self.options.hinges and self.options.interaction
        return yields and not (is_typed or capacities.missing(self.section))

    def strength(self, compression: float) -> Strength:
        given = self.building, self.bar, self.options, compression
        return strength(*given) if self.options.hinges else Strength()

    @property
    def gravity(self) -> tuple[float, float]:
        """On a column's head, kN: all of it, and what the beams of its frame bring."""
        lines, load = self.building.frames[self.stand.frame].lines, self.floor_load
        at = int(self.bar.place.split()[-1])
        on_beams = sum(each.slab_width * each.bay / 2 for each in lines[max(at - 2, 0) : at])
        return load * (on_beams + self.bar.line.slab_area), load * on_beams

    @property
    def floor_load(self) -> float:
        return self.building.floors[self.bar.storey].load


class Braced(NamedTuple):
    """A bay that can take dampers. A diagonal rises from its first column."""

    stand: Stand
    place: str  # as its frame counts it
    line: Line
    bay: Bay


class Framing:
    """The frames' members come first. Posts and springs, for what they leave out, follow."""

    def __init__(
        self,
        frames: Mapping[str, tuple[Building, FrameOptions]],
        stands: Sequence[Stand],
        floors: Sequence[RigidFloor],
    ) -> None:
        self.floors, self._levels = tuple(floors), [0.0, *(each.z for each in floors)]
        self._joints, self._bars = list[Joint](), list[Bar]()
        self._has_both, self._feet = len(frames) > 1, dict[tuple[Stand, float], int]()
        self._lone: dict[int, Stand] = {}  # lines of columns that no other frame has met
        self.braced: list[Braced] = []
        self.mismatched: dict[int, str] = {}  # by member: its two sections
        members: dict[tuple[int, int], list[Described]] = {}
        for stand in stands:
            building, options = frames[stand.direction]
            for number, bar in enumerate(building.unbraced().members):
                if bar.start.frame == stand.frame:
                    ends = self._joint(stand, bar.start), self._joint(stand, bar.end)
                    member = Described(stand, building, options, number, bar)
                    members.setdefault(ends, []).append(member)
            self._add_bays(stand, building)
        self.footings = len(self._joints) // len(self._levels)
        self.described = [sorted(own, key=lambda e: e.section.area) for own in members.values()]
        for ends, own in zip(members, self.described, strict=True):
            self._bars.append(
                (self._beam if own[0].bar.kind == "beam" else self._column)(ends, own)
            )
        self._restore_gravity()

    def _restore_gravity(self) -> None:
        """Beams of both directions may share a slab, or each claim it all. The mass tells which."""
        for number, (floor, carried) in enumerate(zip(self.floors, self.gravity, strict=True)):
            lifted = {at: e.load for at, e in enumerate(self._joints) if e.floor == number}
            if lifted := {at: load for at, load in lifted.items() if load < 0}:
                room = max(GRAVITY * floor.mass - carried, 0.0) / -sum(lifted.values())
                for at, load in lifted.items():
                    self._load(at, load * max(1 - room, 0.0))

    def _named(self, stand: Stand, place: str) -> str:
        return f"frame {stand.name}{f' along {stand.direction}' * self._has_both}, {place}"

    def _stack(self, name: str, x: float, y: float, support: tuple[float, ...] = FREE) -> int:
        """A joint at each level. Returns the lowest."""
        self._joints += [
            Joint(name, x, y, z, 0.0, *((support, at - 1) if at else (FIXED, None)))
            for at, z in enumerate(self._levels)
        ]
        return len(self._joints) - len(self._levels)

    def _joint(self, stand: Stand, node: Node) -> int:
        if (key := (stand, round(node.x, 6))) not in self._feet:
            point = stand.point(node.x)
            across = (at for at, other in self._lone.items() if other.direction != stand.direction)
            met = [at for at in across if math.dist(self._joints[at][1:3], point) <= MEETS]
            if met:
                self._feet[key] = met[0]
                del self._lone[met[0]]
            else:
                line = sum(each == stand for each, _ in self._feet) + 1
                self._feet[key] = self._stack(self._named(stand, f"line {line}"), *point)
                self._lone[self._feet[key]] = stand
        return self._feet[key] + node.level

    def _add_bays(self, stand: Stand, building: Building) -> None:
        feet = [at for (each, _), at in self._feet.items() if each == stand]
        for number, line in enumerate(building.frames[stand.frame].lines, 1):
            pair = feet[number - 1 : number + 1][:: -1 if line.bracing == "back-diagonal" else 1]
            name = self._named(stand, place := f"bay {number}")
            for at, height in enumerate(building.heights.tolist() * (line.bracing != "none")):
                joints: Any = (tuple(foot + at + up for foot in pair) for up in (0, 1))
                bay = Bay._make((stand.direction, at + 1, name, *joints, line.bay, height, 0, 0, 0))
                self.braced.append(Braced(stand, place, line, bay))

    def _beam(self, ends: tuple[int, int], own: list[Described]) -> Bar:
        (each,) = own
        section, load = each.section, each.floor_load * each.bar.line.slab_width
        factors = Factors(major=each.rigidity / section.modulus / section.i_major)
        releases = Releases(each.bar.pins[0]), Releases(each.bar.pins[1])
        name = self._named(each.stand, each.bar.place)
        return Bar(name, *ends, section, 0.0, load, factors, releases)

    def _column(self, ends: tuple[int, int], own: list[Described]) -> Bar:
        """It has the lighter of two sections, and each direction's own stiffness."""
        first, section = own[0], own[0].section
        factors, pins = [1.0, 1.0], [(True, True)] * 2
        for each, plane in zip(own, planes_of(own), strict=True):
            inertia = (section.i_major, section.i_minor)[plane]
            factors[plane], pins[plane] = each.rigidity / section.modulus / inertia, each.bar.pins
        if own[1:]:
            across = (own[1].section.i_major, own[1].section.i_minor)[own[1].bar.weak_axis]
            ratios = own[1].section.area / section.area, across / inertia
            if max(abs(each - 1) for each in ratios) > _SAME_SECTION:
                self.mismatched[len(self._bars)] = " but ".join(map(_in_words, own))
        whole, on_beams = np.transpose([each.gravity for each in own])
        self._load(ends[1], float(whole.max() - on_beams.sum()))  # below 0 if counted twice
        angle = 90.0 * ((first.stand.direction == "Y") != first.bar.weak_axis)
        releases = Releases(pins[0][0], pins[1][0]), Releases(pins[0][1], pins[1][1])
        bending = Factors(major=factors[0], minor=factors[1])
        return Bar(self._joints[ends[1]].name, *ends, section, angle, 0.0, bending, releases)

    def _load(self, joint: int, load: float) -> None:
        self._joints[joint] = self._joints[joint]._replace(load=load)

    @property
    def gravity(self) -> list[float]:
        """What stands on each floor so far, kN."""
        found = [0.0] * len(self.floors)
        for joint in self._joints:
            found[joint.floor or 0] += joint.load
        for bar in self._bars:
            start, end = self._joints[bar.start], self._joints[bar.end]
            found[end.floor or 0] += bar.load * math.dist(start[1:3], end[1:3])
        return found

    def add_post(self, x: float, y: float, loads: Iterable[float]) -> None:
        """A pinned column, with a load on each floor in kN."""
        foot, pins = self._stack(f"post at ({x:g}, {y:g})", x, y), Releases(True, True)
        for at in range(foot, foot + len(self.floors)):
            self._bars.append(Bar(self._joints[at].name, at, at + 1, _POST, releases=(pins, pins)))
        for at, load in enumerate(loads, foot + 1):
            self._load(at, load)

    def add_anchors(self, name: str, x: float, y: float) -> int:
        """A joint on each floor that can neither lift nor tilt. Returns the lowest."""
        return self._stack(name, x, y, _UPRIGHT)

    def add_springs(self, stand: Stand, storeys: Sequence[Any]) -> list[int]:
        """Storeys in shear, as columns whose ends cannot turn. Returns those members.

        Each storey has a `stiffness`, which may be 0, `yield_shear`, `hardening` and `rule`.
        """
        name, first = f"line {stand.name}", len(self._bars)
        foot, pins = self.add_anchors(name, *stand.point(0.0)), Releases(minor=True)
        heights, angle = np.diff(self._levels).tolist(), 90.0 * (stand.direction == "Y")
        for at, (each, height) in enumerate(zip(storeys, heights, strict=True), foot):
            if each.stiffness:
                inertia = each.stiffness * height**3 / (12 * KPA_PER_MPA * _POST.modulus)
                moment, ratio = each.yield_shear * height / 2, each.hardening / (1 - each.hardening)
                rule: Any = "takeda" if each.rule == "takeda" else "kinematic"
                hinges = Hinges(moment, moment, math.inf, rule, min(ratio, 0.99))
                bar = Bar(name, at, at + 1, replace(_POST, i_major=inertia), angle)
                yields = hinges if moment < math.inf else None
                self._bars.append(replace(bar, releases=(pins, pins), hinges=yields))
        return list(range(first, len(self._bars)))

    def structures(self) -> tuple[SpatialStructure, SpatialStructure]:
        """With every hinge; and with only those that a section does not give."""
        plain = SpatialStructure(tuple(self._joints), self.floors, tuple(self._bars))
        compression = (-elastic(plain).gravity(False).forces[:, AXIAL]).tolist()
        hinged = with_hinges(plain, self.described[0][0].options.hardening)
        bars, given = list(hinged.members), list(self._bars)
        for at, own in enumerate(self.described):
            if at in self.mismatched or not all(each.is_plain for each in own):
                hinges = _hinges(own, bars[at].hinges, compression[at])
                bars[at] = given[at] = replace(bars[at], hinges=hinges)
        return restrengthened(hinged, bars), replace(plain, members=tuple(given))


def planes_of(own: Sequence[Described]) -> list[int]:
    """For each direction that describes a member: 0 if it bends it about its major axis."""
    first = int(own[0].bar.weak_axis)
    return [first, 1 - first][: len(own)]


def _in_words(each: Described) -> str:
    axis = "weak" if each.bar.weak_axis else "strong"
    return f"{each.section.name} on its {axis} axis along {each.stand.direction}"


def _hinges(own: Sequence[Described], of_section: Hinges | None, axial: float) -> Hinges | None:
    """The moments that the frames give, with all else from the section if it is known."""
    found, options, is_beam = [Strength(), Strength()], own[0].options, own[0].bar.kind == "beam"
    for each, plane in zip(own, planes_of(own), strict=True):
        found[plane] = each.strength(0.0 if is_beam else axial)
    major, minor, first = found[0][:2], min(found[1][:2]), found[planes_of(own)[0]]
    if min(*major, minor) == math.inf:
        return None
    rows: tuple[tuple[float, float, float], ...] = ((0.0, 1.0, 1.0),) * (len(own) - 1)
    if first.squash < math.inf:
        rows = ((-first.squash, 0.0, 0.0), (0.0, 1.0, 1.0), (first.squash, 0.0, 0.0))
    rule: Any = "takeda" if own[0].section.material == "concrete" else "kinematic"
    hinges = of_section or Hinges(1.0, 1.0, 1.0, rule, options.hardening, rows)
    sagging, hogging = major if is_beam else major[::-1]  # a column sags towards its left face
    rows = hinges.interaction * (options.interaction and not is_beam)
    return replace(hinges, sagging=sagging, hogging=hogging, minor=minor, interaction=rows)
