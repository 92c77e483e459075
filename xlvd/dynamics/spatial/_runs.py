"""Runs at fixed steps, each in a lane of the kernel. A lane takes the next once it is free."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO, ELASTIC_DRIFT_RATIO
from xlvd.dynamics.lanes import WIDTH, aligned_rows
from xlvd.dynamics.spatial import _kernel
from xlvd.dynamics.spatial._packing import Packing
from xlvd.dynamics.spatial._system import System
from xlvd.units import Floats

_CALL_WORK = 2e8  # multiplications in one call of the kernel, which take about a tenth of a second
_LONGEST_CALL = 500  # steps


@dataclass(eq=False)
class Run:
    system: System
    step: float  # s
    ground: Floats  # a row a step, of both components in m/s²
    tolerance: float  # of the joints' balance, as a share of the drift ratio
    least_drift: float  # a ratio of no account
    stride: int = 0  # steps between the instants of its trace; 0 for none
    clock: int = 0  # steps taken
    trace: list[Floats] = field(default_factory=list)  # blocks with a row an instant


class Lanes:
    """For runs on one packing, with these kinds of device among them."""

    def __init__(self, packing: Packing, kinds: int) -> None:
        self._packing, self._sizes = packing, packing.sizes._replace(kinds=kinds)
        self.memory = aligned_rows(packing.rest.size)
        self.memory[:] = packing.rest[:, None]
        self.runs: list[Run | None] = [None] * WIDTH
        self._used: set[int] = set()  # lanes that are not at rest
        self._marks = tuple(np.zeros((2, packing.sizes.members), np.int32))
        can_yield = packing.members.yields.any()
        self._collapse = COLLAPSE_DRIFT_RATIO if can_yield else ELASTIC_DRIFT_RATIO

    def start(self, run: Run) -> None:
        lane, packing = self.runs.index(None), self._packing
        self._clear(lane)
        rows, values = run.system.settings(run.step)
        self.memory[rows, lane] = values
        rows = [packing.of_run(name) for name in ("tolerance", "least_drift", "collapse")]
        self.memory[rows, lane] = run.tolerance, run.least_drift, self._collapse
        self.runs[lane] = run
        self._used.add(lane)

    def drop(self, is_idle: Callable[[Run], bool]) -> None:
        self.runs = [None if run and is_idle(run) else run for run in self.runs]

    def _clear(self, lane: int) -> None:
        if lane in self._used:
            self.memory[:, lane] = self._packing.rest
            self._used.remove(lane)

    def advance(self, most: int = _LONGEST_CALL) -> list[tuple[Run, Any]]:
        """Some steps of every run. Returns each that has ended or collapsed, with its memory."""
        packing, running = self._packing, {lane: run for lane, run in enumerate(self.runs) if run}
        for lane in self._used - set(running):
            self._clear(lane)
        left = min(len(run.ground) - run.clock for run in running.values())
        steps = min(left, most, int(_CALL_WORK / packing.work) + 1)
        ground, traced = aligned_rows(2 * steps), self._sizes.traced
        for lane, run in running.items():
            ground[:, lane] = run.ground[run.clock : run.clock + steps].ravel()
        trace = aligned_rows(steps * traced * any(run.stride for run in running.values()))
        _kernel.compiled()(self.memory, packing.tables, self._sizes, self._marks, ground, trace)
        ended, drifts = [], self.memory[packing.of_run("drift")]
        for lane, run in running.items():
            if run.stride:
                instants = trace[:, lane].reshape(steps, traced)
                run.trace.append(instants[-run.clock % run.stride :: run.stride].copy())
            run.clock += steps
            if run.clock == len(run.ground) or drifts[lane] >= self._collapse:
                ended.append((run, self.memory[:, lane].copy()))
                self.runs[lane] = None
        return ended
