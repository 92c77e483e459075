"""From format 2 to format 3. Whatever kept its defined name needs no entry here."""

from xlvd.templates.upgrade.step import Step

STEP = Step(
    imported=(
        "adopted_*", "imported_*", "proposal_note", "proposed_*", "record_*", "suite_mean_*",
        "xi_proposed",
    ),
    new_values={"merge_types": "No", "size_braces": "No"},
)  # fmt: skip
