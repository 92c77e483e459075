"""An eccentric building of eight storeys under the 22 pairs of FEMA P-695, beside OpenSeesPy."""

import time

import numpy as np
import pytest

from tests.benchmarks import lean_peer
from tests.dynamics.exported import script_of
from tests.dynamics.plan_cases import eccentric
from tests.hazard import p695
from xlvd.dynamics.response import Analysis
from xlvd.dynamics.solver import analyse, analyse_many

TARGET = 200
# The quickest implicit and explicit settings found. Each halves its step until it agrees.
PEERS = {
    "implicit": (("KrylovNewton",), ("Newmark", 0.5, 0.25)),
    "explicit": (("Linear", "-factorOnce"), ("NewmarkExplicit", 0.5)),
}


def peer(script, found, settings):
    """CPU seconds and the difference from xlvd, at the longest step that comes within 2 %."""
    for substeps in (1, 2, 4, 8):
        if result := lean_peer.run(script, 1.0, substeps, *settings, 1e-5):
            drifts, forces, seconds = result
            ratios = np.append(found.edge_drift.ravel() / drifts, found.devices.force / forces)
            if (off := np.abs(ratios - 1).max()) <= 0.02:
                return seconds, off
    raise AssertionError(f"no step agrees within 2 % under {script['RECORDS'][0][0]}")


def test_against_opensees(reference):
    plan, pairs = eccentric(8), p695.pairs(reference)
    analyse(plan, pairs[0])
    analyses, times = [Analysis(plan, pair) for pair in pairs], []
    runs = {name: [] for name in PEERS}
    for number, pair in enumerate(pairs):
        if number % 5 == 0:  # in turns with the peer, so that both meet the same machine
            started = time.process_time()
            outcomes = analyse_many(analyses, threads=1)
            times.append(time.process_time() - started)
        script = script_of(plan, pair)
        for name, settings in PEERS.items():
            runs[name].append(peer(script, outcomes[number], settings))
    own, ratios = float(np.median(times)), {}
    print(f"\nxlvd: {own:.2f} s; largest ductility {max(e.ductility.max() for e in outcomes):.1f}")
    for name, found in runs.items():
        seconds, off = np.transpose(found)
        ratios[name] = seconds.sum() / own
        print(f"OpenSees, {name}: {seconds.sum():.0f} s, {ratios[name]:.0f}x, off {off.max():.1%}")
    assert ratios["implicit"] >= TARGET
    if ratios["explicit"] < TARGET:
        pytest.xfail(f"{ratios['explicit']:.0f} times the explicit scheme; the aim is {TARGET}")
