"""A workbook as it was saved, which is the only evidence of what Excel makes of a formula."""

import functools
import math
import re
from collections.abc import Callable, Sequence

from xlvd.udfs.cells import Cell, CellError, Grid
from xlvd.udfs.declaration import Function
from xlvd.workbook._blocks import from_blocks
from xlvd.workbook.addresses import Area
from xlvd.workbook.document import Document
from xlvd.workbook.formulas.compiler import Compiler
from xlvd.workbook.formulas.fitting import fitted
from xlvd.workbook.formulas.values import Failed, Unsupported
from xlvd.workbook.sheet import Formula

_SAME = 1e-9
_DECIMAL_COMMA = re.compile(r"(?<=\d)[,٫](?=\d)")


class SavedValues:
    """`trimmed` cuts a huge range down to the part that is in use."""

    def __init__(self, document: Document, trimmed: Callable[[Area], Area]) -> None:
        self._document, self._trimmed = document, trimmed
        self._compiler = Compiler(document, self)
        self._block = functools.cache(self.read)
        self.origin: SavedValues | None = None  # of the file that this one was upgraded from

    def of(self, formula: Formula) -> Grid | None:
        """The formula's saved values, unless no spreadsheet program has worked them out."""
        saved = self.read(formula.area)
        placeholder = saved[0][0] == 0 and self._document.never_calculated
        return None if placeholder or saved[0][0] in (None, CellError("#NAME?")) else saved

    def repeated(self, formula: Formula) -> Grid | None:
        """What xlvd makes of the formula from the saved values of the cells that it reads."""
        file, then = self._as_calculated(formula)
        try:
            return fitted(then, file._compiler.compile(then)(then)) if then else None
        except Failed as failure:
            return fitted(formula, failure.error)
        except Unsupported:
            return None

    def precedents(self, formula: Formula) -> list[Grid]:
        """The saved values of the ranges that the formula names."""
        file, then = self._as_calculated(formula)
        return [file.grid(area) for area in file._compiler.areas(then)] if then else []

    def _as_calculated(self, formula: Formula) -> tuple["SavedValues", Formula | None]:
        """The file in which the formula got its saved value, and the formula there."""
        if self.origin is None:
            return self, formula
        area = formula.area
        sheet = self.origin._document.sheets.get(area.sheet)
        then = sheet.formula(area.top, area.left) if sheet else None
        is_same = then and then.area == area and self.origin.read(area) == self.read(area)
        return self.origin, then if is_same else None

    def read(self, area: Area) -> Grid:
        columns = range(area.left, area.right + 1)
        rows = range(area.top, area.bottom + 1)
        return [[self.cell(area.sheet, row, column) for column in columns] for row in rows]

    # What the compiled formulas ask for.

    def cell(self, sheet: str, row: int, column: int) -> Cell:
        cells = self._document.sheets.get(sheet)
        return cells.saved(row, column) if cells else None

    def grid(self, area: Area) -> Grid:
        return from_blocks(self._trimmed(area), self._block)

    def spill(self, area: Area) -> Area | None:
        formula = self._document.sheets[area.sheet].formula(area.top, area.left)
        return formula.area if formula and formula.is_array else None

    def call(self, function: Function, values: Sequence[Grid | None], at: Formula) -> Cell | Grid:
        raise Unsupported(function.name)


def alike(first: Grid, second: Grid) -> bool:
    """Equal but for the last digits, the decimal sign in a text and the kind of an error."""
    if list(map(len, first)) != list(map(len, second)):
        return False
    rows = zip(first, second, strict=True)
    return all(_alike(a, b) for one, other in rows for a, b in zip(one, other, strict=True))


def _alike(one: Cell, other: Cell) -> bool:
    if isinstance(one, float | bool) and isinstance(other, float | bool):  # Calc saves TRUE as 1
        return math.isclose(one, other, rel_tol=_SAME, abs_tol=1e-12)
    if isinstance(one, CellError):
        return isinstance(other, CellError)
    if isinstance(one, str) and isinstance(other, str):
        return one == other or _DECIMAL_COMMA.sub(".", one) == _DECIMAL_COMMA.sub(".", other)
    return one == other or (one in (None, "") and other in (None, ""))
