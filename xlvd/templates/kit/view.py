"""Which rows and sheets are in view. Formulas say what is in use, and every button acts on them.

No formula can show a row. The host does so when a choice is typed, or else the banner asks for it.
"""

from dataclasses import replace
from itertools import groupby, takewhile

from xlvd.templates.kit.canvas import Canvas, Part
from xlvd.templates.kit.draw_lines import draw_title
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.pages import Rows, page_starts, rows_of
from xlvd.udfs.cells import Cell
from xlvd.workbook.book import Book

_ALL = 1_000_000  # rows to show: however many the user has inserted
_HEADINGS = ("Rows", "To show", "Of them, spare", "Section is in use", "Heights")


def draw_view(canvas: Canvas) -> None:
    ledger = canvas.ledger
    draw_title(canvas, *_HEADINGS, "Sheet", "Shown, if not all")
    table = canvas.place(0, sum(len(page.parts) for page in ledger.pages), 6)
    for page in ledger.pages:
        _draw_parts(canvas, page)
    ledger.define("xlvd_parts", table)
    wanted, spare, shown = (replace(table, column=at, columns=1) for at in (1, 2, 6))
    ledger.define("xlvd_parts_shown", shown, "stored")
    hidden = f"SUMPRODUCT(ISNUMBER({shown.local})*({wanted.local}-{spare.local}>{shown.local}))"
    canvas.named_formula("xlvd_rows_hidden", 0, 1, hidden, {})
    canvas.next_row()
    draw_title(canvas, "Sheet", "Is in use", "Points on a page")
    ledger.define("xlvd_sheets", canvas.place(0, len(ledger.pages), 3))
    for page in ledger.pages:
        canvas.value(0, 1, page.parts[0].name, {})
        if page.shown:
            start = f"{page.name}!"
            named = f"SUMPRODUCT(--(LEFT(xlvd_input_problems,{len(start)})={quoted(start)}))>0"
            canvas.named_formula("", 1, 1, f"IFERROR(IF(OR({page.shown},{named}),1,0),0)", {})
        canvas.value(2, 1, round(page.page_points, 1), {})
        canvas.next_row()


def _draw_parts(canvas: Canvas, page: Canvas) -> None:
    in_use = ""
    for position, part in enumerate(page.parts):
        if part.kind == "section":
            in_use = canvas.cell(3) if part.shown else ""
            if part.shown:
                formula = f"IFERROR(IF({_section_in_use(canvas, part)},1,0),1)"
                canvas.named_formula("", 3, 1, formula, {})
        conditions = [in_use, "" if part.kind == "section" else part.shown]
        if headed := _headed(part, page.parts[position + 1 :]):
            conditions.append(f"SUM(B{canvas.row + 2}:B{canvas.row + 1 + headed})>0")
        formula = f"{part.count}+{part.spare}" if part.count else str(_ALL)
        for condition in filter(None, reversed(conditions)):
            formula = f"IF({condition},{formula},0)"
        if formula == str(_ALL):
            canvas.value(1, 1, float(_ALL), {})
        else:
            canvas.named_formula("", 1, 1, f"IFERROR({formula},{_ALL})", {})
        spare = float(max(0, part.spare - 1))
        cells: list[Cell] = [part.name, spare, rows_of(page, part).heights]
        for column, cell in zip((0, 2, 4, 5), [*cells, page.parts[0].name], strict=True):
            canvas.value(column, 1, cell, {})
        canvas.next_row()


def _section_in_use(canvas: Canvas, section: Part) -> str:
    """It is also shown while the verdict names one of its inputs."""
    numbers = {name: at for at, (name, _, _) in enumerate(canvas.ledger.inputs, 1)}
    named = [f'ISNUMBER(FIND(", {name},",xlvd_unused&","))' for name in section.inputs]
    named += [
        f'INDEX(xlvd_input_problems,{numbers[name]})<>""'
        for name in section.inputs
        if name in numbers
    ]
    return f"OR({','.join([section.shown, *named])})" if named else section.shown


def _headed(part: Part, following: list[Part]) -> int:
    """How many parts a heading stands over, if all of them can be hidden."""
    if part.kind == "table heading":
        return 1 if following[0].count else 0
    if part.kind != "section":
        return 0
    under = list(takewhile(lambda each: each.kind != "section", following))
    vanish = all(each.shown or each.count or each.kind == "table heading" for each in under)
    return len(under) if vanish else 0


def update_view(book: Book, *, afresh: bool = False) -> None:
    """Show what is in use, hide the rest, and break the pages to suit.

    Only what has changed since the last button is touched, unless `afresh`.
    """
    sheets = {str(name): (used, room) for name, used, room in book.read("xlvd_sheets")}
    shown = book.read("xlvd_parts_shown")
    parts = zip(book.read("xlvd_parts"), shown, strict=True)
    record: list[list[Cell]] = []
    for sheet, group in groupby(parts, key=lambda pair: str(pair[0][5])):
        rows, changed = [], afresh
        for (name, wanted, _, _, heights, _), (before,) in group:
            count = int(wanted) if isinstance(wanted, float) else _ALL
            is_whole = count >= _ALL or (count > 0 and count >= book.size(str(name))[0])
            now = None if is_whole else float(count)
            if afresh or now != (before if isinstance(before, float) else None):
                book.show_rows(str(name), count)
                changed = True
            rows.append(Rows(str(name), str(heights or ""), count))
            record.append([now])
        used, room = sheets[sheet]
        if changed and isinstance(room, float) and room:
            book.start_pages(sheet, page_starts(rows, room))
        if used == 1:
            book.show_sheet(sheet)
    if record != shown:
        book.write("xlvd_parts_shown", record)
        book.recalculate()
