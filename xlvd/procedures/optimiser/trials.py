"""Layouts that have been run over the records, and how each stands against the limits."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from xlvd.dynamics.studies import statistic
from xlvd.errors import NoResult
from xlvd.hazard.record import Record
from xlvd.procedures.optimiser.peaks import FORCE, QUANTITIES, Peaks, Runner
from xlvd.procedures.optimiser.problem import Ceiling, Problem, Sizes
from xlvd.units import Floats

OFFSET = 0.1  # added to a peak over its limit before a factor, so that 0 can grow too

_LAYOUTS_A_BATCH = 64  # bounds the memory, and keeps the progress moving
_FAILED = 1e6  # the excess of a layout for each run that collapses or does not converge


@dataclass(frozen=True, eq=False)
class Trial:
    sizes: Sizes
    cost: float  # infinite if a run failed
    # By level, variant, quantity and storey. The worst variant governs: there is one for each
    # state of the devices, and under an envelope for each record too. Empty if a run failed.
    peaks: Floats
    failures: tuple[str, ...] = ()

    def governing(self, quantity: str) -> Floats:
        """A row a level and a column a storey."""
        return self.peaks[:, :, QUANTITIES.index(quantity)].max(axis=1)


class Trials:
    """Runs layouts in batches, in every case, and never the same one twice."""

    def __init__(self, problem: Problem, progress: Callable[[int], None] | None = None) -> None:
        self.problem, self._progress = problem, progress
        self.runner = Runner(problem)
        self.cases: Sequence[int] = range(len(problem.cases))
        self.known: dict[Sizes, Trial] = {}

    def run(self, layouts: Iterable[Sizes]) -> list[Trial]:
        layouts = list(layouts)
        new = [sizes for sizes in dict.fromkeys(layouts) if sizes not in self.known]
        for start in range(0, len(new), _LAYOUTS_A_BATCH):
            batch = new[start : start + _LAYOUTS_A_BATCH]
            for sizes, found in zip(batch, self.runner.run(batch, self.cases), strict=True):
                self.known[sizes] = self._trial(sizes, found)
            if self._progress:
                self._progress(len(self.runner.layouts))
        return [self.known[sizes] for sizes in layouts]

    def _trial(self, sizes: Sizes, found: Sequence[Peaks]) -> Trial:
        if failures := failures_in(found):
            return Trial(sizes, math.inf, np.empty(0), failures)
        return trial_of(self.problem, sizes, self._in_every_case(combined(self.problem, found)))

    def _in_every_case(self, peaks: Floats) -> Floats:
        return peaks


def failures_in(found: Iterable[Peaks]) -> tuple[str, ...]:
    return tuple(words for each in found if isinstance(each, tuple) for words in each)


def combined(problem: Problem, found: Sequence[Peaks]) -> Floats:
    """The statistic over the records: by case, variant, quantity and storey."""
    runs = np.array(found)
    if problem.statistic == "envelope":
        return runs  # each record's peak is smooth in the sizes where their envelope has kinks
    return of_suite(runs.swapaxes(0, 1), problem.statistic)[:, None]


def of_suite(runs: Floats, kind: str) -> Floats:
    """The statistic over the first axis, and as in the verdict never less than the mean."""
    return np.maximum(statistic(runs, kind), runs.mean(axis=0))


def trial_of(problem: Problem, sizes: Sizes, by_case: Floats) -> Trial:
    peaks = by_case.reshape(len(problem.levels), -1, *by_case.shape[2:])
    forces = peaks[:, :, FORCE].max(axis=(0, 1))
    return Trial(sizes, float(problem.storey_costs(sizes, forces).sum()), peaks)


def starting_layout(problem: Problem) -> Sizes | None:
    """The starting design; None if the problem has other counts of dampers."""
    pairs = list(zip(problem.slots, problem.model.storeys, strict=True))
    if any(storey.dampers not in (0, slot.count) for slot, storey in pairs):
        return None
    return tuple(slot.start if storey.dampers else 0.0 for slot, storey in pairs)


def starting_trial(problem: Problem) -> Trial:
    """The starting design, with its own counts."""
    pairs = zip(problem.slots, problem.model.storeys, strict=True)
    slots = tuple(replace(slot, count=storey.dampers or slot.count) for slot, storey in pairs)
    own = replace(problem, slots=slots)
    return Trials(own).run([starting_layout(own) or ()])[0]


def at_own_drift(problem: Problem) -> Problem:
    """The problem with the drifts that its starting design reaches as the limits."""
    start = starting_trial(problem)
    if start.failures:
        raise NoResult(
            f"the design has no drift to match ({start.failures[0]}): meet a limit instead"
        )
    drifts = start.governing("drift_ratio").max(axis=1).tolist()
    pairs = zip(problem.levels, drifts, strict=True)
    return replace(problem, levels=tuple(replace(each, drift_ratio=at) for each, at in pairs))


def try_on(problem: Problem, sizes: Sizes, records: Sequence[Record]) -> Trial:
    """A layout under other records than the problem's."""
    return Trials(replace(problem, records=tuple(records))).run([sizes])[0]


