"""The demand on a plan: the cases of a plane model, each at every position of the mass."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from xlvd.dynamics import studies
from xlvd.dynamics.plan import (
    DIRECTIONS,
    LinePeaks,
    PlanModel,
    PlanView,
    Shift,
    accidental_shifts,
    seen_along,
)
from xlvd.dynamics.response import Analysis, Failure, Outcome, Response
from xlvd.dynamics.solver import Progress, analyse_many
from xlvd.dynamics.spatial import SpatialModel
from xlvd.dynamics.studies import SuiteResult
from xlvd.errors import require
from xlvd.hazard.record import Record
from xlvd.procedures.demand import Demand, LoadCase, Properties
from xlvd.units import Floats

Twisting = TypeVar("Twisting", PlanModel, SpatialModel)
_OF_DAMPERS = tuple(each.name for each in fields(LinePeaks) if each.name.startswith("damper"))


class Position(NamedTuple):
    """Where the mass stands, and which way round each pair of records acts."""

    shift: Shift
    swapped: bool = False

    @property
    def label(self) -> str:
        return f"{self.shift.label or 'mass unmoved'}; first record along {'XY'[self.swapped]}"

    def of_plan(self, plan: Twisting) -> Twisting:
        return replace(plan.shifted(self.shift), swapped=self.swapped)


def all_positions(eccentricity: float) -> tuple[Position, ...]:
    """Pairs act both ways round, because one component may be the weaker by chance or by rule."""
    shifts = accidental_shifts(eccentricity)
    return tuple(Position(shift, swapped) for swapped in (False, True) for shift in shifts)


@dataclass(frozen=True)
class PlanSuite(SuiteResult):
    """One direction at every position. `outcomes` has each record's that drifts most.

    A statistic is taken at each position and each edge or line, and the worst of these is given.
    """

    positions: Mapping[Position, SuiteResult]

    @classmethod
    def of(cls, positions: Mapping[Position, SuiteResult]) -> "PlanSuite":
        suites = list(positions.values())
        by_record = zip(*(suite.outcomes for suite in suites), strict=True)
        worst = tuple(max(outcomes, key=_severity) for outcomes in by_record)
        return cls(suites[0].records, worst, positions)

    def peaks(self, quantity: str, *, completed_only: bool = False) -> Floats:
        if self.failures:
            return super().peaks(quantity, completed_only=completed_only)
        return np.max([suite.peaks(quantity) for suite in self.positions.values()], axis=0)

    def statistic(self, quantity: str, kind: str, *, completed_only: bool = False) -> Floats:
        if self.failures:
            return super().statistic(quantity, kind, completed_only=completed_only)
        return self.by_position(quantity, kind).max(axis=0)

    def by_position(self, quantity: str, kind: str) -> Floats:
        """The statistic, a row a position. Every run must have completed."""
        return np.array([worst_place(each, quantity, kind) for each in self.positions.values()])


def worst_view(plan: Twisting, direction: str, suite: SuiteResult) -> PlanView | SpatialModel:
    """The plan as it stood in the completed run of a `PlanSuite` that drifts most."""
    assert isinstance(suite, PlanSuite)
    worst = max(suite.outcomes, key=lambda each: (isinstance(each, Response), _severity(each)))
    at = next(at for at, own in suite.positions.items() if any(e is worst for e in own.outcomes))
    return at.of_plan(plan).along(direction)


def _severity(outcome: Outcome) -> float:
    return np.inf if isinstance(outcome, Failure) else float(outcome.drift_ratio.max())


def worst_place(suite: SuiteResult, quantity: str, kind: str) -> Floats:
    """Of one direction at one position: the statistic of each storey's worst edge or line."""
    if quantity in _OF_DAMPERS:
        return suite.statistic(f"lines.{quantity}", kind).max(axis=0)
    if quantity == "drift":
        return suite.statistic("edge_drift", kind).max(axis=0)
    if quantity == "drift_ratio":
        return suite.statistic("edge_drift_ratio", kind).max(axis=0)
    return suite.statistic(quantity, kind)


def twist_factor(demand: Demand, level: str) -> float:
    """The largest drift of an edge over the largest mean of both edges, in one direction.

    It takes a model that runs in a plane to the plan's edge. Every run must have completed.
    """
    suites = (case.suite for case in demand.at([level]) if isinstance(case.suite, PlanSuite))
    middle = max(
        studies.statistic(each.peaks("edge_drift_ratio").mean(axis=1), kind).max()
        for suite in suites
        for each in suite.positions.values()
        for kind in (demand.statistic, "mean")
    )
    return float(demand.envelope("drift_ratio", [level]).max() / middle)


def drift_beyond(plane: Floats, twist: Floats, edge: Floats) -> float:
    """How much further than a frame in a plane the edge drifts, from the values at each level.

    Hinges take all of it: a frame that has begun to yield has no elastic drift to spare.
    """
    return float((np.maximum(twist * plane, edge) - plane).max())


def run_plan_demand(
    plan: Twisting,
    records: Sequence[Record],
    levels: Mapping[str, float],
    properties: Sequence[Properties],
    statistic: str,
    positions: Sequence[Position],
    *,
    progress: Progress | None = None,
    along: Callable[[Outcome, str], Outcome] = seen_along,
    rough: bool = False,
) -> dict[str, Demand]:
    """As `run_demand`, for "X" and "Y" from one batch. Every suite is a `PlanSuite`."""
    require(records, "there is no record: give at least one")
    single = [record.name for record in records if not record.partner]
    require(
        not single,
        f"a plan needs pairs, but there is no partner for {', '.join(single)}: add the other"
        " horizontal component of each station, or leave these out",
    )
    states: list[Any] = [plan.bare(), *(plan.with_devices(each.of_device) for each in properties)]
    models = {
        (state, at): at.of_plan(each) for state, each in enumerate(states) for at in positions
    }
    runs = [(scale, state, at) for scale in dict.fromkeys(levels.values()) for state, at in models]
    analyses = [Analysis(models[state, at], r, scale) for scale, state, at in runs for r in records]
    outcomes = iter(analyse_many(analyses, progress=progress, rough=rough))
    by_run = {run: [next(outcomes) for _ in records] for run in runs}

    def suite(direction: str, scale: float, state: int) -> PlanSuite:
        def seen(at: Position) -> SuiteResult:
            found = (along(each, direction) for each in by_run[scale, state, at])
            return SuiteResult(tuple(records), tuple(found))

        return PlanSuite.of({at: seen(at) for at in positions})

    def demand(direction: str) -> Demand:
        cases = (
            LoadCase(level, each, suite(direction, scale, state))
            for level, scale in levels.items()
            for state, each in enumerate(properties, 1)
        )
        bare = {level: suite(direction, scale, 0) for level, scale in levels.items()}
        return Demand(tuple(cases), bare, statistic)

    return {direction: demand(direction) for direction in DIRECTIONS}
