"""Drawing headings, notes, buttons and the lines of a calculation."""

from contextlib import nullcontext
from dataclasses import replace

from xlvd.templates.kit import styles
from xlvd.templates.kit.arrays import repeated, reserve_array
from xlvd.templates.kit.blocks import ArrayLines, Buttons, EndOfPrint, Fields, Line, Note, Section
from xlvd.templates.kit.buttons import BUTTON
from xlvd.templates.kit.canvas import Canvas, Place
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.styles import Style

_MEANING_SPAN = 4
_FIRST_VALUE = _MEANING_SPAN + 1
_BUTTON_SPAN = 2


def state_name(key: str) -> str:
    """The cell that says whether a button's stored results are current."""
    return f"{key}_state"


def draw_heading(canvas: Canvas, title: str) -> None:
    """The title, and under it the workbook's verdict."""
    canvas.text(0, canvas.width, title, styles.TITLE)
    canvas.next_row(24)
    canvas.named_formula("", 0, canvas.width, "xlvd_banner", styles.BANNER)
    banner, cell = canvas.place(0), canvas.cell(0, absolute=True)
    canvas.highlight(banner, f'LEFT({cell},7)="PASSES,"', styles.QUALIFIED)
    canvas.highlight(banner, f'LEFT({cell},7)="PASSES "', styles.GOOD)
    canvas.highlight(banner, f'LEFT({cell},6)="PRELIM"', styles.AMBER)
    canvas.highlight(banner, f'LEFT({cell},12)="INPUT NEEDED"', styles.CAUTION)
    starts = ",".join(f'LEFT({cell},5)="{word}"' for word in ("FAILS", "INPUT", "ERROR"))
    canvas.highlight(banner, f"OR({starts})", styles.BAD)
    canvas.next_row(30)
    canvas.sheet.freeze_panes(canvas.row, 0)


def end_print(canvas: Canvas, _: EndOfPrint) -> None:
    canvas.last_printed = canvas.row - 1


def draw_title(canvas: Canvas, *headings: str) -> None:
    """The column headings of a list on a hidden sheet."""
    canvas.next_row()
    for column, heading in enumerate(headings):
        canvas.value(column, 1, heading, styles.SECTION)
    canvas.next_row()


def draw_section(canvas: Canvas, section: Section) -> None:
    with canvas.part(kind="section", shown=section.shown):
        canvas.next_row(6, keep=True)
        canvas.value_headings = section.across
        if section.chapter:
            canvas.text(0, canvas.width, section.title, styles.CHAPTER)
        elif not section.across:
            canvas.text(0, canvas.width, section.title, styles.SECTION)
        else:
            canvas.text(0, _FIRST_VALUE, section.title, styles.SECTION | {"text_wrap": True})
            centred = styles.SECTION | {"align": "center", "text_wrap": True}
            for offset, heading in enumerate(section.across):
                canvas.text(_FIRST_VALUE + offset, 1, heading, centred)
            end = _FIRST_VALUE + len(section.across)
            canvas.text(end, canvas.width - end, "", styles.SECTION)
        least = 19.5 if section.chapter else 15
        canvas.next_row(max(least, canvas.heights.get(canvas.row, 0)), keep=True)


def draw_note(canvas: Canvas, note: Note) -> None:
    if note.formula:
        canvas.named_formula(note.name, 0, canvas.width, note.text, styles.NOTE)
        canvas.make_room(note.lines)
    else:
        canvas.text(0, canvas.width, note.text, styles.NOTE)
    canvas.next_row(keep=canvas.row - 1 in canvas.kept)  # under a heading, it introduces


def draw_buttons(canvas: Canvas, buttons: Buttons) -> None:
    canvas.next_row(4.5, keep=True)
    for position, key in enumerate(buttons.keys):
        button = BUTTON[key]
        size = {"width": _BUTTON_SPAN * canvas.pixels - 8, "height": 30, "y_offset": 3}
        options = {"macro": button.macro, "caption": button.label} | size
        canvas.sheet.insert_button(canvas.row, position * _BUTTON_SPAN, options)
        # Calc loses the buttons of a file that it has saved; the extension puts them back here.
        number = 1 + sum(name.startswith("xlvd_button_") for name in canvas.ledger.places)
        place = canvas.place(position * _BUTTON_SPAN, columns=_BUTTON_SPAN)
        canvas.ledger.define(f"xlvd_button_{number}_{key}", place)
    first = len(buttons.keys) * _BUTTON_SPAN
    storing = next((key for key in buttons.keys if BUTTON[key].stores_results), None)
    if storing and first < canvas.width - 1:
        state, press = state_name(storing), f'Press "{BUTTON[storing].label}".'
        message = (
            f'IF({state}="current","The stored results, in green, are current.",'
            f'IF({state}="not run",{quoted(f"No results yet. {press}")},'
            f'"The stored results are "&{state}&{quoted(f". {press}")}))'
        )
        canvas.named_formula("", first, canvas.width - first, message, styles.SOURCE)
        canvas.highlight(canvas.place(first), f'{state}<>"current"', styles.CAUTION)
    canvas.next_row(27, keep=True)


