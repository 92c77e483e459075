"""The EPRRC workbook, read from its cells. Printed values are from Zhang et al. (2019)."""

import math

import numpy as np
import pytest

from tests.support import column, set_inputs, table, value
from tests.templates.sharing import reasons, status, verdict
from xlvd import udfs
from xlvd.errors import InputError
from xlvd.templates.catalogue import press
from xlvd.workbook.validation import validate

KIND = "eprrc"
TWO_STOREYS = {
    "storey_mass": [562.8] * 2,
    "storey_height": [4, 3.7],
    "storey_stiffness": [400_000] * 2,
    "storey_yield_shear": [3800, 3000],
    "storey_hardening": [0.05] * 2,
    "typed_drift": [None],
    "typed_shear": [None],
    "typed_period": None,
    "point_source": "Computed",
}
BUCKLING = {"storey_stiffness": [150] * 6, "pushover_source": "Model", "tha_p_delta": "Yes"}


def test_mu_beta_and_table_6(example):
    found = [value(example, name) for name in ("mu", "beta", "ts_over_tg")]
    assert found == pytest.approx([1.21, 0.62, 3.78], abs=0.0051)
    assert 1000 * value(example, "yield_sd") == pytest.approx(36.0, abs=0.05)
    printed = [0.81, 0.79, 0.85, 1.07, 1.64, 3.29]
    assert column(example, "target_rd") == pytest.approx(printed, abs=0.0051)


def test_table_7(example):
    assert column(example, "loss_ratio") == pytest.approx([0.12, 0.14, 0.09, 0, 0, 0], abs=0.005)
    assert column(example, "total_storage") == pytest.approx([12_690, 17_000, 10_380])
    assert column(example, "total_brace") == pytest.approx([705e3, 850e3, 865e3])
    assert column(example, "total_stroke") == pytest.approx([0.02703, 0.01764, 0.01777], rel=1e-3)
    assert column(example, "total_force") == pytest.approx([590.12, 515.95, 317.32], rel=1e-3)


def test_table_8(example):
    assert column(example, "each_count") == [4, 4, 4, 0, 0, 0]
    assert column(example, "paper_force") == [150, 130, 80]
    assert column(example, "each_storage")[:3] == [3500, 4500, 3000]
    assert column(example, "each_brace") == [180e3, 220e3, 220e3]


def test_the_papers_dampers_meet_its_three_limits_only_on_its_own_basis(example):
    """The paper has nominal dampers, at one temperature and with no torsion."""
    assert {each.kind for each in validate(example).findings if each.severity == "error"} == {
        "check"
    }
    assert verdict(example) == "FAILS"
    nominal = dict.fromkeys(("tha_lower_bound", "tha_upper_bound", "torsion_factor"), 1)
    set_inputs(example, **nominal, cold_factor=None, warm_factor=None)
    press(example, "run")
    assert verdict(example) == "PRELIMINARY"
    for level, limit in (("frequent", 550), ("moderate", 200), ("severe", 80)):
        assert value(example, f"level_limit_{level}") == pytest.approx(1 / limit)
        damped, bare = (value(example, f"tha_{of}drift_ratio_{level}") for of in ("", "bare_"))
        assert damped < min(bare, 1 / limit)


def test_capacities_cover_the_severe_level_with_torsion_and_the_margin(example):
    severe = np.array(column(example, "tha_storeys_damper_force_severe")[:3])
    assert column(example, "order_force") == pytest.approx(1.15 * 1.2 * severe)


def test_the_layers_give_the_spring_and_bear_the_stroke(example):
    """K′ = G′ A / t, and γ = s / t."""
    area, thickness, stroke = (
        np.array(column(example, f"schedule_{key}")) for key in ("area", "thickness", "stroke")
    )
    modulus = 1000 * udfs.VD_STORAGE_MODULUS(1 / value(example, "damped_period"), "ISD-111H")
    assert modulus * area / thickness == pytest.approx([3500, 4500, 3000])
    assert (stroke / thickness <= 2).all() and (stroke / (thickness - 0.001) > 2).all()


def test_the_dashpot_gives_the_loss_factor_at_the_models_own_period(example):
    header, first = udfs.VD_MODES(table(example, "model"))[:2]
    period = first[header.index("period_with_dampers")]
    assert value(example, "damped_period") == pytest.approx(period, rel=1e-5)
    assert value(example, "model_ve_damping") * math.tau / period == pytest.approx(1.4 * 3500, 1e-5)


def test_the_other_ductility_no_rounding_and_inclined_dampers(book):
    set_inputs(book, mu_definition="Displacement", ratio_decimals=None, angle=60)
    mu, beta = value(book, "mu"), value(book, "beta")
    assert mu == pytest.approx(66.5 / 36, rel=1e-3)
    loss = value(book, "total_loss") / 141e3
    assert udfs.VD_EPRRC_RD(loss, 1.4, mu, beta, 2 / 3, 5, 3.775) == pytest.approx(161 / 200)
    # With n cos²θ = 1, one damper along its axis is as stiff as the storey's total.
    assert 0 <= value(book, "each_storage") - value(book, "total_storage") < 500


def test_another_building_from_its_own_model(book):
    site = {"site_code": "EC8", "site_ec8_ag": 0.3, "site_ec8_ground": "B"}
    set_inputs(book, **TWO_STOREYS, **site, pushover_source="Model", target_drift=0.004)
    drifts = np.array(column(book, "point_drift")) * [4, 3.7]
    assert drifts.sum() == pytest.approx(value(book, "point_roof"))
    p_delta = 2 * 562.8 * 9.81 * drifts[0] / 4
    spring = 3800 + 20_000 * (drifts[0] - 0.0095)
    assert value(book, "point_shear") == pytest.approx(spring - p_delta)
    assert status(book, "the whole spectrum's") == "WARNING"
    set_inputs(book, basis="Spectrum")
    assert value(book, "spectrum_rd") == pytest.approx(value(book, "target_rd"))
    press(book, "run")
    assert len(column(book, "tha_storeys_drift_moderate")) == 2
    assert not [each for each in validate(book).findings if "#" in each.message]


