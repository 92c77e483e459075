"""Saved values that the formulas no longer give, which a reader would take for results.

They are compared by meaning, since programs differ in the last digits of a number and in how they
join one to a text. In a template only an input, a named result or the verdict's word is an error.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.addresses import Area, cell_area
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding, counted
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.outcome import shown, shown_name
from xlvd.workbook.saved_values import alike
from xlvd.workbook.sheet import Formula

_SAME_ON_ANOTHER_PROCESSOR = 0.01  # the accuracy of a time history
_NOISE = 1e-12  # of a sum that cancels, which only some programs make 0
_NUMBER_IN_TEXT = re.compile(r"[-−]?\d(?:[\d.,'’\s]*\d)?(?:E[-+]?\d+)?")
_RUN = "use `xlvd run`, or recalculate and save it with the add-in"
_CORRECTED = "it was saved by an earlier xlvd, whose rule may have been corrected since"


class _Difference(NamedTuple):
    formula: Formula
    cell: Area
    saved: Cell
    fresh: Cell


def outdated_values(book: FileBook, is_template: bool) -> list[Finding]:
    differences = list(_differences(book))
    corrected = _corrected(book, differences) if is_template else set()
    # A function that has since gained rows only fills what was padding.
    differences = [at for at in differences if not (at.saved == "" and at.formula in corrected)]
    stated = [each for each in differences if not _is_missing(book, each.saved)]
    if not stated:
        message = f"the file holds no saved value for {counted(len(differences), 'cell')}"
        missing = Finding("warning", "outdated", "", f"{message} with a formula: {_RUN}")
        return [missing] if differences else []
    wrong = [each for each in stated if not _is_close(each.saved, each.fresh)]
    if is_template:
        wrong = _that_matter(book, wrong, corrected)
    formula, cell, saved, fresh = (wrong or stated)[0]
    also = f" ({counted(len(stated) - 1, 'more cell')} affected)" if stated[1:] else ""
    message = f"shows {shown(saved, 7)}, but its formula gives {shown(fresh, 7)}{also}"
    remedy = f"{_CORRECTED}: {_RUN}" if formula in corrected else _RUN
    return [Finding("error" if wrong else "warning", "outdated", str(cell), f"{message}: {remedy}")]


def _differences(book: FileBook) -> Iterator[_Difference]:
    calculation = book.calculation
    for formula in calculation.formulas:
        if formula in calculation.kept:
            continue
        area, sheet = formula.area, book.document.sheets[formula.area.sheet]
        cells = (cell for row in calculation.results[formula] for cell in row)
        for (row, column), fresh in zip(area.cells(), cells, strict=True):
            saved = sheet.value(row, column)
            if saved != fresh and not _means_the_same(saved, fresh):
                yield _Difference(formula, cell_area(area.sheet, row, column), saved, fresh)


def _means_the_same(saved: Cell, fresh: Cell) -> bool:
    """Noise may stand against the dash or the blank that a formula shows in place of 0."""
    pair = saved, fresh
    has_noise = any(isinstance(each, float) and 0 < abs(each) < _NOISE for each in pair)
    is_dash = any(isinstance(each, str) and not re.search(r"\w", each) for each in pair)
    return alike([[saved]], [[fresh]]) or (has_noise and is_dash)


def _is_missing(book: FileBook, saved: Cell) -> bool:
    return saved is None or isinstance(saved, CellError) or book.document.never_calculated


def _is_close(saved: Cell, fresh: Cell) -> bool:
    if isinstance(saved, str) and isinstance(fresh, str):
        return _NUMBER_IN_TEXT.sub("0", saved) == _NUMBER_IN_TEXT.sub("0", fresh)
    if isinstance(saved, float) and isinstance(fresh, float):
        return math.isclose(saved, fresh, rel_tol=_SAME_ON_ANOTHER_PROCESSOR)
    return False


def _corrected(book: FileBook, differences: list[_Difference]) -> set[Formula]:
    """In an earlier format, all that follows from a worksheet function with another result."""
    version = book.read("xlvd_format", 1, 1)[0][0]
    if not isinstance(version, float) or version >= FORMAT_VERSION:
        return set()
    stated = (each for each in differences if not _is_missing(book, each.saved))
    callers = (each.formula for each in stated if each.formula.calls_xlvd)
    return book.calculation.following(callers)


def _that_matter(
    book: FileBook, differences: list[_Difference], corrected: set[Formula]
) -> list[_Difference]:
    verdict, named = book.area("verdict"), defaultdict(list)
    for entry in read_manifest(book) if differences else ():
        if entry.area and not entry.name.startswith("xlvd_"):
            in_own_units = book.document.named_area(shown_name(entry.name))
            for area in filter(None, (entry.area, in_own_units)):
                named[area.sheet].append((area, entry.role == "input"))

    def matters(each: _Difference) -> bool:
        if verdict.holds(each.cell):
            return _first_word(each.saved) != _first_word(each.fresh)
        return any(
            area.holds(each.cell) and (is_input or each.formula not in corrected)
            for area, is_input in named[each.cell.sheet]
        )

    return list(filter(matters, differences))


def _first_word(verdict: Cell) -> str:
    return re.split(r"\W", shown(verdict))[0]
