"""The ranges that turn a frame into a model: its storeys with their dampers, and its options."""

import math
from typing import Any, NamedTuple

from xlvd.dampers.devices import Device
from xlvd.dynamics.condensed.system import Dampers
from xlvd.dynamics.frame_model import FrameModel
from xlvd.errors import InputError, InvalidInput, require, warn
from xlvd.structure.building import STEEL_MODULUS, Floor, Frame
from xlvd.structure.hinges import FrameOptions
from xlvd.structure.sections import Rectangle
from xlvd.udfs.arguments import Argument, Limits, headed_rows, to_flag, to_text
from xlvd.udfs.cells import Cell, Grid, is_blank, trimmed
from xlvd.udfs.frame_tables import STOREY_COLUMNS, Sections, assemble, floors_of
from xlvd.udfs.site import Keyed, text_pairs
from xlvd.udfs.storey_table import DEVICE_COLUMNS, has_device, read_device

_EXAMPLE = '"fy=355; hardening=0.03; interaction=no"'
_NUMBERS = ("fy", "fy_beam", "fy_brace", "hardening", "cracked")
_FLAGS = ("interaction", "hinges")
MODULUS = Limits(at_least=1000, at_most=1e6)  # MPa
_ANGLE_AGREEMENT = 5.0  # degrees


class DampedStorey(NamedTuple):
    floor: Floor
    device: Device | None
    dampers: int | None  # None for one in each braced bay
    k_brace: float
    angle: float | None


class Options(NamedTuple):
    frame: FrameOptions = FrameOptions()
    modulus: float | None = None
    has_fy: bool = False


def read_damped_storeys(name: str, grid: Grid) -> tuple[DampedStorey, ...]:
    rows = headed_rows(name, grid, (*STOREY_COLUMNS, *DEVICE_COLUMNS), ("height", "mass"))
    columns = {str(cell).strip().lower() for cell in grid[0]}
    storeys = []
    for number, (floor, row) in enumerate(zip(floors_of(name, rows), rows, strict=False), 1):
        try:
            storeys.append(_damped(floor, row, columns))
        except InputError as error:
            raise type(error)(f"{name}, storey {number}: {error}") from None
    return tuple(storeys)


def _damped(floor: Floor, row: dict[str, Cell], columns: set[str]) -> DampedStorey:
    def given(column: str, **limits: Any) -> Any:
        return Limits(**limits).check(column, row[column]) if column in row else None

    require(floor.mass, "mass is blank: give the floor's mass in t")
    if floor.stiffness or floor.yield_shear:
        raise InvalidInput("the members give stiffness and yield_shear: remove those columns")
    count = given("dampers", at_least=0, whole=True)
    if count == 0 or (count is None and not has_device(row)):
        return DampedStorey(floor, None, 0, math.inf, None)
    k_brace = given("k_brace", above=0) or math.inf
    return DampedStorey(floor, read_device(row, columns), count, k_brace, given("angle"))


def read_options(name: str, grid: Grid) -> Options:
    return frame_options(keyed_options(name, grid))


def keyed_options(name: str, grid: Grid, *further: str) -> Keyed:
    """Text, or a range of keys and values in two columns or two rows."""
    rows = [row for row in trimmed(grid) if not all(map(is_blank, row))]
    keys = (*_NUMBERS, *_FLAGS, "modulus", *further)
    if not rows:
        return Keyed(name, [], keys)
    if len(rows) == 2 and len(rows[0]) > 1 and all(str(k).strip().lower() in keys for k in rows[0]):
        rows = [list(pair) for pair in zip(*rows, strict=True)]
    if len(rows[0]) == 1:
        pairs = text_pairs("; ".join(to_text(name, row[0]) for row in rows), name, _EXAMPLE)
    else:
        pairs = [(to_text(f"a key of {name}", row[0]), row[1]) for row in rows]
    return Keyed(name, pairs, keys)


def frame_options(given: Keyed) -> Options:
    values: dict[str, Any] = {k: given.within(k, Limits()) for k in _NUMBERS if given.has(k)}
    values |= {key: to_flag(key, given.values[key]) for key in _FLAGS if given.has(key)}
    modulus = given.within("modulus", MODULUS) if given.has("modulus") else None
    return Options(FrameOptions(**values), modulus, "fy" in values)


def frame_model(
    layout: tuple[Frame, ...],
    storeys: tuple[DampedStorey, ...],
    sections: Sections,
    damping: float,
    p_delta: bool,
    options: Options,
) -> FrameModel:
    """The model that a frame function's arguments describe."""
    floors = [storey.floor for storey in storeys]
    building = assemble(layout, floors, sections, options.modulus or STEEL_MODULUS)
    is_concrete = [
        isinstance(building.section(member.group, member.storey), Rectangle)
        for member in building.members
        if member.kind != "brace"
    ]
    require(
        options.modulus or not any(is_concrete),
        "the frame has concrete members: give their modulus in MPa in options, as modulus=30000",
    )
    if options.frame.hinges and not options.has_fy and not all(is_concrete):
        warn(f"options has no fy: the steel is taken to yield at {options.frame.fy:g} MPa")
    bays = sum(frame.braced_bays for frame in layout)
    dampers = []
    for number, storey in enumerate(storeys, 1):
        count = max(bays, 1) if storey.dampers is None else storey.dampers
        require(
            not bays or count % bays == 0,
            f"storeys, storey {number}: dampers is {count}, but {bays} bays are braced; give the"
            f" storey's total, a multiple of {bays}, or leave it blank for one in each bay",
        )
        dampers.append(Dampers(count, storey.device, storey.k_brace))
    model = FrameModel(building, tuple(dampers), damping, p_delta, options.frame)
    for bar, own in zip(building.unbraced().members, model.frame.strengths, strict=True):
        if options.frame.hinges and own.positive == math.inf:
            remedy = f"its reinforcement, or a column '{bar.group} My'"
            raise InvalidInput(
                f"storey {bar.storey + 1} has no yield moment for {bar.group}: add"
                f" {remedy if own.is_concrete else '; Mp= in kN·m'} to the sections, or give"
                " hinges=no"
            )
    for place in model.device_places:
        typed = storeys[place.storey].angle
        if typed is not None and abs(typed - place.angle) > _ANGLE_AGREEMENT:
            warn(
                f"storey {place.storey + 1} has an angle of {typed:g}°, but its bracing puts the"
                f" dampers at {place.angle:.3g}°, which is used: correct one of the two"
            )
            break
    return model


damped_storeys_argument = Argument(
    "A header, then a row a storey from the lowest: height, mass, load on the floor, and the device"
    " columns of VD_THA, for one device in each braced bay",
    "m, t, kN, s",
    read_damped_storeys,
)
options_argument = Argument(
    f"Text such as {_EXAMPLE}, or a range of keys and values: fy, fy_beam, fy_brace and modulus in"
    " MPa, hardening, cracked, interaction, hinges",
    "",
    read_options,
)
