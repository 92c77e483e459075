import numpy as np
import pytest

from tests.dynamics import exported
from tests.dynamics.frame_cases import FEATURES, model_of, portal_tables
from xlvd.dynamics.frame_pushover import push_frame
from xlvd.errors import ValidityWarning
from xlvd.procedures.performance_point import floor_forces
from xlvd.structure.eurocode3 import axial_reduction
from xlvd.structure.sections import section

COLUMN = section("HEB 200")
MOMENT, SQUASH = 355e3 * COLUMN.plastic_y, 355e3 * COLUMN.area


@pytest.mark.parametrize(
    ("name", "leftwards"),
    [("gravity load", False), ("interaction", False), ("concrete", True), ("linked frames", False)],
)
def test_the_curve_and_the_rotations_agree_with_opensees(name, leftwards):
    model = FEATURES[name]()
    forces = floor_forces(model, "height")
    push = push_frame(model, forces, 0.04, leftwards)
    curve = push.curve
    shears, rotations = exported.pushover(model, forces, curve.end * (-1) ** leftwards)
    found = np.interp(np.linspace(0, curve.end, shears.size), curve.displacement, curve.force)
    assert found == pytest.approx(shears, abs=0.005 * shears.max())
    assert push.rotations[-1] == pytest.approx(rotations, abs=0.0003)
    assert (push.drifts[-1] / model.heights).max() == pytest.approx(0.04)


def test_a_sway_mechanism_has_its_closed_form_strength_less_p_delta():
    model = model_of(*portal_tables(), "fy=355; hardening=0; interaction=no", p_delta=True)
    curve = push_frame(model, np.ones(1), 0.05).curve
    assert curve.force[-1] == pytest.approx(4 * MOMENT / 4 - 9.81 * 50 * 0.05, rel=1e-4)


@pytest.mark.parametrize("axis", ["strong", "weak"])
def test_axial_force_lowers_the_strength_as_in_eurocode_3(axis):
    # The span is so long that overturning adds next to nothing to the columns' forces.
    tables = portal_tables(bay=100, axis=axis, beam="HEM 1000", head_load=0.6 * SQUASH)
    curve = push_frame(model_of(*tables, "fy=355; hardening=0"), np.ones(1), 0.08).curve
    plastic = MOMENT if axis == "strong" else 355e3 * COLUMN.plastic_z
    reduced = plastic * axial_reduction(COLUMN, 0.6, axis == "weak", plastic=True)
    assert curve.peak == pytest.approx(4 * reduced / 4, rel=1e-3)


def test_a_crushed_column_ends_the_push():
    tables = portal_tables(bay=0.3, head_load=0.9 * SQUASH)
    with pytest.warns(ValidityWarning, match="column of storey 1, line 2 reaches A f_y"):
        push = push_frame(model_of(*tables), np.ones(1), 0.2)
    assert push.drifts[-1, 0] < 0.2 * 4
