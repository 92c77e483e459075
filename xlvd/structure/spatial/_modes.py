"""Free vibration of the elastic structure."""

from typing import NamedTuple

import numpy as np

from xlvd.errors import require
from xlvd.structure.spatial._parts import SpatialStructure
from xlvd.units import Floats


class Modes(NamedTuple):
    """A row a mode, from the longest period."""

    periods: Floats  # s
    mass_ratios: Floats  # along X, along Y, and in twist about the building's centre of mass
    shapes: Floats  # for each floor: X, Y and twist at its centre of mass; the modal mass is 1 t


def modes(structure: SpatialStructure, count: int | None = None, p_delta: bool = False) -> Modes:
    """The first `count` modes without dampers, or all of them: there are three for each floor."""
    from xlvd.structure.spatial._elastic import elastic  # SciPy is slow to import

    require(count is None or count >= 1, f"count is {count}: give 1 or more")
    model = elastic(structure)
    stiffness = (model.gravity(True).condensed if p_delta else model.bare).stiffness
    masses, centres = model.storeys.masses, model.storeys.centres
    root = np.sqrt(masses)
    # The flexibility keeps the long periods exact where a mass is next to nothing.
    squares, vectors = np.linalg.eigh(np.linalg.inv(stiffness) * np.outer(root, root))
    squares, shapes = squares[::-1][:count], vectors.T[::-1][:count] / root
    arms = centres - np.average(centres, axis=0, weights=masses[::3])
    rigid = np.tile(np.eye(3), (len(centres), 1))
    rigid[::3, 2], rigid[1::3, 2] = -arms[:, 1], arms[:, 0]
    ratios = (shapes * masses @ rigid) ** 2 / (masses @ rigid**2)
    periods = 2 * np.pi * np.sqrt(np.maximum(squares, 0.0))
    return Modes(periods, ratios, shapes.reshape(len(shapes), -1, 3))
