"""The storey model of each direction, and what its time history must show."""

from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step.proposal import add_stiffness, direction, elastic_storeys
from xlvd.templates.kit import Calc, Index, Workbook
from xlvd.templates.kit.formulas import or_else, sum_from
from xlvd.templates.verification import Wishes, add_verification, model_table
from xlvd.templates.verification.cases import Held, end_of_push
from xlvd.verification import Limit


def add_frames(workbook: Workbook) -> None:
    """The frames that may be pushed take nothing from the curves, or they would form a circle."""
    data = workbook.data
    columns = [Index(), Calc("shear_share", "Storey over base shear", "", sum_from("floor_share"))]
    data.table("shear_shares", columns, count="storey_count")
    workbook.preliminary(
        "AND(NOT(frame_hinged),MIN(COUNT(yield_shear_x),COUNT(yield_shear_y))=0)",
        "All storeys are assumed to yield together, so a weak storey would be missed: type their "
        "yield shears on Inputs (yield_shear_x, yield_shear_y).",
    )
    for key, label in DIRECTIONS.items():
        typed = or_else(f"[yield_shear_{key}]")
        frame = elastic_storeys(key) | {"yield_shear": typed, "hardening": "hardening"}
        model_table(data, f"frame_{key}", "storey_count", **frame)
        shears = Calc(f"yields_at_{key}", "Shear", "kN", f"[model_{key}_yield_shear]/[shear_share]")
        data.table(f"yielding_{key}", [Index(), shears], count="storey_count")
        workbook.preliminary(
            f"MIN(yields_at_{key})>1.25*capacity_{key}",
            f"The storeys first yield at a base shear of {{ROUND(MIN(yields_at_{key}),0)}} kN in "
            f"{label}, far above the pushover curve: check them on Inputs (yield_shear_{key}).",
            when=f'AND(COUNT(yield_shear_{key})>0,pushover_source_{key}="Table")',
        )
        at_end = f"MIN(yields_at_{key})*(1+hardening*(mu_capacity_{key}-1))"
        workbook.preliminary(
            f"{at_end}>1.25*MAX(MIN(yields_at_{key}),pushover_curve_shear_{key})",
            f"The storeys harden to {{ROUND({at_end},0)}} kN in {label}, far above the pushover "
            "curve: lower that on Inputs (hardening).",
            when=f'AND(NOT(OR(frame_hinged,space_used)),pushover_source_{key}="Table")',
        )


def _limits(key: str) -> list[Held]:
    roof = Limit(
        "roof",
        0,
        label="Roof displacement, against the ultimate one",
        remedy="Choose a strategy with more damping, or strengthen the frame.",
        capacity=True,
    )
    ductility = Limit(
        "ductility",
        0,
        label="Largest storey ductility, against the building's capacity",
        remedy="Yielding gathers in one storey. Add damping or strength there, or type the "
        "storeys' own capacity on Structure (ductility_capacity).",
        at_centre=True,
    )
    return [
        Held("roof", roof, f"ultimate_roof_{key}"),
        end_of_push(f"pushover_source_{key}"),
        Held(
            "ductility",
            ductility,
            f"mu_capacity_{key}",
            'AND(ductility_capacity="",NOT(frame_hinged))',
        ),
    ]


def add_time_history(workbook: Workbook) -> None:
    directions = [
        direction(
            key,
            {
                "yield_shear": or_else(f"[yield_shear_{key}]", f"capacity_{key}*[shear_share]"),
                "hardening": "hardening",
                "rule": "hysteresis",
            },
            predicted={"roof": "target_roof", "frame_shear": "target_shear"},
            limits=_limits(key),
        )
        for key in DIRECTIONS
    ]
    add_stiffness(workbook)
    add_verification(workbook, directions, Wishes(existing=True, example={"drift_site": 0.01}))
