"""The plan model, and its view along one direction."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlvd.dampers.devices import Device
from xlvd.dynamics.condensed.system import Solution, System
from xlvd.dynamics.plan.assembly import Assembly
from xlvd.dynamics.plan.layout import DIRECTIONS, PlanFloor, PlanLine, Shift, check_plan
from xlvd.dynamics.plan.results import PlanResponse, Reader
from xlvd.errors import InputError, require, require_fraction
from xlvd.structure.places import DevicePlace, MemberPlace
from xlvd.units import Floats


@dataclass(frozen=True)
class PlanModel:
    """Floors from the lowest up. A record acts along X and its partner along Y, unless `swapped`.

    Rayleigh damping is, in each direction, that of the bare building if it could not twist.
    """

    floors: tuple[PlanFloor, ...]
    lines: tuple[PlanLine, ...]
    damping: float = 0.05
    p_delta: bool = False
    notes: tuple[str, ...] = ()  # what was assumed in deriving it
    swapped: bool = False
    lumped: bool = False  # its lines stand for frames all over the plan, even at its edges
    bending: tuple[float, float] = (0.0, 0.0)  # of the roof's sway along X and Y, if storeys bend

    def __post_init__(self) -> None:
        require_fraction(damping=self.damping)
        check_plan(self.floors, self.lines)
        has_frames = any(line.frame for line in self.lines)
        require(not (has_frames and any(self.bending)), "frames bend already: give no share")

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.floors, self.lines, self.bending)

    @property
    def components(self) -> int:
        return 2

    @property
    def heights(self) -> Floats:
        return np.array([floor.height for floor in self.floors], dtype=np.float64)

    @property
    def masses(self) -> Floats:
        return np.array([floor.mass for floor in self.floors], dtype=np.float64)

    @property
    def device_places(self) -> tuple[DevicePlace, ...]:
        """Line by line: each storey that has dampers, or each braced bay of a frame."""
        return tuple(place for piece in self.assembly.pieces for place in piece.places)

    @property
    def member_places(self) -> tuple[MemberPlace, ...]:
        return tuple(place for piece in self.assembly.pieces for place in piece.members)

    @cached_property
    def _modes(self) -> tuple[Floats, Floats]:
        root = np.sqrt(self.assembly.masses)
        # The flexibility keeps the long periods exact where an inertia is next to nothing.
        flexibility = np.linalg.inv(self.assembly.stiffness) * np.outer(root, root)
        squares, vectors = np.linalg.eigh(flexibility)
        excited = (vectors.T * root).reshape(root.size, 3, -1).sum(axis=2)
        totals = self.assembly.masses.reshape(3, -1).sum(axis=1)
        return 2 * np.pi * np.sqrt(np.maximum(squares[::-1], 0.0)), excited[::-1] ** 2 / totals

    @property
    def periods(self) -> Floats:
        """Of the bare elastic building without P-Δ, the longest first, s."""
        return self._modes[0]

    @property
    def mass_ratios(self) -> Floats:
        """A row a mode: its share of the mass along X and along Y, and of the floors' inertia."""
        return self._modes[1]

    @property
    def torsional_period(self) -> float:
        """Of the mode with the largest share of the floors' inertia, s."""
        return float(self.periods[self.mass_ratios[:, 2].argmax()])

    @property
    def centres_of_stiffness(self) -> Floats:
        """A row a storey of x and y, m. A frame counts with its storey shear over drift."""
        weights = np.array(
            [
                line.frame.lateral.storey_stiffnesses
                if line.frame
                else [each.stiffness for each in line.storeys]
                for line in self.lines
            ]
        )
        positions = np.array([line.position for line in self.lines])
        masks = ([line.direction == way for line in self.lines] for way in ("Y", "X"))
        return np.column_stack([positions[m] @ weights[m] / weights[m].sum(axis=0) for m in masks])

    @property
    def fewest_on_a_side(self) -> int:
        """Dampers on one side of a storey's centre of stiffness, in either direction."""
        counts = []
        for at, (x, y) in enumerate(self.centres_of_stiffness):
            for direction, centre in (("X", y), ("Y", x)):
                lines = [each for each in self.lines if each.direction == direction]
                offsets = [
                    (each.position - centre, each.storeys[at].dampers)
                    for each in lines
                    if each.storeys
                ]
                counts += [
                    sum(count for offset, count in offsets if side * offset > 1e-6)
                    for side in (-1, 1)
                ]
        return min(counts)

    def along(self, direction: str) -> "PlanView":
        """The same analysis, reporting on "X" or "Y" alone."""
        return PlanView(self, direction)

    def shifted(self, shift: Shift) -> "PlanModel":
        """With each floor's mass moved. Its inertia about its own centre stays."""
        if not any(shift):
            return self
        floors = []
        for number, floor in enumerate(self.floors, 1):
            if not (box := floor.outline):
                raise InputError(
                    f"storey {number} has no outline, which accidental eccentricity needs: give"
                    " x_min, x_max, y_min and y_max"
                )
            x, y = shift.x * (box.x_max - box.x_min), shift.y * (box.y_max - box.y_min)
            floors.append(replace(floor, x=floor.x + x, y=floor.y + y))
        return replace(self, floors=tuple(floors))

    def with_devices(self, change: Callable[[Device], Device | None]) -> "PlanModel":
        """Each device of both directions replaced by what `change` makes of it."""
        return replace(self, lines=tuple(line.with_devices(change) for line in self.lines))

    def bare(self) -> "PlanModel":
        """The same building without its dampers."""
        return self.with_devices(lambda _: None)

    def with_devices_scaled(self, factor: float) -> "PlanModel":
        """Every device's force times `factor`: an upper or lower bound on its properties."""
        return self.with_devices(lambda device: device.scaled(factor))

    @cached_property
    def _prepared(self) -> tuple[System, Reader]:
        system = self.assembly.system(self.damping, self.p_delta)
        if self.swapped:
            system = replace(system, ground=system.ground[::-1].copy())
        return system, Reader(self.assembly, self.lumped)

    def system(self) -> System:
        return self._prepared[0]

    def response(self, solution: Solution) -> PlanResponse:
        return self._prepared[1].response(solution)


