"""Seeded edits of every template must be found, and a workbook saved again must raise nothing.

The edits are chosen from the built file alone, with no knowledge of the template's record.
Saving every template again takes long, and is in benchmarks/test_saved_again.py.
"""

import io
import random
import re
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support import built, finished, kinds, value
from tests.workbook.books import saved_by_libreoffice
from xlvd.templates.catalogue import KINDS, build, press
from xlvd.workbook.addresses import cell_area
from xlvd.workbook.blueprint import read_blueprint
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.validation import altered, validate

ROUNDS, EDITS_A_ROUND = 4, 40
ADDRESS = re.compile(r'"[^"]*"|(?<![\w.])(\$?[A-Z]{1,2}\$?)([0-9]+)(?![\w(])')
NAME = re.compile(r'"[^"]*"|\b([a-z][a-z_0-9]+)\b(?![\'!(])')
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")


def one_match_changed(pattern, text, change, draw):
    matches = [each for each in pattern.finditer(text) if each[1]]
    if not matches:
        return f"0.9*({text})"
    found = draw.choice(matches)
    return text[: found.start()] + change(found) + text[found.end() :]


def edit(sheet, row, column, draw):
    """Clear the cell, type over it or change its formula, in one of the ways that people do."""
    formula, value = sheet.formula(row, column), sheet.value(row, column)
    if formula is None:
        other = value + 1 if isinstance(value, float) else f"{value}s"
        return sheet.store(row, column, draw.choice([None, other]))
    text = draw.choice(
        [
            None,
            "100",
            f"0.9*({formula.text})",
            one_match_changed(ADDRESS, formula.text, lambda at: f"{at[1]}{int(at[2]) + 1}", draw),
            one_match_changed(NAME, formula.text, lambda at: f"{at[1]}_x", draw),
        ]
    )
    changed = text and replace(formula, text=text)
    for at_row, at_column in formula.area.cells():
        del sheet.formulas[at_row][at_column]
        if changed:
            sheet.formulas[at_row][at_column] = changed
        else:
            sheet.store(at_row, at_column, draw.choice([None, 1.0]))


def own_cells(book):
    """By sheet, each filled cell that is neither an input nor stored by a button."""
    free = [each.area for each in read_manifest(book) if each.role != "formula"]
    free.append(book.area("xlvd_blueprint"))
    cells = {}
    for title, sheet in book.document.sheets.items():
        taken = {cell for area in free if area.sheet == title for cell in sheet.filled(area)}
        filled = {(row, column) for row, each in sheet.values.items() for column in each}
        cells[title] = sorted(filled - taken)
    return cells


def is_named(book, findings, cell):
    return any(each.cell and book.area(each.cell).holds(cell) for each in findings)


@pytest.mark.parametrize("kind", kinds("five-step-existing", "viscoelastic-mse"))
def test_every_seeded_edit_of_a_cell_is_named(kind):
    book, draw = FileBook.from_bytes(built(kind)), random.Random(kind)
    assert altered(book) == []
    cells, sheets = own_cells(book), book.document.sheets
    for _ in range(ROUNDS):
        kept = {
            title: [{row: dict(at) for row, at in each.items()} for each in (s.values, s.formulas)]
            for title, s in sheets.items()
        }
        edited = []
        for title in draw.choices(list(cells), k=EDITS_A_ROUND):
            position = draw.choice(cells[title])
            formula = sheets[title].formula(*position)
            cell = formula.area if formula else cell_area(title, *position)
            if not any(each.overlaps(cell) for each in edited):
                edit(sheets[title], *position, draw)
                edited.append(cell)
        findings = altered(book)
        assert [str(cell) for cell in edited if not is_named(book, findings, cell)] == []
        assert len(findings) <= len(edited)
        for title, (values, formulas) in kept.items():
            sheets[title].values, sheets[title].formulas = values, formulas


@pytest.mark.parametrize("kind", kinds("time-history"))
def test_every_seeded_edit_of_a_name_is_named(kind):
    book, draw = FileBook.from_bytes(built(kind)), random.Random(kind)
    names = book.document.names
    shown = sorted(name for sheet, name in names if not (sheet or name.startswith("xlvd_")))
    deleted, moved, constant, loose, doubled = chosen = draw.sample(shown, 5)
    del names[None, deleted]
    names[None, moved].value = re.sub(
        r"\d+$", lambda at: str(int(at[0]) + 1), names[None, moved].value
    )
    names[None, constant].value = "0.5"
    names[None, loose].value = names[None, loose].value.replace("$", "")
    names["Checks", doubled] = DefinedName(doubled, attr_text="Checks!$Z$1")
    said = " ".join(each.message for each in altered(book))
    assert [name for name in chosen if f" {name} " not in said] == []


