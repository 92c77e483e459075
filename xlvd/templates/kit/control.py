"""The hidden sheet that validates the inputs and tracks the stored results."""

import json
from collections import defaultdict
from collections.abc import Sequence

from xlvd.templates.kit.arrays import status_of
from xlvd.templates.kit.blanking import MISSING
from xlvd.templates.kit.blocks import DESIGN, Calc, Input, Result, Table
from xlvd.templates.kit.buttons import BUTTON
from xlvd.templates.kit.canvas import Canvas, Ledger, Place
from xlvd.templates.kit.draw_lines import draw_title, state_name
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.ranking import draw_ranking
from xlvd.templates.kit.verdict import draw_verdict
from xlvd.templates.kit.view import draw_view
from xlvd.templates.kit.workbook import Workbook
from xlvd.udfs.plumbing import VD_FINGERPRINT
from xlvd.workbook.outcome import shown_name

CONTROL_SHEET = "xlvd"
_SMALL_RANGE = 1_000  # cells


def stamp_names(key: str) -> tuple[str, str]:
    """The fingerprints of a button's inputs and results: as they are now, and as it left them."""
    return f"xlvd_{key}_now", f"xlvd_{key}_stamp"


def draw_control(canvas: Canvas, workbook: Workbook) -> None:
    canvas.value(0, 1, "xlvd keeps its records of this workbook here. Change nothing.", {})
    canvas.next_row()
    _draw_problems(canvas, workbook)
    _draw_awaited(canvas, workbook)
    _draw_states(canvas, workbook)
    _draw_summary(canvas)
    _draw_errors(canvas)
    draw_view(canvas)
    draw_ranking(canvas, workbook)
    draw_verdict(canvas, workbook)
    draw_title(canvas, "Defined name", "Role", "Formula")
    manifest = canvas.ledger.manifest
    canvas.ledger.define("xlvd_manifest", canvas.place(0, len(manifest), 3))
    for row in manifest:
        for column, text in enumerate(row):
            canvas.value(column, 1, text, {})
        canvas.next_row()


def _address(ledger: Ledger, name: str) -> str:
    """A formula for the first cell of a range as Sheet!Cell, which follows inserted rows."""
    corner = name if ledger.places[name].rows == 1 else f"INDEX({name},1,1)"
    sheet = quoted(f"{ledger.places[name].sheet}!")
    return f"{sheet}&ADDRESS(ROW({corner}),COLUMN({corner}),4)"


def _draw_problems(canvas: Canvas, workbook: Workbook) -> None:
    ledger = canvas.ledger
    draw_title(canvas, "Problem", "Cell", "Input", "Value", "Rule", "In use")
    first = canvas.row
    count = len(ledger.inputs)
    table = Place(canvas.name, first, 1, count, 5)
    canvas.array(canvas.place(0, count), f"VD_INPUT_PROBLEMS({table.local})", {})
    for column in (1, 3):
        ledger.define("", canvas.place(column, count), "formula")
    for name, label, entry in ledger.inputs:
        canvas.formula(1, 1, _address(ledger, name), {})
        canvas.value(2, 1, label, {})
        canvas.formula(3, 1, f'IF(ISBLANK({name}),"",{name})', {})
        canvas.value(4, 1, json.dumps(entry.rule.spec() | {"optional": entry.optional}), {})
        if entry.when:
            canvas.named_formula("", 5, 1, f"IFERROR({entry.when},FALSE)", {})
        else:
            canvas.value(5, 1, 1.0, {})
        canvas.next_row()
    for each, with_header in ledger.tables:
        if formula := _table_problem(canvas, each, with_header):
            canvas.named_formula("", 0, 1, formula, {})
            canvas.next_row()
    # Rules across inputs wait for each input to be sound, or they would only echo its fault.
    typed = Place(canvas.name, first, 0, canvas.row - first)
    canvas.named_formula("xlvd_typing_faults", 7, 1, f'SUMPRODUCT(--({typed.local}<>""))', {})
    for requirement in sorted(workbook.requirements, key=lambda each: not each.blocking):
        live = requirement.message.startswith("=")
        words = f'": "&{requirement.message[1:]}' if live else quoted(f": {requirement.message}")
        message = f"{_address(ledger, requirement.name)}&{words}"
        broken = f'IF(IFERROR({requirement.condition},TRUE),"",{message})'
        formula = f'IF(xlvd_typing_faults>0,"",{broken})' if requirement.waits else broken
        canvas.named_formula("", 0, 1, formula, {})
        canvas.next_row()
    rows, curable = canvas.row - first, sum(not each.blocking for each in workbook.requirements)
    ledger.define("xlvd_input_problems", Place(canvas.name, first, 0, rows))
    ledger.define("xlvd_blocking_problems", Place(canvas.name, first, 0, rows - curable))


