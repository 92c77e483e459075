"""The members of plane frames in the verdict, on plain objects."""

import math
from dataclasses import dataclass, replace
from functools import cache

import pytest

from tests.verification.buildings import ASCE_SITE, basis, check_of, records_for, subjects
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.solver import analyse
from xlvd.hazard.codes import ec8, gb50011, ntc
from xlvd.structure import eurocode3
from xlvd.structure.capacities import Forces, usage
from xlvd.structure.hinges import FrameOptions
from xlvd.structure.sections import section
from xlvd.udfs.frame_tables import assemble, read_floors, read_layout, read_sections
from xlvd.verification import Damper, Limit, Place, Planes, verify
from xlvd.verification._dampers import on_line
from xlvd.verification._members import performances

SITE = ec8.ec8(0.3, "C")
OLD_COLUMN = "0.4 x 0.4; 8d16; d8@200; fc=20; fy=400"
OLD_BEAM = "0.3 x 0.5; top 4d20; bottom 3d18; d8@200; fc=20; fy=400"
NEW = "d12@100; 4 legs; fc=35; fy=500; seismic"
STOUT_CONCRETE = f"0.6 x 0.6; 16d25; {NEW}", f"0.4 x 0.6; top 6d25; bottom 6d25; {NEW}", False


def table(**columns):
    count = max(map(len, columns.values()))
    cells = ([float(e) if isinstance(e, int) else e for e in own] for own in columns.values())
    return [
        list(columns),
        *map(list, zip(*(e + [None] * (count - len(e)) for e in cells), strict=True)),
    ]


def frames(layout, storeys, sections, modulus, damping):
    rows = table(**{key: e if isinstance(e, list) else [e] * 5 for key, e in sections.items()})
    building = assemble(
        read_layout("", layout), read_floors("", storeys), read_sections("", rows), modulus
    )
    return FrameModel(building, (), damping, True, FrameOptions(355.0))


def dampers(constants, alpha, angles):
    return {
        Place("X", at + 1): Damper(Viscous(c, alpha), 2, angles[at > 0], 200_000.0)
        for at, c in enumerate(constants)
    }


@cache
def gravity_bay(column="HEA 220", beam="IPE 330", bracing="diagonal", **more):
    """Steel moment frames, with their dampers in a pinned bay that was made for gravity."""
    blank = [None] * 5
    layout = table(
        frame=["Moment", *blank[1:], "Damper"],
        copies=[2, *blank[1:], 2],
        column=["C1"] * 5 + ["C2"] * 2,
        base=[*blank, "pinned", "pinned"],
        bay=[6, 6, 6, 6, None, 6],
        beam=["B1"] * 4 + [None, "B2"],
        ends=[*blank, "pinned"],
        bracing=[*blank, bracing],
        slab_width=[3, 3, 3, 3, None, 3],
        slab_area=[0] * 5 + [9, 9],
    )
    storeys = table(height=[4.8] + [3.8] * 4, mass=[300] * 4 + [260], load=[6.5] * 4 + [5.6])
    sections = {"C1": "HEB 400", "C2": column, "B1": "IPE 500", "B2": beam, **more}
    fitted = dampers((1400, 1100, 950, 700, 400), 0.4, (38.7, 32.3))
    return frames(layout, storeys, sections, 210_000, 0.03), fitted


@cache
def old_frame(column="0.4 x 0.4", beam="0.3 x 0.5", moments=True):
    """Concrete frames of five storeys, with dampers in an end bay."""
    layout = table(
        frame=["Side", None, None, None, "Inner"],
        copies=[2, None, None, None, 2],
        column=["C1", "C2", "C2", "C1", "C2", "C3", "C3", "C2"],
        bay=[5, 5, 5, None, 5, 5, 5],
        beam=["B1"] * 3 + [None] + ["B1"] * 3,
        bracing=["diagonal"],
        slab_width=[1.25] * 3 + [None] + [2.5] * 3,
        slab_area=[3.125, 6.25, 6.25, 3.125, 6.25, 12.5, 12.5, 6.25],
    )
    storeys = table(height=[3.5] + [3.2] * 4, mass=[230] * 4 + [205], load=[10] * 4 + [9])
    sections = {"C1": column, "C2": column, "C3": column, "B1": beam}
    if moments:
        sections |= {"B1 My+": 120, "B1 My-": 200, "C1 My": [154, 145, 136, 127, 118]}
        sections |= {"C2 My": [178, 172, 160, 144, 126], "C3 My": [193, 192, 183, 171, 143]}
    fitted = dampers((1500, 1500, 1200, 900, 450), 0.3, (35.0, 32.6))
    return frames(layout, storeys, sections, 15_000, 0.05), fitted


RUNS = {}


class RunOnce(Planes):
    """The tests judge the same runs in several ways."""

    def analyse(self, dampers, basis, records, progress):
        key = id(self.models["X"]), id(records)
        if key not in RUNS:
            RUNS[key] = super().analyse(dampers, basis, records, progress)
        return RUNS[key]

    def strength(self, direction):
        return None


