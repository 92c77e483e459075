"""What the templates of an earlier format held when new, to tell the user's work from it."""

import functools
import json
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from importlib.resources import files
from pathlib import Path

from xlvd.udfs.cells import Cell, Grid, trimmed
from xlvd.workbook.addresses import Area
from xlvd.workbook.blueprint import ALTERED
from xlvd.workbook.blueprint import NAME as BLUEPRINT
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.formulas.syntax import plain
from xlvd.workbook.manifest import Entry, read_manifest
from xlvd.workbook.package import Package
from xlvd.workbook.sheet import Sheet
from xlvd.workbook.transfer.cells import Position
from xlvd.workbook.transfer.graft import tabs_of
from xlvd.workbook.transfer.macros import modules_of
from xlvd.workbook.transfer.parts import links_of
from xlvd.workbook.transfer.references import rewritten

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_RUN = "{http://schemas.openxmlformats.org/drawingml/2006/main}t"
_ANCHORS = 5


@dataclass(frozen=True)
class SheetSnapshot:
    anchors: list[str]  # names on it, which find it even if it has been renamed
    labels: str  # a checksum for each cell that the manifest leaves out, in reading order
    charts: list[str]  # their titles


@dataclass(frozen=True)
class Snapshot:
    sheets: dict[str, SheetSnapshot]
    defaults: dict[str, Grid]  # of the inputs that are not blank
    unlisted_names: list[str]  # tables, which the manifest lists by their columns
    modules: dict[str, str]  # a checksum of each VBA module that has code

    def sheets_in(self, book: FileBook) -> dict[str, SheetSnapshot]:
        """The template's sheets by their present titles. The others are the user's."""
        document, found = book.document, {}
        for title, sheet in self.sheets.items():
            areas = (document.area(document.definition(name) or "") for name in sheet.anchors)
            votes = Counter(area.sheet for area in areas if area)
            if present := next(iter(dict(votes.most_common(1))), document.title(title)):
                found[present] = sheet
        return found


@functools.cache
def snapshot_of(version: int, kind: str) -> Snapshot | None:
    text = files(__package__).joinpath(f"format_{version}.json").read_text(encoding="utf-8")
    if (fields := json.loads(text).get(kind)) is None:
        return None
    sheets = {title: SheetSnapshot(**each) for title, each in fields["sheets"].items()}
    return Snapshot(**fields | {"sheets": sheets})


def write_snapshots(path: Path, books: Iterable[FileBook]) -> None:
    """Write format_N.json from a new workbook of each kind."""
    taken = {}
    for book in books:
        taken[str(book.read("xlvd_kind")[0][0])] = fields = asdict(take_snapshot(book))
        for sheet in fields["sheets"].values() if book.has(BLUEPRINT) else ():
            sheet["labels"] = ""  # a workbook's own record has them, in its own units
    lines = (f"{json.dumps(kind)}: {json.dumps(each)}" for kind, each in sorted(taken.items()))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def take_snapshot(book: FileBook) -> Snapshot:
    manifest, package = read_manifest(book), book.document.package
    sheets = {}
    for tab in tabs_of(package):
        names = [each.name for each in manifest if each.area and each.area.sheet == tab.title]
        labels = unlisted_cells(book.document.sheets[tab.title], listed_areas(book, manifest))
        charts = [chart_title(package, part) for part in _charts(package, tab.link.target)]
        anchors = names[:: len(names) // _ANCHORS + 1]
        sheets[tab.title] = SheetSnapshot(anchors, " ".join(labels.values()), charts)
    inputs = {each.name: trimmed(book.read(each.name)) for each in manifest if each.role == "input"}
    names = [name for sheet, name in book.document.names if sheet is None]
    unlisted = set(names) - {each.name for each in manifest}
    return Snapshot(
        sheets,
        {name: grid for name, grid in inputs.items() if grid},
        sorted(name for name in unlisted if not name.startswith("xlvd_")),
        {each.name: checksum(each.code) for each in modules_of(package) if each.code},
    )


def listed_areas(book: FileBook, manifest: Iterable[Entry]) -> list[Area]:
    records = map(book.document.named_area, ("xlvd_manifest", BLUEPRINT, ALTERED))
    return list(filter(None, (*(each.area for each in manifest), *records)))


def unlisted_cells(sheet: Sheet, listed: Iterable[Area]) -> dict[Position, str]:
    """The filled cells outside the listed areas, each with a checksum that survives saving."""
    areas = [area for area in listed if area.sheet == sheet.name]
    spans: dict[int, list[Area]] = {}
    for area in (each for each in areas if each.height < 10_000):
        for row in range(area.top, area.bottom + 1):
            spans.setdefault(row, []).append(area)
    vast = [area for area in areas if area.height >= 10_000]
    found = {}
    for row in sorted(sheet.values.keys() | sheet.formulas.keys()):
        columns = sheet.values.get(row, {}).keys() | sheet.formulas.get(row, {}).keys()
        for area in (*spans.get(row, ()), *(at for at in vast if at.top <= row <= at.bottom)):
            columns.difference_update(range(area.left, area.right + 1))
        for column in sorted(columns):
            formula, value = sheet.formula(row, column), sheet.value(row, column)
            if formula or value != "":
                found[row, column] = checksum(_outline(formula.text) if formula else _text(value))
    return found


def chart_title(package: Package, part: str) -> str:
    runs = package.tree(part).iterfind(f"{_CHART}chart/{_CHART}title//{_RUN}")
    return "".join(run.text or "" for run in runs)


def checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode(errors='replace')) % 16**5:05x}"


def _outline(formula: str) -> str:
    text = rewritten(plain(formula), lambda each: None if each.is_name else "A1")
    return "".join(text.upper().replace("()", "").split())


def _text(value: Cell) -> str:
    return f"{value:.12g}" if isinstance(value, float) else "".join(str(value).split())


def _charts(package: Package, sheet_part: str) -> list[str]:
    drawings = package.related(sheet_part, "drawing").values()
    links = (link for drawing in drawings for link in links_of(package, drawing))
    return [link.target for link in links if link.kind == "chart"]
