"""The Frames sheet: plane frames, member by member, which then take the storey model's place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from xlvd.structure.bending import PERIOD_TOLERANCE
from xlvd.structure.building import STEEL_MODULUS
from xlvd.structure.hinges import YIELD_STRESSES
from xlvd.templates.frame_inputs import (
    LAYOUT_NOTE,
    NO_BRACES,
    explain,
    layout_columns,
    problem,
    section_columns,
)
from xlvd.templates.kit import FRACTION, Calc, Choice, Index, Input, Label, Number, Sheet, Workbook
from xlvd.templates.kit.formulas import or_else, position_in
from xlvd.templates.kit.stray_values import as_in_example
from xlvd.templates.verification.cases import Direction
from xlvd.templates.verification.reinforcement import IS_GIVEN, add_reinforcement
from xlvd.templates.verification.structures import LEAST_STEEL_MODULUS
from xlvd.udfs.cells import Cell

DESCRIBED = "frame_in_use=1"
_GROUPS = ("C1", "C2", "C3", "B1", "B2", "B3")
_LINES = 20
_EXAMPLE_ONLY = "Example only"
_PUSHED_FROM = {"frame_in_use", "frame_hinged", "frame_options", "frame_sections", "frame_storeys"}
_ANGLE_AGREEMENT = 5  # degrees
# The heading of each yield moment by the end of its name. A beam's two differ.
_MOMENTS = {group.lower(): f"{group} My" for group in _GROUPS[:3]} | {
    f"{group.lower()}_{word}": f"{group} My{sign}"
    for group in _GROUPS[3:]
    for word, sign in (("sagging", "+"), ("hogging", "-"))
}


@dataclass(frozen=True)
class ExampleFrames:
    """They are partly assumed, so they give member forces but do not verify."""

    layouts: Mapping[str, Sequence[Mapping[str, Cell]]] = field(default_factory=dict)
    sections: Mapping[str, Sequence[Cell]] = field(default_factory=dict)
    modulus: float = STEEL_MODULUS
    premises: Sequence[str] = ()  # the inputs that tell the example's building


def add_frames(workbook: Workbook, directions: Sequence[Direction], example: ExampleFrames) -> None:
    """Defines the names that a `Direction.described` has by default."""
    sheet = workbook.sheet("Frames", "Frames, member by member")
    _add_choice(workbook, sheet, example)
    _add_materials(workbook, sheet, example)
    for direction in directions:
        along = f" along {direction.label}" * bool(direction.key)
        sheet.section(f"Frames{along}", shown=DESCRIBED, report=True)
        if direction is directions[0]:
            sheet.note(LAYOUT_NOTE, report=False)
        name = direction.named("layout")
        columns = layout_columns(name, example.layouts.get(direction.key, ()), _GROUPS, loads=True)
        sheet.table(name, columns, _LINES, keyed=True, when=DESCRIBED)
        if example.layouts:
            workbook.example_value(f"the frames{along}", f"{name}_bay", when=DESCRIBED)
    _add_sections(workbook, sheet, directions[0], example)
    for direction in directions:
        _add_rules(workbook, direction)


def _add_choice(workbook: Workbook, sheet: Sheet, example: ExampleFrames) -> None:
    sheet.section("Frames (optional)")
    options = (_EXAMPLE_ONLY,) * bool(example.layouts) + ("No", "Yes")
    sheet.input(
        "frame_wanted",
        "",
        "Describe the frames",
        options[0],
        rule=Choice(options),
        note="With Yes, they are the model that verifies and optimises",
    )
    in_use = 'frame_wanted="Yes"'
    workbook.data.line("frame_used", "", "The frames are analysed", in_use, fmt="General")
    if example.layouts:  # the example's frames must not pass for those of another building
        unchanged = as_in_example(workbook, *example.premises)
        in_use = f'OR({in_use},AND(frame_wanted="{_EXAMPLE_ONLY}",{unchanged}))'
    workbook.data.line("frame_in_use", "", "Frames are described", f"IFERROR(IF({in_use},1,0),0)")


def _add_materials(workbook: Workbook, sheet: Sheet, example: ExampleFrames) -> None:
    sheet.section("Material of the frames", shown=DESCRIBED, report=True)
    sheet.buttons("push_frame")
    sheet.note(
        '"Push frame" types the frames\' period, storey stiffness, strength and pushover curve '
        "into the inputs of the procedure, over what is there.",
        report=False,
    )
    sheet.input(
        "frame_modulus",
        "E",
        "Young's modulus",
        example.modulus,
        "MPa",
        Number(at_least=1000, at_most=1e6),
        fmt="#,##0",
        note="210,000 for steel. Lower it for cracked concrete",
        when=DESCRIBED,
    )
    steel = f"AND({DESCRIBED},frame_modulus>={LEAST_STEEL_MODULUS})"
    stress = Number(at_least=YIELD_STRESSES[0], at_most=YIELD_STRESSES[1])
    sheet.input("frame_fy", "f_y", "Yield stress of steel", None, "MPa", stress, when=steel)
    sheet.input(
        "frame_fy_beam",
        "",
        "… of the beams, if it differs",
        None,
        "MPa",
        stress,
        optional=True,
        when=steel,
    )
    sheet.input(
        "hinge_hardening",
        "",
        "Stiffness of a hinge, over 6 EI / L",
        0.03,
        rule=FRACTION,
        when=DESCRIBED,
    )
    moments = ",".join(f"frame_moment_{key}" for key in _MOMENTS)
    sections = "&".join(f"frame_typed_{group.lower()}" for group in _GROUPS)
    with_bars = f'SUMPRODUCT(--ISNUMBER(FIND(";",{sections})))>0'
    hinged = f"AND(frame_used,OR({steel},{IS_GIVEN},{with_bars},COUNT({moments})>0))"
    workbook.data.line("frame_hinged", "", "The frames can yield", hinged, fmt="General")
    add_frame_options(
        workbook,
        fy=or_else("frame_fy"),
        fy_beam=or_else("frame_fy_beam"),
        hardening="hinge_hardening",
        modulus="frame_modulus",
    )


def add_frame_options(workbook: Workbook, **formulas: str) -> None:
    """The range frame_options, from a formula for each option of VD_FRAME_THA."""
    formulas["hinges"] = 'IF(frame_hinged,"yes","no")'
    values = f"CHOOSE([#],{','.join(formulas.values())})"
    columns = [Label("", "Option", values=list(formulas)), Calc("", "Value", "", values)]
    workbook.data.table("frame_options", columns, len(formulas))
    workbook.watch("frame_options")
    workbook.at_once |= _PUSHED_FROM


def _from_below(typed: str) -> str:
    """In a `Calc`: the column's value in this storey, or else in the nearest one below."""
    last = f'LOOKUP([#],{position_in(typed)}/({typed}<>""),{typed})'
    return f'IF({DESCRIBED},IFERROR({last},""),"")'


