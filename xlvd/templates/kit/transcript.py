"""The parts of a workbook's sheets that are in use, as sections of the report."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from xlvd import report
from xlvd.templates.kit.arrangement import matches, without_example
from xlvd.templates.kit.blocks import (
    Block,
    Chart,
    Charts,
    Index,
    Input,
    Line,
    Note,
    Section,
    Table,
    lines_of,
)
from xlvd.templates.kit.styles import PALETTE
from xlvd.templates.kit.tabs import in_use, taken
from xlvd.templates.kit.units.systems import is_stroke_limit
from xlvd.templates.kit.workbook import Sheet, Workbook
from xlvd.udfs.cells import Cell, is_blank
from xlvd.units import Floats
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.outcome import shown

_TYPED_DIGITS, _DIGITS = 6, 4
_STYLES: dict[str, report.Style] = {"dashed": "dashed", "thin": "thin", "markers": "dots"}


def transcript(workbook: Workbook, book: FileBook, patterns: Sequence[str]) -> list[report.Section]:
    """Of the declared sheets that match. `workbook` is declared in the units of `book`."""
    arrangement, sections = workbook.arrangement, []
    for sheet in taken([each for each in workbook.sheets if not each.hidden], patterns):
        for section, blocks in _sections(sheet):
            names = (sheet.name, f"{sheet.name}: {section.title}")
            conditions = [
                in_use(arrangement, sheet, section),
                *(
                    when
                    for key, when in arrangement.reported_if.items()
                    if any(matches(each, [key]) for each in names)
                ),
            ]
            if any(matches(each, arrangement.unreported) for each in names):
                continue
            if not all(_holds(book, each) for each in conditions):
                continue
            by_block = [(block, list(_copied(book, block))) for block in blocks]
            copied = [each for _, own in by_block for each in own]
            if section.across == ("X", "Y"):
                copied = list(map(_both_ways, copied))
            if any(own for block, own in by_block if not isinstance(block, Note)):
                sections.append(report.Section(_title(sheet, section), copied, section.across))
    return sections


def _sections(sheet: Sheet) -> Iterator[tuple[Section, list[Block]]]:
    reported = {id(each) for each in sheet.reported}
    starts = [at for at, each in enumerate(sheet.blocks) if isinstance(each, Section)]
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        section, *blocks = sheet.blocks[start:end]
        if isinstance(section, Section) and id(section) in reported:
            yield section, [e for e in blocks if id(e) in reported]


def _both_ways(block: report.Block) -> report.Block:
    if isinstance(block, report.Line) and len(block.values) == 1:
        return block._replace(values=[*block.values] * 2)
    return block


def _title(sheet: Sheet, section: Section) -> str:
    """With its sheet, as several have sections of one name, such as "Strategies X" and "… Y"."""
    first, *_, last = sheet.name.split() * 2
    if last in ("X", "Y"):
        return f"{section.title}, {last}"
    is_clear = first in ("Inputs", "Design") or section.title.startswith("Step")
    is_clear |= first.lower() in section.title.lower()
    return section.title if is_clear else f"{sheet.name}: {section.title}"


def _holds(book: FileBook, condition: str) -> bool:
    return not condition or book.evaluate(f"IFERROR(IF({condition},1,0),1)") == 1


def _copied(book: FileBook, block: Block) -> Iterator[report.Block]:
    if isinstance(block, Note):
        text = shown(book.read(block.name)[0][0]) if block.name else ""
        yield from filter(None, [text if block.formula else without_example(block.text)])
    elif isinstance(block, Table):
        yield from _table(book, block)
    elif isinstance(block, Charts):
        charts = [_chart(book, each) for each in block.charts if not each.drawing]
        if drawn := [each for each in charts if each.curves]:
            yield report.Figure(drawn, "; ".join(each.title for each in drawn) + ".")
    for line in lines_of(block):
        yield from _line(book, line)


def _text(cell: Cell, fmt: str, *, typed: bool) -> str:
    if not isinstance(cell, float):
        return "" if is_blank(cell) else shown(cell)
    return report.digits(cell * (100 if "%" in fmt else 1), _TYPED_DIGITS if typed else _DIGITS)


def _line(book: FileBook, line: Line) -> Iterator[report.Block]:
    if not (all(line.names) and _holds(book, line.shown)):
        return
    entry, values = line.entry, []
    in_mm = line.unit == "m" and is_stroke_limit(line.names[0])
    for name, fmt in zip(line.names, line.fmts or [line.fmt] * len(line.names), strict=True):
        is_used = not entry or _holds(book, entry.of(name).used)
        cell = book.read(name, 1, 1)[0][0]
        cell = 1000 * cell if in_mm and isinstance(cell, float) else cell
        values.append(_text(cell, fmt, typed=bool(entry)) * is_used)
    if line.wide and any(values):
        yield f"{line.meaning}: {values[0]}"
    elif any(values):
        # Beside an input stands a hint for whoever types it.
        source = "Input" if entry else without_example(line.source)
        unit = "%" if "%" in line.fmt else "mm" if in_mm else line.unit
        yield report.Line(line.symbol, line.meaning, values, unit, source)


def _table(book: FileBook, table: Table) -> Iterator[report.Block]:
    if not _holds(book, table.when):
        return
    starts = accumulate((each.span for each in table.columns), initial=0)
    columns = list(zip(table.columns, starts, strict=False))
    rows = [
        [_text(row[at], each.fmt, typed=isinstance(each, Input)) for each, at in columns]
        for row in book.read(table.name)[table.keyed :]
        if any(not is_blank(row[at]) for each, at in columns if not isinstance(each, Index))
    ]
    if rows:
        units = ("%" if "%" in each.fmt else each.unit for each in table.columns)
        headings = [f"{e.heading}\n{unit}".strip() for e, unit in zip(table.columns, units)]  # noqa: B905
        yield report.Table(headings, rows)
        if sources := [f"{each.heading}: {each.source}." for each in table.columns if each.source]:
            yield " ".join(sources)


def _chart(book: FileBook, chart: Chart) -> report.Chart:
    def points(name: str, fmt: str) -> Floats:
        cells = (cell for row in book.read(name) for cell in row)
        values = np.array([each if isinstance(each, float) else np.nan for each in cells])
        return values * (100 if "%" in fmt else 1)

    def axis(title: str, fmt: str) -> str:
        return f"{title} (%)" if "%" in fmt and "%" not in title else title

    def reach(ends: tuple[float | None, ...], fmt: str) -> tuple[float | None, float | None]:
        low, high = (each and each * (100 if "%" in fmt else 1) for each in ends)
        return low, high

    curves = []
    for at, each in enumerate(chart.series):
        x, y = points(each.x, chart.x_fmt), points(each.y, chart.y_fmt)
        x, y = x[: len(y)], y[: len(x)]
        if y[np.isfinite(x + y)].any():  # a limit that is not given lies at 0
            colour = PALETTE[(at if each.colour is None else each.colour) % len(PALETTE)]
            style = _STYLES.get(each.style, "line")
            curves.append(report.Curve(each.label * each.in_legend, x, y, style, colour))
    return report.Chart(
        chart.title,
        axis(chart.x_title, chart.x_fmt),
        axis(chart.y_title, chart.y_fmt),
        curves,
        x_range=reach(chart.x_range, chart.x_fmt),
        y_range=reach(chart.y_range, chart.y_fmt),
        x_log=chart.x_log,
        y_log=chart.y_log,
    )
