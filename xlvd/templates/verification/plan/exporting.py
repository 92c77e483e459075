"""What the export button writes of a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlvd.hazard.record import Record
from xlvd.procedures.exports import link_table, opensees_script
from xlvd.templates.verification.plan.reading import Plan


def plan_files(
    plan: Plan, records: Sequence[Record], scales: Mapping[str, float], stem: str, title: str
) -> dict[str, str]:
    """By name: the script, with the mass at the first position, and each line's links."""
    position = plan.positions[0]
    model = replace(plan.model.shifted(position.shift), swapped=position.swapped)
    title = f"{title} in plan; {position.label}".strip()
    files = {f"{stem}-plan-opensees.py": opensees_script(model, records, scales, title)}
    for lines in plan.lines.values():
        for name, storeys in lines.items():
            files[f"{stem}-{name}-links.csv"] = link_table(storeys, f"{name[1]}L{name[2:]}S")
    return files
