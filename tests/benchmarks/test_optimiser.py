"""`pytest tests/benchmarks/test_optimiser.py -s` prints the figures of docs/optimiser.md.

The peer of each search is one verification of its answer, in the same run.
"""

import time
from dataclasses import replace

import pytest

from tests.structure.spatial.cases import reference_case, reference_structure
from tests.support import column, new_book, set_inputs, value
from xlvd.dynamics.plan import PlanLayout
from xlvd.hazard import scaling
from xlvd.hazard.artificial import artificial_suite
from xlvd.hazard.codes import ec8
from xlvd.structure.imported.whole import read_whole_model
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.templates.catalogue import KINDS, declare, press
from xlvd.templates.records import unseen_suite
from xlvd.templates.verification.reading import read_job
from xlvd.verification import Basis, Catalogue, InPlan, InSpace, optimise, verify
from xlvd.verification._records import code_rule


def tower(reference):
    storeys = tuple(
        Storey(600, 3.5, 9e5 * share, 12_000 * share, 0.05)
        for share in (1 - 0.7 * (at / 19) ** 2 for at in range(20))
    )
    model = StoreyModel(storeys, 0.03, True)
    return InPlan(model, model, PlanLayout(36, 24, (0, 24), (0, 36), eccentricity_x=2.0))


def case_d(reference):
    return InSpace(reference_structure(reference_case(reference, "D")))


def six_storeys(reference):
    path = reference / "buildings" / "steel6-links-blank-property-v16.e2k"
    return InSpace(read_whole_model(path).structure)


@pytest.mark.parametrize(
    ("building", "drift"), [(six_storeys, 0.01), (case_d, 0.01), (tower, 0.007)]
)
def test_a_search_takes_no_longer_than_fifteen_verifications(reference, building, drift):
    structure, site = building(reference), ec8.ec8(0.25, "C")
    basis = Basis(site, ec8.basis(), {"drift_site": drift}, catalogue=Catalogue(size_braces=True))
    made = artificial_suite(site, 7, 1, pairs=True)
    rule = code_rule(structure, basis, made)
    records = scaling.scaled(made, scaling.factors_to_rule(made, site, rule), rule)
    started = time.process_time()
    found = optimise(structure, {}, basis, records)
    between = time.process_time()
    assert found.dampers and not verify(structure, found.dampers, basis, records).failed
    search, peer = between - started, time.process_time() - between
    print(f"\n{building.__name__}: {search:.0f} s, {search / peer:.1f} verifications. {found}")
    assert search <= 15 * peer


@pytest.mark.parametrize("kind", KINDS)
def test_the_adopted_optimum_on_forty_unseen_records(kind):
    book = new_book(kind)
    if kind == "viscoelastic-mse":  # Optimise finds the paper's braces a third too weak
        set_inputs(book, typed_brace=["HEB 200"] * len(column(book, "storey_height")))
    press(book, "optimise")
    press(book, "adopt")
    assert not value(book, "verdict").startswith("FAILS")
    (directions, _) = declare(kind).actions["optimise"][-1].args
    job = read_job(book, directions, unseen_suite(book, 40, 2))  # the search had batch 1
    found = job._replace(basis=replace(job.basis, statistic="mean")).verify()
    hard = {each.quantity for each in found.limits if each.unmet == "FAIL"} - {"brace"}
    used = max(each.utilisation or 0 for each in found.checks if each.quantity in hard)
    prices = " | ".join(f"{value(book, name):,.0f}" for name in ("opt_start_price", "opt_price"))
    print(f"\n| `{kind}` | {prices} | {100 * used:.0f} % |")
    assert used <= 1.05
