"""The storey model that bends, against OpenSeesPy, the storey solver and a frame."""

from dataclasses import replace

import numpy as np
import pytest

from tests.dynamics import exported
from tests.dynamics.cases import noise
from tests.dynamics.frame_cases import reference_case, storey_models_of
from tests.procedures.optimiser.cases import building
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.response import QUANTITIES, Analysis
from xlvd.dynamics.solver import analyse
from xlvd.errors import InputError

RECORD = noise(3, pga=1.0, duration=4.0)
VISCOUS = replace(building("nonlinear", 6, yielding=True), p_delta=True)
TAKEDA = replace(VISCOUS, storeys=tuple(replace(s, rule="takeda") for s in VISCOUS.storeys))
MODELS = {
    "α = 0.3, P-Δ": BendingModel(VISCOUS, 0.4),
    "Takeda": BendingModel(TAKEDA, 0.2),
    "linear, elastic": BendingModel(building("linear", 8), 0.45),
    "elastomer": BendingModel(building("elastomer", 4, yielding=True), 0.4),
}


@pytest.mark.parametrize("name", MODELS)
def test_peaks_agree_with_opensees(name):
    response = analyse(MODELS[name], RECORD)
    theirs = exported.peaks(Analysis(MODELS[name], RECORD), 0.00125)
    assert response.drift == pytest.approx(theirs["drift"], rel=0.005)
    assert response.damper_force == pytest.approx(theirs["force"], rel=0.005)
    assert response.acceleration == pytest.approx(theirs["acceleration"], rel=0.02)
    assert "elastic" in name or response.ductility.max() > 1.5
    assert response.energy.imbalance < 0.01


@pytest.mark.parametrize("model", [VISCOUS, TAKEDA])
def test_without_a_share_it_repeats_the_storey_solver(model):
    ours, theirs = analyse(BendingModel(model, 0.0), RECORD), analyse(model, RECORD)
    for name in QUANTITIES:
        expected = getattr(theirs, name)
        assert getattr(ours, name) == pytest.approx(expected, abs=0.02 * expected.max()), name


def test_fitted_to_a_tall_frame_it_finds_the_frames_peak_drift(reference):
    """The frame's drifts are those of OpenSees, in frames.json."""
    case = reference_case(reference, "fifteen-storey-elastic")
    frame, record, scale = vars(case["analysis"]).values()
    shears, bends = (analyse(each, record, scale) for each in storey_models_of(frame))
    peak = max(case["peaks"]["drift"] / frame.heights)
    assert bends.drift_ratio.max() == pytest.approx(peak, rel=0.05)
    worst = [np.abs(each.drift / case["peaks"]["drift"] - 1).max() for each in (shears, bends)]
    assert worst[1] < worst[0] / 2


def test_damping_on_the_tangent_stiffness_is_refused():
    with pytest.raises(InputError, match="choose initial"):
        BendingModel(replace(VISCOUS, rayleigh="tangent"), 0.3)
