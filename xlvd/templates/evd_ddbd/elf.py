"""ASCE 7-16's equivalent lateral force procedure as live formulas."""

from xlvd.procedures.evd.elf import LEAST_SHEAR_RATIO, MAX_DAMPING, MAX_HEIGHT, MAX_INHERENT
from xlvd.templates.evd_ddbd.optional_designs import add_standing, blank_unless
from xlvd.templates.evd_ddbd.proposal import LEVELS
from xlvd.templates.kit import Calc, Index, Result, Sheet, Value, Workbook

_STAGES = {"sizing": "Step 2", **LEVELS}
_FORCE, _PER_CENT, _THREE = "#,##0.0", "0.0%", "0.000"
_FRAME = "storeys,site,period,strength,code_shear"
_SYSTEM = "alpha,r_factor,overstrength,c_d,xi_inherent"
_TO_METRES = "gravity/(2*PI())^2"


def add_elf(workbook: Workbook) -> None:
    sheet = workbook.sheet("ELF", "Equivalent lateral force procedure, ASCE 7-16", report=True)
    sheet.section("Base shear of chapter 12")
    problem = (
        f"VD_ELF_PROBLEM({_FRAME},shear_target,{_SYSTEM},design_ductility,"
        "basis_factor_rare,c_chosen)"
    )
    add_standing(workbook, sheet, "ELF", problem)
    _add_code_shear(sheet)
    blank_unless(sheet, "elf_wanted")
    before_solving = list(sheet.blocks)
    _add_modes(sheet)
    _add_constant(sheet)
    _add_fundamental(sheet)
    _add_residual(sheet)
    _add_base_shear(sheet)
    _add_shapes(sheet)
    blank_unless(sheet, "elf_on", before_solving)
    _add_storeys(workbook)
    _add_checks(workbook)


def _ordinate(period: str) -> str:
    return f"VD_ELF_SPECTRUM(site,{period})"


def _add_code_shear(sheet: Sheet) -> None:
    sheet.line(
        "elf_weight", "W", "Seismic weight", "SUM(storey_mass)*gravity", "kN", _FORCE, "g Σ m"
    )
    sheet.line(
        "elf_plateau",
        "S_DS",
        "Plateau of the spectrum",
        _ordinate("0"),
        unit="g",
        fmt=_THREE,
        source="S(T) below is the 5 % spectrum, with no rising branch",
    )
    capped = "MIN(period,period_cap*period_coefficient*SUM(storey_height)^period_exponent)"
    sheet.line(
        "elf_code_period",
        "T",
        "Period for chapter 12",
        f'IF(code_period="",{capped},code_period)',
        unit="s",
        fmt=_THREE,
        source="T_1, but at most C_u C_t (h_r)^x, unless given",
    )
    sheet.line(
        "code_coefficient",
        "C_s",
        "Seismic response coefficient",
        f"MAX(importance*MAX({_ordinate('elf_code_period')}/r_factor,0.044*elf_plateau),0.01)",
        fmt="0.0000",
        source="S(T) I_e / R, and at least 0.044 S_DS I_e and 0.01",
    )
    sheet.line(
        "code_shear",
        "V",
        "Base shear without dampers",
        'IF(code_shear_given="",code_coefficient*elf_weight,code_shear_given)',
        unit="kN",
        fmt=_FORCE,
        source="C_s W, unless given",
    )


def _add_modes(sheet: Sheet) -> None:
    sheet.section("Modes and constants")
    sheet.line(
        "elf_participation",
        "Γ_1",
        "Participation factor",
        "SUM(elf_moment)/SUM(elf_inertia)",
        fmt="0.0000",
        source="Σ m φ_1 / Σ m φ_1², from Mode shapes",
    )
    sheet.line(
        "elf_modal_weight",
        "W_1",
        "Effective weight of the first mode",
        "elf_participation*SUM(elf_moment)*gravity",
        unit="kN",
        fmt=_FORCE,
        source="g Γ_1 Σ m φ_1",
    )
    sheet.line(
        "elf_yield_roof",
        "D_Y",
        "Roof displacement at yield",
        f"{_TO_METRES}*elf_participation*strength/elf_modal_weight*period^2",
        unit="m",
        fmt="0.0000",
        source="(g / 4π²) Γ_1 (V_y / W_1) T_1²",
    )
    sheet.line(
        "elf_residual_period",
        "T_R",
        "Period of the residual mode",
        "0.4*period",
        unit="s",
        fmt=_THREE,
        source="0.4 T_1",
    )
    sheet.line(
        "elf_loop_factor",
        "q_H",
        "Loop adjustment factor",
        "MIN(1,MAX(0.5,0.67*corner_period/period))",
        fmt=_THREE,
        source="0.67 T_S / T_1, from 0.5 to 1",
    )
    sheet.line(
        "elf_design_ratio",
        "κ",
        "Design shear over strength",
        "r_factor/(overstrength*c_d)",
        fmt="0.0000",
        source="R / (Ω_0 C_d)",
    )


