"""Rewriting formulas so that they read, in kN and m, inputs that are typed in other units."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from xlvd.templates.kit.blocks import ArrayLines, Block, Calc, Line, Note, Section, Table
from xlvd.templates.kit.workbook import Workbook

_TOKEN = re.compile(r'"(?:[^"]|"")*"|\[[a-z_][a-z0-9_]*\]|[A-Z][A-Z0-9_.]*\(|[\w.]+|\S', re.ASCII)
# These ask only where a value is, or whether there is one.
_UNITLESS = ("COUNT(", "COUNTA(", "COUNTBLANK(", "ISBLANK(", "ISNUMBER(", "ISTEXT(", "ROW(")
_NOTHING = re.compile(r'(=|<>)""(?!")')

Rewrite = Callable[[str], str]


@dataclass(frozen=True)
class Typed:
    size: str  # a formula for the size of the input's unit
    is_column: bool
    optional: bool


def base_name(name: str) -> str:
    """The copy in kN and m of a typed column."""
    return f"base_{name}"


def rewriter(inputs: Mapping[str, Typed]) -> Rewrite:
    def rewrite(formula: str) -> str:
        calls: list[str] = []

        def token(found: re.Match[str]) -> str:
            text, name = found[0], found[0].strip("[]")
            if text.endswith("("):
                calls.append(text)
            elif text == ")":
                calls.pop()
            if name not in inputs:
                return text
            before, after = formula[: found.start()], formula[found.end() :]
            alone = before.endswith(("(", ",")) and after.startswith((",", ")"))
            function, typed = calls[-1] if alone and calls else "", inputs[name]
            if function in _UNITLESS or before.endswith("ROW(INDEX(") or _NOTHING.match(after):
                return text
            if typed.is_column and text == name:
                # The copy holds empty text for a blank, which Excel takes as greater than 0.
                if function in ("", "(", "SUMPRODUCT(") and formula != name:
                    return f"({name}*{typed.size.replace('[', '').replace(']', '')})"
                return base_name(name)
            if typed.optional:  # a blank must stay a blank
                return f"IF(ISNUMBER({text}),{text}*{typed.size},{text})"
            return f"({text}*{typed.size})"

        return _TOKEN.sub(token, formula)

    return rewrite


def rewrite_formulas(workbook: Workbook, rewrite: Rewrite) -> None:
    for sheet in (*workbook.sheets, workbook.data):
        sheet.shown = rewrite(sheet.shown)
        sheet.change(lambda block: _rewritten(block, rewrite))
    workbook.checks = [
        replace(each, value=rewrite(each.value), limit=rewrite(each.limit), when=rewrite(each.when))
        for each in workbook.checks
    ]
    workbook.reasons = [
        replace(each, condition=rewrite(each.condition), message=rewrite(each.message))
        for each in workbook.reasons
    ]
    workbook.requirements = [
        replace(
            each,
            condition=rewrite(each.condition),
            message=rewrite(each.message) if each.message.startswith("=") else each.message,
        )
        for each in workbook.requirements
    ]
    workbook.example_values = [
        replace(each, when=rewrite(each.when)) for each in workbook.example_values
    ]
    workbook.awaited = [(name, label, rewrite(when)) for name, label, when in workbook.awaited]


def _rewritten(block: Block, rewrite: Rewrite) -> Block:
    if isinstance(block, Section):
        return replace(block, shown=rewrite(block.shown))
    if isinstance(block, Note) and block.formula:
        return replace(block, text=rewrite(block.text))
    if isinstance(block, ArrayLines):
        return replace(block, formulas=tuple(map(rewrite, block.formulas)))
    if isinstance(block, Line):
        if block.role == "formula":
            block = replace(block, contents=tuple(rewrite(str(each)) for each in block.contents))
        if entry := block.entry:
            entry = replace(entry, when=rewrite(entry.when), used=rewrite(entry.used))
        return replace(block, entry=entry, shown=rewrite(block.shown))
    if isinstance(block, Table):
        columns = (
            replace(each, formula=rewrite(each.formula), by_row=tuple(map(rewrite, each.by_row)))
            if isinstance(each, Calc)
            else each
            for each in block.columns
        )
        return replace(
            block,
            columns=tuple(columns),
            count=rewrite(block.count),
            array=rewrite(block.array),
            fields=rewrite(block.fields),
            when=rewrite(block.when),
            waits=rewrite(block.waits),
        )
    return block
