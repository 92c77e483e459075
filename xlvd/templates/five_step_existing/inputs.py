"""The Inputs sheet: building, strategies, dampers and storeys."""

from typing import Any

from xlvd.dampers.devices import ALPHA_RANGE
from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step_existing import example
from xlvd.templates.kit import (
    ANGLE,
    FRACTION,
    YES_NO,
    Choice,
    Index,
    Input,
    Number,
    Sheet,
    Workbook,
)
from xlvd.templates.pushover import Direction

STRATEGIES = {"1": "DS1", "2": "DS2", "3": "DS3"}
_SHARE = Number(fraction=True, above=0)


CURVES = {
    key: Direction(label, example.pushover(key), (f"period_{key}",))
    for key, label in DIRECTIONS.items()
}


def add_inputs(workbook: Workbook) -> None:
    sheet = workbook.sheet("Inputs", "Building, strategies and dampers", report=True)
    _add_building(sheet)
    _add_fit(sheet)
    _add_strategies(sheet)
    _add_dampers(sheet)
    _add_storeys(workbook, sheet)


def _add_building(sheet: Sheet) -> None:
    sheet.section("Building and demand", DIRECTIONS)
    periods = tuple(example.PERIODS.values())
    sheet.input(
        "period_{d}",
        "T_1",
        "Fundamental period",
        periods,
        unit="s",
        rule=Number(above=0, at_most=10),
        note="Of the cracked frame, as on the pushover curve",
    )
    sheet.input("xi_inherent", "ξ_i", "Inherent damping", 0.05, rule=FRACTION)
    sheet.input(
        "mass_share",
        "λ",
        "Share of the weight in the demand",
        None,
        rule=Number(above=0, at_most=1),
        optional=True,
        note="Blank takes the first mode's, at least 0.85",
    )
    sheet.input(
        "typed_demand_{d}",
        "D",
        "Or: elastic base shear from your analysis",
        None,
        unit="kN",
        fmt="#,##0",
        optional=True,
    )
    sheet.input(
        "typed_eta_total_{d}",
        "η_tot",
        "Total reduction that you assume",
        example.ETA_TOTAL,
        rule=Number(above=0, at_most=1),
        optional=True,
        note="The paper assumes 0.56; blank takes C / D",
    )


def _add_fit(sheet: Sheet) -> None:
    sheet.section("Bilinear fit of the pushover curves")
    sheet.input(
        "fit_method",
        "",
        "The fit of equal area keeps the",
        "Secant",
        rule=Choice(("Secant", "Peak")),
        note="Secant stiffness, or peak force as in the N2 method",
    )
    confirm = "Unconfirmed: check it against your code"
    sheet.input(
        "secant_share", "", "Secant through this share of the peak", 0.6, "", _SHARE, note=confirm
    )
    sheet.input(
        "strength_loss", "", "Strength lost at the ultimate point", 0.15, "", FRACTION, note=confirm
    )


def _add_strategies(sheet: Sheet) -> None:
    sheet.section("Design strategies", STRATEGIES)
    sheet.note(
        "Only the strategies that you choose below are needed. Type others to compare them.",
        report=False,
    )

    def by(what: str, typed: str) -> dict[str, Any]:
        fixes = f'strategy_by_{{d}}="{what}"'
        chosen = ",".join(f'strategy_{key}="DS{{d}}"' for key in DIRECTIONS)
        return {"when": f'AND({fixes},OR({chosen},{typed}<>""))', "used": fixes}

    sheet.input(
        "strategy_by_{d}",
        "",
        "The strategy fixes the",
        "Damping",
        rule=Choice(("Damping", "Ductility")),
    )
    sheet.input(
        "strategy_xi_{d}",
        "ξ_v",
        "Damping that the dampers add",
        (0.1, 0.2, 0.3),
        rule=FRACTION,
        **by("Damping", "strategy_xi_{d}"),
    )
    sheet.input(
        "strategy_q_{d}",
        "q",
        "Or: behaviour factor",
        None,
        rule=Number(at_least=1),
        **by("Ductility", "strategy_q_{d}"),
    )


def _add_dampers(sheet: Sheet) -> None:
    sheet.section("Dampers", DIRECTIONS)
    sheet.input(
        "strategy_{d}",
        "",
        "Strategy to order and verify",
        "DS2",
        rule=Choice(tuple(STRATEGIES.values())),
    )
    sheet.input("dampers_{d}", "n", "Dampers a storey", 8, rule=Number(whole=True, at_least=1))
    sheet.input(
        "angle_{d}",
        "θ",
        "Angle from the horizontal",
        example.ANGLES,
        unit="°",
        rule=ANGLE,
        note="The example's are worked back from the paper's c_L",
    )
    low, high = ALPHA_RANGE
    sheet.input("alpha", "α", "Velocity exponent", 0.15, rule=Number(at_least=low, at_most=high))
    for stem, meaning, unit, designed in (
        ("c", "Coefficient that you choose", "kN·(s/m)^α", "c_NL"),
        ("k", "Stiffness of device and brace that you choose", "kN/m", "k_axial"),
    ):
        note = f"Blank takes the strategy's {designed}"
        sheet.input(f"{stem}_chosen_{{d}}", stem, meaning, None, unit, optional=True, note=note)
    sheet.section("Storey model and the study of 14 models")
    sheet.input(
        "hardening",
        "r",
        "Post-yield over initial stiffness",
        0.02,
        rule=FRACTION,
        note="2 % is assumed",
    )
    sheet.input(
        "hysteresis",
        "",
        "Hysteresis",
        "Bilinear",
        rule=Choice(("Bilinear", "Takeda")),
        note="Takeda degrades, as concrete does",
    )
    sheet.input(
        "study_wanted",
        "",
        "Run the paper's study of 14 models",
        "Yes",
        rule=YES_NO,
        note="It fills Studies, and changes no check",
        affects=("run",),
    )
    sheet.input(
        "study_shear_of",
        "",
        "Base shear in the reduction factors",
        "Total",
        rule=Choice(("Total", "Frame")),
        affects=(),
        note="With or without the dampers' force",
    )


def _add_storeys(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Storeys, lowest first")
    sheet.note(
        "Type a row for each storey, up to 40. Where stiffness is blank it follows from the "
        "period, and where yield shear is blank, from the pushover curve. The example assumes "
        "equal floors, and on Site a spectrum that gives the paper's two ordinates.",
        report=False,
    )
    weights = [example.WEIGHT / example.STOREYS] * example.STOREYS
    heights = [example.HEIGHT] * example.STOREYS
    columns = [
        Index(),
        Input("storey_weight", "Floor weight", "kN", weights, fmt="#,##0.0"),
        Input(
            "storey_height", "Height", "m", heights, fmt="0.00", rule=Number(above=0, at_most=50)
        ),
    ]
    for stem, words, unit in (
        ("stiffness", "stiffness", "kN/m"),
        ("yield_shear", "yield shear", "kN"),
    ):
        for key, label in DIRECTIONS.items():
            name = f"{stem}_{key}"
            heading = f"{words.capitalize()} {label}"
            columns.append(Input(name, heading, unit, fmt="#,##0", optional=True))
            workbook.require(
                name,
                f"OR(COUNT({name})=0,COUNT({name})=storey_count)",
                f"give the {words} of every storey in this direction, or of none",
            )
    workbook.preliminary(
        "strength_loss>0.2",
        "The frame is counted on until it has lost {100*strength_loss} % of its strength; the "
        "codes stop at 15 to 20 %. Lower it on Inputs (strength_loss).",
    )
    sheet.table("storeys", columns, count="storey_count", fitted=True, spare=10)
