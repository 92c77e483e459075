"""What a report is made of, as plain data. Every value is text, in the unit beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from xlvd.errors import require
from xlvd.verification._findings import Check

PAPERS = ("A4", "Letter")
Style = Literal["line", "heavy", "dashed", "dotted", "thin", "dots", "rings", "squares", "area"]


class Line(NamedTuple):
    """One step, with a value for each column of its section."""

    symbol: str
    meaning: str
    values: Sequence[str]
    unit: str = ""
    source: str = ""


class Table(NamedTuple):
    """A heading's second line is its unit. A column with nothing in it is left out."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class Verdict(NamedTuple):
    text: str


class Curve(NamedTuple):
    """A point that is not a number breaks the line. With no label it is not in the legend."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Style = "line"
    colour: str = "black"


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    curves: Sequence[Curve]
    _: KW_ONLY
    labels: Sequence[tuple[float, float, str]] = ()
    x_range: tuple[float | None, float | None] = (None, None)
    y_range: tuple[float | None, float | None] = (None, None)
    x_log: bool = False
    y_log: bool = False
    drawing: bool = False  # no grid, and no axis that has no title
    to_scale: bool = False


class Figure(NamedTuple):
    """Charts side by side, over one legend."""

    charts: Sequence[Chart]
    caption: str = ""
    height: float = 185.0  # pt


Block = str | Line | Table | Figure | Verdict


class Section(NamedTuple):
    """Paragraphs, lines and tables under a title. `across` heads the columns of the lines."""

    title: str
    blocks: Sequence[Block]
    across: Sequence[str] = ()


class Chapter(NamedTuple):
    title: str
    sections: Sequence[Section]


@dataclass(frozen=True, kw_only=True)
class Calculation:
    """What a report says besides the verification. All of it may be left out."""

    title: str = "Design of dampers"
    job: Mapping[str, str] = field(default_factory=dict)  # such as {"Project": "School"}
    verdict: str = ""  # by default the verification's own sentence
    checks: Sequence[Check] = ()  # further ones, such as those of a procedure
    reasons: Sequence[str] | None = None  # all that keeps it from passing; by default its own
    basis: Sequence[Section] = ()  # further sections of these chapters
    model: Sequence[Section] = ()
    steps: Sequence[Section] = ()
    records: Sequence[Section] = ()
    studies: Sequence[Section] = ()
    limits: Sequence[str] = ()  # of the method
    # The periods that the engineer's own program gives, s: by direction, or under "" in space.
    source_periods: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    # By a unit of the code, such as "kN": the one that is shown, and its size. "height" stands
    # for the building's own lengths.
    units: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    stamp: str = ""  # of the workbook's inputs and results
    paper: str = "A4"

    def __post_init__(self) -> None:
        require(self.paper in PAPERS, f"the paper is {self.paper!r}: give {' or '.join(PAPERS)}")
