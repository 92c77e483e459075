"""Cross-sections and their properties, in m. Axis y is the strong one and z the weak one."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

STEEL_DENSITY = 7.85  # t/m³

Finish = Literal["hot", "cold", "welded", ""]  # of a hollow section; empty if it is not stated


@dataclass(frozen=True)
class Rectangle:
    """A solid section, m."""

    name: str
    width: float
    depth: float

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def inertia_y(self) -> float:
        return self.width * self.depth**3 / 12

    @property
    def inertia_z(self) -> float:
        return self.depth * self.width**3 / 12


@dataclass(frozen=True)
class ISection:
    """Two flanges, a web and four root fillets."""

    name: str
    depth: float
    width: float
    web: float
    flange: float
    radius: float
    welded: bool = False

    @property
    def thickest(self) -> float:
        return max(self.web, self.flange)

    @property
    def web_depth(self) -> float:
        return self.depth - 2 * self.flange

    @cached_property
    def _fillets(self) -> tuple[float, float, float, float]:
        """All four: area, inertia about their own centroids, and lever arms about y and z."""
        area, inertia, offset = _spandrels(self.radius)
        return area, inertia, self.web_depth / 2 - offset, self.web / 2 + offset

    @cached_property
    def area(self) -> float:
        return 2 * self.width * self.flange + self.web_depth * self.web + self._fillets[0]

    @cached_property
    def inertia_y(self) -> float:
        area, own, arm, _ = self._fillets
        plates = self.width * self.depth**3 - (self.width - self.web) * self.web_depth**3
        return plates / 12 + own + area * arm**2

    @cached_property
    def inertia_z(self) -> float:
        area, own, _, arm = self._fillets
        plates = 2 * self.flange * self.width**3 + self.web_depth * self.web**3
        return plates / 12 + own + area * arm**2

    @cached_property
    def plastic_y(self) -> float:
        area, _, arm, _ = self._fillets
        flanges = self.width * self.flange * (self.depth - self.flange)
        return flanges + self.web * self.web_depth**2 / 4 + area * arm

    @cached_property
    def plastic_z(self) -> float:
        area, _, _, arm = self._fillets
        return self.flange * self.width**2 / 2 + self.web_depth * self.web**2 / 4 + area * arm

    @property
    def elastic_y(self) -> float:
        return 2 * self.inertia_y / self.depth

    @property
    def elastic_z(self) -> float:
        return 2 * self.inertia_z / self.width

    @cached_property
    def torsion(self) -> float:
        """Saint-Venant's constant, with El Darwish and Johnston's terms for the junctions."""
        plates = (2 * self.width * self.flange**3 + self.web_depth * self.web**3) / 3
        if not self.radius:
            return plates
        web, radius = self.web / self.flange, self.radius / self.flange
        factor = -0.042 + 0.2204 * web + 0.1355 * radius - 0.0865 * radius * web - 0.0725 * web**2
        circle = ((1 + radius) ** 2 + (radius + web / 4) * web) / (2 * radius + 1)
        return plates + (2 * factor * circle**4 - 0.42) * self.flange**4

    @property
    def warping(self) -> float:
        return self.flange * self.width**3 * (self.depth - self.flange) ** 2 / 24

    @property
    def mass(self) -> float:
        """t/m."""
        return STEEL_DENSITY * self.area


@dataclass(frozen=True)
class Box:
    """A rectangular hollow section, with two webs and two flanges."""

    name: str
    depth: float
    width: float
    web: float
    flange: float
    outer_radius: float = 0.0
    inner_radius: float = 0.0
    finish: Finish = "welded"

    @property
    def thickest(self) -> float:
        return max(self.web, self.flange)

    @property
    def web_depth(self) -> float:
        return self.depth - 2 * self.flange

    def _about(self, weak_axis: bool) -> tuple[float, ...]:
        """Area, second moment and plastic modulus: the outline's less the hole's."""
        order = -1 if weak_axis else 1
        outline = _rounded((self.depth, self.width)[::order], self.outer_radius)
        inside = _rounded((self.web_depth, self.width - 2 * self.web)[::order], self.inner_radius)
        return tuple(whole - part for whole, part in zip(outline, inside, strict=True))

    @cached_property
    def area(self) -> float:
        return self._about(False)[0]

    @cached_property
    def inertia_y(self) -> float:
        return self._about(False)[1]

    @cached_property
    def inertia_z(self) -> float:
        return self._about(True)[1]

    @cached_property
    def plastic_y(self) -> float:
        return self._about(False)[2]

    @cached_property
    def plastic_z(self) -> float:
        return self._about(True)[2]

    @property
    def elastic_y(self) -> float:
        return 2 * self.inertia_y / self.depth

    @property
    def elastic_z(self) -> float:
        return 2 * self.inertia_z / self.width

    @cached_property
    def torsion(self) -> float:
        """Bredt's constant on the walls' centreline, with the walls' own."""
        radius = (self.outer_radius + self.inner_radius) / 2
        high, wide = self.depth - self.flange, self.width - self.web
        enclosed = high * wide - (4 - math.pi) * radius**2
        cut = (4 - math.pi) * radius
        walls = ((2 * high - cut, self.web), (2 * wide - cut, self.flange))
        own = sum(length * thickness**3 / 3 for length, thickness in walls)
        return own + 4 * enclosed**2 / sum(length / thickness for length, thickness in walls)

    @property
    def warping(self) -> float:
        return 0.0

    @property
    def mass(self) -> float:
        """t/m."""
        return STEEL_DENSITY * self.area


