"""A design is one set of dampers, and the cases under which it is verified."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from xlvd.errors import InputError, require
from xlvd.hazard.record import Record
from xlvd.procedures.optimiser import Level, Limits, Problem, at_own_drift, slots_of
from xlvd.procedures.optimiser.edges import with_plane_limits
from xlvd.procedures.optimiser.lines import by_line
from xlvd.structure.storeys import StoreyModel
from xlvd.templates.kit import (
    MAX_STOREYS,
    read_choice,
    read_column,
    read_number,
    read_range,
    read_value,
)
from xlvd.templates.verification.cases import (
    Case,
    Direction,
    read_factors,
    read_model,
    read_optional,
    read_properties,
    read_statistic,
)
from xlvd.templates.verification.optimisation.checks import read_ceilings
from xlvd.templates.verification.plan.reading import Plan, line_factors, read_axis
from xlvd.templates.verification.reading import read_job
from xlvd.templates.verification.structures import read_plane
from xlvd.udfs.arguments import headed_rows
from xlvd.udfs.cells import Cell
from xlvd.udfs.storey_table import COLUMNS
from xlvd.workbook.book import Book

NOT_MET = "not met"  # in place of the cost
LEAST_SHARE = 0.2  # of the design's largest damper: the least size, unless one is typed


@dataclass(frozen=True)
class Kind:
    """How one kind of device is sized and costed, in the words of the sheet."""

    size: str
    size_unit: str
    second: str  # the property that goes with the size
    second_unit: str
    cost: str
    cost_unit: str


# By the column of a storey model that holds the size.
KINDS = {
    "c": Kind("c", "kN·(s/m)^α", "Exponent α", "", "total force capacity, Σ n F", "kN"),
    "ve_area": Kind("area", "m²", "Layer thickness", "m", "elastomer volume, Σ n A t", "m³"),
    "ve_stiffness": Kind(
        "spring",
        "kN/m",
        "Dashpot",
        "kN·s/m",
        "total spring Σ n k, which at one layer thickness goes with elastomer volume",
        "kN/m",
    ),
}
ANY_KIND = Kind("size", "kN, m", "α, thickness or dashpot", "kN, m", "", "")


@dataclass(frozen=True)
class Design:
    direction: Direction
    among: tuple[Direction, ...]  # all those of its template

    @property
    def key(self) -> str:
        return self.direction.key

    @property
    def label(self) -> str:
        return self.direction.label

    @property
    def cases(self) -> tuple[Case, ...]:
        return self.direction.cases

    @property
    def kind(self) -> Kind:
        """As far as the template fixes it."""
        return KINDS.get(self.direction.size_column, ANY_KIND)

    @property
    def title(self) -> str:
        return f"Optimise {self.label}".strip()

    def named(self, stem: str) -> str:
        return self.direction.named(f"opt_{stem}")


def read_levels(book: Book) -> tuple[Level, ...]:
    torsion = read_number(book, "tha_torsion")
    return tuple(
        Level(
            scale,
            (read_optional(book, f"basis_drift_{level}") or math.inf) / torsion,
            str(read_value(book, f"code_level_{level}")),
        )
        for level, scale in read_factors(book).items()
    )


def read_problem(
    book: Book, design: Design, records: Sequence[Record], plan: Plan | None = None
) -> tuple[Problem, Kind]:
    """The whole basis, on the model that verifies, within the verdict's limits and the user's."""
    direction, model = design.direction, read_model(book, design.cases[0])
    layers = [_layers(row) for row in model_rows(book, design)]
    limits = {field.name: _limit(book, design.named(field.name)) for field in fields(Limits)}
    most_sizes = _limit(book, design.named("most_sizes"))
    counts = read_counts(book, design)
    listed = [cell for cell in read_column(book, "opt_catalogue") if isinstance(cell, float)]
    levels, own_drift = read_levels(book), read_choice(book, "opt_drift") == "design"
    try:
        slots = slots_of(model, counts, layers)
        least = read_optional(book, design.named("least_size"))
        problem = Problem(
            model,
            slots,
            tuple(records),
            tuple(replace(each, drift_ratio=1.0) for each in levels) if own_drift else levels,
            Limits(**limits),
            read_statistic(book),
            most_sizes=int(most_sizes) if most_sizes < math.inf else None,
            catalogue=tuple(listed),
            properties=read_properties(book),
            ceilings=read_ceilings(
                book,
                direction,
                read_job(book, design.among, records),
                slots_of(model, counts, layers, 1.0),
            ),
            force_checks=(direction.force_check(book),) if direction.force_check else (),
            least_size=least or LEAST_SHARE * max(slot.start for slot in slots),
            analysed=read_plane(book, direction),
        )
        if direction.tuned:
            problem = replace(problem, tuned=direction.tuned(book))
        if plan:
            problem = _by_line(book, direction, problem, plan, levels)
        if own_drift:
            pairs = zip(at_own_drift(problem).levels, levels, strict=True)
            tighter = (min(pair, key=lambda each: each.drift_ratio) for pair in pairs)
            problem = replace(problem, levels=tuple(tighter))
    except InputError as error:
        raise InputError(f"{design.title}: {error}") from error
    column = "c" if problem.is_viscous else "ve_area" if any(layers) else "ve_stiffness"
    return problem, KINDS[column]


def _by_line(
    book: Book, direction: Direction, problem: Problem, plan: Plan, levels: Sequence[Level]
) -> Problem:
    factors = line_factors(book, direction)
    require(
        len(factors) * len(problem.slots) <= MAX_STOREYS,
        f"{len(factors)} lines of {len(problem.slots)} storeys are more than the {MAX_STOREYS} "
        "places that can be sized: join lines, or optimise in a plane and verify in plan",
    )
    if not isinstance(problem.analysed(problem.model), StoreyModel):
        limits = [each.drift_ratio for each in levels]
        problem = with_plane_limits(problem, limits, read_number(book, "basis_torsion"))
    return by_line(problem, plan.model, read_axis(book, direction), factors, plan.positions)


def _limit(book: Book, name: str) -> float:
    return math.inf if read_value(book, name) is None else read_number(book, name)


def model_rows(book: Book, design: Design) -> list[dict[str, Cell]]:
    return headed_rows("the storey model", read_range(book, design.cases[0].model), COLUMNS)


def _layers(row: dict[str, Cell]) -> tuple[float, float] | None:
    area, thickness = row.get("ve_area"), row.get("ve_thickness")
    if row.get("dampers") and area and isinstance(area, float) and isinstance(thickness, float):
        return area, thickness
    return None


def read_counts(book: Book, design: Design) -> list[int | None]:
    """The count that the user lists for each storey, or None."""
    counts: list[int | None] = [None] * int(read_number(book, "storey_count"))
    storeys = read_column(book, "opt_storey")
    for row, count in enumerate(read_column(book, design.named("count"))):
        storey = storeys[row] if row < len(storeys) else None
        if not isinstance(count, float):
            continue
        where = book.address("opt_storey", row)
        if not isinstance(storey, float) or not 1 <= storey <= len(counts):
            raise InputError(f"{where}: give the storey of this count, from 1 to {len(counts)}")
        if counts[int(storey) - 1] is not None:
            raise InputError(f"{where}: storey {storey:g} is listed twice: keep one row")
        counts[int(storey) - 1] = int(count)
    return counts
