"""What a time history of a structure in space answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xlvd.dynamics.response import Response
from xlvd.units import Floats


class MemberForces(NamedTuple):
    """Forces that act together, with gravity: by member, then instant, then start and end.

    The first instant is that of gravity alone. The others are those of the member's largest
    sagging, hogging, minor moment, each shear, compression and tension, and of its largest sum of
    N / N_pl and both M / M_pl, in compression and in tension. Moments are at the hinges.
    """

    axial: Floats  # kN, compression positive
    major: Floats  # kN m, sagging positive
    minor: Floats
    shear_major: Floats  # kN, along the depth
    shear_minor: Floats


class Reactions(NamedTuple):
    """What the supports give, with gravity: a row a joint, along and about X, Y and Z."""

    joints: tuple[int, ...]
    highest: Floats  # kN and kN m; along Z, the largest compression
    lowest: Floats  # along Z it is negative under uplift


@dataclass(frozen=True, kw_only=True)
class SpatialResponse(Response):
    """A storey's motions are its worst edge's, and its dampers the worst that end on its floor.

    Of the whole, each value by storey is the larger of the two directions'. A direction's
    are of the dampers that lie nearest to it; it still lists every device and member.
    Shears are the floors' forces, less P-Δ.
    """

    centre_drift: Floats  # m, at the upper floor's centre of mass; a row for each direction
    edge_drift: Floats  # m; a row for the low and the high edge of each direction, X first
    edge_drift_ratio: Floats
    hinge_rotations: Floats  # rad, plastic: a row a member, at its start and its end
    reactions: Reactions
    along: Mapping[str, "SpatialResponse"] = field(default_factory=dict)  # of the whole only
    _forces: Callable[[], MemberForces] = field(repr=False)

    def member_forces(self) -> MemberForces:
        """Made anew at each call, because they take much memory."""
        return self._forces()
