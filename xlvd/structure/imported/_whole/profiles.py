"""The properties of frame sections, from their sizes or their names, as the programs take them."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlvd.errors import InputError, InvalidInput
from xlvd.structure import sections
from xlvd.structure.imported._whole.drawing import Material, Profile
from xlvd.structure.imported.model import listed
from xlvd.structure.shapes import Box, ISection, OwnSection, Rectangle, Section, Tube, solid_torsion
from xlvd.structure.spatial import CrossSection
from xlvd.structure.w_shapes import W_SHAPES

_INCH = 0.0254
_HSS_WALL = 0.93  # the design thickness of AISC's hollow sections, over the nominal one
_INCHES = r"(?:\d+-)?\d+/[1-9]\d*|\d*\.?\d+"
_AMERICAN = re.compile(rf"(HSS|TS|2L|L)({_INCHES})X({_INCHES})(?:X({_INCHES}))?")
_METRIC_W = re.compile(r"W(\d{3,4})X(\d+(?:\.\d+)?)")
_HALF_W = re.compile(r"WT(\d+(?:\.\d+)?)X(\d+(?:\.\d+)?)")
_KG_A_METRE = 1.488164  # in 1 lb/ft
_LARGEST_INCHES = 48  # a larger size in such a name is in mm


class UnknownSections(InvalidInput):
    """The model has sections that the engineer must describe. `names` has them all."""

    def __init__(self, lines: Mapping[str, int], source: str = "") -> None:
        self.lines, self.names = dict(lines), tuple(lines)
        places = [f"{name} (line {line})" for name, line in lines.items()]
        super().__init__(
            f"{source}{': ' * bool(source)}xlvd does not know the section {listed(places)}: give"
            " the sizes of each, such as 'H 400x200x8x13' or '0.4 x 0.6', or make it a General"
            " section in the model"
        )


class Figures(NamedTuple):
    """In m. A shear area of 0 means no shear strain."""

    depth: float
    width: float
    area: float
    i_major: float
    i_minor: float
    torsion: float
    shear_major: float
    shear_minor: float
    shape: Section | None = None


def profile(name: str, figures: Figures, material: Material) -> Profile:
    """A plane model leaves out what acts across its plane, so that gets a token value."""
    token = 1e-6 * figures.area**2
    section = CrossSection(
        name,
        figures.area,
        figures.i_major or token,
        figures.i_minor or token,
        figures.torsion or token,
        material.modulus,
        material.modulus / (2 + 2 * material.poisson),
        figures.shear_major or math.inf,
        figures.shear_minor or math.inf,
        material.kind,
        figures.shape,
        material.strength,
    )
    mass, weight = figures.area * material.mass, figures.area * material.weight
    return Profile(section, figures.depth, figures.width, mass, weight)


def filled(tube: Profile, core: Figures, concrete: Material) -> Profile:
    """A hollow section with its concrete, in terms of its steel."""
    steel, ratio = tube.section, concrete.modulus / tube.section.modulus
    keys = ("area", "i_major", "i_minor", "torsion", "shear_major", "shear_minor")
    sums = {key: getattr(steel, key) + ratio * getattr(core, key) for key in keys}
    return tube._replace(
        section=replace(steel, shape=None, **sums),
        mass=tube.mass + core.area * concrete.mass,
        weight=tube.weight + core.area * concrete.weight,
    )


def of_shape(shape: Rectangle | ISection | Box | Tube) -> Figures:
    if isinstance(shape, Rectangle):
        torsion, shears = solid_torsion(shape.depth, shape.width), (5 / 6 * shape.area,) * 2
    elif isinstance(shape, Tube):
        is_solid = shape.wall >= shape.diameter / 2
        torsion, shears = shape.torsion, ((0.9 if is_solid else 0.5) * shape.area,) * 2
    else:
        webs, flanges = (2, 2.0) if isinstance(shape, Box) else (1, 5 / 3)
        torsion = shape.torsion
        shears = (webs * shape.web * shape.depth, flanges * shape.flange * shape.width)
    inertias = shape.inertia_y, shape.inertia_z
    return Figures(shape.depth, shape.width, shape.area, *inertias, torsion, *shears, shape)


def _of_plates(plates: Sequence[tuple[float, float, float, float]], web: float) -> Figures:
    """Rectangles by left, bottom, width and height. `web` is the thickness of all the webs."""
    left, bottom, wide, high = np.array(plates).T
    areas = wide * high

    def inertia(start: np.ndarray, size: np.ndarray) -> float:
        middle = start + size / 2
        return float(areas @ (size**2 / 12 + (middle - areas @ middle / areas.sum()) ** 2))

    depth, width = float(max(bottom + high) - min(bottom)), float(max(left + wide) - min(left))
    return Figures(
        depth,
        width,
        float(areas.sum()),
        inertia(bottom, high),
        inertia(left, wide),
        sum(solid_torsion(*each[2:]) for each in plates),
        web * depth,
        5 / 6 * float(areas[wide > high].sum()),
    )


def of_sizes(name: str, kind: str, size: Callable[..., float]) -> Figures | None:
    """`size(key, default)` gives D, B, TF, TW, T, BB, TFB, DIS or LIP in m."""
    kind = re.sub(r"^(FILLED )?(STEEL|CONCRETE) ", "", kind.upper())
    if kind in ("RECTANGULAR", "PLATE"):
        return of_shape(Rectangle(name, size("B"), size("D")))
    if kind in ("CIRCLE", "ROD"):
        return of_shape(Tube(name, size("D"), size("D") / 2))
    if kind == "PIPE":
        return of_shape(Tube(name, size("D"), min(size("T"), size("D") / 2)))
    if kind in ("COLD FORMED C", "COLD FORMED Z"):
        depth, width, wall = size("D"), size("B"), size("T")
        lip = max(size("LIP", wall) - wall, wall / 100)
        side = 0.0 if kind[-1] == "C" else wall - width
        plates = [(0.0, wall, wall, depth - 2 * wall), (0.0, depth - wall, width, wall)]
        plates += [(side, 0.0, width, wall), (width - wall, depth - wall - lip, wall, lip)]
        return _of_plates([*plates, (side or width - wall, wall, wall, lip)], wall)
    kinds = "I/WIDE FLANGE,TUBE,BOX,BOX/TUBE,CHANNEL,TEE,T,ANGLE,L,DOUBLE ANGLE,DOUBLE CHANNEL"
    if kind not in kinds.split(","):
        return None
    depth, width, flange, web = size("D"), size("B"), size("TF"), size("TW")
    has_two = kind not in ("TEE", "T", "ANGLE", "L", "DOUBLE ANGLE")
    lower = size("TFB", flange) if has_two else 0.0
    if depth <= flange + lower or width < web:
        return None
    if kind in ("TUBE", "BOX", "BOX/TUBE"):
        return of_shape(Box(name, depth, width, web, flange)) if width > 2 * web else None
    if kind == "I/WIDE FLANGE" and (size("BB", width), lower) == (width, flange):
        return of_shape(ISection(name, depth, width, web, flange, 0.0))
    gap = size("DIS", 0.0) / 2
    width = width / 2 - gap if kind.startswith("DOUBLE") else width
    parts = [(depth - flange, width, flange), (lower, web, depth - flange - lower)]
    parts += [(0.0, size("BB", width), lower)] if has_two else []
    is_centred = kind in ("I/WIDE FLANGE", "TEE", "T")
    plates = [(-wide / 2 if is_centred else gap, low, wide, high) for low, wide, high in parts]
    if kind.startswith("DOUBLE"):
        plates += [(-left - wide, low, wide, high) for left, low, wide, high in plates]
        web *= 2
    return _of_plates(plates, web)


def of_catalogue(name: str) -> Figures | None:
    """From the name that the program's catalogue gives it, if xlvd knows it."""
    compact = name[:60].upper().replace(" ", "")
    if found := _METRIC_W.fullmatch(compact):
        inches, pounds = int(found[1]) / 1000 / _INCH, float(found[2]) / _KG_A_METRE
        size = min(W_SHAPES, key=lambda each: abs(each - inches))
        weight = min(W_SHAPES[size], key=lambda each: abs(each - pounds))
        return of_catalogue(f"W{size}X{weight}") if abs(pounds / weight - 1) < 0.02 else None
    if found := _HALF_W.fullmatch(compact):
        if not (whole := W_SHAPES.get(round(2 * float(found[1])), {}).get(2 * float(found[2]))):
            return None
        depth, width, web, flange = (each * _INCH for each in whole[:4])
        return of_sizes(name, "TEE", {"D": depth / 2, "B": width, "TF": flange, "TW": web}.get)
    if found := _AMERICAN.fullmatch(compact):
        sizes = [_fraction(each) for each in found.groups()[1:] if each]
        if min(sizes) <= 0:
            return None
        *sides, wall = (each * (_INCH if sizes[0] <= _LARGEST_INCHES else 1e-3) for each in sizes)
        depth, width = sides[0], sides[-1]
        if found[1] in ("L", "2L"):
            given = {"D": depth, "B": width * len(found[1]), "TF": wall, "TW": wall}
            return of_sizes(name, "ANGLE" if found[1] == "L" else "DOUBLE ANGLE", given.get)
        wall *= _HSS_WALL if found[1] == "HSS" and sizes[0] <= _LARGEST_INCHES else 1
        if min(sides) <= 4 * wall:
            return None
        if len(sides) == 1:
            return of_shape(Tube(name, depth, wall, "cold"))
        return of_shape(Box(name, depth, width, wall, wall, 2 * wall, wall, "cold"))
    try:
        shape = sections.section(re.sub(r"^TUB[OE]", "RHS", compact))
    except InputError:
        return None
    return None if isinstance(shape, Rectangle | OwnSection) else of_shape(shape)


def _fraction(text: str) -> float:
    whole, _, part = text.rpartition("-")
    above, _, below = part.partition("/")
    return float(whole or 0) + float(above) / float(below or 1)


def of_answer(name: str, answer: str) -> Figures:
    """From what the engineer typed for a section."""
    try:
        shape = None if (known := of_catalogue(answer)) else sections.section(answer)
    except InputError as error:
        raise InvalidInput(f"for {name}, {error}") from None
    if known:
        return known
    if shape is None or isinstance(shape, OwnSection):
        raise InvalidInput(
            f"the section {name} bends about two axes: give its sizes, not its A and I"
        )
    return of_shape(shape)
