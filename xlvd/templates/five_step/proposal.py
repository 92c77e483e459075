"""What the five steps hand to the verification, for new and for existing buildings alike."""

from collections.abc import Mapping, Sequence

from xlvd.procedures.five_step import LONGEST_PERIOD
from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.kit import Workbook
from xlvd.templates.kit.formulas import or_else
from xlvd.templates.verification import Direction, model_sheet
from xlvd.templates.verification.cases import Held, storey_inputs

_PREDICTED = {
    "drift": "drift",
    "damper_force": "force_nonlinear",
    "damper_stroke": "stroke",
    "damper_velocity": "v_max",
}


def elastic_storeys(key: str) -> dict[str, str]:
    return {
        "mass": "[storey_weight]/gravity",
        "height": "[storey_height]",
        "stiffness": f"IF(COUNT(stiffness_{key})=0,derived_stiffness_{key},[stiffness_{key}])",
    }


def direction(
    key: str, yielding: Mapping[str, str], predicted: Mapping[str, str], limits: Sequence[Held] = ()
) -> Direction:
    """`predicted` gives the stems of the template's own estimates."""
    chosen = or_else(f"c_chosen_{key}", f"c_nl_{key}")
    return Direction(
        key,
        f"model_{key}",
        (f"{key}_frequent", key, f"{key}_rare"),
        frame=elastic_storeys(key) | dict(yielding),
        proposal={
            "dampers": f"dampers_{key}",
            "angle": f"angle_{key}",
            "k_brace": or_else(f"k_chosen_{key}", f"k_axial_{key}"),
            "c": chosen,
            "alpha": "alpha",
        },
        predicted={
            "site": {peak: f"{stem}_{key}" for peak, stem in {**predicted, **_PREDICTED}.items()}
        },
        predicted_dampers={
            "force": f"{chosen}/c_nl_{key}*force_nonlinear_{key}",
            "stroke": f"stroke_{key}",
            "velocity": f"v_max_{key}",
        },
        inputs=storey_inputs(
            "height",
            "weight",
            **{stem: f"{stem}_{key}" for stem in ("stiffness", "yield_shear", "period")},
        ),
        credited_damping=f"xi_viscous_{key}",
        in_range=f"period_{key}<={LONGEST_PERIOD}",
        limits=limits,
    )


def add_stiffness(workbook: Workbook) -> None:
    """The storeys' stiffness where none is typed, and what must hold of it and of the braces."""
    sheet = model_sheet(workbook)
    sheet.section("Stiffness", DIRECTIONS)
    sheet.line(
        "derived_stiffness_{d}",
        "k",
        "Equal stiffness that gives T_1",
        "VD_UNIFORM_STIFFNESS(model_{d}_mass,period_{d})",
        unit="kN/m",
        fmt="#,##0",
        source="Used where Inputs gives no storey stiffness",
    )
    period = "VD_PERIOD(model_{d}_mass,model_{d}_stiffness)"
    sheet.line("period_of_model_{d}", "T", "Period of this model", period, "s", "0.000")
    workbook.building = ("storey_weight", "storey_height")
    workbook.example_value("the floor weights", "storey_weight")
    workbook.example_value("the storey heights", "storey_height")
    workbook.preliminary(
        "AND(NOT(frame_used),MIN(COUNT(stiffness_x),COUNT(stiffness_y))=0)",
        "The storey stiffness is assumed, equal in all storeys, so a soft storey would be missed: "
        "type it on Inputs (stiffness_x, stiffness_y).",
    )
    for key, label in DIRECTIONS.items():
        workbook.example_value(f"the period in {label}", f"period_{key}")
        workbook.preliminary(
            f"ROUND(ABS(period_of_model_{key}/period_{key}-1),6)>0.1",
            f"The storeys have a period of {{ROUND(period_of_model_{key},3)}} s in {label}, but "
            f"{{period_{key}}} s is typed: check the units of the stiffness (stiffness_{key}).",
        )
        workbook.advise(
            f"Least stiffness of device and brace, against Eq. 7, {label}",
            f"MIN(used_brace_{key})",
            ">=",
            f"k_axial_{key}",
            unit="kN/m",
            fmt="#,##0",
            advice="A soft brace keeps the damper from moving: stiffen it.",
            of=key,
        )
