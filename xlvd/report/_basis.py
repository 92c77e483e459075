"""The earthquakes, and the rules that the design is held to."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from xlvd.hazard.spectrum import Spectrum
from xlvd.report._content import Block, Chart, Curve, Figure, Line, Section
from xlvd.report._drawings import BLUE, RED
from xlvd.report._units import Units
from xlvd.verification import Basis, Verification
from xlvd.verification._basis import RULES

# Provisions that the engineer cannot change.
_OF_RECORDS = {
    "least_duration": ("Least length of an artificial record", "s"),
    "real_share": ("Least share of real records", "%"),
    "record_ceiling": ("Most that the mean of real records may be, over the target", ""),
    "record_shear_each": ("Least base shear of a record, over that of modal analysis", "%"),
    "record_shear_mean": ("Least mean base shear of the records, likewise", "%"),
}


def basis(found: Verification, units: Units) -> Iterator[Section]:
    own, site = found.basis, found.basis.site
    spectra = {key: each for key, each in own.code.spectra.items() if key in own.levels}
    opening: list[Block] = [f"{site.label}. {site.damping_note}".strip()]
    yield Section(
        f"Spectrum of the site: {own.levels['site'].name}", [*opening, *_shape([site], units)]
    )
    if spectra:
        names = [own.levels[key].name for key in spectra]
        blocks: list[Block] = [*_shape(list(spectra.values()), units), _covering(own, spectra)]
        yield Section(f"Spectrum of {', '.join(names)}", blocks, names)
    levels = list(own.levels.values())
    yield Section(
        "Earthquake levels",
        [
            units.table(
                ("Level", "", [each.name for each in levels]),
                ("Factor on the spectrum", "", [each.factor for each in levels]),
                ("PGA", "g", [each.factor * site.pga for each in levels]),
                ("Source", "", [_source(own, f"factor_{each.key}", units) for each in levels]),
            )
        ],
    )
    yield Section(f"Rules, by {own.code.code}", list(_rules(found, units)))


def _shape(spectra: Sequence[Spectrum], units: Units) -> Iterator[Line]:
    """Side by side: they are of one code."""
    for own in zip(*(each.parameters for each in spectra), strict=True):
        first, sources = own[0], "; ".join(dict.fromkeys(each.source for each in own))
        yield units.line(first.key, first.meaning, [e.value for e in own], first.unit, sources)


def _covering(own: Basis, spectra: Mapping[str, Spectrum]) -> Figure:
    periods, charts = np.linspace(0, min(own.site.longest_period, 4.0), 200), []
    for key, spectrum in spectra.items():
        run = own.levels[key].factor * own.site.acceleration(periods)
        curves = [
            Curve("Its own spectrum", periods, spectrum.acceleration(periods), "dashed", RED),
            Curve("The site's, times the factor", periods, run, "line", BLUE),
        ]
        from_zero: Any = {"x_range": (0, None), "y_range": (0, None)}
        charts.append(Chart(own.levels[key].name, "Period (s)", "S_a (g)", curves, **from_zero))
    return Figure(charts, "Each level is run as the site's records times a factor.", 150)


def _rules(found: Verification, units: Units) -> Iterator[Block]:
    own, twists = found.basis, found.structure.twists
    for key, rule in RULES.items():
        kind, _, level = key.partition("_")
        is_idle = kind in ("drift", "acceleration") and level not in own.levels
        is_idle |= kind == "factor" or key == ("torsion" if twists else "eccentricity")
        if not is_idle and own.value(key) is not None:
            source = _source(own, key, units)
            yield units.line("", own.meaning(key), own.value(key), rule.unit, source)
    for level, limits in own.storey_drifts.items():
        if any(limits) and level in own.levels:
            texts = [units.text(each, "%") for each in own.drift_limits(level, len(limits))]
            meaning = f"{own.meaning(f'drift_{level}')}, by storey from the lowest"
            yield Line("", meaning, ["; ".join(each or "none" for each in texts)], "%", "Your own")
    for key, (meaning, unit) in _OF_RECORDS.items():
        if (provision := own.rules.provisions[key]).value:
            yield units.line("", meaning, provision.value, unit, provision.source)
    for each in own.temperatures:
        source = f"Relaxation times are {units.text(each.shift)} times as long" * (each.shift != 1)
        yield units.line(
            "", f"Factor on the elastomer's force, {each.label}", each.force, "", source
        )
    if any("(unconfirmed)" in each.source for each in own.rules.provisions.values()):
        yield "A value marked (unconfirmed) has not been compared with the code's text: look it up."


def _source(own: Basis, key: str, units: Units) -> str:
    """Beside a value of the engineer's own, the code's."""
    provision, unit = own.rules.provisions[key], RULES[key].unit
    if provision.value is None or own.value(key) == provision.value:
        return own.clause(key)
    code = f"{units.text(provision.value, unit)} {unit}".strip()
    return f"{own.clause(key)}, in place of {code}: {provision.source}"
