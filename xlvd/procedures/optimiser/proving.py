"""Verifying the layouts that a search proposes, and learning from each for the next."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from xlvd.procedures.optimiser.estimates import Estimates, Proportion, by_case
from xlvd.procedures.optimiser.peaks import DRIFT, Runner
from xlvd.procedures.optimiser.problem import Problem, Sizes
from xlvd.procedures.optimiser.trials import (
    OFFSET,
    Goal,
    Trial,
    Trials,
    Usage,
    against_bare,
    failures_in,
    of_suite,
    trial_of,
)
from xlvd.units import Floats

STANDARD_ERRORS = 2.0  # that are added to the statistic of the other records

_NEAR = 0.9  # of the most used limit; the search runs the worst case of each limit above it
SLACK = 1.01  # on the limits under the other records, which hold a margin already


class Proofs:
    """The layouts that were run in every case with error control, and under the other records."""

    def __init__(self, problem: Problem, progress: Callable[[int], None] | None = None) -> None:
        self.problem = against_bare(problem)
        self.goal, self._exact = Goal(self.problem), Trials(self.problem)
        self.rough, self._progress = Runner(self.problem, rough=True), progress
        self.on_others: dict[Sizes, Trial] = {}
        self._allowances: dict[Sizes, Floats] = {}
        self._anchor: Trial | None = None
        self._allowance: Floats | float = 1.0
        self._cases: set[int] = set()  # that govern at the anchor
        self._fragile: set[int] = set()  # in which a run has failed
        if problem.others:
            # The worst of many records says nothing of the worst of a few.
            kind = "mean" if problem.statistic == "envelope" else problem.statistic
            others = against_bare(replace(problem, records=problem.others, statistic=kind))
            self._others, self.others_goal = Runner(others, rough=True), Goal(others)

    @property
    def verified(self) -> list[Trial]:
        return list(self._exact.known.values())

    def verify(self, sizes: Sizes) -> Trial:
        """Also makes the layout the anchor of later estimates, unless a run fails."""
        (trial,) = self._exact.run([sizes])
        if trial.failures:
            (found,) = self._exact.runner.run([sizes], self._exact.cases)
            self._fragile.add(int(np.argmax([len(failures_in([each])) for each in found])))
            return trial
        self._cases = Goal(self.problem, 1, self._allowance).governing_cases(trial, _NEAR)
        if self.problem.others and sizes not in self.on_others:
            self.on_others[sizes] = other = self._under_others(trial)
            if not other.failures:
                theirs, own = self.others_goal.ratios(other), self.goal.ratios(trial)
                allowance = (theirs.max(axis=0) + OFFSET) / (own.max(axis=0) + OFFSET)
                self._allowances[sizes] = np.maximum(allowance, 1)
        self._anchor, self._allowance = trial, self._allowances.get(sizes, self._allowance)
        return trial

    def _under_others(self, trial: Trial) -> Trial:
        """In the cases that govern, and in the one that is nearest to collapse."""
        others = self._others.problem
        own = by_case(trial, len(others.cases)).mean(axis=1, keepdims=True)
        cases = sorted({*self._cases, int(own[:, 0, DRIFT].max(axis=1).argmax())})
        (found,) = self._others.run([trial.sizes], cases)
        if failures := failures_in(found):
            return Trial(trial.sizes, math.inf, np.empty(0), failures)
        runs = np.array(found).swapaxes(0, 1)
        error = runs.std(axis=0) / math.sqrt(max(len(runs) - 1, 1))
        peaks = of_suite(runs, others.statistic) + STANDARD_ERRORS * error
        return trial_of(others, trial.sizes, Proportion(own, cases, own[cases])(peaks[:, None]))

    def estimates(self) -> Estimates:
        found = Estimates(self.rough, self._cases | self._fragile, self._anchor, self._progress)
        found.known |= self._exact.known
        return found

    def aim(self, share: float = 1.0, margin: float = 0.0, drift_factor: float = 1.0) -> Goal:
        """The limits with a share of the allowance for scatter, and a margin for estimating."""
        own = {sizes: each**share for sizes, each in self._allowances.items()}
        problem = self.problem.with_margin(margin) if margin else self.problem
        return Goal(problem, drift_factor, self._allowance**share, own)

    def collapses_on_others(self, trial: Trial) -> bool:
        return trial.sizes in self.on_others and bool(self.on_others[trial.sizes].failures)

    def usage_on_others(self, sizes: Sizes) -> tuple[Usage, ...]:
        other = self.on_others.get(sizes)
        return tuple(self.others_goal.usage(other)) if other else ()

    def shortfall(self, trial: Trial) -> float:
        """How far the worst limit is passed under the other records; 0 if all hold."""
        if (other := self.on_others.get(trial.sizes)) is None:
            return 0.0
        if other.failures:
            return self.others_goal.excess(other)
        return max(float(self.others_goal.ratios(other).max()) - SLACK, 0.0)

    def best(self, trials: Iterable[Trial]) -> Trial:
        """Of those that pass, the cheapest that holds under the other records too, or nearly."""
        trials = list(trials)
        passing = [trial for trial in trials if not self.goal.excess(trial)]
        if not passing:
            return self.goal.best(trials)
        least = min(map(self.shortfall, passing))
        close = (each for each in passing if self.shortfall(each) <= (least and least + 0.01))
        return min(close, key=lambda trial: trial.cost)
