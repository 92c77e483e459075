"""A schematic elevation of the building, drawn as a chart so that it follows the inputs."""

from xlvd.templates.kit.arrangement import Elevation
from xlvd.templates.kit.blocks import Calc, Chart, Column, Index, Label, Series
from xlvd.templates.kit.formulas import sum_up_to
from xlvd.templates.kit.units.systems import shown_in
from xlvd.templates.kit.workbook import MAX_STOREYS, Workbook

_BAYS = (1, 2, 3, 4)  # where the lines of columns stand; the dampers are in the middle bay
_OUT_OF_VIEW = -9
_FRAME, _DAMPER = 6, 1  # colours of the palette
# In a bay of unit size: the line of its bars, which ends on the left column, and then its damper.
_MOUNTS = {
    "None": ((0, 0), (0, 0), (0, 0), (0, 0), (0, 0), (_OUT_OF_VIEW, 0)),
    "Diagonal": ((0, 0), (1, 1), (0, 1), (0, 1), (0, 1), (0.5, 0.5)),
    "Chevron": ((0, 0), (0.5, 1), (1, 0), (0.5, 1), (0, 1), (0.7, 0.9)),
    "Toggle": ((0, 0), (0.6, 0.35), (1, 1), (0.6, 0.35), (0, 0), (0.65, 0.17)),
    "Scissor": ((0, 0), (0.35, 0.65), (1, 1), (0.65, 0.35), (0, 0), (0.5, 0.5)),
}
_POINTS = 5  # of that line


def picture(workbook: Workbook, number: int, elevation: Elevation) -> Chart:
    """Each series is one unbroken line, which doubles back along the frame where it must."""
    data, name = workbook.data, f"xlvd_picture_{number}"
    storey, level, foot, damped = (f"{name}_{e}" for e in ("storey", "level", "foot", "damped"))
    shapes = [point for each in _MOUNTS.values() for point in each]
    columns: list[Column] = [
        Label(f"{name}_mount_{axis}", axis, "", [point[at] for point in shapes])
        for at, axis in enumerate("xy")
    ]
    columns.append(Label(f"{name}_mount", "Mount", "", [k for k, e in _MOUNTS.items() for _ in e]))
    data.table(f"{name}_mounts", [Index(f"{name}_corner", "Point"), *columns], len(shapes))
    first = f"(MATCH({elevation.mount},{name}_mount,0)-1)*SIGN({elevation.dampers})"

    def of_storey(column: str, row: str) -> str:
        return f"LOOKUP({row},{storey},{column})"

    def in_bay(corner: str, axis: str) -> str:
        return f"LOOKUP({corner},{name}_corner,{name}_mount_{axis})"

    device = f"[{damped}]+{_POINTS + 1}"
    device_x = f"2+{in_bay(device, 'x')}"
    device_y = f"[{foot}]+([{level}]-[{foot}])*{in_bay(device, 'y')}"
    columns = [
        Index(storey),
        Calc(level, "Level", "", f"IFERROR({sum_up_to(elevation.heights)},0)"),
        Calc(damped, "Damped", "", f"IFERROR(IF([#]>N({elevation.storeys}),0,{first}),0)"),
        Calc(f"{name}_device_x", "x", "", device_x),
        Calc(foot, "Foot", "", f"IFERROR({of_storey(level, '[#]-1')},0)"),
        Calc(f"{name}_device_y", "y", "", device_y),
    ]
    data.table(name, columns)
    ends = range(2 * MAX_STOREYS)
    columns = [
        Index(heading="Point"),
        Label(f"{name}_floor_x", "x", "", [_BAYS[-((at + 1) // 2 % 2)] for at in ends]),
        Calc(f"{name}_floor_y", "y", "", of_storey(level, "([#]+1)/2")),
    ]
    data.table(f"{name}_lines", columns, len(ends))
    row, corner, rise = f"([#]-1)/{_POINTS}+1", f"{name}_brace_corner", f"{name}_brace_rise"
    y = f"{of_storey(foot, row)}*(1-[{rise}])+{of_storey(level, row)}*[{rise}]"
    columns = [
        Calc(corner, "Corner", "", f"{of_storey(damped, row)}+MOD([#]-1,{_POINTS})+1"),
        Calc(rise, "Rise", "", in_bay(f"[{corner}]", "y")),
        Calc(f"{name}_brace_x", "x", "", f"2+{in_bay(f'[{corner}]', 'x')}"),
        Calc(f"{name}_brace_y", "y", "", y),
    ]
    data.table(f"{name}_bars", [Index(heading="Point"), *columns], _POINTS * MAX_STOREYS)
    columns = [
        Index(heading="Point"),
        Label(f"{name}_column_x", "x", "", [x for x in _BAYS for _ in range(3)]),
        Calc(f"{name}_column_y", "y", "", f"IF(MOD([#],3)=2,0,MAX({level}))"),
    ]
    data.table(f"{name}_columns", columns, 3 * len(_BAYS))

    def line(part: str, style: str, colour: int) -> Series:
        return Series(part, f"{name}_{part}_x", f"{name}_{part}_y", style, colour)  # type: ignore[arg-type]

    # The frame must cover the bars' way along it. Calc draws the first on top, and Excel the last.
    frame = [line("floor", "line", _FRAME), line("column", "line", _FRAME)]
    series = [*frame, line("brace", "thin", _DAMPER), *frame, line("device", "blocks", _DAMPER)]
    unit = shown_in(workbook.units, "m", elevation.heights)
    height = f"Height ({unit.label if unit else 'm'})"
    axes = ("Bays are schematic; red marks a storey with dampers", height)
    return Chart(elevation.title, *axes, series, x_range=(0, 5), y_range=(0, None), drawing=True)
