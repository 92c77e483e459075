"""How near each check is to its limit, the checks that govern, and the first failure in words."""

from xlvd.templates.kit.canvas import Canvas
from xlvd.templates.kit.draw_lines import draw_title
from xlvd.templates.kit.findings import ADVISES, FOUND_CHECKS
from xlvd.templates.kit.workbook import Workbook

GOVERNING, WARNINGS = 6, 3  # the most that the summary lists
_NONE = '"–"'  # never empty text, which Calc would work out again


def draw_ranking(canvas: Canvas, workbook: Workbook) -> None:
    ledger, count = canvas.ledger, FOUND_CHECKS + len(workbook.checks)
    draw_title(canvas, "Utilisation", "Rank", "Warns")
    ledger.define("xlvd_utilisations", canvas.place(0, count), "formula")
    ranks, warned = (canvas.place(at, count) for at in (1, 2))
    for place in (ranks, warned):
        ledger.define("", place, "formula")
    advisory = [False] * FOUND_CHECKS + [each.warning for each in workbook.ordered_checks]
    number = canvas.row_number()
    value, relation, limit, status = (f"INDEX(xlvd_checks,{number},{at})" for at in (2, 3, 4, 6))
    for row, is_advice in enumerate(advisory):
        ratio = f'IF(OR({relation}="≤",{relation}="<"),{value}/{limit},{limit}/{value})'
        canvas.formula(0, 1, f"IFERROR(IF({ratio}>0,{ratio},{_NONE}),{_NONE})", {})
        # Failures come first. The last term breaks ties, and leaves an unused check below 0.
        advises = f",INDEX({ADVISES},{number})=1" * (row < FOUND_CHECKS)
        left_out = f'OR({status}="WARNING",{status}="NOT RUN"{advises})'
        rank = f'IF({left_out},0,N({canvas.cell(0)}))+IF({status}="FAIL",1000,0)'
        canvas.formula(1, 1, "0" if is_advice else f"{rank}-{number}/1E9", {})
        canvas.formula(2, 1, f'IF({status}="WARNING",1/{number},0)', {})
        canvas.next_row()
    _draw_governing(canvas, ranks.local, warned.local)
    _draw_first_failure(canvas)


def _draw_governing(canvas: Canvas, ranks: str, warned: str) -> None:
    draw_title(canvas, "Checks that govern, then warnings")
    count = f'MIN({GOVERNING},COUNTIF({ranks},">0"))'
    first = canvas.cell(1, absolute=True)
    canvas.formula(1, 1, count, {})
    count = f'{first}+MIN({WARNINGS},COUNTIF({warned},">0"))'
    canvas.named_formula("xlvd_governing_count", 2, 1, count, {})
    canvas.ledger.define("xlvd_governing", canvas.place(0, GOVERNING + WARNINGS), "formula")
    for at in range(1, GOVERNING + WARNINGS + 1):
        governs = f"MATCH(LARGE({ranks},{at}),{ranks},0)"
        warns = f"MATCH(LARGE({warned},{at}-{first}),{warned},0)"
        canvas.formula(0, 1, f"IFERROR(IF({at}<={first},{governs},{warns}),1)", {})
        canvas.next_row()


def figure(row: str, column: int) -> str:
    """A formula for a check's value (column 2) or limit (4) as text, to four digits."""
    cell = f"INDEX(xlvd_checks,{row},{column})"
    digits = f"MAX(0,3-INT(LOG10(ABS({cell})+1E-9)))"
    shown = f'TRIM(ROUND({cell},{digits})&" "&INDEX(xlvd_checks,{row},5))'
    return f'IFERROR(IF(ISNUMBER({cell}),{shown},{cell}&""),"an error")'


def _draw_first_failure(canvas: Canvas) -> None:
    """Such as "Drift ratio, X: 1.52 % is above the limit of 1.25 %."."""
    draw_title(canvas, "First failure")
    row = "xlvd_failed_row"
    canvas.named_formula(row, 0, 1, 'IFERROR(MATCH("FAIL",xlvd_check_statuses,0),1)', {})
    for column, source in ((1, 2), (2, 4)):
        canvas.named_formula("", column, 1, figure(row, source), {})
    value, limit = canvas.cell(1), canvas.cell(2)
    side = f"2+SIGN(INDEX(xlvd_checks,{row},2)-INDEX(xlvd_checks,{row},4))"
    compared = f'" is "&CHOOSE({side},"below","at","above")&" the limit of "&{limit}'
    ending = f'IF(ISNUMBER(INDEX(xlvd_checks,{row},2)),IFERROR({compared},""),"")'
    words = f'INDEX(xlvd_checks,{row},1)&": "&{value}&{ending}&"."'
    canvas.named_formula("xlvd_first_failure", 3, 1, words, {})
    canvas.next_row()
