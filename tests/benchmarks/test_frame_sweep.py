"""Random frames against a finer step and OpenSeesPy. XLVD_SWEEP=first:last chooses other seeds."""

import os
from dataclasses import replace

from tests.dynamics import exported
from tests.dynamics.random_frames import TOLERANCES, errors_against_a_finer_step, random_analysis
from xlvd.dynamics.response import Response
from xlvd.dynamics.solver import analyse_many


def worst_of(found):
    return {name: max(each[name] for each in found) for name in found[0]}


def test_a_hundred_random_frames():
    seeds = range(*map(int, os.environ.get("XLVD_SWEEP", "0:100").split(":")))
    found, yielded = [], 0
    for seed in seeds:
        analysis = random_analysis(seed)
        response = analyse_many([analysis])[0]
        assert isinstance(response, Response), f"seed {seed}: {response}"
        yielded += response.members.rotation.any()
        errors = errors_against_a_finer_step(analysis, response)
        found.append(errors | {"energy": response.energy.imbalance})
    worst = worst_of(found)
    print(f"\n{yielded} of {len(seeds)} yield;", *(f"{k} {v:.2%};" for k, v in worst.items()))
    assert worst.pop("energy") < 0.01
    assert all(error < TOLERANCES[name] for name, error in worst.items())


def test_small_random_frames_against_opensees():
    found = []
    for seed in (1, 2, 3, 6, 8, 9, 11, 12, 14, 16):  # those that OpenSees runs in seconds
        analysis = replace(each := random_analysis(seed, 6, 3.0), scale=2 * each.scale)
        response, histories = analyse_many([analysis])[0], exported.histories(analysis)
        found.append(exported.errors(analysis, response, histories))
    worst = worst_of(found)
    print("\nAgainst OpenSees:", *(f"{name} {error:.2%};" for name, error in worst.items()))
    assert worst.pop("rotation") < 0.001
    assert max(worst.values()) < 0.02
