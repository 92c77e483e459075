"""Buildings in plan that tests and benchmarks share."""

import math
from dataclasses import replace

import numpy as np

from tests.dynamics.cases import noise
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.plan import LineStorey, Outline, PlanFloor, PlanLine, PlanModel
from xlvd.hazard.pairs import paired


def noise_pair(seed, pga=0.3, duration=8.0):
    return paired(noise(seed, pga, duration), noise(seed + 100, 0.8 * pga, duration))


def eccentric(count, rule="bilinear"):
    """36 m by 18 m, with a stiff side each way, a mass that wanders, and dampers on four lines."""
    floors = tuple(
        PlanFloor(4.0 if at == 0 else 3.4, 520, 72_000, 19 + 0.2 * at, 9.5, Outline(0, 36, 0, 18))
        for at in range(count)
    )
    shears = np.cumsum(np.arange(count, 0, -1))[::-1] / (count * (count + 1) / 2)
    totals = 520 * (2 * math.pi / (0.12 * count + 0.15)) ** 2 * count * (count + 1) / 2
    stiffness = totals * (0.85 * shears + 0.15)
    places = [("X", 0, 0.5), ("X", 9, 0.2), ("X", 18, 0.3)]
    places += [("Y", 0, 0.45), ("Y", 18, 0.3), ("Y", 36, 0.25)]
    lines = []
    for number, (way, at, share) in enumerate(places, 1):
        storeys = []
        for k, shear in zip(stiffness.tolist(), shears.tolist(), strict=True):
            spring = LineStorey(share * k, share * k * (0.008 + 0.001 * number), 0.05, rule)
            device = Viscous(260 * count**0.5 * (0.3 + shear) * (1 + 0.1 * number), 0.3)
            dampers = {"dampers": 2, "device": device, "angle": 30.0, "k_brace": 120_000.0}
            storeys.append(spring if number in (2, 5) else replace(spring, **dampers))
        lines.append(PlanLine(f"{way}{number}", way, at, tuple(storeys)))
    return PlanModel(floors, tuple(lines), 0.03, p_delta=True)
