"""The Inputs sheet: target, frame, dampers and storeys."""

from xlvd.templates.eprrc import example
from xlvd.templates.kit import (
    ANGLE,
    FRACTION,
    NOT_NEGATIVE,
    Choice,
    Index,
    Input,
    Number,
    Sheet,
    Workbook,
)
from xlvd.templates.kit.stray_values import as_in_example
from xlvd.templates.pushover import Direction
from xlvd.templates.verification import model_table

TYPED = 'point_source="Typed"'
DIRECTION = Direction("", example.pushover(), ("storey_stiffness", "storey_yield_shear"))
FRAME = {
    column: f"[storey_{column}]"
    for column in ("mass", "height", "stiffness", "yield_shear", "hardening")
}
_DRIFT = Number(fraction=True, above=0, at_most=0.1)


def add_inputs(workbook: Workbook) -> None:
    sheet = workbook.sheet("Inputs", "Target, frame, dampers and storeys", report=True)
    _add_target(sheet)
    _add_frame(sheet)
    _add_dampers(sheet)
    _add_storeys(workbook, sheet)


def _add_target(sheet: Sheet) -> None:
    sheet.section("Target under the site's earthquake")
    sheet.input(
        "target_drift",
        "[δ]",
        "Target drift ratio",
        1 / 200,
        rule=_DRIFT,
        fmt="0.000%",
        note="Lower it if a level fails. You may type =1/200",
    )


def _add_frame(sheet: Sheet) -> None:
    sheet.section("Bare frame")
    sheet.input("xi_inherent", "ζ_0", "Inherent damping", 0.05, rule=FRACTION)
    sheet.input(
        "kappa",
        "κ",
        "Fullness of the hysteresis loops",
        2 / 3,
        rule=Number(at_least=0, at_most=1),
        fmt="0.000",
        note="1 full, 2/3 moderate (assumed), 1/3 poor",
    )
    sheet.input(
        "hysteresis",
        "",
        "Hysteresis in the time history",
        "Takeda",
        rule=Choice(("Takeda", "Bilinear")),
        note="Takeda for concrete, Bilinear for steel",
    )
    sheet.input(
        "mu_definition",
        "μ_s",
        "Plasticity factor by",
        "Eq. 41",
        rule=Choice(("Eq. 41", "Displacement")),
        note="The paper defines S_du / S_dy, but uses Eq. 41",
    )
    sheet.section("From your own analysis; if blank, from the storey model")
    sheet.input(
        "point_source",
        "",
        "Performance point and storey drifts",
        "Typed",
        rule=Choice(("Typed", "Computed")),
        note="Typed: here and below. They do not follow Site",
    )
    sheet.input(
        "typed_sd",
        "S_du",
        "Typed performance point",
        example.PERFORMANCE_POINT[0],
        unit="m",
        when=TYPED,
    )
    sheet.input("typed_period", "T_s", "Elastic period", example.PERIOD, "s", optional=True)
    sheet.input(
        "typed_participation",
        "Γ",
        "Participation factor at the roof",
        None,
        rule=Number(above=0, at_most=3),
        optional=True,
        note="Of a mode that is 1 at the roof; about 1.3",
    )
    sheet.input("typed_modal_mass", "M*", "Modal mass", None, "t", optional=True)


def _add_dampers(sheet: Sheet) -> None:
    sheet.section("Dampers")
    sheet.input(
        "eta_d",
        "η_d",
        "Loss factor",
        1.4,
        rule=Number(above=0, at_most=10),
        note="Typically 1 to 1.4",
    )
    sheet.input("kb_over_ks", "K_b / K_s", "Braces over storey stiffness", 5)
    sheet.input(
        "basis",
        "",
        "Reduction R′_d from the",
        "Paper",
        rule=Choice(("Paper", "Spectrum")),
        note="Paper: Eqs. 37 and 39. Spectrum: that of Site",
    )
    sheet.input(
        "dampers", "n", "Dampers in a storey that has them", 4, rule=Number(whole=True, at_least=1)
    )
    sheet.input(
        "angle",
        "θ",
        "Angle from the horizontal",
        0,
        unit="°",
        rule=ANGLE,
        note="The paper's values are horizontal",
    )
    sheet.section("Rounding")
    sheet.input(
        "ratio_decimals",
        "",
        "Decimals to which K′_d / K_s is rounded",
        2,
        rule=Number(whole=True, at_least=2, at_most=6),
        optional=True,
        note="The paper takes 2; blank for no rounding",
    )
    sheet.input("storage_step", "", "Storage stiffness, up to a multiple of", 500, "kN/m")
    sheet.input("brace_step", "", "Brace stiffness, up to a multiple of", 10_000, "kN/m")
    sheet.input("force_step", "", "Force, up to a multiple of", 10, "kN", affects=())