def _add_constant(sheet: Sheet) -> None:
    sheet.section("Step 2: the damper constant for the target base shear")
    sheet.line(
        "elf_constant",
        "c",
        "Constant of each damper",
        f'IF(c_chosen="",VD_ELF_CONSTANT({_FRAME},shear_target,{_SYSTEM},design_ductility),c_chosen)',
        unit="kN·(s/m)^α",
        fmt="#,##0.0",
        source="The least for which V_d below is f V, unless chosen",
    )


def _add_fundamental(sheet: Sheet) -> None:
    sheet.section("Fundamental mode", _STAGES)
    sheet.note(
        "Step 2 is at DE with the assumed ductility. DE and MCE take the ductility of the strength "
        "provided, and the dampers of step 5."
    )
    raised = "elf_constant*IF(by_elf,damper_factor,1)"
    sheet.line(
        "elf_level_{d}", "k", "Factor on the spectrum", ("1", "1", "basis_factor_rare"), fmt="0.00"
    )
    sheet.line(
        "elf_c_{d}",
        "c",
        "Damper constant",
        ("elf_constant", raised, raised),
        unit="kN·(s/m)^α",
        fmt="#,##0.0",
    )
    sheet.line(
        "elf_assumed_{d}",
        "",
        "Ductility assumed",
        ('IF(design_ductility="","",design_ductility)', '""', '""'),
        fmt=_THREE,
    )
    sheet.results(
        f"VD_ELF({_FRAME},elf_c_{{d}},{_SYSTEM},elf_level_{{d}},elf_assumed_{{d}})",
        [
            Value(
                "elf_ductility_{d}",
                "ductility",
                "μ",
                "Effective ductility",
                fmt=_THREE,
                source="Assumed, or iterated until V_y,req is V_y",
            ),
            Value(
                "elf_trial_roof_{d}",
                "roof",
                "D",
                "Roof amplitude for β_V1",
                unit="m",
                fmt="0.0000",
                source="Iterated until it is D_1D",
            ),
        ],
    )
    sheet.line(
        "elf_viscous_{d}",
        "β_V1",
        "Viscous damping",
        "lambda_factor*elf_c_{d}*(2*PI()/period)^(alpha-2)*elf_trial_roof_{d}^(alpha-1)"
        "*SUM(elf_work)/(2*PI()*SUM(elf_inertia))",
        fmt=_PER_CENT,
        source="λ c ω_1^(α − 2) D^(α − 1) Σ a_1 / (2π Σ m φ_1²)",
    )
    sheet.line(
        "elf_hysteretic_{d}",
        "β_H",
        "Hysteretic damping",
        "elf_loop_factor*(0.64-xi_inherent)*(1-1/elf_ductility_{d})",
        fmt=_PER_CENT,
        source="q_H (0.64 − β_I)(1 − 1 / μ)",
    )
    sheet.line(
        "elf_damping_{d}",
        "β_1D",
        "Effective damping",
        "xi_inherent+elf_viscous_{d}*elf_ductility_{d}^(1-alpha/2)+elf_hysteretic_{d}",
        fmt=_PER_CENT,
        source="β_I + β_V1 μ^(1 − α/2) + β_H",
    )
    sheet.line(
        "elf_period_{d}",
        "T_1D",
        "Effective period",
        "period*SQRT(elf_ductility_{d})",
        unit="s",
        fmt=_THREE,
        source="T_1 √μ",
    )
    sheet.line(
        "elf_b_{d}",
        "B_1D",
        "Damping coefficient",
        "VD_ELF_B(MIN(1,elf_damping_{d}),elf_period_{d},corner_period)",
        fmt=_THREE,
        source="B(β_1D), Table 18.7-1",
    )
    sheet.line(
        "elf_b_elastic_{d}",
        "B_1E",
        "The same, while elastic",
        "VD_ELF_B(MIN(1,xi_inherent+elf_viscous_{d}),period,corner_period)",
        fmt=_THREE,
        source="B(β_I + β_V1)",
    )
    sheet.line(
        "elf_sa_{d}",
        "S_a",
        "Damped spectral acceleration",
        f"elf_level_{{d}}*{_ordinate('elf_period_{d}')}/elf_b_{{d}}",
        unit="g",
        fmt="0.0000",
        source="k S(T_1D) / B_1D",
    )
    sheet.line(
        "elf_strength_needed_{d}",
        "V_y,req",
        "Strength needed",
        "elf_sa_{d}*elf_modal_weight",
        unit="kN",
        fmt=_FORCE,
        source="S_a W_1",
    )
    branch = "IF(elf_period_{d}<corner_period,period,MAX(period,corner_period))"
    sheet.line(
        "elf_elastic_roof_{d}",
        "D_E",
        "Roof displacement if elastic",
        f"{_TO_METRES}*elf_participation*elf_level_{{d}}*{_ordinate('period')}*period*{branch}"
        "/elf_b_elastic_{d}",
        unit="m",
        fmt="0.0000",
        source="(g / 4π²) Γ_1 k S_D1 T_1 / B_1E; S_DS T_1² if T_1D < T_S",
    )
    sheet.line(
        "elf_roof_{d}",
        "D_1D",
        "Roof displacement",
        f"MAX({_TO_METRES}*elf_participation*elf_sa_{{d}}*elf_period_{{d}}^2,elf_elastic_roof_{{d}})",
        unit="m",
        fmt="0.0000",
        source="(g / 4π²) Γ_1 S_a T_1D², and at least D_E (unconfirmed)",
    )