@pytest.mark.parametrize("kind", KINDS)
def test_an_edit_of_any_stored_result_takes_the_verdict_away(kind):
    book, draw = FileBook.from_bytes(finished(kind)), random.Random(kind)
    assert altered(book) == [] and value(book, "run_state") == "current"
    stored = [each for each in read_manifest(book) if each.role == "stored"]
    missed, edits = [], 0
    for entry in (each for each in stored if each.name != "xlvd_parts_shown"):  # the view
        if filled := list(book.document.sheets[entry.area.sheet].filled(entry.area)):
            cell = str(cell_area(entry.area.sheet, *draw.choice(filled)))
            before = value(book, cell)
            book.write(cell, [[before * 0.999 - 0.001 if isinstance(before, float) else "typed"]])
            missed += [cell] * (value(book, "run_state") == "current")
            book.write(cell, [[before]])
            edits += 1
    assert edits > 50 and missed == []


def test_a_blank_template_is_not_taken_for_an_altered_example():
    book = FileBook.from_bytes(build("time-history", blank=True))
    press(book, "view")
    assert {each.kind for each in validate(book).findings} == {"input"}


def saved(workbook):
    workbook.save(stream := io.BytesIO())
    return FileBook.from_bytes(stream.getvalue())


@pytest.mark.apart
def test_saved_by_openpyxl_with_the_users_own_work():
    workbook = openpyxl.load_workbook(io.BytesIO(built("time-history")), keep_vba=True)
    mine = workbook.create_sheet("Mine", 0)
    mine["A1"] = "=2*gravity"
    mine.defined_names["gravity"] = DefinedName("gravity", attr_text="Mine!$B$1")
    workbook.defined_names["my_load"] = DefinedName("my_load", attr_text="Mine!$A$1")
    workbook["Checks"]["K6"], workbook["Summary"]["R9"] = "=2*B6", "seen, MR"
    assert altered(saved(workbook)) == []
    workbook["Checks"].insert_rows(4)  # which in openpyxl moves no name or address
    assert altered(saved(workbook))


def first_table_of_inputs(book):
    sheets = read_blueprint(book.document).sheets
    return next(
        (each.name, each.area)
        for each in read_manifest(book)
        if (each.area.top, each.area.bottom) in sheets[each.area.sheet].open_tables
    )


@pytest.mark.apart
def test_rows_and_columns_inserted_and_a_sheet_renamed_in_libreoffice(tmp_path):
    (tmp_path / "original.xlsm").write_bytes(built("time-history"))
    book = FileBook.from_bytes(built("time-history"))
    line, checks = map(book.area, ("drift_limit", "xlvd_checks"))
    name, storeys = first_table_of_inputs(book)
    rows = [(line.sheet, line.top - 1, 1), (storeys.sheet, storeys.top + 1, 2)]
    rows += [("Checks", checks.top + 1, 1)]
    basic = "".join(
        f'sheet = book.Sheets.getByName("{title}")\nsheet.Rows.insertByIndex({row}, {count})\n'
        for title, row, count in rows
    )
    basic += f"""For Each sheet In book.Sheets
        If sheet.Name <> "Arrays" Then ' where Calc refuses, for its array formulas
            sheet.Rows.insertByIndex(IIf(sheet.IsVisible, 2, 0), 3)
            sheet.Columns.insertByIndex(0, 1)
        End If
    Next
    sheet = book.Sheets.getByName("{line.sheet}")
    sheet.setName("L'edificio")"""
    moved = FileBook.open(saved_by_libreoffice(tmp_path / "original.xlsm", tmp_path, basic))
    assert moved.size(name)[0] == storeys.height + 2
    assert moved.area("drift_limit").left == line.left + 1
    # Only the row inside the checks does harm, as they are read by position.
    found = altered(moved)
    assert all(each.cell.startswith("Checks!") for each in found)
    assert "a row was inserted" in found[0].message
    status = moved.area("xlvd_check_statuses").part(0, 0)
    edit(moved.document.sheets["Checks"], status.top, status.left, random.Random(1))
    assert [each.cell for each in altered(moved) if each not in found] == [str(status)]


def test_a_value_typed_into_a_blank_that_a_formula_reads():
    book = FileBook.from_bytes(built("time-history"))
    title, blank = next(
        (title, cell)
        for title, sheet in read_blueprint(book.document).sheets.items()
        for cell, constant in sheet.constants.items()
        if constant is None
    )
    book.document.sheets[title].store(*blank, 1.0)
    assert [each.cell for each in altered(book)] == [str(cell_area(title, *blank))]


@pytest.mark.parametrize("typed", [None, "QlpoOTFBWSZTWQ=="])
def test_a_damaged_record_is_not_taken_for_a_sound_workbook(typed):
    book = FileBook.from_bytes(built("time-history"))
    book.write(book.address("xlvd_blueprint", 1), [[typed]])
    [finding] = altered(book)
    assert "record of its formulas" in finding.message
