"""The Incremental sheet: the suite at rising intensity, and where each limit is first reached."""

from itertools import takewhile

import numpy as np

from xlvd.dynamics.modal import modes
from xlvd.dynamics.response import Failure
from xlvd.dynamics.studies import Crossing, Incremental, first_crossing, run_incremental
from xlvd.hazard.response_spectrum import pseudo_acceleration
from xlvd.templates.kit import (
    Calc,
    Chart,
    Index,
    Label,
    Number,
    Press,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_number,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.kit.blocks import EachRow, Shown
from xlvd.templates.time_history.inputs import DIRECTION, LIMITS
from xlvd.templates.time_history.scatter import MIXED
from xlvd.templates.verification import suite_of
from xlvd.templates.verification.cases import read_statistic
from xlvd.templates.verification.results_sheet import PEAKS
from xlvd.templates.verification.running import ordered_model
from xlvd.templates.verification.space.sheet import add_storeys_only
from xlvd.templates.verification.structures import read_structure
from xlvd.udfs.cells import Cell
from xlvd.units import Floats
from xlvd.workbook.book import Book

_MOST_LEVELS = 40
_DRAWN_RECORDS = 11
_GREY = 7  # in the palette
_DRAWN = {"drift_ratio": "Drift ratio", "damper_force": "Damper force (kN)"}


def add_incremental(workbook: Workbook) -> None:
    sheet = workbook.sheet("Incremental", "Incremental dynamic analysis")
    sheet.buttons("run")
    sheet.section("Incremental dynamic analysis, with nominal dampers", report=True)
    add_storeys_only(sheet, "ida_model_note")
    sheet.input(
        "ida_step",
        "",
        "First factor on the design suite, and the step",
        0.25,
        rule=Number(above=0, at_most=100),
        fmt="0.00#",
        affects=("run",),
    )
    sheet.input(
        "ida_levels",
        "",
        "Number of steps",
        12,
        rule=Number(whole=True, at_least=1, at_most=_MOST_LEVELS),
        affects=("run",),
    )
    sheet.stored("ida_unit_pga", "", "Mean PGA at a factor of 1", "g", "0.000")
    sheet.stored("ida_unit_sa", "S_a", "Mean S_a(T_1, 5 %) at a factor of 1", "g", "0.000")
    sheet.stored("ida_ending", "", "Statistic, and collapse", wide=True)
    _add_crossings(sheet)
    _add_charts(workbook, sheet)
    _add_levels(sheet)
    workbook.on("run", _run)


def _times(factor: str, unit: str) -> str:
    return f'IF(ISNUMBER([{factor}]),[{factor}]*{unit},"")'


def _add_crossings(sheet: Sheet) -> None:
    sheet.section("Intensity at which each limit is first reached", report=True)
    sheet.note(
        "Factors are interpolated between the steps. The last column is for the single record "
        "that gets there first without collapsing. Limits are those of Basis and Inputs."
    )
    peaks = [PEAKS[key] for key in LIMITS]
    headings = [peak.heading + f" ({peak.unit})" * bool(peak.unit) for peak in peaks]
    limit = f"CHOOSE([#],{','.join(LIMITS.values())})"
    unit = EachRow([(PEAKS[key].unit, f"ida_{key}") for key in LIMITS])
    columns = [
        Label("", "Peak", unit, values=headings, span=3, text=True),
        Calc("ida_limit", "Limit", unit, f'IF({limit}="","",{limit})', fmt=MIXED),
        Stored("ida_limit_status", "Outcome", span=4, text=True),
        Stored("ida_limit_factor", "Factor", fmt="0.00"),
        Shown("ida_limit_pga", "PGA", "g", _times("ida_limit_factor", "ida_unit_pga"), fmt="0.000"),
        Shown("ida_limit_sa", "S_a", "g", _times("ida_limit_factor", "ida_unit_sa"), fmt="0.000"),
        Stored("ida_limit_earliest", "Factor, first record", fmt="0.00"),
    ]
    sheet.table("ida_limits", columns, len(LIMITS))


def _add_charts(workbook: Workbook, sheet: Sheet) -> None:
    curves = ["suite", *map(str, range(1, _DRAWN_RECORDS + 1))]
    names = ["curve_factor", *(f"curve_{key}_{curve}" for key in _DRAWN for curve in curves)]
    names += [f"curve_{key}_limit" for key in _DRAWN]
    workbook.data.table("curves", [Stored(name, name) for name in names], _MOST_LEVELS + 1)
    charts = []
    for key, title in _DRAWN.items():
        label = "Records"
        series = [
            Series(label, "curve_factor", f"curve_{key}_{curve}", "thin", _GREY, curve == "1")
            for curve in curves[1:]
        ]
        series.append(Series("Suite", "curve_factor", f"curve_{key}_suite", "line+markers", 0))
        series.append(Series("Limit", "curve_factor", f"curve_{key}_limit", "dashed", 1))
        y_fmt = "0.0%" if key == "drift_ratio" else "General"
        heading = f"{PEAKS[key].heading} as the intensity rises"
        charts.append(Chart(heading, "Factor on the design suite", title, series, y_fmt=y_fmt))
    sheet.charts(*charts, by="run")


def _add_levels(sheet: Sheet) -> None:
    sheet.section("Step by step")
    sheet.note(
        f"The charts show up to {_DRAWN_RECORDS} single records. Total shear is at the base."
    )
    columns = [
        Index(heading="Step"),
        Stored("ida_factor", "Factor", fmt="0.00#"),
        Stored("ida_failures", "Failed runs", fmt="0"),
        *(Stored(f"ida_{k}", PEAKS[k].heading, PEAKS[k].unit, fmt=PEAKS[k].fmt) for k in LIMITS),
    ]
    sheet.table("ida", columns, _MOST_LEVELS, count="COUNT(ida_factor)", fitted=True)


def _weights(key: str, storeys: int) -> Floats:
    """Picks the base for a peak that is the base's, and otherwise lets the largest govern."""
    return np.eye(storeys)[0] if PEAKS[key].storey == "base" else np.ones(storeys)


def _run(press: Press) -> None:
    book, records = press.book, suite_of(press)
    model, kind = ordered_model([DIRECTION], press, DIRECTION), read_statistic(book)
    factors = read_number(book, "ida_step") * np.arange(1, read_number(book, "ida_levels") + 1)
    study = run_incremental(
        read_structure(book, DIRECTION)(model),
        records,
        factors.tolist(),
        progress=lambda done, total: book.progress(f"Incremental analysis: {done} of {total} runs"),
    )
    period = modes(model).periods[0]
    write_value(book, "ida_unit_pga", np.mean([record.pga for record in records]))
    write_value(book, "ida_unit_sa", np.mean([pseudo_acceleration(r, period) for r in records]))
    write_value(book, "ida_ending", _ending(study, kind))
    write_column(book, "ida_factor", factors)
    write_column(book, "ida_failures", (len(suite.failures) for suite in study.suites))
    write_column(book, "curve_factor", [0.0, *factors])

    rows = []
    for key, name in LIMITS.items():
        quantity, weights = PEAKS[key].column, _weights(key, len(model.storeys))
        suite = study.curve(quantity, kind, weights)
        singles = [study.record_curve(index, quantity, weights) for index in range(len(records))]
        limit = None if read_value(book, name) is None else read_number(book, name)
        write_column(book, f"ida_{key}", (v.status if isinstance(v, Failure) else v for v in suite))
        rows.append(_crossing_row(study, suite, singles, limit))
        if key in _DRAWN:
            _store_curves(book, key, suite, singles, limit)
    for index, stem in enumerate(("status", "factor", "earliest")):
        write_column(book, f"ida_limit_{stem}", (row[index] for row in rows))


Curve = list[float | Failure]


def _crossing_row(
    study: Incremental, suite: Curve, singles: list[Curve], limit: float | None
) -> tuple[Cell, Cell, Cell]:
    if limit is None:
        return "No limit given", None, None
    crossing = first_crossing(study.scales, suite, limit)
    each = (first_crossing(study.scales, curve, limit) for curve in singles)
    earliest = min((one.scale for one in each if one.status == "reached"), default=None)
    return _outcome(crossing), crossing.scale if crossing.status == "reached" else None, earliest


def _outcome(crossing: Crossing) -> str:
    if crossing.status == "reached":
        return "Reached"
    ending = "" if crossing.status == "not reached" else f", then {crossing.status}"
    return f"Not reached up to {crossing.scale:g}{ending}"


def _store_curves(
    book: Book, key: str, suite: Curve, singles: list[Curve], limit: float | None
) -> None:
    curves = {"suite": suite}
    for number in range(1, _DRAWN_RECORDS + 1):
        curves[str(number)] = singles[number - 1] if number <= len(singles) else []
    for name, curve in curves.items():
        sound = list(takewhile(lambda value: not isinstance(value, Failure), curve))
        write_column(book, f"curve_{key}_{name}", [0.0, *sound] if curve else [])
    write_column(book, f"curve_{key}_limit", [limit] * (len(suite) + 1) if limit else [])


def _ending(study: Incremental, kind: str) -> str:
    basis = f"{kind.capitalize()} over the records"
    for scale, suite in zip(study.scales, study.suites, strict=True):
        if suite.failures:
            return f"{basis}. At a factor of {scale:g}, {suite.note}."
    return f"{basis}. No run collapses up to a factor of {study.scales[-1]:g}."
