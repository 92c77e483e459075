"""NTC 2018, 3.2.3.2.1."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlvd.errors import require, require_positive
from xlvd.hazard.codes.basis import Basis, Provision, own
from xlvd.hazard.codes.ec8 import FourBranch
from xlvd.hazard.spectrum import Parameter, require_in_g

# S_S = intercept − slope F0 ag, held between two limits (Tab. 3.2.IV).
SOILS = {
    "A": (1.00, 0.00, 1.00, 1.00),
    "B": (1.40, 0.40, 1.00, 1.20),
    "C": (1.70, 0.60, 1.00, 1.50),
    "D": (2.40, 1.50, 0.90, 1.80),
    "E": (2.00, 1.10, 1.00, 1.60),
}
# C_C = factor × (T_C*)^−exponent (Tab. 3.2.IV).
_PERIOD_RULES = {
    "A": (1.00, 0.00),
    "B": (1.10, 0.20),
    "C": (1.05, 0.33),
    "D": (1.25, 0.50),
    "E": (1.15, 0.40),
}
TOPOGRAPHIES = {"T1": 1.0, "T2": 1.2, "T3": 1.2, "T4": 1.4}
LIMIT_STATES = {"operation": "SLO", "frequent": "SLD", "rare": "SLC"}  # besides SLV, by level
_RECORD_PERIODS = (0.15, 2.0)  # s; those of 3.2.3.6, for a first period of up to 1 s


def stratigraphic_factor(soil: str, ag: float, f0: float) -> float:
    """S_S of Tab. 3.2.IV, with ag in g."""
    intercept, slope, least, most = SOILS[soil]
    return min(most, max(least, intercept - slope * f0 * ag))


def period_factor(soil: str, tc_star: float) -> float:
    """C_C of Tab. 3.2.IV, with T_C* in s."""
    factor, exponent = _PERIOD_RULES[soil]
    return factor * tc_star**-exponent


def ntc(
    ag: float,
    f0: float,
    tc_star: float,
    soil: str,
    topography: str = "T1",
    *,
    s: float | None = None,
) -> FourBranch:
    """The spectrum of a site. `s`, where given, replaces the product S_S S_T."""
    require_in_g("ag", ag)
    require_positive(F0=f0, TC_star=tc_star)
    require(soil in SOILS, f"soil is {soil!r}: give A, B, C, D or E")
    require(topography in TOPOGRAPHIES, f"topography is {topography!r}: give T1, T2, T3 or T4")
    if s is None:
        ss, st = stratigraphic_factor(soil, ag, f0), TOPOGRAPHIES[topography]
        s = ss * st
        factors = [
            Parameter("SS", "Stratigraphic factor", ss, "", f"Tab. 3.2.IV, soil {soil}"),
            Parameter("ST", "Topographic factor", st, "", f"Tab. 3.2.V, {topography}"),
            Parameter("S", "Soil factor", s, "", "SS · ST"),
        ]
    else:
        factors = [Parameter("S", "Soil factor", s, "", "Given")]
    cc = period_factor(soil, tc_star)
    tb, tc, td = cc * tc_star / 3, cc * tc_star, 4 * ag + 1.6
    derivation = (
        Parameter("ag", "Acceleration on rock", ag, "g", "Given"),
        Parameter("F0", "Spectral amplification", f0, "", "Given"),
        *factors,
        Parameter("CC", "Period factor", cc, "", f"Tab. 3.2.IV, soil {soil}"),
        Parameter("TB", "Start of the plateau", tb, "s", "TC / 3"),
        Parameter("TC", "End of the plateau", tc, "s", f"CC · TC*, with TC* = {tc_star:g} s"),
        Parameter("TD", "Start of constant displacement", td, "s", "4 ag + 1.6"),
    )
    return FourBranch(f"NTC 2018, soil {soil}", ag, s, f0, tb, tc, td, derivation)


def basis(slc_over_slv: float | None = None) -> Basis:
    """The site's spectrum is that of SLV. `slc_over_slv` is the ratio of the two a_g."""
    supply, force = "NTC, Tab. 11.9.III: tolerance of supply", "NTC, 11.9.6: (1 + t_d) 1.5^α"
    rare = Provision(
        1.3, "Circolare C7.10.5.3 sizes devices at SLC; its a_g is assumed", assumed=True
    )
    if slc_over_slv is not None:
        require(
            1.1 <= slc_over_slv <= 2,
            f"ag at SLC is {slc_over_slv:.3g} times that at SLV: give from 1.1 to 2 times, in g",
        )
        rare = Provision(slc_over_slv, "Circolare C7.10.5.3: devices at SLC", True)
    return Basis(
        "NTC 2018",
        ("SLD", "SLV", "SLC"),
        operation_level="SLO",
        drift_frequent=Provision(0.01, "NTC, 7.3.6.1; 0.5 % with brittle infills", strictest=0.005),
        factor_rare=rare,
        drift_site=Provision(0.025, "NTC, 7.3.6.1: 1 % at SLD, taken as 0.4 of SLV"),
        lower_bound=Provision(0.85, supply, True),
        upper_bound=Provision(1.15, supply, True),
        eccentricity=Provision(0.05, "NTC, 7.2.6", True),
        records_for_mean=Provision(7, "NTC, 7.3.5", True),
        least_duration=Provision(25, "NTC, 3.2.3.6", True),
        record_ceiling=Provision(1.3, "NTC, 3.2.3.6", True),
        inherent_cap=own(0.05, "the damping of the code's spectrum"),
        cold=Provision(-15, "NTC, 11.9: unless the project states its own", True),
        warm=Provision(45, "NTC, 11.9: unless the project states its own", True),
        force_tolerance=Provision(0.15, force, True),
        velocity_factor=Provision(1.5, force, True),
        stroke_factor=Provision(1.1, "EN 15129: γ_b, on the stroke at SLC"),
    )


def with_spectra(rules: Basis, slv: FourBranch, spectra: Mapping[str, FourBranch]) -> Basis:
    """Give each level of `LIMIT_STATES` in `spectra` the least factor with which SLV covers it."""
    factors = {}
    for level, own_spectrum in spectra.items():
        state, ratio = LIMIT_STATES[level], own_spectrum.ag / slv.ag
        least, most = (1.1, 2) if level == "rare" else (0.1, 0.9)
        require(
            least <= ratio <= most,
            f"ag at {state} is {ratio:.3g} times that at SLV: give from {least} to {most} times, "
            "in g",
        )
        # Between the corners of the two curves their ratio only rises or only falls.
        corners = [at for each in (slv, own_spectrum) for at in (each.tb, each.tc, each.td)]
        periods = np.clip([0, *corners, np.inf], *_RECORD_PERIODS)
        factor = float((own_spectrum.acceleration(periods) / slv.acceleration(periods)).max())
        clause = f"NTC, 3.2.3.6: it covers the spectrum of {state} from 0.15 to 2 s"
        factors[f"factor_{level}"] = Provision(factor, clause, True)
    if {"operation", "frequent"} <= spectra.keys():
        in_order = spectra["operation"].ag < spectra["frequent"].ag
        require(in_order, "ag at SLO is not below that at SLD: give them in the order of the code")
    return replace(rules, spectra=dict(spectra), **factors)  # type: ignore[arg-type]
