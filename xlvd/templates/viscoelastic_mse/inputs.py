"""The Inputs and Frames sheets."""

from typing import Any

from xlvd.structure.eurocode3 import GRADES
from xlvd.templates.frame_inputs import LAYOUT_NOTE, LENGTH, layout_columns, section_columns
from xlvd.templates.kit import FRACTION, Choice, Index, Input, Number, Sheet, Workbook
from xlvd.templates.kit.formulas import sentence
from xlvd.templates.viscoelastic_mse.common import GROUPS, HAS_MEMBERS, MOST_STOREYS, STATES
from xlvd.udfs.cells import Cell

_SHARE = Number(fraction=True, above=0)
_FACTOR = Number(at_least=1, at_most=2)
_DRIFT = Number(fraction=True, above=0, at_most=0.1)
_LAYER = Number(above=0, at_most=2)
_OPTIONAL: dict[str, Any] = {"optional": True, "span": 2, "fmt": "[<100]0.00;#,##0"}

_KEYS = ("column", "axis", "base", "bay", "beam", "ends", "bracing", "slab_width", "slab_area")
# Slabs span both ways, so a beam carries a quarter of each panel beside it.
_LINES: list[tuple[Cell, ...]] = [
    ("C1", "strong", "fixed", 8, "B1", "rigid", None, 2, 8),
    ("C0", "strong", "pinned", 8, "B0", "pinned", "chevron", 2, 16),
    ("C0", "strong", "pinned", 8, "B1", "rigid", None, 2, 16),
    ("C1", "strong", "fixed", None, None, None, None, None, 8),
    ("C0", "weak", "fixed", 8, "B1", "rigid", None, 4, 16),
    ("C2", "weak", "fixed", 8, "B1", "rigid", None, 4, 32),
    ("C2", "weak", "fixed", 8, "B1", "rigid", None, 4, 32),
    ("C0", "weak", "fixed", None, None, None, None, None, 16),
]
_STARTING = {  # the paper's Table 4
    "C0": ["HEB 200"] * 2 + ["HEB 160"] * 2,
    "C1": ["HEB 140"] * 2 + ["HEB 120"] * 2,
    "C2": ["HEB 260"] * 2 + ["HEB 180"] * 2,
    "B0": ["IPE 300"] * 4,
    "B1": ["IPE 360"] * 4,
}


def add_inputs(workbook: Workbook) -> None:
    sheet = workbook.sheet("Inputs", "Limits, dampers, steel and storeys", report=True)
    _add_limits(sheet)
    _add_damping(workbook, sheet)
    _add_layers(sheet)
    _add_steel(sheet)
    _add_storeys(workbook, sheet)


def _add_limits(sheet: Sheet) -> None:
    sheet.section("Limit states", STATES)
    sheet.input(
        "drift_limit_{d}",
        "δ_max",
        "Limit on the drift ratio",
        (0.005, 0.01, 0.025),
        rule=_DRIFT,
        fmt="0.00%",
        note="The paper takes 0.5, 1 and 2.5 %, in Table 3",
    )
    sheet.input(
        "gamma_{d}",
        "γ",
        "Factor on the site's spectrum",
        (0.472, 1, 1.71),
        rule=Number(above=0, at_most=5),
        fmt="0.000",
        note="Eq. 35 gives 0.541 and 1.71; the paper uses 0.472",
    )
    levels = 'life safety is "{code_level_site}", and near collapse is "{code_level_rare}"'
    sheet.live_note(sentence(f"In the time history, {levels}."), name="xlvd_limit_states")


def _add_damping(workbook: Workbook, sheet: Sheet) -> None:
    workbook.require(
        "gamma_ls",
        "gamma_ls=1",
        "the site's spectrum is that of life safety: keep 1 here, and change Site",
    )
    workbook.require(
        "gamma_nc", "gamma_nc>=1", "near collapse is the stronger action: give 1 or more"
    )
    sheet.section("Damping")
    sheet.input("xi_inherent", "ξ_0", "Inherent damping", 0.03, rule=FRACTION)
    sheet.input(
        "xi_fixed",
        "ξ_add",
        "Added damping, if you fix it",
        0.0662,
        rule=_SHARE,
        fmt="0.00%",
        optional=True,
        note="Blank lets it follow the demand. The example has the paper's",
    )
    sheet.input(
        "xi_follows",
        "",
        "If not, it follows the demand on the frame",
        "Design",
        rule=Choice(("Design", "Starting")),
        note="Starting is the frame typed under Frames on Structure",
        used='xi_fixed=""',
    )
    sheet.input(
        "xi_least", "", "Least added damping, if it follows", 0.05, rule=_SHARE, used='xi_fixed=""'
    )
    sheet.input(
        "eta_assumed",
        "η_v",
        "Loss factor of the elastomer",
        1.0,
        rule=Number(above=0, at_most=10),
        fmt="0.00",
        optional=True,
        note="Blank takes the material's at the frame's period",
    )
    sheet.input("kb_over_kv", "k_b / k′_v", "Least stiffness of brace over damper", 40)
    workbook.require(
        "xi_fixed",
        "2*xi_add<eta_vb",
        "twice the added damping is not below the loss factor of damper and brace, so no damper "
        "can give it: ask for less, or use a stiffer brace or a lossier material",
    )


