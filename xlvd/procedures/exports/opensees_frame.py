"""A frame model as the data of its OpenSeesPy script: sections and geometry, not matrices."""

import math
from collections.abc import Iterator

from xlvd.dampers.devices import Viscous
from xlvd.dynamics.condensed.system import RIGID, stiffest_braces
from xlvd.dynamics.frame_model import FrameModel
from xlvd.procedures.exports.opensees_text import NEARLY_RIGID, assigned, device_values, listed
from xlvd.structure.building import Member, Node
from xlvd.structure.hinges import Strength
from xlvd.units import KPA_PER_MPA


def frame_data(model: FrameModel) -> str:
    building = model.building
    floors = ({"height": float(f.height), "mass": float(f.mass)} for f in building.floors)
    pairs = zip(building.unbraced().members, model.frame.strengths, strict=True)
    members = (_member(model, *pair) for pair in pairs)
    return (
        assigned(
            DAMPING=float(model.damping),
            P_DELTA=bool(model.p_delta),
            MODULUS=float(building.modulus * KPA_PER_MPA),
            HARDENING=float(model.options.hardening),
        )
        + "\n# From the lowest up.\n"
        + listed("STOREYS", map(ascii, floors))
        + "\n# A joint is (level, frame, x). Values are of one of a frame's copies. Yield moments"
        "\n# are sagging and hogging. A load is in kN/m on a beam, and in kN on a column's head.\n"
        + listed("MEMBERS", map(ascii, members))
        + "\n# Values are of one device and its brace, along the device's axis.\n"
        + listed("DAMPERS", map(ascii, _dampers(model)))
    )


def _joint(node: Node) -> tuple[int, int, float]:
    return node.level, node.frame, float(node.x)


def _member(model: FrameModel, member: Member, hinge: Strength) -> dict[str, object]:
    building, options = model.building, model.options
    section = building.section(member.group, member.storey)
    inertia = section.inertia_z if member.weak_axis else section.inertia_y
    slab = member.line.slab_width if member.kind == "beam" else member.line.slab_area
    values: dict[str, object] = {
        "section": section.name,
        "ends": (_joint(member.start), _joint(member.end)),
        "pins": tuple(map(bool, member.pins)),
        "copies": int(building.frames[member.start.frame].copies),
        "area": float(section.area),
        "inertia": float(inertia * (options.cracked if hinge.is_concrete else 1.0)),
        "load": float(slab * building.floors[member.storey].load),
    }
    if options.hinges and hinge.positive < math.inf:
        values["yield"] = float(hinge.positive), float(hinge.negative)
        values["rule"] = "takeda" if hinge.is_concrete else "bilinear"
        if options.interaction and member.kind == "column" and hinge.squash < math.inf:
            values["interaction"] = float(hinge.squash), float(hinge.onset), 1 + hinge.is_parabolic
    return values


def _dampers(model: FrameModel) -> Iterator[dict[str, object]]:
    stiffest = stiffest_braces(model.frame.part)
    for bay, each, limit in zip(model.frame.bays, model.port_dampers, stiffest, strict=True):
        if each.dampers and each.device:
            is_nonlinear = isinstance(each.device, Viscous) and each.device.alpha != 1
            share = NEARLY_RIGID / RIGID if is_nonlinear and each.k_brace == math.inf else 1.0
            yield {
                "bracing": "diagonal" if bay.angle else "chevron",
                "joints": tuple(map(_joint, bay.by_lift)),
                "dampers": int(each.dampers),
                "k_brace": float(bay.gain**2 * min(each.k_brace, share * limit / each.dampers)),
                **device_values(each.device.magnified(bay.gain)),
            }
