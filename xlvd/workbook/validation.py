"""Everything that `xlvd check` looks for."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from xlvd.workbook import disk
from xlvd.workbook._outdated import outdated_values
from xlvd.workbook.addresses import Area
from xlvd.workbook.alterations import UNDO, alterations
from xlvd.workbook.blueprint import ALTERED, read_blueprint
from xlvd.workbook.blueprint import NAME as BLUEPRINT
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.error_cells import causes
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding, Severity, counted
from xlvd.workbook.manifest import altered_formulas, read_manifest
from xlvd.workbook.outcome import checks, verdict
from xlvd.workbook.package import UnusableWorkbook
from xlvd.workbook.sheet import Formula

_OWN_NAMES = (
    "xlvd_kind xlvd_format xlvd_manifest xlvd_input_problems xlvd_checks xlvd_results "
    "xlvd_summary verdict"
)
_LEADING_CELL = re.compile(r"(.+?![A-Z]+[0-9]+)[:,]? *(.*)", re.DOTALL)
_UNFAILED = ("PASSES", "PRELIMINARY")
_OUTSIDE_THE_DESIGN = ("error", "circular")  # kinds of error; inside it they are bad input too
_FIRST_WITH_BLUEPRINT = 2  # format


@dataclass(frozen=True)
class Validation:
    findings: list[Finding]
    bad_input: list[Finding]  # those among them that leave the design without a result
    verdict: str | None = None  # None for a workbook that is no template

    @property
    def sound(self) -> bool:
        """No finding is an error, which implies a verdict of PASSES or PRELIMINARY."""
        return not any(finding.severity == "error" for finding in self.findings)

    def including(self, more: Iterable[Finding]) -> "Validation":
        """With more findings. The verdict and the findings are made to agree here alone."""
        findings, verdict = _errors_first([*self.findings, *more]), self.verdict
        errors = [each for each in findings if each.severity == "error"]
        if verdict is not None and verdict.startswith(_UNFAILED):
            doubts = (each for each in errors if each.kind not in _OUTSIDE_THE_DESIGN)
            verdict = next((f"ERROR: {each.located}" for each in doubts), verdict)
        elif verdict is not None and not errors:
            findings.insert(0, Finding("error", "verdict", "", f'the verdict is "{verdict}"'))
        return Validation(findings, self.bad_input, verdict)

    def strict(self) -> "Validation":
        """With an error unless the verdict is PASSES, on today's basis."""
        if any(each.kind == "old-format" for each in self.findings):
            message = "a verdict of an earlier format is not accepted: use `xlvd upgrade`"
        elif self.verdict is None:
            message = "only a template has a verdict, and this workbook is none"
        elif self.verdict.startswith("PRELIMINARY"):
            message = "the verdict is PRELIMINARY, not PASSES: the warnings give the reasons"
        else:
            return self
        refusal = Finding("error", "verdict", "", message)
        return replace(self, findings=_errors_first([*self.findings, refusal]))


def is_template(book: FileBook) -> bool:
    return any(book.has(name) for name in _OWN_NAMES.split() if name.startswith("xlvd_"))


def open_usable(path: Path, folder: Path | None = None) -> FileBook:
    """Open a workbook, unless it is a template that this version of xlvd cannot vouch for."""
    book = FileBook.open(path, folder)
    if not is_template(book):
        return book
    document = book.document
    lost = [name for name in _OWN_NAMES.split() if not document.named_area(name)]
    version = None if "xlvd_format" in lost else book.read("xlvd_format", 1, 1)[0][0]
    if isinstance(version, float) and version > FORMAT_VERSION:
        raise UnusableWorkbook(
            f"{path} has format {version:g}, from a newer xlvd; this one reads up to "
            f"{FORMAT_VERSION}: upgrade xlvd"
        )
    if lost or not isinstance(version, float):
        raise UnusableWorkbook(
            f"{path} has lost the cells or the name of {', '.join(lost) or 'xlvd_format'}: "
            "restore a copy, or type the inputs into a fresh `xlvd new`"
        )
    return book


def check_file(path: Path, folder: Path | None = None) -> Validation:
    """Validate a workbook as it is saved. `folder` is where its relative paths start."""
    return check_saved(open_usable(path, folder), path)


def check_saved(book: FileBook, path: Path) -> Validation:
    """Also compare what the file shows with what its formulas give."""
    result = validate(book)
    findings = [] if result.bad_input else outdated_values(book, is_template(book))
    if not (is_template(book) or any(each.calls_xlvd for each in book.calculation.formulas)):
        message = "it is no xlvd template and has no VD_ function, so no design was checked"
        findings.append(Finding("warning", "no-design", "", message))
    if disk.lock_file(path):
        message = "the workbook is open in a spreadsheet program: only what is saved is checked"
        findings.append(Finding("warning", "open", "", message))
    return result.including(findings)


def validate(book: FileBook, *, just_run: bool = False) -> Validation:
    """Causes only: while an input is bad, the errors and failed checks that follow are left out.

    `just_run` says that only buttons have acted since a run compared the template with its record.
    """
    book.recalculate()
    template = is_template(book)
    manifest = read_manifest(book)
    is_as_built = just_run and book.has(ALTERED) and book.read(ALTERED) == [[None]]
    changes = [] if is_as_built else altered(book)
    findings = list(changes)
    bad_input = input_problems(book)
    found = causes(book, manifest)
    if not bad_input:
        bad_input = [cause.finding for cause in found if cause.reaches_design]
    unfounded = list(_unfounded_values(book))
    if template and not bad_input:
        bad_input = unfounded
    findings += (
        bad_input + unfounded + [cause.finding for cause in found if not cause.reaches_design]
    )
    if template and not bad_input:
        findings += [*_stored_results(book), *_unmet_checks(book)]
    findings += _remarks(book, reported={cause.error.reason for cause in found})
    if not template:
        return Validation([], bad_input).including(findings)
    if is_old(book):
        message = (
            "this workbook is of an earlier format, and its verdict does not cover the code's "
            "full design basis: `xlvd upgrade` renews it"
        )
        findings.append(Finding("warning", "old-format", "", message))
    concluded = altered_verdict(changes) or verdict(book)
    if bad_input and concluded.startswith(_UNFAILED):
        concluded = f"ERROR: {bad_input[0].located}"
    return Validation([], bad_input, concluded).including(findings)


