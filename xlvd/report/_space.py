"""A building in space: its pictures, its floors and its modes."""

from collections.abc import Callable, Iterator

import numpy as np

from xlvd.report._content import Chart, Curve, Figure, Section
from xlvd.report._drawings import BLUE, GREEN, GREY, ORANGE, RED, strokes
from xlvd.report._units import HEIGHT, Units
from xlvd.structure.spatial import SpatialStructure, _views
from xlvd.units import Floats
from xlvd.verification import InSpace, Verification
from xlvd.verification._space_views import damper_lines, drawn, exceeded_lines, hinge_points

_MODES, _MOST_LABELS = 6, 24
_HEIGHT = 250.0  # pt


def pictures(found: Verification, units: Units) -> Figure:
    space, size, dampers = drawn(found), units.size(HEIGHT), damper_lines(found)
    marks = _views.grid_marks(space)
    marks = marks[:: -(-len(marks) // _MOST_LABELS) or 1]
    curves = [
        strokes("", (each[1:] for each in marks), "thin", "#c8cdd2", size),
        *_frame(space, _views.in_plan, size),
        strokes("Dampers", _views.joined(_views.in_plan(dampers)), "heavy", RED, size),
    ]
    x, y = (units.titled(each, HEIGHT) for each in "xy")
    labels = [(each.start[0] / size, each.start[1] / size, each.label) for each in marks]
    plan = Chart("Plan", x, y, curves, labels=labels, drawing=True, to_scale=True)
    view = _view("In space", space, size, strokes("", _views.in_space(dampers), "line", RED, size))
    return Figure([plan, view], "The members that are analysed, and the dampers' bays.", _HEIGHT)


def damage(found: Verification, units: Units) -> Figure | str:
    space, size, charts, is_damaged = drawn(found), units.size(HEIGHT), [], False
    for title, is_bare in (("Bare", True), ("Damped", False)):
        beyond = exceeded_lines(found, bare=is_bare)
        hinges = _views.in_space(hinge_points(found, bare=is_bare))
        dampers = _views.in_space(damper_lines(found))[: 0 if is_bare else None]
        curves = (
            strokes("Beyond its capacity", _views.in_space(beyond), "line", ORANGE, size),
            strokes("Dampers", dampers, "line", RED, size),
            strokes("Hinge that yields", [hinges][: len(hinges)], "dots", BLUE, size),
        )
        is_damaged |= bool(len(beyond) or len(hinges))
        charts.append(_view(title, space, size, *curves))
    if not (is_damaged or any(map(found.structure.has_hinges, found.runs))):
        return "The members have no strength, so they stay elastic whatever they carry."
    if not is_damaged:
        return "No hinge yields in a run that completed, with or without dampers."
    caption = "Hinges that yield in any run that completed, and members beyond a capacity."
    return Figure(charts, caption, _HEIGHT)


def _frame(space: SpatialStructure, seen: Callable[[Floats], Floats], size: float) -> list[Curve]:
    members, walls = _views.member_lines(space), _views.wall_lines(space)
    return [
        strokes("", _views.joined(seen(members)), "thin", GREY, size),
        strokes("Walls", _views.joined(seen(walls)), "thin", GREEN, size),
    ]


def _view(title: str, space: SpatialStructure, size: float, *curves: Curve) -> Chart:
    every = [*_frame(space, _views.in_space, size), *curves]
    return Chart(title, "", "", every, drawing=True, to_scale=True)


def figures(space: InSpace, units: Units) -> Iterator[Section]:
    model = space.bare
    table = units.table(
        ("Storey", "", range(1, len(model.heights) + 1)),
        ("Height", HEIGHT, model.heights),
        ("Mass", "t", model.masses),
        *((f"Stiffness, {way}", "kN/m", e.stiffnesses) for way, e in space.storeys.items()),
        *(
            (f"Yield shear, {way}", "kN", [storey.yield_shear for storey in each.storeys])
            for way, each in space.storeys.items()
        ),
    )
    note = "Stiffness and strength are from a push of the members. The analysis is of the members."
    yield Section("Storeys, lowest first", [table, note])
    periods, ratios = model.periods[:_MODES], np.round(model.modes.mass_ratios[:_MODES], 3)
    table = units.table(
        ("Mode", "", range(1, len(periods) + 1)),
        ("Period", "s", periods),
        *((name, "%", ratios[:, at]) for at, name in enumerate(("Mass, X", "Mass, Y", "Twist"))),
    )
    note = "Of the bare elastic structure, without P-Δ. An import is compared with its file's P-Δ."
    yield Section("Modes", [table, note])