def _add_residual(sheet: Sheet) -> None:
    sheet.section("Residual mode", _STAGES)
    sheet.line(
        "elf_residual_damping_{d}",
        "β_R",
        "Effective damping",
        "xi_inherent+alpha*elf_c_{d}*(2*PI()*elf_roof_{d}/elf_period_{d})^(alpha-1)"
        "*elf_residual_period*SUM(elf_residual_work)/(4*PI()*SUM(elf_residual_inertia))",
        fmt=_PER_CENT,
        source="β_I + α c (2π D_1D / T_1D)^(α − 1) T_R Σ a_R / (4π Σ m φ_R²)",
    )
    sheet.line(
        "elf_residual_b_{d}",
        "B_R",
        "Damping coefficient",
        "VD_ELF_B(MIN(1,elf_residual_damping_{d}),elf_residual_period,corner_period)",
        fmt=_THREE,
        source="B(β_R)",
    )
    sheet.line(
        "elf_residual_roof_{d}",
        "D_RD",
        "Roof displacement",
        f"{_TO_METRES}*(1-elf_participation)*elf_level_{{d}}*{_ordinate('elf_residual_period')}"
        "*elf_residual_period^2/elf_residual_b_{d}",
        unit="m",
        fmt="0.0000",
        source="(g / 4π²)(1 − Γ_1) k S(T_R) T_R² / B_R",
    )


