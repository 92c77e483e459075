"""A sheet of the old template, cut down to what the user added to it and what they refer to.

Everything stays at its address, with its format, beside the labels of its row.
"""

import difflib
from collections.abc import Iterable, Sequence

from lxml import etree

from xlvd.templates.upgrade.changes import listed
from xlvd.templates.upgrade.drawings import drop_template_drawings
from xlvd.templates.upgrade.links import link
from xlvd.templates.upgrade.snapshot import listed_areas, unlisted_cells
from xlvd.templates.upgrade.successors import Successors
from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.addresses import LAST_ROW, Area, a1, cell_area, parse_area
from xlvd.workbook.package import MAIN
from xlvd.workbook.sheet import FORMULA, ROW
from xlvd.workbook.transfer.cells import Position, all_cells, cell_at, fill
from xlvd.workbook.transfer.graft import Graft
from xlvd.workbook.transfer.references import Rewrite

_FOR_THE_WHOLE_SHEET = (
    "sheetPr", "rowBreaks", "colBreaks", "pane", "selection", "headerFooter", "sheetProtection",
)  # fmt: skip
_NOT_LINKED = "NOT LINKED"  # a PASS that no longer changes would outlive its design


class KeptSheet:
    def __init__(self, successors: Successors, graft: Graft, title: str, new_title: str) -> None:
        self.title, self.new_title = title, new_title
        self._successors, self._graft = successors, graft
        self._sheet = successors.old.document.sheets[title]
        snapshot = successors.sheets[title]
        cells = unlisted_cells(self._sheet, listed_areas(successors.old, successors.manifest))
        built = successors.as_built.get(title)
        labels = snapshot.labels.split()
        self._labels = cells.keys() & built.cells if built else _unchanged(cells, labels)
        self._own = cells.keys() - self._labels
        self._overwritten: set[Position] = set()
        self._part = graft.tabs[title].link.target
        self._marked = self._comments() | self._hyperlinks() | self._tables()
        self._drawn, self._button_ids = drop_template_drawings(
            graft.source, self._part, self._sheet.root, snapshot.charts
        )
        self._root: etree._Element | None = None
        self.links: list[Area] = []  # known when it is finished
        self.frozen: list[Area] = []

    def keep(self, area: Area, *, overwritten: bool = False) -> None:
        """Count the filled cells of the area among the user's."""
        (self._overwritten if overwritten else self._own).update(self._sheet.filled(area))

    @property
    def has_additions(self) -> bool:
        return bool(self._own or self._overwritten or self._marked or self._drawn)

    def take(self, rewrite: Rewrite) -> None:
        """Hand the sheet to the graft, with only the user's formulas left in it."""
        root = self._root = self._graft.copy_of(self.title)
        own = self._own | self._overwritten
        for position, cell in all_cells(root):
            if position not in own:
                etree.strip_elements(cell, FORMULA)
        etree.strip_elements(root, *(MAIN + tag for tag in _FOR_THE_WHOLE_SHEET))
        for rule in list(root.iter(f"{MAIN}conditionalFormatting", f"{MAIN}dataValidation")):
            is_own = any(_touches(address, self._own) for address in rule.get("sqref", "").split())
            if not is_own or "xlvd_" in "".join(rule.itertext()):
                _remove(rule)
        for control in list(root.iter(f"{MAIN}control")):
            if control.get("shapeId") in self._button_ids:
                _remove(control)
        self._graft.take(self.title, self.new_title, root, rewrite, None)

    def finish(self, wanted: Iterable[Area]) -> list[str]:
        """Fill the template's cells that are wanted, drop its others, and say what is here."""
        root, own = self._root, self._own | self._overwritten
        assert root is not None
        asked = {cell for area in wanted for cell in self._cells_of(area)} - own
        rows = {row for row, _ in own | asked | self._marked}
        labels = {at for at in self._labels if at[0] in rows and not self._sheet.formula(*at)}
        cells, fixed = dict(all_cells(root)), []
        for position in sorted((asked | self._marked) - own - labels):
            formula = link(self._successors, cell_area(self.title, *position))
            value = self._value(position)
            if formula or value is not None:
                cell = cells[position] if position in cells else cell_at(root, *position)
                fill(cell, value, formula)
            if formula or value is not None or position in asked:
                place = cell_area(self.new_title, *position)
                (self.links if formula else self.frozen).append(place)
                fixed += [] if formula else [position]
        self._drop_all_but(own | asked | self._marked | labels, cells)
        notes = self._notes(fixed)
        if (1, 1) not in own | asked | self._marked:
            heading = cell_at(root, 1, 1)
            heading.attrib.pop("s", None)
            fill(heading, " ".join([f"Kept from the sheet {self.title} by the upgrade.", *notes]))
        return notes

    def _notes(self, fixed: Sequence[Position]) -> list[str]:
        notes = []
        added = [_listing(sorted(self._own)), "comments, links or tables" * bool(self._marked)]
        if what := "; ".join(filter(None, [*added, "drawings" * self._drawn])):
            notes.append(f"What you added to {self.title} is on {self.new_title}: {what}.")
        if self._overwritten:
            notes.append(
                f"You had replaced the template's formulas in {self.title}, "
                f"{_listing(sorted(self._overwritten))}. Today's template has its own formulas, so "
                f"results may differ. Your entries are on {self.new_title}, and are not used."
            )
        if fixed:
            notes.append(
                f"Today's template has no place for {self.title}, {self._named(fixed)}. The old "
                f"values are kept on {self.new_title} for your formulas, and no longer change."
            )
        return notes

    def _named(self, cells: Sequence[Position]) -> str:
        areas = [cell_area(self.title, *cell) for cell in cells]
        names = [
            entry.name
            for entry in self._successors.manifest
            if entry.area
            and entry.area.sheet == self.title
            and not entry.name.startswith("xlvd_")
            and any(map(entry.area.holds, areas))
        ]
        return _listing(cells) + (f" ({listed(names)})" if names else "")

    def _cells_of(self, area: Area) -> set[Position]:
        """The filled cells, and the empty ones that may yet be filled in today's template."""
        cells = set(self._sheet.filled(area))
        for entry in self._successors.manifest:
            at = entry.area
            if at and at.overlaps(area) and at.height < 10_000:
                cells.update(c for c in at.cells() if area.holds(cell_area(self.title, *c)))
        return cells

    def _value(self, position: Position) -> Cell:
        """As the user last saw it, since today's functions may follow other rules."""
        value = self._sheet.saved(*position)
        if value is None or isinstance(value, CellError):
            value = self._successors.old.calculation.read(cell_area(self.title, *position))[0][0]
        return _NOT_LINKED if value == "PASS" else value

    def _drop_all_but(self, kept: set[Position], cells: dict[Position, etree._Element]) -> None:
        root = self._root
        assert root is not None
        for position, cell in cells.items():
            if position not in kept:
                cell.getparent().remove(cell)
        for line in root.iter(ROW):
            line.attrib.pop("hidden", None)
        for merged in list(root.iter(f"{MAIN}mergeCell")):
            area = parse_area(self.title, merged.get("ref", ""))
            if area is None or (area.top, area.left) not in kept:
                _remove(merged)

    def _comments(self) -> set[Position]:
        source = self._graft.source
        parts = source.related(self._part, "comments").values()
        comments = (each for part in parts for each in source.tree(part).iter(f"{MAIN}comment"))
        return _corners(each.get("ref", "") for each in comments)

    def _hyperlinks(self) -> set[Position]:
        links = self._sheet.root.iterfind(f"{MAIN}hyperlinks/{MAIN}hyperlink")
        return _corners(each.get("ref", "") for each in links)

    def _tables(self) -> set[Position]:
        """Excel repairs a file in which a table has lost its headings."""
        areas = (table.area for table in self._successors.old.document.tables.values())
        return {cell for area in areas if area.sheet == self.title for cell in self._cells_of(area)}


