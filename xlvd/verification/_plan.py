"""A building in plan: storeys that sway both ways and twist, under pairs of records."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from xlvd.dynamics.plan import (
    DIRECTIONS,
    PlanLayout,
    PlanModel,
    damper_line,
    dampers_by_line,
    derived_plan,
)
from xlvd.dynamics.solver import Progress
from xlvd.hazard.record import Record
from xlvd.procedures.plan_demand import all_positions, run_plan_demand, twist_factor, worst_view
from xlvd.structure.bending import PERIOD_TOLERANCE
from xlvd.structure.storeys import StoreyModel
from xlvd.units import Floats
from xlvd.verification._basis import Basis
from xlvd.verification._dampers import Dampers, Place, merged, on_line
from xlvd.verification._doubts import BELIEVABLE
from xlvd.verification._findings import Reason
from xlvd.verification._limits import Limit, Seen
from xlvd.verification._members import MemberChecks
from xlvd.verification._planes import Planes, plane_doubts
from xlvd.verification._structure import Runs, Structure

PLANE_DRIFT = "Drift ratio of the plane model that bends, with torsion"
_YIELDS_BOTH_WAYS = 0.7  # of the yield moment about each axis


@dataclass(frozen=True)
class InPlan(Structure):
    """Lines of dampers are named DX1, DX2, … and DY1, …, in the order of the layout.

    Dampers with no line are shared out evenly. Frames, or storeys that bend, are run `beside` it.
    """

    x: StoreyModel
    y: StoreyModel
    layout: PlanLayout
    beside: Planes | None = None
    twists = True

    @cached_property
    def storeys(self) -> Mapping[str, StoreyModel]:
        return {"X": self.x.bare(), "Y": self.y.bare()}

    @property
    def words(self) -> str:
        return "storeys in plan" + (f", beside {self.beside.words}" if self.beside else "")

    @cached_property
    def bare(self) -> PlanModel:
        return derived_plan(self.storeys["X"], self.storeys["Y"], self.layout)

    def lines(self, direction: str) -> Sequence[str]:
        count = len(self.layout.damper_positions(direction))
        return [f"D{direction}{number}" for number in range(1, count + 1)]

    def placed(self, dampers: Dampers) -> Dampers:
        found = {at: each for at, each in dampers.items() if at.line or at[0] not in DIRECTIONS}
        for direction, bare in self.storeys.items():
            loose = on_line(bare, dampers, direction)
            for line, own in dampers_by_line(loose, direction, len(self.lines(direction))).items():
                for number, storey in enumerate(own.storeys, 1):
                    if storey.dampers:
                        whole = dampers[Place(direction, number)]
                        found[Place(direction, number, line)] = replace(whole, count=storey.dampers)
        above = {at: each for at, each in dampers.items() if not 1 <= at[1] <= len(self.x.storeys)}
        if self.beside:
            found = {at: self.beside.in_bay(at, each) for at, each in found.items()}
        return super().placed(above | found)

    def bay(self, place: Place) -> float | None:
        return self.beside.bay(place) if self.beside else None

    def model(self, dampers: Dampers) -> PlanModel:
        """With the mass where it was given."""
        lines = [each for each in self.bare.lines if any(s.stiffness for s in each.storeys)]
        for way, bare in self.storeys.items():
            for name, at in zip(self.lines(way), self.layout.damper_positions(way), strict=True):
                lines.append(damper_line(name, way, at, on_line(bare, dampers, way, name)))
        return replace(self.bare, lines=tuple(lines))

    def analyse(
        self, dampers: Dampers, basis: Basis, records: Sequence[Record], progress: Progress | None
    ) -> dict[str, Runs]:
        plan, positions = self.model(dampers), all_positions(basis.number("eccentricity"))
        cases = records, basis.factors, basis.properties, basis.statistic_of(len(records))
        demands = run_plan_demand(plan, *cases, positions, progress=progress, rough=self.is_rough)
        planes = (
            self.beside.analyse(merged(dampers), basis, records, progress) if self.beside else {}
        )
        return {
            way: Runs(demand, worst_view(plan, way, demand.at(["site"])[0].suite), planes.get(way))
            for way, demand in demands.items()
        }

    def device(self, place: Place, peak: str) -> tuple[str, Any]:
        lines = self.lines(place.direction)  # they follow the lines of stiffness
        return f"lines.damper_{peak}", (lines.index(place.line) - len(lines), place.storey - 1)

    def offset(self, place: Place) -> float:
        way = place.direction
        centre = self.bare.centres_of_stiffness[place.storey - 1, int(way == "X")]
        return float(self.layout.damper_positions(way)[self.lines(way).index(place.line)] - centre)

    def sketch(self, direction: str) -> Planes:
        is_beside = self.beside and direction in self.beside.models
        return (
            self.beside.sketch(direction)
            if self.beside and is_beside
            else super().sketch(direction)
        )

    def fewest(self, dampers: Dampers) -> float:
        return 2.0 * self.model(dampers).fewest_on_a_side  # half are needed on each side

    def strength(self, direction: str) -> float | None:
        framed = self.beside and self.beside.hinged(direction) and self.beside.strength(direction)
        return framed or super().strength(direction)

    def softens(self, direction: str) -> bool:
        """A line that passes its capacity ends the run as a collapse."""
        own = self.storeys[direction].storeys
        return all(each.softens and each.drift_capacity <= BELIEVABLE["drift"] for each in own)

    def has_hinges(self, direction: str) -> bool:
        return bool(self.beside and self.beside.has_hinges(direction))

    @property
    def members(self) -> Mapping[str, MemberChecks]:
        return self.beside.members if self.beside else {}

    def limits(self, dampers: Dampers, basis: Basis) -> Iterator[Limit]:
        richer = self.beside.models if self.beside else {}
        others = {way: model for way, model in self.storeys.items() if way not in richer}
        for planes in filter(None, (self.beside, Planes(others) if others else None)):
            yield from planes.limits(merged(dampers), basis)
        for direction in richer:
            for level in basis.levels:
                yield Limit(
                    "drift",
                    basis.drift_limits(level, len(self.x.storeys)),
                    level,
                    direction,
                    label=PLANE_DRIFT,
                    remedy="The plan's storeys only shear, so this model must meet the limit too, "
                    "times the plan's twist or the factor for torsion. Add damping, or stiffen "
                    "the frame.",
                    measure=_plane_drift,
                )

    def doubts(self, dampers: Dampers, basis: Basis, runs: Mapping[str, Runs]) -> Iterator[Reason]:
        for direction, model in self.storeys.items():
            yield from plane_doubts(model, direction, direction)
        if self.beside:
            yield from self.beside.doubts(merged(dampers), basis, runs)
            yield from self._column_doubts(runs)
        given, found = self.layout.torsional_period, self.bare.torsional_period
        if not (given or self.layout.resisting):
            yield Reason(
                "The stiffness is taken as spread evenly over the plan, but a building with a core "
                "twists much more: list its frames and walls, or type the torsional period",
                "torsional_period",
            )
        elif given and abs(found / given - 1) > PERIOD_TOLERANCE:
            yield Reason(
                f"The plan twists with a period of {found:.3g} s, but your program's is "
                f"{given:.3g} s: check the lines, the radius of gyration and that period",
                "torsional_period",
            )

    def _column_doubts(self, runs: Mapping[str, Runs]) -> Iterator[Reason]:
        """Against a frame in space, columns in a plane turned 1.3 to 3.4 times too little."""
        for direction, own in runs.items():
            frame, plane = self.beside and self.beside.hinged(direction), own.beside
            if frame and plane and not plane.demand.failures():
                used = frame.largest_by_storey(
                    plane.demand.envelope("hinges").max(axis=1), "column"
                )
                if used.max() > _YIELDS_BOTH_WAYS:
                    yield Reason(
                        f"The columns of storey {used.argmax() + 1} may yield as they bend both "
                        "ways, which frames in a plane understate: analyse the whole building",
                        "whole_model",
                    )
                    return


def _plane_drift(seen: Seen) -> Floats:
    assert seen.runs.beside
    twist = max(seen.basis.number("torsion"), twist_factor(seen.runs.demand, seen.level))
    return twist * seen.runs.beside.demand.envelope("drift_ratio", [seen.level])
