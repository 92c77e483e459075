"""A workbook in any units, as the actions of buttons see it: in kN and m."""

from collections.abc import Sequence
from itertools import chain, repeat
from pathlib import Path

from xlvd.templates.kit.units.systems import BASE
from xlvd.udfs.cells import Cell, Grid
from xlvd.workbook.book import Book
from xlvd.workbook.outcome import shown_name

BUILT_IN = "xlvd_units"  # the units of the numbers; the input `units` is only a request


def size_name(name: str) -> str:
    """The size of an input's unit: one cell, or a column where it depends on the row."""
    return f"xlvd_size_{name}"


def units_of(book: Book) -> str:
    return str(book.read(BUILT_IN, 1, 1)[0][0]) if book.has(BUILT_IN) else BASE


def in_base(book: Book) -> Book:
    return _Converted(book) if book.has(BUILT_IN) else book


def as_typed(book: Book) -> Book:
    """Undoes `in_base`, for an action that presses another button."""
    return book._book if isinstance(book, _Converted) else book


class _Converted:
    def __init__(self, book: Book) -> None:
        self._book = book
        self.has, self.size = book.has, book.size
        self.start_pages, self.recalculate = book.start_pages, book.recalculate
        self.progress = book.progress

    @property
    def folder(self) -> Path:
        return self._book.folder

    def read(self, name: str, rows: int | None = None, columns: int | None = None) -> Grid:
        return self._scaled(name, self._book.read(name, rows, columns), 1)

    def write(self, name: str, values: Sequence[Sequence[Cell]]) -> None:
        self._book.write(name, self._scaled(name, values, -1))

    def show_rows(self, name: str, count: int) -> None:
        self._book.show_rows(self._visible(name), count)

    def show_sheet(self, name: str) -> None:
        self._book.show_sheet(self._visible(name))

    def address(self, name: str, row: int = 0, column: int = 0) -> str:
        visible = self._visible(name)
        header = self._book.size(name)[0] > self._book.size(visible)[0]
        return self._book.address(visible, row - header, column)

    def _visible(self, name: str) -> str:
        return next(filter(self.has, (shown_name(name), f"typed_{name}_table")), name)

    def _scaled(self, name: str, grid: Sequence[Sequence[Cell]], power: int) -> Grid:
        if not self.has(size_name(name)):
            return [list(row) for row in grid]
        if self.size(size_name(name))[0] > 1:
            self.recalculate()  # the size of c follows α, which may just have been written
        sizes = [row[0] for row in self._book.read(size_name(name))]
        return [
            [
                cell * size**power if isinstance(cell, float) and isinstance(size, float) else cell
                for cell in row
            ]
            for row, size in zip(grid, chain(sizes, repeat(sizes[-1])), strict=False)
        ]
