"""The spatial model against OpenSees, the plane frames' solver, closed forms and itself."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lsim

from tests.dynamics.cases import noise
from tests.dynamics.frame_cases import FEATURES
from tests.dynamics.spatial_cases import gaps, reference_model, reference_record, space_frame
from tests.structure.spatial.cases import SECTION, E, box, cantilever, reference_case, turned
from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.dynamics.frame_pushover import push_frame
from xlvd.dynamics.plan import Shift
from xlvd.dynamics.response import QUANTITIES, Analysis, Failure
from xlvd.dynamics.solver import analyse, analyse_many
from xlvd.dynamics.spatial import SpatialModel, pushover
from xlvd.errors import InputError
from xlvd.hazard.pairs import paired
from xlvd.procedures.frame_storeys import equivalent_storeys, spatial_storeys
from xlvd.procedures.performance_point import floor_forces
from xlvd.structure.spatial import FIXED, Hinges, Joint, Shell, Softening, chevron, diagonal

RECORD = noise(2, pga=1.4, duration=4.0)
ALONG_X = paired(RECORD, replace(RECORD, acceleration=0 * RECORD.acceleration))
PAIR = paired(RECORD, noise(3, pga=1.2, duration=4.0))
CURVE = ((-3000, 0, 0), (-300, 1, 1), (300, 1, 1), (3000, 0, 0))
COLUMN, BEAM = Hinges(420, 420, 200, interaction=CURVE), Hinges(200, 260)


def damped(structure, **settings):
    links = (
        diagonal(structure, 0, 5, Viscous(150, 0.3), 8e4),
        diagonal(structure, 5, 10, Viscoelastic(2e3, 100, ((8e3, 300),)), dampers=2),
        chevron(structure, (3, 0), (7, 4), Viscous(400, 1.0), 6e4),
    )
    return SpatialModel(structure, links, p_delta=True, **settings)


def thorough(*values):
    return [pytest.param(each, marks=pytest.mark.thorough) for each in values]


@pytest.mark.parametrize("name", ["C", *thorough(*"ABD")])
def test_each_damper_agrees_with_opensees(reference, name):
    case = reference_case(reference, name)
    model = reference_model(case)
    response = analyse(model, reference_record(reference, case))
    found = gaps(case, model, response)
    assert max(found.pop("beam_rotation"), found.pop("column_rotation")) < 0.0002
    assert max(found.values()) < (0.015 if name == "D" else 0.005), found
    assert response.energy.imbalance < 0.002


@pytest.mark.parametrize("name", [name for name in FEATURES if name != "linked frames"])
def test_two_plane_frames_agree_with_the_plane_solver(name):
    frame = replace(FEATURES[name](), p_delta=False)
    plane = analyse(frame, RECORD, histories=True)
    space = analyse(space_frame(frame), ALONG_X, histories=True)
    for quantity in set(QUANTITIES) - {"ductility"}:
        theirs = getattr(plane, quantity) * (2 if "shear" in quantity else 1)
        allowed = 0.03 if quantity == "residual_drift" else 0.01
        assert getattr(space, quantity) == approx(theirs, abs=allowed * theirs.max()), quantity
    for peak in ("compression", "moment", "shear", "rotation"):
        theirs = getattr(plane.members, peak)
        assert getattr(space.members, peak)[::2] == approx(theirs, abs=0.01 * theirs.max()), peak
    assert space.uplift[::2] == approx(plane.uplift, abs=1)
    assert space.energy.frame == approx(2 * plane.energy.frame, rel=0.005)
    assert space.energy.imbalance < 0.001
    for history in ("drift", "damper_force", "acceleration"):
        ours, theirs = (getattr(each.histories, history)[:, 0] for each in (space, plane))
        ours = np.interp(plane.histories.time, space.histories.time, ours)
        assert np.abs(ours - theirs).mean() < 0.005 * np.abs(theirs).max(), history


@pytest.mark.parametrize("rule", ["kinematic", "takeda"])
def test_turning_a_building_and_its_records_together_changes_nothing(rule):
    structure = box(column=replace(COLUMN, rule=rule), beam=replace(BEAM, rule=rule))
    cosine, sine = math.cos(math.radians(37)), math.sin(math.radians(37))
    x, y = PAIR.acceleration, PAIR.partner.acceleration
    parts = cosine * x - sine * y, sine * x + cosine * y
    pair = paired(*(replace(RECORD, acceleration=each) for each in parts))
    straight, skew = analyse(damped(structure), PAIR), analyse(damped(turned(structure, 37)), pair)
    assert straight.members.rotation[::2].max() > 0.005 < straight.members.rotation[1::2].max()
    of_members = "compression", "tension", "moment", "shear", "rotation"
    for group, names in (("devices", vars(straight.devices)), ("members", of_members)):
        for name in names:
            values = getattr(getattr(straight, group), name)
            assert getattr(getattr(skew, group), name) == approx(values, abs=0.004 * values.max())
    assert skew.energy.input == approx(straight.energy.input, rel=0.001)
    assert straight.energy.imbalance < 0.005


def test_a_shift_moves_the_mass_and_swapping_turns_the_pair():
    periods = {"damping_periods": (0.5, 0.1)}
    model = damped(box(column=COLUMN, beam=BEAM), **periods)
    moved = damped(box(column=COLUMN, beam=BEAM, centre=(3.4 + 0.6, 2.2 - 0.5)), **periods)
    ours = analyse(replace(model.shifted(Shift(0.1, -0.1)), swapped=True), PAIR)
    theirs = analyse(moved, paired(PAIR.partner, PAIR))
    assert ours.edge_drift == approx(theirs.edge_drift, rel=0.002)
    assert ours.acceleration == approx(theirs.acceleration, rel=0.002)
    assert ours.edge_drift != approx(
        analyse(model, paired(PAIR.partner, PAIR)).edge_drift, rel=0.02
    )


def test_no_outcome_depends_on_the_others_or_on_threads():
    model = damped(box(column=replace(COLUMN, rule="takeda", softening=Softening(0.01, 0.05, 0.3))))
    short = paired(noise(5, 0.8, 2.0, 0.005), noise(6, 0.8, 2.0, 0.005))
    models = model, model.bare(), model.with_devices_scaled(1.3).shifted(Shift(0.05, 0))
    analyses = [Analysis(m, r, s) for m in models for r in (PAIR, short) for s in (0.2, 0.6, 20)]
    calls = []
    together = analyse_many(analyses, threads=2, progress=lambda *done: calls.append(done))
    assert calls[-1] == (18, 18)
    assert {type(each) for each in together[2::3]} == {Failure}
    for at in (0, 1, 2, 7, 16):
        alone = analyse_many([analyses[at]])[0]
        if isinstance(alone, Failure):
            assert alone == together[at]
        else:
            assert alone.edge_drift.tolist() == together[at].edge_drift.tolist()
            assert alone.hinge_rotations.tolist() == together[at].hinge_rotations.tolist()


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_can_interrupt_a_long_analysis(threads):
    def stop(done, total):
        assert done == 0
        raise KeyboardInterrupt

    endless = paired(*(noise(seed, duration=300.0) for seed in (1, 2)))
    with pytest.raises(KeyboardInterrupt):
        analyse_many([Analysis(damped(box()), endless)] * 32, progress=stop, threads=threads)


def test_forces_that_act_together_keep_to_the_hinges_ellipse_and_to_statics():
    column = replace(COLUMN, hardening=0.0)
    model = damped(box(column=column, beam=BEAM))
    response = analyse(model, PAIR)
    forces = response.member_forces()
    axial, major, minor = (each[::2] for each in forces[:3])
    share = np.interp(axial, *np.transpose(CURVE)[:2])
    assert (np.hypot(major / 420, minor / 200) / share).max() == approx(1, abs=0.005)
    assert axial.max(axis=(1, 2)) == approx(response.members.compression[::2])
    assert axial[:4, 0, 0].sum() == approx(2 * 22 * 20)  # the load on the beams
    beam = forces.shear_major[1, 0]
    assert beam[0] - beam[1] == approx(6 * 20)
    corner = response.reactions.highest[2]  # where no damper stands
    assert corner[2] == approx(response.members.compression[4], rel=0.005)


def test_stiff_walls_and_springs_follow_their_modes_as_scipy_integrates_them():
    frame = box(load=0.0)
    joints = [
        j._replace(support=(*FIXED[:2], 4e5, *FIXED[3:])) if not j.z else j for j in frame.joints
    ]
    walls = tuple(Shell(str(at), (at, at + 1, at + 5, at + 4), 0.2, 30e3) for at in (0, 4))
    model = SpatialModel(replace(frame, joints=tuple(joints), shells=walls))
    response = analyse(model, PAIR, 0.3)
    mass, damping = model.floor_matrices()
    shapes = model.modes.shapes.reshape(6, 6)
    omegas, excited = 2 * np.pi / model.periods, shapes @ mass @ np.tile(np.eye(3, 2), (2, 1))
    time = np.arange(0, PAIR.duration, 0.001)
    ground = [0.3 * 9.81 * np.interp(time, e.time, e.acceleration) for e in (PAIR, PAIR.partner)]
    modal = [
        lsim(([-1], [1, shape @ damping @ shape, omega**2]), share @ ground, time)[1]
        for shape, omega, share in zip(shapes, omegas, excited, strict=True)
    ]
    first_floor = np.abs(shapes.T @ modal).max(axis=1)[:2]
    assert response.centre_drift[:, 0] == approx(first_floor, rel=0.01)
    assert response.energy.imbalance < 0.005


def test_a_damper_on_a_joint_between_floors_meets_its_flexibility():
    post = cantilever()
    (bar,), anchor = post.members, Joint("anchor", 3, 0, 2, support=FIXED)
    joints = (*post.joints, Joint("middle", 0, 0, 2), anchor)
    parted = replace(post, joints=joints, members=(replace(bar, end=2), replace(bar, start=2)))
    spring = SpatialModel(parted, (diagonal(parted, 2, 3, Viscoelastic(2e5)),), 0.05, False, (1, 1))
    held = (*joints[:2], joints[2]._replace(support=(2e5, 0, 0, 0, 0, 0)), anchor)
    support = SpatialModel(replace(parted, joints=held), (), 0.0)
    ours, theirs = (analyse(replace(e, damping=0.0), ALONG_X, 0.2) for e in (spring, support))
    assert ours.drift == approx(theirs.drift, rel=0.02)
    assert ours.devices.force == approx(np.abs(theirs.reactions[1:]).max(axis=0)[1, :1], rel=0.02)


@pytest.mark.parametrize("rule", ["kinematic", "takeda"])
def test_a_hinge_follows_its_falling_backbone(rule):
    hinges = Hinges(300, 300, 300, rule, softening=Softening(0.01, 0.04, 0.4))
    curve = pushover(SpatialModel(cantilever(hinges=hinges)), 0.06)["X"][0].curve
    plastic = curve.displacement / 4 - curve.force * 4**2 / (3 * E * SECTION.i_major)
    peak = 300 + 0.03 * 6 * E * SECTION.i_major / 4 * 0.01
    expected = np.interp(plastic, (0, 0.01, 0.04), (300, peak, 120))
    assert plastic.max() > 0.05
    assert (4 * curve.force)[plastic > 1e-4] == approx(expected[plastic > 1e-4], rel=0.005)


@pytest.mark.parametrize("name", ["interaction", "concrete"])
def test_pushover_and_equivalent_storeys_agree_with_the_plane_frames(name):
    frame = replace(FEATURES[name](), p_delta=False)
    model = space_frame(frame)
    for leftwards, push in enumerate(pushover(model)["X"]):
        plane = push_frame(frame, floor_forces(frame, "mode"), 0.03, bool(leftwards)).curve
        forces = 2 * np.interp(push.curve.displacement, plane.displacement, plane.force)
        assert push.curve.force == approx(forces, abs=0.01 * forces.max())
        assert push.curve.end == approx(plane.end, rel=0.01)
    for ours, theirs in zip(spatial_storeys(model)["X"], equivalent_storeys(frame), strict=True):
        assert ours.stiffness == approx(2 * theirs.stiffness, rel=0.001)
        assert ours.yield_shear == approx(2 * theirs.yield_shear, rel=0.02)


def test_failures_and_faults_are_named():
    assert (
        "unstable under gravity"
        in analyse(SpatialModel(cantilever(load=8e3), p_delta=True), PAIR).reason
    )
    weak = replace(COLUMN, interaction=((-400, 0, 0), (-350, 1, 1), (350, 1, 1), (400, 0, 0)))
    assert "axial force in member C" in analyse(damped(box(column=weak)), PAIR, 0.7).reason
    with pytest.raises(InputError, match="gravity load alone yields member B4"):
        analyse(SpatialModel(box(beam=Hinges(20, 20))), PAIR)
    with pytest.raises(InputError, match="has no partner"):
        analyse(SpatialModel(box()), RECORD)
    with pytest.raises(InputError, match="damper 0-0 to 1-1: k_brace is 0"):
        SpatialModel(box(), (diagonal(box(), 0, 5, Viscous(1), 0),))
