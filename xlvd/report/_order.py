"""The dampers to order, and how each capacity follows from the demand."""

from collections.abc import Iterator, Sequence

from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.report._content import Block, Section
from xlvd.report._units import Column, Units
from xlvd.verification import Damper, Place, Verification

_PEAKS = {"force": "kN", "stroke": "m", "velocity": "m/s"}


def place_column(found: Verification, places: Sequence[Place]) -> Column:
    words = ([found.structure.named(e.direction), e.line, str(e.storey)] for e in places)
    return "Storey", "", [", ".join(filter(None, each)) for each in words]


def device_columns(dampers: Sequence[Damper], units: Units) -> list[Column]:
    viscous = [e.device if isinstance(e.device, Viscous) else None for e in dampers]
    elastic = [e.device if isinstance(e.device, Viscoelastic) else None for e in dampers]
    return [
        ("c", units.viscous, [each and units.coefficient(each.c, each.alpha) for each in viscous]),
        ("α", "", [each and each.alpha for each in viscous]),
        ("Spring", "kN/m", [each and each.k for each in elastic]),
        ("Dashpot", "kN·s/m", [(each and each.c) or None for each in elastic]),
    ]


def order(found: Verification, units: Units) -> Iterator[Section]:
    ordered = {each.place: each for each in found.schedule if each.damper}
    places, dampers = list(found.dampers), list(found.dampers.values())
    if not places:
        yield Section("Dampers to order", ["The design has no dampers."])
        return
    rows = [ordered.get(each) for each in places]
    basis, blocks = found.basis, list[Block]()
    if len(ordered) < len(places):
        blocks.append("Where a run has failed there are no capacities, and nothing can be ordered.")
    blocks.append(
        units.table(
            place_column(found, places),
            ("Count", "", [each.count for each in dampers]),
            *device_columns(dampers, units),
            ("Layers", "m²", [e and e.layers and e.layers[0] for e in rows]),
            ("Thickness", "m", [e and e.layers and e.layers[1] for e in rows]),
            *(
                (peak.capitalize(), unit, [e and getattr(e.order.capacity, peak) for e in rows])
                for peak, unit in _PEAKS.items()
            ),
            ("Angle", "°", [each.angle for each in dampers]),
            ("Brace", "kN/m", [units.text(e.k_brace, "kN/m") or "rigid" for e in dampers]),
        )
    )
    low, high, cold, warm = (
        units.text(basis.number(each)) for each in ("lower_bound", "upper_bound", "cold", "warm")
    )
    blocks.append(
        f"{sum(each.count for each in dampers)} dampers in all. Values are of one damper, along "
        f"its axis, and the stroke is each way. Its force must stay within {low} to {high} times "
        f"the nominal law, from {cold} to {warm} °C."
    )
    yield Section("Dampers to order", blocks)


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
    yield Section("From demand to capacity", [units.table(*columns), note] if rows else [])
