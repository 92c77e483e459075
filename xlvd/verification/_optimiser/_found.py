"""What the optimiser gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xlvd.verification._dampers import Dampers
from xlvd.verification._findings import Check
from xlvd.verification._optimiser._choices import Choices
from xlvd.verification._optimiser._terms import Term
from xlvd.verification._verify import Verification

SLACK = 1.01  # on the limits under the unseen records, which hold an allowance already


class Use(NamedTuple):
    """One limit at one level, where it is most used."""

    check: Check
    ratio: float
    unseen: float | None  # estimated under the unseen records, with the allowance for scatter
    term: Term
    key: object  # the same in every design

    @property
    def is_wish(self) -> bool:
        return self.term.is_wish


@dataclass(frozen=True)
class Design:
    """Dampers that were verified."""

    verification: Verification
    price: float
    amounts: Mapping[str, float]  # by direction: Σ n F in kN, or else Σ n A t in m³, or Σ n k
    uses: tuple[Use, ...]  # none for a direction in which a run failed
    collapses_on_unseen: bool = False

    @property
    def unmet(self) -> list[Check]:
        """The checks that fail, with the engineer's further limits."""
        own = [each.check for each in self.uses if not each.is_wish and each.check.status != "PASS"]
        ways = {each.direction for each in own}
        others = (
            each
            for each in self.verification.checks
            if each.status == "FAIL"
            and not isinstance(each.value, str)
            and not (each.direction in ways and each.quantity == "collapse")
            and each.quantity not in {check.quantity for check in own}
        )
        return [*own, *others]

    def governing_drift(self, direction: str) -> Use | None:
        own = (each for each in self.uses if each.check.direction == direction)
        drifts = (each for each in own if each.check.quantity == "drift")
        return max(drifts, key=lambda each: each.ratio, default=None)

    def is_within(self, choices: Choices) -> bool:
        """Whether it has the margin that the engineer asks for."""
        hard = (each for each in self.uses if not each.is_wish)
        return all(e.ratio <= 1 - choices.margin_along(e.check.direction) + 1e-9 for e in hard)

    @property
    def passes(self) -> bool:
        return not (self.verification.failed or self.unmet)

    @property
    def needs_stronger_members(self) -> bool:
        """Whether it fails only because some members or footings are too weak."""
        of_members = [each.check for each in self.uses if each.term.is_of_members]
        return not self.passes and all(each in of_members for each in self.unmet)

    @property
    def shortfall(self) -> float:
        """How far the worst limit is passed under the unseen records; 0 if all hold."""
        ratios = (each.unseen or 0.0 for each in self.uses if not each.is_wish)
        return math.inf if self.collapses_on_unseen else max(max(ratios, default=0) - SLACK, 0.0)


class Point(NamedTuple):
    """The least amount that was tried for a drift ratio, by estimate; and that of equal dampers."""

    drift: float
    amount: float | None
    equal: float | None


@dataclass(frozen=True)
class Optimum:
    """`dampers` and `verification` are None unless a design was found in which nothing fails."""

    closest: Design  # the cheapest that passes, or else the nearest to passing
    start: Design | None = None  # the given dampers
    equal: Design | None = None  # the cheapest with one count and size a direction, if found
    obstacles: tuple[str, ...] = ()  # if none was found: what stops it, and what would cure that
    notes: tuple[str, ...] = ()  # of a design that was found
    curves: Mapping[str, tuple[Point, ...]] = field(default_factory=dict)  # by direction
    layouts: int = 0  # that were run

    @property
    def verification(self) -> Verification | None:
        return self.closest.verification if self.closest.passes else None

    @property
    def dampers(self) -> Dampers | None:
        return self.closest.verification.dampers if self.closest.passes else None

    @property
    def price(self) -> float | None:
        return self.closest.price if self.closest.passes else None

    def __str__(self) -> str:
        count = sum(each.count for each in self.closest.verification.dampers.values())
        if self.closest.needs_stronger_members:
            words = f"{count} dampers, at a price of {self.closest.price:,.0f}, meet"
            words = words if count else "The building without dampers meets"
            first = "Members must be strengthened, since no dampers were found that spare them."
            return " ".join([first, f"{words} every other limit.", *self.obstacles])
        if self.dampers is None:
            return " ".join(["No dampers were found that meet the limits.", *self.obstacles])
        words = f"{count} dampers meet" if count else "The building without dampers meets"
        price = f", at a price of {self.price:,.0f}" * bool(count)
        if self.start and count and self.start.price < math.inf:
            fails = "" if self.start.passes else ", and does not meet them"
            price += f" (the design that it started from costs {self.start.price:,.0f}{fails})"
        return " ".join([f"{words} every limit{price}.", *self.notes])
