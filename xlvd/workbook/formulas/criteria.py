"""Conditions such as ">0" and "PA*", as COUNTIF and the lookups read them."""

import re
from collections.abc import Callable

from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.formulas.doubts import doubt, doubt_local_number, doubt_order
from xlvd.workbook.formulas.values import compare, parse_number

Test = Callable[[Cell], bool]

_RELATION = re.compile(r"(<>|<=|>=|<|>|=|)(.*)", re.DOTALL)
_ORDERS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_HAS_WILDCARD = re.compile(r"[*?~]")
_WILDCARD = re.compile(r"~[*?~]|.", re.DOTALL)


def wildcard_pattern(text: str) -> str:
    """A regular expression for * and ?. Atomic groups keep many stars from backtracking."""
    pieces = [""]
    for token in _WILDCARD.findall(text):
        if token == "*":
            pieces.append("")
        else:
            pieces[-1] += "." if token == "?" else re.escape(token[-1])
    middle = "".join(f"(?>.*?{piece})" for piece in pieces[1:-1])
    return "(?is)" + pieces[0] + middle + (f".*{pieces[-1]}" if len(pieces) > 1 else "")


def equal_to(wanted: Cell, wildcards: bool = True) -> Test:
    if isinstance(wanted, str) and not (wildcards and _HAS_WILDCARD.search(wanted)):
        lowered = wanted.lower()
        return lambda cell: isinstance(cell, str) and cell.lower() == lowered
    if isinstance(wanted, str):
        matches = re.compile(wildcard_pattern(wanted)).fullmatch
        return lambda cell: isinstance(cell, str) and matches(cell) is not None
    if isinstance(wanted, CellError):
        return lambda cell: cell == wanted
    return lambda cell: type(cell) is type(wanted) and compare(cell, wanted) == 0


def criterion(condition: Cell) -> Test:
    relation, wanted = "", 0.0 if condition is None else condition
    if isinstance(condition, str):
        relation, text = _RELATION.findall(condition)[0]
        if not text and relation not in _ORDERS:
            blanks = (None, "") if relation == "" else (None,)
            return lambda cell: (cell in blanks) != (relation == "<>")
        if not text:
            if "=" in relation:
                doubt(f'the condition "{relation}" with nothing after it')
            return lambda cell: False
        wanted = _typed(text)
    if relation in _ORDERS:
        return _in_order(relation, wanted)
    equal = equal_to(wanted)
    if relation == "<>":
        return lambda cell: not equal(cell)
    if isinstance(wanted, float):
        return lambda cell: equal(parse_number(cell) if isinstance(cell, str) else cell)
    return equal


def _in_order(relation: str, wanted: Cell) -> Test:
    if isinstance(wanted, CellError):
        doubt(f"a condition that ranks {wanted.code}")

    def test(cell: Cell) -> bool:
        doubt_order(cell, wanted)
        return type(cell) is type(wanted) and compare(cell, wanted) in _ORDERS[relation]

    return test


def _typed(text: str) -> float | str | bool | CellError:
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    if re.fullmatch(r"#N/A|#NAME\?|#[A-Z/0]+!", text):
        return CellError(text)
    number = parse_number(text)
    if number is None:
        doubt_local_number(text)
    return text if number is None else number
