"""Storing what the run's records are like, and how they compare with the design spectrum."""

import numpy as np

from xlvd.hazard import intensity, scaling
from xlvd.hazard.artificial import HIGH_DAMPING
from xlvd.hazard.baseline import CORRECTED
from xlvd.hazard.record import Record
from xlvd.hazard.response_spectrum import pseudo_acceleration
from xlvd.hazard.spectrum import REFERENCE_DAMPING, Spectrum
from xlvd.templates.kit import Press, read_number, write_value
from xlvd.templates.records.matching import store_matches
from xlvd.templates.records.pairing import components
from xlvd.templates.records.suite import ScaledSuite, rule_of, site_of
from xlvd.units import Floats
from xlvd.workbook.book import Book

TABLE_PERIODS = 9
CURVE_POINTS = 150
RANGE_POINTS = 40
_MEASURES = ("names", "factors", "pga", "pgv", "arias", "durations", "sa")
_RATIO_DECIMALS = 6  # a suite scaled to a limit must not miss it by the last digit


def store_compliance(press: Press, suite: ScaledSuite) -> None:
    """Its inputs are read now, and it is written when the press ends."""
    book = press.book
    basis = site_of(book), rule_of(book), read_number(book, "suite_period")
    press.last.append(lambda: _store(book, suite, *basis))


def _store(
    book: Book, suite: ScaledSuite, site: Spectrum, rule: scaling.Rule, period: float
) -> None:
    records = suite.records
    singles = components(records)
    found = scaling.compliance(records, site, rule)
    for name, value in {
        "suite_least_ratio": found.least_ratio,
        "suite_least_at": found.least_at,
        "suite_greatest_ratio": found.greatest_ratio,
        "suite_greatest_at": found.greatest_at,
        "suite_pga_ratio": found.pga_ratio,
        "suite_largest_factor": suite.factors.max(),
        "suite_doubtful": sum(bool({*record.notes} - {CORRECTED}) for record in singles),
    }.items():
        write_value(book, name, round(value, _RATIO_DECIMALS))
    write_value(book, "suite_damped_ratio", _damped_ratio(records, site, rule, period))
    measures = [_measures(*each, period) for each in zip(singles, suite.factors, strict=True)]
    for name, column in zip(_MEASURES, zip(*measures, strict=True), strict=True):
        write_value(book, f"suite_{name}", column)
    _store_table(book, records, site, rule, found)
    _store_curves(book, records, site, rule)
    store_matches(book, suite.matches)


def _target_factor(records: list[Record], rule: scaling.Rule) -> float:
    return rule.pairs.target_factor if records[0].partner else 1.0


def _compared(
    records: list[Record],
    site: Spectrum,
    rule: scaling.Rule,
    periods: Floats,
    damping: float = REFERENCE_DAMPING,
) -> tuple[Floats, Floats]:
    """The target, and a row for each record or pair as the rule measures it, g."""
    spectra = [scaling.rule_spectrum(record, periods, rule, damping) for record in records]
    return _target_factor(records, rule) * site.acceleration(periods, damping), np.array(spectra)


def _damped_ratio(
    records: list[Record], site: Spectrum, rule: scaling.Rule, period: float
) -> float | str:
    if period > site.longest_period:
        return "no target"
    target, spectra = _compared(records, site, rule, np.array([period]), HIGH_DAMPING)
    return float(spectra.mean() / target[0])


def _measures(record: Record, factor: float, period: float) -> tuple[str | float, ...]:
    return (
        record.name + ", baseline corrected" * (CORRECTED in record.notes),
        factor,
        record.pga,
        intensity.pgv(record),
        intensity.arias_intensity(record),
        intensity.significant_duration(record),
        float(pseudo_acceleration(record, period)),
    )


def _store_table(
    book: Book, records: list[Record], site: Spectrum, rule: scaling.Rule, found: scaling.Compliance
) -> None:
    """Even steps across the range, with the governing periods in place of their neighbours."""
    checked = rule.periods(site)
    periods = np.linspace(checked[0], checked[-1], TABLE_PERIODS)
    for governing in (found.greatest_at, found.least_at):
        if not np.isclose(periods, governing).any():
            periods[1 + np.abs(periods[1:-1] - governing).argmin()] = governing
    periods = np.unique(periods)
    target, spectra = _compared(records, site, rule, periods)
    mean = spectra.mean(axis=0)
    extremes = spectra.min(axis=0), spectra.max(axis=0)
    write_value(
        book, "suite_table", np.column_stack((periods, target, mean, mean / target, *extremes))
    )


def _store_curves(book: Book, records: list[Record], site: Spectrum, rule: scaling.Rule) -> None:
    end = min(site.longest_period, max(2.0, 1.25 * rule.longest))
    periods = end * np.linspace(0, 1, CURVE_POINTS) ** 2
    target, spectra = _compared(records, site, rule, periods)
    damped_target, damped = _compared(records, site, rule, periods, HIGH_DAMPING)
    extremes = spectra.min(axis=0), spectra.max(axis=0)
    curves = periods, target, spectra.mean(axis=0), *extremes, damped_target, damped.mean(axis=0)
    write_value(book, "suite_curve", np.column_stack(curves))
    checked = rule.periods(site)
    within = np.geomspace(checked[0], checked[-1], RANGE_POINTS)
    floor = rule.least_ratio * _target_factor(records, rule) * site.acceleration(within)
    write_value(book, "suite_floor", np.column_stack((within, floor)))
