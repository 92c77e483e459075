"""What is handed back to the engineer's own program: links, and load cases of scaled records."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from xlvd.dampers.devices import Device, Viscoelastic, Viscous
from xlvd.errors import InvalidInput, require, require_fraction, require_positive
from xlvd.files.units import FORCE, LENGTH, unit_factor
from xlvd.hazard.record import Record
from xlvd.procedures.exports.links import RIGID_BRACE
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import GRAVITY

UNITS = ("kN-m", "kN-mm", "N-mm", "tonf-m", "kip-in", "kip-ft")
NOT_IMPORTED = "This text follows the program's own files, but has not been imported into it"

_LONGEST_STEP = 0.005  # s; the programs step at their output step, and records' own is too long
_NEGLIGIBLE = 1e-9  # of the stiffest arm


@dataclass(frozen=True)
class ScheduledDamper:
    """The like dampers of one storey and direction, or of one plan line in it."""

    direction: str  # "X" or "Y"
    storey: int  # from 1
    count: int
    angle: float  # degrees from the horizontal
    device: Device  # one, along its axis, at nominal properties
    k_brace: float = math.inf  # kN/m along the axis
    line: str = ""
    storey_stiffness: float | None = None  # kN/m; it sizes the stand-in for a rigid brace

    def __post_init__(self) -> None:
        require(self.direction in ("X", "Y"), f"direction is {self.direction!r}: give X or Y")
        require_positive(storey=self.storey, dampers=self.count)
        require(0 <= self.angle < 90, f"angle is {self.angle:g}°: give 0 to below 90")
        require(self.k_brace > 0, f"k_brace is {self.k_brace:g}: give a number above 0")

    @property
    def series_stiffness(self) -> float:
        """The brace's, or for a rigid one a stiff number, kN/m."""
        if self.k_brace < math.inf:
            return self.k_brace
        if not self.storey_stiffness:
            raise InvalidInput(
                f"the dampers of storey {self.storey} in {self.direction} have a rigid brace, but"
                " a link needs a number: give k_brace"
            )
        along_axis = self.count * math.cos(math.radians(self.angle)) ** 2
        return RIGID_BRACE * self.storey_stiffness / along_axis


def scheduled(model: StoreyModel, direction: str) -> list[ScheduledDamper]:
    """The dampers of a storey model. A magnified one is the flat link that acts as it does."""
    return [
        ScheduledDamper(
            direction,
            number,
            each.dampers,
            each.angle,
            each.device,
            each.k_brace,
            "",
            each.stiffness,
        )
        for number, each in enumerate(map(Storey.unmagnified, model.storeys), 1)
        if each.dampers and each.device
    ]


@dataclass(frozen=True)
class Handover:
    """A design, and the analyses that verified it."""

    dampers: Sequence[ScheduledDamper]
    records: Sequence[Record]  # scaled; one with a partner acts along X, and its partner along Y
    levels: Mapping[str, float]  # each hazard level's factor on the records
    periods: Mapping[str, Sequence[float]]  # by direction: the bare building's first two, s
    damping: float = 0.05  # Rayleigh's, at those periods
    lower_bound: float = 1.0  # factors on the devices' force
    upper_bound: float = 1.0
    p_delta: bool = False
    both_ways: bool = False  # each pair also acts with its first record along Y
    prefix: str = ""  # of every function and load case

    def __post_init__(self) -> None:
        require(self.dampers, "there are no dampers to export: design or type them first")
        require_fraction(damping=self.damping)
        require_positive(lower_bound=self.lower_bound, upper_bound=self.upper_bound)
        require_positive(**{f"the factor of {name}": at for name, at in self.levels.items()})
        require(self.levels or not self.records, "the records need a hazard level: give one")
        for direction in {each.direction for each in self.dampers} if self.records else ():
            require(len(self.periods.get(direction, ())), f"give the periods in {direction}")


class Units(NamedTuple):
    """A file's force and length, by name and in kN and m."""

    force_name: str
    length_name: str
    force: float
    length: float

    @classmethod
    def named(cls, name: str) -> "Units":
        key = re.sub(r"[^a-z]+", "-", name.strip().lower())
        for each in UNITS:
            force, length = each.split("-")
            sizes = unit_factor(force, FORCE), unit_factor(length, LENGTH)
            if each.lower() == key and sizes[0] and sizes[1]:
                return cls(force, length, sizes[0], sizes[1])
        raise InvalidInput(f"the units are {name[:20]!r}: give one of {', '.join(UNITS)}")

    @property
    def temperature(self) -> str:
        return "F" if self.force_name == "kip" else "C"


class Link(NamedTuple):
    """A spring in series with a dashpot, in the file's units. A spring alone has no c."""

    name: str
    damper: ScheduledDamper
    k: float
    c: float | None = None
    alpha: float = 1.0


class Load(NamedTuple):
    axis: str  # "U1" or "U2"
    function: str


class Case(NamedTuple):
    name: str
    loads: tuple[Load, ...]
    factor: float  # from g to the file's units, times the level's
    steps: int
    step: float
    periods: tuple[float, float]


