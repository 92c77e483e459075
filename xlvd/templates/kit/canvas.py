"""A worksheet being written: a grid of equal columns, filled from the top down."""

import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from xlvd.templates.kit import styles
from xlvd.templates.kit.blocks import Chart, Entry, Live, Table
from xlvd.templates.kit.styles import Style
from xlvd.udfs.cells import Cell
from xlvd.workbook.addresses import column_letters
from xlvd.workbook.transfer.references import on_sheet

COLUMN_PIXELS = 73
NARROW_PIXELS = 61  # twelve such columns fill an A4 page at 90 %, which prints 10 pt as 9 pt
ROW_POINTS = 13.5
_LINE_POINTS = 13.5
_CHARACTER_PIXELS = 5.7  # a generous mean for Calibri 10, so that wrapped text is never clipped
_LONGEST_FORMULA_TEXT = 255
_SUBSCRIPT = re.compile(
    r"(?<![\w])(?!VD_)([^\W\d_]['′″]{0,2}|[A-ZΔ]{2})_([^\W_²³]+(?:[,-][^\W_²³]+)*)"
)
_LIKE_A_CELL = re.compile(r"[A-Za-z]{1,3}\d+|[rc]|r\d*c\d*", re.IGNORECASE)


def address(row: int, column: int, *, fixed_row: bool = False, fixed_column: bool = False) -> str:
    """Of a cell whose row and column count from 0, as XlsxWriter's do."""
    return f"{'$' * fixed_column}{column_letters(column + 1)}{'$' * fixed_row}{row + 1}"


@dataclass(frozen=True)
class Place:
    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.row, self.column, self.row + self.rows - 1, self.column + self.columns - 1

    @property
    def first_cell(self) -> str:
        return address(self.row, self.column)

    def moved_to(self, column: int) -> "Place":
        return replace(self, column=column)

    def cell_reference(self, row: int, column: int) -> str:
        """One of its cells, for a formula on another sheet."""
        return on_sheet(self.sheet, address(self.row + row, self.column + column))

    @property
    def local(self) -> str:
        ends = dict.fromkeys((self.corners[:2], self.corners[2:]))
        return ":".join(address(*end, fixed_row=True, fixed_column=True) for end in ends)

    @property
    def reference(self) -> str:
        return on_sheet(self.sheet, self.local)


@dataclass
class Part:
    """Rows of a sheet that the buttons show or hide together."""

    first: int
    kind: Literal["rows", "section", "table heading", "table"] = "rows"
    shown: str = ""  # a formula
    count: str = ""  # a formula for its rows in use
    spare: int = 0  # further rows to type in
    inputs: list[str] = field(default_factory=list)  # of a section
    name: str = ""
    rows: int = 0


@dataclass
class Ledger:
    """What the blocks leave for the hidden sheet that validates and tracks the workbook."""

    book: Any
    places: dict[str, Place] = field(default_factory=dict)
    manifest: list[tuple[str, str, str]] = field(default_factory=list)
    inputs: list[tuple[str, str, Entry]] = field(default_factory=list)  # name, label, entry
    tables: list[tuple[Table, str]] = field(default_factory=list)  # and its name with the header
    stored: list[tuple[str, str]] = field(default_factory=list)  # name, button
    summary: list[tuple[str, str, str]] = field(default_factory=list)  # label, name, unit
    charts: list[tuple["Canvas", Place, Chart]] = field(default_factory=list)
    arrays: list[tuple[str, Place, str]] = field(default_factory=list)  # sheet, place, formula
    pages: list["Canvas"] = field(default_factory=list)  # the sheets that are printed
    _formats: dict[object, Any] = field(default_factory=dict)

    def format(self, style: Style, *, base: bool = True) -> Any:
        key = base, *style.items()
        if key not in self._formats:
            self._formats[key] = self.book.add_format(styles.BASE | style if base else style)
        return self._formats[key]

    def define(self, name: str, place: Place, role: str = "", formula: str = "") -> str:
        """Name a range. Without a name it gets a hidden one, so that `xlvd check` can find it."""
        hidden = not name
        name = name or f"xlvd_range_{len(self.places)}"
        if name != name.lower() or name in self.places or _LIKE_A_CELL.fullmatch(name):
            raise ValueError(f"the name {name!r} is taken, not in lower case, or like a cell")
        if self.book.define_name(name, f"={place.reference}") == -1:
            raise ValueError(f"{name!r} is not a valid defined name")
        self.book.defined_names[-1][3] = hidden
        self.places[name] = place
        if role:
            self.manifest.append((name, role, formula))
        return name


