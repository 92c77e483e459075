"""Pointing the user's formulas at today's template, and renaming what clashes with it."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from xlvd.templates.upgrade.successors import Successors
from xlvd.workbook.addresses import Area, parse_area
from xlvd.workbook.transfer.graft import tabs_of
from xlvd.workbook.transfer.references import (
    THIS_WORKBOOK,
    Reference,
    Rewrite,
    address_like,
    on_sheet,
    rewritten,
)

NameKey = tuple[str | None, str]  # the sheet, if the name is local, and the name in lower case

_LONGEST_TITLE = 31
_BY_POSITION = re.compile(r"\b(INDIRECT|OFFSET)\(", re.IGNORECASE)


class Repointer:
    """Cells of the template with no single successor are asked of the sheet that keeps them."""

    def __init__(self, successors: Successors, notes: list[str]) -> None:
        self._successors, self._notes = successors, notes
        self._old, new = successors.old.document, successors.new.document
        self.wanted: dict[str, dict[Area, None]] = defaultdict(dict)  # by old sheet
        self.links: set[Area] = set()  # cells of the kept sheets that follow today's template
        self.frozen: set[Area] = set()  # and those that only hold their old values
        self.titles = self._new_titles(list(new.sheets))  # of the user's sheets and the kept ones
        self._old_titles = {title.casefold(): title for title in self.titles}
        self._taken = {name for _, name in (*self._old.names, *new.names)} | set(self._old.tables)
        self.names: dict[NameKey, str] = {}  # those to define again, and what to call them
        for (sheet, key), name in self._old.names.items():
            if sheet is not None and sheet not in successors.sheets:
                self.names[sheet, key] = name.name
            elif not (key.startswith("_xlnm.") or (not sheet and successors.is_template_name(key))):
                self.names[sheet, key] = self._own_name(name.name, shadows=sheet is not None)
        self.tables = {name: self._own_name(name) for name in self._old.tables if self._has(name)}

    def rewrite(self, home: str | None, new_home: str | None = None) -> Rewrite:
        """For formulas that stood on the old sheet `home`, and go to the sheet `new_home`."""
        return partial(self._rewritten, home, new_home or self.titles.get(home or ""))

    def _rewritten(self, home: str | None, new_home: str | None, formula: str) -> str:
        result = rewritten(formula, partial(self._replacement, home, new_home))
        if (function := _BY_POSITION.search(formula)) and (
            result != formula or home in self._successors.sheets or self._names_a_sheet(formula)
        ):
            self._note(
                f"Check the formulas with {function[1].upper()}{f' from {home}' if home else ''}: "
                "the template's cells have moved, and xlvd cannot tell which ones they reach."
            )
        return result

    def _names_a_sheet(self, formula: str) -> bool:
        moved = (old for old, new in self.titles.items() if old != new)
        return any(title.casefold() in formula.casefold() for title in moved)

    def _replacement(self, home: str | None, new_home: str | None, at: Reference) -> str | None:
        if at.is_name:
            return self._name(home, at)
        ends = [self._old_titles.get(end.casefold()) for end in (at.sheet or home or "").split(":")]
        if not (ends[0] and ends[-1]):
            return None
        order = list(self.titles)
        sheets = order[order.index(ends[0]) : order.index(ends[-1]) + 1]
        title, address = ":".join(self.titles[str(end)] for end in ends), at.text
        for sheet in (each for each in sheets if each in self._successors.sheets):
            area = parse_area(sheet, at.text)
            assert area
            moved = self._successors.area(area) or self._successors.all_checks(area)
            if len(ends) == 1 and moved:
                title, address = moved.sheet, address_like(at.text, moved)
            else:
                self.wanted[sheet][area] = None
        return address if at.sheet is None and title == new_home else on_sheet(title, address)

    def _name(self, home: str | None, at: Reference) -> str | None:
        key = at.text.casefold()
        sheet = self._old_titles.get(at.sheet.casefold()) if at.sheet else home
        if sheet and (sheet, key) in self.names:
            name = self.names[sheet, key]
            if sheet not in self._successors.sheets:
                return on_sheet(self.titles[sheet], name) if at.sheet else None
        elif (None, key) in self.names or key in self.tables:
            name = self.names.get((None, key)) or self.tables[key]
        elif (None, key) in self._old.names:
            name = self._template_name(key)
        else:
            return None
        if name.casefold() == key and not (at.sheet and sheet):
            return None
        return on_sheet(THIS_WORKBOOK, name) if at.sheet else name

    def _template_name(self, name: str) -> str:
        """A name that has gone, or has other columns today, is defined again as it was."""
        if today := self._successors.equal_name(name):
            return today
        if self._has(name):
            kept = self._free_name(f"{name}_kept")
            self._note(f"Today's {name} has another layout, so your formulas use {kept}.")
        else:
            kept = name
            self._note(f"Today's template has no {name}. The name is kept for your formulas.")
        self.names[None, name] = kept
        return kept

    def _has(self, name: str) -> bool:
        return self._successors.new.has(name)

    def _own_name(self, name: str, *, shadows: bool = False) -> str:
        """A name that was local to a sheet of the template becomes one of the whole workbook."""
        given = {each.casefold() for (sheet, _), each in self.names.items() if sheet}
        key = name.casefold()
        if not (self._has(name) or (shadows and ((None, key) in self._old.names or key in given))):
            return name
        free = self._free_name(f"{name}_own")
        self._note(f"The name {name} is now in use, so yours is called {free}.")
        return free

    def _free_name(self, stem: str) -> str:
        numbered = (f"{stem}{number}" for number in itertools.chain([""], itertools.count(2)))
        free = next(each for each in numbered if each.casefold() not in self._taken)
        self._taken.add(free.casefold())
        return free

    def _new_titles(self, today: list[str]) -> dict[str, str]:
        old = [tab.title for tab in tabs_of(self._old.package)]
        template = self._successors.sheets
        used, titles = {title.casefold() for title in today}, {}
        taken = [*today, *old]
        for title in old:
            if title in template:
                titles[title] = _free_title(title, "kept", taken)
            elif title.casefold() in used:
                titles[title] = _free_title(title, "own", taken)
                self._note(f"The template has a sheet {title}, so yours is called {titles[title]}.")
            else:
                titles[title] = title
            taken.append(titles[title])
        return titles

    def _note(self, note: str) -> None:
        if note not in self._notes:
            self._notes.append(note)


def _free_title(title: str, word: str, taken: Iterable[str]) -> str:
    endings = itertools.chain([f" ({word})"], (f" ({word} {n})" for n in itertools.count(2)))
    titles = (title[: _LONGEST_TITLE - len(ending)] + ending for ending in endings)
    used = {each.casefold() for each in taken}
    return next(each for each in titles if each.casefold() not in used)
