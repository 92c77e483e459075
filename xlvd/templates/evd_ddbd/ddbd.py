"""Direct displacement-based design as live formulas."""

from xlvd.procedures.evd.ddbd import MAX_DAMPING
from xlvd.templates.evd_ddbd.optional_designs import add_standing, blank_unless
from xlvd.templates.kit import Calc, Chart, Index, Result, Series, Sheet, Value, Workbook

_FORCE, _PER_CENT = "#,##0.0", "0.0%"
_CURVE_POINTS = 81
_DESIGN = (
    "storeys,site,design_drift,yield_drift,xi_dampers,damping_formula,hysteresis_constant,"
    "xi_inherent,reduction_rule"
)


def add_ddbd(workbook: Workbook) -> None:
    sheet = workbook.sheet("DDBD", "Direct displacement-based design", report=True)
    sheet.section("Substitute structure")
    add_standing(workbook, sheet, "DDBD", f"VD_DDBD_PROBLEM({_DESIGN})")
    _add_substitute(sheet)
    _add_damping(sheet)
    _add_base_shear(sheet)
    _add_charts(workbook, sheet)
    _add_shape(sheet)
    blank_unless(sheet, "ddbd_on")
    _add_storeys(workbook)
    workbook.advise(
        "DDBD: design drift, against the limit at DE",
        "design_drift",
        "<=",
        "basis_drift_site",
        fmt="0.00%",
        advice="Lower the design drift.",
        when="NOT(by_elf)",
    )
    workbook.advise(
        "DDBD: drift by time history, against the design drift",
        "tha_drift_ratio_de",
        "<=",
        "design_drift",
        fmt="0.00%",
        advice="Detail the frame for more ductility, or lower the drift limit at DE so that step 5 "
        "raises the dampers.",
        needs="run",
        when="NOT(by_elf)",
    )
    workbook.advise(
        "DDBD: total damping",
        "ddbd_damping",
        "<=",
        f"{MAX_DAMPING:g}",
        fmt=_PER_CENT,
        advice="The reduced spectrum is doubtful at such damping: rely on the time history.",
        when="NOT(by_elf)",
    )


def _add_substitute(sheet: Sheet) -> None:
    sheet.line(
        "ddbd_displacement",
        "Δ_d",
        "Design displacement",
        "SUM(ddbd_inertia)/SUM(ddbd_moment)",
        unit="m",
        fmt="0.0000",
        source="Σ m Δ² / Σ m Δ, from Displaced shape",
    )
    sheet.line(
        "ddbd_mass",
        "m_e",
        "Effective mass",
        "SUM(ddbd_moment)/ddbd_displacement",
        unit="t",
        fmt=_FORCE,
        source="Σ m Δ / Δ_d",
    )
    sheet.line(
        "ddbd_height",
        "H_e",
        "Effective height",
        "SUM(ddbd_overturning)/SUM(ddbd_moment)",
        unit="m",
        fmt="0.000",
        source="Σ m Δ h / Σ m Δ",
    )
    sheet.line(
        "ddbd_ductility",
        "μ",
        "Ductility",
        "MAX(1,ddbd_displacement/(yield_drift*ddbd_height))",
        fmt="0.000",
        source="Δ_d / (θ_y H_e), at least 1",
    )


def _add_damping(sheet: Sheet) -> None:
    sheet.section("Equivalent viscous damping")
    sheet.line(
        "ddbd_share",
        "β",
        "Damper force over storey shear",
        "2*PI()*xi_dampers/lambda_factor",
        fmt="0.000",
        source="2π ξ_FVD / λ; 2 ξ_FVD if linear (Eq. 4)",
    )
    sheet.line(
        "ddbd_xi_elastic",
        "ξ_V1",
        "The dampers' damping at the elastic period",
        "xi_dampers/SQRT(ddbd_ductility)",
        fmt=_PER_CENT,
        source="ξ_FVD / √μ",
    )
    sheet.line(
        "ddbd_by_priestley",
        "",
        "By Eq. 3",
        "VD_EVD_PRIESTLEY(ddbd_ductility,hysteresis_constant,xi_dampers,xi_inherent)",
        fmt=_PER_CENT,
        source="ξ_el + C (μ − 1) / (π μ) + ξ_FVD",
    )
    sheet.line(
        "ddbd_by_fit",
        "",
        "By Eq. 5",
        "VD_EVD_FITTED(ddbd_ductility,ddbd_xi_elastic)",
        fmt=_PER_CENT,
        source="0.03671 + 0.9644 ξ_V1 √μ + 0.7841 (μ − 1) / (π μ)",
    )
    sheet.line(
        "ddbd_by_asce",
        "",
        "By ASCE 7",
        "VD_EVD_ASCE(ddbd_ductility,ddbd_xi_elastic,ddbd_period/SQRT(ddbd_ductility),"
        "corner_period,xi_inherent)",
        fmt=_PER_CENT,
        source="ξ_el + ξ_V1 √μ + q_H (0.64 − ξ_el)(1 − 1 / μ), q_H at T_e / √μ",
    )
    sheet.results(
        f"VD_DDBD({_DESIGN})",
        [
            Value(
                "ddbd_damping",
                "damping",
                "ξ",
                "Damping used",
                fmt=_PER_CENT,
                source="By the formula chosen on Inputs",
            ),
            Value(
                "ddbd_period",
                "period",
                "T_e",
                "Effective period",
                unit="s",
                fmt="0.000",
                source="Where the damped spectrum first reaches Δ_d",
            ),
        ],
    )
    sheet.line(
        "ddbd_reduction",
        "η",
        "Damped over 5 % spectrum",
        "ddbd_displacement/VD_SPECTRUM_SD(site,ddbd_period)",
        fmt="0.000",
        source="DBD12: √(0.07 / (0.02 + ξ)). Near fault: its root. EC8: √(0.10 / (0.05 + ξ))",
    )


