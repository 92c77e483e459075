"""The design basis of a site, and the dampers to order."""

import math
from collections.abc import Sequence
from dataclasses import fields
from typing import Annotated

from xlvd.dampers.devices import Viscoelastic
from xlvd.errors import InvalidInput, require
from xlvd.hazard.codes._use import USES, for_building
from xlvd.hazard.codes.basis import Basis
from xlvd.procedures.schedule import Margins, Order, Peaks, StoreyDemand, layer_size, orders
from xlvd.structure.storeys import Storey
from xlvd.udfs.arguments import (
    Argument,
    Limits,
    cells,
    choice,
    count,
    flag,
    fraction,
    headed_rows,
    to_number,
)
from xlvd.udfs.cells import Cell, Grid, is_blank
from xlvd.udfs.declaration import udf
from xlvd.udfs.site import read_basis, site_argument
from xlvd.udfs.storey_table import COLUMNS, read_storeys

LEVELS = ("frequent", "site", "rare")
MARGINS = tuple(field.name for field in fields(Margins))
FEWEST = "fewest_dampers"
_OTHERS = (FEWEST, "bay", "strain_limit", "modulus", "predicted_beyond")
_HIGHEST = tuple(f"highest_{peak}" for peak in Peaks._fields)
_HEADER = (
    "storey",
    *Peaks._fields,
    *(f"{group}_{peak}" for group in ("demand", "sized", "margin") for peak in Peaks._fields),
    *("brace", "horizontal", "vertical", "column", "thickness", "area", "shear_strain"),
)
_MOST_SIZES = 300
Row = dict[str, Cell]


@udf(source="The site's code; each row names its clause")
def VD_BASIS(
    site: Annotated[Basis, Argument(site_argument.help, "", read_basis)],
    use: Annotated[str, choice("Of the building", ("not stated", *USES))] = "not stated",
    existing: Annotated[bool, flag("TRUE for a retrofit")] = False,
    drift_limit: Annotated[
        float | None, fraction("Your own at the design level; it stands for a use not stated")
    ] = None,
) -> list[Sequence[object]]:
    """What the site's code demands of a verification: rows of name, value and clause.

    The rows give the earthquake levels and their drift limits, the bounds on the dampers' force,
    the rules for records, damping and base shear, and the margins. "none" means no such rule.
    """
    site = for_building(site, use * (use in USES), existing, drift_limit)
    names = [(f"level_{key}", site.level_names[key], "") for key in LEVELS]
    rows = (
        (key, "none" if each.value is None else float(each.value), each.source)
        for key, each in site.provisions.items()
    )
    return [("code", site.code, ""), *names, *rows, ("level_operation", site.operation_level, "")]


@udf(source="The margins of the design basis", unit="kN, m, m/s")
def VD_SCHEDULE(
    storeys: Annotated[Grid, cells("The storeys and their dampers, as for VD_THA")],
    peaks: Annotated[
        Grid,
        cells(
            "A header, then a row a storey: force, stroke and velocity of one damper at the level "
            "that sizes it; and highest_force and so on, if a higher level was run",
            "kN, m, m/s",
        ),
    ],
    margins: Annotated[Grid, cells("Rows of name and value, named as in VD_BASIS")],
    predicted: Annotated[Grid | None, cells("As peaks, from a design procedure")] = None,
    use_peaks: Annotated[bool, flag("FALSE while the peaks are out of date")] = True,
) -> list[Sequence[object]]:
    """The dampers to order: a header, then a row a storey.

    The columns force, stroke and velocity are capacities. Each also comes after demand_ (the most
    of any case, with torsion), sized_ (what takes the margin) and margin_. Then come the forces
    brace, horizontal, vertical and column in one braced bay, and an elastomer's thickness, area
    and shear_strain. Besides margins, `margins` takes bay (m), strain_limit, modulus (MPa), and
    fewest_dampers: the fewest in any storey of the building, if not that of `storeys`.
    """
    numbered = str(storeys[0][0]).strip().lower() == "storey" if storeys else False
    table = [row[numbered:] for row in storeys]
    model, given = read_storeys("storeys", table), _values(margins)
    computed = _peak_rows("peaks", peaks if use_peaks else None, len(model))
    expected = _peak_rows("predicted", predicted, len(model))
    failed = [cell for row in computed for cell in row.values() if isinstance(cell, str)]
    beyond = bool(given.get("predicted_beyond"))
    demands = [
        StoreyDemand(_peaks(run), _peaks(run, "highest_"), _peaks(guess), beyond)
        for run, guess in zip(computed, expected, strict=True)
    ]
    factors = Margins(**{k: v for k, v in given.items() if k in MARGINS})
    if FEWEST in given:
        factors = factors.with_fewest(given[FEWEST])
    found = orders(model, demands, factors, given.get("bay"))
    rows: list[Sequence[object]] = [_HEADER]
    typed = headed_rows("storeys", table, COLUMNS)
    for at, (storey, order) in enumerate(zip(model, found, strict=True)):
        word = failed[0] if failed else "" if computed[at] or expected[at] else "not run"
        values = _cells(storey, order, typed[at], given)
        if not storey.dampers:
            values = {"column": values["column"]}
        rows.append([at + 1, *((word or values[k]) if k in values else "" for k in _HEADER[1:])])
    return rows


