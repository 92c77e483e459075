"""Structures in space for the tests, and those of the reference file."""

import json
import math
from dataclasses import replace

from xlvd.structure.spatial import (
    FIXED,
    FREE,
    Bar,
    CrossSection,
    Hinges,
    Joint,
    RigidFloor,
    SpatialStructure,
)

E, G = 210e6, 81e6  # kN/m²
SECTION = CrossSection("H", 0.02, 6e-4, 2e-4, 4e-5, E / 1e3, G / 1e3)


def cantilever(height=4.0, mass=50.0, load=0.0, section=SECTION, **bar):
    joints = (Joint("foot", 0, 0, 0, support=FIXED), Joint("head", 0, 0, height, load, floor=0))
    floor = RigidFloor("roof", height, mass, 2.0, 0, 0)
    return SpatialStructure(joints, (floor,), (Bar("post", 0, 1, section, **bar),))


def box(storeys=2, column=None, beam=None, load=20.0, centre=(3.4, 2.2)):
    """One bay of 6 by 5 m, with storeys of 3.5 m and these hinges."""
    corners = [(0, 0), (6, 0), (6, 5), (0, 5)]
    joints = tuple(
        Joint(f"{at}-{level}", x, y, 3.5 * level, 0, *((FREE, level - 1) if level else (FIXED,)))
        for level in range(storeys + 1)
        for at, (x, y) in enumerate(corners)
    )
    floors = tuple(RigidFloor(f"F{n + 1}", 3.5 * (n + 1), 60, 320, *centre) for n in range(storeys))
    members = []
    for top in range(4, len(joints)):
        other = top - top % 4 + (top + 1) % 4
        members.append(Bar(f"C{top}", top - 4, top, SECTION, 90.0 * (top % 2), hinges=column))
        members.append(Bar(f"B{top}", top, other, SECTION, load=load, hinges=beam))
    return SpatialStructure(joints, floors, tuple(members))


def turned(structure, degrees):
    """About the Z axis."""
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def moved(p):
        return p._replace(x=cosine * p.x - sine * p.y, y=sine * p.x + cosine * p.y)

    def is_plumb(bar):
        return structure.joints[bar.start][1:3] == structure.joints[bar.end][1:3]

    return replace(
        structure,
        joints=tuple(map(moved, structure.joints)),
        floors=tuple(map(moved, structure.floors)),
        members=tuple(replace(b, angle=b.angle + degrees * is_plumb(b)) for b in structure.members),
    )


def reference_case(folder, name):
    cases = json.loads((folder / "spatial.json").read_text(encoding="utf-8"))
    return next(case for case in cases if case["name"] == name)


def reference_structure(case):
    levels, loads = [floor["z"] for floor in case["floors"]], dict(case["loads"])
    joints = tuple(
        Joint(str(at), x, y, z, loads.get(at, 0.0), *((FREE, levels.index(z)) if z else (FIXED,)))
        for at, (x, y, z) in enumerate(case["joints"])
    )
    floors = tuple(
        RigidFloor(str(at + 1), f["z"], f["mass"], f["inertia"], *f["centre"])
        for at, f in enumerate(case["floors"])
    )
    members = []
    for at, member in enumerate(case["members"]):
        s, (x, y, z) = case["sections"][member["section"]], member["web"]
        section = CrossSection(
            s["name"], s["A"], s["Iy"], s["Iz"], s["J"], s["E"] / 1e3, s["G"] / 1e3
        )
        hinges = Hinges(s["My"], s["My"], math.inf if z else s["Mz"], hardening=case["hardening"])
        ends, angle = (member["i"], member["j"]), math.degrees(math.atan2(y, x))
        members.append(Bar(str(at), *ends, section, angle, member["load"], hinges=hinges))
    return SpatialStructure(joints, floors, tuple(members))
