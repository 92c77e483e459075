"""The sketch's readings, corrected by a design that was verified, against what is aimed at."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlvd.units import Floats
from xlvd.verification._optimiser._sketch import Reading, Sketch
from xlvd.verification._optimiser._terms import Term


def shaped(ratios: Floats) -> Floats:
    """Value over limit, on a scale on which it is nearly linear in the sizes; 0 at the limit."""
    return 1.1 * np.log((np.maximum(ratios, 0) + 0.1) / 1.1)


def unshaped(standing: Floats) -> Floats:
    return 1.1 * np.exp(standing / 1.1) - 0.1


@dataclass(frozen=True, eq=False)
class Aim:
    """Of one direction. A row is a limit in one storey or member, and stands above 0 if unmet."""

    terms: tuple[Term, ...]
    owners: np.ndarray  # of each row: its term
    sources: np.ndarray  # of each row: the reading's ratio that it follows
    offsets: Floats  # of each row: the real structure's standing, less the sketch's
    allowance: Floats | float = 0.0  # for the unseen records, likewise
    dearer: float = 1.0  # the real price of the sizes, over the sketch's
    greater: float = 1.0  # likewise for the amount
    guard: float = math.inf  # the sketch's worst drift, %, beyond which the real structure failed
    share: float = 1.0  # of the allowance and of the engineer's margin
    margin: float = 0.0  # the engineer's
    caution: float = 0.0  # for the error of the correction
    dropped: Collection[object] = ()  # keys of wishes that cannot be met

    @classmethod
    def uncorrected(cls, sketch: Sketch) -> "Aim":
        spans = [sketch.spans[each.key] for each in sketch.terms]
        owners = np.repeat(np.arange(len(spans)), [each.stop - each.start for each in spans])
        return cls(tuple(sketch.terms), owners, np.arange(owners.size), np.zeros(owners.size))

    @classmethod
    def through(
        cls, sketch: Sketch, reading: Reading, real: Sequence[tuple[Term, Floats]]
    ) -> "Aim":
        """Exact for the design that gave this reading and these real ratios."""
        places, sources, offsets = np.arange(reading.ratios.size), [], []
        drifts = places[sketch.spans["marks",]][:-1]
        for term, ratios in real:
            own = places[sketch.spans.get(term.key, slice(0))]
            if own.size != ratios.size:
                worst = drifts[reading.ratios[drifts].argmax()]
                own = drifts if ratios.size == drifts.size else np.full(ratios.size, worst)
            offset, known = shaped(ratios) - shaped(reading.ratios[own]), reading.ratios[own] > 0
            # A storey that has no dampers takes after those that have.
            usual = offset[known].mean() if known.any() else 0.0
            offsets.append(np.where(known | (ratios > 0), offset, usual))
            sources.append(own)
        owners = np.repeat(np.arange(len(real)), [each.size for each in sources])
        rows = (
            np.concatenate([np.zeros(0, kind), *e])
            for kind, e in ((int, sources), (float, offsets))
        )
        return cls(tuple(term for term, _ in real), owners, *rows)

    def real(self, ratios: Floats) -> Floats:
        """The standing of each row, with nothing in hand."""
        return shaped(ratios[self.sources]) + self.offsets

    @cached_property
    def _in_hand(self) -> Floats:
        kept = np.array([each.key not in self.dropped for each in self.terms], dtype=bool)
        spare = self.share * (self.allowance - math.log1p(-self.margin)) + self.caution
        return np.where(kept[self.owners], spare, -1e3)

    def standing(self, reading: Reading) -> Floats:
        """With the guard as a last row."""
        guard = max(math.log(max(reading.ratios[-1] / self.guard, 1e-9)), -1.0)
        return np.append(self.real(reading.ratios) + self._in_hand, guard)

    def excess(self, reading: Reading) -> float:
        if reading.failures:
            return 1e3 * reading.failures
        return float(self.weights @ np.maximum(self.standing(reading), 0))

    @cached_property
    def weights(self) -> Floats:
        """Hundreds of members that follow one drift must not outweigh the other limits."""
        sizes = np.bincount(self.owners)[self.owners]
        return np.append(np.minimum(1.0, 10 / sizes), 1.0)

    def price(self, reading: Reading) -> float:
        return reading.fixed + self.dearer * reading.variable

    def unmet(self, reading: Reading) -> list[Term]:
        if reading.failures:
            return []
        rows = np.flatnonzero(self.standing(reading)[:-1] > 0)
        return [self.terms[each] for each in np.unique(self.owners[rows])]

    def by_term(self, standing: Floats) -> Mapping[object, float]:
        """The largest ratio of each, by its key."""
        ratios = unshaped(standing)
        return {e.key: float(ratios[self.owners == at].max()) for at, e in enumerate(self.terms)}

    def eased(self, by: Floats) -> "Aim":
        return replace(self, offsets=self.offsets - by)

    def lowered(self, reading: Reading) -> "Aim | None":
        """Less ambitious, where this reading is the closest that was found. None at the last."""
        bare = replace(self, share=0.0)
        if wishes := [each.key for each in bare.unmet(reading) if each.is_wish]:
            return replace(self, dropped=(*self.dropped, *wishes))
        if self.share and (self.margin or np.any(self.allowance)):
            return replace(self, share=0.0 if bare.excess(reading) else self.share - 0.5)
        if wishes := [e.key for e in self.terms if e.is_wish and e.key not in self.dropped]:
            return replace(self, dropped=(*self.dropped, *wishes))
        return None
