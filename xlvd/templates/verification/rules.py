"""The rules of a design basis as a sheet shows them, and the inputs that overrule them."""

from dataclasses import dataclass
from typing import Literal

from xlvd.templates.kit import FRACTION, Number

_LEVEL = Number(above=0, at_most=100)
_DRIFT = Number(fraction=True, above=0)
_MARGIN = Number(at_least=1, at_most=5)
_COUNT = Number(whole=True, at_least=1)
_TEMPERATURE = Number(at_least=-100, at_most=200)


@dataclass(frozen=True)
class Rule:
    """The code's value is named code_<key>, and the one in use basis_<key>."""

    key: str  # a field of `Basis`
    meaning: str
    typed: str = ""  # the input that overrules it
    allowed: Number = _MARGIN
    weaker: Literal["<", ">", ""] = "<"  # than the code's value; empty for the project's own data
    symbol: str = ""
    unit: str = ""
    ordering: bool = False  # it changes the order, and not the time history

    @property
    def per_cent(self) -> bool:
        return self.allowed.fraction


LEVEL_RULES = (
    Rule("factor_frequent", "Factor for the frequent earthquake", "level_factor_frequent", _LEVEL),
    Rule("factor_site", "Factor on the earthquake on Site", "suite_factor", _LEVEL),
    Rule("factor_rare", "Factor for the rare earthquake", "level_factor_rare", _LEVEL),
    Rule("drift_frequent", "Drift limit, frequent earthquake", "level_limit_frequent", _DRIFT, ">"),
    Rule("drift_site", "Drift limit, earthquake on Site", "drift_limit", _DRIFT, ">"),
    Rule("drift_rare", "Drift limit, rare earthquake", "level_limit_rare", _DRIFT, ">"),
)
TEMPERATURE_RULES = (
    Rule("cold", "Coldest temperature", "temperature_cold", _TEMPERATURE, "", unit="°C"),
    Rule("warm", "Warmest temperature", "temperature_warm", _TEMPERATURE, "", unit="°C"),
)
OTHER_RULES = (
    Rule(
        "lower_bound",
        "Lower bound on the dampers' force",
        "tha_lower_bound",
        Number(above=0, at_most=1),
        weaker=">",
        symbol="λ_min",
    ),
    Rule("upper_bound", "Upper bound on the dampers' force", "tha_upper_bound", symbol="λ_max"),
    Rule("torsion", "Factor for torsion, in a plane analysis", "torsion_factor", symbol="δ"),
    Rule(
        "eccentricity",
        "Accidental eccentricity, in a plan",
        "accidental_eccentricity",
        Number(fraction=True, at_most=0.25),
    ),
    Rule("records_for_mean", "Records that are enough for a mean", "tha_records_for_mean", _COUNT),
    Rule("inherent_cap", "Most inherent damping", "inherent_cap", FRACTION, ">"),
    Rule("added_cap", "Most added damping that may be credited", "added_cap", FRACTION, ">"),
    Rule("least_shear", "Least share of the undamped base shear", "least_shear_share", _LEVEL),
    Rule(
        "reduction", "Reduction factor of the frame, R / I_e", "frame_reduction", _LEVEL, ">", "R"
    ),
    Rule(
        "force_tolerance",
        "Tolerance on force",
        "force_tolerance",
        FRACTION,
        symbol="t_d",
        ordering=True,
    ),
    Rule("velocity_factor", "Margin on velocity", "velocity_factor", symbol="k_v", ordering=True),
    Rule("stroke_factor", "Margin on stroke", "stroke_factor", symbol="γ_s", ordering=True),
    Rule("few_dampers_margin", "Margin where dampers are few", "few_dampers_margin", ordering=True),
    Rule(
        "enough_dampers",
        "Dampers a storey that are enough",
        "enough_dampers",
        _COUNT,
        ordering=True,
    ),
    Rule(
        "connection_factor", "Margin on braces and connections", "connection_factor", ordering=True
    ),
)
# Records has the inputs that bear on these.
RECORD_RULES = (
    Rule("least_duration", "Least duration of artificial records", unit="s"),
    Rule("real_share", "Least share of real records", allowed=FRACTION),
    Rule("record_ceiling", "Greatest mean / target of real records"),
    Rule("record_shear_each", "Least base shear of a record, over modal"),
    Rule("record_shear_mean", "Least mean base shear, over modal"),
)
