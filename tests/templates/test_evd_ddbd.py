"""The evd-ddbd workbook, read from its recalculated cells."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.support import column, set_inputs, table, value
from tests.templates.sharing import status, verdict
from xlvd import udfs
from xlvd.errors import InvalidInput
from xlvd.templates.catalogue import press
from xlvd.workbook.validation import validate

pytestmark = pytest.mark.filterwarnings("ignore::xlvd.errors.ValidityWarning")

KIND = "evd-ddbd"
ASCE = {"site_code": "ASCE 7-16", "site_asce_sds": 1.1, "site_asce_sd1": 0.62, "site_asce_tl": 8}
FIVE_STOREYS = {
    "storey_mass": [420, 400, 400, 380, 260],
    "storey_height": [4.5, 3.6, 3.6, 3.6, 3.6],
    "storey_dampers": [4, 4, 4, 2, 2],
    "storey_angle": [36, 31, 31, 31, 31],
    "period": 1.35,
    "strength": 3000,
}


@pytest.fixture
def typed(book):
    def type_in(**inputs):
        set_inputs(book, **inputs)
        return book

    return type_in


def storeys(count, mass=200.0, height=3.5, dampers=2, angle=30.0):
    given = {"mass": mass, "height": height, "dampers": dampers, "angle": angle}
    return {f"storey_{key}": np.broadcast_to(each, count).tolist() for key, each in given.items()}


def faults(book):
    """Findings other than checks that are not met."""
    return [str(each) for each in validate(book).findings if "#" in str(each)]


def test_the_example_meets_its_limits_once_step_5_has_raised_the_dampers(example):
    factor = value(example, "damper_factor")
    assert validate(example).sound
    assert factor > 1
    assert column(example, "order_c") == approx([factor * value(example, "elf_constant")] * 3)
    assert 0.0295 < 1.15 * value(example, "tha_drift_ratio_mce") <= 0.03
    assert 1.15 * column(example, "trial_drift_mce")[0] > 0.03
    stroke = 1.3 * 1.15 * value(example, "tha_damper_stroke_mce")
    assert column(example, "order_stroke")[0] == approx(stroke)


def test_the_example_has_the_added_damping_printed_for_frame_375_6(typed):
    book = typed(c_chosen=94.8555 * 9.81)
    assert value(book, "elf_viscous_sizing") == approx(0.1490, abs=0.0002)


def test_the_estimates_follow_from_the_stored_ductility(example):
    """Damping is identified with nominal dampers, so the bounds are left out."""
    set_inputs(example, tha_lower_bound=1, tha_upper_bound=1)
    press(example, "run")
    mu = value(example, "tha_roof_mce") / value(example, "elf_yield_roof")
    viscous, yielding = value(example, "elf_viscous_mce") * math.sqrt(mu), (mu - 1) / mu
    assert value(example, "evd_ductility_mce") == approx(mu, rel=0.005)
    assert [value(example, f"evd_{key}_mce") for key in ("priestley", "fitted", "asce")] == approx(
        [
            0.03 + viscous + 0.71 * yielding / math.pi,
            0.03671 + 0.9644 * viscous + 0.7841 * yielding / math.pi,
            0.03 + viscous + 0.5 * 0.61 * yielding,
        ],
        rel=0.005,
    )
    assert value(example, "evd_pennucci_de") == approx(
        np.mean(column(example, "point_damping")[:7])
    )
    assert value(example, "refit_count") == 42


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"alpha": 0.3, "strength": 1500, "period": 1.8, "shear_target": 0.85, "code_period": 1.0}
        | storeys(6, [220, 210, 200, 200, 200, 150], [4.5, *[3.2] * 5], [4, 4, 2, 2, 2, 2]),
        {"period": 0.45, "strength": 2200, "design_ductility": "", "c_chosen": 900, "alpha": 1.5},
        {"period": 0.2, "strength": 900, "code_period": 0.2, "design_ductility": 2} | storeys(1),
    ],
)
def test_the_elf_sheet_and_the_function_agree_line_by_line(typed, inputs):
    book = typed(**inputs)
    frame = [value(book, name) for name in ("site", "period", "strength", "code_shear")]
    system = [value(book, name) for name in ("alpha", "r_factor", "overstrength", "c_d")]
    names = {
        "viscous_damping": "viscous",
        "effective_damping": "damping",
        "effective_period": "period",
        **{key: key for key in ("strength_needed", "roof", "residual_damping", "residual_roof")},
    }
    for stage in ("sizing", "de", "mce"):
        c, level, assumed = (value(book, f"elf_{key}_{stage}") for key in ("c", "level", "assumed"))
        rows = udfs.VD_ELF(table(book, "storeys"), *frame, c, *system, 0.03, level, assumed)
        found = {name: number for name, number, _ in rows}
        shown = names | ({} if stage == "mce" else {"design_shear": "design_shear"})
        for key, name in shown.items():
            assert value(book, f"elf_{name}_{stage}") == approx(found[key], rel=1e-6, abs=1e-9), key
    if "c_chosen" not in inputs:
        assert value(book, "elf_shear_ratio_sizing") == approx(value(book, "shear_target"))
    assert not faults(book)


@pytest.mark.parametrize(
    ("formula", "line"), [("Eq. 3", "priestley"), ("Eq. 5", "fit"), ("ASCE 7", "asce")]
)
def test_the_ddbd_sheet_gives_the_values_of_eqdes(typed, formula, line):
    book = typed(design_by="DDBD", design_drift=0.02, damping_formula=formula, **storeys(8, 100))
    found = [value(book, f"ddbd_{key}") for key in ("displacement", "mass", "height")]
    assert found == approx([0.31128, 667.07, 19.3165], rel=1e-4)
    assert value(book, "ddbd_damping") == approx(value(book, f"ddbd_by_{line}"))
    assert value(book, "ddbd_reduction") == approx(
        (0.07 / (0.02 + value(book, "ddbd_damping"))) ** 0.5
    )
    assert column(book, "ddbd_shear")[0] == approx(value(book, "ddbd_base_shear"))
    needed = column(book, "ddbd_c")
    types = set(ordered := column(book, "model_c"))
    assert len(types) == 3 and types <= set(needed)
    assert ordered == [min(each for each in types if each >= c) for c in needed]


def test_a_nonlinear_ddbd_design_is_verified_from_the_button(typed):
    book = typed(
        **{"design_by": "DDBD", "show_both": "No", "alpha": 0.4, "raise_dampers": "No"},
        **storeys(5, dampers=[4, 4, 2, 2, 0]),
    )
    press(book, "run")
    assert not faults(book)
    assert (value(book, "damper_factor"), value(book, "elf_constant")) == (1, "")
    # Design by an equivalent oscillator is approximate: this guards against a wrong model only.
    assert 0.7 < value(book, "tha_over_predicted_roof_de") < 1.3
    assert len(column(book, "order_force")) == 4


def test_a_design_with_no_solution_says_why_and_stops_only_itself(typed):
    book = typed(site_code="EC8", site_ec8_ag=0.15, site_ec8_ground="B", design_drift=0.04)
    assert "lower the design drift" in value(book, "ddbd_standing")
    assert value(book, "verdict").startswith("NOT VERIFIED")
    assert not faults(book)
    typed(design_by="DDBD")
    assert "DDBD has no solution" in value(book, "verdict")


def test_the_base_shear_of_chapter_12_follows_the_building(typed):
    """T = C_u C_t h^x, and V = S_D1 W / (T R). The example's own period gave 72 % more."""
    book = typed(**ASCE, **FIVE_STOREYS)
    period = 1.4 * 0.0724 * 18.9**0.8
    assert value(book, "code_shear") == approx(0.62 / period / 8 * 1860 * 9.81)


