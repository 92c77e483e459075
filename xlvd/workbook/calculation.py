"""Evaluates a workbook's formulas on demand, each once, and remembers what was said on the way."""

import functools
import gc
import hashlib
import marshal
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from xlvd.udfs.cells import Cell, CellError, Grid, trimmed
from xlvd.udfs.declaration import Function, Result
from xlvd.workbook._blocks import from_blocks
from xlvd.workbook.addresses import Area, cell_area
from xlvd.workbook.alterations import template_cells
from xlvd.workbook.dependencies import Dependencies, Reader
from xlvd.workbook.document import Document
from xlvd.workbook.formulas.compiler import Compiler
from xlvd.workbook.formulas.doubts import DECLINING
from xlvd.workbook.formulas.fitting import fitted
from xlvd.workbook.formulas.values import Failed, Range, Unsupported, cells_of
from xlvd.workbook.own_formulas import Disputed, confirmed
from xlvd.workbook.saved_values import SavedValues, alike
from xlvd.workbook.sheet import Formula, rows_in

MAX_RANGE_CELLS = 20_000_000
_REMEMBERED_CALLS = 500
_MAX_NESTING = 12
_TOO_DEEP = "a formula that is nested so deeply"


@dataclass(frozen=True)
class Remark:
    """A warning that belongs to a cell."""

    area: Area
    kind: str  # validity, unsupported or circular
    message: str


class _NestedTooDeeply(Exception):
    """Unwinds Python's stack, so that a chain of formulas may be of any length."""


