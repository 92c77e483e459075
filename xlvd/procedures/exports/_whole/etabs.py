"""Additions to an .e2k file, each under its heading."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlvd.procedures.exports._whole.additions import GUIDE, Additions, Mounted, additions
from xlvd.procedures.exports._whole.original import Original, free_labels
from xlvd.procedures.exports.csi import Bare, Fields, Line, e2k_line, etabs_lines, under_titles
from xlvd.procedures.exports.handover import Handover, Units, cases
from xlvd.structure.building import STEEL_MODULUS
from xlvd.structure.imported._whole.etabs import etabs_levels, etabs_units
from xlvd.structure.imported._whole.text import EtabsText
from xlvd.structure.imported.whole import WholeModel
from xlvd.structure.shapes import Tube
from xlvd.structure.spatial import Joint
from xlvd.units import KPA_PER_MPA

# In the order in which ETABS writes them.
_HEADINGS = (
    *("MATERIAL PROPERTIES", "FRAME SECTIONS", "LINK PROPERTIES", "POINT COORDINATES"),
    *("LINE CONNECTIVITIES", "LINK CONNECTIVITIES", "GROUPS", "POINT ASSIGNS", "LINE ASSIGNS"),
    *("LINK ASSIGNS", "LOAD PATTERNS", "STATIC LOADS", "ANALYSIS OPTIONS", "FUNCTIONS"),
    *("LOAD CASES", "LOAD COMBINATIONS", "STEEL DESIGN PREFERENCES", "LOG"),
)

Lines = Iterator[tuple[str, Line]]


def is_version_9(model: WholeModel) -> bool:
    """Or older. There, LOADCASE defines a load pattern."""
    return model.program == "ETABS" and model.version.partition(".")[0] in set("6789")


def etabs_with(model: WholeModel, mounts: Sequence[Mounted], handover: Handover) -> bytes:
    file = Original(model.content)
    writer = _Writer(file, model)
    added = additions(mounts, writer.units, writer.prefix)
    handover, start = replace(handover, prefix=writer.prefix), f"{writer.prefix}GRAVITY"
    histories = [] if is_version_9(model) else cases(handover, writer.units)
    found = under_titles(
        itertools.chain(
            writer.objects(added),
            writer.gravity(start, handover.p_delta) if histories else (),
            etabs_lines(handover, added.properties, histories, start),
        )
    )
    stripped = [each.strip().upper() for each in file.lines]
    marks = [at for at, each in enumerate(stripped) if each[:1] == "$" or each == "END"]
    headings = {stripped[at].lstrip("$ "): at for at in reversed(marks)}
    last = headings.get("END") or headings["END OF MODEL FILE"]
    for rank, heading in enumerate(_HEADINGS):
        if not (lines := [e2k_line(each, file.mark) for each in found.get(heading, ())]):
            continue
        if heading in headings:
            file.add_to_block(next(at for at in marks if at > headings[heading]), lines)
        else:
            later = (headings[each] for each in _HEADINGS[rank:] if each in headings)
            file.add_before(next(later, last), [f"$ {heading}", *lines, ""])
    return file.content()


class _Writer:
    def __init__(self, file: Original, model: WholeModel) -> None:
        self.model, self.prefix = model, file.prefix
        self.text, self.spelt = EtabsText(file.plain), EtabsText(file.spelt)
        self.units = Units("", "", *etabs_units(self.text))
        self.levels = etabs_levels(self.text)
        self.storeys = list(self.names("STORY").values())[::-1]
        self.points = self.names("POINT")
        self.new_points: dict[Joint, tuple[str, int]] = {}
        self.labels = free_labels(self.points)
        self.joint = functools.cache(self._joint)

    def names(self, keyword: str) -> dict[str, str]:
        """From how xlvd reads each, to how the file spells it."""
        pairs = zip(self.text.rows(keyword), self.spelt.rows(keyword), strict=True)
        return {ours[0]: theirs[0] for (_, ours), (_, theirs) in pairs}

    def _joint(self, joint: Joint) -> tuple[str, int]:
        """Its label and its level. One that the file does not have hangs from the next level."""
        label, _, storey = joint.name.partition("@")
        if storey:
            return self.points[label], [name for name, _ in self.levels].index(storey)
        above = (at for at, (_, z) in enumerate(self.levels) if z > joint.z - 1e-6)
        self.new_points[joint] = next(self.labels), next(above, len(self.levels) - 1)
        return self.new_points[joint]

    def objects(self, added: Additions) -> Lines:
        yield from self._sections(added)
        labels = free_labels(self.names("LINE"), "D")
        for label, brace in zip(labels, added.braces, strict=False):
            (foot, low), (apex, high) = self.joint(brace.foot), self.joint(brace.apex)
            ends = label, Bare("BRACE"), foot, apex, high - low
            yield "LINE CONNECTIVITIES", Line("LINE", ends, {})
            fields: Fields = {
                **{"SECTION": brace.section, "RELEASE": " ".join(brace.releases)},
                **{"AUTOMESH": "NO", "MESHATINTERSECTIONS": "NO"},
            }
            yield "LINE ASSIGNS", Line("LINEASSIGN", (label, self.storeys[high]), fields)
        labels = free_labels(self.names("LINK"), "K")
        for label, (name, *joints) in zip(labels, added.links, strict=False):
            (start, low), (end, high) = map(self.joint, joints)
            first, second = (self.storeys[low], start), (self.storeys[high], end)
            values = label, Bare("POINT1"), *first, Bare("POINT2"), *second
            yield "LINK CONNECTIVITIES", Line("LINK", values, {})
            yield "LINK ASSIGNS", Line("LINKASSIGN", (label,), {"PROPERTY": name})
        for joint, (label, level) in self.new_points.items():
            place = (
                at / self.units.length for at in (*joint[1:3], self.levels[level][1] - joint.z)
            )
            yield "POINT COORDINATES", Line("POINT", (label, *place), {})
            if not joint.name:  # an apex
                where = label, self.storeys[level]
                yield "POINT ASSIGNS", Line("POINTASSIGN", where, {"DIAPH": "DISCONNECTED"})

    def _sections(self, added: Additions) -> Lines:
        steel, length, is_old = f"{self.prefix}STEEL", self.units.length, is_version_9(self.model)
        modulus = STEEL_MODULUS * KPA_PER_MPA * length**2 / self.units.force
        elastic: Fields = {"E": modulus, "U": 0.3}
        given: list[Fields] = [
            {"TYPE": "Steel", "WEIGHTPERVOLUME": 0},
            {"SYMTYPE": "Isotropic", **elastic},
        ]
        if is_old:
            given = [{"M": 0, "W": 0, "TYPE": "ISOTROPIC", **elastic}, {"DESIGNTYPE": "STEEL"}]
        for fields in given if added.sections else ():
            yield "MATERIAL PROPERTIES", Line("MATERIAL", (steel,), fields)
        for (tube, factor), name in added.sections.items():
            if isinstance(tube, Tube):
                shape, sizes = "Pipe" if is_old else "Steel Pipe", {"D": tube.depth, "T": tube.wall}
            else:
                shape = "Box/Tube" if is_old else "Steel Tube"
                sizes = {"D": tube.depth, "B": tube.width, "TF": tube.flange, "TW": tube.web}
            fields = {"MATERIAL": steel, "SHAPE": shape} | {
                k: at / length for k, at in sizes.items()
            }
            yield "FRAME SECTIONS", Line("FRAMESECTION", (name,), fields)
            yield "FRAME SECTIONS", Line("FRAMESECTION", (name,), {"AMOD": factor, "I2MOD": GUIDE})

    def gravity(self, name: str, p_delta: bool) -> Lines:
        """The loads of the mass source."""
        patterns = self.names("LOADPATTERN")
        loads = {patterns[each]: factor for each, factor in self.model.gravity.items()}
        if self.model.own_mass:
            loads[own := f"{self.prefix}SELF"] = 1
            yield "LOAD PATTERNS", Line("LOADPATTERN", (own,), {"TYPE": "Other", "SELFWEIGHT": 1})
        terms: list[Fields] = [{"LOADPAT": each, "SF": factor} for each, factor in loads.items()]
        given: list[Fields] = [
            {"TYPE": "Nonlinear Static", "INITCOND": "NONE", "MASSSOURCE": "Previous"},
            *terms,
            {"LOADCONTROL": "Full"} | ({"NLGEOMTYPE": "PDelta"} if p_delta else {}),
            {"RESULTSSAVED": "Final"},
        ]
        yield from (("LOAD CASES", Line("LOADCASE", (name,), each)) for each in given)
