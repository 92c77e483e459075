"""The limits of the verdict, as the search keeps to them."""

import math
from collections.abc import Sequence

import numpy as np

from xlvd.procedures.optimiser import Ceiling, Slot
from xlvd.structure.storeys import Storey
from xlvd.templates.kit.findings import FOUND_CHECKS
from xlvd.templates.verification.cases import Direction
from xlvd.templates.verification.plan.reading import read_axis
from xlvd.templates.verification.reading import Job
from xlvd.verification._verify import limits_of
from xlvd.workbook.book import Book

OWN = ("optimise",)


def read_ceilings(
    book: Book, direction: Direction, job: Job, slots: Sequence[Slot]
) -> tuple[Ceiling, ...]:
    """A slot's `stroke` is taken as the thickness of its layers."""
    basis, levels, found = job.basis, list(job.basis.levels), []
    margins = basis.margins(1.0 if job.structure.twists else basis.number("torsion")).with_fewest(0)
    storeys = [Storey(1, 1, 1, dampers=each.count, device=each.unit_device) for each in slots]
    for limit in limits_of(job.structure, job.dampers, basis):
        if (
            limit.unmet != "FAIL"
            or limit.measure
            or limit.direction not in ("", read_axis(book, direction))
        ):
            continue
        kind, quantity, most = limit.kind, limit.kind.field, np.full(len(slots), math.inf)
        most[kind.storey] = np.broadcast_to(limit.at_most, most.shape)[kind.storey]
        most /= margins.torsion if kind.torsion else 1
        if limit.quantity.endswith("_rotation"):
            quantity, most = limit.quantity, most / basis.number("torsion")
        elif limit.quantity == "strain" or limit.quantity.startswith("damper_"):
            quantity = "damper_stroke" if limit.quantity == "strain" else limit.quantity
            most *= [slot.stroke if limit.quantity == "strain" else 1 for slot in slots]
            factors = (margins.on_device(each).times(margins.for_torsion(each)) for each in storeys)
            most /= [getattr(each, quantity.removeprefix("damper_")) for each in factors]
        is_level_drift = limit.quantity == "drift" and limit.level and np.ndim(limit.at_most) == 0
        if quantity and most.min() < math.inf and not is_level_drift:
            at = tuple(at for at, level in enumerate(levels) if limit.level in ("", level))
            found.append(Ceiling(kind.meaning, quantity, tuple(most.tolist()), at))
    return tuple(found)


def beyond_dampers(book: Book) -> str:
    """In words, the checks that fail whatever the dampers; empty if there are none."""
    failing = [f'"{row[0]}"' for row in book.read("xlvd_checks")[FOUND_CHECKS:] if row[5] == "FAIL"]
    return (
        failing and f"no dampers can cure {' and '.join(failing)} on Checks: correct that first"
    ) or ""
