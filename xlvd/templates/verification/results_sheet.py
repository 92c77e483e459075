"""The sheet of time-history results: bare against damped, and predicted against computed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlvd.templates.kit import MAX_STOREYS, Chart, Index, Series, Sheet, Stored, Workbook
from xlvd.templates.kit.blocks import Column, Live
from xlvd.templates.records.storage import MAX_RECORDS
from xlvd.templates.verification.cases import CROSS, LEVELS, Case, Direction, at_level
from xlvd.units import Floats

HISTORY_POINTS = 1200
_MOST_CASES = 72  # four levels and three bounds, at six temperatures


@dataclass(frozen=True)
class Peak:
    """A peak of the whole building, taken from the stored column of the same quantity."""

    column: str  # a field of `Response`
    storey: str  # "top", "base" or "largest"
    symbol: str
    meaning: str
    heading: str
    unit: str
    fmt: str

    def of_building(self, storeys: Floats) -> float:
        """The building's value, from that in each storey."""
        picks = {"top": storeys[-1], "base": storeys[0], "largest": storeys.max()}
        return float(picks[self.storey])

    @property
    def of_frame(self) -> bool:
        return not self.column.startswith("damper")


PEAKS = {
    "roof": Peak("displacement", "top", "u_N", "Roof displacement", "Floor displ.", "m", "0.0000"),
    "drift": Peak("drift", "largest", "Δ", "Largest storey drift", "Drift", "m", "0.0000"),
    "drift_ratio": Peak(
        "drift_ratio", "largest", "θ", "Largest drift ratio", "Drift ratio", "", "0.000%"
    ),
    "acceleration": Peak(
        "acceleration", "largest", "a", "Largest floor acceleration", "Floor accel.", "g", "0.000"
    ),
    "frame_shear": Peak(
        "storey_shear", "base", "V_f", "Base shear in the frame", "Frame shear", "kN", "#,##0"
    ),
    "total_shear": Peak(
        "total_shear", "base", "V_t", "Base shear, frame and dampers", "Total shear", "kN", "#,##0"
    ),
    "ductility": Peak(
        "ductility",
        "largest",
        "μ",
        "Largest ductility (0 with no yield shear)",
        "Ductility",
        "",
        "0.00",
    ),
    "residual_drift": Peak(
        "residual_drift",
        "largest",
        "Δ_r",
        "Largest residual drift",
        "Residual drift",
        "m",
        "0.0000",
    ),
    "damper_force": Peak(
        "damper_force", "largest", "F_d", "Damper force", "Damper force", "kN", "#,##0.0"
    ),
    "damper_stroke": Peak(
        "damper_stroke", "largest", "s", "Damper stroke", "Damper stroke", "m", "0.0000"
    ),
    "damper_velocity": Peak(
        "damper_velocity", "largest", "v", "Damper velocity", "Damper velocity", "m/s", "0.000"
    ),
}
BARE_PEAKS = {key: peak for key, peak in PEAKS.items() if peak.of_frame}
CASE_PEAKS = {
    key: peak for key, peak in PEAKS.items() if key not in ("roof", "drift", "residual_drift")
}


def add_results(workbook: Workbook, directions: Sequence[Direction]) -> None:
    """Names: tha_<peak>_<key> for the damped building and tha_bare_<peak>_<key> for the bare one;
    tha_storeys_<peak>_<key> and tha_storeys_bare_<peak>_<key> for the columns behind them.
    """
    sheet, data = workbook.sheet("Time history", "Time history"), workbook.data
    sheet.buttons("run")
    for direction in directions:
        frequent, site, rare = direction.cases
        _add_peaks(workbook, sheet, direction)
        for level, predicted in direction.predicted.items():
            _add_predicted(sheet, direction.case(level), predicted)
        _add_charts(workbook, sheet, site)
        sheet.section(direction.titled("Case by case"))
        _add_cases(sheet, direction)
        for case, place in ((site, sheet), (rare, sheet), (frequent, data)):
            _add_storeys(place, case, "", PEAKS)
            _add_storeys(data, case, "bare_", BARE_PEAKS)
            _add_records(place, case)
    if len(directions) == 1:
        sheet.section("The other direction, case by case", shown="cross_used")
        _add_cases(sheet, CROSS)


