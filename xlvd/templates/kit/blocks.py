"""The blocks that a sheet is made of, from top to bottom. They hold no positions."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from xlvd.templates.kit.rules import POSITIVE, Rule
from xlvd.udfs.cells import Cell

# Four or more significant digits for the sizes met in kN, m and s. The smallest values come
# first: in any other order LibreOffice prints negative numbers without their sign.
AUTO = "[<10]0.0000;[<1000]0.00;#,##0"
DESIGN = ("run", "optimise")
SHORT_TABLE = 8  # rows; it shows all its fields
LISTED_REASONS = 16  # of PRELIMINARY, on a sheet; the cell `verdict` holds them all
Drawn = Literal["line", "dashed", "thin", "heavy", "markers", "line+markers", "blocks", "labels"]


class Live(str):
    """Words that a `formula` writes on the sheet. Everywhere else they are this text."""

    formula: str

    def __new__(cls, text: str, formula: str) -> "Live":
        live = super().__new__(cls, text)
        live.formula = formula
        return live


class EachRow(str):
    """The unit of a column whose rows are different quantities. A `Label` with it names them."""

    quantities: Sequence[tuple[str, str]]  # the unit and the name of each

    def __new__(cls, quantities: Sequence[tuple[str, str]]) -> "EachRow":
        unit = super().__new__(cls, "")
        unit.quantities = quantities
        return unit


@dataclass(frozen=True)
class Quantity:
    """How a quantity is shown, on whichever sheet it stands."""

    symbol: str
    meaning: str
    unit: str = ""
    fmt: str = AUTO


@dataclass(frozen=True)
class Section:
    title: str
    across: tuple[str, ...] = ()  # headings of the value columns
    new_page: bool = False
    shown: str = ""  # every button hides the section unless this formula is true
    chapter: bool = False  # a title over the sections that follow


@dataclass(frozen=True)
class Note:
    text: str
    formula: bool = False
    lines: int = 0  # room to leave for the text of a formula
    name: str = ""


@dataclass(frozen=True)
class Entry:
    """How an input is validated, and which buttons' results a change of it makes stale."""

    rule: Rule
    optional: bool = False
    when: str = ""
    affects: tuple[str, ...] = DESIGN
    used: str = ""  # a formula, true while the value reaches the result; by default `when`

    def of(self, name: str) -> "Entry":
        """For one value column, whose key ends the input's name."""
        key = name.rpartition("_")[2]
        return replace(self, when=self.when.replace("{d}", key), used=self.used.replace("{d}", key))


@dataclass(frozen=True)
class Line:
    """Meaning, symbol, one value for each column, unit and source."""

    names: tuple[str, ...]
    symbol: str
    meaning: str
    role: Literal["input", "formula", "stored"]
    contents: tuple[Cell, ...]  # defaults, or formulas
    unit: str = ""
    fmt: str = AUTO
    source: str = ""
    entry: Entry | None = None
    by: str = ""
    wide: bool = False
    summary: bool = False
    room: int = 2  # lines of text to leave for a wide value
    fmts: tuple[str, ...] = ()  # where the columns' number formats differ
    before_ratio: int = 0  # if set, only so many columns have the unit, which follows the meaning
    shown: str = ""  # every button hides the line unless this formula is true


@dataclass(frozen=True)
class Value:
    """One line of `Sheet.results`: the row `key` of a function's name, value and unit rows."""

    name: str
    key: str
    symbol: str
    meaning: str
    unit: str = ""
    fmt: str = AUTO
    source: str = ""
    summary: bool = False


@dataclass(frozen=True)
class ArrayLines:
    """Lines whose values come from one array formula a column."""

    formulas: tuple[str, ...]
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class Fields:
    """Lines of one value side by side, each with the columns of its label and of its value."""

    fields: tuple[tuple[Line, int, int], ...]
    lines: int = 1


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    unit: str = ""
    _: KW_ONLY
    fmt: str = AUTO
    key: str = ""  # the header by which a worksheet function knows the column
    span: int = 1
    text: bool = False  # aligned left
    short: bool = False  # its text fits its span, so that one array formula can copy it
    source: str = ""  # printed above the table


@dataclass(frozen=True)
class Index(Column):
    """The row number, from 1."""

    name: str = ""
    heading: str = "Storey"
    _: KW_ONLY
    fmt: str = "0"


@dataclass(frozen=True)
class Input(Column):
    values: Sequence[Cell] = ()
    _: KW_ONLY
    fmt: str = "General"
    rule: Rule = POSITIVE
    optional: bool = False


@dataclass(frozen=True)
class Calc(Column):
    """A formula a row. [name] is that column's cell in the same row, and [#] the row number."""

    formula: str = ""
    _: KW_ONLY
    by_row: tuple[str, ...] = ()  # where each row has its own


