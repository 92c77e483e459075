"""Sizing the lines of a plan, in both directions."""

from dataclasses import replace

import pytest

from tests.dynamics.plan_cases import noise_pair
from tests.procedures.optimiser.cases import building
from xlvd.dynamics.plan import PlanLayout, Shift, derived_plan
from xlvd.procedures.demand import Properties
from xlvd.procedures.optimiser import Level, Optimum, Problem, optimise, slots_of
from xlvd.procedures.optimiser.directions import in_turn
from xlvd.procedures.optimiser.lines import by_line
from xlvd.procedures.optimiser.trials import Trials
from xlvd.procedures.plan_demand import Position, run_plan_demand

PAIRS = (noise_pair(1, duration=4.0), noise_pair(2, duration=4.0))
POSITIONS = (Position(Shift(0.05, 0.05)), Position(Shift(-0.05, 0.05), swapped=True))


def drifts(plan):
    found = run_plan_demand(plan, PAIRS, {"site": 1.0}, [Properties()], "mean", POSITIONS)
    return [found[way].envelope("drift_ratio").max() for way in "XY"]


@pytest.fixture(scope="module")
def both_ways():
    """An eccentric building, whose limits are the drifts of its own design."""
    model = building("nonlinear", 1)
    model = replace(model, storeys=tuple(replace(each, dampers=2) for each in model.storeys))
    plan = derived_plan(model, model, PlanLayout(30, 20, (0, 20), (0, 30), -5.0, -2.0))
    limits, problems = drifts(plan), []
    for way, limit in zip("XY", limits, strict=True):
        problem = Problem(model, slots_of(model), PAIRS, (Level(1.0, limit),))
        problems.append(by_line(problem, plan, way, {f"D{way}1": [1], f"D{way}2": [1]}, POSITIONS))
    return problems, limits


@pytest.mark.parametrize("share", [0.97, 0.1])
def test_searches_that_undo_each_other_still_end_in_dampers_that_pass(both_ways, share):
    """Each search here gives too little for the other direction's sake."""
    problems, limits = both_ways

    def too_small(_, problem):
        sizes = tuple(share * slot.start for slot in problem.slots)
        (trial,) = Trials(problem).run([sizes])
        return Optimum(trial, True, trial, None, (), 1)

    (along_x, x), (along_y, y) = in_turn(problems, too_small)
    assert x.passes and y.passes
    found = drifts(replace(along_y, plan=along_x.plan_with(x.best.sizes)).plan_with(y.best.sizes))
    assert all(drift <= limit for drift, limit in zip(found, limits, strict=True))


def test_the_optima_of_both_directions_meet_their_limits_together(both_ways):
    """The verification's own run of the finished plan is the judge."""
    problems, limits = both_ways
    (along_x, x), (along_y, y) = in_turn(problems, lambda _, p: optimise(p, drift_factors=()))
    assert x.passes
    assert y.passes
    assert y.best.sizes[1] > y.best.sizes[0]  # the side away from the centre of stiffness
    assert x.best.cost + y.best.cost < x.start.cost + y.start.cost
    found = drifts(replace(along_y, plan=along_x.plan_with(x.best.sizes)).plan_with(y.best.sizes))
    assert found == pytest.approx([each.best.governing("drift_ratio").max() for each in (x, y)])
    assert all(drift <= limit for drift, limit in zip(found, limits, strict=True))