def _table_problem(canvas: Canvas, table: Table, with_header: str) -> str:
    computed = table.of_kind(Calc) or table.of_kind(Result)
    if not (computed or table.of_kind(Input)) or table.name.startswith("xlvd_"):
        return ""
    where = _address(canvas.ledger, with_header)
    formula = '""'
    if table.of_kind(Input):
        canvas.value(4, 1, _table_rules(table), {})
        formula = f"VD_TABLE_PROBLEM({with_header},{canvas.cell(4)},{where})"
        if table.when:
            formula = f'IF(IFERROR({table.when},FALSE),{formula},"")'
        # A row inserted above the first lies outside the columns' names and would be left out.
        remedy = ": a row was inserted right under this header. Delete it, and insert lower down"
        outside = f"ROWS({with_header})<>ROWS({table.of_kind(Input)[0].name})+1"
        formula = f"IF({outside},{where}&{quoted(remedy)},{formula})"
    if computed:
        remedy = ": rows were inserted in or deleted from this table of formulas. Undo that"
        formula = f"IF(ROWS({with_header})<>{table.rows + 1},{where}&{quoted(remedy)},{formula})"
    return formula


def _table_rules(table: Table) -> str:
    columns, offset = [], 0
    for column in table.columns:
        if isinstance(column, Input):
            about = {"offset": offset, "label": column.heading, "optional": column.optional}
            columns.append(about | column.rule.spec())
        offset += column.span
    return json.dumps({"columns": columns, "rows": [table.min_rows, table.rows]})


def _tracked(ledger: Ledger, workbook: Workbook) -> dict[str, Sequence[str]]:
    """Each name that stored results depend on, and the buttons whose results those are."""
    tracked: dict[str, Sequence[str]] = {name: entry.affects for name, _, entry in ledger.inputs}
    for table, _ in ledger.tables:
        if table.of_kind(Input):
            tracked[table.name] = table.affects
    imported = [name for name, key in ledger.stored if not BUTTON[key].stores_results]
    return tracked | dict.fromkeys(_whole_tables(ledger, imported), DESIGN) | workbook.watched


def _whole_tables(ledger: Ledger, names: Sequence[str]) -> list[str]:
    """The names, with a table of nothing but stored values in place of its columns."""
    table_of = {
        column.name: table.name
        for table, _ in ledger.tables
        if not (table.of_kind(Calc) or table.of_kind(Result) or table.of_kind(Input))
        for column in table.columns
    }
    return list(dict.fromkeys(table_of.get(name, name) for name in names))


def _draw_values(canvas: Canvas, title: str, names: Sequence[str]) -> str:
    """Rows of the names' values, or of their fingerprints; returns the print of all.

    Small ranges share a call into Python. A large one is only handed over once it is filled.
    """
    draw_title(canvas, title)
    places = canvas.ledger.places
    cells = {name: places[name].rows * places[name].columns for name in names}
    small = [name for name in names if 1 < cells[name] <= _SMALL_RANGE]
    calls = [",".join(small[at : at + 4]) for at in range(0, len(small), 4)]
    formulas = [f'IF(ISBLANK({name}),"",{name})' for name in names if cells[name] == 1]
    formulas += [f"VD_FINGERPRINT({ranges})" for ranges in calls]
    formulas += [
        f'IF(COUNTA({name})=0,"{VD_FINGERPRINT([])}",VD_FINGERPRINT({name}))'
        for name in names
        if cells[name] > _SMALL_RANGE
    ]
    values = canvas.place(0, len(formulas))
    canvas.ledger.define("", values, "formula")
    for formula in formulas:
        canvas.formula(0, 1, formula, {})
        canvas.next_row()
    return f"VD_FINGERPRINT({values.local})"


