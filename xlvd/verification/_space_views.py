"""What a verification adds to the picture of a building in space, or of its frames."""

from typing import Any, cast

import numpy as np

from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.spatial import SpatialModel, SpatialResponse
from xlvd.structure.spatial import SpatialStructure
from xlvd.structure.spatial._checks import SAME_PLACE
from xlvd.structure.spatial._views import member_lines, points_of
from xlvd.units import Floats
from xlvd.verification._dampers import merged, on_line
from xlvd.verification._frames_in_plan import FramesInPlan
from xlvd.verification._members import exceeded
from xlvd.verification._space import InSpace
from xlvd.verification._verify import Verification

_YIELDED = 1e-4  # rad
_FROM_THE_END = 0.12  # of a member, so that the hinges at a joint stand apart


def drawn(found: Verification) -> SpatialStructure:
    """It must have been analysed in space."""
    if isinstance(found.structure, FramesInPlan):
        return found.structure.drawn
    return cast(InSpace, found.structure).structure


def damper_lines(found: Verification) -> Floats:
    """By bar, end and axis. A chevron has two bars, and a linkage is drawn as a diagonal."""
    model, lines = cast(SpatialModel, found.runs["X"].model), []
    points, own = points_of(model.structure), len(getattr(found.structure, "existing", ()))
    for link in model.links[: len(model.links) - own]:
        ends = points[[at for at, pull in link.stretch if np.hypot(*pull[:2]) > SAME_PLACE]]
        feet, heads = ends[: len(ends) // 2], ends[-(len(ends) // 2) :]
        lines += [(foot, heads.mean(axis=0)) for foot in feet]
    return np.reshape(lines, (-1, 2, 3))


def hinge_points(found: Verification, *, bare: bool = False) -> Floats:
    """Where a member yields in any run that completed."""
    lines, demand = member_lines(drawn(found)), found.demand["X"]
    suites = demand.bare.values() if bare else (each.suite for each in demand.cases)
    turned = np.zeros(lines.shape[:2])
    for outcome in (each for suite in suites for each in suite.outcomes):
        if isinstance(outcome, SpatialResponse):
            turned = np.maximum(turned, outcome.hinge_rotations[: len(lines)])
    return (lines + _FROM_THE_END * (lines[:, ::-1] - lines))[turned > _YIELDED]


def exceeded_lines(found: Verification, *, bare: bool = False) -> Floats:
    """The members that are beyond a capacity."""
    lines = member_lines(drawn(found))
    return lines[sorted({at for at in exceeded(found.members, "", bare) if at < len(lines)})]


def frames_of(found: Verification, direction: str) -> tuple[FrameModel | None, Any]:
    """With their dampers. If they ran in space: which of their members each member there is."""
    structure, model = found.structure, found.runs[direction].model
    if isinstance(structure, FramesInPlan) and (frames := structure.frames.get(direction)):
        storeys = on_line(structure.storeys[direction], merged(found.dampers), direction)
        return frames.with_dampers(storeys.storeys), structure.origins(direction)
    return model if isinstance(model, FrameModel) else None, None


def exceeded_in_frames(found: Verification, direction: str, bare: bool = False) -> list[int]:
    """As indices of the plane frames' members."""
    origins, beyond = frames_of(found, direction)[1], exceeded(found.members, direction, bare)
    if origins is None:
        return beyond
    return sorted(set(origins[[at for at in beyond if at < len(origins)]].tolist()) - {-1})
