"""Exported scripts are run in OpenSeesPy, in a process that cannot import xlvd."""

import ast
import csv
import math
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from tests import opensees_libraries
from tests.dynamics.cases import noise
from tests.dynamics.frame_cases import FEATURES
from tests.dynamics.plan_cases import eccentric, noise_pair
from tests.procedures.optimiser.cases import building
from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.solver import analyse
from xlvd.procedures.exports import link_table, opensees_script

RECORD = noise(3, pga=0.4, duration=6.0)


def changed(model, **properties):
    return replace(model, storeys=tuple(replace(each, **properties) for each in model.storeys))


def run_script(text, folder, *runs):
    """What the script prints, and its drifts from OpenSees."""
    (folder / "model.py").write_text(f"import sys; sys.modules['xlvd'] = None\n{text}")
    done = subprocess.run(
        [sys.executable, "model.py", *runs],
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
        env=opensees_libraries.environment(),
    )
    rows = [line.split() for line in done.stdout.splitlines()]
    return done.stdout, [float(row[1]) for row in rows if len(row) == 4 and row[0].isdigit()]


VISCOUS, ELASTOMER = (building(kind, 3, yielding=True) for kind in ("nonlinear", "elastomer"))
MODELS = {
    "viscous, P-Δ": replace(VISCOUS, p_delta=True),
    "α = 0.15, rigid braces": changed(VISCOUS, device=Viscous(200.0, 0.15), k_brace=math.inf),
    "linear, rigid braces, one storey": changed(building("linear", 1), k_brace=math.inf),
    "α = 2, rigid braces": changed(VISCOUS, device=Viscous(8000.0, 2.0), k_brace=math.inf),
    "Takeda, tangent damping": replace(changed(VISCOUS, rule="takeda"), rayleigh="tangent"),
    "loss of strength": changed(
        VISCOUS, drift_capacity=0.005, drift_at_residual=0.02, residual_strength=0.3
    ),
    "generalized Maxwell": ELASTOMER,
    "generalized Maxwell, rigid braces": changed(ELASTOMER, k_brace=math.inf),
    "Kelvin, six storeys": changed(building("linear", 6), device=Viscoelastic(9000.0, 1200.0)),
    "storeys that bend": BendingModel(replace(VISCOUS, p_delta=True), 0.3),
}


@pytest.mark.parametrize("elastomer", [False, True])
def test_the_script_of_a_plan_gives_its_drifts_at_every_edge(elastomer, tmp_path):
    plan, pair = replace(eccentric(2, "takeda"), swapped=elastomer), noise_pair(3, 0.5, 3.0)
    if elastomer:
        plan = plan.with_devices(lambda _: Viscoelastic(9000.0, 300.0, ((2e4, 900.0),)))
    printed, _ = run_script(opensees_script(plan, [pair]), tmp_path)
    rows = [line.split() for line in printed.splitlines() if line.split()[:1] and line[5] in "+-"]
    assert [row[0] for row in rows] == ["1X-", "2X-", "1X+", "2X+", "1Y-", "2Y-", "1Y+", "2Y+"]
    expected = analyse(plan, pair).edge_drift.ravel()
    assert [float(row[1]) for row in rows] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_opensees_gives_the_same_drifts(name, tmp_path):
    model = MODELS[name]
    printed, drifts = run_script(opensees_script(model, [RECORD], {"MCE": 1.5}), tmp_path)
    assert drifts == pytest.approx(analyse(model, RECORD, 1.5).drift, rel=0.01)
    assert "Largest difference in drift: 0." in printed
    assert "Largest difference in damper force: 0." in printed


def test_a_frames_rigid_braces_become_ones_that_opensees_can_run(tmp_path):
    frame = FEATURES["chevrons"]()
    rigid = frame.with_dampers(each._replace(k_brace=math.inf) for each in frame.dampers)
    text = opensees_script(rigid, [RECORD], {"MCE": 1.5})
    braces = map(float, re.findall(r"'k_brace': ([\d.]+)", text))
    written = frame.with_dampers(
        each._replace(k_brace=k) for each, k in zip(frame.dampers, braces, strict=True)
    )
    drifts = run_script(text, tmp_path)[1]
    assert drifts == pytest.approx(analyse(written, RECORD, 1.5).drift, rel=0.01)
    assert drifts == pytest.approx(analyse(rigid, RECORD, 1.5).drift, rel=0.02)


def test_names_stay_text_in_the_script(tmp_path):
    name = 'İzmit """\'\\\nopen("made", "w") # DATA\n'
    record = replace(noise(1, duration=1.0), name=name)
    text = opensees_script(VISCOUS, [record], {name: 1.0}, title=name)
    assignments = ast.parse(text[text.index("\nTITLE = ") : text.rindex("\nif __name__")]).body
    data = {each.targets[0].id: ast.literal_eval(each.value) for each in assignments}
    assert data["TITLE"] == data["RECORDS"][0][0] == data["RUNS"][0]["level"] == name
    assert text.isascii()
    assert len(run_script(text, tmp_path)[1]) == 3
    assert not (tmp_path / "made").exists()


def links(model, direction=""):
    return list(csv.DictReader(link_table(model, direction).splitlines()))[1:]


def test_a_viscous_link_is_one_device_with_its_brace():
    storeys = (VISCOUS.storeys[0], VISCOUS.bare().storeys[1])
    (row,) = links(replace(VISCOUS, storeys=storeys), "=X+")
    assert (row["Link"], row["LinkType"], row["Count"]) == ("DX1", "Damper - Exponential", "2")
    values = [float(row[key]) for key in ("TransKE", "TransK", "TransC", "CExp")]
    assert values == [0, 150_000, 300, 0.3]


def test_viscoelastic_links_add_up_to_the_complex_stiffness():
    brace, kelvin, *arms = (row for row in links(ELASTOMER) if row["Storey"] == "1")
    rate = 6j
    total = float(kelvin["TransKE"]) + rate * float(kelvin["TransCE"])
    total += sum(1 / (1 / float(arm["TransK"]) + 1 / (rate * float(arm["TransC"]))) for arm in arms)
    assert total == pytest.approx(ELASTOMER.storeys[0].device.complex_stiffness(6), rel=1e-6)
    assert float(brace["TransKE"]) == 150_000