def test_elf_of_unequal_storeys_with_nonlinear_dampers(typed):
    """From a separate calculation that integrates each damper's loop numerically."""
    book = typed(**ASCE, **FIVE_STOREYS, alpha=0.5, c_chosen=1304.2)
    expected = {"ductility": 2.001, "damping": 0.525, "roof": 0.2788, "residual_damping": 0.434}
    assert {key: value(book, f"elf_{key}_mce") for key in expected} == approx(expected, rel=1e-3)
    assert column(book, "elf_damper_force_mce")[:2] == approx([804.7, 598.1], rel=1e-3)
    # Chapter 18 scales records up to 1.25 T_1M, not 1.25 T_1.
    assert value(book, "suite_longest") == approx(1.25 * 1.35 * 2.001**0.5, rel=1e-3)


def test_a_frame_too_weak_for_the_minimum_base_shear_is_warned_of(typed):
    book = typed(strength=750, design_ductility="", c_chosen=2500)
    assert status(book, "ductility demand at DE") == "PASS"
    assert value(book, "elf_minimum_strength_de") == approx(
        0.75 * value(book, "code_shear") * 3 * 5.5 / 8
    )
    assert status(book, "minimum base shear") == "WARNING"


def test_a_frame_that_collapses_fails_and_has_no_damping_to_show(typed):
    book = typed(strength=500, c_chosen=100, raise_most=1.2, show_both="No")
    assert "No factor up to 1.2" in press(book, "run")
    assert value(book, "verdict").startswith("FAILS")
    assert (value(book, "evd_pennucci_mce"), value(book, "evd_jacobsen_mce")) == ("none", "")
    assert "collapse" in column(book, "point_problem")
    assert column(book, "order_force")[0] == "collapse"
    assert status(book, "step 3") == "WARNING"
    assert not faults(book)


