"""Kinds of worksheet argument: each turns cell values into one typed value, or says why not."""

import difflib
import itertools
import math
import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvd.errors import InputError, InvalidInput, require, require_fraction
from xlvd.udfs.cells import Cell, CellError, Grid, is_blank, trimmed
from xlvd.units import Floats

Convert = Callable[[str, Cell], Any]

_CELLS = frozenset((float, str, bool, type(None)))


@dataclass(frozen=True)
class Argument:
    """The help text and unit of an argument, and its reader: (name, cells) to a value."""

    help: str
    unit: str
    read: Callable[[str, Grid], Any]
    keeps_errors: bool = False  # otherwise an error cell becomes the function's result
    # Tried first, on the value as it was given. None leaves it to `read`.
    read_quickly: Callable[[str, object], Any] | None = None


def as_grid(value: object) -> Grid:
    """A scalar, list, list of rows or array as rows of cells. A flat list is a column."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        return [[_as_cell(value)]]
    rows = [row if isinstance(row, (list, tuple, np.ndarray)) else [row] for row in value]
    if _CELLS.issuperset(map(type, itertools.chain.from_iterable(rows))):
        return list(map(list, rows))
    return [[cell if type(cell) in _CELLS else _as_cell(cell) for cell in row] for row in rows]


def _as_cell(value: object) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, float | str | bool | CellError):
        return value
    if isinstance(value, int):
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return str(value)


def single(name: str, grid: Grid) -> Cell:
    if len(grid) != 1 or len(grid[0]) != 1:
        raise InvalidInput(f"{name} is a range: give one value")
    return grid[0][0]


def to_number(name: str, cell: Cell) -> float:
    if is_blank(cell):
        raise InvalidInput(f"{name} is blank: give a number")
    if isinstance(cell, CellError):
        raise InvalidInput(f"{name} is {cell.code}: correct that cell first")
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        kind = "the text " if isinstance(cell, str) else ""
        raise InvalidInput(f"{name} is {kind}{cell!r}: give a number, with no unit after it")
    require(math.isfinite(cell), f"{name} is {cell}: give a finite number")
    return float(cell)


def to_text(name: str, cell: Cell) -> str:
    if is_blank(cell):
        raise InvalidInput(f"{name} is blank: give its text")
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def to_flag(name: str, cell: Cell) -> bool:
    word = to_text(name, cell).lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InvalidInput(f"{name} is {cell!r}: give TRUE or FALSE")
    return word in ("true", "yes", "1")


def to_choice(name: str, cell: Cell, options: Collection[str]) -> str:
    word = to_text(name, cell)
    for option in options:
        if option.lower() == word.lower():
            return option
    raise InvalidInput(f"{name} is {word!r}: give one of {', '.join(options)}")


@dataclass(frozen=True)
class Limits:
    """The range that a number must lie in."""

    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    whole: bool = False
    fraction: bool = False  # a ratio below 1: 5 is refused with the hint that 0.05 was meant

    def __str__(self) -> str:
        bounds = {
            "above": self.above,
            "at least": self.at_least,
            "below": self.below,
            "at most": self.at_most,
        }
        words = " and ".join(f"{word} {at:g}" for word, at in bounds.items() if at is not None)
        kind = "whole number" if self.whole else "fraction" if self.fraction else "number"
        return f"a {kind} {words}".strip()

    def check(self, name: str, cell: Cell) -> float:
        value = to_number(name, cell)
        if self.fraction:
            require_fraction(**{name: value})
        inside = (
            (self.above is None or value > self.above)
            and (self.at_least is None or value >= self.at_least)
            and (self.below is None or value < self.below)
            and (self.at_most is None or value <= self.at_most)
            and (not self.whole or value.is_integer())
        )
        if not inside:
            raise InputError(f"{name} is {value:g}: give {self}")
        return int(value) if self.whole else value


def _scalar(help: str, unit: str, convert: Convert) -> Argument:
    return Argument(help, unit, lambda name, grid: convert(name, single(name, grid)))


def number(help: str, unit: str = "", **limits: Any) -> Argument:
    """One number within `Limits`."""
    return _scalar(help, unit, Limits(**limits).check)


def positive(help: str, unit: str = "") -> Argument:
    return number(help, unit, above=0)


def fraction(help: str, **limits: Any) -> Argument:
    return number(help, "fraction", fraction=True, **limits)


def count(help: str, at_least: int = 1, at_most: int | None = None) -> Argument:
    return number(help, whole=True, at_least=at_least, at_most=at_most)


def text(help: str) -> Argument:
    return _scalar(help, "", to_text)


def flag(help: str) -> Argument:
    return _scalar(help, "", to_flag)


def choice(help: str, options: Sequence[str]) -> Argument:
    listed = f"{help}: {', '.join(options)}"
    return _scalar(listed, "", lambda name, cell: to_choice(name, cell, options))


def numbers(help: str, unit: str = "", **limits: Any) -> Argument:
    """One row or one column of numbers, as an array. Blanks may only pad its end."""
    within = Limits(**limits)

    def read(name: str, grid: Grid) -> Floats:
        rows = trimmed(grid)
        if not rows:
            raise InvalidInput(f"{name} is blank: give at least one number")
        if len(rows) > 1 and len(rows[0]) > 1:
            raise InvalidInput(f"{name} has several rows and columns: give one row or one column")
        flat = [cell for row in rows for cell in row]
        checked = [within.check(f"{name}, value {i}", cell) for i, cell in enumerate(flat, 1)]
        return np.array(checked, dtype=np.float64)

    return Argument(help, unit, read)


def cells(help: str, unit: str = "", *, keeps_errors: bool = False) -> Argument:
    """Any range, without its blank padding."""
    return Argument(help, unit, lambda _, grid: trimmed(grid), keeps_errors)


def headed_rows(
    name: str, grid: Grid, known: Collection[str], required: Collection[str] = ()
) -> list[dict[str, Cell]]:
    """A range with a header row as one dict a row, holding only the cells that are filled.

    Headers come in any order and letter case. One that is not known is refused.
    """
    rows = trimmed(grid)
    if len(rows) < 2:
        raise InvalidInput(f"{name} needs a header row and at least one row below it")
    header = ["" if is_blank(cell) else str(cell).strip().lower() for cell in rows[0]]
    for index, column in enumerate(header):
        if not column:
            if not all(is_blank(row[index]) for row in rows):
                raise InvalidInput(f"{name}: column {index + 1} has values but no header")
        elif column not in known:
            near = difflib.get_close_matches(column, list(known), n=1)
            remedy = f"did you mean {near[0]!r}?" if near else f"use {', '.join(known)}"
            raise InvalidInput(f"{name}: unknown column {rows[0][index]!r}; {remedy}")
        elif column in header[:index]:
            raise InvalidInput(f"{name}: column {column!r} is there twice; keep one")
    for column in required:
        if column not in header:
            raise InvalidInput(f"{name}: column {column!r} is missing; add it to the header row")
    return [
        {column: cell for column, cell in zip(header, row, strict=True) if not is_blank(cell)}
        for row in rows[1:]
    ]
