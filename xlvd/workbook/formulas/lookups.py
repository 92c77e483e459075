"""Functions that find cells, and those that reshape ranges."""

from xlvd.udfs.cells import Cell, CellError, Grid
from xlvd.workbook.addresses import LAST_COLUMN, LAST_ROW, Area
from xlvd.workbook.formulas.criteria import equal_to
from xlvd.workbook.formulas.doubts import DECLINING, doubt, doubt_order
from xlvd.workbook.formulas.registry import native
from xlvd.workbook.formulas.values import (
    Failed,
    Operand,
    Range,
    Unsupported,
    as_integer,
    as_text,
    cells_of,
    compare,
    fail,
    rows_of,
    shape_of,
)


def _table(operand: Operand) -> Operand:
    if isinstance(operand, CellError):
        raise Failed(operand)
    return operand


native("ROWS", "a")(lambda operand: float(shape_of(_table(operand))[0]))
native("COLUMNS", "a")(lambda operand: float(shape_of(_table(operand))[1]))


@native("TRANSPOSE", "a")
def _transposed(operand: Operand) -> Grid:
    return [list(column) for column in zip(*rows_of(_table(operand)), strict=True)]


@native("INDEX", "aiii")
def _index(table: Operand, row: int, column: int | None = None, area: int = 1) -> Operand:
    # A short cut to one cell, which a Report asks for thousands of times.
    if isinstance(table, Range) and column and row > 0 and column > 0 and area == 1:
        sheet, top, left, bottom, right = table.area
        top, left = top + row - 1, left + column - 1
        if top <= bottom and left <= right:
            return Range(table.cells, Area(sheet, top, left, top, left))
    height, width = shape_of(_table(table))
    if column is None:
        row, column = (1, row) if height == 1 else (row, 0)
    if row < 0 or column < 0:
        fail("#VALUE!", "INDEX is given a negative position: count from 1")
    if row > height or column > width or area != 1:
        fail("#REF!", f"INDEX asks for row {row}, column {column} of {height} by {width} cells")
    top, rows = (row - 1, 1) if row else (0, height)
    left, columns = (column - 1, 1) if column else (0, width)
    if isinstance(table, Range):
        return Range(table.cells, table.area.part(top, left, rows, columns))
    part = [cells[left : left + columns] for cells in rows_of(table)[top : top + rows]]
    return part[0][0] if rows == columns == 1 else part


@native("OFFSET", "riivv")
def _offset(
    start: Operand, down: int, right: int, height: Cell = None, width: Cell = None
) -> Range:
    if not isinstance(_table(start), Range) or not isinstance(start, Range):
        fail("#VALUE!", "OFFSET needs a reference to start from: correct the formula")
    rows = start.area.height if height is None else as_integer(height)
    columns = start.area.width if width is None else as_integer(width)
    if rows < 0 or columns < 0:
        raise Unsupported("OFFSET with a negative size")
    area = start.area.part(down, right, rows, columns)
    if not Area(area.sheet, 1, 1, LAST_ROW, LAST_COLUMN).holds(area):
        fail("#REF!", "OFFSET gives no cells, or cells off the sheet: check its arguments")
    return Range(start.cells, area)


@native("ADDRESS", "iii")
def _address(row: int, column: int, style: int = 1) -> str:
    if not (1 <= row <= LAST_ROW and 1 <= column <= LAST_COLUMN and 1 <= style <= 4):
        fail("#VALUE!", "ADDRESS is given a cell off the sheet: check its arguments")
    letters = Area("", 1, column, 1, column).a1[:-1]
    return f"{'$' * (style in (1, 3))}{letters}{'$' * (style in (1, 2))}{row}"


def _not_found(wanted: Cell) -> Failed:
    return Failed(CellError("#N/A", f"{as_text(wanted)!r} is not in the lookup range: check it"))


