"""The values that pass through a formula, and Excel's rules for converting and comparing them."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NoReturn, Protocol

from xlvd.udfs.cells import Cell, CellError, Grid
from xlvd.workbook.addresses import Area
from xlvd.workbook.formulas.doubts import Unsupported as Unsupported
from xlvd.workbook.formulas.doubts import doubt_local_number

MAX_ARRAY_CELLS = 5_000_000
MAX_TEXT = 32_767

_NUMBER = re.compile(r" *([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?) *(%?) *")
_TYPE_ORDER: dict[type, int] = {float: 0, str: 1, bool: 2}


class Failed(Exception):
    """Ends a function with an error value."""

    def __init__(self, error: CellError) -> None:
        self.error = error


def fail(code: str, reason: str) -> NoReturn:
    raise Failed(CellError(code, reason))


class Cells(Protocol):
    def cell(self, sheet: str, row: int, column: int) -> Cell: ...

    def grid(self, area: Area) -> Grid: ...


class Range:
    """A reference. Its cells are evaluated only when they are asked for."""

    __slots__ = ("area", "cells", "is_cell")

    def __init__(self, cells: Cells, area: Area) -> None:
        self.cells = cells
        self.area = area
        self.is_cell = area.top == area.bottom and area.left == area.right

    def first(self) -> Cell:
        area = self.area
        return self.cells.cell(area.sheet, area.top, area.left)

    def whole(self) -> Grid:
        """With the empty end that `Cells.grid` leaves off a huge range."""
        rows, height, width = self.cells.grid(self.area), self.area.height, self.area.width
        if (len(rows), len(rows[0])) == (height, width):
            return rows
        require_array_size(height, width)
        blank: list[Cell] = [None] * width
        return [row + blank[len(row) :] for row in rows] + [blank] * (height - len(rows))

    def meeting(self, caller: Area) -> Cell:
        """Implicit intersection: the cell in the row or the column of the formula."""
        sheet, top, left, bottom, right = self.area
        row = top if top == bottom else caller.top
        column = left if left == right else caller.left
        if top <= row <= bottom and left <= column <= right:
            return self.cells.cell(sheet, row, column)
        return CellError(
            "#VALUE!",
            f"{self.area} is a range where one value is needed: name one cell, or enter the "
            "formula as an array formula",
        )


Operand = Cell | Grid | Range


def rows_of(operand: Operand) -> Grid:
    if isinstance(operand, Range):
        return [[operand.first()]] if operand.is_cell else operand.cells.grid(operand.area)
    return operand if isinstance(operand, list) else [[operand]]


def cells_of(operand: Operand) -> Iterator[Cell]:
    return itertools.chain.from_iterable(rows_of(operand))


def first_of(operand: Operand) -> Cell:
    return operand.first() if isinstance(operand, Range) else rows_of(operand)[0][0]


def shape_of(operand: Operand) -> tuple[int, int]:
    if isinstance(operand, Range):
        _, top, left, bottom, right = operand.area
        return bottom - top + 1, right - left + 1
    return (len(operand), len(operand[0])) if isinstance(operand, list) else (1, 1)


def element(rows: Grid, row: int, column: int, beyond: Cell) -> Cell:
    """One row or one column repeats to fill any shape."""
    row, column = (row if len(rows) > 1 else 0), (column if len(rows[0]) > 1 else 0)
    return rows[row][column] if row < len(rows) and column < len(rows[0]) else beyond


def require_array_size(height: float, width: float) -> None:
    if height * width > MAX_ARRAY_CELLS:
        raise Unsupported(f"an array of more than {MAX_ARRAY_CELLS:,} values")


def broadcast(function: Callable[..., Cell], operands: Sequence[Operand]) -> Grid:
    """Apply a function of single values to arrays, element by element."""
    grids = [rows_of(operand) for operand in operands]
    height, width = max(map(len, grids)), max(len(rows[0]) for rows in grids)
    require_array_size(height, width)
    beyond = CellError("#N/A", "arrays of different sizes are combined: make them alike")

    def flat(rows: Grid) -> list[Cell]:
        if (len(rows), len(rows[0])) == (height, width):
            return list(cells_of(rows))
        if (len(rows), len(rows[0])) == (1, 1):
            return rows[0] * (height * width)
        if (len(rows), len(rows[0])) == (height, 1):
            return list(itertools.chain.from_iterable(row * width for row in rows))
        return [element(rows, i, j, beyond) for i in range(height) for j in range(width)]

    results = list(map(function, *map(flat, grids)))
    if width == 1:
        return [[each] for each in results]
    return [results[start : start + width] for start in range(0, len(results), width)]


def sound(cell: Cell) -> float | str | bool | None:
    if isinstance(cell, CellError):
        raise Failed(cell)
    return cell


def finite(number: float) -> float:
    if not math.isfinite(number):
        fail("#NUM!", "the result is too large a number: check the inputs")
    return number


def parse_number(text: str) -> float | None:
    """1.5, 2e3 or 30% as a number. Forms that depend on the user's language are not read."""
    found = _NUMBER.fullmatch(text)
    if not found:
        return None
    number = float(found[1])
    if found[2] and math.isfinite(number):
        number = float(Decimal(repr(number)) / 100)
    return number if math.isfinite(number) else None