@dataclass(frozen=True)
class Shown(Calc):
    """It follows from `Stored` columns, as their copy in other units does, and looks like one."""


@dataclass(frozen=True)
class Result(Column):
    """A column of the table's array formula."""


@dataclass(frozen=True)
class Stored(Column):
    """A column that a button fills."""


@dataclass(frozen=True)
class Label(Column):
    """Fixed text or numbers."""

    values: Sequence[Cell] = ()


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    rows: int
    count: str = ""  # a formula for the rows in use; formulas leave the others blank
    array: str = ""  # the formula behind the Result columns
    keyed: bool = False  # the name takes in a header row of the columns' keys
    by: str = "run"  # the button that fills the Stored columns
    min_rows: int = 1  # of input
    fields: str = ""  # a formula for the rows that show input fields even while they are blank
    when: str = ""  # the input is validated, and the array worked out, only while this is true
    affects: tuple[str, ...] = DESIGN
    fitted: bool = False  # every button hides the rows that are not in use
    spare: int = 4  # rows that a fitted table of inputs leaves to type in
    printed_rows: int = 0  # ends the print area of a long table that is last on its sheet
    plain_rows: int = 0  # if set, a viewer without the add-in shows only so many rows of results
    row_lines: int = 1
    waits: str = ""  # the array is not worked out while this formula is true
    rows_shown: str = ""  # a `Calc` formula: buttons show only the rows where it is true
    status: str = ""  # a column of PASS, FAIL and WARNING, to be coloured
    as_shown: bool = False  # it is stored in the workbook's own units, and needs no copy in them

    def of_kind(self, kind: type[Column]) -> list[Column]:
        return [column for column in self.columns if isinstance(column, kind)]

    @property
    def grows(self) -> bool:
        """Whether it shows fields to type in only as far as one row past the last filled."""
        inputs = (each for each in self.columns if isinstance(each, Input))
        longest = max((len(each.values) for each in inputs), default=-1)
        fixed = self.of_kind(Label) or self.of_kind(Stored)
        return 0 <= longest < self.rows and self.rows > SHORT_TABLE and not fixed


@dataclass(frozen=True)
class Area:
    """An unformatted range for bulk data that a button stores."""

    name: str
    rows: int
    columns: int


@dataclass(frozen=True)
class List:
    """A long table to type or paste. Its name takes in the header, which the user may change."""

    name: str
    title: str
    keys: Sequence[str]
    rows: int


@dataclass(frozen=True)
class Lists:
    """Side by side, and unformatted. They end their sheet."""

    lists: Sequence[List]


@dataclass(frozen=True)
class Series:
    """`x` and `y` are defined names: table columns, or single cells for one point.

    In the style "labels", `label` names a column too, whose words stand at the points.
    """

    label: str
    x: str
    y: str
    style: Drawn = "line"
    colour: int | None = None  # position in the palette; by default the series' own
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    _: KW_ONLY
    x_fmt: str = "General"
    y_fmt: str = "General"
    x_range: tuple[float | None, float | None] = (None, None)
    y_range: tuple[float | None, float | None] = (None, None)
    x_log: bool = False
    y_log: bool = False
    drawing: bool = False  # a picture: no x axis, grid or legend


@dataclass(frozen=True)
class Charts:
    charts: tuple[Chart, ...]
    rows: int = 16
    by: str = ""  # the button that stores their points


@dataclass(frozen=True)
class Buttons:
    keys: tuple[str, ...]


@dataclass(frozen=True)
class Check:
    label: str
    value: str
    relation: Literal["<=", ">=", "<", ">", "="]
    limit: str
    unit: str = ""
    fmt: str = AUTO
    advice: str = ""
    warning: bool = False  # unmet, it warns and does not fail
    needs: str = ""  # the button whose stored results it reads
    when: str = ""  # it applies only while this formula is true


@dataclass(frozen=True)
class Reason:
    """Makes the verdict PRELIMINARY while the formula `condition` is true, or is an error."""

    condition: str
    message: str  # a formula for what is wrong, and the remedy


@dataclass(frozen=True)
class ExampleValue:
    """Inputs whose example values belong to the example's building alone."""

    words: str
    names: tuple[str, ...]
    premises: tuple[str, ...] = ()  # further inputs that they were worked out from
    when: str = ""  # a formula, true while they are in use


@dataclass(frozen=True)
class CheckList:
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class EndOfPrint:
    """What follows on the sheet is for the screen only."""


Block = (
    Section
    | Note
    | Line
    | ArrayLines
    | Fields
    | Table
    | Area
    | Lists
    | Charts
    | Buttons
    | CheckList
    | EndOfPrint
)


def lines_of(block: Block) -> tuple[Line, ...]:
    if isinstance(block, ArrayLines):
        return block.lines
    return (block,) if isinstance(block, Line) else ()
