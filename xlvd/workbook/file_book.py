"""A workbook file, read, recalculated and saved with no spreadsheet program."""

from collections.abc import Callable, Sequence
from pathlib import Path

from xlvd.errors import InvalidInput
from xlvd.files import write_atomically
from xlvd.udfs.arguments import as_grid
from xlvd.udfs.cells import Cell, Grid
from xlvd.workbook import disk
from xlvd.workbook.addresses import Area
from xlvd.workbook.book import storable
from xlvd.workbook.calculation import Calculation, without_garbage_collection
from xlvd.workbook.chart_caches import refresh_charts
from xlvd.workbook.chart_places import restore_charts
from xlvd.workbook.document import Document
from xlvd.workbook.formulas.values import rows_of
from xlvd.workbook.package import Package, UnusableWorkbook
from xlvd.workbook.sheet import rows_in


class FileBook:
    """Implements `Book`. A name may also be an address, such as Inputs!D12.

    As in a spreadsheet on automatic calculation, what is read always follows what was written.
    """

    def __init__(self, document: Document, folder: Path) -> None:
        self.document = document
        self.folder = folder
        self.calculation = Calculation(document, folder)
        self.on_progress: Callable[[str], None] = lambda message: None
        self._seen: dict[Path, bytes] = {}

    @classmethod
    def open(cls, path: str | Path, folder: Path | None = None) -> "FileBook":
        """`folder` is where relative paths start, if not at the file."""
        path = Path(path)
        try:
            content = disk.read(path)
            book = cls.from_bytes(content, folder or path.resolve().parent)
        except UnusableWorkbook as error:
            raise UnusableWorkbook(f"{path} {error}") from error
        book._seen[path.resolve()] = disk.digest(content)
        return book

    @classmethod
    def from_bytes(cls, data: bytes, folder: Path | None = None) -> "FileBook":
        with without_garbage_collection():
            return cls(Document(Package(data)), Path(folder or Path.cwd()))

    def with_document(self, document: Document) -> "FileBook":
        """Other contents for the same file, which `save` guards as it would these."""
        book = FileBook(document, self.folder)
        book.on_progress, book._seen = self.on_progress, dict(self._seen)
        book.calculation.file.origin = self.calculation.file
        return book

    def area(self, name: str) -> Area:
        definition = self.document.definition(name)
        area = self.document.area(name if definition is None else definition)
        if area is None and definition is None:
            raise InvalidInput(
                f"the workbook has no name {name}: restore it, or start again from `xlvd new`"
            )
        if area is None:
            raise InvalidInput(
                f"the name {name} stands for {definition}, which is no range of cells: "
                "if its cells were deleted, restore them, or start again from `xlvd new`"
            )
        return area

    def has(self, name: str) -> bool:
        return self.document.definition(name) is not None

    def size(self, name: str) -> tuple[int, int]:
        area = self.area(name)
        return area.height, area.width

    def read(self, name: str, rows: int | None = None, columns: int | None = None) -> Grid:
        definition = self.document.definition(name)
        if definition and "#REF!" not in definition and not self.document.area(definition):
            return [row[:columns] for row in rows_of(self.evaluate(name))[:rows]]
        area = self.area(name)
        height = area.height if rows is None else min(rows, area.height)
        width = area.width if columns is None else min(columns, area.width)
        return list(map(list, self.calculation.read(area.part(0, 0, height, width))))

    def write(self, name: str, values: Sequence[Sequence[Cell]]) -> None:
        area, grid = self.area(name), as_grid(values)
        if len(grid) > area.height or any(len(row) > area.width for row in grid):
            raise InvalidInput(
                f"{name} ({area}) holds {area.height} rows by {area.width} columns, not "
                f"{len(grid)} by {max(map(len, grid))}: give fewer values"
            )
        sheet = self.document.sheets[area.sheet]
        had_formulas, is_changed = sheet.clear_formulas(area), False
        for row in rows_in(area, sheet.values):
            given = len(grid[row - area.top]) if row - area.top < len(grid) else 0
            rest = range(area.left + given, area.right + 1)
            for column in list(filter(rest.__contains__, sheet.values[row])) if rest else ():
                is_changed |= sheet.store(row, column, None)
        for row, cells in enumerate(grid, area.top):
            for column, cell in enumerate(cells, area.left):
                is_changed |= sheet.store(row, column, storable(cell))
        if had_formulas:
            self.calculation.forget()
        if is_changed:
            self.calculation.changed(area, len(grid), max(map(len, grid), default=0))

    def show_rows(self, name: str, count: int) -> None:
        area = self.area(name)
        rows = range(area.top, area.bottom + 1)
        self.document.sheets[area.sheet].hidden |= {row: row >= area.top + count for row in rows}

    def start_pages(self, name: str, starts: Sequence[tuple[str, int]]) -> None:
        rows = [self.area(each).top + row for each, row in starts]
        self.document.sheets[self.area(name).sheet].page_starts = sorted(set(rows))

    def show_sheet(self, name: str) -> None:
        self.document.show_sheet(self.area(name).sheet)

    def address(self, name: str, row: int = 0, column: int = 0) -> str:
        return str(self.area(name).part(row, column))

    def recalculate(self) -> None:
        self.calculation.complete()

    def progress(self, message: str) -> None:
        self.on_progress(message)

    def evaluate(self, formula: str) -> Cell | Grid:
        """The value of a formula as if entered on the first sheet; nothing is stored."""
        return self.calculation.evaluate(formula.strip().removeprefix("=")).value

    def to_bytes(self) -> bytes:
        """The file with current values in its cells and charts."""
        self.calculation.store_results()
        refresh_charts(self.document.package, self.calculation.series)
        document = self.document
        restore_charts(
            document.package, lambda name: document.area(document.definition(name) or "")
        )
        return self.document.to_bytes()

    def save(self, path: str | Path) -> None:
        """Refuses a file that is open elsewhere, or that has changed since it was read."""
        path, content = Path(path), self.to_bytes()
        disk.require_writable(path, self.document.has_macros)
        seen = self._seen.get(path.resolve())

        def require_unchanged() -> None:
            if seen is not None and disk.signature(path) != seen:
                raise UnusableWorkbook(
                    f"{path} was changed while xlvd worked on it, and nothing was saved: "
                    "run xlvd again"
                )

        write_atomically(path, content, require_unchanged)
        if seen is not None:
            self._seen[path.resolve()] = disk.digest(content)
