"""Error values, each traced to the cell in which it arose."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from xlvd.udfs.cells import CellError
from xlvd.workbook.addresses import Area, cell_area
from xlvd.workbook.blueprint import NAME as BLUEPRINT
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding, counted
from xlvd.workbook.formulas.fitting import PADDING
from xlvd.workbook.formulas.logic import ON_PURPOSE
from xlvd.workbook.manifest import Entry


@dataclass
class Cause:
    """One fault, with every formula that shows it."""

    origin: Area
    error: CellError
    others: int = 0
    reaches_design: bool = False  # it shows in a template's formula or a worksheet function

    @property
    def finding(self) -> Finding:
        code, reason = self.error.code, self.error.reason
        if reason == PADDING:
            return Finding("warning", "padding", str(self.origin), f"{reason}, and shows #N/A")
        also = f" ({counted(self.others, 'more formula')} affected)" if self.others else ""
        return Finding("error", "error", str(self.origin), f"{code} {reason}{also}")


def causes(book: FileBook, manifest: list[Entry]) -> list[Cause]:
    calculation = book.calculation
    calculation.complete()
    built: dict[str, list[Area]] = {}
    for entry in manifest:
        if entry.area:
            built.setdefault(entry.area.sheet, []).append(entry.area)
    found: dict[object, Cause] = {}
    for area, error, calls_xlvd in _errors(book):
        if error.reason == ON_PURPOSE and not calls_xlvd:
            continue
        origin = calculation.origin(error) or area
        # A formula filled down a column fails once, and so do equal calls of one function.
        place = None if error.reason.startswith("VD_") else (origin.sheet, origin.left)
        key = (error.code, error.reason, place)
        if key in found:
            found[key].others += 1
        cause = found.setdefault(key, Cause(origin, error))
        if error.reason != PADDING and not cause.reaches_design:
            inside = any(each.holds(area) for each in built.get(area.sheet, ()))
            inside |= book.has(BLUEPRINT) and calculation.is_templates(area)
            cause.reaches_design = calls_xlvd or inside
    return list(found.values())


def _errors(book: FileBook) -> Iterator[tuple[Area, CellError, bool]]:
    for sheet in book.document.sheets.values():
        every = chain.from_iterable(map(dict.values, sheet.values.values()))
        for row, cells in sheet.values.items() if CellError in set(map(type, every)) else ():
            for column, cell in cells.items():
                if isinstance(cell, CellError) and not sheet.formula(row, column):
                    yield cell_area(sheet.name, row, column), cell, False
    for formula in book.calculation.formulas:
        rows = book.calculation.results[formula]
        if not (formula.is_array or isinstance(rows[0][0], CellError)):
            continue
        errors = {cell.reason: cell for row in rows for cell in row if isinstance(cell, CellError)}
        for error in errors.values():
            yield formula.area, error, formula.calls_xlvd
