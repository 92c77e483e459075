"""What a user added to a format 1 workbook, through openpyxl and then through LibreOffice."""

import functools
import io
import subprocess
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from tests.hosts.office import scratch_machine
from tests.support import column, value
from tests.upgrade.released import edited, formula_at, old_book, released, require_sound_package
from xlvd.errors import InvalidInput
from xlvd.hosts.template_vba import vba_project
from xlvd.templates.upgrade import carrying, format_1, upgraded
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.transfer.references import address_like, on_sheet

FORMULAS = {
    "B1": "=Inputs!F11*2",
    "B2": "=SUM(Model!$B$9:$B$48)",
    "B3": "=SUM(Model!B9:C14)",
    "B4": "=Modes!F6+total_mass",
    "B5": '="Inputs!F11 is "&Inputs!F11',
    "B6": "=SUM(Model!B:B)",
    "B7": "=period_bare+Modes!F9",
    "B8": "=SUM(order[t])+unit_price",
    "B9": "=Inputs!N6",
    "B10": "=SUM(Inputs!F11:F12)",
}


def add_own_work(book):
    sheet = book.create_sheet("My costs", 1)
    for address, formula in FORMULAS.items():
        sheet[address] = formula
    sheet["A1"], sheet["D1"], sheet["D2"], sheet["D3"], sheet["E1"] = "Twice", "t", 2, 3, 0.04
    sheet["A1"].font, sheet["B1"].number_format = Font(bold=True, color="FF00AA11"), '0.0" kEUR"'
    sheet["A1"].comment = Comment("From the quotation", "Checker")
    sheet.add_table(Table(displayName="order", ref="D1:D3"))
    red = PatternFill(bgColor="FFEE1111")
    sheet.conditional_formatting.add("B1", FormulaRule(["Inputs!$F$11>2"], fill=red))
    sheet.add_data_validation(DataValidation("list", "Model!$B$9:$B$14", sqref="G1"))
    sheet.add_chart(chart_of(book["Model"]), "H2")
    book.defined_names["unit_price"] = DefinedName("unit_price", attr_text="'My costs'!$E$1")
    inputs = book["Inputs"]
    inputs["N5"], inputs["N6"] = 10, "=N5*F11"
    inputs["F5"] = "='My costs'!E1"
    inputs["F10"] = "=N5/1000"
    inputs["F12"].comment = Comment("Agreed with the client", "Checker")
    book["Model"]["F9"] = ArrayFormula("F9:F14", "=B9:B14/10000")
    book["Modes"]["F11"] = 0.2
    book["Modes"].add_chart(chart_of(book["Model"]), "P2")


def chart_of(model):
    chart = ScatterChart()
    chart.series.append(Series(Reference(model, 2, 9, 2, 14), Reference(model, 3, 9, 3, 14)))
    return chart


@functools.cache
def worked_in():
    return edited(released("filled"), add_own_work)


def through_libreoffice(content, folder):
    (folder / "in.xlsm").write_bytes(content)
    command = ["soffice", "--headless", "--convert-to", "xlsm", "--outdir", "out", "in.xlsm"]
    environ = scratch_machine(folder / "home").environ
    subprocess.run(command, cwd=folder, env=environ, check=True, capture_output=True, timeout=300)
    return (folder / "out" / "in.xlsm").read_bytes()


