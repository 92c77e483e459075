"""What an upgrade means for the numbers: the user's formulas that it touches, and new results."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from xlvd.templates.upgrade.repointing import Repointer
from xlvd.templates.upgrade.successors import CHECKS, Successors
from xlvd.udfs.cells import Cell, CellError, is_blank, trimmed
from xlvd.workbook.addresses import Area
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.formulas.compiler import Compiler
from xlvd.workbook.outcome import shown, verdict
from xlvd.workbook.saved_values import alike
from xlvd.workbook.sheet import Formula

_FACTORS = "suite_factors"
_UNSEEN = ("Chart data", "Record data", "Arrays", "xlvd")
_SAME = 1e-3
_MOST_RESULTS = 12  # besides the design in brief
_MOST_CELLS = 100  # of the user's, each of which is to be looked at
_LONGEST_TEXT = 40


def listed(texts: Sequence[str], most: int = 12, mark: str = ", ") -> str:
    return mark.join(texts[:most]) + f" and {len(texts) - most} more" * (len(texts) > most)


class Changes:
    """`new` holds all that was carried over."""

    def __init__(self, successors: Successors, repointer: Repointer, new: FileBook) -> None:
        self._successors, self._repointer = successors, repointer
        self._old, self._new = successors.old, new
        self._old_titles = {now: was for was, now in repointer.titles.items()}
        calculation = new.calculation
        self._own = [
            each
            for each in calculation.formulas
            if not (calculation.is_templates(each.area) or each.area in repointer.links)
        ]

    def of_references(self) -> list[str]:
        """The user's formulas that no longer follow the design, or follow other rows."""
        new, frozen, notes = self._new, self._repointer.frozen, []
        compiler = Compiler(new.document, new.calculation)
        read = {each: compiler.areas(each) for each in self._own}
        areas = {area for each in read.values() for area in each}
        still = {area for area in areas if any(map(area.holds, frozen))}
        if cells := [str(each.area) for each in read if still.intersection(read[each])]:
            notes.append(
                f"These formulas of yours read old values that no longer change. Correct them: "
                f"{listed(cells, _MOST_CELLS)}."
            )
        checks = new.area(CHECKS)
        cells = [str(each.area) for each in read if any(map(checks.overlaps, read[each]))]
        if cells and not self._successors.is_same_format:
            notes.append(
                f"These formulas of yours now read today's checks, which are more, and in another "
                f"order: {listed(cells, _MOST_CELLS)}."
            )
        return notes

    def of_values(self) -> list[str]:
        """Each with its value in the original and its value now."""
        notes = []
        was, now = (_first_word(at) for at in (self._saved("verdict")[0], verdict(self._new)))
        if was and was != now:
            notes.append(f"The verdict was {was}, and is now {now}.")
        factors = self._saved(_FACTORS), self._now(_FACTORS)
        if all(map(any, factors)) and not all(map(_same, *factors)):
            was, now = (listed([shown(at, 3) for at in each if at]) for each in factors)
            notes.append(f"The factors on the records were {was}. By today's rules they are {now}.")
        brief = [
            str(row[1]) for row in self._old.calculation.file.read(self._old.area("xlvd_summary"))
        ]
        others = [name for name in self._results() if name not in (*brief, _FACTORS, "verdict")]
        for names, lead, most in (
            (brief, "These main results", len(brief)),
            (others, "These other results", _MOST_RESULTS),
        ):
            if changed := list(filter(None, map(self._change_of, names))):
                said = listed(changed, most, "; ")
                notes.append(f"{lead}, in kN and m, differ from the original's: {said}.")
        if changed := list(filter(None, map(self._change_in, self._own))):
            notes.append(f"Your own formulas that differ: {listed(changed, _MOST_CELLS, '; ')}.")
        return notes

    def _results(self) -> Iterator[str]:
        """Those of formulas first, since a run's all follow from a few causes."""
        for entry in sorted(self._successors.manifest, key=lambda each: each.role != "formula"):
            is_seen = entry.area and entry.area.sheet not in _UNSEEN and entry.area.width == 1
            if is_seen and entry.role != "input" and not entry.name.startswith("xlvd_"):
                yield entry.name

    def _saved(self, name: str) -> list[Cell]:
        area = self._old.document.named_area(name)
        rows = self._old.calculation.file.read(area.part(0, 0, area.height)) if area else [[None]]
        # A program without the add-in saves error values, which are no results.
        return [None if isinstance(row[0], CellError) else row[0] for row in rows]

    def _now(self, name: str) -> list[Cell]:
        today = self._successors.name(name)
        return [row[0] for row in trimmed(self._new.read(today, columns=1))] if today else []

    def _change_of(self, name: str) -> str:
        """A result that is blank on either side has not been run, and has not changed."""
        pairs = list(zip(self._saved(name), self._now(name), strict=False))
        for row, (was, now) in enumerate(pairs, 1):
            is_number = isinstance(was, float) or isinstance(now, float)
            if is_number and not (is_blank(was) or is_blank(now) or _same(was, now)):
                return f"{name}{f', row {row},' * (len(pairs) > 1)} {_both(was, now)}"
        return ""

    def _change_in(self, formula: Formula) -> str:
        area = formula.area
        title = self._old_titles.get(area.sheet)
        corner = area._replace(sheet=title) if title else self._successors.former(area.part(0, 0))
        if corner is None:
            return ""
        before = self._before(corner.part(0, 0, area.height, area.width))
        after = [cell for row in self._new.calculation.read(area) for cell in row]
        changed = (pair for pair in zip_longest(before, after) if not _same(*pair))
        return next((f"{area} {_both(*pair)}" for pair in changed), "")

    def _before(self, area: Area) -> list[Cell]:
        """A script may have saved the file without the values of its formulas."""
        calculation = self._old.calculation
        rows = calculation.file.read(area)
        if isinstance(rows[0][0], CellError | None) or self._old.document.never_calculated:
            rows = calculation.read(area)
        return [cell for row in rows for cell in row]


def _same(was: Cell, now: Cell) -> bool:
    if isinstance(was, float) and isinstance(now, float):
        return math.isclose(was, now, rel_tol=_SAME, abs_tol=1e-9)
    return alike([[was]], [[now]])


def _both(was: Cell, now: Cell) -> str:
    first, second = (shown(each)[:_LONGEST_TEXT] or "blank" for each in (was, now))
    return f"was {first} and is {second}"


def _first_word(text: Cell) -> str:
    found = re.match(r"[A-Z]+(?: [A-Z]{2,})?", shown(text))
    return found[0] if found else ""
