"""A spatial model of plumb columns and level beams in OpenSeesPy, with members of two kinds."""

import os
import tempfile
import time
from itertools import count
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from xlvd.structure.shapes import Box
from xlvd.units import GRAVITY

_SPRING = 20  # a hinge's elastic stiffness over 6 EI / L; Newton's method fails at 100
_FLOORS = 1_000_000  # their tags come last, which keeps the matrix narrow


def with_springs(tag, bar, is_column, length, tags):
    """Hinges inside the element, each axis by itself: the quickest member that OpenSees has."""
    s, laws = bar.section, []
    for inertia, moment in ((s.i_minor, bar.hinges.minor), (s.i_major, bar.hinges.sagging)):
        stiffness = _SPRING * 6e3 * s.modulus * inertia / length
        ratio = bar.hinges.hardening / (_SPRING + bar.hinges.hardening)
        law = ("Steel01", moment, stiffness, ratio) if moment < np.inf else ("Elastic", stiffness)
        ops.uniaxialMaterial(law[0], material := next(tags), *law[1:])
        laws += [material] * 2
    stiffer = 1 + 1 / _SPRING
    sizes = *_sizes(s)[:4], stiffer * s.i_major, stiffer * s.i_minor
    ops.element("componentElement", tag, bar.start + 1, bar.end + 1, *sizes, tag, *laws)


def with_fibres(tag, bar, is_column, length, tags):
    """Columns of steel plates that yield fibre by fibre, and elastic beams."""
    s, ends = bar.section, (bar.start + 1, bar.end + 1)
    if not is_column:
        ops.element("elasticBeamColumn", tag, *ends, *_sizes(s), tag)
        return
    shape = s.shape
    ops.uniaxialMaterial("Steel01", steel := next(tags), 1e3 * s.strength, 1e3 * s.modulus, 0.01)
    ops.section("Fiber", tag, "-GJ", 1e3 * s.shear_modulus * s.torsion)
    y, z, inner = shape.width / 2, shape.depth / 2, shape.depth / 2 - shape.flange
    for low, high in ((-z, -inner), (inner, z)):
        ops.patch("rect", steel, 12, 2, -y, low, y, high)
    for left in (-y, y - shape.web) if isinstance(shape, Box) else (-shape.web / 2,):
        ops.patch("rect", steel, 1, 12, left, -inner, left + shape.web, inner)
    ops.beamIntegration("Lobatto", tag, tag, 6)
    ops.element("forceBeamColumn", tag, *ends, tag, tag, "-iter", 50, 1e-10)


def _sizes(s):
    return s.area, 1e3 * s.modulus, 1e3 * s.shear_modulus, s.torsion, s.i_major, s.i_minor


def _build(model, member, tags):
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    structure, members = model.structure, model._elastic.members
    for tag, joint in enumerate(structure.joints, 1):
        ops.node(tag, *map(float, joint[1:4]))
        if joint.floor is None:
            ops.fix(tag, *[1] * 6)
    for tag, (bar, kind, axes, length) in enumerate(
        zip(structure.members, members.kinds, members.axes, members.length, strict=True), 1
    ):
        is_column = kind == "column"
        ops.geomTransf("PDelta" if is_column and model.p_delta else "Linear", tag, *axes[1])
        member(tag, bar, is_column, length, tags)
    for at, floor in enumerate(structure.floors):
        ops.node(_FLOORS + at, *map(float, (floor.x, floor.y, floor.z)))
        ops.fix(_FLOORS + at, 0, 0, 1, 1, 1, 0)
        ops.mass(_FLOORS + at, *map(float, (floor.mass, floor.mass, 0, 0, 0, floor.inertia)))
        carried = (tag for tag, joint in enumerate(structure.joints, 1) if joint.floor == at)
        ops.rigidDiaphragm(3, _FLOORS + at, *carried)


def _settings(system, algorithm, tolerance):
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system(*system)
    ops.test("NormDispIncr", tolerance, 40)
    ops.algorithm(algorithm)


def _advance(step, depth=3):
    assert depth, "OpenSees did not converge"
    if ops.analyze(1, step):
        for _ in range(4):
            _advance(step / 4, depth - 1)


def run(model, record, member, system=("ProfileSPD",), algorithm="Newton", tolerance=1e-8, step=0):
    """Peak drifts at the centres of mass, a row a direction; base shears; and the steps' CPU time.

    The floors' centres must be above one another. Only joints carry gravity load.
    """
    structure, tags = model.structure, count(100_000)
    _build(model, member, tags)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, joint in enumerate(structure.joints, 1):
        ops.load(tag, 0.0, 0.0, -float(joint.load), 0.0, 0.0, 0.0)
    _settings(("ProfileSPD",), "Newton", 1e-9)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert not ops.analyze(1)
    ops.loadConst("-time", 0.0)
    for link in model.links:
        ends = [at for at, _ in link.stretch]
        length = np.linalg.norm(np.subtract(*(structure.joints[at][1:4] for at in ends)))
        law = link.k_brace * length, link.device.c * length**link.device.alpha, link.device.alpha
        ops.uniaxialMaterial("ViscousDamper", tag := next(tags), *map(float, law))
        ops.element("Truss", tag, ends[0] + 1, ends[1] + 1, 1.0, tag)
    floors = [_FLOORS + at for at in range(len(structure.floors))]
    first, second = 2 * np.pi / np.array(model.damping_periods or (1, 1))
    on_stiffness = 2 * model.damping / (first + second)
    bars = range(1, len(structure.members) + 1)
    ops.region(1, "-eleOnly", *bars, "-rayleigh", 0.0, 0.0, on_stiffness, 0.0)
    ops.region(2, "-nodeOnly", *floors, "-rayleigh", on_stiffness * first * second, 0.0, 0.0, 0.0)
    for way, each in enumerate((record, record.partner), 1):
        values = GRAVITY * each.acceleration
        ops.timeSeries("Path", 1 + way, "-dt", each.dt, "-values", *values, 0.0)
        ops.pattern("UniformExcitation", 1 + way, way, "-accel", 1 + way)
    at_rest, step = [ops.nodeDisp(tag, way) for tag in floors for way in (1, 2)], step or record.dt
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sways"
        ops.recorder("Node", "-file", str(path), "-node", *floors, "-dof", 1, 2, "disp")
        shaken = "-timeSeries", 2, 3, "-node", *floors, "-dof", 1, 2, "accel"
        ops.recorder("Node", "-file", f"{path}2", *shaken)
        _settings(system, algorithm, tolerance)
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        started = time.process_time()
        for _ in range(round(record.duration / step)):
            _advance(step)
        seconds = time.process_time() - started
        ops.wipe()
        sways = (np.loadtxt(path) - at_rest).reshape(-1, len(floors), 2)
        shears = model.masses @ np.loadtxt(f"{path}2").reshape(sways.shape)
    return (
        np.abs(np.diff(sways, axis=1, prepend=0)).max(axis=0).T,
        np.abs(shears).max(axis=0),
        seconds,
    )
