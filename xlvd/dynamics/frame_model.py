"""The frame model: a building's members with plastic hinges, and dampers in its braced bays."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO, ELASTIC_DRIFT_RATIO
from xlvd.dynamics.condensed.frame_part import FramePart, frame_part
from xlvd.dynamics.condensed.system import (
    Dampers,
    Drifts,
    Solution,
    System,
    Trace,
    rayleigh_damping,
)
from xlvd.dynamics.response import Histories, Response
from xlvd.errors import require, require_fraction
from xlvd.structure.building import Building
from xlvd.structure.hinges import FrameOptions
from xlvd.structure.lateral import LateralModel
from xlvd.structure.places import DevicePlace, MemberPlace
from xlvd.structure.storeys import Storey
from xlvd.units import GRAVITY, Floats


@dataclass(frozen=True)
class FrameModel:
    """Rayleigh damping is on modes 1 and 2 of the bare elastic frame.

    `dampers` has each storey's from the lowest, or is empty. A storey's are shared out among its
    braced bays. Where `k_brace` is infinite, the storey's brace section gives it, if it has one.
    """

    building: Building
    dampers: tuple[Dampers, ...] = ()
    damping: float = 0.05
    p_delta: bool = False
    options: FrameOptions = field(default_factory=FrameOptions)
    magnifications: tuple[float | None, ...] = ()  # a storey, as in a `Storey`; or empty

    def __post_init__(self) -> None:
        require_fraction(damping=self.damping)
        storeys = len(self.building.floors)
        require((self.masses > 0).all(), "a storey has no mass: give every floor's mass in t")
        require(
            len(self.dampers) in (0, storeys),
            f"there are dampers for {len(self.dampers)} storeys of {storeys}: give a row a storey",
        )
        require(len(self.magnifications) in (0, storeys), "give a magnification a storey, or none")
        for number, (count, device, k_brace) in enumerate(self.dampers, 1):
            require(count >= 0, f"storey {number} has {count} dampers: give a count, 0 for none")
            require(device or not count, f"storey {number} has dampers but no device properties")
            require(k_brace > 0, f"storey {number}: k_brace is {k_brace:g}; give a number above 0")
        require(
            self.frame.bays or not any(each.dampers for each in self.dampers),
            "no bay is braced: give the bracing of the bays that hold the dampers",
        )

    @property
    def frame(self) -> FramePart:
        return frame_part(self.building, self.options, self.magnifications)

    @property
    def components(self) -> int:
        return 1

    @property
    def heights(self) -> Floats:
        return self.building.heights

    @property
    def masses(self) -> Floats:
        return self.building.masses

    @property
    def lateral(self) -> LateralModel:
        """The bare elastic frame without P-Δ: its periods, shapes and storey stiffnesses."""
        return LateralModel(self.masses, self.heights, self.frame.part.stiffness)

    @property
    def periods(self) -> Floats:
        """Of `lateral`, the longest first, s."""
        return self.lateral.periods

    @property
    def geometric(self) -> Floats:
        """What P-Δ adds to the floors' stiffness matrix, from their own weight, kN/m."""
        springs = self.p_delta * GRAVITY * np.cumsum(self.masses[::-1])[::-1] / self.heights
        to_drifts = np.eye(springs.size) - np.eye(springs.size, k=-1)
        return -to_drifts.T * springs @ to_drifts

    @cached_property
    def port_dampers(self) -> tuple[Dampers, ...]:
        """What stands in each of `frame.bays`, with its copies."""
        bays, storeys = self.frame.bays, len(self.building.floors)
        copies = [bay.copies for bay in bays if bay.storey == 0]
        given = self.dampers or (Dampers(),) * storeys
        counts = [count for each in given for count in _shared_out(each.dampers, copies)]
        return tuple(
            Dampers(count, device, bay.k_brace if k_brace == math.inf else k_brace)
            for bay, count in zip(bays, counts, strict=True)
            for _, device, k_brace in [given[bay.storey]]
        )

    @property
    def device_places(self) -> tuple[DevicePlace, ...]:
        """One for each braced bay in each storey, even where it has no dampers."""
        return tuple(
            DevicePlace(bay.storey, bay.name, each.dampers, bay.angle)
            for bay, each in zip(self.frame.bays, self.port_dampers, strict=True)
        )

    @property
    def member_places(self) -> tuple[MemberPlace, ...]:
        """Columns and whole beams. A brace carries its damper's force."""
        return self.frame.places

    def with_dampers(self, storeys: Iterable[Dampers | Storey]) -> "FrameModel":
        """The same frame with these storeys' count, device and brace. Its bays set the angle."""
        storeys = list(storeys)
        dampers = tuple(Dampers(s.dampers, s.device, s.k_brace) for s in storeys)
        levers = tuple(s.magnification for s in storeys if isinstance(s, Storey))
        kept = () if levers else self.magnifications
        return replace(self, dampers=dampers, magnifications=levers if any(levers) else kept)

    def bare(self) -> "FrameModel":
        """The same frame without its dampers."""
        return replace(self, dampers=())

    def with_devices_scaled(self, factor: float) -> "FrameModel":
        """Every device's force times `factor`: an upper or lower bound on its properties."""
        return self.with_dampers(
            each._replace(device=each.device and each.device.scaled(factor))
            for each in self.dampers
        )

    def largest_by_storey(self, values: Floats, kind: str | None = None) -> Floats:
        """From a value for each of `member_places`; `kind` is "column" or "beam", or both."""
        rows = values.reshape(len(self.building.floors), -1)
        chosen = [kind in (None, place.kind) for place in self.member_places[: rows.shape[1]]]
        return rows[:, chosen].max(axis=1, initial=0.0)

    def system(self) -> System:
        part, masses, heights = self.frame.part, self.masses, self.heights
        limit = COLLAPSE_DRIFT_RATIO if self.options.hinges else ELASTIC_DRIFT_RATIO
        names = [f"storey {number}" for number in range(1, masses.size + 1)]
        return System(
            part,
            masses,
            np.ones((1, masses.size)),
            rayleigh_damping(masses, part.stiffness, self.damping),
            self.geometric,
            self.port_dampers,
            Drifts(names, heights, limit * heights),
            np.eye(masses.size),
        )

    def response(self, solution: Solution) -> Response:
        """A storey's damper values are the largest of its bays, and its ductility of its hinges."""
        drift, devices = solution.peak("drift"), solution.devices
        force, stroke, velocity, ductility = (
            values.reshape(drift.size, -1).max(axis=1, initial=0.0)
            for values in (devices.force, devices.stroke, devices.velocity, solution.ductility)
        )
        return Response(
            displacement=solution.peak("displacement"),
            drift=drift,
            drift_ratio=drift / self.heights,
            residual_drift=np.abs(solution.residual["drift"]),
            ductility=ductility,
            acceleration=solution.acceleration,
            storey_shear=solution.peak("storey_shear"),
            total_shear=solution.peak("total_shear"),
            damper_force=force,
            damper_stroke=stroke,
            damper_velocity=velocity,
            energy=solution.energy,
            step=solution.step,
            histories=self._histories(solution.trace, devices.force) if solution.trace else None,
            by_place=devices,
            members=solution.members,
            hinges=solution.ductility.reshape(-1, 2),
            uplift=np.maximum(solution.highest["uplift"] - self.frame.footing_loads, 0.0),
            bearing=(
                self.frame.footing_loads
                - [e["uplift"] for e in (solution.highest, solution.lowest)]
            ).T,
        )

    def _histories(self, trace: Trace, peak_forces: Floats) -> Histories:
        """Each storey shows its most loaded damper, positive as the storey drifts to the right."""
        drift = trace.outputs["drift"]
        force = stroke = np.zeros_like(drift)
        if peak_forces.size:
            rows = peak_forces.reshape(drift.shape[1], -1)
            ports: Any = rows.argmax(axis=1) + rows.shape[1] * np.arange(len(rows))
            signs = np.sign([self.frame.bays[port].by_drift for port in ports])
            force, stroke = trace.force[:, ports] * signs, trace.stroke[:, ports] * signs
        displacement, shear = trace.outputs["displacement"], trace.outputs["storey_shear"]
        return Histories(trace.time, displacement, drift, trace.acceleration, shear, force, stroke)


def _shared_out(count: int, copies: list[int]) -> list[int]:
    """Whole numbers in proportion to the copies; the first bays take those left over."""
    each, spare = divmod(count, sum(copies) or 1)
    shares = []
    for number in copies:
        shares.append(each * number + min(spare, number))
        spare -= min(spare, number)
    return shares
