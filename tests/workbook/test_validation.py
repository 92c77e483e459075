"""Each fault that `xlvd check` is there to catch, planted in the five-step template."""

import functools
import io
import re

import openpyxl
import pytest
from openpyxl.chart import LineChart, Reference

from tests.support import finished, new_book, set_inputs, value
from tests.workbook.books import edited, parts_of, saved_by_libreoffice, workbook_bytes
from xlvd.errors import InvalidInput
from xlvd.templates.catalogue import KINDS, press
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.package import UnusableWorkbook
from xlvd.workbook.sheet import CELL, FORMULA
from xlvd.workbook.validation import check_file, validate

WORKBOOK = "xl/workbook.xml"


@pytest.fixture
def book():
    return FileBook.from_bytes(finished("five-step"))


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
    result = validate(retyped(book, "base_shear_x", lambda text: f"0.9*{text}"))
    assert errors(result) == [("overwritten", book.address("base_shear_x"))]


def test_one_cell_of_a_column_that_points_at_another_row(book):
    name = next(
        entry.name
        for entry in read_manifest(book)
        if entry.area.height == 40 and entry.formula.startswith("IF($A")
    )
    address, top = book.address(name, 30), book.area(name).top
    changed = retyped(book, address, lambda text: text.replace(f"$A{top + 30}", f"$A{top + 31}"))
    assert errors(validate(changed)) == [("overwritten", address)]


def test_an_array_formula_pasted_over_with_its_values(book):
    area = next(each.area for each in book.document.sheets["xlvd"].all_formulas() if each.is_array)
    book.write(str(area), book.read(str(area)))
    assert {kind for kind, _ in errors(validate(book))} == {"overwritten"}


def test_results_that_are_stale_until_the_input_is_put_back(book):
    before = value(book, "period_x")
    set_inputs(book, period_x=0.5)
    assert [kind for kind, _ in errors(validate(book))] == ["stale"]
    set_inputs(book, period_x=before, project="Another title")
    assert validate(book).sound


def test_an_edited_result(book):
    book.write(book.address("tha_storeys_drift_ratio_y"), [[0.0001]])
    assert [kind for kind, _ in errors(validate(book))] == ["edited"]


def test_a_design_that_was_never_run():
    assert [kind for kind, _ in errors(validate(new_book("five-step")))] == ["not-run"]


def test_a_failed_check(book):
    set_inputs(book, drift_limit=0.0001)
    press(book, "run")
    result = validate(book)
    assert {(kind, cell.split("!")[0]) for kind, cell in errors(result)} == {("check", "Checks")}
    assert "≤ 0.01 % is not met" in result.findings[0].message
    assert not result.bad_input


def test_a_bad_input_hides_all_that_follows_from_it(book):
    set_inputs(book, period_x="half a second")
    assert errors(validate(book)) == [("input", book.address("period_x"))]


def test_a_saved_value_that_its_formula_does_not_give(book, checked):
    area = book.area("c_nl_x")
    book.document.sheets[area.sheet].store(area.top, area.left, 999.0)
    result = checked(book.document.to_bytes())
    assert errors(result) == [("outdated", str(area))]
    assert "shows 999" in result.findings[0].message


def with_saved(book, area, value):
    book.document.sheets[area.sheet].store(area.top, area.left, value)
    return book.document.to_bytes()


def test_of_the_verdict_only_the_word_is_an_error(book, checked):
    area, [[verdict]] = book.area("verdict"), book.read("verdict", 1, 1)
    assert not errors(checked(with_saved(book, area, f"{verdict} And more.")))
    assert errors(checked(with_saved(book, area, "FAILS"))) == [("outdated", str(area.part(0, 0)))]


def test_a_decimal_comma_in_saved_text_is_no_finding(book, checked):
    texts = [
        (formula.area, value)
        for formula in book.calculation.formulas
        if isinstance(value := book.read(str(formula.area), 1, 1)[0][0], str) and "0." in value
    ]
    assert texts
    for area, text in texts:
        comma = re.sub(r"(\d)\.(\d)", r"\1,\2", text)
        book.document.sheets[area.sheet].store(area.top, area.left, comma)
    assert "outdated" not in [each.kind for each in checked(book.document.to_bytes()).findings]


def test_a_format_from_a_newer_version(book, checked):
    with pytest.raises(UnusableWorkbook, match=r"format 99, from a newer xlvd.*upgrade"):
        checked(retyped(book, "xlvd_format", lambda _: "99").document.to_bytes())


def test_a_deleted_name(checked):
    data = edited(finished("five-step"), WORKBOOK, 'name="top_force_x"', 'name="other"')
    assert "top_force_x were deleted" in checked(data).findings[0].message


def test_a_template_without_its_manifest_is_not_passed_as_a_plain_workbook(checked):
    with pytest.raises(UnusableWorkbook, match=r"lost .* xlvd_manifest"):
        checked(edited(finished("five-step"), WORKBOOK, 'name="xlvd_manifest"', 'name="other"'))


def test_a_workbook_cannot_name_a_module_to_import(book):
    with pytest.raises(InvalidInput, match="no template 'kit'"):
        press(retyped(book, "xlvd_kind", lambda _: '"kit"'), "run")


def test_precision_as_displayed(checked):
    data = edited(workbook_bytes({}), WORKBOOK, "<calcPr", '<calcPr fullPrecision="0"')
    assert errors(checked(data)) == [("precision", "")]


def test_a_design_pasted_as_values_into_another_workbook_is_not_passed_in_silence(checked):
    [finding] = checked(workbook_bytes({"A1": "PASSES every check."})).findings
    assert finding.kind == "no-design"


def redesigned(book):
    set_inputs(book, period_x=0.5)
    press(book, "run")
    return [book.read(name) for name in ("c_nl_x", "tha_storeys_drift_x", "verdict")]


@functools.cache
def original_redesigned():
    return redesigned(FileBook.from_bytes(finished("five-step")))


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
def test_saved_by_openpyxl_with_a_sheet_and_a_chart_of_the_users():
    workbook = openpyxl.load_workbook(io.BytesIO(finished("five-step")), keep_vba=True)
    sheet = workbook.create_sheet("Mine", 0)
    sheet["A1"], sheet["A2"] = "=2*period_x", "=VD_C_NL(100,1,1)"
    chart = LineChart()
    chart.add_data(Reference(sheet, 1, 1, 1, 2))
    sheet.add_chart(chart, "C1")
    workbook.save(stream := io.BytesIO())
    _, saved = assert_works_as_the_original(stream.getvalue())
    for part in ("xl/worksheets/sheet1.xml", "xl/charts/chart1.xml"):
        assert re.findall(rb"v>([^<]+)</", saved[part]) == [b"1", b"100"]


def test_saved_by_libreoffice_with_rows_inserted(book, tmp_path):
    (tmp_path / "original.xlsm").write_bytes(finished("five-step"))
    insert = """For Each sheet In book.Sheets
        If sheet.IsVisible Then sheet.Rows.insertByIndex(2, 3)
    Next"""
    data = saved_by_libreoffice(tmp_path / "original.xlsm", tmp_path, insert).read_bytes()
    moved, _ = assert_works_as_the_original(data)
    assert moved.area("period_x").top == book.area("period_x").top + 3
    moved.write("c_l_x", [[1]])
    assert ("overwritten", moved.address("c_l_x")) in errors(validate(moved))
