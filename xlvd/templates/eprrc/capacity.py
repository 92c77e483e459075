"""Steps 2 and 4: the performance point, and the bilinear capacity spectrum."""

from xlvd.templates.eprrc.inputs import TYPED
from xlvd.templates.kit import Calc, Chart, Index, Result, Series, Sheet, Value, Workbook
from xlvd.templates.pushover import MOST_POINTS

_CAPACITY = "VD_CAPACITY_SPECTRUM(pushover_curve,roof_factor,system_mass)"
_DEMAND_POINTS = 80


def add_capacity(workbook: Workbook) -> None:
    sheet = workbook.sheet("Capacity", "Performance point of the bare frame", report=True)
    _add_system(sheet)
    _add_point(workbook, sheet)
    _add_bilinear(sheet)
    _add_chart(workbook, sheet)


def _typed_or(typed: str, computed: str) -> str:
    return f'IF({typed}="",{computed},{typed})'


def _add_system(sheet: Sheet) -> None:
    sheet.section("Step 1: the capacity spectrum, S_d = d / Γ and S_a = V / (M* g)")
    sheet.line("storey_count", "N", "Storeys", "COUNT(storey_mass)", fmt="0")
    either = "Inputs, or else Structure"
    sheet.line(
        "roof_factor",
        "Γ",
        "Participation factor",
        _typed_or("typed_participation", "participation"),
        source=either,
    )
    sheet.line(
        "system_mass",
        "M*",
        "Modal mass",
        _typed_or("typed_modal_mass", "modal_mass"),
        unit="t",
        source=either,
    )
    sheet.line(
        "elastic_period",
        "T_s",
        "Elastic period",
        _typed_or("typed_period", "frame_period"),
        unit="s",
        fmt="0.000",
        source=either,
    )
    sheet.line(
        "ts_over_tg",
        "T_s / T_g",
        "Over the spectrum's corner period",
        'elastic_period/VD_SITE_VALUE(site,"corner_period")',
        fmt="0.000",
        source="Up to 1: short period, Eq. 37. Above: Eq. 39",
    )


