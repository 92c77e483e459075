"""The checks of the verdict, as limits that the search keeps to."""

import math
from collections.abc import Iterator, Sequence

from xlvd.procedures.optimiser import Ceiling, Slot
from xlvd.procedures.schedule import Margins
from xlvd.structure.storeys import Storey
from xlvd.templates.kit import Calc, Index, Workbook, read_column, read_number
from xlvd.templates.verification.cases import (
    LEVELS,
    Direction,
    PeakLimit,
    read_factors,
    read_sizing_levels,
)
from xlvd.templates.verification.frame_results import ROTATION_LIMITS
from xlvd.templates.verification.plan.results import PLANE_DRIFT
from xlvd.workbook.book import Book

OWN = ("optimise",)

_STRAIN = "Strain of the elastomer at the stroke capacity"
_OF_EVERY_TEMPLATE = ("Damped runs that collapse", "Drift ratio with torsion", PLANE_DRIFT, _STRAIN)
_STROKE_MARGINS = ("stroke_factor", "few_dampers_margin", "enough_dampers")


def peak_limits(direction: Direction) -> list[PeakLimit]:
    hinges = (
        PeakLimit(
            f"{kind}_rotation",
            f"Plastic rotation of a {kind}",
            f"{kind}_rotation",
            f"rotation_limit_{kind}",
            "frame_hinged",
            tuple(LEVELS),
            torsion=True,
        )
        for kind in ROTATION_LIMITS
    )
    return [*direction.limits, *hinges]


def _name(direction: Direction, limit: PeakLimit) -> str:
    return direction.named(f"opt_own_{limit.key}")


def add_limits(workbook: Workbook, directions: Sequence[Direction], strain_limit: str) -> None:
    data = workbook.data
    for direction in directions:
        for each in peak_limits(direction):
            name = _name(direction, each)
            formula = f'IF({each.when},IF(ISNUMBER({each.limit}),{each.limit},""),"")'
            if "[" in formula:
                columns = [Index(), Calc(name, each.check, "", formula)]
                data.table(f"{name}_table", columns, count="storey_count")
            else:
                data.line(name, "", each.check, formula)
            workbook.watch(name, OWN)
    if strain_limit:
        data.line("opt_strain", "", "Limit on the elastomer's strain", strain_limit)
        for name in ("opt_strain", *(f"basis_{key}" for key in _STROKE_MARGINS)):
            workbook.watch(name, OWN)


def read_ceilings(book: Book, direction: Direction, slots: Sequence[Slot]) -> tuple[Ceiling, ...]:
    """A slot's `stroke` is taken as the thickness of its layers."""
    levels = list(read_factors(book))
    margins = Margins(
        torsion=read_number(book, "tha_torsion"),
        **{key: read_number(book, f"basis_{key}") for key in _STROKE_MARGINS},
    )
    storeys = [Storey(1, 1, 1, dampers=each.count, device=each.unit_device) for each in slots]
    found = []
    for each in peak_limits(direction):
        limits = _by_storey(book, _name(direction, each), each, len(slots))
        if each.torsion:
            edge = [margins.torsion] * len(slots)
            if each.quantity.endswith("_rotation"):  # frames always run in a plane
                edge = [read_number(book, "basis_torsion")] * len(slots)
            if each.quantity == "damper_force":
                edge = [margins.for_torsion(storey).force for storey in storeys]
            limits = [limit / factor for limit, factor in zip(limits, edge, strict=True)]
        at = tuple(index for index, level in enumerate(levels) if level in each.levels)
        if at and min(limits) < math.inf:
            found.append(Ceiling(each.check, each.quantity, tuple(limits), at, each.over_bare))
    if book.has("opt_strain"):
        found += _strain_ceilings(book, levels, margins, storeys, slots)
    return tuple(found)


def _by_storey(book: Book, name: str, limit: PeakLimit, count: int) -> list[float]:
    cells = read_column(book, name) + [None] * count
    cells = cells[:count] if book.size(name)[0] > 1 else cells[:1] * count
    held = {"every": range(count), "base": [0], "top": [count - 1]}[limit.storey]
    return [
        cell if at in held and isinstance(cell, float) else math.inf
        for at, cell in enumerate(cells)
    ]


def _strain_ceilings(
    book: Book,
    levels: Sequence[str],
    margins: Margins,
    storeys: Sequence[Storey],
    slots: Sequence[Slot],
) -> Iterator[Ceiling]:
    """As on Schedule, a rare level that the code does not ask for takes no margin."""
    strain = read_number(book, "opt_strain")
    beyond = "rare" in levels and bool(read_sizing_levels(book))
    strokes = [slot.stroke * strain / margins.torsion for slot in slots]
    if min(strokes) < math.inf:
        pairs = zip(strokes, storeys, strict=True)
        margins = margins.with_fewest(0)  # the search may leave any storey or line empty
        sized = tuple(stroke / margins.on_device(storey).stroke for stroke, storey in pairs)
        yield Ceiling(_STRAIN, "damper_stroke", sized, tuple(range(len(levels) - beyond)))
        if beyond:
            yield Ceiling(_STRAIN, "damper_stroke", tuple(strokes), (len(levels) - 1,))


def kept_checks(book: Book, directions: Sequence[Direction]) -> tuple[str, ...]:
    """How the labels start of the checks that the search keeps to."""
    labels = [each.check for direction in directions for each in peak_limits(direction)]
    labels += [each.force_check(book).label for each in directions if each.force_check]
    return (*_OF_EVERY_TEMPLATE, *labels)


def beyond_dampers(book: Book, directions: Sequence[Direction]) -> str:
    """In words, the checks that fail whatever the dampers; empty if there are none."""
    kept = kept_checks(book, directions)
    failing = [str(row[0]) for row in book.read("xlvd_checks") if row[5] == "FAIL"]
    others = [f'"{label}"' for label in failing if not label.startswith(kept)]
    if not others:
        return ""
    return f"no dampers can cure {' and '.join(others)} on Checks: correct that first"
