"""Pushover of the bare storey model, exact from one yielding storey to the next."""

from dataclasses import dataclass

import numpy as np

from xlvd.errors import require, require_positive
from xlvd.structure.capacity import Curve
from xlvd.structure.storeys import StoreyModel
from xlvd.units import GRAVITY, Floats

RESIDUAL = 0.01  # a softening push ends when this share of the peak is left


@dataclass(frozen=True, eq=False)
class Push:
    """One row an event and one column a storey; everything is linear between events."""

    drifts: Floats  # m
    shears: Floats  # kN, of the applied forces

    @property
    def curve(self) -> Curve:
        return Curve(self.drifts.sum(axis=1), self.shears[:, 0])

    def at(self, roof: float) -> tuple[Floats, Floats]:
        """Storey drifts in m and storey shears in kN at a roof displacement in m."""
        curve = self.curve
        require(
            0 <= roof <= curve.end * (1 + 1e-9),
            f"the model can be pushed to {curve.end:.4g} m, not {roof:.4g} m: check its "
            "strengths and hardening, and the drift at which the push ends",
        )
        drifts, shears = (
            np.array([np.interp(roof, curve.displacement, column) for column in table.T])
            for table in (self.drifts, self.shears)
        )
        return drifts, shears


def push(model: StoreyModel, floor_forces: Floats, drift_limit: float) -> Push:
    """Push with forces of fixed proportions until a storey reaches a drift ratio.

    Once a storey has no stiffness left, or is at its capacity, it takes all further displacement
    (the lowest, if several do so together). As it softens the others unload at their initial
    stiffness.
    """
    require_positive(drift_limit=drift_limit)
    share = np.cumsum(floor_forces[::-1])[::-1] / floor_forces.sum()
    elastic, yielded, strength = _backbones(model)
    limit = drift_limit * model.heights
    capacity = np.array([storey.falling_drifts[0] for storey in model.storeys])
    yields_at = strength / share  # base shear
    drifts, bases = [np.zeros_like(share)], [0.0]
    while True:
        slope = np.where(yields_at <= bases[-1] * (1 + 1e-12), yielded, elastic)
        steepest = np.where(drifts[-1] >= capacity * (1 - 1e-12), -np.inf, slope)
        if steepest.min() <= 0:
            weak = int(steepest.argmin())
            least = RESIDUAL * bases[-1]
            for end, stiffness in _past_the_peak(model, weak, yielded[weak]):
                rate = stiffness / share[weak]  # base shear per metre of the weak storey's drift
                flow = rate * share / elastic
                flow[weak] = 1.0
                travel = min(end, limit[weak]) - drifts[-1][weak]
                if rate < 0:
                    travel = min(travel, (least - bases[-1]) / rate)
                if travel <= 1e-12 * limit[weak]:
                    continue
                if flow.sum() <= 0:  # the roof snaps back, and the curve ends here
                    break
                drifts.append(drifts[-1] + travel * flow)
                bases.append(bases[-1] + travel * rate)
                if drifts[-1][weak] < end * (1 - 1e-12):
                    break
            break
        flow = share / slope
        to_limit = ((limit - drifts[-1]) / flow).min()
        ahead = yields_at[yields_at > bases[-1] * (1 + 1e-12)]
        to_yield = ahead.min(initial=np.inf) - bases[-1]
        rise = min(to_limit, to_yield, ((capacity - drifts[-1]) / flow).min())
        drifts.append(drifts[-1] + rise * flow)
        bases.append(bases[-1] + rise)
        if to_limit <= rise:
            break
    return Push(np.array(drifts), np.outer(bases, share))


def _past_the_peak(model: StoreyModel, index: int, yielded: float) -> list[tuple[float, float]]:
    """The drift at which each straight piece of a storey's curve ends, and its slope net of P-Δ."""
    storey, geometric = model.storeys[index], geometric_stiffness(model)[index]
    if not storey.softens:
        return [(np.inf, yielded)]
    start, end = storey.falling_drifts
    falling = (storey.shear_at(end) - storey.shear_at(start)) / (end - start)
    return [(start, yielded), (end, falling - geometric), (np.inf, -geometric)]


def geometric_stiffness(model: StoreyModel) -> Floats:
    """What P-Δ takes from each storey, kN/m."""
    return GRAVITY * np.cumsum(model.masses[::-1])[::-1] / model.heights * model.p_delta


def _backbones(model: StoreyModel) -> tuple[Floats, Floats, Floats]:
    """Each storey's two slopes and the shear between them, all net of P-Δ."""
    stiffness, geometric = model.stiffnesses, geometric_stiffness(model)
    elastic = stiffness - geometric
    require(
        elastic.min() > 0,
        f"storey {elastic.argmin() + 1} buckles under gravity: check its stiffness is in kN/m",
    )
    hardening = np.array([storey.hardening for storey in model.storeys])
    yield_shear = np.array([storey.yield_shear for storey in model.storeys])
    return elastic, hardening * stiffness - geometric, yield_shear * elastic / stiffness
