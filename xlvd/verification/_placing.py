"""Where frames stand in a plan, which gives them no positions of their own."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.plan import DIRECTIONS, PlanLayout, PlanModel, Resisting
from xlvd.dynamics.plan.derived import shared_lines
from xlvd.structure.building import Frame
from xlvd.structure.lateral import drifts
from xlvd.structure.plane_frame import PlaneFrame
from xlvd.structure.spatial._frames import MEETS, Stand
from xlvd.structure.storeys import StoreyModel
from xlvd.units import Floats
from xlvd.verification._findings import Reason, figure

DAMPER_LINES = 4  # that a workbook takes in each direction
NEAR = 0.05  # of the plan's width
LIST_THEM = 'list a line for each frame, with its name and its copy\'s number, such as "{}"'
_INSIDE = 0.02  # of the plan's width, between the centre of mass and an edge


class Placing(NamedTuple):
    """`plan` has the frames as lines of storeys, and the mass where it is analysed."""

    stands: list[Stand]
    plan: PlanModel
    guessed: list[Stand]  # they have no line of their name
    doubts: list[Reason]


def placing(
    frames: Mapping[str, FrameModel],
    storeys: Mapping[str, StoreyModel],
    layout: PlanLayout,
    typed: PlanModel,
) -> Placing:
    """`typed` is the plan of storeys. Its eccentricity is kept, unless every frame is named."""
    own = {way: model.building.frames for way, model in frames.items()}
    named = {way: _named(way, each, layout) for way, each in own.items()}
    stands = [e for way in own for e in _across(way, own, layout, named[way])]
    stands = [_along(each, own[each.direction][each.frame], stands, layout) for each in stands]
    guessed = [e for e in stands if (e.frame, e.position) not in named[e.direction].values()]
    lines = [each for each in typed.lines if each.direction not in frames]
    for way, model in frames.items():
        shares = _shares(model).tolist()
        listed = [
            Resisting(e.name, way, e.position, shares[e.frame], shares[e.frame])
            for e in stands
            if e.direction == way
        ]
        lines += shared_lines(way, storeys[way], listed)
    plan = replace(typed, lines=tuple(lines))
    notes, doubts = ["The frames are analysed member by member, in space."], list[Reason]()
    centre, gaps = list(layout.centre), (plan.centres_of_stiffness - typed.centres_of_stiffness)
    for way in own:
        doubts += _misfits(way, own[way], layout, named[way], len(typed.floors))
        if not (loose := [each for each in guessed if each.direction == way]):
            notes.append(f"Along {way} they stand on the lines of their names.")
            continue
        at, width = int(way == "X"), _width(way, layout)
        moved = float(gaps[:, at].mean())
        centre[at] = float(np.clip(centre[at] + moved, _INSIDE * width, (1 - _INSIDE) * width))
        words = f"the mass is moved by {figure(moved, 'm')} in {'xy'[at]}, to keep the eccentricity"
        also = f", and {words}" * (abs(moved) > MEETS / 2)
        notes.append(f"Along {way} their positions are assumed{also}.")
        if abs(moved) > NEAR * width:
            text = f"The frames along {way} do not stand as the plan says, so {words}"
            doubts.append(Reason(f"{text}: {LIST_THEM.format(loose[0].name)}", "plan_line_name"))
    if layout.resisting:
        notes.append("They have their own stiffness and strength, not the listed shares.")
    for way in (each for each in DIRECTIONS if each not in frames):
        notes.append(f"Along {way} the lines are storeys, and the frames' columns do not resist.")
    floors = tuple(replace(each, x=centre[0], y=centre[1]) for each in typed.floors)
    notes += typed.notes[-1:] * (not layout.inertias)
    return Placing(stands, replace(plan, floors=floors, notes=tuple(notes)), guessed, doubts)


def _width(direction: str, layout: PlanLayout) -> float:
    return layout.length_y if direction == "X" else layout.length_x


def _length(direction: str, layout: PlanLayout) -> float:
    return layout.length_x if direction == "X" else layout.length_y


def _columns(frame: Frame) -> list[float]:
    return [0.0, *accumulate(line.bay for line in frame.lines[:-1])]


def _named(way: str, frames: Sequence[Frame], layout: PlanLayout) -> dict[str, tuple[int, float]]:
    """By a line's name, its frame and position. Frame A has the lines A, or A1, A2 and so on."""
    indices = {frame.name.upper(): at for at, frame in enumerate(frames)}
    found: dict[str, tuple[int, float]] = {}
    for line in (each for each in layout.resisting if each.direction == way):
        names = line.name.upper(), re.sub(r"[ -]*\d+$", "", line.name.upper())
        at = next((indices[each] for each in names if each in indices), None)
        if at is not None and sum(each == at for each, _ in found.values()) < frames[at].copies:
            found[line.name] = at, line.position
    return found


def _stands_alone(frame: Frame, frames: Sequence[Frame]) -> bool:
    """A short, pinned frame that only holds dampers may stand in line with another."""
    is_short = _columns(frame)[-1] < max(_columns(each)[-1] for each in frames)
    return not (is_short and frame.braced_bays and all(e.pinned_beam for e in frame.lines[:-1]))


def _outer_first(positions: Sequence[float], width: float) -> list[float]:
    return sorted(positions, key=lambda at: (-round(abs(at - width / 2), 2), at))


