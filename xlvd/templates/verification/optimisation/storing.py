"""Filling the sheet Optimised, and keeping the optimum's dampers until they are adopted."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, astuple
from typing import Any

import numpy as np

from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.errors import require
from xlvd.structure.sections import Box, Tube
from xlvd.templates.kit import read_column, write_column, write_value
from xlvd.templates.kit.findings import worded_in
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.kit.units.systems import shown_beside
from xlvd.templates.verification.cases import CROSS, Direction
from xlvd.templates.verification.optimisation.sheets import CURVES, KINDS, STOREY_COLUMNS
from xlvd.udfs.cells import Cell
from xlvd.verification import Damper, Optimum, Place, Verification
from xlvd.verification._dampers import Dampers, merged
from xlvd.verification._optimiser._found import Design, Use
from xlvd.verification._optimiser._sketch import amount_of
from xlvd.verification._schedule import Ordered
from xlvd.workbook.book import Book
from xlvd.workbook.outcome import shown_name

NOT_MET = "not met"  # in place of a price or a cost, so that no saving is claimed
_DEAREST_CHARTED = 3.0  # times the dearest optimum; dearer equal dampers would flatten the chart
_WORTH_A_ROW = 0.5  # of a limit that cannot fail the design
_PARTS = {kind.__name__: kind for kind in (Viscous, Viscoelastic, Tube, Box)}


def store(book: Book, axes: Mapping[str, Direction | None], found: Optimum) -> None:
    best = found.closest
    write_value(book, "opt_finding", worded_in(str(found), units_of(book)))
    is_offered = best.passes or best.needs_stronger_members
    write_value(book, "opt_price", best.price if is_offered else NOT_MET)
    write_value(book, "opt_start_price", _start_price(found.start))
    write_value(book, "opt_basis", _basis(best.verification))
    _store_dampers(book, best.verification.dampers if is_offered else {})
    for axis, direction in axes.items():
        _store_storeys(book, direction or CROSS, found, axis)
        if direction:
            shown = [way for way, each in axes.items() if each in (direction, None)]
            _store_outcome(book, direction, found, axis, shown)
            _store_charts(book, direction, found, axis)
    if len(axes) == 1:
        book.write(CROSS.named("opt_storeys"), [])
    book.show_sheet("opt_basis")


def _start_price(start: Design | None) -> Cell:
    return None if start is None else start.price if start.price < math.inf else "run fails"


def _store_dampers(book: Book, dampers: Dampers) -> None:
    """Whole, as text, since the sheet's table has too little of them to analyse them again."""

    def part(value: Viscous | Viscoelastic | Tube | Box | None) -> object:
        return value and [type(value).__name__, astuple(value)]

    rows = [
        json.dumps([at, asdict(each) | {"device": part(each.device), "tube": part(each.tube)}])
        for at, each in dampers.items()
    ]
    most = book.size("xlvd_optimum")[0]
    require(len(rows) <= most, f"the optimum has more than {most} places: allow fewer dampers")
    write_column(book, "xlvd_optimum", rows)


def stored_dampers(book: Book) -> dict[Place, Damper]:
    def frozen(value: object) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    found = {}
    for row in filter(None, read_column(book, "xlvd_optimum")):
        place, values = json.loads(str(row))
        for key in filter(values.get, ("device", "tube")):
            values[key] = _PARTS[values[key][0]](*map(frozen, values[key][1]))
        found[Place(*place)] = Damper(**values | {"layers": frozen(values["layers"])})
    return found


def _basis(found: Verification) -> str:
    damper = next(iter(found.dampers.values()), None)
    is_fluid = not damper or isinstance(damper.device, Viscous)
    kind = KINDS["c" if is_fluid else "ve_area" if damper and damper.layers else "ve_stiffness"]
    count = len(found.records)
    return (
        f"Cost is {kind.cost}, in {kind.cost_unit}. Size is the {kind.size} of one damper, in "
        f"{kind.size_unit}. {found.basis.statistic_of(count).capitalize()} of {count} "
        f"record{'s' * (count > 1)}, in the worst case of the basis."
    )


def _store_outcome(
    book: Book, direction: Direction, found: Optimum, axis: str, shown: Sequence[str]
) -> None:
    best, name = found.closest, direction.named
    unmet = [each for each in best.unmet if each.direction in ("", *shown)]
    outcome = f"LIMITS NOT MET. {unmet[0].words}" if unmet else "Every limit is met."
    write_value(book, name("opt_outcome"), worded_in(outcome, units_of(book)))
    uses = [each for each in best.uses if each.check.direction in shown]
    write_value(book, name("opt_unseen"), None if unmet else _on_unseen(best, uses))
    for stem, design in {"start_cost": found.start, "uniform_cost": found.equal}.items():
        no_equal = "not sought" if best.verification.structure.shares_bays else "none found"
        lacking = "no dampers" if stem == "start_cost" else no_equal
        amount = design.amounts.get(axis, "run fails") if design else lacking
        write_value(book, name(f"opt_{stem}"), amount)
    write_value(book, name("opt_cost"), NOT_MET if unmet else best.amounts.get(axis))
    uses = [each for each in uses if not each.is_wish or each.ratio > _WORTH_A_ROW]
    most_used = sorted(uses, key=lambda each: -each.ratio)[: book.size(name("opt_usage"))[0]]
    before = {each.key: each for each in (found.start.uses if found.start else ())}
    for table, system in ((name("opt_usage"), ""), (shown_name(name("opt_usage")), units_of(book))):
        rows = [_usage_row(e, before.get(e.key), system) for e in uses if e in most_used]
        book.write(table, rows)


