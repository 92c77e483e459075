"""Writing a table's column as one array formula, where that gives the same values."""

import re

from xlvd.workbook.formulas.syntax import Node, parse

IN_ROW = re.compile(r"\[([a-z_][a-z0-9_]*|#)\]")
_MARK = "in_this_row"
# Excel and Calc apply these to each cell of a range. AND, OR, MAX, MIN, N and INDEX they do not.
_CELL_BY_CELL = re.compile(
    "IF|IFERROR|ISNUMBER|NOT|ABS|SIGN|SQRT|EXP|LN|INT|MOD|ROUND|CEILING|SIN|COS|TAN|ATAN|RADIANS"
    "|DEGREES"
)
_SEARCHES = ("LOOKUP", "MATCH")  # and these to each value that is sought


def fills_column(formula: str) -> bool:
    """A call of the add-in stays in plain cells, whose saved values a viewer without it keeps."""
    return "VD_" not in formula and _is_cell_by_cell(parse(IN_ROW.sub(_MARK, formula)))


def _is_cell_by_cell(node: Node) -> bool:
    if node["node_type"] == "Function":
        name, arguments = node["name"].upper(), node["args"]
        taken = len(arguments) if _CELL_BY_CELL.fullmatch(name) else int(name in _SEARCHES)
        whole = arguments[taken:]
        return _MARK not in repr(whole) and all(map(_is_cell_by_cell, arguments[:taken]))
    return all(_is_cell_by_cell(node[key]) for key in ("left", "right", "operand") if key in node)
