"""Usual sizes of hollow sections, as a catalogue for braces. A mill rolls more than these."""

from fractions import Fraction
from functools import cache

from xlvd.structure.sections import Box, Tube, section
from xlvd.units import INCH

# Hot-finished to EN 10210: the outside size, with its thinnest and thickest wall, mm.
_WALLS = (4, 5, 6.3, 8, 10, 12.5, 16, 20, 25, 30, 40)
_CHS = {
    **{88.9: (4, 6.3), 114.3: (4, 10), 139.7: (5, 12.5), 168.3: (5, 12.5), 193.7: (5, 16)},
    **{219.1: (5, 20), 244.5: (6.3, 25), 273: (6.3, 25), 323.9: (8, 25), 355.6: (8, 25)},
    **{406.4: (10, 40), 457: (10, 40), 508: (12.5, 40), 610: (16, 40), 711: (20, 40)},
}
_SHS = {
    **{80: (4, 8), 100: (4, 10), 120: (5, 12.5), 140: (5, 12.5), 160: (5, 16), 180: (6.3, 16)},
    **{200: (6.3, 16), 250: (8, 16), 300: (10, 16), 350: (12.5, 16), 400: (12.5, 20)},
}
# Cold-formed to ASTM A500: the outside size in inches, with walls in sixteenths.
_SIXTEENTHS = (4, 5, 6, 8, 10, 12, 14)
_ROUND_HSS = {
    **{4: (4, 5), 5: (4, 8), 6.625: (4, 8), 7.5: (4, 8), 8.625: (4, 10), 10.75: (4, 8)},
    **{12.75: (4, 8), 14: (5, 10), 16: (6, 10), 18: (6, 8), 20: (8, 8)},
}
_SQUARE_HSS = {
    **{4: (4, 8), 5: (4, 8), 6: (4, 10), 7: (4, 10), 8: (5, 10), 10: (6, 12), 12: (8, 12)},
    **{14: (8, 14), 16: (10, 14), 18: (10, 14), 20: (12, 14), 22: (12, 14)},
}
_DESIGN_WALL = 0.93  # of the nominal one, AISC 360, B4.2


@cache
def tubes(square: bool, inches: bool) -> tuple[Tube | Box, ...]:
    """The lightest first."""
    sizes = (_SQUARE_HSS if square else _ROUND_HSS) if inches else _SHS if square else _CHS
    found = (
        (_in_inches if inches else _metric)(square, size, wall)
        for size, (thinnest, thickest) in sizes.items()
        for wall in (_SIXTEENTHS if inches else _WALLS)
        if thinnest <= wall <= thickest
    )
    return tuple(sorted(found, key=lambda each: each.area))


def _metric(square: bool, size: float, wall: float) -> Tube | Box:
    found = section(f"SHS {size}x{size}x{wall} hot" if square else f"CHS {size}x{wall} hot")
    assert isinstance(found, Tube | Box)
    return found


def _in_inches(square: bool, size: float, sixteenths: float) -> Tube | Box:
    outside, wall = size * INCH, _DESIGN_WALL * sixteenths / 16 * INCH
    if not square:
        return Tube(f"HSS{size:.3f}x{sixteenths / 16 + 1e-6:.3f}", outside, wall, "cold")
    name = f"HSS{size}x{size}x{Fraction(int(sixteenths), 16)}"
    return Box(name, outside, outside, wall, wall, 2 * wall, wall, "cold")
