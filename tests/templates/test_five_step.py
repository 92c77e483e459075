import math

import numpy as np
import pytest

from tests.support import column, set_inputs, table, value
from tests.templates.sharing import status, statuses, verdict
from tests.udfs.test_five_step import design
from xlvd import udfs
from xlvd.errors import InputError
from xlvd.templates.catalogue import press
from xlvd.templates.records import design_suite

KIND = "five-step"


def test_school_gives_the_papers_values(example):
    """Section 4 of the paper, with its floor forces worked from unrounded shares."""
    expected = {
        "c_l": 6400,
        "v_max": 0.160,
        "force_linear": 1025,
        "c_nl": 1116,
        "k_axial": 8.94e5,
        "force_nonlinear": 848,
        "base_shear": 6089,
        "top_force": 756,
        "column_force": 1155,
    }
    found = {name: value(example, f"{name}_x") for name in expected}
    assert found == pytest.approx(expected, rel=2e-3)
    assert round(value(example, "stroke_x"), 4) == 0.0115
    assert column(example, "floor_force_x") == pytest.approx([971, 2003, 3116], rel=2e-3)


def test_changed_building_follows_the_closed_forms(book):
    weights, heights = np.linspace(5000, 4000, 12), np.full(12, 3.2)
    set_inputs(
        book,
        storey_weight=weights,
        storey_height=heights,
        period_y=1.2,
        dampers_y=6,
        angle_y=35,
        alpha=0.3,
        xi_target_y=0.20,
        convention="Total",
        eta_decimals=None,
    )
    corner = 1.05 * 0.38**0.67  # NTC 2018, soil C
    sa = 0.323 * 1.23 * 2.43 * corner / 1.2 * math.sqrt(10 / 25)
    omega, cosine = 2 * math.pi / 1.2, math.cos(math.radians(35))
    c_l = 0.15 * omega * weights.sum() / 9.81 * 13 / 6 / cosine**2
    assert value(book, "sa_y") == pytest.approx(sa)
    assert value(book, "c_l_y") == pytest.approx(c_l)
    for name, expected in design(weights.sum(), 1.2, 12, 6, 35, 0.15, sa, 0.3).items():
        assert value(book, f"{name}_y") == pytest.approx(expected), name
    moments = weights * heights.cumsum()
    forces = sa * weights.sum() * moments / moments.sum()
    assert column(book, "floor_force_y") == pytest.approx(forces)
    assert column(book, "floor_shear_y") == pytest.approx(forces[::-1].cumsum()[::-1])
    assert value(book, "period_of_model_y") == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("inputs", "viscous", "eta"),
    [
        ({"convention": "Added"}, 0.30, 0.50),  # Marra et al., Table 2
        ({"convention": "Total"}, 0.25, 0.53),
        (
            {
                "convention": "Total",
                "target_by": "Reduction",
                "reduction_x": 0.5,
                "reduction_y": 0.5,
            },
            *(0.30, 0.50),
        ),
    ],
)
def test_damping_conventions(book, inputs, viscous, eta):
    set_inputs(book, **inputs)
    assert (value(book, "xi_viscous_x"), value(book, "eta_x")) == pytest.approx((viscous, eta))


def test_cost_curves_follow_equations_11_and_12(book):
    set_inputs(book, convention="Total", angle_x=45)
    eta = np.array(column(book, "cost_eta"))
    cost = 2 * (10 - 10 * eta**2) / (100 * eta * math.cos(math.pi / 4))
    assert column(book, "cost_force_x") == pytest.approx(cost)
    set_inputs(book, convention="Both")
    cost = 2 * (10 - 5 * eta**2) / (100 * eta * math.cos(math.pi / 4))
    assert column(book, "cost_force_x") == pytest.approx(cost)
    assert column(book, "cost_ratio_x") == pytest.approx(cost / (1 - eta))


def test_stored_drifts_are_the_worst_bounds_mean_of_the_worksheet_function(example):
    header, *rows = table(example, "model_y")
    records = [np.column_stack([each.time, each.acceleration]) for each in design_suite(example)]
    at, drifts = header.index("c"), []
    for bound in (0.85, 1, 1.15):
        model = [header, *([*row[:at], bound * row[at], *row[at + 1 :]] for row in rows)]
        runs = [udfs.VD_THA(model, record, 0.05, 1, True) for record in records]
        drifts.append(np.mean([[row[run[0].index("drift")] for row in run[1:]] for run in runs], 0))
    assert column(example, "tha_storeys_drift_y") == pytest.approx(np.max(drifts, 0), rel=5e-3)