def _on_unseen(design: Design, uses: Sequence[Use]) -> str:
    if design.collapses_on_unseen:
        return "WARNING. A run under the further records collapses or fails. Strengthen the frame."
    worst = max((each.unseen or 0.0 for each in uses if not each.is_wish), default=0.0)
    words = f"With an allowance for scatter, they reach {100 * worst:.0f} % of the nearest limit."
    return words * bool(worst)


def _usage_row(use: Use, before: Use | None, system: str) -> list[Cell]:
    """With a blank for each column that a merged cell covers. With no `system`, in kN and m."""
    check = use.check
    shown = shown_beside(system, check.unit, check.label) if system else None
    unit = shown.label if shown else check.unit
    factor = 100.0 if unit == "%" else 1 / shown.size if shown else 1.0
    start, value = (
        each.check.value * factor if each and isinstance(each.check.value, float) else "–"
        for each in (before, use)
    )
    status = "met" if check.status == "PASS" else "in doubt" if use.is_wish else "NOT MET"
    unseen = (
        (each and not each.is_wish and each.ratio <= 1 and each.unseen) or "–"
        for each in (before, use)
    )
    peaks = (check.limit * factor, start, value, float(check.storey) or None)
    return [check.label, None, None, unit, *peaks, use.ratio, status, *unseen]


def _store_storeys(book: Book, direction: Direction, found: Optimum, axis: str) -> None:
    rows = list(_storeys(found, axis))
    for key in STOREY_COLUMNS:
        write_column(book, direction.named(f"opt_storeys_{key}"), (row.get(key) for row in rows))


def _storeys(found: Optimum, axis: str) -> Iterator[dict[str, Cell]]:
    best = found.closest.verification
    start = merged(found.start.verification.dampers) if found.start else {}
    demand = best.demand[axis]
    drifts = None if demand.failures() else demand.envelope("drift_ratio").tolist()
    for number in range(1, len(best.structure.storeys[axis].storeys) + 1):
        at, row = Place(axis, number), dict[str, Cell](place=float(number), count=0.0)
        row["start"] = start[at].size if at in start else None
        row["drift_ratio"] = drifts and drifts[number - 1]
        if own := {place.line: e for place, e in best.dampers.items() if place[:2] == at[:2]}:
            row |= _of_damper(next(iter(own.values())))
            row |= {
                "count": float(sum(each.count for each in own.values())),
                "where": "; ".join(own),
            }
        if ordered := [each for each in best.schedule if each.damper and each.place[:2] == at[:2]]:
            row |= _peaks(best, ordered)
        yield row


def _of_damper(damper: Damper) -> dict[str, Cell]:
    device = damper.device
    second = device.alpha if isinstance(device, Viscous) else device.c
    return {
        "size": damper.size,
        "second": damper.layers[1] if damper.layers else second,
        "angle": damper.angle,
        "k_brace": damper.k_brace if damper.k_brace < math.inf else "rigid",
    }


def _peaks(found: Verification, ordered: Sequence[Ordered]) -> dict[str, Cell]:
    demand, row = found.demand[ordered[0].place.direction], dict[str, Cell]()
    for peak in ("force", "stroke", "velocity"):
        where = (found.structure.device(each.place, peak) for each in ordered)
        row[peak] = max(float(demand.envelope(name)[at]) for name, at in where)
    return row | {"cost": amount_of(found.structure, demand, ordered)}


def _store_charts(book: Book, direction: Direction, found: Optimum, axis: str) -> None:
    curves = _curves(found, axis)
    for curve in CURVES:
        for at, letter in enumerate("xy"):
            values = (point[at] for point in curves.get(curve, ()))
            write_column(book, direction.named(f"opt_{curve}_{letter}s"), values)
    heights = found.closest.verification.structure.storeys[axis].heights
    tops = np.cumsum(heights)
    profile = {"level": np.column_stack([tops - heights, tops]).ravel()}
    for stem, design in {"start": found.start, "size": found.closest}.items():
        totals = np.zeros(tops.size)
        for place, each in design.verification.dampers.items() if design else ():
            totals[place.storey - 1] += each.count * each.size * (place.direction == axis)
        profile[stem] = np.repeat(totals, 2)
    for stem, column in profile.items():
        write_column(book, direction.named(f"opt_profile_{stem}"), column)


def _curves(found: Optimum, axis: str) -> dict[str, list[tuple[float, float]]]:
    """Points of drift ratio and cost. Of several levels, the one that governs gives the drift."""
    if not (governing := found.closest.governing_drift(axis)):
        return {}
    points = found.curves.get(axis, ())
    least = [(each.drift, each.amount) for each in points if each.amount]
    dearest = _DEAREST_CHARTED * max((amount for _, amount in least), default=math.inf)
    curves = {"least": least}
    curves["uniform"] = [(e.drift, e.equal) for e in points if e.equal and e.equal <= dearest]
    for stem, design in {"start": found.start, "best": found.closest}.items():
        curves[stem] = [
            (float(each.check.value), design.amounts[axis])
            for each in (design.uses if design else ())
            if design and each.key == governing.key
        ]
    return curves
