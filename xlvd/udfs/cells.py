"""Cell values as every host hands them over."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class CellError:
    """A spreadsheet error value such as #NUM!, with its cause where xlvd knows it."""

    code: str
    reason: str = field(default="", compare=False)


Cell = float | str | bool | CellError | None
Grid = list[list[Cell]]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def trimmed(grid: Grid) -> Grid:
    """The grid without the blank rows and columns that pad a fixed-size range."""
    rows = list(grid)
    while rows and (rows[-1].count(None) == len(rows[-1]) or all(map(is_blank, rows[-1]))):
        rows.pop()
    width = max(map(len, rows), default=0)
    while width and all(len(row) < width or is_blank(row[width - 1]) for row in rows):
        width -= 1
    return [[*row[:width], *[None] * (width - len(row))] for row in rows]
