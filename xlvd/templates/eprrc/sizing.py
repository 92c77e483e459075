"""Steps 3 and 5 to 7, storey by storey: demands, total dampers, and single ones."""

from xlvd.templates.eprrc.curves import on_the_curve
from xlvd.templates.eprrc.inputs import TYPED
from xlvd.templates.kit import Calc, Index, Result, Workbook
from xlvd.templates.pushover import PUSH_OPTIONS

_WHOLE, _FORCE, _RATIO = "#,##0", "#,##0.0", "0.000"
BRACE = "CEILING(ROUND(kb_over_ks*[storey_stiffness]/(dampers*cosine^2),6),brace_step)"
_LEAST_BRACE_RATIO = 5  # K_b / K''d, step 5


def add_demands(workbook: Workbook) -> None:
    sheet = workbook.sheet("Demands", "What each storey needs", report=True)
    sheet.section("Steps 2, 3 and 5: from drift to loss stiffness")
    sheet.note(
        "A storey needs dampers if R′_d = [δ] / δ is below 1 (Eq. 40). K″_d / K_s is the least "
        "that gives R′_d on the curve; for an unreachable target, it is the best. The last "
        "columns give its effect by the paper's one branch (Eqs. 37-39), and by the whole spectrum."
    )
    data = workbook.data
    data.table(
        "pushed",
        [Result(f"pushed_{key}", key, key=key) for key in ("drift_ratio", "shear")],
        array=f"VD_PUSH_DRIFTS(frame,point_roof,{PUSH_OPTIONS})",
    )
    effects = []
    for basis in ("paper", "spectrum"):
        data.table(
            f"on_{basis}",
            [Result(f"on_{basis}_{key}", key, key=key) for key in ("rd", "ra")],
            array=on_the_curve("VD_EPRRC_CURVE", "loss_ratio", basis=f'"{basis}"'),
        )
        effects += [
            Calc(f"{basis}_r{of}", f"R′_{of} by the {basis}", "", f"[on_{basis}_r{of}]", fmt=_RATIO)
            for of in "da"
        ]
    shear = f'IF({TYPED},IF([typed_shear]="","",[typed_shear]),[pushed_shear])'
    drift = f"IF({TYPED},[typed_drift],[pushed_drift_ratio])"
    columns = [
        Index(),
        Calc("point_shear", "Shear Q", "kN", shear, fmt=_WHOLE),
        Calc("point_drift", "Drift ratio δ", "", drift, fmt="0.000%"),
        Calc("point_drift_inverse", "1 / δ", "", "1/[point_drift]", fmt="0"),
        Calc("target_rd", "Target R′_d", "", "target_drift/[point_drift]", fmt=_RATIO),
        Result("target_status", "Status", key="status"),
        Result("loss_ratio", "K″_d / K_s", fmt="0.0000", key="loss_ratio"),
        *effects,
        Calc(
            "departure", "The two R′_d differ by", "", "ABS([paper_rd]/[spectrum_rd]-1)", fmt="0.0%"
        ),
    ]
    array = on_the_curve("VD_EPRRC_DESIGN", "target_rd")
    sheet.table("demands", columns, count="storey_count", array=array)
    workbook.advise(
        "Storeys whose target cannot be reached",
        'COUNTIF(target_status,"unreachable")',
        "<=",
        "0",
        unit="storeys",
        fmt="0",
        advice="Demands shows the best R′_d attainable. Use stiffer braces or a higher loss "
        "factor, or ease the target.",
    )
    workbook.advise(
        "Difference between the paper's R′_d and the whole spectrum's",
        "MAX(departure)",
        "<=",
        "0.03",
        fmt="0.0%",
        advice="The paper's branch does not hold here. Choose Spectrum on Inputs.",
        when='basis="Paper"',
    )


def _stroke_share(storage: str, brace: str) -> str:
    return f"[{brace}]/SQRT(([{storage}]+[{brace}])^2+(eta_d*[{storage}])^2)"


