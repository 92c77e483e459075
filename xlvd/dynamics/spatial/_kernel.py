"""The compiled loop: some steps of an analysis in each lane, in time that grows as the members.

The floors move by central differences, and the massless joints are extrapolated. One pass then
finds every member's forces, and solves for the joints' residual with a constant elastic factor.
The dampers are settled halfway through that solve, where the structure is linear about them.
A lane that has settled repeats its pass unchanged while others go on, so no lane sways another.
"""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlvd.compiling import cached_kernel
from xlvd.dynamics import lanes
from xlvd.dynamics import laws as storey_laws
from xlvd.dynamics import layout as storey_layout
from xlvd.dynamics.condensed import laws
from xlvd.dynamics.condensed import layout as condensed_layout
from xlvd.dynamics.lanes import (
    Lanes,
    Mask,
    View,
    any_lane,
    every,
    inlined,
    larger,
    number_at,
    peak,
    smaller,
    viewer,
    where,
)
from xlvd.dynamics.spatial import _hinges, _members
from xlvd.dynamics.spatial import _layout as layout
from xlvd.dynamics.spatial._hinges import vector_at
from xlvd.dynamics.spatial._layout import Sizes, Tables

_MOST_PASSES = 12  # in one step; what is then left goes into the next, and error control sees it
_MOST_SWEEPS = 30  # over the ports, in one pass

_run_at = viewer(layout.RUN)
_pair_at = viewer(("first", "second"))
_motion_at, _MOTION = viewer(layout.MOTION), len(layout.MOTION)
_port_at, _PORT = viewer(layout.PORT), len(layout.PORT)
_output_at, _OUTPUT = viewer(layout.OUTPUT), len(layout.OUTPUT)
_ARM = len(layout.ARM)


@inlined
def _dot(memory: Any, t: Tables, row: int) -> Lanes:
    even, odd = every(0.0), every(0.0)
    at, end = number_at(t.starts, row), number_at(t.starts, row + 1)
    while at < end:
        even += number_at(t.values, at) * vector_at(memory, number_at(t.columns, at)).value
        odd += number_at(t.values, at + 1) * vector_at(memory, number_at(t.columns, at + 1)).value
        at += 2
    return even + odd


@inlined
def _scatter(memory: Any, t: Tables, row: int, shift: int, amount: Lanes) -> None:
    for at in range(number_at(t.starts, row), number_at(t.starts, row + 1)):
        target = vector_at(memory, shift + number_at(t.columns, at))
        target.value = target.value + number_at(t.values, at) * amount


@inlined
def _residual(memory: Any, t: Tables, n: Sizes, row: int) -> View:
    return vector_at(memory, n.at_residual + number_at(t.targets, row))


@inlined
def _port(memory: Any, n: Sizes, index: int) -> View:
    return _port_at(memory, n.at_ports + index * _PORT)


@inlined
def _motion(memory: Any, n: Sizes, index: int) -> View:
    return _motion_at(memory, n.at_motions + index * _MOTION)


@inlined
def _begin(memory: Any, n: Sizes, step: Lanes) -> None:
    for index in range(n.motions):
        position = vector_at(memory, n.coordinates - n.motions + index)
        position.value = position.value + step * _motion(memory, n, index).velocity
    for index in range(n.ports):
        laws.begin_linear(
            _port(memory, n, index), memory, n.at_arms + index * n.arms * _ARM, n.arms
        )


@inlined
def _settle_ports(memory: Any, t: Tables, n: Sizes) -> None:
    for index in range(n.ports):
        p, moved = _port(memory, n, index), _dot(memory, t, n.stretch + index)
        p.stretch = (moved - p.stroke) - _dot(memory, t, n.reach + index)
        p.change = every(0.0)
    is_open = every(1.0) > 0.0
    for _ in range(_MOST_SWEEPS):
        worst = every(0.0)
        for index in range(n.ports):
            p, others = _port(memory, n, index), _dot(memory, t, n.flexibility + index)
            former, p.slip = p.slip, every(0.0)
            stuck = p.stiffness * (p.stretch + p.own * p.force - others)
            slip = laws.device_slip(p, stuck, n.kinds)
            change = stuck - p.stiffness * slip - p.force
            allowed = p.tolerance * peak(p.peak_force, p.force) + p.noise
            worst = larger(worst, abs(change - p.change) - allowed)
            p.slip, p.change = where(is_open, slip, former), where(is_open, change, p.change)
        is_open = where(is_open, worst, 0.0) > 0.0
        if not any_lane(is_open):
            break
    for index in range(n.ports):
        _scatter(memory, t, n.push + index, 0, _port(memory, n, index).change)


@inlined
def _solve(memory: Any, t: Tables, n: Sizes) -> Lanes:
    """Turn the residual into the correction over its scale. Returns the largest, as an angle."""
    for index in range(n.free):
        r = _residual(memory, t, n, n.lower + index)
        r.value = number_at(t.scales, index) * r.value - _dot(memory, t, n.lower + index)
    _settle_ports(memory, t, n)
    worst = every(0.0)
    for index in range(n.free):
        r = _residual(memory, t, n, n.upper + index)
        r.value = correction = r.value - _dot(memory, t, n.upper + index)
        worst = peak(worst, number_at(t.weights, index) * correction)
    return worst


@inlined
def _correct(memory: Any, t: Tables, n: Sizes, chosen: Mask) -> None:
    for index in range(n.free):
        x = vector_at(memory, number_at(t.targets, n.lower + index))
        correction = number_at(t.scales, index) * _residual(memory, t, n, n.lower + index).value
        x.value = where(chosen, x.value - correction, x.value)
    for index in range(n.ports):
        p = _port(memory, n, index)
        p.force = where(chosen, p.force + p.change, p.force)


