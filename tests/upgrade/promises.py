"""What each released template showed its users: `python -m tests.upgrade.promises` lists it anew.

A line of promises.tsv is a name, its role, its rows, the words and the unit beside it, the names
of its columns, and the formats and templates that have it so. The role "key" is a key of `--json`.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from tests.upgrade.released import FORMATS, old_book
from xlvd.templates.catalogue import KINDS
from xlvd.templates.released_names import COPY_OF
from xlvd.workbook.blueprint import roles

PATH = Path(__file__).with_name("promises.tsv")
_UNSEEN = ("xlvd", "Arrays", "Chart data", "Record data")
_OWN = re.compile(f"xlvd_(?!.*{COPY_OF})")
_UNIT = re.compile(r"(?:kN|MPa|m|mm|s|t|g|rad|°C?|Hz)(?:[²³·/^α()]|kN|MPa|m|s)*")


class Promise(NamedTuple):
    name: str
    role: str  # input, result or key
    rows: int
    meaning: str
    unit: str
    columns: str  # "2=storey_mass", or "2+=storey_mass" under a row of keys


def promised(version, kind):
    lines = (line.split("\t") for line in PATH.read_text(encoding="utf-8").splitlines())
    return [
        Promise(name, role, int(rows), *rest)
        for name, role, rows, *rest, books in lines
        if _tag(version, kind) in books.split()
    ]


def described(document):
    """Every name of a template, as its sheet presents it."""
    areas = {
        name: area
        for sheet, name in document.names
        if not (sheet or _OWN.match(name)) and (area := document.named_area(name))
    }
    inputs = {area for role, area in roles(document) if role == "input"}
    columns = defaultdict(list)
    for name, area in areas.items():
        if area.width == 1:
            columns[area.sheet, area.bottom].append((area, name.rpartition(COPY_OF)[2]))
    found = {}
    for name, area in areas.items():
        parts = sorted(columns[area.sheet, area.bottom]) if area.width > 1 else []
        inside = (
            f"{at.left - area.left + 1}{'+' * (at.top - area.top)}={each}"
            for at, each in parts
            if area.holds(at)
        )
        words = _beside(document.sheets[area.sheet], area) if area.width == 1 else ("", "")
        role = "input" if area in inputs else "result"
        found[name] = Promise(name, role, area.height, *words, " ".join(inside))
    return found


def _beside(sheet, area):
    """The label and the unit: along the row of one cell, or over a column."""

    def texts(cells):
        values = (_words(sheet, at, is_heading=area.height > 1) for at in cells)
        return [" ".join(each.split()) for each in values if isinstance(each, str) and each]

    if area.height == 1:
        label = texts((area.top, column) for column in range(1, area.left))[-2:]
        after = texts((area.top, column) for column in range(area.left + 1, area.left + 5))
        return " ".join(label), next(filter(_UNIT.fullmatch, after[:1]), "")
    above = texts((row, area.left) for row in range(max(1, area.top - 3), area.top))
    above = [each for each in above if len(each) < 70]  # a note may stand over the headings
    unit = next(filter(_UNIT.fullmatch, above[1:]), "")
    return " ".join(each for each in above if each != unit), unit


def _words(sheet, cell, *, is_heading):
    """Of a heading that follows the code, such as "Peak shear, SLV", the part that is fixed."""
    formula = sheet.formula(*cell)
    if formula is None:
        return sheet.value(*cell)
    is_live = is_heading and "code_level_" in formula.text
    return " ".join(re.findall('"([^"]*)"', formula.text)) if is_live else ""


def _tag(version, kind):
    return f"{version}{'abcdef'[KINDS.index(kind)]}"


def _write():
    books = defaultdict(list)
    for version, kind in ((version, kind) for version in FORMATS for kind in KINDS):
        book = old_book(kind, version)
        names = described(book.document).values()
        seen = [each for each in names if book.area(each.name).sheet not in _UNSEEN]
        summary = book.calculation.file.read(book.area("xlvd_summary"))
        keys = [
            Promise(name, "key", 1, label, unit or "", "") for label, name, _, unit, *_ in summary
        ]
        for each in seen + keys:
            books[each].append(_tag(version, kind))
    lines = ("\t".join(map(str, (*each, " ".join(tags)))) for each, tags in sorted(books.items()))
    PATH.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    _write()
