"""Each fault that `xlvd check` is there to catch, planted in the five-step template."""

import functools
import io
import re
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import LineChart, Reference

from tests.support import finished, new_book, set_inputs, value
from tests.workbook.books import edited, parts_of, saved_by_libreoffice, workbook_bytes
from xlvd.errors import InvalidInput
from xlvd.templates.catalogue import KINDS, press
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding
from xlvd.workbook.package import UnusableWorkbook
from xlvd.workbook.sheet import CELL, FORMULA
from xlvd.workbook.validation import Validation, altered, check_file, check_saved, validate

WORKBOOK = "xl/workbook.xml"


@pytest.fixture
def book():
    return FileBook.from_bytes(finished("five-step"))


@functools.cache
def _calculated():
    book = FileBook.from_bytes(finished("five-step"))
    book.recalculate()
    return book


@pytest.fixture
def shared():
    """One calculated workbook for many tests. Use `typing` and `saving`, which undo themselves."""
    return _calculated()


@contextmanager
def typing(book, name, value):
    before = book.read(name)
    book.write(name, value if isinstance(value, list) else [[value]])
    try:
        yield
    finally:
        book.write(name, before)


def saving(book, values):
    """What `check` finds if the file holds these values for its formulas."""
    cells = [(book.document.sheets[at.sheet], at.top, at.left) for at in values]
    before = [sheet.value(row, column) for sheet, row, column in cells]

    def store(given):
        for (sheet, row, column), each in zip(cells, given, strict=True):
            sheet.store(row, column, each)

    store(values.values())
    try:
        return check_saved(book, Path("book.xlsm"))
    finally:
        store(before)


@pytest.fixture
def checked(tmp_path):
    def check(data):
        (tmp_path / "book.xlsm").write_bytes(data)
        return check_file(tmp_path / "book.xlsm")

    return check


def errors(result):
    return [(each.kind, each.cell) for each in result.findings if each.severity == "error"]


def retyped(book, address, change):
    """The workbook with one formula's text changed."""
    area = book.area(address)
    cell = book.document.sheets[area.sheet].root.find(f".//{CELL}[@r='{area.a1}']")
    cell.find(FORMULA).text = change(cell.find(FORMULA).text)
    book.show_rows(address, 1)  # so that the sheet is written
    return FileBook.from_bytes(book.document.to_bytes())


@pytest.mark.parametrize("kind", KINDS)
def test_a_fresh_template_has_no_fault_and_nothing_that_cannot_be_evaluated(kind, checked):
    kinds = {each.kind for each in checked(finished(kind)).findings}
    assert kinds <= {"check", "validity", "preliminary"}


def test_a_formula_overwritten_by_its_own_value(book):
    book.write("c_l_x", book.read("c_l_x"))
    result = validate(book)
    assert errors(result) == [("overwritten", book.address("c_l_x"))]
    assert "it was =xi_viscous_x*" in result.findings[0].message


def test_a_changed_formula(book):
    [finding] = altered(retyped(book, "base_shear_x", lambda text: f"0.9*{text}"))
    assert finding.cell == book.address("base_shear_x") and "xlvd repair" in finding.message


def test_one_cell_of_a_column_that_points_at_another_row(book):
    cells = (each for each in book.calculation.formulas if not each.is_array)
    cell = next(each.area for each in cells if each.text.startswith(f"IF($A{each.area.top}"))
    address, row = str(cell), cell.top
    changed = retyped(book, address, lambda text: text.replace(f"$A{row}", f"$A{row + 1}"))
    assert [each.cell for each in altered(changed)] == [address]


def test_an_array_formula_pasted_over_with_its_values(book):
    area = next(each.area for each in book.document.sheets["xlvd"].all_formulas() if each.is_array)
    book.write(str(area), book.read(str(area)))
    assert [each.cell for each in altered(book)] == [str(area)]


def test_results_that_are_stale_until_the_input_is_put_back(shared):
    with typing(shared, "period_x", 0.5):
        assert [kind for kind, _ in errors(validate(shared))] == ["stale"]
    with typing(shared, "project", "Another title"):
        assert validate(shared).sound


def test_an_edited_result(shared):
    with typing(shared, shared.address("tha_storeys_drift_ratio_y"), 0.0001):
        assert [kind for kind, _ in errors(validate(shared))] == ["edited"]


def test_a_design_that_was_never_run():
    assert [kind for kind, _ in errors(validate(new_book("time-history")))] == ["not-run"]


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("period_x", "half a second", "the text 'half a second'"),
        ("period_x", None, "blank"),
        ("storey_weight", [[-1], [1], [1]], "is -1"),
        ("xi_target_x", 30, "0.3 for 30 %"),
        ("angle_x", 90, "is 90"),
    ],
)
def test_a_bad_input_is_named_and_hides_all_that_follows_from_it(shared, name, typed, cause):
    with typing(shared, name, typed):
        result = validate(shared)
    assert errors(result) == [("input", shared.address(name))]
    assert cause in result.findings[0].message


def test_a_saved_value_that_its_formula_does_not_give(shared):
    result = saving(shared, {shared.area("c_nl_x"): 999.0})
    assert errors(result) == [("outdated", shared.address("c_nl_x"))]
    assert "shows 999" in result.findings[0].message


