"""Workbooks that are light, protected, and ask only for what the design needs."""

import io
import json
import re
import zipfile
from collections import Counter

import openpyxl
import pytest
from openpyxl.utils import rows_from_range

from tests.support import built, column, kinds, new_book, set_inputs, table, value
from tests.templates.sharing import after_a_run
from xlvd.cli import main
from xlvd.templates.catalogue import KINDS, build, declare, press
from xlvd.templates.kit.blocks import Table, lines_of
from xlvd.templates.kit.units.converting import convert_units
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.validation import input_problems, validate

MOST_FORMULAS = 8000


def parts(kind, pattern):
    with zipfile.ZipFile(io.BytesIO(built(kind))) as files:
        return [files.read(name).decode() for name in files.namelist() if re.match(pattern, name)]


@pytest.mark.parametrize("kind", KINDS)
def test_an_example_has_few_formulas(kind):
    sheets = parts(kind, r"xl/worksheets/sheet")
    assert 1000 < sum(len(re.findall("<f[ >]", each)) for each in sheets) <= MOST_FORMULAS


@pytest.mark.parametrize("kind", KINDS)
def test_no_words_send_the_user_to_a_sheet_that_is_not_there(kind):
    tabs = re.findall(r'<sheet name="(.*?)"', parts(kind, r"xl/workbook\.xml")[0])
    gone = {each.name for each in declare(kind).sheets} - set(tabs) | {"Report"}
    words = "".join(parts(kind, r"xl/(worksheets/sheet|sharedStrings)"))
    assert set(re.findall(rf".{{20}}\b(?:[Oo]n|[Ss]ee) (?:{'|'.join(gone)})\b", words)) == set()


@pytest.mark.parametrize("kind", kinds("time-history"))
@pytest.mark.parametrize("units", ["kN-m", pytest.param("kip-in", marks=pytest.mark.thorough)])
def test_protection_locks_the_formulas_and_nothing_that_is_typed_or_stored(kind, units):
    data = built(kind) if units == "kN-m" else built(kind, units)
    workbook = openpyxl.load_workbook(io.BytesIO(data))
    visible = [each for each in workbook if each.sheet_state == "visible"]
    assert all(each.protection.sheet and not each.protection.password for each in visible)
    assert not any(each.protection.insertRows or each.protection.formatRows for each in visible)
    for entry in read_manifest(FileBook.from_bytes(data)):
        sheet = workbook[entry.area.sheet]
        if sheet.protection.sheet:
            area = entry.area.part(0, 0, min(entry.area.height, 250), entry.area.width)
            cells = (sheet[at] for row in rows_from_range(area.a1) for at in row)
            locked = {each.protection.locked for each in cells if each.has_style}
            assert locked <= {entry.role == "formula"}, entry.name


def test_only_the_chosen_strategy_is_needed():
    book = new_book("five-step-existing")
    ordered = value(book, "c_nl_x")
    set_inputs(book, strategy_xi_1=None, strategy_xi_3=None)
    assert value(book, "c_nl_x") == ordered and not value(book, "c_nl_x_1")
    press(book, "run")
    assert validate(book).sound
    studied = zip(column(book, "study_model_x"), book.read("study_roof_x"), strict=True)
    filled = {name.partition("-")[0] for name, (roof,) in studied if roof}
    assert filled == {"U", "LD2", "NLD2"}

    set_inputs(book, strategy_y="DS3")
    assert [each.cell for each in input_problems(book)] == [book.address("strategy_xi_3")]


def test_a_half_filled_workbook_is_saved_and_names_what_it_needs(tmp_path, capsys):
    path = tmp_path / "new.xlsx"
    path.write_bytes(build("five-step-existing", blank=True))
    assert main(["run", str(path), "--set", "period_x=1.05", "--json"]) == 1
    report, book = json.loads(capsys.readouterr().out), FileBook.open(path)
    assert (report["saved"], report["sound"]) == (str(path), False)
    named = {each["cell"] for each in report["findings"]}
    assert {book.address("period_y"), book.address("pushover_displacement_x")} <= named
    assert value(book, "period_x") == 1.05
    assert value(book, "verdict").startswith(f"INPUT NEEDED at {book.address('period_y')}")

    before = path.read_bytes()
    assert main(["run", str(path), "--set", "period_y=-1"]) == 1
    assert path.read_bytes() == before


def is_hidden(book, name):
    area = book.area(name)
    return book.document.sheets[area.sheet].hidden.get(area.top, False)


def charts_in_view(book):
    names = [name for _, name in book.document.names if name.startswith("xlvd_chart_")]
    sheets = (book.area(each).sheet for each in names if not is_hidden(book, each))
    return Counter(each for each in sheets if each != "Building")  # that sheet is hidden


def test_a_chart_waits_for_its_points_and_an_input_for_its_choice():
    book = FileBook.from_bytes(build("five-step", blank=True))
    press(book, "view")
    assert charts_in_view(book) == {"Studies": 1}  # η against the damping needs no input
    assert (is_hidden(book, "xi_target_x"), is_hidden(book, "reduction_x")) == (False, True)

    site = {"site_code": "EC8", "site_ec8_ag": 0.25, "site_ec8_ground": "C"}
    both = {"reduction": 0.4, "period": 0.5, "dampers": 4, "angle": 30}
    set_inputs(book, **{f"{key}_{d}": each for key, each in both.items() for d in "xy"}, **site)
    set_inputs(book, target_by="Reduction", alpha=0.3, storey_weight=[4000], storey_height=[3])
    press(book, "view")
    assert charts_in_view(book) == {"Summary": 2, "Site": 2, "Design": 1, "Studies": 3}
    assert (is_hidden(book, "xi_target_x"), is_hidden(book, "reduction_x")) == (True, False)


@pytest.mark.parametrize("kind", KINDS)
def test_no_stroke_is_shown_in_metres_alone(kind):
    workbook = declare(kind)
    convert_units(workbook, "kN-m")
    blocks = [block for each in workbook.sheets if not each.hidden for block in each.blocks]
    lines = [e for block in blocks for e in lines_of(block) if "mm" not in e.source]
    columns = [each for block in blocks if isinstance(block, Table) for each in block.columns]
    shown = [(e.meaning, e.unit) for e in lines] + [(e.heading, e.unit) for e in columns]
    assert {unit for words, unit in shown if "stroke" in words.lower()} <= {"mm", ""}


def test_stale_results_leave_the_summary_and_the_comparison():
    with after_a_run("five-step") as book:
        governing = [row[0] for row in table(book, "xlvd_summary_checks")]
        assert governing[0].startswith("Drift ratio") and "shears" not in "".join(governing)
        assert value(book, "tha_over_predicted_drift_x") > 0
        set_inputs(book, xi_target_x=0.15)
        assert set(column(book, "xlvd_summary_status")) <= {"WARNING"}
        assert value(book, "tha_over_predicted_drift_x") == ""
