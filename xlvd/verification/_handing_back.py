"""From the verification of an imported model, to that model's text with the dampers in it."""

import math
import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from xlvd.errors import require
from xlvd.procedures.demand import Properties
from xlvd.procedures.exports.handover import Handover, ScheduledDamper, plain_name
from xlvd.structure.imported._whole.drawing import STANDARD_GRAVITY
from xlvd.structure.imported.whole import WholeModel
from xlvd.verification._dampers import Damper, Place
from xlvd.verification._space import InSpace
from xlvd.verification._verify import Verification


class HandedBack(NamedTuple):
    files: dict[str, bytes]  # by name: the whole model, at each state of the dampers
    remarks: tuple[str, ...]  # what the engineer must check or add, as sentences


def hand_back(model: WholeModel, verification: Verification) -> HandedBack:
    """Each file keeps every byte of the model's own text, and has the same names in it."""
    from xlvd.procedures.exports import _whole  # SciPy is slow to import

    space, basis = verification.structure, verification.basis
    require(
        isinstance(space, InSpace) and space.structure.joints == model.structure.joints,
        f"the verification is not of {model.name}: run it again",
    )
    require(verification.dampers, "there are no dampers to export: design or type them first")
    assert isinstance(space, InSpace)
    joints, (first, second) = space.structure.joints, space.bare.rayleigh_periods
    write, suffix = _whole.etabs_with, "e2k"
    if model.program == "SAP2000":
        write, suffix = _whole.sap_with, "s2k"
    files = {}
    for state in basis.properties:
        mounts = []
        for place, damper in verification.dampers.items():
            bay, has_apex = space.bays[place], damper.stands_in == "chevron"
            mounts.append(
                _whole.Mounted(
                    _scheduled(space, place, damper, state),
                    tuple(joints[at] for at in bay.feet[: 1 + has_apex]),
                    tuple(joints[at] for at in bay.heads),
                    damper.tube,
                )
            )
        handover = Handover(
            [each.damper for each in mounts],
            verification.records,
            {level.name: level.factor for level in basis.levels.values()},
            dict.fromkeys("XY", (first, second)),
            space.damping,
            p_delta=space.p_delta,
            both_ways=True,
        )
        words = re.sub(r"(?<!\w)-(?=\d)", "minus", state.label.replace(" bound", ""))
        label = plain_name(words).replace("_", "-")
        files[f"{PurePath(model.name).stem}-{label}.{suffix}"] = write(model, mounts, handover)
    return HandedBack(files, tuple(_remarks(model, verification, _whole.is_version_9(model))))


def scheduled_by_bay(verification: Verification) -> list[ScheduledDamper]:
    """Nominal, for a building in space that came from no file."""
    space = verification.structure
    assert isinstance(space, InSpace)
    return [_scheduled(space, *each, Properties()) for each in verification.dampers.items()]


def _scheduled(space: InSpace, place: Place, damper: Damper, state: Properties) -> ScheduledDamper:
    """A linkage becomes the diagonal that damps its bay as much."""
    bay, device, k_brace = space.bays[place], state.of_device(damper.device), damper.k_brace
    angle = 0.0 if damper.stands_in == "chevron" else math.atan2(bay.height, bay.width)
    if _is_linkage(damper):
        factor = damper.factor / math.cos(angle)
        device, k_brace = device.magnified(factor), k_brace * factor**2
    stiffness = None
    if k_brace == math.inf:
        stiffness = space.storeys[place.direction].storeys[place.storey - 1].stiffness
    given = damper.count, math.degrees(angle), device, k_brace, place.line, stiffness
    return ScheduledDamper(place.direction, place.storey, *given)


def _is_linkage(damper: Damper) -> bool:
    return damper.stands_in not in ("diagonal", "chevron")


def _remarks(model: WholeModel, verification: Verification, is_old: bool) -> Iterator[str]:
    yield (
        f"This text has not been opened in {model.program}: after importing it, compare one link"
        " and one load case with the schedule."
    )
    if is_old:
        yield (
            "The model is of ETABS 9, so it gets no load cases, and its links have the form of"
            " ETABS 2016. Better, export the model from a later version and import that into xlvd."
        )
    else:
        yield f"The gravity case should weigh {STANDARD_GRAVITY * model.mass:,.0f} kN."
        yield "The load cases have no accidental eccentricity, and only the file's own hinges."
    if model.program == "ETABS":
        yield (
            "In each new link property, set the factor on stiffness-proportional damping to 0, if"
            " your version has it."
        )
    if any(map(_is_linkage, verification.dampers.values())):
        yield (
            "A toggle or scissor is a diagonal link that damps its bay as much, so the link's force"
            " and stroke are not the damper's. A toggle loads the columns more than the link does."
        )
    if model.dampers:
        yield "The model's own dampers are the same in every file."
