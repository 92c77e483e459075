"""The Members sheet: Eurocode 3 checks of columns, beams and braces."""

from functools import cache

import numpy as np

from xlvd.procedures.optimiser import ForceCheck
from xlvd.templates.frame_inputs import group_heading
from xlvd.templates.kit import Calc, Result, Sheet, Workbook, read_column, read_number, read_range
from xlvd.templates.viscoelastic_mse.common import GROUPS, MOST_STOREYS, RATIO, SHAKEN, storey_table
from xlvd.udfs.mse import VD_MSE_MEMBERS
from xlvd.units import Floats
from xlvd.workbook.book import Book

NOT_CHECKED = (
    "Not checked: connections, splices, bases and panel zones; bending from the other plan "
    "direction, and torsion; lateral-torsional buckling of beams, which the slab and bracing "
    "must hold; shear buckling; wind, sway imperfections, pattern loads and deflection; fire and "
    "fatigue; the dampers' plates and bond; and the rules of the higher ductility classes. "
    "The code's formulas and limits were not compared with its printed text."
)
_WHOLE = "#,##0"
_ARGUMENTS = (
    f"{SHAKEN},frame_shear_design,behaviour_factor,gamma_nc,"
    "grade_column,grade_beam,grade_brace,gamma_ov,gamma_m0,gamma_m1"
)


def add_members(workbook: Workbook) -> None:
    sheet = workbook.sheet("Members", "Checks of the members to Eurocode 3", width=17)
    sheet.section("Step 9: utilisation of each group, at most 1", report=True)
    sheet.note(
        "Gravity: the factored load, with and without the braces' help. Seismic: the bare frame "
        "under V_0 / q and the floor load; for columns, times 1.1 γ_ov Ω but at most q, except "
        "for the moment at the base. NC, for the braced bays: γ_NC V_0 on the bare frame (static), "
        "and the response spectrum analysis under Braces (modal); with the dampers' forces of the "
        "time history where those are larger. Sway forces in the frame grow by "
        "1 / (1 − θ) where θ is above 0.1. Members buckle over their own length; the "
        "beam of a braced bay carries the braces' whole pull, and buckles only in its plane."
    )
    _add_overview(sheet)
    sheet.section("The worst member and combination of each group")
    sheet.note(NOT_CHECKED)
    columns = [
        Result("member_storey", "Storey", key="storey", fmt="0"),
        Result("member_group", "Group", key="group", text=True),
        Result("member_section", "Section", key="section", text=True),
        Result("member_frame", "Frame", key="frame", text=True),
        Result("member_place", "Place", key="place", text=True),
        Result("member_combination", "Combination", key="combination", text=True, span=2),
        Result("member_class", "Class", key="class", fmt="0"),
        Result("member_axial", "N_Ed", "kN", key="compression", fmt=_WHOLE, source="compression"),
        Result("member_shear", "V_Ed", "kN", key="shear", fmt=_WHOLE),
        Result("member_moment", "M_Ed", "kN·m", key="moment", fmt=_WHOLE),
        Result(
            "member_axial_resistance",
            "N_Rd",
            "kN",
            key="axial_resistance",
            fmt=_WHOLE,
            source="buckling, or plastic for a beam without compression",
        ),
        Result("member_moment_resistance", "M_N,Rd", "kN·m", key="moment_resistance", fmt=_WHOLE),
        Result(
            "member_section_ratio", "Section ratio", key="section_ratio", fmt=RATIO, source="6.2"
        ),
        Result(
            "member_stability_ratio",
            "Stability ratio",
            key="stability_ratio",
            fmt="0.00;;–",
            source="Eqs. 6.61 and 6.62 with Annex B",
        ),
        Result("member_utilisation", "Utilisation", key="utilisation", fmt=RATIO),
        Result(
            "member_joint_ratio",
            "Joint ratio",
            key="joint_ratio",
            fmt=RATIO,
            source="Σ M_Rc / Σ M_Rb at the column's head",
        ),
    ]
    force = 'IF(AND(run_state="current",ISNUMBER([nc_force])),[nc_force],0)'
    storey_table(workbook.data, "computed_forces", Calc("computed_force", "Force", "kN", force))
    array = f"VD_MSE_MEMBERS({_ARGUMENTS},computed_force)"
    rows = MOST_STOREYS * len(GROUPS)
    sheet.table("members", columns, rows, array=array, fitted=True, plain_rows=48)
    _add_checks(workbook)


def member_check(book: Book) -> ForceCheck:
    """The table above, for whatever damper forces the optimiser tries."""
    given = [read_range(book, name) or None for name in _ARGUMENTS.split(",")]
    torsion = read_number(book, "tha_torsion")

    @cache
    def utilisations(*forces: float) -> Floats:
        header, *rows = np.array(VD_MSE_MEMBERS(*given, [[each] for each in forces]), dtype=object)
        return np.array(rows)[:, list(header).index("utilisation")].astype(float)

    listed = read_column(book, "member_storey")
    storeys = [int(each) - 1 for each in listed if isinstance(each, float)]
    return ForceCheck(
        "Largest utilisation of a member, by Eurocode 3",
        lambda forces: utilisations(*(torsion * forces).tolist()),
        tuple(storeys),
    )


def _add_overview(sheet: Sheet) -> None:
    columns = []
    for group in GROUPS:
        rows = f'member_storey,[#],member_group,"{group}"'
        formula = f'IF(COUNTIFS({rows})=0,"–",SUMIFS(member_utilisation,{rows}))'
        name = f"utilisation_{group.lower()}"
        columns.append(Calc(name, group_heading(group), "", formula, fmt=RATIO))
    storey_table(sheet, "utilisations", *columns, fitted=True)


def _add_checks(workbook: Workbook) -> None:
    workbook.check(
        "Highest class of a section",
        "MAX(member_class)",
        "<=",
        "3",
        fmt="0",
        advice="Resistances are not valid in class 4: take a stockier section.",
    )
    for rule in ("Warn", "Fail"):
        workbook.check(
            f"Strength of columns over beams, as {'advised' if rule == 'Warn' else 'required'}",
            "MIN(member_joint_ratio)",
            ">=",
            "joint_factor",
            fmt=RATIO,
            advice="A storey could sway on its columns alone once the frame yields. Choose Fail "
            "on Inputs, and let the button propose the columns.",
            warning=rule == "Warn",
            when=f'AND(joint_rule="{rule}",COUNT(member_joint_ratio)>0)',
        )
    workbook.preliminary(
        "behaviour_factor>1.5",
        "A behaviour factor of {behaviour_factor} brings the rules of a ductility class, which "
        "are not checked here: take 1.5 on Inputs (behaviour_factor).",
    )
    workbook.preliminary(
        "shear_factor<IF(storey_count>2,0.85,1)",
        "The base shear is taken {shear_factor} times; EN 1998-1 has 0.85, and 1 for one or two "
        "storeys. Raise it on Inputs (shear_factor).",
    )
    workbook.preliminary(
        "MAX(used_count)>damper_count",
        "Dampers has more dampers in a storey than Structure has braced bays, so their members "
        "are not checked: add the bays on Structure.",
    )
    workbook.preliminary(
        "COUNT(your_angle,your_brace)>0",
        "Dampers has an angle or a brace that is not that of the members checked: clear it "
        "(your_angle, your_brace), and change Structure instead.",
    )
    workbook.check(
        "Storeys whose beams and columns are not checked",
        "COUNT(storey_stiffness)",
        "<=",
        "0",
        fmt="0",
        advice="With your own stiffnesses, check beams and columns in your own model, for V_0, and "
        "add the braces' gravity force.",
        warning=True,
    )