def test_of_the_verdict_only_the_word_is_an_error(shared):
    area, verdict = shared.area("verdict"), value(shared, "verdict")
    assert not errors(saving(shared, {area: f"{verdict} And more."}))
    assert errors(saving(shared, {area: "FAILS"})) == [("outdated", shared.address("verdict"))]


def test_a_decimal_comma_in_saved_text_is_no_finding(shared):
    texts = {
        formula.area: re.sub(r"(\d)\.(\d)", r"\1,\2", text)
        for formula in shared.calculation.formulas
        if isinstance(text := shared.calculation.read(formula.area)[0][0], str) and "0." in text
    }
    assert texts and "outdated" not in [each.kind for each in saving(shared, texts).findings]


@pytest.mark.parametrize(
    ("verdict", "kind", "sound"),
    [
        ("PASSES every check.", "check", True),
        ("PRELIMINARY. Braces are rigid.", "preliminary", False),
        ("PASSES every check.", "old-format", False),
        (None, "no-design", False),
    ],
)
def test_strict_accepts_only_passes_in_todays_format(verdict, kind, sound):
    result = Validation([Finding("warning", kind, "", "")], [], verdict)
    assert result.sound and result.strict().sound == sound


def test_a_format_from_a_newer_version(book, checked):
    with pytest.raises(UnusableWorkbook, match=r"format 99, from a newer xlvd.*upgrade"):
        checked(retyped(book, "xlvd_format", lambda _: "99").document.to_bytes())


def test_a_deleted_name():
    data = edited(finished("five-step"), WORKBOOK, 'name="top_force_x"', 'name="other"')
    assert "top_force_x were deleted" in altered(FileBook.from_bytes(data))[0].message


def test_a_template_without_its_manifest_is_not_passed_as_a_plain_workbook(checked):
    with pytest.raises(UnusableWorkbook, match=r"lost .* xlvd_manifest"):
        checked(edited(finished("five-step"), WORKBOOK, 'name="xlvd_manifest"', 'name="other"'))


def test_a_workbook_cannot_name_a_module_to_import(book):
    book.write("xlvd_kind", [["kit"]])
    with pytest.raises(InvalidInput, match="no template 'kit'"):
        press(book, "run")


def test_precision_as_displayed(checked):
    data = edited(workbook_bytes({}), WORKBOOK, "<calcPr", '<calcPr fullPrecision="0"')
    assert errors(checked(data)) == [("precision", "")]


def test_a_design_pasted_as_values_into_another_workbook_is_not_passed_in_silence(checked):
    [finding] = checked(workbook_bytes({"A1": "PASSES every check."})).findings
    assert finding.kind == "no-design"


def redesigned(book):
    set_inputs(book, xi_inherent=0.04)
    press(book, "run")
    return [book.read(name) for name in ("xi_total", "tha_storeys_drift_model", "verdict")]


@functools.cache
def original_redesigned():
    return redesigned(FileBook.from_bytes(finished("time-history")))


def assert_works_as_the_original(data):
    book = FileBook.from_bytes(data)
    assert validate(book).sound
    assert redesigned(book) == original_redesigned()
    saved = book.to_bytes()
    assert validate(FileBook.from_bytes(saved)).sound
    assert parts_of(saved).keys() == parts_of(data).keys()
    assert parts_of(saved)["xl/vbaProject.bin"] == parts_of(data)["xl/vbaProject.bin"]
    return book, parts_of(saved)


@pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")
@pytest.mark.apart
def test_saved_by_openpyxl_with_a_sheet_and_a_chart_of_the_users():
    workbook = openpyxl.load_workbook(io.BytesIO(finished("time-history")), keep_vba=True)
    sheet = workbook.create_sheet("Mine", 0)
    sheet["A1"], sheet["A2"] = "=25*xi_inherent", "=VD_C_NL(100,1,1)"
    chart = LineChart()
    chart.add_data(Reference(sheet, 1, 1, 1, 2))
    sheet.add_chart(chart, "C1")
    workbook.save(stream := io.BytesIO())
    _, saved = assert_works_as_the_original(stream.getvalue())
    for part in ("xl/worksheets/sheet1.xml", "xl/charts/chart1.xml"):
        assert re.findall(rb"v>([^<]+)</", saved[part]) == [b"1", b"100"]


@pytest.mark.apart
def test_saved_by_libreoffice_with_rows_inserted(tmp_path):
    book = FileBook.from_bytes(finished("time-history"))
    (tmp_path / "original.xlsm").write_bytes(finished("time-history"))
    insert = """For Each sheet In book.Sheets
        If sheet.IsVisible Then sheet.Rows.insertByIndex(2, 3)
    Next"""
    data = saved_by_libreoffice(tmp_path / "original.xlsm", tmp_path, insert).read_bytes()
    moved, _ = assert_works_as_the_original(data)
    assert moved.area("xi_inherent").top == book.area("xi_inherent").top + 3
    moved.write("total_mass", [[1]])
    assert ("overwritten", moved.address("total_mass")) in errors(validate(moved))
