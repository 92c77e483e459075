"""Today's templates keep each released `--json` key, and each name that a user could see.

A failure lists what is lost. Put it back, in the template or in xlvd/templates/released_names.py.
"""

import functools
import json
import re
from fnmatch import fnmatchcase

import pytest

from tests.support import built
from tests.upgrade.promises import described, promised
from tests.upgrade.released import FORMATS
from tests.workbook.books import workbook_bytes
from xlvd.cli import main
from xlvd.cli.printing import design_as_json
from xlvd.templates.catalogue import KINDS
from xlvd.workbook.file_book import FileBook

# Where the two releases disagree, the later one holds. The upgrade keeps formulas on these right.
SUPERSEDED = {
    1: ("record_list", "near_collapse", "schedule", "tha_bare_storeys_*", "tha_storeys_frequent")
}
# Captions of charts that format 2 dropped.
LOST = {1: [f"tha_history_of_{level}" for level in ("nc", "mce", "frequent", "severe")]}
# Names whose label has few of its released words, though the quantity is the same.
REWORDED = (
    "frame_wanted", "mce_factor", "order_c", "record_factor_limit", "run_temperature",
    "tha_limit_*", "peak_force", "peak_stroke", "least_shear*", "schedule_horizontal*",
    "schedule_vertical*",
)  # fmt: skip


@functools.cache
def today(kind):
    book = FileBook.from_bytes(built(kind))
    return book, described(book.document)


def is_among(name, patterns):
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def says_the_same(one, other):
    """Half the words of the shorter label are in the other."""
    first, second = (
        {at[:5] for at in re.findall(r"\w{2,}", each.lower())} for each in (one, other)
    )
    return len(first & second) >= min(len(first), len(second)) / 2


def breach(was, now):
    if now is None:
        return "is gone"
    if was.role == "input" and (now.role != "input" or now.rows < was.rows):
        return f"was an input of {was.rows} rows"
    if (was.rows == 1) != (now.rows == 1):
        return f"had {was.rows} rows, and has {now.rows}"
    if moved := set(was.columns.split()) - set(now.columns.split()):
        return f"had the columns {' '.join(sorted(moved))}, and has {now.columns}"
    if was.unit != now.unit and was.unit and now.unit:
        return f"was in {was.unit}, and is in {now.unit}"
    is_unlabelled = re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+", now.meaning)  # on a hidden sheet
    if is_unlabelled or says_the_same(was.meaning, now.meaning) or is_among(was.name, REWORDED):
        return None
    return f"meant {was.meaning!r}, and means {now.meaning!r}"


@pytest.mark.parametrize("version", FORMATS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_visible_name_keeps_its_meaning_and_columns(kind, version):
    names, excused = today(kind)[1], (*SUPERSEDED.get(version, ()), *LOST.get(version, ()))
    breaches = [
        f"{was.name} {fault}"
        for was in promised(version, kind)
        if was.role != "key" and not is_among(was.name, excused)
        if (fault := breach(was, names.get(was.name)))
    ]
    assert not breaches, "\n".join(breaches)


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_of_the_design_is_printed_in_its_unit(kind):
    design = design_as_json(today(kind)[0])["design"]
    keys = [each for at in FORMATS for each in promised(at, kind) if each.role == "key"]
    lost = [each for each in keys if design.get(each.name, {}).get("unit") != each.unit]
    assert not lost, "\n".join(f"{each.name}: {each.meaning} [{each.unit}]" for each in lost)


def test_the_other_keys_of_json(tmp_path, capsys):
    """As both releases printed them."""
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook_bytes({"A1": "=VD_C_NL(6400,0.16,0.15)", "A2": "=LOOSE(1)"}))
    main(["check", str(path), "--json"])
    [check] = json.loads(capsys.readouterr().out)
    path.write_bytes(workbook_bytes({"A1": "=VD_C_NL(6400,0.16,0.15)"}))
    main(["run", str(path), "--json"])
    run = json.loads(capsys.readouterr().out) | design_as_json(today("time-history")[0])
    for printed, keys in (
        (run, "saved sound messages template verdict design checks findings"),
        (next(iter(run["design"].values())), "label value unit"),
        (run["checks"][0], "label value relation limit unit status advice cell"),
        (check, "file status verdict findings"),
        (check["findings"][0], "severity kind cell message"),
    ):
        assert printed.keys() >= set(keys.split())
