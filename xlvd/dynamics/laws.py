"""Force laws of a storey's frame and dampers over one step, for every lane at once.

Dashpots in series with springs are integrated by the second-order backward difference, which
stays smooth however fast they relax. `s` is a storey of `layout.STOREY`.
"""

from typing import Any

from xlvd.dynamics import layout
from xlvd.dynamics.lanes import (
    Lanes,
    View,
    clamped,
    exp2,
    inlined,
    larger,
    log2,
    smaller,
    viewer,
    where,
)

arm_at = viewer(layout.ARM)
_ARM_SIZE = len(layout.ARM)
_SLOPE_0, _SLOPE_1, _SLOPE_2 = layout.TANGENT_SLOPES


@inlined
def bilinear(s: View, drift: Lanes, move: Lanes) -> tuple[Lanes, Lanes]:
    """Force and tangent stiffness under kinematic hardening."""
    trial = s.plastic + s.k_plastic * move
    plastic = clamped(trial, s.strength)
    s.plastic = plastic
    return plastic + s.k_linear * drift, s.k_linear + where(
        abs(trial) < s.strength, s.k_plastic, 0.0
    )


@inlined
def lose_strength(s: View, drift: Lanes) -> None:
    """The share of its strength that the frame keeps in each direction, which never rises."""
    lost = s.loss_rate * drift
    s.kept_up = smaller(s.kept_up, larger(s.kept_at_rest - lost, s.least_kept))
    s.kept_down = smaller(s.kept_down, larger(s.kept_at_rest + lost, s.least_kept))


@inlined
def _within_kept(s: View, trial: Lanes, strength: Lanes) -> Lanes:
    return larger(smaller(trial, strength * s.kept_up), -strength * s.kept_down)


@inlined
def softening_bilinear(s: View, drift: Lanes, move: Lanes) -> tuple[Lanes, Lanes]:
    """As `bilinear` up to the capacity. The tangent is 0 while the strength falls."""
    trial, linear_trial = s.plastic + s.k_plastic * move, s.k_linear * drift - s.linear_slip
    plastic = _within_kept(s, trial, s.strength)
    linear = _within_kept(s, linear_trial, s.linear_strength)
    s.plastic = plastic
    s.linear_slip = s.linear_slip + (linear_trial - linear)
    tangent = where(abs(plastic) < abs(trial), 0.0, s.k_plastic)
    return plastic + linear, tangent + where(abs(linear) < abs(linear_trial), 0.0, s.k_linear)


@inlined
def takeda(s: View, drift: Lanes, move: Lanes, softens: bool) -> tuple[Lanes, Lanes]:
    """Force and tangent. Unloading softens with ductility; reloading aims at the last extreme."""
    down = move < 0.0
    sign = where(down, -1.0, 1.0)  # mirrors the motion so that it is positive
    now, travel, before = sign * drift, abs(move), sign * s.frame
    k_behind = where(down, s.unloading_up, s.unloading_down)
    k_ahead = where(down, s.unloading_down, s.unloading_up)
    former_reach = where(down, s.reach_down, s.reach_up)
    former_origin = where(down, s.origin_down, s.origin_up)

    origin = where(before > 0.0, former_origin, now - travel - before / k_behind)
    reach = larger(former_reach, now)
    target, k_backbone = s.strength + s.k_linear * reach, s.k_linear
    if softens:
        left = (s.strength + s.linear_strength) * where(down, s.kept_down, s.kept_up)
        target, k_backbone = smaller(target, left), where(left < target, 0.0, k_backbone)
    k_aimed = target / larger(reach - origin, 1e-20)
    aimed, returning = k_aimed * (now - origin), before + k_ahead * travel
    is_unloading, is_inside = now < origin, now < former_reach
    reloading = where(is_inside, smaller(returning, aimed), target)
    force = where(is_unloading, before + k_behind * travel, reloading)
    k_reloading = where(is_inside, where(returning < aimed, k_ahead, k_aimed), k_backbone)
    tangent = where(is_unloading, k_behind, k_reloading)

    softening = exp2(-layout.TAKEDA_UNLOADING * log2(reach / s.yield_drift))
    # Unloading more softly than the secant would create energy.
    k_ahead = larger((s.k_linear + s.k_plastic) * softening, target / reach)
    s.reach_down = where(down, reach, s.reach_down)
    s.reach_up = where(down, s.reach_up, reach)
    s.origin_down = where(down, origin, s.origin_down)
    s.origin_up = where(down, s.origin_up, origin)
    s.unloading_down = where(down, k_ahead, s.unloading_down)
    s.unloading_up = where(down, s.unloading_up, k_ahead)
    return sign * force, tangent


