"""What a tighter or a looser limit on drift would cost, by estimate."""

import numpy as np

from xlvd.procedures.optimiser.continuous import shaped
from xlvd.procedures.optimiser.search import DRIFT_FACTORS
from xlvd.verification._optimiser._found import Design, Point
from xlvd.verification._optimiser._layouts import Layout
from xlvd.verification._optimiser._search import Search


def curves(search: Search, design: Design) -> dict[str, tuple[Point, ...]]:
    """The optimum and equal dampers, each with its sizes scaled to every limit in turn."""
    plan, descent, found = search.plan_of(design), search.descent, {}
    for way, aim in list(descent.aims.items()):
        own = (each for each in design.uses if each.check.direction == way)
        drifts = [each for each in own if each.check.quantity == "drift"]
        if not (drifts and any(each.count for each in plan[way])):
            continue
        limit = max(drifts, key=lambda each: each.ratio).check.limit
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
