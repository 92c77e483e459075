"""Units as files and people spell them: the one parser that every reader uses.

    unit_factor("kip/in", STIFFNESS)                    175.13, to kN/m
    unit_factor("tonf-s²/m", MASS)                      9.80665, to t
    unit_in_heading("Base shear [kN]", FORCE)           Unit("kN", 1.0)

The caller names the quantity, which settles whether "lb" is a force and "ms-2" an acceleration.
"""

import itertools
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from xlvd.units import FOOT, GRAVITY, INCH, KIP, POUND, TONF


class Quantity(NamedTuple):
    """Powers of force, length and time. Radians count for nothing."""

    force: int = 0
    length: int = 0
    time: int = 0


class Unit(NamedTuple):
    """A unit as it was written, and its size in kN, m, s and t."""

    text: str
    factor: float


LENGTH = Quantity(length=1)
AREA = Quantity(length=2)
SECOND_MOMENT = Quantity(length=4)
TIME = Quantity(time=1)
FREQUENCY = Quantity(time=-1)  # to Hz, also from rad/s
VELOCITY = Quantity(length=1, time=-1)
ACCELERATION = Quantity(length=1, time=-2)  # to m/s², not to g
FORCE = Quantity(force=1)
MOMENT = Quantity(force=1, length=1)
STIFFNESS = Quantity(force=1, length=-1)
STRESS = Quantity(force=1, length=-2)  # to kN/m², not to MPa
MASS = Quantity(force=1, length=-1, time=2)
MASS_INERTIA = Quantity(force=1, length=1, time=2)

# "ton" and "t" are masses only: as forces they may be metric, short or long.
_SIZES: dict[Quantity, dict[str, float]] = {
    LENGTH: {
        "m meter meters metre metres": 1.0,
        "cm cms": 0.01,
        "mm": 1e-3,
        "um micron microns": 1e-6,
        "nm": 1e-9,
        "in inch inches": INCH,
        "ft foot feet": FOOT,
    },
    TIME: {"s sec secs second seconds seg sn": 1.0, "ms msec millisecond milliseconds": 1e-3},
    FREQUENCY: {"hz hertz cps": 1.0, "khz": 1e3},
    ACCELERATION: {"g gs": GRAVITY, "mg millig": GRAVITY / 1000, "gal gals": 0.01, "mgal": 1e-5},
    FORCE: {
        "n newton newtons": 1e-3,
        "dan": 0.01,
        "kn": 1.0,
        "mn": 1e3,
        "kgf kg kp": TONF / 1000,
        "tonf tf tonnef tnf": TONF,
        "lb lbs lbf": KIP / 1000,
        "kip kips": KIP,
    },
    MASS: {"kg": 1e-3, "t ton tons tonne tonnes": 1.0, "lb lbs lbm": POUND},
    STRESS: {
        "pa": 1e-3,
        "kpa": 1.0,
        "mpa": 1e3,
        "gpa": 1e6,
        "psi": KIP / 1000 / INCH**2,
        "ksi": KIP / INCH**2,
        "psf": KIP / 1000 / FOOT**2,
        "ksf": KIP / FOOT**2,
    },
    Quantity(): {"rad": 1.0},
}
_Reading = tuple[Quantity, float]
_SYMBOLS: dict[str, list[_Reading]] = {}
for _quantity, _sizes in _SIZES.items():
    for _names, _size in _sizes.items():
        for _name in _names.split():
            _SYMBOLS.setdefault(_name, []).append((_quantity, _size))

_WHOLE_WORDS = {"g/10": GRAVITY / 10, "%g": GRAVITY / 100, "pctg": GRAVITY / 100}
_PLAIN = str.maketrans("²³⁴¹⁻−–µμ·⋅•×*_", "2341---uu      ", "^{}$'’")
_TERM = re.compile(r"(/?)[ .-]*([a-z]+) ?(-?[1-4](?!\d))?[ .]*")
_BRACKET = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_MULTIPLIER = re.compile(
    r"(?i)(?<![\d.])10\s*(?:[\^³⁻⁶]|\*\*)|[x×*/]\s*10|1000|\b1e[-+]?\d|\b0\.0*1\b"
)
_LONGEST = 40  # characters
_TEMPERATURES = {  # the size of a degree, and the reading at 0 °C
    "c celsius centigrade": (1.0, 0.0),
    "k kelvin": (1.0, 273.15),
    "f fahrenheit": (5 / 9, 32.0),
}


