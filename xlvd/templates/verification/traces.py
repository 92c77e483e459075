"""The points of the time-history charts: profiles, the roof's history and a damper's loop."""

from collections.abc import Mapping

import numpy as np

from xlvd.dynamics.model import Model
from xlvd.dynamics.response import Analysis, Histories, Response
from xlvd.dynamics.solver import analyse_many
from xlvd.dynamics.studies import SuiteResult
from xlvd.templates.kit import write_column, write_value
from xlvd.templates.verification.cases import Case
from xlvd.templates.verification.results_sheet import HISTORY_POINTS
from xlvd.units import Floats
from xlvd.workbook.book import Book

_LOOP_SECONDS = 8.0  # drawn about the peak stroke; longer, and the loops blot each other out
_DECIMALS = 7


def store_profiles(book: Book, case: Case, heights: Floats, peaks: Mapping[str, Floats]) -> None:
    """Drift is drawn as a step a storey, and acceleration at the floors."""
    levels, nothing = np.cumsum(heights), np.empty(0)
    columns = {
        "level": np.column_stack([levels - heights, levels]).ravel(),
        "drift": np.repeat(peaks.get("drift_ratio", nothing), 2),
        "bare_drift": np.repeat(peaks.get("bare_drift_ratio", nothing), 2),
        "acceleration_level": levels,
        "peak": peaks.get("acceleration", nothing),
        "bare_peak": peaks.get("bare_acceleration", nothing),
    }
    for name, values in columns.items():
        write_column(book, case.named(f"profile_{name}"), values)


def store_histories(book: Book, case: Case, model: Model, suite: SuiteResult, scale: float) -> None:
    """Histories under the record that drifts the damped building most, of those that completed."""
    completed = [
        (outcome, record)
        for record, outcome in zip(suite.records, suite.outcomes, strict=True)
        if isinstance(outcome, Response)
    ]
    traces: dict[str, Floats] = {}
    shown = "None: no damped run completed."
    if completed:
        worst, record = max(completed, key=lambda pair: pair[0].drift_ratio.max())
        analyses = [Analysis(each, record, scale) for each in (model.bare(), model)]
        storey = int(worst.damper_force.argmax())
        for prefix, run in zip(("bare_", ""), analyse_many(analyses, histories=True), strict=True):
            if isinstance(run, Response) and run.histories:
                traces |= _traces(run.histories, prefix, storey)
        shown = (
            f"{record.name}, which gives the largest drift. The loop is of a damper in storey "
            f"{storey + 1}, for {_LOOP_SECONDS:g} s about its peak stroke."
        )
    write_value(book, case.named("history_of"), shown)
    for name in ("bare_time", "bare_roof", "time", "roof", "stroke_mm", "force"):
        values = np.round(traces.get(name, np.empty(0)), _DECIMALS)
        write_column(book, case.named(f"history_{name}"), values)


def _traces(histories: Histories, prefix: str, storey: int) -> dict[str, Floats]:
    roof = histories.displacement[:, -1]
    kept = _extremes(roof)
    traces = {f"{prefix}time": histories.time[kept], f"{prefix}roof": roof[kept]}
    if prefix:
        return traces
    stroke, force = histories.damper_stroke[:, storey], histories.damper_force[:, storey]
    from_peak = histories.time - histories.time[np.abs(stroke).argmax()]
    window = np.flatnonzero(np.abs(from_peak) <= _LOOP_SECONDS / 2)
    window = window[:: -(-window.size // HISTORY_POINTS)]
    return traces | {"stroke_mm": 1000 * stroke[window], "force": force[window]}


def _extremes(values: Floats) -> list[int]:
    """At most HISTORY_POINTS positions: the low and the high of each stretch, so peaks survive."""
    stretches = np.array_split(np.arange(values.size), min(values.size, HISTORY_POINTS // 2))
    pairs = ((at[values[at].argmin()], at[values[at].argmax()]) for at in stretches)
    return sorted({int(position) for pair in pairs for position in pair})
