"""Putting a declared template into other units.

Inputs are typed in those units. Every calculation stays in kN and m, under its own name, and moves
to a hidden sheet; in its place stands a converted copy. So all units give the same design.
In kN and m that happens only to strokes, which are shown in mm.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, count

from xlvd.templates.kit.blocks import (
    AUTO,
    ArrayLines,
    Block,
    Calc,
    Charts,
    Check,
    Column,
    EachRow,
    Index,
    Input,
    Label,
    Line,
    Live,
    Section,
    Shown,
    Stored,
    Table,
    lines_of,
)
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.kit.rules import Number, Rule
from xlvd.templates.kit.units.book import size_name
from xlvd.templates.kit.units.charts import ChartConverter
from xlvd.templates.kit.units.references import Typed, base_name, rewrite_formulas, rewriter
from xlvd.templates.kit.units.systems import (
    BASE,
    VISCOUS,
    is_stroke,
    is_stroke_limit,
    shown_in,
    small_length,
)
from xlvd.templates.kit.workbook import Sheet, Workbook
from xlvd.udfs.cells import Cell
from xlvd.workbook.outcome import shown_name

WORKING_SHEET = "In kN and m"
ANY_SIZE = "as typed"  # the unit of a storey's c, area or spring, whichever it has
_SIZES_OF_A_STOREY = ("used_size", "schedule_size")
UNCONVERTED = "kN, m"  # the unit of a size whose kind of device the row does not tell
_FORMAT = "[<10]0.000;[<1000]0.0;#,##0"
_STROKE_FORMATS = {"mm": "0.0", "in": "0.00"}
_TYPED_FORMAT = "[<10]0.0###;[<1000]0.0##;#,##0.0"


def convert_units(workbook: Workbook, system: str) -> None:
    workbook.units = system
    _Conversion(workbook, system).apply()


class _Conversion:
    def __init__(self, workbook: Workbook, system: str) -> None:
        self._workbook, self._system = workbook, system
        self._sheets = [each for each in workbook.sheets if not each.hidden]
        self._working = Sheet(WORKING_SHEET, "The calculations, in kN and m", hidden=True)
        self._numbers = count(1)
        blocks = [block for sheet in self._sheets for block in sheet.blocks]
        tables = [block for block in blocks if isinstance(block, Table)]
        self._examples = {
            each.name: tuple(each.values)
            for table in tables
            for each in table.columns
            if isinstance(each, Input)
        }
        self._by_storey = "storey_alpha" in self._examples
        self._exponent = "[storey_alpha]" if self._by_storey else "alpha"
        lines = [block for block in blocks if isinstance(block, Line) and block.entry]
        self._examples |= {line.names[0]: line.contents for line in lines}
        self._typed = {
            name: Typed(unit[1], False, line.entry.optional or bool(line.entry.when))
            for line in lines
            for name in line.names
            if line.entry and (unit := self._unit(line.unit, name))
        } | {
            each.name: Typed(unit[1], True, True)
            for table in tables
            for each in table.of_kind(Input)
            if (unit := self._unit(each.unit, each.name))
        }

    def apply(self) -> None:
        workbook, rewrite = self._workbook, rewriter(self._typed)
        if self._typed:
            rewrite_formulas(workbook, rewrite)
        self._chart = ChartConverter(workbook, self._unit, rewrite)
        for sheet in self._sheets:
            reported = {id(block) for block in sheet.reported}
            blocks, sheet.blocks, sheet.reported = sheet.blocks, [], []
            for block in blocks:
                if isinstance(block, Section):
                    self._start(Section(f"{sheet.name}: {block.title}", block.across))
                for converted in self._converted(block):
                    sheet.add(converted, id(block) in reported)
        self._start(Section("The unit of each input, in kN and m") if self._typed else None)
        self._add_sizes()
        workbook.sheets.append(self._working)
        workbook.checks = [self._check(each) for each in workbook.checks]

    def _start(self, section: Section | None) -> None:
        """On the hidden sheet, in place of the last one if nothing has moved there."""
        blocks = self._working.blocks
        if blocks and isinstance(blocks[-1], Section):
            blocks.pop()
        blocks += filter(None, [section])

    def _unit(self, unit: str, name: str) -> tuple[str, str] | None:
        """The label of a quantity's unit, and a formula for its size."""
        if isinstance(unit, EachRow):
            rows = [self._unit(*each) for each in unit.quantities]
            sizes = ",".join(each[1] if each else "1" for each in rows)
            return ("", f"CHOOSE([#],{sizes})") if any(rows) else None
        if unit == ANY_SIZE and self._system == BASE:
            return None
        if unit == ANY_SIZE and name not in _SIZES_OF_A_STOREY:
            return UNCONVERTED, "1"
        if unit == ANY_SIZE:
            units = (self._unit(each, "") for each in (VISCOUS, "m²", "kN/m"))
            c, area, spring = (each[1] if each else "1" for each in units)
            return unit, f"IF(N([storey_c])>0,{c},IF(N([storey_ve_area])>0,{area},{spring}))"
        shown = shown_in(self._system, unit, name)
        return (shown.label, shown.size_formula(self._exponent)) if shown else None

    def _converted(self, block: Block) -> Iterator[Block]:
        if isinstance(block, Charts):
            yield replace(block, charts=tuple(map(self._chart, block.charts)))
        elif isinstance(block, Line) and self._is_stroke_typed_in_metres(block):
            yield replace(block, source=_in_millimetres(block))
        elif isinstance(block, Table) and block.as_shown:
            yield replace(block, columns=tuple(map(self._relabelled, block.columns)))
        elif isinstance(block, Table) and any(self._unit(c.unit, c.name) for c in block.columns):
            yield self._typed_table(block) if block.of_kind(Input) else self._shown_table(block)
        elif not any(self._unit(line.unit, line.names[0]) for line in lines_of(block)):
            yield block
        elif isinstance(block, Line) and block.entry:
            yield self._typed_line(block)
        elif isinstance(block, Line | ArrayLines):
            lines = [self._named(line) for line in lines_of(block)]
            moved = lines[0] if isinstance(block, Line) else replace(block, lines=tuple(lines))
            self._working.add(moved)
            yield from map(self._shown_line, lines)

    def _is_stroke_typed_in_metres(self, line: Line) -> bool:
        return is_stroke_limit(line.names[0]) and not self._unit(line.unit, line.names[0])

    def _relabelled(self, column: Column) -> Column:
        is_small = column.unit == "mm"
        unit = small_length(self._system) if is_small else shown_in(self._system, column.unit)
        if not unit:
            return column
        return replace(column, unit=unit.label, fmt=_FORMAT if column.fmt == AUTO else column.fmt)

    def _named(self, line: Line) -> Line:
        names = tuple(name or f"xlvd_base_{next(self._numbers)}" for name in line.names)
        return replace(line, names=names, summary=line.summary and all(line.names))

    def _shown_line(self, line: Line) -> Line:
        label, size = self._unit(line.unit, line.names[0]) or (line.unit, "")
        sizes = [
            size if at < (line.before_ratio or math.inf) else "" for at in range(len(line.names))
        ]
        fmts = line.fmts or (line.fmt,) * len(sizes)
        converted = _format(line.names[0], label)
        return replace(
            line,
            names=tuple(map(shown_name, line.names)),
            role="formula",
            contents=tuple(map(_copy, line.names, sizes)),
            unit=label,
            fmts=tuple(converted if each else fmt for each, fmt in zip(sizes, fmts, strict=True)),
        )

    def _typed_line(self, line: Line) -> Line:
        unit = shown_in(self._system, line.unit, line.names[0])
        assert unit and line.entry
        values = tuple(self._example(line.unit, line.names[0], 0, each) for each in line.contents)
        entry = replace(line.entry, rule=_rule(line.entry.rule, unit.size))
        return replace(line, contents=values, unit=unit.label, fmt=_TYPED_FORMAT, entry=entry)

    def _example(self, unit: str, name: str, row: int, value: Cell) -> Cell:
        shown = shown_in(self._system, unit, name)
        if shown is None or not isinstance(value, int | float):
            return value
        exponent: Cell = 0.0
        if shown.length != 1:
            exponents = self._examples[self._exponent.strip("[]")]
            exponent = exponents[row if self._by_storey else 0]
        assert isinstance(exponent, int | float)
        return float(f"{value * shown.length**exponent / shown.size:.15g}")

    def _shown_table(self, table: Table) -> Table:
        # Without a format, empty cells are left out of the file.
        plain = tuple(replace(e, fmt=AUTO) if isinstance(e, Stored) else e for e in table.columns)
        moved = replace(table, columns=plain, fitted=False, printed_rows=0)
        self._working.add(moved)
        return replace(
            table,
            name=shown_name(table.name),
            columns=tuple(self._shown_columns(table)),
            array="",
            keyed=False,
            status=table.status and shown_name(table.status),
        )

    def _typed_table(self, table: Table) -> Table:
        if table.of_kind(Stored):
            raise ValueError(f"{table.name} has both inputs and stored values with units")
        copies = [
            Calc(
                base_name(each.name),
                each.heading,
                each.unit,
                self._base_cell(each.name),
                key=each.key,
                span=each.span,
            )
            if isinstance(each, Input)
            else each
            for each in table.columns
        ]
        base = Table(table.name, tuple(copies), table.rows, table.count, keyed=table.keyed)
        self._working.add(base)
        name = f"typed_{table.name}_table"
        return replace(table, name=name, columns=tuple(self._shown_columns(table)))

    def _base_cell(self, name: str) -> str:
        """The user may have deleted rows of the typed table."""
        size = f"*{self._typed[name].size}" if name in self._typed else ""
        return f'IF([#]>ROWS({name}),"",IF(ISNUMBER([{name}]),[{name}]{size},[{name}]&""))'

    def _shown_columns(self, table: Table) -> Iterator[Column]:
        starts = accumulate((each.span for each in table.columns), initial=1)
        for column, start in zip(table.columns, starts, strict=False):
            label, size = self._unit(column.unit, column.name) or (column.unit, "")
            name = column.name and shown_name(column.name)
            if isinstance(column, Input):
                yield self._typed_column(column) if size else column
            elif isinstance(column, Label) and isinstance(column.unit, EachRow):
                yield replace(column, name=name, values=list(self._named_units(column)))
            elif isinstance(column, Index) or (isinstance(column, Label) and not size):
                yield replace(column, name=name)
            else:
                cell = f"INDEX({table.name},[#]{'+1' * table.keyed},{start})"
                yield (Shown if isinstance(column, Stored | Shown) else Calc)(
                    name,
                    column.heading,
                    label,
                    _copy(f"[{column.name}]" if column.name else cell, size),
                    fmt=_format(column.name, label) if size and label else column.fmt,
                    span=column.span,
                    text=column.text,
                    short=column.short,
                    source=column.source,
                )

    def _named_units(self, column: Label) -> Iterator[str]:
        """Each of its words ends with its row's unit, which may be in brackets."""
        assert isinstance(column.unit, EachRow)
        for words, (unit, name) in zip(column.values, column.unit.quantities, strict=True):
            label, _ = self._unit(unit, name) or (unit, "")
            yield re.sub(rf"{re.escape(unit)}(?=\)?$)", label, str(words))

    def _typed_column(self, column: Input) -> Input:
        unit = shown_in(self._system, column.unit, column.name)
        rows = enumerate(column.values)
        return replace(
            column,
            unit=unit.label if unit else UNCONVERTED,
            values=[self._example(column.unit, column.name, *row) for row in rows],
            rule=_rule(column.rule, unit.size if unit else 1),
            fmt=_TYPED_FORMAT,
        )

    def _add_sizes(self) -> None:
        for name, typed in self._typed.items():
            if "[" in typed.size:
                column = Calc(size_name(name), name, "", typed.size)
                self._working.table(f"{size_name(name)}_table", [Index(), column])
            else:
                self._working.line(size_name(name), "", name, typed.size, fmt="General")

    def _check(self, check: Check) -> Check:
        unit = self._unit(check.unit, check.value)
        if unit is None:
            return check
        value, limit = (_copy(f"({each})", unit[1]) for each in (check.value, check.limit))
        return replace(check, value=value, limit=limit, unit=unit[0], fmt=_FORMAT)


