"""A workbook in Calc against the same in the headless engine, cell by cell."""

import math
from itertools import zip_longest

from xlvd.hosts.calc.book import from_json
from xlvd.udfs.cells import CellError, is_blank
from xlvd.workbook.addresses import Area

TOLERANCE = 1e-9


def differences(calc, book):
    book.recalculate()
    found = []
    for sheet, rows in calc.sheets().items():
        area = Area(sheet, 1, 1, len(rows) + 1, len(rows[0]) + 1)
        for i, pair in enumerate(zip_longest(from_json(rows), book.read(str(area)), fillvalue=())):
            for j, cells in enumerate(zip_longest(*pair)):
                if not agree(*cells):
                    found.append((str(area.part(i, j)), *cells))
    return found


def agree(calc, headless):
    if isinstance(calc, float) and isinstance(headless, float | bool):
        return math.isclose(calc, headless, rel_tol=TOLERANCE, abs_tol=1e-12)
    if isinstance(calc, CellError) or isinstance(headless, CellError):
        return calc == headless
    return calc == headless or (is_blank(calc) and is_blank(headless))