def _listing(cells: Sequence[Position]) -> str:
    """Cells in reading order as a short list, with neighbours in a column run together."""
    runs: list[list[Position]] = []
    for row, column in sorted(cells, key=lambda cell: cell[::-1]):
        if runs and runs[-1][1] == (row - 1, column):
            runs[-1][1] = row, column
        else:
            runs.append([(row, column), (row, column)])
    texts = [a1(*first) if first == last else f"{a1(*first)}:{a1(*last)}" for first, last in runs]
    return listed(texts)


def _unchanged(cells: dict[Position, str], labels: list[str]) -> set[Position]:
    """Compared in reading order and not by address, since rows may have been inserted."""
    positions, present = list(cells), list(cells.values())
    if present == labels:
        return set(positions)
    known = set(labels)
    positions = [position for position in positions if cells[position] in known]
    matcher = difflib.SequenceMatcher(None, labels, [cells[at] for at in positions], autojunk=False)
    blocks = matcher.get_matching_blocks()
    return {position for _, start, size in blocks for position in positions[start : start + size]}


def _corners(addresses: Iterable[str]) -> set[Position]:
    areas = (parse_area("", address) for address in addresses)
    return {(area.top, area.left) for area in areas if area}


def _touches(address: str, cells: set[Position]) -> bool:
    area = parse_area("", address) or Area("", LAST_ROW, 0, LAST_ROW, 0)
    return any(area.holds(cell_area("", *cell)) for cell in cells)


def _remove(element: etree._Element) -> None:
    """And the lists that it leaves empty, which Excel would call damage."""
    parent = element.getparent()
    parent.remove(element)
    parent.attrib.pop("count", None)
    if not len(parent) and parent.getparent() is not None:
        _remove(parent)
