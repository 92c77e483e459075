"""A workbook that is open in a spreadsheet program: what Excel's and Calc's have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlvd.errors import InvalidInput
from xlvd.hosts.formulas import Notes
from xlvd.udfs.arguments import as_grid
from xlvd.udfs.cells import Cell, Grid
from xlvd.workbook.addresses import column_letters
from xlvd.workbook.book import storable


class Place(NamedTuple):
    """Where a defined name points. Rows and columns count from 0."""

    sheet: str
    top: int
    left: int
    rows: int
    columns: int


class LiveBook(ABC):
    """Implements `xlvd.workbook.book.Book`, and adds what the ribbon's commands need.

    Excel calculates only when asked while a button runs, so a read after a write does that first.
    """

    _written = False

    @property
    @abstractmethod
    def path(self) -> Path | None:
        """None for a workbook that is unsaved, or is in a cloud folder with no local copy."""

    @abstractmethod
    def locate(self, name: str) -> Place | None: ...

    @abstractmethod
    def fetch(self, name: str, rows: int, columns: int) -> Grid:
        """The top-left part of the range. Empty rows at its end may be left out."""

    @abstractmethod
    def store(self, name: str, rows: Grid) -> None:
        """Empty the range and fill it with rows that are equally long and fit."""

    @abstractmethod
    def show_rows(self, name: str, count: int) -> None: ...

    @abstractmethod
    def start_pages(self, name: str, starts: Sequence[tuple[str, int]]) -> None: ...

    @abstractmethod
    def show_sheet(self, name: str) -> None: ...

    @abstractmethod
    def calculate(self) -> None:
        """Calculate the formulas whose inputs have changed."""

    @abstractmethod
    def recalculate_all(self) -> None:
        """Calculate every formula, whether or not its inputs have changed."""

    @abstractmethod
    def notes(self) -> Notes:
        """The reason for the selected cell's error value, or else for all, and any warnings."""

    @abstractmethod
    def progress(self, message: str) -> None: ...

    @abstractmethod
    def save_copy(self, folder: Path) -> Path:
        """Write the workbook as it stands into the folder, leaving its own file alone."""

    @property
    def folder(self) -> Path:
        path = self.path
        return path.parent if path else Path.home()

    def may_hold_formulas(self, name: str) -> bool:
        return True

    def has(self, name: str) -> bool:
        return self.locate(name) is not None

    def size(self, name: str) -> tuple[int, int]:
        place = self.place(name)
        return place.rows, place.columns

    def read(self, name: str, rows: int | None = None, columns: int | None = None) -> Grid:
        if self._written and self.may_hold_formulas(name):
            self.recalculate()
        height, width = self.size(name)
        height = height if rows is None else min(rows, height)
        width = width if columns is None else min(columns, width)
        grid = self.fetch(name, height, width) if height and width else []
        return grid + [[None] * width for _ in range(height - len(grid))]

    def write(self, name: str, values: Sequence[Sequence[Cell]]) -> None:
        grid = as_grid(values)
        height, room = self.size(name)
        width = max(map(len, grid), default=0)
        if len(grid) > height or width > room:
            raise InvalidInput(
                f"{name} at {self.address(name)} has {height} rows and {room} columns, too few "
                f"for {len(grid)} by {width}: give fewer values, or undo the deletion of its cells"
            )
        rows = [[*map(storable, row), *[None] * (width - len(row))] for row in grid]
        self.store(name, rows if width else [])
        self._written = True

    def recalculate(self) -> None:
        self.calculate()
        self._written = False

    def address(self, name: str, row: int = 0, column: int = 0) -> str:
        place = self.place(name)
        return f"{place.sheet}!{column_letters(place.left + column + 1)}{place.top + row + 1}"

    def place(self, name: str) -> Place:
        place = self.locate(name)
        if place is None:
            raise InvalidInput(
                f"the defined name {name} is missing, or its cells were deleted: "
                "undo that, or start from a new workbook"
            )
        return place
