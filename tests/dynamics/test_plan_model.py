"""The plan model against plane models, closed forms, OpenSees and a published example."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tests.dynamics import exported
from tests.dynamics.frame_cases import FEATURES, model_of
from tests.dynamics.plan_cases import eccentric, noise_pair
from tests.hazard import p695
from tests.procedures.optimiser.cases import building
from xlvd.dynamics.plan import (
    LineStorey,
    Outline,
    PlanFloor,
    PlanLayout,
    PlanLine,
    PlanModel,
    Resisting,
    Shift,
    dampers_by_line,
    derived_plan,
)
from xlvd.dynamics.response import QUANTITIES
from xlvd.dynamics.solver import analyse
from xlvd.errors import InputError
from xlvd.procedures.demand import Properties, all_properties
from xlvd.procedures.plan_demand import all_positions, run_plan_demand
from xlvd.udfs import VD_PLAN_THA

PAIR = noise_pair(1)
SQUARE = PlanLayout(30, 20, (0, 20), (0, 30))


def storeys(kind="nonlinear", factor=1.0):
    model = building(kind, 3, yielding=True)
    changed = (replace(s, dampers=4, stiffness=factor * s.stiffness) for s in model.storeys)
    return replace(model, storeys=tuple(changed), p_delta=True)


@pytest.mark.parametrize("kind", ["nonlinear", "elastomer"])
@pytest.mark.parametrize("swapped", [False, True])
def test_a_symmetric_plan_gives_the_plane_results(kind, swapped):
    """The storey model has a solver of its own, which is checked against OpenSees."""
    planes = storeys(kind), storeys(kind, 1.6)
    found = analyse(replace(derived_plan(*planes, SQUARE), swapped=swapped), PAIR, 2.0)
    records = (PAIR.partner, PAIR) if swapped else (PAIR, PAIR.partner)
    for way, plane, record in zip("XY", planes, records, strict=True):
        expected = analyse(plane, record, 2.0)
        for name in set(QUANTITIES) - {"residual_drift"}:
            assert getattr(found.along[way], name) == pytest.approx(getattr(expected, name), 0.01)
    assert found.ductility.max() > 1


def test_a_symmetric_plan_of_frames_gives_the_frames_results():
    frame = FEATURES["linked frames"]()
    pairs = zip(frame.heights, frame.masses, strict=True)
    floors = tuple(PlanFloor(height, 2 * mass, 150 * mass) for height, mass in pairs)
    lines = tuple(PlanLine(f"{way}{at}", way, at, frame=frame) for way in "XY" for at in (-8, 8))
    found = analyse(PlanModel(floors, lines, frame.damping, frame.p_delta), PAIR)
    for way, record in zip("XY", (PAIR, PAIR.partner), strict=True):
        expected = analyse(frame, record)
        assert found.along[way].drift == pytest.approx(expected.drift, rel=0.01)
        assert found.along[way].damper_force == pytest.approx(expected.damper_force, rel=0.01)


def one_storey(places, inertia=9000.0):
    lines = (PlanLine(f"{w}{at}", w, at, (LineStorey(k),)) for w, at, k in places)
    return PlanModel((PlanFloor(3, 100, inertia, outline=Outline(-15, 15, -9, 9)),), tuple(lines))


@pytest.mark.parametrize("inertia", [3000.0, 9000.0, 30_000.0])
@pytest.mark.parametrize("stiff", [22_000.0, 60_000.0])
def test_an_eccentric_storey_has_its_closed_form_modes(inertia, stiff):
    """Chopra, Dynamics of Structures: the one-storey system that is unsymmetric about one axis."""
    plan = one_storey(
        [("Y", -10, stiff), ("Y", 10, 2e4), ("X", -6, 1.5e4), ("X", 6, 1.5e4)], inertia
    )
    sway, twist = (stiff + 2e4) / 100, (100 * (stiff + 2e4) + 36 * 3e4) / inertia
    coupling = 10 * (stiff - 2e4) / math.sqrt(100 * inertia)
    root = math.hypot((sway - twist) / 2, coupling)
    squares = sorted([(sway + twist) / 2 - root, (sway + twist) / 2 + root, 300.0])
    assert plan.periods == pytest.approx(2 * np.pi / np.sqrt(squares), rel=1e-9)
    shares = [0 if each == 300 else 1 / (1 + ((sway - each) / coupling) ** 2) for each in squares]
    assert plan.mass_ratios[:, 1] == pytest.approx(shares, abs=1e-9)
    assert plan.centres_of_stiffness[0] == pytest.approx([10 * (2e4 - stiff) / (2e4 + stiff), 0])


@pytest.mark.parametrize(
    ("count", "number"), [(3, 0), pytest.param(8, 2, marks=pytest.mark.thorough)]
)
def test_yielding_eccentric_buildings_agree_with_opensees(reference, count, number):
    plan, pair = eccentric(count), p695.pairs(reference)[number]
    samples = round(16 / pair.dt)  # the strong motion; the benchmark runs all pairs whole
    first, second = (
        replace(e, acceleration=e.acceleration[:samples], partner=None)
        for e in (pair, pair.partner)
    )
    pair = replace(first, partner=second)
    found = analyse(plan, pair, 1.3)
    script = exported.script_of(plan, pair)
    drifts, forces = script["peaks"](
        script["RECORDS"][0], 1.3, pair.dt / math.ceil(pair.dt / 0.005)
    )
    drifts = np.reshape(drifts, (4, -1))
    assert found.ductility.max() > 2
    assert (drifts[3] / drifts[2]).max() > 1.3
    assert found.edge_drift == pytest.approx(drifts, rel=0.02)
    assert found.devices.force == pytest.approx(forces, rel=0.02)


def test_csi_example_1_024_has_its_published_periods(reference):
    """Two storeys of three frames each way, with the mass off centre and no rotary inertia."""
    published = json.loads((reference / "benchmarks" / "csi-verification.json").read_text())
    example, foot, kip = published["examples"]["1-024"], 0.3048, 4.4482216
    stiffer = 500_000 / 350_000  # the beams' modulus over the columns'
    column = f"A={4 * foot**2} m2; I={1.25 * foot**4} m4"
    beam = f"A={5 * foot**2} m2; I={stiffer * 2.61 * foot**4} m4"
    sizes = list(zip(example["heights_m"], example["masses_t"], strict=True))
    options = f"hinges=no; modulus={350_000 * kip / foot**2 / 1000}"

    def frame(bay):
        layout = [["column", "bay", "beam"], *[["C", bay * foot, "B"]] * 2, ["C", None, None]]
        sections = [["C", "B"], *[[column, beam]] * 2]
        return model_of(layout, [["height", "mass"], *map(list, sizes)], sections, options)

    lines = [PlanLine(f"X{at}", "X", at * foot, frame=frame(35)) for at in (0, 25, 50)]
    lines += [PlanLine(f"Y{at}", "Y", at * foot, frame=frame(25)) for at in (0, 35, 70)]
    floors = tuple(PlanFloor(height, mass, 1e-6, 38 * foot, 27 * foot) for height, mass in sizes)
    periods = PlanModel(floors, tuple(lines)).periods[:4]
    assert periods == pytest.approx(example["published"]["periods_s"], abs=1e-4)


def test_derived_lines_keep_the_totals_the_centres_and_the_torsional_period():
    x, y = storeys(), storeys(factor=1.6)
    period = 0.75 * derived_plan(x, y, SQUARE).torsional_period
    layout = replace(SQUARE, eccentricity_x=-2.0, eccentricity_y=1.0, mass_x=16.0)
    plan = derived_plan(x, y, replace(layout, torsional_period=period))
    assert plan.torsional_period == pytest.approx(period, rel=1e-3)
    assert plan.centres_of_stiffness == pytest.approx(np.tile([14.0, 11.0], (3, 1)))
    for key in ("stiffness", "yield_shear", "dampers"):
        own = [[getattr(s, key) for s in line.storeys] for line in plan.along("Y").lines]
        total = np.where(np.isfinite(own), own, 0).sum(axis=0)
        assert total == pytest.approx([getattr(storey, key) for storey in y.storeys])
    assert "derived" in plan.notes[0]
    found, yields_at = (
        analyse(plan, PAIR).along["Y"],
        [s.yield_shear / s.stiffness for s in y.storeys],
    )
    assert found.ductility == pytest.approx(found.drift / yields_at)


def test_typed_lines_share_each_storey_in_which_they_stand():
    lines = [Resisting("A", "X", 0, 1, 1), Resisting("B", "X", 20, 1, 1)]
    lines += [Resisting("1", "Y", 0, 1, 1), Resisting("2", "Y", 30, 1, 1)]
    lines += [Resisting("wall", "Y", 5, 6, 2, lowest=2)]
    model = storeys()
    plan = derived_plan(model, model, replace(SQUARE, resisting=tuple(lines)))
    assert plan.centres_of_stiffness[:, 0] == pytest.approx([15, 7.5, 7.5])
    assert plan.lines[4].storeys[1].yield_shear == pytest.approx(model.storeys[1].yield_shear / 2)


def test_dampers_are_shared_among_the_lines_that_have_a_size():
    model = storeys()
    lines = dampers_by_line(model, "X", 3, {"DX1": [1, 0, 2]})
    counts = [[storey.dampers for storey in line.storeys] for line in lines.values()]
    assert counts == [[2, 0, 2], [1, 2, 1], [1, 2, 1]]
    assert lines["DX1"].storeys[2].device.c == 2 * model.storeys[2].device.c


def test_the_demand_is_that_of_the_worst_position_edge_and_line():
    plan, pairs, positions = eccentric(2), [PAIR, noise_pair(2)], all_positions(0.05)
    states = all_properties([0.8])
    demand = run_plan_demand(plan, pairs, {"site": 1.0}, states, "mean", positions)["Y"]
    drifts, strokes = [], []
    for bound in (1.0, 0.8):
        for x, y, swapped in np.ndindex(2, 2, 2):
            floors = (replace(f, x=f.x + 3.6 * x - 1.8, y=f.y + 1.8 * y - 0.9) for f in plan.floors)
            moved = replace(plan.with_devices_scaled(bound), floors=tuple(floors))
            turned = [replace(p.partner, partner=replace(p, partner=None)) for p in pairs]
            runs = [analyse(moved, pair) for pair in (turned if swapped else pairs)]
            drifts += list(np.mean([run.edge_drift[2:] for run in runs], axis=0))
            strokes.append(np.mean([run.lines.damper_stroke[3:] for run in runs], axis=0))
    assert demand.envelope("drift") == pytest.approx(np.max(drifts, axis=0))
    assert demand.envelope("lines.damper_stroke") == pytest.approx(np.max(strokes, axis=0))
    assert demand.envelope("damper_stroke") == pytest.approx(np.max(strokes, axis=(0, 1)))


def test_a_record_without_its_partner_is_named():
    records, positions = [PAIR, PAIR.partner], all_positions(0)
    with pytest.raises(InputError, match="no partner for noise 101"):
        run_plan_demand(eccentric(1), records, {"site": 1}, [Properties()], "mean", positions)
    with pytest.raises(InputError, match="noise 101"):
        analyse(eccentric(1), PAIR.partner)


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ([("X", 2, 1e4), ("Y", 3, 1e4), ("Y", 3, 1e4)], "storey 1 has no torsional stiffness"),
        ([("X", 2, 1e4), ("X", -2, 1e4)], "storey 1 has no stiffness along Y"),
        ([("X", 2, 1e4), ("X", 12, 1e4), ("Y", 0, 1e4)], "line X12, at y = 12 m, is outside"),
    ],
)
def test_lines_that_form_no_building_are_named(places, words):
    with pytest.raises(InputError, match=words):
        one_storey(places)


def test_the_worksheet_function_gives_a_row_for_each_line_and_storey():
    plan = eccentric(2).shifted(Shift(0.05, 0))
    floors = [["height", "mass", "inertia", "x", "y"]]
    floors += [[f.height, f.mass, f.inertia, f.x, f.y] for f in plan.floors]
    keys = ["stiffness", "yield_shear", "hardening", "dampers", "angle"]
    lines = [["line", "direction", "position", "storey", *keys, "c", "alpha", "k_brace"]]
    for line in plan.lines:
        for number, each in enumerate(line.storeys, 1):
            device = [each.device.c, 0.3, each.k_brace] if each.device else [None] * 3
            values = [getattr(each, key) for key in keys]
            lines.append([line.name, line.direction, line.position, number, *values, *device])
    records = [np.column_stack([each.time, each.acceleration]) for each in (PAIR, PAIR.partner)]
    header, *rows = VD_PLAN_THA(floors, lines, *records, 0.03, 1.0, True)
    expected = analyse(plan, PAIR).lines
    assert [row[:2] for row in rows] == [[row[0], row[3]] for row in lines[1:]]
    for key in ("drift", "damper_force"):
        found = [row[header.index(key)] for row in rows]
        assert found == pytest.approx(getattr(expected, key).ravel())
    with pytest.raises(InputError, match="record_y is blank, so the other record has no partner"):
        VD_PLAN_THA(floors, lines, records[0], [[None]])
