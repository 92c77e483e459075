"""Where the names and cells of an old workbook's template are in today's."""

import re
from collections import defaultdict

from xlvd.templates.upgrade.snapshot import SheetSnapshot, Snapshot
from xlvd.templates.upgrade.step import Step, matches
from xlvd.udfs.cells import Cell
from xlvd.workbook.addresses import LAST_COLUMN, Area
from xlvd.workbook.alterations import AsBuilt, sheets_as_built
from xlvd.workbook.blueprint import read_blueprint
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.outcome import shown_name

CHECKS = "xlvd_checks"
_NUMBERED = (  # in the order of drawing, so they mean nothing
    "xlvd_range_", "xlvd_button_", "xlvd_base_", shown_name("xlvd_base_"),
)  # fmt: skip
_COPY = re.compile(r'IF\(ISBLANK\((\w+)\),"",\1\)|(\w+)')  # as on About and in the report


class Successors:
    """`new` is today's template as built."""

    def __init__(self, old: FileBook, new: FileBook, snapshot: Snapshot, step: Step) -> None:
        self.old, self.new, self.step = old, new, step
        self.manifest = read_manifest(old)
        self.sheets = snapshot.sheets_in(old)
        self.as_built: dict[str, AsBuilt] = {}  # empty in format 1, which has no blueprint
        self.names = {each.name for each in self.manifest} | set(snapshot.unlisted_names)
        if blueprint := read_blueprint(old.document):
            self.as_built = sheets_as_built(old.document, blueprint)
            unknown = SheetSnapshot([], "", [])  # such as the working of other units
            self.sheets = {title: self.sheets.get(title, unknown) for title in self.as_built}
            self.names |= set(blueprint.names)
        self.is_same_format = old.read("xlvd_format", 1, 1) == new.read("xlvd_format", 1, 1)
        self._columns: dict[str, list[tuple[Area, Area | None]]] = defaultdict(list)  # by old sheet
        self._moves: dict[str, list[tuple[Area, Area]]] = defaultdict(list)
        listed = dict.fromkeys(each.name for each in self.manifest)
        steady = list(filter(self._is_steady, [*listed, *sorted(self.names - listed.keys())]))
        for name in steady:
            was, now = self._areas(name)
            if was and name in listed and name != CHECKS:
                self._columns[was.sheet].append((was, now))
        for name in steady:
            was, now = self._areas(name)
            if was and now and (name in listed or self._has_its_columns(was, now, name)):
                self._moves[was.sheet].append((was, now))

    def is_template_name(self, name: str) -> bool:
        return name in self.names or name.startswith("xlvd_")

    def name(self, name: str) -> str | None:
        """Today's name for one of the template's."""
        today = self.step.renamed.get(name, name)
        gone = name.startswith(_NUMBERED) or matches(name, self.step.changed_meaning)
        return None if gone or not self.new.has(today) else today

    def equal_name(self, name: str) -> str | None:
        """Today's name, if a formula that reads it by position finds the same quantities."""
        was, now = self._areas(name)
        if was is None or now is None:
            return self.name(name)
        is_alike = was.width == now.width and (was.height == 1) == (now.height == 1)
        if is_alike and self._is_steady(name) and (was, now) in self._moves[was.sheet]:
            return self.name(name)
        return None

    def area(self, area: Area) -> Area | None:
        """The same cells today, if they are still one rectangle."""
        if moved := self._within_a_name(area):
            return moved
        formula = self.old.document.sheets[area.sheet].formula(area.top, area.left)
        if area.height == area.width == 1:
            copied = _COPY.fullmatch(formula.text) if formula else None
            today = copied and self.name((copied[1] or copied[2]).casefold())
            return self.new.area(today) if today and self.new.size(today) == (1, 1) else None
        if area.width > 1 and area.width <= 100:
            pieces = [self.area(area.part(0, at, area.height)) for at in range(area.width)]
        elif area.width == 1 and area.height <= 100:
            pieces = [self.area(area.part(at, 0)) for at in range(area.height)]
        else:
            return None
        first = pieces[0]
        if first is None:
            return None
        down, across = (0, 1) if area.width > 1 else (1, 0)
        expected = [first.part(at * down, at * across, first.height) for at in range(len(pieces))]
        last = expected[-1]
        return first._replace(bottom=last.bottom, right=last.right) if pieces == expected else None

    def all_checks(self, area: Area) -> Area | None:
        """For columns that take in every check, those of today's checks, which are other rows."""
        was, now = self._areas(CHECKS)
        if was is None or now is None or area.sheet != was.sheet or area.right == LAST_COLUMN:
            return None
        sheet, rows = self.old.document.sheets[was.sheet], range(was.top, was.bottom + 1)
        last = max((row for row in rows if not sheet.formula(row, was.left)), default=was.bottom)
        if area.top > was.top or area.bottom < last or area.right > was.right:
            return None
        top = max(1, now.top - (was.top - area.top))  # with the heading, if it had that
        left = now.left + area.left - was.left
        return Area(now.sheet, top, left, now.bottom, left + area.width - 1)

    def former(self, cell: Area) -> Area | None:
        """Where a named cell of today's template was."""
        moves = (move for each in self._moves.values() for move in each)
        return next((was.part(*_offset(cell, now)) for was, now in moves if now.holds(cell)), None)

    def _has_its_columns(self, was: Area, now: Area, name: str) -> bool:
        """Whether each column of a table is where it was within it, by name or else by heading."""
        if was.width == 1 or name == CHECKS:
            return was.width == now.width
        inside = [pair for pair in self._columns[was.sheet] if was.holds(pair[0])]
        if not inside:
            headings = _headings(self.old, was)
            return any(headings) and headings == _headings(self.new, now)
        return all(
            today and now.holds(today) and _offset(column, was) == _offset(today, now)
            for column, today in inside
        )

    def _is_steady(self, name: str) -> bool:
        """xlvd's own lists are in no fixed order, and the checks keep theirs within a format."""
        was, now = self._areas(name)
        if name == CHECKS:
            return self.is_same_format and bool(was and now and was.height == now.height)
        is_list = name.startswith("xlvd_") and not name.startswith(shown_name(""))
        single = was is not None and was.height == was.width == 1
        return not name.startswith(_NUMBERED) and (single or not is_list)

    def _areas(self, name: str) -> tuple[Area | None, Area | None]:
        today = self.name(name)
        was = self.old.document.named_area(name)
        return was, self.new.document.named_area(today) if today else None

    def _within_a_name(self, area: Area) -> Area | None:
        for old, new in self._moves[area.sheet]:
            if old.holds(area):
                moved = new.part(*_offset(area, old), area.height, area.width)
                if moved.bottom > new.bottom > moved.top:  # the user had inserted rows
                    moved = moved._replace(bottom=new.bottom)
                if new.holds(moved):
                    return moved
        return None


def _headings(book: FileBook, table: Area) -> list[Cell]:
    sheet = book.document.sheets[table.sheet]
    rows, columns = (table.top - 2, table.top - 1), range(table.left, table.right + 1)
    return [sheet.value(row, column) for row in rows for column in columns]


def _offset(part: Area, whole: Area) -> tuple[int, int]:
    return part.top - whole.top, part.left - whole.left
