"""Shells against closed forms (Timoshenko) and OpenSees's ShellDKGQ."""

import numpy as np
import openseespy.opensees as ops
import pytest
from scipy.sparse.linalg import spsolve
from scipy.spatial.transform import Rotation

from xlvd.errors import InputError
from xlvd.structure.spatial import Joint, Shell, SpatialStructure
from xlvd.structure.spatial._shells import shell_stiffness

E, NU, T = 30e6, 0.2, 0.2
G = E / (2 * (1 + NU))


def stiffness(points, faces, **options):
    joints = tuple(Joint(str(i), *point) for i, point in enumerate(points))
    shells = tuple(Shell("S", tuple(face), T, E / 1000, NU, **options) for face in faces)
    return shell_stiffness(SpatialStructure(joints, (), (), shells))


def sheet(first, second, across, up, triangles=False):
    points = [
        np.multiply(first, i / across) + np.multiply(second, j / up)
        for j in range(up + 1)
        for i in range(across + 1)
    ]
    starts = [j * (across + 1) + i for j in range(up) for i in range(across)]
    faces = [(a, a + 1, a + across + 2, a + across + 1) for a in starts]
    if triangles:
        faces = [each for a, b, c, d in faces for each in ((a, b, c), (a, c, d))]
    return np.array(points), faces


def moved(matrix, held, forces):
    free = np.flatnonzero(~held.ravel())
    result = np.zeros(held.size)
    result[free] = spsolve(matrix[free][:, free].tocsc(), forces.ravel()[free])
    return result.reshape(-1, 6)


def cantilever(points, faces, forces, **options):
    held = np.repeat(points[:, 2:] == 0, 6, axis=1)
    return moved(stiffness(points, faces, **options), held, forces)


@pytest.mark.parametrize("count", [3, 4])
def test_a_warped_shell_has_six_rigid_motions_and_no_more(count):
    points = np.array([(0, 0, 0), (3, 0.2, 0.1), (2.5, 2, -0.1), (-0.3, 1.5, 0.2)])[:count]
    points = Rotation.from_rotvec([0.3, 0.8, -0.5]).apply(points)
    matrix = stiffness(points, [range(count)], angle=20, membrane=(0.5, 1, 0.7)).toarray()
    turn = np.array([0.2, -0.7, 0.4])
    motion = np.hstack([np.cross(turn, points) + 1, np.tile(turn, (count, 1))])
    assert matrix @ motion.ravel() == pytest.approx(0, abs=1e-6)
    assert (np.linalg.eigvalsh(matrix) < 1).sum() == 6


@pytest.mark.parametrize("triangles", [False, True])
def test_a_distorted_patch_carries_uniform_strain_and_curvature(triangles):
    points, faces = sheet((2, 0, 0), (0, 2, 0), 2, 2, triangles)
    points[4] += (0.3, -0.2, 0)
    x, y, _ = points.T
    field = [x + 2 * y, 4 * x - y, x * x + x * y - 2 * y * y, x - 4 * y, -2 * x - y, 1 + 0 * x]
    forces = stiffness(points, faces) @ np.transpose(field).ravel()
    assert forces[24:30] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("width", [1, 3, 9])
def test_one_shell_is_exact_in_pure_bending(width):
    points, faces = sheet((width, 0, 0), (0, 0, 3), 1, 1)
    forces = np.zeros((4, 6))
    forces[2:, 2] = 1 / width, -1 / width
    top = cantilever(points, faces, forces, membrane=(1, 0.5, 1))[2:, 0]
    assert top == pytest.approx(3**2 / (2 * 0.5 * E * T * width**3 / 12), rel=1e-9)


@pytest.mark.parametrize(("width", "storeys"), [(2, 6), (6, 6), (6, 20)])
def test_a_wall_of_one_shell_a_storey_sways_as_a_timoshenko_beam(width, storeys):
    height = 3 * storeys
    points, faces = sheet((0, width, 0), (0, 0, height), 1, storeys)
    forces = np.zeros((len(points), 6))
    forces[-2:, 1] = 0.5
    exact = height**3 / (3 * E * T * width**3 / 12) + 1.2 * height / (G * T * width)
    assert cantilever(points, faces, forces)[-1, 1] == pytest.approx(exact, rel=0.025)


@pytest.mark.parametrize("triangles", [False, True])
def test_a_simply_supported_plate_sags_as_navier_found(triangles):
    points, faces = sheet((6, 0, 0), (0, 6, 0), 12, 12, triangles)
    held, forces = np.zeros((len(points), 6), bool), np.zeros((len(points), 6))
    held[:, [0, 1, 5]] = True
    held[:, 2] = np.isin(points[:, :2], (0, 6)).any(axis=1)
    forces[:, 2] = 0.25
    exact = 0.004062 * 6**4 * 12 * (1 - NU**2) / (E * T**3)
    assert moved(stiffness(points, faces), held, forces)[84, 2] == pytest.approx(exact, rel=0.01)


def test_the_factors_turn_with_the_axes():
    points, faces = sheet((3, 0, 0), (0, 2, 0), 1, 1)
    turned = stiffness(points, faces, membrane=(1, 0.3, 0.6), bending=(0.2, 1, 0.5), angle=90)
    swapped = stiffness(points, faces, membrane=(0.3, 1, 0.6), bending=(1, 0.2, 0.5))
    assert turned.toarray() == pytest.approx(swapped.toarray(), abs=1e-6)
    assert not stiffness(points, faces, bending=(0, 0, 0)).toarray()[2::6].any()


def test_an_open_core_sways_and_twists_as_in_opensees():
    plan = [(3, 0), (1.5, 0), (0, 0), (0, 2), (0, 4), (1.5, 4), (3, 4)]
    points = np.array([(x, y, 1.5 * level) for level in range(13) for x, y in plan], float)
    faces = [(a, a + 1, a + 8, a + 7) for a in range(84) if a % 7 < 6]
    forces = np.zeros((len(points), 6))
    forces[-7:, :2] = 100
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E, NU, T, 0.0)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, point in enumerate(points.tolist()):
        ops.node(tag, *point)
        ops.load(tag, *forces[tag].tolist())
    ops.fixZ(0.0, *[1] * 6)
    for tag, face in enumerate(faces):
        ops.element("ShellDKGQ", tag, *face, 1)
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.analysis("Static", "-noWarnings")
    ops.analyze(1)
    theirs = np.array([ops.nodeDisp(tag)[:2] for tag in range(84, 91)])
    ours = cantilever(points, faces, forces)[-7:, :2]
    assert ours == pytest.approx(theirs, abs=0.02 * abs(theirs).max())


@pytest.mark.parametrize("face", [(0, 1, 2, 3), (0, 1, 1), (0, 1)])
def test_a_shell_of_no_area_is_named(face):
    with pytest.raises(InputError, match="the shell S has"):
        stiffness(sheet((3, 0, 0), (0, 2, 0), 1, 1)[0], [face])
