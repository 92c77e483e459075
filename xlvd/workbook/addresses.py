"""Rectangles of cells, and their A1 addresses."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_COLUMN, _ROW = r"\$?([A-Za-z]{1,3})", r"\$?([1-9][0-9]{0,6})"
_CELLS = re.compile(f"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?")
_COLUMNS, _ROWS = re.compile(f"{_COLUMN}:{_COLUMN}"), re.compile(f"{_ROW}:{_ROW}")
_PLAIN_SHEET = re.compile(r"[^\W\d]\w*")


class Area(NamedTuple):
    """Rows and columns count from 1, and both ends are included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def a1(self) -> str:
        first, last = a1(self.top, self.left), a1(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"

    def part(self, row: int, column: int, height: int = 1, width: int = 1) -> "Area":
        """The rectangle that starts so many rows and columns from the top left."""
        top, left = self.top + row, self.left + column
        return Area(self.sheet, top, left, top + height - 1, left + width - 1)

    def holds(self, other: "Area") -> bool:
        return (
            self.sheet == other.sheet
            and self.top <= other.top <= other.bottom <= self.bottom
            and self.left <= other.left <= other.right <= self.right
        )

    def overlaps(self, other: "Area") -> bool:
        return (
            self.sheet == other.sheet
            and max(self.top, other.top) <= min(self.bottom, other.bottom)
            and max(self.left, other.left) <= min(self.right, other.right)
        )

    def cells(self) -> Iterator[tuple[int, int]]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield row, column

    def __str__(self) -> str:
        if _PLAIN_SHEET.fullmatch(self.sheet):
            return f"{self.sheet}!{self.a1}"
        return "'{}'!{}".format(self.sheet.replace("'", "''"), self.a1)


# openpyxl and XlsxWriter have these too, but loading them would slow every command.
@functools.lru_cache(maxsize=LAST_COLUMN)
def column_letters(column: int) -> str:
    if column < 1:
        raise ValueError(f"there is no column {column}")
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@functools.lru_cache(maxsize=LAST_COLUMN)
def column_number(letters: str) -> int:
    if not (len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError(f"{letters[:20]!r} is not a column")
    return functools.reduce(lambda total, at: 26 * total + ord(at) - 64, letters.upper(), 0)


def a1(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def cell_area(sheet: str, row: int, column: int) -> Area:
    return Area(sheet, row, column, row, column)


def split_sheet(reference: str) -> tuple[str | None, str]:
    """The sheet of a reference, if it names one, and the rest."""
    sheet, mark, rest = reference.rpartition("!")
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return (sheet if mark else None), rest


def parse_area(sheet: str, address: str) -> Area | None:
    """B2, $B$2:D9, B:D or 2:9 as an area; None for anything else."""
    if found := _CELLS.fullmatch(address):
        top, left = int(found[2]), column_number(found[1])
        bottom, right = (int(found[4]), column_number(found[3])) if found[3] else (top, left)
    elif ":" not in address:
        return None
    elif found := _COLUMNS.fullmatch(address):
        top, left, bottom, right = 1, column_number(found[1]), LAST_ROW, column_number(found[2])
    elif found := _ROWS.fullmatch(address):
        top, left, bottom, right = int(found[1]), 1, int(found[2]), LAST_COLUMN
    else:
        return None
    top, bottom = (top, bottom) if top <= bottom else (bottom, top)
    left, right = (left, right) if left <= right else (right, left)
    fits = bottom <= LAST_ROW and right <= LAST_COLUMN
    return Area(sheet, top, left, bottom, right) if fits else None