def is_old(book: FileBook) -> bool:
    """Whether a template is of an earlier format than today's."""
    version = book.read("xlvd_format", 1, 1)[0][0]
    return isinstance(version, float) and version < FORMAT_VERSION


def altered(book: FileBook) -> list[Finding]:
    """Where a template is no longer as it was built. Format 1 records only its main formulas."""
    if blueprint := read_blueprint(book.document):
        return alterations(book.document, blueprint)
    version = book.read("xlvd_format", 1, 1)[0][0] if book.has("xlvd_format") else 0.0
    if book.has(BLUEPRINT) or (isinstance(version, float) and version >= _FIRST_WITH_BLUEPRINT):
        message = "the template's record of its formulas, on the hidden sheet xlvd, is damaged"
        return [Finding("error", "overwritten", "", f"{message}: {UNDO}")]
    return list(altered_formulas(book, read_manifest(book)))


def altered_verdict(changes: list[Finding]) -> str:
    """What stands in place of the verdict of an altered template; empty for one that is not."""
    if not changes:
        return ""
    where = next((f", first at {each.cell}" for each in changes if each.cell), "")
    return (
        f'ERROR: the calculation has been altered{where}. "Check" or `xlvd check` lists the '
        'changes, and "Repair" or `xlvd repair` undoes them.'
    )


def input_problems(book: FileBook) -> list[Finding]:
    if not book.has("xlvd_input_problems"):
        return []
    findings = []
    for problem, *_ in book.read("xlvd_input_problems"):
        if isinstance(problem, str) and problem:
            parts = _LEADING_CELL.fullmatch(problem)
            findings.append(
                Finding("error", "input", *(parts.groups() if parts else ("", problem)))
            )
    return findings


def _errors_first(findings: list[Finding]) -> list[Finding]:
    return sorted(dict.fromkeys(findings), key=lambda finding: finding.severity != "error")


def _stored_results(book: FileBook) -> Iterator[Finding]:
    faults = {
        "not run": "have not been computed",
        "stale": "are stale, as an input has changed since",
        "edited": "have been edited since they were computed",
    }
    for label, state, key, first, *_ in book.read("xlvd_results"):
        verifies = key == "run"
        if state in faults and (verifies or state != "not run"):
            yield Finding(
                "error" if verifies or state == "edited" else "warning",
                str(state).replace(" ", "-"),
                book.address(str(first)) if book.has(str(first)) else "",
                f'the results of "{label}" {faults[str(state)]}: press it, or use '
                f"`xlvd run{'' if verifies else f' --press {key}'}`",
            )


def _unmet_checks(book: FileBook) -> Iterator[Finding]:
    for check in checks(book):
        if check.status == "PRELIMINARY":
            yield Finding("warning", "preliminary", check.cell, check.advice or check.label)
        elif check.status in ("FAIL", "WARNING"):
            severity: Severity = "error" if check.status == "FAIL" else "warning"
            message = f"{check.label}: {check.comparison} is not met. {check.advice}"
            yield Finding(severity, "check", check.cell, message.strip())


def _remarks(book: FileBook, reported: set[str]) -> Iterator[Finding]:
    """A remark that many cells share is given once, at the first of them."""
    places: dict[tuple[str, str], list[Area]] = {}
    for remark in book.calculation.remarks:
        if remark.message not in reported:
            places.setdefault((remark.kind, remark.message), []).append(remark.area)
    for (kind, message), areas in places.items():
        also = f" (and {counted(len(areas) - 1, 'more formula')})" if areas[1:] else ""
        severity: Severity = "error" if kind == "circular" else "warning"
        yield Finding(severity, kind, str(areas[0]), message + also)
    if book.document.rounds_as_shown:
        message = 'the workbook has "Set precision as displayed" on, so Excel rounds every step'
        yield Finding("error", "precision", "", f"{message}: turn it off and retype the inputs")


def _unfounded_values(book: FileBook) -> Iterator[Finding]:
    """Values of the user's on which the design rests, and that may not be their formulas'."""
    calculation = book.calculation

    def is_design(formula: Formula) -> bool:
        return calculation.is_templates(formula.area) or formula in calculation.callers

    kept = [each for each in calculation.formulas if each in calculation.kept]
    loops = {each.area for each in calculation.remarks if each.kind == "circular"}
    suspects = {
        "is part of a circular reference": [at for at in calculation.formulas if at.area in loops],
        "does not give its saved value in xlvd": [at for at in kept if at in calculation.disputed],
        "is out of date, and xlvd cannot evaluate it": calculation.out_of_date(),
    }
    for fault, formulas in suspects.items():
        if any(map(is_design, calculation.following(formulas))):
            first = next(at for at in formulas if any(map(is_design, calculation.following([at]))))
            remedy = "calculate and save the workbook in Excel, or change the formula"
            message = f"this formula {fault}, but the design uses it: {remedy}"
            yield Finding("error", "outdated", str(first.area), message)
