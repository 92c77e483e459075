"""What a template concludes: the design in brief, its checks and its verdict."""

import math
from dataclasses import dataclass

from xlvd.udfs.cells import Cell, CellError, is_blank
from xlvd.workbook.addresses import Area
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.formulas.values import as_text

SCHEDULE_SHEET = "Schedule"  # its lines of the design in brief are the order


@dataclass(frozen=True)
class Quantity:
    label: str
    name: str
    value: Cell
    unit: str
    text: str  # the value as people read it


@dataclass(frozen=True)
class Check:
    label: str
    value: Cell
    relation: str
    limit: Cell
    unit: str
    status: str
    advice: str
    cell: str
    comparison: str  # value, relation and limit as people read them


def shown_name(name: str) -> str:
    """Where a workbook in other units than kN and m shows a result."""
    return f"xlvd_shown_{name}"


def shown(cell: Cell, digits: int = 4) -> str:
    """A number to so many significant digits, but with every digit before the point."""
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, float) and 1 <= abs(cell) < 1e12:
        digits = max(digits, math.floor(math.log10(abs(cell) + 0.5)) + 1)
    return f"{cell + 0.0:.{digits}g}" if isinstance(cell, float) else as_text(cell)


def summary(book: FileBook) -> list[Quantity]:
    quantities = []
    for label, name, value, unit, *_ in book.read("xlvd_summary"):
        area = book.document.area(book.document.definition(shown(name)) or "")
        if not is_blank(label):
            text = _as_on_sheet(book, area, value) if area else shown(value)
            quantities.append(Quantity(shown(label), shown(name), value, shown(unit), text))
    return quantities


def as_shown(book: FileBook, quantity: Quantity) -> Quantity:
    """In the workbook's own units, as its sheet has it."""
    name = shown_name(quantity.name)
    if not book.has(name):
        return quantity
    unit = next(row[4] for row in book.read("xlvd_summary") if row[1] == quantity.name)
    value = book.read(name)[0][0]
    text = _as_on_sheet(book, book.area(name), value)
    return Quantity(quantity.label, name, value, shown(unit), text)


def checks(book: FileBook) -> list[Check]:
    area, found = book.area("xlvd_checks"), []
    for row, cells in enumerate(book.read("xlvd_checks")):
        label, _, relation, _, unit, status, advice = map(shown, cells[:7])
        if not (label or status):
            continue
        value, limit = cells[1], cells[3]
        for digits in range(4, 16):  # enough to tell a near miss from its limit
            sides = [_as_on_sheet(book, area.part(row, 1), each, digits) for each in (value, limit)]
            if sides[0] != sides[1] or value == limit or status == "PASS":
                break
        comparison = f"{sides[0]} {relation} {sides[1]} {unit}".strip() if any(sides) else ""
        cell = str(area.part(row, 5))
        found.append(Check(label, value, relation, limit, unit, status, advice, cell, comparison))
    return found


def verdict(book: FileBook) -> str:
    return shown(book.read("verdict", 1, 1)[0][0])


def _as_on_sheet(book: FileBook, area: Area, value: Cell, digits: int = 4) -> str:
    if isinstance(value, float) and book.document.shows_percent(area.part(0, 0)):
        return f"{shown(100 * value, digits)} %"
    return shown(value, digits)
