"""The records, against the spectrum that they stand for."""

from collections.abc import Iterator

import numpy as np

from xlvd.hazard import scaling
from xlvd.report._content import Block, Chart, Curve, Figure, Section
from xlvd.report._drawings import BLUE, GREY, PALE, RED
from xlvd.report._units import Units
from xlvd.verification import Verification
from xlvd.verification._records import code_rule

_HIGH_DAMPING = 0.2


def records(found: Verification, units: Units) -> Iterator[Section]:
    suite, site = found.records, found.basis.site
    rule = found.basis.record_rule or code_rule(found.structure, found.basis, suite)
    fit, paired = scaling.compliance(suite, site, rule), all(each.partner for each in suite)
    span = f"{units.text(rule.shortest, count=3)} to {units.text(rule.longest, count=3)} s"
    most = f"At most {rule.greatest_ratio:g}. " if rule.greatest_ratio else ""
    blocks: list[Block] = [
        Figure(
            [_spectra(found, rule, each) for each in (0.05, _HIGH_DAMPING)],
            "Spectra of the records as scaled, against the target. The code's rule is at 5 %; "
            "a building with dampers responds more nearly as at 20 %."
            + f" Each pair: {rule.pairs.description}."
            * paired,
        ),
        units.line(
            "",
            f"Mean spectrum over the target, least from {span}",
            fit.least_ratio,
            source=f"At least {rule.least_ratio:g}. It is at {fit.least_at:.2f} s",
        ),
        units.line(
            "",
            "The same, greatest",
            fit.greatest_ratio,
            "",
            f"{most}It is at {fit.greatest_at:.2f} s",
        ),
        units.line(
            "",
            "Mean PGA over the site's",
            fit.pga_ratio,
            source=f"At least {rule.least_pga_ratio:g}" * bool(rule.least_pga_ratio),
        ),
        units.table(
            ("Record", "", [each.name for each in suite]),
            ("Kind", "", ["artificial" if each.artificial else "real" for each in suite]),
            ("PGA", "g", [each.pga for each in suite]),
            ("Second component", "", [each.partner and each.partner.name for each in suite]),
            ("Its PGA", "g", [each.partner and each.partner.pga for each in suite]),
            ("Length", "s", [each.duration for each in suite]),
            ("Step", "s", [each.dt for each in suite]),
        ),
    ]
    yield Section("", blocks)


def _spectra(found: Verification, rule: scaling.Rule, damping: float) -> Chart:
    site, paired = found.basis.site, all(each.partner for each in found.records)
    longest = min(max(1.25 * rule.longest, 2.0), site.longest_period)
    periods = np.geomspace(0.02, longest, 160)
    each = np.array([scaling.rule_spectrum(e, periods, rule, damping) for e in found.records])
    target = site.acceleration(periods, damping) * (rule.pairs.target_factor if paired else 1)
    top, ends = 1.05 * max(each.max(), target.max()), (rule.shortest, rule.longest)
    curves = [
        Curve("Range of the rule", np.repeat(ends, 2), [0, top, top, 0], "area", PALE),
        *(Curve("Each record", periods, own, "thin", GREY) for own in each),
        Curve("Their mean", periods, each.mean(axis=0), "line", BLUE),
        Curve("Target", periods, target, "dashed", RED),
    ]
    axes = "Period (s)", "Pseudo-acceleration (g)"
    title = f"At {100 * damping:g} % damping"
    return Chart(title, *axes, curves, x_range=(0, longest), y_range=(0, top))
