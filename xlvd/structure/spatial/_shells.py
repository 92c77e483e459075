"""The stiffness of flat elastic shells with three or four joints.

In its plane a shell has Allman's edges, which bow with the joints' turning, so that it bends well
and holds a beam that frames into it. Out of its plane it is a discrete Kirchhoff plate (DKT, DKQ).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from xlvd.errors import InputError
from xlvd.structure.spatial._parts import Shell, SpatialStructure
from xlvd.units import KPA_PER_MPA, Floats

_DRILLING = 0.025  # of the shear modulus: ties the joints' mean turning to the shell's
_LEVEL = 1e-3  # the sine of a slope below which a shell is a slab
_BATCH = 2000  # shells at a time, which bounds the memory


class _Rule(NamedTuple):
    """Slopes by (point, natural axis, function). The first point is the centre, of no weight."""

    points: Floats
    weights: Floats
    corners: Floats  # of the linear function of each joint
    edges: Floats  # of the parabola on each edge


def _triangle() -> _Rule:
    points = np.array([[2, 2], [1, 1], [4, 1], [1, 4]]) / 6
    values = np.column_stack([1 - points.sum(axis=1), points])[:, None, :]
    corners = np.broadcast_to([[-1.0, 1, 0], [-1, 0, 1]], (4, 2, 3))
    edges = 4 * (corners * np.roll(values, -1, 2) + values * np.roll(corners, -1, 2))
    return _Rule(points, np.array([0, 1, 1, 1]) / 6, corners, edges)


def _quadrilateral() -> _Rule:
    line, weights = np.polynomial.legendre.leggauss(3)
    points = np.array([(0, 0), *((r, s) for r in line for s in line)])
    r, s = points.T
    corners = np.array([[s - 1, 1 - s, 1 + s, -1 - s], [r - 1, -1 - r, 1 + r, 1 - r]]) / 4
    edges = np.array(
        [
            [-r * (1 - s), (1 - s * s) / 2, -r * (1 + s), (s * s - 1) / 2],
            [(r * r - 1) / 2, -s * (1 + r), (1 - r * r) / 2, -s * (1 - r)],
        ]
    )
    area = np.append(0, np.outer(weights, weights))
    return _Rule(points, area, corners.transpose(2, 0, 1), edges.transpose(2, 0, 1))


_RULES = {3: _triangle(), 4: _quadrilateral()}


def shell_stiffness(structure: SpatialStructure) -> "scipy.sparse.csr_array":
    """In kN and m, with six rows a joint: along X, Y and Z, then about them."""
    size = 6 * len(structure.joints)
    places = np.array([joint[1:4] for joint in structure.joints], dtype=float)
    total = scipy.sparse.csr_array((size, size))
    for shell in structure.shells:
        if len(shell.joints) not in _RULES:
            raise InputError(f"the shell {shell.name} has {len(shell.joints)} joints: give 3 or 4")
    for count in _RULES:
        alike = [shell for shell in structure.shells if len(shell.joints) == count]
        for start in range(0, len(alike), _BATCH):
            shells = alike[start : start + _BATCH]
            joints = np.array([shell.joints for shell in shells], dtype=np.int32)
            blocks = _stiffnesses(shells, places[joints])
            dofs = (6 * joints[:, :, None] + np.arange(6, dtype=np.int32)).reshape(len(shells), -1)
            rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
            entries = (blocks.ravel(), (rows.ravel(), columns.ravel()))
            total += scipy.sparse.csr_array(entries, shape=(size, size))
    return total


def _stiffnesses(shells: Sequence[Shell], corners: Floats) -> Floats:
    number, count = corners.shape[:2]
    rule = _RULES[count]
    centred = corners - corners.mean(axis=1, keepdims=True)
    axes = shell_axes(shells, centred)
    local = centred @ axes.mT
    jacobians = rule.corners @ local[:, None, :, :2]
    scales = np.linalg.det(jacobians)
    _require_sound(shells, scales.min(axis=1) > 0)
    inverses = np.linalg.inv(jacobians)
    linear, bowed, areas = inverses @ rule.corners, inverses @ rule.edges, scales * rule.weights
    sides = np.roll(local[..., :2], -1, axis=1) - local[..., :2]

    thickness = np.array([shell.thickness for shell in shells])[:, None, None]
    in_plane = _elasticity(shells, [shell.membrane for shell in shells]) * thickness
    bending = _elasticity(shells, [shell.bending for shell in shells]) * thickness**3 / 12
    membrane = _membrane(linear, bowed, sides, areas, in_plane, jacobians[:, 0])
    plate = _energy(_strains(_plate_slopes(linear, bowed, sides)), areas, bending)

    turning = np.zeros((number, count, 6, count, 6))
    for joint in range(count):
        turning[:, joint, :3, joint, :3] = turning[:, joint, 3:, joint, 3:] = axes
        # A warped shell lies in its mean plane, on rigid arms from its joints.
        warp = local[:, joint, 2, None]
        turning[:, joint, 0, joint, 3:] = -warp * axes[:, 1]
        turning[:, joint, 1, joint, 3:] = warp * axes[:, 0]
    stiffness = np.zeros((number, 6 * count, 6 * count))
    for block, dofs in ((membrane, [0, 1, 5]), (plate, [2, 3, 4])):
        rows = turning[:, :, dofs].reshape(number, 3 * count, 6 * count)
        stiffness += rows.mT @ block @ rows
    return stiffness


def _require_sound(shells: Sequence[Shell], sound: np.ndarray) -> None:
    if not sound.all():
        raise InputError(
            f"the shell {shells[int(sound.argmin())].name} has no area, or folds over itself:"
            " give its joints in order round it"
        )


def shell_axes(shells: Sequence[Shell], centred: Floats) -> Floats:
    """Each shell's axes 1, 2 and 3 as rows. Its joints run anticlockwise about 3."""
    normal = np.cross(centred, np.roll(centred, -1, axis=1)).sum(axis=1)
    twice_area = np.linalg.norm(normal, axis=1, keepdims=True)
    _require_sound(shells, twice_area[:, 0] > 1e-12 * (centred**2).sum(axis=(1, 2)))
    normal /= twice_area
    is_slab = np.hypot(normal[:, :1], normal[:, 1:2]) < _LEVEL
    first = np.where(is_slab, [1, 0, 0] - normal[:, :1] * normal, np.cross([0, 0, 1], normal))
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    angle = np.radians([[shell.angle] for shell in shells])
    angle = np.where(is_slab, angle * np.sign(normal[:, 2:]), angle)
    first = np.cos(angle) * first + np.sin(angle) * np.cross(normal, first)
    return np.stack([first, np.cross(normal, first), normal], axis=1)


