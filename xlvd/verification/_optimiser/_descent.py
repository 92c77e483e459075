"""The search on the sketch. Each change is run alone, and a mix of them is tried.

The changes of size keep within a region that shrinks.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlvd.verification._optimiser import _mixing
from xlvd.verification._optimiser._aim import Aim
from xlvd.verification._optimiser._layouts import NONE, Layout, Layouts, Option, Plan
from xlvd.verification._optimiser._mixing import Change, Mix
from xlvd.verification._optimiser._sketch import Reading, Sketch, Suite

WIDE, NARROW = (2.0, 1.45, 1.2, 1.07), (1.2, 1.07)  # factors by which a size may change in a step
_STEPS = 4  # in each region, at most
_ATTEMPTS = 4  # at a step, each corrected by the last
_NO_GAIN = 0.01
_PENALTY = 20.0  # for a unit of excess, in prices of the present design


@dataclass
class Descent:
    layouts: Layouts
    sketches: Mapping[str, Sketch]
    aims: dict[str, Aim]
    records: Suite
    few: Suite  # of them, for the effect of each change
    statistic: str
    tell: Callable[[], None]

    def read(self, way: str, layouts: Iterable[Layout], records: Suite = ()) -> list[Reading]:
        self.tell()
        designs = (self.layouts.by_storey(way, each) for each in layouts)
        return self.sketches[way].read(designs, records or self.records, self.statistic)

    def readings(self, plan: Plan) -> dict[str, Reading]:
        return {way: self.read(way, [layout])[0] for way, layout in plan.items()}

    def excess(self, plan: Plan) -> float:
        return sum(self.aims[way].excess(each) for way, each in self.readings(plan).items())

    def price(self, plan: Plan) -> float:
        types = _mixing.type_price(self.layouts.choices, itertools.chain(*plan.values()))
        return types + sum(self.aims[way].price(each) for way, each in self.readings(plan).items())

    def best(self, plans: Iterable[Plan]) -> Plan:
        """The cheapest that meets the aim, or else the cheapest of about the closest."""
        ranked = [(self.excess(each), each) for each in plans]
        least = min(excess for excess, _ in ranked)
        return min((each for excess, each in ranked if excess <= 1.02 * least), key=self.price)

    def multiple(self, way: str, shape: Layout) -> Layout:
        """The best one: by factors of two, and then by halving the gap."""
        tried: dict[float, Plan] = {}

        def among(*factors: float) -> float:
            tried.update({each: {way: self.layouts.scaled(shape, each)} for each in factors})
            best = self.best(tried.values())
            return min(factor for factor, plan in tried.items() if plan == best)

        factor = among(0.25, 0.5, 1.0, 2.0)
        for _ in range(4):  # very large devices are slow to run, so it widens only if it must
            is_short = self.excess(tried[factor]) and (factor == max(tried) or factor == min(tried))
            factor = among(2 * max(tried)) if is_short else factor
            factor = among(factor / 2) if factor == min(tried) else factor
        for step in (2**0.5, 2**0.25, 2**0.125, 2**0.06):
            factor = among(factor / step, *[factor * step] * bool(self.excess(tried[factor])))
        return tried[factor][way]

    def equal(self, way: str, counts: Iterable[int]) -> Iterator[Layout]:
        """The best size for each of these rising counts, while more dampers help."""
        shapes = (self.layouts.uniform(way, each, self.layouts.usual) for each in counts)
        for shape in dict.fromkeys(shapes):
            yield self.multiple(way, shape)

    def descend(self, start: Plan, regions: Sequence[float], any_price: bool = False) -> Plan:
        current, met = start, [start] * self.layouts.admits(start)
        if any(each.failures for each in self.readings(start).values()):
            return start
        for region in regions:
            for _ in range(_STEPS):
                penalty = _PENALTY * max(self.price(current), self._unit)
                tried = list(self._steps(current, region, penalty))
                mixed = itertools.product(
                    *([plan[way] for plan in (current, *tried)] for way in start)
                )
                plans = [dict(zip(start, each, strict=True)) for each in dict.fromkeys(mixed)]
                plans = [each for each in plans if self.layouts.admits(each)] or [current]
                met += plans
                merits = [self._merit(each, penalty) for each in plans]
                before = self._merit(current, penalty) if self.layouts.admits(current) else math.inf
                current = plans[int(np.argmin(merits))]
                if any_price and not self.excess(current):
                    return current
                if min(merits) > before - _NO_GAIN * penalty / _PENALTY:
                    break
        return (
            self.best(filter(self.layouts.admits, met))
            if any(map(self.layouts.admits, met))
            else start
        )

    @property
    def _unit(self) -> float:
        """A price that is never 0."""
        prices = self.layouts.choices.prices
        return prices.damper + prices.bay + 100 * prices.force

    def _merit(self, plan: Plan, penalty: float) -> float:
        return self.price(plan) + penalty * self.excess(plan)

    def _steps(self, current: Plan, region: float, penalty: float) -> Iterator[Plan]:
        """Proposals, until one does better and meets the aim as well as it was expected to."""
        changes = [each for way in current for each in self._changes(way, current, region)]
        start = {way: self.aims[way].standing(e) for way, e in self.readings(current).items()}
        bases, before = dict(start), self._merit(current, penalty)
        for attempt in range(_ATTEMPTS):
            mixes = {
                way: Mix(own, bases[way], penalty * self.aims[way].weights)
                for way in current
                if (own := [each for each in changes if each.direction == way])
            }
            used = {each.size for layout in current.values() for each in layout}
            chosen = _mixing.chosen(mixes, used, self.layouts.choices)
            plan = {way: tuple(e.option for e in chosen if e.direction == way) for way in current}
            if not chosen or plan == current:
                return
            yield plan
            is_better = self._merit(plan, penalty) < before
            if is_better and (attempt or not self.excess(plan)):
                return
            for way, reading in self.readings(plan).items():
                own = [each for each in chosen if each.direction == way]
                leaps = [each[:2] for each in own if each.is_leap]
                if leaps and (reading.failures or (attempt % 2 and self.aims[way].excess(reading))):
                    changes = [each for each in changes if not (each.is_leap and each[:2] in leaps)]
                    bases[way] = start[way]
                elif not reading.failures:
                    bases[way] = self.aims[way].standing(reading) - sum(e.effect for e in own)

    def _changes(self, way: str, current: Plan, region: float) -> Iterator[Change]:
        """Sizes inside the region are interpolated between its ends, which are run."""
        layout, aim = current[way], self.aims[way]
        rows = [row for at in range(len(layout)) for row in self._options(way, at, current, region)]
        probes = [(at, end) for at, options, _ in rows for end in (options[0], options[-1])]
        changed = [(*layout[:at], option, *layout[at + 1 :]) for at, option in probes]
        base, *readings = self.read(way, [layout, *changed], self.few)
        standing, price = aim.standing(base), aim.price(base)
        found = {
            probe: np.append(aim.standing(each) - standing, aim.price(each) - price)
            for probe, each in zip(probes, readings, strict=True)
            if not each.failures
        }
        found |= {each: np.zeros(standing.size + 1) for each in enumerate(layout)}
        for at, options, is_leap in rows:
            known = [each for each in options if (at, each) in found]
            for option in (each for each in options if known and known[0] <= each <= known[-1]):
                low, high = (
                    max(e for e in known if e <= option),
                    min(e for e in known if e >= option),
                )
                share = (option.size - low.size) / (high.size - low.size or 1.0)
                values = (1 - share) * found[at, low] + share * found[at, high]
                yield Change(way, at, option, is_leap, float(values[-1]), values[:-1])

    def _options(
        self, way: str, at: int, current: Plan, region: float
    ) -> Iterator[tuple[int, list[Option], bool]]:
        """Rows of one count and rising sizes, and whether they are leaps."""
        layouts, own = self.layouts, current[way][at]
        counts = layouts.slots[way][at].counts
        used = sorted({e.size for each in current.values() for e in each if e.count})
        used = used or [layouts.nearest_size(layouts.usual)]

        def around(size: float) -> set[float]:
            """At least the next size each way, which a short list may leave outside the region."""
            index = layouts.sizes.index(layouts.nearest_size(size))
            ends = {layouts.nearest_size(size * region**power) for power in (-1, -0.5, 0.5, 1)}
            return {*layouts.sizes[max(index - 1, 0) : index + 2], *ends}

        shared = set().union(*map(around, used)) if layouts.choices.most_sizes else set()

        def row(count: int, size: float) -> list[Option]:
            near = around(size)
            near |= {each for each in shared if min(near) < each < max(near)}
            return [Option(count, each) for each in sorted(near)]

        yield at, [NONE], bool(own.count)
        if not own.count:
            yield at, row(counts[0], used[0]), True
            return
        yield at, (staying := row(*own)), False
        others = [each for each in used if each < staying[0].size][-1:]
        others += [each for each in used if each > staying[-1].size][:1]
        for size in others if layouts.choices.most_sizes else ():
            yield at, [Option(own.count, size)], True
        index = counts.index(own.count)
        for count in (each for each in counts[max(index - 1, 0) : index + 2] if each != own.count):
            ends = row(count, own.size * own.count / count)
            low, high = min(ends[0].size, own.size), max(ends[-1].size, own.size)
            more = {Option(count, each) for each in shared if low <= each <= high}
            yield at, sorted({*ends, *more}), True
