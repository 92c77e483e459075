"""One component of ground acceleration."""

from dataclasses import dataclass, replace

import numpy as np

from xlvd.errors import require, require_positive
from xlvd.units import Floats

UNITS = ("g", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2", "g/10", "%g", "mg")  # offered for files
MAX_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class Record:
    """Accelerations in g at an even step in s, the first at time 0, linear between samples."""

    name: str
    dt: float
    acceleration: Floats
    source: str = ""
    artificial: bool = False
    vertical: bool = False
    notes: tuple[str, ...] = ()  # warnings to show beside the record
    partner: "Record | None" = None  # the other horizontal component, which a plan takes along Y

    def __post_init__(self) -> None:
        samples = np.ascontiguousarray(self.acceleration, dtype=np.float64)
        object.__setattr__(self, "acceleration", samples)
        require_positive(dt=self.dt)
        require(
            samples.ndim == 1 and 2 <= samples.size <= MAX_POINTS,
            f"record {self.name} has {samples.size:,} points: give from 2 to {MAX_POINTS:,}",
        )
        require(np.isfinite(samples).all(), f"record {self.name} holds a value that is no number")

    @property
    def time(self) -> Floats:
        return np.arange(self.acceleration.size, dtype=np.float64) * self.dt

    @property
    def duration(self) -> float:
        return (self.acceleration.size - 1) * self.dt

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())

    def scaled(self, factor: float) -> "Record":
        partner = self.partner and self.partner.scaled(factor)
        return replace(self, acceleration=self.acceleration * factor, partner=partner)
