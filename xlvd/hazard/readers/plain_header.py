"""What the text round a plain block of numbers says: headings, units, step and count."""

import re
from dataclasses import dataclass
from typing import Literal

from xlvd.files.units import has_multiplier
from xlvd.hazard.readers.acceleration_units import MOTION_UNIT, leading_unit, unit_named
from xlvd.hazard.readers.channel import LONGEST_HEADER_LINE, NUMBER, find, find_number, is_vertical

Role = Literal["time", "index", "acceleration", "velocity", "displacement", "spectrum", "force", ""]

ACCELERATION_WORD = r"\b(?:acc?el|acc\b|acc_|beschl|ivme|accél)|加速度"
# Tried in order on a heading in lower case, with its brackets and underscores made spaces.
_ROLES: tuple[tuple[Role, str], ...] = (
    ("spectrum", r"^(?:period|freq(?!.*\d ?hz)|p?s[avd]\b|se\b|sd\b)|\bspectral\b|\bpseudo"),
    ("acceleration", rf"{ACCELERATION_WORD}|^a[gxyz]?\b|^acc[xyzne\d]\b"),
    ("velocity", r"\b(?:vel|geschw|vitesse)|速度"),
    ("displacement", r"\b(?:disp|dis\b|despl|spost|dépl|versch)|位移|変位"),
    ("force", r"\b(?:force|shear|modulus)\b"),
    (
        "time",
        r"^(?:t|s|secs?|seconds|ms|msec)\b|\b(?:time|tempo|tiempo|temps|zeit|zaman)|时间|時間",
    ),
    ("index", r"^(?:n|no|nr|i|index|sample|step|point|row|count)\.?$"),
)
# In a title only whole words count, as stations and events have names such as Veliko and Air Force.
_TITLES: dict[Role, str] = {
    "velocity": r"\b(?:vel|veloc|velocit(?:y|ies|à)|velocidade?|vitesse|geschwindigkeit)\b|速度",
    "displacement": r"\b(?:displ?|displacements?|deformation|drift(?! corr)|spostament[oi]"
    r"|desplazamientos?|déplacements?|verschiebung)\b|位移|変位",
    "force": r"\b(?:(?:base|stor(?:e?y)) shear|(?:axial|shear|damper|link) force)\b",
}
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MULTIPLE = re.compile(
    r"(?i)(?:\bx|[×*])\s*(?:10|1e|0\.0*1)|\b10\s*\^|\b(?:1e-\d|0\.0*1) ?(?:g|[cm]?m/)"
)
_FILLER = r"|a|acc\w*|comp\w*|ch(?:an\w*)?\d*|g|gal|[cm]?m|s(?:ec)?[2²]?|\d+"
_ORDINARY = ("up", "down", "du", "ver", "v1", "v2")
_SEPARATOR = r"[\s:=,]*(?:of|is)?\s*"
_STEP_WORD = (
    r"\b(?:dt|delta[ _]?t?|time[ _-]?(?:step|increment|interval)|sampl\w*[ _](?:interval|period)"
    r"|spacing|intervals?|step|passo(?: temporale| di \w+)?|paso(?: de \w+)?|pas de temps"
    r"|intervall?o(?: d[ei] \w+)?|zeitschritt|abtastintervall)"
    r"|[Δ∆]t|时间间隔|时间步长|采样间隔|時間刻み"
)
_RATE_WORD = (
    r"(?:\b(?:samp\w*[ _]?(?:rate|freq\w*)|fs\b|sps\b|samples (?:per|a) second"
    r"|abtast(?:rate|freq\w*)"
    r"|(?:fre[cq]uen\w+|tasa) d[ei] (?:muestreo|campionamento))|采样频?率)"
)
_RATE_UNIT = r"(?:sps|(?:samples|pts|points|muestras) ?(?:/|per |a ) ?s(?:ec\w*|eg\w*)?)\b"
_UNIT_WORD = r"(?:\b(?:unit[sàé]?|unités|unidad(?:es)?|einheit(?:en)?|birim)\b|单位|単位)"
_UNIT_AFTER_KEY = r"(?:[ _](?:s|ms|sec|hz)\b|\s*[(\[][^()\[\]]{0,12}[)\]])?"
_COUNT_WORD = (
    r"\b(?:npts|ndata|(?:number|no\.?|num\.?)(?: of)? (?:data )?(?:points|data|samples|values))"
)


