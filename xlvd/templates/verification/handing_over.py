"""The export button's files for ETABS and SAP2000: dampers, records and load cases."""

from collections.abc import Sequence
from dataclasses import replace

from xlvd.dampers.devices import Viscoelastic
from xlvd.files import write_atomically
from xlvd.procedures.exports import Handover, csi_files, scheduled
from xlvd.structure.imported.whole import WholeModel
from xlvd.templates.kit import Press, read_choice, read_flag, read_number, read_value
from xlvd.templates.verification.cases import Direction, read_factors
from xlvd.templates.verification.running import (
    ordered_model,
    ordered_plan,
    suite_of,
    verification_of,
)
from xlvd.templates.verification.space.reading import read_whole
from xlvd.verification import hand_back
from xlvd.verification._handing_back import scheduled_by_bay


def hand_over(directions: Sequence[Direction], press: Press) -> str:
    """It follows the action that makes the folder."""
    book, dampers, periods = press.book, [], dict[str, Sequence[float]]()
    if whole := read_whole(book):
        return _hand_back(whole, directions, press)
    plan, in_space = ordered_plan(directions, press), read_flag(book, "space_used")
    for line, model in (e for lines in plan.lines.values() for e in lines.items()) if plan else ():
        dampers += [replace(each, line=line) for each in scheduled(model, line[1])]
    for direction in directions:
        axis = direction.label or read_choice(book, "import_direction").upper()
        if not (plan or in_space):
            dampers += scheduled(ordered_model(directions, press, direction), axis)
        found = (read_value(book, direction.named(f"analysed_period_{mode}")) for mode in (1, 2))
        periods[axis] = [each for each in found if isinstance(each, float)]
    if in_space:
        dampers = scheduled_by_bay(verification_of(directions, press))
    if plan or in_space:  # one damping for both directions, on their longest and shortest period
        both = [each for own in periods.values() for each in own]
        periods = dict.fromkeys("XY", (max(both), min(both)))
    if not dampers:
        return "There are no dampers, so nothing is written for ETABS or SAP2000."
    factors = read_factors(book)
    handover = Handover(
        dampers,
        suite_of(press),
        {str(read_value(book, f"code_level_{level}")): at for level, at in factors.items()},
        periods,
        read_number(book, "tha_damping"),
        read_number(book, "basis_lower_bound"),
        read_number(book, "basis_upper_bound"),
        read_choice(book, "tha_p_delta") == "yes",
    )
    units = str(read_value(book, "export_units"))
    files = csi_files(handover, units, f"{read_value(book, 'xlvd_kind')}-dampers")
    for name, text in files.items():
        write_atomically(press.paths[0] / name, text.encode("ascii"))
    has_elastomer = any(isinstance(each.device, Viscoelastic) for each in dampers)
    warm = " Elastomers are at their service temperature." * has_elastomer
    return (
        f"For ETABS and SAP2000, in {units}: {', '.join(files)}.{warm} This text has not been "
        "imported into either program: compare one link and one load case with the schedule."
    )


def _hand_back(model: WholeModel, directions: Sequence[Direction], press: Press) -> str:
    found = verification_of(directions, press)
    if not found.dampers:
        return f"There are no dampers, so {model.name} is not written again."
    files, remarks = hand_back(model, found)
    for name, content in files.items():
        write_atomically(press.paths[0] / name, content)
    return "\n".join([f"Your whole model, with the dampers: {', '.join(files)}.", *remarks])
