"""The Scatter sheet: how the peaks vary over the records and with the dampers' bounds."""

from dataclasses import asdict

import numpy as np

from xlvd.dynamics.response import Response
from xlvd.dynamics.studies import STATISTICS, SuiteResult
from xlvd.templates.kit import (
    MAX_STOREYS,
    Chart,
    Label,
    Press,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_number,
    write_column,
    write_value,
)
from xlvd.templates.kit.blocks import EachRow
from xlvd.templates.time_history.inputs import CASE
from xlvd.templates.verification import read_model
from xlvd.templates.verification.cases import read_statistic
from xlvd.templates.verification.results_sheet import PEAKS
from xlvd.units import Floats
from xlvd.workbook.book import Book

MIXED = "[<0.1]0.00000;[<100]0.000;#,##0"  # for a column of several quantities

_STATISTICS = dict(zip(("mean", "envelope", "p84"), STATISTICS, strict=True))
_BOUNDS = {"lower": "Lower, λ_min", "nominal": "Nominal", "upper": "Upper, λ_max"}
_ENERGIES = {
    "dampers": "Dampers and their braces",
    "frame": "Frame, mostly by yielding",
    "inherent": "Inherent damping",
    "kinetic": "Motion that remains",
}


def add_scatter(workbook: Workbook) -> None:
    sheet = workbook.sheet("Scatter", "Scatter over the records and the bounds")
    sheet.buttons("run")
    sheet.section("Peaks of the damped building")
    sheet.note(
        "Each statistic is taken storey by storey. The first three columns are with nominal "
        "dampers. The last three use the statistic and the bounds on the dampers' force set "
        "on Basis."
    )
    unit = EachRow([(peak.unit, f"scatter_{key}") for key, peak in PEAKS.items()])
    columns = [
        Label("", "Peak", values=[peak.meaning for peak in PEAKS.values()], span=4, text=True),
        Label("", "Unit", unit, values=[peak.unit for peak in PEAKS.values()], text=True),
        *(
            Stored(f"scatter_{key}", _STATISTICS[key].capitalize(), unit, fmt=MIXED)
            for key in ("mean", "p84", "envelope")
        ),
        *(Stored(f"scatter_{key}", heading, unit, fmt=MIXED) for key, heading in _BOUNDS.items()),
    ]
    sheet.table("scatter", columns, len(PEAKS))
    _add_charts(workbook, sheet)
    sheet.section("Energy at the end of the records: the mean, with nominal dampers")
    sheet.stored("energy_input", "E_I", "Put in by the earthquake", "kN·m", "#,##0.0")
    for key, meaning in _ENERGIES.items():
        sheet.stored(f"energy_share_{key}", "", meaning, fmt="0.0%", source="Share of E_I")
    workbook.on("run", _run)


def _add_charts(workbook: Workbook, sheet: Sheet) -> None:
    stems = ("level", *(f"{peak}_{key}" for peak in ("drift", "force") for key in _STATISTICS))
    columns = [Stored(f"spread_{stem}", stem) for stem in stems]
    workbook.data.table("spread", columns, 2 * MAX_STOREYS)

    def series(peak: str) -> list[Series]:
        return [
            Series(
                kind.capitalize(),
                f"spread_{peak}_{key}",
                "spread_level",
                "line" if key == "mean" else "dashed",
            )
            for key, kind in _STATISTICS.items()
        ]

    sheet.charts(
        Chart(
            "Drift over the records",
            "Peak drift ratio",
            "Height (m)",
            series("drift"),
            x_fmt="0.0#%",
            x_range=(0, None),
        ),
        Chart(
            "Damper force over the records",
            "Peak force (kN)",
            "Height (m)",
            series("force"),
            x_range=(0, None),
        ),
        by="run",
    )


def _building_peaks(suite: SuiteResult, kind: str) -> list[float] | list[str]:
    if suite.failures:
        return [suite.failures[0][1].status] * len(PEAKS)
    return [peak.of_building(suite.statistic(peak.column, kind)) for peak in PEAKS.values()]


def _run(press: Press) -> None:
    book = press.book
    cases = press.shared[CASE.model].at(["site"])
    suites = {case.properties.bound: case.suite for case in reversed(cases)}  # those in service
    nominal = suites[1.0]
    for key, kind in _STATISTICS.items():
        write_column(book, f"scatter_{key}", _building_peaks(nominal, kind))
    chosen = read_statistic(book)
    for key in _BOUNDS:
        factor = 1.0 if key == "nominal" else read_number(book, f"basis_{key}_bound")
        write_column(book, f"scatter_{key}", _building_peaks(suites[factor], chosen))
    _store_profiles(book, nominal, read_model(book, CASE).heights)
    _store_energy(book, nominal)


def _store_profiles(book: Book, suite: SuiteResult, heights: Floats) -> None:
    levels = np.cumsum(heights)
    write_column(book, "spread_level", np.column_stack([levels - heights, levels]).ravel())
    for peak, quantity in (("drift", "drift_ratio"), ("force", "damper_force")):
        for key, kind in _STATISTICS.items():
            values = np.empty(0) if suite.failures else suite.statistic(quantity, kind)
            write_column(book, f"spread_{peak}_{key}", np.repeat(values, 2))


def _store_energy(book: Book, suite: SuiteResult) -> None:
    names = {"input": "energy_input"} | {key: f"energy_share_{key}" for key in _ENERGIES}
    if suite.failures:
        for name in names.values():
            write_value(book, name, suite.failures[0][1].status)
        return
    energies = [asdict(each.energy) for each in suite.outcomes if isinstance(each, Response)]
    means = {key: float(np.mean([energy[key] for energy in energies])) for key in names}
    write_value(book, "energy_input", means["input"])
    for key in _ENERGIES:
        write_value(book, names[key], means[key] / means["input"] if means["input"] else 0.0)
