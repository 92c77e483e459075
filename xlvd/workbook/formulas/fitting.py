"""A formula's value in the shape of its cells."""

from xlvd.udfs.cells import CellError, Grid
from xlvd.workbook.addresses import Area
from xlvd.workbook.formulas.values import Operand, Range, element, rows_of
from xlvd.workbook.sheet import Formula

PADDING = "the array formula's range is larger than its result"


def fitted(formula: Formula, value: Operand) -> Grid:
    """An empty cell shows as 0."""
    area = formula.area
    if not formula.is_array:
        cell = value.meeting(area) if isinstance(value, Range) else value
        cell = cell[0][0] if isinstance(cell, list) else cell
        return [[0.0 if cell is None else cell]]
    rows = rows_of(value)
    if formula.spills and (len(rows), len(rows[0])) != (area.height, area.width):
        return _misfit_spill(area, rows)
    if (len(rows), len(rows[0])) != (area.height, area.width):
        beyond = CellError("#N/A", PADDING)
        rows = [
            [element(rows, row, column, beyond) for column in range(area.width)]
            for row in range(area.height)
        ]
    return [[0.0 if cell is None else cell for cell in row] for row in rows]


def _misfit_spill(area: Area, rows: Grid) -> Grid:
    error = rows[0][0]
    if not isinstance(error, CellError):
        error = CellError(
            "#VALUE!",
            f"the formula now spills over {len(rows)} rows and {len(rows[0])} columns, not "
            f"{area.a1}: open and save the workbook in Excel, which resizes it",
        )
    return [[error] * area.width for _ in range(area.height)]
