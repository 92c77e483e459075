"""The script of a building in space, or of a plan of frames, gives xlvd's peaks in OpenSeesPy."""

import math
from dataclasses import replace

import pytest

from tests.dynamics.exported import script_of
from tests.dynamics.frame_cases import FEATURES
from tests.dynamics.plan_cases import noise_pair
from tests.structure.spatial.cases import SECTION, box
from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.dynamics.plan import PlanFloor, PlanLine, PlanModel, Shift
from xlvd.dynamics.spatial import SpatialModel
from xlvd.structure.spatial import Hinges, Releases, Shell, Softening, chevron, diagonal, lever

PAIR, DEVICE = noise_pair(2, 1.4, 2.0), Viscous(120, 0.3)
COUPLED = ((-4000, 0, 0), (0, 1, 1), (4000, 0, 0))
ELASTOMER = Viscoelastic(9000.0, 300.0, ((2e4, 900.0),))


def building(columns=(), beams=(), feet=(), shells=(), k_brace=8e4):
    bare = box(2, Hinges(420, 420, 260), Hinges(240, 240))
    joints = (j._replace(load=500) if j.z else j._replace(**dict(feet)) for j in bare.joints)
    members = (replace(b, **dict(columns if b.name[0] == "C" else beams)) for b in bare.members)
    made = replace(bare, joints=tuple(joints), members=tuple(members), shells=shells)
    links = (
        diagonal(made, 0, 5, DEVICE, k_brace),
        chevron(made, (1, 2), (5, 6), DEVICE, k_brace, 2),
        lever(made, (4, 5), 9, 2.0, 1.0, Viscous(30, 0.5), 3e4),
        diagonal(made, 5, 10, ELASTOMER, 1e5),
    )
    return SpatialModel(made, links, 0.05, True, swapped=True, shift=Shift(0.05, -0.05))


def plan_of_frames():
    frame = FEATURES["gravity load"]()
    pairs = zip(frame.heights, frame.masses, strict=True)
    floors = tuple(PlanFloor(height, 2 * mass, 150 * mass, 1, 1) for height, mass in pairs)
    lines = tuple(PlanLine(f"{way}{at}", way, at, frame=frame) for way in "XY" for at in (-8, 8))
    return PlanModel(floors, lines, 0.03, True)


SHEARING = replace(SECTION, shear_major=0.004, shear_minor=0.008)
WALL = {"thickness": 0.1, "modulus": 3e3, "membrane": (1, 0.35, 1)}
DEFAULT = {
    "coupled hinges, shear strain, rigid ends": lambda: building(
        {"hinges": Hinges(420, 420, 260, interaction=COUPLED), "section": SHEARING},
        {"rigid_ends": (0.3, 0.4), "offsets": ((0, 0, -0.3),) * 2},
    )
}
THOROUGH = {
    "releases": lambda: building(beams={"releases": (Releases(True, True, True), Releases())}),
    "springs": lambda: building(feet={"support": (1e5, math.inf, 3e5, 5e4, 0, math.inf)}),
    "rigid braces": lambda: building(k_brace=math.inf),
    "unequal moments": lambda: building(beams={"hinges": Hinges(150, 260)}),
    "Takeda": lambda: building(
        {"hinges": Hinges(420, 420, 260, "takeda"), "section": SHEARING},
        {"hinges": Hinges(150, 260, rule="takeda")},
    ),
    "loss of strength": lambda: building(
        {"hinges": Hinges(420, 420, 260, interaction=COUPLED, softening=Softening(1e-3, 0.05, 0.4))}
    ),
    "walls": lambda: building(
        shells=(Shell("", (3, 0, 4, 7), **WALL), Shell("", (4, 8, 11, 7), **WALL))
    ),
    "slabs": lambda: building(
        shells=tuple(
            Shell("", joints, 0.25, 3e4, bending=(0.5,) * 3)
            for joints in ((4, 5, 6, 7), (8, 9, 10), (8, 10, 11))
        )
    ),
    "a plan of frames": plan_of_frames,
}


@pytest.mark.parametrize(
    "name", [*DEFAULT, *(pytest.param(each, marks=pytest.mark.thorough) for each in THOROUGH)]
)
def test_opensees_gives_the_same_drifts_and_forces(name):
    script = script_of((DEFAULT | THOROUGH)[name](), PAIR)
    drift, force = script["report"](1, script["RUNS"][0])
    assert drift < 0.02
    assert 0 < force < 0.02


def test_the_script_says_what_stands_in_for_coupled_concrete_hinges():
    model = building({"hinges": Hinges(420, 420, 260, "takeda", interaction=COUPLED)})
    (note,) = script_of(model, PAIR)["NOTES"]
    assert "about each axis apart" in note
