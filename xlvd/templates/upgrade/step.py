"""What differs between an earlier format and today's, beyond what names and manifests show."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from xlvd.templates.arrangements import ARRANGEMENTS
from xlvd.templates.kit import write_value
from xlvd.templates.kit.blanking import value_in_blank
from xlvd.templates.upgrade.snapshot import Snapshot
from xlvd.udfs.cells import Cell, trimmed
from xlvd.workbook.file_book import FileBook


@dataclass(frozen=True)
class Upgrade:
    """One upgrade, as an adjustment sees it. `new` already holds all that was carried over."""

    kind: str
    old: FileBook
    new: FileBook
    snapshot: Snapshot
    old_inputs: Sequence[str]
    new_inputs: Sequence[str]  # those that the earlier format did not have
    notes: list[str]

    def at_default(self, name: str) -> bool:
        """Whether an input of the old workbook still holds what a new one of its format held."""
        area = self.old.document.area(self.old.document.definition(name) or "")
        if area is None or name not in self.old_inputs:
            return False
        sheet = self.old.document.sheets[area.sheet]
        if any(sheet.formula(*cell) for cell in sheet.filled(area)):
            return False
        now = [cell for row in trimmed(self.old.read(name)) for cell in row]
        then = [cell for row in self.snapshot.defaults.get(name, []) for cell in row]
        return len(now) == len(then) and all(map(_same, now, then))

    @property
    def is_example(self) -> bool:
        """Whether the user has changed no input of the old workbook."""
        return all(map(self.at_default, self.old_inputs))

    def set(self, name: str, value: Any, note: str = "") -> None:
        """Type a value, or a list for a column, into the new workbook. None empties it."""
        if value is None:
            self.new.write(name, [])
        else:
            write_value(self.new, name, value)
        if note:
            self.notes.append(note)


@dataclass(frozen=True)
class Step:
    """format_1.py explains each field. Lists of names may hold patterns, such as record_*."""

    imported: Sequence[str]
    renamed: Mapping[str, str] = field(default_factory=dict)
    changed_meaning: Sequence[str] = ()
    blank_if_default: Sequence[str] = ()
    new_values: Mapping[str, Cell] = field(default_factory=dict)
    adjustments: Mapping[str, Sequence[Callable[[Upgrade], None]]] = field(default_factory=dict)

    def then(self, later: "Step") -> "Step":
        """This step and the next as one. `imported` speaks of the oldest workbook's names."""
        renamed = {old: later.renamed.get(new, new) for old, new in self.renamed.items()}
        kinds = dict.fromkeys([*self.adjustments, *later.adjustments])
        return Step(
            self.imported,
            {**later.renamed, **renamed},
            (*self.changed_meaning, *later.changed_meaning),
            (*self.blank_if_default, *later.blank_if_default),
            {**self.new_values, **later.new_values},
            {at: (*self.adjustments.get(at, ()), *later.adjustments.get(at, ())) for at in kinds},
        )

    def apply(self, upgrade: Upgrade) -> None:
        new = upgrade.new
        blanked = [
            self.renamed.get(name, name)
            for name in upgrade.old_inputs
            if matches(name, self.blank_if_default) and upgrade.at_default(name)
        ]
        blanked = [name for name in blanked if new.has(name) and trimmed(new.read(name))]
        for name in blanked:
            upgrade.set(name, None)
        if blanked:
            upgrade.notes.append(
                "These inputs held the old default. They are now blank, so that today's rule "
                f"applies: {', '.join(blanked)}."
            )
        for name in [] if upgrade.is_example else upgrade.new_inputs:
            example = new.read(name, 1, 1)[0][0] if new.size(name)[0] == 1 else None
            upgrade.set(name, value_in_blank(ARRANGEMENTS[upgrade.kind], name, example))
        for name in upgrade.new_inputs:
            if name in self.new_values:
                upgrade.set(name, self.new_values[name])
        for kind, adjustments in self.adjustments.items():
            for adjust in adjustments if fnmatchcase(upgrade.kind, kind) else ():
                adjust(upgrade)


def matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _same(one: Cell, other: Cell) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12)
    return one == other
