"""The small interface through which a button reads and writes its workbook, in any host."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from xlvd.udfs.cells import Cell, CellError, Grid
from xlvd.workbook.formulas.values import MAX_TEXT

FORMAT_VERSION = 3


class Book(Protocol):
    """Ranges are reached by defined name only, so that inserted rows change nothing."""

    @property
    def folder(self) -> Path:
        """Where the workbook is saved."""

    def has(self, name: str) -> bool: ...

    def size(self, name: str) -> tuple[int, int]:
        """Rows and columns of the range."""

    def read(self, name: str, rows: int | None = None, columns: int | None = None) -> Grid:
        """Current values of the range, or of its top-left part. An empty cell is None."""

    def write(self, name: str, values: Sequence[Sequence[Cell]]) -> None:
        """Fill the range from its top left and empty the rest. Text always stays text."""

    def show_rows(self, name: str, count: int) -> None:
        """Show the first `count` sheet rows of the range, and hide its others."""

    def start_pages(self, name: str, starts: Sequence[tuple[str, int]]) -> None:
        """Break the pages of the range's sheet above these rows only: a name, and a row from 0."""

    def show_sheet(self, name: str) -> None:
        """Unhide the sheet that the range is on."""

    def address(self, name: str, row: int = 0, column: int = 0) -> str:
        """A cell of the range as the user sees it, such as Inputs!D12."""

    def recalculate(self) -> None: ...

    def progress(self, message: str) -> None:
        """Show how far a long run has come; empty text clears it."""


def storable(cell: Cell) -> Cell:
    """A value as a cell can hold it. Empty text empties the cell, as it does in Excel."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else CellError("#NUM!", "the value is not finite")
    return (cell[:MAX_TEXT] or None) if isinstance(cell, str) else cell