def test_bare_building_agrees_with_the_spectrum(example):
    """The first mode of a uniform three-storey shear building holds 91.4 % of its mass."""
    modal = 0.914 * 11900 * value(example, "sa_elastic_x")
    assert value(example, "tha_bare_frame_shear_x") == pytest.approx(modal, rel=0.1)


@pytest.mark.parametrize("storeys", [1, 40])
def test_fewest_and_most_storeys_run(book, storeys):
    periods = {"period_x": 0.08 * storeys, "period_y": 0.09 * storeys}
    set_inputs(book, storey_weight=[4000] * storeys, storey_height=[3.2] * storeys, **periods)
    set_inputs(book, record_count=3)
    press(book, "run")
    assert len(column(book, "tha_storeys_drift_y")) == storeys
    assert value(book, "run_state") == "current"
    assert statuses(book, "Period, for the five") == ["WARNING" if storeys == 40 else "PASS"] * 2


def test_the_papers_target_only_warns_and_only_of_its_own_dampers(book):
    set_inputs(book, c_chosen_x=50)
    press(book, "run")
    assert statuses(book, "damped over bare") == ["WARNING", "PASS"]
    assert verdict(book) != "FAILS"
    set_inputs(book, your_size_x=[40] * 3, drift_limit=0.008)
    press(book, "run")
    assert statuses(book, "damped over bare") == ["N/A", "PASS"]
    assert status(book, "Drift ratio with torsion, X") == "FAIL" and verdict(book) == "FAILS"


def test_collapse_is_a_word_and_fails(book):
    set_inputs(book, yield_shear_y=[100] * 3, hardening=0, c_chosen_y=5, tha_p_delta="Yes")
    press(book, "run")
    assert value(book, "tha_drift_ratio_y") == value(book, "order_stroke_y") == "collapse"
    assert verdict(book) == "FAILS"


def test_bounds_widen_the_results(book):
    found = []
    for lower, upper in ((1, 1), (0.8, 1.25)):
        set_inputs(book, tha_lower_bound=lower, tha_upper_bound=upper)
        press(book, "run")
        found.append([value(book, "tha_damper_force_x"), value(book, "tha_drift_x")])
    assert (np.divide(found[1], found[0]) > 1.1).all()


def test_results_go_stale_and_come_back(example):
    book = example
    set_inputs(book, project="A school", report_paper="Letter")
    assert value(book, "run_state") == "current"
    set_inputs(book, storey_weight=[3928, 3928, 4045])
    assert value(book, "verdict").startswith("STALE")
    assert status(book, "damped over bare, X") == "NOT RUN"
    set_inputs(book, storey_weight=[3928, 3928, 4044])
    assert value(book, "run_state") == "current"
    set_inputs(book, stroke_factor=2)  # the order is a result
    assert value(book, "run_state") == "stale"
    set_inputs(book, stroke_factor=None)
    book.write("tha_storeys_drift_x", [[0.001]] * 3)
    assert value(book, "run_state") == "edited"


@pytest.mark.parametrize(
    ("name", "typed", "row", "said"),
    [
        ("period_x", "half a second", 0, "is the text"),
        ("period_y", None, 0, "is blank"),
        ("xi_target_x", 30, 0, "0.3 for 30 %"),
        ("angle_y", 90, 0, "below 90"),
        ("dampers_x", 2.5, 0, "whole number"),
        ("convention", "Total ", 0, "remove the spaces"),
        ("storey_weight", [3928, -3928, 4044], 1, "above 0"),
        ("storey_weight", [3928, 3928, 4044, None, 4000], 3, "close the gap"),
        ("storey_height", [3.18, 3.38], 2, "is blank"),
        ("storey_height", [3180, 3380, 3350], 0, "at most 50"),
        ("stiffness_x", [4e5, None, 4e5], 0, "every storey"),
    ],
)
def test_bad_input_names_its_cell_and_stops_the_button(book, name, typed, row, said):
    set_inputs(book, **{name: typed})
    assert value(book, "verdict").startswith(f"INPUT ERROR at {book.address(name, row)}:")
    assert said in value(book, "verdict")
    with pytest.raises(InputError, match=said):
        press(book, "run")
