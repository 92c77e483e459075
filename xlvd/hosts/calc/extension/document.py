"""What the worker may ask of an open document."""

from __future__ import annotations

import os
import re
from typing import Any

import uno

from .cells import read_range

_FORMULAS = 16  # of CellFlags
_CONTENTS = 1 | 2 | 4 | _FORMULAS  # with values, dates and text
_PLAIN_TEXT = re.compile(r'="[^"]*"')


def properties(**values: Any) -> tuple[Any, ...]:
    made = tuple(uno.createUnoStruct("com.sun.star.beans.PropertyValue") for _ in values)
    for each, name in zip(made, values):  # noqa: B905 (strict= came with Python 3.10)
        each.Name, each.Value = name, values[name]
    return made


class Document:
    def __init__(self, model: Any) -> None:
        self.model = model
        self._indicator: Any = None

    def path(self) -> str | None:
        url = self.model.getURL()
        return uno.fileUrlToSystemPath(url) if url.startswith("file:") else None

    def folder(self) -> str | None:
        return os.path.dirname(self.path() or "") or None

    def locate(self, name: str) -> list[Any] | None:
        """Sheet, first row, first column (both from 0), rows and columns."""
        cells = self._range(name) if self.model.NamedRanges.hasByName(name) else None
        if cells is None:
            return None
        at = cells.RangeAddress
        size = [at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1]
        return [cells.Spreadsheet.Name, at.StartRow, at.StartColumn, *size]

    def holds_formulas(self, name: str) -> bool:
        """Other than one of plain text, such as the workbook's units, which no write changes."""
        cells = self._range(name)
        if _PLAIN_TEXT.fullmatch(getattr(cells, "Formula", "")):  # only one cell has it
            return False
        return cells.queryContentCells(_FORMULAS).Count > 0

    def read(self, name: str, rows: int, columns: int) -> list[list[Any]]:
        return read_range(self._range(name).getCellRangeByPosition(0, 0, columns - 1, rows - 1))

    def write(self, name: str, rows: list[list[Any]]) -> None:
        cells = self._range(name)
        if cells.CellProtection.IsLocked and cells.Spreadsheet.isProtected():
            raise ValueError(f"sheet {cells.Spreadsheet.Name} is protected: unprotect it")
        at = cells.RangeAddress
        size = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
        if not rows or (len(rows), len(rows[0])) != size:
            if not rows and not cells.queryContentCells(_CONTENTS).Count:
                return  # or the formulas that read it would be worked out again
            cells.clearContents(_CONTENTS)
        if not rows:
            return
        # setDataArray never reads text as a formula or a number.
        plain = tuple(tuple(_plain(cell) for cell in row) for row in rows)
        cells.getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1).setDataArray(plain)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if isinstance(cell, dict):
                    cells.getCellByPosition(j, i).setFormula("=" + cell["error"])

    def show_rows(self, name: str, count: int) -> None:
        cells = self._range(name)
        total = cells.Rows.Count
        for first, end, visible in ((0, min(count, total), True), (count, total, False)):
            if first < end:
                cells.getCellRangeByPosition(0, first, 0, end - 1).Rows.IsVisible = visible

    def start_pages(self, name: str, starts: list[list[Any]]) -> None:
        sheet = self._range(name).Spreadsheet
        sheet.removeAllManualPageBreaks()
        for each, row in starts:
            first = self._range(each).RangeAddress.StartRow
            sheet.Rows.getByIndex(first + row).IsStartOfNewPage = True

    def show_sheet(self, name: str) -> None:
        self._range(name).Spreadsheet.IsVisible = True

    def recalculate(self) -> None:
        self.model.calculate()

    def recalculate_all(self) -> None:
        self.model.calculateAll()

    def selected_formula(self) -> str:
        selection = self.model.getCurrentSelection()
        is_range = hasattr(selection, "getDataArray")
        return selection.getCellByPosition(0, 0).Formula if is_range else ""

    def save_copy(self, path: str) -> None:
        options = properties(FilterName="Calc MS Excel 2007 VBA XML")
        self.model.storeToURL(uno.systemPathToFileUrl(path), options)

    def progress(self, message: str) -> None:
        """Each message starts the indicator anew, since Calc's own progress covers an older one."""
        if self._indicator is None:
            self._indicator = self.model.getCurrentController().getFrame().createStatusIndicator()
        if message:
            self._indicator.start(message, 0)
        else:
            self._indicator.end()

    def formulas_calling(self, function: str) -> list[str]:
        """The formula of each cell and defined name that uses the function."""
        names = self.model.NamedRanges
        found = [names.getByName(name).Content for name in names.ElementNames]
        for sheet in self.model.Sheets:
            search = sheet.createSearchDescriptor()
            search.SearchString = function
            hits = sheet.findAll(search)
            found.extend(cell.Formula for cell in (hits.Cells if hits else ()))
        return sorted({formula for formula in found if function in formula.upper()})

    def _range(self, name: str) -> Any:
        return self.model.NamedRanges.getByName(name).getReferredCells()


def _plain(cell: Any) -> float | str:
    if cell is None or isinstance(cell, dict):
        return ""
    return cell if isinstance(cell, str) else float(cell)