class Canvas:
    def __init__(self, ledger: Ledger, name: str, width: int, pixels: int = COLUMN_PIXELS) -> None:
        self.ledger, self.name, self.width, self.pixels = ledger, name, width, pixels
        self.sheet = ledger.book.add_worksheet(name)
        self.row = 0
        self.is_seen = True  # or else its thousands of rows need no heights, which are slow to read
        self.is_read = True  # by people, if only once unhidden; or else it needs no formats at all
        self.parts = [Part(0)]
        self.shown = ""  # a formula, for a sheet that starts hidden
        self.value_headings: tuple[str, ...] = ()
        self.heights: dict[int, float] = {}
        self.kept: set[int] = set()  # rows that stay on the page of the next
        self.page_points = 0.0  # the height of rows that a page holds under its heading
        self.repeated_rows = 2  # on every page: the title and the verdict
        self.last_printed = 0  # 0: to the end

    def place(self, column: int, rows: int = 1, columns: int = 1) -> Place:
        return Place(self.name, self.row, column, rows, columns)

    def cell(self, column: int, *, absolute: bool = False) -> str:
        return address(self.row, column, fixed_row=absolute, fixed_column=absolute)

    def row_number(self) -> str:
        """A formula that counts rows from this one. Formulas that are alike are compiled once."""
        return f"(ROW()-ROW({address(self.row - 1, 0, fixed_row=True, fixed_column=True)}))"

    def next_row(self, points: float = 0, *, keep: bool = False) -> None:
        if keep:
            self.kept.add(self.row)
        self.heights[self.row] = points or self.heights.get(self.row, ROW_POINTS)
        if self.is_seen:
            self.sheet.set_row(self.row, self.heights[self.row])
        self.row += 1

    @contextmanager
    def part(self, **fields: Any) -> Iterator[None]:
        """The rows drawn meanwhile are a `Part` with these fields."""
        self.parts.append(Part(self.row, **fields))
        yield
        self.parts.append(Part(self.row))

    def add_input(self, name: str) -> None:
        """Its section stays in view while this input needs the user's attention."""
        for part in [part for part in self.parts if part.kind == "section"][-1:]:
            part.inputs.append(name)

    def name_parts(self) -> None:
        ends = [*(part.first for part in self.parts[1:]), self.row]
        for part, end in zip(self.parts, ends, strict=True):
            part.rows = end - part.first
        self.parts = [part for part in self.parts if part.rows]
        for part in self.parts:
            part.name = self.ledger.define("", Place(self.name, part.first, 0, part.rows))

    def lines_needed(self, text: str, span: float, *, bold: bool = False) -> int:
        width = int((span * self.pixels - 6) / (_CHARACTER_PIXELS * (1.05 if bold else 1)))
        return sum(max(1, len(textwrap.wrap(part, width))) for part in text.split("\n"))

    def make_room(self, lines: int) -> None:
        needed = max(ROW_POINTS, lines * _LINE_POINTS + 1.5 * (lines > 1))
        self.heights[self.row] = max(self.heights.get(self.row, 0), needed)

    def _merged(self, column: int, span: int, style: Style) -> Any:
        if not (self.is_read or "%" in style.get("num_format", "")):
            return None  # a run's summary prints per cent by the cell's format
        cell_format = self.ledger.format(style)
        if span > 1:
            self.sheet.merge_range(self.row, column, self.row, column + span - 1, "", cell_format)
        return cell_format

    def value(self, column: int, span: int, value: Cell, style: Style) -> None:
        """A constant, exactly as given."""
        cell_format = self._merged(column, span, style)
        if isinstance(value, str) and value:
            self.sheet.write_string(self.row, column, value, cell_format)
        else:
            self.sheet.write(self.row, column, value, cell_format)

    def text(self, column: int, span: int, text: str, style: Style, room: float = 0) -> None:
        """Prose, in which c_NL is set with a subscript and the row grows to fit."""
        if style.get("text_wrap"):
            self.make_room(self.lines_needed(text, room or span, bold=style.get("bold", False)))
        if isinstance(text, Live):
            self.named_formula("", column, span, text.formula, style)
            return
        parts = _SUBSCRIPT.split(text)
        if len(parts) == 1:
            return self.value(column, span, text, style)
        font = {key: at for key, at in style.items() if key in ("bold", "italic", "font_color")}
        fragments = []
        for index, part in enumerate(parts):
            if part:
                script = {"font_script": 2} if index % 3 == 2 else {}
                fragments += [self.ledger.format(font | script), part]
        cell_format = self._merged(column, span, style) or self.ledger.format({})
        self.sheet.write_rich_string(self.row, column, *fragments, cell_format)

    def formula(self, column: int, span: int, formula: str, style: Style) -> None:
        _refuse_long_text(formula)
        self.sheet.write_formula(self.row, column, f"={formula}", self._merged(column, span, style))

    def named_formula(self, name: str, column: int, span: int, formula: str, style: Style) -> None:
        self.formula(column, span, formula, style)
        if name or self.is_read:
            self.ledger.define(name, self.place(column), "formula", formula)

    def array(self, place: Place, formula: str, style: Style, *, listed: bool = True) -> None:
        _refuse_long_text(formula)
        cell_format = self._merged(place.column, 1, style)
        self.sheet.write_array_formula(*place.corners, f"{{={formula}}}", cell_format)
        if listed:
            self.ledger.define("", place, "formula", formula)

    def highlight(self, place: Place, condition: str, style: Style) -> None:
        if not self.is_read:
            return
        rule = {"type": "formula", "criteria": f"={condition}"}
        rule["format"] = self.ledger.format(style, base=False)
        self.sheet.conditional_format(*place.corners, rule)


def _refuse_long_text(formula: str) -> None:
    for literal in re.findall(r'"((?:[^"]|"")*)"', formula):
        if len(literal.replace('""', '"')) > _LONGEST_FORMULA_TEXT:
            raise ValueError(f"Excel refuses text of over 255 characters in a formula: {formula}")
