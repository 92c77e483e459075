"""A template's list of its own ranges, and the formulas in them that are no longer as built.

The comparison serves format 1, which has no blueprint.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from xlvd.udfs.cells import trimmed
from xlvd.workbook.addresses import Area, cell_area
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.findings import Finding
from xlvd.workbook.formulas.syntax import outline, relative_references
from xlvd.workbook.formulas.values import as_text
from xlvd.workbook.sheet import Formula

_RESTORE = "use `xlvd upgrade`"


@dataclass(frozen=True)
class Entry:
    name: str
    role: str  # input, formula or stored
    formula: str  # of its first cell; empty where the cells differ
    area: Area | None  # None once the name or its cells have been deleted


def read_manifest(book: FileBook) -> list[Entry]:
    """Empty for a workbook that is not a template."""
    if not book.has("xlvd_manifest"):
        return []
    rows = (
        [cell if isinstance(cell, str) else "" for cell in [*row, "", ""]]
        for row in trimmed(book.read("xlvd_manifest", rows=100_000, columns=3))
    )
    document = book.document
    return [
        Entry(name, role, formula, document.area(document.definition(name) or ""))
        for name, role, formula, *_ in rows
        if name
    ]


def altered_formulas(book: FileBook, manifest: list[Entry]) -> Iterator[Finding]:
    lost = [entry.name for entry in manifest if entry.area is None]
    if lost:
        named = ", ".join(sorted(lost, key=lambda name: name.startswith("xlvd_"))[:5])
        message = f"the cells or the name of {named}{' and more' * (len(lost) > 5)} were deleted"
        yield Finding("error", "overwritten", "", f"{message}: {_RESTORE}")
    for entry in manifest:
        if entry.role == "formula" and entry.area:
            yield from _altered(book, entry, entry.area)


def _altered(book: FileBook, entry: Entry, area: Area) -> Iterator[Finding]:
    """One finding for each run of neighbouring cells with the same fault."""
    sheet = book.document.sheets[area.sheet]
    area = area.part(0, 0, min(area.height, 10_000), min(area.width, 100))
    formulas = {cell: sheet.formula(*cell) for cell in area.cells()}
    changed = _changed(entry, [each for each in dict.fromkeys(formulas.values()) if each])

    def fault(cell: tuple[int, int]) -> str:
        formula = formulas[cell]
        if formula is None:
            return "deleted" if sheet.value(*cell) is None else "overwritten"
        return "changed" if formula in changed else ""

    for what, group in groupby(formulas, fault):
        if what:
            cells = list(group)
            (top, _), (bottom, _) = cells[0], cells[-1]
            columns = [column for _, column in cells]
            where = Area(area.sheet, top, min(columns), bottom, max(columns))
            formula, value = formulas[cells[0]], sheet.value(*cells[0])
            if formula:
                what = f"changed to ={formula.text[:80]}"
            elif value is not None:
                what = f"overwritten by {getattr(value, 'code', None) or as_text(value)[:40]}"
            subject = (
                "a formula" if entry.name.startswith("xlvd_") else f"the formula of {entry.name}"
            )
            own = cell_area(area.sheet, area.top, area.left) == where == area
            remedy = (
                f"it was ={entry.formula}" if own and 0 < len(entry.formula) < 120 else _RESTORE
            )
            yield Finding("error", "overwritten", str(where), f"{subject} is {what}: {remedy}")


def _changed(entry: Entry, formulas: list[Formula]) -> set[Formula]:
    """Addresses move when rows are inserted, so they are only compared between neighbours."""
    if not entry.formula:
        return set()
    if len(formulas) == 1 and formulas[0].text == entry.formula:
        return set()
    original = outline(entry.formula)
    alike = {
        each: relative_references(each.text, each.area.top)
        for each in formulas
        if outline(each.text) == original
    }
    usual = next((key for key, _ in Counter(alike.values()).most_common(1)), None)
    return {each for each in formulas if each not in alike or alike[each] != usual}
