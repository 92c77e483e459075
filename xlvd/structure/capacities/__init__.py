"""What members and footings can carry, and how far their hinges can turn. See docs/members.md."""

from xlvd.structure.capacities._checks import missing, usage
from xlvd.structure.capacities._drawing import read_reinforcement, read_steel
from xlvd.structure.capacities._hinges import (
    carries,
    hinges,
    lasting_usage,
    missed_rotation,
    span_rotation,
    yield_moments,
)
from xlvd.structure.capacities._member import (
    Code,
    Footing,
    Forces,
    Member,
    Performance,
    Usage,
    cross_section,
)
from xlvd.structure.capacities._rotations import rotation_limit

__all__ = [
    "Code",
    "Footing",
    "Forces",
    "Member",
    "Performance",
    "Usage",
    "carries",
    "cross_section",
    "hinges",
    "lasting_usage",
    "missed_rotation",
    "missing",
    "read_reinforcement",
    "read_steel",
    "rotation_limit",
    "span_rotation",
    "usage",
    "yield_moments",
]
