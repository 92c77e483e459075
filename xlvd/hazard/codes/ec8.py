"""EN 1998-1:2004, 3.2.2.2, and the four-branch shape that NTC 2018 shares with it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvd.errors import require, require_positive, warn
from xlvd.hazard.codes.basis import Basis, Provision, own
from xlvd.hazard.spectrum import Parameter, Spectrum, checked_periods, require_in_g
from xlvd.units import Floats

ETA_FLOOR = 0.55
ETA_NOTE = f"η = √(0.10 / (0.05 + ξ)), at least {ETA_FLOOR}"
LAST_PERIOD = 4.0
_FAR_LOWER = 0.8
AMPLIFICATION = 2.5

# S, T_B, T_C and T_D as recommended, by spectrum type and ground type.
GROUNDS = {
    1: {
        "A": (1.00, 0.15, 0.40, 2.0),
        "B": (1.20, 0.15, 0.50, 2.0),
        "C": (1.15, 0.20, 0.60, 2.0),
        "D": (1.35, 0.20, 0.80, 2.0),
        "E": (1.40, 0.15, 0.50, 2.0),
    },
    2: {
        "A": (1.00, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.50, 0.10, 0.25, 1.2),
        "D": (1.80, 0.10, 0.30, 1.2),
        "E": (1.60, 0.05, 0.25, 1.2),
    },
}


def eta(damping: float, floor: float = ETA_FLOOR) -> float:
    """Damping correction η = √(0.10 / (0.05 + ξ)), not below the floor."""
    return max(floor, math.sqrt(0.10 / (0.05 + damping)))


@dataclass(frozen=True)
class FourBranch(Spectrum):
    """A ramp, then constant acceleration, velocity and displacement."""

    name: str
    ag: float
    soil_factor: float
    amplification: float
    tb: float
    tc: float
    td: float
    derivation: tuple[Parameter, ...] = ()
    importance: float | None = None  # γ_I, which `ag` includes; None in a code that has none
    lowered: tuple[Parameter, ...] = ()

    def __post_init__(self) -> None:
        require_in_g("ag", self.ag)
        require_positive(S=self.soil_factor, TB=self.tb)
        require(
            self.tb <= self.tc <= self.td,
            f"TB, TC and TD are {self.tb:g}, {self.tc:g} and {self.td:g} s: give them in rising "
            "order",
        )

    @property
    def label(self) -> str:
        return f"{self.name}, ag {self.ag:.4g} g, S {self.soil_factor:.3g}"

    @property
    def damping_note(self) -> str:
        return ETA_NOTE

    @property
    def corner_period(self) -> float:
        return self.tc

    @property
    def longest_period(self) -> float:
        return LAST_PERIOD

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.derivation

    def acceleration(self, periods: ArrayLike, damping: float = 0.05) -> Floats:
        t = checked_periods(periods, damping)
        if (t > LAST_PERIOD * (1 + 1e-9)).any():
            warn(f"the code's spectrum ends at {LAST_PERIOD:g} s: its last branch is continued")
        plateau = self.amplification * eta(damping)
        ramp = 1 + (plateau - 1) * t / self.tb
        decay = self.tc / np.maximum(t, self.tc) * self.td / np.maximum(t, self.td)
        return self.ag * self.soil_factor * np.where(t < self.tb, ramp, plateau * decay)


def ec8(
    ag: float,
    ground: str,
    spectrum_type: int = 1,
    importance: float = 1.0,
    *,
    s: float | None = None,
    tb: float | None = None,
    tc: float | None = None,
    td: float | None = None,
) -> FourBranch:
    """The spectrum for a_g = importance × ag, in g. A national annex may replace s, tb, tc, td."""
    require(spectrum_type in GROUNDS, f"type is {spectrum_type}: give 1 or 2")
    require(ground in GROUNDS[1], f"ground is {ground!r}: give A, B, C, D or E")
    require_positive(importance=importance)
    meanings = {
        "S": ("Soil factor", ""),
        "TB": ("Start of the plateau", "s"),
        "TC": ("End of the plateau", "s"),
        "TD": ("Start of constant displacement", "s"),
    }
    recommended = f"Recommended for type {spectrum_type}, ground {ground}"
    shape = [
        Parameter(key, meaning, usual, unit, recommended)
        if given is None
        else Parameter(key, meaning, given, unit, "Given")
        for (key, (meaning, unit)), usual, given in zip(
            meanings.items(), GROUNDS[spectrum_type][ground], (s, tb, tc, td), strict=True
        )
    ]
    product = f"γI · agR = {importance:g} × {ag:g}"
    design = Parameter("ag", "Design acceleration on rock", importance * ag, "g", product)
    lowered = tuple(
        each._replace(value=usual)
        for each, usual in zip(shape, GROUNDS[spectrum_type][ground], strict=True)
        if each.key in ("S", "TC") and each.value < _FAR_LOWER * usual
    )
    s, tb, tc, td = (each.value for each in shape)
    name = f"EC8 type {spectrum_type}, ground {ground}"
    return FourBranch(
        name, design.value, s, AMPLIFICATION, tb, tc, td, (design, *shape), importance, lowered
    )


def basis() -> Basis:
    """EN 1998-1 for the building, and EN 15129 for the devices."""
    return Basis(
        "EC8",
        ("Frequent", "No collapse", "Rare"),
        drift_site=Provision(0.02, "EN 1998-1, 4.4.3.2: 1 % over ν = 0.5"),
        lower_bound=Provision(0.85, "EN 15129: tolerance of supply"),
        upper_bound=Provision(1.15, "EN 15129: tolerance of supply"),
        eccentricity=Provision(0.05, "EN 1998-1, 4.3.2"),
        records_for_mean=Provision(7, "EN 1998-1, 4.3.3.4.3"),
        inherent_cap=own(0.05, "the damping of the code's spectrum"),
        force_tolerance=Provision(0.15, "EN 15129: γ_v = (1 + t_d) 1.5^α"),
        velocity_factor=Provision(1.5, "EN 15129: γ_v = (1 + t_d) 1.5^α"),
        stroke_factor=Provision(1.5, "EN 15129: γ_x γ_b. Add thermal movement"),
    )