def as_number(cell: Cell) -> float:
    if isinstance(cell, float):
        return cell
    if isinstance(cell, bool):
        return float(cell)
    if isinstance(cell, str):
        number = parse_number(cell)
        if number is None:
            doubt_local_number(cell)
            fail("#VALUE!", f"the text {cell[:60]!r} is used as a number: give a number")
        return number
    return float(sound(cell) or 0)


def as_integer(cell: Cell) -> int:
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return int(at_15_digits(as_number(cell)))


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        short = f"{cell + 0.0:.15G}"
        plain = f"{Decimal(short):f}" if "E" in short else short
        return plain if len(plain.lstrip("-")) <= 20 else short
    return str(sound(cell) or "")


def as_flag(cell: Cell) -> bool:
    if isinstance(cell, str):
        if cell.upper() not in ("TRUE", "FALSE"):
            fail("#VALUE!", f"the text {cell[:60]!r} is used as a condition: give TRUE or FALSE")
        return cell.upper() == "TRUE"
    return bool(sound(cell))


def fitting_text(text: str) -> str:
    if len(text) > MAX_TEXT:
        fail("#VALUE!", f"the text is longer than a cell's {MAX_TEXT:,} characters: shorten it")
    return text


def at_15_digits(number: float) -> float:
    """Spreadsheets compare and round at this precision, so that 0.1 + 0.2 equals 0.3."""
    return number if number % 1 == 0 else float(f"{number:.15g}")


def compare(left: Any, right: Any) -> int:
    """-1, 0 or 1. Numbers come before text, and text, in any letter case, before FALSE."""
    if type(left) is not type(right) or isinstance(left, CellError):
        left, right = sound(left), sound(right)
        left = type(right)() if left is None else left
        right = type(left)() if right is None else right
        if type(left) is not type(right):
            left, right = _TYPE_ORDER[type(left)], _TYPE_ORDER[type(right)]
    if left == right:
        return 0
    if isinstance(left, str):
        left, right = left.lower(), right.lower()
    elif isinstance(left, float) and abs(left - right) < 1e-14 * abs(left):
        left, right = at_15_digits(left), at_15_digits(right)
    return 1 if left > right else -1 if left < right else 0


def numbers_in(operands: Sequence[Operand]) -> list[float]:
    """The numbers as SUM sees them: text and TRUE count only when given directly."""
    numbers: list[float] = []
    for operand in operands:
        if isinstance(operand, Range | list):
            for row in rows_of(operand):
                for cell in row:
                    if isinstance(cell, float):
                        numbers.append(cell)
                    elif isinstance(cell, CellError):
                        raise Failed(cell)
        else:
            numbers.append(as_number(operand))
    return numbers
