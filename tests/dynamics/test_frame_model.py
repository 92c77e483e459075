"""The frame model against OpenSeesPy, closed forms and the storey solver."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.dynamics import exported, random_frames
from tests.dynamics.cases import noise
from tests.dynamics.frame_cases import FEATURES, VISCOUS, model_of, portal_tables
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.first_yield import first_yield
from xlvd.dynamics.response import QUANTITIES, Analysis, Failure
from xlvd.dynamics.solver import analyse, analyse_many
from xlvd.dynamics.studies import run_bounds
from xlvd.errors import InputError
from xlvd.structure.plane_frame import PlaneFrame
from xlvd.structure.sections import section
from xlvd.structure.storeys import Storey, StoreyModel

RECORD = noise(2, pga=1.4, duration=4.0)
COLUMN = section("HEB 200")


@pytest.mark.parametrize("name", FEATURES)
def test_peaks_agree_with_opensees(name):
    analysis = Analysis(FEATURES[name](), RECORD)
    response = analyse_many([analysis])[0]
    assert response.members.rotation.max() > 0.005
    assert response.energy.imbalance < 0.001
    errors = exported.errors(analysis, response, exported.histories(analysis, 0.0025))
    assert errors.pop("rotation") < 0.0002
    assert errors.pop("acceleration") < 0.02
    assert max(errors.values()) < 0.01, errors


def test_forces_at_one_instant_shears_uplift_and_histories_agree_with_opensees():
    model = FEATURES["gravity load"]()
    model = model.with_devices_scaled(3)
    response = analyse(model, RECORD, histories=True)
    found = exported.histories(Analysis(model, RECORD), 0.0025)
    members, moments = response.members, np.abs(found["moments"]).max(axis=2)
    for index, name in ((0, "HEB 220"), (2, "HEB 260"), (4, "HEB 220")):
        axial, column = found["axial"][:, index], section(name)
        usage = np.abs(axial) / column.area + moments[:, index] / column.plastic_y
        together = abs(members.axial_together[index]) / column.area
        together += members.moment_together[index] / column.plastic_y
        assert together == pytest.approx(usage.max(), rel=0.005)
        assert members.axial_together[index] == pytest.approx(-axial[usage.argmax()], rel=0.05)
    end_shears = found["moments"].sum(axis=2)
    assert members.shear[0] == pytest.approx(np.abs(end_shears[:, 0]).max() / 4, rel=0.01)
    beam = np.abs(end_shears[:, 1]).max() / 7 + 7 * 4 * 7 / 2
    assert members.shear[1] == pytest.approx(beam, rel=0.01)
    in_columns = -end_shears[:, [0, 2, 4]].sum(axis=1) / 4
    assert response.storey_shear[0] == pytest.approx(np.abs(in_columns).max(), rel=0.01)

    pull = found["axial"][:, [0, 2, 4]]
    pull[:, 1] += found["force"][:, 0] * 4 / np.hypot(4, 5)  # the diagonal's foot
    assert response.uplift[2] > 50
    assert response.uplift == pytest.approx(np.maximum(pull.max(axis=0), 0), abs=3)

    histories = response.histories
    for ours, name in ((histories.drift, "drift"), (histories.damper_force, "force")):
        theirs = np.interp(histories.time, found["time"], found[name][:, 0])
        assert np.abs(ours[:, 0] - theirs).max() < 0.05 * np.abs(theirs).max()


@pytest.mark.parametrize("seed", [6, 12, 21, 32, 38, 69])  # 6 and 69 have α > 1
def test_random_frames_agree_with_a_finer_step(seed):
    analysis = random_frames.random_analysis(seed)
    response = analyse_many([analysis])[0]
    assert response.energy.imbalance < 0.01
    assert response.step > 1e-4
    for name, error in random_frames.errors_against_a_finer_step(analysis, response).items():
        assert error < random_frames.TOLERANCES[name] / 2, name


def test_a_late_slow_peak_is_not_cut_off():
    """The finer run may end early. Here the largest drift creeps up long after the shaking."""
    model = FEATURES["chevrons"]()
    late = np.concatenate([0.03 * RECORD.acceleration, np.linspace(0, 0.05, 4000), np.zeros(4000)])
    record = replace(RECORD, acceleration=late)
    whole = analyse(model, record, histories=True)
    assert whole.histories.time[np.abs(whole.histories.drift[:, 0]).argmax()] > 40
    assert analyse(model, record).drift == pytest.approx(whole.drift, rel=1e-4)


def test_the_sac_three_storey_frame_has_its_published_frequencies(reference):
    """Ohtori et al. (2004)."""
    sac = json.loads((reference / "benchmarks/sac-frames.json").read_text())["frames"]["3"]
    bay = sac["bay_m"]
    layout = [
        ["column", "axis", "bay", "beam", "ends"],
        *([f"C{line}", None, bay, "B", None] for line in range(3)),
        ["C3", None, bay, "link", "pinned"],
        ["C4", "weak", None, None, None],
    ]
    storeys = [["height", "mass"], *map(list, zip(sac["heights_m"], sac["masses_t"], strict=True))]
    sections = [["C0", "C1", "C2", "C3", "C4", "B", "link"]]
    sections += [[*row, "W21X44"] for row in zip(*sac["column_lines"], sac["beams"], strict=True)]
    model = model_of(layout, storeys, sections, "fy=345; fy_beam=248; modulus=200000")
    assert 1 / model.periods == pytest.approx(sac["published_hz"], rel=0.005)


def test_a_portal_with_a_rigid_beam_is_a_bilinear_storey():
    tables = portal_tables(bay=30, beam="3 x 5", bracing="chevron", **VISCOUS)
    tables[2][0].append("B My")
    tables[2][1].append(1e6)
    options = "fy=355; modulus=210000; hardening=0.05; interaction=no"
    frame = model_of(*tables, options, 0.05, True)
    stiffness, strength = 24 * 210e6 * COLUMN.inertia_y / 4**3, 355e3 * COLUMN.plastic_y
    storey = Storey(
        50, 4, stiffness, strength, 0.05 / 1.05, "bilinear", 1, Viscous(200, 0.3), 0, 8e4
    )
    ours, theirs = (analyse(m, RECORD, 3) for m in (frame, StoreyModel((storey,), 0.05, True)))
    assert theirs.ductility[0] > 2
    for name in QUANTITIES:
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=0.01), name
    assert vars(ours.energy) == pytest.approx(vars(theirs.energy), abs=0.005 * ours.energy.input)


def test_at_rest_the_members_carry_their_gravity_load():
    model = FEATURES["gravity load"]()
    members = analyse(model, RECORD, 0).members
    static = PlaneFrame(model.building.unbraced()).solve(gravity=7)
    assert members.compression == pytest.approx(-static.axial, rel=1e-5)
    assert members.shear == pytest.approx(static.peak_shear, rel=1e-4)


def test_any_mix_of_models_keeps_its_order_whatever_the_threads():
    storeys = StoreyModel((Storey(100, 3, 5e4),))
    frame = FEATURES["chevrons"]()
    analyses = [Analysis(model, RECORD, scale) for scale in (1, 2) for model in (frame, storeys)]
    calls = []
    together = analyse_many(analyses, threads=2, progress=lambda *counts: calls.append(counts))
    for analysis, outcome in zip(analyses, together, strict=True):
        assert (outcome.drift == analyse(analysis.model, RECORD, analysis.scale).drift).all()
    assert calls[-1] == (4, 4)


def test_studies_scale_the_devices_and_share_one_condensation():
    model = FEATURES["chevrons"]()
    bounds = run_bounds(model, [RECORD], 0.5, 2)
    lower, upper = (suite.peaks("devices.force") for suite in (bounds.lower, bounds.upper))
    assert (upper > 2 * lower).all()
    assert model.with_devices_scaled(2).frame is model.bare().frame
    assert not analyse(model.bare(), RECORD).damper_force.any()


def test_a_storeys_dampers_are_shared_out_among_its_bays():
    model = FEATURES["linked frames"]()
    assert [place.dampers for place in model.device_places] == [2, 2, 1, 2, 2, 1, 0, 0, 0]
    fewer = model.with_dampers(
        each._replace(dampers=min(each.dampers, 3)) for each in model.dampers
    )
    assert [place.dampers for place in fewer.device_places[:3]] == [2, 1, 0]
    assert model.device_places[2].line == "frame inner, bay 1"


def test_first_yield_of_a_linear_frame_is_its_plastic_over_its_elastic_moment():
    model = model_of(*portal_tables(), "fy=355; interaction=no")
    elastic = replace(model, options=replace(model.options, hinges=False))
    records = [RECORD, RECORD.scaled(0.05)]
    expected = [
        355e3 * COLUMN.plastic_y / analyse(elastic, each).members.moment[0] for each in records
    ]
    assert first_yield(model, records) == pytest.approx(expected, rel=0.006)
    assert first_yield(model, records[:1], "beam")[0] == np.inf


def test_collapses_are_named():
    model = model_of(*portal_tables(), p_delta=True)
    assert analyse(model, RECORD, 30) == Failure(
        "collapse", "storey 1 passed a drift ratio of 10 %"
    )
    layout, storeys, sections = portal_tables()
    storeys[1][1] = 5000
    heavy = model_of(layout, storeys, sections, p_delta=True)
    assert analyse(heavy, RECORD).reason == "storey 1 is unstable under gravity alone (P-Δ)"
    crushed = model_of(*portal_tables(2, head_load=2400, bracing="diagonal", c=3000, k_brace=2e5))
    assert "column of storey 1, line 2 reached A f_y" in analyse(crushed, RECORD).reason
    with pytest.raises(InputError, match="gravity load alone yields the column of storey 1"):
        model_of(*portal_tables(head_load=3000))


def test_storey_models_never_load_this_solver():
    code = (
        "import sys, xlvd.udfs;"
        "from xlvd.dynamics.solver import warm_up; warm_up();"
        "assert 'xlvd.dynamics.condensed.kernel' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
