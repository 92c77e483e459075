"""The members and footings that are most used, by name, bare and damped."""

import math
import re

from xlvd.templates.kit import Sheet, Stored, write_column
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.kit.units.systems import shown_in
from xlvd.udfs.cells import Cell
from xlvd.verification import Verification
from xlvd.verification._findings import titled
from xlvd.verification._members import Governing
from xlvd.workbook.book import Book

_ROWS, _FEWEST = 40, 6
_COLUMNS = (
    Stored("governing_member", "Member", span=3, text=True),
    Stored("governing_section", "Section", text=True),
    Stored("governing_check", "Check and level", span=2, text=True),
    Stored("governing_demand", "Demand"),
    Stored("governing_capacity", "Capacity"),
    Stored("governing_unit", "Unit"),
    Stored("governing_bare", "Used, bare", fmt="0%"),
    Stored("governing_damped", "Used, damped", fmt="0%"),
    Stored("governing_strengthen", "Capacity to add", fmt="0%"),
)


def add_governing(sheet: Sheet) -> None:
    count = f"COUNTA({_COLUMNS[0].name})"
    sheet.section("Members that govern", shown=f"{count}>0")
    sheet.note(
        f"Every member beyond its capacity, up to {_ROWS}, or else the {_FEWEST} that are most "
        "used. Each is shown in its worst check, with gravity and torsion. Where forces act "
        "together, the demand is their ratio to the resistance."
    )
    sheet.table("governing", _COLUMNS, _ROWS, count=count, fitted=True, row_lines=2)


def store_governing(book: Book, found: Verification) -> None:
    count = max(sum(each.ratio > 1 for each in found.members), _FEWEST)
    rows = [_row(each, found, units_of(book)) for each in found.members[: min(count, _ROWS)]]
    for at, column in enumerate(_COLUMNS):
        write_column(book, column.name, (row[at] for row in rows))


def _row(each: Governing, found: Verification, system: str) -> list[Cell]:
    unit = shown_in(system, each.unit)
    size, label = (unit.size, unit.label) if unit else (1.0, each.unit)
    return [
        titled(each.name[0].upper() + each.name[1:], found.structure.named(each.direction)),
        each.section,
        titled(re.split(",| of ", each.check)[0], each.level),
        each.demand / size,
        each.capacity / size,
        label,
        "collapse" if each.bare is None else each.bare,
        each.ratio,
        math.ceil(100 * (each.ratio - 1)) / 100 if each.ratio > 1 else None,
    ]