def _spots(
    way: str, count: int, frames: Mapping[str, Sequence[Frame]], layout: PlanLayout
) -> tuple[list[float], bool]:
    """Where so many frames can stand, and whether these are only spread evenly."""
    width = _width(way, layout)
    listed = [each.position for each in layout.resisting if each.direction == way]
    if len(listed) == count:
        return listed, False
    across = (_columns(frame) for other, own in frames.items() if other != way for frame in own)
    grid = max(across, key=lambda own: (own[-1], len(own)), default=[])
    if 1 < count <= len(grid) and grid[-1] <= width + MEETS:
        steps = np.linspace(-0.5, 0.5, count) * (len(grid) - 1)
        chosen = np.round(steps * (1 + 1e-6) + (len(grid) - 1) / 2 + 1e-9).astype(int)
        return np.clip(np.take(grid, chosen) + (width - grid[-1]) / 2, 0, width).tolist(), False
    return np.linspace(0, width, count).tolist() if count > 1 else [width / 2] * count, True


def _across(
    way: str,
    frames: Mapping[str, Sequence[Frame]],
    layout: PlanLayout,
    named: Mapping[str, tuple[int, float]],
) -> Iterator[Stand]:
    """Named frames go first, then those with dampers, and the rest from the perimeter inwards."""
    own, width = frames[way], _width(way, layout)
    spots, is_even = _spots(
        way, sum(e.copies for e in own if _stands_alone(e, own)), frames, layout
    )
    spots, lines = (_outer_first(each, width) for each in (spots, layout.damper_positions(way)))
    found: list[list[float]] = [[] for _ in own]

    def take(among: list[float], position: float) -> float:
        among.remove(nearest := min(among, key=lambda at: abs(at - position)))
        return nearest

    for at, position in named.values():
        found[at].append(position)
        if _stands_alone(own[at], own):
            take(spots, position)
        if own[at].braced_bays and lines:
            take(lines, position)
    for at, frame in sorted(enumerate(own), key=lambda each: not each[1].braced_bays):
        for copy in range(len(found[at]), frame.copies):
            line = lines.pop(0) if frame.braced_bays and lines else None
            if not _stands_alone(frame, own):
                again = layout.damper_positions(way) or (0.0, width)
                found[at].append(again[copy % len(again)] if line is None else line)
            else:
                spot = take(spots, spots[0] if line is None else line)
                found[at].append(line if is_even and line is not None else spot)
    labels = {each: name for name, each in named.items()}
    for at, frame in enumerate(own):
        for number, position in enumerate(sorted(found[at]), 1):
            name = f"{frame.name} {number}" if frame.copies > 1 else frame.name
            yield Stand(labels.pop((at, position), name), way, at, position)


def _along(stand: Stand, frame: Frame, stands: Sequence[Stand], layout: PlanLayout) -> Stand:
    """It meets as many frames of the other direction as it can, and is otherwise in the middle."""
    columns = np.array(_columns(frame))
    spare = _length(stand.direction, layout) - columns[-1]
    others = np.array([each.position for each in stands if each.direction != stand.direction])
    starts = [e for e in (others[:, None] - columns).ravel() if -MEETS <= e <= spare + MEETS]

    def merit(start: float) -> tuple[int, float]:
        met = (np.abs(others[:, None] - columns - start) <= MEETS).any(axis=0).sum()
        return int(met), -abs(start - spare / 2)

    return stand._replace(start=float(max([spare / 2, *starts], key=merit)))


def _shares(model: FrameModel) -> Floats:
    """Of one copy of each frame, in the stiffness of the first mode."""
    building, lateral = model.building.unbraced(), model.lateral
    forces = lateral.masses * lateral.shapes[0]
    shears = PlaneFrame(building, cracked=model.options.cracked).solve(forces).shear_start
    moved, work = drifts(lateral.displacements(forces)), np.zeros(len(building.frames))
    for bar, shear in zip(building.members, shears, strict=True):
        work[bar.start.frame] += (bar.kind == "column") * shear * moved[bar.storey]
    return np.maximum(np.abs(work) / np.abs(work).max(), 1e-6)


def _misfits(
    way: str,
    frames: Sequence[Frame],
    layout: PlanLayout,
    named: Mapping[str, tuple[int, float]],
    storeys: int,
) -> Iterator[Reason]:
    longest, length = max(frames, key=lambda each: _columns(each)[-1]), _length(way, layout)
    if (span := _columns(longest)[-1]) > length + MEETS:
        yield Reason(
            f"Frame {longest.name} is {figure(span, 'm')} long, but the plan only "
            f"{figure(length, 'm')} along {way}: correct one",
            f"plan_length_{way.lower()}",
        )
    for line in (each for each in layout.resisting if each.direction == way):
        if line.lowest > 1 or line.highest < storeys:
            yield Reason(
                f"Line {line.name} has only some storeys, but the frames have them all: clear its "
                "storeys, or analyse the whole building",
                "plan_line_lowest",
            )
        if len(named) == sum(each.copies for each in frames) and line.name not in named:
            yield Reason(
                f"Line {line.name} is none of the frames along {way}, and is not analysed: "
                "describe it as a frame, or clear it",
                "plan_line_name",
            )
