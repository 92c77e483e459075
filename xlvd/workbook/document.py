"""A workbook's structure: its sheets, defined names and tables."""

import functools
from dataclasses import dataclass

from xlvd.workbook.addresses import Area, parse_area, split_sheet
from xlvd.workbook.package import MAIN, Package, UnusableWorkbook, damaged, unescape
from xlvd.workbook.sheet import Sheet, string_of
from xlvd.workbook.sheet_writer import patch

_LINK_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_BUILT_IN_PERCENTAGES = {"9": "0%", "10": "0.00%"}  # number formats, by their id


@dataclass(frozen=True)
class Table:
    """An Excel table, for references such as Loads[mass]."""

    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


@dataclass(slots=True)
class DefinedName:
    name: str
    value: str  # what it stands for, without "="


class Document:
    """Sheets, names and tables are found in any letter case, as in Excel."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.sheets: dict[str, Sheet] = {}
        self.names: dict[tuple[str | None, str], DefinedName] = {}  # by sheet, if local, and name
        self.tables: dict[str, Table] = {}
        self._part = _workbook_part(package)
        self._root = package.tree(self._part)
        self._areas: dict[str, Area] = {}  # by address with its sheet, as a run asks many times
        if self._root.tag != f"{MAIN}workbook":
            raise UnusableWorkbook("is not an ordinary Excel workbook: save it as .xlsm or .xlsx")
        try:
            self._read_sheets()
            self._read_names()
        except UnusableWorkbook:
            raise
        except (ValueError, LookupError, TypeError) as error:
            raise damaged(f"a cell or a name cannot be read: {error}") from error
        options = self._root.find(f"{MAIN}calcPr")
        options = {} if options is None else options.attrib
        self.rounds_as_shown = options.get("fullPrecision") in ("0", "false")
        # Libraries ask for this, as the values that they save under formulas are placeholders.
        self.never_calculated = options.get("fullCalcOnLoad") in ("1", "true")
        self._titles = {name.casefold(): name for name in self.sheets}

    @property
    def has_macros(self) -> bool:
        return b"macroEnabled.main" in self.package.parts.get("[Content_Types].xml", b"")

    def title(self, sheet: str) -> str | None:
        return self._titles.get(sheet.casefold())

    def definition(self, name: str, sheet: str | None = None) -> str | None:
        """What a name stands for, as seen from a sheet."""
        key = name.casefold()
        found = self.names.get((sheet, key)) or self.names.get((None, key))
        return found.value if found else None

    def area(self, reference: str, home: str | None = None) -> Area | None:
        """The cells of an address such as Inputs!$B$2, if that is what the text is."""
        if reference in self._areas:
            return self._areas[reference]
        sheet, address = split_sheet(reference)
        title = home if sheet is None else self.title(sheet)
        area = parse_area(title, address) if title else None
        if area and sheet is not None:
            self._areas[reference] = area
        return area

    def named_area(self, name: str) -> Area | None:
        """The cells of a defined name, if it has any."""
        return self.area(self.definition(name) or "")

    def shows_percent(self, cell: Area) -> bool:
        """Whether the cell's number format is a percentage."""
        return self.sheets[cell.sheet].style(cell.top, cell.left) in self._percent_styles

    @functools.cached_property
    def _percent_styles(self) -> set[str]:
        styles = set()
        for part in self.package.related(self._part, "styles").values():
            root, codes = self.package.tree(part), dict(_BUILT_IN_PERCENTAGES)
            for each in root.iterfind(f"{MAIN}numFmts/{MAIN}numFmt"):
                codes[each.get("numFmtId")] = each.get("formatCode", "")
            for index, style in enumerate(root.iterfind(f"{MAIN}cellXfs/{MAIN}xf")):
                if "%" in codes.get(style.get("numFmtId"), ""):
                    styles.add(str(index))
        return styles

    def show_sheet(self, title: str) -> None:
        for entry in self._root.iterfind(f"{MAIN}sheets/{MAIN}sheet"):
            if unescape(entry.attrib["name"]) == title and entry.attrib.pop("state", None):
                self.package.put(self._part, self._root)

    def to_bytes(self) -> bytes:
        for name, sheet in self.sheets.items():
            try:
                is_changed = patch(sheet)
            except ValueError as error:  # the address of an empty cell is first read here
                raise damaged(f"a cell of {name} cannot be read: {error}") from error
            if is_changed:
                self.package.put(sheet.part, sheet.root)
            if sheet.lost_formulas:  # Excel repairs a file whose chain lists a plain cell
                self.package.remove_related(self._part, "calcChain")
        options = self._root.find(f"{MAIN}calcPr")
        if options is not None and options.attrib.pop("fullCalcOnLoad", None):
            self.package.put(self._part, self._root)
        return self.package.to_bytes()

    def _read_sheets(self) -> None:
        strings = [
            string_of(item)
            for part in self.package.related(self._part, "sharedStrings").values()
            for item in self.package.tree(part).iterchildren(f"{MAIN}si")
        ]
        parts = self.package.related(self._part, "worksheet")
        for entry in self._root.iterfind(f"{MAIN}sheets/{MAIN}sheet"):
            if part := parts.get(entry.get(_LINK_ID)):
                name = unescape(entry.attrib["name"])
                self.sheets[name] = Sheet(name, part, self.package.content(part), strings)
                self._read_tables(name, part)
        if not self.sheets:
            raise damaged("it has no worksheet")

    def _read_names(self) -> None:
        order = [each.get("name") for each in self._root.iterfind(f"{MAIN}sheets/{MAIN}sheet")]
        for element in self._root.iterfind(f"{MAIN}definedNames/{MAIN}definedName"):
            name = DefinedName(element.attrib["name"], element.text or "")
            local = element.get("localSheetId")
            self.names[order[int(local)] if local else None, name.name.casefold()] = name

    def _read_tables(self, sheet: str, sheet_part: str) -> None:
        for part in self.package.related(sheet_part, "table").values():
            root = self.package.tree(part)
            if area := parse_area(sheet, root.get("ref", "")):
                columns = (each.get("name", "") for each in root.iter(f"{MAIN}tableColumn"))
                self.tables[root.get("displayName", "").casefold()] = Table(
                    area,
                    tuple(unescape(column).casefold() for column in columns),
                    int(root.get("headerRowCount", 1)),
                    int(root.get("totalsRowCount", 0)),
                )


def _workbook_part(package: Package) -> str:
    part = next(iter(package.related("", "officeDocument").values()), "")
    if "content.xml" in package.parts:
        raise UnusableWorkbook("is an OpenDocument file: save it as .xlsm or .xlsx")
    if part.endswith(".bin"):
        raise UnusableWorkbook("is in the binary .xlsb format: save it as .xlsm or .xlsx")
    if not part:
        raise UnusableWorkbook("is a zip file but not a workbook: give an .xlsm or .xlsx file")
    return part
