"""Reading the mounts and the catalogue, and storing the tender in the workbook's own units."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xlvd.dampers.devices import Viscous
from xlvd.errors import InputError
from xlvd.templates.kit import read_choice, read_column, read_number, write_value
from xlvd.templates.kit.units.book import units_of
from xlvd.templates.kit.units.systems import Unit, shown_in, small_length
from xlvd.templates.verification.cases import Direction, read_optional
from xlvd.templates.verification.tender_sheet import TABLES
from xlvd.udfs.cells import Cell
from xlvd.verification import Catalogue, Verification
from xlvd.verification._dampers import MOUNTS, Dampers
from xlvd.verification._findings import figure
from xlvd.verification._schedule import Ordered
from xlvd.verification._tender import DamperType
from xlvd.workbook.book import Book

Row = dict[str, Cell]
_BRIEFLY = 3  # types
# What is shown is rounded, or in inches it would run to fifteen digits.
_DIGITS = {"c": 5, "area": 5, "dashpot": 5, "thickness": 4, "stroke": 5, "length": 3}


def read_catalogue(book: Book) -> Catalogue:
    forces, strokes = (
        tuple(each for each in read_column(book, f"catalogue_{key}") if isinstance(each, float))
        for key in ("force", "stroke")
    )
    types, inches = int(read_number(book, "damper_types")), units_of(book) == "kip-in"
    found = Catalogue(forces, tuple(each / 1000 for each in strokes), types, inches)
    if not book.has("size_braces"):
        return replace(found, own_braces=True)
    is_sized = read_choice(book, "size_braces") == "yes"
    return replace(found, tubes=read_choice(book, "brace_tubes"), size_braces=is_sized)


def with_mount(book: Book, direction: Direction, dampers: Dampers) -> Dampers:
    if not book.has(name := direction.named("mount")):
        return dampers
    mount, factor = read_choice(book, name), read_optional(book, direction.named("magnification"))
    try:
        return {
            at: replace(each, mount=mount * (mount in MOUNTS), magnification=factor)
            for at, each in dampers.items()
        }
    except InputError as error:
        raise type(error)(f"{book.address(name)}: {error}") from None


def store_tender(book: Book, found: Verification) -> None:
    tender, system = found.tender, units_of(book)
    fluid = [each for each in tender.types if isinstance(each.device, Viscous)]
    marks = tender.marks
    places = sorted((e for e in found.schedule if e.place in marks), key=lambda e: e.place)
    rows = {
        "tender_fluid": list(map(_type, fluid)),
        "tender_elastomer": [
            _material(book, each) | _type(each) for each in tender.types if each not in fluid
        ],
        "tender_places": [_place(marks[each.place], each) for each in places],
        "tender_tests": [each._asdict() for each in tender.tests],
    }
    for table in filter(book.has, rows):
        _store(book, table, rows[table], system)
    cold, warm = tender.temperatures if tender.types else (None, None)
    values = {"types": len(tender.types), "cold": cold, "warm": warm}
    values |= {"test_frequency": max(tender.frequencies, default=None)}  # type: ignore[dict-item]
    words = {"in_brief": _in_brief(tender.types, system), "catalogue": tender.catalogue}
    for stem, value in (values | words).items():
        if book.has(name := f"order_{stem}"):
            write_value(book, name, value)


def cut_to_fit(book: Book, table: str, rows: Sequence[Row], first: str) -> Sequence[Row]:
    """If there are too many, the last row says so in its column `first`. The report has all."""
    spare = len(rows) - book.size(table)[0]
    return [*rows[: -spare - 1], {first: f"{spare + 1} more"}] if spare > 0 else rows


def _store(book: Book, table: str, rows: Sequence[Row], system: str) -> None:
    rows = cut_to_fit(book, table, rows, "mark")
    for key, (_, unit, _, _) in TABLES[table].items():
        if book.has(name := f"{table}_{key}"):
            shown = small_length(system) if unit == "mm" else shown_in(system, unit)
            book.write(name, [[_shown(row, key, shown)] for row in rows])


def _shown(row: Row, key: str, unit: Unit | None) -> Cell:
    value, alpha = row.get(key), row.get("alpha")
    if not isinstance(value, float):
        return value or None
    if unit:
        value *= unit.length ** (alpha if isinstance(alpha, float) else 1.0) / unit.size
    return float(f"{value:.{_DIGITS.get(key, 9)}g}")


def _type(kind: DamperType) -> Row:
    row: Row = {"mark": kind.mark, "count": float(kind.count), "tested": float(kind.tested)}
    row |= {"thermal": kind.thermal, **kind.rated._asdict()}
    row |= {f"test_{peak}": value for peak, value in kind.demand._asdict().items()}
    if isinstance(device := kind.device, Viscous):
        return row | {"c": device.c, "alpha": device.alpha}
    if kind.layers:
        row |= {"area": kind.layers[0], "thickness": kind.layers[1]}
    return row if device.arms else row | {"spring": device.k, "dashpot": device.c}


def _material(book: Book, kind: DamperType) -> Row:
    """Its name, where a material and its layers stand in place of a spring."""
    names = read_column(book, "storey_ve_material") if book.has("storey_ve_material") else []
    storey = kind.places[0].place.storey
    name = next(iter(names[storey - 1 : storey]), None)
    return {"spring": name if name and "=" not in str(name) else "on Inputs"}


def _place(mark: str, ordered: Ordered) -> Row:
    place, damper, brace = ordered.place, ordered.damper, ordered.brace
    assert damper
    row: Row = {"mark": mark, "storey": float(place.storey), "count": float(damper.count)}
    row |= {"line": f"{place.direction}, {place.line}".rstrip(", "), "factor": damper.factor}
    row["mount"] = damper.stands_in.capitalize()
    row["stiffness"] = damper.k_brace if damper.k_brace < math.inf else "rigid"
    if not brace:
        return row | {"tube": "yours" if damper.stands_in == "other" else "no bay width"}
    tube = f"{len(brace.mount.bars)} × {brace.tube.name}" if brace.tube else "no tube will do"
    return row | {"length": brace.mount.room, "tube": tube, "bar_force": brace.force}


def _in_brief(types: Sequence[DamperType], system: str) -> str:
    """Such as "D1: 24 of 500 kN, ±50 mm"."""
    force = shown_in(system, "kN") or Unit("kN", 1.0)
    stroke = small_length(system)
    words = [
        f"{each.mark}: {each.count} of {figure(each.rated.force / force.size, force.label)}, "
        f"±{figure(each.rated.stroke / stroke.size, stroke.label)}"
        for each in types[:_BRIEFLY]
    ]
    more = len(types) - _BRIEFLY
    return "; ".join(words) + f"; and {more} more" * (more > 0)
