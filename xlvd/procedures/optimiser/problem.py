"""What is to be sized, under which motions, and within which limits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace
from functools import cache, cached_property

import numpy as np

from xlvd.dampers.devices import Device, Viscoelastic, Viscous
from xlvd.dynamics.model import Model
from xlvd.dynamics.studies import STATISTICS
from xlvd.errors import require, require_fraction, require_positive
from xlvd.hazard.record import Record
from xlvd.procedures.demand import Properties
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import Floats

Sizes = tuple[float, ...]  # of one device in each storey; 0 for none
Governing = Callable[[str], Floats]  # a quantity's worst peaks: a row a level, a column a storey

SMALLEST_SHARE = 0.01  # of the largest device; a smaller one is not worth fitting
LARGEST_FACTOR = 32.0  # on the largest device of the starting design

_NOMINAL = Properties()


@dataclass(frozen=True)
class Slot:
    """A storey's place for dampers. Only their size is free: count, angle and brace are given."""

    count: int  # 0 where no damper may go
    unit_device: Device  # the device of size 1
    angle: float
    k_brace: float
    start: float  # the size in the starting design
    volume: float = 1.0  # of elastomer in a viscoelastic device of size 1: its thickness
    stroke: float = math.inf  # m, that its layers allow


def slots_of(
    model: StoreyModel,
    counts: Sequence[int | None] = (),
    layers: Sequence[tuple[float, float] | None] = (),
    strain_limit: float = math.inf,
) -> tuple[Slot, ...]:
    """The model's dampers as slots. A count of None, or none, keeps the model's.

    Size is c for a viscous device. For a viscoelastic one it is the area where `layers` gives each
    storey's area and thickness, and otherwise the spring. A storey that has no dampers takes the
    device, angle and brace of the nearest one that has.
    """
    storeys = model.storeys
    fitted = {i: each.device for i, each in enumerate(storeys) if each.dampers and each.device}
    require(fitted, "the model has no dampers to start from: give at least one storey some")
    kinds = {(type(device), bool(layers and layers[i])) for i, device in fitted.items()}
    require(
        len(kinds) == 1,
        "the storeys have dampers of different kinds, whose costs cannot be added: use one kind",
    )
    slots = []
    for index, storey in enumerate(storeys):
        like = min(fitted, key=lambda other: abs(other - index))
        size, volume = (layers and layers[like]) or (_size_of(fitted[like]), 1.0)
        count = counts[index] if index < len(counts) else None
        slots.append(
            Slot(
                storey.dampers if count is None else count,
                fitted[like].scaled(1 / size),
                storeys[like].angle,
                storeys[like].k_brace,
                size if like == index else 0.0,
                volume,
                volume * strain_limit if layers and layers[like] else math.inf,
            )
        )
    return tuple(slots)


def _size_of(device: Device) -> float:
    if isinstance(device, Viscoelastic):
        return device.k or device.c or device.arms[0][0]
    return device.c


@dataclass(frozen=True)
class Level:
    """An intensity: a factor on the records, and the limit on the drift ratio under it."""

    scale: float = 1.0
    drift_ratio: float = math.inf
    label: str = ""


@dataclass(frozen=True)
class Limits:
    """Limits that hold at every level, each named after its field of `Response`."""

    acceleration: float = math.inf  # g, of any floor
    damper_stroke: float = math.inf  # m
    damper_force: float = math.inf  # kN, in one device
    damper_velocity: float = math.inf  # m/s
    storey_shear: float = math.inf  # kN, at the base, in the frame alone
    total_shear: float = math.inf  # kN, at the base, in frame and dampers
    ductility: float = math.inf  # of any storey that can yield


@dataclass(frozen=True)
class Ceiling:
    """A limit on one of `peaks.QUANTITIES`, which may differ from storey to storey."""

    label: str
    quantity: str
    limits: tuple[float, ...]  # infinite in a storey that has none
    levels: tuple[int, ...]  # at which it holds, as positions in the problem's
    over_bare: bool = False  # the limits are factors on the peaks without dampers


@dataclass(frozen=True)
class ForceCheck:
    """A check of what the dampers load, such as columns."""

    label: str
    # From the largest force in one device of each storey, kN, to utilisations of at most 1.
    utilisations: Callable[[Floats], Floats]
    storeys: tuple[int, ...]  # of each utilisation, from 0

    def of(self, governing: Governing) -> Floats:
        """The utilisations of a layout with these peaks."""
        return self.utilisations(governing("damper_force").max(axis=0))


@dataclass(frozen=True)
class PeakCheck:
    """A check that joins several peaks."""

    label: str
    of: Callable[[Governing], Floats]  # utilisations of at most 1
    storeys: tuple[int, ...]  # of each utilisation, from 0


def _as_it_is(model: StoreyModel) -> StoreyModel:
    return model


