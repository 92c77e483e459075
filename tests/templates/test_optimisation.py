"""The Optimise sheets and the export button, pressed in workbooks."""

import csv
import io
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from xlvd.templates.verification.optimisation.checks import kept_checks

from tests.support import column, kinds, new_book, set_inputs, table, value
from tests.templates.buildings import OFFICE, SOFT_STOREY, by_storey, real_records
from tests.templates.optimised import CURABLE, designs_of
from tests.templates.test_structures import ANGLES, steel_frame
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.studies import run_suites
from xlvd.errors import InputError
from xlvd.templates.catalogue import build, declare, press
from xlvd.templates.records import design_suite
from xlvd.templates.verification import Case, read_model
from xlvd.templates.verification.cases import read_bounds, read_factors
from xlvd.templates.verification.optimisation import optimising
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.validation import validate

SHORT = {"record_count": 3, "record_duration": 15}


@pytest.fixture(scope="module", autouse=True)
def few_further_records():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(optimising, "FURTHER_RECORDS", 6)
        yield


def ends(book):
    return ("_x", "_y") if book.has("opt_cost_x") else ("",)


def adopted_and_run(book):
    """Each limit of the optimiser must be as much used as the check of the verdict that it is."""
    used = {
        (name, end): ratio
        for end in ends(book)
        for name, ratio in zip(
            *(column(book, f"opt_usage_{stem}{end}") for stem in ("name", "ratio")), strict=True
        )
    }
    press(book, "adopt")
    press(book, "run")
    assert not value(book, "verdict").startswith("FAILS"), value(book, "verdict")
    checks = [row for row in table(book, "xlvd_checks") if row[5] in ("PASS", "WARNING")]
    for end in ends(book):
        assert set(column(book, f"used_origin{end}")) == {"optimised"}
        for stem in {name.split(",")[0] for name, of in used if of == end}:
            own = [ratio for (name, of), ratio in used.items() if of == end and stem in name]
            rows = [row for row in checks if stem in row[0] and row[0].endswith(end[1:].upper())]
            checked = max(row[1] / row[3] for row in rows)
            if "rotation" in stem:  # the search takes each record's worst hinge, which is safer
                checked = max(checked, *own)
            assert max(own) == pytest.approx(checked, rel=1e-6), stem


def checks_left_out(kind, book):
    """Those that can fail on a peak of the time history, but are no limit of the search."""
    kept = kept_checks(book, [each.direction for each in designs_of(kind)])
    peaks = re.compile(r"tha_|envelope_|ordering_|schedule_|_rotation|shear_use|member_util")
    checks = [each for each in declare(kind).checks if peaks.search(each.value)]
    assert len(checks) >= 4
    return [each.label for each in checks if not (each.warning or each.label.startswith(kept))]


@pytest.mark.parametrize("kind", kinds("five-step", "eprrc", "time-history"))
def test_optimise_adopt_and_run_does_not_fail(kind, tmp_path):
    book = new_book(kind)
    set_inputs(book, **CURABLE.get(kind, {}), **SHORT, tha_statistic="Mean")
    assert "Every limit is met" in press(book, "optimise")
    for end in ends(book):
        cost, uniform = value(book, f"opt_cost{end}"), value(book, f"opt_uniform_cost{end}")
        assert uniform == "none pass" or cost <= uniform
        assert sum(filter(None, column(book, f"opt_storeys_cost{end}"))) == pytest.approx(cost)
        assert len(set(column(book, f"opt_storeys_size{end}")) - {None}) <= 3
        assert len(column(book, f"opt_least_ys{end}")) >= 2
    press(book, "export", [tmp_path / "new folder"])
    written = [path.name for path in (tmp_path / "new folder").glob("*-opensees.py")]
    assert sum("optimised" in name for name in written) == len(written) / 2 >= 1
    assert not [each for each in validate(book).findings if each.cell.startswith("Optimise")]
    assert checks_left_out(kind, book) == []
    adopted_and_run(book)


def test_no_storey_of_an_office_is_overloaded_to_save_its_dampers():
    """With a limit on the base shear alone, storey 1 took them all."""
    book = new_book("five-step")
    set_inputs(book, **OFFICE, **SHORT)
    press(book, "optimise")
    adopted_and_run(book)
    for key in "xy":
        shears = column(book, f"tha_storeys_frame_shear_{key}")
        assert max(np.divide(shears, column(book, f"floor_shear_{key}"))) <= 1
        assert column(book, f"used_count_{key}")[1] > 0


