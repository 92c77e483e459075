"""The members' forces on the joints, and their peaks.

Each member is first taken as elastic. The few that may yield or reach a peak are listed, as twice
their index, plus 1 if they may yield.
"""

from typing import Any

from xlvd.dynamics.lanes import (
    Lanes,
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
from xlvd.dynamics.spatial import _layout as layout
from xlvd.dynamics.spatial._hinges import (
    commit_hinges,
    forces_at,
    relief,
    turn_hinges,
    vector_at,
)
from xlvd.dynamics.spatial._layout import Sizes, Tables

_out_at, _plan_at = viewer(("z", "about_x", "about_y")), viewer(("x", "y", "about_z"))
_plastic_at = viewer(layout.FORCES[:4])
_peaks_at = viewer(layout.PEAKS)
_HINGE, _FORCES, _PEAKS = len(layout.HINGE), len(layout.FORCES), len(layout.PEAKS)


@inlined
def _dot(axis: Any, vector: Any) -> Lanes:
    return axis[0] * vector[0] + axis[1] * vector[1] + axis[2] * vector[2]


@inlined
def _global(c: Any, along: Lanes, depth: Lanes, across: Lanes) -> Any:
    return (
        c.along[0] * along + c.depth[0] * depth + c.across[0] * across,
        c.along[1] * along + c.depth[1] * depth + c.across[1] * across,
        c.along[2] * along + c.depth[2] * depth + c.across[2] * across,
    )


@inlined
def _moved(memory: Any, threes: Any, arm: Any) -> Any:
    """How one hinge's place moves along X, Y and Z, and how its joint turns about them."""
    out, plan = _out_at(memory, threes[0]), _plan_at(memory, threes[1])
    x = plan.x + arm[2] * out.about_y - arm[4] * plan.about_z
    y = plan.y + arm[3] * plan.about_z - arm[2] * out.about_x
    z = out.z + arm[1] * out.about_x - arm[0] * out.about_y
    return (x, y, z), (out.about_x, out.about_y, plan.about_z)


@inlined
def _load(memory: Any, n: Sizes, threes: Any, arm: Any, force: Any, moment: Any) -> None:
    """Add a force and a moment at one hinge's place to the residual."""
    (x, y, z), first = force, n.at_residual
    about_x = moment[0] + arm[1] * z - arm[2] * y
    about_y = moment[1] + arm[2] * x - arm[0] * z
    about_z = moment[2] + arm[3] * y - arm[4] * x
    out, plan = _out_at(memory, first + threes[0]), _plan_at(memory, first + threes[1])
    out.z, out.about_x, out.about_y = out.z + z, out.about_x + about_x, out.about_y + about_y
    plan.x, plan.y, plan.about_z = plan.x + x, plan.y + y, plan.about_z + about_z


@inlined
def _add_bar(memory: Any, n: Sizes, c: Any, forces: Any) -> None:
    """Four moments, the torque, the tension, and what P-Δ adds to both shears."""
    start, end, start_2, end_2, torque, pull, lean, lean_2 = forces
    shear, shear_2 = lean + c.per_clear * (start - end), lean_2 + c.per_clear * (start_2 - end_2)
    x, y, z = _global(c, pull, shear, shear_2)
    at_start = _global(c, -torque, start_2 - c.zones[0] * lean_2, c.zones[0] * lean - start)
    at_end = _global(c, torque, -end_2 - c.zones[1] * lean_2, c.zones[1] * lean + end)
    _load(memory, n, c.start, c.start_arm, (-x, -y, -z), at_start)
    _load(memory, n, c.end, c.end_arm, (x, y, z), at_end)


@inlined
def _add_beam(memory: Any, n: Sizes, c: Any, start: Lanes, end: Lanes, torque: Lanes) -> None:
    lift = c.per_clear * (start - end)
    about_x, about_y = c.along[0] * torque, c.along[1] * torque
    i, j = _out_at(memory, n.at_residual + c.start[0]), _out_at(memory, n.at_residual + c.end[0])
    i.z = i.z - lift
    i.about_x = i.about_x - (about_x + c.across[0] * start + c.start_arm[1] * lift)
    i.about_y = i.about_y - (about_y + c.across[1] * start - c.start_arm[0] * lift)
    j.z = j.z + lift
    j.about_x = j.about_x + (about_x + c.across[0] * end + c.end_arm[1] * lift)
    j.about_y = j.about_y + (about_y + c.across[1] * end - c.end_arm[0] * lift)


@inlined
def _bending(c: Any, plane: int, start: Lanes, end: Lanes) -> tuple[Lanes, Lanes]:
    far = c.far[plane]
    return c.near[2 * plane] * start + far * end, far * start + c.near[2 * plane + 1] * end


@inlined
def _major_usage(c: Any, moment: Lanes, plastic: Lanes) -> Lanes:
    relative = moment - c.hardening[0] * plastic
    return larger(relative * c.per_yield[0], relative * -c.per_yield[1])


@inlined
def _squared_usage(c: Any, major: Lanes, moment: Lanes, plastic: Lanes) -> Lanes:
    minor = abs(moment - c.hardening[1] * plastic) * c.per_yield[2]
    more, less = larger(major, minor), smaller(major, minor)
    return more * more + c.coupled * less * less


@inlined
def _measures(c: Any, forces: Any) -> Any:
    """In the order of `PEAKS`."""
    start, end, start_2, end_2, compression = forces
    bent = larger(
        c.usage[2] * abs(start) + c.usage[3] * abs(start_2),
        c.usage[2] * abs(end) + c.usage[3] * abs(end_2),
    )
    return (
        larger(start, end),
        -smaller(start, end),
        abs(end - start),
        peak(abs(start_2), end_2),
        abs(end_2 - start_2),
        compression,
        -compression,
        bent + c.usage[0] * compression,
        bent - c.usage[1] * compression,
    )


@inlined
def _beam(memory: Any, n: Sizes, c: Any) -> Any:
    """Its forces, how far it is past yield, and how far past a peak."""
    p, i, j = (
        _plastic_at(memory, c.at_watched),
        _out_at(memory, c.start[0]),
        _out_at(memory, c.end[0]),
    )
    at_start = i.z + c.start_arm[1] * i.about_x - c.start_arm[0] * i.about_y
    chord = c.per_clear * (j.z + c.end_arm[1] * j.about_x - c.end_arm[0] * j.about_y - at_start)
    start = chord - (c.across[0] * i.about_x + c.across[1] * i.about_y + p.major_start)
    end = (c.across[0] * j.about_x + c.across[1] * j.about_y - p.major_end) - chord
    start, end = _bending(c, 0, start, end)
    twist = c.along[0] * (j.about_x - i.about_x) + c.along[1] * (j.about_y - i.about_y)
    _add_beam(memory, n, c, start, end, c.torsion * twist)
    start, end, zero = start + c.initial[0], end + c.initial[1], every(0.0)
    usage = larger(_major_usage(c, start, p.major_start), _major_usage(c, end, p.major_end))
    forces = start, end, zero, zero, zero
    now, top = _measures(c, forces), _peaks_at(memory, c.at_watched + 2)
    rise = larger(larger(now[0] - top.sagging, now[1] - top.hogging), now[2] - top.major_shear)
    return forces, usage - 1.0, rise


@inlined
def _bar(memory: Any, n: Sizes, c: Any) -> Any:
    """As `_beam`, for a member in any direction."""
    p = _plastic_at(memory, c.at_watched)
    (i, turn_i), (j, turn_j) = (
        _moved(memory, c.start, c.start_arm),
        _moved(memory, c.end, c.end_arm),
    )
    apart = j[0] - i[0], j[1] - i[1], j[2] - i[2]
    sway, slopes = _dot(c.depth, apart), (_dot(c.across, turn_i), _dot(c.across, turn_j))
    sway_2, dips = _dot(c.across, apart), (_dot(c.depth, turn_i), _dot(c.depth, turn_j))
    chord, chord_2 = c.per_clear * sway, c.per_clear * sway_2
    start, end = chord - slopes[0] - p.major_start, slopes[1] - chord - p.major_end
    start_2, end_2 = chord_2 + dips[0] - p.minor_start, -dips[1] - chord_2 - p.minor_end
    (start, end), (start_2, end_2) = _bending(c, 0, start, end), _bending(c, 1, start_2, end_2)
    twist = _dot(c.along, (turn_j[0] - turn_i[0], turn_j[1] - turn_i[1], turn_j[2] - turn_i[2]))
    pull = c.axial * _dot(c.along, apart)
    compression = c.initial[4] - pull
    sway += c.zones[0] * slopes[0] + c.zones[1] * slopes[1]
    sway_2 -= c.zones[0] * dips[0] + c.zones[1] * dips[1]
    lean = c.per_length * (pull * c.sway[0] - compression * sway)
    lean_2 = c.per_length * (pull * c.sway[1] - compression * sway_2)
    _add_bar(memory, n, c, (start, end, start_2, end_2, c.torsion * twist, pull, lean, lean_2))

    start, end = start + c.initial[0], end + c.initial[1]
    start_2, end_2 = start_2 + c.initial[2], end_2 + c.initial[3]
    usage = larger(
        _squared_usage(c, _major_usage(c, start, p.major_start), start_2, p.minor_start),
        _squared_usage(c, _major_usage(c, end, p.major_end), end_2, p.minor_end),
    )
    left = 1.0 - larger(pull * -c.weakening[0], pull * c.weakening[1])  # or more than this
    forces = start, end, start_2, end_2, compression
    now, rise = _measures(c, forces), every(-1.0)
    for index in range(_PEAKS):
        rise = larger(rise, now[index] - vector_at(memory, c.at_watched + 4 + index).value)
    return forces, usage - left * abs(left), rise


@inlined
def _note(memory: Any, c: Any, index: int, found: Any, marks: Any, count: int) -> int:
    forces, excess, rise = found
    listed, damaged = marks
    may_yield = any_lane(excess > 0.0) | (number_at(damaged, index) != 0)
    if may_yield | any_lane(rise > 0.0):
        kept = forces_at(memory, c.at_kept)
        kept.major_start, kept.major_end, kept.minor_start, kept.minor_end = forces[:4]
        kept.compression = forces[4]
        listed[count] = 2 * index + may_yield
        count += 1
    return count


@inlined
def add_members(memory: Any, t: Tables, n: Sizes, marks: Any) -> int:
    """Add their forces to the residual. Returns how many are listed."""
    count = 0
    for index in range(n.beams):
        c = t.members[index]
        count = _note(memory, c, index, _beam(memory, n, c), marks, count)
    for index in range(n.beams, n.members):
        c = t.members[index]
        count = _note(memory, c, index, _bar(memory, n, c), marks, count)
    for place in range(count):
        mark = number_at(marks[0], place)
        if mark & 1:
            c, planes = t.members[mark >> 1], 1 + (mark >> 1 >= n.beams)
            turn_hinges(memory, t.interaction, c, planes)
            start, end, zero = -relief(memory, c, 0), -relief(memory, c, 1), every(0.0)
            if planes == 1:
                _add_beam(memory, n, c, start, end, zero)
            else:
                minor = -relief(memory, c, 2), -relief(memory, c, 3)
                _add_bar(memory, n, c, (start, end, minor[0], minor[1], zero, zero, zero, zero))
    return count


@inlined
def commit_members(memory: Any, t: Tables, n: Sizes, marks: Any, count: int) -> Lanes:
    """Returns the hinges' work in this step."""
    (listed, damaged), work = marks, every(0.0)
    for place in range(count):
        mark = number_at(listed, place)
        c, planes = t.members[mark >> 1], 1 + (mark >> 1 >= n.beams)
        if mark & 1:
            own, damaged[mark >> 1] = commit_hinges(memory, c, planes)
            work += own
        f = forces_at(memory, c.at_kept)
        now = _measures(c, (f.major_start, f.major_end, f.minor_start, f.minor_end, f.compression))
        peaks, size = (layout.BEAM_PEAKS, 2) if planes == 1 else (_PEAKS, _FORCES)
        for index in range(peaks):
            top = vector_at(memory, c.at_watched + 2 * planes + index)
            is_higher = now[index] > top.value
            if any_lane(is_higher):
                top.value = larger(now[index], top.value)
                first = c.at_kept + layout.AT_HINGES + 2 * planes * _HINGE + index * size
                for force in range(size):
                    kept = vector_at(memory, first + force)
                    present = vector_at(memory, c.at_kept + force).value
                    kept.value = where(is_higher, present, kept.value)
    return work
