"""What a verification adds to the picture of a building in space."""

import numpy as np

from xlvd.dynamics.spatial import SpatialResponse
from xlvd.structure.spatial._views import member_lines, points_of
from xlvd.units import Floats
from xlvd.verification._space import InSpace
from xlvd.verification._verify import Verification

_YIELDED = 1e-4  # rad
_FROM_THE_END = 0.12  # of a member, so that the hinges at a joint stand apart


def _space(found: Verification) -> InSpace:
    assert isinstance(found.structure, InSpace)
    return found.structure


def damper_lines(found: Verification) -> Floats:
    """By bar, end and axis. A chevron has two bars, and a linkage is drawn as a diagonal."""
    space, lines = _space(found), []
    points = points_of(space.structure)
    for place, damper in found.dampers.items():
        feet, heads = (points[list(e)] for e in (space.bays[place].feet, space.bays[place].heads))
        if damper.stands_in == "chevron":
            lines += [(foot, heads.mean(axis=0)) for foot in feet]
        else:
            lines.append((feet[0], heads[1]))
    return np.reshape(lines, (-1, 2, 3))


def hinge_points(found: Verification, *, bare: bool = False) -> Floats:
    """Where a member yields in any run that completed."""
    lines, demand = member_lines(_space(found).structure), found.demand["X"]
    suites = demand.bare.values() if bare else (each.suite for each in demand.cases)
    turned = np.zeros(lines.shape[:2])
    for outcome in (each for suite in suites for each in suite.outcomes):
        if isinstance(outcome, SpatialResponse):
            turned = np.maximum(turned, outcome.hinge_rotations)
    return (lines + _FROM_THE_END * (lines[:, ::-1] - lines))[turned > _YIELDED]


def exceeded_lines(found: Verification) -> Floats:
    """The members that are beyond a capacity."""
    beyond = {each.index for each in found.members if each.ratio > 1 and each.index is not None}
    return member_lines(_space(found).structure, sorted(beyond))
