"""From the demand to the order: capacities of the devices, and forces on what holds them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.structure.storeys import Storey
from xlvd.units import KPA_PER_MPA

LEAST_DIAGONAL = 15.0  # degrees; a flatter damper stands on a brace, and does not span its bay
_THICKNESS_STEP = 0.001  # m


class Peaks(NamedTuple):
    """Of one device, along its axis."""

    force: float = 0.0  # kN
    stroke: float = 0.0  # m, each way
    velocity: float = 0.0  # m/s

    def times(self, factors: "Peaks") -> "Peaks":
        return Peaks(*(value * factor for value, factor in zip(self, factors, strict=True)))

    def covering(self, other: "Peaks") -> "Peaks":
        return Peaks(*map(max, self, other))


@dataclass(frozen=True)
class Margins:
    """The values of a design basis that turn a demand into an order."""

    upper_bound: float = 1.0
    torsion: float = 1.0
    force_tolerance: float = 0.0
    velocity_factor: float = 1.0
    stroke_factor: float = 1.0
    few_dampers_margin: float = 1.0
    enough_dampers: float = 1.0
    connection_factor: float = 1.0

    def for_torsion(self, storey: Storey) -> Peaks:
        """A device at the edge of the plan moves this much more, and its force follows its law."""
        return Peaks(self.torsion ** _exponent(storey), self.torsion, self.torsion)

    def with_fewest(self, dampers: float) -> "Margins":
        """One storey with too few dampers puts the margin on those of every storey."""
        return replace(self, enough_dampers=math.inf if dampers < self.enough_dampers else 0.0)

    def on_device(self, storey: Storey) -> Peaks:
        few = self.few_dampers_margin if storey.dampers < self.enough_dampers else 1.0
        stroke, velocity = max(self.stroke_factor, few), max(self.velocity_factor, few)
        if isinstance(storey.device, Viscoelastic):
            return Peaks(stroke, stroke, stroke)
        force = (1 + self.force_tolerance) * velocity ** _exponent(storey)
        return Peaks(force, stroke, velocity)


class StoreyDemand(NamedTuple):
    """Peaks in one plane, before the factor for torsion."""

    sizing: Peaks = Peaks()  # the envelope up to the level that sizes the devices
    highest: Peaks = Peaks()  # the envelope of every level
    predicted: Peaks = Peaks()  # by the procedure, with nominal devices
    predicted_beyond: bool = False  # at a level above the one that sizes the devices


class Order(NamedTuple):
    """One device of a storey, and the forces in one braced bay, kN."""

    demand: Peaks  # the most that any case asks
    sized_for: Peaks  # the part of it that takes the margins
    margins: Peaks
    capacity: Peaks
    brace: float  # along the device's axis; also on each connection
    horizontal: float
    vertical: float
    column: float | None  # from this storey's dampers and those above; None with no bay width


def _exponent(storey: Storey) -> float:
    return storey.device.alpha if isinstance(storey.device, Viscous) else 1.0


def orders(
    storeys: Sequence[Storey],
    demands: Sequence[StoreyDemand],
    margins: Margins,
    bay: float | None = None,
) -> list[Order]:
    """An order a storey, from the lowest. `bay` is the width of a braced bay, m.

    The column force is for braced bays that stand one above the other, with every damper at its
    peak at once. It pulls as much as it pushes, and has no gravity load.
    """
    margins = margins.with_fewest(min(storey.dampers for storey in storeys))
    found: list[Order] = []
    column: float | None = 0.0
    for storey, given in zip(storeys[::-1], demands[::-1], strict=True):
        given = given if storey.dampers else StoreyDemand()
        torsion, factors = margins.for_torsion(storey), margins.on_device(storey)
        predicted = given.predicted.times(Peaks(margins.upper_bound, 1, 1))
        sizing = given.sizing if given.predicted_beyond else given.sizing.covering(predicted)
        sized_for = sizing.times(torsion)
        demand = given.highest.covering(predicted).times(torsion).covering(sized_for)
        capacity = sized_for.times(factors).covering(demand)
        held = margins.connection_factor * demand.force
        brace, lever = max(held, capacity.force), _lever(storey, bay)
        column = None if column is None or lever is None else column + held * lever
        parts = brace * storey.cosine, brace * math.sin(math.radians(storey.angle))
        found.append(Order(demand, sized_for, factors, capacity, brace, *parts, column))
    return found[::-1]


def _lever(storey: Storey, bay: float | None) -> float | None:
    """The axial force in each column of the bay, for a unit force in the storey's damper."""
    if not storey.dampers:
        return 0.0
    if bay is None:
        is_diagonal = storey.angle >= LEAST_DIAGONAL and not storey.magnification
        return math.sin(math.radians(storey.angle)) if is_diagonal else None
    return storey.cosine * storey.height / bay


def layer_size(
    stiffness: float, stroke: float, modulus: float, strain_limit: float
) -> tuple[float, float]:
    """Thickness (m) and area of all layers (m²) that give a storage stiffness (kN/m) and bear a
    stroke (m), in an elastomer of this storage modulus (MPa)."""
    steps = math.ceil(round(stroke / strain_limit / _THICKNESS_STEP, 6))
    thickness = max(1, steps) * _THICKNESS_STEP
    return thickness, stiffness * thickness / (modulus * KPA_PER_MPA)
