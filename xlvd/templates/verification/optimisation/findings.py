"""What the optimiser found for one design, in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from xlvd.procedures.optimiser import Goal, Optimum, Problem, Trial, Usage
from xlvd.procedures.optimiser.proving import SLACK
from xlvd.templates.verification.optimisation.designs import Kind
from xlvd.templates.verification.optimisation.sheets import LIMITS

_NONE = "LIMITS NOT MET, so there is nothing to adopt."
_LOOKS = {name: (meaning, unit) for name, (_, meaning, unit) in LIMITS.items()} | {
    "drift_ratio": ("Drift ratio", "%"),
    "plane_drift_ratio": ("", "%"),
    "displacement": ("", "m"),
    "residual_drift": ("", "m"),
    "beam_rotation": ("", "rad"),
    "column_rotation": ("", "rad"),
    "utilisation": ("", ""),
}


@dataclass(frozen=True)
class Found:
    problem: Problem  # with the user's limits, before the margin
    kind: Kind
    margin: float
    optimum: Optimum

    @cached_property
    def goal(self) -> Goal:
        return Goal(self.problem)

    def shares(self, usages: Sequence[Usage]) -> list[float]:
        """Of the user's limits, from usages of those that the search had."""
        kept = 1 - self.margin
        return [each.ratio * (1 if each.quantity == "utilisation" else kept) for each in usages]

    @property
    def passes(self) -> bool:
        return not self.goal.excess(self.optimum.best)


def basis(found: Found) -> str:
    problem, kind = found.problem, found.kind
    cases = f", worst of {len(problem.cases)} cases of the basis" * (len(problem.cases) > 1)
    return (
        f"Cost is {kind.cost}, in {kind.cost_unit}. Size is the {kind.size} of one damper, in "
        f"{kind.size_unit}. {problem.statistic.capitalize()} of {len(problem.records)} "
        f"record{'s' * (len(problem.records) > 1)}{cases}."
    )


def described(usage: Usage) -> tuple[str, str, float]:
    """The name of a limit, its unit on the sheet, and the factor to that unit.

    Under a limit that differs by storey, peaks are given over their own limit.
    """
    meaning, unit = _LOOKS[usage.quantity]
    name = ", ".join(filter(None, (usage.label or meaning, usage.level)))
    if usage.varies:
        return name, "", 1 / usage.limit
    return name, unit, 100.0 if unit == "%" else 1.0


def _unmet(usages: Sequence[Usage]) -> str:
    words = []
    for usage in (each for each in usages if each.ratio > 1):
        name, _, _ = described(usage)
        share = max(round(100 * usage.ratio, 1), 100.1)
        words.append(f"{name} is {share:g} % of its limit in storey {usage.storey}")
    return "; ".join(words)


def _closed(found: Found) -> str:
    """The remedy, if a limit is passed in a storey that may have no dampers."""
    failing = {each.storey for each in found.goal.usage(found.optimum.best) if each.ratio > 1}
    closed = sorted(storey for storey in failing if not found.problem.slots[storey - 1].count)
    if not closed:
        return ""
    return f" Storey {closed[0]} may have no dampers: give it a count on Optimise (opt_storey)."


def outcome(found: Found) -> str:
    optimum, best, goal = found.optimum, found.optimum.best, found.goal
    if best.failures:
        return f"{_NONE} Every layout tried has a run that fails ({best.failures[0]})."
    if not found.passes:
        return f"{_NONE} In the closest design found: {_unmet(goal.usage(best))}.{_closed(found)}"
    if not optimum.passes:
        return f"Every limit is met, but no layout was found with a margin of {found.margin:.1%}."
    if not any(best.sizes):
        return (
            "The bare frame meets every limit, so they need no dampers. To match the drift of the "
            'design instead, choose "Design" on Optimise (opt_drift).'
        )
    words = f"Every limit is met; the cheapest found among {optimum.layouts:,} layouts."
    if goal.excess(optimum.start):
        words += " The workbook's design does not meet them."
    elif best.cost > optimum.start.cost:
        words += " It is dearer than the workbook's design, which leaves less room for scatter."
    return words


def on_others(found: Found) -> str:
    optimum = found.optimum
    records = f"On {len(found.problem.others)} further artificial records"
    if not found.passes:
        return ""
    if not optimum.on_others:
        return f"WARNING. {records}, a run collapses or fails. Strengthen the frame."
    shares = found.shares(optimum.on_others)
    if max(shares) <= SLACK:
        return f"{records}, with an allowance for their scatter, the limits hold too."
    name, _, _ = described(optimum.on_others[shares.index(max(shares))])
    return (
        f"WARNING. {records}, with an allowance for their scatter, {name} is "
        f"{100 * max(shares):.0f} % of its limit. No dampers were found that hold it."
    )


def summary(found: Found) -> str:
    kind, optimum = found.kind, found.optimum

    def cost(trial: Trial | None) -> str:
        if trial is None or trial.failures:
            return "none"
        return f"{trial.cost:,.0f}" if trial.cost >= 1000 else f"{trial.cost:.3g}"

    words, floors = [f"{size:g}" for size in optimum.best.sizes], found.problem.floors
    sizes = "; ".join(
        f"{line} {', '.join(words[at * floors : (at + 1) * floors])}".strip()
        for at, line in enumerate(found.problem.lines or [""])
    )
    return (
        f"Cost {cost(optimum.best)} {kind.cost_unit} (the design {cost(optimum.start)}, equal "
        f"dampers {cost(optimum.uniform)}); {kind.size} from storey 1 up: {sizes} {kind.size_unit}."
    )
