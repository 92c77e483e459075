"""VD_SPATIAL_THA against OpenSees and closed forms, and what it refuses."""

import math
from copy import deepcopy

import numpy as np
import pytest
from pytest import approx

from tests.dynamics.cases import noise
from tests.dynamics.spatial_cases import reference_arguments
from tests.structure.spatial.cases import reference_case
from xlvd.errors import InputError, ValidityWarning
from xlvd.structure.sections import section
from xlvd.udfs import VD_SPATIAL_THA
from xlvd.udfs import spatial_tables as tables
from xlvd.udfs.examples import RANGES
from xlvd.udfs.spatial_model import spatial_structure

NAMES = ("joints", "rigid_floors", "named_sections", "members", "links")
PAIR = [np.column_stack((e.time, e.acceleration)) for e in (noise(n, 2.5, 3.0) for n in (2, 3))]


def columns(table):
    return dict(zip(table[0], np.array(table[1:], float).T, strict=True))


def run(options=None, **changes):
    given = (changes.get(name, RANGES[name]) for name in NAMES)
    return columns(VD_SPATIAL_THA(*given, *PAIR, 0.03, 1, False, options))


def changed(name, row, **cells):
    """One of the example's tables, with other cells in one row; the header is row 1."""
    table = deepcopy(RANGES[name])
    for column, value in cells.items():
        if column not in table[0]:
            table = [[*each, None if at else column] for at, each in enumerate(table)]
        table[row - 1][table[0].index(column)] = value
    return {name: table}


@pytest.mark.parametrize("name", "ABCD")
def test_the_reference_buildings_agree_with_opensees(reference, name):
    case = reference_case(reference, name)
    ours, peaks = columns(VD_SPATIAL_THA(*reference_arguments(reference, case))), case["peaks"]
    for way, axis in enumerate("xy"):
        assert ours[f"drift_{axis}"] == approx(np.array(peaks["drift_centre"])[:, way], rel=0.02)
        edges = [np.array(each)[:, way].max() for each in peaks["drift_corners"]]
        assert ours[f"edge_drift_{axis}"] == approx(edges, rel=0.02)
    assert ours["column_axial"] == approx(peaks["column_axial"], rel=0.03)
    for peak in ("beam_rotation", "column_rotation"):
        assert ours[peak] == approx(peaks[peak], abs=0.001)
    tops = np.array([max(case["joints"][d[end]][2] for end in "ij") for d in case["dampers"]])
    for peak in ("damper_force", "damper_stroke"):
        each = np.array(peaks.get(peak, ()))
        theirs = [each[tops == floor["z"]].max(initial=0) for floor in case["floors"]]
        assert ours[peak] == approx(theirs, rel=0.02)


def test_a_catalogue_name_stands_for_its_figures():
    rows = [["section", *tables.SIZES, "modulus", "m_major", "m_minor"]]
    for name, shape in (("C", section("HEB 300")), ("B", section("IPE 400"))):
        sizes = shape.area, shape.inertia_y, shape.inertia_z, shape.torsion
        rows.append([name, *sizes, 210e3, 355e3 * shape.plastic_y, 355e3 * shape.plastic_z])
    named, typed = run("interaction=no"), run("interaction=no", named_sections=rows)
    assert named["column_rotation"] > 0.002
    for column, values in named.items():
        assert typed[column] == approx(values, rel=1e-4), column
    assert run()["column_rotation"] != approx(named["column_rotation"], rel=0.02)
    members = [
        [*row[:2], {"C": "HEB 300", "B": "IPE 400"}.get(row[2], row[2])]
        for row in RANGES["members"]
    ]
    unlisted = run("fy=355; interaction=no", named_sections=None, members=members)
    assert unlisted["drift_x"] == named["drift_x"]


def test_supports_springs_releases_and_concrete_reach_the_structure():
    given = (
        RANGES
        | changed("joints", 2, support="pinned", k_rx=5e4)
        | changed("named_sections", 2, shape="0.4x0.4; 8d20; hoops d8@100; fc=25; fy=400")
        | changed("members", 5, release_to="pinned + torsion", rigid_from=0.2)
    )
    readers = (
        tables.read_joints,
        tables.read_rigid_floors,
        tables.read_sections,
        tables.read_members,
    )
    floats = (
        [[float(c) if isinstance(c, int) else c for c in row] for row in given[n]] for n in NAMES
    )
    parts = (read("", grid) for read, grid in zip(readers, floats, strict=False))
    options = tables.read_spatial_options("", [["modulus=30000; cracked=0.5"]])
    structure = spatial_structure(*parts, options)
    assert structure.joints[0].support == (math.inf, math.inf, math.inf, 5e4, 0, 0)
    column, beam = structure.members[0], structure.members[3]
    assert (column.section.modulus, column.factors.minor, column.hinges.rule) == (
        30e3,
        0.5,
        "takeda",
    )
    assert (beam.section.modulus, beam.factors.major, beam.hinges.rule) == (210e3, 1, "kinematic")
    assert (beam.releases[1], beam.rigid_ends) == ((True, True, True, False), (0.2, 0))


PINS = [[*row, *["pinned"] * 2] for row in RANGES["members"][1:]]
LEANING = [[*RANGES["members"][0], "release_from", "release_to"], *PINS]
FAULTS = {
    "member A0 to Z: there is no joint 'Z'": changed("members", 2, to="Z"),
    "member A0 to A4: there is no section 'D'": changed("members", 2, section="D"),
    "members, row 3: load is": changed("members", 3, load="heavy"),
    "joints has a0 twice": changed("joints", 3, joint="a0"),
    "joint A4 is at z = 4.01, just off the floor": changed("joints", 5, z=4.01),
    "floor at z = 5 has no joint": changed("rigid_floors", 2, z=5),
    "row 2: area is 14900: give it in m²": changed("named_sections", 2, area=14900),
    "row 2: section C has no area": changed("named_sections", 2, shape=None),
    "section C has no modulus": changed("named_sections", 2, shape="0.4x0.4"),
    "damper A0 to A0 has no length": changed("links", 2, to="A0"),
    "joint stray is loose": {"joints": [*RANGES["joints"], ["stray", 9, 9, 2]]},
    "a mechanism: joint .4 is free to turn": {"members": LEANING},
    "members has 25,002 rows: give at most 25,000": {
        "members": [*RANGES["members"][:2]] * 12501 + [["A"] * 3]
    },
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_named(words):
    with pytest.raises(InputError, match=words):
        run(**FAULTS[words])


DOUBTS = {
    "within one rigid floor": changed("links", 2, **{"from": "A4"}),
    "its joints put it at 33.7°": changed("links", 2, angle=10),
    "radius of gyration": changed("rigid_floors", 2, inertia=120e3),
    "no fy": changed("named_sections", 2, shape="HEB 300"),
    "section B has no strength": changed("named_sections", 3, shape="0.3x0.5", modulus=30e3),
}


@pytest.mark.filterwarnings("ignore::xlvd.errors.ValidityWarning")
@pytest.mark.parametrize("words", DOUBTS)
def test_what_looks_like_a_slip_is_warned_of(words):
    with pytest.warns(ValidityWarning, match=words):
        run(**DOUBTS[words])
