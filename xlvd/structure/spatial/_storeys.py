"""The storeys between the rigid floors. A floor's motions are along X, along Y and about Z."""

from typing import Any

import numpy as np

from xlvd.structure.spatial._checks import SAME_PLACE
from xlvd.structure.spatial._parts import SpatialStructure
from xlvd.units import Floats


class Storeys:
    """One under each floor. Of several lower floors at one level, it stands on the nearest."""

    def __init__(self, structure: SpatialStructure) -> None:
        floors, joints = structure.floors, structure.joints
        self.levels = np.array([floor.z for floor in floors], np.float64)
        self.centres = np.array([(floor.x, floor.y) for floor in floors], np.float64)
        self.masses = np.ravel([(f.mass, f.mass, f.inertia) for f in floors]).astype(np.float64)
        self.below = np.array([self._below(at) for at in range(len(floors))])  # -1: the ground
        base = min(joint.z for joint in joints if any(joint.support))
        self.heights = self.levels - np.append(self.levels, base)[self.below]
        self.carries = np.eye(len(floors))  # a row a storey: 1 for each floor that rests on it
        for at in reversed(np.flatnonzero(self.below >= 0)):
            self.carries[self.below[at]] += self.carries[at]
        on_floors = np.array([(j.floor, j.x, j.y) for j in joints if j.floor is not None])
        own = (on_floors[on_floors[:, 0] == at, 1:] for at in range(len(floors)))
        # The lowest, then the highest x and y of each floor's joints.
        self.outlines = np.array([(points.min(axis=0), points.max(axis=0)) for points in own])

    def _below(self, floor: int) -> int:
        lower = np.flatnonzero(self.levels < self.levels[floor] - SAME_PLACE)
        if not lower.size:
            return -1
        highest = lower[self.levels[lower] > self.levels[lower].max() - SAME_PLACE]
        distances = np.linalg.norm(self.centres[highest] - self.centres[floor], axis=1)
        return int(highest[distances.argmin()])

    def at(self, z: Floats) -> Any:
        """The storey that reaches up to each height, or else the top one."""
        return np.minimum(np.searchsorted(self.levels + SAME_PLACE, z), len(self.levels) - 1)

    def sways(self, floors: Any, points: Floats) -> Floats:
        """For each point of these floors, its movements along X and Y as rows on all motions."""
        rows, each = np.zeros((len(points), 2, len(self.levels) + 1, 3)), np.arange(len(points))
        arms = points - self.centres[floors]
        rows[each, 0, floors, 0] = rows[each, 1, floors, 1] = 1.0
        rows[each, 0, floors, 2], rows[each, 1, floors, 2] = -arms[:, 1], arms[:, 0]
        return rows[:, :, :-1].reshape(len(points), 2, self.masses.size)

    def drifts(self, storeys: Any, points: Floats) -> Floats:
        """As `sways`, less those of the floor below."""
        return self.sways(storeys, points) - self.sways(self.below[storeys], points)
