"""The spatial model beside OpenSeesPy, a whole basis, and how time and memory grow."""

import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from tests.benchmarks.test_time_history_speed import least_time
from tests.dynamics import frame_cases, opensees_members
from tests.dynamics.spatial_cases import (
    reference_arguments,
    reference_model,
    reference_record,
    space_frame,
)
from tests.structure.spatial.cases import reference_case
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.response import Analysis
from xlvd.dynamics.solver import analyse_many
from xlvd.hazard.pairs import paired
from xlvd.structure.imported.whole import read_whole_model
from xlvd.udfs import VD_SPATIAL_THA
from xlvd.verification import Damper, InSpace, Place

# The quickest settings found. SparseSYM is wrong with rigid floors.
PEER = opensees_members.with_springs, ("Mumps", "-matrixType", 1), "KrylovNewton", 1e-4


def test_against_opensees(reference):
    case = reference_case(reference, "D")
    model, record = reference_model(case), reference_record(reference, case)
    arguments, times = reference_arguments(reference, case), []
    for _ in range(5):
        started = time.process_time()
        VD_SPATIAL_THA(*arguments)
        times.append(time.process_time() - started)
    batch = [Analysis(model, record)] * 64
    rising = [replace(batch[0], scale=at) for at in np.linspace(0.5, 1.5, 64)]
    own = {
        "one pair, from the tables": min(times),
        "64 at its scale": least_time(batch, 3) / 64,
        "64 at 0.5 to 1.5 times that": least_time(rising, 3) / 64,
    }
    threaded = [least_time(2 * batch, 3, threads, time.perf_counter) for threads in (1, 2)]
    drifts, _, peer = opensees_members.run(model, record, *PEER)
    off = np.abs(drifts.T / case["peaks"]["drift_centre"] - 1).max()
    print(f"\nOpenSees: {peer:.1f} s, and off in drift by {off:.1%}")
    for name, seconds in own.items():
        print(f"xlvd, {name}: {1e3 * seconds:.1f} ms each, {peer / seconds:.0f}x")
    print(f"Two threads do {threaded[0] / threaded[1]:.2f} times the work of one")
    assert off < 0.03
    assert peer / own["one pair, from the tables"] >= 150
    assert peer / own["64 at its scale"] >= 3000


_BASIS = """
import sys, time
from dataclasses import replace
from tests.dynamics.cases import noise
from tests.verification.buildings import basis
from xlvd.dampers.devices import Viscous
from xlvd.hazard.pairs import paired
from xlvd.structure.capacities import cross_section
from xlvd.structure.sections import section
from xlvd.structure.spatial import GridStorey, from_grid
from xlvd.verification import Damper, InSpace, Place, verify

def steel(name):
    made = cross_section(shape := section(name), 210e3, 355.0)
    return replace(made, torsion=shape.torsion, shear_modulus=81e3)

storeys, along_x, along_y, seconds = map(int, sys.argv[1:])
size = 400 + 10 * storeys
column, beam = steel(f"BOX{size}x{size}x{size // 20}"), steel("IPE550")
storey = GridStorey(3.5, 22 * along_x * along_y, column, beam)
x, y = (range(0, 6 * bays + 1, 6) for bays in (along_x, along_y))
space = InSpace(from_grid(x, y, [storey] * storeys))
damper = Damper(Viscous(storey.mass * storeys / 8, 0.3), 2, 30.0, 3e5)
dampers = {Place(way, at + 1): damper for way in "XY" for at in range(storeys)}
pairs = [paired(*(noise(2 * at + k, 0.45, seconds) for k in (0, 1))) for at in range(11)]
started = time.process_time()
found = verify(space, dampers, basis(changes={"factor_rare": 1.5}), pairs)
seconds, demand = time.process_time() - started, found.demand["X"]
suites = [case.suite for case in demand.cases] + list(demand.bare.values())
runs = sum(len(each.positions) * len(pairs) for each in suites)
hinged = (demand.envelope("members.rotation") > 0).mean()
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(len(space.structure.members), runs, hinged, seconds, int(peak.split()[1]) / 1024)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("sizes", [(10, 5, 4, 20), (40, 7, 7, 3)])
def test_a_whole_basis(sizes, pytestconfig):
    """Eleven pairs at two levels: bare and at three bounds, and at eight positions."""
    command = [sys.executable, "-c", _BASIS, *map(str, sizes)]
    printed = subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True)
    members, runs, hinged, seconds, peak = map(float, printed.split())
    print(
        f"\n{sizes[0]} storeys, {members:.0f} members, of which {hinged:.0%} yield: {runs:.0f}"
        f" analyses of {sizes[3]} s in {seconds:.0f} s and {peak:.0f} MB"
    )
    assert runs == 704
    assert peak < 1000


@pytest.mark.parametrize("name", ["steel6-links-blank-property-v16", "rc22-basement-v16"])
def test_an_imported_building(reference, name):
    building = InSpace(read_whole_model(reference / "buildings" / f"{name}.e2k").structure)
    structure, started = building.structure, time.process_time()
    dampers = {
        Place(way, at + 1): Damper(Viscous(0.1 * storeys.masses[at:].sum(), 0.3), 4, 0.0, 5e5)
        for way, storeys in building.storeys.items()
        for at in range(len(structure.floors))
        if building.preferred(way, at + 1)
    }
    model, setting_up = building.model(building.placed(dampers)), time.process_time() - started
    record = reference_record(reference, reference_case(reference, "D"))
    batch = [Analysis(model, record, at) for at in np.linspace(0.2, 0.5, 8)]
    started = time.process_time()
    found = analyse_many(batch, threads=1)
    print(
        f"\n{len(structure.floors)} floors, {len(structure.members)} members,"
        f" {len(structure.shells)} shells: storeys and bays in {setting_up:.1f} s, and"
        f" {(time.process_time() - started) / len(batch):.3f} s an analysis of 10 s"
    )
    assert max(each.energy.imbalance for each in found) < 0.01


def test_against_the_solver_of_plane_frames(reference):
    """Why that solver stays: one record of a small frame, as a worksheet function runs it."""
    plane = frame_cases.reference_case(reference, "nine-storey-yielding")["analysis"]
    plane = replace(plane, model=replace(plane.model, p_delta=False))
    still = replace(plane.record, acceleration=0 * plane.record.acceleration)
    space = Analysis(space_frame(plane.model), paired(plane.record, still), plane.scale)
    ours, theirs = analyse_many([space, plane])
    assert ours.drift == pytest.approx(theirs.drift, rel=0.02)
    for count in (1, 64):
        own, other = (least_time([each] * count, 3) / count for each in (space, plane))
        print(f"\n{count} at once: {1e3 * other:.1f} ms in a plane, {1e3 * own:.1f} ms in space")
