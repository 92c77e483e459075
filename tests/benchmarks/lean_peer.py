"""A plan, or a steel frame with diagonals, in OpenSeesPy at its fastest, from its script's data.

It is in two dimensions, and its dampers' own iterations are loose. Rayleigh damping acts on a
frame's bars, between stiff springs, in place of the script's twin.
"""

import math
import tempfile
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

_SPRING = 20.0  # a hinge's stiffness over 6 EI / L
_LOOSE = 0.0, 1, 1e-3, 1e-3, 15  # ViscousDamper's gap, method, tolerances and halvings


def _link(script, ends, way, *law):
    tag = script["material"](*law)
    ops.element("zeroLength", tag, *ends, "-mat", tag, "-dir", way)
    return tag


def _member(script, member):
    section, ends = script["SECTIONS"][member["section"] - 1], []
    (bending, _), hardening = section["EI"], section["hardening"]
    k = _SPRING * 6 * bending / math.dist(*map(ops.nodeCoord, member["ends"]))
    for joint in member["ends"]:
        ops.node(tag := next(script["TAGS"]), *ops.nodeCoord(joint))
        if floor := script["NODES"][joint - 1].get("floor"):
            ops.equalDOF(floor, tag, 1)
        ops.equalDOF(joint, tag, 2) if floor else ops.fix(tag, 1, 1, 0)
        law = section["yield"][0], k, hardening / (_SPRING + hardening)
        _link(script, (tag, joint), 3, "Steel01", *law)
        ends.append(tag)
    own = 1 / 3 - 1 / (6 * _SPRING)
    terms = np.array((own, own, 1 / 6)) / (own**2 - 1 / 36)
    ops.element(
        "ModElasticBeam2d",
        tag := next(script["TAGS"]),
        *ends,
        section["EA"],
        1.0,
        bending,
        *terms,
        1,
    )
    ops.region(tag, "-eleOnly", tag, "-rayleigh", 0.0, 0.0, member["damping"], 0.0)


def _build(script):
    """Returns the dampers' elements."""
    joints = {node for member in script["MEMBERS"] for node in member["ends"]}
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in script["NODES"]:
        tag, (x, y, z) = node["node"], node["at"]
        ops.node(tag, x, z if tag in joints else y)
        fixed = [
            int(e in node["fixed"].split()) for e in ("x z ry" if joints else "x y rz").split()
        ]
        ops.fix(tag, *fixed) if any(fixed) else None
        if floor := node.get("floor"):
            ops.equalDOF(floor, tag, 1) if joints else ops.rigidLink("beam", floor, tag)
    for floor in script["FLOORS"]:
        ops.mass(tag := floor["node"], *floor["masses"])
        ops.node(ground := next(script["TAGS"]), *ops.nodeCoord(tag))
        ops.fix(ground, 1, 1, 1)
        for way, c in enumerate(np.multiply(floor["masses"], floor["damping"]), 1):
            c and _link(script, (ground, tag), way, "Elastic", 0.0, c)
    for spring in script["SPRINGS"]:
        k, way = spring["stiffness"], 3 if "about" in spring else 1 + int(spring["along"][1])
        law = ("Steel01", spring["yield"], k, spring["hardening"]) if "yield" in spring else ()
        _link(script, spring["ends"], way, *(law or ("Elastic", k)))
        if "damping" in spring:
            _link(script, spring["ends"], way, "Elastic", 0.0, spring["damping"] * k)
    for member in script["MEMBERS"]:
        _member(script, member)
    for each in script["DAMPERS"]:
        ends, count, gain, alpha = (each[key] for key in ("ends", "dampers", "gain", "alpha"))
        size = math.dist(*map(ops.nodeCoord, ends)) or 1.0  # a truss relates force to strain
        k, c = each["k_brace"] * gain**2 * size, each["c"] * gain * (gain * size) ** alpha
        law = "ViscousDamper", count * k, count * c, alpha, *_LOOSE
        if joints:
            ops.element("Truss", tag := script["material"](*law), *ends, 1.0, tag)
        yield tag if joints else _link(script, ends, 1 + int(each["along"][1]), *law)


def run(script, scale, substeps, algorithm, integrator, tolerance):
    """Peak drifts and device forces, and the CPU seconds in `analyze`; None if it fails."""
    dampers, (_, dt, *components) = list(_build(script)), script["RECORDS"][0]
    for way, values in enumerate(components, 1):
        factor = script["GRAVITY"] * scale
        ops.timeSeries("Path", way, "-dt", dt, "-values", *values, "-factor", factor)
        ops.pattern("UniformExcitation", way, way, "-accel", way)
    ops.constraints("Plain" if script["MEMBERS"] else "Transformation")
    ops.numberer("RCM")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", tolerance, 200)
    ops.algorithm(*algorithm)
    ops.integrator(*integrator)
    ops.analysis("Transient")
    nodes = sorted({node for each in script["DRIFTS"] for node in each["ends"]})
    with tempfile.TemporaryDirectory() as folder:
        sways, forces = (str(Path(folder, name)) for name in ("sways", "forces"))
        ops.recorder("Node", "-binary", sways, "-node", *nodes, "-dof", 1, 2, "disp")
        ops.recorder("EnvelopeElement", "-file", forces, "-ele", *dampers, "basicForce")
        started = time.process_time()
        failed = ops.analyze((len(components[0]) - 1) * substeps, dt / substeps)
        seconds = time.process_time() - started
        ops.wipe()
        if failed:
            return None
        row = np.dtype([("sways", np.float64, (len(nodes), 2)), ("newline", np.uint8)])
        moved, force = np.fromfile(sways, row)["sways"], np.loadtxt(forces)[2]
    drifts = [
        np.abs(np.diff(moved[:, np.searchsorted(nodes, each["ends"]), each["axis"] - 1])).max()
        for each in script["DRIFTS"]
    ]
    return np.array(drifts), force / [e["dampers"] * e["gain"] for e in script["DAMPERS"]], seconds
