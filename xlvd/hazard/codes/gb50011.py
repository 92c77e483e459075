"""GB 50011-2010, 5.1.4 and 5.1.5: the seismic influence coefficient."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvd.errors import require, warn
from xlvd.hazard.codes.basis import NO_RULE, Basis, Provision, own
from xlvd.hazard.spectrum import Parameter, Spectrum, checked_periods, require_in_g
from xlvd.units import Floats

PLATEAU_START = 0.1
LAST_PERIOD = 6.0
RARE_TG_INCREASE = 0.05

INTENSITIES = ("6", "7", "7 (0.15 g)", "8", "8 (0.30 g)", "9")
ALPHA_MAX = {
    "frequent": (0.04, 0.08, 0.12, 0.16, 0.24, 0.32),
    "design": (0.12, 0.23, 0.34, 0.45, 0.68, 0.90),
    "rare": (0.28, 0.50, 0.72, 0.90, 1.20, 1.40),
}
SITE_CLASSES = ("I0", "I1", "II", "III", "IV")
TG = {
    1: (0.20, 0.25, 0.35, 0.45, 0.65),
    2: (0.25, 0.30, 0.40, 0.55, 0.75),
    3: (0.30, 0.35, 0.45, 0.65, 0.90),
}


def gamma(damping: float) -> float:
    """Exponent γ of the falling curve."""
    return 0.9 + (0.05 - damping) / (0.3 + 6 * damping)


def eta1(damping: float, floor: float = 0.0) -> float:
    """Slope η1 of the straight tail, 1/s, not below the floor."""
    return max(floor, 0.02 + (0.05 - damping) / (4 + 32 * damping))


def eta2(damping: float, floor: float = 0.55) -> float:
    """Damping factor η2 of the plateau, not below the floor."""
    return max(floor, 1 + (0.05 - damping) / (0.08 + 1.6 * damping))


def alpha_max(intensity: str, level: str) -> float:
    """The plateau at 5 % damping, g."""
    require(level in ALPHA_MAX, f"level is {level!r}: give {', '.join(ALPHA_MAX)}")
    require(intensity in INTENSITIES, f"intensity is {intensity!r}: give {', '.join(INTENSITIES)}")
    return ALPHA_MAX[level][INTENSITIES.index(intensity)]


def characteristic_period(site_class: str, group: int, level: str) -> float:
    """T_g in s, lengthened for the rare earthquake."""
    require(group in TG, f"group is {group}: give 1, 2 or 3")
    require(
        site_class in SITE_CLASSES, f"site_class is {site_class!r}: give {', '.join(SITE_CLASSES)}"
    )
    increase = RARE_TG_INCREASE if level == "rare" else 0.0
    return round(TG[group][SITE_CLASSES.index(site_class)] + increase, 2)


@dataclass(frozen=True)
class GB50011(Spectrum):
    """At long periods the ordinate does not always fall as damping rises."""

    alpha_max: float
    tg: float
    alpha_max_source: str = "Given"
    tg_source: str = "Given"

    def __post_init__(self) -> None:
        require_in_g("alpha_max", self.alpha_max, 4.0)
        require(
            PLATEAU_START <= self.tg <= 2,
            f"Tg is {self.tg:g}: give a period from {PLATEAU_START:g} to 2 s",
        )

    @property
    def label(self) -> str:
        return f"GB 50011, αmax {self.alpha_max:.4g}, Tg {self.tg:.3g} s"

    @property
    def damping_note(self) -> str:
        return "γ, η1 and η2 of 5.1.5, with η1 at least 0 and η2 at least 0.55"

    @property
    def corner_period(self) -> float:
        return self.tg

    @property
    def longest_period(self) -> float:
        return LAST_PERIOD

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (
            Parameter("alpha_max", "Plateau", self.alpha_max, "g", self.alpha_max_source),
            Parameter("Tg", "Characteristic period", self.tg, "s", self.tg_source),
        )

    def acceleration(self, periods: ArrayLike, damping: float = 0.05) -> Floats:
        t = checked_periods(periods, damping)
        if (t > LAST_PERIOD * (1 + 1e-9)).any():
            # The straight tail would reach zero, so it cannot be continued.
            warn(f"the code's spectrum ends at {LAST_PERIOD:g} s: its last ordinate is held")
            t = np.minimum(t, LAST_PERIOD)
        plateau = eta2(damping)
        ramp = 0.45 + (plateau - 0.45) * t / PLATEAU_START
        curve = plateau * (self.tg / np.clip(t, self.tg, 5 * self.tg)) ** gamma(damping)
        tail = eta1(damping) * np.maximum(t - 5 * self.tg, 0)
        return self.alpha_max * np.where(t < PLATEAU_START, ramp, curve - tail)


def level_factor(peak: float, tg: float, level: str, other: str) -> float:
    """On a spectrum of this plateau (g) and T_g (s) at `level`, so that it covers that of `other`.

    The rare earthquake's longer T_g raises the falling branch, so the factor is of that branch.
    """
    ratios = np.divide(ALPHA_MAX[other], ALPHA_MAX[level])
    factor = float(np.interp(peak, ALPHA_MAX[level], ratios))
    if other == "rare" != level:
        factor *= (1 + RARE_TG_INCREASE / tg) ** gamma(0.05)
    return math.ceil(round(100 * factor, 6)) / 100


def basis(peak: float, tg: float, level: str) -> Basis:
    """12.3, for a site whose spectrum has this plateau (g) and T_g (s) at `level`."""
    both, margin = "GB 50011, 12.3 and Table 5.1.4-1", "GB 50011, 12.3.5, at the rare earthquake"
    frequent = Provision(
        1 / 250, "GB 50011, 5.5.1, steel; 1/550 for concrete frames", strictest=1 / 1000
    )
    rare = Provision(1 / 50, "GB 50011, 5.5.5", strictest=1 / 120)
    return Basis(
        "GB 50011",
        ("Frequent", level.capitalize(), "Rare"),
        factor_frequent=Provision(level_factor(peak, tg, level, "frequent"), both, True),
        factor_rare=Provision(level_factor(peak, tg, level, "rare"), f"{both}, with T_g + 0.05 s"),
        drift_frequent=frequent,
        drift_site=rare if level == "rare" else NO_RULE,
        drift_rare=rare,
        lower_bound=Provision(0.85, "JGJ 297: tolerance of supply"),
        upper_bound=Provision(1.15, "JGJ 297: tolerance of supply"),
        records_for_mean=Provision(7, "GB 50011, 5.1.2"),
        real_share=Provision(2 / 3, "GB 50011, 5.1.2", True),
        record_shear_each=Provision(0.65, "GB 50011, 5.1.2", True),
        record_shear_mean=Provision(0.8, "GB 50011, 5.1.2", True),
        inherent_cap=own(0.05, "the damping of the code's spectrum"),
        added_cap=Provision(0.25, "GB 50011, 12.3.4"),
        velocity_factor=Provision(1.2, margin),
        stroke_factor=Provision(1.2, margin),
        connection_factor=Provision(1.2, "JGJ 297"),
    )