def solid_torsion(one: float, other: float) -> float:
    """St Venant's constant of a solid rectangle with these sides."""
    thin, long = sorted((one, other))
    return long * thin**3 * (1 / 3 - 0.21 * thin / long * (1 - (thin / long) ** 4 / 12))


def _rounded(sides: tuple[float, ...], radius: float) -> tuple[float, float, float]:
    """Area, second moment and plastic modulus of a solid rectangle with rounded corners."""
    depth, width = sides
    area, own, offset = _spandrels(radius)
    arm = depth / 2 - offset
    inertia = width * depth**3 / 12 - own - area * arm**2
    return width * depth - area, inertia, width * depth**2 / 4 - area * arm


def _spandrels(radius: float) -> tuple[float, float, float]:
    """Four corners outside a quarter circle: area, own inertia, and centroid from the corner."""
    area = (4 - math.pi) * radius**2
    offset = radius * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    return area, (4 - 5 * math.pi / 4) * radius**4 - area * offset**2, offset


@dataclass(frozen=True)
class Tube:
    """A circular hollow section."""

    name: str
    diameter: float
    wall: float
    finish: Finish = ""

    @property
    def depth(self) -> float:
        return self.diameter

    @property
    def thickest(self) -> float:
        return self.wall

    def _less_bore(self, power: int) -> float:
        return self.diameter**power - (self.diameter - 2 * self.wall) ** power

    @property
    def area(self) -> float:
        return math.pi * self._less_bore(2) / 4

    @property
    def inertia_y(self) -> float:
        return math.pi * self._less_bore(4) / 64

    @property
    def plastic_y(self) -> float:
        return self._less_bore(3) / 6

    @property
    def elastic_y(self) -> float:
        return 2 * self.inertia_y / self.diameter

    @property
    def torsion(self) -> float:
        return 2 * self.inertia_y

    @property
    def mass(self) -> float:
        """t/m."""
        return STEEL_DENSITY * self.area

    width, inertia_z, plastic_z, elastic_z = depth, inertia_y, plastic_y, elastic_y


@dataclass(frozen=True)
class OwnSection:
    """The user's properties for bending in the frame's plane, whichever axis that is."""

    name: str
    area: float
    inertia_y: float
    plastic_moment: float | None = None  # kN m

    @property
    def inertia_z(self) -> float:
        return self.inertia_y

    @property
    def mass(self) -> float:
        """t/m, as steel."""
        return STEEL_DENSITY * self.area


SteelSection = ISection | Box | Tube | OwnSection
Section = Rectangle | SteelSection
