"""Storeys, storeys that bend, plane frames, and plans whose lines are storeys or frames."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from xlvd.dampers.devices import Viscous
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.condensed.system import Dampers, frequencies, stiffest_braces
from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.modal import rayleigh_factors
from xlvd.dynamics.plan import DIRECTIONS, LineStorey, PlanModel
from xlvd.procedures.exports._opensees.description import AXES, FREEDOMS, Description, Row
from xlvd.procedures.exports.links import RIGID_BRACE
from xlvd.structure.building import Member
from xlvd.structure.hinges import Strength
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import GRAVITY, KPA_PER_MPA, Floats

_RIGID_IN_BENDING = 1e-6  # the roof's sway from a rigid storey's bending, over that from its shear
_ONLY_SHEARS = "These storeys only shear. In xlvd they bend too, so its dampers move less."
_OUT_OF_PLANE = "minor_start minor_end torsion"


class _Line(NamedTuple):
    damping: float  # Rayleigh's factor on its stiffness
    name: str = "storey"
    axis: int = 0
    position: float = 0.0

    def at(self, along: float = 0.0) -> tuple[float, float]:
        return (self.position, along) if self.axis else (along, self.position)


def of_storeys(model: StoreyModel) -> Description:
    on_mass, on_stiffness = rayleigh_factors(model)
    made, line = _floors(model, on_mass, model.p_delta), _Line(on_stiffness)
    for level, storey in enumerate(model.storeys, 1):
        ends = [made.point(at, 0.0, 0.0) for at in (level - 1, level)]
        more = _loss(storey) | ({"on_tangent": True} if model.rayleigh == "tangent" else {})
        _storey(made, line, level, ends, storey, _on_rigid(storey, storey.stiffness), **more)
    return made


def of_bending(model: BendingModel) -> Description:
    """A shear spring and a rotational spring at each mid-height, and the dampers by the first."""
    statics, given = model.cantilever, model.shear_model
    on_mass, on_stiffness = _rayleigh(given.damping, model.masses, statics.stiffness)
    made, line = _floors(model, on_mass, given.p_delta), _Line(on_stiffness)
    wall = [made.point(0, 0.0, 0.0)]
    wall += [made.node(made.place(at), ("z", "rx"), at) for at in range(1, model.masses.size + 1)]
    limits = stiffest_braces(model.part)
    for at, (ends, storey) in enumerate(zip(pairwise(wall), given.storeys, strict=True)):
        k = statics.shear_stiffnesses[at]
        spring = replace(storey, stiffness=k, hardening=model.shear_hardening[at])
        dampers = made.braced(Dampers(storey.dampers, storey.device, storey.k_brace), limits[at])
        _storey(made, line, at + 1, ends, spring, dampers)
        least = _RIGID_IN_BENDING / (k * model.heights.sum() ** 2)
        bending = 1 / max(statics.bending_flexibilities[at], least)
        made.spring(ends, 4, bending, name="bending", damping=on_stiffness)
    return made


def of_frame(model: FrameModel) -> Description:
    on_mass, on_stiffness = _rayleigh(model.damping, model.masses, model.frame.part.stiffness)
    made = _floors(model, on_mass, model.p_delta)
    _frame(made, _Line(on_stiffness, ""), model)
    return made


def of_plan(plan: PlanModel) -> Description:
    """A drift such as "3X-" is that of storey 3 along X, at the low edge."""
    made, whole = Description(), plan.assembly
    made.notes |= dict.fromkeys([_ONLY_SHEARS] * any(plan.bending))
    on_mass, on_stiffness = plan.damping * np.transpose([*map(whole.rayleigh_factors, DIRECTIONS)])
    for floor, z in zip(plan.floors, plan.heights.cumsum(), strict=True):
        masses = floor.mass, floor.mass, floor.inertia
        made.floor((floor.x, floor.y, z), masses, (*on_mass, on_mass.mean()))
    for given in plan.lines:
        axis = DIRECTIONS.index(given.direction)
        line = _Line(on_stiffness[axis], given.name, axis, given.position)
        if given.frame:
            _frame(made, line, given.frame)
        for at, storey in enumerate(given.storeys):
            ends = [made.point(level, *line.at()) for level in (at, at + 1)]
            dampers = _on_rigid(storey, _storey_stiffness(plan, given.direction, at))
            _storey(made, line, at + 1, ends, storey, dampers)
    for at in range(len(plan.floors) * plan.p_delta):
        sway, twist, x, y = whole.leaning(at)
        made.leaning((at, at + 1), x, y, sway, sway, twist)
    for axis, way in enumerate(DIRECTIONS):
        for side, spots in zip("-+", zip(*whole.edges[way], strict=True), strict=True):
            for _, at, position in spots:
                edge = _Line(0.0, "", axis, position).at()
                ends = [made.point(level, *edge) for level in (at, at + 1)]
                made.drift(f"{at + 1}{way}{side}", ends, axis)
    return made


def _storey_stiffness(plan: PlanModel, direction: str, at: int) -> float:
    return sum(
        line.frame.lateral.storey_stiffnesses[at] if line.frame else line.storeys[at].stiffness
        for line in plan.lines
        if line.direction == direction
    )


def _rayleigh(ratio: float, masses: Floats, stiffness: Floats) -> tuple[float, float]:
    first, *higher = frequencies(masses, stiffness).tolist()
    if not higher:
        return 2 * ratio * first, 0.0
    return 2 * ratio * first * higher[0] / (first + higher[0]), 2 * ratio / (first + higher[0])


def _floors(
    model: StoreyModel | BendingModel | FrameModel, on_mass: float, p_delta: bool
) -> Description:
    """They move along X alone."""
    made = Description()
    for mass, z in zip(model.masses, model.heights.cumsum(), strict=True):
        made.floor((0.0, 0.0, z), (mass, 0.0, 0.0), (on_mass, 0.0, 0.0), ("y", "rz"))
    for at, height in enumerate(model.heights):
        made.drift(str(at + 1), [made.point(level, 0.0, 0.0) for level in (at, at + 1)], 0)
        if p_delta:
            made.leaning((at, at + 1), 0.0, 0.0, GRAVITY * model.masses[at:].sum() / height)
    return made


def _loss(storey: Storey) -> Row:
    return {"falls": (*storey.falling_drifts, storey.least_kept)} if storey.softens else {}


def _on_rigid(storey: Storey | LineStorey, stiffness: float) -> Dampers:
    """Newton's method fails on a bare dashpot whose force is not linear in its velocity."""
    count, device, k_brace = storey.dampers, storey.device, storey.k_brace
    if count and k_brace == math.inf and isinstance(device, Viscous) and device.alpha < 1:
        k_brace = RIGID_BRACE * stiffness / (count * storey.cosine**2)
    return Dampers(count, device, k_brace)


