"""A plan from the storey totals of its two directions, and a few figures about its shape."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlvd.dynamics.bending_model import require_initial_damping
from xlvd.dynamics.plan.layout import (
    DIRECTIONS,
    MAX_FLOORS,
    LineStorey,
    Outline,
    PlanFloor,
    PlanLine,
)
from xlvd.dynamics.plan.model import PlanModel
from xlvd.errors import require, require_positive
from xlvd.structure.bending import PERIOD_TOLERANCE
from xlvd.structure.storeys import Storey, StoreyModel

# How far the two lines of a direction stand from the centre of stiffness, towards the edges.
EVEN_SPREAD = 1 / math.sqrt(3)  # twists like stiffness that is spread evenly over the plan
_LEAST_SPREAD = 0.02
_LEAST_RADIUS = 0.25  # of an even floor's
_AGREEMENT = 0.01  # of the two directions' masses and heights


# By the name of a line of dampers: a factor on each storey's device, or 0 for none in that line.
LineFactors = Mapping[str, Sequence[float]]


class Resisting(NamedTuple):
    """A frame or wall. The lines of a direction share each storey's totals in proportion."""

    name: str
    direction: str  # "X" or "Y"
    position: float  # m
    stiffness: float  # in any unit that all lines have
    strength: float  # likewise
    lowest: int = 1  # of the storeys in which it stands
    highest: int = MAX_FLOORS


@dataclass(frozen=True)
class PlanLayout:
    """A rectangle with its origin at a corner. Lengths are in m."""

    length_x: float
    length_y: float
    dampers_x: tuple[float, ...] = ()  # the y of each line of dampers that acts along X
    dampers_y: tuple[float, ...] = ()  # the x of each that acts along Y
    eccentricity_x: float = 0.0  # the x of the centre of stiffness, less that of the mass
    eccentricity_y: float = 0.0
    torsional_period: float | None = None  # s, of the bare building; None for an even spread
    inertias: tuple[float, ...] = ()  # t m², a floor; empty for mass that is spread evenly
    mass_x: float | None = None  # the centre of mass; None for the middle
    mass_y: float | None = None
    resisting: tuple[Resisting, ...] = ()  # in place of the eccentricities and the period

    @property
    def centre(self) -> tuple[float, float]:
        """Of mass."""
        x = self.length_x / 2 if self.mass_x is None else self.mass_x
        return x, self.length_y / 2 if self.mass_y is None else self.mass_y

    def damper_positions(self, direction: str) -> tuple[float, ...]:
        return self.dampers_x if direction == "X" else self.dampers_y

    def __post_init__(self) -> None:
        require_positive(length_x=self.length_x, length_y=self.length_y)
        if self.torsional_period is not None:
            require_positive(torsional_period=self.torsional_period)
        for axis, centre, offset, length in (
            ("x", self.centre[0], self.eccentricity_x, self.length_x),
            ("y", self.centre[1], self.eccentricity_y, self.length_y),
        ):
            require(
                not offset or 0 < centre + offset < length,
                f"eccentricity_{axis} is {offset:g} m, which puts the centre of stiffness outside"
                f" the plan: give from {-centre:g} to {length - centre:g} m",
            )


def derived_plan(
    x: StoreyModel, y: StoreyModel, layout: PlanLayout, factors: LineFactors | None = None
) -> PlanModel:
    """The layout's lines of springs, or else two in each direction, and its lines of dampers.

    The lines keep each storey's stiffness, strength and count of dampers. The plan's `notes` say
    what was assumed.
    """
    _check_agreement(x, y, layout)
    bare = _bare_plan(x.bare(), y.bare(), replace(layout, dampers_x=(), dampers_y=()))
    lines, notes = list(bare.lines), list(bare.notes)
    for direction, model in zip(DIRECTIONS, (x, y), strict=True):
        positions = layout.damper_positions(direction)
        shares = dampers_by_line(model, direction, len(positions), factors)
        lines += map(damper_line, shares, [direction] * len(shares), positions, shares.values())
        odd = [
            str(at + 1)
            for at, storey in enumerate(model.storeys)
            if storey.dampers % (sum(bool(_factor(factors, name, at)) for name in shares) or 1)
        ]
        if odd:
            notes.append(
                f"The dampers along {direction} do not divide evenly among their lines in storey"
                f" {', '.join(odd)}: the first lines take one more."
            )
    return replace(bare, lines=tuple(lines), notes=tuple(notes))


