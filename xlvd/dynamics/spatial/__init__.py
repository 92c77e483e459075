"""Time history and pushover of a structure in space, member by member. See docs/spatial.md."""

from xlvd.dynamics.spatial._model import SpatialModel
from xlvd.dynamics.spatial._pushover import pushover
from xlvd.dynamics.spatial._response import MemberForces, Reactions, SpatialResponse

__all__ = ["MemberForces", "Reactions", "SpatialModel", "SpatialResponse", "pushover"]
