"""One central-difference step of a chain of storeys, for every lane at once.

Springs are explicit. Dashpots across a storey are implicit, which takes one sweep down the
building to eliminate them and one sweep up to find the accelerations.
"""

from typing import Any

from xlvd.dynamics import laws, layout
from xlvd.dynamics.lanes import (
    Lanes,
    View,
    every,
    inlined,
    peak,
    viewer,
    where,
)

run_at = viewer(layout.RUN)
value_at = viewer(("value",))
_storey_at = viewer(layout.STOREY)
_trace_at = viewer(layout.TRACE)
_RUN_SIZE, _STOREY_SIZE = len(layout.RUN), len(layout.STOREY)
_ARM_SIZE, _TRACE_SIZE = len(layout.ARM), len(layout.TRACE)


@inlined
def storey(memory: Any, index: int) -> View:
    return _storey_at(memory, _RUN_SIZE + index * _STOREY_SIZE)


@inlined
def _update_frame(s: View, run: View, parts: int, drift: Lanes, move: Lanes) -> Lanes:
    softens = parts & layout.SOFTENING > 0
    if softens:
        laws.lose_strength(s, drift)
        frame, tangent = laws.softening_bilinear(s, drift, move)
    else:
        frame, tangent = laws.bilinear(s, drift, move)
    if parts & layout.TAKEDA:
        degraded, slope = laws.takeda(s, drift, move, softens)
        is_takeda = s.is_takeda > 0.0
        frame, tangent = where(is_takeda, degraded, frame), where(is_takeda, slope, tangent)
    if parts & layout.TANGENT:
        s.inherent = run.stiffness_damping * tangent
        s.dashpot = s.inherent + s.direct
    s.frame = frame
    return frame


@inlined
def factorise(s: View, carried: Lanes, inertia: Lanes) -> None:
    """Eliminate a floor whose storey has a dashpot worth `inertia` over the step."""
    s.carried = carried
    s.pivot = 1.0 / (carried + inertia)
    s.coupling = inertia * s.pivot


@inlined
def sweep_down(
    memory: Any, storeys: int, arms: int, parts: int, ground: Lanes, is_first: bool
) -> None:
    """Move the drifts on and find the forces that follow from them alone.

    Leaves in each storey what fixes its motion once that of the floor below is known.
    """
    if parts & layout.BRACED:
        for index in range(storeys - 1, -1, -1):
            laws.load_braced_viscous(storey(memory, index))
        for index in range(storeys - 1, -1, -1):
            laws.estimate_shares(storey(memory, index))
    run = run_at(memory, 0)
    step, mass_damping = run.step, run.mass_damping
    heavier, above, shear = 1.0 + 0.5 * step * mass_damping, every(0.0), every(0.0)
    for index in range(storeys - 1, -1, -1):
        s = storey(memory, index)
        move = step * s.rate
        drift = s.drift + move
        s.drift = drift
        frame = _update_frame(s, run, parts, drift, move)

        force = every(0.0)
        if parts & layout.BRACED:
            force, velocity = laws.finish_braced_viscous(s)
            s.peak_velocity = peak(s.peak_velocity, velocity)
        if parts & layout.VISCOELASTIC:
            first_arm = _RUN_SIZE + storeys * _STOREY_SIZE + index * arms * _ARM_SIZE
            ve_force, velocity = laws.viscoelastic(s, drift, move, memory, first_arm, arms)
            force += ve_force
            s.peak_velocity = peak(s.peak_velocity, s.is_ve * velocity)
        s.force = force

        known = frame - s.k_gravity * drift + s.dashpot * s.rate + force
        if parts & layout.STIFF:
            s.explicit_shear = known
            continue
        if is_first or parts & layout.TANGENT:
            factorise(s, heavier * s.mass + above, 0.5 * step * s.dashpot)
            above = s.coupling * s.carried
        unbalance = shear - (s.mass * (ground + mass_damping * s.velocity) + known)
        s.unbalance = unbalance
        shear = known + s.coupling * unbalance


@inlined
def sweep_up(
    memory: Any,
    storeys: int,
    parts: int,
    ground: Lanes,
    ring: Any,
    slot: int,
    trace: Any,
    trace_row: int,
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Move the velocities on, and keep the peaks. A negative `trace_row` keeps no more.

    Returns the rates of input, inherent, frame and damper energy.
    """
    run = run_at(memory, 0)
    step = run.step
    half_step = 0.5 * step
    zero = every(0.0)
    relative, displacement, velocity, floor_velocity = zero, zero, zero, zero
    momentum, kinetic, inherent, framed, damped = zero, zero, zero, zero, zero
    for index in range(storeys):
        s = storey(memory, index)
        change = (s.unbalance - s.carried * relative) * s.pivot
        relative += change
        rate = s.rate + half_step * change
        s.rate = s.rate + step * change
        velocity += s.rate
        s.velocity = velocity

        drift, frame, force = s.drift, s.frame, s.force
        displacement += drift
        s.peak_displacement = peak(s.peak_displacement, displacement)
        s.peak_drift = peak(s.peak_drift, drift)
        value_at(ring, slot * storeys + index).value = relative + ground
        if parts & layout.DIRECT:
            force += s.direct * rate
            s.peak_velocity = peak(s.peak_velocity, s.is_direct * rate)
        if parts & layout.DEVICES:
            s.peak_shear = peak(s.peak_shear, frame + force)
            s.peak_force = peak(s.peak_force, force)
            s.peak_stroke = peak(s.peak_stroke, drift - s.flexibility * force)

        floor_velocity += rate
        floor_momentum = s.mass * floor_velocity
        momentum += floor_momentum
        kinetic += floor_momentum * floor_velocity
        inherent += s.inherent * rate * rate
        framed += (frame - s.k_gravity * drift) * rate
        damped += force * rate

        if trace_row >= 0:
            instant = _trace_at(trace, trace_row + index * _TRACE_SIZE)
            instant.drift = drift
            instant.acceleration = relative + ground
            instant.frame = frame
            instant.force = force
    return -ground * momentum, inherent + run.mass_damping * kinetic, framed, damped
