"""The run button: one verification, stored in the workbook."""

from collections.abc import Sequence

import numpy as np

from xlvd.dynamics.response import Failure, Outcome, Response
from xlvd.dynamics.studies import SuiteResult
from xlvd.hazard.record import Record
from xlvd.procedures.demand import Demand
from xlvd.procedures.plan_demand import PlanSuite, all_positions
from xlvd.procedures.schedule import Peaks
from xlvd.structure.storeys import StoreyModel
from xlvd.templates.kit import Press, read_value, write_column, write_value
from xlvd.templates.records import design_suite
from xlvd.templates.verification.cases import CROSS, Case, Direction, read_model
from xlvd.templates.verification.frame_results import store_frame
from xlvd.templates.verification.governing import store_governing
from xlvd.templates.verification.ordering import store_order
from xlvd.templates.verification.plan.reading import Plan, read_axis
from xlvd.templates.verification.plan.results import store_plan, store_positions, store_twist
from xlvd.templates.verification.reading import Job, read_axes, read_job
from xlvd.templates.verification.results_sheet import BARE_PEAKS, CASE_PEAKS, PEAKS
from xlvd.templates.verification.space.showing import store_space
from xlvd.templates.verification.strength_loss import store_strength_loss
from xlvd.templates.verification.traces import store_histories, store_profiles
from xlvd.templates.verification.verdicts import store_verdict
from xlvd.udfs.cells import Cell
from xlvd.units import Floats
from xlvd.verification import InPlan, Verification
from xlvd.verification._dampers import merged, on_line
from xlvd.workbook.book import Book


def suite_of(press: Press) -> list[Record]:
    """The design suite, made once for all the actions of a press."""
    if "suite" not in press.shared:
        press.shared["suite"] = design_suite(press.book)
        press.book.recalculate()  # a spectrum taken from the suite changes the design
    return press.shared["suite"]


def verification_of(directions: Sequence[Direction], press: Press) -> Verification:
    """Made once for all the actions of a press."""
    if "verification" not in press.shared:
        job = read_job(press.book, directions, suite_of(press))
        press.shared["verification"] = job.verify(
            lambda done, total: press.book.progress(f"Time history: {done} of {total} runs")
        )
    return press.shared["verification"]


def ordered_job(directions: Sequence[Direction], press: Press) -> Job:
    """With the dampers as they are ordered: mounted, merged, and on the braces that were sized."""
    job = read_job(press.book, directions, suite_of(press))
    if job.basis.catalogue.size_braces:
        return job._replace(dampers=verification_of(directions, press).dampers)
    return job._replace(dampers=job.structure.placed(job.dampers))


def ordered_model(directions: Sequence[Direction], press: Press, of: Direction) -> StoreyModel:
    """One direction's storeys with those dampers, for a study or another program."""
    dampers, model = ordered_job(directions, press).dampers, read_model(press.book, of.case())
    return on_line(model, merged(dampers), read_axis(press.book, of))


def ordered_plan(directions: Sequence[Direction], press: Press) -> Plan | None:
    """None for an analysis in a plane."""
    plan, dampers, basis, _ = ordered_job(directions, press)
    if not isinstance(plan, InPlan):
        return None
    lines = {
        axis: {line: on_line(bare, dampers, axis, line) for line in plan.lines(axis)}
        for axis, bare in plan.storeys.items()
    }
    return Plan(plan.analysed(dampers), all_positions(basis.number("eccentricity")), lines)


def run_directions(directions: Sequence[Direction], press: Press) -> None:
    """Leaves each direction's `Demand` in `press.shared`, under the name of its model."""
    book, found = press.book, verification_of(directions, press)
    axes = read_axes(book, directions)
    store_verdict(book, axes, found)
    store_order(book, axes, found)
    store_plan(book, found)
    store_space(book, found)
    store_governing(book, found)
    if len(directions) == 1:
        across = next((axis for axis, each in axes.items() if each is None), "")
        book.write(CROSS.named("cases"), _case_rows(found, across) if across else [])
    for axis, direction in axes.items():
        if direction:
            press.shared[direction.model] = found.demand[axis]
            _store_direction(book, direction, found, axis)


