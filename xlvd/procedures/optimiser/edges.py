"""The limits on frames, or storeys that bend, which are run in a plane beside a plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlvd.procedures.optimiser.problem import Ceiling, Governing, PeakCheck, Problem
from xlvd.procedures.plan_demand import drift_beyond
from xlvd.units import Floats

_DRIFT = "Drift ratio of the plane model"
_TWISTED = "with the plan's twist"


def with_plane_limits(problem: Problem, drift_limits: Sequence[float], torsion: float) -> Problem:
    """Its drift at each level is limited times `torsion`, and also times the plan's own twist.

    The problem's limits on plastic rotation are taken to be divided by `torsion` already.
    """
    floors, limits = problem.floors, np.array(drift_limits)
    ceilings = (
        Ceiling(_DRIFT, "plane_drift_ratio", (limit / torsion,) * floors, (at,))
        for at, limit in enumerate(drift_limits)
    )

    def drifts(governing: Governing) -> Floats:
        plane = governing("plane_drift_ratio")[:, :floors]
        return np.asarray((plane * (_twist(governing) / limits)[:, None]).max(axis=0))

    checks = list(_rotation_checks(problem, torsion))
    if limits.min() < math.inf:
        checks.append(PeakCheck(f"{_DRIFT}, {_TWISTED}", drifts, tuple(range(floors))))
    return replace(
        problem,
        ceilings=(*problem.ceilings, *ceilings),
        force_checks=(*problem.force_checks, *checks),
    )


def _twist(governing: Governing) -> Floats:
    """At each level, as `plan_demand.twist_factor`."""
    edge, middle = (governing(each).max(axis=1) for each in ("drift_ratio", "middle_drift_ratio"))
    return np.asarray(edge / middle)


def _rotation_checks(problem: Problem, torsion: float) -> Iterator[PeakCheck]:
    for hinge in (each for each in problem.ceilings if each.quantity.endswith("_rotation")):

        def used(governing: Governing, hinge: Ceiling = hinge) -> Floats:
            plane, edge = (governing(f"{each}drift_ratio").max(axis=1) for each in ("plane_", ""))
            beyond = drift_beyond(plane, _twist(governing), edge)
            rotations = governing(hinge.quantity)[:, : problem.floors].max(axis=0)
            return np.asarray((rotations + beyond) / (torsion * np.array(hinge.limits)))

        yield PeakCheck(f"{hinge.label}, {_TWISTED}", used, tuple(range(problem.floors)))
