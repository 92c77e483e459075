"""The optimise button."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from xlvd.procedures.optimiser import Optimum, Problem, optimise
from xlvd.procedures.optimiser.directions import in_turn
from xlvd.procedures.optimiser.search import DRIFT_FACTORS
from xlvd.templates.kit import Press, read_number, read_value, write_value
from xlvd.templates.kit.units.book import as_typed
from xlvd.templates.records import unseen_suite
from xlvd.templates.verification.optimisation.checks import beyond_dampers
from xlvd.templates.verification.optimisation.designs import (
    Design,
    read_counts,
    read_problem,
)
from xlvd.templates.verification.optimisation.findings import (
    Found,
    basis,
    on_others,
    outcome,
    summary,
)
from xlvd.templates.verification.optimisation.storing import store
from xlvd.templates.verification.plan.reading import read_plan
from xlvd.templates.verification.running import suite_of
from xlvd.workbook.book import Book

FURTHER_RECORDS = 28  # that show how the design suite stands among the records of its spectrum


def optimise_designs(designs: Sequence[Design], run: Callable[[Book], str], press: Press) -> str:
    """No optimum is stored until every design is done, so that an interruption mixes none."""
    book = press.book
    for design in designs:
        read_counts(book, design)  # a typing fault should not wait for the time history
    if read_value(book, "run_state") != "current":
        # It may change the design, and it shows the checks that no dampers can cure.
        run(as_typed(book))
    plan = read_plan(book, [design.direction for design in designs])
    read = [read_problem(book, design, suite_of(press), plan) for design in designs]
    book.progress("Optimise: making further records")
    others = tuple(unseen_suite(book, FURTHER_RECORDS))
    problems = [replace(problem, others=others) for problem, _ in read]
    margins = [read_number(book, design.named("margin")) for design in designs]

    def search(at: int, problem: Problem) -> Optimum:
        return optimise(
            problem,
            drift_factors=(1.0,) if plan else DRIFT_FACTORS,  # a plan is too slow for the curve
            progress=lambda far: book.progress(f"{designs[at].title}: {far}"),
        )

    found = [
        Found(problem, kind, margin, optimum)
        for (problem, optimum), (_, kind), margin in zip(
            in_turn(problems, search, margins), read, margins, strict=True
        )
    ]
    write_value(book, "opt_basis", basis(found[0]))
    book.show_sheet("opt_basis")
    lines = ["The results are on the sheet Optimised."]
    for design, each in zip(designs, found, strict=True):
        store(book, design, each)
        lines.append(f"{design.title}: {outcome(each)}")
        lines += [f"  {summary(each)}", f"  {on_others(each)}"] if each.passes else []
    if fault := beyond_dampers(book):
        lines.append(f"There is nothing to adopt, since {fault}.")
    return "\n".join(lines)
