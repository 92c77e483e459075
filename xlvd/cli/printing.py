"""A design, its checks and the findings, for people and for programs."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

from xlvd.cli.console import say
from xlvd.templates.kit.units.systems import in_base_units
from xlvd.templates.released_names import released_keys
from xlvd.udfs.cells import Cell, CellError, Grid
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding, counted
from xlvd.workbook.outcome import SCHEDULE_SHEET, Check, as_shown, checks, summary, verdict
from xlvd.workbook.validation import is_template

_MOST_FINDINGS = 40
_MOST_MESSAGES, _MOST_UNMET = 16, 7
_DIRECTION = re.compile(r"(.*) \(([XY])\)")
_LIMITS = {"≤": "at most ", "≥": "at least ", "<": "less than ", ">": "more than ", "=": ""}


def as_json(value: Cell | Grid | list[Cell]) -> object:
    if isinstance(value, list):
        return [as_json(item) for item in value]
    if isinstance(value, CellError):
        return {"error": value.code, "reason": value.reason}
    return value


def design_as_json(book: FileBook) -> dict[str, object]:
    def plain(value: Cell) -> object:
        return None if value == "" else as_json(value)

    kind = book.read("xlvd_kind")[0][0]
    released = {
        name: {"label": label, "value": plain(book.read(name, 1, 1)[0][0]), "unit": unit}
        for name, (label, unit) in released_keys(str(kind)).items()
        if book.has(name)
    }
    return {
        "template": as_json(kind),
        "verdict": verdict(book),
        "design": {
            each.name: {"label": each.label, "value": plain(each.value), "unit": each.unit}
            for each in summary(book)
        }
        | released,
        "checks": [
            {key: item for key, item in asdict(each).items() if key != "comparison"}
            | {"value": plain(each.value), "limit": plain(each.limit)}
            for each in map(_in_base_units, checks(book))
        ],
    }


def _in_base_units(check: Check) -> Check:
    size, unit = (0.01, "") if check.unit == "%" else in_base_units(1.0, check.unit)
    value, limit = (
        float(f"{each * size:.15g}") if isinstance(each, float) else each
        for each in (check.value, check.limit)
    )
    return replace(check, value=value, limit=limit, unit=unit)


def say_run(
    book: FileBook, messages: Sequence[str], findings: Sequence[Finding], *, verbose: bool
) -> None:
    """All that comes before the verdict."""
    brief = is_template(book) and not verbose
    if messages:
        _say_some(messages, _MOST_MESSAGES if brief else len(messages))
        say()
    if brief:
        return _say_in_brief(book, findings)
    if is_template(book):
        _say_design(book)
    else:
        say(f"Recalculated {counted(len(book.calculation.results), 'formula')}.")
    if findings:
        say("\nFindings")
        say_findings(findings)


def _say_in_brief(book: FileBook, findings: Sequence[Finding]) -> None:
    """The order and what is not met, on one screen."""
    say("Dampers to order")
    _say_columns(_order(book))
    unmet = [each for each in checks(book) if each.status in ("FAIL", "WARNING")]
    lines = [f"{each.status}: {each.label}: {_against(each)}" for each in unmet]
    others = [each for each in findings if each.kind != "check"]
    lines = [
        *(str(each) for each in others if each.severity == "error"),
        *lines,
        *(str(each) for each in others if each.severity != "error"),
    ]
    if lines:
        say("\nNot met, and warnings")
        _say_some([f"  {line}" for line in lines], _MOST_UNMET)


def _say_some(lines: Sequence[str], most: int) -> None:
    shown = lines[: most - 1] if lines[most:] else lines
    for line in shown:
        say(line)
    if left := len(lines) - len(shown):
        say(f"  and {left} more, which --verbose lists")


def _against(check: Check) -> str:
    """Such as "0.53, against at least 0.55", since "0.53 ≥ 0.55" reads as a false statement."""
    value, relation, limit = check.comparison.partition(f" {check.relation} ")
    return f"{value}, against {_LIMITS[check.relation]}{limit}" if relation else "no value"


def _order(book: FileBook) -> list[tuple[str, ...]]:
    """A row for each line of the schedule that is in the summary, with X beside Y."""
    rows: dict[str, list[str]] = {}
    for each in map(partial(as_shown, book), summary(book)):
        if each.text and book.has(each.name) and book.area(each.name).sheet == SCHEDULE_SHEET:
            parts = _DIRECTION.fullmatch(each.label)
            label, direction = (parts[1], f"{parts[2]}: ") if parts else (each.label, "")
            unit = each.unit if isinstance(each.value, float) else ""
            rows.setdefault(label, []).append(f"{direction}{each.text} {unit}")
    return [(label, *cells) for label, cells in rows.items()]


def _say_design(book: FileBook) -> None:
    say("Design")
    _say_columns([(q.label, q.name, f"{q.text} {q.unit}") for q in summary(book) if q.text])
    say("\nChecks")
    applying = [check for check in checks(book) if check.status != "N/A"]
    _say_columns([(check.status, check.label, check.comparison) for check in applying])


def say_findings(findings: Sequence[Finding]) -> None:
    for finding in findings[:_MOST_FINDINGS]:
        say(f"  {finding}")
    if findings[_MOST_FINDINGS:]:
        say(f"  and {len(findings) - _MOST_FINDINGS} more, which --json lists")


def _say_columns(rows: Sequence[tuple[str, ...]]) -> None:
    """A row's last cell runs on, and widens no column."""
    columns = range(max(map(len, rows), default=0))
    widths = [max((len(row[at]) for row in rows if row[at + 1 :]), default=0) for at in columns]
    for row in rows:
        say("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
