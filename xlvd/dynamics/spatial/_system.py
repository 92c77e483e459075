"""One model's masses, damping and devices, as the memory with which a lane starts."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import eigh

from xlvd.dynamics.condensed.packing import Devices
from xlvd.dynamics.condensed.system import Dampers
from xlvd.dynamics.rows import set_power_law
from xlvd.dynamics.spatial import _layout as layout
from xlvd.dynamics.spatial._packing import Packing
from xlvd.structure.spatial import Link
from xlvd.units import Floats

_FASTEST = 1.2  # ω h, to which added mass slows any higher mode of the bare structure
_STABLE = 1.8  # ω h with the dampers stuck; central differences fail at 2
_PORT_TOLERANCE = 1e-3  # of its peak force so far
_PORT_NOISE = 1e-5  # of the building's weight
_EMPTY = 1e-3  # kN/m, for the brace of a port without dampers


class System:
    """`mass` and `damping` are matrices on the floors' motions."""

    def __init__(
        self, packing: Packing, mass: Floats, damping: Floats, links: Sequence[Link]
    ) -> None:
        self.packing, self.mass, self.damping = packing, mass, damping
        self.devices = Devices([Dampers(e.dampers, e.device, e.k_brace) for e in links], len(links))
        self.braces = np.clip(self.devices.brace, _EMPTY, packing.stiffest_braces)
        squares, shapes = eigh(packing.model.bare.stiffness, mass)
        self._squares, self._momenta = squares, mass @ shapes
        self.period = 2 * math.pi / math.sqrt(squares[0])
        self.loads = mass @ np.tile(np.eye(3, 2), (len(mass) // 3, 1))  # of the ground's 1 m/s²
        self._stuck_at: dict[float, tuple[Floats, Floats, Floats]] = {}
        self._at_steps: dict[float, tuple[Any, Floats]] = {}

    def inertia(self, step: float) -> Floats:
        """The mass matrix at this step. The modes that it slows follow the ground either way."""
        mass, speeds, momenta = self._stuck(step)
        added = (speeds / _FASTEST) ** 2 - 1
        return mass + momenta * added @ momenta.T

    def too_fast(self, step: float) -> int:
        """How many modes the stuck dampers take beyond this step, so that they are slowed too."""
        return self._stuck(step)[1].size

    def _stuck(self, step: float) -> tuple[Floats, Floats, Floats]:
        """The mass that slows the bare modes; then ω h and momenta of those still too fast."""
        if step not in self._stuck_at:
            added = np.maximum(self._squares * (step / _FASTEST) ** 2 - 1, 0.0)
            mass = self.mass + self._momenta * added @ self._momenta.T
            stuck = self.packing.model.bare.stiffness + self.stiffness(self.devices.stiffest(step))
            squares, shapes = eigh(stuck, mass)
            speeds = step * np.sqrt(np.maximum(squares, 0.0))
            fast = speeds >= _STABLE
            self._stuck_at[step] = mass, speeds[fast], mass @ shapes[:, fast]
        return self._stuck_at[step]

    def stiffness(self, devices: Floats) -> Floats:
        """What the ports add on the floors' motions, if each device were a spring."""
        packing, braces = self.packing, self.braces
        root = np.sqrt(braces * devices / (braces + devices))
        along = root[:, None] * packing.by_motions
        supports = np.eye(root.size) + np.outer(root, root) * packing.flexibility
        return along.T @ np.linalg.solve(supports, along)

    def settings(self, step: float) -> tuple[Any, Floats]:
        """Rows of the memory and their values, beyond those of `Packing.rest`."""
        if step not in self._at_steps:
            packing, n = self.packing, self.packing.sizes
            by_force = -step * np.linalg.inv(self.inertia(step) + step / 2 * self.damping)
            inverse = np.stack((by_force, by_force @ self.damping), axis=2).ravel()
            given = [
                (n.at_inverse + np.arange(inverse.size), inverse),
                (packing.of_motions("along_x"), self.loads[:, 0]),
                (packing.of_motions("along_y"), self.loads[:, 1]),
                ([packing.of_run("step")], [step]),
                *self._ports(step),
            ]
            rows, values = zip(*given, strict=True)
            self._at_steps[step] = np.concatenate(rows), np.concatenate(values, dtype=np.float32)
        return self._at_steps[step]

    def _ports(self, step: float) -> list[tuple[Any, Floats]]:
        packing, devices, n = self.packing, self.devices, self.packing.sizes
        k, c = devices.arms
        relaxation = 2 / 3 * step * k / (c + 1e-300)
        keep = 1 / (1 + relaxation)
        stiffness = 1 / (1 / self.braces + packing.own)
        impedance = devices.spring + 1.5 * devices.dashpot / step + (keep * k).sum(axis=0)
        cells = {
            "stiffness": stiffness,
            "per_stiffness": 1 / stiffness,
            "own": packing.own,
            "tolerance": np.full(n.ports, _PORT_TOLERANCE),
            "noise": np.full(n.ports, _PORT_NOISE * self.mass[::3, ::3].sum()),
            "spring": devices.spring,
            "dashpot": devices.dashpot / step,
            "pivot": 1 / (stiffness + impedance),
            "is_power_law": devices.is_power_law,
        }
        alpha = np.where(devices.is_power_law, devices.alpha, 0.5)
        set_power_law(cells, devices.c, alpha, 2 / 3 * step * stiffness)
        given = [(packing.of_ports(name), values) for name, values in cells.items()]
        for name, values in (("keep", keep), ("gain", keep * k), ("leak", relaxation / 3)):
            rows = packing.field(n.at_arms, n.ports * n.arms, layout.ARM, name)
            given.append((rows.reshape(n.ports, n.arms)[:, : len(k)].T.ravel(), values.ravel()))
        return given
