"""Drawing tables of inputs, formulas, array results and stored results."""

import re
from dataclasses import replace
from itertools import accumulate, groupby
from typing import Any

from xlvd.templates.kit import styles
from xlvd.templates.kit.arrays import repeated, repeated_below, reserve_array
from xlvd.templates.kit.blocks import (
    Area,
    Calc,
    Column,
    Index,
    Input,
    Label,
    Lists,
    Result,
    Shown,
    Stored,
    Table,
)
from xlvd.templates.kit.canvas import Canvas, Place, address
from xlvd.templates.kit.columns import IN_ROW, fills_column
from xlvd.templates.kit.draw_lines import colour_statuses, mark_doubtful
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.styles import Style

_FIRST_ROWS = 12  # of an empty table that must be filled
_FEWEST_IN_ARRAY = 2  # rows


def draw_area(canvas: Canvas, area: Area) -> None:
    canvas.ledger.define(area.name, canvas.place(0, area.rows, area.columns), "stored")
    if not canvas.sheet.hidden:  # shows where to paste
        for column in range(area.columns):
            canvas.value(column, 1, None, styles.ROLES["input"])
    canvas.next_row()  # an area ends its sheet, and only its first row is printed


def draw_lists(canvas: Canvas, block: Lists) -> None:
    starts = [0, *accumulate(len(each.keys) + 1 for each in block.lists)]
    for each, start in zip(block.lists, starts, strict=False):
        canvas.value(start, len(each.keys), each.title, styles.SECTION)
    canvas.next_row()
    for each, start in zip(block.lists, starts, strict=False):
        canvas.ledger.define(each.name, canvas.place(start, each.rows + 1, len(each.keys)), "input")
        for column, key in enumerate(each.keys, start):
            canvas.value(column, 1, key, styles.ROLES["input"] | {"bold": True, "shrink": True})
    canvas.next_row()


def draw_table(canvas: Canvas, table: Table) -> None:
    starts = [0, *accumulate(column.span for column in table.columns)]
    if starts[-1] > canvas.width and not canvas.sheet.hidden:
        raise ValueError(f"table {table.name} is wider than its sheet")
    with canvas.part(kind="table heading"):
        _draw_header(canvas, table, starts)
    body = canvas.place(0, table.rows, starts[-1])
    columns = [
        (column, canvas.place(start, table.rows))
        for column, start in zip(table.columns, starts, strict=False)
    ]
    array = _reserve_results(canvas, table)
    whole = {place: _whole_formula(table, column, columns) for column, place in columns}
    for column, place in columns:
        if whole[place]:
            canvas.array(place, whole[place], _style(table, column), listed=False)

    def draw_row() -> None:
        for column, place in columns:
            if not whole[place]:
                _draw_cell(canvas, table, column, place, columns, array)
        canvas.make_room(table.row_lines)
        canvas.next_row()

    if table.rows_shown:
        for number in range(1, table.rows + 1):
            with canvas.part(shown=IN_ROW.sub(rf"INDEX(\1,{number})", table.rows_shown)):
                draw_row()
    else:
        with canvas.part(kind="table", **_fitting(canvas, table, body)):
            for _ in range(table.rows):
                draw_row()
    if table.of_kind(Input):
        canvas.add_input(f"the table {table.name}")
    if table.printed_rows:
        canvas.last_printed = body.row + table.printed_rows - 1
    _register(canvas, table, body, columns, whole)


def _fitting(canvas: Canvas, table: Table, body: Place) -> dict[str, Any]:
    """The rows in use of a fitted table, and those to spare."""
    if not table.fitted:
        return {}
    inputs = [each for each in table.columns if isinstance(each, Input)]
    if table.count and not inputs:
        return {"count": table.count}
    numbers = table.columns[0].span if isinstance(table.columns[0], Index) else 0
    cells = canvas.ledger.define("", replace(body, column=numbers, columns=body.columns - numbers))
    last = f'SUMPRODUCT(MAX(({cells}<>"")*(ROW({cells})-ROW(INDEX({cells},1,1))+1)))'
    known = [each for each in (table.count, table.fields) if each]
    open_ended = table.grows and not (known and all(each.optional for each in inputs))
    count = f"MAX({','.join([last, *known])})" if known else last
    if open_ended and table.min_rows and not (known or all(each.optional for each in inputs)):
        count = f"IF({last}=0,{_FIRST_ROWS},{last})"
    return {"count": count, "spare": table.spare * open_ended}


