"""The two directions of a plan, whose dampers change each other's peaks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from xlvd.procedures.optimiser.lines import LineProblem
from xlvd.procedures.optimiser.problem import Problem, Sizes
from xlvd.procedures.optimiser.search import Optimum, proved
from xlvd.procedures.optimiser.trials import Goal, Trials, starting_layout

Pair = tuple[Sizes, Sizes]
Found = list[tuple[Problem, Optimum]]

_MOST_SEARCHES = 4
_SLIGHTLY, _MUCH = (1.02, 1.05, 1.1), (1.2, 1.4, 2.0)  # factors on the sizes


def in_turn(
    given: Sequence[Problem],
    search: Callable[[int, Problem], Optimum],
    margins: Sequence[float] = (0.0, 0.0),
) -> Found:
    """Each direction's optimum. `search` gets a problem's index, and the problem with its margin.

    In a plan, one direction's peaks are those beside the other's optimum. A direction that this
    makes fail gets slightly larger dampers, or else is searched again.
    """
    problems = [each for each in given if isinstance(each, LineProblem)]
    if len(problems) < 2:
        return [(each, search(at, each.with_margin(margins[at]))) for at, each in enumerate(given)]
    optima = [search(0, problems[0].with_margin(margins[0]))]

    def together(pair: Pair) -> Found:
        beside = _both_beside(problems, pair)
        return [
            (each, proved(each.with_margin(margins[at]), optima[at], pair[at]))
            for at, each in enumerate(beside)
        ]

    def first_passing(pairs: Iterable[Pair]) -> Found:
        """The first that also holds under the other records, if the optima did."""
        first: Found = []
        for pair in dict.fromkeys(pairs):
            if _passes(problems, pair):
                found = together(pair)
                if all(map(_is_as_safe, (each for _, each in found), optima)):
                    return found
                first = first or found
        return first

    for turn in range(1, _MOST_SEARCHES):
        at, other = turn % 2, 1 - turn % 2
        problem = _beside(problems[at], problems[other], optima[other].best.sizes)
        found_now = search(at, problem.with_margin(margins[at]))
        optima = [optima[0], found_now] if at else [found_now, optima[1]]
        if found := first_passing(_enlarged(problems, optima, (1.0, *_SLIGHTLY))):
            return found
        if not all(each.passes for each in optima):
            break
    # Each search may undo the other's, so that they never settle though other layouts pass.
    others = [*_enlarged(problems, optima, _MUCH), *_plain(problems, optima)]
    return first_passing(others) or together(_sizes(optima))


def _sizes(optima: Sequence[Optimum]) -> Pair:
    return optima[0].best.sizes, optima[1].best.sizes


def _is_as_safe(now: Optimum, before: Optimum) -> bool:
    return now.passes >= before.passes and now.holds >= before.holds


def _beside(problem: LineProblem, other: LineProblem, sizes: Sizes) -> LineProblem:
    """With these sizes in the other direction. Its own lines are replaced in every trial."""
    return replace(problem, plan=other.plan_with(sizes))


def _both_beside(problems: Sequence[LineProblem], pair: Pair) -> Iterator[LineProblem]:
    return (_beside(problems[at], problems[1 - at], pair[1 - at]) for at in (0, 1))


def _passes(problems: Sequence[LineProblem], pair: Pair) -> bool:
    return not any(
        Goal(problem).excess(Trials(problem).run([sizes])[0])
        for problem, sizes in zip(_both_beside(problems, pair), pair, strict=True)
    )


def _enlarged(
    problems: Sequence[LineProblem], optima: Sequence[Optimum], factors: Sequence[float]
) -> Iterator[Pair]:
    """With each factor on the sizes of one direction, of the other, and of both."""
    for factor in factors:
        x, y = (
            (optimum.best.sizes, problem.enlarged(optimum.best.sizes, factor))
            for problem, optimum in zip(problems, optima, strict=True)
        )
        yield from ((x[1], y[0]), (x[0], y[1]), (x[1], y[1]))


def _plain(problems: Sequence[LineProblem], optima: Sequence[Optimum]) -> Iterator[Pair]:
    """Equal dampers, and the starting design."""
    equal = [each.uniform and each.uniform.sizes for each in optima]
    for x, y in (equal, map(starting_layout, problems)):
        if x and y and problems[0].admits(x) and problems[1].admits(y):
            yield x, y
