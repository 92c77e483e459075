"""What force in a damper each bay's members bear, as learnt from the designs that were verified."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from xlvd.units import Floats
from xlvd.verification._dampers import Place
from xlvd.verification._limits import Limit
from xlvd.verification._optimiser._rows import Measured, Rows
from xlvd.verification._optimiser._terms import Term
from xlvd.verification._structure import Structure

TERM = Term(Limit("damper_force", 1.0, label="bays", names=("bays",)), "site")
_WITHOUT_FORCE = 0.8  # of its ratio in the bare building: what a member keeps with no force
_LEAST, _MOST = 0.65, 2.5  # factors on a force that was run, within which the line is trusted
_OF_DRIFT = ("rotation", "collapse")  # no other bay cures these
_SPARE = 0.95  # after a failure
_WEAK = 0.6  # of the usual bay's force: a bay that bears less is shunned


def loaded(real: Measured, names: Collection[str]) -> np.ndarray:
    """Of each member: it is one of these, it holds when bare, and the dampers make it worse."""
    assert real.term.limit
    bare = np.zeros(real.ratios.size) if real.bare is None else real.bare
    is_named = np.array([each in names for each in real.term.limit.names])
    return is_named & (bare < 1) & (real.ratios > 1.05 * bare)


def overloaded(real: Sequence[Measured], names: Collection[str]) -> dict[str, float]:
    """How far each of these members and footings is past its resistance, as a share."""
    found: dict[str, float] = {}
    for term, ratios, *_ in real:
        if term.limit and term.has_places and not term.quantity.endswith(_OF_DRIFT):
            for name, ratio in zip(term.limit.names, ratios.tolist(), strict=True):
                if ratio > 1 and name in names:
                    found[name] = max(found.get(name, 0.0), ratio - 1)
    return found


@dataclass
class Bearing:
    """Forces are the sketch's, in MN."""

    structure: Structure
    _borne: dict[Place, float] = field(default_factory=dict)  # the most that passed
    _broke: dict[Place, float] = field(default_factory=dict)  # less than the least that failed
    _likely: dict[Place, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.members = cache(self.structure.loaded_by)

    def learn(self, places: Sequence[Place], forces: Floats, real: Sequence[Measured]) -> None:
        factors: dict[str, float] = {}  # on the force, at which a member reaches its limit
        for term, ratios, bare, _, is_loaded in real:
            for at in np.flatnonzero(is_loaded):
                name = term.limit.names[at] if term.limit else ""
                rest = 0.0 if bare is None else _WITHOUT_FORCE * bare[at]
                factors[name] = min(factors.get(name, math.inf), (1 - rest) / (ratios[at] - rest))
        for place in places:
            force, own = float(forces[place.storey - 1]), self.members(place)
            factor = min((factors[name] for name in own if name in factors), default=math.inf)
            if factor < 1:
                less = _SPARE * max(factor, _LEAST) * force
                self._broke[place] = min(self._broke.get(place, math.inf), less)
            else:
                self._borne[place] = max(self._borne.get(place, 0.0), force)
                self._likely[place] = factor * force if factor < _MOST else math.inf

    def blame(
        self, places: Iterable[Place], excess: Mapping[str, float]
    ) -> dict[tuple[str, str], float]:
        """By direction and line: the excess of all that its dampers would load."""
        lines: dict[tuple[str, str], set[str]] = {}
        for place in places:
            lines.setdefault((place.direction, place.line), set()).update(self.members(place))
        return {at: sum(excess[e] for e in excess if e in own) for at, own in lines.items()}

    @property
    def shunned(self) -> dict[Place, float]:
        """Bays that failed under far less than most others have borne."""
        usual = _WEAK * float(np.median([*self._borne.values()] or [0.0]))
        return {at: 1 / force for at, force in self._broke.items() if force < usual}

    def rows(self, first: Mapping[Place, Sequence[Place]], sources: np.ndarray) -> Rows:
        """For the bays that each storey fills first. An untried bay is like the nearest failure."""
        most = np.full(sources.size, math.inf)
        shunned = self.shunned
        for storey, places in first.items():
            failed = [at for at in self._broke if at[0] == storey[0] and at not in shunned]
            near = min(failed, key=lambda at: abs(at.storey - storey.storey), default=None)
            for place in places:
                broke = self._broke.get(place) or (self._broke[near] if near else math.inf)
                own = min(broke, self._likely.get(place, math.inf))
                borne = self._borne.get(place, 0.0)
                own = max(own, borne) if place not in self._broke or borne * _SPARE < own else own
                most[storey.storey - 1] = min(most[storey.storey - 1], own)
        kept = most < math.inf
        return Rows(sources[kept], 1 / most[kept], np.zeros(kept.sum()), np.zeros(kept.sum()))
