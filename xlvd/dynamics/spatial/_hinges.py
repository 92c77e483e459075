"""The hinges of one member over one step.

Takeda's rule, where it applies, gives a moment inside the loops. The strength then caps it, with
kinematic hardening: about each axis apart, or on an ellipse that the axial force scales. `c` is a
record of `MEMBER`. Hinges count major at the start and the end, then minor.
"""

from typing import Any

from xlvd.dynamics.lanes import (
    Lanes,
    View,
    any_lane,
    every,
    exp2,
    inlined,
    larger,
    log2,
    number_at,
    root,
    smaller,
    viewer,
    where,
)
from xlvd.dynamics.layout import TAKEDA_UNLOADING
from xlvd.dynamics.spatial import _layout as layout

LEAST_STRENGTH = 0.01  # of the yield moment, whatever the axial force
_MOST_VISITS = 6  # to the two ends in turn; each cuts the error by half or more

vector_at = viewer(("value",))
forces_at = viewer(layout.FORCES)
_hinge_at, _HINGE = viewer(layout.HINGE), len(layout.HINGE)


@inlined
def hinge_of(memory: Any, c: Any, index: int) -> View:
    return _hinge_at(memory, c.at_kept + layout.AT_HINGES + index * _HINGE)


@inlined
def _shares(ramps: Any, c: Any, compression: Lanes) -> tuple[Lanes, Lanes]:
    """Of the major and the minor strength, which this axial force leaves."""
    major, minor = every(c.factors[0]), every(c.factors[1])
    for at in range(4 * c.ramps[0], 4 * c.ramps[1], 4):
        along = smaller(larger(compression - number_at(ramps, at), 0.0), number_at(ramps, at + 1))
        major += number_at(ramps, at + 2) * along
        minor += number_at(ramps, at + 3) * along
    return larger(major, LEAST_STRENGTH), larger(minor, LEAST_STRENGTH)


@inlined
def _rotation(memory: Any, c: Any, end: int, planes: int) -> Lanes:
    """The largest plastic rotation at one end, with this step's."""
    size = abs(vector_at(memory, c.at_watched + end).value + hinge_of(memory, c, end).turn)
    if planes == 2:
        minor = vector_at(memory, c.at_watched + 2 + end).value + hinge_of(memory, c, 2 + end).turn
        size = root(size * size + minor * minor) if c.coupled else larger(size, abs(minor))
    return larger(vector_at(memory, c.at_kept + layout.AT_ROTATIONS + end).value, size)


@inlined
def _takeda(
    h: View, plastic: Lanes, free: Lanes, pivot: float, elastic: float, bounds: Any
) -> Lanes:
    """Unloading softens with ductility, and reloading aims at the last extreme.

    `free` is the moment if the hinge did not turn, and `elastic` its spring's flexibility.
    """
    upper, lower, hardening = bounds
    # The member's line is: deformation = relaxed - give × moment.
    relaxed, give, start = plastic + free * pivot, pivot - elastic, plastic + h.moment * elastic
    down = relaxed - give * h.moment < start
    sign = where(down, -1.0, 1.0)  # mirrors the motion so that it is positive
    relaxed, before, start = sign * relaxed, sign * h.moment, sign * start
    origin, strength = where(down, h.origin_down, h.origin_up), where(down, lower, upper)
    is_unloading = relaxed < origin
    behind = where(down, h.unloading_up, h.unloading_down)
    softness = where(is_unloading, behind, where(down, h.unloading_down, h.unloading_up))
    straight = (before * softness + (relaxed - start)) / (softness + give)
    reach = larger(where(down, h.reach_down, h.reach_up), larger(origin, 0.0) + strength * elastic)
    target = strength + hardening * reach  # both of these times 1 + hardening × elastic
    span = (reach - origin) * (1.0 + hardening * elastic)
    aimed = target * (relaxed - origin) / (span + give * target)
    moment = sign * where(is_unloading, straight, smaller(straight, aimed))
    return where(h.reach_up + h.reach_down > 0.0, moment, free)


@inlined
def _onto_ellipse(major: Lanes, minor: Lanes, k_major: Lanes, k_minor: Lanes) -> Any:
    """The shares kept of two moments over their strengths, as they flow along its normal."""
    multiplier, keep_major, keep_minor = every(0.0), every(1.0), every(1.0)
    first, second = major * major, minor * minor
    is_outside = first + second > 1.0
    if any_lane(is_outside):
        for _ in range(2):  # Newton's method on 1 / radius, which is nearly straight
            a, b = first * keep_major * keep_major, second * keep_minor * keep_minor
            slope = a * k_major * keep_major + b * k_minor * keep_minor
            multiplier += (root(a + b) - 1.0) * (a + b) / slope
            keep_major = 1.0 / (1.0 + multiplier * k_major)
            keep_minor = 1.0 / (1.0 + multiplier * k_minor)
    return where(is_outside, keep_major, 1.0), where(is_outside, keep_minor, 1.0)


@inlined
def _inner(memory: Any, c: Any, plane: int, end: int, share: Lanes, hardens: Lanes) -> Any:
    """One hinge before its cap: turn, moment less hardening, strength, and stiffness to flow."""
    index = 2 * plane + end
    plastic, hardening = vector_at(memory, c.at_watched + index).value, c.hardening[plane] * hardens
    other = hinge_of(memory, c, index ^ 1).turn
    free = vector_at(memory, c.at_kept + index).value - c.far[plane] * other
    upper, lower = share * c.strength[2 * plane], share * c.strength[2 * plane + 1]
    moment, pivot = free, c.pivot[index]
    if c.is_takeda and pivot:
        h, bounds = hinge_of(memory, c, index), (upper, lower, hardening)
        moment = _takeda(h, plastic, free, pivot, c.flexibility[plane], bounds)
    turn = (free - moment) * pivot
    relative = moment - hardening * (plastic + turn)
    return turn, relative, where(relative > 0.0, upper, lower), hardening + (c.near[index] + 1e-9)