@pytest.fixture(scope="module", params=["openpyxl", "LibreOffice"])
def pair(request, tmp_path_factory):
    """The old workbook, the upgraded one as saved, the notes, and openpyxl's view of it."""
    content = worked_in()
    if request.param == "LibreOffice":
        content = through_libreoffice(content, tmp_path_factory.mktemp("calc"))
    old = FileBook.from_bytes(content)
    step = replace(format_1.STEP, changed_meaning=("period_bare", "period_damped"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(carrying.STEPS, 1, step)
        new, notes = upgraded(old, vba_project)
    saved = new.to_bytes()
    require_sound_package(saved)
    view = openpyxl.load_workbook(io.BytesIO(saved))
    return old, FileBook.from_bytes(saved), "\n".join(notes), view


def test_the_users_formulas_give_what_they_gave(pair):
    old, new, _, _ = pair
    for address in FORMULAS:
        before = value(old, f"'My costs'!{address}")
        assert isinstance(before, float | str)
        assert value(new, f"'My costs'!{address}") == pytest.approx(before)


def test_they_follow_todays_inputs(pair):
    new = FileBook.from_bytes(pair[1].document.to_bytes())
    new.write("ductility_limit", [[4.0]])
    new.write("storey_mass", [[100.0]] * 7)
    new.write("unit_price", [[0.03]])
    assert column(new, "'My costs'!B1:B2") == [8, 700]
    assert value(new, "'My costs'!B6") == 700
    assert value(new, "'My costs'!B9") == 40
    assert value(new, "xi_inherent") == 0.03
    assert value(new, "residual_drift_limit") == 0.01
    assert column(new, "storey_hardening") == [0.01] * 6


def test_a_name_whose_meaning_has_changed_is_read_from_a_kept_sheet(pair):
    _, new, notes, _ = pair
    assert "so your formulas use period_bare_kept" in notes and "#VALUE!" not in notes
    assert formula_at(new, "'My costs'!B7") == "period_bare_kept+'Modes (kept)'!F9"


def test_formats_rules_comments_tables_and_charts_survive(pair):
    _, new, _, view = pair
    sheet = view["My costs"]
    assert (sheet["A1"].font.b, sheet["A1"].font.color.rgb) == (True, "FF00AA11")
    assert sheet["B1"].number_format.replace("\\", "") in ('0.0" kEUR"', '0.0 "kEUR"')
    assert sheet["A1"].comment.text == "From the quotation"
    assert list(sheet.tables) == ["order"]
    (rule,) = next(iter(sheet.conditional_formatting)).rules
    assert rule.dxf.fill.bgColor.rgb == "FFEE1111"
    assert new.area(rule.formula[0].removesuffix(">2")) == new.area("ductility_limit")
    masses = new.area("storey_mass").part(0, 0, 6)
    assert new.area(sheet.data_validations.dataValidation[0].formula1) == masses
    for title in ("My costs", "Modes (kept)"):
        (chart,) = view[title]._charts
        assert new.area(chart.series[0].yVal.numRef.f) == masses
        assert chart.series[0].yVal.numRef.numCache.pt[0].v == 460


def test_what_stood_beside_the_template_is_kept_and_nothing_else(pair):
    _, _, notes, view = pair
    kept = [title for title in view.sheetnames if title.endswith("(kept)")]
    assert kept[0] == "Model (kept)" and set(kept[1:]) == {"Inputs (kept)", "Modes (kept)"}
    assert "What you added to Inputs is on Inputs (kept): N5:N6; comments" in notes
    assert view["Inputs (kept)"]["F12"].comment.text == "Agreed with the client"
    assert "acceleration" in view["Inputs (kept)"]["A12"].value
    assert view["Inputs (kept)"]["A2"].value is None  # no old verdict
    assert "You had replaced the template's formulas in Modes, F11." in notes
    assert view["Modes (kept)"]["F11"].value == 0.2
    assert "VBA" not in notes


def test_results_that_were_stale_are_not_renewed(pair):
    assert value(pair[1], "run_state") == "not run"
    assert 'The old results of "Run time history" are not carried over' in pair[2]


def with_rows_inserted(book, sheet, before, count):
    """Moves the names and the cells, which is all that a table of typed storeys needs."""
    for name in book.document.names.values():
        area = book.document.area(name.value)
        if area and area.sheet == sheet and area.bottom >= before:
            top = area.top + count * (area.top >= before)
            area = area._replace(top=top, bottom=area.bottom + count)
            name.value = on_sheet(sheet, address_like("$A$1:$B$2", area))
    cells = book.document.sheets[sheet]
    for formula in cells.all_formulas():
        formula.area = formula.area.part(count * (formula.area.top >= before), 0)
    for store in (cells.values, cells.formulas):
        moved = {row + count * (row >= before): each for row, each in store.items()}
        store.clear()
        store.update(moved)
    book.calculation = type(book.calculation)(book.document, book.folder)


def test_a_table_with_inserted_rows_is_carried_until_it_is_too_long():
    old = old_book("time-history")
    with_rows_inserted(old, "Model", 11, 2)
    old.write("Model!B11:B12", [[1.0], [2.0]])
    new, _ = upgraded(old)
    assert column(new, "storey_mass") == [450, 420, 1, 2, 420, 420, 420, 360]
    assert not [title for title in new.document.sheets if "(kept)" in title]
    old.write("storey_mass", [[400.0]] * 42)
    with pytest.raises(InvalidInput, match=r"storey_mass .* is filled for 42 rows"):
        upgraded(old)


def test_a_storey_outside_its_table_is_not_dropped():
    old = old_book("time-history")
    with_rows_inserted(old, "Model", 9, 1)
    with pytest.raises(InvalidInput, match="inserted right under this header"):
        upgraded(old)
