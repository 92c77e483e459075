"""Additions to an .s2k file, each at the end of its table."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlvd.procedures.exports._whole.additions import GUIDE, Additions, Mounted, additions
from xlvd.procedures.exports._whole.original import Original, free_labels
from xlvd.procedures.exports.csi import Fields, s2k_fields, sap_rows, under_titles
from xlvd.procedures.exports.handover import Handover, Units, cases
from xlvd.structure.building import STEEL_MODULUS
from xlvd.structure.imported._whole.assigning import RELEASES
from xlvd.structure.imported._whole.sap import sap_units
from xlvd.structure.imported._whole.text import SapText, table_title
from xlvd.structure.imported.whole import WholeModel
from xlvd.structure.shapes import Tube
from xlvd.structure.spatial import Joint
from xlvd.units import KPA_PER_MPA

_WIDEST = 230  # characters; SAP2000 continues a longer row on the next line

Rows = Iterator[tuple[str, Fields]]


def sap_with(model: WholeModel, mounts: Sequence[Mounted], handover: Handover) -> bytes:
    file = Original(model.content)
    writer = _Writer(file, model)
    added = additions(mounts, writer.units, writer.prefix)
    handover, start = replace(handover, prefix=writer.prefix), f"{writer.prefix}GRAVITY"
    histories = cases(handover, writer.units)
    found = under_titles(
        itertools.chain(
            writer.objects(added),
            writer.gravity(start, handover.p_delta) if histories else (),
            sap_rows(handover, added.properties, histories, start),
        )
    )
    last = [each.strip().upper() for each in file.lines].index("END TABLE DATA")
    starts = {at: title for at in range(last) if (title := table_title(file.lines[at]))}
    ends = dict(zip(starts.values(), [*starts, last][1:], strict=True))
    for title, rows in found.items():
        lines = [line for row in rows for line in _wrapped(s2k_fields(row, file.mark))]
        if title in ends:
            file.add_to_block(ends[title], lines)
        else:
            file.add_before(last, [f'TABLE:  "{title}"', *lines, " "])
    return file.content()


def _wrapped(fields: list[str]) -> Iterator[str]:
    line = ""
    for field in fields:
        if line and len(line + field) > _WIDEST:
            yield f"{line} _"
            line = "     "
        line += field
    yield line


class _Writer:
    def __init__(self, file: Original, model: WholeModel) -> None:
        self.model, self.prefix = model, file.prefix
        self.text, self.spelt = SapText(file.plain), SapText(file.spelt)
        self.units = Units("", "", *sap_units(self.text))
        self.joints = self.names("JOINT COORDINATES")
        self.new_joints: dict[Joint, str] = {}
        self.labels = free_labels(self.joints)

    def names(self, title: str) -> dict[str, str]:
        """From how xlvd reads each, to how the file spells it."""
        pairs = zip(self.text.entries(title), self.spelt.entries(title), strict=True)
        return {ours.name: theirs.name for ours, theirs in pairs}

    def ends(self, *joints: Joint) -> Fields:
        for joint in joints:
            if joint.name not in self.joints and joint not in self.new_joints:
                self.new_joints[joint] = next(self.labels)
        first, second = (self.new_joints.get(each) or self.joints[each.name] for each in joints)
        return {"JointI": first, "JointJ": second}

    def objects(self, added: Additions) -> Rows:
        yield from self._sections(added)
        labels = free_labels(self.names("CONNECTIVITY - FRAME"))
        for label, brace in zip(labels, added.braces, strict=False):
            tables: dict[str, Fields] = {
                "CONNECTIVITY - FRAME": {**self.ends(brace.foot, brace.apex), "IsCurved": "No"},
                "FRAME SECTION ASSIGNMENTS": {"AutoSelect": "N.A.", "AnalSect": brace.section},
                "FRAME RELEASE ASSIGNMENTS 1 - GENERAL": {
                    key: "Yes" if key in brace.releases else "No" for key in RELEASES
                },
                "FRAME AUTO MESH ASSIGNMENTS": {"AutoMesh": "No"},
            }
            yield from ((title, {"Frame": label, **row}) for title, row in tables.items())
        labels = free_labels(self.names("CONNECTIVITY - LINK"))
        for label, (name, *joints) in zip(labels, added.links, strict=False):
            yield "CONNECTIVITY - LINK", {"Link": label, **self.ends(*joints)}
            yield (
                "LINK PROPERTY ASSIGNMENTS",
                {"Link": label, "LinkProp": name, "LinkFDProp": "None"},
            )
        for joint, label in self.new_joints.items():
            x, y, z = (each / self.units.length for each in joint[1:4])
            system = {"CoordSys": "GLOBAL", "CoordType": "Cartesian"}
            yield "JOINT COORDINATES", {"Joint": label, **system, "XorR": x, "Y": y, "Z": z}

    def _sections(self, added: Additions) -> Rows:
        steel, length = {"Material": f"{self.prefix}STEEL"}, self.units.length
        if added.sections:
            modulus = STEEL_MODULUS * KPA_PER_MPA * length**2 / self.units.force
            kind = {"Type": "Steel", "SymType": "Isotropic", "TempDepend": "No"}
            yield "MATERIAL PROPERTIES 01 - GENERAL", steel | kind
            basic = {"UnitWeight": 0, "UnitMass": 0, "E1": modulus, "U12": 0.3}
            yield "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES", {**steel, **basic}
        for (tube, factor), name in added.sections.items():
            if isinstance(tube, Tube):
                shape, sizes = "Pipe", {"t3": tube.depth, "tw": tube.wall}
            else:
                shape = "Box/Tube"
                sizes = {"t3": tube.depth, "t2": tube.width, "tf": tube.flange, "tw": tube.web}
            row: Fields = {"SectionName": name, **steel, "Shape": shape}
            factors = {"AMod": factor, "I2Mod": GUIDE}
            scaled = {key: each / length for key, each in sizes.items()}
            yield "FRAME SECTION PROPERTIES 01 - GENERAL", {**row, **scaled, **factors}

    def gravity(self, name: str, p_delta: bool) -> Rows:
        """The loads of the mass source."""
        patterns, case = self.names("LOAD PATTERN DEFINITIONS"), {"Case": name}
        loads = {patterns[each]: factor for each, factor in self.model.gravity.items()}
        if self.model.own_mass:
            loads[own := f"{self.prefix}SELF"] = 1
            yield (
                "LOAD PATTERN DEFINITIONS",
                {"LoadPat": own, "DesignType": "Other", "SelfWtMult": 1},
            )
        kind = {"Type": "NonStatic", "InitialCond": "Zero", "RunCase": "Yes"}
        yield "LOAD CASE DEFINITIONS", case | kind
        for pattern, factor in loads.items():
            load: Fields = {"LoadType": "Load pattern", "LoadName": pattern, "LoadSF": factor}
            yield "CASE - STATIC 1 - LOAD ASSIGNMENTS", {**case, **load}
        yield "CASE - STATIC 2 - NONLINEAR LOAD APPLICATION", case | {"LoadApp": "Full Load"}
        options = {"GeoNonLin": "P-Delta" if p_delta else "None", "ResultsSave": "Final State"}
        yield "CASE - STATIC 4 - NONLINEAR PARAMETERS", case | options
