"""A workbook that is open in Excel for Windows."""

import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from xlvd.errors import InvalidInput
from xlvd.hosts.excel.blocks import Reads, Writes, is_small, row_addresses
from xlvd.hosts.excel.cells import as_typed, read_grid
from xlvd.hosts.excel.com import Remote
from xlvd.hosts.excel.folders import folder_of
from xlvd.hosts.explaining import notes_on_file
from xlvd.hosts.formulas import Notes
from xlvd.hosts.live_book import LiveBook, Place
from xlvd.udfs.cells import Grid
from xlvd.workbook.addresses import Area, cell_area, parse_area, split_sheet

_SHEET_VISIBLE = -1  # xlSheetVisible
_NO_BREAK, _MANUAL_BREAK = -4142, -4135  # xlPageBreakNone, xlPageBreakManual


class ExcelBook(LiveBook):
    """Lives for one command, which must end with `flush`."""

    def __init__(self, workbook: Any, names: str) -> None:
        """`workbook` is its IDispatch. `names` has a line for each, such as alpha=Inputs!$D$9."""
        self._book = Remote(workbook, "Workbook")
        self._excel = self._book.child("Application")
        self._worksheets = self._book.child("Worksheets")
        self._areas = _areas(names)
        self._sheets: dict[str, Remote] = {}
        self._written_to: set[str] = set()
        self._hidden: dict[str, dict[int, bool]] = {}  # by sheet and row, until `flush`
        self._reads = Reads(self._get, self._areas.values())
        self._writes = Writes(self._put)

    @property
    def path(self) -> Path | None:
        folder = folder_of(self._book.get("FullName"))
        return folder / self._book.get("Name") if folder else None

    def locate(self, name: str) -> Place | None:
        at = self._areas.get(name.casefold())
        return Place(at.sheet, at.top - 1, at.left - 1, at.height, at.width) if at else None

    def fetch(self, name: str, rows: int, columns: int) -> Grid:
        area = self._area(name).part(0, 0, rows, columns)
        if is_small(area):
            return self._reads.read(area)
        used = self._sheet(area.sheet).child("UsedRange", kind="Range")
        last = used.get("Row") + used.child("Rows", kind="Range").get("Count") - 1
        return self._get(area._replace(bottom=max(area.top, min(area.bottom, last))))

    def store(self, name: str, rows: Grid) -> None:
        area = self._area(name)
        if area.sheet not in self._written_to:  # once: a template leaves all such ranges open
            is_protected = self._sheet(area.sheet).get("ProtectContents")
            if is_protected and self._range(area).get("Locked") is not False:
                raise InvalidInput(f"sheet {area.sheet} is protected: unprotect it")
            self._written_to.add(area.sheet)
        self._reads.forget()
        if is_small(area):  # emptied by writing, as ClearContents refuses part of a merged cell
            self._writes.write(area, rows)
            return
        self.flush()
        self._range(area).get("ClearContents")
        if rows:
            self._put(area.part(0, 0, len(rows), len(rows[0])), rows)

    def flush(self) -> None:
        self._writes.flush()
        held, self._hidden = self._hidden, {}
        for sheet, rows in held.items():
            for hidden in (False, True):
                for address in row_addresses(row for row in rows if rows[row] == hidden):
                    self._hide(sheet, address, hidden)

    def show_rows(self, name: str, count: int) -> None:
        area = self._area(name)
        rows = range(area.top, area.bottom + 1)
        self._hidden.setdefault(area.sheet, {}).update({at: at - area.top >= count for at in rows})

    def start_pages(self, name: str, starts: Sequence[tuple[str, int]]) -> None:
        sheet = self._sheet(self._area(name).sheet)
        rows = [self._area(each).top + row for each, row in starts]
        with suppress(Exception):  # Excel may refuse without a printer, which must not stop a run
            sheet.child("Cells", kind="Range").put("PageBreak", _NO_BREAK)
            for row in rows:
                sheet.child("Range", f"{row}:{row}").put("PageBreak", _MANUAL_BREAK)

    def show_sheet(self, name: str) -> None:
        self._sheet(self._area(name).sheet).put("Visible", _SHEET_VISIBLE)

    def calculate(self) -> None:
        self._calculate("Calculate")

    def recalculate_all(self) -> None:
        self._calculate("CalculateFull")

    def notes(self) -> Notes:
        """From a copy of the workbook.

        Listening would not do: Excel calls a function with empty arguments before it has
        calculated them, and calculates every open workbook at once.
        """
        cell, selected = self._excel.child("ActiveCell", kind="Range"), None
        if cell:
            sheet = cell.child("Worksheet").get("Name")
            selected = cell_area(sheet, cell.get("Row"), cell.get("Column"))
        with tempfile.TemporaryDirectory() as folder:
            return notes_on_file(self.save_copy(Path(folder)), self.folder, selected)

    def progress(self, message: str) -> None:
        self._excel.put("StatusBar", message or False)

    def save_copy(self, folder: Path) -> Path:
        self.flush()
        path = folder / f"copy{Path(self._book.get('Name')).suffix or '.xlsx'}"
        self._book.get("SaveCopyAs", str(path))
        return path

    def _calculate(self, method: str) -> None:
        self.flush()
        self._reads.forget()
        self._excel.get(method)

    def _hide(self, sheet: str, address: str, hidden: bool) -> None:
        try:
            self._sheet(sheet).child("Range", address).put("Hidden", hidden)
        except InvalidInput:  # Excel may take no commas where lists are written with semicolons
            if "," not in address:
                raise
            for part in address.split(","):
                self._hide(sheet, part, hidden)

    def _area(self, name: str) -> Area:
        self.place(name)
        return self._areas[name.casefold()]

    def _sheet(self, title: str) -> Remote:
        if title not in self._sheets:
            self._sheets[title] = self._worksheets.child("Item", title, kind="Worksheet")
        return self._sheets[title]

    def _range(self, area: Area) -> Remote:
        return self._sheet(area.sheet).child("Range", area.a1)

    def _get(self, area: Area) -> Grid:
        # Value would turn a cell formatted as a date or as currency into another type.
        return read_grid(self._range(area).get("Value2"))

    def _put(self, area: Area, rows: Grid) -> None:
        self._range(area).put("Value2", [[as_typed(cell) for cell in row] for row in rows])


def _areas(names: str) -> dict[str, Area]:
    """The names that stand for one range of cells."""
    areas = {}
    for line in names.split("\n"):
        name, _, reference = line.partition("=")
        sheet, address = split_sheet(reference)
        if sheet and sheet != "#REF" and (area := parse_area(sheet, address)):
            areas[name.casefold()] = area
    return areas