def _whole_building(case: Case, key: str, prefix: str = "") -> str:
    """The formula of a peak. Where a run failed, the columns hold the word for it."""
    column = case.named(f"storeys_{prefix}{key}")
    picks = {
        "top": f"INDEX({column},COUNT({column}))",
        "base": f"INDEX({column},1)",
        "largest": f"MAX({column})",
    }
    return f'IF(COUNT({column})=0,INDEX({column},1)&"",{picks[PEAKS[key].storey]})'


def _ratio(top: str, bottom: str) -> str:
    return f'IF(COUNT({top},{bottom})<2,"",IF({bottom}=0,"",{top}/{bottom}))'


def _heading(case: Case) -> Live:
    """It says why its column is empty."""
    name = LEVELS[case.level]
    return Live(name, f'{name.formula}&IF({case.in_use},"",", not run")')


def _add_peaks(workbook: Workbook, sheet: Sheet, direction: Direction) -> None:
    data, site = workbook.data, direction.case()
    levels = {each.level: _heading(each) for each in direction.cases}
    headings = levels | {"bare": at_level("{}, bare", "site"), "ratio": "Damped / bare"}
    sheet.section(direction.titled("Peaks, worst of the bounds"), headings)
    for key, peak in PEAKS.items():
        cells = [
            (case.named(key), _whole_building(case, key), peak.fmt) for case in direction.cases
        ]
        for case in direction.cases if peak.of_frame else ():
            bare, ratio = case.named(f"bare_{key}"), case.named(f"ratio_{key}")
            pair = [
                (bare, _whole_building(case, key, "bare_"), peak.fmt),
                (ratio, _ratio(case.named(key), bare), "0.00"),
            ]
            if case == site:
                cells += pair
            else:
                data.row("", case.titled(peak.meaning), "", *pair)
        sheet.row(
            peak.symbol, peak.meaning, peak.unit, *cells, before_ratio=len(LEVELS) + 1, by="run"
        )
    sheet.section(direction.titled("Damping"), {c.key: levels[c.level] for c in direction.cases})
    source = "Σ W_c / (4π W_s), from the mean peaks; the least of the bounds"
    sheet.stored("tha_added_damping_{d}", "ξ_d", "Added by the dampers", fmt="0.0%", source=source)
    for case in direction.cases:
        data.line(case.named("scale"), "", "Factor on the design suite", case.scale)
        data.stored(case.named("failures"), "", "Damped runs that collapsed or failed", fmt="0")
        (sheet if case == site else data).stored(case.named("basis"), "", "Records", wide=True)


def _add_predicted(sheet: Sheet, case: Case, predicted: Mapping[str, str]) -> None:
    headings = {"p": "Predicted", "c": "Computed", "r": "Ratio"}
    sheet.section(case.headed("Predicted against computed"), headings)
    for key, formula in predicted.items():
        peak, name = PEAKS[key], case.named(f"predicted_{key}")
        computed, ratio = (
            f'IF(run_state="current",{each},"")'
            for each in (case.named(key), _ratio(case.named(key), name))
        )
        sheet.row(
            peak.symbol,
            peak.meaning,
            peak.unit,
            (name, formula, peak.fmt),
            ("", computed, peak.fmt),
            (case.named(f"over_predicted_{key}"), ratio, "0.00"),
            before_ratio=2,
        )


def _add_cases(sheet: Sheet, direction: Direction) -> None:
    columns = [
        Stored(
            direction.named("cases_name"),
            "Level, bound and temperature",
            span=4,
            text=True,
            short=True,
        ),
        *(
            Stored(direction.named(f"cases_{key}"), each.heading, each.unit, fmt=each.fmt)
            for key, each in CASE_PEAKS.items()
        ),
    ]
    sheet.table(direction.named("cases"), columns, _MOST_CASES, fitted=True)