def _check_agreement(x: StoreyModel, y: StoreyModel, layout: PlanLayout) -> None:
    count = len(x.storeys)
    require(
        len(y.storeys) == count,
        f"there are {count} storeys along X and {len(y.storeys)} along Y: give both the same",
    )
    require(
        len(layout.inertias) in (0, count),
        f"there are {len(layout.inertias)} inertias for {count} floors: give one each, or none",
    )
    even = math.hypot(layout.length_x, layout.length_y) / math.sqrt(12)
    for inertia, mass in zip(layout.inertias, x.masses, strict=False):
        radius = math.sqrt(max(inertia, 0.0) / mass)
        require(
            radius >= _LEAST_RADIUS * even,
            f"a radius of gyration is {radius:.3g} m, where an even floor of this plan has "
            f"{even:.3g} m: correct it, or leave it out",
        )
    for name, first, second in (("mass", x.masses, y.masses), ("height", x.heights, y.heights)):
        at = int(np.abs(second / first - 1).argmax())
        require(
            abs(second[at] / first[at] - 1) <= _AGREEMENT,
            f"storey {at + 1} has a {name} of {first[at]:g} along X and {second[at]:g} along Y:"
            " a plan needs one value for both",
        )
    require(
        (x.damping, x.p_delta) == (y.damping, y.p_delta),
        "the two directions differ in damping or P-Δ: a plan needs one choice for both",
    )
    for model in (x, y):
        require_initial_damping(model, "a plan")


@functools.lru_cache(maxsize=8)
def _bare_plan(x: StoreyModel, y: StoreyModel, layout: PlanLayout) -> PlanModel:
    a, b = layout.length_x, layout.length_y
    inertias = layout.inertias or (x.masses * (a**2 + b**2) / 12).tolist()
    floors = tuple(
        PlanFloor(storey.height, storey.mass, inertia, *layout.centre, Outline(0.0, a, 0.0, b))
        for storey, inertia in zip(x.storeys, inertias, strict=True)
    )
    assumed = () if layout.inertias else ("Each floor's mass is spread evenly over the plan.",)
    if layout.resisting:
        shared = (*shared_lines("X", x, layout.resisting), *shared_lines("Y", y, layout.resisting))
        words = "The typed lines share each storey's stiffness and strength."
        return PlanModel(floors, shared, x.damping, x.p_delta, (words, *assumed))
    at_x, at_y = layout.centre
    across = ((x, b, at_y + layout.eccentricity_y), (y, a, at_x + layout.eccentricity_x))

    def plan_at(spread: float) -> PlanModel:
        pairs = zip(DIRECTIONS, across, strict=True)
        lines = (line for way, each in pairs for line in _spring_lines(way, *each, spread))
        return PlanModel(floors, tuple(lines), x.damping, x.p_delta, lumped=True)

    plan, basis = plan_at(EVEN_SPREAD), "as if the stiffness were spread evenly over the plan"
    if wanted := layout.torsional_period:
        # The period jumps where twist passes from one coupled mode to the next, so bisect.
        low, high = _LEAST_SPREAD, 1.0
        for _ in range(16):
            middle = (low + high) / 2
            is_soft = plan_at(middle).torsional_period > wanted
            low, high = (middle, high) if is_soft else (low, middle)
        plan = min(plan_at(low), plan_at(high), key=lambda p: abs(p.torsional_period - wanted))
        require(
            abs(plan.torsional_period / wanted - 1) <= PERIOD_TOLERANCE,
            f"the torsional period is {wanted:g} s, but lines within this plan come no closer than"
            f" {plan.torsional_period:.3g} s: check it, the plan's lengths and the eccentricities",
        )
        basis = f"for a torsional period of {wanted:.3g} s"
    notes = [
        f"The lines are derived from the storey totals: two along X and two along Y, placed"
        f" {basis}. The model's torsional period is {plan.torsional_period:.3g} s.",
        "All lines of a storey and direction yield at the same drift, and ductility is the edge's.",
    ]
    return replace(plan, notes=(*notes, *assumed))


