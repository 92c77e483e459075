"""The dampers to order, and how each capacity follows from the demand."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from xlvd.dampers.devices import Device, Viscoelastic, Viscous
from xlvd.report._content import Block, Section, Table
from xlvd.report._units import HEIGHT, Column, Units
from xlvd.verification import Place, Verification
from xlvd.verification._tender import DamperType

_PEAKS = {"force": "kN", "stroke": "m", "velocity": "m/s"}


def place_column(found: Verification, places: Sequence[Place]) -> Column:
    words = ([found.structure.named(e.direction), e.line, str(e.storey)] for e in places)
    parts = {"along": len(found.runs) > 1, "bay or line": any(e.line for e in places), "storey": 1}
    heading = ", ".join(part for part, is_there in parts.items() if is_there).capitalize()
    return heading, "", [", ".join(filter(None, each)) for each in words]


def device_columns(devices: Sequence[Device], units: Units) -> list[Column]:
    viscous = [each if isinstance(each, Viscous) else None for each in devices]
    # With Maxwell arms, the spring and the dashpot are only a part of it.
    elastic = [e if isinstance(e, Viscoelastic) and not e.arms else None for e in devices]
    return [
        ("c", units.viscous, [each and units.coefficient(each.c, each.alpha) for each in viscous]),
        ("α", "", [each and each.alpha for each in viscous]),
        ("Spring", "kN/m", [each and each.k for each in elastic]),
        ("Dashpot", "kN·s/m", [(each and each.c) or None for each in elastic]),
    ]


def order(found: Verification, units: Units) -> Iterator[Section]:
    tender = found.tender
    if not tender.types:
        failed = "A run has failed, so there are no capacities, and nothing can be ordered."
        yield Section(
            "Dampers to order", [failed if found.dampers else "The design has no dampers."]
        )
    else:
        low, high, cold, warm = map(units.text, (*tender.bounds, *tender.temperatures))
        note = (
            f"{sum(each.count for each in tender.types)} dampers in all. Values are of one damper, "
            f"along its axis, and the stroke is each way. Its force must stay within {low} to "
            f"{high} times the nominal law, from {cold} to {warm} °C. Ratings are rounded up to: "
            f"{tender.catalogue.lower()}."
        )
        tests = [f"{each.stage} tests ({each.clause}): {each.words}" for each in tender.tests]
        yield Section("Dampers to order", [_types(tender.types, units), note, *tests])
    if found.dampers:
        blocks = [_places(found, units)]
        if None not in (uplifts := [found.uplift(each) for each in found.runs]):
            most = units.text(max(filter(None, uplifts), default=0.0), "kN")
            blocks.append(f"The largest uplift of a footing is {most} {units.label('kN')}.")
        yield Section("Where each damper stands", blocks)


def _types(types: Sequence[DamperType], units: Units) -> Block:
    return units.table(
        ("Type", "", [each.mark for each in types]),
        ("Count", "", [each.count for each in types]),
        *device_columns([each.device for each in types], units),
        ("Area, all layers", "m²", [each.layers and each.layers[0] for each in types]),
        ("Layer thickness", "m", [each.layers and each.layers[1] for each in types]),
        *(
            (f"Rated {peak}", unit, [getattr(each.rated, peak) for each in types])
            for peak, unit in _PEAKS.items()
        ),
        ("Thermal stroke", "m", [each.thermal for each in types]),
        ("Tested in production", "", [each.tested for each in types]),
    )


def _places(found: Verification, units: Units) -> Block:
    places, marks = (
        sorted(found.dampers, key=lambda e: (e.direction, e.line, e.storey)),
        found.tender.marks,
    )
    dampers = [found.dampers[each] for each in places]
    by_place = {each.place: each.brace for each in found.schedule}
    braces = [by_place.get(each) for each in places]
    bars = [each and each.tube and f"{len(each.mount.bars)} × {each.tube.name}" for each in braces]
    table = units.table(
        place_column(found, places),
        ("Type", "", [marks.get(each) for each in places]),
        ("Count", "", [each.count for each in dampers]),
        *([] if marks else device_columns([each.device for each in dampers], units)),
        ("Mount", "", [each.stands_in for each in dampers]),
        ("Stroke / drift", "", [each.factor for each in dampers]),
        ("Pin to pin, at most", HEIGHT, [each and each.mount.room for each in braces]),
        *([] if found.basis.catalogue.own_braces else [("Bars", "", bars)]),
        ("Brace stiffness", "kN/m", [units.text(e.k_brace, "kN/m") or "rigid" for e in dampers]),
    )
    return Table(table.headings, list(_in_runs(places, table.rows)))


def _in_runs(places: Sequence[Place], rows: Sequence[Sequence[str]]) -> Iterator[Sequence[str]]:
    """Storeys that follow one another and are alike share a row."""

    def run(at: int) -> object:
        return places[at].direction, places[at].line, places[at].storey - at, rows[at][1:]

    for _, (first, *others) in groupby(range(len(places)), run):
        name, *cells = rows[first]
        yield [f"{name} to {places[others[-1]].storey}" if others else name, *cells]


def working(found: Verification, units: Units) -> Iterator[Section]:
    rows = [each for each in found.schedule if each.damper]
    cases = list(dict.fromkeys(each.governs[peak] for each in rows for peak in _PEAKS))
    letters = {case: chr(ord("a") + at) for at, case in enumerate(cases)}
    columns = [place_column(found, [each.place for each in rows])]
    for at, (peak, unit) in enumerate(_PEAKS.items()):
        marked = [
            f"{units.text(e.order.demand[at], unit)}\xa0({letters[e.governs[peak]]})" for e in rows
        ]
        is_same = all(each.order.sized_for[at] == each.order.demand[at] for each in rows)
        columns += [
            (f"{peak.capitalize()} demand", units.label(unit), marked),
            ("Sized for", unit, [None if is_same else each.order.sized_for[at] for each in rows]),
            ("Margin", "", [each.order.margins[at] for each in rows]),
            ("Capacity", unit, [each.order.capacity[at] for each in rows]),
        ]
    key = "; ".join(f"({letter}) {case}" for case, letter in letters.items())
    note = f"Demands are the worst of all cases, with torsion. Governed by: {key}."
    if any(each.order.sized_for != each.order.demand for each in rows):
        note += " The margin is on the value that is sized for. No capacity is below its demand."
    yield Section("From demand to capacity", [units.table(*columns), note] if rows else [])
