"""The `site` argument: a design spectrum as text, as keys and values, or as a table."""

import difflib
import re
from collections.abc import Callable, Collection
from functools import lru_cache

import numpy as np

from xlvd.errors import InvalidInput
from xlvd.hazard.codes import asce7, asce7_22, ec8, gb50011, ntc, standard2800
from xlvd.hazard.codes.basis import Basis
from xlvd.hazard.spectrum import REFERENCE_DAMPING, Spectrum
from xlvd.hazard.tabulated import DAMPING_RULES, TableSpectrum, names_other_units
from xlvd.udfs.arguments import Argument, Limits, to_number, to_text
from xlvd.udfs.cells import Cell, Grid, is_blank, trimmed
from xlvd.units import Floats

MAX_TEXT = 32_767  # what a cell holds
_EXAMPLE = '"code=EC8; ground=B; ag=0.3"'
_OTHER_QUANTITY = r"m\s*/\s*s|\b(gal|hz|sd|sv|psv|[cm]?m)\b|%\s*g\b|displac|freq"


def plain_word(word: str) -> str:
    """Without case, spaces or punctuation, so that T_C*, TC_star and tcstar are one key."""
    return re.sub(r"[\s_\-()]", "", word.lower().replace("*", "star"))


class Keyed:
    """The values given for one code, or for other options, by key."""

    def __init__(self, code: str, pairs: list[tuple[str, Cell]], keys: Collection[str]) -> None:
        self.code = code
        self.values: dict[str, Cell] = {}
        known = {plain_word(key): key for key in keys}
        for written, cell in pairs:
            word = plain_word(written)
            key = known.get(word) or known.get(_OTHER_KEYS.get(word, ""))
            if key is None:
                near = difflib.get_close_matches(word, list(known), n=1)
                remedy = f"did you mean {known[near[0]]}?" if near else f"use {', '.join(keys)}"
                raise InvalidInput(f"{code} has no parameter {written!r}; {remedy}")
            if key in self.values:
                raise InvalidInput(f"{key} is given twice: keep one")
            self.values[key] = cell

    def has(self, key: str) -> bool:
        return not is_blank(self.values.get(key))

    def _cell(self, key: str) -> Cell:
        if not self.has(key):
            raise InvalidInput(f"{self.code} needs {key}: give its value")
        return self.values[key]

    def number(self, key: str, most: float | None = None) -> float:
        return self.within(key, Limits(above=0, at_most=most))

    def within(self, key: str, limits: Limits) -> float:
        return limits.check(key, _parsed(self._cell(key)))

    def optional(self, key: str, most: float | None = None) -> float | None:
        return self.number(key, most) if self.has(key) else None

    def numbers(self, key: str) -> Floats:
        words = to_text(key, self._cell(key)).split()
        return np.array([to_number(key, _parsed(word)) for word in words])

    def word(self, key: str, options: Collection[str], default: str | None = None) -> str:
        if default is not None and not self.has(key):
            return default
        written = to_text(key, self._cell(key))
        word = plain_word(written)
        for option in options:
            if plain_word(option) in (word, _OTHER_WORDS.get(word)):
                return option
        raise InvalidInput(f"{key} is {written!r}: give one of {', '.join(options)}")


def _parsed(cell: Cell) -> Cell:
    """A number written in text. Formulas that join text write a decimal comma in some locales."""
    if isinstance(cell, str) and re.fullmatch(
        r"\s*[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?\s*", cell
    ):
        return float(cell.replace(",", "."))
    return cell


def _ec8(given: Keyed) -> Spectrum:
    return ec8.ec8(
        given.number("ag"),
        given.word("ground", ec8.GROUNDS[1]),
        int(given.word("type", ("1", "2"), "1")),
        given.optional("importance", 3) or 1.0,
        s=given.optional("S", 4),
        tb=given.optional("TB"),
        tc=given.optional("TC"),
        td=given.optional("TD"),
    )


