"""The five steps as live formulas, and the floor forces of step 5."""

from xlvd.procedures.five_step import LONGEST_PERIOD
from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step.equations import damper_steps
from xlvd.templates.kit import Calc, Chart, Index, Result, Series, Sheet, Workbook
from xlvd.templates.kit.formulas import sum_from, sum_up_to

_FORCE = "#,##0.0"
_CURVE_POINTS = 151
_LEFT_OUT_OF_BRIEF = ("drift", "force_linear")


def add_steps(workbook: Workbook) -> None:
    sheet = workbook.sheet("Design", "The five steps", report=True)
    _add_building(sheet)
    _add_target(sheet)
    _add_dampers(sheet)
    _add_spectra(workbook, sheet)
    _add_validity(workbook)


def _add_building(sheet: Sheet) -> None:
    sheet.section("Building", DIRECTIONS)
    sheet.line("storey_count", "N", "Storeys", "COUNT(storey_weight)", fmt="0")
    sheet.line("total_weight", "W", "Seismic weight", "SUM(storey_weight)", "kN", _FORCE, "Σ W_i")
    sheet.line("total_mass", "m", "Mass", "total_weight/gravity", "t", _FORCE, "W / g")
    sheet.line(
        "omega_{d}",
        "ω_1",
        "Circular frequency",
        "2*PI()/period_{d}",
        unit="rad/s",
        fmt="0.000",
        source="2π / T_1",
    )
    sheet.line("cosine_{d}", "cos θ", "Inclination of the dampers", "COS(RADIANS(angle_{d}))")


def _add_target(sheet: Sheet) -> None:
    sheet.section("Step 1: performance objective", DIRECTIONS)
    by_reduction = "0.1/(1-reduction_{d})^2-0.05"
    by_damping = 'xi_target_{d}+IF(convention="Added",xi_inherent,0)'
    sheet.line(
        "xi_total_{d}",
        "ξ_t",
        "Total damping",
        f'IF(target_by="Reduction",{by_reduction},{by_damping})',
        fmt="0.0%",
        source="ξ, or ξ + ξ_i if added, or 0.10 / (1 − x)² − 0.05",
    )
    sheet.line(
        "xi_viscous_{d}",
        "ξ_v",
        "Damping from the dampers",
        'xi_total_{d}-IF(convention="Both",0,xi_inherent)',
        fmt="0.0%",
        source="ξ_t − ξ_i, or ξ_t where ξ serves as both",
        summary=True,
    )
    sheet.line(
        "eta_exact_{d}",
        "",
        "Reduction factor, unrounded",
        "SQRT(0.1/(0.05+xi_total_{d}))",
        source="√(0.10 / (0.05 + ξ_t))",
    )
    sheet.line(
        "eta_{d}",
        "η",
        "Reduction factor",
        'IF(eta_decimals="",eta_exact_{d},ROUND(eta_exact_{d},eta_decimals))',
        summary=True,
    )
    sheet.line(
        "sa_elastic_{d}",
        "S_e(T_1)",
        "Spectral acceleration at 5 %",
        "VD_SPECTRUM(site,period_{d})",
        unit="g",
        source="Site",
    )
    sheet.line(
        "sa_{d}",
        "S_e(T_1, η)",
        "Damped spectral acceleration",
        "VD_SPECTRUM_ETA(site,period_{d},eta_{d})",
        unit="g",
        source="η S_e(T_1), and more on the rising branch",
    )


def _add_dampers(sheet: Sheet) -> None:
    for heading, steps in damper_steps("total_weight*sa@", "W S_e, Eq. 8").items():
        sheet.section(heading, DIRECTIONS)
        for step in steps:
            formula, brief = step.formula_for("{d}", "{d}"), step.stem not in _LEFT_OUT_OF_BRIEF
            sheet.step(f"{step.stem}_{{d}}", step.quantity, formula, step.source, summary=brief)


