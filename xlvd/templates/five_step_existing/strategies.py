"""The five steps for three strategies side by side, and the values of the one that is chosen."""

from xlvd.hazard.codes.ec8 import ETA_FLOOR
from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step.equations import FORCE, Step, damper_steps
from xlvd.templates.five_step_existing.capacity import capacity_series
from xlvd.templates.five_step_existing.inputs import STRATEGIES
from xlvd.templates.kit import Chart, Quantity, Series, Workbook

_FACTOR = "0.000"
CHART_AXES = ("Roof displacement (m)", "Base shear (kN)")

_GIVEN = 'IF(strategy_by_{d}="Damping",strategy_xi_{d},strategy_q_{d})'

_SHARING = (
    Step(
        "xi_viscous",
        Quantity("ξ_v", "Damping from the dampers", "", "0.0%"),
        'IF(strategy_by_{d}="Damping",strategy_xi_{d},'
        "MAX(0,0.1/(eta_total#*strategy_q_{d})^2-0.05-xi_inherent))",
        "Given, or 0.10 / (η_tot q)² − 0.05 − ξ_i, Eqs. 5 and 7",
    ),
    Step(
        "eta_xi",
        Quantity("η_ξ", "Reduction by damping", "", _FACTOR),
        "SQRT(0.1/(0.05+xi_inherent+xi_viscous@))",
        "√(0.10 / (0.05 + ξ_i + ξ_v)), Eq. 6",
    ),
    Step(
        "eta_q",
        Quantity("η_q", "Reduction by ductility", "", _FACTOR),
        "MIN(1,eta_total#/eta_xi@)",
        "η_tot / η_ξ, at most 1, Eq. 8",
    ),
    Step("q", Quantity("q", "Behaviour factor", "", _FACTOR), "1/eta_q@", "1 / η_q"),
    Step(
        "eta_reached",
        Quantity("η_tot", "Total reduction", "", _FACTOR),
        "eta_q@*eta_xi@",
        "η_q η_ξ, Eq. 4",
    ),
    Step(
        "mu_demand",
        Quantity("μ", "Ductility demand", "", _FACTOR),
        "MAX(q@,eta_xi@/capacity_ratio#)",
        "q, or η_ξ D / C if that is more",
    ),
    Step(
        "ductility_status",
        Quantity("", "Ductility is enough", "", "General"),
        'IF(ROUND(mu_demand@/mu_capacity#,9)<=1,"Yes","No")',
        "μ ≤ μ_C",
    ),
    Step(
        "target_roof",
        Quantity("d", "Target roof displacement", "m"),
        "eta_xi@*elastic_roof#",
        "η_ξ d_max, by equal displacement",
    ),
    Step(
        "target_shear",
        Quantity("V", "Target base shear in the frame", "kN", FORCE),
        "MIN(capacity#,eta_xi@*demand#)",
        "η_ξ D, at most C",
    ),
    Step(
        "sa",
        Quantity("S_e", "Damped spectral acceleration", "g"),
        "VD_SPECTRUM_ETA(site,period#,eta_xi@)",
        "η_ξ S_e(T_1), with no floor",
    ),
)
_STEPS = {
    "Step 1: sharing the total reduction": _SHARING,
    **damper_steps("MIN(capacity#,total_weight*sa@)", "W S_e, at most the frame's strength C"),
}
_SUMMARY = ("xi_viscous", "q", "c_l", "c_nl")


def add_strategies(workbook: Workbook) -> None:
    """Names are <stem>_<direction>_<strategy>, such as c_nl_x_2."""
    for key, label in DIRECTIONS.items():
        title = f"Three strategies in {label}"
        sheet = workbook.sheet(f"Strategies {label}", title, report=True)
        for heading, lines in _STEPS.items():
            sheet.section(heading, STRATEGIES)
            for step in lines:
                formula = f'IF({_GIVEN}="","",{step.formula_for(f"{key}_{{d}}", key)})'
                sheet.step(f"{step.stem}_{key}_{{d}}", step.quantity, formula, step.source)
        targets = [
            Series(name, f"target_roof_{key}_{n}", f"target_shear_{key}_{n}", "markers", int(n) - 1)
            for n, name in STRATEGIES.items()
        ]
        chart = Chart(
            f"Targets on the capacity curve, {label}",
            *CHART_AXES,
            [*capacity_series(key), *targets],
            x_range=(0, None),
            y_fmt="#,##0",
        )
        sheet.charts(chart, rows=20)


def add_chosen(workbook: Workbook) -> None:
    """Names are <stem>_<direction>, as in the template for new buildings."""
    sheet = workbook.sheet("Design", "The chosen strategy")
    sheet.section("From the strategies above", DIRECTIONS)
    sheet.line(
        "strategy_number_{d}",
        "",
        "Strategy chosen on Inputs",
        "VALUE(RIGHT(strategy_{d}))",
        fmt='"DS"0',
        summary=True,
    )
    for lines in _STEPS.values():
        for stem, quantity, *_ in lines:
            options = ",".join(f"{stem}_{{d}}_{number}" for number in STRATEGIES)
            chosen = f"CHOOSE(strategy_number_{{d}},{options})"
            sheet.step(f"{stem}_{{d}}", quantity, chosen, summary=stem in _SUMMARY)
    for key, label in DIRECTIONS.items():
        workbook.require(
            f"strategy_{key}",
            f"xi_viscous_{key}>0",
            "this strategy needs no dampers in this direction: choose one that adds damping",
        )
        workbook.require(
            f"strategy_{key}",
            f"xi_viscous_{key}<1",
            "this strategy needs more than critical damping: allow more ductility, or strengthen",
        )
        workbook.advise(
            f"Ductility demand of the strategy, {label}",
            f"ROUND(mu_demand_{key},9)",
            "<=",
            f"ROUND(mu_capacity_{key},9)",
            fmt="0.00",
            advice="Add at least the damping ξ_min on Design, or strengthen the frame.",
            of=key,
        )
        workbook.advise(
            f"Chosen coefficient over the strategy's, {label}",
            f"c_chosen_{key}/c_nl_{key}",
            ">=",
            "0.95",
            fmt="0.00",
            advice="The strategy's ductility and forces, and Studies, are not those of the dampers "
            "to order. Choose a strategy with less damping.",
            when=f'c_chosen_{key}<>""',
            of=key,
        )
        workbook.advise(
            f"Reduction by damping, against the floor of EC8 and NTC, {label}",
            f"eta_xi_{key}",
            ">=",
            f"{ETA_FLOOR}",
            fmt=_FACTOR,
            advice="The paper goes below the floor, which only time history can justify.",
            of=key,
        )
