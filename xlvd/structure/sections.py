"""Cross-sections by their names. Their properties are in `shapes`."""

import re
from functools import cache

from xlvd.errors import InvalidInput, require
from xlvd.files import parse_number
from xlvd.files.units import AREA, MOMENT, SECOND_MOMENT, unit_factor
from xlvd.structure.rolled_sections import DIMENSIONS
from xlvd.structure.shapes import (
    STEEL_DENSITY,
    Box,
    Finish,
    ISection,
    OwnSection,
    Rectangle,
    Section,
    SteelSection,
    Tube,
)
from xlvd.structure.w_shapes import W_SHAPES
from xlvd.units import INCH

__all__ = [
    "LARGEST_SIDE",
    "SERIES",
    "STEEL_DENSITY",
    "Box",
    "ISection",
    "OwnSection",
    "Rectangle",
    "Section",
    "SteelSection",
    "Tube",
    "section",
    "series",
]

SERIES = tuple(DIMENSIONS)
LARGEST_SIDE = 10.0  # m; a rectangle past this was typed in other units

_THINNEST = 1.0  # mm; a plate below this was typed in other units
_SIZE = r"\d*\.?\d+"
_ROLLED = re.compile(r"(HE[ABM]|IPE)(\d{1,4})|HE(\d{1,4})([ABM])")
_W_SHAPE = re.compile(rf"W(\d{{1,4}})X({_SIZE})")
_RECTANGLE = re.compile(rf"({_SIZE})X({_SIZE})(MM|CM|M)?")
_BY_SIZES = re.compile(rf"([A-Z]+|[□Φ⌀Ø])-?({_SIZE}(?:X{_SIZE}){{1,3}})(?:MM)?(R{_SIZE}|HOT|COLD)?")
_OWN = re.compile(r"\s*(A|I|M_?PL?)\s*=\s*([\d.,]+(?:E[-+]?\d+)?)\s*(.*?)\s*", re.IGNORECASE)
_METRES = {"MM": 0.001, "CM": 0.01, "M": 1.0, None: 1.0}
_H_ROLLED, _H_WELDED = ("HW", "HM", "HN"), ("BH", "WH")
_OWN_EXAMPLE = "'A=120 cm2; I=35000 cm4; Mp=650 kNm'"


def section(text: str) -> Section:
    """A section by its name or its sizes, as docs/members.md lists them."""
    if "=" in text:
        return _own(text[:200])
    compact = re.sub(r"\s", "", text[:60]).upper().translate(str.maketrans("×*,", "XX."))
    if found := _ROLLED.fullmatch(compact):
        return _rolled(found[1] or f"HE{found[4]}", int(found[2] or found[3]))
    if found := _W_SHAPE.fullmatch(compact):
        return _w_shape(int(found[1]), float(found[2]))
    if found := _RECTANGLE.fullmatch(compact):
        width, depth = (float(found[i]) * _METRES[found[3]] for i in (1, 2))
        require(
            min(width, depth) > 0 and max(width, depth) < LARGEST_SIDE,
            f"the section {text!r} is {width:g} m by {depth:g} m: give its sides in m, above 0,"
            " or add their unit, as in '40 x 60 cm'",
        )
        return Rectangle(f"{width:g} x {depth:g}", width, depth)
    if found := _BY_SIZES.fullmatch(compact):
        sizes = [float(each) for each in found[2].split("X")]
        if shape := _by_sizes(found[1], sizes, (found[3] or "").lower()):
            return shape
    raise InvalidInput(
        f"the section {text[:40]!r} is unknown: give one of {', '.join(SERIES)} with its size,"
        " such as 'HEB 220'; 'W14x90'; sizes in mm, such as 'H 400x200x8x13', 'RHS 200x100x8',"
        " 'BOX 500x500x20' or 'CHS 219.1x8'; a rectangle's width and depth in m, such as"
        f" '0.4 x 0.6'; or its properties, such as {_OWN_EXAMPLE}"
    )


def series(*names: str) -> list[ISection]:
    """Every size of these series, the lightest first."""
    sizes = (_rolled(name, size) for name in names for size in DIMENSIONS[name])
    return sorted(sizes, key=lambda each: each.area)


@cache
def _rolled(name: str, size: int) -> ISection:
    if size not in DIMENSIONS[name]:
        near = sorted(sorted(DIMENSIONS[name], key=lambda each: abs(each - size))[:2])
        raise InvalidInput(
            f"the section {name} {size} is unknown: the nearest sizes are {near[0]} and {near[1]}"
        )
    depth, width, web, flange, radius = (each / 1000 for each in DIMENSIONS[name][size])
    return ISection(f"{name} {size}", depth, width, web, flange, radius)


