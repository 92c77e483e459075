"""Every formula, label, constant and defined name of a template that is no longer as built."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from xlvd.udfs.cells import Cell, is_blank
from xlvd.workbook.addresses import Area, cell_area
from xlvd.workbook.alignment import Alignment
from xlvd.workbook.blueprint import Blueprint, BuiltSheet, Position, read_blueprint, roles
from xlvd.workbook.document import Document
from xlvd.workbook.findings import Finding, counted
from xlvd.workbook.formulas.syntax import moved, outline, references
from xlvd.workbook.formulas.values import as_text
from xlvd.workbook.sheet import Formula, Sheet

UNDO = 'use `xlvd repair`, or press "Repair"'
_MOST_ON_A_SHEET = 20
_LONGEST_QUOTE = 120


class _Fault(NamedTuple):
    built: Area
    subject: str
    what: str
    original: str  # as it would be typed; empty for a cell that was empty


def alterations(document: Document, blueprint: Blueprint) -> list[Finding]:
    alignment = Alignment(document, blueprint)
    found = []
    for title in blueprint.sheets:
        if title in alignment.titles:
            found += _findings(
                list(_faults(document, blueprint, alignment, title)), alignment, blueprint
            )
        else:
            found.append(_finding("", f"the sheet {title} is deleted: {UNDO}"))
    return [*_stretched(blueprint, alignment), *_names(document, blueprint, alignment), *found]


class AsBuilt(NamedTuple):
    """Where a sheet's own cells are now, and which of them are altered."""

    cells: set[Position]
    altered: list[Area]


def sheets_as_built(document: Document, blueprint: Blueprint) -> dict[str, AsBuilt]:
    """By the sheets' present titles."""
    alignment, found = Alignment(document, blueprint), {}
    for title, present in alignment.titles.items():
        built = blueprint.sheets[title]
        areas = [
            cell_area(title, *at) for at, value in built.constants.items() if value is not None
        ]
        areas += [
            cell_area(title, *at).part(0, 0, height or 1, width or 1)
            for at, (_, height, width) in built.formulas.items()
        ]
        faults = (each for each in _faults(document, blueprint, alignment, title) if each.original)
        found[present] = AsBuilt(
            {cell for area in areas for cell in alignment.area(area).cells()},
            [alignment.area(each.built) for each in faults],
        )
    return found


def template_cells(document: Document) -> Callable[[Area], bool]:
    """A test of whether a formula stands where the template has one. The others are the user's."""
    if blueprint := read_blueprint(document):
        alignment = Alignment(document, blueprint)
        places = {title: sheet.formulas for title, sheet in blueprint.sheets.items()}
        if alignment.is_still:
            return lambda area: area[1:3] in places.get(area.sheet, ())
        cells = (cell_area(title, *at) for title in places for at in places[title])
        built = {alignment.area(cell)[:3] for cell in cells}
        return lambda area: area[:3] in built
    listed = roles(document)
    sheets = {area.sheet for _, area in listed}
    inputs = {
        (area.sheet, *cell)
        for role, area in listed
        if role == "input"
        for cell in document.sheets[area.sheet].filled(area)
    }
    return lambda area: area.sheet in sheets and area[:3] not in inputs


def _finding(cell: Area | str, message: str) -> Finding:
    return Finding("error", "overwritten", str(cell), message)


def _names(document: Document, blueprint: Blueprint, alignment: Alignment) -> Iterator[Finding]:
    lost, others = [], []
    for name, built in blueprint.names.items():
        definition, expected = document.definition(name), alignment.area(built)
        if definition is None or "#REF!" in definition:
            lost += [name] * (built.sheet in alignment.titles)
        elif not _stands_for(document, definition, expected):
            message = f"the name {name} now stands for {definition[:80]}, and not for these cells"
            others.append(_finding(expected, f"{message}: correct it in the Name Manager"))
    for (sheet, name), local in document.names.items():
        # A copy of a sheet has such names too, but the template's formulas do not see them.
        if name in blueprint.names and sheet in alignment.titles.values():
            expected = alignment.area(blueprint.names[name])
            if not _stands_for(document, local.value, expected):
                message = f"the name {name} is defined again, for the sheet {sheet} alone"
                others.append(_finding(expected, f"{message}: delete that in the Name Manager"))
    if lost:
        named = ", ".join(sorted(lost, key=lambda name: name.startswith("xlvd_"))[:5])
        more = " and more" * (len(lost) > 5)
        yield _finding("", f"the cells or the name of {named}{more} were deleted: {UNDO}")
    yield from others[:_MOST_ON_A_SHEET]


def _stands_for(document: Document, definition: str, area: Area) -> bool:
    """Without every $, a name means other cells wherever it is used."""
    address = definition.rpartition("!")[2]
    is_fixed = address.count("$") == 2 * (1 + address.count(":"))
    return is_fixed and document.area(definition) == area


def _stretched(blueprint: Blueprint, alignment: Alignment) -> Iterator[Finding]:
    """Tables with a row or a column inserted, which shifts whatever reads them by position."""
    if alignment.is_still:
        return
    seen = set()
    for name in blueprint.rigid:
        area = blueprint.names[name]
        title, tables = area.sheet, blueprint.sheets[area.sheet].open_tables
        rows = alignment.rows[title].breaks(area.top, area.bottom)
        rows = [row for row in rows if not any(top < row <= bottom for top, bottom in tables)]
        columns = alignment.columns[title].breaks(area.left, area.right)
        for noun, lines in (("row", rows), ("column", columns)):
            if lines and (title, noun, lines[0]) not in seen:
                seen.add((title, noun, lines[0]))
                yield _finding(
                    alignment.area(area),
                    f"a {noun} was inserted in or deleted from this table, which formulas read "
                    f"by position: undo that, and add your own {noun}s outside the tables",
                )


