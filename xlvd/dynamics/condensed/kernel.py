"""The compiled loop: one run at a fixed step, by central differences on the masses.

At each step the masses move, and the dashpots and hinges then slip until every law holds.
Only the core values, of ports and masses, are needed at every step. The others are looked at less
often while all of them are far from yield and from their extremes.
"""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.cpython.unsafe import numbers

from xlvd.compiling import cached_kernel
from xlvd.dynamics import lanes
from xlvd.dynamics import laws as storey_laws
from xlvd.dynamics import layout as storey_layout
from xlvd.dynamics.condensed import laws, layout
from xlvd.dynamics.condensed.layout import UNROLL, Sizes
from xlvd.dynamics.lanes import (
    WIDTH,
    Lanes,
    View,
    any_lane,
    every,
    inlined,
    lane_bits,
    larger,
    log2,
    peak,
    smaller,
    viewer,
    where,
)

_MOST_SWEEPS = 500  # in one step
_REVIEW_STEPS = 64  # between tests for a collapse
_LONGEST_WAIT = 16  # steps between looks
_CAUTION = 1.5  # a value may change this much faster than it lately has
_RATE_MEMORY = 0.98  # from one look to the next
_SLACK = 0.002  # of its peak, by which a value may pass its extreme unseen

trailing_zeros: Any = numbers.trailing_zeros
vector_at = viewer(("value",))
block_at = viewer(("a", "b", "c", "d"))
extreme_at, _EXTREME = viewer(layout.EXTREME), len(layout.EXTREME)
port_at, _PORT = viewer(layout.PORT), len(layout.PORT)
motion_at, _MOTION = viewer(layout.MOTION), len(layout.MOTION)
hinge_at, _HINGE = viewer(layout.HINGE), len(layout.HINGE)
member_at, _MEMBER = viewer(layout.MEMBER), len(layout.MEMBER)
instant_at, _INSTANT = viewer(layout.INSTANT), len(layout.INSTANT)
_WEIGHTS, _INSTANTS = layout.INSTANT_WEIGHTS, len(layout.INSTANT_WEIGHTS)
meter_at, _METER = viewer(layout.METER), len(layout.METER)
_ARM = len(layout.ARM)


@inlined
def _add_columns(
    memory: Any, matrix: Any, n: Sizes, queue: Any, count: int, amounts: int, first: int, end: int
) -> None:
    """Add the queued columns to some values, each times its entry in the vectors at `amounts`."""
    for row in range(first, end, UNROLL):
        a, b, c, d = every(0.0), every(0.0), every(0.0), every(0.0)
        for index in range(count):
            column = lanes.number_at(queue, index)
            amount = every(lanes.number_at(memory, amounts * WIDTH + column))
            block = block_at(matrix, column * n.values + row)
            a += amount * block.a
            b += amount * block.b
            c += amount * block.c
            d += amount * block.d
        total = block_at(memory, row)
        total.a, total.b, total.c, total.d = total.a + a, total.b + b, total.c + c, total.d + d


@inlined
def _product(matrix: Any, row: int, stride: int, memory: Any, vector: int, count: int) -> Lanes:
    """One vector of a matrix times the `count` numbers that start at a vector of the memory."""
    even, odd = every(0.0), every(0.0)
    for index in range(vector * WIDTH, vector * WIDTH + count, 2):  # a spare lane holds 0
        even += lanes.number_at(memory, index) * vector_at(matrix, row).value
        odd += lanes.number_at(memory, index + 1) * vector_at(matrix, row + stride).value
        row += 2 * stride
    return even + odd


@inlined
def _enqueue(queue: Any, count: int, vector: int, bits: int) -> int:
    while bits:
        queue[count] = vector * WIDTH + trailing_zeros(bits)
        count, bits = count + 1, bits & (bits - 1)
    return count


@inlined
def _add_to_core(memory: Any, matrix: Any, n: Sizes, first: int, count: int) -> None:
    """Add neighbouring columns, each times its entry in the scratch vectors."""
    for row in range(0, n.core, UNROLL):
        total = block_at(memory, row)
        a, b, c, d = every(0.0), every(0.0), every(0.0), every(0.0)
        for column in range(first, first + count):
            amount = every(lanes.number_at(memory, n.at_scratch * WIDTH + column))
            block = block_at(matrix, column * n.values + row)
            a += amount * block.a
            b += amount * block.b
            c += amount * block.c
            d += amount * block.d
        total.a, total.b, total.c, total.d = total.a + a, total.b + b, total.c + c, total.d + d


