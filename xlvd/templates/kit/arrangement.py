"""How a template's declared sheets are put before the user. `templates/arrangements.py` has each.

A pattern is as in a file name. It matches a declared sheet, or "Sheet: section title".
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from xlvd.templates.kit.blocks import Chart
from xlvd.udfs.cells import Cell

_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z\"])")
_OF_THE_EXAMPLE = re.compile(r"\bthe example\b", re.IGNORECASE)


@dataclass(frozen=True)
class Tab:
    """A sheet of the workbook, made of the declared sheets that match `patterns`, in turn."""

    name: str
    patterns: Sequence[str] = ()  # by default its name
    title: str = ""  # by default that of the first
    shown: str = ""  # it is hidden until this formula is true; "FALSE" leaves that to the user


@dataclass(frozen=True)
class Elevation:
    """One picture of the building."""

    title: str
    heights: str  # a column's name
    dampers: str  # a `Calc` formula for the count in storey [#]
    storeys: str = "storey_count"
    mount: str = '"Diagonal"'  # likewise, for its mount: Diagonal, Chevron, Toggle or Scissor


@dataclass(frozen=True)
class Arrangement:
    tabs: Sequence[Tab] = ()  # in the order of work. A sheet that none takes follows them
    shown: Mapping[str, str] = field(default_factory=dict)  # a pattern, and when it is in use
    # By a field of `report.Calculation`, the sheets that it repeats.
    chapters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    unreported: Sequence[str] = ()
    reported_if: Mapping[str, str] = field(default_factory=dict)  # as `shown`, for the report only
    elevations: Sequence[Elevation] = ()
    drawings: tuple[str, tuple[Chart, ...]] | None = None  # in their place while a formula is true
    # Patterns of the inputs that hold the example's values, and what a blank workbook has there.
    # Every column of a table does, unless it is in `general`.
    example: Mapping[str, Cell] = field(default_factory=dict)
    general: Sequence[str] = ()


def matches(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def without_example(text: str) -> str:
    """Prose without its sentences that speak of "the example"."""
    sentences = _SENTENCE_END.split(text)
    return " ".join(each for each in sentences if not _OF_THE_EXAMPLE.search(each))
