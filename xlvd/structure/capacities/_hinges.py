"""A member's plastic hinges, from its section."""

import functools
import math

import numpy as np

from xlvd.errors import require
from xlvd.structure.capacities._bars import concrete_of
from xlvd.structure.capacities._checks import missing
from xlvd.structure.capacities._member import Forces, Member
from xlvd.structure.capacities._rotations import LEAST_ROTATION, backbone, chord_at_yield
from xlvd.structure.capacities._steel import steel_of
from xlvd.structure.capacities._surface import surface
from xlvd.structure.eurocode3 import axial_reduction
from xlvd.structure.spatial._parts import CrossSection, Hinges, Softening
from xlvd.units import KPA_PER_MPA, Floats

_SHORTEST_FALL = 0.005  # rad; no real hinge loses its strength at once
_ROWS = 17  # of an interaction


def hinges(member: Member, axial: float = 0.0, hardening: float = 0.03) -> Hinges | None:
    """Under the compression from gravity, kN. None if its section's data are `missing`.

    A beam yields about its major axis only. The loss of strength is ASCE 41's, in any code.
    """
    section, is_beam = member.section, member.kind == "beam"
    if missing(section):
        return None
    # A steel hinge has its whole plastic moment, and a concrete one its moment under gravity.
    is_concrete, (least, most) = section.material == "concrete", _axial_range(section)
    under_gravity = yield_moments(section, axial)
    own = np.array(under_gravity if is_concrete else yield_moments(section, 0.0))
    forces = np.union1d(np.linspace(least, most, _ROWS), axial * is_concrete)
    shares = _moments(section, forces) / own[:, None]
    rows = zip(forces.tolist(), shares[:2].min(axis=0).tolist(), shares[2].tolist(), strict=True)
    axes = ("major",) if is_beam else member.axes
    a, b, c = np.min(
        [backbone(member, each, np.asarray(max(axial, 0.0)))[:3] for each in axes], axis=0
    )
    onset = max(float(a), LEAST_ROTATION)
    return Hinges(
        float(own[0]),
        float(own[1]),
        math.inf if is_beam else float(own[2]),
        "takeda" if is_concrete else "kinematic",
        hardening,
        () if is_beam else tuple(rows),
        Softening(onset, max(float(b), onset + _SHORTEST_FALL), float(c)),
    )


def carries(section: CrossSection, axial: float) -> bool:
    """Whether its data are known, and this compression leaves it any strength in bending."""
    return not missing(section) and bool(_moments(section, np.array([axial])).min() > 0)


def yield_moments(section: CrossSection, axial: float) -> list[float]:
    """Sagging, hogging and about the minor axis, under the compression from gravity."""
    found = _moments(section, np.array([axial]))[:, 0]
    require(
        found.min() > 0,
        f"gravity alone, with {axial:,.0f} kN, uses up the section {section.name}: check the"
        " section and the loads",
    )
    return [float(each) for each in found]


@functools.lru_cache(maxsize=512)
def _table(section: CrossSection) -> tuple[Floats, Floats]:
    forces = np.union1d(np.linspace(*_axial_range(section), 8 * _ROWS + 1), 0.0)
    return forces, _moments(section, forces)


def _axial_range(section: CrossSection) -> tuple[float, float]:
    if section.material == "concrete":
        own = surface(*concrete_of(section))
        return -own.tension, own.compression
    shape, fy = steel_of(section)
    return -KPA_PER_MPA * fy * shape.area, KPA_PER_MPA * fy * shape.area


def _moments(section: CrossSection, axial: Floats) -> Floats:
    """Rows of the sagging, hogging and minor yield moment."""
    if section.material == "concrete":
        return np.array(surface(*concrete_of(section)).moments(axial))
    shape, fy = steel_of(section)
    ratios = (abs(axial) / (KPA_PER_MPA * fy * shape.area)).tolist()
    moduli = (shape.plastic_y, False), (shape.plastic_y, False), (shape.plastic_z, True)
    left = [[each * axial_reduction(shape, n, weak, True) for n in ratios] for each, weak in moduli]
    return KPA_PER_MPA * fy * np.array(left)


def missed_rotation(member: Member, forces: Forces, stiffness: float) -> Floats:
    """What a hinge that ignores the axial force fails to turn, at each instant, rad.

    It is the moment that the section cannot take beside that force, over the member's `stiffness`
    in kN m/rad. The moments must be without their hardening.
    """
    forces = forces.as_arrays()
    table, moments = _table(member.section)
    sagging, hogging, minor = (np.interp(forces.axial, table, each) for each in moments)
    excess = [np.zeros_like(forces.axial)]
    for major in (forces.major_start, forces.major_end):
        excess += [major - sagging, -major - hogging]
    excess += [abs(each) - minor for each in (forces.minor_start, forces.minor_end)]
    return np.max(excess, axis=0) / stiffness


def span_rotation(member: Member, forces: Forces, turned: Floats) -> Floats:
    """What a beam's hinges turn beyond `turned` if it yields in its span, at each instant, rad.

    The model has hinges only at the ends. One in the span must shed the moment that is too much
    there, and turns further than one at the end by the span over the length left to the far end.
    """
    forces = forces.as_arrays()
    sagging, hogging, _ = yield_moments(member.section, 0.0)
    start, end = (np.clip(e, -hogging, sagging) for e in (forces.major_start, forces.major_end))
    span = Forces(0.0, start, end).span_moment(member)
    excess = np.maximum(span - sagging, 0.0)
    if not excess.any():
        return excess
    arm = np.minimum(0.5 + np.abs(end - start) / (member.load * member.length**2), 1.0)
    shed = 2 * chord_at_yield(member) * excess / sagging / arm**2  # at a stiffness of 3 EI / L
    moved = excess / np.maximum(span - np.maximum(start, end), 1e-9)  # 1 once that end yields too
    inwards = (1 - arm) * member.length
    return shed + turned * np.minimum(moved, 1.0) * inwards / (member.span - inwards)


def lasting_usage(member: Member, forces: Forces) -> Floats:
    """The least that a beam's middle carries at any instant, the last axis, over its strength.

    No hinge may stand for this, since the ends may have nothing that would take more moment.
    """
    middle = (forces.major_start + forces.major_end) / 2 + member.load * member.length**2 / 8
    return np.asarray(np.min(middle, axis=-1) / yield_moments(member.section, 0.0)[0])