def test_a_second_run_starts_again_from_the_design(example):
    set_inputs(example, drift_limit_de=0.06, drift_limit_mce=0.06)
    assert verdict(example) == "STALE"
    press(example, "run")
    assert value(example, "damper_factor") == 1


def test_pasted_loops_and_points(book):
    assert value(book, "loop_damping") == approx(0.2, rel=0.002)
    points = [[mu, xi, 0.05 + xi * mu**0.5] for mu in (1, 2, 3) for xi in (0.1, 0.2)]
    set_inputs(book, loop_points=[[4, 1], [2, -1], [-4, -1], [-2, 1]], own_points=points)
    assert value(book, "loop_damping") == approx(1.5 / math.pi)
    assert [value(book, f"refit_{key}") for key in "abc"] == approx([0.05, 1, 0], abs=1e-9)
    # Neither a loop that never closes nor points of one damping may spoil the design's verdict.
    book.write("own_points", [[mu, 0, 0.1] for mu in (1, 2, 3, 4)])
    for points in ([[step, step] for step in range(9)], []):
        book.write("loop_points", points)
        assert (value(book, "loop_damping"), value(book, "refit_a")) == ("", "")
        assert value(book, "verdict").startswith("NOT VERIFIED")
    assert not faults(book)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"xi_dampers": 20}, "0.2 for 20 %"),
        ({"storey_stiffness": [30000]}, "every storey, or of none"),
        ({"storey_dampers": [2, 2, 1], "shear_target": 0.75}, "two dampers in every storey"),
        (ASCE | {"site_asce_level": "MCE"}, "already at the MCE level"),
        ({"code_period": 1.5}, "longer than the frame's period"),
        ({"code_shear_given": 50}, "ELF has no solution: even critical damping"),
        (
            {"site_code": "GB 50011", "site_gb_level": "frequent", "site_gb_intensity": "8"}
            | {"site_gb_tg": 0.4},
            "starts from the design earthquake",
        ),
    ],
)
def test_bad_input_stops_the_button(typed, inputs, words):
    with pytest.raises(InvalidInput, match=words):
        press(typed(**inputs), "run")