def _add_sections(
    workbook: Workbook, sheet: Sheet, direction: Direction, example: ExampleFrames
) -> None:
    sheet.section("Sections, lowest storey first", shown=DESCRIBED, report=True)
    sheet.note(
        "Concrete as width x depth in m, such as 0.4 x 0.6. Steel by its name, such as HEB 300, "
        "W14x90, H500x200x10x16 or SHS 300x12. A blank repeats the storey below.",
        report=False,
    )
    rule = Number(at_least=0, at_most=200)
    load = Input("frame_typed_load", "Floor load", "kN/m²", rule=rule, optional=True)
    columns = [*section_columns("frame_typed", _GROUPS, example.sections), load]
    sheet.table("frame_typed", columns, fields="storey_count", when=DESCRIBED)
    add_reinforcement(sheet, _GROUPS, f"frame_modulus<{LEAST_STEEL_MODULUS}")
    sheet.section("Your own yield moments (optional)", shown="frame_used", report=True)
    sheet.note(
        "They replace those of the reinforcement. With neither, a concrete member stays elastic. "
        "For a column, take its gravity load into account. My+ has a beam's bottom in tension. A "
        "blank repeats the storey below.",
        report=False,
    )
    moments = [
        Input(f"frame_moment_{key}", heading, "kN·m", fmt="#,##0", optional=True)
        for key, heading in _MOMENTS.items()
    ]
    sheet.table(
        "frame_moments", [Index(), *moments], min_rows=0, fields="storey_count", when="frame_used"
    )
    typed = {f"frame_typed_{group.lower()}": group for group in _GROUPS}
    typed |= {f"frame_moment_{key}": heading for key, heading in _MOMENTS.items()}
    filled = [Calc("", key, "", _from_below(name), key=key) for name, key in typed.items()]
    number = Index(key="storey")
    table = partial(workbook.data.table, count="storey_count", keyed=True)
    table("frame_sections", [number, *filled])
    storeys = [
        Calc("", key, "", direction.frame.get(key, f"[storey_{key}]"), key=key)
        for key in ("height", "mass")
    ]
    storeys.append(Calc("", "load", "", _from_below(load.name), key="load"))
    table("frame_storeys", [number, *storeys])


