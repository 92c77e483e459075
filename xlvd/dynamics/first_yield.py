"""The intensity at which a frame's first plastic hinge forms."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlvd.dynamics.model import Model
from xlvd.dynamics.response import Analysis, Failure
from xlvd.dynamics.solver import analyse_many
from xlvd.errors import NoResult, require
from xlvd.hazard.record import Record
from xlvd.units import Floats

HIGHEST_SCALE = 64.0
_PRECISION = 0.005
_MOST_ROUNDS = 40


def first_yield(
    model: Model, records: Sequence[Record], kind: str | None = None, among: ArrayLike = True
) -> Floats:
    """For each record, the factor at which a member first yields, to 0.5 %, by bisection.

    `kind` is "beam" or "column" to watch only those, and `among` marks some members. The factor is
    infinite if none yields up to HIGHEST_SCALE, or before the frame collapses.
    """
    watched = np.array([kind in (None, place.kind) for place in model.member_places])
    watched &= np.asarray(among)
    require(watched.any(), f"the model has no {kind or 'member'}: describe its frame")
    low, high = np.zeros(len(records)), np.full(len(records), math.inf)
    yields = np.zeros(len(records), dtype=bool)  # at `high`, rather than collapsing there
    for _ in range(_MOST_ROUNDS):
        pending = np.flatnonzero((high > low * (1 + _PRECISION)) & (low < HIGHEST_SCALE)).tolist()
        if not pending:
            break
        scales = np.where(np.isfinite(high), (low + high) / 2, np.maximum(2 * low, 1.0))
        outcomes = analyse_many([Analysis(model, records[i], scales[i]) for i in pending])
        for index, outcome in zip(pending, outcomes, strict=True):
            if isinstance(outcome, Failure):
                if outcome.status != "collapse":
                    raise NoResult(f"{records[index].name}: {outcome.status}, {outcome.reason}")
                high[index], yields[index] = scales[index], False
            elif outcome.members and outcome.members.rotation[watched].any():
                high[index], yields[index] = scales[index], True
            else:
                low[index] = scales[index]
    return np.where(yields, (low + high) / 2, math.inf)