@inlined
def _move(memory: Any, matrix: Any, n: Sizes, step: float) -> None:
    for index in range(n.motions):
        m = motion_at(memory, n.at_motions + index * _MOTION)
        move, pending = step * m.velocity, vector_at(memory, n.at_pending + n.ports + index)
        m.position, pending.value = m.position + move, pending.value + move
        vector_at(memory, n.at_scratch + n.ports + index).value = move
    _add_to_core(memory, matrix, n, n.ports * WIDTH, n.motion_count)


@inlined
def _guess_turns(memory: Any, matrix: Any, n: Sizes, queue: Any) -> None:
    """The hinges turn as they did in the last step."""
    count = 0
    for index in range(n.hinges):
        turn, row = hinge_at(memory, n.at_hinges + index * _HINGE).turn, n.ports + n.motions + index
        vector_at(memory, n.at_scratch + row).value = turn
        count = _enqueue(queue, count, row, lane_bits(abs(turn) > 0.0))
    _add_columns(memory, matrix, n, queue, count, n.at_scratch, 0, n.values)


@inlined
def _catch_up(memory: Any, matrix: Any, n: Sizes, queue: Any) -> None:
    """Bring the values outside the core up to date."""
    count = 0
    for index in range(n.ports + n.motions):
        moved = abs(vector_at(memory, n.at_pending + index).value) > 0.0
        count = _enqueue(queue, count, index, lane_bits(moved))
    _add_columns(memory, matrix, n, queue, count, n.at_pending, n.core, n.values)
    for index in range(n.ports + n.motions):
        vector_at(memory, n.at_pending + index).value = every(0.0)


@inlined
def _allowed_error(memory: Any, n: Sizes, index: int, force: Lanes) -> Lanes:
    """In the forces of one vector of ports."""
    p = port_at(memory, n.at_ports + index * _PORT)
    e = extreme_at(memory, n.at_extremes + index * _EXTREME)
    return p.tolerance * peak(larger(e.highest, -e.lowest), force) + p.noise


@inlined
def _settle_ports(memory: Any, matrix: Any, n: Sizes) -> int:
    """Iterate on the ports' own rows, and only then on the others. Returns the sweeps taken."""
    sweeps, unsettled = 0, True
    while unsettled and sweeps < _MOST_SWEEPS:
        sweeps, unsettled = sweeps + 1, False
        for index in range(n.ports):
            p = port_at(memory, n.at_ports + index * _PORT)
            # The first sweep, often the only one, takes all vectors at once, which is quicker.
            tried = n.at_scratch if sweeps > 1 else n.at_guesses
            force = vector_at(memory, index).value
            force += _product(matrix, index, n.values, memory, tried, n.port_count)
            slip = laws.device_slip(p, force, n.kinds)
            allowed = _allowed_error(memory, n, index, force)
            unsettled |= any_lane(abs(slip - p.slip) * p.stiffness > allowed + 1e-6 * abs(p.load))
            p.slip = slip
            vector_at(memory, n.at_scratch + index).value = slip - p.applied
    _add_to_core(memory, matrix, n, 0, n.port_count)
    for index in range(n.ports):
        p = port_at(memory, n.at_ports + index * _PORT)
        pending = vector_at(memory, n.at_pending + index)
        pending.value = pending.value + (p.slip - p.applied)
        p.applied, p.held = p.slip, vector_at(memory, index).value
        vector_at(memory, n.at_guesses + index).value = every(0.0)
    return sweeps


@inlined
def _ports_are_disturbed(memory: Any, n: Sizes) -> bool:
    """Whether hinges have changed a force since `_settle_ports` left it in `held`."""
    disturbed = False
    for index in range(n.ports):
        p = port_at(memory, n.at_ports + index * _PORT)
        allowed = _allowed_error(memory, n, index, p.held)
        disturbed |= any_lane(abs(vector_at(memory, index).value - p.held) > allowed)
    return disturbed


@inlined
def _remaining_strength(memory: Any, n: Sizes, h: View, index: int) -> Lanes:
    member = index if index < n.members else index - n.members
    if n.interacts and member < n.axial:
        axial = vector_at(memory, n.ports + n.motions + n.hinges + member).value
        return laws.remaining_strength(h, axial)
    return every(1.0)