def verified(building, typed=(), site=SITE, changes=(), **others):
    model, fitted = building
    on = basis(site, changes={"drift_site": 0.02, **dict(changes)}, **others)
    return verify(RunOnce({"X": model}, dict(typed)), fitted, on, records_for(site))


def peak(found, quantity, at=slice(None)):
    return found.demand["X"].envelope(quantity)[at].max()


def test_a_gravity_column_that_its_dampers_buckle_fails_by_name():
    found = verified(gravity_bay(), changes={"torsion": 1.0})
    check = check_of(found, "member_compression")
    buckling = eurocode3.flexural_buckling(section("HEA 220"), eurocode3.Steel(355), 4.8, True)[1]
    assert found.verdict == "FAILS" and "column of storey 1, frame Damper, line 2" in check.label
    assert check.value == pytest.approx(peak(found, "members.compression"))
    assert check.limit == pytest.approx(buckling) == pytest.approx(1059, abs=1)
    assert f"Strengthen it by {math.ceil(100 * (check.value / buckling - 1))} %" in check.remedy
    assert "line 1 by" in check.remedy


def test_the_members_that_govern_are_listed_bare_and_damped():
    found = verified(gravity_bay(), changes={"torsion": 1.0}, limits=[Limit("uplift", 100)])
    column = next(each for each in found.members if each.index is not None)
    bare = found.demand["X"].of_suite(found.demand["X"].bare["site"], "members.compression")
    assert column.name == "column of storey 1, frame Damper, line 2" and column.storey == 1
    assert column.section == "C2 (HEA 220)" and column.ratio > 1 > column.bare_worst
    assert column.ratio == check_of(found, "member_bending").value
    assert 1 < column.bare / (bare[column.index] / 1059) < 1.2  # sway bends it a little too
    assert found.members[0].name.startswith("footing of frame Damper")
    assert found.members[0].ratio == pytest.approx(peak(found, "uplift") / 100)


def test_torsion_raises_only_what_the_earthquake_adds():
    model, _ = gravity_bay()
    plain, twisted = (verified(gravity_bay(), changes={"torsion": e}) for e in (1.0, 1.15))
    first, second = (check_of(each, "member_compression").value for each in (plain, twisted))
    gravity = (3 * 3 + 9) * (4 * 6.5 + 5.6)
    assert model.frame.footing_loads[-1] == pytest.approx(gravity)
    assert second - gravity == pytest.approx(1.15 * (first - gravity))


@pytest.mark.parametrize(
    ("building", "site"),
    [
        (gravity_bay("HEB 320", "HEB 300"), SITE),
        (gravity_bay("HEB 320", "HEB 300"), ASCE_SITE),
        (old_frame(*STOUT_CONCRETE), SITE),
    ],
)
def test_stout_members_pass(building, site):
    found = verified(building, site=site)
    assert found.verdict == "PASSES" and "Members are checked" in found.covers
    assert (
        "AISC" in check_of(found, "member_shear", "rare" if site is ASCE_SITE else "site").clause
    ) == (site is ASCE_SITE)


def test_a_grade_after_a_section_is_its_own():
    strong, weak = (verified(gravity_bay(e)) for e in ("HEB 260", "HEB 260; S235"))
    assert strong.verdict == "PASSES" and "member_compression" in weak.failed


@pytest.mark.parametrize(
    ("bracing", "in_beam", "in_brace"),
    [("diagonal", 6 / math.hypot(6, 4.8), 1.0), ("chevron", 0.5, math.hypot(3, 4.8) / 6)],
)
def test_beams_and_braces_of_a_damper_bay_take_its_force_by_statics(bracing, in_beam, in_brace):
    found = verified(gravity_bay("HEB 320", "HEB 300", bracing, brace="CHS 139.7x5 hot"))
    checks, force = found.structure.members["X"], 1.15 * peak(found, "damper_force", 0)
    names = [each.name for each in checks.members]
    tension = dict(
        zip(
            names,
            checks.judged(found.runs["X"], found.basis, "site")["tension"].demand,
            strict=True,
        )
    )
    assert tension["beam of storey 1, frame Damper, bay 1"] == pytest.approx(in_beam * force, 0.01)
    assert tension["beam of storey 1, frame Moment, bay 1"] == 0
    brace = next(value for name, value in tension.items() if name.startswith("brace of storey 1"))
    assert brace == pytest.approx(in_brace * force)
    assert "brace of storey 1" in check_of(found, "member_compression").label
    assert "member_compression" in found.failed


def test_an_old_frame_with_no_bars_is_preliminary_and_lists_its_demand():
    found = verified(old_frame())
    assert (found.verdict, set(subjects(found))) == ("PRELIMINARY", {"reinforcement"})
    assert len(found.reasons) == 4 and all("its reinforcement" in e.text for e in found.reasons)
    plain = verified(old_frame(), changes={"torsion": 1.0})
    outer = next(each.text for each in plain.reasons if "C1 (0.4 x 0.4)" in each.text)
    assert f"{peak(plain, 'members.tension'):,.0f} kN in tension" in outer