@dataclass(frozen=True)
class Heading:
    text: str = ""
    role: Role = ""
    unit: str | None = None
    has_unit: bool = False  # even one that is not known

    @property
    def name(self) -> str:
        return " ".join(_BRACKET.sub(" ", self.text).split())

    @property
    def vertical(self) -> bool:
        name = re.sub(r"\bu[-/]d\b|(?<=_)u-d\b", "ud", self.text.lower()).replace("加速度", " ")
        words = re.split(r"[\W_]+|^a(?:cc(?:el)?|g)?(?=(?:z|v|ud|up)\b)", name)
        rest = [word for word in words if not re.fullmatch(_FILLER, word)]
        # In a phrase, "up" and "down" are ordinary words.
        return any(is_vertical(word) for word in rest if len(rest) == 1 or word not in _ORDINARY)

    @property
    def seconds(self) -> float:
        """The length of this time column's unit."""
        return 0.001 if re.search(r"(?<![a-z])(?:ms|msec|millis\w*)\b", self.text.lower()) else 1.0


def read_heading(text: str) -> Heading:
    text = text[:LONGEST_HEADER_LINE].lstrip("#%!/ ")
    brackets = [each.strip() for each in _BRACKET.findall(text)]
    # Without brackets the unit is the end of the heading: "acc_cm_s2", "Acceleration in g".
    tails = [text[gap.end() :] for gap in re.finditer(r"^|[\s_,]+|/(?=g$|gal$|[cm]?m\W?s)", text)]
    tails = [re.sub(r"_?(?:per_?|p)(?=s2)", "/", tail) for tail in tails]
    unit = next(filter(None, map(unit_named, brackets or tails)), None)
    multiplied = has_multiplier(text)
    words = re.sub(r"[_()\[\]]", " ", text.lower()).strip()
    role: Role = next((role for role, pattern in _ROLES if words and re.search(pattern, words)), "")
    if role == "index" and words == "n" and text != "n":
        role = ""  # north
    if unit and role in ("", "time", "index"):
        role = "acceleration"
    motion = next(filter(None, map(MOTION_UNIT.fullmatch, brackets)), None)
    if motion and role in ("", "time"):
        role = "velocity" if motion[1] else "displacement"
    has_unit = bool(unit or motion or (multiplied and role == "acceleration"))
    return Heading(text, role, None if multiplied else unit, has_unit)


def stated_unit(lines: list[str]) -> str | None:
    """The unit that the text gives for the values, unless it gives several."""
    found: set[str] = set()
    for line in lines:
        line = line[:LONGEST_HEADER_LINE]
        # A peak is often quoted in g above values in other units.
        line = re.split(r"(?i)\b(?:pga|peak|max|scal(?:ed|e factor))", line)[0]
        phrases = re.findall(rf"(?i){_UNIT_WORD}(?:\s+(?:of|are|is|in)\b)?(?=(.*))", line)
        if re.search(rf"(?i){ACCELERATION_WORD}|{_UNIT_WORD}|\b(?:values|data|timeseries)\b", line):
            phrases += _BRACKET.findall(line) + re.findall(
                r"(?i)(?:\b(?:in|and|to|en)\b|[:=,])(?=(.*))", line
            )
        found.update(filter(None, map(leading_unit, phrases)))
    return found.pop() if len(found) == 1 else None