def _spring(storey: Storey, stiffness: float, strength: float) -> LineStorey:
    """One line's share of a storey's spring."""
    capacity = storey.drift_capacity if storey.softens else math.inf
    return LineStorey(stiffness, strength, storey.hardening, storey.rule, drift_capacity=capacity)


def shared_lines(
    direction: str, model: StoreyModel, lines: Sequence[Resisting]
) -> Iterator[PlanLine]:
    own = [line for line in lines if line.direction == direction]
    for line in own:
        storeys = []
        for number, each in enumerate(model.storeys, 1):
            standing = [other for other in own if other.lowest <= number <= other.highest]
            if line not in standing:
                storeys.append(LineStorey())
                continue
            stiffness = each.stiffness * line.stiffness / sum(e.stiffness for e in standing)
            strength = each.yield_shear * line.strength / sum(e.strength for e in standing)
            storeys.append(_spring(each, stiffness, strength))
        yield PlanLine(line.name, direction, line.position, tuple(storeys))


def _spring_lines(
    direction: str, model: StoreyModel, width: float, centre: float, spread: float
) -> Iterator[PlanLine]:
    """Shared by the lever rule, so that their centre is the same at any spread."""
    for number, edge in enumerate((0.0, width), 1):
        share = 1 - abs(edge - centre) / width
        storeys = tuple(
            _spring(each, share * each.stiffness, share * each.yield_shear)
            for each in model.storeys
        )
        position = centre + spread * (edge - centre)
        yield PlanLine(f"{direction}{number}", direction, position, storeys)


def dampers_by_line(
    model: StoreyModel, direction: str, count: int, factors: LineFactors | None = None
) -> dict[str, StoreyModel]:
    """The model with the dampers of one line only, for each of `count` lines: DX1, DX2 and so on.

    A storey's dampers are shared out evenly among the lines whose factor is not 0.
    """
    lines: dict[str, list[Storey]] = {f"D{direction}{at + 1}": [] for at in range(count)}
    for at, storey in enumerate(model.storeys):
        own = {name: _factor(factors, name, at) for name in lines}
        taking = [name for name in lines if own[name]]
        require(
            taking or not storey.dampers,
            f"the dampers of storey {at + 1} along {direction} have no line: give a line's"
            " position, and a size above 0 in it",
        )
        for name, storeys in lines.items():
            share = own[name] and len(range(taking.index(name), storey.dampers, len(taking)))
            device = storey.device.scaled(own[name]) if share and storey.device else None
            storeys.append(replace(storey, dampers=int(share), device=device))
    return {name: replace(model, storeys=tuple(storeys)) for name, storeys in lines.items()}


def _factor(factors: LineFactors | None, line: str, storey: int) -> float:
    return factors[line][storey] if factors and line in factors else 1.0


def damper_line(name: str, direction: str, position: float, model: StoreyModel) -> PlanLine:
    """The model's dampers, without its springs."""
    storeys = (
        LineStorey(
            dampers=each.dampers,
            device=each.device,
            angle=each.angle,
            k_brace=each.k_brace,
            magnification=each.magnification,
        )
        for each in model.storeys
    )
    return PlanLine(name, direction, position, tuple(storeys))