@inlined
def _sweep_hinges(memory: Any, matrix: Any, n: Sizes, queue: Any) -> bool:
    """Turn each hinge that is off its law, a vector at a time. Returns whether any was."""
    first, turned = n.ports + n.motions, False
    for index in range(n.hinges):
        h = hinge_at(memory, n.at_hinges + index * _HINGE)
        force = vector_at(memory, first + index).value
        turn = laws.bilinear_turn(h, force, _remaining_strength(memory, n, h, index))
        if n.degrades:
            turn = where(h.is_takeda > 0.0, laws.takeda_turn(h, force), turn)
        change = turn - h.turn
        if any_lane(abs(change) > h.tolerance):
            # Those that are nearly off their law go too, which saves them a sweep of their own.
            chosen = abs(change) > 0.25 * h.tolerance
            h.turn = where(chosen, turn, h.turn)
            vector_at(memory, n.at_scratch + first + index).value = change
            count = _enqueue(queue, 0, first + index, lane_bits(chosen))
            _add_columns(memory, matrix, n, queue, count, n.at_scratch, 0, n.values)
            turned = True
    return turned


@inlined
def _begin_ports(memory: Any, n: Sizes) -> None:
    for index in range(n.ports):
        p = port_at(memory, n.at_ports + index * _PORT)
        guess = 2.0 * p.slip - p.former_slip
        p.former_slip, p.slip, p.applied = p.slip, guess, every(0.0)
        vector_at(memory, n.at_guesses + index).value = guess
        if n.kinds & layout.LINEAR:
            laws.begin_linear(p, memory, n.at_arms + index * n.arms * _ARM, n.arms)


@inlined
def _commit_ports(memory: Any, n: Sizes) -> None:
    for index in range(n.ports):
        p, force = port_at(memory, n.at_ports + index * _PORT), vector_at(memory, index).value
        p.stroke = p.stroke + p.slip
        p.peak_stroke = peak(p.peak_stroke, p.stroke)
        p.peak_rate = peak(p.peak_rate, 1.5 * p.slip - 0.5 * p.former_slip)
        p.work, p.former_force = p.work + 0.5 * (force + p.former_force) * p.slip, force
        laws.commit_linear(p, memory, n.at_arms + index * n.arms * _ARM, n.arms)


@inlined
def _commit_hinges(memory: Any, n: Sizes) -> bool:
    """Returns whether any has turned in this step."""
    turning = False
    for index in range(n.hinges):
        h = hinge_at(memory, n.at_hinges + index * _HINGE)
        force, turn = vector_at(memory, n.ports + n.motions + index).value, h.turn
        mean = force - 0.5 * h.hardening * turn
        if n.degrades:
            mean = where(h.is_takeda > 0.0, 0.5 * (force + h.force), mean)
            laws.commit_takeda(h, force)
        h.work, h.plastic = h.work + mean * turn, h.plastic + turn
        h.peak_plastic = peak(h.peak_plastic, h.plastic)
        h.turn = where(abs(turn) > h.tolerance, turn, 0.0)
        turning |= any_lane(abs(turn) > h.tolerance)
    return turning


@inlined
def _accelerate(memory: Any, n: Sizes, step: float, along_x: float, along_y: float) -> None:
    """Take the velocities half a step past the masses' present positions."""
    undamped, absolute = n.at_scratch + n.ports, n.at_scratch + n.values
    for index in range(n.motions):
        m = motion_at(memory, n.at_motions + index * _MOTION)
        pull = vector_at(memory, n.ports + index).value + along_x * m.along_x + along_y * m.along_y
        vector_at(memory, undamped + index).value = m.velocity - 0.5 * step * pull
    for index in range(n.motions):
        m = motion_at(memory, n.at_motions + index * _MOTION)
        drag = _product(memory, n.at_damping + index, n.motions, memory, undamped, n.motion_count)
        acceleration = -(vector_at(memory, n.ports + index).value + drag)
        shaking = along_x * m.along_x + along_y * m.along_y
        velocity = m.velocity + step * (acceleration - shaking)
        momentum = (0.5 * step) * m.mass * (velocity + m.velocity)
        m.velocity = velocity
        m.input_energy = m.input_energy - momentum * shaking
        m.inherent_energy = m.inherent_energy + momentum * drag
        vector_at(memory, absolute + index).value = acceleration
    for index in range(n.meters):
        meter = meter_at(memory, n.at_meters + index * _METER)
        reading = _product(memory, n.at_sensing + index, n.meters, memory, absolute, n.motion_count)
        meter.acceleration, meter.peak = reading, peak(meter.peak, reading)