@cache
def _w_shape(depth: int, weight: float) -> ISection:
    name = f"W{depth}x{weight:g}"
    if depth not in W_SHAPES:
        raise InvalidInput(
            f"the section {name} is unknown: give its name in inches and lb/ft, such as W14x90,"
            " or its sizes in mm, such as 'H 356x369x11.2x18 r15'"
        )
    if weight not in W_SHAPES[depth]:
        near = sorted(sorted(W_SHAPES[depth], key=lambda each: abs(each - weight))[:2])
        raise InvalidInput(
            f"the section {name} is unknown: the nearest is"
            f" {' or '.join(f'W{depth}x{each:g}' for each in near)}"
        )
    height, width, web, flange, radius = (each * INCH for each in W_SHAPES[depth][weight])
    return ISection(name, height, width, web, flange, radius)


def _by_sizes(kind: str, sizes: list[float], ending: str) -> Section | None:
    """From sizes in mm; None if the kind, the number of sizes and the ending do not go together."""
    name = f"{kind} {'x'.join(f'{each:g}' for each in sizes)} {ending}".strip()
    require(
        min(sizes) >= _THINNEST and max(sizes) < 1000 * LARGEST_SIDE,
        f"the section {name} has a size outside {_THINNEST:g} to {1000 * LARGEST_SIDE:,.0f}:"
        " give its sizes in mm",
    )
    metres = [each / 1000 for each in sizes]
    has_radius = ending.startswith("r")
    finish: Finish = "hot" if ending == "hot" else "cold" if ending == "cold" else ""
    if kind in ("H", *_H_ROLLED, *_H_WELDED) and len(sizes) == 4 and not finish:
        depth, width, web, flange = metres
        radius = float(ending[1:]) / 1000 if has_radius else 0.0
        _require_room(name, depth - 2 * (flange + radius), width - web - 2 * radius)
        welded = kind in _H_WELDED or (kind == "H" and not radius)
        return ISection(name, depth, width, web, flange, radius, welded)
    if kind in ("CHS", "Φ", "⌀", "Ø") and len(sizes) == 2 and not has_radius:
        _require_room(name, metres[0] - 2 * metres[1])
        return Tube(name, metres[0], metres[1], finish)
    if kind in ("BOX", "□") and len(sizes) > 2 and not ending:
        depth, width, web, flange = *metres[:3], metres[-1]
        _require_room(name, depth - 2 * flange, width - 2 * web)
        return Box(name, depth, width, web, flange)
    if (kind, len(sizes)) in (("RHS", 3), ("SHS", 3), ("SHS", 2)) and not has_radius:
        depth, width, wall = metres[0], metres[-2], metres[-1]
        # The corners for calculation of EN 10219-2 (cold-formed) and EN 10210-2 (hot-finished).
        cold = 2.0 if sizes[-1] <= 6 else 2.5 if sizes[-1] <= 10 else 3.0
        outer, inner = (cold, cold - 1) if finish == "cold" else (1.5, 1.0)
        _require_room(name, min(depth, width) - 2 * (1 + inner) * wall)
        return Box(name, depth, width, wall, wall, outer * wall, inner * wall, finish)
    return None


def _require_room(name: str, *clearances: float) -> None:
    require(
        min(clearances) > 0,
        f"the plates of the section {name} do not fit within it: give its depth and width first,"
        " then the thicknesses, in mm",
    )


def _own(text: str) -> OwnSection:
    quantities = {"A": AREA, "I": SECOND_MOMENT, "M": MOMENT}
    values: dict[str, float] = {}
    parts = [part.strip() for part in re.split(r";|[,\s]\s*(?=\w+\s*=)", text) if part.strip()]
    for part in parts:
        found = _OWN.fullmatch(part)
        key = found[1][0].upper() if found else ""
        value = _own_number(found[2]) if found else None
        factor = unit_factor(found[3], quantities[key]) if found and found[3] else 1.0
        if not value or factor is None or key in values:
            raise InvalidInput(
                f"{part[:40]!r} in the section cannot be read: give A, I and Mp once each, above 0"
                f" and with a decimal point, as in {_OWN_EXAMPLE}"
            )
        values[key] = value * factor
    if not values.keys() >= {"A", "I"}:
        raise InvalidInput(f"the section {text[:40]!r} needs both A and I, as in {_OWN_EXAMPLE}")
    area, inertia = values["A"], values["I"]
    # I / A² is 1/12 for a solid square, and a few tens for the most slender girder.
    require(
        area < LARGEST_SIDE and 0.005 < inertia / area**2 < 200,
        f"the section has A = {area:g} m² and I = {inertia:g} m⁴, which no member has: give them"
        f" in m² and m⁴, or add their units, as in {_OWN_EXAMPLE}",
    )
    return OwnSection("; ".join(parts), area, inertia, values.get("M"))


def _own_number(word: str) -> float | None:
    """With either decimal mark, unless the comma may mark thousands."""
    readings = {parse_number(word, mark) for mark in (".," if "," in word else ".")} - {None}
    return readings.pop() if len(readings) == 1 else None
