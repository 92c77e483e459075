"""The two-storey optima of Pollini (2023, 2024), under the record LA02."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tests.procedures.optimiser.smooth_storeys import analyse_smoothly
from xlvd.dampers.devices import Viscous
from xlvd.hazard.record import Record
from xlvd.procedures.optimiser import Goal, Level, Problem, optimise, slots_of, try_on
from xlvd.structure.storeys import Storey, StoreyModel

HEIGHT, MM = 3.0, 1000.0


@pytest.fixture(scope="module")
def paper(reference):
    folder = reference / "benchmarks"
    given = json.loads((folder / "damper-optimisation.json").read_text())["two_storey"]
    return given | {"ground": np.loadtxt(folder / given["record"])[:, 1] / 9.81}


def problem_of(paper, strengths, device, angle, drift_mm, ground):
    frames = zip(paper["masses_t"], paper["stiffness_kN_m"], strengths, strict=True)
    storeys = (Storey(m, HEIGHT, k, fy, 0.05, "bilinear", 1, device, angle) for m, k, fy in frames)
    model = StoreyModel(tuple(storeys), 0.05, False)
    level = Level(1, drift_mm / MM / HEIGHT)
    return Problem(model, slots_of(model), (Record("LA02", 0.02, ground),), (level,))


def test_the_elastic_frame(paper):
    case = paper["elastic"]
    arguments = [math.inf] * 2, Viscous(1000, 1), 0, case["drift_limit_mm"], paper["ground"]
    best = optimise(problem_of(paper, *arguments), drift_factors=()).best
    published = MM * np.array(case["c_kN_s_mm"])
    # The paper's step of 0.02 s hides that its upper storey drifts 9.14 mm.
    assert np.array(best.sizes) == pytest.approx(published, abs=0.02 * published.sum())
    force = case["recomputed_at_small_step"]["force_kN"]
    assert best.governing("damper_force").max() == pytest.approx(force, rel=0.01)


def with_braces(model):
    """The paper's springs are 1.1042 c, in kN and mm."""
    storeys = (
        replace(each, k_brace=1.1042 * MM * each.device.c / MM**0.35) if each.device else each
        for each in model.storeys
    )
    return replace(model, storeys=tuple(storeys))


def yielding(paper, law, row):
    """The problem, and the paper's coefficients and largest force."""
    frame, case = paper["yielding"], paper["yielding"][law]
    alpha, angle = case.get("alpha", 1), math.degrees(math.atan(HEIGHT / frame["bay_m"]))
    device, ground = Viscous(MM**alpha * (1 if alpha == 1 else 20), alpha), paper["ground"][:1001]
    problem = problem_of(paper, frame["fy_kN"], device, angle, frame["drift_limit_mm"][row], ground)
    if law == "nonlinear":
        problem = replace(problem, tuned=with_braces)
    sizes = (case.get("c_kN_s_mm") or case["c_kN_s_mm_alpha"])[row]
    return problem, tuple(MM**alpha * each for each in sizes), case["force_kN"][row]


@pytest.mark.parametrize("row", range(4))
@pytest.mark.parametrize("law", ["linear", "nonlinear"])
def test_the_yielding_frame_with_bilinear_storeys(paper, law, row):
    """The paper's storeys yield smoothly and these are bilinear, so the optima only come close.

    With the paper's dampers, the two kinds of storey differ by up to 8 % in drift.
    """
    problem, sizes, force = yielding(paper, law, row)
    published = try_on(problem, sizes, problem.records)
    optimum = optimise(problem, drift_factors=())
    assert published.governing("damper_force").max() == pytest.approx(force, rel=0.03)
    assert optimum.passes
    assert optimum.best.governing("damper_force").max() == pytest.approx(force, rel=0.11)
    assert optimum.best.cost <= published.cost or Goal(problem).excess(published)


@pytest.fixture
def as_in_the_paper(monkeypatch):
    """Its law of the storeys, and its cost, which is the largest force in a damper."""
    monkeypatch.setattr("xlvd.procedures.optimiser.peaks.analyse_many", analyse_smoothly)
    monkeypatch.setattr(Problem, "storey_costs", lambda _, sizes, forces: forces.max(keepdims=True))


@pytest.mark.parametrize("law", ["linear", "nonlinear"])
def test_the_search_finds_the_papers_optima_of_the_papers_problem(paper, law, as_in_the_paper):
    for row in range(4):
        problem, sizes, force = yielding(paper, law, row)
        optimum = optimise(problem, drift_factors=())
        assert optimum.passes
        assert optimum.best.cost <= 1.02 * force
        if law == "linear":  # a nonlinear damper's force barely tells one c from another
            assert optimum.best.sizes == pytest.approx(sizes, abs=0.05 * sum(sizes))
    # The stand-in for the solver, against an independent recomputation of the last design.
    published, again = try_on(problem, sizes, problem.records), paper["yielding"][law]
    drifts = MM * HEIGHT * published.governing("drift_ratio")[0]
    assert drifts == pytest.approx(again["recomputed_9mm"]["drift_mm"], rel=0.005)
    assert published.cost == pytest.approx(again["recomputed_9mm"]["force_kN"], rel=0.005)