def stated_step(lines: list[str]) -> float | None:
    step = rf"(?:{_STEP_WORD}){_UNIT_AFTER_KEY}{_SEPARATOR}"
    for line in lines:
        if value := find_number(rf"{step}({NUMBER})", [line]):
            phrase = find(rf"({step}{NUMBER}\s*\w*)", [line]) or ""
            in_ms = re.search(r"(?i)(?<![a-z])(?:ms|msec|millis\w*)\b", phrase)
            if in_ms or 0 < value < 1:  # "step 2" is no time step
                return value / 1000 if in_ms else value
    rate = find_number(rf"{_RATE_WORD}{_UNIT_AFTER_KEY}{_SEPARATOR}({NUMBER})(?!\s*k)", lines)
    rate = rate or find_number(rf"(?<![\w.])({NUMBER})\s*{_RATE_UNIT}", lines)
    rate = rate or find_number(
        rf"\b(?:sampled at|sampling\s*[:=]?|rate\s*[:=])\s*({NUMBER})\s*hz", lines
    )
    rate = rate or find_number(rf"^\W*(?:freq\w*\W*)?({NUMBER})\s*hz\W*$", lines)
    if rate and rate > 1:
        return 1 / rate
    return find_number(r"(?<![\w.])(0?[.,]\d+)\s*s(?:ec\w*)?\.? (?:time )?(?:interval|step)", lines)


def stated_points(lines: list[str]) -> int | None:
    count = find_number(rf"{_COUNT_WORD}{_SEPARATOR}(\d{{1,9}})\b", lines) or find_number(
        r"(?<![\d.,])(\d{3,9}) (?:points|samples)\b(?! ?(?:per|/|a ))", lines
    )
    return int(count) if count else None


def stated_component(lines: list[str]) -> str:
    """The direction of a file's only channel."""
    key = r"\b(?:comp(?:onente?)?|orienta\w+|direction|dir|channel|stream)\.?\s*[:=]\s*(\S+)"
    code = find(r"(?-i:(?<![A-Za-z])([BHE][NLGH][ZNE])(?![A-Za-z]))", lines[:10])
    word = find(r"\b(vertical[e]?|up-down|u-d|(?:up|ud|z|v)(?= comp))\b", lines[:3])
    named = find(key, lines)
    if named and not named.isdecimal():
        return named
    return code or (None if find(r"(horizontal)", lines[:3]) else word) or named or ""


def other_quantity(lines: list[str]) -> Role:
    """What a title says that the values are, if not acceleration: "Joint 1  Abs Vel  UX"."""
    aside = r"(?!\s*(?:pulse|[:=]|at\b))"  # a peak that is quoted, or a kind of record
    return next((role for role, word in _TITLES.items() if find(f"({word}){aside}", lines)), "")


def other_unit(lines: list[str]) -> str | None:
    """A unit that the text gives for the values, and that is none of acceleration."""
    if raw := find(r"[(\[](counts?|m?volts?)[)\]]", lines):
        return raw
    other = r"counts?|m?volts?|m?v|(?:[cm]?m|in)/s(?:ec)?|kine"
    return find(
        rf"(?:{_UNIT_WORD}(?:\s+(?:of|are|in))?[\s:=(\[]*|float, |integer, )({other})[)\].]?\s*$",
        lines,
    )


def stated_scale(lines: list[str]) -> str | None:
    """A line by which the values may be multiples of their unit."""
    for line in lines:
        factor = find_number(rf"\b(?:scale|conversion) factor{_SEPARATOR}({NUMBER})", [line])
        about_values = re.search(rf"(?i){ACCELERATION_WORD}|{_UNIT_WORD}", line[:200])
        unit_part = re.split(r"(?i)\b(?:dt|step|npts|points|samples|at)\b", line[:200])[0]
        if factor not in (None, 1) or (about_values and _MULTIPLE.search(unit_part)):
            return line[:60]
    return None


def listed_names(line: str) -> list[str]:
    """The names after a label, as in "components: E N Z" or "# columns = t (s), NS, EW"."""
    label = r"^[^:=]*\b(?:comp|chan|canal|col|orient|direc|order|field|data|axes)[^:=]*[:=](.*)"
    names = find(label, [line]) or ""
    return re.findall(r"[^\s,;/(\[]+(?:\s*[(\[][^()\[\]]*[)\]])?", names)
