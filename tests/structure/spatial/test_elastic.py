"""The elastic model against beam theory, statics and OpenSees."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.structure.spatial.cases import (
    SECTION,
    E,
    G,
    box,
    cantilever,
    reference_case,
    reference_structure,
    turned,
)
from xlvd.errors import InputError, NoResult
from xlvd.structure.spatial import (
    FIXED,
    PINNED,
    Bar,
    Factors,
    GridStorey,
    Joint,
    Releases,
    Shell,
    from_grid,
    modes,
)
from xlvd.structure.spatial._elastic import elastic

PIN = Releases(major=True, minor=True)


def sway_stiffness(structure, p_delta=False):
    return elastic(structure).gravity(p_delta).condensed.stiffness.diagonal()


@pytest.mark.parametrize("name", "ABD")
def test_periods_match_opensees(reference, name):
    case = reference_case(reference, name)
    assert modes(reference_structure(case), 6).periods == approx(case["periods"], rel=1e-4)


def test_a_cantilever_bends_shears_and_twists_as_timoshenko_has_it():
    section = replace(SECTION, shear_major=0.004, shear_minor=0.01)
    factors = Factors(major=0.5, shear_minor=0.3, torsion=2.0)
    x, y, twist = sway_stiffness(cantilever(section=section, factors=factors))
    assert 1 / x == approx(4**3 / (3 * E * 3e-4) + 4 / (G * 0.004))
    assert 1 / y == approx(4**3 / (3 * E * 2e-4) + 4 / (G * 0.003))
    assert twist == approx(G * 8e-5 / 4)


def test_the_angle_turns_a_columns_web_from_x():
    shape = modes(cantilever(angle=30.0)).shapes[0, 0]  # across the web
    assert shape[0] / shape[1] == approx(-math.tan(math.radians(30)))


def test_rigid_ends_and_a_spring_at_the_foot():
    structure = cantilever(rigid_ends=(0.5, 1.0))
    foot = structure.joints[0]._replace(support=(*FIXED[:4], 5e4, math.inf))
    x = sway_stiffness(replace(structure, joints=(foot, structure.joints[1])))[0]
    assert 1 / x == approx((3.5**3 - 1) / (3 * E * 6e-4) + 4**2 / 5e4)


def test_a_load_off_the_axis_bends_the_column():
    structure = cantilever(load=100.0, offsets=((0.3, 0, 0), (0.3, 0, 0)))
    gravity = elastic(structure).gravity(False)
    assert np.abs(gravity.forces[0]) == approx([30, 30, 0, 0, 0, 100], abs=1e-6)
    assert gravity.reactions[0] == approx([0, 0, 100, 0, 0, 0], abs=1e-6)


def test_a_sloping_pinned_brace_between_floors_adds_its_axial_stiffness():
    post = cantilever()
    joints = (*post.joints, Joint("anchor", 3, 0, 0, support=PINNED))
    brace = Bar("brace", 2, 1, SECTION, releases=(PIN._replace(torsion=True), PIN))
    x = sway_stiffness(replace(post, joints=joints, members=(*post.members, brace)))[0]
    truss = (5 / 3) ** 2 * 5 / (E * 0.02) + (4 / 3) ** 2 * 4 / (E * 0.02)  # by virtual work
    assert x == approx(3 * E * 6e-4 / 4**3 + 1 / truss)


def test_a_joint_between_floors_changes_nothing():
    whole = cantilever(angle=20.0)
    (post,), joints = whole.members, (*whole.joints, Joint("middle", 0, 0, 1.5))
    parted = replace(whole, joints=joints, members=(replace(post, end=2), replace(post, start=2)))
    assert modes(parted).periods == approx(modes(whole).periods)


@pytest.mark.parametrize(
    ("release", "moments"), [(Releases(), (-30, -30)), (Releases(major=True), (-45, 0))]
)
def test_fixed_end_moments(release, moments):
    post = cantilever()
    joints = (*post.joints, Joint("a", 1, 1, 0, support=FIXED), Joint("b", 1, 7, 0, support=FIXED))
    beam = Bar("beam", 2, 3, SECTION, load=10.0, releases=(Releases(), release))
    gravity = elastic(replace(post, joints=joints, members=(*post.members, beam))).gravity(False)
    assert gravity.forces[1, :2] == approx(moments)
    assert gravity.reactions[2:, 2].sum() == approx(60)


def test_p_delta_takes_the_load_over_the_height():
    structure = cantilever(load=800.0)
    assert (sway_stiffness(structure) - sway_stiffness(structure, True))[:2] == approx(800 / 4)
    with pytest.raises(NoResult, match=r"unstable under gravity.*floor roof would move along Y"):
        modes(cantilever(load=8000.0), p_delta=True)


def test_walls_carry_p_delta_too():
    frame = box(1, load=0.0)
    joints = tuple(each._replace(load=500.0 * bool(each.z)) for each in frame.joints)
    walls = (Shell("W1", (0, 1, 5, 4), 0.2, 30e3), Shell("W2", (2, 3, 7, 6), 0.2, 30e3))
    walled = replace(frame, joints=joints, shells=walls)
    lost = sway_stiffness(walled) - sway_stiffness(walled, True)
    assert lost[:2] == approx(2000 / 3.5, rel=1e-3)
    assert sway_stiffness(walled)[0] > 20 * sway_stiffness(frame)[0]


def test_turning_a_building_keeps_its_periods_and_its_mass_ratios_add_up():
    straight, skew = modes(box(), p_delta=True), modes(turned(box(), 37), p_delta=True)
    assert skew.periods == approx(straight.periods)
    assert skew.mass_ratios.sum(axis=0) == approx(1)
    assert skew.mass_ratios[:, 2] == approx(straight.mass_ratios[:, 2])


def test_faults_are_refused_by_name():
    post = cantilever()
    arm = Bar("arm", 1, 2, SECTION, releases=(Releases(major=True), Releases()))
    joints = (*post.joints, Joint("tip", 2, 0, 4, floor=0))
    faults = {
        "joint tip is loose": replace(post, joints=joints),
        "mechanism: joint tip": replace(post, joints=joints, members=(*post.members, arm)),
        "floor roof is free to move along X": cantilever(releases=(Releases(True), Releases())),
        "member post has no length": cantilever(rigid_ends=(2.0, 2.0)),
        "floor roof: mass is 0": cantilever(mass=0.0),
        "section H: area is nan": cantilever(section=replace(SECTION, area=math.nan)),
        "25,001 members: give at most 25,000": replace(post, members=post.members * 25_001),
    }
    for words, structure in faults.items():
        with pytest.raises(InputError, match=words):
            modes(structure)


def test_a_grid_with_a_corner_left_out_has_its_centre_inertia_and_weight():
    storey = GridStorey(3.0, 90.0, SECTION, SECTION)
    structure = from_grid([0, 6, 12], [0, 4, 8], [storey, replace(storey, without=("C3",))])
    whole, ell = structure.floors
    assert whole[2:] == approx((90, 90 * (12**2 + 8**2) / 12, 6, 4))
    own = 90 * (6**2 + 4**2) / 12 + 30 * (2**2 + 4**2 + 2**2 + (4**2 + 4**2 + 8**2) / 9)
    assert ell[2:] == approx((90, own, 5, 10 / 3))
    assert elastic(structure).gravity(False).reactions[:, 2].sum() == approx(180 * 9.81)
    assert {"B3-2", "A3-B3-2"} <= {bar.name for bar in structure.members}
    with pytest.raises(InputError, match="storey 2 has a column at C3, but the storey below"):
        from_grid([0, 6, 12], [0, 4, 8], [replace(storey, without=("C3",)), storey])
