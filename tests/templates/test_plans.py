"""The building in plan, in the templates."""

from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.support import built, column, new_book, set_inputs, table, value
from tests.templates.sharing import directions
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.plan import LineStorey, Outline, PlanFloor, PlanLine, PlanModel
from xlvd.dynamics.solver import analyse
from xlvd.errors import InputError
from xlvd.templates.catalogue import press
from xlvd.templates.kit.units.book import in_base
from xlvd.templates.records import design_suite
from xlvd.templates.time_history.inputs import DIRECTION
from xlvd.templates.verification.cases import CROSS
from xlvd.templates.verification.reading import read_job
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.outcome import checks as all_checks

STIFFNESS, STRENGTH, SIZES = [260_000, 220_000], [3400, 2400], [420, 320]
# A shop of 36 m by 18 m with a wall near one end, analysed along Y.
LINES = [("A", "X", 0, 1), ("B", "X", 18, 1), ("1", "Y", 0, 1), ("2", "Y", 36, 1), ("W", "Y", 6, 2)]
SHOP = {
    "storey_mass": [600, 500],
    "storey_height": [4, 3.5],
    "storey_stiffness": STIFFNESS,
    "storey_yield_shear": STRENGTH,
    "storey_hardening": [0.05] * 2,
    "storey_rule": [],
    "storey_dampers": [4, 4],
    "storey_angle": [30, 30],
    "storey_k_brace": [150_000] * 2,
    "storey_c": SIZES,
    "storey_alpha": [0.4] * 2,
    "drift_limit": 0.012,
    "ida_levels": 1,
    "record_count": 3,
    "example_confirmed": "Yes",
    "ductility_capacity": 8,
} | dict.fromkeys(
    f"{k}_limit" for k in ("ductility", "acceleration", "damper_force", "damper_stroke")
)
IN_PLAN = {
    "plan_wanted": "Yes",
    "import_direction": "Y",
    "plan_length_x": 36,
    "plan_length_y": 18,
    "plan_dampers_x": [0, 18],
    "plan_dampers_y": [0, 36],
    "plan_cross_stiffness": [200_000, 180_000],
    "plan_cross_yield_shear": [3000, 2000],
    "plan_cross_dampers": [2, 2],
    "plan_cross_size": [700, 500],
} | {
    f"plan_line_{key}": [line[at] for line in LINES]
    for at, key in enumerate(("name", "along", "position", "stiffness"))
}


@pytest.fixture(scope="module")
def shops():
    """The verdict and the words on torsion in a plane, and then the workbook in plan."""
    book = new_book("time-history")
    set_inputs(book, **SHOP)
    press(book, "run")
    in_plane = value(book, "verdict"), value(book, "torsion_covered")
    set_inputs(book, **IN_PLAN, line_size_2=[630])
    press(book, "run")
    return in_plane, book


@pytest.fixture
def shop(shops):
    return shops[1]


@contextmanager
def changed(book, inputs):
    before = {name: book.read(name) for name in inputs}
    set_inputs(book, **inputs)
    try:
        yield
    finally:
        set_inputs(book, **before)


def by_hand(bound, x, y):
    """The shop, line by line, with its mass at x and y."""
    totals = {"X": ([200_000, 180_000], [3000, 2000], 2), "Y": (STIFFNESS, STRENGTH, 4)}
    lines = []
    for name, way, at, share in LINES:
        stiffness, strength, whole = totals[way]
        springs = zip(stiffness, strength, strict=True)
        storeys = (LineStorey(k * share / whole, f * share / whole, 0.05) for k, f in springs)
        lines.append(PlanLine(name, way, at, tuple(storeys)))
    dampers = [("X", 0, 1, [700, 500]), ("X", 18, 1, [700, 500])]
    for way, at, count, sizes in [*dampers, ("Y", 0, 2, SIZES), ("Y", 36, 2, [630, 320])]:
        storeys = (
            LineStorey(dampers=count, device=Viscous(bound * c, 0.4), angle=30, k_brace=150_000)
            for c in sizes
        )
        lines.append(PlanLine("D", way, at, tuple(storeys)))
    floors = (
        PlanFloor(height, mass, mass * (36**2 + 18**2) / 12, x, y, Outline(0, 36, 0, 18))
        for height, mass in ((4, 600), (3.5, 500))
    )
    return PlanModel(tuple(floors), tuple(lines), 0.05, p_delta=True)


