"""What can be bought: ratings of dampers, and tubes for their braces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlvd.errors import require, require_positive
from xlvd.units import INCH, KIP

TUBES = ("round", "square")
USUAL = "Usual makers' values (unconfirmed)"
# By whether the sizes are in inches.
_FORCES = {
    False: (250, 500, 750, 1000, 1500, 2000, 3000, 4000, 6500, 8000),
    True: tuple(KIP * each for each in (55, 110, 165, 220, 330, 440, 675, 900, 1450, 1800)),
}
_STROKES = {
    False: (0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5),
    True: tuple(INCH * each for each in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20)),
}


@dataclass(frozen=True)
class Catalogue:
    """With no `forces` or `strokes`, those of usual makers are taken, which are unconfirmed."""

    forces: Sequence[float] = ()  # kN
    strokes: Sequence[float] = ()  # m, each way
    types: int = 3  # the most kinds of damper, over both directions
    inches: bool = False  # US ratings and tubes
    tubes: str = "round"  # or "square"
    size_braces: bool = False  # a damper with no `k_brace` gets a tube, which is analysed
    brace_ratio: float = 5.0  # that tube's stiffness over the damper's force a unit of stroke
    own_braces: bool = False  # designed elsewhere: a tube then only shows that they are possible

    def __post_init__(self) -> None:
        for force in self.forces:
            require_positive(**{"a force of the catalogue": force})
        for stroke in self.strokes:
            require(0 < stroke < 2, f"the catalogue has a stroke of {stroke:g} m: give 0 to 2 m")
        require(self.types >= 1, f"the number of types is {self.types}: give 1 or more")
        require(self.tubes in TUBES, f"the tubes are {self.tubes!r}: give {' or '.join(TUBES)}")
        require_positive(brace_ratio=self.brace_ratio)

    @property
    def force_steps(self) -> Sequence[float]:
        return self.forces or _FORCES[self.inches]

    @property
    def stroke_steps(self) -> Sequence[float]:
        return self.strokes or _STROKES[self.inches]

    def rated_force(self, needed: float, limit: float = math.inf) -> float:
        """The next of the catalogue, or the engineer's `limit` if that is less and will do."""
        return _rated(needed, self.force_steps, limit, KIP if self.inches else 1.0)

    def rated_stroke(self, needed: float, limit: float = math.inf) -> float:
        return _rated(needed, self.stroke_steps, limit, INCH if self.inches else 1.0)

    def made_to_measure(self, needed: float, limit: float = math.inf) -> float:
        """A length or a velocity that has no steps, rounded up to two digits."""
        return _rated(needed, (), limit, INCH if self.inches else 1.0)


def _rated(needed: float, steps: Sequence[float], limit: float, unit: float) -> float:
    least = needed / (1 + 1e-9)
    step = min((e for e in steps if e >= least), default=0.0) or unit * rounded_up(needed / unit)
    return float(min(step, limit) if least <= limit else step)


def rounded_up(value: float, digits: int = 2) -> float:
    """To so many significant digits."""
    if value <= 0:
        return 0.0
    places = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(round(value * 10.0**places, 6)) / 10.0**places, places)
