"""Open, set, run and read a workbook from Python, as in an office's own tests."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlvd.errors import InputError, NoResult
from xlvd.templates.catalogue import press
from xlvd.udfs.cells import CellError, trimmed
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.setting import set_values
from xlvd.workbook.validation import Validation, is_template, open_usable, validate

__all__ = ["BadInput", "Workbook"]


class BadInput(InputError):
    """The design has no result. `findings` give the cells and the causes."""

    def __init__(self, findings: Sequence[Finding], closing: str = "Nothing was saved.") -> None:
        lines = (str(each).removeprefix("error: ") for each in findings[:20])
        super().__init__("\n".join([*lines, closing]))
        self.findings = findings


class Workbook:
    """A workbook in memory. Only `save` writes a file.

    A name is a defined name, or an address such as "Loads!B2". Units are those of the cell.
    """

    def __init__(self, path: str | Path) -> None:
        self._book = open_usable(Path(path))

    def set(self, name: str, value: object) -> None:
        """Type into an input: a value, a list for a row or column, or None to empty it."""
        set_values(self._book, name, value)

    def press(self, key: str, *paths: str | Path) -> str:
        """Press a button as `xlvd run --press` does, and return its message."""
        return press_naming_causes(self._book, key, [Path(path) for path in paths])

    def run(self) -> Validation:
        """Recalculate, and run a template's time history. A failed check does not raise."""
        if is_template(self._book):
            self.press("run")
        return usable_result(self._book)

    def read(self, name: str) -> Any:
        """A value, a list for a row or column, or a list of rows; without blanks at the end.

        Raises `NoResult` for a value that may be out of date, and for one cell with an error.
        """
        rows = self._book.read(name)
        self._require_current(name)
        if len(rows) == len(rows[0]) == 1:
            if isinstance(cell := rows[0][0], CellError):
                raise NoResult(f"{name} is {cell.code}: {cell.reason}")
            return cell
        if len(rows) == 1 or len(rows[0]) == 1:
            return [cell for (cell,) in trimmed([[cell] for row in rows for cell in row])]
        return trimmed(rows)

    def save(self, path: str | Path) -> None:
        """Write the workbook, replacing any file at `path` in one step."""
        self._book.save(path)

    def _require_current(self, name: str) -> None:
        book, calculation = self._book, self._book.calculation
        area = book.document.named_area(name) or book.document.area(name)
        inputs = (each.area for each in read_manifest(book) if each.role == "input" and each.area)
        if is_template(book) and name != "verdict":
            is_input = area and any(each.holds(area) for each in inputs)
            states = (state for _, state, key, *_ in book.read("xlvd_results") if key == "run")
            if not is_input and any(state != "current" for state in states):
                raise NoResult(f"{name} may be out of date: call run() first")
        for stale in calculation.out_of_date():
            if not area or any(at.area.overlaps(area) for at in calculation.following([stale])):
                raise NoResult(
                    f"{name} needs {stale.area}, whose inputs have changed and which xlvd cannot "
                    "evaluate: change that formula, or calculate the workbook in Excel"
                )


def usable_result(book: FileBook) -> Validation:
    """What validation finds after a run, unless the design has no result."""
    result = validate(book, just_run=is_template(book))
    if result.bad_input:
        raise BadInput([each for each in result.findings if each.severity == "error"])
    return result


def press_naming_causes(book: FileBook, key: str, paths: Sequence[Path]) -> str:
    try:
        return press(book, key, paths)
    except InputError as error:
        # A button stops at the first error that it reads, which is seldom the cause.
        result = validate(book)
        cause = (each.message.partition(" ")[2].partition(" (")[0] for each in result.bad_input)
        altered = [each for each in result.findings if each.kind == "overwritten"]
        if any(words in str(error) for words in cause):
            raise BadInput(altered + result.bad_input) from error
        altered = [each for each in altered if each.located not in str(error)]
        raise BadInput([*altered, Finding("error", "refused", "", str(error))]) from error
