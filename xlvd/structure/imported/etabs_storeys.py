"""The names, order and heights of the storeys in ETABS's tables."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from xlvd.errors import InvalidInput
from xlvd.files.units import LENGTH
from xlvd.structure.imported.etabs_tables import Entry, Table, entries
from xlvd.structure.imported.model import Values, listed, require_few

_SAME = 1e-3  # tables round their values differently
_SHEARS = {"stiffness": ("shearx", "sheary"), "forces": ("vx", "vy")}  # columns, by table
_MOST_RISE = 1.1  # of a storey's shear over that below, as higher modes can make it
_ROOF = re.compile(r"(?i)roof|azotea|cubierta|techo|copertura|dach|toit|çatı|屋面")
_UNSORTED = "export the tables again without sorting them, or give each storey's Elevation"
_WITH_LEVELS = ("joints", "displacements", "drifts")
_WITH_STOREYS = ("masses", "diaphragms", "stiffness", "forces", "average drifts", *_WITH_LEVELS)


class Levels(NamedTuple):
    """From the lowest storey up."""

    names: tuple[str, ...]
    heights: Values  # m; empty if the tables give none
    base: str  # the name of the level below them, if it is known
    notes: tuple[str, ...]


def agreed(values: Iterable[tuple[str, float, Entry]], what: str) -> dict[str, float]:
    """One value a name. Tables that repeat a value must agree on it."""
    found: dict[str, tuple[float, Entry]] = {}
    for name, value, entry in values:
        first, where = found.setdefault(name, (value, entry))
        if not math.isclose(first, value, rel_tol=_SAME, abs_tol=1e-12):
            raise InvalidInput(
                f"the {what} of {name} differs between {where.place} and {entry.place}: give the"
                " tables of one model, each once"
            )
    return {name: value for name, (value, _) in found.items()}


def read_levels(tables: list[Table]) -> Levels:
    defined = entries(tables, "storeys")
    towers = sorted({entry.text("tower") for entry in defined} - {""})
    if len(towers) > 1:
        raise InvalidInput(
            f"the model has the towers {listed(towers)}, and xlvd takes one: export the tables of"
            " a model with one tower"
        )
    levels = _defined(defined, tables) if defined else _inferred(tables)
    require_few(len(levels.names))
    return levels


def _defined(rows: list[Entry], tables: list[Table]) -> Levels:
    heights = agreed(((row.storey, _height(row), row) for row in rows), "height")
    own = {row.storey: z for row in rows if (z := row.optional("elevation", LENGTH)) is not None}
    names, notes = _from_lowest(list(heights), own or _elevations(tables), tables)
    base = names.pop(0) if not heights[names[0]] or _is_base(names[0]) else _base(tables)[0]
    for row in rows:
        if row.storey in names and heights[row.storey] <= 0:
            raise InvalidInput(f"{row.place}: {row.storey} has no height: give one above 0")
    for below, name in itertools.pairwise([base, *names]):
        rise = own[name] - own[below] if own.keys() >= {below, name} else heights[name]
        if not math.isclose(rise, heights[name], rel_tol=0.01):
            raise InvalidInput(
                f"{rows[0].table.place}: {name} is {heights[name]:g} m high, but {rise:g} m above"
                f" {below}: export the table again, with all its rows"
            )
    return Levels(tuple(names), tuple(heights[name] for name in names), base, notes)


def _height(row: Entry) -> float:
    if _is_base(row.storey):
        return row.optional("height", LENGTH) or 0.0
    return row.number("height", LENGTH)


def _inferred(tables: list[Table]) -> Levels:
    """Without the storeys' own table: their names from another, and heights from coordinates."""
    elevations = _elevations(tables)
    lists = [[*{row.storey: 0 for row in entries(tables, kind)}] for kind in _WITH_STOREYS]
    names, notes = _from_lowest(max(lists, key=len), elevations, tables)
    base, level = _base(tables)
    has_feet = any(row.storey in names[:1] for row in entries(tables, "joints"))
    masses = [row for row in entries(tables, "masses") if row.storey in names[:1]]
    is_empty = masses and not (masses[0].optional("ux") or masses[0].optional("uy"))
    if names and (names[0] == base or _is_base(names[0]) or has_feet or is_empty):
        base = names.pop(0)
    level = elevations.get(base, level)
    if level is None or not elevations.keys() >= set(names):
        return Levels(tuple(names), (), base, notes)
    steps = itertools.pairwise([level, *(elevations[name] for name in names)])
    heights = tuple(round(top - bottom, 9) for bottom, top in steps)
    return Levels(tuple(names), heights if min(heights, default=0) > 0 else (), base, notes)


