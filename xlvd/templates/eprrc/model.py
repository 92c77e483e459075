"""The storey model with its dampers, and its time history at the three levels."""

from functools import partial

from xlvd.procedures.eprrc import with_loss_factor
from xlvd.templates.eprrc.inputs import FRAME
from xlvd.templates.eprrc.sizing import BRACE
from xlvd.templates.kit import Calc, Index, Sheet, Value, Workbook, read_number
from xlvd.templates.kit.blocks import Column
from xlvd.templates.verification import Direction, Wishes, add_verification, model_sheet
from xlvd.templates.verification.cases import Held, end_of_push, storey_inputs
from xlvd.templates.verification.schedule_sheet import add_layer_inputs
from xlvd.verification import Limit

_SOFTENS = "INDEX(pushover_curve_shear,pushover_points)<0.85*MAX(pushover_curve_shear)"
# The storey model hardens without end, so only the curve knows where the frame gives way.
_GIVES_WAY = Limit(
    "roof",
    0,
    label="Roof displacement, against that at 15 % loss of strength",
    remedy="Lower the target drift, or strengthen the frame.",
    capacity=True,
)
_UNKNOWN = Limit(
    "roof",
    0,
    label="Roof displacement, against the end of the pushover curve",
    remedy="Nothing shows that the frame can go this far: push it further",
    unmet="PRELIMINARY",
    capacity=True,
    subject="pushover_displacement",
)
_DIRECTION = Direction(
    keys=("frequent", "moderate", "severe"),
    frame=FRAME | {"rule": "hysteresis"},
    proposal={
        "dampers": "[each_count]",
        "angle": "angle",
        "k_brace": BRACE,
        "ve_stiffness": "[each_storage]",
        "ve_damping": "eta_d*[used_size]/damped_omega",
    },
    predicted_dampers={"force": "[each_force]", "stroke": "[each_stroke]"},
    inputs=storey_inputs(*FRAME, period="typed_period"),
    example_bay=6.0,
    limits=[
        Held("roof", _GIVES_WAY, "ultimate_roof", _SOFTENS),
        Held("reach", _UNKNOWN, "ultimate_roof", f'AND(pushover_source="Table",NOT({_SOFTENS}))'),
        end_of_push("pushover_source"),
    ],
    tuned=lambda book: partial(with_loss_factor, eta_d=read_number(book, "eta_d")),
)
# The drift limits and the levels are the paper's. It gives no temperatures and no bay: assumed.
_WISHES = Wishes(
    example={"drift_frequent": 1 / 550, "drift_site": 1 / 200, "drift_rare": 1 / 80}
    | {"cold": 15.0, "warm": 25.0, "cold_factor": 1.3, "warm_factor": 0.8},
    otherwise={"factor_frequent": 0.35, "factor_rare": 2.0},
    elastomer="TRUE",
)


def add_model(workbook: Workbook) -> None:
    storage, brace = "[used_size]", "[used_brace]"
    in_series = (
        f"((1+eta_d^2)*{storage}+{brace})*{storage}*{brace}"
        f"/(({storage}+{brace})^2+(eta_d*{storage})^2)"
    )
    added = f"[used_count]*COS(RADIANS([used_angle]))^2*{in_series}"
    braced = f"[storey_stiffness]+IF([used_count]=0,0,{added})"
    columns = [Index(), Calc("braced_stiffness", "K_s + K′_a", "kN/m", braced)]
    workbook.data.table("braced", columns, count="storey_count")

    sheet = model_sheet(workbook)
    sheet.section("The dampers' frequency")
    sheet.line(
        "damped_period",
        "T_d",
        "Period with the dampers",
        "VD_PERIOD(frame_mass,braced_stiffness)",
        unit="s",
        fmt="0.000",
        source="Storeys of stiffness K_s + K′_a, Eqs. 1 and 4",
    )
    sheet.line(
        "damped_omega",
        "ω",
        "Circular frequency",
        "2*PI()/damped_period",
        unit="rad/s",
        fmt="0.000",
        source="The dashpot is η_d K′ / ω",
    )
    strength = "INDEX(pushed_shear,1)/(point_sa*system_mass*gravity)"
    workbook.preliminary(
        f"ABS({strength}-1)>0.2",
        f"At the performance point the storeys carry {{ROUND({strength},2)}} times the shear of "
        "the pushover curve, so they are of another building: check the yield shears and "
        "hardening.",
        when='pushover_source="Table"',
    )


def _specify(sheet: Sheet) -> list[Column]:
    add_layer_inputs(sheet, "1/damped_period")
    sheet.line("order_eta", "η_d", "Loss factor", "eta_d", fmt="0.00")
    return []


def add_time_history(workbook: Workbook) -> None:
    add_verification(workbook, [_DIRECTION], _WISHES, _specify)
    workbook.example_value("the width of a braced bay", "braced_bay")
    for key in ("cold", "warm"):
        workbook.example_value(f"the elastomer's {key} stiffness", f"{key}_factor")
    workbook.example_value("the temperatures", "temperature_cold", "temperature_warm")
    ultimate = Value("ultimate_roof", "end_displacement", "d_u", "Ultimate roof displacement", "m")
    workbook.data.results('VD_BILINEAR(pushover_curve,"peak")', [ultimate])
    at_site = "basis_factor_site=1"
    workbook.advise(
        "Drift ratio by time history, against the target",
        "tha_drift_ratio_moderate",
        "<=",
        "target_drift",
        fmt="0.000%",
        advice="No matter, if the target was lowered only so as to meet the limits.",
        needs="run",
        when=f"AND({at_site},target_drift<basis_drift_site)",
    )
    workbook.require(
        "suite_factor",
        f'NOT(AND({at_site},site_code="GB 50011",site_gb_alpha_max="",site_gb_level<>"design"))',
        "a factor of 1 takes Site for the moderate earthquake: choose the design level there, or "
        "type the factor from Site to the moderate earthquake",
    )