@pytest.mark.parametrize("basis", ["Paper", "Spectrum"])
def test_the_worked_point_gives_the_functions_result(book, basis):
    set_inputs(book, basis=basis, site_gb_tg=1.3, point_source="Typed", target_drift=0.004)
    assert value(book, "work_rd") == pytest.approx(0.004 * 158)
    assert value(book, "work_ra") == pytest.approx(column(book, f"{basis.lower()}_ra")[1])


def test_the_examples_values_are_named_in_another_building(book):
    assert "Left from the example" not in reasons(book)
    set_inputs(book, site_gb_intensity="7")
    assert value(book, "site_label").startswith("GB 50011, αmax 0.23")
    left = "., the performance point (typed_sd), the drifts (typed_drift)"
    assert value(book, "xlvd_left_over") == left
    set_inputs(book, storey_stiffness=[170e3] * 6, storey_yield_shear=[2000] * 6)
    for name in ("typed_period", "pushover_shear"):
        assert f"({name})" in value(book, "xlvd_left_over")
    set_inputs(book, point_source="Computed", pushover_source="Model", typed_period=None)
    assert "Left from the example" not in reasons(book)


def test_a_curve_in_the_wrong_unit_fails(book):
    set_inputs(book, pushover_force_unit="kip")
    assert status(book, "periods of pushover curve and storeys") == "FAIL"


def test_rounding_down_leaves_no_storey_short(book):
    set_inputs(book, storage_step=1)
    assert column(book, "total_storage")[2] == pytest.approx(0.06 * 173e3)
    assert 4 * column(book, "each_storage")[2] >= column(book, "loss_ratio")[2] / 1.4 * 173e3


def test_a_frame_that_gives_way_at_the_severe_level_fails(book):
    curve = {"pushover_displacement": [0, 45, 100, 101], "pushover_shear": [0, 1700, 2970, 500]}
    set_inputs(book, **curve, target_drift=0.0049, chosen_storage=[2000] * 2)
    press(book, "run")
    assert status(book, "15 % loss of strength") == "FAIL"
    assert value(book, "tha_drift_ratio_moderate") > 0.0049
    assert status(book, "against the target") == "WARNING"


def test_a_storey_model_unlike_the_curve_is_named(book):
    assert "times the shear of the pushover curve" not in reasons(book)
    set_inputs(book, storey_yield_shear=[9000] * 6, pushover_shear=[0, 1711, 1750, 1800])
    assert "times the shear of the pushover curve" in reasons(book)


def test_an_unreachable_target_is_warned_of_with_the_best_shown(book):
    set_inputs(book, target_drift=0.001)
    assert value(book, "target_status") == "unreachable"
    assert value(book, "paper_rd") > value(book, "target_rd")
    assert status(book, "cannot be reached") == status(book, "stiffness of a brace") == "WARNING"


def test_a_frame_that_stays_elastic_needs_no_dampers(book):
    set_inputs(book, point_source="Computed", site_gb_alpha_max=0.08, site_gb_intensity=None)
    assert [value(book, name) for name in ("mu", "beta")] == pytest.approx([1, 1])
    set_inputs(book, storey_hardening=[0.05] * 6)
    press(book, "run")
    assert value(book, "order_count") == 0
    assert verdict(book) == "PRELIMINARY"
    assert value(book, "xlvd_reason_count") == 1 and "records are artificial" in reasons(book)


def test_no_performance_point_is_said(book):
    set_inputs(book, point_source="Computed", site_gb_alpha_max=1.4)
    assert "there is no performance point" in value(book, "verdict")
    with pytest.raises(InputError, match=r"Structure!.*no performance point"):
        press(book, "run")


def test_importing_an_etabs_export(book, reference):
    set_inputs(book, **TWO_STOREYS, pushover_source="Model")
    message = press(book, "import_pushover", [reference / "files/pushover/PDcurve_Xdir.xlsx"])
    assert "12 of 12 points" in message
    assert max(column(book, "pushover_curve_shear")) == pytest.approx(456065.59 * 9.80665e-3)
    assert column(book, "pushover_curve_displacement")[-1] == pytest.approx(0.084553)
    assert value(book, "xlvd_problem_count") == 0


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"typed_sd": 66.5}, "beyond the end of the pushover curve"),
        ({"typed_drift": [0.006]}, "drift ratio of every storey"),
        ({"pushover_shear": [0, 100, 200]}, "a base shear in every row"),
        ({"pushover_displacement": [0, 50, 5, 90]}, "not one push"),
        ({"pushover_displacement": [*range(201)], "pushover_shear": [*range(201)]}, "longer curve"),
        ({"typed_modal_mass": 27_000}, "give it in t"),
        ({"site_gb_level": "frequent"}, "choose the design level"),
        (BUCKLING, "buckles under gravity"),
        ({**BUCKLING, "tha_p_delta": "No"}, "stiffness in kN/m"),
        ({"target_drift": 200}, "Target drift ratio is 200"),
    ],
)
def test_bad_input_is_named_by_its_cell(book, inputs, message):
    set_inputs(book, **inputs)
    assert value(book, "verdict").startswith("INPUT ERROR at")
    assert message in value(book, "verdict")
