"""What another program's results say of a building, and what they leave out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlvd.errors import InvalidInput
from xlvd.structure.bending import PERIOD_TOLERANCE, Cantilever
from xlvd.structure.storeys import MAX_STOREYS, Storey

DIRECTIONS = ("X", "Y")

Values = tuple[float, ...]
Points = tuple[tuple[float, float], ...]

_LEAST_MASS_RATIO = 0.01  # a mode with less is a local one
# A coupled mode comes twice at nearly one period. The next of its direction is shorter than this.
_NEXT_PERIOD = (0.7, 0.85)


class Mode(NamedTuple):
    """A period in s, with fractions: of the mass, or else of the mode's own motion."""

    period: float
    x: float = 0.0
    y: float = 0.0
    twist: float = 0.0


@dataclass(frozen=True)
class Lateral:
    """The building in one direction."""

    stiffnesses: Values = ()  # kN/m, storey shear over drift
    source: str = ""  # the table and load case that gave them
    missing: str = ""  # or why there are none, with the remedy
    case: str = ""  # the load case in use
    cases: tuple[str, ...] = ()  # every load case that gives a stiffness
    periods: Values = ()  # the program's first modes in this direction, at most three, s
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class ImportedModel:
    """Storeys from the lowest up, in kN, m, s and t. What the files do not give is empty."""

    program: str
    files: tuple[str, ...]
    names: tuple[str, ...] = ()
    heights: Values = ()
    masses: Values = ()
    inertias: Values = ()  # polar, about each floor's centre of mass, t m²
    centres_of_mass: Points = ()
    centres_of_rigidity: Points = ()
    modes: tuple[Mode, ...] = ()
    directions: Mapping[str, Lateral] = field(default_factory=dict)  # by "X" and "Y"
    lacking: tuple[str, ...] = ()  # why heights or masses are empty, with the remedy
    notes: tuple[str, ...] = ()
    has_mass_ratios: bool = False  # the modes' fractions are of the mass

    def missing(self, direction: str) -> tuple[str, ...]:
        """What stands in the way of a storey model in this direction, each with its remedy."""
        return tuple(filter(None, (*self.lacking, self.directions[direction].missing)))

    def storeys(self, direction: str) -> tuple[Storey, ...]:
        """The elastic storeys without dampers, or an error that names all that is missing."""
        if missing := self.missing(direction):
            raise InvalidInput(f"{', '.join(self.files)}: {'; '.join(missing)}")
        return tuple(map(Storey, self.masses, self.heights, self.directions[direction].stiffnesses))

    def cantilever(self, direction: str) -> Cantilever:
        """The shear model, ready for `bending.fit_share`. Its `periods` are xlvd's."""
        self.storeys(direction)
        stiffnesses = self.directions[direction].stiffnesses
        return Cantilever(np.array(self.heights), np.array(self.masses), np.array(stiffnesses))

    def period_warnings(self, direction: str, periods: Sequence[float]) -> tuple[str, ...]:
        """Where xlvd's first two periods are not within 10 % of the program's, or unchecked."""
        theirs = self.directions[direction].periods
        if not theirs:
            remedy = (
                "export Modal Participating Mass Ratios too"
                if self.program == "ETABS"
                else "put wzq.out beside wmass.out"
            )
            return (f"the periods in {direction} are not checked against the program's: {remedy}",)
        remedies = (
            "check the masses, the units and the load case",
            "a shear model gets the higher modes of walls and tall frames wrong, so give it a"
            " flexural share",
        )
        return tuple(
            f"mode {number} in {direction} is {ours:.3g} s, but {their:.3g} s in {self.program}:"
            f" {remedy}"
            for number, ours, their, remedy in zip((1, 2), periods, theirs, remedies, strict=False)
            if abs(ours / their - 1) > PERIOD_TOLERANCE
        )


def periods_along(direction: str, modes: Sequence[Mode], *, mass_ratios: bool) -> Values:
    """The first periods of the modes that move mostly in this direction."""
    own = sorted(
        (
            (mode.period, part)
            for mode in modes
            if (part := mode.x if direction == "X" else mode.y) >= max(*mode[1:], _LEAST_MASS_RATIO)
        ),
        reverse=True,
    )
    if not own:
        return ()
    first = own[0]
    if mass_ratios:  # a mast or a roof house can sway at a longer period than the building
        heaviest = max(part for _, part in own)
        first = next(each for each in own if each[1] >= heaviest / 2)
    periods = [first[0]]
    for step in _NEXT_PERIOD:
        periods += [period for period, _ in own if period < step * periods[-1]][:1]
    return tuple(periods)


def require_few(count: int, what: str = "storeys") -> None:
    if count > MAX_STOREYS:
        raise InvalidInput(f"the model has {count:,} {what}, and the limit is {MAX_STOREYS}")


def listed(names: Sequence[str], most: int = 12) -> str:
    """Names for a message, cut short if there are many."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
