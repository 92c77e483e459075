"""The hidden sheet of array formulas, whose results the visible tables repeat cell by cell.

Without the add-in, LibreOffice drops the saved values of an array formula and keeps those of plain
ones. Set apart like this, every printed value and chart survives in such a viewer.
"""

from xlvd.templates.kit import styles
from xlvd.templates.kit.canvas import Canvas, Ledger, Place

ARRAYS_SHEET = "Arrays"


def reserve_array(canvas: Canvas, formula: str, rows: int, columns: int) -> Place:
    arrays = canvas.ledger.arrays
    top = arrays[-1][1].row + arrays[-1][1].rows + 1 if arrays else 0
    place = Place(ARRAYS_SHEET, top + 1, 0, rows, columns)
    arrays.append((canvas.name, place, formula))
    return place


def repeated(array: Place, row: int, column: int) -> str:
    """The formula of a visible cell: the array's value, or its error.

    LibreOffice also works out again any cell saved as empty text. Taking the error from the
    array's heading, whose saved value it keeps, leaves such a cell empty and not #VALUE!.
    """
    return f"IFERROR({array.cell_reference(row, column)},LEFT({status_of(array)},0))"


def repeated_below(array: Place, row: int, column: int, above: str) -> str:
    """One formula for the rest of a column. Such a viewer shows #N/A where it may lack rows."""
    rest = Place(array.sheet, array.row + row, array.column + column, array.rows - row)
    return f'IFERROR({rest.reference},IF({above}="","",NA()))'


def status_of(array: Place) -> str:
    """The cell of the array's heading that holds its error, or else a word."""
    return array.cell_reference(-1, 1)


def draw_arrays(ledger: Ledger) -> None:
    canvas = Canvas(ledger, ARRAYS_SHEET, 12)
    canvas.sheet.hide()
    canvas.sheet.set_column(0, 0, 24)
    for sheet, place, formula in ledger.arrays:
        canvas.row = place.row - 1
        canvas.value(0, 1, f"For {sheet}", styles.HEADING | {"text_wrap": False})
        first = place.first_cell
        canvas.named_formula("", 1, 1, f'IF(ISERROR({first}),{first},"worked out")', {})
        canvas.array(place, formula, {})
