"""The statics of a mount in its bay, for a unit force in the damper."""

import math
from typing import NamedTuple

import scipy

from xlvd.verification._dampers import Damper


class Mount(NamedTuple):
    """Lengths are in m, between the centre lines of the frame."""

    width: float
    height: float
    bars: tuple[float, ...]  # the force in each bar
    length: float  # of each bar
    room: float  # for the damper, from pin to pin; a diagonal's brace shares it
    vertical: float  # on the joint at a bar's end
    reach: float = math.inf  # the stroke, as it is analysed, at which a lever is pulled straight

    def stiffness(self, rigidity: float) -> float:
        """Along the damper, kN/m, of bars with this E A, by virtual work."""
        return rigidity / (self.length * sum(each**2 for each in self.bars))


def mount_of(damper: Damper, height: float, bay: float | None) -> Mount | None:
    """None where the bay's width is needed and not known, or only a magnification is given."""
    if damper.stands_in == "diagonal":
        slope = math.radians(damper.angle)
        length = height / math.sin(slope)
        return Mount(length * math.cos(slope), height, (1.0,), length, length, math.sin(slope))
    build = _IN_A_BAY.get(damper.stands_in)
    return build(bay, height, damper.factor) if build and bay else None


def _chevron(width: float, height: float, factor: float) -> Mount:
    """Two braces meet under the beam. One pulls as the other pushes, so the beam takes nothing."""
    length = math.hypot(width / 2, height)
    force = factor * length / width
    return Mount(width, height, (force, force), length, width / 2, force * height / length)


def _toggle(width: float, height: float, factor: float) -> Mount:
    """Two equal bars span the bay's diagonal, with a knee below it.

    The damper stands square to the lower bar, down to the floor: the lower toggle of Constantinou
    et al. (2001), f = sin θ2 / cos(θ1 + θ2).
    """
    slope = math.atan2(height, width)
    kink = scipy.optimize.brentq(
        lambda at: math.cos(slope + at) - factor * math.sin(2 * at), 0, math.pi / 2 - slope
    )
    length = math.hypot(width, height) / 2 / math.cos(kink)
    bars = 1 / math.tan(2 * kink), 1 / math.sin(2 * kink)
    lower = slope - kink
    room = length * abs(math.tan(lower))
    if lower > 0:  # in a narrow bay it would meet the floor beyond the far column
        room = min(room, (width - length * math.cos(lower)) / math.sin(lower))
    vertical, reach = bars[1] * math.sin(slope + kink), factor * _sway(width, height, 2 * length)
    return Mount(width, height, bars, length, room, vertical, reach)


def _scissor(width: float, height: float, factor: float) -> Mount:
    """A rhombus along the bay's diagonal, with the damper across it: f = cos ψ / tan θ."""
    span = math.hypot(width, height)
    opening = math.atan(width / span / factor)
    bars, length = (0.5 / math.sin(opening),) * 4, span / 2 / math.cos(opening)
    room, reach = span * math.tan(opening), factor * _sway(width, height, 2 * length)
    return Mount(width, height, bars, length, room, factor * height / width, reach)


def _sway(width: float, height: float, diagonal: float) -> float:
    """The drift at which the bay's diagonal is so long."""
    return math.sqrt(diagonal**2 - height**2) - width


_IN_A_BAY = {"chevron": _chevron, "toggle": _toggle, "scissor": _scissor}
