"""Rectangles of cells, and their A1 addresses."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})")
_CORNER = re.compile(r"(?:\$?([A-Za-z]{1,3}))?(?:\$?([1-9][0-9]{0,6}))?")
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


@functools.lru_cache(maxsize=20_000)
def parse_area(sheet: str, address: str) -> Area | None:
    """B2, $B$2:D9, B:D or 2:9 as an area; None for anything else."""
    if cell := _CELL.fullmatch(address):  # nearly every address
        row, column = int(cell[2]), column_number(cell[1])
        return cell_area(sheet, row, column) if row <= LAST_ROW and column <= LAST_COLUMN else None
    if ":" not in address:
        return None
    corners = [_CORNER.fullmatch(corner) for corner in address.split(":")]
    rows = [int(corner[2]) for corner in corners if corner and corner[2]]
    columns = [column_number(corner[1]) for corner in corners if corner and corner[1]]
    if (len(corners), len(rows), len(columns)) not in ((2, 2, 2), (2, 2, 0), (2, 0, 2)):
        return None
    rows, columns = rows or [1, LAST_ROW], columns or [1, LAST_COLUMN]
    if max(rows) > LAST_ROW or max(columns) > LAST_COLUMN:
        return None
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))
