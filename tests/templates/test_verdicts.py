"""Buildings that release 0.1 passed wrongly, or ordered too little for.

Figures in the docstrings are that release's. The least values asserted are from OpenSees, or from
running that release at the level, bound or temperature that it left out.
"""

import pytest

from tests.support import column, set_inputs, value
from tests.templates import buildings
from tests.templates.sharing import reasons, status, verdict, verify_only
from xlvd.templates.catalogue import press


@pytest.fixture
def seven(reference):
    return buildings.real_records(reference)


@pytest.fixture
def run(lent):
    def verified(kind, inputs, records=()):
        book = lent(kind)
        set_inputs(book, **inputs)
        if records:
            press(book, "import_records", records)
        verify_only(book, kind)
        return book

    return verified


def test_a_site_at_the_frequent_level_orders_for_the_rare_earthquake(run):
    """It ordered a stroke of 4.8 mm."""
    site = {"site_code": "GB 50011", "site_gb_intensity": 8, "site_gb_level": "frequent"}
    book = run("five-step", site | {"site_gb_class": "II", "site_gb_group": 2})
    assert value(book, "tha_damper_stroke_y_rare") >= 0.0286
    assert value(book, "order_stroke_y") == pytest.approx(
        1.15 * 1.2 * value(book, "tha_damper_stroke_y_rare")
    )
    assert value(book, "verdict").startswith("PRELIMINARY")
    assert status(book, "Added damping that the procedure counts on, Y") == "WARNING"
    assert value(book, "credited_damping_y") == 0.25


def test_an_asce_site_orders_for_the_mce(run, seven):
    """It ordered 27.8 mm and 0.269 m/s."""
    book = run("five-step", buildings.TOWER, seven)
    assert value(book, "basis_sizing_level") == "MCE"
    assert value(book, "order_stroke_x") >= 1.15 * 0.0305
    assert value(book, "order_velocity_x") >= 1.15 * 0.280


def test_member_forces_are_those_of_the_damper_that_is_ordered(run):
    """The brace stayed at 841 kN and the column at 1,155 kN, whatever the coefficient."""
    book = run("five-step", {"c_chosen_x": 2000})
    assert value(book, "order_brace_force_x") >= 1.15 * 1349
    assert value(book, "order_column_force_x") >= 1.15 * 1461
    members = column(book, "members_x_member"), column(book, "members_x_axial")
    forces = list(zip(*members, strict=True))
    assert max(force for kind, force in forces if kind == "brace") >= 1.15 * 1349
    assert max(force for kind, force in forces if kind == "column") >= 1.15 * 1461


def test_the_mean_of_three_records_is_no_verification(run):
    """It passed every check."""
    given = {"record_count": 3, "drift_limit": 0.0045, "tha_statistic": "Mean"}
    book = run("five-step", buildings.OFFICE | given)
    assert value(book, "verdict").startswith("FAILS. Drift ratio with torsion, Y")
    assert "The mean of 3 records is taken; EC8 allows a mean from 7" in reasons(book)


def test_real_records_on_an_ntc_site_may_not_exceed_130_per_cent(run, reference, seven):
    """Their mean passed at 1.44 times the target. Scaling now keeps below; a factor is named."""
    more = ("RSN138_TABAS_BOS-L1", "RSN1616_DUZCE_362-E", "RSN808_LOMAP_TRI000", "RIO270")
    files = [reference / "files" / "peer" / f"{name}.AT2" for name in more]
    storeys = {"stiffness_x": [400_000] * 3, "stiffness_y": [127_000] * 3}
    book = run("five-step", storeys | {"record_factor": 1.1}, [*seven, *files])
    assert value(book, "suite_size") == 11
    assert value(book, "suite_greatest_ratio") / 1.1 <= 1.3 < value(book, "suite_greatest_ratio")
    assert not value(book, "verdict").startswith("PASSES")
    assert "NTC 2018 allows 1.3" in reasons(book)


def test_a_cold_elastomer_overloads_its_column(run, seven):
    """The HEB 240 read 0.81, and OpenSees gives 2,864 kN against 2,249, with 1,217 of uplift."""
    cold = {"run_temperature": 5, "temperature_cold": 10, "temperature_warm": 20}
    book = run("viscoelastic-mse", buildings.STEEL | cold, seven)
    assert value(book, "verdict").startswith("FAILS")
    assert column(book, "utilisation_c0")[0] >= 2864 / 2249
    assert value(book, "order_largest_uplift") >= 1217


