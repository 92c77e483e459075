"""Fitting a table to the page. Its letters never shrink: a wide one is cut into parts."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle

from xlvd.report._content import Line, Table
from xlvd.report._fonts import BOLD, PLAIN, markup, runs, width

SIZE, _LEADING, _PADDING = 9.5, 11.2, 3.0  # pt
SHADES = {"FAIL": "#f8d0cc", "WARNING": "#fdeab8", "PRELIMINARY": "#fdeab8", "PASS": "#d9ecd4"}
_WIDEST_WORD = 110.0  # pt; a longer one is broken
_LEAST_PROSE = 85.0  # pt, of a column of sentences
_MOST_SPARE = 45.0  # pt; the eye loses a row whose cells stand further apart
_NUMBER = re.compile(r"[−±≤≥]?\s?[\d.\s]+(%|\([a-z]\))?")


def of_lines(lines: Sequence[Line], across: Sequence[str]) -> Table:
    count = max(len(each.values) for each in lines)
    headings = [*across, *[""] * count][:count] if count > 1 else ["Value"]
    rows = [
        [each.meaning, each.symbol, *[*each.values, *[""] * count][:count], each.unit, each.source]
        for each in lines
    ]
    return Table(["", "Symbol", *headings, "Unit", "Source"], rows)


def fitted(table: Table, room: float) -> Iterator[platypus.Table]:
    columns = [each for each in zip(table.headings, *table.rows, strict=True) if any(each[1:])]
    parts: list[list[Sequence[str]]] = []
    for column in columns:
        if not parts or sum(map(_least, [*parts[-1], column])) > room:
            parts.append(parts[0][:1] if parts else [])
        parts[-1].append(column)
    for part in parts:
        yield _drawn(part, _widths(part, room))


def _most(column: Sequence[str], first: int = 0) -> float:
    lines = ((line, at == 0) for at, cell in enumerate(column) for line in cell.split("\n"))
    return max(width(line, SIZE, bold) for line, bold in lines if first <= (not bold)) + 7


def _least(column: Sequence[str]) -> float:
    heading = (width(word, SIZE, True) for word in re.split("[ \n]", column[0]))
    words = (width(word, SIZE) for cell in column[1:] for word in re.split("[ \n]", cell))
    return max(min(max(*heading, *words), _WIDEST_WORD) + 7, min(_most(column, 1), _LEAST_PROSE))


def _widths(columns: Sequence[Sequence[str]], room: float) -> list[float]:
    """Room goes first to keep cells on one line, then headings, and then to all alike."""
    widths = [_least(each) for each in columns]
    for wanted in ([_most(each, 1) for each in columns], [_most(each) for each in columns]):
        lacks = [max(0.0, want - has) for want, has in zip(wanted, widths, strict=True)]
        for _ in range(20):  # the root favours a column that lacks little
            spare, shares = room - sum(widths), [each**0.5 for each in lacks]
            given = [
                min(lack, spare * share / (sum(shares) or 1))
                for lack, share in zip(lacks, shares, strict=True)
            ]
            widths = [has + more for has, more in zip(widths, given, strict=True)]
            lacks = [lack - more for lack, more in zip(lacks, given, strict=True)]
    return [each + min((room - sum(widths)) / len(widths), _MOST_SPARE) for each in widths]


def _drawn(columns: Sequence[Sequence[str]], widths: Sequence[float]) -> platypus.Table:
    style: list[tuple[Any, ...]] = [
        ("FONT", (0, 0), (-1, -1), PLAIN.fontName, SIZE, _LEADING),
        ("FONT", (0, 0), (-1, 0), BOLD.fontName, SIZE, _LEADING),
        ("BACKGROUND", (0, 0), (-1, 0), HexColor("#e8edf3")),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, HexColor("#b8c0c8")),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
        ("TOPPADDING", (0, 0), (-1, -1), 0.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5),
    ]
    cells = []
    for at, (column, room) in enumerate(zip(columns, widths, strict=True)):
        filled = [each for each in column[1:] if each]
        is_right = at > 0 and 2 * sum(bool(_NUMBER.fullmatch(e)) for e in filled) >= len(filled)
        style.append(("ALIGN", (at, 0), (at, -1), "RIGHT" if is_right else "LEFT"))
        gap = 0.0 if is_right or not at else min(max(room - _most(column), 0.0), 8.0)
        style.append(("LEFTPADDING", (at, 0), (at, -1), _PADDING + gap))
        cells.append(
            [_cell(text, not row, is_right, room - gap) for row, text in enumerate(column)]
        )
        if column[0] == "Status":
            shaded = ((row, SHADES[text]) for row, text in enumerate(column) if text in SHADES)
            style += [("BACKGROUND", (at, row), (at, row), HexColor(e)) for row, e in shaded]
    rows = [list(each) for each in zip(*cells, strict=True)]
    return platypus.Table(
        rows, widths, style=style, repeatRows=1, rowSplitRange=(3, -2), spaceAfter=5, hAlign="LEFT"
    )


def _cell(text: str, bold: bool, is_right: bool, room: float) -> Any:
    """Plain text where it can be: a paragraph takes much longer to set."""
    font = (BOLD if bold else PLAIN).fontName
    if "\n" not in text and runs(text, bold) == [(font, text)]:  # noqa: SIM102
        if width(text, SIZE, bold) <= room - 2 * _PADDING:
            return text
    look = ParagraphStyle("", fontName=font, fontSize=SIZE, leading=_LEADING)
    look.alignment = TA_RIGHT if is_right else TA_LEFT
    return platypus.Paragraph(markup(text, bold), look) if text else ""
