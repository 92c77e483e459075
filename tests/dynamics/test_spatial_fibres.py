"""Hinges in which both axes and the axial force act together, against OpenSees fibre columns."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.dynamics import opensees_members
from tests.dynamics.cases import noise
from tests.structure.spatial.cases import box
from xlvd.dynamics.solver import analyse
from xlvd.dynamics.spatial import SpatialModel
from xlvd.hazard.pairs import paired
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


def mean_peaks(model):
    found = [analyse(model, pair) for pair in PAIRS]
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