def add_totals(workbook: Workbook) -> None:
    sheet = workbook.sheet("Totals", "All the dampers of a storey together", report=True)
    sheet.section("Step 6: horizontal stiffness, stroke and force")
    sheet.note(
        "u = h [δ].  K′_d = K″_d / η_d, rounded as on Inputs.  With the brace in series the damper "
        "takes the share r = √(K″_a / K″_d) = K_b / √((K′_d + K_b)² + (η_d K′_d)²) of the drift "
        "(Eqs. 2 and 6), so u_d = r u.  F_d = √(1 + η_d²) K′_d u_d (Eq. 43)."
    )
    rounded = (
        'IF(ratio_decimals="",[exact_ratio],'
        "MAX(ROUND([exact_ratio],ratio_decimals),10^-ratio_decimals))"
    )
    formulas = {
        "storage_ratio": ("K′_d / K_s, rounded", "", rounded, "0.0000"),
        "total_storage": ("Storage K′_d", "kN/m", "[storage_ratio]*[storey_stiffness]", _WHOLE),
        "total_loss": ("Loss K″_d", "kN/m", "eta_d*[total_storage]", _WHOLE),
        "total_brace": ("Braces K_b", "kN/m", "kb_over_ks*[storey_stiffness]", _WHOLE),
        "total_share": ("Share r", "", _stroke_share("total_storage", "total_brace"), "0.0000"),
        "total_stroke": ("Stroke u_d", "m", "[total_share]*[target_displacement]", "0.00000"),
        "total_force": (
            "Force F_d",
            "kN",
            "SQRT(1+eta_d^2)*[total_storage]*[total_stroke]",
            _FORCE,
        ),
    }
    columns = [
        Index(),
        Calc("target_displacement", "Target drift u", "m", "[storey_height]*target_drift"),
        Calc("exact_ratio", "K′_d / K_s", "", "[loss_ratio]/eta_d", fmt="0.0000"),
        *(
            Calc(name, heading, unit, f'IF([exact_ratio]=0,"",{formula})', fmt=fmt)
            for name, (heading, unit, formula, fmt) in formulas.items()
        ),
    ]
    sheet.table("totals", columns, count="storey_count")


def add_single_dampers(workbook: Workbook) -> None:
    sheet = workbook.sheet("One damper", "The dampers that the procedure proposes", report=True)
    sheet.section("Step 7: one damper and its brace, along their axis")
    sheet.line("cosine", "cos θ", "Inclination of the dampers", "COS(RADIANS(angle))")
    sheet.note(
        "Stiffnesses are the totals over n cos²θ, with K′_d unrounded if that is more, and the "
        "paper's force is F_d / (n cos θ); each is rounded up. "
        "That force is not enough to order by: the rounded damper is stiffer, and the "
        "rare earthquake moves it further. Order by Schedule."
    )
    sheet.table("schedule", [Index(), *_schedule_columns()], count="storey_count")
    _add_schedule_checks(workbook)


def _schedule_columns() -> list[Calc]:
    each = "(dampers*cosine^2)"
    # Rounding first keeps 3500.0000001 from going up a whole step.
    needed = "MAX(SUM([total_storage]),[exact_ratio]*[storey_stiffness])"
    designed = f"CEILING(ROUND({needed}/{each},6),storage_step)"
    storage = f'IF([chosen_storage]="",{designed},[chosen_storage])'
    paper = 'IF([total_force]="","",CEILING([total_force]/(dampers*cosine),force_step))'
    stroke = f"[target_displacement]*cosine*{_stroke_share('each_storage', 'each_brace')}"
    force = "SQRT(1+eta_d^2)*[each_storage]*[each_stroke]"
    formulas = {
        "each_brace": ("Brace stiffness K_b", "kN/m", BRACE, _WHOLE),
        "each_brace_ratio": ("K_b / K″", "", "[each_brace]/(eta_d*[each_storage])", "0.0"),
        "paper_force": ("The paper's force", "kN", paper, _WHOLE),
        "each_force": ("Force at the target", "kN", force, _FORCE),
        "each_stroke": ("Stroke at the target", "m", stroke, "0.0000"),
    }
    return [
        Calc("each_count", "Dampers", "count", "IF([each_storage]>0,dampers,0)", fmt="0"),
        Calc("each_storage", "Storage stiffness K′", "kN/m", storage, fmt="#,##0;;"),
        *(
            Calc(name, heading, unit, f'IF([each_count]=0,"",{formula})', fmt=fmt)
            for name, (heading, unit, formula, fmt) in formulas.items()
        ),
    ]


def _add_schedule_checks(workbook: Workbook) -> None:
    workbook.advise(
        "Least stiffness of a brace over the loss stiffness",
        "MIN(each_brace_ratio)",
        ">",
        f"{_LEAST_BRACE_RATIO}",
        fmt="0.0",
        advice="A soft brace keeps the damper from moving. Raise K_b / K_s on Inputs.",
        when="SUM(each_count)>0",
    )
    provided = "[each_storage]*dampers*cosine^2/([exact_ratio]*[storey_stiffness])"
    column = Calc("provided_share", "Provided", "", f'IF([exact_ratio]=0,"",{provided})')
    workbook.data.table("provision", [Index(), column], count="storey_count")
    workbook.advise(
        "Least stiffness of the dampers, chosen over needed",
        "ROUND(MIN(provided_share),6)",
        ">=",
        "1",
        fmt=_RATIO,
        advice="A chosen stiffness leaves a storey short. Raise or clear it on Inputs.",
        when="COUNT(provided_share)>0",
    )