def _ntc(given: Keyed) -> Spectrum:
    return ntc.ntc(
        given.number("ag"),
        given.number("F0", 5),
        given.number("TC_star", 2),
        given.word("soil", ntc.SOILS),
        given.word("topography", ntc.TOPOGRAPHIES, "T1"),
        s=given.optional("S", 4),
    )


def _ntc_basis(given: Keyed, slv: ec8.FourBranch) -> Basis:
    """With a_g alone, SLC takes the ratio of the two a_g, and the others the shape of SLV."""
    soil = given.word("soil", ntc.SOILS)
    topography, spectra, slc = given.word("topography", ntc.TOPOGRAPHIES, "T1"), {}, None
    for level, state in ntc.LIMIT_STATES.items():
        has_shape = given.has(f"F0_{state}") or given.has(f"TC_star_{state}")
        if not (has_shape or given.has(f"ag_{state}")):
            continue
        ag, of = given.number(f"ag_{state}"), f"_{state}" if has_shape else ""
        if level == "rare" and not has_shape:
            slc = ag / slv.ag
            continue
        f0, s = given.number(f"F0{of}", 5), given.optional("S", 4)
        if s:  # a site study's S is that of SLV, and rises in a weaker earthquake as S_S does
            at_slv = ntc.stratigraphic_factor(soil, slv.ag, slv.amplification)
            s *= max(1.0, ntc.stratigraphic_factor(soil, ag, f0) / at_slv)
        spectra[level] = ntc.ntc(ag, f0, given.number(f"TC_star{of}", 2), soil, topography, s=s)
    return ntc.with_spectra(ntc.basis(slc), slv, spectra)


def _gb50011(given: Keyed) -> Spectrum:
    peak, tg = given.optional("alpha_max"), given.optional("Tg")
    peak_source = tg_source = "Given"
    if peak is None:
        intensity = given.word("intensity", gb50011.INTENSITIES)
        level = given.word("level", gb50011.ALPHA_MAX)
        peak, peak_source = gb50011.alpha_max(intensity, level), f"Intensity {intensity}, {level}"
    if tg is None:
        site_class = given.word("site_class", gb50011.SITE_CLASSES)
        group = int(given.word("group", ("1", "2", "3")))
        level = given.word("level", gb50011.ALPHA_MAX)
        tg = gb50011.characteristic_period(site_class, group, level)
        increase = f", + {gb50011.RARE_TG_INCREASE:g} s as rare" if level == "rare" else ""
        tg_source = f"Class {site_class}, group {group}{increase}"
    return gb50011.GB50011(peak, tg, peak_source, tg_source)


def _asce7(given: Keyed) -> Spectrum:
    level = given.word("level", asce7.LEVELS, "design")
    return asce7.ASCE7(given.number("SDS"), given.number("SD1"), given.number("TL", 20), level)


def _asce7_22(given: Keyed) -> Spectrum:
    level, vs30 = given.word("table", asce7.LEVELS), given.number("vs30")
    return asce7_22.MultiPeriod(
        TableSpectrum(given.numbers("periods"), given.numbers("Sa")), level, vs30
    )


def _standard2800(given: Keyed) -> Spectrum:
    soil = given.word("soil", standard2800.SOILS)
    return standard2800.Standard2800(given.number("A"), soil, given.optional("importance", 3) or 1)


def _table(given: Keyed) -> Spectrum:
    dampings = given.numbers("dampings").tolist() if given.has("dampings") else [REFERENCE_DAMPING]
    return TableSpectrum(
        given.numbers("periods"),
        given.numbers("Sa"),
        tuple(dampings),
        given.word("damping_rule", DAMPING_RULES, "EC8"),
        "User's table" if given.code == "Table" else "Mean of the records",
        given.optional("TC", 4),
    )