class Calculation:
    def __init__(self, document: Document, folder: Path) -> None:
        self.document = document
        self.folder = folder
        self._sheets = document.sheets
        self._compiler = Compiler(document, self)
        self._calls: dict[bytes, Result] = {}
        self.file = SavedValues(document, self._in_use)
        self.forget()

    @functools.cached_property
    def is_templates(self) -> Callable[[Area], bool]:
        """Whether the formula in these cells is a template's, and not the user's own."""
        return template_cells(self.document)

    def forget(self) -> None:
        """Start again from nothing. Worksheet functions still rerun only for new arguments."""
        self.results: dict[Formula, Grid] = {}
        self.kept: set[Formula] = set()  # those that cannot be evaluated here
        self.disputed: set[Formula] = set()  # those of them that xlvd evaluates otherwise
        self._looped: set[Formula] = set()
        self.callers: dict[Formula, int] = {}  # how many worksheet functions each formula calls
        self._remarks: dict[Formula, list[Remark]] = {}
        self._origins: dict[int, tuple[CellError, Formula]] = {}
        self._grids: dict[Area, Grid] = {}
        self._readers_to_the_end: set[Reader] = set()  # of huge ranges, which `_extent` cuts short
        self._dependencies = Dependencies()
        self._reader: Reader | None = None
        self._waiting: dict[Formula, None] = {}
        self._nesting = 0
        self._has_loop = False
        self._extent = _used_extent(self.document)
        self.formulas = [each for sheet in self._sheets.values() for each in sheet.all_formulas()]

    def changed(self, area: Area, rows: int, columns: int) -> None:
        """Constants in the area have changed, and now fill so many of its rows and columns."""
        if self._has_loop:
            return self.forget()
        extent = max(self._extent[0], area.top + rows), max(self._extent[1], area.left + columns)
        grown, self._extent = extent != self._extent, extent
        readers = self._dependencies.readers_of_constants(area)
        sheet, top, left, bottom, right = area
        near = (at for at in self._grids if at[0] == sheet and at[1] <= bottom and top <= at[3])
        readers.update(at for at in near if at.left <= right and left <= at.right)
        if grown:
            readers |= self._readers_to_the_end
        reached = self._dependencies.reached_from(readers)
        for reader in reached:
            if isinstance(reader, Area):
                self._grids.pop(reader, None)
            else:
                self.results.pop(reader, None)
                self._remarks.pop(reader, None)
                self.kept.discard(reader)
                self.disputed.discard(reader)
        if reached:
            self._origins = {key: at for key, at in self._origins.items() if at[1] not in reached}

    def complete(self) -> None:
        if len(self.results) < len(self.formulas):
            with without_garbage_collection():
                for formula in self.formulas:
                    if formula not in self.results:
                        self._compute(formula)

    @property
    def remarks(self) -> list[Remark]:
        """In the order of the sheets."""
        said = (each for at in self.formulas for each in self._remarks.get(at, ()))
        return list(dict.fromkeys(said))

    def store_results(self) -> None:
        """Put the results where they are saved from."""
        self.complete()
        for formula in self.formulas:
            sheet = self._sheets[formula.area.sheet]
            if formula in self.kept:
                sheet.left_to_excel.add(formula.area)
                continue
            _, top, left, _, _ = formula.area
            for row, cells in enumerate(self.results[formula], top):
                for column, cell in enumerate(cells, left):
                    sheet.store(row, column, cell)

    def origin(self, error: CellError) -> Area | None:
        """The formula in which an error first arose; None for one typed into a cell."""
        found = self._origins.get(id(error))
        return found[1].area if found else None

    def following(self, formulas: Iterable[Formula]) -> set[Formula]:
        """These and all that have read their results, however indirectly."""
        return {at for at in self._dependencies.following(formulas) if isinstance(at, Formula)}

    def out_of_date(self) -> list[Formula]:
        """The kept formulas that name a range which has changed since the file was saved."""
        kept = sorted(self.kept, key=lambda formula: formula.area)
        return list(filter(self._has_new_precedents, kept))

    def _has_new_precedents(self, formula: Formula) -> bool:
        self._reader = formula
        try:
            now = [self.grid(area) for area in self._compiler.areas(formula)]
            return not all(
                map(alike, map(trimmed, now), map(trimmed, self.file.precedents(formula)))
            )
        except Unsupported:
            return True
        finally:
            self._reader = None

    def evaluate(self, text: str) -> Result:
        """A formula that stands in no cell, in array mode. Raises `Unsupported`."""
        formula = Formula(cell_area(next(iter(self._sheets)), 1, 1), text, is_array=True)
        declining = DECLINING.set(True)
        try:
            value = self._compiler.compile(formula)(formula)
        except Failed as failure:
            value = failure.error
        except RecursionError:
            raise Unsupported(_TOO_DEEP) from None
        finally:
            DECLINING.reset(declining)
        if isinstance(value, Range):
            value = value.first() if value.is_cell else self.grid(value.area)
        self.callers.pop(formula, None)
        said = dict.fromkeys(remark.message for remark in self._remarks.pop(formula, ()))
        copy = [list(row) for row in value] if isinstance(value, list) else value
        return Result(copy, tuple(said))

    def series(self, reference: str) -> list[Cell] | None:
        """The cells that a chart refers to, or None if they cannot be found."""
        area = self.document.area(reference)
        if area and not _is_huge(area):
            return list(cells_of(self.read(area)))
        # Charts write a name of their own workbook as [0]!name or as Book.xlsm!name.
        if not area and "(" not in reference:
            name = reference.rpartition("!")[2]
            reference = name if self.document.definition(name) else reference
        try:
            value = self.evaluate(reference).value
        except Unsupported:
            return None
        return None if isinstance(value, CellError) else list(cells_of(value))

    # What the compiled formulas ask for.

    def cell(self, sheet: str, row: int, column: int) -> Cell:
        cells, reader = self._sheets[sheet], self._reader
        in_row = cells.formulas.get(row)  # `Sheet.formula`, without the cost of a call
        formula = in_row.get(column) if in_row else None
        if formula is None:
            if isinstance(reader, Formula):
                self._dependencies.of_constants[sheet][row, column].add(reader)
            return cells.value(row, column)
        if reader is not None:
            self._dependencies.of_results[formula].add(reader)
        rows = self.results.get(formula) or self._compute(formula)
        if not formula.is_array:
            return rows[0][0]
        return rows[row - formula.area.top][column - formula.area.left]

    def read(self, area: Area) -> Grid:
        """The empty rows are all one list."""
        title, top, left, bottom, right = area
        sheet, columns = self._sheets[title], range(left, right + 1)
        rows: Grid = [[None] * len(columns)] * (bottom - top + 1)
        computed = rows_in(area, sheet.formulas)
        for row in computed:
            rows[row - top] = [None] * len(columns)
        values = sheet.values
        for row in rows_in(area, values):
            cells = values[row]
            rows[row - top] = [cells.get(left)] if left == right else list(map(cells.get, columns))
        inside = [map(sheet.formulas[row].get, columns) for row in computed]
        for formula in filter(None, dict.fromkeys(chain.from_iterable(inside))):
            if self._reader is not None:
                self._dependencies.of_results[formula].add(self._reader)
            _paste(self.results.get(formula) or self._compute(formula), formula.area, rows, area)
        return rows

    def grid(self, area: Area) -> Grid:
        """Shared, so never to be changed. A huge area ends where every sheet is empty."""
        if _is_huge(area):
            if self._reader is not None:
                self._readers_to_the_end.add(self._reader)
            area = self._in_use(area)
        return from_blocks(area, self._block)

    def _block(self, area: Area) -> Grid:
        reader = self._reader
        if reader is not None:
            self._dependencies.of_results[area].add(reader)
        if area not in self._grids:
            self._reader = area
            try:
                self._grids[area] = self.read(area)
            finally:
                self._reader = reader
        return self._grids[area]

    def _in_use(self, area: Area) -> Area:
        if not _is_huge(area):
            return area
        part = area.part(0, 0, *map(min, (area.height, area.width), self._extent))
        if part.height * part.width > MAX_RANGE_CELLS:
            raise Unsupported(f"a range of more than {MAX_RANGE_CELLS:,} cells")
        return part

    def spill(self, area: Area) -> Area | None:
        formula = self._sheets[area.sheet].formula(area.top, area.left)
        return formula.area if formula and formula.is_array else None

    def call(self, function: Function, values: Sequence[Grid | None], at: Formula) -> Cell | Grid:
        try:  # version 2 gives equal bytes for equal values, and is far quicker than repr
            call, has_errors = marshal.dumps((function.name, values), 2), False  # type: ignore[arg-type]
        except ValueError:
            call, has_errors = f"{function.name}{values!r}".encode(), True
        key = hashlib.sha256(call).digest()
        result = self._calls.pop(key, None) or function.evaluate(values, self.folder)
        self._calls[key] = result
        if len(self._calls) > _REMEMBERED_CALLS:
            del self._calls[next(iter(self._calls))]
        self.callers[at] = self.callers.get(at, 0) + 1
        for message in result.warnings:
            self._remark(at, "validity", message)
        if isinstance(result.value, CellError) and has_errors:
            # An error that was only handed on stays the same object, and so keeps its origin.
            for cell in (cell for grid in values for row in grid or () for cell in row):
                if isinstance(cell, CellError) and result.value.reason.endswith(cell.reason):
                    return cell
        return result.value

    # The order of evaluation.

    def _compute(self, formula: Formula) -> Grid:
        if formula in self._waiting:
            return self._circular(formula)
        self._waiting[formula] = None
        if self._nesting >= _MAX_NESTING:
            raise _NestedTooDeeply
        if self._nesting:
            return self._run(formula)
        try:
            while formula not in self.results:
                try:
                    self._run(next(reversed(self._waiting)))
                except _NestedTooDeeply:
                    continue
        except BaseException:
            self._waiting.clear()
            raise
        return self.results[formula]

    def _run(self, formula: Formula) -> Grid:
        reader, self._reader = self._reader, formula
        self._nesting += 1
        self.callers.pop(formula, None)
        is_users = not self.is_templates(formula.area)
        declining = DECLINING.set(is_users) if is_users != DECLINING.get() else None
        try:
            rows = self._evaluated(formula)
            if is_users and not formula.calls_xlvd:
                rows = self._confirmed(formula, rows)
        except Unsupported as lack:
            rows = self._kept(formula, str(lack))
        except RecursionError:
            if self._nesting > 1 or next(reversed(self._waiting)) is not formula:
                raise _NestedTooDeeply from None  # to try it with the whole stack to itself
            rows = self._kept(formula, _TOO_DEEP)
        finally:
            if declining:
                DECLINING.reset(declining)
            self._nesting -= 1
            self._reader = reader
        for row in rows:
            for cell in row:
                if type(cell) is CellError:
                    self._origins.setdefault(id(cell), (cell, formula))
        del self._waiting[formula]
        self.results[formula] = rows
        return rows

    def _evaluated(self, formula: Formula) -> Grid:
        try:
            return fitted(formula, self._compiler.compile(formula)(formula))
        except Failed as failure:
            return fitted(formula, failure.error)

    def _confirmed(self, formula: Formula, rows: Grid) -> Grid:
        """A user's formula keeps its saved values wherever xlvd may be the one that is wrong."""
        first, saved = rows[0][0], self.file.of(formula)
        if saved is None:
            return rows
        origin = self._origins.get(id(first)) if isinstance(first, CellError) else None
        if formula in self._looped or (
            origin and origin[1] in self.kept and not alike(rows, saved)
        ):
            self.kept.add(formula)  # the loop, or the formula with no value, is reported
            return saved
        try:
            return confirmed(formula, rows, self.file)
        except Disputed as dispute:
            self.kept.add(formula)
            self.disputed.add(formula)
            remedy = "the saved value is kept. If it is out of date, recalculate and save in Excel"
            self._remark(formula, "unsupported", f"{dispute}: {remedy}")
            return saved

    def _kept(self, formula: Formula, lack: str) -> Grid:
        """The saved values of a formula that cannot be evaluated here."""
        area, sheet = formula.area, self._sheets[formula.area.sheet]
        saved = [
            [sheet.value(row, column) for column in range(area.left, area.right + 1)]
            for row in range(area.top, area.bottom + 1)
        ]
        self.kept.add(formula)
        placeholder = saved[0][0] == 0 and self.document.never_calculated
        if placeholder or saved[0][0] in (None, CellError("#NAME?")):
            for row, column in area.cells() if placeholder else ():
                sheet.store(row, column, None)
            error = CellError(
                "#NAME?",
                f"xlvd cannot evaluate {lack}, and the cell has no saved value: "
                "check the spelling, or calculate and save the workbook in Excel",
            )
            return [[error] * area.width for _ in range(area.height)]
        message = f"xlvd cannot evaluate {lack}: the saved value is kept, and may be out of date"
        self._remark(formula, "unsupported", message)
        return saved

    def _circular(self, formula: Formula) -> Grid:
        waiting = list(self._waiting)
        members = waiting[waiting.index(formula) :]
        cycle = [each.area for each in members]
        shown = [*map(str, cycle[:6]), *["…"] * (len(cycle) > 6), str(formula.area)]
        reason = f"circular reference {' → '.join(shown)}: break the loop"
        error = CellError("#REF!", reason)
        self._origins[id(error)] = (error, formula)
        self._has_loop = True
        self._remark(formula, "circular", reason)
        own = not any(self.is_templates(each.area) or each.calls_xlvd for each in members)
        saved = self.file.of(formula)
        if own and saved and all(map(self._has_sound_value, members)):  # Excel may have iterated
            self._looped.update(members)
            return saved
        return [[error] * formula.area.width] * formula.area.height

    def _has_sound_value(self, formula: Formula) -> bool:
        saved = self.file.of(formula)
        return saved is not None and not isinstance(saved[0][0], CellError)

    def _remark(self, formula: Formula, kind: str, message: str) -> None:
        self._remarks.setdefault(formula, []).append(Remark(formula.area, kind, message))


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Searching new cells and compiled formulas for garbage, again and again, doubles the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _paste(values: Grid, source: Area, rows: Grid, target: Area) -> None:
    """Where the two areas overlap."""
    down, across = source.top - target.top, source.left - target.left
    if source.top == source.bottom and source.left == source.right:
        rows[down][across] = values[0][0]
        return
    first, last = max(0, -across), min(source.right, target.right) + 1 - source.left
    into = slice(first + across, last + across)
    for row, cells in zip(rows[max(0, down) :], values[max(0, -down) :], strict=False):
        row[into] = cells[first:last]


def _is_huge(area: Area) -> bool:
    _, top, left, bottom, right = area
    return (bottom - top + 1) * (right - left + 1) > 100_000


def _used_extent(document: Document) -> tuple[int, int]:
    """The first row and the first column from which every sheet is empty."""
    stores = [at for sheet in document.sheets.values() for at in (sheet.values, sheet.formulas)]
    rows = (max(store, default=0) for store in stores)
    columns = set[int]().union(*(cells for store in stores for cells in store.values()))
    return max(rows) + 1, max(columns, default=0) + 1
