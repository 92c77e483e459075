"""A small space frame in OpenSeesPy, with hinges that lose strength, and its members' histories.

A hinge is a stiff spring with no hardening. Members are upright or level, and carry no load.
"""

import math
from itertools import count
from typing import NamedTuple

import numpy as np
import openseespy.opensees as ops

from xlvd.units import GRAVITY

_RIGID = 400  # a spring, over 6 EI / L
_STIFF = 1e11


class History(NamedTuple):
    drift: np.ndarray  # peaks at the floors' centres, a row a direction
    rotation: np.ndarray  # the largest plastic rotation of each member
    forces: np.ndarray  # as `capacities.Forces`, then by member and by step
    damper_force: np.ndarray


def _left(softening, rotation):
    onset, end, residual = softening
    return np.interp(rotation, (onset, end), (1, residual))


class _Peer:
    def __init__(self, model, law):
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.tags, self.law, structure = count(1), law, model.structure
        self.points = np.array([joint[1:4] for joint in structure.joints], float)
        self.carried = [[] for _ in structure.floors]
        self.joints = structure.joints
        self.nodes = [self.node(at, (1,) * 6) for at in range(len(self.points))]
        self.stiff = self.material("Elastic", _STIFF)
        self.hinges = []  # member, spring, and by axis its yield moment and stiffness
        self.members = [self.member(at, bar) for at, bar in enumerate(structure.members)]
        self.floors = list(map(self.floor, structure.floors, self.carried))
        self.dampers = list(map(self.damper, model.links))

    def material(self, kind, *values):
        ops.uniaxialMaterial(kind, tag := next(self.tags), *map(float, values))
        return tag

    def node(self, joint, fixed):
        ops.node(tag := next(self.tags), *self.points[joint])
        floor = self.joints[joint].floor
        ops.fix(tag, *fixed) if floor is None else self.carried[floor].append(tag)
        return tag

    def spring(self, moment, k, softening):
        """Hysteretic has the falling backbone. Steel01 has its strength lowered after each step."""
        if moment == math.inf:
            return self.material("Elastic", k)
        if self.law == "Steel01" or not softening:
            return self.material("Steel01", moment, k, 1e-9)
        onset, end, residual = softening
        left = residual * moment
        backbone = [moment, moment / k, moment, onset + moment / k, left, end + left / k]
        return self.material("Hysteretic", *backbone, *(-e for e in backbone), 0, 1, 0, 0, 0)

    def member(self, at, bar):
        s, chord = bar.section, self.points[bar.end] - self.points[bar.start]
        length, turn, young = np.linalg.norm(chord), math.radians(bar.angle), 1e3 * s.modulus
        is_column = abs(chord[2]) > 0
        web = (math.cos(turn), math.sin(turn), 0.0) if is_column else (0.0, 0.0, 1.0)
        across, ends = np.cross(web, chord / length), []
        inertias = (s.i_major, s.i_minor)
        ks = [_RIGID * 6 * young * each / length for each in inertias]
        moments = (bar.hinges.sagging, bar.hinges.minor) if bar.hinges else (math.inf,) * 2
        for joint in (bar.start, bar.end):
            inner, tag = self.node(joint, (1, 1, 0, 0, 0, 1)), next(self.tags)
            softening = bar.hinges and bar.hinges.softening
            laws = [self.spring(m, k, softening) for m, k in zip(moments, ks, strict=True)]
            laws = [laws[0], laws[1] if is_column else self.stiff, self.stiff]
            axes = ("-dir", *((5, 6, 1) if is_column else (5, 4, 3)), "-orient", *chord, *across)
            ops.element("zeroLength", tag, self.nodes[joint], inner, "-mat", *laws, *axes)
            self.hinges.append((at, tag, moments, ks, softening))
            ends.append(inner)
        ops.geomTransf("Linear", tag := next(self.tags), *web)
        raised = (each * (1 + 1 / _RIGID) for each in inertias)
        sizes = s.area, young, 1e3 * s.shear_modulus, s.torsion, *raised
        ops.element("elasticBeamColumn", tag, *ends, *sizes, tag)
        return tag

    def floor(self, floor, nodes):
        ops.node(tag := 10**6 + next(self.tags), float(floor.x), float(floor.y), float(floor.z))
        ops.fix(tag, 0, 0, 1, 1, 1, 0)
        ops.mass(tag, *map(float, (floor.mass, floor.mass, 0, 0, 0, floor.inertia)))
        ops.rigidDiaphragm(3, tag, *nodes)
        return tag

    def damper(self, link):
        """A diagonal, as a truss of unit area."""
        (start, _), (end, _) = link.stretch
        length, device = math.dist(*self.points[[start, end]]), link.device
        values = link.k_brace * length, device.c * length**device.alpha, device.alpha
        law = self.material("ViscousDamper", *values)
        ops.element("Truss", tag := next(self.tags), self.nodes[start], self.nodes[end], 1.0, law)
        return tag


def _advance(step, depth=0):
    if ops.analyze(1, step):
        assert depth < 4, "OpenSees did not converge"
        for _ in range(4):
            _advance(step / 4, depth + 1)


def run(model, pair, substeps, law="Hysteretic"):
    """The model must have no inherent damping, gravity or P-Δ."""
    peer, step = _Peer(model, law), pair.dt / substeps
    for way, record in enumerate((pair, pair.partner), 1):
        values = record.acceleration.tolist()
        ops.timeSeries("Path", way, "-dt", pair.dt, "-values", *values, 0.0, "-factor", GRAVITY)
        ops.pattern("UniformExcitation", way, way, "-accel", way)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-2, 40)
    ops.algorithm("NewtonLineSearch")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    turned, sways, forces, dampers = np.zeros(len(peer.hinges)), [], [], []
    for at, (_, tag, moments, _, softening) in enumerate(peer.hinges):
        for axis in (a for a in (0, 1) if law == "Steel01" and softening and moments[a] < math.inf):
            ops.parameter(1 + 2 * at + axis, "element", tag, "material", str(axis + 1), "Fy")
    for _ in range((pair.acceleration.size - 1) * substeps):
        _advance(step)
        for at, (_, tag, moments, ks, softening) in enumerate(peer.hinges):
            if moments[0] == math.inf:
                continue
            turns, acting = (ops.eleResponse(tag, e) for e in ("deformation", "basicForce"))
            plastic = max(abs(turns[axis] - acting[axis] / ks[axis]) for axis in (0, 1))
            if plastic > turned[at]:
                turned[at] = plastic
                for axis in (a for a in (0, 1) if law == "Steel01" and moments[a] < math.inf):
                    if softening and plastic > softening.onset:
                        left = moments[axis] * float(_left(softening, plastic))
                        ops.updateParameter(1 + 2 * at + axis, left)
        sways.append([[ops.nodeDisp(tag, way) for tag in peer.floors] for way in (1, 2)])
        forces.append([ops.eleResponse(tag, "localForce") for tag in peer.members])
        dampers.append([ops.eleResponse(tag, "axialForce")[0] for tag in peer.dampers])
    ops.wipe()
    local = np.transpose(forces)
    return History(
        np.abs(np.diff(sways, axis=2, prepend=0)).max(axis=0),
        turned.reshape(-1, 2).max(axis=1),
        np.array([local[0], local[4], -local[10], local[5], -local[11]]),
        np.abs(dampers).max(axis=0),
    )
