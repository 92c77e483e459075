"""Sums, counts and extremes over ranges, with and without conditions."""

import math
from collections.abc import Callable, Sequence

from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.formulas.criteria import criterion
from xlvd.workbook.formulas.doubts import doubt_local_number
from xlvd.workbook.formulas.operators import divide
from xlvd.workbook.formulas.registry import native
from xlvd.workbook.formulas.values import (
    Operand,
    Range,
    cells_of,
    fail,
    numbers_in,
    parse_number,
    shape_of,
    sound,
)

Reduce = Callable[[list[float]], float]

_REDUCERS: dict[str, Reduce] = {
    "SUM": math.fsum,
    "AVERAGE": lambda numbers: divide(math.fsum(numbers), len(numbers)),
    "MAX": lambda numbers: max(numbers, default=0.0),
    "MIN": lambda numbers: min(numbers, default=0.0),
}


def _register(name: str, reduce: Reduce) -> None:
    def where(values: Operand, *conditions: Operand) -> float:
        require_same_shape([values, *conditions[::2]])
        pairs = zip(cells_of(values), _selected(conditions), strict=False)
        return reduce(numbers_in([[[cell for cell, chosen in pairs if chosen]]]))

    def where_one(tested: Operand, condition: Cell, values: Operand = None) -> float:
        if isinstance(values, Range):  # Excel stretches it to the shape of the tested range
            values = Range(values.cells, values.area.part(0, 0, *shape_of(tested)))
        return where(tested if values is None else values, tested, condition)

    native(name, "*r")(lambda first, *others: reduce(numbers_in([first, *others])))
    native(f"{name}IFS", "r*re")(where)
    if name in ("SUM", "AVERAGE"):
        native(f"{name}IF", "rer")(where_one)


for _name, _reduce in _REDUCERS.items():
    _register(_name, _reduce)

native("SUMSQ", "*r")(lambda *operands: math.fsum(x * x for x in numbers_in(operands)))
native("PRODUCT", "*r")(lambda *operands: math.prod(numbers_in(operands) or [0.0]))


def require_same_shape(operands: Sequence[Operand]) -> None:
    for operand in operands:
        if isinstance(operand, CellError):
            sound(operand)
    if len({shape_of(operand) for operand in operands}) > 1:
        fail("#VALUE!", "ranges of different sizes are combined: make them alike")


def _selected(conditions: Sequence[Operand]) -> list[bool]:
    require_same_shape(conditions[::2])
    tests = [
        map(criterion(next(cells_of(condition))), cells_of(tested))
        for tested, condition in zip(conditions[::2], conditions[1::2], strict=True)
    ]
    return [all(results) for results in zip(*tests, strict=True)]


@native("COUNTIF COUNTIFS", "*re")
def _count_where(tested: Operand, condition: Cell, *others: Operand) -> float:
    conditions = (tested, condition, *others)
    selected = _selected(conditions)
    unread = math.prod(shape_of(tested)) - len(selected)  # the empty end of a whole column
    blank_counts = unread and all(criterion(next(cells_of(c)))(None) for c in conditions[1::2])
    return float(sum(selected) + (unread if blank_counts else 0))


@native("COUNTBLANK", "r")
def _count_blank(operand: Operand) -> float:
    return _count_where(operand, "")


@native("COUNT", "*r")
def _count_numbers(*operands: Operand) -> float:
    def count(operand: Operand) -> int:
        if isinstance(operand, str):
            if parse_number(operand) is None:
                doubt_local_number(operand)
            return parse_number(operand) is not None
        if isinstance(operand, bool):
            return 1
        return sum(isinstance(cell, float) for cell in cells_of(operand))

    return float(sum(map(count, operands)))


@native("COUNTA", "*r")
def _count_filled(*operands: Operand) -> float:
    every = (list(cells_of(operand)) for operand in operands)
    return float(sum(len(cells) - cells.count(None) for cells in every))


@native("SUMPRODUCT", "*a")
def _sum_of_products(first: Operand, *others: Operand) -> float:
    require_same_shape([first, *others])
    factors = [
        [cell if isinstance(cell, float) else 0.0 for cell in map(sound, cells_of(operand))]
        for operand in (first, *others)
    ]
    return math.fsum(map(math.prod, zip(*factors, strict=False)))
