"""What every design spectrum offers to the procedures."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlvd.errors import InputError, require, require_fraction
from xlvd.units import GRAVITY, Floats

REFERENCE_DAMPING = 0.05
MAX_PLAUSIBLE_PGA = 2.0  # g; no code's map comes near, and m/s² or cm/s² usually exceed it


class Parameter(NamedTuple):
    """A value that shapes a spectrum, with what a checker needs to confirm it."""

    key: str
    meaning: str
    value: float
    unit: str
    source: str


def checked_periods(periods: ArrayLike, damping: float) -> Floats:
    """The periods as an array, once they and the damping ratio are known to be sound."""
    require_fraction(damping=damping)
    values = np.asarray(periods, dtype=np.float64)
    sound = np.isfinite(values) & (values >= 0)
    if not sound.all():
        raise InputError(f"a period is {values[~sound].flat[0]:g}: give periods of 0 s or more")
    return values


def require_in_g(name: str, value: float, most: float = MAX_PLAUSIBLE_PGA) -> None:
    require(
        0 < value <= most,
        f"{name} is {value:g}: give an acceleration in g, above 0 and at most {most:g}",
    )


class Spectrum(ABC):
    """An elastic pseudo-acceleration spectrum at any damping."""

    lowered: tuple[Parameter, ...] = ()  # the code's values, where far lower ones were given

    @property
    @abstractmethod
    def label(self) -> str:
        """The code and its parameters, in a few words."""

    @property
    @abstractmethod
    def corner_period(self) -> float:
        """The end of the constant-acceleration branch (T_C, T_g or T_S), s."""

    @property
    @abstractmethod
    def longest_period(self) -> float:
        """The period at which the definition ends, s; 10 s or more where it has no end."""

    @property
    def damping_note(self) -> str:
        """How ordinates at other damping ratios are found, in a sentence."""
        return ""

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The given and derived values that fix the curve."""
        return ()

    @abstractmethod
    def acceleration(self, periods: ArrayLike, damping: float = 0.05) -> Floats:
        """Pseudo-acceleration in g, in the shape of `periods`, by the code's own damping rule."""

    def displacement(self, periods: ArrayLike, damping: float = 0.05) -> Floats:
        """Spectral displacement in m."""
        per_radian = np.asarray(periods, dtype=np.float64) / (2 * np.pi)
        return self.acceleration(periods, damping) * GRAVITY * per_radian**2

    def held_acceleration(self, period: float) -> float:
        """The 5 % ordinate in g with no rising branch: the largest up to the corner period."""
        return float(self.acceleration(max(period, self.corner_period)))

    @property
    def pga(self) -> float:
        return float(self.acceleration(0.0))
