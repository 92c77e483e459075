"""The Modes sheet: live periods, shapes and added damping."""

from xlvd.templates.kit import Calc, Chart, Index, Number, Result, Series, Workbook
from xlvd.templates.kit.formulas import sum_up_to
from xlvd.templates.kit.workbook import MAX_STOREYS

_MOST_MODES = 8
_SHAPES = (1, 2, 3)


def add_modes(workbook: Workbook) -> None:
    sheet = workbook.sheet("Modes", "Modes, and the damping that the devices add")
    sheet.section("First mode")
    sheet.line("storey_count", "N", "Storeys", "COUNT(storey_mass)", fmt="0")
    sheet.line("total_mass", "m", "Total mass", "SUM(storey_mass)", "t", "#,##0.0", summary=True)
    sheet.input(
        "modal_drift_ratio",
        "θ",
        "Drift ratio for nonlinear dampers",
        0.005,
        rule=Number(fraction=True, above=0),
        fmt="0.00%",
        affects=(),
        note="Each mode is scaled to this largest drift ratio. The time history does not use it",
    )
    for name, symbol, meaning, column, unit, fmt in (
        ("period_bare", "T_1", "Period of the bare frame", "mode_period", "s", "0.000"),
        ("period_damped", "T_1d", "Period with the dampers", "mode_period_damped", "s", "0.000"),
        ("xi_added", "ξ_v", "Added damping", "mode_added_damping", "", "0.0%"),
    ):
        source = "Mode 1 of the table below"
        sheet.line(name, symbol, meaning, f"INDEX({column},1)", unit, fmt, source, summary=True)
    sheet.line(
        "xi_total", "ξ", "Total damping", "xi_inherent+xi_added", fmt="0.0%", source="ξ_i + ξ_v"
    )
    _add_shapes(workbook)
    series = [Series(f"Mode {n}", f"shape_{n}", "shape_level", "line+markers") for n in _SHAPES]
    sheet.charts(
        Chart("Mode shapes of the bare frame", "Displacement, 1 at the roof", "Height (m)", series),
    )
    sheet.section(f"The first {_MOST_MODES} modes at most")
    sheet.note(
        "The frame is elastic here, and without P-Δ. Added damping is the modal strain energy "
        "estimate Σ k″ δ² / (2 Σ (k + k′) δ²), where k′ and k″ are the storage and loss stiffness "
        "of dampers and braces at the mode's own frequency, and δ the storey drifts."
    )
    columns = [
        Index(heading="Mode"),
        Result("mode_period", "Period, bare", "s", key="period", fmt="0.000"),
        Result("mode_participation", "Participation", key="participation", fmt="0.000", span=2),
        Result("mode_mass_ratio", "Effective mass", key="mass_ratio", fmt="0.0%"),
        Calc(
            "mode_mass_sum",
            "Effective mass so far",
            "",
            sum_up_to("mode_mass_ratio"),
            fmt="0.0%",
        ),
        Result(
            "mode_period_damped", "Period, dampers", "s", key="period_with_dampers", fmt="0.000"
        ),
        Result("mode_added_damping", "Added damping", key="added_damping", fmt="0.0%"),
    ]
    sheet.table(
        "modes",
        columns,
        _MOST_MODES,
        count=f"MIN(storey_count,{_MOST_MODES})",
        array=f"VD_MODES(storeys,modal_drift_ratio,{_MOST_MODES})",
    )


def _add_shapes(workbook: Workbook) -> None:
    """The chart's points, from the ground up. #N/A leaves a point out."""
    floors = [Result(f"floor_shape_{n}", f"Mode {n}") for n in (0, *_SHAPES)]
    workbook.data.table(
        "floor_shapes",
        floors,
        MAX_STOREYS + 1,  # the first row is the header
        array=f"VD_MODE_SHAPES(storeys,{len(_SHAPES)})",
    )
    level = sum_up_to("storey_height", "[#]-1")
    columns = [Calc("shape_level", "Height", formula=f"IF([#]>storey_count+1,NA(),{level})")]
    for n in _SHAPES:
        shape = f"IF([#]=1,0,[floor_shape_{n}])"
        formula = f"IF(OR([#]>storey_count+1,storey_count<{n}),NA(),{shape})"
        columns.append(Calc(f"shape_{n}", f"Mode {n}", formula=formula))
    workbook.data.table("shapes", [Index(), *columns], MAX_STOREYS + 1)