@dataclass(frozen=True)
class PlanView:
    """A plan that answers like a plane model. Both components and all its dampers still act.

    To get both directions from one analysis, run the plan itself and use `seen_along`.
    """

    plan: PlanModel
    direction: str

    def __post_init__(self) -> None:
        require(self.direction in DIRECTIONS, f"the direction is {self.direction!r}: give X or Y")

    @property
    def components(self) -> int:
        return 2

    @property
    def heights(self) -> Floats:
        return self.plan.heights

    @property
    def masses(self) -> Floats:
        return self.plan.masses

    @property
    def lines(self) -> tuple[PlanLine, ...]:
        """One for each row of its response's `lines`."""
        return tuple(line for line in self.plan.lines if line.direction == self.direction)

    @property
    def device_places(self) -> tuple[DevicePlace, ...]:
        own = (p for p in self.plan.assembly.pieces if p.line.direction == self.direction)
        return tuple(place for piece in own for place in piece.places)

    @property
    def member_places(self) -> tuple[MemberPlace, ...]:
        own = (p for p in self.plan.assembly.pieces if p.line.direction == self.direction)
        return tuple(place for piece in own for place in piece.members)

    def bare(self) -> Self:
        """Without the dampers of either direction."""
        return replace(self, plan=self.plan.bare())

    def with_devices_scaled(self, factor: float) -> Self:
        """The force of every device, in both directions, times `factor`."""
        return replace(self, plan=self.plan.with_devices_scaled(factor))

    def system(self) -> System:
        return self.plan.system()

    def response(self, solution: Solution) -> PlanResponse:
        return self.plan.response(solution).along[self.direction]