def _draw_header(canvas: Canvas, table: Table, starts: list[int]) -> None:
    sources = [f"{column.heading}: {column.source}" for column in table.columns if column.source]
    if functions := re.findall(r"VD_(?!TABLE\()[A-Z0-9_]+", table.array):
        sources.append(f"From {functions[0]}")
    if sources:
        canvas.text(0, canvas.width, ".  ".join(sources) + ".", styles.SOURCE)
        canvas.next_row(keep=True)
    rows = [("heading", styles.HEADING)]
    if any(column.unit for column in table.columns):
        rows.append(("unit", styles.UNIT_ROW))
    if table.keyed:
        rows.append(("key", styles.KEY_ROW))
    for field, style in rows:
        write = canvas.text if field == "heading" else canvas.value
        for column, start in zip(table.columns, starts, strict=False):
            write(start, column.span, getattr(column, field), style | _alignment(column))
        canvas.next_row(keep=True)


def _alignment(column: Column) -> Style:
    if isinstance(column, Index):
        return {"align": "center"}
    return {"align": "left", "indent": 1} if column.text else {"align": "right"}


def _role(column: Column) -> str:
    roles = {Input: "input", Stored: "stored", Label: ""}
    return roles.get(type(column), "formula")


def _look(column: Column) -> str:
    return "stored" if isinstance(column, Shown) else _role(column)


def _style(table: Table, column: Column) -> Style:
    fit = {"text_wrap": True} if column.text and table.row_lines > 1 else {"shrink": True}
    if isinstance(column, Shown) and column.short:
        fit = {}  # it runs on over the empty cells of its span
    role = styles.ROLES.get(_look(column), {})
    if isinstance(column, Input) and table.grows:
        role = styles.TYPED
    elif isinstance(column, Shown):
        role = role | {"locked": True}
    elif isinstance(column, Index) and table.of_kind(Input):
        role = styles.OPEN  # Excel deletes no row that has a locked cell
    return role | _alignment(column) | fit | {"num_format": column.fmt}


def _is_open(table: Table, row: int, columns: list[tuple[Column, Place]]) -> str:
    """A formula: this row of a growing table, or the one above it, has something typed."""
    typed = [place.column for column, place in columns if isinstance(column, Input)]
    runs = [[at for _, at in run] for _, run in groupby(enumerate(typed), lambda p: p[1] - p[0])]
    ranges = (
        f"{address(row - 1, run[0], fixed_column=True)}:{address(row, run[-1], fixed_column=True)}"
        for run in runs
    )
    filled = f"COUNTA({','.join(ranges)})>0"
    return f"OR({filled},{_row_number(columns)}<={table.fields})" if table.fields else filled


def _row_number(columns: list[tuple[Column, Place]]) -> str:
    header = address(columns[0][1].row - 1, 0, fixed_row=True, fixed_column=True)
    return f"ROW()-ROW({header})"


def _reserve_results(canvas: Canvas, table: Table) -> Place | None:
    results = table.of_kind(Result)
    if not results:
        return None
    keys = ",".join(column.key for column in results)
    picked = quoted(keys) if results[0].key else len(results)
    formula = f"VD_TABLE({table.array},{table.rows},{picked})"
    if table.when:
        formula = f'IF({table.when},{formula},"")'
    if table.waits:
        formula = f'IF({table.waits},"",{formula})'
    return reserve_array(canvas, formula, table.rows, len(results))