def _elasticity(shells: Sequence[Shell], factors: Sequence[Sequence[float]]) -> Floats:
    modulus, poisson = np.array([(shell.modulus, shell.poisson) for shell in shells]).T
    matrix = np.zeros((len(shells), 3, 3))
    matrix[:, 0, 0] = matrix[:, 1, 1] = 1
    matrix[:, 0, 1] = matrix[:, 1, 0] = poisson
    matrix[:, 2, 2] = (1 - poisson) / 2
    roots = np.sqrt(np.array(factors) * (KPA_PER_MPA * modulus / (1 - poisson**2))[:, None])
    return np.asarray(matrix * roots[:, :, None] * roots[:, None, :])


def _strains(slopes: Floats) -> Floats:
    """From slopes by (shell, point, along, component, freedom)."""
    shear = slopes[:, :, 0, 1] + slopes[:, :, 1, 0]
    return np.stack([slopes[:, :, 0, 0], slopes[:, :, 1, 1], shear], axis=2)


def _energy(strains: Floats, areas: Floats, elasticity: Floats) -> Floats:
    stresses = (elasticity[:, None] @ strains) * areas[:, :, None, None]
    flat = (len(strains), -1, strains.shape[-1])
    return strains.reshape(flat).mT @ stresses.reshape(flat)


def _membrane(
    linear: Floats, bowed: Floats, sides: Floats, areas: Floats, elasticity: Floats, centre: Floats
) -> Floats:
    """On u, v and the turning of each joint."""
    number, points, _, count = linear.shape
    outward = np.stack([sides[..., 1], -sides[..., 0]], axis=1) / 8
    bows = bowed[:, :, :, None, :] * outward[:, None, None]
    bows = np.roll(bows, 1, axis=-1) - bows
    # Without their mean, the bows do no work in a uniform stress.
    shares = areas / areas.sum(axis=1, keepdims=True)
    bows -= np.einsum("np,npacj->nacj", shares, bows)[:, None]
    slopes = np.zeros((number, points, 2, 2, count, 3))
    slopes[:, :, :, 0, :, 0] = slopes[:, :, :, 1, :, 1] = linear
    slopes[..., 2] = bows
    flat = slopes.reshape(number, points, 2, 2, -1)
    strains = _strains(flat)
    if count == 4:
        # Two inner strains let the shell swell and narrow as it bends.
        x, y = np.moveaxis(np.linalg.inv(centre), 1, 0)
        inner = np.stack([x * x, y * y, 2 * x * y], axis=1)[:, None] * _RULES[4].points[:, None]
        inner -= np.einsum("np,npsm->nsm", shares, inner)[:, None]
        whole = _energy(np.concatenate([strains, inner], axis=-1), areas, elasticity)
        freed = np.linalg.pinv(whole[:, 12:, 12:], hermitian=True) @ whole[:, 12:, :12]
        stiffness = whole[:, :12, :12] - whole[:, :12, 12:] @ freed
    else:
        stiffness = _energy(strains, areas, elasticity)
    slip = (flat[:, 0, 0, 1] - flat[:, 0, 1, 0]) / 2
    slip[:, 2::3] -= 1 / count
    penalty = _DRILLING * elasticity[:, 2, 2] * areas.sum(axis=1)
    return np.asarray(stiffness + penalty[:, None, None] * slip[:, :, None] * slip[:, None, :])


def _plate_slopes(linear: Floats, bowed: Floats, sides: Floats) -> Floats:
    """Of the normal's tilt, on w and the turning about axes 1 and 2 of each joint."""
    number, points, _, count = linear.shape
    along = (sides / (sides**2).sum(axis=-1, keepdims=True)).mT
    bows = bowed[:, :, :, None, :] * along[:, None, None]
    slopes = np.zeros((number, points, 2, 2, count, 3))
    slopes[:, :, :, 0, :, 2], slopes[:, :, :, 1, :, 1] = linear, -linear
    # Each edge's parabola is the one that leaves the edge no mean shear strain.
    slopes[..., 0] = 1.5 * (bows - np.roll(bows, 1, axis=-1))
    for dof, lever in ((1, sides[..., 1]), (2, -sides[..., 0])):
        tilt = 0.75 * bows * lever[:, None, None, None]
        slopes[..., dof] += tilt + np.roll(tilt, 1, axis=-1)
    return slopes.reshape(number, points, 2, 2, -1)
