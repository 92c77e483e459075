"""Units of acceleration, however they are spelt."""

import math
import re

from xlvd.errors import InvalidInput
from xlvd.files.units import ACCELERATION, unit_factor
from xlvd.hazard.record import UNITS as UNITS
from xlvd.units import GRAVITY

IN_G = {
    unit: (unit_factor(unit, ACCELERATION) or 0.0) / GRAVITY
    for unit in (*UNITS, "mgal", "um/s2", "nm/s2")
}

MOTION_UNIT = re.compile(r"(?:mm|cm|m|in|ft)(/s|/sec)?", re.IGNORECASE)  # velocity or displacement


def unit_named(text: str) -> str | None:
    """The key of `IN_G` that the whole text spells, such as cm/s2 for "CM/SEC/SEC" or "gal"."""
    size = (unit_factor(text, ACCELERATION) or 0.0) / GRAVITY
    return next((name for name, in_g in IN_G.items() if math.isclose(size, in_g)), None)


def leading_unit(text: str) -> str | None:
    """The unit with which a phrase begins, as in "G. FILTER POINTS" or "cm/sec2(04)"."""
    phrase = re.split(r"[,;()\[\]]|\.(?:\s|$)|\s\s", text.strip(" :=(["), maxsplit=1)[0]
    words = phrase.split()
    if len(words) > 1 and re.match(r"[x×*/]\s*\d", " ".join(words[1:])):
        return unit_named(phrase)  # a multiplier is part of the unit
    return unit_named(phrase) or (unit_named(words[0]) if words else None)


def given_unit(text: str) -> str:
    unit = unit_named(text)
    if unit is None:
        raise InvalidInput(f"units is {text!r}: give one of {', '.join(UNITS)}")
    return unit
