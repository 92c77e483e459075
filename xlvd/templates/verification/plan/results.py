"""What a plan adds to the results: its own model and drawing, and the positions of its mass."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from xlvd.dynamics.plan import PlanLine, PlanModel
from xlvd.procedures.demand import Demand
from xlvd.procedures.plan_demand import (
    PlanSuite,
    all_positions,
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
from xlvd.templates.kit.findings import worded_in
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.verification.cases import LEVELS, Direction, at_level
from xlvd.templates.verification.plan.sheet import RESISTING_LINES
from xlvd.udfs.cells import Cell
from xlvd.verification import InPlan, Verification
from xlvd.verification._structure import Runs
from xlvd.workbook.book import Book

Point = tuple[float | None, float | None]  # x and y, m; a gap in a line has neither


_POSITIONS = 8
_MODES = 3
_POINTS = 3 * RESISTING_LINES
_SERIES = {
    "outline": ("Floor", "thin", 6),
    "lines": ("Stiffness", "dashed", 0),
    "dampers": ("Dampers", "line+markers", 1),
    "mass": ("Centre of mass", "blocks", 2),
    "moved": ("Mass, moved", "markers", 2),
    "stiffness": ("Centre of stiffness", "blocks", 0),
}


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
        _add_twist(sheet, direction)
        meaning = "Further drift ratio of the edge"  # released
        workbook.data.stored(name("drift_beyond"), "Δθ", meaning, fmt="0.000%")


def _add_twist(sheet: Sheet, direction: Direction) -> None:
    headings = {case.key: LEVELS[case.level] for case in direction.cases}
    sheet.section(direction.titled("What the twist adds"), headings, shown="plan_used")
    meaning = "Drift ratio in the plan's middle"
    sheet.stored("tha_plane_drift_ratio_{d}", "θ", meaning, "", "0.000%", "Mean of both edges")
    source = "Largest drift of an edge, over θ"
    sheet.stored("tha_plan_twist_{d}", "δ_p", "Twist of the plan", "", "0.00", source)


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
    workbook.data.table("plan_drawn", points, _POINTS)
    series = [
        Series(label, f"plan_drawn_{part}_x", f"plan_drawn_{part}_y", style, colour)  # type: ignore[arg-type]
        for part, (label, style, colour) in _SERIES.items()
    ]
    sheet.charts(Chart("The plan, not to scale", "x (m)", "y (m)", series), rows=20, by="run")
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
    plan = found.structure
    model, (periods, ratios) = plan.model(found.dampers), plan.modes
    write_value(book, "plan_notes", worded_in(" ".join(model.notes), units_of(book)))
    write_value(book, "plan_period_twist", plan.torsional_period)
    modes = np.column_stack([np.arange(1.0, periods.size + 1), periods, ratios])
    book.write("plan_modes", modes[:_MODES].tolist())
    lines = (row for axis, runs in found.runs.items() for row in _line_rows(plan, axis, runs))
    book.write("plan_lines_used", list(lines)[:RESISTING_LINES])
    for part, points in _drawing(model, found.basis.number("eccentricity")).items():
        for at, axis in enumerate("xy"):
            write_column(book, f"plan_drawn_{part}_{axis}", (e[at] for e in points[:_POINTS]))


def _line_rows(plan: InPlan, axis: str, runs: Runs) -> Iterator[list[Cell]]:
    failures = runs.demand.failures(["site"])
    shears = None if failures else plan.line_shears(runs, axis)
    for row, line in enumerate(plan.bare.along(axis).lines):
        if standing := [at for at, each in enumerate(line.storeys) if each.stiffness]:
            lowest = line.storeys[standing[0]]
            strength: Cell = lowest.yield_shear if lowest.yield_shear < np.inf else "elastic"
            strength = "by member" if plan.has_hinges(axis) else strength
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


def store_twist(book: Book, direction: Direction, found: Verification, axis: str) -> None:
    """With no plan, what an earlier run stored is cleared."""
    demand, is_plan, beyond = found.demand[axis], isinstance(found.structure, InPlan), []
    if not is_plan and read_value(book, direction.case().named("plane_drift_ratio")) is None:
        return
    for case in direction.cases:
        middle: Cell = None
        twist: Cell = None
        if is_plan and (failures := demand.failures([case.level])):
            middle = failures[0].status
        elif is_plan and demand.at([case.level]):
            edge = float(demand.envelope("drift_ratio", [case.level]).max())
            middle = edge / (twist := twist_factor(demand, case.level))
            beyond.append(edge - edge / twist)
        write_value(book, case.named("plane_drift_ratio"), middle)
        write_value(book, case.named("plan_twist"), twist)
    write_value(book, direction.named("drift_beyond"), max(beyond, default=None))