def _add_base_shear(sheet: Sheet) -> None:
    sheet.section("Base shear")
    sheet.line(
        "ddbd_stiffness",
        "K_e",
        "Effective stiffness",
        "ddbd_mass*(2*PI()/ddbd_period)^2",
        unit="kN/m",
        fmt="#,##0",
        source="4π² m_e / T_e²",
    )
    sheet.line(
        "ddbd_base_shear",
        "V_b",
        "Base shear at the design drift",
        "ddbd_stiffness*ddbd_displacement",
        unit="kN",
        fmt=_FORCE,
        source="K_e Δ_d, before P-Δ",
    )


def _add_charts(workbook: Workbook, sheet: Sheet) -> None:
    longest = 'MIN(2*ddbd_period,VD_SITE_VALUE(site,"longest_period"))'
    workbook.data.line("ddbd_curve_end", "", "Longest period", f"IF(ddbd_on,{longest},0)")
    periods = Calc("ddbd_curve_period", "T", "", f"ddbd_curve_end*(([#]-1)/{_CURVE_POINTS - 1})")
    workbook.data.table("ddbd_curve_periods", [periods], _CURVE_POINTS)
    for name, call in (
        ("elastic", "VD_SPECTRUM_SD(site,ddbd_curve_period)"),
        ("damped", "VD_DDBD_SPECTRUM(site,ddbd_curve_period,ddbd_damping,reduction_rule)"),
    ):
        column = Result(f"ddbd_curve_{name}", name)
        workbook.data.table(
            f"ddbd_curves_{name}", [column], _CURVE_POINTS, array=call, when="ddbd_on"
        )
    sheet.charts(
        Chart(
            "Displacement spectrum",
            "Period (s)",
            "Displacement (m)",
            [
                Series("Damped", "ddbd_curve_period", "ddbd_curve_damped"),
                Series("5 %", "ddbd_curve_period", "ddbd_curve_elastic", "dashed"),
                Series("Design", "ddbd_period", "ddbd_displacement", "markers"),
            ],
            x_range=(0, None),
        )
    )


def _add_shape(sheet: Sheet) -> None:
    sheet.section("Displaced shape")
    sheet.note(
        "Δ = ω_θ θ_c h (4 H_n − h) / (4 H_n − h_1), after DBD12. The higher-mode factor ω_θ is 1 "
        "up to 6 storeys, and falls linearly to 0.85 at 16."
    )
    columns = [
        Index(),
        Result("ddbd_level", "Level h", "m", fmt="0.00", key="level"),
        Result("ddbd_shape", "Δ", "m", fmt="0.0000", key="displacement"),
        Calc("ddbd_moment", "m Δ", "t·m", "[storey_mass]*[ddbd_shape]", fmt="#,##0.000"),
        Calc("ddbd_inertia", "m Δ²", "t·m²", "[ddbd_moment]*[ddbd_shape]", fmt="#,##0.000"),
        Calc("ddbd_overturning", "m Δ h", "t·m²", "[ddbd_moment]*[ddbd_level]", fmt=_FORCE),
    ]
    shape = "VD_DDBD_SHAPE(storeys,design_drift)"
    sheet.table("ddbd_shapes", columns, count="storey_count", array=shape)


def _add_storeys(workbook: Workbook) -> None:
    sheet = workbook.sheet("DDBD storeys", "DDBD: frame and dampers", report=True)
    sheet.section("Storeys, and one damper of each along its axis")
    sheet.note(
        "Nine tenths of V_b is spread as m Δ, and the rest acts at the roof. A damper's force is "
        "F = β V / (n cos θ), its stroke s the drift times cos θ, v = 2π s / T_e and c = F / v^α. "
        "If some storeys have no dampers, β rises in the others to dissipate as much. The frame "
        "yields at θ_y and carries V at its drift, with the P-Δ shear if Basis includes it. "
        "These are the dampers before step 5; Schedule has those to order."
    )
    columns = [
        Result(f"ddbd_{name}", heading, unit, fmt=fmt, key=name.removeprefix("storey_"))
        for name, heading, unit, fmt in (
            ("floor_force", "Floor force", "kN", _FORCE),
            ("shear", "Shear V", "kN", _FORCE),
            ("drift", "Drift", "m", "0.0000"),
            ("drift_ratio", "Drift ratio", "", "0.00%"),
            ("damper_force", "Damper force", "kN", _FORCE),
            ("damper_stroke", "Stroke", "m", "0.0000"),
            ("damper_velocity", "Velocity", "m/s", "0.000"),
            ("c", "Constant c", "kN·(s/m)^α", _FORCE),
            ("storey_stiffness", "Frame stiffness", "kN/m", "#,##0"),
            ("yield_shear", "Frame yield shear", "kN", "#,##0"),
        )
    ]
    call = (
        "VD_DDBD_STOREYS(storeys,design_drift,yield_drift,xi_dampers,ddbd_period,alpha,hardening,"
        "tha_p_delta)"
    )
    sheet.table("ddbd_storeys", [Index(), *columns], count="storey_count", array=call)
    blank_unless(sheet, "ddbd_on")
