"""A workbook that is open in Calc, as the worker sees it."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from xlvd.hosts import formulas
from xlvd.hosts.live_book import LiveBook, Place
from xlvd.udfs.cells import CellError, Grid


def to_json(value: Any) -> Any:
    if isinstance(value, list):
        return [to_json(each) for each in value]
    return {"error": value.code} if isinstance(value, CellError) else value


def from_json(value: Any) -> Any:
    if isinstance(value, list):
        return [from_json(each) for each in value]
    if isinstance(value, dict):
        return CellError(value["error"])
    return float(value) if type(value) is int else value


class CalcBook(LiveBook):
    def __init__(self, ask: Callable[..., Any]) -> None:
        """`ask(method, *arguments)` calls a method of the extension's `Document`."""
        self._ask = ask

    @property
    def path(self) -> Path | None:
        path = self._ask("path")
        return Path(path) if path else None

    def locate(self, name: str) -> Place | None:
        place = self._ask("locate", name)
        return None if place is None else Place(*place)

    def may_hold_formulas(self, name: str) -> bool:
        return not self.has(name) or self._ask("holds_formulas", name)

    def fetch(self, name: str, rows: int, columns: int) -> Grid:
        return from_json(self._ask("read", name, rows, columns))

    def store(self, name: str, rows: Grid) -> None:
        self._ask("write", name, to_json(rows))

    def show_rows(self, name: str, count: int) -> None:
        self._ask("show_rows", name, int(count))

    def start_pages(self, name: str, starts: Sequence[tuple[str, int]]) -> None:
        self._ask("start_pages", name, list(starts))

    def show_sheet(self, name: str) -> None:
        self._ask("show_sheet", name)

    def calculate(self) -> None:
        self._ask("recalculate")

    def recalculate_all(self) -> None:
        self._ask("recalculate_all")

    def notes(self) -> formulas.Notes:
        """A cell holds only an error's code, so the formulas are calculated and listened to."""
        selected = self._ask("selected_formula").upper()
        with formulas.listening() as notes:
            self.recalculate_all()
        own = [reason for reason in notes.reasons if _names_function_in(reason, selected)]
        return formulas.Notes(own or notes.reasons, notes.warnings)

    def progress(self, message: str) -> None:
        self._ask("progress", message)

    def save_copy(self, folder: Path) -> Path:
        path = folder / "copy.xlsm"
        self._ask("save_copy", str(path))
        return path


def _names_function_in(reason: str, formula: str) -> bool:
    named = re.search(r"VD_\w+", reason)
    return named is not None and f"{named.group()}(" in formula
