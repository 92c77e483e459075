"""The Design sheet, from the damping demand to the base shear, and the dampers' stiffness."""

from xlvd.hazard.codes.ec8 import ETA_FLOOR
from xlvd.procedures.mse.brief import MOST_THETA
from xlvd.procedures.mse.equations import MOST_DAMPING
from xlvd.templates.frame_inputs import NO_BRACES, explain, problem
from xlvd.templates.kit import Calc, Result, Sheet, Workbook
from xlvd.templates.kit.formulas import sum_from
from xlvd.templates.viscoelastic_mse.common import (
    BUILDING,
    FORCE,
    GROUPS,
    HAS_MEMBERS,
    MOST_STOREYS,
    RATIO,
    STATES,
    STIFFNESS,
    storey_table,
)

_FRAMES = {"start": "Starting", "design": "Design"}
_SECTIONS = {"start": "start_sections", "design": "sections"}
_FOLLOWED = 'AND(xi_given="",LEFT(xi_follows,LEN("{d}"))="{d}")'
_SHORT = {"dl": "DL", "ls": "LS", "nc": "NC"}


def add_design(workbook: Workbook) -> None:
    sheet = workbook.sheet("Design", "Damping demand and base shear", report=True)
    _add_frame(workbook, sheet)
    _add_demand(sheet)
    _add_damping(workbook, sheet)
    _add_base_shear(sheet)
    _add_requirements(workbook)
    _add_checks(workbook)