def against_bare(problem: Problem) -> Problem:
    """The problem with limits of their own for the ceilings that are factors on the bare peaks."""
    if not any(each.over_bare for each in problem.ceilings):
        return problem
    ceilings, runner = [], Runner(problem)
    for each in problem.ceilings:
        if not each.over_bare:
            ceilings.append(each)
            continue
        for level in each.levels:
            ((found,),) = runner.run([problem.uniform(0.0)], [level * len(problem.states)])
            if isinstance(found, tuple):
                raise NoResult(f"{each.label} needs a bare frame that stands ({found[0]})")
            bare = of_suite(found, problem.statistic)[QUANTITIES.index(each.quantity)]
            limits = tuple((bare * each.limits).tolist())
            ceilings.append(Ceiling(each.label, each.quantity, limits, (level,)))
    return replace(problem, ceilings=tuple(ceilings))


@dataclass(frozen=True)
class Usage:
    """Where a limited quantity comes closest to its limit, or passes it most."""

    quantity: str  # "utilisation" for a `ForceCheck`
    level: str
    storey: int  # from 1
    value: float
    limit: float
    label: str = ""  # of a `Ceiling` or a `ForceCheck`
    varies: bool = False  # another storey has another limit

    @property
    def ratio(self) -> float:
        return self.value / self.limit


def _ceilings(problem: Problem, drift_factor: float) -> list[Ceiling]:
    """Every limit on a peak, in one form."""
    storeys, every_level = len(problem.slots), tuple(range(len(problem.levels)))
    found = [
        Ceiling("", "drift_ratio", (level.drift_ratio * drift_factor,) * storeys, (at,))
        for at, level in enumerate(problem.levels)
    ]
    for name, limit in asdict(problem.limits).items():
        limits = [limit] + [math.inf if name.endswith("_shear") else limit] * (storeys - 1)
        if name == "damper_stroke":
            limits = [min(limit, slot.stroke) for slot in problem.slots]
        found.append(Ceiling("", name, tuple(limits), every_level))
    found += against_bare(problem).ceilings
    return [each for each in found if each.levels and min(each.limits) < math.inf]


