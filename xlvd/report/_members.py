"""What the dampers put on the structure, and the members that govern."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlvd.procedures.demand import Demand, LoadCase, Properties
from xlvd.procedures.frame_demand import members_by_storey, yielded_ends
from xlvd.report import _drawings, _space
from xlvd.report._content import Block, Figure, Section
from xlvd.report._order import place_column
from xlvd.report._units import Units
from xlvd.verification import FramesInPlan, InSpace, Verification
from xlvd.verification._findings import titled
from xlvd.verification._space_views import exceeded_in_frames, frames_of

_GOVERNING, _MOST_EXCEEDED = 12, 40  # members
_OF_A_STOREY = {
    "compression": ("Column compr.", "kN"),
    "tension": ("Column tension", "kN"),
    "column_moment": ("Column moment", "kN·m"),
    "column_shear": ("Column shear", "kN"),
    "worst_column": ("Largest N/N_pl + M/M_pl", ""),
    "axial_together": ("Its N", "kN"),
    "moment_together": ("with M", "kN·m"),
    "beam_moment": ("Beam moment", "kN·m"),
    "beam_rotation": ("Beam hinge", "rad"),
    "column_rotation": ("Column hinge", "rad"),
}
_OF_A_BAY = {
    "brace": "Brace and its connections",
    "horizontal": "Horizontal part",
    "vertical": "Vertical part",
    "column": "Added to each column",
}


def members(found: Verification, units: Units) -> Iterator[Section]:
    if isinstance(found.structure, InSpace | FramesInPlan):
        yield Section("", [_space.damage(found, units)])
    yield Section("Members that govern", list(_governing(found, units)))
    if rows := [each for each in found.schedule if each.damper or each.order.column]:
        table = units.table(
            place_column(found, [each.place for each in rows]),
            *(
                (words, "kN", [getattr(e.order, key) for e in rows])
                for key, words in _OF_A_BAY.items()
            ),
        )
        note = (
            "The column force is for braced bays one above the other, with every damper at its "
            "peak at once. It pulls as much as it pushes, and has no gravity load. It is of the "
            "demand, without the margins that the other three forces have."
        )
        yield Section("Forces in one braced bay", [table, note])
    for direction in found.runs:
        title = titled("Members of the frames", found.structure.named(direction))
        yield Section(title, list(_of_frames(found, direction, units)))


def _governing(found: Verification, units: Units) -> Iterator[Block]:
    every = found.members
    if not every:
        return
    beyond = sum(each.ratio > 1 for each in every)
    rows = every[: max(_GOVERNING, min(beyond, _MOST_EXCEEDED))]
    yield units.table(
        ("Member", "", [titled(e.name, found.structure.named(e.direction)) for e in rows]),
        ("Section", "", [each.section for each in rows]),
        ("Check", "", [titled(each.check, each.level) for each in rows]),
        ("Demand", "", [units.text(each.demand, each.unit) for each in rows]),
        ("Capacity", "", [units.text(each.capacity, each.unit) for each in rows]),
        ("Unit", "", [units.label(each.unit) for each in rows]),
        ("Use, bare", "", ["collapse" if e.bare is None else f"{e.bare:.2f}" for e in rows]),
        ("Use, damped", "", [f"{each.ratio:.2f}" for each in rows]),
        ("Status", "", ["FAIL" if each.ratio > 1 else "PASS" for each in rows]),
    )
    bare = [each.bare_worst for each in every]
    without = (
        "Without dampers the building collapses."
        if None in bare
        else f"Without dampers, {sum((each or 0) > 1 for each in bare)}."
    )
    yield (
        f"Use is demand over capacity, in each member's worst check. Of {len(every)} members and "
        f"footings that are checked, {beyond} are beyond their capacity. {without}"
    )


def as_bare(demand: Demand) -> Demand:
    """The bare runs as its cases."""
    cases = (LoadCase(level, Properties(), suite) for level, suite in demand.bare.items())
    return replace(demand, cases=tuple(cases))


def _of_frames(found: Verification, direction: str, units: Units) -> Iterator[Block]:
    (frame, origins), demand = frames_of(found, direction), found.demand[direction]
    if not frame:
        return
    if frame.options.hinges:
        charts = [
            _drawings.frames(
                title,
                model,
                yielded_ends(own, origins),
                units,
                exceeded_in_frames(found, direction, bare),
            )
            for title, model, own, bare in (
                ("Bare", frame.bare(), as_bare(demand), True),
                ("Damped", frame, demand, False),
            )
            if any(len(e.suite.failures) < len(e.suite.records) for e in own.cases)
        ]
        if charts:
            yield Figure(charts, "Hinges that yield in any run that completed.", 160)
    if demand.failures():
        yield "A run has failed, so that the members have no peaks."
        return
    rows = members_by_storey(frame, demand, origins)
    columns = {key: [getattr(each, key) for each in rows] for key in _OF_A_STOREY}
    for key in ("beam_rotation", "column_rotation"):
        columns[key] = (
            list(np.round(columns[key], 4)) if frame.options.hinges else [None] * len(rows)
        )
    yield units.table(
        ("Storey", "", range(1, len(rows) + 1)),
        *((*_OF_A_STOREY[key], values) for key, values in columns.items()),
    )
    before = ", and before the factor for torsion" * (origins is None)
    yield (
        f"The worst of all cases, with gravity{before}. N and M of the named column act at one "
        "instant; compression is positive."
    )
