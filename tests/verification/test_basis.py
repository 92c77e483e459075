"""What a basis asks of its records, its rules and its order, on plain objects."""

import random
from dataclasses import replace

import numpy as np
import pytest

from tests.verification.buildings import (
    ASCE_SITE,
    EC8_SITE,
    basis,
    dampers,
    frame,
    records_for,
    verified,
)
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.solver import analyse
from xlvd.hazard.codes import asce7, ec8, gb50011, ntc
from xlvd.verification import Planes
from xlvd.verification._basis import RULES
from xlvd.verification._dampers import on_line
from xlvd.verification._records import record_doubts

CODES = {
    "EC8": ec8.basis(),
    "ASCE": asce7.basis(),
    "NTC": ntc.basis(1.25),
    "GB": gb50011.basis(0.45, 0.4, "design"),
}


def doubts(code, records, **changes):
    on = replace(basis(code=CODES[code]), **changes)
    return {e.subject: e.text for e in record_doubts(Planes({"X": frame()}), on, records)}


def times(factor, **changes):
    records = records_for(EC8_SITE)
    return [replace(e, acceleration=factor * e.acceleration, **changes) for e in records]


@pytest.mark.parametrize("code", CODES)
def test_each_rule_is_named_if_it_is_weaker_than_the_codes_and_only_then(code):
    own, named = basis(code=CODES[code], changes={"factor_frequent": 1.0}), 0
    before = {each.subject for each in own.doubts()}
    for key, rule in RULES.items():
        value = own.rules.provisions[key].value
        if value and rule.weaker and key != "drift_site":
            weaker, safer = (1.01, 0.99) if rule.weaker == ">" else (0.99, 1.01)
            for factor, expected in ((weaker, {key}), (safer, set())):
                changed = replace(own, changes={**own.changes, key: factor * value})
                assert {each.subject for each in changed.doubts()} - before == expected
            named += 1
    assert named >= 9


def test_real_records_on_an_ntc_site_may_not_exceed_130_per_cent():
    """NTC 2018, 3.2.3.6."""
    assert "record_scaling" not in doubts("NTC", times(1.0, artificial=False))
    assert "1.3" in doubts("NTC", times(1.4, artificial=False))["record_scaling"]
    assert "record_scaling" not in doubts("EC8", times(1.4, artificial=False))


def test_gb_50011_asks_for_real_records_that_each_give_65_per_cent_of_the_modal_shear():
    """GB 50011, 5.1.2."""
    assert "record_source" in doubts("GB", times(1.0))
    first, *others = times(1.15, artificial=False)
    assert doubts("GB", [first, *others]) == {}
    weak = replace(first, acceleration=0.5 * first.acceleration)
    assert "65 %" in doubts("GB", [weak, *others])["record_own_factor"]


def test_short_artificial_records_are_named():
    short = [replace(e, acceleration=e.acceleration[:1500]) for e in records_for(EC8_SITE)]
    assert "25 s" in doubts("NTC", short)["record_duration"]


@pytest.mark.parametrize("statistic", ["mean", "84th percentile"])
def test_three_records_are_verified_only_by_their_envelope(statistic):
    three = times(1.2)[:3]
    assert doubts("EC8", three) == {}
    assert list(doubts("EC8", three, statistic=statistic)) == ["statistic"]


def test_no_more_added_damping_is_credited_than_the_code_allows():
    """GB 50011, 12.3.4: 25 %."""
    found = verified(fitted=dampers(c=900.0), on=basis(code=CODES["GB"]))
    assert found.added_damping["X"]["site"] > found.credited_damping["X"] == 0.25


@pytest.mark.parametrize("seed", range(4))
def test_no_ordered_capacity_is_below_the_demand_of_any_case(seed):
    """The demands are worked out here, from the solver, with the margins at their least."""
    draw, site = random.Random(seed), ASCE_SITE if seed % 2 else EC8_SITE
    fitted = {}
    for place, damper in dampers().items():
        count, alpha = draw.randint(1, 6), draw.choice([0.15, 0.5, 1])
        device = Viscous(draw.uniform(2500, 6000) / count, alpha)
        fitted[place] = replace(damper, device=device, count=count)
    margins = ("velocity_factor", "stroke_factor", "few_dampers_margin", "torsion")
    rare, bounds = draw.uniform(1.1, 1.5), (draw.uniform(0.6, 1), 1, draw.uniform(1, 1.5))
    changes = dict.fromkeys(margins, 1.0) | {"force_tolerance": 0.0, "factor_rare": rare}
    changes |= {"lower_bound": bounds[0], "upper_bound": bounds[2]}
    found, model = verified(fitted=fitted, on=basis(site, changes=changes)), frame()
    ordered = np.array([each.order.capacity for each in found.schedule]).T
    for level in (1, rare):
        for bound in bounds:
            damped = on_line(model, fitted, "X").with_devices_scaled(bound)
            runs = [analyse(damped, each, level) for each in records_for(site)]
            for peak, capacity in zip(("force", "stroke", "velocity"), ordered, strict=True):
                demand = np.mean([getattr(run, f"damper_{peak}") for run in runs], axis=0)
                assert (capacity >= demand * (1 - 1e-4)).all()
