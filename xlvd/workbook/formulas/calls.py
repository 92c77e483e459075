"""The pieces that compiled formulas are made of: how operators and functions meet arrays."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.formulas.doubts import doubt
from xlvd.workbook.formulas.operators import Operator
from xlvd.workbook.formulas.registry import NATIVES, SINGLE
from xlvd.workbook.formulas.values import (
    Failed,
    Operand,
    Range,
    as_flag,
    as_integer,
    broadcast,
    fail,
    finite,
    first_of,
)
from xlvd.workbook.sheet import Formula

Code = Callable[[Formula], Any]  # gives an Operand


def constant(value: Operand) -> Code:
    return lambda at: value


def single(code: Code, arrays: bool) -> Code:
    """For a place that takes one value. The code gives a value or an array, never a reference."""

    def run(at: Formula) -> Operand:
        value: Operand = code(at)
        if isinstance(value, Range):
            if value.is_cell:
                return value.first()
            return value.whole() if arrays else value.meeting(at.area)
        if isinstance(value, list) and len(value) == len(value[0]) == 1:
            return value[0][0]
        return value

    return run


def operating(first: Code, steps: Sequence[tuple[Operator, Code]]) -> Code:
    """Each step's operator joins the result so far to the step's own operand."""

    def run(at: Formula) -> Operand:
        a: Any = first(at)
        for operator, operand in steps:
            b = operand(at)
            if isinstance(a, list) or isinstance(b, list):
                a = broadcast(operator, (a, b))
            else:
                a = operator(a, b)
        return a  # type: ignore[no-any-return]

    return run


def calling(name: str, kinds: str, codes: Sequence[Code]) -> Code:
    apply = _applying(name, kinds)
    return lambda at: apply([code(at) for code in codes])


@functools.lru_cache(maxsize=1000)
def _applying(name: str, kinds: str) -> Callable[[list[Any]], Operand]:
    """A native function of its arguments' values. All its calls share this."""
    body = NATIVES[name].body
    singles = [(index, SINGLE[kind]) for index, kind in enumerate(kinds) if kind in SINGLE]

    def apply(values: list[Any]) -> Operand:
        for index, _ in singles:
            if isinstance(values[index], list):
                return apply_to_each(values)
        try:
            for index, convert in singles:
                values[index] = convert(values[index])
            result: Operand = body(*values)
            return finite(result) if isinstance(result, float) else result
        except Failed as failure:
            return failure.error
        except (ArithmeticError, ValueError):
            return CellError("#NUM!", f"{name} has no value for these arguments: check them")

    def apply_to_each(values: list[Any]) -> Operand:
        spread = [index for index, _ in singles if isinstance(values[index], list)]

        def each(*cells: Cell) -> Cell:
            given = list(values)
            for index, cell in zip(spread, cells, strict=True):
                given[index] = cell
            return first_of(apply(given))

        return broadcast(each, [values[index] for index in spread])

    return apply


def branching(
    name: str, first: Code, others: Sequence[Code], arrays: bool, entered_as_array: bool
) -> Code:
    """IF, CHOOSE, IFERROR and IFNA, which evaluate only the branch that they take."""
    is_if = name == "IF"
    if is_if and len(others) == 1:
        others = [*others, constant(False)]

    def run(at: Formula) -> Operand:
        value = first(at)
        if is_if and isinstance(value, bool):  # by far the commonest
            return others[not value](at)  # type: ignore[no-any-return]
        if not isinstance(value, list):
            choice = _pick(name, value, len(others))
            return others[choice](at) if type(choice) is int else choice  # type: ignore[no-any-return]
        if arrays and not entered_as_array and name != "CHOOSE":
            doubt(f"{name} of a range here, unless it is entered as an array formula")
            fail(
                "#VALUE!",
                f"{name} of a range gives different results in Excel and LibreOffice here: "
                "enter the formula as an array formula",
            )
        branches = [single(code, arrays)(at) for code in others]
        return broadcast(functools.partial(_picked, name), [value, *branches])

    return run


def _pick(name: str, cell: Cell, count: int) -> int | Cell:
    """The index of a branch, or else the result."""
    try:
        return _CHOOSERS[name](cell, count)
    except Failed as failure:
        return failure.error


def _picked(name: str, cell: Cell, *branches: Cell) -> Cell:
    if name == "IF" and isinstance(cell, bool):
        return branches[not cell]
    choice = _pick(name, cell, len(branches))
    return branches[choice] if type(choice) is int else choice


def _chosen(cell: Cell, count: int) -> int:
    index = as_integer(cell)
    if not 1 <= index <= count:
        fail("#VALUE!", f"CHOOSE is asked for choice {index} of {count}: check its first argument")
    return index - 1


_CHOOSERS: dict[str, Callable[[Cell, int], int | Cell]] = {
    "IF": lambda cell, _: 0 if as_flag(cell) else 1,
    "CHOOSE": _chosen,
    "IFERROR": lambda cell, _: 0 if isinstance(cell, CellError) else cell,
    "IFNA": lambda cell, _: 0 if cell == CellError("#N/A") else cell,
}


def position(name: str, arguments: Sequence[Code], arrays: bool) -> Code:
    """ROW and COLUMN."""
    if name == "ROW" and not (arguments or arrays):  # as in each row of a table
        return lambda at: float(at.area.top)

    def run(at: Formula) -> Operand:
        target = arguments[0](at) if arguments else None
        if isinstance(target, CellError):
            return target
        if arguments and not isinstance(target, Range):
            return CellError("#VALUE!", f"{name} needs a reference: correct the formula")
        area = target.area if isinstance(target, Range) else at.area
        if not arrays:
            return float(area.top if name == "ROW" else area.left)
        start, count = (area.top, area.height) if name == "ROW" else (area.left, area.width)
        if count == 1:
            return float(start)
        numbers: list[Cell] = [float(number) for number in range(start, start + count)]
        return [[number] for number in numbers] if name == "ROW" else [numbers]

    return run