@inlined
def _track(memory: Any, n: Sizes, end: int) -> None:
    for index in range(end):
        extreme = extreme_at(memory, n.at_extremes + index * _EXTREME)
        value = vector_at(memory, index).value
        extreme.highest = larger(extreme.highest, value)
        extreme.lowest = smaller(extreme.lowest, value)


@inlined
def _track_members(memory: Any, n: Sizes) -> None:
    first = n.ports + n.motions
    for index in range(n.members):
        member = member_at(memory, n.at_members + index * _MEMBER)
        start = vector_at(memory, first + index).value
        end = vector_at(memory, first + n.members + index).value
        member.peak_sum = peak(member.peak_sum, start + end)
        if index < n.axial:
            axial, moment = vector_at(memory, first + n.hinges + index).value, peak(abs(start), end)
            usage = abs(axial) * member.per_squash + moment * member.per_moment
            worse = usage > member.usage
            if any_lane(worse):
                member.usage = larger(member.usage, usage)
                member.axial_together = where(worse, axial, member.axial_together)
                member.moment_together = where(worse, moment, member.moment_together)
            pulled, shear = larger(axial * member.gyration, 0.0), abs(start + end)
            pressed = pulled - axial * member.gyration
            uniform = larger(0.4 * moment, 0.2 * moment + 0.4 * abs(start - end))
            for kind in range(_INSTANTS):
                a, b, c, d, e = _WEIGHTS[kind]
                kept = instant_at(memory, n.at_instants + (index * _INSTANTS + kind) * _INSTANT)
                total = a * pressed + b * pulled + c * moment + d * shear + e * uniform
                worse = total > kept.sum
                if any_lane(worse):
                    kept.sum, kept.axial = larger(kept.sum, total), where(worse, axial, kept.axial)
                    kept.start = where(worse, start, kept.start)
                    kept.end = where(worse, end, kept.end)


@inlined
def _safe_wait(memory: Any, n: Sizes, elapsed: int) -> int:
    """Steps in which no value can reach yield or a new extreme, `elapsed` since the last call."""
    first, urgency, per_step = n.ports + n.motions, every(0.0), every(1 / elapsed)
    for index in range(n.values - first):
        e = extreme_at(memory, n.at_extremes + (first + index) * _EXTREME)
        value = vector_at(memory, first + index).value
        rate = larger(abs(value - e.seen) * per_step, _RATE_MEMORY * e.rate)
        e.seen, e.rate = value, rate
        room = smaller(e.highest - value, value - e.lowest) + _SLACK * larger(e.highest, -e.lowest)
        if index < n.hinges:
            h = hinge_at(memory, n.at_hinges + index * _HINGE)
            share = _remaining_strength(memory, n, h, index)
            room = smaller(room, laws.room_to_yield(h, value, share))
            if n.degrades:  # once it has yielded, Takeda's rule is nowhere elastic
                room = where(h.is_takeda * h.peak_plastic > 0.0, 0.0, room)
        urgency = larger(urgency, rate / larger(room, 1e-20))
    wait = 1
    while wait < _LONGEST_WAIT and not any_lane(urgency * (2 * _CAUTION * wait) > 1.0):
        wait *= 2
    return wait


@inlined
def _core_peaks(memory: Any, n: Sizes) -> Lanes:
    """A sum that grows whenever the peak of a stroke, a rate or an accelerometer does."""
    total = every(0.0)
    for index in range(n.ports):
        p = port_at(memory, n.at_ports + index * _PORT)
        total += log2(p.peak_stroke) + log2(p.peak_rate)
    for index in range(n.meters):
        total += log2(meter_at(memory, n.at_meters + index * _METER).peak)
    return total


@inlined
def _has_widened(memory: Any, n: Sizes) -> bool:
    """Whether any value has passed an extreme since the last call, however slowly."""
    widened = False
    for index in range(n.values):
        e = extreme_at(memory, n.at_extremes + index * _EXTREME)
        span = e.highest - e.lowest
        widened |= any_lane(span > e.span)
        e.span = span
    return widened


@inlined
def _has_exceeded(memory: Any, n: Sizes) -> bool:
    exceeded = False
    for index in range(n.values):
        extreme = extreme_at(memory, n.at_extremes + index * _EXTREME)
        beyond = larger(extreme.highest - extreme.ceiling, extreme.floor - extreme.lowest)
        exceeded |= any_lane(beyond > 0.0)
    return exceeded


