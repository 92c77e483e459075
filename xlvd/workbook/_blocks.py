"""A long range as a few blocks that overlapping ranges share.

A running total, =SUM($A$1:A9) filled down, names a new range in every row. To keep each of them
whole would take memory with the square of the rows.
"""

from collections.abc import Callable, Iterator

from xlvd.udfs.cells import Grid
from xlvd.workbook.addresses import Area

_SMALLEST, _GROWTH = 64, 8  # blocks are 64, 512, 4096… cells long


def from_blocks(area: Area, block: Callable[[Area], Grid]) -> Grid:
    sheet, top, left, bottom, right = area
    if bottom - top >= max(_SMALLEST, right - left):
        rows: Grid = []
        for first, last in _spans(top, bottom):
            rows += block(Area(sheet, first, left, last, right))
        return rows
    if right - left >= _SMALLEST:
        rows = [[] for _ in range(area.height)]
        for first, last in _spans(left, right):
            for row, cells in zip(rows, block(Area(sheet, top, first, bottom, last)), strict=True):
                row += cells
        return rows
    return block(area)


def _spans(first: int, last: int) -> Iterator[tuple[int, int]]:
    """Each is as long as fits, and ends at a multiple of its length or at `last`."""
    while first <= last:
        size = _SMALLEST
        while (first - 1) % (size * _GROWTH) == 0 and first - 1 + size * _GROWTH <= last:
            size *= _GROWTH
        end = min(last, first - 1 + size - (first - 1) % size)
        yield first, end
        first = end + 1