@dataclass(frozen=True)
class Problem:
    """The building, records and limits for which dampers are sought, in kN, m and s."""

    model: StoreyModel  # with the starting design
    slots: tuple[Slot, ...]
    records: tuple[Record, ...]
    levels: tuple[Level, ...]
    limits: Limits = Limits()
    statistic: str = "mean"
    bounds: tuple[float, ...] = (1.0,)  # factors on the devices' force; the worst governs
    most_sizes: int | None = None
    catalogue: tuple[float, ...] = ()  # the sizes that may be used; any, if empty
    properties: tuple[Properties, ...] = ()  # bounds at temperatures, in place of `bounds`
    ceilings: tuple[Ceiling, ...] = ()
    force_checks: tuple[ForceCheck | PeakCheck, ...] = ()
    least_size: float = 0.0  # unless there is a catalogue
    # Sets the properties that follow from the layout as a whole, such as a dashpot's frequency.
    tuned: Callable[[StoreyModel], StoreyModel] = _as_it_is
    analysed: Callable[[StoreyModel], Model] = _as_it_is  # as in `run_demand`
    others: tuple[Record, ...] = ()  # more records of the same spectrum, to allow for scatter
    lines: tuple[str, ...] = ()  # of a plan; the slots are then their storeys, line after line

    def __post_init__(self) -> None:
        require(len(self.slots) == len(self.model.storeys), "give one slot for each storey")
        require(self.records and self.levels and self.bounds, "give a record, a level and a bound")
        require(self.statistic in STATISTICS, f"give a statistic of {', '.join(STATISTICS)}")
        require(all(slot.count >= 0 for slot in self.slots), "a count is negative: give 0 or more")
        require(self.free, "every storey is closed to dampers: allow them in at least one")
        require(self.most_sizes is None or self.most_sizes >= 1, "allow at least one size")
        limits = (*astuple(self.limits), *(level.drift_ratio for level in self.levels))
        limits += tuple(limit for each in self.ceilings for limit in each.limits)
        require(all(limit > 0 for limit in limits), "a limit is not above 0: raise it, or omit it")
        require(min(limits) < math.inf, "there is no limit to meet: give a limit on the drift")
        for size in self.catalogue:
            require_positive(catalogue_size=size)
        object.__setattr__(self, "catalogue", tuple(sorted(set(map(float, self.catalogue)))))

    @cached_property
    def states(self) -> tuple[Properties, ...]:
        """Of the devices. The worst governs."""
        return self.properties or tuple(map(Properties, self.bounds))

    @cached_property
    def cases(self) -> list[tuple[Level, Properties]]:
        return [(level, state) for level in self.levels for state in self.states]

    @property
    def floors(self) -> int:
        return len(self.slots) // (len(self.lines) or 1)

    @cached_property
    def is_quick(self) -> bool:
        """Frames, storeys that bend and plans take many times as long as storeys."""
        return not self.lines and isinstance(self.analysed(self.model), StoreyModel)

    @property
    def is_viscous(self) -> bool:
        return isinstance(self.slots[0].unit_device, Viscous)

    @property
    def free(self) -> list[int]:
        """The storeys that may have dampers."""
        return [index for index, slot in enumerate(self.slots) if slot.count]

    @property
    def usual_size(self) -> float:
        return max(slot.start for slot in self.slots)

    @property
    def largest_size(self) -> float:
        if self.catalogue:
            return self.catalogue[-1]
        return LARGEST_FACTOR * max(self.usual_size, self.least_size)

    @property
    def smallest_size(self) -> float:
        return 0.0 if self.catalogue else rounded(self.least_size)

    def with_margin(self, margin: float) -> "Problem":
        """With every limit on a peak lower by a fraction."""
        require_fraction(margin=margin)
        levels = (
            replace(each, drift_ratio=each.drift_ratio * (1 - margin)) for each in self.levels
        )
        limits = Limits(*(limit * (1 - margin) for limit in astuple(self.limits)))
        slots = (replace(slot, stroke=slot.stroke * (1 - margin)) for slot in self.slots)
        ceilings = tuple(
            replace(each, limits=tuple(limit * (1 - margin) for limit in each.limits))
            for each in self.ceilings
        )
        return replace(
            self, slots=tuple(slots), levels=tuple(levels), limits=limits, ceilings=ceilings
        )

    def uniform(self, size: float) -> Sizes:
        return tuple(size if slot.count else 0.0 for slot in self.slots)

    def admits(self, sizes: Sizes) -> bool:
        """Whether a layout keeps to the catalogue, the least size and the number of sizes."""
        used = set(sizes) - {0.0}
        if len(used) > (self.most_sizes or len(used)):
            return False
        if self.catalogue:
            return used <= set(self.catalogue)
        return not used or min(used) >= max(SMALLEST_SHARE * max(used), self.smallest_size)

    def enlarged(self, sizes: Sizes, factor: float) -> Sizes:
        """Each size times a factor, and then the next in any catalogue."""

        def fitting(size: float) -> float:
            size = min(size, self.largest_size)
            return next((each for each in self.catalogue if each >= size), rounded(size))

        return tuple(size and fitting(factor * size) for size in sizes)

    def model_with(self, sizes: Sizes) -> StoreyModel:
        storeys = tuple(map(self._storey_with, range(len(sizes)), sizes))
        return self.tuned(replace(self.model, storeys=storeys))

    def model_in(self, sizes: Sizes, state: Properties) -> Model:
        """What is run."""
        storeys = self.model_with(sizes)
        return self.analysed(storeys if state == _NOMINAL else state.of_model(storeys))

    def plane_in(self, sizes: Sizes, state: Properties) -> Model | None:
        """Frames, or storeys that bend, where they are run beside a plan."""
        return None

    @cached_property
    def _storey_with(self) -> Callable[[int, float], Storey]:
        storeys, slots = self.model.storeys, self.slots

        @cache
        def fitted(index: int, size: float) -> Storey:
            slot = slots[index]
            if not (size and slot.count):
                return replace(storeys[index], dampers=0, device=None)
            device = slot.unit_device.scaled(size)
            return replace(
                storeys[index],
                dampers=slot.count,
                device=device,
                angle=slot.angle,
                k_brace=slot.k_brace,
            )

        return fitted

    def storey_costs(self, sizes: Sizes, forces: Floats) -> Floats:
        """n F for viscous devices (kN), or n A t for viscoelastic ones (m³)."""
        volumes = np.array(sizes) * [slot.volume for slot in self.slots]
        return (forces if self.is_viscous else volumes) * [slot.count for slot in self.slots]


def rounded(size: float) -> float:
    """Three significant digits, so that the size that is verified is the size that is printed."""
    return float(f"{size:.3g}")