def _store_direction(book: Book, direction: Direction, found: Verification, axis: str) -> None:
    runs, levels = found.runs[axis], found.basis.levels
    for case in direction.cases:
        if case.level in levels:
            _store_level(book, case, runs.model.heights, runs.demand)
        elif read_value(book, case.named("basis")) is not None:
            columns = [*PEAKS, *(f"bare_{key}" for key in BARE_PEAKS)]
            for stem in ("basis", "failures", "records", *(f"storeys_{key}" for key in columns)):
                book.write(case.named(stem), [])
        damping = found.added_damping.get(axis, {}).get(case.level)
        write_value(book, case.named("added_damping"), damping)
    nominal = runs.demand.at(["site"])[0].suite
    store_histories(book, direction.case(), runs.model, nominal, levels["site"].factor)
    book.write(direction.named("cases"), _case_rows(found, axis))
    failed = [each.status for each in runs.demand.failures()[:1]] * len(runs.model.heights)
    for peak in Peaks._fields:
        for prefix, among in (("", found.basis.sizing_levels), ("highest_", ())):
            values = failed or runs.demand.envelope(f"damper_{peak}", among)
            write_column(book, direction.named(f"envelope_{prefix}{peak}"), values)
    store_frame(book, direction, found, axis)
    store_strength_loss(book, direction.label, found.structure.storeys[axis])
    store_positions(book, direction, runs.demand)
    store_twist(book, direction, found, axis)


def _store_level(book: Book, case: Case, heights: Floats, demand: Demand) -> None:
    bare, damped = demand.bare[case.level], [each.suite for each in demand.at([case.level])]
    profiles = {}
    for prefix, suites, peaks in (("", damped, PEAKS), ("bare_", [bare], BARE_PEAKS)):
        failures = [failure for suite in suites for _, failure in suite.failures]
        for key, peak in peaks.items():
            column: Floats | list[str]
            if failures:
                column = [failures[0].status] * len(heights)
            else:
                each = [demand.of_suite(suite, peak.column) for suite in suites]
                profiles[prefix + key] = column = np.max(each, axis=0)
            write_column(book, case.named(f"storeys_{prefix}{key}"), column)
    if case.level == "site":
        store_profiles(book, case, heights, profiles)
    write_value(book, case.named("basis"), _basis(demand.statistic, bare, damped))
    write_value(book, case.named("failures"), len(demand.failures([case.level])))
    rows = zip(bare.records, bare.outcomes, damped[0].outcomes, strict=True)
    book.write(case.named("records"), [_record_row(*row) for row in rows])


def _case_rows(found: Verification, axis: str) -> list[list[Cell]]:
    demand, rows = found.demand[axis], []
    for case in demand.cases:
        failures = case.suite.failures
        peaks: list[Cell] = [
            failures[0][1].status
            if failures
            else peak.of_building(demand.of_suite(case.suite, peak.column))
            for peak in CASE_PEAKS.values()
        ]
        name = f"{found.basis.levels[case.level].name}, {case.properties.label}"
        rows.append([name, None, None, None, *peaks])
    return rows


def _basis(kind: str, bare: SuiteResult, damped: list[SuiteResult]) -> str:
    records = bare.records
    origin = "artificial" if all(record.artificial for record in records) else "imported"
    words = f"{kind.capitalize()} of {len(records)} {origin} records"
    if len(records) == 1:
        words = f"One {origin} record, {records[0].name}"
    if isinstance(bare, PlanSuite):
        words = (
            words.replace(" record", " pair", 1) + f" in plan, at {len(bare.positions)} positions"
        )
    if len(damped) > 1:
        words += "; worst of the nominal and bound dampers"
    notes = {"Damped": max(suite.note for suite in damped), "Bare": bare.note}
    failed = (f" {which}: {note}." for which, note in notes.items() if note)
    return f"{words}.{''.join(failed)}"


def _record_row(record: Record, bare: Outcome, damped: Outcome) -> list[Cell]:
    """One row of the table, with a blank for each column that a merged cell covers."""
    bare_drift = bare.status if isinstance(bare, Failure) else float(bare.drift_ratio.max())
    if not isinstance(damped, Response):
        return [record.name, None, None, damped.status, None, bare_drift]
    return [
        record.name,
        None,
        None,
        "completed",
        None,
        bare_drift,
        float(damped.drift_ratio.max()),
        float(damped.storey_shear[0]),
        float(damped.damper_force.max()),
        float(damped.damper_stroke.max()),
        float(damped.energy.imbalance),
    ]
