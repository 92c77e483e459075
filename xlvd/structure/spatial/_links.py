"""The usual ways to put dampers into a bay."""

import math

import numpy as np

from xlvd.dampers.devices import Device
from xlvd.errors import require
from xlvd.structure.spatial._checks import SAME_PLACE
from xlvd.structure.spatial._parts import Link, SpatialStructure, Vector
from xlvd.units import Floats


def diagonal(
    structure: SpatialStructure,
    start: int,
    end: int,
    device: Device | None = None,
    k_brace: float = math.inf,
    dampers: int = 1,
) -> Link:
    """Dampers in line with their brace, between two joints."""
    first, last = structure.joints[start], structure.joints[end]
    name, chord = f"{first.name} to {last.name}", np.subtract(last[1:4], first[1:4])
    length = np.linalg.norm(chord)
    require(length >= SAME_PLACE, f"damper {name} has no length: give two joints that are apart")
    stretch = (start, _vector(-chord / length)), (end, _vector(chord / length))
    return Link(name, stretch, device, k_brace, dampers)


def chevron(
    structure: SpatialStructure,
    feet: tuple[int, int],
    heads: tuple[int, ...],
    device: Device | None = None,
    k_brace: float = math.inf,
    dampers: int = 1,
) -> Link:
    """Level dampers between a beam and the apex of two braces that stand on the joints `feet`.

    `heads` is the beam's joint at the apex, or else its two ends. `k_brace` is that of both braces
    along the dampers. The braces take no vertical load from the beam.
    """
    first, second = (np.array(structure.joints[at][1:4], np.float64) for at in feet)
    apex = np.mean([structure.joints[at][1:4] for at in heads], axis=0)
    name = f"chevron on {' and '.join(structure.joints[at].name for at in feet)}"
    span = np.linalg.norm((second - first)[:2])
    require(span >= SAME_PLACE, f"the {name} has no width: give the two feet of its bay")
    along, up = (second - first) * (1, 1, 0) / span, np.array((0.0, 0.0, 1.0))
    braces = np.array([apex - first, apex - second]) @ np.column_stack((along, up))
    require(
        abs(np.linalg.det(braces)) >= SAME_PLACE * span,
        f"the {name} has no height: give a beam above or below its feet",
    )
    shares = np.linalg.solve(braces.T, (1.0, 0.0))  # of the apex's sway, from each brace
    pulls = -shares[:, None] * braces @ (along, up)
    on_feet = zip(feet, map(_vector, pulls), strict=True)
    stretch = (*on_feet, *((at, _vector(along / len(heads))) for at in heads))
    return Link(name, stretch, device, k_brace, dampers)


def lever(
    structure: SpatialStructure,
    feet: tuple[int, int],
    head: int,
    factor: float,
    vertical: float | None = None,
    device: Device | None = None,
    k_brace: float = math.inf,
    dampers: int = 1,
) -> Link:
    """Dampers in a linkage from the first foot to the `head` above the second.

    Their stroke is `factor` times the drift. A unit force in them lifts the head by `vertical`,
    or else as much as a pull along the diagonal does; the second foot takes the difference.
    """
    first, second, top = (np.array(structure.joints[at][1:4], np.float64) for at in (*feet, head))
    name = f"linkage from {structure.joints[feet[0]].name} to {structure.joints[head].name}"
    span, column = np.linalg.norm((top - first)[:2]), top - second
    require(min(span, column[2]) >= SAME_PLACE, f"the {name} has no bay: give its feet and head")
    pull = factor * (top - first) / span
    lift = 0 * column if vertical is None else (vertical - pull[2]) * column / column[2]
    stretch = (feet[0], _vector(-pull)), (feet[1], _vector(-lift)), (head, _vector(pull + lift))
    return Link(name, stretch, device, k_brace, dampers)


def _vector(parts: Floats) -> Vector:
    x, y, z = parts.tolist()
    return x, y, z
