"""Storeys that lose strength, against OpenSeesPy and closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from tests.dynamics.cases import assert_agrees, noise
from tests.dynamics.plan_cases import noise_pair
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.plan import PlanFloor, PlanLine, PlanModel
from xlvd.dynamics.plan.layout import LineStorey
from xlvd.dynamics.response import Analysis
from xlvd.dynamics.solver import analyse
from xlvd.errors import InputError
from xlvd.hazard.record import Record
from xlvd.structure.capacity import from_steps
from xlvd.structure.falling_branch import with_falling_branch
from xlvd.structure.pushover import push
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.udfs import VD_STRENGTH_LOSS
from xlvd.udfs.storey_table import read_storeys

LASTING = Storey(200, 3.0, 80_000, 900, 0.04)
LOSS = {"drift_capacity": 0.01, "drift_at_residual": 0.04, "residual_strength": 0.4}
SOFTENING = replace(LASTING, **LOSS)
FORCES = np.array([1.0, 2.0, 3.0])


def _three(storey, **settings):
    return StoreyModel(tuple(replace(storey, yield_shear=fy) for fy in (900, 800, 600)), **settings)


@pytest.mark.parametrize(("rule", "dampers"), [("bilinear", 2), ("takeda", 0)])
def test_whole_histories_against_opensees(rule, dampers):
    pytest.importorskip("openseespy.opensees")
    from tests.dynamics import opensees

    storey = replace(SOFTENING, rule=rule, dampers=dampers, device=Viscous(80, 0.3), k_brace=5e4)
    model, record = _three(storey), noise(9, 0.9, dt=0.005)
    exact, coarser = (opensees.run(Analysis(model, record), steps)[0] for steps in (10, 5))
    assert coarser["drift"] == pytest.approx(exact["drift"], rel=0.002)
    response = analyse(model, record, histories=True)
    assert response.drift_ratio.max() > 0.015
    assert_agrees(response, exact)
    assert response.storey_shear == pytest.approx(exact["storey_shear"], rel=0.002)
    for name in ("drift", "storey_shear"):
        difference = getattr(response.histories, name)[1:] - exact["histories"][name][9::10]
        assert (np.abs(difference).max(axis=0) < 0.02 * exact[name]).all()


@pytest.mark.parametrize("rule", ["bilinear", "takeda"])
def test_below_the_capacity_nothing_changes(rule):
    lasting, record = replace(LASTING, rule=rule), noise(9, 0.3)
    plain, softening = (analyse(_three(s), record) for s in (lasting, replace(lasting, **LOSS)))
    assert plain.ductility.max() > 1 and plain.drift_ratio.max() < 0.01
    assert softening.drift == pytest.approx(plain.drift, rel=1e-4)


def test_it_topples_where_gravity_takes_the_strength_that_is_left():
    """No residual: 960 (0.12 - d) / 0.09 = 654 d at d = 0.1131 m, or 3.77 %."""
    model = StoreyModel((replace(SOFTENING, residual_strength=0),), p_delta=True)
    failure = analyse(model, Record("push", 0.02, np.full(200, 0.45)))
    assert failure.status == "collapse"
    assert "3.77 %" in failure.reason and "losing strength from 1 %" in failure.reason


def test_a_model_that_cannot_soften_collapses_at_the_capacity():
    record, line = noise_pair(9, 0.9), LineStorey(40_000, 300, drift_capacity=0.01)
    lines = [PlanLine(f"{way}{at}", way, at, (line,)) for way in "XY" for at in (0, 10)]
    plan = PlanModel((PlanFloor(3.0, 200, 3000, 5, 5),), tuple(lines))
    for model in (BendingModel(_three(SOFTENING), 0.1), plan):
        assert "1 %, its capacity" in analyse(model, record).reason


def test_a_push_follows_the_falling_branch():
    curve = push(StoreyModel((SOFTENING,)), np.ones(1), 0.05).curve
    assert curve.displacement == pytest.approx([0, 0.01125, 0.03, 0.12, 0.15])
    assert curve.force == pytest.approx([0, 900, 960, 360, 360])


@pytest.mark.parametrize("p_delta", [False, True])
@pytest.mark.parametrize("hardening", [0, 0.04])
def test_a_falling_curve_gives_back_the_storey_that_made_it(hardening, p_delta):
    source = _three(replace(SOFTENING, hardening=hardening), p_delta=p_delta)
    curve = push(source, FORCES, 0.05).curve
    lasting = _three(replace(LASTING, hardening=hardening), p_delta=p_delta)
    weak = with_falling_branch(lasting, curve, FORCES).storeys[0]
    assert {key: getattr(weak, key) for key in LOSS} == pytest.approx(LOSS)


def test_a_curve_that_ends_as_it_falls_leaves_no_residual():
    curve = from_steps([0, 0.01125, 0.03, 0.06], [0, 900, 960, 760])
    (storey,) = with_falling_branch(StoreyModel((LASTING,)), curve, np.ones(1)).storeys
    assert storey.falling_drifts == pytest.approx((0.03, 0.03 + 0.03 * 960 / 200))
    assert storey.residual_strength == 0


def test_a_fall_that_p_delta_explains_is_no_loss_of_strength():
    model = _three(replace(LASTING, hardening=0), p_delta=True)
    curve = push(model, FORCES, 0.05).curve
    assert curve.force[-1] < 0.8 * curve.peak
    assert with_falling_branch(model, curve, FORCES) is model


def test_the_function_gives_columns_of_the_storey_table():
    table = [["mass", "height", "stiffness", "yield_shear", "hardening"], [200, 3, 8e4, 900, 0.04]]
    curve = [[0, 0], [0.01125, 900], [0.03, 960], [0.12, 360], [0.15, 360]]
    added = VD_STRENGTH_LOSS(table, curve)
    assert dict(zip(*added, strict=True)) == pytest.approx(LOSS)
    assert list(VD_STRENGTH_LOSS(table, curve[:3])[1]) == ["", "", ""]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ((900.0, 2.0, 4.0), "0.02 for 2 %"),
        ((900.0, 0.02, 0.01), "above drift_capacity"),
        ((900.0, 0.002, 0.01), "yields only at"),
        ((900.0, 0.02, None), "drift_at_residual is not given"),
        ((None, 0.02, 0.04), "yield_shear is not given"),
    ],
)
def test_impossible_branches_are_refused(values, message):
    header = ["mass", "height", "stiffness", "yield_shear", "drift_capacity", "drift_at_residual"]
    with pytest.raises(InputError, match=message):
        read_storeys("storeys", [header, [200.0, 3.0, 8e4, *values]])