def test_a_member_with_no_strength_stays_elastic():
    found = verified(old_frame("0.4 x 0.4", STOUT_CONCRETE[1], False))
    columns = [each.kind == "column" for each in found.runs["X"].model.member_places]
    assert found.verdict == "PRELIMINARY" and peak(found, "members.rotation", columns) == 0


def test_an_old_column_whose_bars_yield_in_tension_fails():
    found = verified(old_frame(OLD_COLUMN, OLD_BEAM))
    check = check_of(found, "member_tension")
    assert check.status == "FAIL" and "column of storey 1, frame Side, line 1" in check.label
    assert check.limit == pytest.approx(8 * math.pi * 8**2 * 0.4)
    assert {"member_shear", "column_rotation"} <= set(found.failed)


def test_a_typed_rotation_limit_overrules_the_sections_but_a_laxer_one_is_flagged():
    building = old_frame(OLD_COLUMN, OLD_BEAM)
    own = check_of(verified(building), "beam_rotation")
    assert own.status == "FAIL" and own.limit < 0.01
    lax = verified(building, {"beam": 0.025})
    assert check_of(lax, "beam_rotation").status == "PASS" and "beam_rotation" in subjects(lax)
    assert "beam_rotation" not in subjects(verified(building, {"beam": 0.9 * own.limit}))


def test_one_record_that_breaks_a_hinge_is_a_collapse():
    model, fitted = old_frame(OLD_COLUMN.replace("d8@200", "d6@400"), OLD_BEAM)
    found = verified((model, fitted))
    broken = [e for e in found.checks if e.quantity == "collapse" and e.status == "FAIL"]
    assert len(broken) == 1 and "column of storey" in broken[0].label


def test_footings_are_held_to_what_is_given():
    building, plain = gravity_bay("HEB 320", "HEB 300"), {"torsion": 1.0}
    unknown = verified(building, existing=True, changes=plain)
    assert {"footing_force", "uplift"} < set(subjects(unknown))
    uplift = peak(unknown, "uplift")
    for share, failed in ((1.01, []), (0.99, ["uplift"])):
        given = [Limit("uplift", share * uplift), Limit("footing_force", 5000)]
        found = verified(building, existing=True, changes=plain, limits=given)
        assert (found.failed, subjects(found)) == (failed, ["torsion"])
    weak = verified(building, limits=[Limit("footing_force", 500)])
    assert (
        weak.failed == ["footing_force"] and "frame Damper" in check_of(weak, "footing_force").label
    )


@dataclass(frozen=True)
class Traced(FrameModel):
    """It answers with every member's forces at every instant, less those from gravity."""

    def system(self):
        found = super().system()
        part = found.part.with_outputs(axial=found.part.axial, moments=found.part.forces)
        return replace(found, part=part)

    def response(self, solution):
        return solution


@pytest.mark.parametrize(
    ("building", "code"),
    [
        (gravity_bay(C1="HEB 260"), "EN"),
        (gravity_bay(C1="HEB 260"), "US"),
        (old_frame(OLD_COLUMN, OLD_BEAM), "EN"),
    ],
)
def test_the_instants_that_are_kept_govern_as_the_whole_history_does(building, code):
    """With the dampers moved into a moment frame, whose columns take both forces."""
    model, fitted = building
    frame, *others = model.building.frames
    lines = (replace(frame.lines[0], bracing="diagonal"), *frame.lines[1:])
    braced = replace(model.building, frames=(replace(frame, lines=lines), *others))
    planes = Planes({"X": replace(model, building=braced)})
    model = planes.fitted("X", on_line(planes.storeys["X"], fitted, "X"))
    whole = analyse(Traced(**vars(replace(model))), records_for(SITE)[0], histories=True)
    part, traced = model.frame.part, whole.trace.outputs
    moments = (traced["moments"] + part.hinges["initial"]).reshape(len(whole.trace.time), -1, 2)
    for at, (each, row) in enumerate(zip(planes.members["X"].members, part.members, strict=True)):
        ends = moments[:, at].T * [[-1], [1]] / row["copies"]
        every = Forces(-(traced["axial"][:, at] + row["initial"]) / row["copies"], *ends)
        member = replace(each.member, hinged=False)
        kept = usage(member, Forces(*whole.members.instants[at].T), code)
        for mode, exact in usage(member, every, code).items():
            assert kept[mode].ratio.max() >= 0.97 * exact.ratio.max() - 1e-3, (each.name, mode)
            assert kept[mode].ratio.max() <= 1.05 * exact.ratio.max() + 1e-3, (each.name, mode)


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        (basis(use="essential"), [("LS",)]),
        (basis(ASCE_SITE), [("LS",), ("CP",)]),
        (basis(ASCE_SITE, use="important"), [("IO", "LS"), ("LS", "CP")]),
        (basis(ASCE_SITE, use="essential"), [("IO",), ("LS",)]),
        (basis(code=gb50011.basis(0.45, 0.4, "design")), [("IO",), ("LS",), ("CP",)]),
        (basis(code=ntc.basis(1.25), changes={"factor_frequent": 0.4}), [(), ("LS",), ("CP",)]),
    ],
)
def test_each_earthquake_has_its_performance_level(on, expected):
    assert [performances(on, level) for level in on.levels] == expected
