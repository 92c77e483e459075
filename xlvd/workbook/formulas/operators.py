"""Excel's operators on single values. An error comes back as a value."""

import math
from collections.abc import Callable
from operator import add, mul, sub

from xlvd.udfs.cells import Cell
from xlvd.workbook.formulas.doubts import doubt_order
from xlvd.workbook.formulas.values import (
    Failed,
    as_number,
    as_text,
    compare,
    fail,
    finite,
    fitting_text,
)

Operator = Callable[[Cell, Cell], Cell]


def _settled_sum(left: float, right: float) -> float:
    total = left + right
    return 0.0 if abs(total) < 1e-15 * abs(left) else total


def divide(left: float, right: float) -> float:
    if right == 0:
        fail("#DIV/0!", "division by zero or by a blank cell: check the divisor")
    return left / right


def power(base: float, exponent: float) -> float:
    if base == 0 and exponent < 0:
        return divide(1, 0)
    if base == exponent == 0 or (base < 0 and not exponent.is_integer()):
        fail("#NUM!", f"{base:g} to the power {exponent:g} has no value: check the inputs")
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return finite(math.inf)


def _joined(left: Cell, right: Cell) -> Cell:
    try:
        return fitting_text(as_text(left) + as_text(right))
    except Failed as failure:
        return failure.error


def _arithmetic(operator: Callable[[float, float], float]) -> Operator:
    def apply(left: Cell, right: Cell) -> Cell:
        try:
            a = left if isinstance(left, float) else 0.0 if left is False else as_number(left)
            b = right if isinstance(right, float) else as_number(right)
            result = operator(a, b)
            return result if math.isfinite(result) else finite(result)
        except Failed as failure:
            return failure.error

    return apply


def _comparison(*accepted: int, orders: bool = False) -> Operator:
    of_equals = 0 in accepted

    def apply(left: Cell, right: Cell) -> Cell:
        if right == "" and (left is None or left == ""):  # as in every spare row of a table
            return of_equals
        if orders:
            doubt_order(left, right)
        try:
            return compare(left, right) in accepted
        except Failed as failure:
            return failure.error

    return apply


OPERATORS: dict[str, Operator] = {
    "+": _arithmetic(add),
    "-": _arithmetic(sub),
    "*": _arithmetic(mul),
    "/": _arithmetic(divide),
    "^": _arithmetic(power),
    "&": _joined,
    "=": _comparison(0),
    "<>": _comparison(-1, 1),
    "<": _comparison(-1, orders=True),
    ">": _comparison(1, orders=True),
    "<=": _comparison(-1, 0, orders=True),
    ">=": _comparison(0, 1, orders=True),
}
# In a formula's last operation alone, Excel makes 0 of a sum that is only rounding noise.
LAST_OPERATORS = OPERATORS | {
    "+": _arithmetic(_settled_sum),
    "-": _arithmetic(lambda a, b: _settled_sum(a, -b)),
}
