"""A workbook without its example. Its formulas wait, empty, until every input is typed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from xlvd.templates.kit.arrangement import Arrangement, matches, without_example
from xlvd.templates.kit.blocks import (
    ArrayLines,
    Block,
    Calc,
    Input,
    Line,
    Note,
    Section,
    Table,
)
from xlvd.templates.kit.workbook import Workbook
from xlvd.udfs.cells import Cell

MISSING = "inputs_missing"
_WAITS = f"{MISSING}>0"
_TEXT = re.compile(r'"[^"]*"')
_NAME = re.compile(r"\b[a-z][a-z0-9_]*\b")
_A_COUNT = re.compile(r"COUNTA?\(\w+\)")  # safe at any time, and it opens the fields of tables


def clear_example(workbook: Workbook) -> None:
    sheets = [*workbook.sheets, workbook.data]
    for sheet in sheets:
        sheet.change(partial(_cleared, workbook.arrangement))
        for blocks in (sheet.blocks, sheet.reported):
            blocks[:] = [each for each in blocks if each != Note("")]
    workbook.steps = [each for each in map(without_example, workbook.steps) if each]
    workbook.building, workbook.example_values = (), []
    workbook.awaited = [*_awaited(workbook), *workbook.expected]
    waiting = _depending_on(workbook, {name for name, _, _ in workbook.awaited})
    for sheet in sheets:
        sheet.change(partial(_made_to_wait, waiting, workbook.at_once))
    workbook.checks = [
        replace(each, when=f"IF({_WAITS},FALSE,{each.when or 'TRUE'})") for each in workbook.checks
    ]
    workbook.reasons = [
        replace(each, condition=f"IF({_WAITS},FALSE,{each.condition})") for each in workbook.reasons
    ]


def value_in_blank(arrangement: Arrangement, name: str, example: Cell) -> Cell:
    if matches(name, arrangement.general):
        return example
    found = (value for each, value in arrangement.example.items() if matches(name, [each]))
    return next(found, example)


def _cleared(arrangement: Arrangement, block: Block) -> Block:
    blank = partial(value_in_blank, arrangement)
    if isinstance(block, Note) and not block.formula:
        return Note(without_example(block.text))
    if isinstance(block, Line):
        contents = tuple(map(blank, block.names, block.contents)) if block.entry else block.contents
        return replace(block, contents=contents, source=without_example(block.source))
    if isinstance(block, Table):
        columns = (
            replace(each, values=())
            if isinstance(each, Input) and not matches(each.name, arrangement.general)
            else each
            for each in block.columns
        )
        return replace(block, columns=tuple(columns))
    return block


def _names_in(*formulas: object) -> set[str]:
    return {name for each in formulas for name in _NAME.findall(_TEXT.sub("", str(each)))}


def _awaited(workbook: Workbook) -> Iterator[tuple[str, str, str]]:
    """An input that a result calls for is not among them: the reference would be circular."""
    sources = _sources(workbook)

    def missing(name: str, when: str) -> str:
        return f"IF(IFERROR({when},FALSE),COUNTA({name})=0,FALSE)" if when else f"COUNTA({name})=0"

    def is_typed(when: str) -> bool:
        return not any(sources.get(name) for name in _names_in(when))

    headings: tuple[str, ...] = ()
    for block in (block for sheet in workbook.sheets for block in sheet.blocks):
        if isinstance(block, Section):
            headings = block.across
        elif isinstance(block, Line) and block.entry and not block.entry.optional:
            for at, (name, content) in enumerate(zip(block.names, block.contents, strict=True)):
                label = f"{block.meaning} ({headings[at]})" if block.names[1:] else block.meaning
                if content is None and is_typed(when := block.entry.of(name).when):
                    yield name, label, missing(name, when)
        elif isinstance(block, Table) and block.min_rows and is_typed(block.when):
            for each in block.columns:
                if isinstance(each, Input) and not (each.optional or each.values):
                    yield each.name, each.heading, missing(each.name, block.when)


def _sources(workbook: Workbook) -> dict[str, set[str]]:
    """For each name that is worked out, the names that it is worked out from."""
    found: dict[str, set[str]] = {}
    for block in (each for sheet in (*workbook.sheets, workbook.data) for each in sheet.blocks):
        if isinstance(block, Line) and block.role == "formula":
            found |= {name: _names_in(*block.contents) for name in block.names}
        elif isinstance(block, Note) and block.formula:
            found[block.name] = _names_in(block.text)
        elif isinstance(block, ArrayLines):
            names = (name for line in block.lines for name in line.names)
            found |= dict.fromkeys(names, _names_in(*block.formulas))
        elif isinstance(block, Table):
            found[block.name] = {each.name for each in block.columns}
            for each in (each for each in block.columns if not isinstance(each, Input)):
                own = [each.formula, *each.by_row] if isinstance(each, Calc) else [block.array]
                found[each.name] = _names_in(*own, block.count, block.when)
    found.pop("", None)
    return found


def _depending_on(workbook: Workbook, names: set[str]) -> set[str]:
    sources = _sources(workbook)
    while more := {
        name for name in sources.keys() - names - workbook.at_once if sources[name] & names
    }:
        names = names | more
    return names


def _made_to_wait(waiting: set[str], at_once: set[str], block: Block) -> Block:
    def waits(formula: Cell, meanwhile: str = '""') -> str:
        if _names_in(formula) & waiting and not _A_COUNT.fullmatch(str(formula)):
            return f"IF({_WAITS},{meanwhile},{formula})"
        return str(formula)

    if isinstance(block, Line) and block.role == "formula" and at_once.isdisjoint(block.names):
        return replace(block, contents=tuple(map(waits, block.contents)))
    if isinstance(block, Note) and block.formula:
        return replace(block, text=waits(block.text))
    if isinstance(block, ArrayLines):
        return replace(block, formulas=tuple(map(waits, block.formulas)))
    if isinstance(block, Table) and block.name not in at_once:
        columns = (
            replace(each, formula=waits(each.formula), by_row=tuple(map(waits, each.by_row)))
            if isinstance(each, Calc)
            else each
            for each in block.columns
        )
        idle = _WAITS if _names_in(block.array, block.when) & waiting else ""
        return replace(block, columns=tuple(columns), count=waits(block.count, "0"), waits=idle)
    return block
