"""The rules of docs/optimiser.md, on plain objects."""

from functools import cache

import numpy as np
import pytest

from tests.verification.buildings import EC8_SITE, basis, dampers, frame, records_for
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.plan import PlanLayout
from xlvd.verification import Choices, InPlan, Place, Planes, optimise, verify
from xlvd.verification._plan import PLANE_DRIFT

TIGHT = {"drift_site": 0.005}


def optimised(structure=None, start=None, on=None, **choices):
    on, structure = on or basis(changes=TIGHT), structure or frame()
    records = records_for(on.site, getattr(structure, "twists", False))
    return optimise(
        structure, dampers() if start is None else start, on, records, Choices(**choices)
    )


@cache
def usual():
    return optimised()


def storeys(found):
    return {at.storey: each.count for at, each in found.dampers.items()}


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(each, marks=pytest.mark.thorough) for each in range(2, 16))]
)
def test_the_answer_passes_verify_and_its_rounded_order_covers_the_demand(seed):
    random = np.random.default_rng(seed)
    model = frame(*random.uniform(0.6, 1.3, 2))
    changes = {"drift_site": random.uniform(0.006, 0.009), "few_dampers_margin": 1 + seed % 2 * 0.3}
    on = basis(changes=changes)
    found = optimised(model, dampers(c=random.uniform(100, 1500)), on, unseen=())
    again = verify(model, found.dampers, on, records_for(EC8_SITE))
    assert not again.failed and again.tender == found.verification.tender
    assert len(again.tender.types) <= 3
    assert all(np.all(np.array(e.rated) >= e.needed) for e in again.tender.types)


def test_it_is_cheaper_than_its_start_and_than_equal_dampers():
    found = usual()
    assert found.start.passes and found.price <= found.equal.price < found.start.price


def test_a_closed_storey_that_stops_it_is_named_with_the_cure():
    found = optimised(counts={Place("X", 1): 0}, unseen=())
    assert found.dampers is None and found.price is None
    assert "Drift ratio" in str(found) and "in storey 1" in str(found)
    assert "allowing dampers in storey 1" in str(found)


@pytest.mark.thorough
def test_the_optimum_of_a_plan_also_passes_on_the_storeys_that_bend_beside_it():
    """With little twist the plane model governs."""
    layout = PlanLayout(24, 12, (0, 12), (0, 24), torsional_period=0.25)
    plan = InPlan(frame(), frame(), layout, Planes({"X": BendingModel(frame(), 0.5)}))
    found = optimised(plan, dampers() | dampers("Y"), unseen=()).verification
    (beside,) = (each for each in found.checks if each.label.startswith(PLANE_DRIFT))
    assert not found.failed and 0.9 < beside.utilisation <= 1
