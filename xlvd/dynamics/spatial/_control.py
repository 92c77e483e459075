"""Error control: an analysis is run at two steps, one half the other, until their peaks agree."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

import numpy as np

from xlvd.dynamics.condensed.control import AGREEMENT, ground_motion
from xlvd.dynamics.control import NEGLIGIBLE, SHORTEST_STEP
from xlvd.dynamics.lanes import WIDTH
from xlvd.dynamics.response import Analysis, Failure, Outcome
from xlvd.dynamics.runs import history_stride
from xlvd.dynamics.spatial._model import SpatialModel
from xlvd.dynamics.spatial._packing import Packing, Stretches, packing
from xlvd.dynamics.spatial._reading import Reading
from xlvd.dynamics.spatial._runs import Lanes, Run
from xlvd.dynamics.spatial._system import System
from xlvd.errors import NoResult
from xlvd.structure.spatial import SpatialStructure
from xlvd.units import Floats

_STEPS_A_PERIOD = 50  # at least, in the coarsest run
_LONGEST_STEP = 0.0101  # s
_TOLERANCE = 0.01  # of the joints' balance in the coarsest run; it halves with the step
_MOST_WORK = 5e11  # multiplications in one run, which then takes about ten minutes
_MOST_STEPS = 4e6  # in one run
_MOST_HALVINGS = 6
_MOST_CUT = 1 / 8  # of the step, for the sake of stuck dampers
_PATIENCE = 3  # comparisons, once a hinge is losing its strength
_SLIGHT_DRIFT = 0.0005  # as of a basement, far below any limit
_SLIGHT_ROTATION = 0.003  # rad; a short piece yields at much less than its member
_ROUNDING = 1e-5  # of a movement; a hundred times that of single precision
_PEAKS = {"output": "peaks", "plastic": "rotations", "damper_velocity": "damper velocities"}
_TASK_ANALYSES = 64  # keeps progress moving
_PACKING = threading.Lock()  # so that threads share one


def tasks(analyses: Sequence[Analysis], threads: int) -> Iterator[list[int]]:
    """Indices of those that can share the lanes: enough to keep them full, but for every thread."""
    groups, numbers, of_model = defaultdict(list), dict[Any, int](), dict[int, int]()
    for index, analysis in enumerate(analyses):
        if id(model := cast(SpatialModel, analysis.model)) not in of_model:
            of_model[id(model)] = numbers.setdefault(_shared(model), len(numbers))
        groups[of_model[id(model)]].append(index)
    for group in groups.values():
        count = math.ceil(len(group) / _TASK_ANALYSES)
        count = min(threads * math.ceil(count / threads), math.ceil(2 * len(group) / WIDTH))
        if count > 2 * threads:  # the threads even out, and neighbours share their model's matrices
            yield from (each.tolist() for each in np.array_split(group, count))
        else:
            yield from (group[first::count] for first in range(count))


def _shared(model: SpatialModel) -> tuple[SpatialStructure, bool, Stretches]:
    return model.structure, model.p_delta, tuple(link.stretch for link in model.links)


def converged(
    analyses: Sequence[Analysis], histories: bool, rough: bool, pulse: Callable[[], None]
) -> list[Outcome]:
    """Outcomes of one of the `tasks`. `pulse` is called several times a second."""
    models = {id(each.model): cast(SpatialModel, each.model) for each in analyses}
    devices = (link.device for model in models.values() for link in model.links)
    arms = max((len(getattr(device, "arms", ())) for device in devices), default=0)
    try:
        with _PACKING:
            packed = packing(*_shared(next(iter(models.values()))), arms)
    except NoResult as error:
        return [Failure("collapse", str(error))] * len(analyses)
    systems = {key: System(packed, *m.floor_matrices(), m.links) for key, m in models.items()}
    ladders = [_Ladder(each, systems[id(each.model)], histories, rough) for each in analyses]
    kinds = np.bitwise_or.reduce([system.devices.kinds for system in systems.values()])
    lanes, owners = Lanes(packed, int(kinds)), dict[Run, _Ladder]()
    # Like neighbours yield together, and the strongest are the likeliest to need finer steps.
    queue = sorted(ladders, key=lambda ladder: -ladder.sway)
    while unsettled := [ladder for ladder in queue if ladder.outcome is None]:
        lanes.drop(lambda run: owners[run].outcome is not None)
        while None in lanes.runs:
            # The longest go first. Lanes that would be idle try the next finer steps.
            ladder = max(unsettled, key=_Ladder.urgency)
            if ladder.urgency()[0] < -1:
                break
            owners[run := ladder.next_run()] = ladder
            lanes.start(run)
        for run, memory in lanes.advance():
            owners.pop(run).finish(run, Reading(run, memory))
        pulse()
    return [cast(Outcome, ladder.outcome) for ladder in ladders]


class _Ladder:
    """The runs of one analysis, each at half the step of the one before."""

    def __init__(self, analysis: Analysis, system: System, histories: bool, rough: bool) -> None:
        self._model, self._system = cast(SpatialModel, analysis.model), system
        self._histories, self._rough = histories and not rough, rough
        ground, self._dt = ground_motion(analysis, 2)
        self._ground = ground[:-1, ::-1] if self._model.swapped else ground[:-1]
        self._first_step = _first_step(system, self._dt)
        # A hundredth of the drift that the peak acceleration would give as a static load.
        self.sway = sway = (
            np.linalg.norm(ground, axis=1).max() * (system.period / (2 * math.pi)) ** 2
        )
        self._least_drift = min(0.01 * sway / system.packing.model.storeys.heights.sum(), 0.002)
        self._rungs: dict[float, int] = {}  # of each step that has been started
        self._found: dict[int, Reading] = {}
        self._judged, self._gaps = 0, [0.0]  # rungs found wanting, and their disagreements
        self._last = 0 if rough else 1  # the finest rung that is known to be needed
        self.outcome: Outcome | None = None
        if self._is_too_long(1):
            step = self._first_step / 2
            self.outcome = Failure(
                "not converged",
                f"it needs {self._steps(1):.2g} steps of {step:.2g} s: look for a tiny mass or a"
                " huge stiffness, or shorten the record",
            )

    def _steps(self, rung: int) -> float:
        return len(self._ground) * self._dt / self._first_step * 2**rung

    def _is_too_long(self, rung: int) -> bool:
        is_slow = self._steps(rung) > min(_MOST_WORK / self._system.packing.work, _MOST_STEPS)
        return is_slow or rung > _MOST_HALVINGS or self._first_step / 2**rung < SHORTEST_STEP

    def _next_rung(self) -> int:
        """The finest that is needed and has not started, or else a finer one."""
        started = set(self._rungs.values())
        needed = set(range(self._last + 1)) - started
        return max(needed) if needed else max(started) + 1

    def urgency(self) -> tuple[int, float]:
        """0 for a run that is needed, and less for one that may be; then its length."""
        rung = self._next_rung()
        if self._is_too_long(rung) or (self._rough and rung > self._last):
            return -2, 0.0
        return min(self._last - rung, 0), self._steps(rung)

    def next_run(self) -> Run:
        rung = self._next_rung()
        step = self._first_step / 2**rung
        self._rungs[step] = rung
        stride = history_stride(max(round(self._dt / step), 1), step) * self._histories
        ground = _sampled(self._ground, self._dt / step)
        return Run(self._system, step, ground, _TOLERANCE / 2**rung, self._least_drift, stride)

    def finish(self, run: Run, reading: Reading) -> None:
        if self.outcome:
            return
        rung = self._rungs[run.step]
        reading.close(self._model if rung or self._rough else None)
        self._found[rung] = reading
        if self._rough and not rung:
            self.outcome = reading.response
        self._last = max(self._last, 1)
        while self.outcome is None and {self._judged, self._judged + 1} <= self._found.keys():
            self.outcome = self._verdict(
                self._found.pop(self._judged), self._found[self._judged + 1]
            )
            self._judged += 1
            self._last = self._judged + 1
        if self.outcome:
            self._found.clear()

    def _verdict(self, coarse: Reading, fine: Reading) -> Outcome | None:
        peaks, is_hopeless = "peaks", False
        if fine.failure and coarse.failure:  # a failure stands once two runs show it
            if fine.failure.status == coarse.failure.status == "collapse":
                return fine.failure
        elif not (fine.failure or coarse.failure):
            # A difference that falls faster than the method's order is luck.
            gap, peaks = _disagreement(coarse, fine)
            if max(gap, self._gaps[-1] / 4) <= 1:
                return fine.response
            self._gaps.append(gap)
            # A hinge that snaps sends a shock through the floors, which no step resolves.
            if len(self._gaps) > _PATIENCE and fine.weakened:
                is_hopeless = gap > max(self._gaps[-_PATIENCE] / 2, 3)
        if not (is_hopeless or self._is_too_long(self._judged + 2)):
            return None
        reason = f"the {peaks} still change at a step of {fine.run.step:.2g} s"
        if fine.weakened:
            reason = f"member {fine.weakened} loses its strength, and {reason}: confine it"
        return Failure("not converged", fine.failure.reason if fine.failure else reason)


def _first_step(system: System, dt: float) -> float:
    """The longest that is stable, and is the record's divided by a whole number or doubled."""
    longest = min(system.period / _STEPS_A_PERIOD, _LONGEST_STEP)
    if dt <= longest:
        step = dt * 2 ** math.floor(math.log2(longest / dt))
    else:
        step = dt / math.ceil(dt / longest)
    steps = [step]
    while system.too_fast(step) and step > _MOST_CUT * steps[0]:
        steps.append(step := step / 2 if step > dt else dt / math.ceil(1.2 * dt / step))
    return min(steps, key=system.too_fast)  # what is still too fast has only a token mass