def _add_layers(sheet: Sheet) -> None:
    sheet.section("Layers of elastomer")
    sheet.input(
        "strain_limit",
        "γ_VED",
        "Shear strain allowed at near collapse",
        2.0,
        rule=Number(above=0, at_most=10),
        fmt="0%",
    )
    sheet.input("layer_count", "n_l", "Layers in a damper", 4, rule=Number(whole=True, at_least=1))
    sheet.input("layer_height", "h_l", "Fixed side of a layer", 0.2, "m", _LAYER)
    sheet.input(
        "least_thickness",
        "t_min",
        "Least thickness",
        0.0127,
        unit="m",
        rule=Number(at_least=0, at_most=0.2),
        note="Section 4.4",
    )
    sheet.input(
        "thickness_step",
        "",
        "Thickness is rounded up to",
        0.0001,
        unit="m",
        rule=Number(above=0, at_most=0.05),
        fmt="0.0000",
    )
    sheet.input("width_step", "", "The other side is rounded up to", 0.01, "m", _LAYER)


def _add_steel(sheet: Sheet) -> None:
    sheet.section("Steel", {"column": "Columns", "beam": "Beams", "brace": "Braces"})
    sheet.input("grade_{d}", "", "Grade", ("S355", "S275", "S235"), rule=Choice(tuple(GRADES)))
    sheet.section("Factors")
    sheet.input(
        "behaviour_factor",
        "q",
        "Behaviour factor of the moment frame",
        1.5,
        rule=Number(at_least=1, at_most=6.5),
    )
    sheet.input(
        "shear_factor",
        "λ",
        "Correction of the lateral force method",
        0.85,
        rule=Number(above=0, at_most=1),
        note="Eq. 36. EN 1998-1 takes 1 for two storeys or fewer, or T_1 above 2 T_C",
    )
    national = "See your National Annex"
    sheet.input("gamma_m0", "γ_M0", "Partial factor, sections", 1.0, "", _FACTOR, note=national)
    sheet.input("gamma_m1", "γ_M1", "Partial factor, buckling", 1.0, "", _FACTOR, note=national)
    sheet.input("gamma_ov", "γ_ov", "Overstrength of the beams", 1.25, "", _FACTOR, note=national)
    sheet.input(
        "joint_factor",
        "",
        "Strong-column rule: least Σ M_Rc / Σ M_Rb",
        1.3,
        rule=_FACTOR,
        note="EN 1998-1, 4.4.2.3",
    )
    sheet.input(
        "joint_rule",
        "",
        "A weaker column must",
        "Warn",
        rule=Choice(("Warn", "Fail")),
        note="With Fail, proposed sections keep the rule too",
    )


def _add_storeys(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Storeys, lowest first")
    sheet.note(
        f"Type a row for each storey, up to {MOST_STOREYS}, then give its sections below. "
        "The mass is all that the frames of this workbook carry. If you have a model of your own, "
        "type its bare storey stiffnesses: this part then serves only for the braced bays, and "
        "only the braces are checked.",
        report=False,
    )
    load = Number(above=0, at_most=200)
    columns = [
        Index(key="storey"),
        Input("storey_height", "Height", "m", [3] * 4, key="height", fmt="0.00", rule=LENGTH),
        Input("storey_mass", "Floor mass", "t", [146.8] * 4, key="mass", fmt="#,##0.0"),
        *(
            Input(f"storey_{key}", heading, "kN/m²", [each] * 4, key=key, rule=load, **_OPTIONAL)
            for key, heading, each in (
                ("load", "Floor load with the earthquake", 5.0),
                ("ultimate_load", "Factored floor load without it", 9.16),
            )
        ),
        Input("storey_stiffness", "Your own stiffness", "kN/m", key="stiffness", **_OPTIONAL),
        Input("storey_yield_shear", "Your own yield shear", "kN", key="yield_shear", **_OPTIONAL),
    ]
    sheet.table("storeys", columns, MOST_STOREYS, keyed=True)
    workbook.require(
        "storey_stiffness",
        f"OR({HAS_MEMBERS},COUNT(storey_stiffness)=storey_count)",
        "give the stiffness of every storey, or of none",
    )
    workbook.require(
        "storey_load",
        f"OR(NOT({HAS_MEMBERS}),COUNT(storey_load,storey_ultimate_load)=2*storey_count)",
        "give both floor loads of every storey",
    )
    workbook.require(
        "storey_ultimate_load",
        f"OR(NOT({HAS_MEMBERS}),COUNT(storey_ultimate_load)<storey_count,"
        "SUMPRODUCT(--(storey_ultimate_load<storey_load))=0)",
        "a factored floor load is below that with the earthquake: check the order of the columns",
    )


def add_frames(workbook: Workbook) -> None:
    sheet = workbook.sheet("Frames", "The plane frames", report=True)
    sheet.section("Column lines and bays")
    sheet.note(
        f"{LAYOUT_NOTE} Each braced bay holds one damper in every storey. The floor load reaches a "
        "column through the width on its beams, and as the other floor area, which cross beams "
        "bring to it.",
        report=False,
    )
    rows = [dict(zip(_KEYS, line, strict=True)) for line in _LINES]
    rows[0] |= {"frame": "perimeter", "copies": 1}
    rows[4] |= {"frame": "inner", "copies": 1}
    sheet.table("layout", layout_columns("layout", rows, GROUPS, loads=True), 20, keyed=True)
    workbook.require(
        "layout_slab_width",
        f"OR(NOT({HAS_MEMBERS}),SUM(layout_slab_width)>0)",
        "no beam carries floor load: give the width of floor on the beams",
    )
    sheet.section("Sections of the starting frame, sized for gravity alone")
    sheet.note(
        "Optional: the paper finds the damping demand on this frame, and Design shows it for "
        "comparison. It counts only if it has a row for every storey; a blank in it takes the "
        "section of the design. Clear the example's.",
        report=False,
    )
    columns = section_columns("starting", GROUPS[:-1], _STARTING)
    sheet.table("starting", columns, MOST_STOREYS, min_rows=0)
