"""Patches a sheet's changes into its own XML, so that everything else in it survives."""

import bisect

from lxml import etree

from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.addresses import Area, a1, column_letters, parse_area
from xlvd.workbook.package import MAIN, escape, escape_markup
from xlvd.workbook.sheet import CELL, FORMULA, INLINE, ROW, TEXT, VALUE, Sheet, numbered_cells

# Newer errors need parts of their own, and Excel itself saves them as #VALUE!.
_STORABLE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_AFTER_ROW_BREAKS = (
    "colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing "
    "legacyDrawingHF drawingHF picture oleObjects controls webPublishItems tableParts extLst"
)


def patch(sheet: Sheet) -> bool:
    """Bring the sheet's XML up to date. False if it already was."""
    repaged = _break_pages(sheet)
    if not (sheet.changed or sheet.hidden or sheet.left_to_excel):
        return repaged
    data = sheet.root.find(f"{MAIN}sheetData")
    lines = {int(line.get("r")): line for line in data.iterchildren(ROW)}
    styles = _ColumnStyles(sheet.root)
    if sheet.lost_formulas:
        _unshare_formulas(sheet, lines)
    for row in sheet.changed.keys() & lines.keys():
        _patch_row(sheet, row, lines[row], styles)
    wanted = sheet.changed.keys() | {row for row, hidden in sheet.hidden.items() if hidden}
    _add_rows(sheet, data, lines, sorted(wanted - lines.keys()), styles)
    for row in sheet.hidden.keys() & lines.keys():
        if sheet.hidden[row]:
            lines[row].set("hidden", "1")
        else:
            lines[row].attrib.pop("hidden", None)
    for area in sheet.left_to_excel:
        element = dict(numbered_cells(lines[area.top]))[area.left].find(FORMULA)
        element.set("ca", "1")
    _widen_dimension(sheet)
    sheet.changed, sheet.hidden, sheet.left_to_excel = {}, {}, set()
    return True


def _break_pages(sheet: Sheet) -> bool:
    rows, sheet.page_starts = sheet.page_starts, None
    if rows is None:
        return False
    etree.strip_elements(sheet.root, f"{MAIN}rowBreaks")
    if rows:
        count = str(len(rows))
        breaks = sheet.root.makeelement(f"{MAIN}rowBreaks", count=count, manualBreakCount=count)
        for row in rows:
            etree.SubElement(breaks, f"{MAIN}brk", id=str(row - 1), max="16383", man="1")
        later = {MAIN + tag for tag in _AFTER_ROW_BREAKS.split()}
        after = (
            at for at, each in enumerate(sheet.root) if each.tag in later or MAIN not in each.tag
        )
        sheet.root.insert(next(after, len(sheet.root)), breaks)
    return True


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value + 0.0).removesuffix(".0")


class _ColumnStyles(dict[int, str]):
    """The style that each column gives to a cell typed into it."""

    def __init__(self, root: etree._Element) -> None:
        self._spans = root.findall(f"{MAIN}cols/{MAIN}col")

    def __missing__(self, column: int) -> str:
        spans = (at for at in self._spans if int(at.get("min")) <= column <= int(at.get("max")))
        self[column] = next((span.get("style", "") for span in spans), "")
        return self[column]


def _stored(value: Cell) -> tuple[str | None, str]:
    """A value's type attribute and text."""
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, float):
        return None, number_text(value)
    if isinstance(value, CellError):
        return "e", value.code if value.code in _STORABLE_ERRORS else "#VALUE!"
    return "str", escape(value or "")


def _patch_row(sheet: Sheet, row: int, line: etree._Element, styles: _ColumnStyles) -> None:
    cells = dict(numbered_cells(line))
    order = list(cells)
    if not sheet.changed[row] <= cells.keys():
        line.attrib.pop("spans", None)
        for column, cell in cells.items():
            cell.set("r", a1(row, column))
    row_style = line.get("s") if line.get("customFormat") in ("1", "true") else None
    for column in sorted(sheet.changed[row]):
        cell = cells.get(column)
        if cell is None:
            cell = line.makeelement(CELL, r=a1(row, column))
            if style := row_style or styles[column]:
                cell.set("s", style)
            position = bisect.bisect(order, column)
            order.insert(position, column)
            line.insert(position, cell)
        _fill(cell, sheet.value(row, column), computed=sheet.formula(row, column) is not None)


def _fill(cell: etree._Element, value: Cell, computed: bool) -> None:
    for child in list(cell):
        if not (computed and child.tag == FORMULA):
            cell.remove(child)
    for attribute in ("t", "vm") if computed else ("t", "vm", "cm"):
        cell.attrib.pop(attribute, None)
    if value is None:
        return
    kind, text = _stored(value)
    if kind == "str" and not computed:
        cell.set("t", "inlineStr")
        holder = etree.SubElement(etree.SubElement(cell, INLINE), TEXT)
    else:
        if kind:
            cell.set("t", kind)
        holder = etree.SubElement(cell, VALUE)
    holder.text = text or None
    if text != text.strip():
        holder.set(_SPACE, "preserve")


def _add_rows(
    sheet: Sheet,
    data: etree._Element,
    lines: dict[int, etree._Element],
    rows: list[int],
    styles: _ColumnStyles,
) -> None:
    """New rows are written as text and parsed in one go, as records make very many of them."""
    markup = "".join(_row_markup(sheet, row, styles) for row in rows)
    fresh = etree.fromstring(f'<sheetData xmlns="{MAIN[1:-1]}">{markup}</sheetData>')
    old = sorted(lines)
    for row, line in zip(rows, list(fresh), strict=True):
        following = bisect.bisect(old, row)
        if following < len(old):
            lines[old[following]].addprevious(line)
        else:
            data.append(line)
        lines[row] = line


def _row_markup(sheet: Sheet, row: int, styles: _ColumnStyles) -> str:
    cells = []
    for column, value in sorted(sheet.values.get(row, {}).items()):
        start = f'<c r="{column_letters(column)}{row}"'
        if style := styles[column]:
            start += f' s="{int(style)}"'
        kind, text = _stored(value)
        if kind is None:
            cells.append(f"{start}><v>{text}</v></c>")
        elif kind == "str" and sheet.formula(row, column) is None:
            inline = f'<is><t xml:space="preserve">{escape_markup(text)}</t></is>'
            cells.append(f'{start} t="inlineStr">{inline}</c>')
        else:
            cells.append(f'{start} t="{kind}"><v>{escape_markup(text)}</v></c>')
    return f'<row r="{row}">{"".join(cells)}</row>'


def _unshare_formulas(sheet: Sheet, lines: dict[int, etree._Element]) -> None:
    """Spell out shared formulas, as the cell that held their text may have been overwritten."""
    for row in sheet.formulas.keys() & lines.keys():
        for column, cell in numbered_cells(lines[row]):
            element, formula = cell.find(FORMULA), sheet.formula(row, column)
            if formula and element is not None and element.get("t") == "shared":
                element.attrib.clear()
                element.text = escape(formula.text)


def _widen_dimension(sheet: Sheet) -> None:
    element = sheet.root.find(f"{MAIN}dimension")
    if element is None or not sheet.changed:
        return
    old = parse_area(sheet.name, element.get("ref", "")) or Area(sheet.name, 1, 1, 1, 1)
    rows = [old.top, old.bottom, *sheet.changed]
    columns = {old.left, old.right}.union(*sheet.changed.values())
    element.set("ref", Area(sheet.name, min(rows), min(columns), max(rows), max(columns)).a1)
