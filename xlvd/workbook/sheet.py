"""The cells of one worksheet, as read from its XML and as changed since."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

from lxml import etree

from xlvd.errors import InvalidInput
from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook._scanning import scan, style_of, text_of
from xlvd.workbook.addresses import LAST_ROW, Area, a1, cell_area, column_number, parse_area
from xlvd.workbook.package import MAIN, UnusableWorkbook, parsed, unescape

ROW, CELL, VALUE, FORMULA, INLINE, TEXT = (MAIN + tag for tag in ("row", "c", "v", "f", "is", "t"))
MAX_ARRAY_CELLS = 1_000_000

_DIGITS = "0123456789"
_WORKSHEET_FUNCTION = re.compile(r"\bVD_\w+\(", re.IGNORECASE)


@dataclass(eq=False, slots=True)
class Formula:
    """One formula, without its "=". An array formula is shared by all the cells of its area."""

    area: Area
    text: str
    is_array: bool = False
    spills: bool = False  # a dynamic array, whose area Excel fits to the result

    @property
    def calls_xlvd(self) -> bool:
        return _WORKSHEET_FUNCTION.search(self.text) is not None


class Sheet:
    def __init__(self, name: str, part: str, xml: bytes, strings: Sequence[str]) -> None:
        self.name = name
        self.part = part  # its name in the package
        self._xml = xml
        # By row, then column. A formula's cells hold the values that were last saved.
        self.values: dict[int, dict[int, Cell]] = {}
        self.formulas: dict[int, dict[int, Formula]] = {}
        self.changed: dict[int, set[int]] = {}
        self._before: dict[int, dict[int, Cell]] = {}  # the changed rows, as they were read
        self.hidden: dict[int, bool] = {}
        self.page_starts: list[int] | None = None  # rows; None leaves the breaks as they are
        self.left_to_excel: set[Area] = set()  # formulas that it is to calculate on opening
        self.lost_formulas = False
        self._shared: dict[str, Callable[[Area], str]] = {}
        found = scan(xml)
        data = found.others if found else self.root.find(f"{MAIN}sheetData")
        self._read(data, strings)
        if found:
            self._read_plain(found.cells, strings)

    @functools.cached_property
    def root(self) -> etree._Element:
        return parsed(self.part, self._xml)

    def style(self, row: int, column: int) -> str | None:
        if "root" not in vars(self):
            return style_of(self._xml, a1(row, column))
        cell = self.root.find(f"{MAIN}sheetData/{ROW}[@r='{row}']/{CELL}[@r='{a1(row, column)}']")
        return None if cell is None else cell.get("s")  # type: ignore[no-any-return]

    def value(self, row: int, column: int) -> Cell:
        cells = self.values.get(row)
        return cells.get(column) if cells else None

    def saved(self, row: int, column: int) -> Cell:
        """The value in the file that was read, whatever has been stored since."""
        cells = self._before.get(row)
        return self.value(row, column) if cells is None else cells.get(column)

    def formula(self, row: int, column: int) -> Formula | None:
        cells = self.formulas.get(row)
        return cells.get(column) if cells else None

    def all_formulas(self) -> list[Formula]:
        every = (formula for cells in self.formulas.values() for formula in cells.values())
        return sorted(dict.fromkeys(every), key=attrgetter("area"))

    def filled(self, area: Area) -> Iterator[tuple[int, int]]:
        """The cells of the area that hold a value or a formula, however large the area is."""
        for row in sorted({*rows_in(area, self.values), *rows_in(area, self.formulas)}):
            for column in sorted({*self.values.get(row, ()), *self.formulas.get(row, ())}):
                if area.left <= column <= area.right:
                    yield row, column

    def store(self, row: int, column: int, value: Cell) -> bool:
        """Keep a value for saving, under a formula or in place of a constant. False if it was."""
        cells = self.values.get(row) or self.values.setdefault(row, {})
        old = cells.get(column)
        if old != value or type(old) is not type(value):
            self.changed.setdefault(row, set()).add(column)
            if row not in self._before:
                self._before[row] = dict(cells)
        elif not isinstance(value, CellError):  # whose reason may be new
            return False
        if value is None:
            del cells[column]
        else:
            cells[column] = value
        return True

    def clear_formulas(self, area: Area) -> bool:
        """Whether there were any."""
        inside = [
            (row, column, formula)
            for row in rows_in(area, self.formulas)
            for column, formula in self.formulas[row].items()
            if area.left <= column <= area.right
        ]
        for _, _, formula in inside:
            if not area.holds(formula.area):
                raise InvalidInput(
                    f"{area} is part of the array formula in {formula.area}: change its inputs"
                )
        for row, column, _ in inside:
            del self.formulas[row][column]
            self.changed.setdefault(row, set()).add(column)
            self.lost_formulas = True
        return bool(inside)

    def _read_plain(self, found: list[tuple[str, ...]], strings: Sequence[str]) -> None:
        last, row = "", 0
        cells: dict[int, Cell] = {}
        for letters, number, kind, formula, text, other in found:
            if other:
                continue
            if number != last:
                last, row = number, int(number)
                cells = self.values.setdefault(row, {})
            column = column_number(letters)
            if kind == "str":
                cells[column] = text and text_of(text)
            elif text:
                cells[column] = self._value(row, column, kind, text, strings)
            if formula:
                area = Area(self.name, row, column, row, column)
                self.formulas.setdefault(row, {})[column] = Formula(area, text_of(formula))

    def _read(self, data: etree._Element | None, strings: Sequence[str]) -> None:
        """One pass that never visits the cells which hold only a style: they are half of all."""
        row = 0
        cells: dict[int, Cell] = {}
        last = None
        for element in () if data is None else data.iter(ROW, VALUE, FORMULA, INLINE):
            tag = element.tag
            if tag == ROW:
                row = self._row_number(element, row)
                cells = self.values.setdefault(row, {})
                continue
            if (cell := element.getparent()) is not last:
                last, address = cell, cell.get("r") or _addressed(cell, row)
                column = column_number(address.rstrip(_DIGITS))
            if tag == VALUE:
                kind, text = cell.get("t"), element.text
                if kind == "str":
                    cells[column] = unescape(text) if text else ""
                elif text:
                    cells[column] = self._value(row, column, kind, text, strings)
            elif tag == FORMULA:
                self._read_formula(row, column, element, spills=cell.get("cm") is not None)
            else:
                cells[column] = string_of(element)

    def _row_number(self, line: etree._Element, last: int) -> int:
        """A row without a number follows the one before. The writer needs it spelt plainly."""
        given = line.get("r")
        row = int(given or last + 1)
        if not 1 <= row <= LAST_ROW:
            raise ValueError(f"{self.name} has a row {row}")
        if given != str(row):
            line.set("r", str(row))
        return row

    def _value(
        self, row: int, column: int, kind: str | None, text: str, strings: Sequence[str]
    ) -> Cell:
        if not kind or kind == "n":
            number = float(text)
            if math.isfinite(number):
                return number
            kind, text = "e", "#NUM!"
        if kind == "s":
            return strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind == "d":
            from openpyxl.utils.datetime import from_ISO8601, to_excel  # slow to load, and rare

            return float(to_excel(from_ISO8601(text)))
        return CellError(
            text, f"{cell_area(self.name, row, column)} is typed as {text}: correct it"
        )

    def _read_formula(self, row: int, column: int, element: etree._Element, spills: bool) -> None:
        kind, text = element.get("t"), unescape(element.text or "")
        area = cell_area(self.name, row, column)
        if kind is None and text:  # nearly every formula
            self.formulas.setdefault(row, {})[column] = Formula(area, text, False, spills)
            return
        if kind == "shared" and text:
            self._shared[element.get("si")] = _copier(text, area)
        elif kind == "shared":
            text = self._shared[element.get("si")](area)
        elif kind in ("array", "dataTable"):
            area = parse_area(self.name, element.get("ref", "")) or area
            text = "TABLE()" if kind == "dataTable" else text
        if area.height * area.width > MAX_ARRAY_CELLS:
            raise UnusableWorkbook(
                f"has an array formula in {area}, past the limit of {MAX_ARRAY_CELLS:,} cells: "
                "enter it in a smaller range"
            )
        if text:
            formula = Formula(area, text, kind in ("array", "dataTable"), spills)
            for at_row, at_column in area.cells():
                self.formulas.setdefault(at_row, {})[at_column] = formula


def rows_in(area: Area, rows: Mapping[int, object]) -> list[int]:
    """Those that the area crosses and that hold something, found from whichever side has fewer."""
    span = range(area.top, area.bottom + 1)
    if len(span) < len(rows):
        return list(filter(rows.get, span))
    return sorted(row for row in rows if row in span and rows[row])


def _copier(text: str, origin: Area) -> Callable[[Area], str]:
    """What a shared formula reads in each of its other cells. Raises ValueError."""
    from openpyxl.formula import tokenizer, translate  # slow to load, and many files share none

    try:
        translator = translate.Translator(f"={text}", origin.a1)
    except tokenizer.TokenizerError as error:
        raise ValueError(error) from error

    def copied(to: Area) -> str:
        try:
            return str(translator.translate_formula(to.a1))[1:]
        except translate.TranslatorError as error:
            raise ValueError(error) from error

    return copied


def _addressed(cell: etree._Element, row: int) -> str:
    """Give an address to this cell, and to the others of its row."""
    for column, each in numbered_cells(cell.getparent()):
        each.set("r", a1(row, column))
    return str(cell.attrib["r"])


def numbered_cells(line: etree._Element) -> Iterator[tuple[int, etree._Element]]:
    """The cells of a row with their columns. A cell without an address follows the one before."""
    column = 0
    for cell in line.iterchildren(CELL):
        address = cell.get("r")
        column = column_number(address.rstrip(_DIGITS)) if address else column + 1
        yield column, cell


def string_of(element: etree._Element) -> str:
    """The text of a shared or inline string, without its formatting and phonetic guides."""
    if len(element) == 1 and (only := element[0]).tag == TEXT:
        return unescape(only.text or "")
    runs = (text for text in element.iter(TEXT) if text.getparent().tag != f"{MAIN}rPh")
    return unescape("".join(text.text or "" for text in runs))