_TABLE_KEYS = ("damping_rule", "follows", "TC", "dampings", "periods", "Sa")
_STATE_KEYS = tuple(
    f"{key}_{state}" for state in ntc.LIMIT_STATES.values() for key in ("ag", "F0", "TC_star")
)
_READERS: dict[str, tuple[Callable[[Keyed], Spectrum], tuple[str, ...]]] = {
    "EC8": (_ec8, ("ag", "ground", "type", "importance", "S", "TB", "TC", "TD")),
    "NTC 2018": (_ntc, ("ag", "F0", "TC_star", "soil", "topography", "S", *_STATE_KEYS)),
    "GB 50011": (_gb50011, ("intensity", "level", "site_class", "group", "alpha_max", "Tg")),
    "ASCE 7-16": (_asce7, ("SDS", "SD1", "TL", "level")),
    "ASCE 7-22": (_asce7_22, ("table", "vs30", "periods", "Sa")),
    "Standard 2800": (_standard2800, ("A", "soil", "importance")),
    "Table": (_table, _TABLE_KEYS),
    "Suite mean": (_table, _TABLE_KEYS),
}
CODES = tuple(_READERS)
DESIGN_CODES = tuple(code for code in CODES if _READERS[code][0] is not _table)
_OTHER_KEYS = {"soil": "ground", "ground": "soil", "agr": "ag", "fo": "f0"}
_OTHER_WORDS = {
    "eurocode8": "ec8",
    "en1998": "ec8",
    "en19981": "ec8",
    "ntc": "ntc2018",
    "ntc18": "ntc2018",
    "gb": "gb50011",
    "gb500112010": "gb50011",
    "asce": "asce716",
    "asce7": "asce716",
    "2800": "standard2800",
    "mcer": "mce",
    "designbasis": "design",
    "moderate": "design",
    "severe": "rare",
    "70.10g": "7",
    "80.20g": "8",
    "7.5": "70.15g",
    "8.5": "80.30g",
}


def code_named(cell: Cell) -> str:
    """The one of `CODES` that a name or its usual short form means."""
    return Keyed("A site", [("code", cell)], ["code"]).word("code", CODES)


def _from_pairs(pairs: list[tuple[str, Cell]]) -> tuple[Spectrum, Basis]:
    named = [pair for pair in pairs if _is_code_key(pair[0])]
    code = Keyed("A site", named, ["code"]).word("code", CODES)
    read, keys = _READERS[code]
    given = Keyed(code, [pair for pair in pairs if pair not in named], keys)
    spectrum = read(given)
    return spectrum, _basis(given, spectrum)


def _basis(given: Keyed, spectrum: Spectrum) -> Basis:
    """A table follows the code that it names, and is taken for that code's design level."""
    code = given.code if given.code in DESIGN_CODES else given.word("follows", DESIGN_CODES, "EC8")
    if code == "NTC 2018":
        return _ntc_basis(given, spectrum) if isinstance(spectrum, ec8.FourBranch) else ntc.basis()
    if code == "GB 50011":
        level, corner = given.word("level", gb50011.ALPHA_MAX, "design"), spectrum.corner_period
        return gb50011.basis(spectrum.held_acceleration(0), corner, level)
    if code.startswith("ASCE"):
        return asce7.basis(given.word("level", asce7.LEVELS, "design"), code)
    return standard2800.basis() if code == "Standard 2800" else ec8.basis()


def text_pairs(text: str, name: str, example: str) -> list[tuple[str, Cell]]:
    """The keys and values of text such as `example`."""
    pairs: list[tuple[str, Cell]] = []
    for part in filter(str.strip, re.split(r"[;\n]|,(?=\s*[A-Za-z][\w* ]*=)", text)):
        key, equals, value = part.partition("=")
        if not equals:
            raise InvalidInput(f"{name} holds {part.strip()[:40]!r}: write it like {example}")
        pairs.append((key.strip(), value.strip()))
    return pairs


@lru_cache(maxsize=32)
def _from_text(text: str) -> tuple[Spectrum, Basis]:
    return _from_pairs(text_pairs(text, "site", _EXAMPLE))


