"""Declaring a template: a workbook of sheets, each a column of blocks. See docs/templates.md."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from xlvd.templates.kit.arrangement import Arrangement
from xlvd.templates.kit.blocks import (
    AUTO,
    DESIGN,
    Area,
    ArrayLines,
    Block,
    Buttons,
    Chart,
    Charts,
    Check,
    Column,
    Entry,
    ExampleValue,
    Line,
    Note,
    Quantity,
    Reason,
    Section,
    Table,
    Value,
)
from xlvd.templates.kit.buttons import BUTTON, Action
from xlvd.templates.kit.formulas import sentence
from xlvd.templates.kit.rules import POSITIVE, Number, Rule
from xlvd.templates.kit.units.systems import BASE
from xlvd.udfs.cells import Cell

MAX_STOREYS = 40
EACH = "{d}"  # stands for each value column's key in names and formulas
# All but a working sheet are handed in, and print at 9 pt or more.
Paper = Literal["working", "one page", "landscape"]


class Sheet:
    def __init__(
        self,
        name: str,
        title: str,
        *,
        width: int = 12,
        report: bool = False,
        hidden: bool = False,
        starts_hidden: bool = False,  # until an action shows it, so that it is never printed empty
    ) -> None:
        self.starts_hidden = starts_hidden
        self.name, self.title, self.width, self.hidden = name, title, width, hidden
        self.shown = ""  # a formula: every button shows the sheet once it is true
        self.paper: Paper = "working"
        self.blocks: list[Block] = []
        self.reported: list[Block] = []
        self._sheet_in_report = self._section_in_report = report
        self._across: Mapping[str, str] = {}

    def add(self, block: Block, report: bool | None = None) -> None:
        self.blocks.append(block)
        if self._section_in_report if report is None else report:
            self.reported.append(block)

    def change(self, changed: Callable[[Block], Block]) -> None:
        """Put `changed(block)` in the place of each block, in the report too."""
        new = {id(block): changed(block) for block in self.blocks}
        self.reported = [new[id(block)] for block in self.reported]
        self.blocks = [new[id(block)] for block in self.blocks]

    def section(
        self,
        title: str,
        across: Mapping[str, str] | None = None,
        *,
        report: bool | None = None,
        new_page: bool = False,
        shown: str = "",
    ) -> None:
        """Start a section. `across` maps the key of each value column to its heading."""
        self._across = across or {}
        self._section_in_report = self._sheet_in_report if report is None else report
        self.add(Section(title, tuple(self._across.values()), new_page, shown))

    def note(self, text: str, *, report: bool | None = None) -> None:
        self.add(Note(text), report)

    def live_note(self, formula: str, *, lines: int = 1, name: str = "") -> None:
        """A sentence that a formula writes."""
        self.add(Note(formula, True, lines, name))

    def input(
        self,
        name: str,
        symbol: str,
        meaning: str,
        default: Cell | Sequence[Cell],
        unit: str = "",
        rule: Rule = POSITIVE,
        *,
        note: str = "",
        fmt: str = "",
        optional: bool = False,
        when: str = "",
        used: str = "",
        affects: tuple[str, ...] = DESIGN,
        wide: bool = False,
        summary: bool = False,
    ) -> None:
        """A cell to type in. It is validated only while the formula `when` is true.

        A value typed while `used` is false, or else `when`, makes the verdict PRELIMINARY.
        """
        names = self._each(name)
        several = isinstance(default, Sequence) and not isinstance(default, str)
        defaults: Any = default if several else [default] * len(names)
        fmt = fmt or ("0.0%" if isinstance(rule, Number) and rule.fraction else "General")
        entry = Entry(rule, optional, when, affects, used or when)
        self.add(
            Line(
                names,
                symbol,
                meaning,
                "input",
                tuple(defaults),
                unit,
                fmt,
                note,
                entry,
                room=1,
                wide=wide,
                summary=summary,
            )
        )

    def line(
        self,
        name: str,
        symbol: str,
        meaning: str,
        formula: str | Sequence[str],
        unit: str = "",
        fmt: str = AUTO,
        source: str = "",
        *,
        wide: bool = False,
        summary: bool = False,
        by: str = "",
    ) -> None:
        """A live formula without its "=", or one for each value column.

        `source` is the equation in symbols, and where it is from. `by` is as in `row`.
        """
        names = self._each(name)
        if isinstance(formula, str):
            formula = self._for_each(formula) if EACH in name else (formula,)
        formulas = tuple(formula)
        self.add(
            Line(
                names,
                symbol,
                meaning,
                "formula",
                formulas,
                unit,
                fmt,
                source,
                by=by,
                wide=wide,
                summary=summary,
            )
        )

    def step(
        self, name: str, quantity: Quantity, formula: str, source: str = "", summary: bool = False
    ) -> None:
        """A `line` of a quantity that several sheets show."""
        look = (quantity.unit, quantity.fmt, source)
        self.line(name, quantity.symbol, quantity.meaning, formula, *look, summary=summary)

    def row(
        self,
        symbol: str,
        meaning: str,
        unit: str,
        *cells: tuple[str, str, str],
        source: str = "",
        summary: bool = False,
        before_ratio: int = 0,
        by: str = "",
    ) -> None:
        """A line whose value columns each have their own name, formula and number format.

        Values that follow from what the button `by` stores are struck through while that is stale.
        """
        names, formulas, fmts = zip(*cells, strict=True)
        line = Line(names, symbol, meaning, "formula", formulas, unit, source=source, fmts=fmts)
        self.add(replace(line, summary=summary, before_ratio=before_ratio, by=by))

    def stored(
        self,
        name: str,
        symbol: str,
        meaning: str,
        unit: str = "",
        fmt: str = AUTO,
        source: str = "",
        *,
        by: str = "run",
        wide: bool = False,
        summary: bool = False,
    ) -> None:
        """A value that the button `by` writes."""
        names = self._each(name)
        self.add(
            Line(
                names,
                symbol,
                meaning,
                "stored",
                (None,) * len(names),
                unit,
                fmt,
                source,
                by=by,
                wide=wide,
                summary=summary,
            )
        )

    def results(self, formula: str, values: Sequence[Value]) -> None:
        """Lines picked from one call of a function that returns name, value and unit rows."""
        picked = f'VD_VALUES({formula},"{",".join(value.key for value in values)}")'
        formulas = self._for_each(picked) if EACH in values[0].name else (picked,)
        lines = tuple(
            Line(
                self._each(value.name),
                value.symbol,
                value.meaning,
                "formula",
                (),
                value.unit,
                value.fmt,
                value.source,
                summary=value.summary,
            )
            for value in values
        )
        self.add(ArrayLines(formulas, lines))

    def table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: int = MAX_STOREYS,
        **options: Any,
    ) -> None:
        """A table; `options` are the other fields of `Table`."""
        self.add(Table(name, tuple(columns), rows, **options))

    def area(self, name: str, rows: int, columns: int) -> None:
        self.add(Area(name, rows, columns))

    def charts(self, *charts: Chart, rows: int = 16, by: str = "") -> None:
        """One chart across the page, or several side by side. `by` stores their points."""
        self.add(Charts(charts, rows, by))

    def buttons(self, *keys: str) -> None:
        """Buttons, and beside them whether the results that they store are current."""
        self.add(Buttons(keys), report=False)

    def _each(self, name: str) -> tuple[str, ...]:
        return self._for_each(name) if EACH in name else (name,)

    def _for_each(self, text: str) -> tuple[str, ...]:
        return tuple(text.replace(EACH, key) for key in self._across)


@dataclass(frozen=True)
class Requirement:
    name: str
    condition: str
    message: str
    blocking: bool
    waits: bool


@dataclass
class Workbook:
    kind: str
    title: str
    purpose: str
    reference: str
    steps: Sequence[str]  # how to use the workbook
    method: Sequence[str]
    limits: Sequence[str]
    sheets: list[Sheet] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    reasons: list[Reason] = field(default_factory=list)
    building: tuple[str, ...] = ()  # the input columns that tell one building from another
    example_values: list[ExampleValue] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)  # a released name, and today's
    arrangement: Arrangement = field(default_factory=Arrangement)
    # Of a blank workbook: the name and label of an input, and a formula, true while it is missing.
    awaited: list[tuple[str, str, str]] = field(default_factory=list)
    expected: list[tuple[str, str, str]] = field(default_factory=list)  # further such inputs
    # A button fills inputs from these lines and tables, so they wait for none.
    at_once: set[str] = field(default_factory=set)
    units: str = BASE
    requirements: list[Requirement] = field(default_factory=list)
    watched: dict[str, tuple[str, ...]] = field(default_factory=dict)
    actions: dict[str, list[Action]] = field(default_factory=lambda: defaultdict(list))
    data: Sheet = field(
        default_factory=lambda: Sheet("Chart data", "Points of the charts", hidden=True)
    )

    @property
    def ordered_checks(self) -> tuple[Check, ...]:
        """The checks that can fail the design, then those that only warn."""
        return tuple(sorted(self.checks, key=lambda check: check.warning))

    def sheet(self, name: str, title: str, **options: Any) -> Sheet:
        """The sheet of that name, added if there is none; `options` are those of `Sheet`."""
        if name not in (each.name for each in self.sheets):
            self.sheets.append(Sheet(name, title, **options))
        return next(each for each in self.sheets if each.name == name)

    def check(self, *fields: Any, **named: Any) -> None:
        """Add a row to the Checks sheet; the arguments are the fields of `Check`."""
        self.checks.append(Check(*fields, **named))

    def advise(self, *fields: Any, when: str = "", of: str = "", **named: Any) -> None:
        """A paper's own check. It only warns, and only of its own proposal in direction `of`."""
        proposed = f"as_proposed_{of}" if of else "as_proposed"
        when = f"IF({proposed},{when},FALSE)" if when else proposed
        self.check(*fields, **named, warning=True, when=when)

    def preliminary(self, condition: str, message: str, *, needs: str = "", when: str = "") -> None:
        """Keep the verdict from PASSES while the formula `condition` is true.

        `message` says what is wrong and what to do; a formula in braces is shown by its value.
        `needs` is the button whose stored results the condition reads, and `when` a formula that
        is true while it applies.
        """
        if when:
            condition = f"IF({when},{condition},FALSE)"
        if needs:
            condition = f'IF({needs}_state="current",{condition},FALSE)'
        self.reasons.append(Reason(condition, sentence(message)))

    def example_value(
        self, words: str, *names: str, premises: Sequence[str] = (), when: str = ""
    ) -> None:
        """Keep the verdict from PASSES while another building has the example's `names`."""
        self.example_values.append(ExampleValue(words, names, tuple(premises), when))

    def require(
        self, name: str, condition: str, message: str, *, blocking: bool = True, waits: bool = True
    ) -> None:
        """Refuse the input `name` with `message` unless the formula `condition` is true.

        A message that starts with "=" is a formula. Buttons still run past one that is not
        `blocking`, which suits a fault that a button can cure. One that `waits` is silent while
        any single input is bad.
        """
        self.requirements.append(Requirement(name, condition, message, blocking, waits))

    def watch(self, name: str, affects: tuple[str, ...] = DESIGN) -> None:
        """Make stored results stale when a computed range changes, as they do with any input."""
        self.watched[name] = affects

    def on(self, key: str, action: Action, *, first: bool = False) -> None:
        """Add to what a button does. Actions run in the order in which they were added."""
        actions = self.actions[BUTTON[key].key]
        actions.insert(0 if first else len(actions), action)

    def add_limits(self, *limits: str) -> None:
        self.limits = [*self.limits, *limits]