def _draw_states(canvas: Canvas, workbook: Workbook) -> None:
    ledger = canvas.ledger
    groups = defaultdict(list)
    for name, affected in _tracked(ledger, workbook).items():
        groups[tuple(affected)].append(name)
    groups.pop((), None)
    prints = {
        affected: _draw_values(canvas, f"Inputs of {', '.join(affected)}", names)
        for affected, names in groups.items()
    }
    keys = list(dict.fromkeys(key for _, key in ledger.stored if BUTTON[key].stores_results))
    keys.sort(key=list(BUTTON).index)
    fingerprints = {}
    for key in keys:
        inputs = "&".join(each for affected, each in prints.items() if key in affected)
        stored = _whole_tables(ledger, [name for name, by in ledger.stored if by == key])
        fingerprints[key] = (inputs, _draw_values(canvas, f"Results of {key}", stored), stored[0])
    draw_title(canvas, "Button", "State", "Key", "First result", "Inputs", "Results", "As stored")
    ledger.define("xlvd_results", canvas.place(0, len(keys), 4))
    for key, (inputs, results, first) in fingerprints.items():
        now, stamp = stamp_names(key)
        ledger.define(now, canvas.place(4, columns=2))
        ledger.define(stamp, canvas.place(6, columns=2), "stored")
        canvas.named_formula("", 4, 1, inputs, {})
        canvas.named_formula("", 5, 1, results, {})
        inputs_now, results_now, inputs_then, results_then = map(canvas.cell, range(4, 8))
        state = (
            f'IF({inputs_then}="","not run",IF({inputs_now}<>{inputs_then},"stale",'
            f'IF({results_now}<>{results_then},"edited","current")))'
        )
        canvas.named_formula(state_name(key), 1, 1, state, {})
        for column, text in ((0, BUTTON[key].label), (2, key), (3, first)):
            canvas.value(column, 1, text, {})
        canvas.next_row()


def _draw_summary(canvas: Canvas) -> None:
    draw_title(canvas, "Result", "Defined name", "Value", "Unit", "Shown in")
    units = {name: unit for _, name, unit in canvas.ledger.summary}
    summary = [each for each in canvas.ledger.summary if not each[1].startswith(shown_name(""))]
    order = {name: at for at, name in enumerate(units)}  # as on the sheets that are read
    summary.sort(key=lambda each: order.get(shown_name(each[1]), order[each[1]]))
    canvas.ledger.define("xlvd_summary", canvas.place(0, len(summary), 5))
    canvas.ledger.define("", canvas.place(2, len(summary)), "formula")
    for label, name, unit in summary:
        for column, text in (
            (0, label),
            (1, name),
            (3, unit),
            (4, units.get(shown_name(name), unit)),
        ):
            canvas.value(column, 1, text, {})
        canvas.formula(2, 1, f'IF(ISBLANK({name}),"",{name})', {})
        canvas.next_row()


def _draw_errors(canvas: Canvas) -> None:
    """Whether each table from a function, and each main result, is an error value, and where."""
    ledger = canvas.ledger
    watched = [(f"a table on {sheet}", status_of(place)) for sheet, place, _ in ledger.arrays]
    watched += [
        (f"{label}, on {ledger.places[name].sheet}", name) for label, name, _ in ledger.summary
    ]
    draw_title(canvas, "Result", "Is an error")
    ledger.define("xlvd_error_places", canvas.place(0, len(watched)))
    ledger.define("xlvd_errors", canvas.place(1, len(watched)), "formula")
    for where, cell in watched:
        canvas.value(0, 1, where, {})
        canvas.formula(1, 1, f"IF(ISERROR({cell}),1,0)", {})
        canvas.next_row()


def _draw_awaited(canvas: Canvas, workbook: Workbook) -> None:
    """The inputs that a blank workbook still lacks, in the order of its sheets."""
    ledger = canvas.ledger
    if not workbook.awaited:
        return
    sheets = [each.name for each in ledger.pages]

    def position(awaited: tuple[str, str, str]) -> tuple[int, int, int]:
        place = ledger.places[awaited[0]]
        return sheets.index(place.sheet), place.row, place.column

    draw_title(canvas, "Input is missing", "Which")
    flags = canvas.place(0, len(workbook.awaited))
    for name, label, missing in sorted(workbook.awaited, key=position):
        canvas.named_formula("", 0, 1, f"IF({missing},1,0)", {})
        canvas.named_formula("", 1, 1, f"{_address(ledger, name)}&{quoted(f': {label}')}", {})
        canvas.next_row()
    canvas.named_formula(MISSING, 0, 1, f"SUM({flags.local})", {})
    following = f'IFERROR(INDEX({flags.moved_to(1).local},MATCH(1,{flags.local},0)),"none")'
    canvas.named_formula("xlvd_next_input", 1, 1, following, {})
    canvas.next_row()