def _add_charts(workbook: Workbook, sheet: Sheet, case: Case) -> None:
    traces = ("bare_time", "bare_roof", "time", "roof", "stroke_mm", "force")
    history = {trace: case.named(f"history_{trace}") for trace in traces}
    columns = [Stored(name, name) for name in history.values()]
    workbook.data.table(case.named("history"), columns, HISTORY_POINTS)
    steps = ("level", "bare_drift", "drift", "acceleration_level", "bare_peak", "peak")
    profile = {step: case.named(f"profile_{step}") for step in steps}
    columns = [Stored(name, name) for name in profile.values()]
    workbook.data.table(case.named("profile"), columns, 2 * MAX_STOREYS)
    sheet.charts(
        Chart(
            case.titled("Drift profile"),
            "Peak drift ratio",
            "Height (m)",
            [
                Series("Damped", profile["drift"], profile["level"]),
                Series("Bare", profile["bare_drift"], profile["level"], "dashed"),
            ],
            x_fmt="0.0#%",
            x_range=(0, None),
        ),
        Chart(
            case.titled("Floor acceleration"),
            "Peak acceleration (g)",
            "Height (m)",
            [
                Series("Damped", profile["peak"], profile["acceleration_level"], "line+markers"),
                Series("Bare", profile["bare_peak"], profile["acceleration_level"], "dashed"),
            ],
            x_range=(0, None),
        ),
        by="run",
    )
    sheet.section(case.titled("Histories under one record"))
    sheet.stored(case.named("history_of"), "", "Record and damper shown", wide=True)
    sheet.charts(
        Chart(
            "Roof history",
            "Time (s)",
            "Roof displacement (m)",
            [
                Series("Bare", history["bare_time"], history["bare_roof"], "thin", colour=1),
                Series("Damped", history["time"], history["roof"], "thin", colour=0),
            ],
            x_range=(0, None),
        ),
        Chart(
            "Damper loop",
            "Stroke (mm)",
            "Force (kN)",
            [Series("Damper", history["stroke_mm"], history["force"], "thin")],
        ),
        by="run",
    )


def _add_storeys(sheet: Sheet, case: Case, prefix: str, peaks: Mapping[str, Peak]) -> None:
    title = case.headed(f"{'Bare' if prefix else 'Damped'} building, storey by storey")
    sheet.section(title, shown="" if sheet.hidden else case.in_use)
    columns: list[Column] = [
        Stored(case.named(f"storeys_{prefix}{key}"), peak.heading, peak.unit, fmt=peak.fmt)
        for key, peak in peaks.items()
    ]
    if sheet.hidden:
        return sheet.table(case.named(f"{prefix}storeys"), columns)
    count = f"COUNTA({columns[0].name})"
    sheet.table(case.named("storeys"), [Index(), *columns], count=count, fitted=True)


def _add_records(sheet: Sheet, case: Case) -> None:
    title = case.headed("Record by record, with nominal dampers")
    sheet.section(title, shown="" if sheet.hidden else case.in_use)
    stems = ("name", "status", "bare_drift", "drift", "shear", "force", "stroke", "imbalance")
    name = {stem: case.named(f"records_{stem}") for stem in stems}
    columns = [
        Stored(name["name"], "Record", span=3, text=True),
        Stored(name["status"], "Damped run", span=2, text=True, short=True),
        Stored(name["bare_drift"], "Drift ratio, bare", fmt="0.000%"),
        Stored(name["drift"], "Drift ratio, damped", fmt="0.000%"),
        Stored(name["shear"], "Frame base shear", "kN", fmt="#,##0"),
        Stored(name["force"], "Damper force", "kN", fmt="#,##0.0"),
        Stored(name["stroke"], "Damper stroke", "m", fmt="0.0000"),
        Stored(name["imbalance"], "Energy imbalance", fmt="0.00%"),
    ]
    sheet.table(case.named("records"), columns, MAX_RECORDS, fitted=not sheet.hidden)
