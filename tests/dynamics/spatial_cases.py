"""The space frames of the reference file as models, and how far a response is from its peaks."""

from itertools import product

import numpy as np

from tests.structure.spatial.cases import reference_structure
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.spatial import SpatialModel
from xlvd.hazard.pairs import paired
from xlvd.hazard.record import Record
from xlvd.structure.hinges import strength
from xlvd.structure.spatial import (
    FIXED,
    FREE,
    Bar,
    CrossSection,
    Factors,
    Hinges,
    Joint,
    RigidFloor,
    SpatialStructure,
    chevron,
    diagonal,
)


def reference_model(case):
    structure = reference_structure(case)
    links = tuple(
        diagonal(structure, d["i"], d["j"], Viscous(d["c"], d["alpha"]), d["k_brace"])
        for d in case["dampers"]
    )
    damping = case["damping"]
    return SpatialModel(
        structure, links, damping["ratio"], case["p_delta"], tuple(damping["periods"])
    )


def reference_record(folder, case):
    """Already scaled."""
    given, components = case["record"], []
    for way in "xy":
        rows = np.loadtxt(folder / "p695" / given[way])[given["first"] :][: given["samples"]]
        rows[0, 1] = 0.0
        dt = round(rows[1, 0] - rows[0, 0], 6)
        components.append(Record(given[way], dt, given["scale"] * rows[:, 1]))
    return paired(*components)


def gaps(case, model, response):
    """The largest difference of each kind from OpenSees: as a fraction, but in rad for hinges."""
    peaks, members = case["peaks"], response.members
    axial = np.maximum(members.compression, members.tension)
    ours = {
        "drift_centre": response.centre_drift.T,
        "drift_corners": np.transpose([response.along[way].drift for way in "XY"]),
        "column_axial": model.largest_by_storey(axial, "column"),
        "damper_force": response.devices.force,
        "damper_stroke": response.devices.stroke,
    }
    theirs = peaks | {"drift_corners": [np.max(each, axis=0) for each in peaks["drift_corners"]]}
    found = {name: np.abs(ours[name] / theirs[name] - 1).max() for name in ours if name in peaks}
    for kind in ("beam", "column"):
        rotations = model.largest_by_storey(members.rotation, kind)
        found[f"{kind}_rotation"] = np.abs(rotations - peaks[f"{kind}_rotation"]).max()
    return found


def space_frame(frame):
    """A `FrameModel` of one frame as two such frames 8 m apart, each with half of everything.

    Its steel columns take the interaction of the plane model, which knows no minor axis.
    """
    building, options = frame.building, frame.options
    nodes = {end: None for bar in building.unbraced().members for end in (bar.start, bar.end)}
    levels = np.r_[0, building.heights.cumsum()]
    index = {(node, y): at for at, (node, y) in enumerate(product(nodes, (-4, 4)))}
    loads = {}
    members = []
    for bar, y in product(building.unbraced().members, (-4, 4)):
        shape, own = building.section(bar.group, bar.storey), strength(building, bar, options)
        modulus, pressure = building.modulus, building.floors[bar.storey].load
        section = CrossSection("", shape.area, shape.inertia_y, 1e-3, 1e-5, modulus, 0.4 * modulus)
        rows, is_column = (), bar.kind == "column"
        if is_column and options.interaction and not own.is_concrete:
            knee = own.onset * own.squash
            rows = ((-own.squash, 0, 1), (-knee, 1, 1), (knee, 1, 1), (own.squash, 0, 1))
        rule = "takeda" if own.is_concrete else "kinematic"
        hinges = Hinges(own.positive, own.negative, rule=rule, interaction=rows)
        ends, load = (index[bar.start, y], index[bar.end, y]), pressure * bar.line.slab_width
        factors = Factors(major=options.cracked if own.is_concrete else 1.0)
        members.append(Bar("", *ends, section, 0.0, load * (not is_column), factors, hinges=hinges))
        if is_column:
            loads[bar.end] = pressure * bar.line.slab_area
    joints = tuple(
        Joint(
            "",
            n.x,
            y,
            levels[n.level],
            loads.get(n, 0),
            *((FREE, n.level - 1) if n.level else (FIXED,)),
        )
        for n, y in index
    )
    floors = tuple(
        RigidFloor("", z, 2 * mass, 60 * mass, 0, 0)
        for z, mass in zip(levels[1:], building.masses, strict=True)
    )
    structure, links = SpatialStructure(joints, floors, tuple(members)), []
    for (bay, each), y in product(zip(frame.frame.bays, frame.port_dampers, strict=True), (-4, 4)):
        first, second = (index[node, y] for node in bay.by_lift)
        given = each.device, each.k_brace, each.dampers
        if bay.angle:
            links.append(diagonal(structure, first, second, *given))
        else:
            heads = tuple(index[node._replace(level=node.level + 1), y] for node in bay.by_lift)
            links.append(chevron(structure, (first, second), heads, *given))
    return SpatialModel(structure, tuple(links), frame.damping, False, tuple(frame.periods[:2]))


def reference_arguments(folder, case):
    """The arguments of VD_SPATIAL_THA, as plain tables."""
    loads, record, shapes = dict(case["loads"]), reference_record(folder, case), case["sections"]
    joints = [[f"J{at}", *place, loads.get(at)] for at, place in enumerate(case["joints"])]
    floors = [[f["z"], f["mass"], f["inertia"], *f["centre"]] for f in case["floors"]]
    sections = [
        [f"S{at}", s["A"], s["Iy"], s["Iz"], s["J"], s["E"] / 1e3, s["G"] / 1e3, s["My"], s["Mz"]]
        for at, s in enumerate(shapes)
    ]
    members = [
        [f"J{bar.start}", f"J{bar.end}", f"S{given['section']}", bar.load, bar.angle]
        for bar, given in zip(reference_structure(case).members, case["members"], strict=True)
    ]
    dampers = [
        [f"J{d['i']}", f"J{d['j']}", d["c"], d["alpha"], d["k_brace"]] for d in case["dampers"]
    ]
    figures = "area i_major i_minor torsion modulus shear_modulus m_major m_minor"
    first, second = case["damping"]["periods"]
    return (
        [["joint", "x", "y", "z", "load"], *joints],
        [["z", "mass", "inertia", "x", "y"], *floors],
        [["section", *figures.split()], *sections],
        [["from", "to", "section", "load", "angle"], *members],
        [["from", "to", "c", "alpha", "k_brace"], *dampers] if dampers else None,
        *(np.column_stack((each.time, each.acceleration)) for each in (record, record.partner)),
        *(case["damping"]["ratio"], 1.0, case["p_delta"]),
        f"hardening={case['hardening']}; interaction=no; period_1={first}; period_2={second}",
    )
