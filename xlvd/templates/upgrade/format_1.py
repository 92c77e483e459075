"""From format 1 to format 2. Whatever kept its defined name needs no entry here."""

from xlvd.hazard.artificial import LIKE_CODE
from xlvd.templates.upgrade.step import Step

STEP = Step(
    # Ranges that a button filled, and that are data and not results.
    imported=("record_*", "suite_mean_*", "proposed_*", "proposal_note", "xi_proposed"),
    # Old name: new name.
    renamed={},
    # Results whose names now stand for something else. A formula that used one reads a kept sheet.
    changed_meaning=(),
    # Inputs that become blank if the user left them at format 1's default.
    blank_if_default=(),
    # New input: its value in an upgraded workbook. Others are as in a blank workbook, unless the
    # old one is the untouched example.
    new_values={"record_method": LIKE_CODE, "merge_types": "No", "size_braces": "No"},
    # Kind, or "*": functions of an `Upgrade`, which are called last.
    adjustments={},
)