class Goal:
    """The problem's limits, with those on drift times a factor.

    It has a column for each limit in each storey at each level. `allowance` is a factor on each,
    for the scatter of the records, and `allowances` replaces it for particular layouts.
    """

    def __init__(
        self,
        problem: Problem,
        drift_factor: float = 1.0,
        allowance: Floats | float = 1.0,
        allowances: Mapping[Sizes, Floats] | None = None,
    ) -> None:
        self.problem, self._ceilings = problem, _ceilings(problem, drift_factor)
        self._allowance, self._allowances = allowance, allowances or {}
        columns = [
            (rule, level, QUANTITIES.index(each.quantity), storey, limit)
            for rule, each in enumerate(self._ceilings)
            for level in each.levels
            for storey, limit in enumerate(each.limits)
            if limit < math.inf
        ]
        *places, self._limits = map(np.array, zip(*columns, strict=True))
        self._rules, self._levels, self._quantities, self._storeys = places
        self._ratios: dict[Trial, Floats] = {}
        self._excesses: dict[Trial, float] = {}

    def ratios(self, trial: Trial) -> Floats:
        """Peak over limit, with the allowance: a row a variant, and the goal's columns."""
        if trial not in self._ratios:
            ratios = trial.peaks[self._levels, :, self._quantities, self._storeys].T / self._limits
            for check in self.problem.force_checks:
                used = np.zeros((len(ratios), len(check.storeys)))
                used[0] = check.of(trial.governing)
                ratios = np.hstack([ratios, used])
            allowance = self._allowances.get(trial.sizes, self._allowance)
            self._ratios[trial] = ratios + (ratios + OFFSET) * (allowance - 1)
        return self._ratios[trial]

    def excess(self, trial: Trial) -> float:
        """The sum of the fractions by which limits are passed; 0 for a layout that meets all."""
        if trial.failures:
            return _FAILED * len(trial.failures)
        if trial not in self._excesses:
            self._excesses[trial] = float(np.maximum(self.ratios(trial).max(axis=0) - 1, 0).sum())
        return self._excesses[trial]

    def merit(self, trial: Trial, price: float) -> tuple[int, float]:
        """Lower is better. `price` is the cost that a unit of excess is worth."""
        return len(trial.failures), trial.cost + price * self.excess(trial)

    def cheapest(self, trials: Iterable[Trial]) -> Trial | None:
        """Of those that meet every limit."""
        ranked = sorted(trials, key=lambda trial: trial.cost)
        return next((trial for trial in ranked if not self.excess(trial)), None)

    def best(self, trials: Iterable[Trial]) -> Trial:
        """The cheapest that passes; or else the cheapest of those that come about the closest."""
        trials = list(trials)
        least = min(map(self.excess, trials))
        close = (trial for trial in trials if self.excess(trial) <= least * 1.02)
        return min(close, key=lambda trial: trial.cost)

    def governing_cases(self, trial: Trial, share: float) -> set[int]:
        """The worst case of each limit on a peak that reaches `share` of the most used one."""
        ratios, states = self.ratios(trial)[:, : self._limits.size], len(self.problem.states)
        found = set()
        lines = self._storeys // self.problem.floors  # each has its own worst position of the mass
        for rule, line in np.ndindex(len(self._ceilings), lines.max() + 1):
            own = np.where((self._rules == rule) & (lines == line), ratios, -1)
            variant, column = np.unravel_index(own.argmax(), own.shape)
            if own.max() >= share * min(ratios.max(), 1):
                found.add(int(self._levels[column] * states + variant * states // len(ratios)))
        return found

    def usage(self, trial: Trial) -> list[Usage]:
        """One for each level's limit on drift and each other limit; none if a run failed."""
        if trial.failures:
            return []
        ratios, found = self.ratios(trial).max(axis=0), []
        for rule, each in enumerate(self._ceilings):
            at = np.where(self._rules == rule, ratios[: self._limits.size], -1).argmax()
            level, limit = self.problem.levels[self._levels[at]].label, float(self._limits[at])
            storey = int(self._storeys[at]) % self.problem.floors + 1
            value = float(ratios[at]) * limit
            varies = len(set(each.limits) - {math.inf}) > 1
            found.append(Usage(each.quantity, level, storey, value, limit, each.label, varies))
        ratios = ratios[self._limits.size :]
        for check in self.problem.force_checks:
            own, ratios = np.split(ratios, [len(check.storeys)])
            storey = check.storeys[own.argmax()] + 1
            found.append(Usage("utilisation", "", storey, float(own.max()), 1.0, check.label))
        return found