def _table_pairs(name: str, grid: Grid) -> list[tuple[str, Cell]]:
    """Rows of period and ordinate, under any headings. More columns are headed by damping."""
    rows = [(at, row) for at, row in enumerate(trimmed(grid), 1) if not all(map(is_blank, row))]
    heading: list[Cell] = []
    while rows and not isinstance(rows[0][1][0], float):
        heading = rows.pop(0)[1]
        if any(isinstance(cell, str) and names_other_units(cell) for cell in heading):
            raise InvalidInput(f"{name} is headed in other units: give periods in s and Sa in g")
    if not rows or len(rows[0][1]) < 2:
        raise InvalidInput(f"{name} holds no spectrum: give rows of period in s and Sa in g")
    if re.search(_OTHER_QUANTITY, " ".join(map(str, heading)).lower()):
        raise InvalidInput(f"{name} is headed in other units: give periods in s and Sa in g")
    values = [[to_number(f"{name}, row {at}", cell) for cell in row] for at, row in rows]
    pairs: list[tuple[str, Cell]] = []
    if len(values[0]) > 2:
        if not heading or not all(isinstance(cell, float) for cell in heading[1:]):
            raise InvalidInput(
                f"{name} has {len(values[0])} columns: give period and Sa only, or head each Sa "
                "column with its damping ratio"
            )
        pairs.append(("dampings", _joined(heading[1:])))
    elif heading and isinstance(heading[1], float) and heading[1] != REFERENCE_DAMPING:
        raise InvalidInput(
            f"{name} has {heading[1]:g} with no period beside it: give the period as a number. "
            "A single column of Sa is the spectrum at 5 % damping"
        )
    pairs.append(("periods", _joined([row[0] for row in values])))
    return [*pairs, ("Sa", _joined([cell for row in values for cell in row[1:]]))]


def _joined(values: Collection[Cell]) -> str:
    return " ".join(f"{value:.7g}" for value in values)


def table_text(table: TableSpectrum) -> str:
    """The keys that give this table again, with its ordinates to four digits."""
    ordinates = " ".join(f"{value:.4g}" for value in table.ordinates.flat)
    return f"dampings={_joined(table.dampings)}; periods={_joined(table.periods)}; Sa={ordinates}"


def site_text(name: str, grid: Grid, table: Grid | None = None) -> str:
    """Any form of site as one line of text. `table` holds the ordinates, if the code needs any."""
    rows = [row for row in trimmed(grid) if not all(map(is_blank, row))]
    if not rows:
        raise InvalidInput(f"{name} is blank: give text like {_EXAMPLE}, or a range")
    if len(rows) == 2 and len(rows[0]) > 2 and any(map(_is_code_key, rows[0])):
        rows = [list(pair) for pair in zip(*rows, strict=True)]
    if len(rows[0]) == 1:
        text = "; ".join(to_text(name, row[0]) for row in rows)
    elif any(_is_code_key(row[0]) for row in rows):
        text = _written([(to_text(f"a key of {name}", row[0]), row[1]) for row in rows])
    else:
        text = _written([("code", "Table"), *_table_pairs(name, grid)])
    if table is not None:
        text += "; " + _written(_table_pairs("the spectrum table", table))
    return text


def _is_code_key(cell: Cell) -> bool:
    return plain_word(str(cell)) == "code"


def _written(pairs: list[tuple[str, Cell]]) -> str:
    return "; ".join(f"{key}={to_text(key, cell)}" for key, cell in pairs if not is_blank(cell))


def read_site(name: str, grid: Grid) -> Spectrum:
    return _from_text(site_text(name, grid))[0]


def read_basis(name: str, grid: Grid) -> Basis:
    """What the site's code demands of the verification."""
    return _from_text(site_text(name, grid))[1]


site_argument = Argument(
    f"The design spectrum: a template's site cell, text such as {_EXAMPLE}, a range of keys and "
    "values, or a table of period in s and Sa in g",
    "",
    read_site,
)
