"""Native scatter charts."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xlvd.templates.kit import styles
from xlvd.templates.kit.blocks import Chart, Charts, Series
from xlvd.templates.kit.buttons import BUTTON
from xlvd.templates.kit.canvas import ROW_POINTS, Canvas, Ledger, Place
from xlvd.templates.kit.draw_lines import state_name
from xlvd.templates.kit.formulas import quoted

_FONT = {"name": "Calibri", "size": 10, "color": "#404040", "bold": False}
_NO_GRID = {"major_gridlines": {"visible": False}}
_WIDTHS = {"thin": 0.75, "heavy": 4.0}  # pt
_PIXELS_PER_POINT = 4 / 3


def reserve_charts(canvas: Canvas, block: Charts) -> None:
    """Leave room now; the charts are drawn once every range has its place."""
    if {canvas.row - 2, canvas.row - 3} <= canvas.kept:  # one line, between them and their heading
        canvas.kept.add(canvas.row - 1)
    with canvas.part(shown=_has_points(block)):
        _draw_state(canvas, block.by)
        span = canvas.width // len(block.charts)
        for position, chart in enumerate(block.charts):
            place = canvas.place(position * span, block.rows, span)
            canvas.ledger.charts.append((canvas, place, chart))
        for _ in range(block.rows):
            canvas.next_row(keep=True)
        canvas.next_row(3)  # a chart ends one pixel into it


def _has_points(block: Charts) -> str:
    """A formula. A picture is shown with its section."""
    names = (each.y for chart in block.charts if not chart.drawing for each in chart.series)
    plotted = ",".join(dict.fromkeys(names))
    return plotted and f"SUMSQ({plotted})>0"


def _draw_state(canvas: Canvas, by: str) -> None:
    """A chart cannot be struck through, so words above it say that it is stale."""
    if by:
        stale = f'{state_name(by)}<>"current"'
        words = quoted(f'What is drawn below is out of date. Press "{BUTTON[by].label}".')
        canvas.named_formula("", 0, canvas.width, f'IF({stale},{words}," ")', {"bold": True})
        canvas.highlight(canvas.place(0), stale, styles.CAUTION)
    canvas.next_row(12 if by else 4.5, keep=True)


def draw_chart(canvas: Canvas, place: Place, chart: Chart) -> None:
    # Calc flattens a chart whose rows are hidden. It is mended from the cells of its name.
    name = canvas.ledger.define(f"xlvd_chart_{len(canvas.ledger.book.charts) + 1}", place)
    drawn = canvas.ledger.book.add_chart({"type": "scatter", "subtype": "straight", "name": name})
    for position, series in enumerate(chart.series):
        if series.style == "labels":
            for each in _labels(canvas.ledger, series):
                drawn.add_series(each)
        else:
            drawn.add_series(_series(canvas.ledger, series, position))
    drawn.set_title({"name": chart.title, "name_font": _FONT | {"bold": True}})
    across = _axis(chart.x_title, chart.x_fmt, chart.x_range, chart.x_log, chart.y_log)
    up = _axis(chart.y_title, chart.y_fmt, chart.y_range, chart.y_log, chart.x_log)
    if chart.drawing:
        across |= _NO_GRID | {"label_position": "none", "major_tick_mark": "none"}
        up |= _NO_GRID
        if not chart.y_title:
            up |= {"visible": False}
            across |= {"line": {"none": True}}
    drawn.set_x_axis(across)
    drawn.set_y_axis(up)
    drawn.show_hidden_data()
    unlisted = [index for index, series in enumerate(chart.series) if not series.in_legend]
    legend = {"position": "bottom", "font": _FONT, "delete_series": unlisted or None}
    drawn.set_legend(legend if len(chart.series) > 1 and not chart.drawing else {"none": True})
    drawn.set_chartarea({"border": {"color": styles.RULE}})
    # In hidden rows Calc keeps that last pixel. With no height at all it never draws it again.
    height = int(place.rows * ROW_POINTS * _PIXELS_PER_POINT) + 1
    drawn.set_size({"width": place.columns * canvas.pixels - 6, "height": height})
    # It moves and sizes with its rows, so that it is hidden with them.
    options = {"object_position": 1, "x_offset": 2, "description": chart.title}
    canvas.sheet.insert_chart(place.row, place.column, drawn, options)


def _series(ledger: Ledger, series: Series, position: int) -> dict[str, Any]:
    slot = position if series.colour is None else series.colour
    colour = styles.PALETTE[slot % len(styles.PALETTE)]
    line: dict[str, Any] = {"color": colour, "width": _WIDTHS.get(series.style, 1.5)}
    if series.style == "dashed":
        line["dash_type"] = "dash"
    dot = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
    if series.style == "blocks":
        dot |= {"type": "square", "size": 6}
    return {
        "name": series.label,
        "categories": f"={ledger.places[series.x].reference}",
        "values": f"={ledger.places[series.y].reference}",
        "line": {"none": True} if series.style in ("markers", "blocks") else line,
        "marker": dot if series.style.endswith(("markers", "blocks")) else {"type": "none"},
    }


def _labels(ledger: Ledger, series: Series) -> Iterator[dict[str, Any]]:
    """A series a point, shown by its name: the one way to label that Excel and Calc share."""
    words, x, y = (ledger.places[name] for name in (series.label, series.x, series.y))
    for row in range(words.rows):
        cells = (replace(each, row=each.row + row, rows=1) for each in (words, x, y))
        keys = ("name", "categories", "values")
        yield {key: f"={cell.reference}" for key, cell in zip(keys, cells, strict=True)} | {
            "line": {"none": True},
            "marker": {"type": "none"},
            "data_labels": {"series_name": True, "position": "center", "font": _FONT},
        }


def _axis(
    title: str, fmt: str, limits: tuple[float | None, float | None], log: bool, other_log: bool
) -> dict[str, Any]:
    return {
        "name": title,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": fmt,
        "min": limits[0],
        "max": limits[1],
        "log_base": 10 if log else None,
        "crossing": "min" if log or other_log else None,
        "label_position": "low",
        "major_gridlines": {"visible": True, "line": {"color": "#E4E7EC", "width": 0.5}},
        "line": {"color": "#8A8F98"},
    }
