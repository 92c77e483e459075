"""What a tighter or a looser limit on drift would cost, by estimate."""

import numpy as np

from xlvd.verification._optimiser._found import Design, Point
from xlvd.verification._optimiser._layouts import Layout
from xlvd.verification._optimiser._rows import shaped
from xlvd.verification._optimiser._search import Search

DRIFT_FACTORS = (0.7, 0.85, 1.0, 1.2, 1.45)  # on the limits


def curves(search: Search, design: Design) -> dict[str, tuple[Point, ...]]:
    """The optimum and equal dampers, each with its sizes scaled to every limit in turn."""
    plan, descent, found = search.plan_of(design), search.descent, {}
    for way, aim in list(descent.aims.items()):
        if not ((drift := design.governing_drift(way)) and any(each.count for each in plan[way])):
            continue
        limit = drift.check.limit
        is_drift = np.array([each.quantity == "drift" for each in aim.terms])[aim.owners]
        shapes, points = (plan[way], search.equal(way)), []
        for factor in DRIFT_FACTORS:
            descent.aims[way] = aim.eased(is_drift * shaped(np.array(factor)))
            least, equal = (_amount(search, way, each) for each in shapes)
            least = design.amounts[way] if factor == 1 else least
            points.append(
                Point(limit * factor, min(filter(None, (least, equal)), default=None), equal)
            )
        descent.aims[way], found[way] = aim, tuple(points)
    return found


def _amount(search: Search, way: str, shape: Layout) -> float | None:
    descent = search.descent
    (reading,) = descent.read(way, [descent.multiple(way, shape)])
    aim = descent.aims[way]
    return None if aim.excess(reading) else aim.greater * reading.amount
