"""Rough time histories of one direction in a plane, to steer the search. They verify nothing."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from xlvd.dampers.devices import Viscous
from xlvd.dynamics.model import Model
from xlvd.dynamics.response import Analysis
from xlvd.dynamics.solver import analyse_many
from xlvd.dynamics.studies import SuiteResult
from xlvd.hazard.record import Record
from xlvd.procedures.demand import Demand, LoadCase, Properties
from xlvd.units import Floats
from xlvd.verification._basis import Basis
from xlvd.verification._braces import braced
from xlvd.verification._dampers import Damper, Dampers, Place, on_line
from xlvd.verification._limits import Seen
from xlvd.verification._optimiser._choices import Prices
from xlvd.verification._optimiser._terms import Term
from xlvd.verification._planes import Planes
from xlvd.verification._schedule import Ordered, schedule_of
from xlvd.verification._structure import Runs, Structure

_DESIGNS_A_BATCH = 16  # bounds the memory
_STANDARD_ERRORS = 2.0  # that are added to the mean of the unseen records
_DEVIATIONS = 2.0  # likewise, where no single record may pass a limit

Suite = tuple[Record, ...]


@dataclass(frozen=True, eq=False)
class Reading:
    """What the sketch gives for one design. After a failed run it has only `failures`."""

    failures: int
    fixed: float = math.inf  # the price of its dampers and bays
    variable: float = 0.0  # and of their sizes
    amount: float = math.inf  # as `amount_of`
    ratios: Floats = field(
        default_factory=lambda: np.empty(0)
    )  # of each term in turn, and then the `marks`


def amount_of(structure: Structure, demand: Demand, schedule: Iterable[Ordered]) -> float:
    """Σ n F of viscous dampers, with the peak force of any case; or else Σ n A t, or Σ n k."""
    total, forces = 0.0, {}
    for place, damper in ((each.place, each.damper) for each in schedule if each.damper):
        if isinstance(damper.device, Viscous):
            name, at = structure.device(place, "force")
            if name not in forces:
                forces[name] = demand.envelope(name)
            total += damper.count * float(forces[name][at])
        else:
            total += damper.count * (math.prod(damper.layers) if damper.layers else damper.size)
    return total


def marks(seen: Seen) -> Floats:
    """For the limits that the sketch cannot measure to follow, at the highest level.

    Each storey's drift ratio in per cent; the force in one damper of each, in MN; and the worst
    drift ratio of any record.
    """
    demand = seen.runs.demand
    worst = max(case.suite.peaks("drift_ratio").max() for case in demand.at([seen.level]))
    drifts, forces = (demand.envelope(e, [seen.level]) for e in ("drift_ratio", "damper_force"))
    return np.concatenate([100 * drifts, forces / 1000, [100 * worst]])


class Sketch:
    """It runs only the weakest and the strongest state of the devices, and no design twice."""

    def __init__(self, plane: Planes, basis: Basis, terms: Sequence[Term], prices: Prices) -> None:
        (self.direction,) = plane.models
        self.plane, self.basis, self.terms, self.prices = plane, basis, list(terms), prices
        self.spans: dict[tuple[object, ...], slice] = {}  # of each term among a reading's ratios
        self._known: dict[object, Reading] = {}
        self._braced: dict[tuple[Place, Damper], Damper] = {}
        self._bare: dict[Suite, dict[str, SuiteResult]] = {}

    def like(self, plane: Planes) -> "Sketch":
        """Of a changed building."""
        return Sketch(plane, self.basis, self.terms, self.prices)

    def marked(self) -> np.ndarray:
        """Where the storeys' drifts are among a reading's ratios, and where their forces are."""
        start = self.spans["marks",].start
        return start + np.arange(2 * len(self.plane.storeys[self.direction].storeys)).reshape(2, -1)

    @property
    def count(self) -> int:
        return len(self._known)

    def read(self, designs: Iterable[Dampers], records: Suite, statistic: str) -> list[Reading]:
        keyed = [((records, frozenset(each.items())), each) for each in designs]
        new = iter({key: each for key, each in keyed if key not in self._known}.items())
        while batch := dict(islice(new, _DESIGNS_A_BATCH)):
            fitted = list(map(self._fitted, batch.values()))
            demands = self._demands(fitted, records, statistic)
            for key, dampers, runs in zip(batch, fitted, demands, strict=True):
                self._known[key] = self._reading(dampers, runs)
        return [self._known[key] for key, _ in keyed]

    def on_unseen(self, dampers: Dampers, records: Suite) -> Floats | None:
        """The ratios that another suite will hardly pass; None if a run fails."""
        dampers = self._fitted(dampers)
        (runs,) = self._demands([dampers], records, "mean")
        if runs.demand.failures():
            return None
        alone = (replace(runs, demand=_of_record(runs.demand, at)) for at in range(len(records)))
        ratios = np.array([self._reading(dampers, each).ratios for each in alone])
        factors = np.full(ratios.shape[1], _STANDARD_ERRORS / math.sqrt(len(records)))
        for term in (each for each in self.terms if each.by_record):
            factors[self.spans[term.key]] = _DEVIATIONS
        return np.asarray(ratios.mean(axis=0) + factors * ratios.std(axis=0, ddof=1))

    def _fitted(self, dampers: Dampers) -> Dampers:
        for place, damper in dampers.items():
            if (place, damper) not in self._braced:
                placed = self.plane.placed({place: damper})
                self._braced[place, damper] = braced(self.plane, placed, self.basis)[place]
        return {each[0]: self._braced[each] for each in dampers.items()}

    def _states(self, dampers: Dampers) -> list[Properties]:
        is_fluid = all(isinstance(each.device, Viscous) for each in dampers.values())
        states = [e for e in self.basis.properties if not (is_fluid and e.temperature.label)]
        states.sort(key=lambda each: each.bound * each.temperature.force * each.temperature.shift)
        return list(dict.fromkeys((states[0], states[-1])))

    def _suites(self, models: Sequence[Model], records: Suite) -> list[dict[str, SuiteResult]]:
        """For each model, by level."""
        factors = self.basis.factors
        analyses = [Analysis(m, r, f) for m in models for f in factors.values() for r in records]
        found = iter(analyse_many(analyses, rough=True))
        return [
            {level: SuiteResult(records, tuple(islice(found, len(records)))) for level in factors}
            for _ in models
        ]

    def _demands(self, designs: Sequence[Dampers], records: Suite, statistic: str) -> list[Runs]:
        way, bare = self.direction, self.plane.storeys[self.direction]
        if records not in self._bare:
            (self._bare[records],) = self._suites([self.plane.fitted(way, bare)], records)
        models = [
            {
                state: self.plane.fitted(way, state.of_model(storeys))
                for storeys in [on_line(bare, each, way)]
                for state in self._states(each)
            }
            for each in designs
        ]
        suites = iter(self._suites([model for own in models for model in own.values()], records))
        found = []
        for own in models:
            runs = {state: next(suites) for state in own}
            cases = (LoadCase(at, e, runs[e][at]) for at in self.basis.levels for e in own)
            demand = Demand(tuple(cases), self._bare[records], statistic)
            found.append(Runs(demand, next(iter(own.values()))))
        return found

    def _reading(self, dampers: Dampers, runs: Runs) -> Reading:
        if failures := runs.demand.failures():
            return Reading(len(failures))
        plane, basis, way = self.plane, self.basis, self.direction
        schedule = list(schedule_of(plane, dampers, basis, {way: runs}))
        levels = {at: Seen(plane, basis, way, at, runs, schedule) for at in basis.levels}
        if not self.spans:
            self._lay_out(levels)
        *_, top = levels.values()
        ratios = [term.ratios(levels[term.level]) for term in self.terms]
        prices = self.prices._of_places(plane, dampers), self.prices._of_sizes(schedule, basis)
        amount = amount_of(plane, runs.demand, schedule)
        return Reading(0, *prices, amount, np.concatenate([*ratios, marks(top)]))

    def _lay_out(self, levels: Mapping[str, Seen]) -> None:
        start = 0
        for term in list(self.terms):
            try:
                size = term.ratios(levels[term.level]).size
            except AttributeError:  # it measures what only the real model has: see `marks`
                self.terms.remove(term)
                continue
            self.spans[term.key], start = slice(start, start + size), start + size
        self.spans["marks",] = slice(start, None)


def _of_record(demand: Demand, at: int) -> Demand:
    def alone(suite: SuiteResult) -> SuiteResult:
        return SuiteResult(suite.records[at : at + 1], suite.outcomes[at : at + 1])

    cases = tuple(case._replace(suite=alone(case.suite)) for case in demand.cases)
    return Demand(cases, {level: alone(each) for level, each in demand.bare.items()}, "mean")
