"""A structure's members as their checks see them, and their hinges from their sections."""

import functools
from dataclasses import replace

from xlvd.errors import InputError
from xlvd.structure import capacities
from xlvd.structure.spatial._elastic import elastic
from xlvd.structure.spatial._members import AXIAL
from xlvd.structure.spatial._parts import Hinges, SpatialStructure


def checked_members(structure: SpatialStructure) -> list[capacities.Member]:
    """Those that are alike share one object. Their length is that between their hinges."""
    members, made = elastic(structure).members, functools.cache(capacities.Member)
    loads, lengths = (-members.local_load[:, 1]).round(3).tolist(), members.clear.round(3).tolist()
    return [
        made(
            bar.section,
            length,
            kind,
            load,
            bar.hinges is not None,
            any(end.major for end in bar.releases),
            ("major",) if kind == "beam" else ("major", "minor"),
        )
        for bar, length, kind, load in zip(
            structure.members, lengths, members.kinds.tolist(), loads, strict=True
        )
    ]


def with_hinges(structure: SpatialStructure, hardening: float = 0.03) -> SpatialStructure:
    """Each beam and column that has no hinges gets those of its section, if its data are known."""
    compression = -elastic(structure).gravity(False).forces[:, AXIAL]

    @functools.cache
    def hinges(member: capacities.Member, axial: float) -> Hinges | None:
        return None if member.kind == "brace" else capacities.hinges(member, axial, hardening)

    bars = []
    for bar, member, axial in zip(
        structure.members, checked_members(structure), compression.tolist(), strict=True
    ):
        try:
            rounded = float(f"{axial:.3g}") * (member.kind != "beam")
            bars.append(bar if bar.hinges else replace(bar, hinges=hinges(member, rounded)))
        except InputError as error:
            raise InputError(f"member {bar.name}: {error}") from None
    return replace(structure, members=tuple(bars))