def _sampled(ground: Floats, substeps: float) -> Floats:
    """At a step of the record's over `substeps`. Samples passed over give their impulse."""
    if substeps >= 1:
        count = round(substeps)
        times, given = np.arange((len(ground) - 1) * count + 1) / count, np.arange(len(ground))
        samples = np.column_stack([np.interp(times, given, each) for each in ground.T])
        samples[0] /= 2  # the first acts for half a step
        return samples
    every = round(1 / substeps)
    weights = (every - np.abs(np.arange(1 - every, every))) / every**2
    ground = np.vstack((ground[:1] / 2, ground[1:]))
    return np.column_stack([np.convolve(each, weights)[every - 1 :: every] for each in ground.T])


def _disagreement(coarse: Reading, fine: Reading) -> tuple[float, str]:
    """The largest difference in peaks, as a multiple of what is allowed, and what they are."""
    packed: Packing = fine.run.system.packing

    def gap(kind: str, of: Callable[[Reading], Floats], least: Any = 0.0) -> tuple[float, str]:
        before, after = of(coarse), of(fine)
        size = np.maximum(after, np.maximum(least, NEGLIGIBLE * after.max(initial=0) + 1e-30))
        worst = float((np.abs(after - before) / size).max(initial=0)) / AGREEMENT[kind]
        return worst, _PEAKS.get(kind, kind.replace("_", " ") + "s")

    # A damper that stays stuck has a stroke and a velocity of no account beside the drifts.
    locked = NEGLIGIBLE * fine.peak("drift_ratio").max() * packed.model.storeys.heights.mean()
    slow = locked * 2 * math.pi / fine.run.system.period
    # A level member is pulled only where it leaves its floor. Rounding limits a very stiff one.
    members, sway = packed.model.members, fine.peak("displacement").max()
    least_axial = np.where(members.kinds == "beam", 1.0, 0.1) * fine.axial.max(initial=0)
    least_axial += _ROUNDING * sway * packed.members.table["axial"] * ~packed.members.is_beam
    least_drift = min(0.1 * fine.peak("drift_ratio").max(), _SLIGHT_DRIFT)
    least_turn = np.maximum(fine.yield_rotations, _SLIGHT_ROTATION)
    return max(
        gap("drift", lambda each: each.peak("drift_ratio"), least_drift),
        gap("output", lambda each: each.peak("displacement")),
        gap("output", lambda each: each.peak("total_shear")),
        gap("acceleration", lambda each: each.peak("acceleration")),
        gap("member_force", lambda each: each.axial, least_axial),
        gap("damper_force", lambda each: each.devices.force),
        gap("damper_stroke", lambda each: each.devices.stroke, locked),
        gap("damper_velocity", lambda each: each.devices.velocity, slow),
        gap("plastic", lambda each: each.rotations, fine.rotations + least_turn),
    )
