"""Hinges in which both axes and the axial force act together, against OpenSees fibre columns."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.dynamics import exported, opensees_members
from tests.dynamics.cases import noise
from tests.structure.spatial.cases import box
from xlvd.dynamics.response import Analysis
from xlvd.dynamics.solver import analyse
from xlvd.dynamics.spatial import SpatialModel
from xlvd.hazard.pairs import paired
from xlvd.hazard.record import Record
from xlvd.structure.capacities import cross_section
from xlvd.structure.shapes import Box, ISection
from xlvd.structure.spatial._yielding import with_hinges

SHAPES = {
    "box": Box("box", 0.3, 0.3, 0.012, 0.012, 0, 0),
    "H": ISection("H", 0.3, 0.3, 0.011, 0.019, 0),
}
PAIRS = [paired(noise(2 * at, 0.7, 5.0), noise(2 * at + 1, 0.7, 5.0)) for at in range(5)]


def frame(shape, squashed, **hinges):
    """One eccentric storey on four columns, each with this share of its squash load."""
    section = cross_section(shape, 210e3, 355.0)
    section, bare = replace(section, torsion=shape.torsion, shear_modulus=81e3), box(1, load=0)
    joints = (j._replace(load=squashed * 355e3 * shape.area * bool(j.z)) for j in bare.joints)
    members = (replace(b, section=section) if b.name[0] == "C" else b for b in bare.members)
    floors = (bare.floors[0]._replace(mass=150, inertia=800),)
    made = with_hinges(replace(bare, joints=tuple(joints), floors=floors, members=tuple(members)))
    changes = {"softening": None, **hinges}
    members = (replace(b, hinges=b.hinges and replace(b.hinges, **changes)) for b in made.members)
    # Damping on the mass alone, which both programs treat alike.
    return SpatialModel(replace(made, members=tuple(members)), (), 0.02, False, (0.6, 1e-4))


def mean_peaks(model, pairs=PAIRS):
    found = [analyse(model, pair) for pair in pairs]
    shears = [[each.along[way].total_shear[0] for way in "XY"] for each in found]
    return np.mean([each.centre_drift for each in found], axis=0), np.mean(shears, axis=0)


@pytest.mark.parametrize(
    ("name", "squashed"),
    [
        ("H", 0.35),
        *(
            pytest.param(*e, marks=pytest.mark.thorough)
            for e in (("H", 0.1), ("box", 0.1), ("box", 0.35))
        ),
    ],
)
def test_mean_peaks_of_five_pairs_follow_the_fibres(name, squashed):
    model = frame(SHAPES[name], squashed)
    runs = [
        opensees_members.run(model, each, opensees_members.with_fibres, ("BandGeneral",))
        for each in PAIRS
    ]
    drifts, shears = (np.mean([each[at] for each in runs], axis=0) for at in (0, 1))
    coupled, apart = mean_peaks(model), mean_peaks(frame(SHAPES[name], squashed, interaction=()))
    assert coupled[0] == approx(drifts, rel=0.1)
    assert coupled[1] == approx(shears, rel=0.1)
    assert np.abs(apart[1] / shears - 1).max() > np.abs(coupled[1] / shears - 1).max()


@pytest.fixture(scope="module")
def recorded(reference):
    """The strongest 8 s of the first five pairs of FEMA P-695, at 0.5 g."""
    pairs = []
    for name in ("12011", "12012", "12041", "12052", "12061"):
        rows = [np.loadtxt(reference / "p695" / f"{name}{part}.txt") for part in (1, 2)]
        dt, both = round(rows[0][1, 0], 6), np.array([e[: min(map(len, rows)), 1] for e in rows])
        first = max(np.hypot(*both).argmax() - round(3 / dt), 0)
        both = both[:, first : first + round(8 / dt) + 1]
        both[:, 0] = 0.0
        pairs.append(paired(*(Record(name, dt, 0.5 * e / np.abs(both).max()) for e in both)))
    return pairs


def leaning(**hinges):
    """Once its hinges yield, P-Δ takes nearly twice the stiffness that they have left."""
    return replace(frame(SHAPES["H"], 0.35, **hinges), p_delta=True)


def test_with_p_delta_the_same_hinges_in_opensees_give_the_same_drifts(recorded):
    """Under the pair in which fibres drift less than half as much. OpenSees has `Elliptical`."""
    ours = analyse(leaning(), recorded[0]).centre_drift
    assert ours.max() > 0.03 * 3.5
    theirs = exported.peaks(Analysis(leaning(), recorded[0]), 0.0025)["centre_drift"]
    assert ours == approx(theirs, rel=0.02)


@pytest.mark.thorough
def test_with_p_delta_the_fibres_drift_less_because_they_harden_more(recorded):
    """In a push, these fibres have 1.6 to 1.8 times the slope that a hardening of 0.03 gives."""
    peer = opensees_members.with_fibres, ("BandGeneral",)
    fibres = np.mean([opensees_members.run(leaning(), e, *peer)[0] for e in recorded], axis=0)
    assert mean_peaks(leaning(), recorded)[0] / fibres == approx(1.33, abs=0.05)
    assert mean_peaks(leaning(hardening=0.06), recorded)[0] == approx(fibres, rel=0.1)
