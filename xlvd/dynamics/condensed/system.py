"""What the second solver is given, and what it finds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from xlvd.dampers.devices import Device
from xlvd.dynamics.condensed.parts import Part
from xlvd.dynamics.model import Model
from xlvd.dynamics.response import DevicePeaks, Energy, MemberPeaks, Response
from xlvd.errors import require
from xlvd.units import Floats

RIGID = 300.0  # no port's braces are stiffer than this many times the bare structure along them


class Dampers(NamedTuple):
    """What stands in one port: devices side by side, each in series with its own brace."""

    dampers: int = 0
    device: Device | None = None
    k_brace: float = math.inf  # kN/m along the axis, a device


class Drifts(NamedTuple):
    """How the rows of the output "drift" are judged for collapse."""

    names: Sequence[str]  # such as "storey 3"
    heights: Floats  # m
    limits: Floats  # m
    # m. This solver's springs cannot lose strength, so a limit is never above their capacity.
    capacities: Floats | float = math.inf


@dataclass(frozen=True, eq=False)
class System:
    """Lumped masses on a part, which must have an output named "drift"."""

    part: Part
    masses: Floats  # t or t m², one a motion
    ground: Floats  # a row a component: the motions when the ground moves by 1
    damping: Floats  # a constant matrix
    geometric: Floats  # the stiffness that P-Δ adds, which is negative; zeros for none
    dampers: Sequence[Dampers]  # one a port
    drifts: Drifts
    accelerometers: Floats  # rows on the motions, whose absolute accelerations are wanted


@dataclass(frozen=True)
class Trace:
    """One row an instant, and a column for each row of the quantity."""

    time: Floats
    outputs: Mapping[str, Floats]
    acceleration: Floats  # g
    force: Floats  # kN, of one device in each port
    stroke: Floats  # m


@dataclass(frozen=True)
class Solution:
    """A completed run. Outputs are measured from the state under gravity."""

    highest: Mapping[str, Floats]  # of each output
    lowest: Mapping[str, Floats]
    residual: Mapping[str, Floats]  # if it were unloaded when the record ends
    acceleration: Floats  # g, the peak at each accelerometer
    devices: DevicePeaks  # of one device in each port
    ductility: Floats  # of each hinge; below 1 if it has not yielded, and 0 if it cannot
    members: MemberPeaks  # of one copy
    energy: Energy
    step: float  # s
    trace: Trace | None

    def peak(self, output: str) -> Floats:
        """The largest absolute value of each row."""
        return np.maximum(self.highest[output], -self.lowest[output])


class CondensedModel(Model, Protocol):
    """A model that this solver runs."""

    def system(self) -> System: ...

    def response(self, solution: Solution) -> Response: ...


def frequencies(masses: Floats, stiffness: Floats) -> Floats:
    """Circular frequencies from the lowest, rad/s."""
    squares = np.linalg.eigvalsh(stiffness / np.sqrt(np.outer(masses, masses)))
    require(
        squares[0] > 1e-13 * squares[-1],
        "the masses or stiffnesses differ too widely: check their units",
    )
    return np.sqrt(squares)


def stiffest_braces(part: Part) -> Floats:
    """What stands for rigid braces, kN/m for all those of each port."""
    along = part.stretch[:, : part.motions].T
    return RIGID / (along * np.linalg.solve(part.stiffness, along)).sum(axis=0)


def rayleigh_damping(
    masses: Floats, stiffness: Floats, ratio: float, pair: Sequence[float] | None = None
) -> Floats:
    """The matrix that gives a damping ratio to a `pair` of frequencies: by default the lowest two.

    A single frequency gets damping in proportion to the mass.
    """
    found = frequencies(masses, stiffness)[:2].tolist() if pair is None else pair
    if len(found) == 1:
        return np.diag(2 * ratio * found[0] * masses)
    first, second = found
    return 2 * ratio / (first + second) * (first * second * np.diag(masses) + stiffness)