def test_drifts_and_orders_are_those_of_the_worst_edge_and_each_line(shop):
    """Against the plan model built by hand, at the four positions, with the pairs both ways."""
    pairs, drifts, strokes = design_suite(shop), [], []
    assert value(shop, "basis_statistic") == "Envelope"
    for bound in (0.85, 1, 1.15):
        for x, y, swapped in np.ndindex(2, 2, 2):
            plan = replace(by_hand(bound, 16.2 + 3.6 * x, 8.1 + 1.8 * y), swapped=bool(swapped))
            for pair in pairs:
                found = analyse(plan, pair)
                drifts.append(found.along["Y"].drift)
                strokes.append(found.lines.damper_stroke[-2:].ravel())
    assert column(shop, "tha_storeys_drift_model") == pytest.approx(np.max(drifts, axis=0))
    assert column(shop, "line_name") == ["DY1", "DY1", "DY2", "DY2"]
    assert column(shop, "line_size") == pytest.approx([420, 320, 630, 320])
    assert column(shop, "line_count") == [2] * 4
    margin = value(shop, "basis_stroke_factor")
    assert column(shop, "line_stroke") == pytest.approx(margin * np.max(strokes, axis=0))
    for key in ("force", "stroke", "velocity"):
        lines = column(shop, f"line_{key}") + column(shop, CROSS.named(f"line_{key}"))
        assert value(shop, f"order_largest_{key}") == pytest.approx(max(lines))


def test_the_plan_fails_a_building_that_the_factor_for_torsion_lets_through(shops):
    (verdict, torsion), shop = shops
    assert verdict.startswith("PASSES")
    assert "a factor of 1.15" in torsion
    assert value(shop, "verdict").startswith("FAILS. Drift ratio")
    assert "5 % accidental eccentricity" in value(shop, "torsion_covered")
    check = check_of(shop, "Drift ratio with torsion, Y")
    assert max(column(shop, "positions_high")) == pytest.approx(
        value(shop, "tha_drift_ratio_model")
    )
    # With no factor on top.
    assert check.value == pytest.approx(100 * value(shop, "tha_drift_ratio_model"))


def test_the_drawing_has_the_dampers_and_both_centres(shop):
    assert set(column(shop, "plan_drawn_dampers_x")) >= {0, 36}
    assert column(shop, "plan_drawn_stiffness_x") == [12]
    assert column(shop, "plan_drawn_mass_x") == [18]
    assert column(shop, "plan_drawn_moved_x") == pytest.approx([19.8, 19.8, 16.2, 16.2])


@pytest.mark.parametrize(
    "change", [{"stroke_factor": 2}, {"import_direction": "X"}, {"line_size_1": [100]}]
)
def test_what_changes_the_order_of_a_line_makes_it_stale(shop, change):
    with changed(shop, change):
        assert value(shop, "verdict").startswith("STALE")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"plan_line_position": [0, 24, 0, 36, 6]}, "line B, at 24 m, is outside the plan"),
        ({"plan_dampers_y": [0, 40]}, "line DY2, at 40 m, is outside the plan"),
        ({"plan_line_position": [9, 9, 6, 6, 6]}, "storey 1 has no torsional stiffness"),
        ({"plan_dampers_y": []}, "position of each line of dampers along Y"),
        ({"line_size_1": [0], "line_size_2": [0]}, "dampers of storey 1 along Y have no line"),
    ],
)
def test_a_plan_that_is_no_building_is_named_and_nothing_is_lost(shop, change, words):
    before = table(shop, "line_schedule"), value(shop, "verdict")
    with changed(shop, change), pytest.raises(InputError, match=words):
        press(shop, "run")
    assert (table(shop, "line_schedule"), value(shop, "verdict")) == before


def test_the_export_holds_the_plan_and_each_line(shop, tmp_path):
    press(shop, "export", [tmp_path])
    script = (tmp_path / "time-history-plan-opensees.py").read_text()
    assert "'name': 'W 1'" in script
    assert "'c': 630.0" in script
    assert ",630," in (tmp_path / "time-history-DY2-links.csv").read_text()
    assert "DY1-DY2" in next(tmp_path.glob("*.s2k")).read_text()


