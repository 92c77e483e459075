"""One search on estimates: where it starts, and which method each kind of constraint calls for."""

import itertools
from dataclasses import dataclass

import numpy as np

from xlvd.procedures.optimiser.continuous import Groups, descend, layout
from xlvd.procedures.optimiser.discrete import (
    all_groupings,
    all_layouts,
    clustered,
    exchange,
    from_catalogue,
    groups_of,
)
from xlvd.procedures.optimiser.multiples import along, cheapest_uniform
from xlvd.procedures.optimiser.problem import Problem, Sizes, rounded
from xlvd.procedures.optimiser.trials import Goal, Trial, Trials

_FEW_STOREYS = 3  # up to this many, the search starts from every mix of small and large devices
_LITTLE_WORK = 200_000  # runs times storeys; a catalogue that needs no more is searched whole
_SLOWER = 100  # a run of frames or of a plan, over one of storeys
_SMALL_RADIUS = 0.15


@dataclass(frozen=True)
class Effort:
    steps: int  # of each descent
    is_thorough: bool  # several starts, not only the likeliest


def search(trials: Trials, goal: Goal, effort: Effort, shape: Sizes) -> Sizes:
    """Free sizes first, then those of the job. Returns the best free layout, to start another."""
    problem = trials.problem
    uniform = cheapest_uniform(trials, goal)
    if not uniform.cost:
        return shape  # the bare frame passes
    if effort.steps and _is_small_catalogue(problem):
        trials.run(all_layouts(problem))
        return shape
    starts = [uniform, *([along(trials, goal, shape)] if any(shape) else [])]
    if not effort.steps:
        return shape
    if not effort.is_thorough:
        starts = [min(starts, key=lambda each: goal.merit(each, 2 * uniform.cost))]
    alone = [[storey] for storey in problem.free]
    best = free = _descend_from(trials, goal, effort, alone, starts)
    if problem.most_sizes and len(groups_of(free.sizes)) > problem.most_sizes:
        best = _few_sizes(trials, goal, effort, free, problem.most_sizes)
    if problem.catalogue:
        starts = [goal.best([uniform, *from_catalogue(trials, goal, best)]), uniform]
        for start in dict.fromkeys(starts[: 1 + effort.is_thorough]):
            exchange(trials, goal, start, problem.catalogue, effort.steps // 2)
    return free.sizes


def adjust(trials: Trials, goal: Goal, start: Trial) -> None:
    """A short search about a layout, once the estimates have been corrected by it."""
    problem = trials.problem
    if _is_small_catalogue(problem):
        trials.run(all_layouts(problem))
    elif problem.catalogue:
        exchange(trials, goal, start, problem.catalogue, steps=3)
    else:
        alone = [[storey] for storey in problem.free]
        groups = groups_of(start.sizes) if problem.most_sizes else alone
        off = abs(float(goal.ratios(start).max()) - 1)
        radius = min(_SMALL_RADIUS, 0.02 + 6 * off) + 3 * off
        descend(trials, goal, groups, start, 1 if off < 0.02 else 5, min(radius, 1.0))


def _is_small_catalogue(problem: Problem) -> bool:
    layouts = (len(problem.catalogue) + 1) ** len(problem.free)
    work = (
        layouts * len(problem.records) * len(problem.slots) * (1 if problem.is_quick else _SLOWER)
    )
    return layouts > 1 and work <= _LITTLE_WORK


def _descend_from(
    trials: Trials, goal: Goal, effort: Effort, groups: Groups, starts: list[Trial]
) -> Trial:
    if effort.is_thorough and len(trials.problem.free) <= _FEW_STOREYS:
        starts = [*starts, *_screened(trials, goal, groups)]
    ends = [descend(trials, goal, groups, start, effort.steps) for start in dict.fromkeys(starts)]
    return goal.best(ends)


def _screened(trials: Trials, goal: Goal, groups: Groups) -> list[Trial]:
    """The best few of every mix of no, small and large devices, each scaled to just pass."""
    problem = trials.problem
    mixes = (mix for mix in itertools.product((0, 0.4, 1), repeat=len(groups)) if max(mix) == 1)
    shapes = (layout(problem, groups, np.multiply(mix, problem.usual_size)) for mix in mixes)
    scaled = [along(trials, goal, shape) for shape in shapes]
    return sorted(scaled, key=lambda trial: (goal.excess(trial), trial.cost))[:4]


def _few_sizes(trials: Trials, goal: Goal, effort: Effort, free: Trial, count: int) -> Trial:
    """The best layout of `count` sizes, from the best one of any number."""
    problem, ends = trials.problem, []
    if not effort.is_thorough:
        groupings = [clustered(problem, free.sizes, count)]
    elif len(problem.free) <= _FEW_STOREYS:
        groupings = list(all_groupings(problem.free, count))
    else:
        groupings = [clustered(problem, free.sizes, count, dropped) for dropped in range(3)]
    for groups in filter(None, groupings):
        largest = [max(free.sizes[i] for i in group) or max(free.sizes) for group in groups]
        start = along(trials, goal, layout(problem, groups, largest))
        ends.append(_descend_from(trials, goal, effort, groups, [start]))
    best = goal.best(ends or [cheapest_uniform(trials, goal)])
    for _ in range(effort.steps if effort.is_thorough and not problem.catalogue else 0):
        moved = _regrouped(trials, goal, effort, best)
        if goal.best([best, moved]) is best:
            break
        best = moved
    return best


def _regrouped(trials: Trials, goal: Goal, effort: Effort, start: Trial) -> Trial:
    """Move storeys between the sizes in use, letting those sizes change too."""
    ladder = [size for each in set(start.sizes) for size in (0.9 * each, each, 1.12 * each)]
    least, most = trials.problem.smallest_size, trials.problem.largest_size
    sizes = [rounded(min(max(size, least), most)) for size in ladder if size]
    moved = exchange(trials, goal, start, [*sizes, *start.sizes], steps=2)
    if moved is start or not any(moved.sizes):
        return moved
    return descend(trials, goal, groups_of(moved.sizes), moved, effort.steps)