@inlined
def _keep_instant(memory: Any, matrix: Any, n: Sizes, trace: Any, row: int) -> int:
    """The ports' forces and strokes, the accelerometers and the outputs. Returns the next row."""
    for index in range(n.ports):
        stroke = port_at(memory, n.at_ports + index * _PORT).stroke
        vector_at(trace, row + index).value = vector_at(memory, index).value
        vector_at(trace, row + n.ports + index).value = stroke
    row += 2 * n.ports
    for index in range(n.meters):
        vector_at(trace, row).value = meter_at(memory, n.at_meters + index * _METER).acceleration
        row += 1
    for index in range(n.ports + n.motions + n.hinges + n.axial, n.values):
        behind = 0 if index < n.core else (n.ports + n.motions) * WIDTH
        change = _product(matrix, index, n.values, memory, n.at_pending, behind)
        vector_at(trace, row).value = vector_at(memory, index).value + change
        row += 1
    return row


def _define(sources: str) -> Callable[..., tuple[int, int]]:
    def run(
        memory: Any,
        matrix: Any,
        n: Sizes,
        queue: Any,
        ground: Any,
        substeps: int,
        step: float,
        trace: Any,
        stride: int,
    ) -> tuple[int, int]:
        # Numba's cache watches this file and what this function encloses, not the files it inlines.
        _ = sources
        float_mode = lanes.swap_float_mode(lanes.FLUSH_DENORMALS)
        ending, turning, peaks = layout.COMPLETED, False, every(-1e9)
        sample, part, per_substep, trace_row = 0, 0, 1 / substeps, 0
        last, look, looked, eventful = (len(ground) - 2) * substeps, 0, -1, 0
        for clock in range(last + 1):
            is_looking = clock >= look or clock == last
            _move(memory, matrix, n, step)
            if turning:
                _guess_turns(memory, matrix, n, queue)
            if n.kinds:
                _begin_ports(memory, n)
            sweeps, disturbed, is_behind = 0, n.kinds != 0, True
            while sweeps < _MOST_SWEEPS:
                if disturbed:
                    sweeps += _settle_ports(memory, matrix, n)
                if not is_looking:
                    break
                if is_behind or disturbed:
                    _catch_up(memory, matrix, n, queue)
                if not _sweep_hinges(memory, matrix, n, queue):
                    break
                sweeps, turning, is_behind = sweeps + 1, True, False
                disturbed = n.kinds != 0 and _ports_are_disturbed(memory, n)
            if n.kinds:
                _commit_ports(memory, n)
            _track(memory, n, n.values if is_looking else n.ports)
            if is_looking:
                if turning or n.degrades:
                    turning = _commit_hinges(memory, n)
                _track_members(memory, n)
                wait = 1
                if not turning:
                    wait, looked = _safe_wait(memory, n, clock - looked), clock
                look, eventful = clock + wait, sample if wait == 1 else eventful

            after = part * per_substep
            before = 1 - after if clock else 0.5  # the first sample acts for half a step
            along_x = before * ground[sample, 0] + after * ground[sample + 1, 0]
            along_y = before * ground[sample, 1] + after * ground[sample + 1, 1]
            _accelerate(memory, n, step, along_x, along_y)
            sample, part = (sample + 1, 0) if part + 1 == substeps else (sample, part + 1)

            if stride and clock % stride == 0:
                trace_row = _keep_instant(memory, matrix, n, trace, trace_row)
            if sweeps >= _MOST_SWEEPS:
                ending = layout.UNSETTLED
            if clock % _REVIEW_STEPS == 0 or clock == last or ending:
                ending = layout.EXCEEDED if _has_exceeded(memory, n) else ending
                if ending:
                    break
                former_peaks, peaks = peaks, _core_peaks(memory, n)
                if _has_widened(memory, n) or any_lane(peaks > former_peaks + 1e-3):
                    eventful = sample
        lanes.swap_float_mode(float_mode)
        return ending, eventful

    return run


@functools.cache
def compiled() -> Callable[..., tuple[int, int]]:
    """The loop, which is compiled or loaded at its first call.

    It returns how the run ended, and the last sample at which a value was near yield or an extreme.
    `ground` has a row a sample and a spare one, of both components in m/s². `trace` receives an
    instant every `stride` steps, unless that is 0.
    """
    modules = (lanes, laws, layout, storey_laws, storey_layout)
    text = b"".join(Path(str(module.__file__)).read_bytes() for module in modules)
    loop = _define(hashlib.sha256(text).hexdigest())
    return cached_kernel(nogil=True, error_model="numpy", _nrt=False)(loop)
