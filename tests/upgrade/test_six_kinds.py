"""Every released template against today's, with a user's sheet that reads all that it showed."""

import functools
import re
from dataclasses import asdict
from pathlib import Path

import pytest

from tests.support import table, value
from tests.upgrade.promises import promised
from tests.upgrade.released import (
    FORMATS,
    old_book,
    released,
    require_sound_package,
    with_own_sheet,
)
from xlvd.hosts.template_vba import vba_project
from xlvd.templates.catalogue import KINDS, press
from xlvd.templates.records.storage import load_records
from xlvd.templates.upgrade import carrying, changes, upgraded
from xlvd.templates.upgrade.snapshot import snapshot_of, take_snapshot
from xlvd.templates.upgrade.step import Step, matches
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.validation import altered, check_saved, input_problems

USUAL = dict(zip(KINDS, (1, 2, 1, 1, 2, 2), strict=True))  # the other format is `thorough`
BOOKS = [
    pytest.param(kind, at, marks=() if at == USUAL.get(kind) else pytest.mark.thorough)
    for kind in (*KINDS, "us")
    for at in FORMATS
    if (kind, at) != ("us", 1)
]
pytestmark = pytest.mark.filterwarnings("ignore::xlvd.errors.ValidityWarning")


@functools.cache
def imported_records():
    book = old_book("filled")
    names = ("record_names", "record_steps", "record_durations", "record_peaks", "record_sources")
    ranges = {name: table(book, name) for name in (*names, "record_checksum", "record_source")}
    return ranges | {"record_data": book.read("record_data", 605, 3)}


def names_of(book, role):
    return [each.name for each in read_manifest(book) if each.role == role]


def fill(book):
    """Records, and another value in every typed number that is not a count."""
    for name in names_of(book, "input"):
        if (grid := table(book, name)) and name != "site_iran_a":  # which is one of four
            book.write(name, [[changed(cell) for cell in row] for row in grid])
    for name, grid in imported_records().items():
        book.write(name, grid)
    book.write("project", [["=School, block B"]])
    book.document.sheets[book.area("xlvd_summary").sheet].store(3, 35, "Ask the architect")


def changed(cell):
    return cell * 0.999 if isinstance(cell, float) and not cell.is_integer() else cell


def readings(kind, version):
    """A user's formula for each name, table column and address, and the name of what it reads."""
    book, found = old_book(kind, version), {}
    for each in promised(version, "time-history" if kind == "us" else kind):
        if each.role != "key" and (area := book.document.named_area(each.name)):
            if area.width == 1:
                found[f"INDEX({each.name},1)"] = found[str(area.part(0, 0))] = each.name
            for place, _, name in (column.partition("=") for column in each.columns.split()):
                found[f"INDEX({each.name},{1 + place.count('+')},{place.rstrip('+')})"] = name
    return found


@pytest.mark.parametrize(("kind", "version"), BOOKS)
@pytest.mark.apart
def test_a_released_workbook_passes_check_and_upgrades_whole(kind, version, monkeypatch):
    monkeypatch.setattr(changes, "_MOST_CELLS", 10_000)
    wanted = readings(kind, version)
    old = with_own_sheet(released(kind, version), [f'{formula}&""' for formula in wanted])
    found = check_saved(old, Path("old.xlsm")).findings
    assert [each for each in found if each.severity == "error" and each.kind != "check"] == []
    fill(old)
    new, notes = upgraded(old, vba_project, rerun=False)

    assert value(new, "xlvd_format") == FORMAT_VERSION
    step = functools.reduce(Step.then, list(carrying.STEPS.values())[version - 1 :])
    proposed = [name for name in names_of(old, "stored") if "propos" in name]
    lost = [
        name
        for name in names_of(old, "input") + proposed
        if table(new, step.renamed.get(name, name)) != table(old, name)
    ]
    assert lost == []
    records = load_records(new)
    assert [each.name for each in records] == [row[0] for row in table(old, "record_names")]
    assert records[2].acceleration.tolist() == [row[2] for row in old.read("record_data", 605)[5:]]
    assert any(re.match(r"What you added to .*: AI3\.", note) for note in notes)
    assert input_problems(new) == []

    press(new, "run")
    named = re.findall(r"Mine!A(\d+)", "".join(note for note in notes if "Correct them" in note))
    given = [row[0] for row in new.read(f"Mine!A1:A{len(wanted)}")]
    inputs = set(names_of(old, "input"))

    def expected(formula, name):
        if name in inputs:
            return old.evaluate(f'{formula}&""')
        return new.evaluate(f'INDEX({name},1)&""')

    wrong = [
        f"{formula} gives {cell!r}"
        for row, ((formula, name), cell) in enumerate(zip(wanted.items(), given, strict=True), 1)
        if str(row) not in named and not matches(name, step.changed_meaning)
        if cell != expected(formula, name)
    ]
    assert wrong == []
    assert len(named) < len(wanted) / 20
    assert altered(new) == []
    require_sound_package(new.to_bytes())


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS)
def test_the_record_of_format_1_is_that_of_its_release(kind):
    assert asdict(take_snapshot(old_book(kind))) == asdict(snapshot_of(1, kind))
