"""The verdict's cell: what the run found, unless the inputs have changed or are in doubt."""

from xlvd.templates.kit.blanking import MISSING
from xlvd.templates.kit.blocks import LISTED_REASONS, Reason
from xlvd.templates.kit.buttons import BUTTON
from xlvd.templates.kit.canvas import Canvas
from xlvd.templates.kit.draw_lines import draw_title, state_name
from xlvd.templates.kit.findings import COVERS, FOUND_REASONS, REASONS
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.stray_values import left_from_example, typed_but_unused
from xlvd.templates.kit.workbook import Workbook

_BANNER_LETTERS = 215  # two lines of the narrowest sheet
_HIDDEN = f' Rows in use are hidden: press "{BUTTON["view"].label}" on Summary.'


def draw_verdict(canvas: Canvas, workbook: Workbook) -> None:
    strays = [
        _draw_list(
            canvas,
            "xlvd_left_over",
            left_from_example(workbook),
            "Left from the example, in another building: ",
            ". Type your own values, or confirm these on Summary (example_confirmed).",
        ),
        _draw_list(
            canvas,
            "xlvd_unused",
            typed_but_unused(workbook),
            "Typed, but not used with the present choices: ",
            ". Clear these cells, or change the choice that leaves them out.",
        ),
    ]
    found = (f"INDEX({REASONS},{number})" for number in range(1, FOUND_REASONS + 1))
    of_run = (Reason(f'AND({state_name("run")}="current",{each}<>"")', each) for each in found)
    _draw_reasons(canvas, [*strays, *of_run, *workbook.reasons])
    draw_title(canvas, "Verdict")
    short = (
        'IF(AND(LEFT(verdict,6)="PRELIM",xlvd_reason_count>1),"PRELIMINARY, for "&xlvd_reason_count'
        '&" reasons (see Summary). "&INDEX(xlvd_reasons,1),verdict)'
    )
    room = f"{_BANNER_LETTERS}-IF(xlvd_rows_hidden>0,{len(_HIDDEN)},0)"
    cut = f'IF(LEN(xlvd_brief)>{room},LEFT(xlvd_brief,{room})&"…",xlvd_brief)'
    silent = '"ERROR: the formulas cannot be worked out. Is the xlvd add-in installed?"'
    for name, formula in (
        ("xlvd_problem_count", 'SUMPRODUCT(--(xlvd_input_problems<>""))'),
        ("xlvd_first_problem", "VD_FIRST_TEXT(xlvd_input_problems)"),
        ("verdict", f"IFERROR({_verdict(workbook)},{silent})"),
        ("xlvd_brief", f"IFERROR({short},verdict)"),
        ("xlvd_banner", f'{cut}&IF(xlvd_rows_hidden>0,{quoted(_HIDDEN)},"")'),
    ):
        canvas.named_formula(name, 0, 1, formula, {})
        canvas.next_row()


def _tally(status: str) -> str:
    return f'COUNTIF(xlvd_check_statuses,"{status}")'


def _verdict(workbook: Workbook) -> str:
    press = quoted(f'Press "{BUTTON["run"].label}".')
    state, failed, warned = state_name("run"), _tally("FAIL"), _tally("WARNING")
    more = f'IF({MISSING}>1," It is the first of "&{MISSING}&".","")'
    awaited = (f"{MISSING}>0", f'"INPUT NEEDED at "&xlvd_next_input&"."&{more}')
    cases = (
        *([awaited] if workbook.awaited else []),
        ("xlvd_problem_count>0", '"INPUT ERROR at "&xlvd_first_problem'),
        (
            "SUM(xlvd_errors)>0",
            '"ERROR in "&INDEX(xlvd_error_places,MATCH(1,xlvd_errors,0))&'
            + quoted('. For the cause press "Why this error?" on the xlvd tab, or use xlvd check.'),
        ),
        (f'{state}="stale"', f'"STALE: an input has changed since the last run. "&{press}'),
        (f'{state}="edited"', f'"STALE: a stored result has been edited. "&{press}'),
        (
            f"{failed}>0",
            f'"FAILS. "&xlvd_first_failure&IF({failed}>1," Checks lists all "&{failed}&".","")',
        ),
        (f'{state}="not run"', f'"NOT VERIFIED. "&{press}'),
        ("xlvd_reason_count>0", '"PRELIMINARY."&xlvd_all_reasons'),
        (
            f"{warned}>0",
            f'"PASSES, with "&{warned}&IF({warned}=1," warning"," warnings")&" to read on Checks. "'
            f"&{COVERS}",
        ),
    )
    verdict = f'"PASSES every check. "&{COVERS}'
    for condition, message in reversed(cases):
        verdict = f"IF({condition},{message},{verdict})"
    return verdict


def _above(canvas: Canvas, column: int) -> str:
    return f"{chr(ord('A') + column)}{canvas.row}"


def _draw_list(
    canvas: Canvas, name: str, items: list[tuple[str, str]], opening: str, remedy: str
) -> Reason:
    """One reason that names each item whose formula is true."""
    draw_title(canvas, opening)
    canvas.named_formula("", 0, 1, '"."', {})  # never empty text, which Calc would work out again
    for words, condition in items:
        canvas.next_row()
        added = f'IF(IFERROR({condition},FALSE),{quoted(f", {words}")},"")'
        canvas.named_formula("", 0, 1, f"{_above(canvas, 0)}&{added}", {})
    canvas.ledger.define(name, canvas.place(0))
    canvas.next_row()
    return Reason(f"LEN({name})>1", f"{quoted(opening)}&MID({name},4,2000)&{quoted(remedy)}")


def _draw_reasons(canvas: Canvas, reasons: list[Reason]) -> None:
    draw_title(canvas, "Reason applies", "Its words", "Reasons so far", "Their words")
    canvas.value(2, 1, 0.0, {})
    canvas.next_row()
    texts, counts = canvas.place(1, len(reasons)), canvas.place(2, len(reasons))
    for reason in reasons:
        applies, words = canvas.cell(0), canvas.cell(1)
        unknown = '"A value that the verdict needs cannot be worked out: look for error cells."'
        formulas = (
            f"IFERROR(IF({reason.condition},1,0),1)",
            f'IF({applies}=1,IFERROR({reason.message},{unknown}),"no")',
            f"{_above(canvas, 2)}+{applies}",
            f'{_above(canvas, 3)}&IF({applies}=1," "&{words},"")',
        )
        for column, formula in enumerate(formulas):
            canvas.formula(column, 1, formula, {})
        canvas.next_row()
    for column in range(4):
        canvas.ledger.define("", texts.moved_to(column), "formula")
    canvas.named_formula("xlvd_reason_count", 2, 1, _above(canvas, 2), {})
    canvas.named_formula("xlvd_all_reasons", 3, 1, _above(canvas, 3), {})
    canvas.next_row()
    draw_title(canvas, "Reasons that apply")
    canvas.ledger.define("xlvd_reasons", canvas.place(0, LISTED_REASONS), "formula")
    for number in range(1, LISTED_REASONS + 1):
        picked = f"INDEX({texts.local},MATCH({number},{counts.local},0))"
        canvas.formula(0, 1, f'IF(xlvd_reason_count<{number},"no",{picked})', {})
        canvas.next_row()
