"""Drawing a figure."""

import io
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.figure
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from xlvd.report._content import Chart, Figure
from xlvd.report._fonts import font_files, printable, width
from xlvd.report._units import digits

_SIZE, _DOTS = 9.5, 220  # pt, and to the inch
_POINTS = 72
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {"lw": 1.4},
    "heavy": {"lw": 2.8, "solid_capstyle": "butt"},
    "dashed": {"lw": 1.1, "ls": "--"},
    "dotted": {"lw": 1.6, "ls": ":"},
    "thin": {"lw": 0.6},
    "dots": {"ls": "", "marker": "o", "ms": 3.5, "clip_on": False},
    "rings": {"ls": "", "marker": "o", "ms": 6, "mfc": "none"},
    "squares": {"ls": "", "marker": "s", "ms": 4.5},
}
_STYLE = {
    "font.size": _SIZE,
    "axes.titlesize": _SIZE + 0.5,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.linewidth": 0.3,
    "legend.frameon": False,
    "text.parse_math": False,
}


def drawn(figure: Figure, page_width: float) -> matplotlib.figure.Figure:
    """At the size that it has on the page, so that its letters keep theirs."""
    size = page_width / _POINTS, figure.height / _POINTS
    sheet = matplotlib.figure.Figure(size, layout="constrained")
    legend: dict[str, Any] = {}
    for axes, chart in zip(
        sheet.subplots(1, len(figure.charts), squeeze=False)[0], figure.charts, strict=True
    ):
        _plot(axes, chart)
        legend |= dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    if legend:
        columns = max(1, int(page_width // (max(width(each, _SIZE) for each in legend) + 42)))
        rows = -(-len(legend) // columns)
        place: Any = {"loc": "outside lower center", "ncols": -(-len(legend) // rows)}
        sheet.legend(legend.values(), legend, columnspacing=1.2, borderpad=0, **place)
    return sheet


def style(figure: Figure) -> AbstractContextManager[None]:
    """Whatever the user's own settings of matplotlib, and with fonts for the user's names."""
    for chart in figure.charts:
        printable(chart.title + "".join(text for *_, text in chart.labels))
    for path in set(font_files()) - {each.fname for each in fontManager.ttflist}:
        fontManager.addfont(path)
    families = [FontProperties(fname=path).get_name() for path in font_files()]
    own: Any = _STYLE | {"font.family": families}
    return matplotlib.style.context(["default", own])


def png(figure: Figure, page_width: float) -> io.BytesIO:
    image = io.BytesIO()
    with style(figure):
        drawn(figure, page_width).savefig(image, dpi=_DOTS, pil_kwargs={"compress_level": 1})
    image.seek(0)
    return image


def _plot(axes: Axes, chart: Chart) -> None:
    for label, x, y, style, colour in chart.curves:
        if not np.size(x):
            continue
        if style == "area":
            axes.fill(x, y, color=colour, label=printable(label), lw=0)
        else:
            axes.plot(x, y, color=colour, label=printable(label), **_LOOKS[style])
    paper = {"fc": "white", "ec": "none", "alpha": 0.85, "pad": 0.5}
    for at_x, at_y, text in chart.labels:
        axes.text(at_x, at_y, printable(text), ha="center", va="center", bbox=paper)
    axes.set(title=printable(chart.title), xlabel=chart.x_title, ylabel=chart.y_title)
    axes.set(xscale="log" if chart.x_log else "linear", yscale="log" if chart.y_log else "linear")
    for axis, is_log, title, side in (
        (axes.xaxis, chart.x_log, chart.x_title, "bottom"),
        (axes.yaxis, chart.y_log, chart.y_title, "left"),
    ):
        steps = [1, 2, 2.5, 5, 10]
        axis.set_major_locator(LogLocator(subs=(1, 3)) if is_log else MaxNLocator(5, steps=steps))
        axis.set_major_formatter(FuncFormatter(lambda value, _: digits(value)))
        axis.set_minor_formatter(NullFormatter())
        if chart.drawing and not title:
            axis.set_ticks([])
            axes.spines[side].set_visible(False)
    axes.grid(not chart.drawing)
    axes.set_xlim(*chart.x_range)
    axes.set_ylim(*chart.y_range)
    if chart.to_scale:
        axes.set_aspect("equal")
