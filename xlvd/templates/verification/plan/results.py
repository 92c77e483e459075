"""What a plan adds to the results: its own model and drawing, and the positions of its mass."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from xlvd.dynamics.plan import PlanLine, PlanModel
from xlvd.procedures.demand import Demand
from xlvd.procedures.plan_demand import (
    PlanSuite,
    all_positions,
    drift_beyond,
    twist_factor,
    worst_place,
)
from xlvd.templates.kit import (
    Chart,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.verification.cases import LEVELS, Direction, at_level
from xlvd.templates.verification.plan.sheet import RESISTING_LINES
from xlvd.udfs.cells import Cell
from xlvd.verification import InPlan, Verification
from xlvd.verification._structure import Runs
from xlvd.workbook.book import Book

Point = tuple[float | None, float | None]  # x and y, m; a gap in a line has neither


_BESIDE = ("plane_drift_ratio", "plan_twist")
_POSITIONS = 8
_MODES = 3
_SERIES = {
    "outline": ("Floor", "thin", 6),
    "lines": ("Stiffness", "dashed", 0),
    "dampers": ("Dampers", "line+markers", 1),
    "mass": ("Centre of mass", "blocks", 2),
    "moved": ("Mass, moved", "markers", 2),
    "stiffness": ("Centre of stiffness", "blocks", 0),
}


def has_richer_plane(direction: Direction) -> str:
    """A formula: there are frames, or storeys that bend, which the plan's storeys are not."""
    return f"AND(plan_used,OR(frame_used,{direction.named('bending_share')}>0))"


def add_plan_results(workbook: Workbook, directions: Sequence[Direction]) -> None:
    _add_model(workbook)
    sheet = workbook.sheet("Time history", "Time history")
    for direction in directions:
        name = direction.named
        title = direction.case().headed("Position by position, worst of the bounds")
        sheet.section(title, shown="plan_used")
        columns = [
            Stored(name("positions_name"), "Accidental eccentricity and pairs", span=6, text=True),
            Stored(name("positions_low"), "Drift ratio, edge at 0", fmt="0.000%"),
            Stored(name("positions_high"), "Drift ratio, far edge", fmt="0.000%"),
            Stored(name("positions_force"), "Damper force", "kN", fmt="#,##0.0"),
            Stored(name("positions_stroke"), "Damper stroke", "m", fmt="0.0000"),
        ]
        sheet.table(name("positions"), columns, _POSITIONS, fitted=True)
        _add_plane_beside(workbook, sheet, direction)


def _add_plane_beside(workbook: Workbook, sheet: Sheet, direction: Direction) -> None:
    title = direction.titled("The frames, or storeys that bend, beside the plan")
    headings = {case.key: LEVELS[case.level] for case in direction.cases}
    sheet.section(title, headings, shown=has_richer_plane(direction))
    sheet.stored("tha_plane_drift_ratio_{d}", "θ", "Drift ratio, run in a plane", fmt="0.000%")
    source = "Largest drift of an edge, over the largest mean of both edges"
    sheet.stored("tha_plan_twist_{d}", "δ_p", "Twist of the plan", "", "0.00", source)
    sheet.section(direction.titled("Hinges at the edge"), shown="AND(plan_used,frame_hinged)")
    sheet.stored(
        direction.named("drift_beyond"),
        "Δθ",
        "Further drift ratio of the edge",
        fmt="0.000%",
        source="δ_p θ or the plan's drift, less θ. The checks add it to each plastic rotation",
    )


def _add_model(workbook: Workbook) -> None:
    sheet = workbook.sheet("Plan", "")
    sheet.section("The plan that was analysed", shown="plan_used")
    workbook.data.stored("plan_notes", "", "What the plan assumes")
    sheet.live_note('IF(plan_notes="","Run the time history to see it.",plan_notes)', lines=3)
    sheet.stored("plan_period_twist", "T_θ", "Period of the mode that twists most", "s", "0.000")
    columns = [
        Stored("plan_mode", "Mode", fmt="0"),
        Stored("plan_mode_period", "Period", "s", fmt="0.000"),
        *(
            Stored(f"plan_mode_{key}", heading, fmt="0%")
            for key, heading in (("x", "Mass along X"), ("y", "Mass along Y"), ("twist", "Twist"))
        ),
    ]
    sheet.table("plan_modes", columns, _MODES)
    points = [Stored(f"plan_drawn_{part}_{axis}", part) for part in _SERIES for axis in "xy"]
    workbook.data.table("plan_drawn", points, 3 * RESISTING_LINES)
    series = [
        Series(label, f"plan_drawn_{part}_x", f"plan_drawn_{part}_y", style, colour)  # type: ignore[arg-type]
        for part, (label, style, colour) in _SERIES.items()
    ]
    sheet.charts(Chart("The plan, not to scale", "x (m)", "y (m)", series), rows=20)
    sheet.section("Lines of stiffness, in their lowest storey", shown="plan_used")
    columns = [
        Stored("plan_used_name", "Line", span=2, text=True),
        Stored("plan_used_along", "Along"),
        Stored("plan_used_position", "Position", "m", fmt="0.00"),
        Stored("plan_used_from", "From storey", fmt="0"),
        Stored("plan_used_to", "To storey", fmt="0"),
        Stored("plan_used_stiffness", "Stiffness", "kN/m", fmt="#,##0"),
        Stored("plan_used_strength", "Yield shear", "kN", fmt="#,##0"),
        Stored("plan_used_shear", at_level("Peak shear, {}", "site"), "kN", fmt="#,##0", span=2),
    ]
    sheet.table("plan_lines_used", columns, RESISTING_LINES, fitted=True)


