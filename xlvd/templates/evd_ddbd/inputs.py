"""The Inputs sheet: the choice of design, its targets, the frame and the storeys."""

from xlvd.dampers.devices import ALPHA_RANGE
from xlvd.procedures.evd.ddbd import DAMPING_FORMULAS, REDUCTIONS
from xlvd.procedures.evd.formulas import HYSTERESIS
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

_DRIFT = Number(fraction=True, above=0, at_most=0.1)
_FACTOR = Number(at_least=1, at_most=10)
_PERIOD = Number(above=0, at_most=10)
_WORKED_OUT = "Blank to have it worked out"


def add_inputs(workbook: Workbook) -> None:
    sheet = workbook.sheet("Inputs", "Design, frame and dampers", report=True)
    _add_design(sheet)
    _add_frame(sheet)
    _add_elf(sheet)
    _add_ddbd(sheet)
    _add_storeys(workbook, sheet)


def _add_design(sheet: Sheet) -> None:
    sheet.section("Design")
    sheet.input(
        "design_by", "", "Design and verify by", "ELF", rule=Choice(("ELF", "DDBD")), summary=True
    )
    sheet.input(
        "show_both",
        "",
        "Work out the other design too",
        "Yes",
        rule=YES_NO,
        affects=(),
        note="Choose No unless you fill in both sections below",
    )
    sheet.input("raise_dampers", "", "Raise the dampers to meet the limits", "Yes", rule=YES_NO)
    sheet.input(
        "raise_most",
        "",
        "… by a factor of at most",
        4,
        rule=_FACTOR,
        note="Step 5, for either design",
        used='raise_dampers="Yes"',
    )


def _add_frame(sheet: Sheet) -> None:
    sheet.section("Frame and dampers")
    sheet.input(
        "xi_inherent",
        "ξ_el",
        "Inherent damping",
        0.03,
        rule=Number(fraction=True, at_most=0.1),
        note="β_I in ASCE 7, which allows 3 %. Eq. 2 takes 5 %",
    )
    sheet.input("hardening", "r", "Post-yield over initial stiffness", 0.03, rule=FRACTION)
    sheet.input(
        "storey_rule",
        "",
        "Hysteresis in the time history",
        "Bilinear",
        rule=Choice(("Bilinear", "Takeda")),
        note="Bilinear for steel, Takeda for concrete",
    )
    named = [name for name, rule in HYSTERESIS.items() if rule.confirmed]
    recalled = (f"{name} {rule.constant}" for name, rule in HYSTERESIS.items() if name not in named)
    sheet.input(
        "hysteresis",
        "",
        "Hysteresis constant of Eq. 2",
        "Pennucci",
        rule=Choice(tuple(named)),
        note="Pennucci's 0.71 is the paper's choice for steel frames",
        used='hysteresis_given=""',
    )
    sheet.input(
        "hysteresis_given",
        "C",
        "Or: your own constant",
        None,
        rule=Number(at_least=0, at_most=2),
        optional=True,
        note=f"Unconfirmed: {', '.join(recalled)}",
    )
    sheet.input(
        "alpha",
        "α",
        "Velocity exponent",
        1.0,
        rule=Number(at_least=ALPHA_RANGE[0], at_most=ALPHA_RANGE[1]),
        fmt="0.00",
        note="F = c |v|^α",
    )
    sheet.input(
        "k_brace",
        "k_b",
        "Stiffness of each device and its brace",
        200_000,
        unit="kN/m",
        fmt="#,##0",
        optional=True,
        note="Blank: sized or rigid, as chosen on Dampers",
    )