def test_a_soft_storey_gets_no_tiny_dampers_and_no_limit_from_the_example(reference):
    book = new_book("time-history")
    set_inputs(book, **SOFT_STOREY)
    press(book, "import_records", real_records(reference))
    set_inputs(book, record_scaling="Match")
    press(book, "optimise")
    assert min(filter(None, column(book, "opt_storeys_size"))) >= 900 / 5
    assert not any("Damper force" in name for name in column(book, "opt_usage_name"))
    adopted_and_run(book)


def test_described_frames_are_the_model_of_the_search():
    book = new_book("time-history")
    devices = {"dampers": 1, "c": 1000, "alpha": 0.3, "k_brace": 220e3, "mass": 200}
    storeys = {key: [each] * 4 for key, each in devices.items()} | {"angle": ANGLES}
    storeys |= {key: [] for key in ("rule", "stiffness", "yield_shear", "hardening")}
    set_inputs(book, **steel_frame(""), **by_storey(**storeys), **SHORT)
    set_inputs(book, drift_limit=0.02, acceleration_limit=None, rotation_limit_beam=0.002)
    press(book, "push_frame")
    press(book, "optimise")
    names, ratios = (column(book, f"opt_usage_{stem}") for stem in ("name", "ratio"))
    assert "rotation of a beam" in names[np.argmax(ratios)]
    assert value(book, "opt_saving") > 0.2
    adopted_and_run(book)


def test_nothing_is_adopted_while_a_check_fails_that_no_dampers_can_cure():
    book = new_book("evd-ddbd")
    set_inputs(book, frame_reduction=0.5, **SHORT)
    words = 'no dampers can cure "Strength of the frame at its base"'
    assert words in press(book, "optimise")
    with pytest.raises(InputError, match=words):
        press(book, "adopt")
    assert set(column(book, "used_origin")) == {"proposed"}


def results_sheet(book):
    return openpyxl.load_workbook(io.BytesIO(book.to_bytes()), read_only=True)["Optimised"]


def test_a_closed_storey_that_fails_is_named_with_the_remedy():
    """In other units, which the time history that Optimise starts must convert only once."""
    book = FileBook.from_bytes(build("time-history", units="kip-in"))
    set_inputs(book, opt_storey=[3], opt_count=[0], drift_limit=0.004, **SHORT)
    assert results_sheet(book).sheet_state == "hidden"
    assert "Storey 3 may have no dampers: give it a count" in press(book, "optimise")
    assert results_sheet(book).sheet_state == "visible"
    assert value(book, "run_state") == "current"
    stored = value(book, "opt_usage_start") / 100
    assert stored == pytest.approx(value(book, "tha_drift_ratio_model"), rel=1e-6)
    with pytest.raises(InputError, match="nothing was adopted"):
        press(book, "adopt")


@pytest.fixture(scope="module")
def school():
    book = new_book("five-step")
    set_inputs(
        book,
        drift_limit=0.012,
        record_duration=15,
        opt_storey=[3, 1],
        opt_count_y=[0, 6],
        opt_catalogue=[800, 200, 400, 600],
        opt_most_sizes_y=1,
        opt_acceleration_x=0.05,
        opt_margin_y=0.05,
    )
    press(book, "run")
    designed = table(book, "model_y")
    message = press(book, "optimise")
    return book, designed, message


def test_the_constraints_reach_the_search_and_the_design_stays(school):
    book, designed, _ = school
    assert column(book, "opt_storeys_count_y") == [6, 4, 0]
    (size,) = set(column(book, "opt_storeys_size_y"))
    assert size in (200, 400, 600, 800)
    assert column(book, "opt_usage_ratio_y")[0] <= 0.95
    assert table(book, "model_y") == designed
    assert value(book, "run_state") == "current"


