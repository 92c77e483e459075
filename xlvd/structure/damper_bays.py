"""Where a frame's dampers stand, and how its joints' movements stretch them."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlvd.structure.building import BRACE, Building, Line, Node
from xlvd.units import KPA_PER_MPA


class DamperBay(NamedTuple):
    """A braced bay in one storey, with its copies.

    A diagonal's damper is in line with its brace. A chevron's lies flat between the beam and the
    apex of the two braces, which carry no vertical load from the beam.
    """

    storey: int  # from 0
    name: str
    copies: int
    angle: float  # degrees, of the damper
    by_drift: float  # its stretch for a unit drift of the storey
    by_lift: Mapping[Node, float]  # and for a unit lift of a joint
    k_brace: float  # kN/m along the damper, from the brace's section; infinite without one
    gain: float = 1.0  # of a lever in the bay, which is already in `by_drift` and `by_lift`

    def magnified(self, magnification: float | None) -> "DamperBay":
        """With a mechanism whose stroke is so many times the bay's racking."""
        if not magnification:
            return self
        gain = magnification / abs(self.by_drift)
        lifts = {node: gain * lift for node, lift in self.by_lift.items()}
        return self._replace(by_drift=gain * self.by_drift, by_lift=lifts, gain=gain)


def place_name(building: Building, frame: int, place: str) -> str:
    """A line or a bay, with its frame's name if there are several frames."""
    return f"frame {building.frames[frame].name}, {place}" if building.frames[1:] else place


def damper_bays(building: Building) -> tuple[DamperBay, ...]:
    """Storey by storey."""
    return tuple(bay for storey in range(len(building.floors)) for bay in _bays(building, storey))


def _bays(building: Building, storey: int) -> Iterator[DamperBay]:
    floor = building.floors[storey]
    area = floor.sections[BRACE].area if BRACE in floor.sections else math.inf
    for index, frame in enumerate(building.frames):
        x = 0.0
        for number, line in enumerate(frame.lines, 1):
            left, right = Node(storey, index, x), Node(storey, index, x + line.bay)
            x += line.bay
            if line.bracing != "none":
                name = place_name(building, index, f"bay {number}")
                rigidity = building.modulus * KPA_PER_MPA * area
                geometry = _geometry(line, floor.height, left, right, rigidity)
                yield DamperBay(storey, name, frame.copies, *geometry)


def _geometry(
    line: Line, height: float, left: Node, right: Node, rigidity: float
) -> tuple[float, float, dict[Node, float], float]:
    if line.bracing == "chevron":
        length, tilt = math.hypot(line.bay / 2, height), height / line.bay
        return 0.0, 1.0, {left: -tilt, right: tilt}, rigidity * line.bay**2 / 2 / length**3
    length = math.hypot(line.bay, height)
    foot, far, sign = (left, right, 1) if line.bracing == "diagonal" else (right, left, -1)
    lifts = {foot: -height / length, far._replace(level=far.level + 1): height / length}
    angle = math.degrees(math.atan2(height, line.bay))
    return angle, sign * line.bay / length, lifts, rigidity / length
