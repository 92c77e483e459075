"""The frames of Alehojjat et al. (2022), Tables 2-3, as storey models.

`pytest tests/benchmarks/test_evd_study.py -s` prints the tables of the study.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
import pytest

from xlvd.dampers.devices import Viscous
from xlvd.dynamics.solver import warm_up
from xlvd.hazard.artificial import artificial_suite
from xlvd.procedures.evd import comparison, elf, formulas
from xlvd.procedures.evd.building import Building
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.udfs.site import read_site
from xlvd.units import GRAVITY

# Period (s), pushover strength (tf), added damping (%), c (tf s/m), mean drift at MCE and DE (%).
FRAMES = {
    "375-6": (1.23, 115.37, 14.90, 94.8555, 3.00, 1.66),
    "375-6-HP": (1.23, 115.37, 21.00, 133.3120, 2.48, 1.45),
    "385-6-HP": (1.13, 128.38, 12.52, 83.4041, 2.40, 1.56),
    "3100-6-HP": (1.03, 152.53, 9.19, 67.8331, 2.49, 1.60),
    "675-6": (1.99, 134.10, 16.44, 231.7326, 2.61, 1.66),
    "675-6-HP": (1.99, 134.10, 19.00, 267.8175, 2.47, 1.58),
    "685-6-HP": (1.85, 148.55, 14.51, 209.7912, 2.40, 1.55),
    "6100-6-HP": (1.71, 163.94, 12.27, 177.5977, 2.35, 1.70),
    "975-6": (2.61, 147.8, 17.64, 389.7655, 2.82, 1.69),
    "975-6-HP": (2.61, 147.8, 25.00, 552.3888, 2.50, 1.46),
    "985-6": (2.46, 162.75, 15.52, 358.3188, 2.64, 1.60),
    "985-6-HP": (2.46, 162.75, 17.50, 404.0321, 2.50, 1.51),
    "9100-6": (2.29, 191.43, 11.66, 284.0418, 2.67, 1.55),
    "9100-6-HP": (2.29, 191.43, 14.50, 353.2252, 2.47, 1.45),
    "375-8": (1.25, 159.70, 14.65, 124.3975, 3.23, 1.69),
    "375-8-HP": (1.25, 159.70, 22.50, 191.0542, 2.47, 1.47),
    "385-8-HP": (1.14, 177.20, 12.62, 111.6067, 2.53, 1.51),
    "3100-8-HP": (1.01, 217.02, 9.82, 101.5176, 2.41, 1.53),
    "675-8": (2.09, 180.15, 16.53, 300.3249, 2.84, 1.82),
    "675-8-HP": (2.09, 180.15, 20.00, 363.3695, 2.53, 1.62),
    "685-8": (1.91, 216.90, 12.92, 267.6580, 2.73, 1.75),
    "685-8-HP": (1.91, 216.90, 15.70, 325.2500, 2.51, 1.53),
    "6100-8-HP": (1.78, 236.80, 10.89, 223.0178, 2.53, 1.62),
    "975-8": (2.70, 209.30, 17.03, 524.0327, 2.90, 2.02),
    "975-8-HP": (2.70, 209.30, 26.50, 815.4355, 2.50, 1.65),
    "985-8": (2.56, 224.65, 14.92, 471.7414, 2.72, 1.63),
    "985-8-HP": (2.56, 224.65, 18.50, 584.9340, 2.54, 1.49),
    "9100-8": (2.29, 279.65, 10.77, 399.2498, 2.62, 1.64),
    "9100-8-HP": (2.29, 279.65, 13.50, 500.4524, 2.41, 1.53),
}
SITE = read_site("site", [["code=2800; A=0.35; soil=II"]])
LEVELS = {"DE": 1.0, "MCE": 1.5}
HEIGHT, INHERENT = 3.2, 0.03
ANGLE = math.degrees(math.atan(HEIGHT / 6))
DAMPERS, HARDENING = 2, 0.03  # assumed
ESTIMATES = ("Pennucci", "Jacobsen", "literal", "Eq. 3", "Eq. 5", "ASCE 7")


def frame_of(name):
    """Equal floors, of the mass at which the printed c gives the printed added damping."""
    period, strength, added, c = FRAMES[name][:4]
    ones = np.ones(int(name[0]))
    unit = Building(ones, HEIGHT * ones, DAMPERS * ones, ANGLE * ones)
    mode = elf.fundamental_mode(unit, period)
    mass = mode.viscous_damping(unit.dampers * c * GRAVITY, unit.cosines, 1, 1) / (added / 100)
    building = Building(mass * ones, unit.heights, unit.dampers, unit.angles)
    return elf.Frame(building, period, strength * GRAVITY, 8, 3, 5.5), c * GRAVITY


def model_of(frame, c, p_delta):
    springs = elf.storey_springs(frame.building, frame.period, frame.strength)
    storeys = (
        Storey(mass, HEIGHT, k, shear, HARDENING, "bilinear", DAMPERS, Viscous(c), ANGLE)
        for mass, k, shear in zip(frame.building.masses, *springs, strict=True)
    )
    return StoreyModel(tuple(storeys), INHERENT, p_delta)


@dataclass
class Case:
    storeys: int
    level: str
    suite: comparison.SuiteDamping
    values: dict  # what could not be found is absent


def run_case(name, level, records, p_delta):
    frame, c = frame_of(name)
    oscillator = comparison.Oscillator.of(model_of(frame, c, p_delta))
    suite = comparison.suite_damping(oscillator, records, LEVELS[level])
    values = {
        "mass": frame.building.masses[0],
        "printed drift": FRAMES[name][4 if level == "MCE" else 5] / 100,
        "ELF drift": elf.demand(frame, elf.Hazard(SITE, LEVELS[level]), c).drift.max() / HEIGHT,
    }
    if suite.mean:
        values |= comparison.closed_forms(oscillator, suite.mean, SITE.corner_period, 0.71)
        values |= {"μ": suite.mean.ductility, "drift": suite.drift_ratio}
        values["Pennucci"] = np.mean(suite.dampings)
        harmonic = comparison.harmonic_damping(oscillator, suite)
        values |= {"Jacobsen": harmonic.loop.damping, "literal": harmonic.literal_damping}
    return Case(int(name[0]), level, suite, values)


def print_groups(cases):
    keys = (*ESTIMATES, "printed drift", "drift", "ELF drift")
    print("| Storeys | Level | μ |", " | ".join(keys), "|")
    for storeys in (3, 6, 9):
        for level in LEVELS:
            group = [
                each.values for each in cases if (each.storeys, each.level) == (storeys, level)
            ]
            whole = [values for values in group if "Jacobsen" in values]
            if not whole:
                print(f"| {storeys} | {level} | a record collapses each of {len(group)} frames")
                continue
            means = {key: np.mean([values[key] for values in whole]) for key in ("μ", *keys)}
            cells = (f"{100 * means[key]:.{2 if 'drift' in key else 1}f}" for key in keys)
            print(
                f"| {storeys} | {level} | {means['μ']:.2f} | {' | '.join(cells)} |"
                f" {len(whole)} of {len(group)} frames"
            )


def print_differences(cases):
    for key in ESTIMATES[1:]:
        cells = []
        for level in LEVELS:
            group = [each.values for each in cases if each.level == level and key in each.values]
            gaps = 100 * np.array([values[key] - values["Pennucci"] for values in group])
            cells.append(f"{gaps.mean():+.1f} | {np.sqrt(np.mean(gaps**2)):.1f}")
        print(f"| {key} less Pennucci, mean and rms at DE and MCE | {' | '.join(cells)} |")


def print_refit(cases):
    points = [point for case in cases for point in case.suite.points]
    rows = [
        (point.secant.ductility, point.secant.xi_fvd, point.damping)
        for point in points
        if point.damping is not None
    ]
    problems = [point.problem.partition(":")[0] for point in points if point.problem]
    print(f"{len(rows)} of {len(points)} runs have one root;", end=" ")
    print({problem: problems.count(problem) for problem in set(problems)})
    print(formulas.refit(*np.array(rows).T))


@pytest.mark.parametrize("p_delta", [False, True])
def test_the_study_runs_in_under_a_minute(p_delta):
    warm_up()
    start = time.process_time()
    records = artificial_suite(SITE, 7, 1)
    print(f"\nP-Δ {'on' if p_delta else 'off'}; damping and drift in %")
    cases = [run_case(name, level, records, p_delta) for name in FRAMES for level in LEVELS]
    seconds = time.process_time() - start
    print_groups(cases)
    print_differences(cases)
    print_refit(cases)
    masses = [case.values["mass"] for case in cases]
    print(f"Floors of {min(masses):.0f} to {max(masses):.0f} t. {seconds:.1f} s of CPU")
    assert seconds < 60