def _add_storeys(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Step 1: the storeys, lowest first, from a pushover of the bare frame")
    sheet.note(
        "Type a row for each storey, up to 40, and clear the whole of any row that is left over. "
        "Drift and shear at the performance point count only while it is Typed. A chosen stiffness "
        "replaces the designed one, for one damper; 0 is no dampers.",
        report=False,
    )
    sheet.note(
        "In the example, stiffness, drift and shear are the paper's Table 6; masses, the upper "
        "three heights, yield shears and hardening are assumed.",
        report=False,
    )
    columns = [
        Index(),
        Input("storey_mass", "Floor mass", "t", example.MASSES, fmt="#,##0.0"),
        Input(
            "storey_height",
            "Height h",
            "m",
            example.HEIGHTS,
            fmt="0.00",
            rule=Number(above=0, at_most=50),
        ),
        Input("storey_stiffness", "Stiffness K_s", "kN/m", example.STIFFNESSES, fmt="#,##0"),
        Input("storey_yield_shear", "Yield shear", "kN", example.YIELD_SHEARS, fmt="#,##0"),
        Input("storey_hardening", "Hardening", "", example.HARDENINGS, fmt="0.0%", rule=FRACTION),
        Input(
            "typed_drift",
            "Typed drift ratio",
            "",
            example.DRIFT_RATIOS,
            fmt="0.000%",
            rule=_DRIFT,
            optional=True,
        ),
        Input("typed_shear", "Typed shear", "kN", example.SHEARS, fmt="#,##0", optional=True),
        Input(
            "chosen_storage",
            "Chosen stiffness K′",
            "kN/m",
            fmt="#,##0",
            rule=NOT_NEGATIVE,
            optional=True,
        ),
    ]
    sheet.table("storeys", columns, count="storey_count", fitted=True, spare=10)
    workbook.require(
        "typed_drift",
        f"OR(NOT({TYPED}),COUNT(typed_drift)=storey_count)",
        "give the drift ratio of every storey, or choose Computed",
    )
    workbook.require(
        "typed_modal_mass",
        "SUM(typed_modal_mass)<=SUM(storey_mass)",
        "the modal mass exceeds that of the building: give it in t",
    )
    _add_example_values(workbook)
    model_table(workbook.data, "frame", "storey_count", **FRAME)


def _add_example_values(workbook: Workbook) -> None:
    workbook.building = ("storey_mass", "storey_height")
    for key, words in (
        ("mass", "the masses"),
        ("height", "the storey heights"),
        ("stiffness", "the stiffnesses"),
        ("yield_shear", "the yield shears"),
        ("hardening", "the hardening"),
    ):
        workbook.example_value(words, f"storey_{key}")
    workbook.example_value("the elastic period", "typed_period", premises=["storey_stiffness"])
    site = ("site_code", *(f"site_gb_{key}" for key in ("intensity", "level", "class", "group")))
    analysis = (*DIRECTION.premises, *DIRECTION.points, *site, "site_gb_alpha_max", "site_gb_tg")
    for words, name in (("the performance point", "typed_sd"), ("the drifts", "typed_drift")):
        workbook.example_value(words, name, premises=analysis, when=TYPED)
    workbook.preliminary(
        f"AND(NOT({TYPED}),COUNT(typed_drift)>0,NOT({as_in_example(workbook, 'typed_drift')}))",
        "Storey drifts are typed, but the computed ones are used: clear them (typed_drift), or "
        "choose Typed (point_source).",
    )