def _add_rules(workbook: Workbook, direction: Direction) -> None:
    name, layout = direction.named, direction.named("layout")
    arguments = f"{layout},frame_storeys,frame_sections,{NO_BRACES},frame_modulus"
    words = problem(name("frame_period_1"), "VD_FRAME_MODES", arguments)
    explain(workbook, f"{layout}_frame", f'IF({DESCRIBED},{words},"")')
    bays, most = name("frame_bays"), f"MAX({name('used_count')})"
    counted = f'IF({DESCRIBED},VD_FRAME_BRACED_BAYS({layout}),"")'
    workbook.data.line(bays, "", "Braced bays a storey", counted)
    workbook.preliminary(
        f"{most}>{bays}",
        direction.titled(f"The frames have {{{bays}}} braced bays for {{{most}}} dampers a storey")
        + f": give each damper its bay on Structure ({layout}_bracing).",
        when=DESCRIBED,
    )
    widths, diagonals = (
        "+".join(
            each.format(f'{layout}_bracing,"{kind}"') for kind in ("diagonal", "back-diagonal")
        )
        for each in (f"SUMIF({{}},{layout}_bay)", "COUNTIF({})")
    )
    angle = f"IF({diagonals}=0,0,DEGREES(ATAN([storey_height]*({diagonals})/({widths}))))"
    no_lever = f'OR({name("mount_factor")}="",{name("mount")}="Chevron")'
    has_dampers = f"AND({DESCRIBED},{no_lever},[{name('used_count')}]>0)"
    error = f"IF({has_dampers},ABS({angle}-[{name('used_angle')}]),0)"
    errors = name("frame_angle_error")
    columns = [Index(), Calc(errors, "Angle less the bay's", "°", error)]
    workbook.data.table(name("frame_angles"), columns, count="storey_count")
    workbook.preliminary(
        f"MAX({errors})>{_ANGLE_AGREEMENT}",
        direction.titled(f"The dampers of storey {{MATCH(MAX({errors}),{errors},0)}}")
        + f" are {{ROUND(MAX({errors}),0)}}° off the angle of their bay on Structure: correct one "
        "of the two. A damper on a chevron lies at 0°.",
        when=DESCRIBED,
    )
    workbook.preliminary(
        f"SUM(frame_typed_load)*SUM({layout}_slab_width,{layout}_slab_area)=0",
        direction.titled("The frames carry no gravity load, so their hinges form too late")
        + f": give the floor load and the floor that they carry (frame_typed_load, {layout}"
        "_slab_width).",
        when="frame_hinged",
    )
    frames, storeys = name("frame_period_1"), name("bending_period_1")
    workbook.preliminary(
        f"ABS({storeys}/{frames}-1)>{PERIOD_TOLERANCE}",
        direction.titled("The frames")
        + f" have a period of {{ROUND({frames},3)}} s, but the storeys of the procedure "
        f'{{ROUND({storeys},3)}} s: correct one, or press "Push frame" on Structure.',
        when="frame_used",
    )