@inlined
def _beyond(relative: Lanes, strength: Lanes) -> Lanes:
    return relative - larger(smaller(relative, strength), -strength)


@inlined
def _set_turn(h: View, inner: Lanes, flow: Lanes) -> bool:
    """Returns whether it has changed."""
    changed = any_lane(abs(inner + flow - h.turn) > 0.0)
    h.turn, h.flow = inner + flow, flow
    return changed


@inlined
def turn_hinges(memory: Any, ramps: Any, c: Any, planes: int) -> None:
    """From the member's forces if no hinge turned, which it has kept."""
    for index in range(2 * planes):
        h = hinge_of(memory, c, index)
        h.turn = h.flow = every(0.0)
    major_share, minor_share = _shares(ramps, c, forces_at(memory, c.at_kept).compression)
    quiet = 0
    for visit in range(_MOST_VISITS):
        end, left, hardens = visit & 1, every(1.0), every(1.0)
        if c.loss:  # hardening fades too, so that the moment falls in a straight line
            rotation = _rotation(memory, c, end, planes)
            fallen = smaller(larger(rotation - c.onset, 0.0) * c.per_fall, 1.0)
            left = larger(1.0 - c.loss * fallen, LEAST_STRENGTH)
            hardens = where(fallen > 0.0, (1.0 - fallen) * c.onset / rotation, 1.0)
        turn, relative, strength, k = _inner(memory, c, 0, end, left * major_share, hardens)
        excess, changed = _beyond(relative, strength), False
        if planes == 2:
            turn_2, relative_2, strength_2, k_2 = _inner(
                memory, c, 1, end, left * minor_share, hardens
            )
            excess_2 = _beyond(relative_2, strength_2)
            if c.coupled:
                per, per_2 = 1.0 / strength, 1.0 / strength_2
                keep, keep_2 = _onto_ellipse(
                    relative * per, relative_2 * per_2, k * per * per, k_2 * per_2 * per_2
                )
                excess, excess_2 = relative * (1.0 - keep), relative_2 * (1.0 - keep_2)
            changed = _set_turn(hinge_of(memory, c, 2 + end), turn_2, excess_2 / k_2)
        changed |= _set_turn(hinge_of(memory, c, end), turn, excess / k)
        quiet = 0 if changed else quiet + 1
        if visit and quiet > (c.loss > 0):
            break


@inlined
def relief(memory: Any, c: Any, index: int) -> Lanes:
    """What this step's turns take from one moment."""
    own, other = hinge_of(memory, c, index).turn, hinge_of(memory, c, index ^ 1).turn
    return c.near[index] * own + c.far[index >> 1] * other


@inlined
def _unloading(reach: Lanes, strength: float, hardening: float, elastic: float) -> Lanes:
    """A flexibility. It is never beyond the secant's, which would create energy."""
    reach = larger(reach, strength * elastic)
    softened = elastic * exp2(TAKEDA_UNLOADING * log2(reach / (strength * elastic)))
    return smaller(softened, reach * (1.0 + hardening * elastic) / (strength + hardening * reach))


@inlined
def _remember(h: View, c: Any, plane: int, plastic: Lanes) -> None:
    """Takeda's rule, at the point just reached."""
    elastic, hardening = c.flexibility[plane], c.hardening[plane]
    now, has_flowed = plastic + h.moment * elastic, abs(h.flow) > 0.0
    h.reach_up = where(has_flowed, larger(h.reach_up, now), h.reach_up)
    h.reach_down = where(has_flowed, larger(h.reach_down, -now), h.reach_down)
    upper, lower = 1 / c.per_yield[2 * plane], 1 / c.per_yield[1 + plane]
    h.unloading_up = _unloading(h.reach_up, upper, hardening, elastic)
    h.unloading_down = _unloading(h.reach_down, lower, hardening, elastic)
    has_yielded = h.reach_up + h.reach_down > 0.0
    up = where(h.moment > 0.0, h.origin_up, now - h.moment * h.unloading_down)
    down = where(h.moment < 0.0, h.origin_down, h.moment * h.unloading_up - now)
    h.origin_up, h.origin_down = where(has_yielded, up, 0.0), where(has_yielded, down, 0.0)


@inlined
def commit_hinges(memory: Any, c: Any, planes: int) -> tuple[Lanes, bool]:
    """Their work in this step, and whether any has left the rule that the quick test assumes."""
    work, is_damaged = every(0.0), False
    for end in range(2):
        rotation = _rotation(memory, c, end, planes)
        vector_at(memory, c.at_kept + layout.AT_ROTATIONS + end).value = rotation
        is_damaged |= any_lane(rotation > (0.0 if c.is_takeda else c.onset))
    for index in range(2 * planes):
        h, plastic = hinge_of(memory, c, index), vector_at(memory, c.at_watched + index)
        force = vector_at(memory, c.at_kept + index)
        moment = force.value - relief(memory, c, index)
        mean = moment - 0.5 * c.hardening[index >> 1] * h.turn
        force.value, plastic.value = moment, plastic.value + h.turn
        if c.is_takeda:
            mean = where(h.reach_up + h.reach_down > 0.0, 0.5 * (moment + h.moment), mean)
            h.moment = moment
            _remember(h, c, index >> 1, plastic.value)
        work += (mean - c.initial[index]) * h.turn
    return work, is_damaged