def test_one_schedule_covers_every_temperature(run, seven):
    """Each temperature had its own, headed 20 °C, and the strain of 253 % at 30 °C was in none.

    The lower bound is left out: with it the warm frame collapses, and there is no schedule.
    """
    given = {"temperature_cold": 10, "temperature_warm": 30, "tha_lower_bound": 1}
    book = run("viscoelastic-mse", buildings.STEEL | given, seven)
    assert value(book, "order_temperatures") == "10 °C to 30 °C"
    strokes = dict(
        zip(column(book, "cases_name"), column(book, "cases_damper_stroke"), strict=True)
    )
    forces = dict(zip(column(book, "cases_name"), column(book, "cases_damper_force"), strict=True))
    assert (
        value(book, "order_largest_stroke")
        >= strokes["Rare, nominal, 30 °C"]
        > strokes["Rare, nominal"]
    )
    assert (
        value(book, "order_largest_force")
        >= forces["Rare, nominal, 10 °C"]
        > forces["Rare, nominal"]
    )
    assert max(column(book, "schedule_shear_strain")) >= 2.53
    assert status(book, "Strain of the elastomer") == "FAIL"


def test_an_elastomer_with_no_shift_factors_says_so(run):
    book = run("viscoelastic-mse", {"ida_step": 0.6})
    assert value(book, "order_temperatures") == "only one"
    assert "verified at one temperature" in reasons(book)


def test_ddbd_verifies_the_frame_that_is_typed(run):
    """It passed an invented frame of 2,941 kN."""
    strengths = [900, 800, 700, 500, 300]
    frame = buildings.by_storey(stiffness=[60e3, 55e3, 50e3, 40e3, 25e3], yield_shear=strengths)
    given = {"design_by": "DDBD", "show_both": "No"}
    book = run("evd-ddbd", buildings.US_FRAME | frame | given)
    assert column(book, "model_yield_shear") == strengths and value(book, "order_strength") == 900
    assert value(book, "verdict").startswith("FAILS. Damped runs that collapse")
    assert value(book, "order_largest_stroke") == "collapse"


def test_the_examples_period_and_strength_are_named_in_another_building(run):
    """They passed."""
    storeys = buildings.by_storey(
        mass=[110, 110, 110, 90], height=[4.2, *[3.8] * 3], dampers=[2] * 4, angle=[30, 28, 28, 28]
    )
    book = run("evd-ddbd", buildings.US_FRAME | storeys)
    assert value(book, "verdict").startswith(
        "PRELIMINARY. Left from the example, in another building: the period (period), the "
        "strength (strength)."
    )


def test_step_5_meets_the_limit_at_the_lower_bound(run):
    """It stopped at 2.997 % of 3 % with nominal dampers, which is 3.33 % at the lower bound."""
    book = run("evd-ddbd", {})
    drifts = dict(zip(column(book, "cases_name"), column(book, "cases_drift_ratio"), strict=True))
    assert (value(book, "basis_lower_bound"), value(book, "basis_upper_bound")) == (0.85, 1.2)
    assert drifts["MCE, nominal"] < drifts["MCE, lower bound"] == value(book, "tha_drift_ratio_mce")
    assert 1.15 * drifts["MCE, lower bound"] <= 0.03


def test_the_severe_level_is_the_sites_rare_earthquake_with_p_delta(run):
    """It passed at 1.10 % of 1.25 %, where these two give 1.52 %."""
    book = run("eprrc", buildings.CONCRETE)
    assert value(book, "basis_factor_rare") > 2 and value(book, "tha_p_delta") == "Yes"
    assert value(book, "tha_drift_ratio_severe") >= 0.0152
    assert status(book, "Drift ratio with torsion, rare") == "FAIL"
    assert value(book, "verdict").startswith("FAILS")


def test_invented_storeys_are_named_and_the_real_soft_one_fails(run):
    """It passed on equal storeys. X has the real ones here, and Y has none."""
    real = {f"{key}_x": cells for key, cells in buildings.OPEN_GROUND_STOREY.items()}
    book = run("five-step-existing", buildings.OLD_SCHOOL | real)
    assert value(book, "tha_drift_ratio_x") >= 0.0101 > value(book, "tha_drift_ratio_y")
    assert value(book, "verdict").startswith("FAILS. Drift ratio with torsion, X")
    for words in ("a soft storey would be missed", "a weak storey would be missed"):
        assert words in reasons(book)


def test_weak_records_one_record_and_no_limits_are_each_named(run, reference):
    """Each of the three passed."""
    limits = ("drift", "ductility", "acceleration", "damper_force", "damper_stroke")
    given = {"suite_factor": 0.3} | dict.fromkeys(f"{key}_limit" for key in limits)
    record = buildings.real_records(reference)[0]
    book = run("time-history", given, [record])
    assert verdict(book) == "PRELIMINARY"
    for name in ("suite_factor", "record_count", "drift_limit"):
        assert f"({name})" in value(book, "verdict")


def test_the_examples_force_limit_does_not_steer_the_optimiser_of_another_building(run, seven):
    """It stopped at the example's 600 kN, and specified two dampers of 4.3 kN."""
    book = run("time-history", buildings.SOFT_STOREY, seven)
    press(book, "optimise")
    assert not value(book, "own_damper_force_limit")
    assert "(damper_force_limit)" in reasons(book)
    forces = list(filter(None, column(book, "opt_storeys_force")))
    assert max(forces) > 600 and min(forces) > 50
    assert value(book, "opt_outcome").startswith("Every limit is met")
