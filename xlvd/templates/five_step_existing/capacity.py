"""The Capacity sheet: the bilinear curves, and the total reduction that they call for."""

from xlvd.procedures.five_step import LONGEST_PERIOD
from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step_existing.inputs import CURVES
from xlvd.templates.kit import Calc, Index, Series, Sheet, Value, Workbook

_FORCE = "#,##0"
_LEAST_SHARE = 0.85  # of the weight in the demand, which gives the paper's demands


def add_capacity(workbook: Workbook) -> None:
    sheet = workbook.sheet("Capacity", "Capacity over demand", report=True)
    sheet.section("Building", DIRECTIONS)
    sheet.line("storey_count", "N", "Storeys", "COUNT(storey_weight)", fmt="0")
    sheet.line("total_weight", "W", "Seismic weight", "SUM(storey_weight)", "kN", _FORCE)
    sheet.line("total_mass", "m", "Mass", "total_weight/gravity", "t", source="W / g")
    sheet.line("omega_{d}", "ω_1", "Circular frequency", "2*PI()/period_{d}", "rad/s")
    sheet.line("cosine_{d}", "cos θ", "Inclination of the dampers", "COS(RADIANS(angle_{d}))")
    _add_fit(sheet)
    _add_demand(sheet)
    for key, label in DIRECTIONS.items():
        _add_lines(workbook, key)
        _add_checks(workbook, key, label)


def _add_fit(sheet: Sheet) -> None:
    sheet.section("The bilinear curve of equal area", DIRECTIONS)
    sheet.results(
        'VD_BILINEAR(pushover_curve_{d},fit_method,"",secant_share,strength_loss)',
        [
            Value(
                "capacity_{d}",
                "yield_force",
                "C",
                "Yield base shear",
                "kN",
                _FORCE,
                "Plateau of the fit",
            ),
            Value("yield_roof_{d}", "yield_displacement", "d_y", "Roof displacement at yield", "m"),
            Value(
                "ultimate_roof_{d}", "end_displacement", "d_u", "Ultimate roof displacement", "m"
            ),
        ],
    )
    sheet.line(
        "mu_capacity_{d}",
        "μ_C",
        "Ductility capacity",
        "ultimate_roof_{d}/yield_roof_{d}",
        fmt="0.00",
        source="d_u / d_y, which is also the largest q",
    )
    sheet.line(
        "fit_period_{d}",
        "T_y",
        "Period of the bilinear curve",
        "2*PI()*SQRT(modal_mass_{d}*yield_roof_{d}/(participation_{d}*capacity_{d}))",
        unit="s",
        fmt="0.000",
        source="2π √(M* d_y / (Γ C))",
    )


def _add_demand(sheet: Sheet) -> None:
    sheet.section("Demand, and the reduction needed", DIRECTIONS)
    sheet.line(
        "sa_elastic_{d}",
        "S_e(T_1)",
        "Spectral acceleration at 5 %",
        "VD_SPECTRUM(site,period_{d})",
        unit="g",
        source="Site",
    )
    sheet.line(
        "demand_share_{d}",
        "λ",
        "Share of the weight",
        f'IF(mass_share="",MAX({_LEAST_SHARE},modal_mass_{{d}}/total_mass),mass_share)',
        fmt="0.000",
        source=f"M* / m and at least {_LEAST_SHARE}, unless typed on Inputs",
    )
    sheet.line(
        "demand_{d}",
        "D",
        "Elastic base shear",
        'IF(typed_demand_{d}="",demand_share_{d}*total_weight*sa_elastic_{d},typed_demand_{d})',
        unit="kN",
        fmt=_FORCE,
        source="λ W S_e, unless typed on Inputs",
    )
    sheet.line(
        "elastic_roof_{d}",
        "d_max",
        "Elastic roof displacement",
        "yield_roof_{d}*demand_{d}/capacity_{d}",
        unit="m",
        source="d_y D / C",
    )
    sheet.line(
        "capacity_ratio_{d}",
        "C / D",
        "Capacity over demand",
        "capacity_{d}/demand_{d}",
        fmt="0.000",
        summary=True,
    )
    sheet.line(
        "eta_total_{d}",
        "η_tot",
        "Total reduction needed",
        'IF(typed_eta_total_{d}="",capacity_ratio_{d},typed_eta_total_{d})',
        fmt="0.000",
        source="C / D, Eq. 3, unless assumed on Inputs",
        summary=True,
    )
    sheet.line(
        "xi_min_{d}",
        "ξ_min",
        "Least damping from the dampers",
        "MAX(0,0.1/(MIN(eta_total_{d},capacity_ratio_{d})*mu_capacity_{d})^2-0.05-xi_inherent)",
        fmt="0.0%",
        source="0.10 / (η μ_C)² − 0.05 − ξ_i, at least 0; η is the lesser of η_tot and C / D",
        summary=True,
    )


def _add_lines(workbook: Workbook, key: str) -> None:
    points = {
        "bilinear_roof": "0,yield_roof_{d},ultimate_roof_{d}",
        "bilinear_shear": "0,capacity_{d},capacity_{d}",
        "linear_roof": "0,elastic_roof_{d},elastic_roof_{d}",
        "linear_shear": "0,demand_{d},demand_{d}",
    }
    columns = [
        Calc(f"{stem}_{key}", stem, "", f"CHOOSE([#],{values.format(d=key)})")
        for stem, values in points.items()
    ]
    workbook.data.table(f"capacity_lines_{key}", [Index(heading="Point"), *columns], 3)


def capacity_series(key: str) -> list[Series]:
    """The background of a direction's capacity chart."""
    return [
        Series(
            "Pushover", f"pushover_plot_displacement_{key}", f"pushover_plot_shear_{key}", colour=6
        ),
        Series("Bilinear", f"bilinear_roof_{key}", f"bilinear_shear_{key}", "dashed", 4),
        Series("Elastic, to D", f"linear_roof_{key}", f"linear_shear_{key}", "thin", 7),
    ]


def _add_checks(workbook: Workbook, key: str, label: str) -> None:
    workbook.example_value(
        f"the total reduction in {label}",
        f"typed_eta_total_{key}",
        premises=(f"period_{key}", *CURVES[key].points),
    )
    workbook.preliminary(
        f"fit_period_{key}/period_{key}>1.2",
        f"The bilinear curve in {label} has a period of {{ROUND(fit_period_{key},2)}} s, so the "
        f"storey model is too stiff and the stroke too small: type that period (period_{key}).",
    )
    workbook.advise(
        f"Assumed total reduction, against C / D, {label}",
        f"eta_total_{key}",
        "<=",
        f"capacity_ratio_{key}",
        fmt="0.000",
        advice="The frame will yield more than the strategies say; the ductility check allows for "
        "that. Clear the assumed value on Inputs.",
        when=f'typed_eta_total_{key}<>""',
        of=key,
    )
    workbook.advise(
        f"Period, for the five steps, {label}",
        f"period_{key}",
        "<=",
        f"{LONGEST_PERIOD}",
        unit="s",
        fmt="0.00",
        advice="The estimates of velocity and force miss the higher modes: rely on time history.",
        of=key,
    )
