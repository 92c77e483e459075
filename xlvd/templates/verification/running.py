"""The run button: every case of the basis over the design suite, stored in the workbook."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.response import Failure, Outcome, Response
from xlvd.dynamics.studies import SuiteResult
from xlvd.hazard.record import Record
from xlvd.procedures.base_shear import least_base_shear, record_shear_ratios
from xlvd.procedures.demand import Demand, LoadCase, run_demand
from xlvd.procedures.plan_demand import PlanSuite, run_plan_demand, worst_view
from xlvd.procedures.schedule import Peaks
from xlvd.structure.storeys import StoreyModel
from xlvd.templates.kit import Press, read_value, write_column, write_value
from xlvd.templates.records import design_suite
from xlvd.templates.records.suite import site_of
from xlvd.templates.verification.cases import (
    Case,
    Direction,
    read_factors,
    read_model,
    read_optional,
    read_properties,
    read_sizing_levels,
    read_statistic,
)
from xlvd.templates.verification.frame_results import store_frame
from xlvd.templates.verification.plan.reading import read_axis, read_plan
from xlvd.templates.verification.plan.results import store_plan, store_plane_drifts, store_positions
from xlvd.templates.verification.plan.schedule import store_line_schedule
from xlvd.templates.verification.results_sheet import BARE_PEAKS, CASE_PEAKS, PEAKS
from xlvd.templates.verification.structures import read_structure
from xlvd.templates.verification.traces import store_histories, store_profiles
from xlvd.udfs.cells import Cell
from xlvd.units import Floats
from xlvd.workbook.book import Book


def suite_of(press: Press) -> list[Record]:
    """The design suite, made once for all the actions of a press."""
    if "suite" not in press.shared:
        press.shared["suite"] = design_suite(press.book)
        press.book.recalculate()  # a spectrum taken from the suite changes the design
    return press.shared["suite"]


def run_directions(directions: Sequence[Direction], press: Press) -> None:
    """Leaves each direction's `Demand` in `press.shared`, under the name of its model."""
    book, records = press.book, suite_of(press)
    models = [read_model(book, direction.case()) for direction in directions]
    levels, properties, statistic = read_factors(book), read_properties(book), read_statistic(book)
    basis = (records, levels, properties, statistic)
    in_plan: dict[str, Demand] = {}
    if plan := read_plan(book, directions):
        progress = partial(_progress, book, "Time history in plan")
        in_plan = run_plan_demand(plan.model, *basis, plan.positions, progress=progress)
    store_plan(book, plan, in_plan)
    for direction, model in zip(directions, models, strict=True):
        analysed, axis = read_structure(book, direction), read_axis(book, direction)
        chosen, in_plane = analysed(model), None
        # A plan's storeys only shear, so frames and storeys that bend are run beside it.
        if not (plan and isinstance(chosen, StoreyModel)):
            progress = partial(_progress, book, direction.titled("Time history"))
            in_plane = run_demand(model, *basis, analysed=analysed, progress=progress)
        demand = in_plane if in_plane and not plan else in_plan[axis]
        press.shared[direction.model] = demand
        for case in direction.cases:
            store = _store_level if case.level in levels else _clear_level
            store(book, case, model, demand)
        nominal = demand.at(["site"])[0].suite
        traced = worst_view(plan.model, axis, nominal) if plan else chosen
        store_histories(book, direction.case(), traced, nominal, levels["site"])
        _store_cases(book, direction, demand)
        _store_envelope(book, direction, model, demand)
        _store_base_shears(book, direction, model, records)
        frame = chosen if isinstance(chosen, FrameModel) else None
        store_frame(book, direction, frame, in_plane or demand)
        store_positions(book, direction, demand)
        store_plane_drifts(book, direction, in_plane if plan else None, demand)
        store_line_schedule(book, direction, plan, demand)


def _progress(book: Book, words: str, done: int, total: int) -> None:
    book.progress(f"{words}: {done} of {total} runs")


def _clear_level(book: Book, case: Case, model: StoreyModel, demand: Demand) -> None:
    if read_value(book, case.named("basis")) is not None:
        columns = [*PEAKS, *(f"bare_{key}" for key in BARE_PEAKS)]
        for stem in ("basis", "failures", "records", *(f"storeys_{key}" for key in columns)):
            book.write(case.named(stem), [])


def _store_level(book: Book, case: Case, model: StoreyModel, demand: Demand) -> None:
    bare, damped = demand.bare[case.level], [each.suite for each in demand.at([case.level])]
    profiles = {}
    for prefix, suites, peaks in (("", damped, PEAKS), ("bare_", [bare], BARE_PEAKS)):
        failures = [failure for suite in suites for _, failure in suite.failures]
        for key, peak in peaks.items():
            column: Floats | list[str]
            if failures:
                column = [failures[0].status] * len(model.storeys)
            else:
                each = [demand.of_suite(suite, peak.column) for suite in suites]
                profiles[prefix + key] = column = np.max(each, axis=0)
            write_column(book, case.named(f"storeys_{prefix}{key}"), column)
    if case.level == "site":
        store_profiles(book, case, model.heights, profiles)
    write_value(book, case.named("basis"), _basis(demand.statistic, bare, damped))
    write_value(book, case.named("failures"), len(demand.failures([case.level])))
    rows = zip(bare.records, bare.outcomes, damped[0].outcomes, strict=True)
    book.write(case.named("records"), [_record_row(*row) for row in rows])


def _described(book: Book, case: LoadCase) -> str:
    return f"{read_value(book, f'code_level_{case.level}')}, {case.properties.label}"


def _store_cases(book: Book, direction: Direction, demand: Demand) -> None:
    rows = []
    for case in demand.cases:
        failures = case.suite.failures
        peaks: list[Cell] = [
            failures[0][1].status
            if failures
            else peak.of_building(demand.of_suite(case.suite, peak.column))
            for peak in CASE_PEAKS.values()
        ]
        rows.append([_described(book, case), None, None, None, *peaks])
    book.write(direction.named("cases"), rows)


def _store_envelope(book: Book, direction: Direction, model: StoreyModel, demand: Demand) -> None:
    name, failures = direction.named, demand.failures()
    sizing = read_sizing_levels(book)
    for peak in Peaks._fields:
        quantity = f"damper_{peak}"
        for prefix, levels in (("", sizing), ("highest_", ())):
            words = [failure.status for failure in failures[:1]] * len(model.storeys)
            values = words or demand.envelope(quantity, levels)
            write_column(book, name(f"envelope_{prefix}{peak}"), values)
        if book.has(name(f"governs_{peak}")):
            worst = zip([] if failures else demand.governing(quantity), model.storeys, strict=False)
            labels = (_described(book, case) if each.dampers else None for case, each in worst)
            write_column(book, name(f"governs_{peak}"), labels)


def _store_base_shears(
    book: Book, direction: Direction, model: StoreyModel, records: Sequence[Record]
) -> None:
    site, name = site_of(book), direction.named
    rules = read_optional(book, "basis_added_cap"), read_optional(book, "basis_least_shear")
    write_value(book, name("least_shear"), least_base_shear(model, site, *rules))
    each = mean = None
    if read_optional(book, "code_record_shear_each"):
        ratios = record_shear_ratios(model, records, site)
        each, mean = ratios.min(), ratios.mean()
    write_value(book, name("record_shear_each"), each)
    write_value(book, name("record_shear_mean"), mean)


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