def _position(wanted: Cell, cells: list[Cell], order: float) -> int:
    """An exact match, or by bisection the last value not past the one wanted."""
    if wanted is None:
        if order:
            doubt("a lookup of a blank cell")
        raise _not_found(wanted)
    if order == 0:
        equal = equal_to(wanted)
        found = next((index for index, cell in enumerate(cells) if equal(cell)), None)
    else:
        kind = type(wanted)
        alike = [index for index, cell in enumerate(cells) if type(cell) is kind]
        if DECLINING.get():
            _doubt_unsorted(wanted, [cells[index] for index in alike], order)
        low, high, found = 0, len(alike) - 1, None
        while low <= high:
            middle = (low + high) // 2
            if compare(cells[alike[middle]], wanted) * order <= 0:
                found, low = alike[middle], middle + 1
            else:
                high = middle - 1
    if found is None:
        raise _not_found(wanted)
    return found


def _doubt_unsorted(wanted: Cell, cells: list[Cell], order: float) -> None:
    """Every way of searching agrees only where all that is before the value comes first."""
    for cell in cells if isinstance(wanted, str) else ():
        doubt_order(cell, wanted)
    sides = [compare(cell, wanted) * order for cell in cells]
    if sides != sorted(sides) or (order < 0 and sides.count(0) > 1):
        doubt("a lookup of the nearest value in a list that is not sorted")


def _vector(operand: Operand) -> list[Cell]:
    if min(shape_of(_table(operand))) > 1:
        fail("#N/A", "a lookup range has several rows and columns: give one row or one column")
    return list(cells_of(operand))


@native("MATCH", "van")
def _match(wanted: Cell, vector: Operand, order: float = 1) -> float:
    return _position(wanted, _vector(vector), order) + 1.0


@native("VLOOKUP", "vaib")
def _column_lookup(wanted: Cell, table: Operand, column: int, nearest: bool = True) -> Operand:
    if column < 1:
        fail("#VALUE!", "VLOOKUP counts columns from 1: check its third argument")
    return _index(table, _position(wanted, _vector(_index(table, 0, 1)), nearest) + 1, column)


@native("HLOOKUP", "vaib")
def _row_lookup(wanted: Cell, table: Operand, row: int, nearest: bool = True) -> Operand:
    if row < 1:
        fail("#VALUE!", "HLOOKUP counts rows from 1: check its third argument")
    return _index(table, row, _position(wanted, _vector(_index(table, 1, 0)), nearest) + 1)


@native("LOOKUP", "vaa")
def _lookup(wanted: Cell, table: Operand, results: Operand = None) -> Operand:
    height, width = shape_of(table)
    if results is not None:
        return _index(results, _position(wanted, _vector(table), 1) + 1)
    if width > height:
        return _row_lookup(wanted, table, height)
    return _column_lookup(wanted, table, width)


@native("XMATCH", "vaii")
def _x_match(wanted: Cell, vector: Operand, mode: int = 0, direction: int = 1) -> float:
    if abs(direction) > 1 or not -1 <= mode <= 2:
        raise Unsupported("XLOOKUP or XMATCH in this mode")
    cells = list(enumerate(_vector(vector), 1))[:: direction or 1]
    equal = equal_to(wanted, wildcards=mode == 2)
    best: tuple[int, Cell] | None = None
    for index, cell in cells:
        if equal(cell):
            return float(index)
        beside = abs(mode) == 1 and type(cell) is type(wanted) and compare(cell, wanted) == mode
        if beside and (best is None or compare(best[1], cell) == mode):
            best = index, cell
    if best is None:
        raise _not_found(wanted)
    return float(best[0])


@native("XLOOKUP", "vaarii")
def _x_lookup(
    wanted: Cell, vector: Operand, results: Operand, otherwise: Operand = None, *modes: int
) -> Operand:
    axis = 0 if shape_of(_table(vector))[1] == 1 else 1
    if shape_of(vector)[axis] != shape_of(_table(results))[axis]:
        fail("#VALUE!", "the two ranges of XLOOKUP differ in length: make them alike")
    try:
        found = int(_x_match(wanted, vector, *modes))
    except Failed:
        if otherwise is None:
            raise
        return otherwise
    return _index(results, 0, found) if axis else _index(results, found, 0)
