"""Member forces of step 5: a plane-frame model of each direction under ESA1 and ESA2."""

from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.frame_inputs import explain, problem
from xlvd.templates.kit import MAX_STOREYS, Calc, Index, Number, Result, Sheet, Workbook
from xlvd.templates.verification.frames_sheet import DESCRIBED

_ROWS = 80


def add_member_forces(workbook: Workbook) -> None:
    """Add a sheet of member forces for each direction, from the frames on Frames."""
    for key, label in DIRECTIONS.items():
        _add_results(workbook, key, label)
    workbook.add_limits(
        "The member forces of step 5 are of linear plane frames with rigid floors and gross "
        "sections. They are seismic forces only, and are not those that the verdict checks."
    )


def _if_wanted(formula: str) -> str:
    return f'IF({DESCRIBED},{formula},"")'


def _add_results(workbook: Workbook, key: str, label: str) -> None:
    sheet = workbook.sheet(f"Members {label}", f"Member forces of step 5, {label}", width=14)
    _add_listed(sheet, key)
    _add_loads(workbook, sheet, key)
    sheet.section("Seismic forces in one copy of each frame, acting either way")
    sheet.note(
        "ESA1: the bare frames under the floor forces. ESA2: rigid braces in place of the dampers, "
        "and F_top at the roof for each. The frames have no drift at that instant, so their "
        "columns are taken as axially rigid and nothing bends. Gravity load is not included. "
        "Beams show no axial force, as the floor is rigid: design them or the slab for the "
        "braces' pull."
    )
    name, force = f"members_{key}", "#,##0.0"
    columns = [
        Result(f"{name}_storey", "Storey", fmt="0"),
        Result(f"{name}_frame", "Frame", text=True),
        Result(f"{name}_member", "Member", text=True),
        Result(f"{name}_place", "Place", text=True),
    ]
    for end, case in (("_esa1", "ESA1"), ("_esa2", "ESA2"), ("", "Envelope")):
        columns += [
            Result(f"{name}_axial{end}", f"{case}: axial", "kN", fmt=force),
            Result(f"{name}_shear{end}", f"{case}: shear", "kN", fmt=force),
            Result(f"{name}_moment{end}", f"{case}: moment", "kN·m", fmt=force),
        ]
    arguments = (
        f"layout_{key},frame_storeys,frame_sections,member_floor_force_{key},member_top_force_{key},"
        "frame_modulus,frame_first_storey"
    )
    call = f"VD_FIVE_STEP_MEMBERS({arguments},frame_last_storey_{key})"
    words = problem(f"INDEX({name}_axial,1)", "VD_FIVE_STEP_MEMBERS", arguments)
    explain(workbook, f"layout_{key}_frame", _if_wanted(words))
    listed = f'COUNT({name}_storey)&" members are listed."'
    idle = "No member forces are worked out. Describe your frames on Structure, with Yes there."
    sheet.live_note(f'IF({DESCRIBED},{listed},"{idle}")')
    picked = ",".join(column.name.removeprefix(f"{name}_") for column in columns)
    array = _if_wanted(f'VD_TABLE({call},{_ROWS},"{picked}")')
    sheet.table(name, columns, _ROWS, array=array, fitted=True, plain_rows=64)


def _add_listed(sheet: Sheet, key: str) -> None:
    layout = f"layout_{key}"
    sheet.section("Storeys that are listed")
    if key == "x":
        sheet.input(
            "frame_first_storey",
            "",
            "Lowest storey to list",
            1,
            rule=Number(whole=True, at_least=1, at_most=MAX_STOREYS),
            note="For both directions",
            when=DESCRIBED,
            affects=(),
        )
    members = (
        f"COUNTA({layout}_column)+COUNT({layout}_bay)+COUNTA({layout}_bracing)"
        f'+2*COUNTIF({layout}_bracing,"chevron")'
    )
    last = f"MIN(storey_count,frame_first_storey+MAX(1,INT({_ROWS}/({members})))-1)"
    sheet.line(
        f"frame_last_storey_{key}",
        "",
        "Highest storey listed",
        _if_wanted(last),
        fmt="0",
        source="For those above, raise the lowest storey to list",
    )


def _add_loads(workbook: Workbook, sheet: Sheet, key: str) -> None:
    sheet.section("Loads: the larger of predicted and computed")
    shear = f"tha_frame_shear_{key}"
    sheet.line(
        f"member_shear_{key}",
        "F_h",
        "ESA1: base shear",
        f'MAX(base_shear_{key},IF(AND(run_state="current",ISNUMBER({shear})),{shear},0))',
        unit="kN",
        fmt="#,##0",
        source="Design, or Time history",
    )
    sheet.line(
        f"member_top_force_{key}",
        "F_top",
        "ESA2: roof force, a braced bay",
        f'MAX(top_force_{key},IF(run_state="current",MAX(schedule_demand_force_{key}),0)'
        f"*cosine_{key})",
        unit="kN",
        fmt="#,##0",
        source="Design, or the largest demand of the dampers ordered, times cos θ",
    )
    force = Calc(f"member_floor_force_{key}", "Force", "kN", f"member_shear_{key}*[floor_share]")
    workbook.data.table(f"member_loads_{key}", [Index(), force], count="storey_count")