def _faults(
    document: Document, blueprint: Blueprint, alignment: Alignment, title: str
) -> Iterator[_Fault]:
    built, sheet = blueprint.sheets[title], document.sheets[alignment.titles[title]]
    rows, columns = alignment.rows[title], alignment.columns[title]
    # Such a table has only row numbers to compare, and a row inserted to type in has none.
    resized = {
        row
        for top, bottom in built.open_tables
        if rows.breaks(top, bottom)
        for row in range(top, bottom + 1)
    }

    def now(position: Position) -> tuple[Cell, Formula | None]:
        row, column = position
        if not alignment.is_still:
            if rows.is_deleted(row) or columns.is_deleted(column):
                return None, None
            row, column = rows(row), columns(column)
        return sheet.value(row, column), sheet.formula(row, column)

    suspects = _not_verbatim(built, sheet) if alignment.is_still else built
    for position, constant in suspects.constants.items():
        value, formula = now(position)
        if (formula or not _same_constant(constant, value)) and position[0] not in resized:
            subject = "a label" if isinstance(constant, str) else "a constant"
            what = _replaced(value, formula)
            if constant is None:
                subject, what = "a cell of a table that must stay empty", "filled"
            yield _Fault(cell_area(title, *position), subject, what, _quoted(constant))
    for position, (text, height, width) in suspects.formulas.items():
        value, formula = now(position)
        area = cell_area(title, *position).part(0, 0, height or 1, width or 1)
        if position[0] in resized or (
            formula and _same_formula(document, alignment, formula, area, text, bool(height))
        ):
            continue
        original = "" if height else "=" + moved(text, title, alignment.area)
        yield _Fault(area, "a formula", _replaced(value, formula), original or "an array formula")


def _not_verbatim(built: BuiltSheet, sheet: Sheet) -> BuiltSheet:
    """Without the cells that are exactly as built. That is nearly all, so it is a short cut."""
    values, formulas = sheet.values, sheet.formulas
    return replace(
        built,
        constants={
            (row, column): constant
            for (row, column), constant in built.constants.items()
            if values.get(row, {}).get(column) != constant or column in formulas.get(row, ())
        },
        formulas={
            (row, column): was
            for (row, column), was in built.formulas.items()
            if not (now := formulas.get(row, {}).get(column))
            or now.text != was[0]
            or now.is_array
            or was[1]
        },
    )


def _same_constant(built: Cell, value: Cell) -> bool:
    if built == value or (is_blank(built) and value is None):
        return True
    if isinstance(built, str) and isinstance(value, str):
        return built.splitlines() == value.splitlines()
    numbers = isinstance(built, float) and isinstance(value, float)
    return numbers and math.isclose(built, value, rel_tol=1e-14)  # type: ignore[arg-type]


def _same_formula(
    document: Document, alignment: Alignment, now: Formula, area: Area, text: str, is_array: bool
) -> bool:
    # Excel may save a plain formula that was entered again as a dynamic array of one cell.
    if now.area != alignment.area(area) or (now.is_array != is_array and not now.spills):
        return False
    if alignment.is_still and now.text == text:
        return True
    found = references(now.text, now.area.sheet)
    found = [at._replace(sheet=document.title(at.sheet) or "") for at in found]
    expected = [alignment.area(at) for at in references(text, area.sheet)]
    return found == expected and (now.text == text or outline(now.text) == outline(text))


def _replaced(value: Cell, formula: Formula | None) -> str:
    if formula:
        return f"changed to ={formula.text[:80]}"
    return "deleted" if value is None else f"overwritten by {_quoted(value)[:40]}"


def _quoted(value: Cell) -> str:
    return f'"{value}"' if isinstance(value, str) else getattr(value, "code", "") or as_text(value)


def _findings(faults: list[_Fault], alignment: Alignment, blueprint: Blueprint) -> list[Finding]:
    """One finding for each run of cells down a column."""
    runs: list[tuple[_Fault, Area]] = []
    for fault in sorted(faults, key=lambda each: (each.built.left, each.built.top)):
        first, last = runs[-1] if runs else (None, fault.built)
        follows = (last.left, last.bottom + 1) == (fault.built.left, fault.built.top)
        if first and follows and first.subject == fault.subject:
            runs[-1] = first, last._replace(bottom=fault.built.bottom)
        else:
            runs.append((fault, fault.built))
    runs.sort(key=lambda run: run[1])
    found = []
    for fault, area in runs[:_MOST_ON_A_SHEET]:
        subject, remedy = fault.subject, UNDO
        if subject == "a formula" and (name := _name_of(blueprint, area)):
            subject = f"the formula of {name}"
        if not fault.original:
            remedy = "empty it, and put your own working outside the tables"
        elif area == fault.built and len(fault.original) < _LONGEST_QUOTE:
            remedy = f"it was {fault.original}. Type that again, or {UNDO}"
        found.append(_finding(alignment.area(area), f"{subject} is {fault.what}: {remedy}"))
    if rest := runs[_MOST_ON_A_SHEET:]:
        message = f"{counted(len(rest), 'more place')} on this sheet altered, from here on"
        found.append(_finding(alignment.area(rest[0][1]), f"{message}: {UNDO}"))
    return found


def _name_of(blueprint: Blueprint, area: Area) -> str:
    names = blueprint.names
    around = (each for each, at in names.items() if at.width == 1 and at.holds(area))
    return next((name for name in around if not name.startswith("xlvd_")), "")
