"""The ranges that describe plane frames: their layout, their sections and their storeys."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from xlvd.errors import InputError, InvalidInput, require
from xlvd.structure.building import BRACE, BRACINGS, STEEL_MODULUS, Building, Floor, Frame, Line
from xlvd.structure.capacities import read_reinforcement, read_steel
from xlvd.structure.sections import Rectangle, Section, section
from xlvd.structure.spatial import Reinforcement
from xlvd.udfs.arguments import Argument, Limits, headed_rows, to_choice, to_text
from xlvd.udfs.cells import Cell, Grid, is_blank, trimmed


class StoreySections(dict[str, Section]):
    """One storey's sections by group, with the yield moments and materials typed beside them."""

    def __init__(self) -> None:
        super().__init__()
        self.yield_moments: dict[str, tuple[float, float]] = {}
        self.materials: dict[str, Reinforcement | float] = {}


Sections = tuple[dict[str, Section], ...]

LAYOUT_COLUMNS = (
    *("frame", "copies", "column", "axis", "base"),
    *("bay", "beam", "ends", "bracing", "slab_width", "slab_area"),
)
STOREY_COLUMNS = ("storey", "height", "mass", "load", "ultimate_load", "stiffness", "yield_shear")
_LENGTH = Limits(above=0, at_most=100)  # m; more was typed in cm or mm
_POSITIVE, _NOT_NEGATIVE = Limits(above=0), Limits(at_least=0)
_YIELD_MOMENT = re.compile(r"(.+?)[ _]+my *([-+\N{MINUS SIGN}]?)")  # a heading, such as b1 my+


def group_name(written: str) -> str:
    """Groups match whatever their letter case."""
    return BRACE if written.lower() == BRACE else written.upper()


def read_layout(name: str, grid: Grid) -> tuple[Frame, ...]:
    """One row a line of columns, left to right. A blank `frame` continues the frame above."""
    rows = headed_rows(name, grid, LAYOUT_COLUMNS, required=("column",))
    named: list[tuple[str, str, Mapping[str, Cell]]] = []
    for number, row in enumerate(rows, 1):
        above = named[-1][0] if named else "1"
        label = to_text("frame", row["frame"]) if "frame" in row else above
        named.append((label, f"{name}, row {number}", row))
    frames = []
    for label, found in groupby(named, key=lambda each: each[0]):
        own = [(where, row) for _, where, row in found]
        copies = {
            int(
                Limits(whole=True, at_least=1, at_most=100).check(f"{where}: copies", row["copies"])
            )
            for where, row in own
            if "copies" in row
        }
        require(len(copies) <= 1, f"{name}: frame {label} has two counts of copies; give one")
        lines = tuple(_line(where, row) for where, row in own)
        frames.append(Frame(label, lines, max(copies, default=1)))
    lines = tuple(line for frame in frames for line in frame.lines)
    columns, beams = {line.column for line in lines}, {line.beam for line in lines if line.bay}
    for group in sorted((columns & beams) | ((columns | beams) & {BRACE})):
        raise InvalidInput(f"{name}: {group} names two kinds of member; give each its own groups")
    return tuple(frames)


def _line(where: str, row: Mapping[str, Cell]) -> Line:
    def chosen(key: str, *options: str) -> str:
        return to_choice(f"{where}: {key}", row.get(key, options[0]), options)

    return Line(
        column=group_name(to_text(f"{where}: column", row.get("column"))),
        bay=_LENGTH.check(f"{where}: bay in m", row["bay"]) if row.get("bay") else 0.0,
        beam=group_name(to_text(where, row["beam"])) if "beam" in row else "",
        weak_axis=chosen("axis", "strong", "weak") == "weak",
        pinned_base=chosen("base", "fixed", "pinned") == "pinned",
        pinned_beam=chosen("ends", "rigid", "pinned") == "pinned",
        bracing=chosen("bracing", *BRACINGS),
        slab_width=_NOT_NEGATIVE.check(f"{where}: slab_width", row.get("slab_width", 0.0)),
        slab_area=_NOT_NEGATIVE.check(f"{where}: slab_area", row.get("slab_area", 0.0)),
    )


def read_sections(name: str, grid: Grid) -> Sections:
    """A header of group names, then a row a storey. A column headed `storey` is passed over."""
    rows = trimmed(grid)
    if not rows or not all(isinstance(cell, str) or cell is None for cell in rows[0]):
        raise InvalidInput(f"{name} needs a header row of group names, such as C1, B1 and brace")
    known = [str(cell).strip().lower() for cell in rows[0] if not is_blank(cell)]
    filled = headed_rows(name, rows, known) if rows[1:] else []
    return tuple(
        _storey_sections(f"{name}, storey {number}", row)
        for number, row in enumerate(_without_spare_rows(filled), 1)
    )


