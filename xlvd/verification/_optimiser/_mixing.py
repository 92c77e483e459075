"""Picking a change for each slot, on the assumption that their effects add up.

An integer program takes ten times as long, and the sum is only a guess that is then run.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from xlvd.units import Floats
from xlvd.verification._optimiser._choices import Choices
from xlvd.verification._optimiser._layouts import Option

_LEAPS = 3  # slots of a direction that get other counts, or sizes outside the region
_NEAR = -0.35  # rows that stay below this standing cannot govern
_MOST_ROWS = 40
_MOST_PAIRED = 120  # changes, up to which two at a time are tried
_MOST_SUBSETS = 20
_SHORTLIST = 6  # sets of sizes that get the slower search by pairs

Sizes = frozenset[float]


class Change(NamedTuple):
    direction: str
    slot: int
    option: Option
    is_leap: bool
    price: float
    effect: Floats  # on the standing of its direction's rows


class Mix:
    """Of one direction. A mix's merit is its price, and a penalty on each row above 0."""

    def __init__(self, changes: Sequence[Change], base: Floats, penalties: Floats) -> None:
        effects = np.array([each.effect for each in changes])
        reach = base + 2 * effects.max(axis=0)
        near = np.argsort(-reach, kind="stable")[: min((reach > _NEAR).sum(), _MOST_ROWS)]
        self._changes, self._effects = changes, effects[:, near]
        self._base, self._penalties = base[near], penalties[near]
        self._slots = np.array([each.slot for each in changes])
        self._prices = np.array([each.price for each in changes])
        self._leaps = np.array([each.is_leap for each in changes], dtype=int)
        self._sizes = np.array([each.option.size for each in changes])
        self._nearest = np.lexsort((np.abs(effects).sum(axis=1), self._leaps, self._slots))
        self.sizes = frozenset(self._sizes.tolist()) - {0.0}
        self.best = cache(self._best)

    def _best(self, sizes: Sizes, by_pairs: bool) -> tuple[float, list[Change]]:
        is_open = np.isin(self._sizes, [0.0, *sizes])
        own = self._nearest[is_open[self._nearest]]
        slots, firsts = np.unique(self._slots[own], return_index=True)
        if slots.size < self._slots.max() + 1:
            return math.inf, []
        taken, slot = own[firsts], self._slots[own]
        by_pairs &= own.size <= _MOST_PAIRED
        while True:
            standing = self._base + self._effects[taken].sum(axis=0)
            now = self._penalties @ np.maximum(standing, 0)
            spare = max(_LEAPS - self._leaps[taken].sum(), 0)
            steps = [e[own] - e[taken[slot]] for e in (self._effects, self._prices, self._leaps)]
            if by_pairs:  # one of the two may be a change that is taken already
                steps = [each[:, None] + each for each in steps]
            effects, prices, leaps = steps
            merits = prices + np.maximum(standing + effects, 0) @ self._penalties
            merits[leaps > spare] = math.inf
            if by_pairs:
                merits[(slot[:, None] == slot) & ~np.isin(own, taken)] = math.inf
            if merits.min() >= now - 1e-6:
                return now + self._prices[taken].sum(), [self._changes[at] for at in taken]
            for at in reversed(np.unravel_index(merits.argmin(), merits.shape)):
                taken[slot[at]] = own[at]


def type_price(choices: Choices, options: Iterable[Option]) -> float:
    """Each type needs prototypes. This only steers the search, so that near sizes merge."""
    return choices.prices.damper * len({each.size for each in options if each.count})


def chosen(mixes: Mapping[str, Mix], used: Collection[float], choices: Choices) -> list[Change]:
    """With few enough sizes. The search for those starts from the sizes that are `used`."""
    most = {way: choices.most_sizes_along.get(way, len(e.sizes)) for way, e in mixes.items()}
    overall = min(choices.most_sizes or math.inf, sum(most.values()))
    if len(mixes) > 1 and overall == sum(most.values()):
        return [e for way, mix in mixes.items() for e in chosen({way: mix}, used, choices)]
    every = frozenset[float]().union(*(each.sizes for each in mixes.values()))

    def best(sizes: Sizes, by_pairs: bool = False) -> tuple[float, list[Change]]:
        found = []
        for way, mix in mixes.items():
            own = sorted(sizes & mix.sizes)
            subsets = islice(combinations(own, min(most[way], len(own))), _MOST_SUBSETS)
            found.append(min((mix.best(frozenset(e), by_pairs) for e in subsets), key=_merit))
        changes = [each for _, own in found for each in own]
        types = type_price(choices, (each.option for each in changes))
        return sum(map(_merit, found)) + types, changes

    def around(sizes: Sizes) -> Iterator[Sizes]:
        fewer = [sizes - {each} for each in sorted(sizes)]
        kept = [*fewer, sizes] if len(sizes) < overall else fewer
        yield from (sizes, *fewer, *(own | {new} for own in kept for new in sorted(every - sizes)))

    sizes = every if overall >= len(every) else frozenset(sorted(every & {*used})[-int(overall) :])
    while True:
        shortlist = sorted(around(sizes), key=lambda each: best(each)[0])[:_SHORTLIST]
        better = min([sizes, *shortlist], key=lambda each: best(each, True)[0])
        if better == sizes:
            merit, changes = best(sizes, True)
            return changes if merit < math.inf else []
        sizes = better


def _merit(found: tuple[float, list[Change]]) -> float:
    return found[0]
