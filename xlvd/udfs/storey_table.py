"""A range with a header row and a row a storey, as storeys."""

import math
from collections.abc import Collection

from xlvd.dampers.devices import Device, Viscoelastic, Viscous
from xlvd.dampers.materials import material
from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO
from xlvd.errors import InputError, InvalidInput, require, require_fraction
from xlvd.structure.storeys import MAX_STOREYS, RULES, Storey
from xlvd.udfs.arguments import Argument, Limits, headed_rows, to_choice, to_number, to_text
from xlvd.udfs.cells import Cell, Grid, trimmed

FRAME_COLUMNS = ("mass", "height", "stiffness", "yield_shear", "hardening", "rule")
_VISCOUS = ("c", "alpha")
_LAYERS = ("ve_material", "ve_area", "ve_thickness")
_KELVIN = ("ve_stiffness", "ve_damping")
DEVICE_COLUMNS = ("dampers", "angle", "k_brace", *_VISCOUS, *_LAYERS, *_KELVIN)
LOSS_COLUMNS = ("drift_capacity", "drift_at_residual", "residual_strength")
COLUMNS = ("storey", *FRAME_COLUMNS, *DEVICE_COLUMNS, *LOSS_COLUMNS)

Row = dict[str, Cell]


def read_storeys(name: str, grid: Grid) -> tuple[Storey, ...]:
    """Storeys from the lowest up. A fault is named by its storey and column."""
    count = len(trimmed(grid)) - 1
    require(count <= MAX_STOREYS, f"{name} has {count:,} rows: give at most {MAX_STOREYS} storeys")
    rows = headed_rows(name, grid, COLUMNS, required=FRAME_COLUMNS[:3])
    while len(rows) > 1 and rows[-1].keys() <= {"storey"}:  # numbered, but not in use
        rows.pop()
    columns = {str(cell).strip().lower() for cell in grid[0]}
    storeys = []
    for number, row in enumerate(rows, 1):
        try:
            storeys.append(_storey(number, row, columns))
        except InputError as error:
            raise type(error)(f"{name}, storey {number}: {error}") from None
    return tuple(storeys)


def read_number(row: Row, column: str, default: float | None = None) -> float:
    return (
        default if column not in row and default is not None else to_number(column, row.get(column))
    )


def _storey(number: int, row: Row, columns: Collection[str]) -> Storey:
    if row.keys() <= {"storey"}:
        raise InvalidInput("the row is blank: fill it in, or close the gap")
    if isinstance(label := row.get("storey"), float):
        require(
            label == number, f"it is numbered {label:g}: list the storeys from 1, the lowest, up"
        )
    mass, height, stiffness = (read_number(row, column) for column in FRAME_COLUMNS[:3])
    rule = to_choice("rule", row.get("rule", RULES[0]), RULES)
    return Storey(
        mass,
        height,
        stiffness,
        read_number(row, "yield_shear", math.inf),
        read_number(row, "hardening", 0.0),
        "takeda" if rule == "takeda" else "bilinear",
        *read_dampers(row, columns),
        *_loss_of_strength(row),
    )


def _loss_of_strength(row: Row) -> tuple[float, float, float]:
    if not row.keys() & LOSS_COLUMNS:
        return math.inf, math.inf, 0.0
    for needed in ("yield_shear", *LOSS_COLUMNS[:2]):
        if needed not in row:
            raise InvalidInput(
                f"{needed} is not given: a storey that loses strength needs yield_shear,"
                " drift_capacity and drift_at_residual"
            )
    capacity, end = (read_number(row, column) for column in LOSS_COLUMNS[:2])
    require(
        capacity <= COLLAPSE_DRIFT_RATIO,
        f"drift_capacity is {capacity:g}: give a drift ratio of at most {COLLAPSE_DRIFT_RATIO:g},"
        " such as 0.02 for 2 %",
    )
    require_fraction(drift_at_residual=end)
    return capacity, end, read_number(row, "residual_strength", 0.0)


def read_dampers(row: Row, columns: Collection[str]) -> tuple[int, Device | None, float, float]:
    """The count, the device, its angle and its brace's stiffness."""
    if not (count := _count(row)):
        return 0, None, 0.0, math.inf
    device = read_device(row, columns)
    return count, device, read_number(row, "angle", 0.0), read_number(row, "k_brace", math.inf)


def _is_given(row: Row, *columns: str) -> bool:
    return any(row.get(column, 0.0) != 0 for column in columns)


def has_device(row: Row) -> bool:
    return _is_given(row, "c", "ve_area", *_KELVIN)


def _count(row: Row) -> int:
    if "dampers" not in row and has_device(row):
        raise InvalidInput("dampers is not given: give the number of devices, or 0 for none")
    return int(Limits(at_least=0, whole=True).check("dampers", row.get("dampers", 0.0)))


def read_device(row: Row, columns: Collection[str]) -> Device:
    kinds = (_is_given(row, "c"), _is_given(row, "ve_area"), _is_given(row, *_KELVIN))
    if sum(kinds) != 1:
        fault = "several kinds of device are given" if any(kinds) else "its dampers have no size"
        raise InvalidInput(
            f"{fault}: give c and alpha; or {', '.join(_LAYERS)}; or {' and '.join(_KELVIN)};"
            " or 0 for dampers"
        )
    if kinds[0]:
        return Viscous(
            read_number(row, "c"), read_number(row, "alpha", None if "alpha" in columns else 1.0)
        )
    if kinds[1]:
        layers = material(to_text("ve_material", row.get("ve_material")))
        return layers.device(read_number(row, "ve_area"), read_number(row, "ve_thickness"))
    spring, dashpot = (Limits(at_least=0).check(column, row.get(column)) for column in _KELVIN)
    return Viscoelastic(spring, dashpot)


storeys_argument = Argument(
    "A header, then storeys from the lowest: mass, height, stiffness; optional"
    " yield_shear, hardening, rule, dampers, angle, k_brace, c, alpha, ve_material, ve_area,"
    " ve_thickness, ve_stiffness, ve_damping; drift_capacity, drift_at_residual,"
    " residual_strength",
    "t, m, kN, s",
    read_storeys,
)
