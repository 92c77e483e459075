"""Step 5: the run button raises the dampers until time history meets both drift limits."""

import math

from xlvd.procedures.evd.raising import DriftLimit, raise_constants
from xlvd.templates.evd_ddbd.proposal import CASES, DIRECTION, LEVELS
from xlvd.templates.kit import (
    Chart,
    Press,
    Series,
    Stored,
    Workbook,
    read_choice,
    read_column,
    read_number,
    read_value,
    write_value,
)
from xlvd.templates.verification import read_model, suite_of
from xlvd.templates.verification.cases import read_bounds, read_optional, read_statistic
from xlvd.templates.verification.plan.reading import read_axis
from xlvd.templates.verification.reading import read_job
from xlvd.templates.verification.structures import read_structure
from xlvd.verification._braces import braced
from xlvd.verification._dampers import merged, on_line

_MOST_TRIALS = 24


def add_step_five(workbook: Workbook) -> None:
    sheet = workbook.sheet("Step 5", "Step 5: dampers that meet the drift limits")
    sheet.buttons("run")
    sheet.section("Factor on every damper's constant", report=True)
    sheet.stored("raise_outcome", "", "Outcome", wide=True)
    sheet.stored(
        "raise_factor",
        "",
        "Least factor that meets both limits",
        fmt="0.00",
        source="By time history, with the statistic and bounds of Basis",
    )
    sheet.line(
        "damper_factor",
        "",
        "Factor on the dampers from step 5",
        'IF(AND(raise_dampers="Yes",ISNUMBER(raise_factor)),raise_factor,1)',
        fmt="0.00",
        source="Until the next run, the design above and Dampers keep this factor",
        summary=True,
        by="run",
    )
    series = [
        Series(label, "trial_factor", f"trial_drift_{key}", "line+markers")
        for key, label in LEVELS.items()
    ]
    sheet.charts(
        Chart("Trials", "Factor", "Largest drift ratio", series, y_fmt="0.0%", y_range=(0, None)),
        by="run",
    )
    sheet.section("Trials")
    sheet.note("The limits are on these drifts times the factor for torsion, which is on Basis.")
    columns = [
        Stored("trial_factor", "Factor", fmt="0.00"),
        *(
            Stored(f"trial_drift_{key}", f"Drift ratio, {label}", fmt="0.000%")
            for key, label in LEVELS.items()
        ),
        Stored("trial_status", "Limits", span=3, text=True),
    ]
    sheet.table("trials", columns, _MOST_TRIALS, fitted=True)


def raise_dampers(press: Press) -> str:
    book, records = press.book, suite_of(press)
    if read_value(book, "raise_factor") is not None:
        write_value(book, "raise_factor", None)
        book.recalculate()
    typed = set(read_column(book, "used_origin")) != {"proposed"}
    if typed or read_choice(book, "raise_dampers") != "yes":
        why = "Dampers has typed values, which are kept." if typed else "Not asked for on Inputs."
        write_value(book, "raise_outcome", why)
        book.write("trials", [])
        return ""
    book.progress("Step 5: raising the dampers")
    most = read_number(book, "raise_most")
    limits = [
        DriftLimit(read_number(book, case.scale), limit / read_number(book, "basis_torsion"))
        for case in CASES
        for limit in [read_optional(book, case.drift_limit) or math.inf]
    ]
    statistic = read_statistic(book)
    job = read_job(book, [DIRECTION], records)
    dampers = merged(braced(job.structure, job.structure.placed(job.dampers), job.basis))
    storeys = on_line(read_model(book, CASES[0]), dampers, read_axis(book, DIRECTION))
    model = read_structure(book, DIRECTION)(storeys)
    search = raise_constants(model, records, limits, most, statistic, read_bounds(book))
    rows = [
        [
            trial.factor,
            *(drift if math.isfinite(drift) else None for drift in trial.drift_ratios),
            "met" if trial.passes else "not met" if max(trial.drift_ratios) < 1 else "a run failed",
        ]
        for trial in search.trials
    ]
    if search.factor is None:
        outcome = f"No factor up to {most:g} meets the limits: stiffen the frame or the braces."
    elif search.factor == 1:
        outcome = "The design meets both limits as it is."
    else:
        outcome = f"The dampers are raised by {search.factor - 1:.0%} to meet the limits."
    if read_value(book, "twist_used"):
        outcome += " That is in a plane, with the factor for torsion; the plan gives the verdict."
    book.write("trials", rows)
    write_value(book, "raise_factor", search.factor)
    write_value(book, "raise_outcome", outcome)
    book.recalculate()
    return f"Step 5: {outcome}"