def test_two_directions_share_one_plan_whose_lines_are_derived(lent):
    book = lent("five-step")
    set_inputs(
        book,
        plan_wanted="Yes",
        plan_length_x=30,
        plan_length_y=15,
        plan_eccentricity_x=-1.5,
        plan_eccentricity_y=0,
        plan_dampers_x=[0, 15],
        plan_dampers_y=[0, 30],
        record_count=3,
        accidental_eccentricity=0,
    )
    press(book, "run")
    reasons = value(book, "xlvd_all_reasons")
    assert "type the torsional period" in reasons
    assert "Accidental eccentricity, in a plan is 0 %" in reasons
    assert "lines are derived" in value(book, "plan_notes")
    assert min(column(book, "positions_high_y")) > max(column(book, "positions_low_y"))
    for key in "xy":
        assert sum(column(book, f"line_count_{key}")) == value(book, f"order_count_{key}")
    set_inputs(book, plan_wanted="No")
    press(book, "run")
    assert not any(table(book, name) for name in ("line_schedule_x", "positions_y", "plan_modes"))


def test_frames_of_two_directions_share_their_columns_unless_they_cannot_resist_twist(lent):
    """The example's school has 5 by 4 lines of columns, and three storeys."""
    book = lent("five-step")
    plan = {"length_x": 21.4, "length_y": 15, "eccentricity_x": 0, "eccentricity_y": 0}
    plan |= {"dampers_x": [0, 15], "dampers_y": [0, 21.4], "wanted": "Yes"}
    set_inputs(book, frame_wanted="Yes", **{f"plan_{key}": each for key, each in plan.items()})
    frames = read_job(book, directions("five-step"), []).structure
    assert len(frames.drawn.members) == 3 * (5 * 4 + 4 * 4 + 5 * 3)
    assert [e.position for e in frames.bare.along("X").lines] == [0, 15, 6.5, 8.5]
    for key, count in (("x", 5), ("y", 4)):
        for name in ("frame", "column", "axis", "bay", "beam", "ends"):
            cells = book.read(f"layout_{key}_{name}")[:count]
            set_inputs(book, **{f"layout_{key}_{name}": [row[0] for row in cells]})
        set_inputs(book, **{f"layout_{key}_copies": [1]})
    (reason,) = read_job(book, directions("five-step"), []).structure.unknowns
    assert reason.text.startswith("The frames cannot stand in the plan")


def test_a_plan_in_feet_is_the_same_building():
    book = FileBook.from_bytes(built("time-history", "kip-in"), Path.cwd())
    book.recalculate()
    for name, given in (SHOP | IN_PLAN).items():
        cells = given if isinstance(given, list) else [given]
        in_base(book).write(name, [[float(e) if isinstance(e, int) else e] for e in cells])
    book.recalculate()
    assert value(book, "plan_length_x") == pytest.approx(36 / 0.3048)
    assert value(book, "xlvd_problem_count") == 0
    assert not any(word in value(book, "xlvd_all_reasons") for word in ("line", "plan", "worked"))
    plan = read_job(in_base(book), [DIRECTION], []).structure
    assert plan.bare.periods == pytest.approx(by_hand(1, 18, 9).periods)


def test_frames_with_a_plan_are_one_run_in_space(lent):
    book = lent("viscoelastic-mse")
    count = int(value(book, "storey_count"))
    set_inputs(
        book,
        plan_wanted="Yes",
        plan_length_x=24,
        plan_length_y=24,
        plan_eccentricity_x=0,
        plan_eccentricity_y=2,
        plan_dampers_x=[0, 24],
        plan_cross_stiffness=[3 * each for each in column(book, "model_stiffness")],
        your_count=[2] * count,
        line_size_1=[1.5 * column(book, "used_size")[0]],
        record_count=3,
        accidental_eccentricity=0,
        tha_lower_bound=1,
        tha_upper_bound=1,
        ida_step=0.4,
    )
    press(book, "run")
    drifts = [each.value / 100 for each in all_checks(book) if each.unit == "%" and each.value]
    assert pytest.approx(value(book, "tha_drift_ratio_ls")) in drifts
    edge = value(book, "tha_plan_twist_ls") * value(book, "tha_plane_drift_ratio_ls")
    assert value(book, "tha_plan_twist_ls") > 1 and pytest.approx(edge) in drifts
    assert "from the frames and the plan" in value(book, "whole_words")
    assert "to keep the eccentricity" in value(book, "plan_notes")
    assert len(column(book, "frame_compression")) == count
    assert "(plan_cross_yield_shear)" in value(book, "xlvd_all_reasons")
    first, second = np.reshape(column(book, "line_size"), (2, -1))
    assert first / second == pytest.approx([1.5] + [1] * (count - 1))
    assert column(book, "line_thickness") == pytest.approx(2 * column(book, "used_thickness"))


