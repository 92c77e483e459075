import math
from dataclasses import replace

import numpy as np
import pytest

from xlvd.dampers.devices import Viscoelastic, Viscous, linearised
from xlvd.dynamics.modal import added_damping, modes, rayleigh_factors
from xlvd.dynamics.solver import analyse
from xlvd.errors import InputError, ValidityWarning
from xlvd.hazard.record import Record
from xlvd.structure.storeys import Storey, StoreyModel

FRAME = Storey(200, 3.0, 80_000)  # 20 rad/s on its own


@pytest.mark.parametrize("count", [1, 2, 7, 40])
def test_uniform_building(count):
    """ω_j = 2 √(k/m) sin(θ_j / 2) and φ_ij = sin(i θ_j), with θ_j = (2j - 1) π / (2N + 1)."""
    found = modes(StoreyModel((FRAME,) * count))
    angles = (2 * np.arange(1, count + 1) - 1) * np.pi / (2 * count + 1)
    shapes = np.sin(np.outer(angles, np.arange(1, count + 1)))
    assert found.periods == pytest.approx(2 * np.pi / (40 * np.sin(angles / 2)))
    assert found.shapes == pytest.approx(shapes / shapes[:, -1:], abs=1e-8)
    assert found.mass_ratios.sum() == pytest.approx(1)
    assert found.participation @ found.shapes == pytest.approx(1)


def test_rayleigh_damping_is_met_in_the_first_two_modes():
    model = StoreyModel((FRAME, replace(FRAME, mass=90), FRAME), damping=0.04)
    on_mass, on_stiffness = rayleigh_factors(model)
    omega = 2 * np.pi / modes(model).periods[:2]
    assert (on_mass / omega + on_stiffness * omega) / 2 == pytest.approx(0.04)
    assert rayleigh_factors(StoreyModel((FRAME,), 0.04)) == pytest.approx((1.6, 0))


def test_linear_dampers_proportional_to_stiffness():
    """ξ_j = n c cos²θ ω_j / (2 k)."""
    model = StoreyModel((replace(FRAME, dampers=2, device=Viscous(900), angle=30),) * 4)
    added, periods = added_damping(model), modes(model).periods
    assert added.periods == pytest.approx(periods)
    assert added.ratios == pytest.approx(2 * 900 * 0.75 * np.pi / periods / 80_000)


def test_a_kelvin_spring_shortens_the_period():
    added = added_damping(
        StoreyModel((replace(FRAME, dampers=1, device=Viscoelastic(45_000, 500)),))
    )
    assert added.periods == pytest.approx(2 * np.pi / 25)
    assert added.ratios == pytest.approx(500 / (2 * 200 * 25))


@pytest.mark.parametrize("alpha", [0.1, 0.5, 1, 2])
def test_the_linearised_dashpot_dissipates_as_much(alpha):
    velocity = 0.3 * np.abs(np.sin(np.linspace(0, np.pi, 20_000, endpoint=False)))
    ratio = np.mean(700 * velocity ** (1 + alpha)) / np.mean(velocity**2)
    assert linearised(Viscous(700, alpha), 0.3) == pytest.approx(ratio, rel=1e-4)


def test_added_damping_predicts_the_resonant_amplitude_of_a_nonlinear_damper_on_a_brace():
    storey = replace(FRAME, dampers=1, device=Viscous(150, 0.5), k_brace=40_000)
    model, drift = StoreyModel((storey,), damping=0), 0.015
    added = added_damping(model, drift / 3.0)
    omega = 2 * math.pi / added.periods[0]
    time = np.arange(4000) * 0.005
    shaking = 2 * added.ratios[0] * omega**2 * drift / 9.81 * np.sin(omega * time)
    history = analyse(model, Record("harmonic", 0.005, shaking), histories=True).histories.drift
    assert np.abs(history[-200:]).max() == pytest.approx(drift, rel=0.03)
    with pytest.raises(InputError, match="give a drift_ratio"):
        added_damping(model)


def test_a_mode_whose_iteration_does_not_settle_is_named():
    """Nearly rigid-plastic dampers lock and slip in turn near a node of the third mode."""
    storey = Storey(400, 3.5, 3e5, dampers=4, device=Viscous(400, 0.15), k_brace=2e5)
    with pytest.warns(ValidityWarning) as said:
        added_damping(StoreyModel((storey,) * 5), 0.005)
    assert any("of mode 3 are rough" in str(each.message) for each in said)
    assert not any("of mode 1 " in str(each.message) for each in said)