@inlined
def _balance(memory: Any, t: Tables, n: Sizes, marks: Any, allowed: Lanes) -> int:
    """Leaves the last correction to be applied. Returns how many members are listed."""
    listed = 0
    for done in range(1, _MOST_PASSES + 1):
        for index in range(n.coordinates):
            vector_at(memory, n.at_residual + index).value = every(0.0)
        for row in range(n.linear, n.coupling):
            _residual(memory, t, n, row).value = _dot(memory, t, row)
        listed = _members.add_members(memory, t, n, marks)
        for index in range(n.ports):
            _scatter(memory, t, n.stretch + index, n.at_residual, _port(memory, n, index).force)
        is_open = _solve(memory, t, n) > allowed
        if done == _MOST_PASSES or not any_lane(is_open):
            break
        _correct(memory, t, n, is_open)
    for row in range(n.coupling, n.stretch):
        r = _residual(memory, t, n, row)
        r.value = r.value - _dot(memory, t, row)
    return listed


@inlined
def _commit_ports(memory: Any, n: Sizes) -> None:
    for index in range(n.ports):
        p = _port(memory, n, index)
        force = p.force + p.change
        p.stroke = p.stroke + p.slip
        p.peak_force, p.peak_stroke = peak(p.peak_force, force), peak(p.peak_stroke, p.stroke)
        p.peak_rate = peak(p.peak_rate, 1.5 * p.slip - 0.5 * p.former_slip)
        p.work = p.work + 0.5 * (force + p.former_force) * p.slip
        p.force, p.former_force, p.former_slip = 2.0 * force - p.former_force, force, p.slip
        laws.commit_linear(p, memory, n.at_arms + index * n.arms * _ARM, n.arms)


@inlined
def _extrapolate(memory: Any, t: Tables, n: Sizes) -> None:
    for index in range(n.free):
        x = vector_at(memory, number_at(t.targets, n.lower + index))
        former = vector_at(memory, n.at_former + index)
        now = x.value - number_at(t.scales, index) * _residual(memory, t, n, n.lower + index).value
        x.value, former.value = now + (now - former.value), now


@inlined
def _accelerate(memory: Any, n: Sizes, run: View, ground: View) -> None:
    """Take the velocities half a step past the floors' present positions."""
    first = n.at_residual + n.coordinates - n.motions
    for index in range(n.motions):
        m = _motion(memory, n, index)
        shaking = ground.first * m.along_x + ground.second * m.along_y
        m.force = vector_at(memory, first + index).value + shaking
    for index in range(n.motions):
        pushed, dragged = every(0.0), every(0.0)
        for other in range(n.motions):
            by = _pair_at(memory, n.at_inverse + 2 * (index * n.motions + other))
            m = _motion(memory, n, other)
            pushed += by.first * m.force
            dragged += by.second * m.velocity
        _motion(memory, n, index).change = pushed + dragged
    loaded, restored, per_step = every(0.0), every(0.0), 1.0 / run.step
    for index in range(n.motions):
        m, restoring = _motion(memory, n, index), vector_at(memory, first + index).value
        mean = m.velocity + 0.5 * m.change
        loaded += mean * (restoring - m.force)
        restored += mean * restoring
        m.velocity, m.acceleration = m.velocity + m.change, m.change * per_step
        if index % 3 < 2:
            m.acceleration = m.acceleration + (ground.second if index % 3 else ground.first)
    run.input_energy = run.input_energy + run.step * loaded
    run.restoring_work = run.restoring_work + run.step * restored


@inlined
def _read(memory: Any, t: Tables, n: Sizes, run: View) -> None:
    stands = run.drift < run.collapse
    for index in range(n.outputs):
        output = _output_at(memory, n.at_outputs + index * _OUTPUT)
        output.value = value = where(stands, _dot(memory, t, n.reading + index), 0.0)
        output.highest, output.lowest = larger(output.highest, value), smaller(output.lowest, value)
        if index < n.drifts:
            run.drift = peak(run.drift, value)


def _define(sources: str) -> Callable[..., None]:
    def advance(memory: Any, t: Tables, n: Sizes, marks: Any, ground: Any, trace: Any) -> None:
        # Numba's cache watches this file and what this function encloses, not the files it inlines.
        _ = sources
        float_mode = lanes.swap_float_mode(lanes.FLUSH_DENORMALS)
        run = _run_at(memory, n.at_run)
        for clock in range(len(ground) // 2):
            _begin(memory, n, run.step)
            allowed = run.tolerance * larger(run.drift, run.least_drift)
            listed = _balance(memory, t, n, marks, where(run.drift < run.collapse, allowed, 1e30))
            run.hinge_work = run.hinge_work + _members.commit_members(memory, t, n, marks, listed)
            _commit_ports(memory, n)
            _accelerate(memory, n, run, _pair_at(ground, 2 * clock))
            _read(memory, t, n, run)
            _extrapolate(memory, t, n)
            for index in range(n.traced if len(trace) else 0):
                value = _output_at(memory, n.at_outputs + index * _OUTPUT).value
                vector_at(trace, clock * n.traced + index).value = value
        lanes.swap_float_mode(float_mode)

    return advance


@functools.cache
def compiled() -> Callable[..., None]:
    """The loop, which is compiled or loaded at its first call.

    `marks` is two arrays with a number a member: room for a list, and whether it is damaged.
    `ground` has two rows a step, in m/s². `trace` is empty, or has room for every step.
    """
    modules = (lanes, laws, layout, _hinges, _members, condensed_layout, storey_laws, storey_layout)
    text = b"".join(Path(str(module.__file__)).read_bytes() for module in modules)
    loop = _define(hashlib.sha256(text).hexdigest())
    return cached_kernel(nogil=True, error_model="numpy", _nrt=False)(loop)
