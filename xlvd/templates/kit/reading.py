"""Single values and columns of a workbook, for the actions of buttons."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import numpy as np

from xlvd.errors import InputError
from xlvd.udfs.arguments import as_grid, to_number
from xlvd.udfs.cells import Cell, CellError, Grid, is_blank, trimmed
from xlvd.workbook.book import Book


def read_range(book: Book, name: str) -> Grid:
    """The range without its blank padding. An error value in it is refused by its address."""
    grid = trimmed(book.read(name))
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            if isinstance(cell, CellError):
                reason = cell.reason or "correct the inputs that it depends on"
                raise InputError(f"{book.address(name, row, column)} is {cell.code}: {reason}")
    return grid


def read_value(book: Book, name: str) -> Cell:
    """The cell's value, or None where it is blank."""
    grid = read_range(book, name)
    return grid[0][0] if grid else None


def read_number(book: Book, name: str) -> float:
    value = read_value(book, name)
    return value if isinstance(value, float) else to_number(book.address(name), value)


def read_flag(book: Book, name: str) -> bool:
    """Whether the cell is TRUE, which Calc hands over as 1."""
    return read_value(book, name) == 1


def read_choice(book: Book, name: str) -> str:
    """A drop-down's text in lower case: typed or pasted text may differ from the list's."""
    return str(read_value(book, name) or "").strip().lower()


def read_column(book: Book, name: str) -> list[Cell]:
    return [None if is_blank(row[0]) else row[0] for row in read_range(book, name)]


def rows_of(book: Book, *names: str) -> dict[int, tuple[Cell, ...]]:
    """Those that are filled, by their position."""
    cells = zip_longest(*(read_column(book, name) for name in names))
    return {at: row for at, row in enumerate(cells) if any(each is not None for each in row)}


def as_text(cell: Cell) -> str:
    return f"{cell:g}" if isinstance(cell, float) else str(cell or "").strip()


def write_value(book: Book, name: str, value: Any) -> None:
    book.write(name, as_grid(value))


def write_column(book: Book, name: str, values: Iterable[Any]) -> None:
    book.write(name, as_grid(values if isinstance(values, np.ndarray) else list(values)))
