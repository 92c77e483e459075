"""Pushover of the bare structure, as a slow motion in the kernel of the time history.

A stiff dashpot drives the floors with forces of fixed proportions, so the push can follow a curve
that falls. The masses are made up, so that every mode settles within a few steps.
"""

from typing import Any

import numpy as np

from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO
from xlvd.dynamics.plan.layout import DIRECTIONS
from xlvd.dynamics.spatial._model import SpatialModel
from xlvd.errors import require
from xlvd.structure.lateral import LateralModel
from xlvd.structure.pushover import RESIDUAL, Push
from xlvd.units import Floats

PATTERNS = ("mode", "height", "uniform")

_STEPS = 400  # to take a storey to the limit, if it alone drifts
# A large model takes fewer, but no fewer than this to take every storey there.
_WORK, _FEWEST_STEPS = 1e9, 500
_LOOK = 50  # steps between tests for the end
_POINTS = 200  # of a curve, at most
_FREQUENCY, _DAMPING = 0.8, 0.25  # of every mode, at a step of 1
_DRIVE = 20.0  # the driving force over the most that the structure could resist
_TOLERANCE = 0.001  # of the joints' balance, as a share of the drift ratio


def lateral(model: SpatialModel, direction: str) -> LateralModel:
    """The bare elastic structure under forces along "X" or "Y", free to move in any way."""
    require(direction in DIRECTIONS, f"the direction is {direction!r}: give X or Y")
    own = np.s_[DIRECTIONS.index(direction) :: 3]
    flexibility = np.linalg.inv(model._elastic.bare.stiffness)[own, own]
    return LateralModel(model.masses, model.heights, np.linalg.inv(flexibility))


def pushover(
    model: SpatialModel, drift_limit: float = 0.03, pattern: str = "mode"
) -> dict[str, tuple[Push, Push]]:
    """Along "X" and "Y", forwards and backwards, until a storey reaches a drift ratio.

    Forces act, and drifts are read, at the centres of mass. They are the masses times the first
    mode of `lateral`, the height above the base, or 1. Results are positive along the push.
    """
    from xlvd.dynamics.spatial._packing import Packing
    from xlvd.dynamics.spatial._runs import Lanes

    require(pattern in PATTERNS, f"the pattern is {pattern!r}: give {', '.join(PATTERNS)}")
    require(
        0 < drift_limit <= COLLAPSE_DRIFT_RATIO,
        f"drift_limit is {drift_limit:g}: give a ratio above 0, at most {COLLAPSE_DRIFT_RATIO:g}",
    )
    packed = Packing(model.structure, model.p_delta, (), 0)  # not kept, since it is large
    lanes, ways = Lanes(packed, 0), [(way, sign) for way in (0, 1) for sign in (1, -1)]
    runs = [_run(model, packed, pattern, drift_limit, *each) for each in ways]
    for run in runs:
        lanes.start(run)

    def has_ended(run: Any) -> bool:
        return _read(packed, run, *ways[runs.index(run)], drift_limit)[1]

    while any(lanes.runs):
        lanes.advance(_LOOK)
        lanes.drop(has_ended)
    found = [_read(packed, run, *way, drift_limit)[0] for run, way in zip(runs, ways, strict=True)]
    return {"X": (found[0], found[1]), "Y": (found[2], found[3])}


def _run(model: SpatialModel, packed: Any, pattern: str, limit: float, way: int, sign: int) -> Any:
    from xlvd.dynamics.spatial._runs import Run
    from xlvd.dynamics.spatial._system import System

    storeys, stiffness = packed.model.storeys, packed.model.bare.stiffness
    shapes = {"height": storeys.carries.T @ storeys.heights, "uniform": 1.0}
    shape = shapes[pattern] if pattern in shapes else lateral(model, DIRECTIONS[way]).shapes[0]
    forces = np.zeros(len(stiffness))
    forces[way::3] = model.masses * shape / (model.masses * shape).sum()
    affordable = max(_WORK / packed.work, _FEWEST_STEPS)
    speed = limit * max(model.heights.min() / _STEPS, model.heights.sum() / affordable)
    steps = round(1.1 * limit * model.heights.sum() / speed)
    dashpot = _DRIVE * steps / (forces @ np.linalg.solve(stiffness, forces))
    damping = 2 * _DAMPING / _FREQUENCY * stiffness + dashpot * np.outer(forces, forces)
    system = System(packed, stiffness / _FREQUENCY**2, damping, ())
    system.loads = np.column_stack((-sign * dashpot * speed * forces, 0 * forces))
    drive = np.tile((1.0, 0.0), (steps, 1))
    drive[0] /= 2  # or the speed would swing between 0 and twice its own
    return Run(system, 1.0, drive, _TOLERANCE, limit / 10, stride=1)


def _read(packed: Any, run: Any, way: int, sign: int, limit: float) -> tuple[Push, bool]:
    """The push so far, and whether it has reached its end."""
    heights, outputs = packed.model.storeys.heights, packed.outputs

    def rows(name: str, block: int) -> Floats:
        first = outputs[name].start + block * heights.size
        blocks = [each[:, first : first + heights.size] for each in run.trace]
        return sign * np.vstack(blocks, dtype=np.float64)

    ratios, shears = rows("drift_ratio", 3 * way + 1), rows("total_shear", way)
    reached, base = np.abs(ratios).max(axis=1), shears[:, 0]
    ends = np.flatnonzero((reached >= limit) | (base < RESIDUAL * np.maximum.accumulate(base)))
    last = ends[0] if ends.size else len(base) - 1
    if reached[last] > limit:
        back = (reached[last] - limit) / (reached[last] - reached[last - 1])
        for table in (ratios, shears):
            table[last] += back * (table[last - 1] - table[last])
    elif ends.size:
        last -= 1
    kept = np.unique(np.linspace(0, last, _POINTS).round().astype(int))
    roof = ratios[kept] @ heights
    kept = kept[roof >= np.maximum.accumulate(roof)]
    return Push(ratios[kept] * heights, shears[kept]), bool(ends.size)