def _add_point(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Step 2: the performance point by the capacity spectrum method")
    sheet.results(
        f"VD_PERFORMANCE_POINT({_CAPACITY},site,kappa,xi_inherent)",
        [
            Value("computed_sd", "sd", "S_d", "Displacement", "m", source="Capacity meets demand"),
            Value("computed_sa", "sa", "S_a", "Acceleration", "g"),
            Value(
                "computed_period",
                "period",
                "T_sec",
                "Secant period",
                unit="s",
                fmt="0.000",
                source="2π √(S_d / (S_a g))",
            ),
            Value(
                "computed_loop",
                "loop_damping",
                "ζ_h",
                "Damping of the full loop",
                fmt="0.0%",
                source="(2 / π)(2 area / (S_a S_d) − 1)",
            ),
            Value(
                "computed_damping",
                "damping",
                "ζ_eff",
                "Effective damping",
                fmt="0.0%",
                source="ζ_0 + κ min(ζ_h, 45 %)",
            ),
        ],
    )
    sheet.live_note(
        'IF(ISNA(computed_sd),"There is no performance point: the demand exceeds the capacity to '
        'the end of the curve or spectrum. ","")'
        f'&IF({TYPED},"The design uses the typed point and drifts.",'
        '"The design uses this point, and the drifts of the storey model pushed to it.")'
    )
    sheet.line(
        "point_sd",
        "S_du",
        "Performance point in use",
        f"IF({TYPED},typed_sd,computed_sd)",
        unit="m",
        summary=True,
    )
    sheet.line("point_roof", "d", "Roof displacement", "roof_factor*point_sd", "m", source="Γ S_du")
    workbook.require(
        "storey_stiffness",
        "frame_period<site_longest_period",
        '="the period is "&FIXED(frame_period,1)&" s, beyond the end of the design spectrum: give '
        'stiffness in kN/m and mass in t"',
    )
    workbook.require(
        "pushover_source",
        f"OR({TYPED},NOT(ISNA(computed_sd)))",
        "there is no performance point, as the demand exceeds the capacity to the end of the "
        "curve or spectrum: check that the curve is yours and in the right units, push further, "
        "or strengthen the frame",
    )
    workbook.require(
        "point_source",
        f"OR({TYPED},ISERROR(point_roof),ISNUMBER(INDEX(pushed_drift_ratio,1)))",
        "with P-Δ the storey model loses its strength before the performance point: check its "
        "stiffness, yield shears and hardening, or type the point and drifts",
    )
    workbook.require(
        "mu_definition",
        "1+beta*(mu-1)>0",
        "the frame has lost so much strength that Eq. 41 leaves it none: choose Displacement",
    )
    workbook.require(
        "typed_sd",
        f"OR(NOT({TYPED}),typed_sd*roof_factor<=MAX(pushover_curve_displacement))",
        "the point lies beyond the end of the pushover curve: give it in m, or choose Computed",
    )
    workbook.check(
        "Difference between the typed and the computed performance point",
        "ABS(typed_sd/computed_sd-1)",
        "<=",
        "0.2",
        fmt="0.0%",
        advice="Typed values do not follow the site or the curve. Renew them, or choose Computed.",
        warning=True,
        when=TYPED,
    )
    workbook.preliminary(
        "ABS(elastic_period/frame_period-1)>0.1",
        "The storeys have a period of {ROUND(frame_period,3)} s, but {typed_period} s is "
        "typed: check their stiffness, or clear the period on Inputs (typed_period).",
        when='typed_period<>""',
    )
    workbook.advise(
        "Post-yield stiffness β at the performance point",
        "beta",
        ">=",
        "0",
        fmt="0.000",
        advice="The curves assume a frame that hardens. Rely on the time history, with P-Δ.",
    )


def _add_bilinear(sheet: Sheet) -> None:
    sheet.section("Step 4: the bilinear capacity spectrum of equal area")
    sheet.results(
        f'VD_BILINEAR({_CAPACITY},"initial",point_sd)',
        [
            Value("point_sa", "end_force", "S_au", "Acceleration at the point", "g"),
            Value(
                "yield_sd",
                "yield_displacement",
                "S_dy",
                "Yield displacement",
                unit="m",
                source="On the initial slope",
            ),
            Value("yield_sa", "yield_force", "S_ay", "Yield acceleration", "g"),
        ],
    )
    sheet.line(
        "mu_eq_41",
        "",
        "Initial over secant stiffness",
        "point_sd*yield_sa/(yield_sd*point_sa)",
        fmt="0.000",
        source="S_du S_ay / (S_dy S_au), Eq. 41",
    )
    sheet.line(
        "mu_displacement",
        "",
        "Displacement ductility",
        "point_sd/yield_sd",
        fmt="0.000",
        source="S_du / S_dy",
    )
    sheet.line(
        "mu",
        "μ_s",
        "Plasticity factor",
        'MAX(1,IF(mu_definition="Eq. 41",mu_eq_41,mu_displacement))',
        fmt="0.000",
        source="One of the two, as chosen on Inputs",
        summary=True,
    )
    sheet.line(
        "beta",
        "β",
        "Post-yield over initial stiffness",
        "IF(mu_displacement<1.000001,1,(point_sa/yield_sa-1)/(mu_displacement-1))",
        fmt="0.000",
        source="Eq. 42; 1 if the frame has not yielded",
        summary=True,
    )


def _add_chart(workbook: Workbook, sheet: Sheet) -> None:
    data = workbook.data
    spectral = [
        Index(heading="Point"),
        Calc("capacity_sd", "Sd", "m", "[pushover_plot_displacement]/roof_factor"),
        Calc("capacity_sa", "Sa", "g", "[pushover_plot_shear]/(system_mass*gravity)"),
    ]
    data.table("capacity_spectrum", spectral, MOST_POINTS)
    corners = [
        Index(heading="Point"),
        Calc("bilinear_sd", "Sd", "m", "CHOOSE([#],0,yield_sd,point_sd)"),
        Calc("bilinear_sa", "Sa", "g", "CHOOSE([#],0,yield_sa,point_sa)"),
    ]
    data.table("bilinear", corners, 3)
    beyond = "IFERROR(MAX(2*elastic_period,1.2*computed_period),4*elastic_period)"
    data.line("demand_end", "", "Longest period drawn", f"MIN({beyond},site_longest_period)", "s")
    # From half the elastic period, so that the plateau does not dwarf the capacity.
    period = f"demand_end-(demand_end-elastic_period/2)*(1-([#]-1)/{_DEMAND_POINTS - 1})"
    data.table(
        "demand_periods",
        [Index(heading="Point"), Calc("demand_period", "Period", "s", period)],
        _DEMAND_POINTS,
    )
    series = [
        Series("Capacity", "capacity_sd", "capacity_sa", colour=0),
        Series("Bilinear", "bilinear_sd", "bilinear_sa", "dashed", 4),
    ]
    for key, label, damping, colour in (
        ("elastic", "Demand, inherent damping", "xi_inherent", 7),
        ("reduced", "Demand, effective damping", "computed_damping", 2),
    ):
        sa, sd = f"demand_{key}_sa", f"demand_{key}_sd"
        displacement = f"[{sa}]*gravity*([demand_period]/(2*PI()))^2"
        data.table(
            f"demand_{key}",
            [Index(heading="Point"), Result(sa, "Sa", "g"), Calc(sd, "Sd", "m", displacement)],
            _DEMAND_POINTS,
            array=f"VD_SPECTRUM(site,demand_period,{damping})",
        )
        series.append(Series(label, sd, sa, colour=colour))
    series.append(Series("Point in use", "point_sd", "point_sa", "markers", 1))
    titles = ("Capacity and demand", "Spectral displacement (m)", "Spectral acceleration (g)")
    sheet.charts(Chart(*titles, series, x_range=(0, None), y_range=(0, None)), rows=20)
