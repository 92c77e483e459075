"""The search as a whole: propose on estimates, verify, correct the estimates, and propose again.

No step depends on chance or on the clock. The answer is the best of the layouts that were verified,
so it is never dearer than a uniform layout that was found to pass.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from xlvd.procedures.optimiser.multiples import cheapest_uniform
from xlvd.procedures.optimiser.problem import Problem, Sizes
from xlvd.procedures.optimiser.proving import Proofs
from xlvd.procedures.optimiser.stages import Effort, adjust, search
from xlvd.procedures.optimiser.trials import (
    Goal,
    Trial,
    Trials,
    Usage,
    starting_layout,
    starting_trial,
)

DRIFT_FACTORS = (0.7, 0.85, 1.0, 1.2, 1.45)  # on the drift limits, for the curve of cost

Progress = Callable[[str], None]
_Propose = Callable[[Trials, Goal, Trial | None], None]  # runs layouts, from the last one verified
_Pick = Callable[[Problem, Iterable[Trial]], list[Trial]]

# For the answer, and for the curve. Frames take many times as long as storeys.
_OF_STOREYS = Effort(20, is_thorough=True), Effort(4, is_thorough=False)
_OF_FRAMES = Effort(8, is_thorough=False), Effort(0, is_thorough=False)
_MARGINS = (0.0, 0.0, 0.002, 0.005, 0.01, 0.02)  # for the error of the estimates, round by round
_SHARES = (1.0, 0.5, 0.0)  # of the allowance for scatter, until some layout passes
_FULLY_USED = 0.995
_NEARLY = 0.96
_RAISE = 1.25  # of every size, while the other records ask for more


@dataclass(frozen=True)
class CurvePoint:
    """The least cost found for the drift limits times a factor; None where nothing passes.

    Only the point at 1 is verified.
    """

    drift_factor: float
    cost: float | None
    uniform_cost: float | None


@dataclass(frozen=True)
class Optimum:
    """What a search found, beside the design that it started from."""

    best: Trial  # the cheapest layout that passes, or else the closest
    passes: bool
    start: Trial  # the starting design, with its own counts
    uniform: Trial | None  # the cheapest that passes with one size wherever dampers may go
    curve: tuple[CurvePoint, ...]
    layouts: int  # that were run
    holds: bool = True  # under the problem's other records too
    on_others: tuple[Usage, ...] = ()  # with the allowance for scatter; none if a run failed
    start_on_others: tuple[Usage, ...] = ()  # likewise, if the starting design has these counts


def optimise(
    problem: Problem,
    *,
    drift_factors: Sequence[float] = DRIFT_FACTORS,
    progress: Progress | None = None,
) -> Optimum:
    """The dampers of least cost. `progress` is told how far the search has come."""
    stage = "searching"
    proofs = Proofs(problem, progress and (lambda count: progress(f"{stage}, {count} layouts run")))
    full, brief = _OF_STOREYS if problem.is_quick else _OF_FRAMES
    shapes = {1.0: tuple(slot.start if slot.count else 0.0 for slot in problem.slots)}
    own = starting_layout(problem)
    start = proofs.verify(own or shapes[1])

    def equal(trials: Trials, goal: Goal, last: Trial | None) -> None:
        cheapest_uniform(trials, goal)

    def any_layout(trials: Trials, goal: Goal, last: Trial | None) -> None:
        if last and any(last.sizes) and not last.failures:
            adjust(trials, goal, last)
            found = goal.cheapest(_admitted(problem, trials.known.values()))
            if not found or found.cost < _RAISE * last.cost:
                return  # or else nothing near it passes, and the search must start again
        shapes[1] = search(trials, goal, full, shapes[1])

    _settle(proofs, equal, _uniform)
    _grow(proofs, _uniform)
    for share in _SHARES if problem.others else _SHARES[:1]:
        _settle(proofs, any_layout, _admitted, share)
        if proofs.goal.cheapest(_admitted(problem, proofs.verified)):
            break
    _grow(proofs, _admitted)
    best = proofs.best(_admitted(problem, proofs.verified))
    passes, holds = not proofs.goal.excess(best), not proofs.shortfall(best)
    equals = _uniform(problem, proofs.verified)
    uniform = proofs.goal.cheapest(e for e in equals if not (holds and proofs.shortfall(e)))

    proofs.verify(best.sizes)
    trials, curve = proofs.estimates(), []
    has_drift_limit = any(level.drift_ratio < math.inf for level in problem.levels)
    goals = {factor: proofs.aim(drift_factor=factor) for factor in drift_factors if has_drift_limit}
    for number, factor in enumerate(sorted(goals, key=lambda each: abs(math.log(each))), 1):
        stage = f"drift limit {number} of {len(goals)}"
        if factor != 1:
            nearest = shapes[min(shapes, key=lambda each: abs(each - factor))]
            shape = nearest if brief.steps else best.sizes
            shapes[factor] = search(trials, goals[factor], brief, shape)
    for factor, goal in goals.items():
        found = [
            goal.cheapest(pick(problem, trials.known.values())) for pick in (_admitted, _uniform)
        ]
        verified = [best if passes else None, uniform]
        if factor >= 1:  # what was verified meets any looser limit
            pairs = zip(verified, found if factor > 1 else verified, strict=True)
            found = [min(filter(None, two), key=lambda e: e.cost, default=None) for two in pairs]
        curve.append(CurvePoint(factor, *(each.cost if each else None for each in found)))

    return Optimum(
        best,
        passes,
        start if own else starting_trial(problem),
        uniform,
        tuple(curve),
        len(proofs.rough.layouts),
        holds,
        proofs.usage_on_others(best.sizes),
        proofs.usage_on_others(own or ()),
    )


def proved(problem: Problem, optimum: Optimum, sizes: Sizes) -> Optimum:
    """The optimum with other sizes, or of a changed problem, verified afresh."""
    proofs = Proofs(problem)
    best = proofs.verify(sizes)
    return replace(
        optimum,
        best=best,
        passes=not proofs.goal.excess(best),
        holds=not proofs.shortfall(best),
        on_others=proofs.usage_on_others(sizes),
    )


def _admitted(problem: Problem, trials: Iterable[Trial]) -> list[Trial]:
    return [trial for trial in trials if problem.admits(trial.sizes)]


def _uniform(problem: Problem, trials: Iterable[Trial]) -> list[Trial]:
    admitted = _admitted(problem, trials)
    return [trial for trial in admitted if trial.sizes == problem.uniform(max(trial.sizes))]


def _settle(
    proofs: Proofs,
    propose: _Propose,
    pick: _Pick,
    share: float = 1.0,
) -> None:
    """Verify proposals until one passes with little to spare, or there is no hope of one."""
    problem, last, hopeless = proofs.problem, None, 0
    for attempt, margin in enumerate(_MARGINS):
        trials, goal = proofs.estimates(), proofs.aim(share, margin)
        propose(trials, goal, last)
        candidates = pick(problem, trials.known.values())
        proposed = goal.best(
            [e for e in candidates if not proofs.collapses_on_others(e)] or candidates
        )
        if last and proposed.sizes == last.sizes:
            return
        last = proofs.verify(proposed.sizes)
        passes = not proofs.goal.excess(last)
        if passes and any(last.sizes) and proofs.collapses_on_others(last):
            return
        if passes and (share < 1 or not proofs.shortfall(last)):
            if attempt >= 2 or proofs.aim(share).ratios(last).max() > _FULLY_USED:
                return
        elif (hopeless := (hopeless + 1) * bool(goal.excess(proposed))) == 2:
            return


def _grow(proofs: Proofs, pick: _Pick) -> None:
    """Enlarge layouts that pass but do not hold under the other records.

    A collapse, or a hinge that turns only under those, gives the search no slope to follow.
    """
    for order in (proofs.shortfall, lambda trial: trial.cost):
        passing = [e for e in pick(proofs.problem, proofs.verified) if not proofs.goal.excess(e)]
        best = proofs.goal.cheapest(each for each in passing if not proofs.shortfall(each))
        is_tight = best and proofs.aim().ratios(best).max() > _NEARLY
        dearest = _NEARLY * best.cost if best else math.inf
        short = [each for each in passing if proofs.shortfall(each) and 0 < each.cost < dearest]
        if is_tight:  # only a much cheaper shape can then be worth the runs
            short = [each for each in short if _RAISE * each.cost < dearest]
        if short:
            _bisect(proofs, min(short, key=order), dearest)


def _bisect(proofs: Proofs, start: Trial, dearest: float) -> None:
    """For the least factor on every size with which the layout holds."""
    problem, low, high, before = proofs.problem, 1.0, math.inf, proofs.shortfall(start)

    for _ in _MARGINS:
        factor = min(_RAISE * low, math.sqrt(low * high))
        trial = proofs.verify(problem.enlarged(start.sizes, factor))
        left = proofs.shortfall(trial)
        is_no_better = left > before and not proofs.collapses_on_others(trial)
        if proofs.goal.excess(trial) or (left and (is_no_better or trial.cost > dearest)):
            return
        low, high, before = (factor, high, left) if left else (low, factor, before)
        if low > _NEARLY * high:
            return