# A power-law dashpot beside a linear impedance Z obeys F + Z (F / c)^p = load. The force's share
# y of the load obeys y + κ y^p = 1, which the next functions solve without iterating. They are
# apart so that each can have its own loop over the storeys, short enough to be pipelined.


@inlined
def load_power_law(s: View, load: Lanes) -> None:
    """Leaves log κ in `slipped`."""
    s.load = load
    s.slipped = s.log_ratio + s.excess * log2(load)


@inlined
def estimate_shares(s: View) -> None:
    """-p log y is convex in log κ, so the largest of a few of its tangents is close to it."""
    log_kappa = s.slipped
    low = larger(s.tangent_0 + _SLOPE_0 * log_kappa, s.tangent_1 + _SLOPE_1 * log_kappa)
    high = larger(s.tangent_2 + _SLOPE_2 * log_kappa, larger(log_kappa, 0.0))
    estimate = larger(low, high)
    s.held = exp2(-s.alpha * estimate)
    s.slipped = exp2(log_kappa - estimate)


@inlined
def estimate_power_law(s: View, load: Lanes) -> None:
    load_power_law(s, load)
    estimate_shares(s)


@inlined
def finish_power_law(s: View) -> tuple[Lanes, Lanes]:
    """y and κ y^p after one third-order correction: within 0.06 % of the law, in force."""
    held, slipped = s.held, s.slipped
    steepness = s.power * slipped
    per_slope = 1.0 / (held + steepness)
    newton = (1.0 - held - slipped) * per_slope
    bend = s.curvature * slipped * (newton * newton)
    correction = newton - bend * per_slope
    return held + held * correction, slipped + bend + steepness * correction


@inlined
def load_braced_viscous(s: View) -> None:
    """A power-law dashpot on a spring. Its load is the force if the dashpot stood still."""
    load_power_law(s, s.braced_force - s.braced_memory + s.brace_step * s.rate)


@inlined
def finish_braced_viscous(s: View) -> tuple[Lanes, Lanes]:
    """Its force and velocity."""
    held, slipped = finish_power_law(s)
    force, slip = held * s.load, slipped * s.load
    s.braced_force = force
    s.braced_memory = (s.braced_memory + slip) * (1 / 3)
    return force, slip * s.per_impedance


@inlined
def viscoelastic(
    s: View, drift: Lanes, move: Lanes, memory: Any, first_arm: int, arms: int
) -> tuple[Lanes, Lanes]:
    """Force and velocity of a spring, a dashpot and Maxwell arms, all in series with a brace."""
    stroke = drift - move - s.ve_force * s.ve_flexibility
    held = s.ve_spring * stroke - 0.5 * s.ve_dashpot * s.ve_rate  # if the stroke stood still
    for index in range(arms):
        arm = arm_at(memory, first_arm + index * _ARM_SIZE)
        arm.force = arm.keep * (arm.force - arm.memory)
        held += arm.force
    rate = (move + (s.ve_force - held) * s.ve_flexibility) * s.ve_pivot
    for index in range(arms):
        arm = arm_at(memory, first_arm + index * _ARM_SIZE)
        arm.force = arm.force + arm.gain * rate
        arm.memory = arm.memory * (1 / 3) + arm.leak * arm.force
    velocity = 1.5 * rate - 0.5 * s.ve_rate
    s.ve_rate = rate
    s.ve_force = held + s.ve_impedance * rate
    return s.ve_force, velocity
