"""The strength of the plastic hinges at a member's ends."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from xlvd.errors import InvalidInput, require, require_fraction
from xlvd.structure.building import Building, Member
from xlvd.structure.capacities import cross_section, yield_moments
from xlvd.structure.capacities._steel import YIELD_STRESSES as YIELD_STRESSES
from xlvd.structure.sections import Box, OwnSection, Rectangle, Tube
from xlvd.structure.spatial import CrossSection
from xlvd.units import KPA_PER_MPA


@dataclass(frozen=True)
class FrameOptions:
    """How a frame's members yield."""

    fy: float = 355.0  # MPa
    fy_beam: float | None = None  # MPa, if the beams' steel is not the columns'
    hardening: float = 0.03  # a hinge's stiffness over 6 EI / L
    interaction: bool = True  # axial force lowers the plastic moment of a steel column
    hinges: bool = True  # without them the frame stays elastic
    cracked: float = 1.0  # factor on the bending stiffness of concrete members
    fy_brace: float | None = None  # MPa, if the braces' steel is not the columns'

    def __post_init__(self) -> None:
        low, high = YIELD_STRESSES
        for name in ("fy", "fy_beam", "fy_brace"):
            if (stress := getattr(self, name)) is not None:
                require(
                    low <= stress <= high, f"{name} is {stress:g}: give {low:g} to {high:g} MPa"
                )
        require_fraction(hardening=self.hardening)
        require(0 < self.cracked <= 1, f"cracked is {self.cracked:g}: give above 0 and at most 1")


class Strength(NamedTuple):
    """Under an axial force n N_pl, a steel column loses the share x = (n - onset) / (1 - onset)
    of its moment, or x² if `is_parabolic` (EN 1993-1-1, Eqs. 6.36-6.38)."""

    positive: float = math.inf  # kN m, with a beam's bottom or a column's right face in tension
    negative: float = math.inf
    is_concrete: bool = False
    squash: float = math.inf  # kN
    onset: float = 0.0
    is_parabolic: bool = False


def section_of(building: Building, member: Member, options: FrameOptions) -> CrossSection:
    """With its material, and named by its group. A rectangle is concrete, and any other steel."""
    shape = building.section(member.group, member.storey)
    made_of = building.floors[member.storey].materials.get(member.group)
    if made_of is None and not isinstance(shape, Rectangle):
        own = {"beam": options.fy_beam, "brace": options.fy_brace}
        made_of = own.get(member.kind) or options.fy
    return cross_section(shape, building.modulus, made_of, f"{member.group} ({shape.name})")


def strength(
    building: Building, member: Member, options: FrameOptions, compression: float = 0.0
) -> Strength:
    """Typed moments come first; then the section's, under the `compression` from gravity in kN.

    A member with neither stays elastic.
    """
    made = section_of(building, member, options)
    section = building.section(member.group, member.storey)
    given = building.floors[member.storey].yield_moments.get(member.group)
    if given and given[0] != given[1] and not isinstance(section, Rectangle):
        raise InvalidInput(
            f"storey {member.storey + 1} has two yield moments for {member.group}, a steel member:"
            f" give one, as '{member.group} My'"
        )
    if isinstance(section, Rectangle):
        if not given and made.reinforcement:
            sagging, hogging, minor = yield_moments(made, compression)
            given = (minor, minor) if member.weak_axis else (sagging, hogging)
        return Strength(*(given or (math.inf, math.inf)), is_concrete=True)
    fy = KPA_PER_MPA * (made.strength or options.fy)
    squash = fy * section.area
    if isinstance(section, OwnSection):  # of unknown shape, so it loses its moment linearly
        own = section.plastic_moment or math.inf
        return Strength(*(given or (own, own)), False, squash)
    plastic = fy * (section.plastic_z if member.weak_axis else section.plastic_y)
    moments = given or (plastic, plastic)
    if isinstance(section, Tube):
        return Strength(*moments, False, squash, 0.0, True)
    on_side = member.weak_axis and isinstance(section, Box)  # Eq. 6.40
    flange = section.depth * section.web if on_side else section.width * section.flange
    web = min(0.5, 1 - 2 * flange / section.area)
    is_parabolic = member.weak_axis and not on_side
    return Strength(*moments, False, squash, web if is_parabolic else web / 2, is_parabolic)
