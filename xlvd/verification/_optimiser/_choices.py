"""What the engineer leaves to the optimiser, and what dampers cost."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, field

from xlvd.errors import require, require_positive
from xlvd.hazard.record import Record
from xlvd.verification._basis import Basis
from xlvd.verification._dampers import Dampers, Place
from xlvd.verification._limits import Limit
from xlvd.verification._schedule import Ordered
from xlvd.verification._structure import Structure
from xlvd.verification._verify import Verification


@dataclass(frozen=True)
class Prices:
    """In any one currency. The defaults are only of the usual proportions: ask a maker."""

    damper: float = 3000.0
    force: float = 10.0  # a kN of a damper's rated force
    elastomer: float = 400_000.0  # a m³, in place of that, for a damper with layers
    bay: float = 5000.0  # its brace, its connections and the building work

    def __post_init__(self) -> None:
        is_sound = all(0 <= each < math.inf for each in astuple(self))
        require(is_sound, "a price is below 0, or is no number: give 0 or more")
        require_positive(price_of_force=self.force, price_of_elastomer=self.elastomer)

    def of(self, verification: Verification) -> float:
        """Of its order; infinite if a run failed, since there is then none."""
        if any(each.failures() for each in verification.demand.values()):
            return math.inf
        types = verification.tender.types
        sizes = sum(each.count * self._of_one(each.layers, each.rated.force) for each in types)
        return self._of_places(verification.structure, verification.dampers) + sizes

    def _of_places(self, structure: Structure, dampers: Dampers) -> float:
        """Each damper opens a bay, unless its place is one."""
        bays = (
            len(dampers) if structure.shares_bays else sum(each.count for each in dampers.values())
        )
        return self.damper * sum(each.count for each in dampers.values()) + self.bay * bays

    def _of_sizes(self, schedule: Iterable[Ordered], basis: Basis) -> float:
        """Before forces are rounded up to the catalogue, so that the search has a slope."""
        least = min(basis.catalogue.force_steps)
        return sum(
            each.damper.count * self._of_one(each.layers, max(each.needed.force, least))
            for each in schedule
            if each.damper
        )

    def _of_one(self, layers: tuple[float, float] | None, force: float) -> float:
        return self.elastomer * math.prod(layers) if layers else self.force * force


@dataclass(frozen=True)
class Choices:
    """A size is that of `Damper.size`: a c, an area of layers, or a spring."""

    prices: Prices = Prices()
    # Dampers of a storey, by a place with no line: so many or none. 0 closes it. Others are chosen.
    counts: Mapping[Place, int] = field(default_factory=dict)
    most_dampers: int = 12  # in a storey along one direction, where the count is chosen
    places: Collection[Place] | None = None  # where dampers may stand; by default the usual ones
    both_sides: bool = True  # of each storey with dampers; in a plane model, an even count
    most_sizes: int | None = 3  # over both directions
    most_sizes_along: Mapping[str, int] = field(default_factory=dict)
    sizes: Sequence[float] = ()  # that can be bought; any, if empty
    least_size: float = 0.0  # unless there are `sizes`
    limits: Sequence[Limit] = ()  # besides those of the verdict
    margin: float | Mapping[str, float] = 0.0  # below every limit, if it can be had; by direction
    # New dampers take all but their size and count from the nearest of these, or of the start's.
    like: Dampers = field(default_factory=dict)
    on_every_line: Collection[str] = ()  # directions in which a storey uses all its lines, or none
    unseen: Sequence[Record] | None = None  # scaled like the records; by default 28 artificial ones
    # Sets what follows from a direction's dampers as a whole, such as a dashpot's frequency.
    tuned: Callable[[Dampers], Dampers] = dict

    def __post_init__(self) -> None:
        require(all(each >= 0 for each in self.counts.values()), "give counts of 0 or more")
        require(not any(at.line for at in self.counts), "give counts by storey, with no line")
        least = 1 + self.both_sides
        require(self.most_dampers >= least, f"allow at least {least} dampers in a storey")
        require(
            min([self.most_sizes is None or self.most_sizes, *self.most_sizes_along.values()]) >= 1,
            "allow at least one size",
        )
        require(0 <= self.least_size < math.inf, "give a least size of 0 or more")
        require(
            all(0 <= self.margin_along(way) <= 0.5 for way in "XY"), "give a margin of 0 to 0.5"
        )
        require(
            self.unseen is None or len(self.unseen) != 1, "give several unseen records, or none"
        )
        for size in self.sizes:
            require_positive(size=size)

    def margin_along(self, direction: str) -> float:
        return self.margin.get(direction, 0.0) if isinstance(self.margin, Mapping) else self.margin
