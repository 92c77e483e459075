"""A live formula for a cell of the old template that a user's formula reads."""

import re
from functools import partial

from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.upgrade.successors import Successors
from xlvd.workbook.addresses import Area, parse_area
from xlvd.workbook.sheet_writer import number_text
from xlvd.workbook.transfer.references import Reference, address_like, on_sheet, rewritten

_ROW = re.compile(r"\bROW\((?:\$?[A-Z]{1,3}\$?([0-9]+))?\)")
_BY_PLACE = re.compile(r"\b(?:ROW|COLUMN|OFFSET|INDIRECT|ADDRESS|CELL)\(")
_DEEPEST = 3  # cells behind a cell
_LONGEST = 4000  # characters


class _Gone(Exception):
    """A formula reads something that today's template does not have."""


def link(successors: Successors, cell: Area) -> str:
    """Today's cell for the same quantity, or else the old formula on today's cells, or "".

    So a row number, a copy in the report and a check that has gone all stay alive.
    """
    if moved := successors.area(cell):
        address = on_sheet(moved.sheet, moved.a1)
        return f'IF(ISBLANK({address}),"",{address})'
    if units_of(successors.old) != units_of(successors.new):
        return ""
    try:
        return _translated(successors, cell, 0)
    except _Gone:
        return ""


def _translated(successors: Successors, cell: Area, depth: int) -> str:
    formula = successors.old.document.sheets[cell.sheet].formula(cell.top, cell.left)
    if formula is None or formula.is_array or formula.calls_xlvd or depth > _DEEPEST:
        raise _Gone
    text = _ROW.sub(lambda row: row[1] or str(cell.top), formula.text)
    if _BY_PLACE.search(text):
        raise _Gone
    text = rewritten(text, partial(_today, successors, cell.sheet, depth))
    if len(text) > _LONGEST:
        raise _Gone
    return text


def _today(successors: Successors, home: str, depth: int, at: Reference) -> str | None:
    document = successors.old.document
    if at.is_name and document.definition(at.text) is None:
        return None  # TRUE or FALSE
    if at.is_name and (name := successors.equal_name(at.text.casefold())):
        return name
    sheet = document.title(at.sheet or home)
    area = document.named_area(at.text) if at.is_name else parse_area(sheet or "", at.text)
    if area is None or area.sheet not in successors.sheets:
        raise _Gone
    if moved := successors.area(area):
        return on_sheet(moved.sheet, address_like("$A$1:$B$2", moved))
    if area.height * area.width > 1:
        raise _Gone
    cells = document.sheets[area.sheet]
    value = cells.value(area.top, area.left)
    is_listed = any(each.area and each.area.holds(area) for each in successors.manifest)
    if not (is_listed or cells.formula(area.top, area.left)) and isinstance(value, str | float):
        return quoted(value) if isinstance(value, str) else number_text(value)
    return f"({_translated(successors, area, depth + 1)})"