@udf()
def VD_TYPES(
    sizes: Annotated[Grid, cells("A column: c, spring or layers' area of one damper; or blank")],
    counts: Annotated[Grid, cells("Beside each size, the number of such dampers")],
    types: Annotated[int, count("The most types")] = 3,
    thicknesses: Annotated[Grid | None, cells("Beside each area, the layers' thickness")] = None,
) -> list[Sequence[object]]:
    """Sizes raised to a few types, by the least in all: rows of size and thickness.

    Each damper grows to the largest of its type, and layers take its greatest thickness. Sizes
    that are few enough already are left as they are.
    """
    from xlvd.verification import Damper, Place, in_types  # slow to import, and seldom needed

    require(len(sizes) <= _MOST_SIZES, f"sizes has {len(sizes)} rows: give at most {_MOST_SIZES}")
    named = {"sizes": sizes, "counts": counts, "thicknesses": thicknesses or []}
    columns = [_column(name, grid, len(sizes)) for name, grid in named.items()]
    rows: list[Sequence[object]] = []
    dampers = {}
    for at, (size, many, thickness) in enumerate(zip(*columns, strict=True)):
        rows.append([size, thickness or ""])
        if size and many:
            device = Viscoelastic(size / (thickness or 1.0), 0.0)
            layers = (size, thickness) if thickness else None
            dampers[Place("", at)] = Damper(device, math.ceil(many), layers=layers)
    for place, damper in in_types(dampers, types).items():
        rows[place.storey] = damper.layers or [damper.size, ""]
    return rows or [[0.0, ""]]


def _column(name: str, grid: Grid, rows: int) -> list[float]:
    """So many rows, with 0 for a blank."""
    require(all(len(row) == 1 for row in grid), f"{name} has several columns: give one")
    within = Limits(at_least=0)
    found = [0.0 if is_blank(cell) else within.check(name, cell) for (cell,) in grid[:rows]]
    return found + [0.0] * (rows - len(found))


def _values(margins: Grid) -> dict[str, float]:
    given = {}
    for name, value, *_ in ([*row, None] for row in margins):
        key = str(name).strip().lower()
        if key not in (*MARGINS, *_OTHERS):
            raise InvalidInput(f"margins has {name!r}: use {', '.join(MARGINS + _OTHERS)}")
        if not is_blank(value):
            may_be_zero = key in ("force_tolerance", "predicted_beyond", FEWEST)
            given[key] = (Limits(at_least=0) if may_be_zero else Limits(above=0)).check(key, value)
    return given


def _peak_rows(name: str, grid: Grid | None, storeys: int) -> list[Row]:
    known = ("storey", *Peaks._fields, *_HIGHEST)
    rows = headed_rows(name, grid, known) if grid and grid[1:] else []
    require(len(rows) <= storeys, f"{name} has {len(rows)} rows: give one for each storey")
    rows = [{key: cell for key, cell in row.items() if key != "storey"} for row in rows]
    return rows + [{} for _ in range(storeys - len(rows))]


def _peaks(row: Row, prefix: str = "") -> Peaks:
    found = (row.get(prefix + peak, 0.0) for peak in Peaks._fields)
    return Peaks(*(0.0 if isinstance(cell, str) else to_number("a peak", cell) for cell in found))


def _cells(storey: Storey, order: Order, typed: Row, given: dict[str, float]) -> Row:
    groups = {"": order.capacity, "demand_": order.demand, "sized_": order.sized_for}
    values: Row = {
        prefix + peak: value
        for prefix, each in (groups | {"margin_": order.margins}).items()
        for peak, value in each._asdict().items()
    }
    values |= {key: getattr(order, key) for key in ("brace", "horizontal", "vertical")}
    values["column"] = "no bay width" if order.column is None else order.column
    if not isinstance(storey.device, Viscoelastic):
        return values
    thickness, area = typed.get("ve_thickness"), typed.get("ve_area")
    if not area and given.keys() >= {"modulus", "strain_limit"}:
        limits = given["modulus"], given["strain_limit"]
        thickness, area = layer_size(storey.device.k, order.capacity.stroke, *limits)
    if area and isinstance(thickness, float):
        values |= {
            "thickness": thickness,
            "area": area,
            "shear_strain": order.capacity.stroke / thickness,
        }
    return values