def _in_millimetres(line: Line) -> Live:
    """The note of an input, after what is typed there."""
    typed = '&", "&'.join(f'IF(ISNUMBER({e}),ROUND(1000*{e},1)&" mm","–")' for e in line.names)
    hint, note = "0.05 is 50 mm", f". {line.source}" * bool(line.source)
    words = f'IF(COUNT({",".join(line.names)})=0,"{hint}","That is "&{typed})'
    return Live(hint + note, f"{words}&{quoted(note)}")


def _format(name: str, unit: str) -> str:
    return _STROKE_FORMATS.get(unit, _FORMAT) if is_stroke(name) else _FORMAT


def _copy(source: str, size: str) -> str:
    if size:
        return f'IF(ISNUMBER({source}),{source}/{size},{source}&"")'
    return f'IF({source}="","",{source})'


def _rule(rule: Rule, size: float) -> Rule:
    """Its limits are rounded outwards, so that a value on a limit is still taken."""
    if not isinstance(rule, Number):
        return rule

    def limit(value: float | None, outwards: int) -> float | None:
        if not value:
            return value
        step = 10.0 ** (math.floor(math.log10(abs(value / size))) - 3)
        return float(f"{outwards * math.ceil(outwards * value / size / step - 1e-9) * step:.4g}")

    lower = {key: limit(getattr(rule, key), -1) for key in ("above", "at_least")}
    upper = {key: limit(getattr(rule, key), 1) for key in ("below", "at_most")}
    return replace(rule, **lower, **upper)  # type: ignore[arg-type]
