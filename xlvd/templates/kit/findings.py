"""What a run found: its checks, its reasons for PRELIMINARY, and what a PASSES covers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlvd.templates.kit.reading import write_column, write_value
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.kit.units.systems import shown_beside
from xlvd.udfs.cells import Cell
from xlvd.workbook.book import Book

FOUND_CHECKS, FOUND_REASONS = 64, 24  # the most that are stored
# `xlvd check --rerun` leaves out names that start xlvd_run_: these words hold rounded numbers.
CHECKS, ADVICE, STATUSES = "xlvd_found_checks", "xlvd_found_advice", "xlvd_found_statuses"
ADVISES = "xlvd_found_advises"  # 1 for a check that cannot fail the design
REASONS, COVERS = "xlvd_run_reasons", "verdict_covers"
_FIGURE = re.compile(r"(\d[\d,]*(?:\.\d+)?) (kN·m|kN|m)(?![\w/·²])")


class Found(NamedTuple):
    """A row of Checks, in kN and m. The unit "%" marks a fraction."""

    label: str
    value: Cell
    relation: str
    limit: float
    unit: str
    status: str
    advice: str
    only_advises: bool = False


def store_findings(
    book: Book, checks: Sequence[Found], reasons: Sequence[str], covers: str
) -> None:
    """If there are too many checks, those that are met make room."""
    order = ("FAIL", "WARNING", "PASS")
    kept = sorted(checks, key=lambda each: order.index(each.status))[:FOUND_CHECKS]
    rows = [_in_units(each, units_of(book)) for each in checks if each in kept]
    book.write(CHECKS, [row[:5] for row in rows])
    write_column(book, STATUSES, (row.status for row in rows))
    write_column(book, ADVISES, (float(row.only_advises) for row in rows))
    write_column(book, ADVICE, (row.advice for row in rows))
    write_column(book, REASONS, (worded_in(e, units_of(book)) for e in reasons[:FOUND_REASONS]))
    write_value(book, COVERS, covers)


def _in_units(check: Found, system: str) -> Found:
    unit = shown_beside(system, check.unit, check.label)
    size = 0.01 if check.unit == "%" else unit.size if unit else 1.0
    value = check.value / size if isinstance(check.value, float) else check.value
    return check._replace(
        value=value, limit=check.limit / size, unit=unit.label if unit else check.unit
    )


def worded_in(text: str, system: str) -> str:
    """A reason gives figures that the engineer will compare with their own, or type."""

    def converted(found: re.Match[str]) -> str:
        if not (unit := shown_beside(system, found[2], text)):
            return found[0]
        value = float(found[1].replace(",", "")) / unit.size
        return f"{value:,.0f} {unit.label}" if value >= 100 else f"{value:.3g} {unit.label}"

    return _FIGURE.sub(converted, text)
