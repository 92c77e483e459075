"""The time history of a new building, and where it departs from the five steps."""

from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step.frames import FRAMES
from xlvd.templates.five_step.proposal import add_stiffness, direction
from xlvd.templates.kit import Calc, Index, Workbook
from xlvd.templates.kit.formulas import or_else
from xlvd.templates.verification import Wishes, add_verification


def add_time_history(workbook: Workbook) -> None:
    directions = [
        direction(
            key,
            {
                "yield_shear": or_else(f"[yield_shear_{key}]"),
                "hardening": f'IF([yield_shear_{key}]="","",hardening)',
            },
            predicted={"frame_shear": "base_shear"},
        )
        for key in DIRECTIONS
    ]
    add_stiffness(workbook)
    add_verification(
        workbook,
        directions,
        Wishes(example={"drift_site": 0.01}),
        frames=FRAMES,
    )
    for key, label in DIRECTIONS.items():
        _add_checks(workbook, key, label)


def _add_checks(workbook: Workbook, key: str, label: str) -> None:
    workbook.advise(
        f"Base shear in the frame, damped over bare, {label}",
        f"tha_ratio_frame_shear_{key}",
        "<=",
        f"eta_{key}",
        fmt="0.000",
        advice="The dampers reduce the response less than η promises. Choose a larger "
        "coefficient or a stiffer brace on Inputs.",
        needs="run",
        of=key,
        when=f"COUNT(yield_shear_{key})=0",
    )
    shear, name = f"[tha_storeys_frame_shear_{key}]", f"shear_use_{key}"
    use = f'IF(AND(ISNUMBER({shear}),[yield_shear_{key}]=""),{shear}/[floor_shear_{key}],0)'
    columns = [Index(), Calc(name, "Shear over ESA1's", "", use)]
    workbook.data.table(f"shear_uses_{key}", columns, count="storey_count")
    workbook.advise(
        f"Shear in the frame over that of ESA1, worst storey, {label}",
        f"MAX({name})",
        "<=",
        "1",
        fmt="0.000",
        advice="A storey carries more than it is designed for. Give it more damping on Dampers, "
        "or type its real yield shear on Inputs.",
        needs="run",
        of=key,
        when=f"COUNT(yield_shear_{key})<storey_count",
    )
    workbook.advise(
        f"Largest ductility, {label}",
        f"tha_ductility_{key}",
        "<=",
        "1",
        fmt="0.00",
        advice="The procedure is for a frame that stays elastic. Add damping or strength.",
        needs="run",
        of=key,
        when=f"OR(frame_hinged,COUNT(yield_shear_{key})>0)",
    )
