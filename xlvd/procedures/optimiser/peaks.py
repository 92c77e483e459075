"""The peaks of layouts, record by record, in the cases of a problem."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import islice

import numpy as np

from xlvd.dynamics.model import Model
from xlvd.dynamics.plan import PlanResponse
from xlvd.dynamics.response import Analysis, Failure, Outcome, Response
from xlvd.dynamics.solver import analyse_many
from xlvd.procedures.demand import Properties
from xlvd.procedures.optimiser.problem import Level, Limits, Problem, Sizes
from xlvd.units import Floats

_OF_STOREYS = (
    "drift_ratio",
    *(field.name for field in fields(Limits)),
    "displacement",
    "residual_drift",
)
_HINGED = ("beam", "column")
_OF_THE_PLANE = (*(f"{kind}_rotation" for kind in _HINGED), "plane_drift_ratio")  # beside a plan
QUANTITIES = (*_OF_STOREYS, *_OF_THE_PLANE, "middle_drift_ratio")
DRIFT, FORCE = map(QUANTITIES.index, ("drift_ratio", "damper_force"))

Peaks = Floats | tuple[str, ...]  # by record, quantity and storey; or why runs failed


class Runner:
    """Runs no layout twice in one case. A case is a position in the problem's."""

    def __init__(self, problem: Problem, *, rough: bool = False) -> None:
        self.problem, self._rough = problem, rough
        self._known: dict[Hashable, Peaks] = {}
        self._has_plane = problem.plane_in(problem.uniform(0.0), problem.states[0]) is not None
        self.layouts: set[Sizes] = set()

    def run(self, layouts: Sequence[Sizes], cases: Iterable[int]) -> list[list[Peaks]]:
        """For each layout, a value a case."""
        problem, cases = self.problem, list(cases)
        keys = [[(sizes, self._alike(sizes, case)) for case in cases] for sizes in layouts]
        new = dict.fromkeys(key for row in keys for key in row if key not in self._known)
        models: dict[tuple[Sizes, Properties], Model] = {}
        suites: dict[Hashable, list[Analysis]] = {}
        for sizes, case in new:
            level, state = problem.cases[case]
            if (sizes, state) not in models:
                models[sizes, state] = problem.model_in(sizes, state)
            suites[sizes, case] = self._suite(models[sizes, state], level)
            key = self._plane_key(sizes, case)
            if self._has_plane and key not in suites and key not in self._known:
                suites[key] = self._suite(problem.plane_in(sizes, state), level)
        self._known |= self._analysed(suites)
        for key in new if self._has_plane else ():
            self._known[key] = _with_plane(self._known[key], self._known[self._plane_key(*key)])
        self.layouts.update(layouts)
        return [[self._known[key] for key in row] for row in keys]

    def _suite(self, model: Model | None, level: Level) -> list[Analysis]:
        assert model is not None
        return [Analysis(model, each, level.scale) for each in self.problem.records]

    def _analysed(self, suites: Mapping[Hashable, list[Analysis]]) -> dict[Hashable, Peaks]:
        analyses = [each for suite in suites.values() for each in suite]
        outcomes = iter(analyse_many(analyses, rough=self._rough) if analyses else ())
        return {
            key: _peaks(each, list(islice(outcomes, len(each)))) for key, each in suites.items()
        }

    def _plane_key(self, sizes: Sizes, case: int) -> Hashable:
        """A model in a plane is the same at every position of the mass."""
        level, state = self.problem.cases[case]
        return sizes, level.scale, state.bound, state.temperature

    def _alike(self, sizes: Sizes, case: int) -> int:
        """Without dampers, the cases of one level are the same, except in a plan."""
        return case if any(sizes) or self.problem.lines else case - case % len(self.problem.states)


def _peaks(analyses: Sequence[Analysis], outcomes: Sequence[Outcome]) -> Peaks:
    responses = [each for each in outcomes if isinstance(each, Response)]
    if len(responses) < len(outcomes):
        return tuple(
            f"{analysis.record.name}: {outcome.status}, {outcome.reason}"
            for analysis, outcome in zip(analyses, outcomes, strict=True)
            if isinstance(outcome, Failure)
        )
    peaks = np.zeros((len(responses), len(QUANTITIES), responses[0].drift.size))
    peaks[:, : len(_OF_STOREYS)] = [
        [getattr(each, name) for name in _OF_STOREYS] for each in responses
    ]
    in_plan = [each.edge_drift_ratio for each in responses if isinstance(each, PlanResponse)]
    if in_plan:
        middle = np.mean(in_plan, axis=1)
        peaks[:, -1] = np.tile(middle, peaks.shape[2] // middle.shape[1])
    rotations = np.array([each.members.rotation for each in responses if each.members])
    for member, place in enumerate(analyses[0].model.member_places):
        if place.kind in _HINGED:
            largest = peaks[:, QUANTITIES.index(f"{place.kind}_rotation"), place.storey]
            np.maximum(largest, rotations[:, member], out=largest)
    return peaks


def _with_plane(in_plan: Peaks, plane: Peaks) -> Peaks:
    """Every line of a plan gets the hinges and the drift of the model that is run beside it."""
    if isinstance(in_plan, tuple) or isinstance(plane, tuple):
        return in_plan if isinstance(in_plan, tuple) else plane
    rows = [QUANTITIES.index(each) for each in _OF_THE_PLANE]
    own = plane[:, rows]
    own[:, -1] = plane[:, DRIFT]
    in_plan[:, rows] = np.tile(own, in_plan.shape[2] // plane.shape[2])
    return in_plan
