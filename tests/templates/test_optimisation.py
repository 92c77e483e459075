"""The buttons Optimise and Adopt. The search itself is tested in tests/verification."""

import csv
import io

import openpyxl
import pytest

from tests.support import built, column, kinds, new_book, set_inputs, table, value
from tests.templates.buildings import by_storey
from xlvd.cli import main
from xlvd.errors import InputError
from xlvd.templates.catalogue import build, press
from xlvd.templates.verification.optimisation import buttons
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.validation import validate

SHORT = {"record_count": 3, "record_duration": 15, "tha_statistic": "Mean"}
NO_DAMPERS = by_storey(**dict.fromkeys(("dampers", "angle", "k_brace", "c", "alpha"), ()))


@pytest.fixture(scope="module", autouse=True)
def few_further_records():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(buttons, "UNSEEN_RECORDS", 6)
        yield


def adopt(book):
    """The verdict, from the cells that were typed, must be of the very design that was found."""
    ends = ("_x", "_y") if book.has("opt_cost_x") else ("",)
    found = {
        name: ratio
        for end in ends
        for name, ratio in zip(
            *(column(book, f"opt_usage_{stem}{end}") for stem in ("name", "ratio")), strict=True
        )
    }
    press(book, "adopt")
    assert (value(book, "run_state"), value(book, "optimise_state")) == ("current", "current")
    assert value(book, "verdict").startswith(("PASSES", "PRELIMINARY")), value(book, "verdict")
    rows = (row for row in table(book, "xlvd_checks") if row[0] in found and row[3])
    checked = {row[0]: (row[1] / row[3]) ** (-1 if row[2] == "≥" else 1) for row in rows}
    assert checked and checked == pytest.approx({name: found[name] for name in checked}, rel=1e-4)
    assert {each for end in ends for each in column(book, f"used_origin{end}")} == {"optimised"}
    assert value(book, "order_types") <= 3
    assert not [each for each in validate(book).findings if each.kind == "stale"]


@pytest.mark.parametrize("kind", kinds("eprrc"))
def test_every_example_is_optimised_and_adopted(kind):
    book = new_book(kind)
    set_inputs(book, **SHORT)
    if kind == "viscoelastic-mse":  # the paper's braces are too weak for any dampers that pass
        assert "Members must be strengthened" in press(book, "optimise")
        set_inputs(book, typed_brace=["HEB 200"] * 4)
    assert "meet every limit" in press(book, "optimise")
    for end in ("_x", "_y") if book.has("opt_cost_x") else ("",):
        costs = filter(None, column(book, f"opt_storeys_cost{end}"))
        assert sum(costs) == pytest.approx(value(book, f"opt_cost{end}"))
    summary = {row[1]: row[2] for row in table(book, "xlvd_summary")}
    assert summary["opt_price"] > 0 and summary["opt_start_price"] > 0
    adopt(book)


@pytest.mark.thorough
def test_a_building_with_no_dampers_gets_them_both_ways_on_braces_that_are_sized():
    """In other units, which the time history that the buttons start must convert only once."""
    book = FileBook.from_bytes(build("time-history", units="kN-mm"))
    set_inputs(book, **SHORT, **NO_DAMPERS, opt_alpha=0.4, ida_levels=1, damper_force_limit=None)
    set_inputs(book, cross_wanted="Yes", plan_cross_stiffness=[300] * 6)
    set_inputs(book, plan_cross_yield_shear=column(book, "storey_yield_shear"))
    press(book, "optimise")
    adopt(book)
    assert set(filter(None, column(book, "storey_alpha"))) == {0.4}
    assert sum(column(book, "plan_cross_dampers")) > 0 and value(book, "size_braces") == "Yes"


def results_sheet(book):
    return openpyxl.load_workbook(io.BytesIO(book.to_bytes()), read_only=True)["Optimised"]


@pytest.mark.thorough
def test_a_search_that_finds_nothing_is_saved_with_its_cure_and_nothing_is_adopted(tmp_path):
    (path := tmp_path / "book.xlsm").write_bytes(built("time-history"))
    inputs = SHORT | {"opt_storey": 3, "opt_count": 0, "drift_limit": 0.005, "ida_levels": 1}
    inputs |= {"damper_force_limit": ""}
    options = [word for name, at in inputs.items() for word in ("--set", f"{name}={at}")]
    assert main(["run", str(path), *options, "--optimise", "--press", "adopt"]) == 1
    book = FileBook.from_bytes(path.read_bytes())
    assert "allowing dampers in storey 3" in value(book, "opt_finding")
    assert (value(book, "opt_price"), value(book, "opt_cost")) == ("not met", "not met")
    assert results_sheet(book).sheet_state == "visible"
    assert set(column(book, "used_origin")) == {"typed"}


@pytest.fixture(scope="module")
def school():
    book = new_book("five-step")
    lists = {"opt_storey": [3, 1], "opt_count_y": [0, 6], "opt_catalogue": [800, 200, 400, 600]}
    set_inputs(book, **SHORT, **lists, drift_limit=0.009, opt_most_sizes_y=1, opt_margin_y=0.05)
    set_inputs(book, opt_damper_force_x=400, opt_price_bay=0)
    press(book, "optimise")
    return book


@pytest.mark.thorough
def test_the_choices_reach_the_search_and_the_design_stays(school):
    counts = column(school, "opt_storeys_count_y")
    assert (counts[0], counts[2]) == (6, 0)
    (size,) = set(filter(None, column(school, "opt_storeys_size_y")))
    assert size in (200, 400, 600, 800)
    assert column(school, "opt_usage_ratio_y")[0] <= 0.95
    assert max(filter(None, column(school, "opt_storeys_force_x"))) <= 400
    assert set(column(school, "used_origin_y")) == {"proposed"}
    assert value(school, "run_state") == "current"


@pytest.mark.thorough
def test_only_a_current_optimum_is_exported_or_adopted(school, tmp_path):
    press(school, "export", [tmp_path])
    with (tmp_path / "five-step-y-optimised-links.csv").open() as stream:
        assert [row["Count"] for row in csv.DictReader(stream)][:2] == ["", "6"]
    set_inputs(school, opt_price_bay=1)
    assert (value(school, "optimise_state"), value(school, "run_state")) == ("stale", "current")
    assert "out of date" in press(school, "export", [tmp_path / "later"])
    assert not list((tmp_path / "later").glob("*optimised*"))
    with pytest.raises(InputError, match="out of date"):
        press(school, "adopt")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"opt_storey": [7], "opt_count_x": [2]}, r"Dampers!A\d+: give the storey .* 1 to 3"),
        ({"opt_count_x": [2]}, "give the storey of this count"),
        ({"opt_storey": [1, 1], "opt_count_x": [2, 3]}, "listed twice"),
        ({"opt_catalogue": ["big"]}, r"Dampers!\w+: Catalogue c"),
    ],
)
def test_bad_choices_are_refused_by_their_cell(lent, inputs, words):
    book = lent("five-step")
    set_inputs(book, **inputs)
    with pytest.raises(InputError, match=words):
        press(book, "optimise")
    assert value(book, "optimise_state") == "not run"