def _add_base_shear(sheet: Sheet) -> None:
    sheet.section("Base shear and ductility", {key: _STAGES[key] for key in ("sizing", "de")})
    sheet.line(
        "elf_first_shear_{d}",
        "V_1",
        "Fundamental mode",
        "elf_design_ratio*elf_strength_needed_{d}",
        unit="kN",
        fmt=_FORCE,
        source="κ S_a W_1",
    )
    sheet.line(
        "elf_residual_shear_{d}",
        "V_R",
        "Residual mode",
        "elf_design_ratio*elf_plateau*(elf_weight-elf_modal_weight)/elf_residual_b_{d}",
        unit="kN",
        fmt=_FORCE,
        source="κ S_DS (W − W_1) / B_R",
    )
    sheet.line(
        "elf_minimum_shear_{d}",
        "V_min",
        "Minimum",
        f"code_shear*MAX(1/elf_b_elastic_{{d}},IF(MIN(storey_dampers)<2,1,{LEAST_SHEAR_RATIO}))",
        unit="kN",
        fmt=_FORCE,
        source="max(V / B_1E, 0.75 V); V with under two dampers in a storey (unconfirmed)",
    )
    sheet.line(
        "elf_design_shear_{d}",
        "V_d",
        "Design base shear",
        "MAX(SQRT(elf_first_shear_{d}^2+elf_residual_shear_{d}^2),elf_minimum_shear_{d})",
        unit="kN",
        fmt=_FORCE,
        source="√(V_1² + V_R²), and at least V_min",
    )
    sheet.line(
        "elf_shear_ratio_{d}",
        "",
        "… over V",
        "elf_design_shear_{d}/code_shear",
        fmt=_THREE,
        source="A frame stronger than step 2 needs attracts more",
    )
    sheet.line(
        "elf_minimum_strength_{d}",
        "V_y,min",
        "Strength that the minimum calls for",
        "elf_minimum_shear_{d}/elf_design_ratio",
        unit="kN",
        fmt=_FORCE,
        source="V_min / κ",
    )
    sheet.line(
        "elf_ductility_demand_{d}",
        "μ_D",
        "Ductility demand",
        "MAX(1,elf_roof_{d}/elf_yield_roof)",
        fmt=_THREE,
        source="D_1D / D_Y",
    )
    sheet.line(
        "elf_ductility_limit_{d}",
        "μ_max",
        "Its limit",
        "VD_ELF_DUCTILITY_LIMIT(period,elf_period_{d},corner_period,r_factor,overstrength,importance)",
        fmt=_THREE,
        source="R / (Ω_0 I_e); more if T_1 < T_S (interpolation unconfirmed)",
    )


def _add_shapes(sheet: Sheet) -> None:
    sheet.section("Mode shapes")
    cosine = "COS(RADIANS([storey_angle]))"
    stroke = f"([storey_height]/SUM(storey_height)*{cosine})"
    below = "IF([#]=1,0,INDEX(elf_residual_shape,[#]-1))"
    columns = [
        Index(),
        Result("elf_floor_level", "Level", "m", fmt="0.00", key="level"),
        Result("elf_shape", "φ_1", key="first_shape", source="h / h_r"),
        Result(
            "elf_residual_shape",
            "φ_R",
            fmt="0.0000",
            key="residual_shape",
            source="(1 − Γ_1 φ_1) / (1 − Γ_1)",
        ),
        Result("elf_stiffness", "Model stiffness", "kN/m", fmt="#,##0", key="stiffness"),
        Result("elf_yield_shear", "Model yield shear", "kN", fmt="#,##0", key="yield_shear"),
        Calc("elf_moment", "m φ_1", "t", "[storey_mass]*[elf_shape]", fmt=_FORCE),
        Calc("elf_inertia", "m φ_1²", "t", "[elf_moment]*[elf_shape]", fmt=_FORCE),
        Calc(
            "elf_residual_inertia",
            "m φ_R²",
            "t",
            "[storey_mass]*[elf_residual_shape]^2",
            fmt=_FORCE,
        ),
        Calc(
            "elf_work",
            "a_1",
            "",
            f"[storey_dampers]*{stroke}^(1+alpha)",
            source="n (d_1 cos θ)^(1 + α), where d is the rise of φ over the storey",
        ),
        Calc(
            "elf_residual_work",
            "a_R",
            "",
            f"[storey_dampers]*{stroke}^(alpha-1)*(([elf_residual_shape]-{below})*{cosine})^2",
            source="n (d_1 cos θ)^(α − 1) (d_R cos θ)²",
        ),
    ]
    frame = "VD_ELF_FRAME(storeys,period,strength)"
    sheet.table("elf_modes", columns, count="storey_count", array=frame)


