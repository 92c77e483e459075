"""`xlvd run`."""

import argparse
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from xlvd.cli import BAD_INPUT
from xlvd.cli.console import say, say_json, show_progress
from xlvd.cli.printing import design_as_json, say_run
from xlvd.cli.renewal import Renewal
from xlvd.errors import InputError, InvalidInput, ValidityWarning
from xlvd.scripting import BadInput, press_naming_causes, usable_result
from xlvd.templates.catalogue import BUTTONS
from xlvd.workbook.disk import require_writable
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding, counted
from xlvd.workbook.outcome import verdict
from xlvd.workbook.setting import set_input
from xlvd.workbook.validation import is_template, open_usable

Step = tuple[str, Sequence[Path]]  # a button's key, and the paths that it asks for

_AFTER_THE_RUN = ("optimise", "export", "report")


class _HalfFilled(BadInput):
    def __init__(self, findings: Sequence[Finding], path: Path, notes: Sequence[str]) -> None:
        closing = f"Saved {path}, with no results: it still needs the inputs above."
        super().__init__(findings, "\n".join([*notes, closing]))
        self.path = path


def run(options: argparse.Namespace) -> int:
    try:
        return _run(options)
    except InputError as error:
        if options.json:
            refusal = [Finding("error", "refused", "", str(error))]
            findings = error.findings if isinstance(error, BadInput) else refusal
            saved = str(error.path) if isinstance(error, _HalfFilled) else None
            say_json({"saved": saved, "sound": False, "findings": list(map(asdict, findings))})
        raise


def _run(options: argparse.Namespace) -> int:
    steps = _steps(options)
    book, target = open_usable(options.file), options.output or options.file
    require_writable(target, book.document.has_macros)
    template = is_template(book)
    if not template and len(steps) > 1:
        raise InvalidInput(f"{options.file} is not a template, so it has no buttons to press")
    book.on_progress = show_progress
    renewal = Renewal(book, options.settings)
    book = renewal.book
    for name, text in renewal.settings:
        set_input(book, name, text)
    try:
        with renewal.explaining_addresses(), _describing_records(book, options):
            messages, cautions = _press_all(book, steps) if template else ([], [])
    except BadInput as error:
        if not all(_is_missing(book, each) for each in error.findings):
            raise
        notes = renewal.save(options.file, target)
        raise _HalfFilled(error.findings, target, notes) from error
    result = usable_result(book)
    findings = result.findings + cautions
    messages = renewal.save(options.file, target) + messages
    if options.json:
        report = {"saved": str(target), "sound": result.sound, "messages": messages}
        design = design_as_json(book) | {"verdict": result.verdict} if template else {}
        say_json(report | design | {"findings": list(map(asdict, findings))})
    else:
        say_run(book, messages, findings, verbose=options.verbose)
        _report(target, findings, result.verdict)
    return BAD_INPUT if any(each.kind == "refused" for each in cautions) else 0


def _is_missing(book: FileBook, finding: Finding) -> bool:
    """Whether it only names an input that is still blank."""
    place = book.document.area(finding.cell) if finding.kind == "input" else None
    return place is not None and book.read(finding.cell, 1, 1) == [[None]]


@contextmanager
def _describing_records(book: FileBook, options: argparse.Namespace) -> Iterator[None]:
    """--units and --dt hold for this run only, or later files would take them on unseen."""
    flags = {"record_units": options.units, "record_dt": options.dt}
    given = {name: text for name, text in flags.items() if text is not None}
    if given and not options.records:
        raise InvalidInput("--units and --dt describe the files of --records: give those too")
    before = {name: book.read(name) for name in given}
    for name, text in given.items():
        set_input(book, name, text)
    try:
        yield
    finally:
        for name, cells in before.items():
            book.write(name, cells)


def _steps(options: argparse.Namespace) -> list[Step]:
    """Imports and proposals come before the time history, and the rest after it."""
    asked: list[Step] = [("import_records", options.records)] if options.records else []
    asked += [(key, [Path(path) for path in paths]) for key, *paths in options.presses]
    asked += [("optimise", [])] if options.optimise else []
    asked += [("export", [options.export])] if options.export else []
    asked += [("report", [options.report])] if options.report else []
    asks_for: dict[str, str | None] = {button.key: button.asks_for for button in BUTTONS}
    asks_for["report"] = "file"
    for key, paths in asked:
        if key not in asks_for:
            raise InvalidInput(f"there is no button {key!r}: choose from {', '.join(asks_for)}")
        if bool(paths) != bool(asks_for[key]):
            needs = f"needs its {asks_for[key]}" if asks_for[key] else "takes no path"
            raise InvalidInput(f"--press {key} {needs}")
        if key == "report":
            from xlvd.templates.reporting import require_pdf  # slow to load

            require_pdf(paths[0])
    first = [step for step in asked if step[0] not in ("run", *_AFTER_THE_RUN)]
    last = [step for key in _AFTER_THE_RUN for step in asked if step[0] == key]
    if adopted := [step for step in first if step[0] == "adopt"]:
        first = [step for step in first if step not in adopted]
        # An optimum found in this command is adopted, and that runs the time history.
        found = [step for step in last if step[0] == "optimise"]
        return [*first, *found, *adopted, *(step for step in last if step not in found)]
    return [*first, ("run", []), *last]


def _press_all(book: FileBook, steps: Sequence[Step]) -> tuple[list[str], list[Finding]]:
    messages, refusals = [], []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ValidityWarning)
        for key, paths in steps:
            try:
                message = press_naming_causes(book, key, paths)
            except InputError as error:
                if not (key == "adopt" and ("optimise", []) in steps):
                    raise
                refusals.append(Finding("error", "refused", "", str(error)))  # the search is saved
                break
            messages += [line for line in message.splitlines() if line != verdict(book)]
    said = dict.fromkeys(str(each.message) for each in caught if each.category is ValidityWarning)
    known = "\n".join([*messages, *(remark.message for remark in book.calculation.remarks)])
    cautions = [Finding("warning", "validity", "", text) for text in said if text not in known]
    return list(dict.fromkeys(messages)), refusals + cautions


def _report(target: Path, findings: list[Finding], concluded: str | None) -> None:
    if concluded:
        say(f"\n{concluded}")
    errors = sum(each.severity == "error" for each in findings)
    caveat = f", but it does not pass `xlvd check`: {counted(errors, 'error')}" if errors else ""
    say(f"Saved {target}{caveat}.")
