"""A range of time and acceleration as a record."""

import marshal

import numpy as np

from xlvd.errors import InvalidInput
from xlvd.files import Rows
from xlvd.hazard.record import Record
from xlvd.udfs.arguments import Argument
from xlvd.udfs.cells import Cell, CellError, Grid, is_blank, trimmed
from xlvd.udfs.declaration import resolve_path

# A list or tuple of two floats, as version 2 of `marshal` writes it.
_ROW = np.dtype(
    [("row", "u1"), ("size", "<i4"), ("x", "u1"), ("time", "<f8"), ("y", "u1"), ("value", "<f8")]
)
_OPENING = 5  # bytes


def as_rows(grid: Grid) -> Rows:
    """Cells as the readers take them: flags and errors become text."""
    return [[_as_text_or_number(cell) for cell in row] for row in grid]


def _as_text_or_number(cell: Cell) -> float | str | None:
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, bool):
        return str(cell)
    return None if is_blank(cell) else cell


def path_in(grid: Grid) -> str | None:
    """The text of a single cell, without the quotes that "Copy as path" puts round it."""
    if len(grid) == 1 and len(grid[0]) == 1 and isinstance(grid[0][0], str):
        return grid[0][0].strip().strip('"')
    return None


def read_record_range(name: str, grid: Grid) -> Record:
    """Rows of time in s and acceleration, in g unless a heading names other units; or a path."""
    from xlvd.hazard.readers import read_record, record_from_columns, record_from_rows

    rows = trimmed(grid)
    if not rows:
        raise InvalidInput(f"{name} is blank: give two columns, time in s and acceleration in g")
    if path := path_in(rows):
        return read_record(resolve_path(path))
    if len(rows[0]) == 2 and all(isinstance(cell, float) for row in rows for cell in row):
        return record_from_columns(name, *np.array(rows, dtype=np.float64).T)
    if len(rows[0]) == 1 and all(isinstance(row[0], float) for row in rows):
        raise InvalidInput(
            f"{name} is one column, with no times: give two columns, time in s and acceleration "
            'in g, or use VD_RECORD(range, "g", dt)'
        )
    return record_from_rows(name, as_rows(rows), usual_units="g")


def _from_bare_numbers(name: str, rows: object) -> Record | None:
    """The record in rows of two numbers and nothing else.

    Looking at each cell from Python takes several times as long as the analysis. `marshal` writes
    every cell's type and value in one call.
    """
    from xlvd.hazard.readers import record_from_columns

    if isinstance(rows, np.ndarray) and rows.dtype == np.float64 and rows.shape[1:] == (2,):
        return record_from_columns(name, *np.array(rows).T) if len(rows) else None
    if not (isinstance(rows, list | tuple) and rows):
        return None
    try:
        written = marshal.dumps(rows, 2)
    except ValueError:  # such as an error cell
        return None
    if len(written) != _OPENING + len(rows) * _ROW.itemsize or written[_OPENING] not in b"[(":
        return None
    cells = np.frombuffer(written, _ROW, offset=_OPENING)
    marks = {"row": written[_OPENING], "size": 2, "x": ord("g"), "y": ord("g")}
    if any((cells[field] != mark).any() for field, mark in marks.items()):
        return None
    return record_from_columns(name, cells["time"].copy(), cells["value"].copy())


record_argument = Argument(
    "Two columns of time in s and acceleration in g, such as VD_RECORD returns",
    "s, g",
    read_record_range,
    read_quickly=_from_bare_numbers,
)
