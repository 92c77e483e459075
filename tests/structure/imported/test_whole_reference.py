"""Real models against the periods that ETABS logged and that CSI publishes."""

import json

import numpy as np
import pytest

from xlvd.dynamics.solver import analyse
from xlvd.dynamics.spatial import SpatialModel
from xlvd.errors import InvalidInput
from xlvd.hazard.record import Record
from xlvd.structure.imported.comparison import compare, read_results, results_beside
from xlvd.structure.imported.whole import read_whole_model

LOGGED = [
    "rc3-membrane-v19.$et",
    "rc3-membrane-v22.e2k",
    "rc3-shell-rigid-v22.e2k",
    "rc3-shell-semirigid-v22.e2k",
    "rc4-iran-a-v19.$et",
    "rc4-shell-slabs-v23.$et",
    "rc5-iran-rotated-v19.$et",
    "rc5-iran-rotated-one-release-v19.$et",
]


@pytest.fixture(scope="module")
def manifest(reference):
    entries = json.loads((reference / "buildings/manifest.json").read_text(encoding="utf-8"))
    return {each["file"]: each for each in entries}


@pytest.mark.parametrize("file", LOGGED)
def test_the_first_three_periods_are_those_of_etabs(reference, manifest, file):
    model, results = read_whole_model(reference / "buildings" / file), manifest[file]["results"]
    assert model.modes(3).periods == pytest.approx(results["periods_s"][:3], rel=0.015)
    assert (model.with_p_delta is not None) == results.get("with_p_delta", False)
    # That file's mass source has INCLUDELOADS "No", beside 172 dead loads.
    assert ["dead loads" in each for each in model.doubts] == [True] * ("rc4-shell" in file)
    if "mass_ratio_UX" in results:
        theirs = [sum(results[f"mass_ratio_{axis}"][:3]) for axis in ("UX", "UY", "RZ")]
        assert model.modes(3).mass_ratios.sum(axis=0) == pytest.approx(theirs, abs=0.002)
    if "file" in results:
        logged = results_beside(reference / "buildings" / file)
        assert logged.periods == pytest.approx(results["periods_s"])
        assert compare(model, logged).shortfall == ""


@pytest.mark.parametrize("example", ["1-022", "1-024", "1-025", "6-006", "6-007"])
def test_the_examples_of_csi_give_their_published_periods(reference, example):
    folder = reference / "benchmarks"
    given = json.loads((folder / "csi-verification.json").read_text())["examples"][example]
    published = given["published"]
    periods = published.get("periods_s") or [1 / each for each in published["frequencies_hz"]]
    model = read_whole_model(folder / given["model"])
    last_digit = 1e-3 if example.startswith("6") else 1e-4
    assert model.modes(len(periods)).periods == pytest.approx(periods, abs=last_digit)
    assert [each.height for each in model.levels] == pytest.approx(given["heights_m"])
    assert [each.mass for each in model.levels] == pytest.approx(given["masses_t"], rel=1e-3)
    for link, damper in zip(model.dampers, given.get("dampers", ()), strict=False):
        ours = link.k_brace, link.device.c, link.device.alpha
        assert ours == pytest.approx([damper[at] for at in ("k_kN_m", "c_kN_s_m_alpha", "alpha")])


@pytest.mark.parametrize(
    ("file", "drifts"),
    [("6-006-linear-dampers", (6.21, 6.70, 4.01)), ("6-007-nonlinear-dampers", (4.95, 5.47, 3.24))],
)
def test_the_buffalo_frame_gives_the_drifts_of_a_separate_calculation(reference, file, drifts):
    """In mm, from models.md. The damping is the file's: 2.71 and 1.02 % in modes 1 and 2."""
    model = read_whole_model(reference / f"models/sap2000-model/{file}.s2k")
    motion = (reference / "buildings/buffalo-table-motion.txt").read_text().split()
    table = np.array(motion, float)
    # Equal damping at these two periods is the same Rayleigh curve.
    on_mass, on_stiffness = 0.76027, 8.7707e-5
    middle = 2 * np.pi * (on_stiffness / on_mass) ** 0.5
    ratio = (on_mass * on_stiffness) ** 0.5
    frame = SpatialModel(model.structure, model.dampers, ratio, False, (middle, middle))
    found = analyse(frame, Record("table", 0.01, table, partner=Record("none", 0.01, 0 * table)))
    assert 1000 * found.centre_drift[0] == pytest.approx(drifts, rel=0.01)


def test_a_plane_frame_with_rigid_zones_and_p_delta(reference):
    """ETABS's periods and mass ratio, from the manifest. It has one mode a floor."""
    found = read_whole_model(reference / "models/etabs-model/rc12-plane-v16.e2k").modes()
    assert found.periods[:2] == pytest.approx([2.01, 0.681], abs=5e-4)
    assert found.mass_ratios[0, 0] == pytest.approx(0.7819, abs=2e-4)
    assert len(found.periods) == 12


def test_a_log_that_warns_and_a_local_mechanism_are_both_told(reference, manifest):
    path = reference / "buildings/mixed2-no-diaphragm-v22.$et"
    assert "local mechanism" in read_whole_model(path).doubts[0]
    logged = results_beside(path)
    assert logged.periods[:12] == pytest.approx(manifest[path.name]["results"]["periods_s"])
    assert "unstable" in logged.warnings[0]


def test_results_come_from_exported_tables(reference):
    entries = json.loads((reference / "models/manifest.json").read_text(encoding="utf-8"))
    right = next(each["right"] for each in entries if "rc5-3d-old" in each["file"])
    results = read_results([reference / "models/etabs-tables/rc5-3d-old-layout.xlsx"])
    assert results.periods[:6] == pytest.approx(right["periods_s"])
    assert results.mass_ratios[0] == pytest.approx(right["mass_ratio_ux_uy_rz"][0][:2])
    assert results.weight == pytest.approx(9.80665 * sum(right["masses_t"]), rel=1e-5)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("buildings/sap-csi-6-011-isolated-v25.s2k", r"line \d+: the link 1 is FPSEX, an isolator"),
        ("models/etabs-model/steel-dampers-isolators-v16.e2k", r"line \d+: .* an isolator"),
        ("buildings/sap-2-storey-api-test-v20.s2k", r"line \d+: solid 1 .* draw it with shells"),
        ("buildings/sap-portal-nonprismatic-v20.$2k", r"line \d+: C-Section is a nonprismatic"),
    ],
)
def test_what_cannot_be_modelled_is_refused(reference, file, message):
    with pytest.raises(InvalidInput, match=message):
        read_whole_model(reference / file)


@pytest.mark.thorough
def test_every_etabs_model_opens_and_keeps_its_weight(reference, manifest):
    periods = {}
    for file in (name for name, each in manifest.items() if each["program"] == "ETABS"):
        model = read_whole_model(reference / "buildings" / file)
        periods[file] = model.modes(3).periods
        assert sum(each.mass for each in model.levels) <= model.mass * (1 + 1e-6)
    assert periods["rc22-basement-v9.e2k"] == pytest.approx(periods["rc22-basement-v16.e2k"], 1e-3)
