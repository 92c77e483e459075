"""The tests that a code asks of dampers."""

import math
from typing import NamedTuple


class DamperTest(NamedTuple):
    """`clause` says "unconfirmed" where the words were not read in the code's text."""

    stage: str  # "Prototype" or "Production"
    words: str
    clause: str


def damper_tests(code: str, existing: bool) -> tuple[DamperTest, ...]:
    """For each type. `code` is the name of a basis."""
    if "ASCE" in code:
        return (_FEMA if existing else _ASCE), _EVERY_DAMPER
    return _NTC if code.startswith("NTC") else _JGJ if code.startswith("GB") else _EN


def production_count(code: str, count: int, viscous: bool) -> int:
    """How many dampers of a type are tested before they are accepted."""
    if code.startswith("NTC"):
        return min(count, max(4, math.ceil(count / 5)))
    if code.startswith("GB"):
        return min(count, max(2, math.ceil(count * (20 if viscous else 3) / 100)))
    return count


_FEMA = DamperTest(
    "Prototype",
    "Two at full size. 2,000 cycles of wind, if wind moves the damper. 20 cycles at the largest "
    "stroke and the first frequency, at the extreme temperatures. Each cycle's force and loop "
    "area stay within 15 % of their mean.",
    "FEMA 273, 9.3.8",
)
_ASCE = DamperTest(
    "Prototype",
    "Two at full size. 2,000 cycles of wind, if wind moves the damper. At the first frequency, 10 "
    "cycles at 0.33, 5 at 0.67 and 3 at 1.0 times the MCE stroke, at three temperatures. Each "
    "cycle's force and loop area stay within 15 % of their mean.",
    "ASCE 7-16, 18.6.1 (unconfirmed)",
)
_EVERY_DAMPER = DamperTest(
    "Production",
    "Every damper: 3 cycles at 0.67 times the MCE stroke and the first frequency. Its force stays "
    "within the bounds.",
    "ASCE 7-16, 18.6.2 (unconfirmed)",
)
_NTC = (
    DamperTest(
        "Prototype",
        "Qualification to EN 15129. The force varies by at most 15 % with supply, 5 % with "
        "ageing, 5 % with temperature and 10 % with frequency.",
        "NTC, 11.9 and Tab. 11.9.III",
    ),
    DamperTest(
        "Production", "20 % of the dampers, and at least four, counted here by type.", "NTC, 11.9"
    ),
)
_EN = (
    DamperTest(
        "Prototype",
        "Type tests on one at full size: the law of force up to the largest velocity, at both "
        "extreme temperatures; cycles at the design stroke; wind cycles; the full stroke; and for "
        "a fluid damper, pressure and seal wear. The force stays within the bounds.",
        "EN 15129, 6.4 and 7.4 (unconfirmed)",
    ),
    DamperTest(
        "Production",
        "Every damper: pressure for a fluid damper, or stiffness for an elastomer. One of each "
        "lot of 20: the law of force and the energy a cycle.",
        "EN 15129, 6.4 and 7.4 (unconfirmed)",
    ),
)
_JGJ = (
    DamperTest(
        "Prototype",
        "Type tests, with 30 cycles at the design stroke and velocity. Force and loop area change "
        "by at most 15 %.",
        "GB 50011, 12.3.6; JGJ 297, 5.6 (unconfirmed)",
    ),
    DamperTest(
        "Production",
        "20 % of the fluid dampers of a type, or 3 % of the elastomers, and at least two.",
        "GB 50011, 12.3.6; JGJ 297, 5.6 (unconfirmed)",
    ),
)
