"""The systems of units, and the unit in which each of them shows a quantity."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from xlvd.errors import InvalidInput
from xlvd.units import FOOT, GRAVITY, INCH, KIP, TONF

BASE = "kN-m"
SYSTEMS = (BASE, "kN-mm", "tonf-m", "kip-in")
VISCOUS = "kN·(s/m)^α"

_MM = 0.001


@dataclass(frozen=True)
class Unit:
    label: str
    size: float  # of one such unit in kN, m and t; for a damper's c, that of its force
    length: float = 1.0  # for a damper's c, the size of the length that is raised to α

    def size_formula(self, exponent: str) -> str:
        size = f"{self.size:.15g}"
        return size if self.length == 1 else f"({size}/{self.length:g}^{exponent})"


_UNITS: dict[str, dict[str, Unit]] = {
    BASE: {},
    "kN-mm": {
        "m": Unit("mm", _MM),
        "m/s": Unit("mm/s", _MM),
        "m²": Unit("mm²", _MM**2),
        "kN/m": Unit("kN/mm", 1 / _MM),
        "kN·s/m": Unit("kN·s/mm", 1 / _MM),
        "kN/m/MPa": Unit("kN/mm/MPa", 1 / _MM),
        VISCOUS: Unit("kN·(s/mm)^α", 1, _MM),
    },
    "tonf-m": {
        unit: Unit(unit.replace("kN", "tonf"), TONF)
        for unit in ("kN", "kN/m", "kN/m²", "kN·m", "kN·s/m", "kN/m/MPa", VISCOUS)
    },
    "kip-in": {
        "m": Unit("in", INCH),
        "m/s": Unit("in/s", INCH),
        "m²": Unit("in²", INCH**2),
        "m³": Unit("in³", INCH**3),
        "kN": Unit("kip", KIP),
        "kN/m": Unit("kip/in", KIP / INCH),
        "kN/m²": Unit("psf", KIP / 1000 / FOOT**2),
        "kN·m": Unit("kip·ft", KIP * FOOT),
        "kN·s/m": Unit("kip·s/in", KIP / INCH),
        "MPa": Unit("psi", KIP / 1e6 / INCH**2),
        "kN/m/MPa": Unit("kip/in/psi", 1e6 * INCH),
        # A mass is given by its weight.
        "t": Unit("kip/g", KIP / GRAVITY),
        "t·m": Unit("kip·ft/g", KIP / GRAVITY * FOOT),
        "t·m²": Unit("kip·ft²/g", KIP / GRAVITY * FOOT**2),
        VISCOUS: Unit("kip·(s/in)^α", KIP, INCH),
    },
}
# Sizes of the building and strengths of its steel, as against those of a damper.
_OF_THE_BUILDING = re.compile(
    r"(?<!layer)_(height|level|bay)|slab_|^floor_area|^brace_length|^imported_|^frame_(fy|modulus)"
    r"|^plan_(?!.*(drift|stroke|thickness|size))|^grid_[xy]$|^bays_"
)
_FOR_THE_BUILDING: dict[str, dict[str, Unit | None]] = {
    "kN-mm": {"m²": None},
    "kip-in": {
        "m": Unit("ft", FOOT),
        "m²": Unit("ft²", FOOT**2),
        "MPa": Unit("ksi", KIP / 1000 / INCH**2),
    },
}
# A limit on the stroke is typed in the unit of drifts, as it was when it was released.
_STROKE_LIMIT = re.compile(r"opt_damper_stroke|damper_stroke_limit")


def is_stroke_limit(name: str) -> bool:
    return bool(_STROKE_LIMIT.match(name))


def is_stroke(name: str) -> bool:
    """Whether a result of this name, if it is a length, is a damper's stroke."""
    return "stroke" in name and not is_stroke_limit(name)


def system_named(text: object) -> str:
    for system in SYSTEMS:
        if str(text).strip().casefold() == system.casefold():
            return system
    raise InvalidInput(f"there are no units {text!r}: choose from {', '.join(SYSTEMS)}")


def shown_units(system: str) -> Mapping[str, Unit]:
    """By the unit in kN and m."""
    return _UNITS[system]


def shown_in(system: str, unit: str, name: str = "") -> Unit | None:
    """The unit of the quantity `name`, or None if it is the same as in kN and m."""
    if name.endswith("_vs30"):  # a speed in the ground
        return Unit("ft/s", FOOT) if system == "kip-in" else None
    if unit == "m" and is_stroke(name):
        return small_length(system)
    if unit == "mm" and "stroke" in name:
        return Unit("in", INCH / _MM) if system == "kip-in" else None
    own = _FOR_THE_BUILDING.get(system, {}) if _OF_THE_BUILDING.search(name) else {}
    return own.get(unit, _UNITS[system].get(unit))


def small_length(system: str) -> Unit:
    """For a stroke, which no maker gives in metres."""
    return shown_in(system, "m") or _UNITS["kN-mm"]["m"]


def shown_beside(system: str, unit: str, words: str) -> Unit | None:
    """As `shown_in`, for a figure that is known only by the words beside it."""
    is_of_stroke = unit == "m" and "stroke" in words.lower()
    return small_length(system) if is_of_stroke else shown_in(system, unit)


def in_base_units(value: float, label: str) -> tuple[float, str]:
    """A value that is shown with that unit, and its unit, in kN and m."""
    tables: list[Mapping[str, Unit | None]] = [*_UNITS.values(), *_FOR_THE_BUILDING.values()]
    for units in tables:
        for base, unit in units.items():
            if unit and unit.label == label and unit.length == 1:
                return value * unit.size, base
    return value, label