def _add_storeys(workbook: Workbook) -> None:
    sheet = workbook.sheet("ELF storeys", "ELF: forces, drifts and dampers", report=True)
    sheet.section("Storeys, and one damper of each along its axis")
    sheet.note(
        "Floor forces are V_m m φ / Σ m φ in each mode, and drifts D Δφ. Shears, drifts and "
        "velocities (2π Δ cos θ / T) combine as the root of the sum of squares; the force is "
        "c v^α. The shear is raised in proportion where V_min governs. All at DE but the last four."
    )
    both = {
        "drift_ratio": ("Drift ratio", "", "0.00%"),
        "damper_stroke": ("Stroke", "m", "0.0000"),
        "damper_velocity": ("Velocity", "m/s", _THREE),
        "damper_force": ("Force", "kN", _FORCE),
    }
    design_only = {
        "first_mode_force": ("Floor force, first", "kN", _FORCE),
        "residual_mode_force": ("Floor force, residual", "kN", _FORCE),
        "shear": ("Design shear", "kN", _FORCE),
    }
    columns = [
        Index(),
        *(
            Result(f"elf_{key}_de", heading, unit, fmt=fmt, key=key)
            for key, (heading, unit, fmt) in (design_only | both).items()
        ),
        *(
            Calc(f"elf_{key}_mce", f"{heading}, MCE", unit, f"[elf_data_{key}]", fmt=fmt)
            for key, (heading, unit, fmt) in both.items()
        ),
    ]
    at_de, at_mce = (
        f"VD_ELF_STOREYS({_FRAME},elf_c_{level},{_SYSTEM},elf_level_{level})" for level in LEVELS
    )
    sheet.table("elf_storeys", columns, count="storey_count", array=at_de)
    blank_unless(sheet, "elf_on")
    hidden = [Result(f"elf_data_{key}", key, key=key) for key in both]
    workbook.data.table("elf_data", hidden, array=at_mce, when="elf_on")
    # The records must be scaled before step 5, so this period cannot be that of the MCE column.
    unraised = f"VD_ELF({_FRAME},elf_constant,{_SYSTEM},basis_factor_rare)"
    longest = Value("elf_longest_period", "effective_period", "", "T_1M before step 5")
    workbook.data.results(f'IF(elf_on,{unraised},{{"effective_period",0}})', [longest])


def _add_checks(workbook: Workbook) -> None:
    workbook.advise(
        "ELF, step 3: strength, against what step 2 needs",
        "strength",
        ">=",
        "elf_strength_needed_sizing",
        unit="kN",
        fmt="#,##0",
        advice="Strengthen the frame, or lower the target base shear, which adds damping.",
        when='AND(by_elf,design_ductility<>"")',
    )
    workbook.advise(
        "ELF: strength, against the minimum base shear",
        "strength",
        ">=",
        "elf_minimum_strength_de",
        unit="kN",
        fmt="#,##0",
        advice="Strengthen the frame. No damping takes its design base shear below 0.75 V.",
        when="by_elf",
    )
    workbook.advise(
        "ELF: damper constant of step 2",
        "elf_constant",
        ">",
        "0",
        unit="kN·(s/m)^α",
        fmt="#,##0.0",
        advice="The bare frame meets the target: lower it, or choose a constant.",
        when="by_elf",
    )
    workbook.advise(
        "ELF: base shear with your constant, over V",
        "elf_shear_ratio_sizing",
        "<=",
        "shear_target",
        fmt=_THREE,
        advice="Choose a larger constant, or design the frame for the larger base shear.",
        when='AND(by_elf,c_chosen<>"")',
    )
    for stage, words in (("sizing", "in step 2"), ("de", "at DE")):
        workbook.advise(
            f"ELF: ductility demand {words}",
            f"elf_ductility_demand_{stage}",
            "<=",
            f"elf_ductility_limit_{stage}",
            fmt="0.00",
            advice="Assume less ductility, or add strength or damping.",
            when="by_elf",
        )
    outside = "Rely on the time history. The limit is unconfirmed."
    ranges = (
        ("effective damping at DE", "elf_damping_de", "<=", MAX_DAMPING, "", _PER_CENT),
        ("inherent damping", "xi_inherent", "<=", MAX_INHERENT, "", _PER_CENT),
        ("height", "SUM(storey_height)", "<=", MAX_HEIGHT, "m", "0.0"),
        ("fewest dampers in a storey", "MIN(storey_dampers)", ">=", 2, "", "0"),
    )
    within = ",".join(f"{value}{relation}{limit:g}" for _, value, relation, limit, *_ in ranges)
    workbook.data.line("elf_in_range", "", "ELF holds", f"IF(by_elf,AND({within}),FALSE)")
    for label, value, relation, limit, unit, fmt in ranges:
        workbook.advise(
            f"Range of ELF: {label}",
            value,
            relation,
            f"{limit:g}",
            unit=unit,
            fmt=fmt,
            advice=outside,
            when="by_elf",
        )
