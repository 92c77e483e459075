"""The tender: a maker quotes types, not storeys. Only ratings are rounded, never constants."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from xlvd.dampers.devices import Device, Viscous
from xlvd.dynamics.modal import modes
from xlvd.procedures.schedule import Peaks
from xlvd.verification._basis import Basis
from xlvd.verification._catalogue import USUAL
from xlvd.verification._dampers import Place
from xlvd.verification._findings import Check
from xlvd.verification._schedule import Ordered
from xlvd.verification._structure import Structure
from xlvd.verification._testing import DamperTest, damper_tests, production_count
from xlvd.verification._types import kind_of

if TYPE_CHECKING:
    from xlvd.verification._limits import Limit


@dataclass(frozen=True)
class DamperType:
    """Dampers that are built alike. Each value is the largest of its places."""

    mark: str  # "D1", "D2", …, from the strongest
    count: int
    device: Device  # as it was verified
    layers: tuple[float, float] | None  # whole area and thickness of an elastomer
    rated: Peaks  # what is ordered; a fluid damper's stroke has the thermal movement in it
    needed: Peaks  # with the code's margins, before it was rounded up
    demand: Peaks  # without them: what the tests are run at
    thermal: float  # m, each way, rounded up
    tested: int  # how many of them, in production
    places: tuple[Ordered, ...]


@dataclass(frozen=True)
class Tender:
    """It is empty if any run failed."""

    types: tuple[DamperType, ...] = ()
    bounds: tuple[float, float] = (1.0, 1.0)  # on the force: supply, ageing and temperature
    temperatures: tuple[float, float] = (0.0, 0.0)  # °C
    frequencies: tuple[float, ...] = ()  # Hz, of each direction's first mode, for the tests
    tests: tuple[DamperTest, ...] = ()
    catalogue: str = ""  # where the ratings come from

    @property
    def marks(self) -> dict[Place, str]:
        return {each.place: kind.mark for kind in self.types for each in kind.places}


def tender_of(
    structure: Structure, basis: Basis, schedule: Sequence[Ordered], limits: Sequence["Limit"]
) -> Tender:
    groups: dict[object, list[Ordered]] = {}
    for each in schedule:
        if each.damper:
            groups.setdefault(kind_of(each.damper), []).append(each)
    split = (part for group in groups.values() for part in _within(group, limits))
    types = sorted((_type(each, basis, limits) for each in split), key=lambda e: e.needed)[::-1]
    catalogue = basis.catalogue
    own = "forces and strokes" if catalogue.forces and catalogue.strokes else ""
    own = own or ("forces" if catalogue.forces else "strokes" if catalogue.strokes else "")
    return Tender(
        tuple(replace(each, mark=f"D{number}") for number, each in enumerate(types, 1)),
        (basis.number("lower_bound"), basis.number("upper_bound")),
        (basis.number("cold"), basis.number("warm")),
        tuple(1 / float(modes(each).periods[0]) for each in structure.storeys.values()),
        damper_tests(basis.code.code, basis.existing),
        f"Your own {own}" if own else USUAL,
    )


def _limit(quantity: str, places: Sequence[Ordered], limits: Sequence["Limit"]) -> float:
    """The least that any of these places is held to."""
    return min(
        (
            float(np.resize(limit.at_most, each.place.storey)[-1])
            for limit in limits
            for each in places
            if limit.quantity == f"damper_{quantity}"
            and limit.direction in ("", each.place.direction)
        ),
        default=math.inf,
    )


def _within(group: list[Ordered], limits: Sequence["Limit"]) -> list[list[Ordered]]:
    """One type, unless what one place needs is more than another may have."""
    needed = np.max([each.needed for each in group], axis=0)
    if (needed <= [_limit(peak, group, limits) for peak in Peaks._fields]).all():
        return [group]
    parts: dict[object, list[Ordered]] = {}
    for each in group:
        key = tuple(_limit(peak, [each], limits) for peak in Peaks._fields)
        parts.setdefault(key, []).append(each)
    return list(parts.values())


def _type(places: list[Ordered], basis: Basis, limits: Sequence["Limit"]) -> DamperType:
    dampers, catalogue = [each.damper for each in places if each.damper], basis.catalogue
    needed = Peaks(*np.max([each.needed for each in places], axis=0).tolist())
    demand = Peaks(*np.max([each.order.demand for each in places], axis=0).tolist())
    most = Peaks(*(_limit(peak, places, limits) for peak in Peaks._fields))
    viscous, layers = isinstance(dampers[0].device, Viscous), places[0].layers
    stroke = catalogue.rated_stroke(needed.stroke, most.stroke)
    if not viscous:  # layers are made to measure, and a longer stroke would strain them more
        borne = layers[1] * basis.strain_limit if layers and basis.strain_limit else math.inf
        stroke = catalogue.made_to_measure(needed.stroke, min(borne, most.stroke))
    velocity = catalogue.made_to_measure(needed.velocity, most.velocity)
    count = sum(each.count for each in dampers)
    return DamperType(
        "",
        count,
        dampers[0].device,
        layers,
        Peaks(catalogue.rated_force(needed.force, most.force), stroke, velocity),
        needed,
        demand,
        catalogue.made_to_measure(max(each.thermal for each in places)),
        production_count(basis.code.code, count, viscous),
        tuple(places),
    )


def tender_checks(tender: Tender, basis: Basis) -> Iterator[Check]:
    """Warnings: such an order can be built, but at a price."""
    catalogue = basis.catalogue
    if len(tender.types) > catalogue.types:
        yield Check(
            "types",
            "Types of damper",
            float(len(tender.types)),
            float(catalogue.types),
            "WARNING",
            remedy="Each type needs its own prototypes. Merge all sizes, or allow more types.",
        )
    fluid = [each for each in tender.types if isinstance(each.device, Viscous)]
    force = max((each.rated.force for each in tender.types), default=0.0)
    stroke = max((each.rated.stroke for each in fluid), default=0.0)
    for peak, rated, steps, unit in (
        ("force", force, catalogue.force_steps, "kN"),
        ("stroke", stroke, catalogue.stroke_steps, "m"),
    ):
        if rated > max(steps):
            label = f"Rated {peak}, against the largest of the catalogue"
            remedy = "Ask a maker for it, and add it to the catalogue; or change the dampers."
            yield Check("catalogue", label, rated, max(steps), "WARNING", unit, remedy=remedy)