def _add_frame(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Step 1: the bare frame", _FRAMES)
    sheet.line("storey_count", "N", "Storeys", "COUNT(storey_height)", fmt="0")
    sheet.line("total_height", "H", "Height", "SUM(storey_height)", "m", "0.00")
    sheet.line("total_mass", "m", "Mass", "SUM(storey_mass)", "t", FORCE)
    sheet.line(
        "floor_area",
        "A",
        "Floor area that the frames carry",
        f'IF({HAS_MEMBERS},VD_FRAME_FLOOR_AREA(layout),"–")',
        unit="m²",
        fmt=FORCE,
        source="From Structure",
    )
    typed = "&".join(f"starting_{group.lower()}" for group in GROUPS[:-1])
    sheet.line(
        "starting_used",
        "",
        "The starting frame is",
        f'IF(AND({HAS_MEMBERS},SUMPRODUCT(--({typed}<>""))=storey_count),"typed","the design")',
        fmt="General",
        source="Typed, if Structure has a row for every storey",
    )
    for key, sections in _SECTIONS.items():
        columns = [Result(f"{key}_{c}", c, key=c) for c in ("period", "participation", "roof")]
        array = f"VD_FRAME_MODES(layout,storeys,{sections},{NO_BRACES})"
        workbook.data.table(f"{key}_modes", columns, MOST_STOREYS, array=array)
    sheet.line(
        "period_{d}",
        "T_1",
        "First period",
        "INDEX({d}_period,1)",
        unit="s",
        fmt="0.000",
        source="VD_FRAME_MODES",
    )
    sheet.line(
        "participation_{d}",
        "Γ",
        "Participation factor",
        "INDEX({d}_participation,1)",
        unit="√t",
        fmt="0.000",
        source="Of the shape with unit modal mass",
    )
    sheet.line("roof_shape_{d}", "φ_top", "Shape at the roof", "INDEX({d}_roof,1)", "1/√t")


def _add_demand(sheet: Sheet) -> None:
    sheet.section("Step 2: the damping that the limits demand", _FRAMES)
    for state, short in _SHORT.items():
        sheet.line(
            f"sdof_limit_{state}_{{d}}",
            f"u_{short}",
            f"Oscillator's limit, {STATES[state].lower()}",
            f"drift_limit_{state}*total_height/(participation_{{d}}*roof_shape_{{d}})",
            unit="m",
            source="δ_max H / (Γ φ_top), Eq. 34",
        )
    for state, short in _SHORT.items():
        call = f"VD_MSE_DAMPING(site,period_{{d}},sdof_limit_{state}_{{d}},gamma_{state})"
        sheet.line(
            f"xi_demand_{state}_{{d}}",
            f"ξ_d,{short}",
            f"Damping for {STATES[state].lower()}",
            f'IF({_FOLLOWED},{call},IFERROR({call},IF(ISERROR(sa_{{d}}),sa_{{d}},"too high")))',
            fmt="0.00%",
            source=f"Solves γ S_d(T_1, ξ) = u_{short}",
        )
    demands = ",".join(f"xi_demand_{state}_{{d}}" for state in STATES)
    sheet.line(
        "xi_demand_{d}",
        "ξ_d",
        "Damping demand",
        f'IF(AND(NOT({_FOLLOWED}),ISNUMBER(sa_{{d}}),COUNT({demands})<3),"too high",'
        f"MAX({demands}))",
        fmt="0.00%",
        source="The largest",
    )
    limits = ",".join(f"drift_limit_{state}/gamma_{state}" for state in STATES)
    sheet.line(
        "governing_drift",
        "δ",
        "Governing drift limit, at life safety",
        f"MIN({limits})",
        fmt="0.000%",
        source="The least δ_max / γ",
    )


def _add_damping(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Step 3: the damping to add")
    workbook.data.line(
        "xi_given",
        "",
        "Added damping that is fixed",
        'IF(xi_fixed<>"",xi_fixed,IF(xi_proposed="","",xi_proposed))',
    )
    demand = 'IF(xi_follows="Starting",xi_demand_start,xi_demand_design)'
    sheet.line(
        "xi_add",
        "ξ_add",
        "Added damping",
        f'IF(xi_given="",MAX({demand}-xi_inherent,xi_least),xi_given)',
        fmt="0.00%",
        source="As fixed or proposed, or else ξ_d − ξ_0, Eq. 50",
        summary=True,
    )
    sheet.line(
        "xi_from",
        "",
        "The added damping is",
        'IF(xi_fixed<>"","fixed on Inputs",IF(xi_given<>"","from the proposal",'
        'IF(xi_add=xi_least,"the least allowed","as demanded")))',
        fmt="General",
        summary=True,
    )
    sheet.line("xi_total", "ξ", "Total damping", "xi_inherent+xi_add", "", "0.00%", "ξ_0 + ξ_add")
    sheet.line(
        "eta_v",
        "η_v",
        "Loss factor of the elastomer",
        'IF(eta_assumed="",VD_LOSS_FACTOR(1/period_design,material),eta_assumed)',
        fmt="0.000",
        source="As assumed, or else G″ / G′ at T_1, Eq. 12",
    )
    sheet.line(
        "eta_vb",
        "η_v-b",
        "Loss factor of damper and brace",
        "VD_ETA_VB(eta_v,kb_over_kv)",
        source="η_v r / (η_v² + r + 1), with r = k_b / k′_v, Eq. 40",
    )
    sheet.line(
        "alpha_mse",
        "α_MSE",
        "Their stiffness over the frame's",
        "VD_MSE_ALPHA(xi_add,eta_vb,xi_inherent)",
        source="2 ξ_add / (η_v-b − 2 ξ_add), Eq. 42",
    )
    sheet.line(
        "damper_over_assembly",
        "k′_v / k_v-b",
        "Damper over damper and brace",
        "(1+eta_v^2+kb_over_kv)*(1+eta_vb^2)/(kb_over_kv*(1+eta_v^2))",
        source="(1 + η_v² + r)(1 + η_v-b²) / (r (1 + η_v²)), Eq. 43",
    )


def _add_base_shear(sheet: Sheet) -> None:
    sheet.section("Step 4: the base shear of the frame", _FRAMES)
    sheet.line(
        "sa_{d}",
        "S_e",
        "Spectral acceleration at ξ_0",
        "VD_SPECTRUM(site,period_{d},xi_inherent)",
        unit="g",
        source="Site",
    )
    sheet.line(
        "base_shear_{d}",
        "V_base",
        "Base shear",
        "sa_{d}*gravity*total_mass*shear_factor",
        unit="kN",
        fmt=FORCE,
        source="S_e g m λ, Eq. 36",
    )
    sheet.line(
        "damping_correction",
        "B",
        "Correction for damping",
        f"MAX({ETA_FLOOR},SQRT(0.1/(0.05+xi_add)))",
        source="√(0.10 / (0.05 + ξ_add)), at least 0.55",
    )
    sheet.line(
        "shear_ratio",
        "V_0 / V_base",
        "The frame's share",
        "damping_correction*(eta_vb-2*xi_add)/eta_vb",
        source="B (η_v-b − 2 ξ_add) / η_v-b, Eq. 39",
    )
    sheet.line(
        "frame_shear_{d}",
        "V_0",
        "Base shear of the frame, before q",
        "shear_ratio*base_shear_{d}",
        unit="kN",
        fmt=FORCE,
    )


def _add_requirements(workbook: Workbook) -> None:
    """A proposal of stiffer sections can cure each of these, so the buttons still run."""
    longest = "MAX(period_start,period_design)"
    words = problem("sa_start+sa_design", "VD_SPECTRUM", f"site,{longest},xi_inherent")
    explain(workbook, "site_code", words, blocking=False)
    workbook.require(
        "xi_fixed",
        "OR(ISNUMBER(xi_add),ISERROR(sa_start+sa_design+governing_drift+xi_inherent+xi_least))",
        "no damping brings this frame within the drift limits: stiffen it, or fix the added "
        'damping here; or clear the sections and press "Propose sections"',
        blocking=False,
    )
    workbook.require(
        "typed_c0",
        "MAX(theta)<1",
        '="storey "&MATCH(MAX(theta),theta,0)&" is unstable under its own weight: stiffen it"',
        blocking=False,
    )


def _add_checks(workbook: Workbook) -> None:
    share = "floor_area*SUM(storey_load)/(gravity*total_mass)"
    workbook.preliminary(
        f"ABS({share}-1)>0.15",
        f"The floor load on the frames is {{ROUND({share},2)}} times the weight of the masses: "
        "correct the masses and loads on Inputs, or the floor widths and areas on Structure.",
        when=HAS_MEMBERS,
    )
    workbook.advise(
        "Total damping, for this method",
        "ROUND(xi_total,9)",
        "<=",
        f"{MOST_DAMPING}",
        fmt="0.0%",
        advice="Modal strain energy overestimates so much damping. Stiffen the frame, and rely on "
        "the time history.",
    )
    workbook.advise(
        "Damping that the design frame needs",
        "xi_demand_design",
        "<=",
        "xi_total+1E-9",
        fmt="0.00%",
        advice="Add damping or stiffen the frame, unless the checks of drift pass.",
    )
    workbook.advise(
        "Loss factor assumed, against the elastomer's",
        "eta_v",
        "<=",
        "1.05*loss_factor",
        fmt="0.000",
        advice="The dampers will give less damping than ξ_add. Clear η_v on Inputs, so that it "
        "follows the material. The limit allows 5 %.",
    )


def add_stiffnesses(workbook: Workbook) -> None:
    sheet = workbook.sheet("Stiffness", "Stiffness of dampers and braces", report=True)
    keys = ("dampers", "braces", "length", "cosine", "damper_cosine", "area", "stiffness")
    columns = [
        Result(f"bay_{key}", key, key=key)
        for key in (*keys, "gravity", "resistance", "width", "column_gravity")
    ]
    array = f"VD_MSE_BRACES({BUILDING},grade_brace,gamma_m1)"
    workbook.data.table("braced_bays", columns, MOST_STOREYS, array=array)
    sheet.section("Step 5: lateral stiffness, storey by storey")
    sheet.line("damper_count", "n", "Dampers a storey", "INDEX(bay_dampers,1)", fmt="0")
    sheet.note(
        "k_0 is storey shear over drift under forces in proportion to mass times height. "
        "θ = q g Σm / (k_0 h). From k_v-b on, values are for one braced bay."
    )
    above = sum_from("storey_mass")
    unit = "kN/m"
    storey_table(
        sheet,
        "stiffnesses",
        Result("frame_stiffness", "Frame k_0", unit, key="stiffness", fmt=STIFFNESS),
        Calc(
            "theta",
            "P-Δ ratio θ",
            "",
            f"behaviour_factor*gravity*{above}/([frame_stiffness]*[storey_height])",
            fmt="0.000",
        ),
        Calc(
            "assembly_stiffness",
            "Damper and brace k_v-b",
            unit,
            "alpha_mse*[frame_stiffness]/damper_count",
            fmt=STIFFNESS,
            source="α_MSE k_0 / n, Eq. 41",
        ),
        Calc(
            "damper_stiffness",
            "Damper k′_v",
            unit,
            "damper_over_assembly*[assembly_stiffness]",
            fmt=STIFFNESS,
            source="Eq. 43",
        ),
        Calc("brace_section", "Brace", "", "[section_brace]"),
        Calc("brace_length", "Its length", "m", "[bay_length]", fmt="0.000"),
        Calc("brace_cosine", "cos α", "", "[bay_cosine]"),
        Calc(
            "brace_stiffness",
            "Braces k_b",
            unit,
            "[bay_stiffness]",
            fmt=STIFFNESS,
            source="E A cos²α / l for each, Eq. 32",
        ),
        Calc("brace_ratio", "k_b / k′_v", "", "[brace_stiffness]/[damper_stiffness]", fmt=RATIO),
        Calc(
            "equivalent_stiffness",
            "Equivalent k_eq",
            unit,
            "1/(1/[damper_stiffness]+1/[brace_stiffness])",
            fmt=STIFFNESS,
            source="Eq. 29",
        ),
        Calc(
            "equivalent_area",
            "Equivalent area A_eq",
            "m²",
            "[equivalent_stiffness]/[brace_stiffness]*[bay_area]",
            fmt="0.000E+00",
            source="Eq. 33",
        ),
        array=f"VD_FRAME_LATERAL({BUILDING},1,{NO_BRACES})",
    )
    workbook.advise(
        "Least stiffness of brace over damper",
        "MIN(brace_ratio)",
        ">=",
        "kb_over_kv",
        fmt=RATIO,
        advice="Take heavier braces, or lower the ratio on Inputs.",
    )
    workbook.preliminary(
        f"MAX(theta)>{MOST_THETA}",
        "The P-Δ ratio θ is {ROUND(MAX(theta),2)}, too high for the member forces to be amplified: "
        "stiffen the frame.",
    )
    workbook.check(
        "P-Δ ratio θ",
        "MAX(theta)",
        "<=",
        "0.3",
        fmt="0.000",
        advice="EN 1998-1, 4.4.2.2 allows no more. Stiffen the frame.",
    )