# Two storeys of steel frames on a square plan, with a stiff wall near one edge.
FRAMES = {
    "storey_mass": [300, 260],
    "storey_height": [4, 3.6],
    "storey_dampers": [2, 0],
    "storey_angle": [29.7, 27.2],
    "storey_k_brace": [200_000] * 2,
    "storey_c": [429],
    "storey_alpha": [0.4],
    "drift_limit": 0.02,
    "frame_wanted": "Yes",
    "layout_frame": ["A"],
    "layout_copies": [2],
    "layout_column": ["C1"] * 4,
    "layout_bay": [7] * 3,
    "layout_beam": ["B1"] * 3,
    "layout_bracing": [None, "diagonal"],
    "layout_slab_width": [3] * 3,
    "frame_modulus": 210_000,
    "frame_fy": 355,
    "frame_typed_c1": ["HEB 340"],
    "frame_typed_b1": ["IPE 450"],
    "frame_typed_load": [5],
    "rotation_limit_beam": 0.004,
    "tha_lower_bound": 1,
    "tha_upper_bound": 1,
} | dict.fromkeys(("layout_axis", "layout_ends", "frame_typed_b2"))
TWISTING = IN_PLAN | {
    "import_direction": "X",
    "plan_length_x": 21,
    "plan_length_y": 21,
    "plan_dampers_x": [0, 21],
    "plan_dampers_y": [0, 21],
    "plan_line_along": list("XXXYY"),
    "plan_line_position": [0, 21, 1, 0, 21],
    "plan_line_stiffness": [1, 1, 3, 1, 1],
    "plan_cross_stiffness": [60_000] * 2,
    "plan_cross_yield_shear": [2000] * 2,
    "line_size_1": [738],
    "line_size_2": [120],
}


def check_of(book, words):
    """The one that is nearest to its limit."""
    found = (each for each in all_checks(book) if each.label.startswith(words))
    return max(found, key=lambda each: each.value / each.limit)


def failed(book):
    return [each.label for each in all_checks(book) if each.status == "FAIL"]


@pytest.mark.apart
def test_the_hinges_at_a_twisting_edge_are_checked_and_optimised():
    """Against the same frames in a plane, under records that take them as far as the edge goes."""
    book, beam = new_book("time-history"), "Plastic rotation of a beam"
    set_inputs(book, **SHOP | FRAMES)
    press(book, "push_frame")
    set_inputs(book, **TWISTING)
    press(book, "run")
    rotation, edge = check_of(book, beam), value(book, "tha_drift_ratio_model")
    assert rotation.status == "FAIL"
    assert rotation.value == pytest.approx(max(column(book, "frame_beam_rotation")), rel=0.05)
    with changed(book, {"plan_wanted": "No", "torsion_factor": 1}):
        press(book, "run")
        assert check_of(book, beam).status == "PASS"
        plane = value(book, "tha_drift_ratio_model")
    with changed(book, {"plan_wanted": "No", "suite_factor": 1.4, "torsion_factor": 1}):
        press(book, "run")
        share = (edge - plane) / (value(book, "tha_drift_ratio_model") - plane)
        set_inputs(book, suite_factor=1 + 0.4 * share)
        press(book, "run")
        assert value(book, "tha_drift_ratio_model") == pytest.approx(edge, rel=0.1)
        assert rotation.value == pytest.approx(check_of(book, beam).value, rel=0.2)
    set_inputs(book, opt_storey=[2], opt_count=[2])
    for key in ("optimise", "adopt", "run"):
        press(book, key)
    assert failed(book) == []
    used = zip(column(book, "opt_usage_name"), column(book, "opt_usage_ratio"), strict=True)
    found = max(ratio for name, ratio in used if name.startswith(beam))
    assert check_of(book, beam).value / 0.004 == pytest.approx(found, rel=1e-3)


def test_the_optimum_of_a_plan_is_adopted_line_by_line(shop):
    """It changes the shared workbook, so it comes last."""
    limit = 0.95 * value(shop, "tha_drift_ratio_model")
    set_inputs(shop, drift_limit=limit, tha_lower_bound=1, tha_upper_bound=1)
    for key in ("optimise", "adopt", "run"):
        press(shop, key)
    assert failed(shop) == [] and 0.7 * limit < value(shop, "tha_drift_ratio_model") <= limit
    rows = zip(*(column(shop, f"line_{key}") for key in ("name", "count", "size")), strict=True)
    totals = Counter()
    for name, count, size in rows:
        totals[name] += count * size
    assert totals["DY2"] >= totals["DY1"]  # the side away from the wall moves most