def _is_base(name: str) -> bool:
    return name.lower() == "base"


def _base(tables: list[Table]) -> tuple[str, float | None]:
    for row in entries(tables, "base"):
        return row.text("bsname"), row.optional("bselev", LENGTH)
    return "", None


def _elevations(tables: list[Table]) -> dict[str, float]:
    """Of each floor: the highest point of its storey."""
    found: dict[str, float] = {}
    for kind in _WITH_LEVELS:
        for row in entries(tables, kind):
            has_unit = "z" in row.table.units or row.table.system
            if has_unit and (z := row.optional("z", LENGTH)) is not None:
                found[row.storey] = max(z, found.get(row.storey, z))
    return found


def _from_lowest(
    names: list[str], elevations: dict[str, float], tables: list[Table]
) -> tuple[list[str], tuple[str, ...]]:
    """ETABS lists storeys from the top, but people sort its tables."""
    bases = [name for name in names if _is_base(name)]
    above = [name for name in names if not _is_base(name)]
    if elevations.keys() >= set(above):
        return bases + sorted(above, key=elevations.__getitem__), ()
    parts = [re.fullmatch(r"(\D*)(\d{1,4})(\D*)", name) for name in above]
    numbers = {part[0]: int(part[2]) for part in parts if part}
    is_series = len(numbers) == len(above) and len({(at[1], at[3]) for at in parts if at}) == 1
    rising = len(numbers) > 2 and list(numbers.values()) == sorted(set(numbers.values()))
    if is_series:
        ordered = sorted(above, key=numbers.__getitem__)
    else:
        ordered = above if rising or (bases and names[0] == bases[0]) else above[::-1]
    is_by_name = not is_series and len(above) > 2 and above == sorted(above, key=str.casefold)
    shears = _shears(tables, above)
    ordered, is_sure = _by_shears(ordered, shears, is_by_name) if shears else (ordered, True)
    if not shears and len(above) > 1 and (is_by_name or _ROOF.search(ordered[0])):
        raise InvalidInput(f"the order of the storeys {listed(above)} is in doubt: {_UNSORTED}")
    if is_sure and ordered == above[::-1]:
        return bases + ordered, ()
    doubt = (
        "the rows do not run from the top, as ETABS writes them"
        if is_sure
        else "the shears do not fall from each storey to the next"
    )
    check = f"check that {ordered[0]} is the lowest storey and {ordered[-1]} the highest"
    return bases + ordered, (f"{doubt}: {check}",)


def _shears(tables: list[Table], names: list[str]) -> dict[str, float]:
    """By storey, in the load case that pushes hardest; empty if none tells the storeys apart."""
    cases: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for kind, columns in _SHEARS.items():
        for row in entries(tables, kind):
            case = (kind, *map(row.text, ("case", "steptype", "step", "location")))
            if row.storey in names and not re.search(r"(?i)\bmod(?:e|al)\b", " ".join(case)):
                cases[case][row.storey] = math.hypot(*(row.optional(at) or 0 for at in columns))
    telling = (
        shears
        for shears in cases.values()
        if len(shears) >= max(2, len(names) - 1)  # a base under another name has none
        and max(shears.values()) > max(1.0, _MOST_RISE * min(shears.values()))
    )
    return max(telling, key=lambda shears: max(shears.values()), default={})


def _by_shears(
    names: list[str], shears: dict[str, float], is_by_name: bool
) -> tuple[list[str], bool]:
    """These or their reverse, whichever has its shears fall upwards, and whether they all do."""

    def falls(values: list[float], most_rise: float) -> bool:
        return all(upper <= most_rise * lower for lower, upper in itertools.pairwise(values))

    orders = [(at, [shears[name] for name in at if name in shears]) for at in (names, names[::-1])]
    for order, values in orders:
        if falls(values, 1 + _SAME):
            return order, True
    for order, values in orders:
        peak = values.index(max(values))  # below it, the ground may hold a basement
        if not is_by_name and peak < len(values) / 2 and falls(values[peak:], _MOST_RISE):
            return order, False
    raise InvalidInput(
        f"the storeys {listed(names[::-1])} are not in order, as their shears show: {_UNSORTED}"
    )
