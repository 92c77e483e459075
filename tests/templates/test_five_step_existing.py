"""The workbook for existing buildings. Printed values are from Marra et al. (2023)."""

import numpy as np
import pytest

from tests.support import column, set_inputs, value
from tests.templates.sharing import directions, reasons, status, statuses, values
from xlvd import udfs
from xlvd.errors import InputError
from xlvd.templates.catalogue import press
from xlvd.templates.verification.reading import read_basis
from xlvd.workbook.validation import validate

pytestmark = pytest.mark.filterwarnings("ignore::xlvd.errors.ValidityWarning")
KIND = "five-step-existing"
SOFTENING = [0, 500, 4500, 4500]


@pytest.mark.parametrize(
    ("strategy", "printed"),
    [(1, (0.56, 0.71, 0.80, 1.26)), (2, (0.56, 0.58, 0.97, 1.03)), (3, (0.50, 0.50, 1.00, 1.00))],
)
def test_table_2(book, strategy, printed):
    names = (f"{stem}_x_{strategy}" for stem in ("eta_reached", "eta_xi", "eta_q", "q"))
    assert values(book, *names) == pytest.approx(printed, abs=0.01)


def test_the_printed_coefficients(example):
    assert values(example, "sa_elastic_x", "sa_elastic_y") == pytest.approx(
        [0.177, 0.121], abs=5e-4
    )
    assert values(example, "c_l_x", "c_l_y") == pytest.approx([8553, 5352], rel=2e-4)
    # The paper's own equations give about 1 % more than it prints.
    assert values(example, "c_nl_x", "c_nl_y") == pytest.approx([392, 252], rel=0.015)


def test_the_printed_demands_give_the_printed_ratios(book):
    set_inputs(book, typed_demand_x=6500, typed_demand_y=4700, typed_eta_total_y=None)
    found = values(book, "capacity_ratio_x", "eta_total_y")
    assert found == pytest.approx([0.692, 0.468], abs=5e-4)


def test_the_formulas_agree_with_the_worksheet_functions(book):
    set_inputs(book, strategy_by_1="Ductility", strategy_q_1=1.15, xi_inherent=0.03, alpha=0.4)
    split = udfs.VD_SPLIT_BY_DUCTILITY(0.56, 1.15, 4.35, 0.03)
    for name, expected, _ in split[:4]:
        assert value(book, f"{name}_y_1") == pytest.approx(expected)
    sa = split[1][1] * value(book, "sa_elastic_y")
    for name, expected, _ in udfs.VD_FIVE_STEP(45_050, 2.29, 11, 8, 32.82, split[0][1], sa, 0.4):
        limit = 2200 if name == "base_shear" else np.inf
        assert value(book, f"{name}_y_1") == pytest.approx(min(expected, limit))


def test_the_example_is_sound_and_warns_of_its_assumed_reduction(example):
    assert validate(example).sound
    assert status(example, "C / D, X") == "PASS"
    assert status(example, "C / D, Y") == "WARNING"


def test_the_study_agrees_with_the_verification_and_the_spectrum(example):
    """The study is of nominal dampers, and the bare frame stands in Y only without P-Δ."""
    set_inputs(example, tha_lower_bound=1, tha_upper_bound=1, tha_p_delta="No")
    press(example, "run")
    for key in "xy":
        names, roofs = column(example, f"study_model_{key}"), column(example, f"study_roof_{key}")
        roof = dict(zip(names, roofs, strict=True))
        assert len(roof) == 14
        assert roof["NLD2-NLS"] == pytest.approx(value(example, f"tha_roof_{key}"), rel=0.005)
        assert roof["U-NLS"] == pytest.approx(value(example, f"tha_bare_roof_{key}"), rel=0.005)
        assert roof["U-LS"] == pytest.approx(value(example, f"elastic_roof_{key}"), rel=0.1)
        energy = value(example, f"factor_energy_roof_{key}_3")
        assert energy == pytest.approx(roof["NLD3-LS"] / roof["LD3-LS"])
    targets = values(example, "factor_target_bare_shear_x", "factor_target_total_roof_x_3")
    assert targets == pytest.approx([0.23, 0.50], abs=0.005)


def test_too_little_damping_for_a_brittle_frame_is_warned_of(book):
    set_inputs(
        book, pushover_displacement_y=[0, 100, 120], strategy_y="DS1", typed_eta_total_y=None
    )
    least = udfs.VD_XI_MIN(value(book, "capacity_ratio_y"), 1.2)
    assert value(book, "xi_min_y") == pytest.approx(least)
    assert status(book, "Ductility demand of the strategy, Y") == "WARNING"
    set_inputs(book, strategy_xi_1=least)
    assert status(book, "Ductility demand of the strategy, Y") == "PASS"


