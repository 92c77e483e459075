"""The frame solver beside OpenSeesPy, and how its time and memory grow."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.benchmarks import lean_peer
from tests.benchmarks.test_time_history_speed import least_time
from tests.dynamics.exported import script_of
from tests.dynamics.frame_cases import reference_case
from xlvd.dynamics.solver import analyse_many

# The quickest settings found. Newton, ModifiedNewton, SecantNewton, Linear and a looser tolerance
# fail at the record's step, and explicit schemes cannot move joints that have no mass.
PEER = ("KrylovNewton",), ("Newmark", 0.5, 0.25), 1e-3


def test_against_opensees(reference):
    case = reference_case(reference, "nine-storey-yielding")
    analysis, exact = case["analysis"], np.array(case["peaks"]["drift"])
    assert analyse_many([analysis])[0].drift == pytest.approx(exact, rel=0.005)
    rising = [replace(analysis, scale=analysis.scale * at) for at in np.linspace(0.5, 1.5, 64)]
    own = {
        "one record": least_time([analysis], 30),
        "64 at its scale": least_time([analysis] * 64) / 64,
        "64 at 0.5 to 1.5 times that": least_time(rising) / 64,
    }
    script = script_of(analysis.model, analysis.record)
    runs = [lean_peer.run(script, analysis.scale, 1, *PEER) for _ in range(3)]
    drift, _, peer = min(runs, key=lambda run: run[2])
    print(f"\nOpenSees: {peer:.2f} s, and off in drift by {np.abs(drift / exact - 1).max():.1%}")
    for name, seconds in own.items():
        print(f"xlvd, {name}: {1e3 * seconds:.1f} ms each, {peer / seconds:.0f}x")
    assert peer / own["one record"] >= 100
    assert peer / own["64 at its scale"] >= 500


_GROWTH = """
import sys, time
from tests.dynamics.cases import noise
from tests.dynamics.frame_cases import regular_frame
from xlvd.dynamics.solver import analyse

def megabytes():
    peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
    return int(peak.split()[1]) / 1024

record = noise(1, 1.0, 40.0)
analyse(regular_frame(1, 1), record, 0.1)
before, started = megabytes(), time.process_time()
model = regular_frame(*map(int, sys.argv[1:]))
times = [time.process_time() - started]
for _ in range(3):
    started = time.process_time()
    response = analyse(model, record)
    times.append(time.process_time() - started)
hinged = (response.members.rotation > 0).mean()
members = len(model.member_places)
print(members, hinged, times[0], min(times[1:]), response.step, before, megabytes())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize(("storeys", "bays"), [(9, 3), (30, 6), (30, 10), (60, 16)])
def test_growth(storeys, bays, pytestconfig):
    command = [sys.executable, "-c", _GROWTH, str(storeys), str(bays)]
    printed = subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True)
    members, hinged, setting_up, seconds, step, before, peak = map(float, printed.split())
    print(
        f"\n{storeys} storeys, {bays} bays: {members:.0f} members, {hinged:.0%} yield;"
        f" set up in {1e3 * setting_up:.0f} ms; {1e3 * seconds:.0f} ms a record at {step:g} s;"
        f" {peak:.0f} MB, of which {before:.0f} before"
    )
    assert hinged > 0.1
    assert peak < 1000
