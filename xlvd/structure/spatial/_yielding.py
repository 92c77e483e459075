"""A structure's members as their checks see them, and their hinges from their sections."""

import functools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from xlvd.errors import InputError
from xlvd.structure import capacities
from xlvd.structure.capacities._member import Axis
from xlvd.structure.spatial._elastic import elastic, restrengthened
from xlvd.structure.spatial._members import AXIAL
from xlvd.structure.spatial._overload import overloaded
from xlvd.structure.spatial._parts import Hinges, SpatialStructure
from xlvd.structure.spatial._spans import Spans, spans

_AXES = defaultdict[tuple[bool, bool], tuple[Axis, ...]](
    lambda: ("major", "minor"), {(True, False): ("major",), (False, True): ("minor",)}
)


def checked_members(
    structure: SpatialStructure, whole: Spans | None = None
) -> list[capacities.Member]:
    """Those that are alike share one object. Their length is that between their hinges."""
    model, made = elastic(structure), functools.cache(capacities.Member)
    members, whole = model.members, whole or spans(model)
    columns = -members.local_load[:, 1], members.clear, whole.length
    axes = (_AXES[major, minor] for major, minor in members.bends.tolist())
    kinds, sizes = members.kinds.tolist(), np.round(columns, 3).tolist()
    rows = zip(kinds, whole.pins.tolist(), axes, *sizes, strict=True)
    return [
        made(
            bar.section,
            length,
            kind,
            load,
            bar.hinges is not None and pins < 2,
            pins > 0,
            ("major",) if kind == "beam" else own,
            span,
        )
        for bar, (kind, pins, own, load, length, span) in zip(structure.members, rows, strict=True)
    ]


def with_hinges(structure: SpatialStructure, hardening: float = 0.03) -> SpatialStructure:
    """Each beam and column that has no hinges gets those of its section, if its data are known.

    One that gravity alone overloads stays elastic, so that its check fails it by name.
    """
    compression = -elastic(structure).gravity(False).forces[:, AXIAL]

    @functools.cache
    def hinges(member: capacities.Member, axial: float) -> Hinges | None:
        if member.kind == "brace" or not capacities.carries(member.section, axial):
            return None
        # A piece hardens as the whole member would.
        return capacities.hinges(member, axial, hardening * member.length / member.span)

    bars, whole = [], spans(elastic(structure))
    rows = checked_members(structure, whole), compression.tolist(), whole.is_embedded.tolist()
    for bar, member, axial, is_embedded in zip(structure.members, *rows, strict=True):
        try:
            rounded = float(f"{axial:.3g}") * (member.kind != "beam")
            bars.append(
                bar if bar.hinges or is_embedded else replace(bar, hinges=hinges(member, rounded))
            )
        except InputError as error:
            raise InputError(f"member {bar.name}: {error}") from None
    hinged = restrengthened(structure, bars)
    if not (weak := np.flatnonzero(overloaded(elastic(hinged)))).size:
        return hinged
    for at in weak:
        bars[at] = structure.members[at]
    return restrengthened(hinged, bars)
