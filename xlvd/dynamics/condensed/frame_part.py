"""Linked plane frames as a part: a hinge at each member end, and a port in each braced bay."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvd.dynamics.condensed.parts import HINGE, MEMBER, Part
from xlvd.errors import InputError, require
from xlvd.structure.building import Building
from xlvd.structure.damper_bays import DamperBay, damper_bays, place_name
from xlvd.structure.hinges import FrameOptions, Strength, strength
from xlvd.structure.places import MemberPlace
from xlvd.structure.plane_frame import Forces, PlaneFrame
from xlvd.units import Floats

MAX_MEMBERS = 2000  # their matrices then take about 1 GB


@dataclass(frozen=True, eq=False)
class FramePart:
    """The part's motions are the floors' sways, and its outputs have a row a storey.

    They are "drift", "displacement", "storey_shear" and "total_shear"; and "uplift", which has a
    row for each column of the first storey.
    """

    part: Part
    bays: tuple[DamperBay, ...]  # one a port
    places: tuple[MemberPlace, ...]  # one a member
    footing_loads: Floats  # kN, from gravity, against the uplift
    strengths: tuple[Strength, ...]  # one a member, of one copy


@functools.lru_cache(maxsize=4)
def frame_part(
    building: Building, options: FrameOptions, magnifications: tuple[float | None, ...] = ()
) -> FramePart:
    """Condensed once for each `Building` object, whatever dampers it is then given."""
    require(
        building.has_members,
        "the storeys have a stiffness of their own: remove it to analyse the frame's members",
    )
    unbraced, bays, floors = building.unbraced(), damper_bays(building), len(building.floors)
    if magnifications:
        bays = tuple(bay.magnified(magnifications[bay.storey]) for bay in bays)
    bars = unbraced.members
    require(
        len(bars) <= MAX_MEMBERS,
        f"the frames have {len(bars):,} members: give at most {MAX_MEMBERS:,}, with copies for"
        " frames that are alike",
    )
    frame = PlaneFrame(unbraced, cracked=options.cracked)
    to_drifts = np.eye(floors) - np.eye(floors, k=-1)
    by_drift = np.zeros((len(bays), floors))
    by_drift[range(len(bays)), [bay.storey for bay in bays]] = [bay.by_drift for bay in bays]
    rows = frame.influence(by_drift @ to_drifts, [bay.by_lift for bay in bays])
    places = tuple(
        MemberPlace(bar.kind, bar.storey, place_name(building, bar.start.frame, bar.place))
        for bar in bars
    )
    gravity = frame.solve(gravity=[floor.load for floor in building.floors])
    pairs = zip(bars, (-gravity.axial).tolist(), strict=True)
    strengths = tuple(strength(building, bar, options, pressed) for bar, pressed in pairs)
    hinges, members = _hinges(frame, places, options, gravity, strengths)
    part = Part(*rows, hinges, members)

    total = np.triu(np.ones((floors, floors))) @ part.restoring
    footed = [index for index, bar in enumerate(bars) if bar.start.level == 0]
    pulls = [[-bay.by_lift.get(bars[index].start, 0.0) for bay in bays] for index in footed]
    copies = members["copies"][footed]
    part = part.with_outputs(
        drift=part.of_motions(to_drifts),
        displacement=part.of_motions(np.eye(floors)),
        storey_shear=total - part.of_port_forces(by_drift.T),
        total_shear=total,
        uplift=(part.axial[footed] + part.of_port_forces(pulls)) / copies[:, None],
    )
    return FramePart(part, bays, places, -members["initial"][footed] / copies, strengths)


def _hinges(
    frame: PlaneFrame,
    places: tuple[MemberPlace, ...],
    options: FrameOptions,
    gravity: Forces,
    strengths: tuple[Strength, ...],
) -> tuple[Any, Any]:
    building = frame.building
    bars = building.members
    copies = np.array([building.frames[bar.start.frame].copies for bar in bars])
    positive, negative, is_concrete, squash, onset, is_parabolic = np.array(strengths, float).T

    members = np.zeros(len(bars), MEMBER)
    members["start"], members["end"] = np.arange(2 * len(bars)).reshape(-1, 2).T
    members["copies"], members["length"] = copies, gravity.length
    sections = ((building.section(bar.group, bar.storey), bar.weak_axis) for bar in bars)
    members["gyration"] = np.sqrt(
        [(e.inertia_z if weak else e.inertia_y) / e.area for e, weak in sections]
    )
    members["load_shear"] = copies * gravity.load * gravity.length / 2
    members["initial"], members["squash"] = copies * gravity.axial, copies * squash
    is_column = np.array([bar.kind == "column" for bar in bars])
    members["interacts"] = is_column & np.isfinite(squash) & options.interaction & options.hinges
    members["onset"], members["is_parabolic"] = onset, is_parabolic
    members["moment"] = copies * np.minimum(positive, negative)
    members["name"] = [f"the {kind} of storey {at + 1}, {name}" for kind, at, name in places]

    # An anticlockwise moment sags a member's end and hogs its start.
    hinges = np.zeros((len(bars), 2), HINGE)
    is_rigid = np.array([bar.pins for bar in bars]) | (not options.hinges)
    hinges["upper"] = np.where(is_rigid, np.inf, (copies * [negative, positive]).T)
    hinges["lower"] = np.where(is_rigid, np.inf, (copies * [positive, negative]).T)
    stiffness = (copies * frame.end_stiffness)[:, None]
    has_pin = np.array([any(bar.pins) for bar in bars])[:, None]
    hinges["elastic"] = np.where(stiffness > 0, stiffness, 1.0)
    hinges["hardening"] = options.hardening * stiffness * np.where(has_pin, 2, 1)
    hinges["is_takeda"] = is_concrete[:, None]
    hinges["initial"] = (copies * [-gravity.moment_start, gravity.moment_end]).T
    _refuse_yield_under_gravity(hinges, members)
    return hinges.ravel(), members


def remaining_strength(members: Any, axial: Floats) -> Floats:
    """The share of each member's plastic moment that these axial forces leave."""
    used = np.abs(axial) / members["squash"]
    loss = np.clip((used - members["onset"]) / (1 - members["onset"]), 0, 1) * members["interacts"]
    return 1 - np.where(members["is_parabolic"], loss**2, loss)


def _refuse_yield_under_gravity(hinges: Any, members: Any) -> None:
    used = np.maximum(hinges["initial"] / hinges["upper"], -hinges["initial"] / hinges["lower"])
    yields = used.max(axis=1) >= remaining_strength(members, members["initial"])
    if yields.any():
        raise InputError(
            f"gravity load alone yields {members['name'][yields][0]}: check its section, and that"
            " the floor's load is in kN/m²"
        )
