"""Every released template against today's. The expected values are the old workbooks' own."""

import functools
from dataclasses import asdict

import pytest

from tests.support import table, value
from tests.upgrade.released import old_book
from xlvd.hazard.artificial import LIKE_CODE, artificial_suite
from xlvd.templates.catalogue import KINDS
from xlvd.templates.records.storage import load_records
from xlvd.templates.records.suite import design_suite, site_of
from xlvd.templates.upgrade import format_1, upgraded
from xlvd.templates.upgrade.snapshot import snapshot_of, take_snapshot
from xlvd.templates.upgrade.step import matches
from xlvd.workbook import validation
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.validation import input_problems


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
        if grid := table(book, name):
            book.write(name, [[altered(cell) for cell in row] for row in grid])
    for name, grid in imported_records().items():
        book.write(name, grid)
    book.write("project", [["=School, block B"]])


def altered(cell):
    return cell * 0.999 if isinstance(cell, float) and not cell.is_integer() else cell


@pytest.mark.parametrize("kind", KINDS)
def test_a_filled_workbook_upgrades_whole(kind):
    old = old_book(kind)
    assert asdict(take_snapshot(old)) == asdict(snapshot_of(1, kind))
    fill(old)
    about = old.document.sheets["About"]
    about.store(3, 15, "Ask the architect")
    new, notes = upgraded(old, rerun=False)

    assert value(new, "xlvd_format") == FORMAT_VERSION
    defaults, step = snapshot_of(1, kind).defaults, format_1.STEP
    proposed = [name for name in names_of(old, "stored") if "propos" in name]
    for name in names_of(old, "input") + proposed:
        blanked = matches(name, step.blank_if_default) and table(old, name) == defaults.get(name)
        assert table(new, step.renamed.get(name, name)) == ([] if blanked else table(old, name))
    records = load_records(new)
    assert [each.name for each in records] == [row[0] for row in table(old, "record_names")]
    assert records[2].acceleration.tolist() == [row[2] for row in old.read("record_data", 605)[5:]]
    assert [title for title in new.document.sheets if "(kept)" in title] == ["About (kept)"]
    assert value(new, "'About (kept)'!O3") == "Ask the architect"
    assert "What you added to About is on About (kept): O3." in notes
    assert len(input_problems(new)) <= len(input_problems(old))
    assert validation.altered(old) == validation.altered(new) == []


def test_a_stored_seed_keeps_its_records():
    old = old_book("time-history")
    new, _ = upgraded(old, rerun=False)
    new.recalculate()
    (first, *_), released = design_suite(new), artificial_suite(site_of(new), 7, 1, 25, LIKE_CODE)
    assert first.acceleration / first.pga == pytest.approx(
        released[0].acceleration / released[0].pga
    )