def links(dampers: Sequence[ScheduledDamper], factor: float, units: Units) -> list[Link]:
    """Each spans the device and its brace. Those of one device act side by side."""
    found: list[Link] = []
    stems: set[str] = set()
    for number, each in enumerate(dampers, 1):
        stem = "-".join(filter(None, (f"D{each.direction}{each.storey}", plain_name(each.line))))
        stem += f"-{number}" if stem.upper() in stems else ""
        stems.add(stem.upper())
        for suffix, k, c, alpha in _parts(each, each.device.scaled(factor)):
            # F = c v^α, so c changes with the length to the power α.
            coefficient = None if c is None else c * units.length**alpha / units.force
            found.append(
                Link(stem + suffix, each, k * units.length / units.force, coefficient, alpha)
            )
    return found


def _parts(
    damper: ScheduledDamper, device: Device
) -> Iterator[tuple[str, float, float | None, float]]:
    if isinstance(device, Viscous):
        yield "", damper.series_stiffness, device.c, device.alpha
        return
    if device.c or damper.k_brace < math.inf:
        device = with_brace(device, damper.series_stiffness)
    if device.k:
        yield "-K", device.k, None, 1.0
    for number, (k, c) in enumerate(device.arms, 1):
        yield f"-M{number}", k, c, 1.0


def with_brace(device: Viscoelastic, k_brace: float) -> Viscoelastic:
    """The spring and Maxwell arms that equal device and brace in series at every frequency.

    They need no joint between the two. Each arm is one way in which the pair relaxes.
    """
    spring = device.k * k_brace / (device.k + k_brace)
    if not (device.c or device.arms):
        return Viscoelastic(spring)
    springs, dashpots = np.array(device.arms).reshape(-1, 2).T
    # The freedoms are the device's stroke, then each arm's dashpot.
    stiffness = np.diag([k_brace + device.k + springs.sum(), *springs])
    stiffness[0, 1:] = stiffness[1:, 0] = -springs
    pull, damping = k_brace * np.eye(len(stiffness))[0], np.array([device.c, *dashpots])
    if not device.c:  # the stroke then follows the others at once
        follows = springs / stiffness[0, 0]
        stiffness = stiffness[1:, 1:] - np.outer(follows, springs)
        pull, damping = k_brace * follows, dashpots
    rates, shapes = scipy.linalg.eigh(stiffness, np.diag(damping))
    arms = [((pull @ shapes[:, i]) ** 2 / rate, rate) for i, rate in enumerate(rates)]
    least = _NEGLIGIBLE * max((k for k, _ in arms), default=0.0)
    kept = tuple((float(k), float(k / rate)) for k, rate in arms if k > least)
    return Viscoelastic(spring, 0.0, kept)


def functions(records: Sequence[Record], prefix: str = "") -> dict[str, Record]:
    """Every component by a name of its own."""
    return {name: part for each in _named(records, prefix) for name, part in each}


def _named(records: Sequence[Record], prefix: str) -> Iterator[list[tuple[str, Record]]]:
    for number, record in enumerate(records, 1):
        parts = {"A": record, "B": record.partner} if record.partner else {"": record}
        yield [
            (f"{prefix}R{number}{key}-{plain_name(part.name)}".rstrip("-"), part)
            for key, part in parts.items()
        ]


def cases(handover: Handover, units: Units) -> list[Case]:
    """One for each level and pair, or for each level, single record and direction."""
    directions = sorted({each.direction for each in handover.dampers})
    labels = [plain_name(name) for name in handover.levels]
    if not all(labels) or len({label.upper() for label in labels}) < len(labels):
        labels = [f"L{number}{label}" for number, label in enumerate(labels, 1)]
    found = []
    for label, level in zip(labels, handover.levels.values(), strict=True):
        for number, parts in enumerate(_named(handover.records, handover.prefix), 1):
            dt = min(part.dt for _, part in parts)
            step = dt / math.ceil(dt / _LONGEST_STEP - 1e-9)
            steps = round(max(part.duration for _, part in parts) / step)
            for axes in ["XY", "YX"][: 1 + handover.both_ways] if len(parts) == 2 else directions:
                loads = tuple(
                    Load("U1" if axis == "X" else "U2", name)
                    for axis, (name, _) in zip(axes, parts, strict=True)
                )
                factor, periods = level * GRAVITY / units.length, _periods(handover, axes)
                name = f"{handover.prefix}{label}-R{number}-{axes}"
                found.append(Case(name, loads, factor, steps, step, periods))
    return found


def _periods(handover: Handover, axes: str) -> tuple[float, float]:
    """The widest range of these directions. One storey has no second mode, so any serves."""
    periods = [float(each) for axis in axes for each in handover.periods.get(axis, ())[:2]]
    require_positive(period=min(periods))
    first, second = max(periods), min(periods)
    return first, second if second < 0.99 * first else first / 3


def plain_name(text: str) -> str:
    """What both programs take in a name without quotes."""
    return re.sub(r"[^A-Za-z0-9]+", "_", text)[:24].strip("_")
