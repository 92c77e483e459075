"""The report button: a workbook's verification and its paper's steps, as a PDF."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from xlvd import report
from xlvd.errors import InvalidInput
from xlvd.files import unused
from xlvd.templates.kit import Press, Workbook, read_choice, read_value
from xlvd.templates.kit.arrangement import without_example
from xlvd.templates.kit.button_actions import left_by_run
from xlvd.templates.kit.buttons import BUTTON
from xlvd.templates.kit.control import stamp_names
from xlvd.templates.kit.front_matter import JOB
from xlvd.templates.kit.sealing import as_file
from xlvd.templates.kit.transcript import transcript
from xlvd.templates.kit.units.book import as_typed, in_base, units_of
from xlvd.templates.kit.units.converting import convert_units
from xlvd.templates.kit.units.systems import in_base_units, shown_in, shown_units
from xlvd.templates.verification.cases import Direction, read_optional
from xlvd.templates.verification.reading import read_axes
from xlvd.templates.verification.running import verification_of
from xlvd.udfs.cells import Cell
from xlvd.verification import Verification
from xlvd.verification._findings import Check
from xlvd.workbook import outcome
from xlvd.workbook.book import Book
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.validation import altered, altered_verdict

_REPORTED = ("PASSES", "PRELIMINARY", "FAILS")
_ACCURACY = 0.01  # another processor may choose another time step
_DAY_ZERO, _LAST_DAY = date(1899, 12, 30), 100_000
_STAMP_LETTERS = 8
_LONGEST_STROKE = 2.0  # m; a longer length is one of the building, and is not shown in mm


def report_action(workbook: Workbook, directions: Sequence[Direction], press: Press) -> str:
    """Without a path, a new file beside the workbook. The workbook is not changed."""
    typed = as_typed(press.book)
    path = press.paths[0] if press.paths else _beside(typed)
    require_pdf(path)
    book = as_file(typed)  # so that every host gives the same report
    verdict = altered_verdict(altered(book)) or outcome.verdict(book)
    if not verdict.startswith(_REPORTED):
        raise InvalidInput(f"no report is written while the verdict is: {verdict}")
    found = verification_of(directions, Press(in_base(book), shared=left_by_run(book)))
    convert_units(workbook, units_of(book))
    report.write_report(found, path, _calculation(workbook, book, directions, found))
    return f"The report is {path}."


def require_pdf(path: Path) -> None:
    if path.suffix.lower() != ".pdf" or path.is_dir():
        raise InvalidInput(f"the report cannot be {path}: name a file that ends in .pdf")
    if not path.parent.is_dir():
        raise InvalidInput(f"the folder {path.parent} does not exist: make it first")


def _beside(book: Book) -> Path:
    saved: Path | None = getattr(book, "path", None)
    return unused(book.folder / f"{saved.stem if saved else 'report'}.pdf")


def _calculation(
    workbook: Workbook, book: FileBook, directions: Sequence[Direction], found: Verification
) -> report.Calculation:
    rows, system, base = outcome.checks(book), units_of(book), in_base(book)
    _require_same(rows, found)
    chapters: Any = {
        key: transcript(workbook, book, sheets)
        for key, sheets in workbook.arrangement.chapters.items()
    }
    method = [without_example(each) for each in (*workbook.method, workbook.reference)]
    chapters["steps"].insert(0, report.Section("", method))
    units = {unit: (each.label, each.size) for unit, each in shown_units(system).items()}
    if height := shown_in(system, "m", "storey_height"):
        units["height"] = height.label, height.size
    stamps = book.read(stamp_names("run")[1])[0]
    return report.Calculation(
        title=workbook.title,
        job={label: _field(name, read_value(book, name)) for row in JOB for name, label, *_ in row},
        verdict=outcome.verdict(book),
        checks=list(_own_checks(rows, found)),
        reasons=[each.advice for each in rows if each.status == "PRELIMINARY"],
        limits=[without_example(each) for each in workbook.limits],
        source_periods={
            axis: [read_optional(base, each.named(f"program_period_{mode}")) for mode in (1, 2)]
            for axis, each in read_axes(base, directions).items()
            if each
        },
        units=units,
        stamp="-".join(str(each)[-_STAMP_LETTERS:] for each in stamps),
        paper=read_choice(book, "report_paper").capitalize(),
        **chapters,
    )


def _field(name: str, cell: Cell) -> str:
    if name == "job_date" and isinstance(cell, float) and 0 < cell < _LAST_DAY:
        return (_DAY_ZERO + timedelta(int(cell))).isoformat()
    return outcome.shown(cell, 15)


def _in_base(value: Cell, unit: str) -> tuple[float | str, str]:
    size, unit = (0.01, unit) if unit == "%" else in_base_units(1.0, unit)
    return value * size if isinstance(value, float) else outcome.shown(value), unit


def _own_checks(rows: Sequence[outcome.Check], found: Verification) -> Iterator[Check]:
    """Those that the template's formulas add."""
    labels = {each.label for each in found.checks}
    for row in rows:
        if row.status in ("PASS", "FAIL", "WARNING") and row.label not in labels:
            (value, unit), (limit, _) = (
                _in_base(each, row.unit) for each in (row.value, row.limit)
            )
            limit = limit if isinstance(limit, float) else math.nan
            unit = "height" if unit == "m" and limit > _LONGEST_STROKE else unit
            look: Any = row.status, unit, row.relation, row.advice
            yield Check("", row.label, value, limit, *look)


def _require_same(rows: Sequence[outcome.Check], found: Verification) -> None:
    """The figures are of a new run, and the verdict is the workbook's: they must agree."""
    stored = {each.label: each for each in rows}
    for check in found.checks:
        row = stored.get(check.label)
        if row is None:
            is_same = check.status == "PASS"
        else:
            value, _ = _in_base(row.value, row.unit)
            is_same = row.status == check.status and (
                isinstance(value, str)
                or isinstance(check.value, str)
                or math.isclose(value, check.value, rel_tol=_ACCURACY, abs_tol=1e-6)
            )
        if not is_same:
            raise InvalidInput(
                f'no report is written, as a new run gives another result for "{check.label}": '
                f'press "{BUTTON["run"].label}" first'
            )