def _add_elf(sheet: Sheet) -> None:
    sheet.section("For ELF")
    for name, symbol, meaning, default, unit, rule, note in (
        ("period", "T_1", "Fundamental period of the frame", 1.23, "s", _PERIOD, ""),
        (
            "strength",
            "V_y",
            "Base shear strength provided",
            1132,
            "kN",
            Number(above=0),
            "The corner of a bilinear pushover curve, under first-mode forces",
        ),
        ("r_factor", "R", "Response modification coefficient", 8, "", _FACTOR, ""),
        ("overstrength", "Ω_0", "Overstrength factor", 3, "", _FACTOR, ""),
        ("c_d", "C_d", "Deflection amplification factor", 5.5, "", _FACTOR, ""),
        (
            "importance",
            "I_e",
            "Importance factor",
            1,
            "",
            Number(at_least=1, at_most=2),
            "It multiplies V, as does any factor on Site",
        ),
        (
            "period_coefficient",
            "C_t",
            "Coefficient of the approximate period",
            0.0724,
            "",
            Number(above=0, at_most=1),
            "Moment frames, in m: steel 0.0724, concrete 0.0466",
        ),
        (
            "period_exponent",
            "x",
            "… and its exponent",
            0.8,
            "",
            Number(above=0, at_most=1),
            "Steel 0.8, concrete 0.9. Confirm in Table 12.8-2",
        ),
        (
            "period_cap",
            "C_u",
            "Upper limit on the period, over that",
            1.4,
            "",
            Number(at_least=1, at_most=2),
            "1.4, and more if S_D1 < 0.3 g. Confirm in Table 12.8-1",
        ),
        (
            "shear_target",
            "f",
            "Target base shear, over V",
            1.0,
            "",
            Number(at_least=0.75, at_most=2),
            "The paper takes 0.75, 0.85 and 1",
        ),
    ):
        # A whole building types these two itself, whichever method is chosen.
        used = "OR(elf_wanted,space_used)" * (name in ("period", "strength"))
        sheet.input(
            name, symbol, meaning, default, unit, rule, note=note, when="elf_wanted", used=used
        )
    for name, symbol, meaning, given, unit, rule, note in (
        ("code_period", "T", "Period for chapter 12", None, "s", _PERIOD, _WORKED_OUT),
        (
            "code_shear_given",
            "V",
            "Base shear of chapter 12",
            None,
            "kN",
            Number(above=0),
            _WORKED_OUT,
        ),
        (
            "design_ductility",
            "μ",
            "Ductility assumed in step 2",
            1.3,
            "",
            _FACTOR,
            "Blank takes that of V_y, to which c is then very sensitive",
        ),
        (
            "c_chosen",
            "c",
            "Constant that you choose",
            None,
            "kN·(s/m)^α",
            Number(above=0),
            "Blank takes that of step 2",
        ),
    ):
        sheet.input(
            name,
            symbol,
            meaning,
            given,
            unit,
            rule,
            note=note,
            when="elf_wanted",
            optional=True,
            used="by_elf" * (name == "c_chosen"),
        )


def _add_ddbd(sheet: Sheet) -> None:
    sheet.section("For DDBD")
    sheet.input(
        "design_drift",
        "θ_c",
        "Design drift ratio at DE",
        0.015,
        rule=_DRIFT,
        fmt="0.00%",
        when="ddbd_wanted",
    )
    sheet.input(
        "yield_drift",
        "θ_y",
        "Yield drift ratio of the frame",
        0.011,
        rule=_DRIFT,
        fmt="0.00%",
        when="ddbd_wanted",
        note="Concrete: 0.5 ε_y L_b / h_b. Steel: 0.65 for 0.5 (unconfirmed)",
    )
    sheet.input(
        "xi_dampers",
        "ξ_FVD",
        "Damping from the dampers",
        0.20,
        rule=Number(fraction=True, above=0, at_most=0.5),
        when="ddbd_wanted",
        note="At the effective period",
    )
    sheet.input(
        "damping_formula",
        "",
        "Damping formula",
        "Eq. 3",
        rule=Choice(DAMPING_FORMULAS),
        when="ddbd_wanted",
    )
    sheet.input(
        "reduction_rule",
        "",
        "Reduction of the spectrum for damping",
        "DBD12",
        rule=Choice(REDUCTIONS),
        when="ddbd_wanted",
        note="Site takes the rule of the site's own code",
    )


def _add_storeys(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Storeys, lowest first")
    sheet.note(
        "Type a row for each storey. Stiffness and yield shear are those of the frame that the "
        "time history verifies. While they are blank, it takes the ideal frame of the design.",
        report=False,
    )
    count, height = Number(whole=True, at_least=0), Number(above=0, at_most=50)
    own = {"stiffness": ("Stiffness", "kN/m"), "yield_shear": ("Yield shear", "kN")}
    columns = [
        Index(key="storey"),
        Input("storey_mass", "Floor mass", "t", (204,) * 3, fmt="#,##0.0", key="mass"),
        Input("storey_height", "Height", "m", (3.2,) * 3, fmt="0.00", rule=height, key="height"),
        Input("storey_dampers", "Dampers", "count", (2,) * 3, rule=count, key="dampers"),
        Input("storey_angle", "Angle", "°", (28.07,) * 3, fmt="0.00", rule=ANGLE, key="angle"),
        *(
            Input(f"storey_{key}", heading, unit, fmt="#,##0", optional=True, key=key)
            for key, (heading, unit) in own.items()
        ),
    ]
    sheet.table("storeys", columns, count="storey_count", keyed=True, fitted=True, spare=10)
    for key, (heading, _) in own.items():
        workbook.require(
            f"storey_{key}",
            f"OR(COUNT(storey_{key})=0,COUNT(storey_{key})=storey_count)",
            f"give the {heading.lower()} of every storey, or of none",
        )
    workbook.require("storey_dampers", "SUM(storey_dampers)>0", "give some storey a damper")
    workbook.require(
        "code_period",
        'OR(NOT(elf_wanted),code_period="",code_period<=period)',
        "this is longer than the frame's period, and would lower V: give at most T_1, or clear it",
    )