def store_plan(book: Book, found: Verification) -> None:
    """With no plan, what an earlier run stored is cleared."""
    if not isinstance(found.structure, InPlan):
        if read_value(book, "plan_notes") is not None:
            for name in ("notes", "period_twist", "modes", "drawn", "lines_used"):
                book.write(f"plan_{name}", [])
        return
    model, demands = found.structure.model(found.dampers), found.demand
    write_value(book, "plan_notes", " ".join(model.notes))
    write_value(book, "plan_period_twist", model.torsional_period)
    numbers = np.arange(1.0, model.periods.size + 1)
    modes = np.column_stack([numbers, model.periods, model.mass_ratios])
    book.write("plan_modes", modes[:_MODES].tolist())
    lines = (row for axis, demand in demands.items() for row in _line_rows(model, axis, demand))
    book.write("plan_lines_used", list(lines))
    for part, points in _drawing(model, found.basis.number("eccentricity")).items():
        for at, axis in enumerate("xy"):
            write_column(book, f"plan_drawn_{part}_{axis}", (point[at] for point in points))


def _line_rows(model: PlanModel, axis: str, demand: Demand) -> Iterator[list[Cell]]:
    failures = demand.failures(["site"])
    shears = None if failures else demand.envelope("lines.storey_shear", ["site"])
    for row, line in enumerate(model.along(axis).lines):
        if standing := [at for at, each in enumerate(line.storeys) if each.stiffness]:
            lowest = line.storeys[standing[0]]
            strength: Cell = lowest.yield_shear if lowest.yield_shear < np.inf else "elastic"
            shear: Cell = failures[0].status if shears is None else float(shears[row, standing[0]])
            place = axis, line.position, standing[0] + 1.0, standing[-1] + 1.0
            yield [line.name, None, *place, lowest.stiffness, strength, shear]


def _drawing(model: PlanModel, eccentricity: float) -> dict[str, list[Point]]:
    floor = model.floors[0]
    assert floor.outline
    _, width, _, depth = floor.outline

    def strokes(lines: Iterable[PlanLine], start: float, end: float) -> list[Point]:
        points: list[Point] = []
        for line in lines:
            for share in (start, end):
                along_x = line.direction == "X"
                at = line.position
                points.append((share * width, at) if along_x else (at, share * depth))
            points.append((None, None))
        return points

    def having(key: str) -> list[PlanLine]:
        return [line for line in model.lines if any(getattr(s, key) for s in line.storeys)]

    moved: list[PlanModel] = [
        at.of_plan(model) for at in all_positions(eccentricity) if not at.swapped
    ]
    return {
        "outline": [(0.0, 0.0), (width, 0.0), (width, depth), (0.0, depth), (0.0, 0.0)],
        "lines": strokes(having("stiffness"), 0.0, 1.0),
        "dampers": strokes(having("dampers"), 0.42, 0.58),
        "mass": [(floor.x, floor.y)],
        "moved": [(each.floors[0].x, each.floors[0].y) for each in moved],
        "stiffness": list(dict.fromkeys(map(tuple, model.centres_of_stiffness.round(3).tolist()))),
    }


def store_positions(book: Book, direction: Direction, demand: Demand) -> None:
    suites = [case.suite for case in demand.at(["site"]) if isinstance(case.suite, PlanSuite)]
    rows: list[Sequence[Cell]] = []
    for position in suites[0].positions if suites else ():
        own, kind = [suite.positions[position] for suite in suites], demand.statistic
        failed = [failure.status for suite in own for _, failure in suite.failures]
        peaks: Sequence[Cell] = failed[:1] * 4
        if not peaks:
            edges = np.max([suite.statistic("edge_drift_ratio", kind) for suite in own], (0, 2))
            peaks = edges.tolist() + [
                max(float(worst_place(suite, quantity, kind).max()) for suite in own)
                for quantity in ("damper_force", "damper_stroke")
            ]
        label = position.label
        rows.append([label[0].upper() + label[1:], *[None] * 5, *peaks])
    book.write(direction.named("positions"), rows)


def store_plane_drifts(book: Book, direction: Direction, runs: Runs) -> None:
    """Of the frames, or the storeys that bend, which are run beside a plan, and its twist."""
    if not runs.beside and read_value(book, direction.case().named(_BESIDE[0])) is None:
        return  # nothing of an earlier run to clear
    beside, in_plan, beyond = runs.beside and runs.beside.demand, runs.demand, []
    for case in direction.cases:
        drift: Cell = None
        twist: Cell = None
        if beside and beside.at(levels := [case.level]):
            failures = beside.failures(levels)
            drift = failures[0].status if failures else beside.envelope("drift_ratio", levels).max()
            twist = None if in_plan.failures(levels) else twist_factor(in_plan, case.level)
            if twist and not failures:
                edge = in_plan.envelope("drift_ratio", levels).max()
                beyond.append(drift_beyond(*np.array([[drift], [twist], [edge]])))
        for stem, value in zip(_BESIDE, (drift, twist), strict=True):
            write_value(book, case.named(stem), value)
    write_value(book, direction.named("drift_beyond"), max(beyond, default=None))
