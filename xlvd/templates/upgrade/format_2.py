"""From format 2 to format 3. Whatever kept its defined name needs no entry here."""

from xlvd.templates.upgrade.step import Step

STEP = Step(
    imported=(
        "adopted_*", "imported_*", "proposal_note", "proposed_*", "record_*", "suite_mean_*",
        "xi_proposed",
    ),
    changed_meaning=("rules", "rule_*"),  # other rules stand in their rows
    blank_if_default=("rotation_limit_*",),
    new_values={"merge_types": "No", "size_braces": "No"},
)  # fmt: skip