def test_the_least_damping_is_enough_whatever_reduction_is_assumed(book):
    set_inputs(book, pushover_displacement_y=[0, 100, 120], strategy_y="DS1")
    set_inputs(book, strategy_xi_1=value(book, "xi_min_y"))
    assert value(book, "mu_demand_y") == pytest.approx(1.2)


def test_the_examples_curve_and_reduction_are_named_in_another_building(book):
    set_inputs(book, period_x=1.4)
    left = value(book, "xlvd_left_over")
    assert "(pushover_shear_x)" in left and "(typed_eta_total_x)" in left
    assert "_y)" not in left


def test_the_whole_weight_of_one_storey_is_in_the_demand(book):
    set_inputs(book, storey_weight=[4000], storey_height=[4])
    assert value(book, "demand_x") == pytest.approx(4000 * value(book, "sa_elastic_x"))


def test_a_coefficient_below_the_strategys_warns(book):
    set_inputs(book, c_chosen_x=200)
    assert statuses(book, "Chosen coefficient") == ["WARNING", "N/A"]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (
            {"pushover_displacement_x": [0, 10, 200, 400], "pushover_shear_x": SOFTENING},
            "The bilinear curve in X has a period of",
        ),
        ({"yield_shear_x": [6000] * 11}, "in X, far above the pushover curve"),
    ],
)
def test_a_model_unlike_the_curve_is_named(book, inputs, words):
    assert words not in reasons(book)
    set_inputs(book, **inputs)
    assert words in reasons(book)


def test_another_building_pushed_and_imported(book, reference):
    set_inputs(
        book,
        storey_weight=[5521] * 2,
        storey_height=[4, 3.7],
        period_x=0.39,
        period_y=0.5,
        yield_shear_y=[3000, 2500],
        hardening=0,
        pushover_source_y="Model",
        tha_p_delta="No",
        strategy_by_1="Ductility",
        strategy_q_1=3,
    )
    press(book, "import_pushover", [reference / "files/pushover/PDcurve_Xdir.xlsx"])
    assert 4000 < value(book, "capacity_x") < 456065.59 * 9.80665e-3
    assert value(book, "capacity_y") == pytest.approx(3000)
    assert column(book, "model_x_yield_shear") == pytest.approx(
        value(book, "capacity_x") * np.array([1, 7.7 / 11.7])
    )
    assert value(book, "c_nl_x_1") == 0  # ductility alone is enough
    press(book, "run")
    limits = read_basis(book, directions(KIND)).limits
    assert [each.direction for each in limits if each.subject == "push_drift_limit"] == ["Y"]
    assert value(book, "factor_viscous_roof_x_1") == pytest.approx(1, rel=0.005)
    assert not [each for each in validate(book).findings if "#" in each.message]


def test_a_long_curve_is_thinned_into_the_chosen_direction(book, tmp_path):
    moved = np.linspace(0, 400, 1001)
    steps = np.column_stack([moved, 250 * np.tanh(moved / 100)])
    np.savetxt(
        tmp_path / "y.csv", steps, delimiter=",", header="Displ (mm),Force (tonf)", comments=""
    )
    set_inputs(book, pushover_import_into="Y")
    assert "200 of 1001 points" in press(book, "import_pushover", [tmp_path / "y.csv"])
    assert column(book, "pushover_curve_shear_y")[-1] == pytest.approx(2451.66 * np.tanh(4), 1e-5)
    assert column(book, "pushover_shear_x") == [0, 4500, 4500]
    assert value(book, "xlvd_problem_count") == 0


def test_a_file_without_units_changes_nothing(book, tmp_path):
    (tmp_path / "x.csv").write_text("0,0\n0.1,500\n")
    with pytest.raises(InputError, match="unit of length"):
        press(book, "import_pushover", [tmp_path / "x.csv"])
    assert column(book, "pushover_shear_x") == [0, 4500, 4500]


def test_a_collapse_is_never_a_factor(book):
    weak = {"yield_shear_y": [300] + [5000] * 10, "hardening": 0, "tha_p_delta": "Yes"}
    set_inputs(book, **weak)
    press(book, "run")
    assert column(book, "study_roof_y")[1] == "collapse"
    assert value(book, "factor_bare_roof_y") == "failed"


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"pushover_source_x": "Model"}, "give its yield shears"),
        ({"strategy_xi_2": 0}, "needs no dampers"),
        ({"strategy_xi_2": 20}, "0.2 for 20 %"),
        ({"yield_shear_x": [4000]}, "yield shear of every storey"),
    ],
)
def test_bad_input_is_named_by_its_cell(book, inputs, message):
    set_inputs(book, **inputs)
    assert value(book, "verdict").startswith("INPUT ERROR at")
    assert message in value(book, "verdict")
