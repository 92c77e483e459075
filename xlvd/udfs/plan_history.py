"""Time history of a building in plan."""

from dataclasses import fields
from typing import Annotated

import numpy as np

from xlvd.dynamics.plan import LinePeaks, PlanFloor, PlanModel, PlanResponse
from xlvd.errors import InvalidInput, warn
from xlvd.hazard.pairs import paired
from xlvd.hazard.record import Record
from xlvd.udfs.arguments import Argument
from xlvd.udfs.cells import Grid, trimmed
from xlvd.udfs.declaration import udf
from xlvd.udfs.plan_tables import LineRow, floors_argument, lines_argument, plan_lines
from xlvd.udfs.record_range import read_record_range
from xlvd.udfs.time_history import Damping, PDelta, Rows, ScaleFactor, response_to

_COLUMNS = tuple(each.name for each in fields(LinePeaks))


def _read_component(name: str, grid: Grid) -> Record:
    if not trimmed(grid):
        raise InvalidInput(
            f"{name} is blank, so the other record has no partner: give both horizontal"
            " components, or times with zeros to shake one direction alone"
        )
    return read_record_range(name, grid)


def component(direction: str) -> Argument:
    words = f"The component along {direction}: time in s and acceleration in g, as from VD_RECORD"
    return Argument(words, "s, g", _read_component)


def pair_of(record_x: Record, record_y: Record) -> Record:
    if record_x.pga and np.array_equal(record_x.acceleration, record_y.acceleration):
        warn("record_x and record_y are the same, which is one component at 45°: give its partner")
    return paired(record_x, record_y)


@udf(unit="m, g, kN, m/s")
def VD_PLAN_THA(
    floors: Annotated[tuple[PlanFloor, ...], floors_argument],
    lines: Annotated[tuple[LineRow, ...], lines_argument],
    record_x: Annotated[Record, component("X")],
    record_y: Annotated[Record, component("Y")],
    damping: Damping = 0.05,
    scale_factor: ScaleFactor = 1.0,
    p_delta: PDelta = False,
) -> Rows:
    """Nonlinear time history of a building in plan: a header, then peaks for each row of lines.

    Columns: line, storey, the peaks of VD_THA along that line but for total_shear, and edge_drift.
    That is the storey's drift at its worst edge in the line's direction; without x_min to y_max,
    the outermost lines count as the edges. A collapse gives #N/A with its reason.
    """
    model = PlanModel(floors, plan_lines(floors, lines), damping, p_delta)
    response = response_to(model, pair_of(record_x, record_y), scale_factor)
    assert isinstance(response, PlanResponse)
    index = {(e.name, e.direction, e.position): at for at, e in enumerate(model.lines)}
    rows: Rows = [["line", "storey", *_COLUMNS, "edge_drift"]]
    for label, line, storey, _ in lines:
        peaks = [getattr(response.lines, name)[index[line], storey] for name in _COLUMNS]
        edge = response.along[line[1]].drift[storey]
        rows.append([label, storey + 1, *map(float, (*peaks, edge))])
    return rows