@lru_cache(maxsize=4096)
def unit_factor(text: str, quantity: Quantity) -> float | None:
    """The size of a unit in kN, m, s and t; None unless the whole text is a unit of the quantity.

    Letter case is ignored, so "MN" and "mn" are both meganewtons. "mN" and "mPa" are not read.
    """
    if len(text) > _LONGEST or re.search(r"\b(?:mN|mPa)\b", text):
        return None
    word = (
        with_prefixes_joined(text)
        .lower()
        .replace("**", "")
        .translate(_PLAIN)
        .replace("milli-", "milli")
    )
    word = re.sub(r"\s*/\s*|\s+per\s+", "/", re.sub(r"[()\[\]]", "", word)).strip(" .,;")
    if quantity == ACCELERATION and (whole := _WHOLE_WORDS.get(word.replace(" ", ""))):
        return whole
    if quantity == ACCELERATION:
        word = re.sub(r"(?<=m) ?(?=s(?:ec)?2)", "/", word)  # cms2 has lost its stroke
    terms = _terms(word.removeprefix("1") if word.startswith("1/") else word)
    if not terms or (quantity == FREQUENCY and terms[0][0] in ("s", "sec")):
        return None  # 1/s may count cycles or radians
    sizes = [size for kind, size in _readings(terms) if kind == quantity]
    if not sizes:
        return None
    return sizes[0] / math.tau if quantity == FREQUENCY and "rad" in word else sizes[0]


def with_prefixes_joined(text: str) -> str:
    """Read "k N" as kN and "M Pa" as MPa, so that neither is taken for N or Pa."""
    return re.sub(r"\b([kK]|[dD]a|M|G) (N|Pa|Hz)\b", r"\1\2", text)


def _terms(word: str) -> list[tuple[str, int]]:
    """Each symbol and its power. All that follows a stroke is below the line."""
    terms: list[tuple[str, int]] = []
    sign, at = 1, 0
    while at < len(word):
        if not (term := _TERM.match(word, at)) or len(terms) == 4:
            return []
        sign = -1 if term[1] else sign
        terms.append((term[2], sign * int(term[3] or 1)))
        at = term.end()
    return terms


def _readings(terms: list[tuple[str, int]]) -> Iterator[_Reading]:
    for parts in itertools.product(*(_term_readings(*term) for term in terms)):
        yield _product(*parts)


def _term_readings(symbol: str, power: int) -> list[_Reading]:
    """The symbol as one unit, then as two that touch: kNm, ms-2, or the ss of cm/ss."""
    readings = [_raised(each, power) for each in _SYMBOLS.get(symbol, ())]
    for cut in range(1, len(symbol)):
        first, second = symbol[:cut], symbol[cut:]
        for left, right in itertools.product(_SYMBOLS.get(first, ()), _SYMBOLS.get(second, ())):
            if first == second == "s":
                readings.append(_raised(left, 2 * power))
            elif (left[0], right[0]) in _TOUCHING and (power > 0 or right[0] == TIME):
                readings.append(_product(left, _raised(right, power)))
    return readings


_TOUCHING = {(FORCE, LENGTH), (FORCE, TIME), (MASS, LENGTH), (LENGTH, TIME)}


def _raised(reading: _Reading, power: int) -> _Reading:
    return Quantity(*(power * each for each in reading[0])), reading[1] ** power


def _product(*readings: _Reading) -> _Reading:
    powers = zip(*(kind for kind, _ in readings), strict=True)
    return Quantity(*map(sum, powers)), math.prod(size for _, size in readings)


def has_multiplier(text: str) -> bool:
    """Whether a heading scales its unit, as "10^3 kN" does. Such a scale is read both ways."""
    return bool(_MULTIPLIER.search(re.sub(r"(?i)\bg\s*/\s*10\b", "g", text)))


def brackets(heading: str) -> list[str]:
    """The texts in round or square brackets."""
    return [each.strip() for each in _BRACKET.findall(heading)]


def unit_in_heading(heading: str, quantity: Quantity) -> Unit | None:
    """The unit in a heading's brackets or at its end: "V (kN)", "acc_cm_s2", "Sa/g", "d in mm".

    None if there is none of this quantity, or if it has a multiplier.
    """
    heading = with_prefixes_joined(heading[:200].strip())
    if has_multiplier(heading):
        return None
    for text in (*brackets(heading), *_endings(heading)):
        if (factor := unit_factor(text, quantity)) is not None:
            return Unit(text, factor)
    return None


def _endings(heading: str) -> Iterator[str]:
    """Longest first, and never the mere end of a compound unit, such as the m of kN/m."""
    heading = re.sub(r"(?i)(?<=m)(?:_|per|p)(?=s(?:ec)?2?$)|_per_", "/", heading)
    for gap in re.finditer(r"^|[\s_,:=]+|/", heading):
        before = re.split(r"[\s_,:=/(\[]", heading[: gap.start()])[-1]
        # T/s is a period in seconds, and G/MPa a modulus.
        is_unit = len(before) > 1 or before in ("m", "N", "s")
        if not (gap[0] == "/" and is_unit and _terms(before.lower()) and _is_unit(before)):
            yield heading[gap.end() :]


def _is_unit(word: str) -> bool:
    return any(_readings(_terms(word.lower())))


def to_celsius(value: float, unit: str) -> float | None:
    """A temperature in °C, from one in "°C", "deg F", "K" and the like; None for another unit."""
    word = re.sub(r"deg(?:rees?)?|[\W_º]", "", unit.lower().replace("℃", "c").replace("℉", "f"))
    for names, (degree, zero) in _TEMPERATURES.items():
        if word in names.split() or (word in ("oc", "of") and word[1] == names[0]):
            return (value - zero) * degree
    return None
