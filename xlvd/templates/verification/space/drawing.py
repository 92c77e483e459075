"""The building in plan and in space: as it is imported, and with a run's dampers and hinges."""

from collections.abc import Iterable, Mapping

import numpy as np

from xlvd.structure.spatial import SpatialStructure, _views
from xlvd.templates.kit import Chart, Series, Sheet, Stored, Workbook, write_column
from xlvd.udfs.cells import Cell
from xlvd.units import Floats
from xlvd.verification import Verification
from xlvd.verification._space_views import damper_lines, drawn, exceeded_lines, hinge_points
from xlvd.workbook.book import Book

_POINTS, _LABELS = 1500, 30  # a larger building is drawn by its longest lines
_ROWS = 24
_LETTER, _MOST_LETTERS = 0.018, 16  # its width, over the plot's; in a label
_SHAPE = 1.05  # of a chart's plot, its width over its height
_BLUE, _RED, _GREEN, _ORANGE, _GREY, _PALE = 0, 1, 2, 4, 6, 7
_OF_THE_MODEL = {
    "top_grid": ("dashed", _PALE),
    "top_members": ("line", _BLUE),
    "top_walls": ("line", _GREEN),
    "view_members": ("thin", _GREY),
    "view_walls": ("thin", _GREEN),
}
_OF_THE_RUN = {
    "top_dampers": ("heavy", _RED),
    "view_hinges": ("markers", _BLUE),
    "view_exceeded": ("line", _ORANGE),
    "view_dampers": ("line", _RED),
}


def _chart(view: str, title: str, key: str, *more: Series) -> Chart:
    series = [
        Series(part, f"whole_{part}_x", f"whole_{part}_y", style, colour)  # type: ignore[arg-type]
        for part, (style, colour) in (_OF_THE_MODEL | _OF_THE_RUN).items()
        if part.startswith(view)
    ]
    return Chart(title, key, "", [*series, *more], drawing=True, x_range=(0, 1), y_range=(0, 1))


CHARTS = (
    _chart(
        "top",
        "Plan",
        "X runs to the right. Red: dampers. Green: walls",
        Series("whole_label_text", "whole_label_x", "whole_label_y", "labels"),
    ),
    _chart("view", "In space", "Dots: hinges that yield. Orange: beyond capacity"),
)


def add_drawings(workbook: Workbook, sheet: Sheet) -> None:
    for name, parts, by in (("model", _OF_THE_MODEL, "import_model"), ("run", _OF_THE_RUN, "run")):
        columns = [Stored(f"whole_{part}_{axis}", part) for part in parts for axis in "xy"]
        workbook.data.table(f"whole_drawn_{name}", columns, _POINTS, by=by)
    columns = [Stored(f"whole_label_{key}", key) for key in ("text", "x", "y")]
    workbook.data.table("whole_labels", columns, _LABELS, by="import_model")
    sheet.charts(*CHARTS, rows=_ROWS)


def store_model(book: Book, structure: SpatialStructure) -> None:
    members, walls = _views.member_lines(structure), _views.wall_lines(structure)
    marks = _views.grid_marks(structure)
    marks = marks[:: -(-len(marks) // _LABELS) or 1]
    parts = {"top_grid": np.reshape([each[1:] for each in marks], (-1, 2, 2))}
    for view, seen in (("top", _views.in_plan), ("view", _views.in_space)):
        parts |= {f"{view}_members": seen(members), f"{view}_walls": seen(walls)}
    _store(book, structure, {part: _views.joined(lines) for part, lines in parts.items()})
    spots = _fitted(structure, "top", parts["top_grid"][:, 0])
    labels: list[list[Cell]] = []
    for (label, start, end), (x, y) in zip(marks, spots, strict=True):
        # A label is centred on its point, so a long one is drawn back from its line.
        back = (end - start) / np.linalg.norm(end - start) * (_overhang(label) / 2, _LETTER)
        words = label if len(label) <= _MOST_LETTERS else f"…{label[1 - _MOST_LETTERS :]}"
        labels.append([words, *(np.array((x, y)) - back * (len(label) > 2)).round(4).tolist()])
    book.write("whole_labels", labels)
    book.write("whole_drawn_run", [])


def store_run(book: Book, found: Verification) -> None:
    dampers = damper_lines(found)
    parts = {
        "top_dampers": _views.joined(_views.in_plan(dampers)),
        "view_dampers": _views.in_space(dampers),
        "view_exceeded": _views.joined(_views.in_space(exceeded_lines(found))),
        "view_hinges": _views.in_space(hinge_points(found)),
    }
    _store(book, drawn(found), parts)


def _store(book: Book, structure: SpatialStructure, parts: Mapping[str, Floats]) -> None:
    for part, lines in parts.items():
        rows: Iterable[list[Cell]] = _fitted(structure, part.partition("_")[0], lines)
        if lines.ndim == 3:
            rows = (point for line in rows for point in (*line, [None, None]))  # type: ignore[misc]
        points = list(rows)[:_POINTS]
        for at, axis in enumerate("xy"):
            write_column(book, f"whole_{part}_{axis}", (point[at] for point in points))


def _fitted(structure: SpatialStructure, view: str, points: Floats) -> list[list[Cell]]:
    """Within 0 and 1, and to one scale, since a chart cannot be told to keep its axes alike."""
    seen = _views.in_plan if view == "top" else _views.in_space
    joints = seen(_views.points_of(structure))
    low, high = joints.min(axis=0), joints.max(axis=0)
    size = (1.22 if view == "top" else 1.04) * ((high - low) / (_SHAPE, 1)).max()
    room = max((_overhang(e.label) for e in structure.grids if view == "top"), default=0.0)
    placed = (points - (low + high) / 2) / (_SHAPE * size, size) * (1 - room)
    return (placed + np.array((0.5 + room / 2, 0.5))).round(4).tolist()


def _overhang(label: str) -> float:
    """Its width over the plot's, unless it is as short as a usual grid line's."""
    return _LETTER * min(len(label), _MOST_LETTERS) * (len(label) > 2)
