"""The sketch's readings, corrected by a design that was verified, against what is aimed at."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlvd.units import Floats
from xlvd.verification._optimiser._rows import Rows, shaped, unshaped
from xlvd.verification._optimiser._sketch import Reading, Sketch
from xlvd.verification._optimiser._terms import Term


@dataclass(frozen=True, eq=False)
class Aim:
    """Of one direction. A row is a limit in one storey or member, and stands above 0 if unmet."""

    terms: tuple[Term, ...]
    owners: np.ndarray  # of each row: its term
    rows: Rows
    allowance: Floats | float = 0.0  # of each row: the standing that the unseen records add
    dearer: float = 1.0  # the real price of the sizes, over the sketch's
    greater: float = 1.0  # likewise for the amount
    guard: float = math.inf  # the sketch's worst drift, %, beyond which the real structure failed
    share: float = 1.0  # of the allowance and of the engineer's margin
    margin: float = 0.0  # the engineer's
    caution: float = 0.0  # for the error of the correction
    dropped: Collection[object] = ()  # keys of wishes that cannot be met
    conceded: np.ndarray | np.bool_ = np.False_  # of each row: its member must be strengthened

    @classmethod
    def uncorrected(cls, sketch: Sketch) -> "Aim":
        spans = (sketch.spans[each.key] for each in sketch.terms)
        sources = [np.arange(each.start, each.stop) for each in spans]
        return cls.of(sketch.terms, [Rows(e, 1.0 + 0 * e, 0.0 * e, 0.0 * e) for e in sources])

    @classmethod
    def of(cls, terms: Sequence[Term], rows: Sequence[Rows]) -> "Aim":
        owners = np.repeat(np.arange(len(rows)), [each.sources.size for each in rows])
        none = Rows(np.zeros(0, int), *[np.zeros(0)] * 3)
        return cls(tuple(terms), owners, Rows(*map(np.concatenate, zip(none, *rows, strict=True))))

    def real(self, ratios: Floats) -> Floats:
        """The standing of each row, with nothing in hand."""
        sources, gains, shifts, offsets = self.rows
        return shaped(gains * ratios[sources] + shifts) + offsets

    @cached_property
    def _in_hand(self) -> Floats:
        kept = np.array([each.key not in self.dropped for each in self.terms], dtype=bool)
        is_hard = np.array([not each.is_wish for each in self.terms], dtype=bool)[self.owners]
        spare = is_hard * self.share * (self.allowance - math.log1p(-self.margin)) + self.caution
        return np.where(kept[self.owners] & ~self.conceded, spare, -1e3)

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
        return {
            e.key: float(ratios[self.owners == at].max(initial=0))
            for at, e in enumerate(self.terms)
        }

    def eased(self, by: Floats) -> "Aim":
        return replace(self, rows=self.rows._replace(offsets=self.rows.offsets - by))

    def lowered(self, reading: Reading) -> "Aim | None":
        """Less ambitious, where this reading is the closest that was found. None at the last."""
        bare = replace(self, share=0.0)
        if wishes := [each.key for each in bare.unmet(reading) if each.is_wish]:
            return replace(self, dropped=(*self.dropped, *wishes))
        of_members = np.array([each.is_of_members for each in self.terms], dtype=bool)[self.owners]
        if not reading.failures and bare.excess(reading) and (of_members & ~self.conceded).any():
            # If no member fails here, they may still be what holds the dampers back.
            weak = of_members & (self.standing(reading)[:-1] > 0)
            return replace(self, conceded=self.conceded | (weak if weak.any() else of_members))
        if self.share and (self.margin or np.any(self.allowance)):
            return replace(self, share=0.0 if bare.excess(reading) else self.share - 0.5)
        if wishes := [e.key for e in self.terms if e.is_wish and e.key not in self.dropped]:
            return replace(self, dropped=(*self.dropped, *wishes))
        return None