def mark_doubtful(canvas: Canvas, place: Place, role: str, by: str = "") -> None:
    """Strike through what must not be read: results of bad input, and stale stored results."""
    if role == "formula":
        canvas.highlight(place, "xlvd_problem_count>0", styles.VOID)
    elif role == "stored" and BUTTON[by].stores_results:
        canvas.highlight(place, f'{state_name(by)}<>"current"', styles.VOID)


def colour_statuses(canvas: Canvas, place: Place) -> None:
    for word, style in styles.STATUS.items():
        canvas.highlight(place, f'{place.first_cell}="{word}"', style)


def _value_style(line: Line) -> Style:
    look = {"align": "left", "text_wrap": True} if line.wide else {"align": "center", "shrink": 1}
    bold = {"bold": True} if line.summary else {}
    role = styles.ROLES[line.role] | (styles.STORED if line.by else {})
    return styles.RULED | role | look | bold | {"num_format": line.fmt}


def _value_span(canvas: Canvas, line: Line) -> int:
    if line.wide:
        return canvas.width - _MEANING_SPAN
    return 1 if len(line.names) > 1 else max(2, len(canvas.value_headings))


def _draw_labels(canvas: Canvas, line: Line) -> None:
    if line.before_ratio and line.unit:  # after the ratio, the unit would seem to belong to it
        line = replace(line, meaning=f"{line.meaning}, {line.unit}", unit="")
    canvas.text(0, _MEANING_SPAN, line.meaning, styles.NOTE | styles.RULED)
    if line.wide:
        typed = str(line.contents[0] or "") if line.role == "input" else ""
        span = _value_span(canvas, line)
        canvas.make_room(canvas.lines_needed(typed, span) if typed else line.room)
        return
    canvas.text(_MEANING_SPAN, 1, line.symbol, styles.RULED | {"italic": True, "shrink": True})
    unit = _FIRST_VALUE + max(2, len(canvas.value_headings))
    canvas.value(unit, 1, line.unit, styles.RULED | {"shrink": True})
    canvas.text(unit + 1, canvas.width - unit - 1, line.source, styles.SOURCE | styles.RULED)


def _label(canvas: Canvas, line: Line, index: int) -> str:
    several = len(line.names) > 1
    return f"{line.meaning} ({canvas.value_headings[index]})" if several else line.meaning


def draw_line(canvas: Canvas, line: Line) -> None:
    with canvas.part(shown=line.shown) if line.shown else nullcontext():
        _draw_labels(canvas, line)
        first = _MEANING_SPAN if line.wide else _FIRST_VALUE
        _draw_values(canvas, line, first, _value_span(canvas, line))
        canvas.next_row()


def draw_fields(canvas: Canvas, block: Fields) -> None:
    column = 0
    for line, label_span, span in block.fields:
        canvas.text(column, label_span, line.meaning, styles.SOURCE | styles.RULED)
        _draw_values(canvas, line, column + label_span, span)
        column += label_span + span
    canvas.make_room(block.lines)
    canvas.next_row()


def _draw_values(canvas: Canvas, line: Line, first: int, span: int) -> None:
    ledger, style = canvas.ledger, _value_style(line)
    for index, (name, content) in enumerate(zip(line.names, line.contents, strict=True)):
        place = canvas.place(first + index)
        if line.fmts:
            style = style | {"num_format": line.fmts[index]}
        if line.role == "formula":
            canvas.named_formula(name, place.column, span, str(content), style)
        else:
            canvas.value(place.column, span, content, style)
            ledger.define(name, place, line.role)
        if line.entry:
            entry = line.entry.of(name)
            ledger.inputs.append((name, _label(canvas, line, index), entry))
            canvas.add_input(name)
            if validation := entry.rule.validation():
                canvas.sheet.data_validation(*place.corners, validation)
            problem = f'INDEX(xlvd_input_problems,{len(ledger.inputs)})<>""'
            canvas.highlight(place, problem, styles.BAD)
        if line.role == "stored":
            ledger.stored.append((name, line.by))
        if line.summary and name:
            ledger.summary.append((_label(canvas, line, index), name, line.unit))
    place = canvas.place(first, columns=len(line.names))
    mark_doubtful(canvas, place, "stored" if line.by else line.role, line.by)


def draw_array_lines(canvas: Canvas, block: ArrayLines) -> None:
    arrays = [reserve_array(canvas, formula, len(block.lines), 1) for formula in block.formulas]
    for position, line in enumerate(block.lines):
        cells = tuple(repeated(array, position, 0) for array in arrays)
        draw_line(canvas, replace(line, contents=cells))
