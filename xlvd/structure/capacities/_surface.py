"""The axial force and two moments that a concrete section can take, by EN 1992-1-1, 6.1.

Plane sections stay plane. The concrete has the parabola and rectangle of 3.1.7, on the gross area.
"""

import functools
import math
from functools import cached_property

import numpy as np
import scipy

from xlvd.structure.capacities._bars import BAR_MODULUS, Outline, layout
from xlvd.structure.shapes import Tube
from xlvd.structure.spatial._parts import Reinforcement
from xlvd.units import KPA_PER_MPA, Floats

_FIBRES = 40  # along each side
_ANGLES = 13  # of the neutral axis, over half a turn
_AT_ONCE = 4096  # instants, which bounds the memory


class Surface:
    """Compression is positive, and so is a major moment that pulls the bottom."""

    def __init__(self, shape: Outline, given: Reinforcement) -> None:
        self._shape, self._given, self._bars = shape, given, layout(shape, given)
        self.tension = float(self._bars[:, 2].sum()) * given.fy * KPA_PER_MPA
        self.concrete = shape.area * given.fc * KPA_PER_MPA

    def _fibres(self, across: int, up: int) -> Floats:
        """As the bars. Each is cut to the outline."""
        shape = self._shape
        y, z = np.meshgrid(*((np.arange(count) + 0.5) / count - 0.5 for count in (across, up)))
        areas = np.ones_like(y)
        if isinstance(shape, Tube):
            if up == 1:
                areas = np.sqrt(1 - 4 * y**2)
            else:
                areas = np.sqrt(1 - 4 * z**2)
                y = y * areas
        places = y.ravel() * shape.width, z.ravel() * shape.depth
        return np.column_stack((*places, areas.ravel() * shape.area / areas.sum()))

    def _points(self, angle: float, fibres: Floats, count: int) -> Floats:
        """Rows of N, M major and M minor, with N rising. At an angle of 0 the top is compressed."""
        shape, fc, fy = self._shape, self._given.fc, self._given.fy
        peak, ultimate, power = 0.002, 0.0035, 2.0
        if fc > 50:  # Table 3.1
            rest = (max(90 - fc, 0) / 100) ** 4
            ultimate, power = 0.0026 + 0.035 * rest, 1.4 + 23.4 * rest
            peak = min(0.002 + 0.000085 * (fc - 50) ** 0.53, ultimate)
        towards = np.array([math.sin(angle), math.cos(angle)])
        whole = float(abs(towards) @ (shape.width, shape.depth))
        whole = shape.diameter if isinstance(shape, Tube) else whole
        inside = np.linspace(0, 1, count)[1:] ** 1.5
        neutral = whole * np.concatenate(([1e-6], inside, [1.1, 1.25, 1.5, 2.5, 1e6]))[:, None]
        curvature = np.minimum(
            ultimate / neutral, peak / np.maximum(neutral - (1 - peak / ultimate) * whole, 1e-12)
        )
        found = np.zeros((len(neutral), 3))
        for parts, is_steel in ((fibres, False), (self._bars, True)):
            strain = curvature * (neutral - whole / 2 + parts[:, :2] @ towards)
            if is_steel:
                stress = np.clip(BAR_MODULUS * strain, -fy, fy)
            else:
                stress = fc * (1 - (1 - np.clip(strain / peak, 0, 1)) ** power)
            arms = np.column_stack((np.ones(len(parts)), parts[:, 1], parts[:, 0]))
            found += KPA_PER_MPA * stress @ (arms * parts[:, 2:])
        return found

    @cached_property
    def _curves(self) -> list[tuple[Floats, Floats]]:
        strips = self._fibres(1, 5 * _FIBRES)
        sagging, hogging = (self._points(angle, strips, 80) for angle in (0, math.pi))
        minor = self._points(math.pi / 2, self._fibres(5 * _FIBRES, 1), 80)
        curves = (sagging, sagging[:, 1]), (hogging, -hogging[:, 1]), (minor, minor[:, 2])
        return [(np.maximum.accumulate(points[:, 0]), moment) for points, moment in curves]

    @property
    def compression(self) -> float:
        return float(self._curves[0][0][-1])

    def moments(self, axial: Floats | float) -> list[Floats]:
        """The sagging, hogging and minor moment that it can take alone beside this force."""
        return [np.maximum(np.interp(axial, *curve, left=0, right=0), 0) for curve in self._curves]

    @cached_property
    def _facets(self) -> Floats:
        """A column each, on the side of positive minor moments: forces on it give 1."""
        fibres, shape = self._fibres(_FIBRES, _FIBRES), self._shape
        turns = np.linspace(0, math.pi, _ANGLES)
        angles = np.arctan2(np.sin(turns) / shape.width, np.cos(turns) / shape.depth)
        half = np.vstack([self._points(angle, fibres, 24) for angle in angles])
        scale = np.abs(half).max(axis=0)
        planes = scipy.spatial.ConvexHull(np.vstack((half, half * (1, 1, -1))) / scale).equations
        planes = planes[planes[:, 2] > -1e-9]
        return (planes[:, :3] / -planes[:, 3:] / scale).T.astype(np.float32)

    def ratio(self, axial: Floats, major: Floats, minor: Floats) -> Floats:
        """The factor by which all three together pass the surface."""
        forces = np.column_stack((axial, major, abs(minor))).astype(np.float32)
        parts = np.split(forces, range(_AT_ONCE, len(forces), _AT_ONCE))
        return np.concatenate([(each @ self._facets).max(axis=1) for each in parts], dtype=float)


surface = functools.lru_cache(maxsize=512)(Surface)
