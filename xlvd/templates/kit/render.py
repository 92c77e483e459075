"""Writing a declared template as a macro-enabled workbook, without computed values."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from xlvd.templates.kit import blocks, draw_lines, styles
from xlvd.templates.kit.arrays import draw_arrays
from xlvd.templates.kit.blocks import Calc, Charts, Index, Input, Result, Table
from xlvd.templates.kit.buttons import BUTTONS, VbaMaker
from xlvd.templates.kit.canvas import COLUMN_PIXELS, NARROW_PIXELS, ROW_POINTS, Canvas, Ledger
from xlvd.templates.kit.control import CONTROL_SHEET, draw_control
from xlvd.templates.kit.draw_charts import draw_chart, reserve_charts
from xlvd.templates.kit.draw_checks import WIDTHS, draw_checks
from xlvd.templates.kit.draw_tables import draw_area, draw_lists, draw_table
from xlvd.templates.kit.front_matter import CHECKS_SHEET, all_sheets
from xlvd.templates.kit.pages import set_up_pages
from xlvd.templates.kit.sealing import draw_seal, sealed
from xlvd.templates.kit.units.converting import WORKING_SHEET
from xlvd.templates.kit.workbook import Sheet, Workbook

_DRAW: dict[type, Callable[[Canvas, Any], None]] = {
    blocks.Section: draw_lines.draw_section,
    blocks.Note: draw_lines.draw_note,
    blocks.Line: draw_lines.draw_line,
    blocks.ArrayLines: draw_lines.draw_array_lines,
    blocks.Fields: draw_lines.draw_fields,
    blocks.EndOfPrint: draw_lines.end_print,
    blocks.Buttons: draw_lines.draw_buttons,
    blocks.Table: draw_table,
    blocks.Area: draw_area,
    blocks.Lists: draw_lists,
    blocks.Charts: reserve_charts,
    blocks.CheckList: draw_checks,
}
# Protection only keeps the template's own cells from being typed over.
_ALLOWED = (
    "objects scenarios format_cells format_columns format_rows insert_columns insert_rows "
    "insert_hyperlinks delete_columns delete_rows sort autofilter pivot_tables"
)
_CREATED = datetime(2026, 1, 1)  # fixed, so that the same source builds the same bytes


def render(workbook: Workbook, vba: VbaMaker | None) -> bytes:
    import xlsxwriter  # slow to load, and a button builds no workbook

    output = io.BytesIO()
    options = {
        "in_memory": True,
        "use_future_functions": True,
        "default_format_properties": {"font_name": "Calibri", "font_size": 11},
    }
    book = xlsxwriter.Workbook(output, options)
    book.set_properties({"title": workbook.title, "author": "xlvd", "created": _CREATED})
    book.set_size(2000, 1300)
    book.set_tab_ratio(85)
    book.calc_on_load = False  # or a reader without the add-in would lose the stored values
    book.calc_id = 191029  # today's Excel; it also recalculates on load what an older one saved
    sheets = all_sheets(workbook)
    ledger = Ledger(book)
    _plot_rows_in_use(sheets, workbook.data)
    for sheet in sheets:
        _draw_sheet(ledger, sheet, workbook.title)
    draw_arrays(ledger)
    _define_aliases(ledger, workbook.aliases)
    control = Canvas(ledger, CONTROL_SHEET, 8)
    control.sheet.hide()
    control.is_seen = control.is_read = False
    control.sheet.set_column(0, control.width, 28)
    draw_control(control, workbook)
    draw_seal(control)
    for canvas, place, chart in ledger.charts:
        draw_chart(canvas, place, chart)
    if vba:
        code_names = [f"Sheet{number}" for number in range(1, len(book.worksheets()) + 1)]
        book.set_vba_name("ThisWorkbook")
        for worksheet, code_name in zip(book.worksheets(), code_names, strict=True):
            worksheet.set_vba_name(code_name)
        book.add_vba_project(io.BytesIO(vba(code_names, BUTTONS)), is_stream=True)
    book.close()
    return sealed(output.getvalue())


def _define_aliases(ledger: Ledger, aliases: Mapping[str, str]) -> None:
    inputs = {name for name, role, _ in ledger.manifest if role == "input"}
    for released, name in aliases.items():
        ledger.define(released, ledger.places[name], "input" if name in inputs else "")


def _draw_sheet(ledger: Ledger, sheet: Sheet, footer: str) -> None:
    widths = WIDTHS if sheet.name == CHECKS_SHEET else (1.0,) * sheet.width
    narrow = sheet.paper == "one page"
    canvas = Canvas(ledger, sheet.name, len(widths), NARROW_PIXELS if narrow else COLUMN_PIXELS)
    free = None if sheet.hidden else ledger.format(styles.OPEN, base=False)
    for column, width in enumerate(widths):
        canvas.sheet.set_column_pixels(column, column, round(width * canvas.pixels), free)
    if sheet.hidden:
        canvas.sheet.hide()
        canvas.is_seen, canvas.is_read = False, sheet.name == WORKING_SHEET
        canvas.text(0, canvas.width, sheet.title, styles.TITLE)
        canvas.next_row(24)
    else:
        canvas.sheet.set_default_row(ROW_POINTS)
        canvas.sheet.set_column(len(widths), _last_open_column(sheet), None, free)
        canvas.sheet.protect("", dict.fromkeys(_ALLOWED.split(), True))
        canvas.sheet.hide_gridlines(2)
        canvas.sheet.set_zoom(120 if narrow else 100)
        draw_lines.draw_heading(canvas, sheet.title)
    for block in sheet.blocks:
        _DRAW[type(block)](canvas, block)
    typed_in = {ledger.places[name].sheet for name, role, _ in ledger.manifest if role == "input"}
    if sheet.name in typed_in:
        canvas.sheet.set_tab_color("#F2C94C")
    if sheet.starts_hidden:
        canvas.sheet.hide()
        canvas.shown = sheet.shown
    if not sheet.hidden:
        canvas.name_parts()
        set_up_pages(canvas, sum(widths), footer, sheet.paper)
        ledger.pages.append(canvas)


def _last_open_column(sheet: Sheet) -> int:
    """Excel deletes a typed row only if all its cells are open. Calc is slow to save such rows."""
    tables = (block for block in sheet.blocks if isinstance(block, Table))
    has_lists = any(isinstance(block, blocks.Area | blocks.Lists) for block in sheet.blocks)
    return 16_383 if has_lists or any(table.of_kind(Input) for table in tables) else 255


def _plot_rows_in_use(sheets: Sequence[Sheet], data: Sheet) -> None:
    """Point series at copies of live columns whose unused rows repeat the last point.

    Excel plots empty text as 0, and numbers the points 1, 2, 3 if any x value is text.
    """
    padded = {
        column.name: block
        for sheet in sheets
        for block in sheet.blocks
        if isinstance(block, Table) and block.count
        for column in block.columns
        if isinstance(column, Calc | Result | Index | Input)
    }
    copies: dict[str, dict[str, Calc]] = {}

    def plotted(name: str) -> str:
        if name not in padded:
            return name
        table = padded[name]
        formula = f"INDEX({name},MAX(1,MIN([#],{table.count})))"
        copies.setdefault(table.name, {})[name] = Calc(f"xlvd_plot_{name}", name, "", formula)
        return f"xlvd_plot_{name}"

    def redirected(chart: blocks.Chart) -> blocks.Chart:
        series = [replace(each, x=plotted(each.x), y=plotted(each.y)) for each in chart.series]
        return replace(chart, series=series)

    for sheet in sheets:
        sheet.blocks = [
            replace(block, charts=tuple(map(redirected, block.charts)))
            if isinstance(block, Charts)
            else block
            for block in sheet.blocks
        ]
    for name, columns in copies.items():
        rows = padded[next(iter(columns))].rows
        data.table(f"xlvd_plots_{name}", [Index(heading="Row"), *columns.values()], rows)