def _storey(
    made: Description,
    line: _Line,
    level: int,
    ends: Sequence[int],
    storey: Storey | LineStorey,
    dampers: Dampers,
    **more: Any,
) -> None:
    name, pull = f"{line.name} {level}", storey.cosine * AXES[line.axis]
    if storey.yield_shear < math.inf:
        more |= {"yield": storey.yield_shear, "hardening": storey.hardening, "rule": storey.rule}
    if storey.stiffness:
        made.spring(ends, line.axis, storey.stiffness, name=name, damping=line.damping, **more)
    made.damper(name, ((ends[0], -pull), (ends[1], pull)), dampers)


def _frame(made: Description, line: _Line, model: FrameModel) -> None:
    """A frame's copies are one frame, with their stiffness, strength and load together."""
    building, along, up = model.building, AXES[line.axis], AXES[2]
    members, levels = building.unbraced().members, (0.0, *model.heights.cumsum())
    nodes = {}
    for end in dict.fromkeys(end for each in members for end in (each.start, each.end)):
        fixed = [FREEDOMS[3 + line.axis]] if end.level else FREEDOMS
        nodes[end] = made.node((*line.at(end.x), levels[end.level]), fixed, end.level)
    for member, hinge, place in zip(
        members, model.frame.strengths, model.member_places, strict=True
    ):
        ends, is_beam = (nodes[member.start], nodes[member.end]), member.kind == "beam"
        copies = building.frames[member.start.frame].copies
        load = copies * building.floors[member.storey].load
        if not is_beam:
            made.nodes[ends[1] - 1]["load"] = (0.0, 0.0, -load * member.line.slab_area, 0, 0, 0)
        pins = (
            f"major_{end}" for end, pin in zip(("start", "end"), member.pins, strict=True) if pin
        )
        made.member(
            f"{line.name} {place.name}".strip(),
            ends,
            up if is_beam else -along,
            _section(model, member, hinge, copies),
            released=" ".join((*pins, _OUT_OF_PLANE)),
            load=(-load * member.line.slab_width * is_beam, 0.0),
            damping=line.damping,
        )
    limits = stiffest_braces(model.frame.part)
    for bay, given, limit in zip(model.frame.bays, model.port_dampers, limits, strict=True):
        first, second = (nodes[end] for end in bay.by_lift)
        chord = made.place(second) - made.place(first)
        if bay.angle:
            pull = chord / np.linalg.norm(chord)
            stretch = [(first, -pull), (second, pull)]
        else:
            way, rise = np.sign(chord), up * model.heights[bay.storey] / np.linalg.norm(chord)
            head = made.point(bay.storey + 1, *(made.place(first) + chord / 2)[:2])
            stretch = [(first, -way / 2 - rise), (second, rise - way / 2), (head, way)]
        name = f"{line.name} {bay.name}, storey {bay.storey + 1}".strip()
        made.damper(name, [(at, bay.gain * v) for at, v in stretch], made.braced(given, limit))


def _section(model: FrameModel, member: Member, hinge: Strength, copies: int) -> Row:
    building, options = model.building, model.options
    shape = building.section(member.group, member.storey)
    inertia = shape.inertia_z if member.weak_axis else shape.inertia_y
    modulus = copies * building.modulus * KPA_PER_MPA
    bending = modulus * inertia * (options.cracked if hinge.is_concrete else 1.0)
    row = {"name": shape.name, "EA": modulus * shape.area, "EI": (bending, bending), "GJ": bending}
    if not options.hinges or hinge.positive == math.inf:
        return row
    row["yield"] = copies * hinge.positive, copies * hinge.negative
    row |= {"hardening": options.hardening, "rule": "takeda" if hinge.is_concrete else "bilinear"}
    if options.interaction and member.kind == "column" and hinge.squash < math.inf:
        past = np.linspace(0, 1, 21 if hinge.is_parabolic else 2)
        forces = copies * hinge.squash * (hinge.onset + (1 - hinge.onset) * past)
        half = [
            (n, 1 - x ** (1 + hinge.is_parabolic), 1.0) for n, x in zip(forces, past, strict=True)
        ]
        row["interaction"] = [(-n, *shares) for n, *shares in half[::-1]] + half
    return row