def _draw_cell(
    canvas: Canvas,
    table: Table,
    column: Column,
    place: Place,
    columns: list[tuple[Column, Place]],
    array: Place | None,
) -> None:
    if not canvas.is_read and isinstance(column, Stored):
        return
    position, style = canvas.row - place.row, _style(table, column)
    if isinstance(column, Index | Calc):
        formula = _formula(table, column, canvas.row, columns)
        canvas.formula(place.column, column.span, formula, style)
    elif isinstance(column, Result) and array:
        offset = table.of_kind(Result).index(column)
        if 0 < table.plain_rows <= position and column.span == 1:
            if position == table.plain_rows:
                rest = canvas.place(place.column, table.rows - position)
                above = address(canvas.row - 1, 0)
                canvas.array(
                    rest, repeated_below(array, position, offset, above), style, listed=False
                )
            return
        source = repeated(array, position, offset)
        mirror = Calc(column.name, column.heading, formula=source)
        formula = _formula(table, mirror, canvas.row, columns)
        canvas.formula(place.column, column.span, formula, style)
    else:
        values = column.values if isinstance(column, Input | Label) else ()
        value = values[position] if position < len(values) else None
        if isinstance(column, Label) and isinstance(value, str):
            canvas.text(place.column, column.span, value, _alignment(column) | {"text_wrap": True})
        else:
            canvas.value(place.column, column.span, value, style)


def _whole_formula(table: Table, column: Column, columns: list[tuple[Column, Place]]) -> str:
    """Empty where each cell needs its own. An array cannot be merged, nor take an inserted row."""
    if (column.span > 1 and not column.short) or table.rows < _FEWEST_IN_ARRAY:
        return ""
    if isinstance(column, Calc):
        suits = not column.by_row and fills_column(column.formula)
    else:
        suits = isinstance(column, Index) and not table.of_kind(Input)
    return _formula(table, column, None, columns) if suits and "VD_" not in table.count else ""


def _formula(
    table: Table, column: Column, row: int | None, columns: list[tuple[Column, Place]]
) -> str:
    """For one row of the sheet, or with None for the whole column."""
    counted = _row_number(columns)
    if not isinstance(column, Calc):
        if table.grows and row is not None:
            return f'IF({_is_open(table, row, columns)},{counted},"")'
        limited = table.count and not table.of_kind(Input)
        return f'IF({counted}>{table.count},"",{counted})' if limited else counted
    index = [at for each, at in columns if isinstance(each, Index) and not table.grows]
    if row is None:
        number = index[0].local if index else f"({counted})"
        formula = IN_ROW.sub(lambda found: number if found[1] == "#" else found[1], column.formula)
    else:
        own = {each.name: address(row, at.column, fixed_column=True) for each, at in columns}
        number = address(row, index[0].column, fixed_column=True) if index else f"({counted})"
        own["#"] = number
        formula = IN_ROW.sub(
            lambda found: own.get(found[1]) or f"INDEX({found[1]},{number})",
            column.by_row[row - columns[0][1].row] if column.by_row else column.formula,
        )
    if not table.count:
        return formula
    unused = f'{number}=""' if index and not table.of_kind(Input) else f"{number}>{table.count}"
    return f'IF({unused},"",{formula})'


def _register(
    canvas: Canvas,
    table: Table,
    body: Place,
    columns: list[tuple[Column, Place]],
    whole: dict[Place, str],
) -> None:
    ledger = canvas.ledger
    with_header = replace(body, row=body.row - 1, rows=body.rows + 1)
    ledger.define(table.name, with_header if table.keyed else body)
    ledger.tables.append((table, ledger.define("", with_header)))
    for column, place in columns:
        role = _role(column)
        is_even = isinstance(column, Calc) and not column.by_row
        formula = whole[place] or _formula(table, column, place.row, columns) if is_even else ""
        # Row numbers are not listed: a row that the user inserts to type in has none.
        listed = "" if isinstance(column, Index) else role
        if column.name or listed:
            name = ledger.define(column.name, place, listed, formula)
            if role == "stored":
                ledger.stored.append((name, table.by))
        if isinstance(column, Input) and (validation := column.rule.validation()):
            canvas.sheet.data_validation(*place.corners, validation)
        if isinstance(column, Input) and table.grows:
            canvas.highlight(place, _is_open(table, place.row, columns), styles.FIELD)
        if not isinstance(column, Index):
            mark_doubtful(canvas, place, _look(column), table.by)
        if table.status and column.name == table.status:
            colour_statuses(canvas, place)
    first, last = (address(body.row, at, fixed_column=True) for at in (0, body.columns - 1))
    canvas.highlight(body, f"COUNTBLANK({first}:{last})<{body.columns}", styles.RULED)
