"""The demand on a frame's members, storey by storey."""

from typing import Any, NamedTuple

import numpy as np

from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.response import Response
from xlvd.dynamics.spatial import SpatialResponse
from xlvd.procedures.demand import Demand
from xlvd.units import Floats


class StoreyMembers(NamedTuple):
    """The largest of a storey's members in any case, in kN, kN m and rad."""

    compression: float
    tension: float
    column_moment: float
    column_shear: float
    worst_column: str
    axial_together: float  # in that column, at the instant when it is most loaded
    moment_together: float
    beam_moment: float
    beam_rotation: float
    column_rotation: float


def members_by_storey(
    frame: FrameModel, demand: Demand, origins: Any = None
) -> list[StoreyMembers]:
    """From the lowest. Every run must have completed.

    If the frame ran as part of another model, `origins` has for each member of that its index in
    the frame, or else -1.
    """
    origins = np.arange(len(frame.member_places)) if origins is None else origins

    def largest(quantity: str, kind: str) -> list[float]:
        values = _gathered(demand.envelope(f"members.{quantity}"), origins)
        return frame.largest_by_storey(values, kind).tolist()

    columns = [largest(key, "column") for key in ("compression", "tension", "moment", "shear")]
    ends = largest("moment", "beam"), largest("rotation", "beam"), largest("rotation", "column")
    return [
        StoreyMembers(*row)
        for row in zip(
            *columns, *zip(*_most_loaded(frame, demand, origins), strict=True), *ends, strict=True
        )
    ]


def _gathered(values: Floats, origins: Any) -> Floats:
    """For each member of the frame, the largest of its copies."""
    largest = np.zeros((origins.max() + 2, *values.shape[1:]))
    np.maximum.at(largest, origins, values)
    return largest[:-1]


def _most_loaded(frame: FrameModel, demand: Demand, origins: Any) -> list[tuple[str, float, float]]:
    """Each storey's column with the largest N / N_pl + M / M_pl in any one run, and its forces.

    A mean over records would join forces that never acted together.
    """
    suites = [
        each
        for case in demand.cases
        for each in getattr(case.suite, "positions", {"": case.suite}).values()
    ]
    axial, moment = (
        np.vstack([each.peaks(f"members.{key}_together") for each in suites])[:, origins >= 0]
        for key in ("axial", "moment")
    )
    members = frame.frame.part.members[origins[origins >= 0]]
    places = [frame.member_places[at] for at in origins[origins >= 0]]
    use = members["copies"] * (np.abs(axial) / members["squash"] + moment / members["moment"])
    use = use if use.any() else moment  # elastic concrete has no strength to compare with
    found = []
    for storey in range(len(frame.heights)):
        own = np.array([place[:2] == ("column", storey) for place in places])
        run, member = np.unravel_index(np.where(own, use, -1).argmax(), use.shape)
        found.append((places[member].name, float(axial[run, member]), float(moment[run, member])))
    return found


def yielded_ends(demand: Demand, origins: Any = None) -> Floats:
    """A row a member, with 1 at its start or its end where a hinge formed in any completed run."""
    outcomes = (each for case in demand.cases for each in case.suite.outcomes)
    if origins is not None:
        turned = [each.hinge_rotations for each in outcomes if isinstance(each, SpatialResponse)]
        return _gathered(np.sign(np.max(turned, axis=0)), origins) if turned else np.zeros((0, 2))
    found = [each.hinges for each in outcomes if isinstance(each, Response)]
    hinges = [each for each in found if each is not None]
    return (np.max(hinges, axis=0) > 1).astype(float) if hinges else np.zeros((0, 2))
