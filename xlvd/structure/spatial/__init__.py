"""A building in space: joints, members and shells on rigid floors."""

from xlvd.structure.spatial._grid import GridStorey, from_grid
from xlvd.structure.spatial._links import chevron, diagonal, lever
from xlvd.structure.spatial._modes import Modes, modes
from xlvd.structure.spatial._parts import (
    FIXED,
    FREE,
    PINNED,
    Bar,
    Bars,
    CrossSection,
    Factors,
    GridLine,
    Hinges,
    Joint,
    Link,
    Reinforcement,
    Releases,
    RigidFloor,
    Shell,
    Softening,
    SpatialStructure,
)

__all__ = [
    "FIXED",
    "FREE",
    "PINNED",
    "Bar",
    "Bars",
    "CrossSection",
    "Factors",
    "GridLine",
    "GridStorey",
    "Hinges",
    "Joint",
    "Link",
    "Modes",
    "Reinforcement",
    "Releases",
    "RigidFloor",
    "Shell",
    "Softening",
    "SpatialStructure",
    "chevron",
    "diagonal",
    "from_grid",
    "lever",
    "modes",
]
