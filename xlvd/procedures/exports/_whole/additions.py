"""The joints, braces and links that stand for dampers in their bays, in kN and m."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from xlvd.procedures.exports.handover import Link, ScheduledDamper, Units, links, plain_name
from xlvd.structure.building import STEEL_MODULUS
from xlvd.structure.shapes import Box, Tube
from xlvd.structure.spatial import Joint
from xlvd.units import KPA_PER_MPA

# A chevron's apex lies this far below its beam, so that the programs do not join the two.
APEX_DROP = 0.05  # m
# On a brace's stiffness across its plane. It stands for the guide that holds the apex to the beam.
GUIDE = 100.0
# At their feet. The pair is then held without redundancy, and adds no stiffness to the frame.
_RELEASES = (("TI", "M3I"), ("TI", "M2I", "M3I"))

_STIFF_LINK = 20.0  # a chevron's link, over the stiffness of the whole mount
_ANY_TUBE = Tube("BRACE", 0.2, 0.01)


class Mounted(NamedTuple):
    """Dampers on a diagonal from one foot to the last head, or on a chevron from two feet."""

    damper: ScheduledDamper
    feet: tuple[Joint, ...]
    heads: tuple[Joint, ...]
    tube: Tube | Box | None = None


class Brace(NamedTuple):
    foot: Joint
    apex: Joint
    section: str
    releases: tuple[str, ...]


@dataclass
class Additions:
    properties: list[Link] = field(default_factory=list)  # in the file's units
    links: list[tuple[str, Joint, Joint]] = field(default_factory=list)  # each with its property
    braces: list[Brace] = field(default_factory=list)
    sections: dict[tuple[Tube | Box, float], str] = field(default_factory=dict)  # by tube and AMOD


def additions(mounts: Sequence[Mounted], units: Units, prefix: str) -> Additions:
    found, dampers, starts = Additions(), [], []
    for each in mounts:
        damper, start = each.damper, each.feet[0]
        if len(each.feet) == 2:
            x, y, z = np.mean([head[1:4] for head in each.heads], axis=0).tolist()
            start, tube = Joint("", x, y, z - APEX_DROP), each.tube or _ANY_TUBE
            name = f"{prefix}{plain_name(tube.name)}-{len(found.sections) + 1}"
            name = found.sections.setdefault((tube, _area_factor(each, start, tube.area)), name)
            for foot, releases in zip(each.feet, _RELEASES, strict=True):
                found.braces.append(Brace(foot, start, name, releases))
            damper = replace(damper, k_brace=_STIFF_LINK * damper.series_stiffness)
        dampers.append(replace(damper))  # a new object, by which its links are known
        starts.append(start)
    ends = {
        id(d): (start, m.heads[-1]) for d, start, m in zip(dampers, starts, mounts, strict=True)
    }
    for part in links(dampers, 1.0, units):
        found.properties.append(part._replace(name=prefix + part.name))
        found.links += [(prefix + part.name, *ends[id(part.damper)])] * part.damper.count
    return found


def _area_factor(mount: Mounted, apex: Joint, area: float) -> float:
    """With it, a chevron's braces and links together are as stiff as the mount that was run."""
    bars = np.subtract(apex[1:4], [each[1:4] for each in mount.feet])
    lengths, pull = np.linalg.norm(bars, axis=1), np.subtract(mount.heads[-1][1:4], apex[1:4])
    forces = np.linalg.lstsq(bars.T / lengths, pull / math.hypot(*pull), rcond=None)[0]
    stiffness = mount.damper.count * mount.damper.series_stiffness / (1 - 1 / _STIFF_LINK)
    return float(f"{stiffness * (forces**2 @ lengths) / (KPA_PER_MPA * STEEL_MODULUS * area):.4g}")
