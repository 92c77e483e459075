"""The damping that the dampers add, from the peaks of the time history."""

import math
from functools import cache, partial

import numpy as np

from xlvd.dampers.devices import Viscous
from xlvd.procedures.evd.formulas import cycle_factor
from xlvd.procedures.schedule import Peaks
from xlvd.verification._limits import Seen

_MOST_CREDITED = 0.45  # beyond every code's floor on the reduction for damping


def added_damping(seen: Seen, *, elastic: bool = False) -> float:
    """Σ W_c / (4π W_s), GB 50011, 12.3.4, from mean peaks; the least of the level's cases.

    With `elastic`, W_s is at least that of storeys which do not yield.
    """
    found = []
    for case in seen.runs.demand.at([seen.level]):
        mean = cache(partial(case.suite.statistic, kind="mean"))
        shears = np.maximum(
            mean("storey_shear"), elastic * seen.storeys.stiffnesses * mean("drift")
        )
        dissipated, stored = 0.0, 0.5 * shears @ mean("drift")
        for place, damper in ((e.place, e.damper) for e in seen.schedule if e.damper):
            where = (seen.structure.device(place, peak) for peak in Peaks._fields)
            force, stroke, velocity = (float(mean(name)[at]) for name, at in where)
            device = case.properties.of_device(damper.device)
            if isinstance(device, Viscous):
                dissipated += damper.count * cycle_factor(device.alpha) * force * stroke
            elif stroke:
                stiffness = device.complex_stiffness(velocity / stroke)
                dissipated += damper.count * math.pi * stiffness.imag * stroke**2
                stored += damper.count * 0.5 * stiffness.real * stroke**2
        found.append(dissipated / (4 * math.pi * stored) if stored else 0.0)
    return float(min(found))


def credited_damping(site: Seen) -> float:
    """For the least base shear. A weak frame must not gain by storing little once it yields."""
    cap = site.basis.value("added_cap")
    return min(added_damping(site, elastic=True), _MOST_CREDITED if cap is None else cap)