def _storey_sections(where: str, row: Mapping[str, Cell]) -> StoreySections:
    found = StoreySections()
    moments: dict[str, dict[str, float]] = {}
    for key, cell in row.items():
        if heading := _YIELD_MOMENT.fullmatch(key):
            group, sign = group_name(heading[1]), heading[2].replace("\N{MINUS SIGN}", "-")
            size = abs(cell) if sign == "-" and isinstance(cell, float) else cell
            moment = _POSITIVE.check(f"{where}, {group} My{sign} in kN·m", size)
            moments.setdefault(group, {})[sign] = moment
        elif key != "storey":
            group = group_name(key)
            found[group], made_of = _section(f"{where}, {group}", cell)
            found.materials |= {group: made_of} if made_of else {}
    for group, given in moments.items():
        if group not in found:
            raise InvalidInput(f"{where} has a yield moment for {group} but no section: give one")
        if given.keys() not in ({""}, {"+", "-"}):
            raise InvalidInput(f"{where}: give {group} My alone, or both {group} My+ and My-")
        found.yield_moments[group] = given.get("+") or given[""], given.get("-") or given[""]
    return found


def _without_spare_rows(rows: list[dict[str, Cell]]) -> list[dict[str, Cell]]:
    """A table for typing numbers its unused rows too."""
    used = [number for number, row in enumerate(rows, 1) if row.keys() - {"storey"}]
    return rows[: max(used, default=0)]


def _section(where: str, cell: Cell) -> tuple[Section, Reinforcement | float | None]:
    """Its reinforcement, or its steel grade, may follow a semicolon."""
    try:
        text = to_text(where, cell)
        name, _, rest = text.partition(";")
        if "=" in name or not rest.strip():
            return section(text if "=" in name else name), None
        shape = section(name)
        if isinstance(shape, Rectangle):
            return shape, read_reinforcement(rest, shape)
        return shape, read_steel(rest, shape.name)
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None


def read_floors(name: str, grid: Grid) -> tuple[Floor, ...]:
    return floors_of(name, headed_rows(name, grid, STOREY_COLUMNS, ("height",)))


def floors_of(name: str, rows: list[dict[str, Cell]]) -> tuple[Floor, ...]:
    floors = []
    for number, row in enumerate(_without_spare_rows(rows), 1):
        where = f"{name}, storey {number}:"
        if row.get("storey", number) != number:
            raise InvalidInput(f"{name}: number the storeys from 1, the lowest first")
        given = {
            key: limits.check(f"{where} {key}", row[key])
            for key, limits in [
                ("mass", _POSITIVE),
                ("stiffness", _POSITIVE),
                ("yield_shear", _POSITIVE),
                ("load", _NOT_NEGATIVE),
                ("ultimate_load", _NOT_NEGATIVE),
            ]
            if key in row
        }
        floors.append(
            Floor(
                _LENGTH.check(f"{where} height in m", row.get("height")),
                given.get("mass", 0.0),
                load=given.get("load", 0.0),
                ultimate_load=given.get("ultimate_load", 0.0),
                stiffness=given.get("stiffness"),
                yield_shear=given.get("yield_shear"),
            )
        )
    return tuple(floors)


def assemble(
    layout: tuple[Frame, ...],
    storeys: Sequence[Floor],
    sections: Sections,
    modulus: float = STEEL_MODULUS,
) -> Building:
    require(
        len(sections) <= len(storeys),
        f"there are sections for {len(sections)} storeys but {len(storeys)} storeys:"
        " give one row of sections a storey",
    )
    floors = list(storeys)
    for index, each in enumerate(sections):
        typed: dict[str, Any] = {
            key: getattr(each, key, {}) for key in ("yield_moments", "materials")
        }
        floors[index] = replace(floors[index], **typed)
    return Building(layout, tuple(floors), modulus).with_sections(sections)


layout_argument = Argument(
    "A header, then a row a column line: frame, copies, column, axis, base, and for the bay to its"
    " right bay, beam, ends, bracing, slab_width, slab_area",
    "m, m²",
    read_layout,
)
floors_argument = Argument(
    "A header, then a row a storey from the lowest: height, mass, load and ultimate_load on the"
    " floor, and stiffness and yield_shear if they come from another model",
    "m, t, kN/m², kN/m",
    read_floors,
)
sections_argument = Argument(
    "A header of the layout's column and beam groups and brace, then a row a storey of sections"
    " such as HEB 220, W14x90, H 400x200x8x13 or 0.4 x 0.6. A grade or reinforcement may follow"
    " a semicolon",
    "",
    read_sections,
)
