"""The rows of a typed table whose cells may be names."""

from itertools import zip_longest

from xlvd.templates.kit import read_column
from xlvd.udfs.cells import Cell
from xlvd.workbook.book import Book


def rows_of(book: Book, *names: str) -> dict[int, tuple[Cell, ...]]:
    """Those that are filled, by their position."""
    cells = zip_longest(*(read_column(book, name) for name in names))
    return {at: row for at, row in enumerate(cells) if any(each is not None for each in row)}


def as_text(cell: Cell) -> str:
    return f"{cell:g}" if isinstance(cell, float) else " ".join(str(cell or "").split())
