"""A template's record of itself as it was built, kept in the workbook.

A workbook is compared with its own record and not with today's template, so a later release may
reword a label without calling older workbooks altered. The record is JSON, packed with zlib,
whose checksum shows damage. It is kept in cells, as every program saves those unchanged.
"""

import base64
import functools
import json
import re
import zlib
from dataclasses import dataclass

from xlvd.udfs.cells import Cell
from xlvd.workbook.addresses import Area, cell_area
from xlvd.workbook.document import Document
from xlvd.workbook.formulas.syntax import references
from xlvd.workbook.package import MAX_UNPACKED_BYTES
from xlvd.workbook.sheet import Formula

NAME = "xlvd_blueprint"
ALTERED = "xlvd_altered"  # the cell in which a run overrules the verdict
ROWS = 64
_CELL_LENGTH = 16_000
_FEW_CELLS = 50
_OWN_ROW = "\x01"  # so that the formulas of a column are alike, and pack well

Position = tuple[int, int]


@dataclass(frozen=True)
class BuiltSheet:
    # None stands for a cell that must stay empty, as a formula or a button reads it.
    constants: dict[Position, Cell]
    # With the height and width of an array formula; 0 and 0 for a plain one.
    formulas: dict[Position, tuple[str, int, int]]
    # First and last row of each table of nothing but inputs, which may gain and lose rows.
    open_tables: list[tuple[int, int]]


@dataclass(frozen=True)
class Blueprint:
    sheets: dict[str, BuiltSheet]
    names: dict[str, Area]
    rigid: list[str]  # the names that are read by position, so that nothing may be inserted


def roles(document: Document) -> list[tuple[str, Area]]:
    """The role (input, formula or stored) and the cells of each range in the manifest."""
    listed = document.named_area("xlvd_manifest")
    if listed is None:
        return []
    sheet, found = document.sheets[listed.sheet], []
    for row, column in sheet.filled(listed._replace(right=listed.left)):
        if area := document.named_area(str(sheet.value(row, column))):
            found.append((str(sheet.value(row, column + 1)), area))
    return found


def store_blueprint(document: Document) -> None:
    """Record a template that has just been built, in the range that it keeps for this."""
    text = json.dumps(_describe(document), ensure_ascii=False, separators=(",", ":"))
    packed = base64.b64encode(zlib.compress(text.encode())).decode()
    area = document.named_area(NAME)
    if area is None or len(packed) > area.height * _CELL_LENGTH:
        raise ValueError(f"the template has no room for its record in {NAME}")
    for row, start in enumerate(range(0, len(packed), _CELL_LENGTH), area.top):
        document.sheets[area.sheet].store(row, area.left, packed[start : start + _CELL_LENGTH])


def read_blueprint(document: Document) -> Blueprint | None:
    """None where the workbook has none, or a damaged one."""
    area = document.named_area(NAME)
    if area is None:
        return None
    sheet = document.sheets[area.sheet]
    return _unpacked("".join(str(sheet.value(*cell)) for cell in sheet.filled(area)))


@functools.lru_cache(maxsize=2)
def _unpacked(packed: str) -> Blueprint | None:
    try:
        unpacker = zlib.decompressobj()
        record = json.loads(unpacker.decompress(base64.b64decode(packed), MAX_UNPACKED_BYTES))
        sheets = {
            title: BuiltSheet(
                {(row, column): value for row, column, value in each["constants"]},
                {
                    (row, column): (text.replace(_OWN_ROW, str(row)), height, width)
                    for column, row, (text, height, width) in zip(*each["formulas"], strict=True)
                },
                [(top, bottom) for top, bottom in each["open_tables"]],
            )
            for title, each in record["sheets"].items()
        }
        names = {name: Area(*area) for name, area in record["names"].items()}
        return Blueprint(sheets, names, record["rigid"]) if unpacker.eof else None
    except (ValueError, zlib.error, LookupError, TypeError):
        return None


def _describe(document: Document) -> dict[str, object]:
    listed = roles(document)
    names = {name: area for _, name in document.names if (area := document.named_area(name))}
    free = [area for role, area in listed if role != "formula"] + [names[NAME], names[ALTERED]]
    texts = {
        (formula.text, title)
        for title, sheet in document.sheets.items()
        for formula in sheet.all_formulas()
    }
    used = set(re.findall(r"xlvd_\w+", " ".join(text for text, _ in texts)))
    declared = {area for _, area in listed}
    # The other names only mark places, such as those of buttons and of rows to hide.
    rigid = [
        name
        for name, area in names.items()
        if area.height * area.width > 1
        and (
            not name.startswith("xlvd_")
            or name in used
            or area in declared
            or area.sheet == names[NAME].sheet
        )
    ]
    read = {names[name] for name in rigid}.union(*(references(*each) for each in texts))
    sheets = {
        title: _describe_sheet(
            document,
            title,
            [area for area in free if area.sheet == title],
            [area for area in read if area.sheet == title],
            [(role, area) for role, area in listed if area.sheet == title],
        )
        for title in document.sheets
    }
    return {"sheets": sheets, "names": names, "rigid": rigid}


def _describe_sheet(
    document: Document,
    title: str,
    free: list[Area],
    read: list[Area],
    listed: list[tuple[str, Area]],
) -> dict[str, object]:
    sheet = document.sheets[title]
    cells = {(row, column) for row, values in sheet.values.items() for column in values}
    for area in read:
        if area.height * area.width <= _FEW_CELLS or not any(each.holds(area) for each in free):
            cells.update(area.cells())
    for area in free:
        is_small = area.height * area.width < len(cells)
        cells -= (
            set(area.cells())
            if is_small
            else {at for at in cells if area.holds(cell_area(title, *at))}
        )
    constants = [(*at, sheet.value(*at)) for at in sorted(cells) if not sheet.formula(*at)]
    formulas = sorted(sheet.all_formulas(), key=lambda each: (each.area.left, each.area.top))
    closed = {row for row, _, value in constants if value is not None}
    open_tables = {
        (area.top, area.bottom)
        for role, area in listed
        if role == "input"
        and area.height > 1
        and not any(area.top <= row <= area.bottom for row in closed)
        and not any(
            other != "input" and at.top <= area.bottom and area.top <= at.bottom
            for other, at in listed
        )
    }
    places = [each.area.left for each in formulas], [each.area.top for each in formulas]
    return {
        "constants": constants,
        "formulas": [*places, list(map(_describe_formula, formulas))],
        "open_tables": sorted(open_tables),
    }


def _describe_formula(formula: Formula) -> tuple[str, int, int]:
    area = formula.area
    text = formula.text.replace(str(area.top), _OWN_ROW)
    return (text, area.height, area.width) if formula.is_array else (text, 0, 0)
