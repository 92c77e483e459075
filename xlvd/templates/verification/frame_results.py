"""What a frame's time history adds: member forces, plastic rotations, first yield and a drawing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlvd.dynamics.first_yield import HIGHEST_SCALE, first_yield
from xlvd.dynamics.response import Response
from xlvd.errors import NoResult
from xlvd.procedures.frame_demand import StoreyMembers, members_by_storey, yielded_ends
from xlvd.structure.elevation import elevation
from xlvd.templates.kit import (
    Chart,
    Index,
    Number,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.verification.cases import Direction, across, at_level
from xlvd.templates.verification.governing import add_governing
from xlvd.udfs.cells import Cell
from xlvd.verification import Verification
from xlvd.verification._members import ROTATION_LIMITS
from xlvd.verification._space_views import exceeded_in_frames, frames_of
from xlvd.verification._structure import Runs
from xlvd.workbook.book import Book

_POINTS = 1500  # of each part of the drawing; a larger frame is drawn in part
_PARTS = ("members", "braces", "dampers", "hinges", "exceeded")
_KEY = "Squares are dampers; dots are hinges that yield; orange members exceed their capacity"
_FORCE, _ROTATION = "#,##0", "0.0000"
_COLUMNS = {
    "compression": ("Column compression", "kN", _FORCE),
    "tension": ("Column tension", "kN", _FORCE),
    "column_moment": ("Column moment", "kN·m", _FORCE),
    "column_shear": ("Column shear", "kN", _FORCE),
    "worst_column": ("Most loaded column by N/N_pl + M/M_pl", "", "General"),
    "axial_together": ("Its N, with", "kN", _FORCE),
    "moment_together": ("its M", "kN·m", _FORCE),
    "beam_moment": ("Beam moment", "kN·m", _FORCE),
    "beam_rotation": ("Beam hinge", "rad", _ROTATION),
    "column_rotation": ("Column hinge", "rad", _ROTATION),
}
_STRENGTH_AGREEMENT = 0.25


def add_frame_results(workbook: Workbook, directions: Sequence[Direction]) -> None:
    sheet = workbook.sheet("Time history", "Time history")
    headings, each = across(directions)
    hinged = "OR(frame_hinged,space_used)"
    sheet.section("Limits on the hinges (optional)", shown=hinged)
    for kind in ROTATION_LIMITS:
        sheet.input(
            f"rotation_limit_{kind}",
            "θ_p",
            f"Your limit on the plastic rotation of a {kind}",
            None,
            "rad",
            Number(above=0, at_most=0.1),
            fmt="0.000",
            note="Blank takes each section's own, at each level",
            optional=True,
            when=hinged,
        )
    sheet.section("Hinges of the frames", headings, shown="frame_hinged=TRUE")
    sheet.stored(
        f"frame_first_yield{each}",
        "",
        at_level("Factor on the records at first yield, {}", "site"),
        fmt="0.00",
        source="Nominal dampers, under the record that loads a hinge most",
    )
    source = "Corner of the bare frames' pushover curve"
    sheet.stored(f"frame_strength{each}", "V_y", "Base shear strength", "kN", _FORCE, source)
    add_governing(sheet)
    for direction in directions:
        _add_members(sheet, direction)
        uplift = direction.named("frame_uplift")  # released; Schedule shows it with torsion
        workbook.data.stored(uplift, "T", "Largest uplift of a footing", "kN", _FORCE)
        _add_drawing(workbook, sheet, direction)
        _add_checks(workbook, direction)


def _add_members(sheet: Sheet, direction: Direction) -> None:
    name = direction.named
    title = direction.titled("Members of the frames, worst of all cases")
    sheet.section(title, shown="frame_used")
    sheet.note(
        "With gravity load. Without a plan, they are before the factor for torsion. N and M of the "
        "named column act at the same instant; compression is positive."
    )
    columns = [
        Stored(name(f"frame_{key}"), heading, unit, fmt=fmt, span=1 + is_text, text=is_text)
        for key, (heading, unit, fmt) in _COLUMNS.items()
        for is_text in [key == "worst_column"]
    ]
    count = f"COUNTA({columns[0].name})"
    sheet.table(name("frame_members"), [Index(), *columns], count=count, fitted=True)


def _add_drawing(workbook: Workbook, sheet: Sheet, direction: Direction) -> None:
    def named(part: str, axis: str) -> str:
        return direction.named(f"drawn_{part}_{axis}")

    columns = [Stored(named(part, axis), part) for part in _PARTS for axis in "xy"]
    workbook.data.table(direction.named("drawn_frames"), columns, _POINTS)
    looks = (("line", 6), ("thin", 1), ("blocks", 1), ("markers", 0), ("heavy", 4))
    series = [
        Series(part.capitalize(), named(part, "x"), named(part, "y"), style, colour)  # type: ignore[arg-type]
        for part, (style, colour) in zip(_PARTS, looks, strict=True)
    ]
    axes = (_KEY, "Height (m)")
    title = direction.titled("Frames, side by side")
    sheet.charts(Chart(title, *axes, series, y_range=(0, None), drawing=True), by="run")


def _add_checks(workbook: Workbook, direction: Direction) -> None:
    name = direction.named
    strength, typed = name("frame_strength"), f"INDEX({direction.column('yield_shear')},1)"
    if "yield_shear" in direction.inputs:
        workbook.preliminary(
            f"IF(COUNT({strength},{typed})=2,ABS({typed}/{strength}-1)>{_STRENGTH_AGREEMENT},FALSE)",
            direction.titled("The frames")
            + f" yield at {{ROUND({strength},0)}} kN, but storey 1 of the procedure at "
            f'{{ROUND({typed},0)}} kN: correct one, or press "Push frame" on Structure.',
            needs="run",
        )


def store_frame(book: Book, direction: Direction, found: Verification, axis: str) -> None:
    """With no frames, what an earlier run stored is cleared."""
    name, demand = direction.named, found.demand[axis]
    frame, origins = frames_of(found, axis)
    if frame is None and read_value(book, name("frame_uplift")) is None:
        return
    rows: list[Sequence[Cell]] = []
    uplift: Cell = None
    if frame and (failures := demand.failures()):
        uplift = failures[0].status
        rows = [[uplift] * len(_COLUMNS)] * len(frame.heights)
    elif frame:
        rows = list(members_by_storey(frame, demand, origins))
        uplift = demand.envelope("uplift").max() if origins is None else found.uplift(axis)
    for at, key in enumerate(StoreyMembers._fields):
        write_column(book, name(f"frame_{key}"), (row[at] for row in rows))
    write_value(book, name("frame_uplift"), uplift)
    hinged = frame if frame and frame.options.hinges else None
    write_value(book, name("frame_strength"), hinged and found.structure.strength(axis))
    write_value(book, name("frame_first_yield"), hinged and _first_yield(found.runs[axis], origins))
    parts: Sequence[Sequence[Sequence[Cell]]] = [[]] * len(_PARTS)
    if frame:
        damped, yielded = [bool(e.dampers) for e in frame.dampers], yielded_ends(demand, origins)
        parts = elevation(frame.building, damped, yielded, exceeded_in_frames(found, axis))
    _store_drawing(book, direction, parts)


def _first_yield(runs: Runs, origins: Any) -> Cell:
    suite, among = runs.demand.at(["site"])[0].suite, origins is None or origins >= 0
    use = [
        each.ductility.max() if isinstance(each, Response) else np.inf for each in suite.outcomes
    ]
    try:
        (factor,) = first_yield(runs.model, [suite.records[int(np.argmax(use))]], among=among)
    except NoResult:
        return "not found"
    return float(factor) if factor <= HIGHEST_SCALE else "none"


def _store_drawing(
    book: Book, direction: Direction, parts: Sequence[Sequence[Sequence[Cell]]]
) -> None:
    for part, points in zip(_PARTS, parts, strict=True):
        for at, axis in enumerate("xy"):
            values = (point[at] for point in points[:_POINTS])
            write_column(book, direction.named(f"drawn_{part}_{axis}"), values)
