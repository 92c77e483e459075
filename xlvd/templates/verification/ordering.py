"""Storing a verification's schedule on the Schedule sheet."""

import math
from collections.abc import Mapping, Sequence

from xlvd.dampers.devices import Viscous
from xlvd.templates.kit import write_column, write_value
from xlvd.templates.verification.cases import CROSS, Direction
from xlvd.templates.verification.schedule_sheet import LINE_COLUMNS, STOREY_COLUMNS, largest
from xlvd.templates.verification.tendering import cut_to_fit, store_tender
from xlvd.udfs.cells import Cell
from xlvd.verification import Verification
from xlvd.verification._schedule import Ordered
from xlvd.workbook.book import Book

Row = dict[str, Cell]
_NO_BAY = "no bay width"


def store_order(book: Book, axes: Mapping[str, Direction | None], found: Verification) -> None:
    for axis, direction in axes.items():
        entries = [each for each in found.schedule if each.place.direction == axis]
        rows = list(map(_row, entries))
        is_listed = found.structure.twists or direction is None
        listed = [row for row in rows if row["count"]] if is_listed else []
        lines = cut_to_fit(book, (direction or CROSS).named("line_schedule"), listed, "name")
        _store_columns(book, (direction or CROSS).named("line_{}"), LINE_COLUMNS, lines)
        if direction:
            storeys = _storeys(found, axis, rows)
            _store_columns(book, direction.named("schedule_{}"), STOREY_COLUMNS, storeys)
            _store_brief(book, direction, found, axis)
    store_tender(book, found)
    if len(axes) == 1:
        book.write(CROSS.named("line_schedule"), [])


def _store_columns(book: Book, pattern: str, keys: Sequence[str], rows: Sequence[Row]) -> None:
    for key in keys:
        if book.has(name := pattern.format(key)):
            write_column(book, name, (row.get(key) for row in rows))


def _row(entry: Ordered) -> Row:
    place, damper, order = entry.place, entry.damper, entry.order
    row: Row = {"name": place.line or place.direction, "storey": float(place.storey), "count": 0.0}
    row["column"] = _NO_BAY if order.column is None else order.column
    if not damper:
        return row
    groups = {"": order.capacity, "demand_": order.demand, "sized_": order.sized_for}
    for prefix, peaks in (groups | {"margin_": order.margins}).items():
        row |= {prefix + peak: value for peak, value in peaks._asdict().items()}
    row |= {f"governs_{peak}": words for peak, words in entry.governs.items()}
    row |= {key: getattr(order, key) for key in ("brace", "horizontal", "vertical")}
    row |= {"count": float(damper.count), "size": damper.size}
    if damper.k_brace < math.inf:
        row["k"] = row["k_brace"] = damper.k_brace
    if isinstance(damper.device, Viscous):
        row["alpha"] = damper.device.alpha
    if entry.layers:
        row |= {"area": entry.layers[0], "thickness": entry.layers[1], "shear_strain": entry.strain}
    return row


def _most(rows: Sequence[Row], key: str) -> Cell:
    """The largest, or the word that stands in place of a number."""
    cells = [row[key] for row in rows if key in row]
    words = [cell for cell in cells if isinstance(cell, str)]
    return words[0] if words else max((c for c in cells if isinstance(c, float)), default=None)


def _storeys(found: Verification, axis: str, rows: Sequence[Row]) -> list[Row]:
    """A row a storey, with the most of its lines. After a failed run, that word."""
    numbers = range(1, len(found.structure.storeys[axis].storeys) + 1)
    failures, storeys = found.demand[axis].failures(), []
    for number in numbers:
        fitted = [each for at, each in found.dampers.items() if at[:2] == (axis, number)]
        own = [row for row in rows if row["storey"] == number]
        own.sort(key=lambda row: -float(row.get("force") or 0))  # type: ignore[arg-type]
        row = {key: _most(own, key) for key in STOREY_COLUMNS}
        if failures and fitted:
            row = dict.fromkeys(STOREY_COLUMNS, failures[0].status)
        count = float(sum(each.count for each in fitted))
        mean = sum(each.count * each.size for each in fitted) / count if count else None
        storeys.append(row | {"count": count, "size": mean})
    return storeys


def _brief(found: Verification, axis: str) -> Row:
    rows = [_row(each) for each in found.schedule if each.place.direction == axis]
    rows = rows or _storeys(found, axis, rows)
    fitted = [each for at, each in found.dampers.items() if at.direction == axis]
    values: Row = {key: _most(rows, key) or 0.0 for key in ("force", "stroke", "velocity")}
    values["c"] = values["size"] = max((each.size for each in fitted), default=0.0)
    values["brace_force"] = _most(rows, "brace") or 0.0
    values["column_force"] = column = _most(rows, "column") or 0.0
    unknown = column if isinstance(column, str) else "a run failed"
    values["uplift"] = unknown if (uplift := found.uplift(axis)) is None else uplift
    return values


def _store_brief(book: Book, direction: Direction, found: Verification, axis: str) -> None:
    """A template of one direction has one value for both, as its tender has."""
    ways = [axis] if direction.key else list(found.runs)
    count = sum(each.count for at, each in found.dampers.items() if at.direction in ways)
    write_value(book, direction.named("order_count") if direction.key else "order_total", count)
    briefs = [_brief(found, each) for each in ways]
    for stem in briefs[0]:
        if book.has(name := largest(direction, stem)):
            write_value(book, name, _most(briefs, stem))
    write_value(book, direction.named("credited_damping"), found.credited_damping.get(axis))
    write_value(book, direction.named("least_shear"), shear := found.least_shear.get(axis))
    reduction = found.basis.value("reduction")
    least = shear and (shear / reduction if reduction else "needs R or q")
    write_value(book, direction.named("design_shear"), least)
