"""Sizing each line of a plan. The search sees the lines' storeys as one row of slots."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from xlvd.dynamics.condensed.system import Solution
from xlvd.dynamics.model import Model
from xlvd.dynamics.plan import (
    LineFactors,
    PlanLine,
    PlanModel,
    PlanResponse,
    PlanView,
    damper_line,
    dampers_by_line,
)
from xlvd.dynamics.response import QUANTITIES
from xlvd.procedures.demand import Properties
from xlvd.procedures.optimiser.problem import ForceCheck, PeakCheck, Problem, Sizes
from xlvd.procedures.plan_demand import Position
from xlvd.structure.storeys import StoreyModel


@dataclass(frozen=True, kw_only=True)
class Placed(Properties):
    """A state of the devices, at one position of the mass."""

    position: Position


@dataclass(frozen=True)
class _Stacked(PlanView):
    """Its peaks have a value for each storey of each of `rows`, which are among its `lines`."""

    rows: tuple[int, ...]

    def response(self, solution: Solution) -> PlanResponse:
        found = super().response(solution)
        peaks: dict[str, Any] = {
            name: np.tile(getattr(found, name), len(self.rows)) for name in QUANTITIES
        }
        for name in ("damper_force", "damper_stroke", "damper_velocity"):
            peaks[name] = getattr(found.lines, name)[list(self.rows)].ravel()
        if self.rows[1:]:  # each edge goes with a line, so that it has a mean of its own
            order = np.argsort([self.lines[row].position for row in self.rows]).argsort()
            peaks["drift_ratio"] = found.edge_drift_ratio[2 * order // len(order)].ravel()
        return replace(found, **peaks)


@dataclass(frozen=True, kw_only=True)
class LineProblem(Problem):
    """One direction of a plan. The other direction's dampers stay as they are in `plan`."""

    whole: Problem  # the same, storey by storey
    plan: PlanModel
    direction: str

    def _is_sized(self, line: PlanLine) -> bool:
        return line.name in self.lines and not any(each.stiffness for each in line.storeys)

    def _merged(self, sizes: Sizes) -> tuple[StoreyModel, Sizes]:
        """The storeys with all their lines' dampers at the mean size, and those sizes."""
        counts, means = storey_means([slot.count for slot in self.slots], sizes, self.floors)
        pairs = zip(self.whole.slots, counts, strict=True)
        slots = tuple(replace(slot, count=count or slot.count) for slot, count in pairs)
        return replace(self.whole, slots=slots).model_with(means), means

    def model_with(self, sizes: Sizes) -> StoreyModel:
        merged, means = self._merged(sizes)
        storeys = []
        for at, (slot, size) in enumerate(zip(self.slots, sizes, strict=True)):
            storey, mean = merged.storeys[at % self.floors], means[at % self.floors]
            device = storey.device.scaled(size / mean) if storey.device and size else None
            storeys.append(replace(storey, dampers=slot.count * bool(device), device=device))
        return replace(self.model, storeys=tuple(storeys))

    def plan_with(self, sizes: Sizes) -> PlanModel:
        stack, lines = self.model_with(sizes), []
        for line in self.plan.lines:
            if self._is_sized(line):
                start = self.lines.index(line.name) * self.floors
                own = replace(stack, storeys=stack.storeys[start : start + self.floors])
                line = damper_line(line.name, line.direction, line.position, own)
            lines.append(line)
        return replace(self.plan, lines=tuple(lines))

    def model_in(self, sizes: Sizes, state: Properties) -> Model:
        assert isinstance(state, Placed)
        plan = state.position.of_plan(self.plan_with(sizes).with_devices(state.of_device))
        lines = plan.along(self.direction).lines
        rows = tuple(at for at, line in enumerate(lines) if self._is_sized(line))
        return _Stacked(plan, self.direction, rows)

    def plane_in(self, sizes: Sizes, state: Properties) -> Model | None:
        model = self.analysed(state.of_model(self._merged(sizes)[0]))
        return None if isinstance(model, StoreyModel) else model


def storey_means(
    counts: Sequence[float], sizes: Sequence[float], floors: int
) -> tuple[list[int], Sizes]:
    """Each storey's count and mean size, from those of every line, line after line."""
    fitted = np.reshape(np.multiply(counts, np.greater(sizes, 0)), (-1, floors))
    totals = fitted.sum(axis=0)
    means = (fitted * np.reshape(sizes, (-1, floors))).sum(axis=0) / np.maximum(totals, 1)
    return totals.astype(int).tolist(), tuple(means.tolist())


def by_line(
    problem: Problem,
    plan: PlanModel,
    direction: str,
    factors: LineFactors,
    positions: Sequence[Position],
) -> LineProblem:
    """A problem of storeys, with their dampers on the lines of `factors` as in `derived_plan`."""
    count, floors = len(factors), len(problem.slots)
    design, opened = (
        [
            s
            for line in dampers_by_line(each, direction, count, factors).values()
            for s in line.storeys
        ]
        for each in (problem.model, problem.model_with(problem.uniform(1.0)))
    )
    shares = [factor for line in factors.values() for factor in line]
    slots = tuple(
        replace(slot, count=storey.dampers, start=float(f"{slot.start * share:.9g}"))
        for slot, storey, share in zip(problem.slots * count, opened, shares, strict=True)
    )

    def of_worst_line(check: ForceCheck | PeakCheck) -> ForceCheck | PeakCheck:
        if isinstance(check, PeakCheck):
            return check
        used = check.utilisations
        return replace(check, utilisations=lambda forces: used(forces.reshape(-1, floors).max(0)))

    stacked = replace(
        problem,
        model=replace(problem.model, storeys=tuple(design)),
        slots=slots,
        lines=tuple(factors),
        properties=tuple(
            Placed(state.bound, state.temperature, position=at)
            for state in problem.states
            for at in positions
        ),
        ceilings=tuple(replace(each, limits=each.limits * count) for each in problem.ceilings),
        force_checks=tuple(map(of_worst_line, problem.force_checks)),
    )
    given = {each.name: getattr(stacked, each.name) for each in fields(Problem)}
    return LineProblem(**given, whole=problem, plan=plan, direction=direction)
