"""Building today's template, and carrying an older workbook into it, in memory."""

import functools
import warnings
from collections.abc import Callable
from typing import NamedTuple

from xlvd.errors import InputError, InvalidInput, ValidityWarning
from xlvd.templates.catalogue import build, press
from xlvd.templates.kit.blanking import MISSING
from xlvd.templates.kit.buttons import VbaMaker
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.outgrowing import asked_units, earlier_format, outgrown
from xlvd.templates.upgrade import format_1, format_2
from xlvd.templates.upgrade.changes import Changes
from xlvd.templates.upgrade.inputs import carry_inputs
from xlvd.templates.upgrade.new_units import as_new, step_to
from xlvd.templates.upgrade.own_macros import carry_macros
from xlvd.templates.upgrade.own_work import carry_own_work
from xlvd.templates.upgrade.repointing import Repointer
from xlvd.templates.upgrade.snapshot import Snapshot, snapshot_of
from xlvd.templates.upgrade.step import Step, Upgrade
from xlvd.templates.upgrade.successors import Successors
from xlvd.udfs.cells import trimmed
from xlvd.workbook.document import Document
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.outcome import shown

STEPS = {1: format_1.STEP, 2: format_2.STEP}  # each to the next format
_NOT_CARRIED = 'The old results of "{}" are not carried over: press it again.'


class Upgraded(NamedTuple):
    book: FileBook
    notes: list[str]  # plain sentences for the user


def upgraded(
    book: FileBook, vba: VbaMaker | None = None, *, rerun: bool = True, repair: bool = False
) -> Upgraded:
    """Today's template with all that the user put in `book`, which is left as it is.

    As in `catalogue.build`, the result has macros only if `vba` is given to make them. With
    `rerun`, the time history is run if the old results were current. A workbook of today's format
    is converted to the units that are chosen in it, and with `repair` is built again in any case.
    """
    if not (repair or outgrown(book)):
        return Upgraded(book, [])
    new, notes, changed_values = carried(book, vba)
    if rerun:
        notes += _run_again(book, new, is_repair=not outgrown(book)) + changed_values()
    return Upgraded(new, notes)


def carried(
    book: FileBook, vba: VbaMaker | None
) -> tuple[FileBook, list[str], Callable[[], list[str]]]:
    """The new workbook, not yet run; the notes; and what gives those on its values after a run."""
    version, units = earlier_format(book), asked_units(book)
    kind = str(book.read("xlvd_kind", 1, 1)[0][0])
    if version is None:
        snapshot: Snapshot | None = as_new(book, kind, vba)
    else:
        snapshot = snapshot_of(version, kind) if version in STEPS else None
    if snapshot is None:
        raise InvalidInput(
            f"there is no template {kind!r} of format {version}: restore "
            f"{book.address('xlvd_kind')} and {book.address('xlvd_format')}"
        )
    if any(sheet.changed for sheet in book.document.sheets.values()):
        book.document.to_bytes()  # brings the sheets' XML up to date
    notes: list[str] = []
    # The macros are made last, when all the sheets are known.
    later = vba and (lambda names, buttons: b" ")
    data = build(kind, later, blank=book.has(MISSING), units=units or units_of(book))
    blank = FileBook.from_bytes(data, book.folder)
    steps = [step for first, step in STEPS.items() if version and first >= version]
    step = functools.reduce(Step.then, [*steps, step_to(units, kind)])
    successors = Successors(book, blank, snapshot, step)
    repointer = Repointer(successors, notes)
    homeless = carry_inputs(successors, repointer, notes)
    carry_own_work(successors, repointer, homeless, notes)
    carry_macros(successors, snapshot.modules, vba, notes)
    new = book.with_document(Document(blank.document.package))
    _adjust(successors, kind, new, snapshot, notes)
    press(new, "view")
    changes = Changes(successors, repointer, new)
    notes += changes.of_references()
    for label, state, key, *_ in book.read("xlvd_results"):
        if state != "not run" and key != "run":
            notes.append(_NOT_CARRIED.format(label))
    return new, notes, changes.of_values


def _adjust(
    successors: Successors, kind: str, new: FileBook, snapshot: Snapshot, notes: list[str]
) -> None:
    old_inputs = [each.name for each in successors.manifest if each.role == "input"]
    # By their cells, as an input may have a released name besides today's.
    carried = {new.area(name) for name in map(successors.name, old_inputs) if name}
    inputs = (each for each in read_manifest(new) if each.role == "input")
    fresh = (each.name for each in inputs if each.area not in carried)
    new_inputs = [name for name in fresh if new.size(name)[1] == 1]  # a table holds its own keys
    upgrade = Upgrade(kind, successors.old, new, snapshot, old_inputs, new_inputs, notes)
    successors.step.apply(upgrade)
    grids = {name: trimmed(new.read(name)) for name in new_inputs}
    if filled := [f"{name} ({shown(grid[0][0])})" for name, grid in grids.items() if grid]:
        notes.append(f"Check the values of these new inputs: {', '.join(filled)}.")


def _run_again(old: FileBook, new: FileBook, *, is_repair: bool) -> list[str]:
    """The saved state counts too, as a corrected rule may make results stale that were not."""
    saved = old.calculation.file.read(old.area("xlvd_results"))
    rows = [row for row in (*saved, *old.read("xlvd_results")) if row[2] == "run"]
    states = {row[1] for row in rows} - {"not run", None}
    if not states:
        return []
    if not (is_repair or "current" in states):
        return [_NOT_CARRIED.format(rows[0][0])]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # the sheets show them
            press(new, "run")
    except InputError as error:
        return [f"The time history could not be run again. {error}"]
    return ["The time history was run again, by today's rules."]
