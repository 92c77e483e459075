"""A storey model's loss of strength, from a pushover curve that falls."""

import math
from dataclasses import replace

import numpy as np

from xlvd.errors import require
from xlvd.structure.capacity import Curve
from xlvd.structure.pushover import geometric_stiffness, push
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import Floats

_LEAST_LOSS = 0.05  # of the peak; less is no fall
_FITTED = (0.1, 0.9)  # the fall is the line through the points with these shares of the loss
_PLATEAU = 0.25  # a residual counts if the curve holds it for this share of the fall's length
_FAR = 0.999  # a drift ratio that no useful push reaches


def with_falling_branch(model: StoreyModel, curve: Curve, floor_forces: Floats) -> StoreyModel:
    """The model whose push falls as the curve does; unchanged if the curve does not fall.

    The curve must include P-Δ if, and only if, the model does. It shows the failure of one storey,
    taken as that with the largest plastic drift ratio. Every storey that can yield gets the same
    plastic drift ratios. A curve that ends while it falls is taken on down to no strength.
    """
    if curve.ultimate(_LEAST_LOSS) >= curve.end:
        return model
    lasting = replace(model, storeys=tuple(map(_lasting, model.storeys)))
    at_yield = np.array([each.yield_shear / each.stiffness for each in model.storeys])
    require(
        at_yield.min() < math.inf,
        "the pushover curve falls, but no storey can yield: give each storey's yield_shear",
    )
    top = int(curve.force.argmax())
    pushed = push(lasting, floor_forces, _FAR)
    drifts, shears = pushed.at(min(float(curve.displacement[top]), pushed.curve.end))
    plastic = (drifts - at_yield) / model.heights
    weak = int((plastic if plastic.max() > 0 else drifts / at_yield).argmax())

    # Past the peak the other storeys unload, and the weak one takes what they give back.
    geometric, left = geometric_stiffness(model), curve.force[top:] / curve.peak
    elastic = np.delete(shears / (model.stiffnesses - geometric), weak).sum()
    travel = curve.displacement[top:] - curve.displacement[top] + (1 - left) * elastic
    drift = drifts[weak] + travel
    fall = _straight_fall(drift, left * shears[weak] + geometric[weak] * drift)
    if fall is None:
        return model
    start, end, residual = fall
    height = model.heights[weak]
    onset = max(start - at_yield[weak], 0.0) / height
    kept = min(residual / model.storeys[weak].yield_shear, 1 - _LEAST_LOSS)
    storeys = (_falling(each, onset, (end - start) / height, kept) for each in lasting.storeys)
    return replace(model, storeys=tuple(storeys))


def _straight_fall(drift: Floats, shear: Floats) -> tuple[float, float, float] | None:
    """The drifts at which a storey's shear starts and ends its fall, and what is then left."""
    top = int(shear.argmax())
    drift, lost = drift[top:], np.maximum.accumulate(shear[top] - shear[top:])
    if lost[-1] < _LEAST_LOSS * shear[top]:
        return None
    falling = Curve(drift, lost)
    early, late = (falling.reaches(share * lost[-1]) for share in _FITTED)
    length = max((late - early) / (_FITTED[1] - _FITTED[0]), 1e-3 * early)
    start = early - _FITTED[0] * length
    if drift[-1] >= start + (1 + _PLATEAU) * length:
        return start, start + length, float(shear[top] - lost[-1])
    return start, start + length * shear[top] / lost[-1], 0.0


def _lasting(storey: Storey) -> Storey:
    return replace(storey, drift_capacity=math.inf, drift_at_residual=math.inf)


def _falling(storey: Storey, onset: float, length: float, kept: float) -> Storey:
    """`onset` is a plastic drift ratio, and `length` the drift ratio over which it falls."""
    capacity = float(storey.yield_shear / storey.stiffness / storey.height + onset)
    if capacity >= _FAR:
        return storey
    end = float(capacity + length)
    return replace(
        storey, drift_capacity=capacity, drift_at_residual=end, residual_strength=float(kept)
    )