def _add_spectra(workbook: Workbook, sheet: Sheet) -> None:
    longest = 'MIN(MAX(2,1.5*period_x,1.5*period_y),VD_SITE_VALUE(site,"longest_period"))'
    data = workbook.data
    data.line("curve_end", "", "Longest period drawn", longest, "s")
    columns = [
        Index(heading="Point"),
        Calc("curve_period", "Period", "s", f"curve_end*([#]-1)/{_CURVE_POINTS - 1}"),
        Result("curve_elastic", "At 5 %", "g"),
    ]
    data.table("curve", columns, _CURVE_POINTS, array="VD_SPECTRUM(site,curve_period)")
    series = [Series("5 % damping", "curve_period", "curve_elastic", colour=6)]
    for colour, (key, label) in enumerate(DIRECTIONS.items()):
        data.table(
            f"curve_of_{key}",
            [Result(f"curve_damped_{key}", f"Damped, {label}", "g")],
            _CURVE_POINTS,
            array=f"VD_SPECTRUM_ETA(site,curve_period,eta_{key})",
        )
        style = "dashed" if colour else "line"
        series += [
            Series(f"Damped, {label}", "curve_period", f"curve_damped_{key}", style, colour),  # type: ignore[arg-type]
            Series(f"Building, {label}", f"period_{key}", f"sa_{key}", "markers", colour),
        ]
    sheet.charts(
        Chart("Design spectra", "Period (s)", "Acceleration (g)", series, x_range=(0, None))
    )


def _add_validity(workbook: Workbook) -> None:
    for key, label in DIRECTIONS.items():
        workbook.advise(
            f"Period, for the five steps, {label}",
            f"period_{key}",
            "<=",
            f"{LONGEST_PERIOD}",
            unit="s",
            fmt="0.00",
            advice="Higher modes raise velocities and forces: rely on the time history.",
            of=key,
        )
        workbook.advise(
            f"η, against the floor of EC8 and NTC, {label}",
            f"eta_{key}",
            ">=",
            "0.55",
            fmt="0.000",
            advice="The paper ignores the floor. The codes do not let a spectrum analysis claim "
            "this reduction: rely on the time history.",
            of=key,
        )
    workbook.check(
        "Regularity: heaviest over lightest floor",
        "MAX(storey_weight)/MIN(storey_weight)",
        "<=",
        "1.5",
        fmt="0.00",
        advice="The procedure is for regular buildings; 1.5 is xlvd's own threshold. "
        "Rely on the time history.",
        warning=True,
    )


def add_floor_forces(workbook: Workbook) -> None:
    sheet = workbook.sheet("Floor forces", "Step 5, floor by floor", report=True)
    sheet.section("ESA1 floor forces and ESA2 column forces")
    sheet.note(
        "ESA1 loads the bare frame with F_i = F_h z_i W_i / Σ z_j W_j (Eq. 8). ESA2 replaces the "
        "dampers with rigid braces and loads each braced bay at the roof; its columns carry "
        "P_i = (N − i + 1) F_top tan θ (Eq. 10). Design the members for the envelope of the two."
    )
    columns = [
        Index(),
        Calc("floor_weight", "Weight W_i", "kN", "[storey_weight]", fmt=_FORCE),
        Calc(
            "floor_level",
            "Level z_i",
            "m",
            sum_up_to("storey_height"),
            fmt="0.00",
        ),
        Calc("floor_moment", "z_i W_i", "kN·m", "[floor_level]*[floor_weight]", fmt="#,##0"),
        Calc("floor_share", "Share", "", "[floor_moment]/SUM(floor_moment)"),
    ]
    for key, label in DIRECTIONS.items():
        force = f"floor_force_{key}"
        column = f"(storey_count-[#]+1)*top_force_{key}*TAN(RADIANS(angle_{key}))"
        shear = sum_from(force)
        columns += [
            Calc(force, f"{label}: force F_i", "kN", f"base_shear_{key}*[floor_share]", fmt=_FORCE),
            Calc(f"floor_shear_{key}", f"{label}: storey shear", "kN", shear, fmt=_FORCE),
            Calc(f"floor_column_{key}", f"{label}: column force P_i", "kN", column, fmt=_FORCE),
        ]
    sheet.table("floors", columns, count="storey_count")