def test_the_schedule_is_what_a_time_history_of_it_gives(school):
    book = school[0]
    model = read_model(book, Case("y", "Y", "model_y", axis="Y"))
    device = Viscous(value(book, "opt_storeys_size_y"), value(book, "opt_storeys_second_y"))
    pairs = zip(model.storeys, column(book, "opt_storeys_count_y"), strict=True)
    storeys = tuple(replace(storey, dampers=int(count), device=device) for storey, count in pairs)
    damped, records = replace(model, storeys=storeys), design_suite(book)
    models = [damped.with_devices_scaled(each) for each in read_bounds(book)]
    suites = run_suites(models, records, max(read_factors(book).values()))

    def worst(quantity):
        return np.max([suite.statistic(quantity, "mean") for suite in suites], axis=0)

    drifts = np.array(column(book, "opt_storeys_drift_ratio_y"))
    assert drifts == pytest.approx(worst("drift_ratio"), rel=1e-4)
    forces = worst("damper_force")
    assert value(book, "opt_cost_y") == pytest.approx(forces @ [6, 4, 0], rel=1e-4)


def test_a_limit_that_cannot_be_met_is_named_and_claims_no_saving(school):
    book, _, message = school
    assert "Optimise X: LIMITS NOT MET, so there is nothing to adopt. In the closest" in message
    assert "Floor acceleration" in value(book, "opt_outcome_x")
    assert (value(book, "opt_cost_x"), value(book, "opt_saving_x")) == ("not met", "")
    statuses = {row[0]: row[5] for row in table(book, "xlvd_checks")}
    assert [statuses[f"Optimised dampers meet their limits, {d}"] for d in "XY"] == [
        "WARNING",
        "PASS",
    ]
    assert statuses["Optimised dampers meet their limits on other records, X"] == "WARNING"


def test_only_a_current_result_is_exported(school, tmp_path):
    book = school[0]
    press(book, "export", [tmp_path])
    with (tmp_path / "five-step-y-optimised-links.csv").open() as stream:
        assert [row["Count"] for row in csv.DictReader(stream)] == ["", "6", "4"]
    set_inputs(book, opt_damper_force_y=500)
    assert (value(book, "optimise_state"), value(book, "run_state")) == ("stale", "current")
    assert "out of date" in press(book, "export", [tmp_path / "later"])
    assert not list((tmp_path / "later").glob("*optimised*"))
    set_inputs(book, opt_damper_force_y=None)


@pytest.fixture(scope="module")
def untouched():
    book = new_book("five-step")
    set_inputs(book, **SHORT)
    return book


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"opt_storey": [7], "opt_count_x": [2]}, r"Dampers!A\d+: give the storey .* 1 to 3"),
        ({"opt_count_x": [2]}, "give the storey of this count"),
        ({"opt_storey": [1, 1], "opt_count_x": [2, 3]}, "listed twice"),
        ({"opt_storey": [1, 2, 3], "opt_count_y": [0, 0, 0]}, "Optimise Y: every storey is closed"),
        ({"opt_catalogue": ["big"]}, r"Dampers!\w+: Catalogue c"),
    ],
)
def test_bad_choices_are_refused_by_their_cell(untouched, inputs, words):
    book = untouched
    lists = dict.fromkeys(("opt_storey", "opt_count_x", "opt_count_y", "opt_catalogue"), ())
    set_inputs(book, **lists | inputs)
    with pytest.raises(InputError, match=words):
        press(book, "optimise")
    assert value(book, "optimise_state") == "not run"


def test_an_optimum_that_empties_a_storey_bears_the_strain_with_the_margin_for_few_dampers():
    """Four dampers a storey need no margin under ASCE 7, but with one storey empty all do."""
    book = new_book("time-history")
    own = ("ductility", "acceleration", "damper_force", "damper_stroke")
    storeys = by_storey(
        mass=[300] * 3,
        height=[4, 3.6, 3.6],
        stiffness=[120e3, 200e3, 300e3],
        dampers=[4] * 3,
        angle=[29] * 3,
        k_brace=[400e3] * 3,
        ve_material=["ISD-111H"] * 3,
        ve_area=[0.6] * 3,
        ve_thickness=[0.025] * 3,
        **dict.fromkeys(("yield_shear", "hardening", "rule", "c", "alpha")),
    )
    site = {"site_code": "ASCE 7-16", "site_asce_sds": 1, "site_asce_sd1": 0.55, "site_asce_tl": 8}
    set_inputs(book, **storeys, **site, **{f"{key}_limit": None for key in own})
    set_inputs(book, drift_limit=0.02, strain_limit=1.7, cold_factor=1.3, warm_factor=0.8)
    set_inputs(book, ida_levels=2)
    for key in ("optimise", "adopt", "run"):
        press(book, key)
    assert 0 in column(book, "storey_dampers")
    assert [row[0] for row in table(book, "xlvd_checks") if row[5] == "FAIL"] == []
