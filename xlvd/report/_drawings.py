"""Pictures of the structure."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.plan import PlanModel
from xlvd.report._content import Chart, Curve, Style
from xlvd.report._units import HEIGHT, Units
from xlvd.structure.elevation import elevation
from xlvd.units import Floats
from xlvd.verification import Verification

BLUE, ORANGE, GREEN, RED, GREY, PALE = "#1f5fa8 #d9780a #2e8b57 #c0201c #8a8f94 #e9edf2".split()  # noqa: SIM905
COLOURS = (BLUE, ORANGE, GREEN, RED, "#7b4ea3", "#7a5230", GREY, "black")
_MOST_LABELS = 8  # storeys, whose counts fit one above the other


def strokes(
    label: str, paths: Iterable[Iterable[Any]], style: Style, colour: str, size: float = 1.0
) -> Curve:
    """Separate lines, or marks, through points of x and y."""
    points = [point for path in paths for point in (*path, (None, None))]
    x, y = np.array(points, dtype=np.float64).reshape(-1, 2).T / size
    return Curve(label, x, y, style, colour)


def storeys(found: Verification, direction: str, units: Units) -> Chart:
    """A sketch: the model has no bays."""
    heights = found.structure.storeys[direction].heights / units.size(HEIGHT)
    levels, counts = np.append(0.0, np.cumsum(heights)), np.zeros(heights.size, dtype=int)
    for place, damper in found.dampers.items():
        counts[place.storey - 1] += damper.count * (place.direction == direction)
    spans = [(*levels[at : at + 2], counts[at]) for at in np.flatnonzero(counts)]
    own = (each for each in found.dampers.items() if each[0].direction == direction)
    chevrons = {place.storey - 1 for place, damper in own if damper.stands_in == "chevron"}
    braces, spots, is_counted = [], [], heights.size <= _MOST_LABELS
    for at, (low, high, _) in zip(np.flatnonzero(counts), spans, strict=True):
        braces.append(
            [(0, low), (0.5, high), (1, low)] if at in chevrons else [(0, low), (1, high)]
        )
        spots.append((0.5, high if at in chevrons else (low + high) / 2))
    curves = [
        strokes("", ([(x, 0), (x, levels[-1])] for x in (0, 1, 2)), "line", GREY),
        strokes("", ([(0, y), (2, y)] for y in levels[1:]), "line", "black"),
        strokes("", braces, "thin", RED),
        strokes("Dampers, and their count" if is_counted else "Dampers", [spots], "squares", RED),
    ]
    labels = [(1.5, (low + high) / 2, f"{count}") for low, high, count in spans]
    return Chart(
        f"Along {direction}",
        "",
        units.titled("Height", HEIGHT),
        curves,
        labels=labels if is_counted else (),
        x_range=(-0.3, 2.3),
        y_range=(0, None),
        drawing=True,
    )


def frames(
    title: str, model: FrameModel, yielded: Floats, units: Units, exceeded: Sequence[int] = ()
) -> Chart:
    """Side by side. `yielded` has a row a member, with 1 at an end that has a hinge."""
    damped = [bool(each.dampers) for each in model.dampers] or [False] * len(model.heights)
    drawn, size = elevation(model.building, damped, yielded, exceeded), units.size(HEIGHT)
    curves = [
        strokes("", [drawn.members], "thin", "black", size),
        strokes("Beyond its capacity", [drawn.marked][: len(exceeded)], "heavy", BLUE, size),
        strokes("", [drawn.braces], "thin", RED, size),
        strokes("Damper", [drawn.dampers][: len(drawn.dampers)], "squares", RED, size),
        strokes("Hinge that yields", [drawn.hinges][: len(drawn.hinges)], "dots", ORANGE, size),
    ]
    height = units.titled("Height", HEIGHT)
    return Chart(title, "", height, curves, y_range=(0, None), drawing=True, to_scale=True)


def plan(model: PlanModel, units: Units) -> Chart:
    """Of the lowest floor."""
    floor, size = model.floors[0], units.size(HEIGHT)
    assert floor.outline
    left, right, near, far = floor.outline

    def along(way: str, at: float, start: float = 0.0, end: float = 1.0) -> list[Any]:
        xs, ys = (np.interp([start, end], [0, 1], ends) for ends in ((left, right), (near, far)))
        return [(x, at) for x in xs] if way == "X" else [(at, y) for y in ys]

    stiff = [e for e in model.lines if e.resists(0)]
    damped = [e for e in model.lines if any(storey.dampers for storey in e.storeys)]
    corners = [(left, near), (right, near), (right, far), (left, far)]
    x, y = np.array(corners).T / size
    curves = [
        Curve("", x, y, "area", PALE),
        strokes(
            "Stiffness", (along(e.direction, e.position) for e in stiff), "thin", "black", size
        ),
        strokes(
            "Dampers",
            (along(e.direction, e.position, 0.35, 0.65) for e in damped),
            "heavy",
            RED,
            size,
        ),
        strokes("Centre of mass", [[(floor.x, floor.y)]], "dots", BLUE, size),
        strokes(
            "Centre of stiffness", [model.centres_of_stiffness[:1].tolist()], "rings", GREEN, size
        ),
    ]
    spots = {e.name: along(e.direction, e.position, 0.22)[0] for e in damped}
    labels = [(x / size, y / size, name) for name, (x, y) in spots.items()]
    axes = (units.titled(each, HEIGHT) for each in "xy")
    return Chart(
        "Plan of storey 1",
        next(axes),
        next(axes),
        curves,
        labels=labels,
        drawing=True,
        to_scale=True,
    )
