"""A plan's results: for each line, and for each direction as if it were a plane model's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from xlvd.dynamics.condensed.system import Solution, Trace
from xlvd.dynamics.plan.assembly import Assembly, Spot
from xlvd.dynamics.plan.layout import DIRECTIONS
from xlvd.dynamics.response import QUANTITIES, Histories, Outcome, Response
from xlvd.units import Floats

_MOTIONS = ("drift", "drift_ratio", "acceleration", "displacement", "residual_drift")


@dataclass(frozen=True)
class LinePeaks:
    """A row a line and a column a storey, as in `Response`; 0 where the line does not stand."""

    drift: Floats
    drift_ratio: Floats
    acceleration: Floats
    damper_force: Floats
    damper_stroke: Floats
    damper_velocity: Floats
    displacement: Floats
    residual_drift: Floats
    ductility: Floats
    storey_shear: Floats


@dataclass(frozen=True, kw_only=True)
class PlanResponse(Response):
    """A storey's motions are its worst edge's, and its dampers and ductility its worst line's.

    Its shears are those of all its lines together. Of the whole plan, each value is the larger of
    the two directions'.
    """

    lines: LinePeaks
    edge_drift: Floats  # m; a row for the low and the high edge of each direction, X first
    edge_drift_ratio: Floats
    along: Mapping[str, "PlanResponse"] = field(default_factory=dict)  # of the whole plan only


def seen_along(outcome: Outcome, direction: str) -> Outcome:
    """What `PlanModel.along(direction)` would give, from an outcome of the whole plan."""
    return outcome.along[direction] if isinstance(outcome, PlanResponse) else outcome


class Reader:
    """Knows where each line and edge lies in the solver's results."""

    def __init__(self, assembly: Assembly, lumped: bool) -> None:
        pieces, spots, count = assembly.pieces, assembly.spots, len(assembly.floors)
        self._heights = np.array([floor.height for floor in assembly.floors])
        self._spot_heights = self._heights[[spot.storey for spot in spots]]
        self._ways = np.array([piece.line.direction for piece in pieces])
        self._stands = np.array([[p.line.stands_in(at) for at in range(count)] for p in pieces])
        self._on_lines = np.array(
            [
                [spots.get(Spot(line.direction, at, line.position), 0) for at in range(count)]
                for line, *_ in pieces
            ]
        )
        self._edges = {
            way: np.array([[spots[spot] for spot in pair] for pair in pairs]).T
            for way, pairs in assembly.edges.items()
        }

        # What turns the drift at an edge into the ductility of a frame that stands there.
        self._over_yield = {way: np.zeros(count) for way in DIRECTIONS}
        for line, *_ in pieces if lumped else ():
            own = [each.stiffness / each.yield_shear for each in line.storeys]
            self._over_yield[line.direction] = np.maximum(self._over_yield[line.direction], own)

        def located(storeys: list[list[int]]) -> Any:
            pairs = [(line, at) for line, own in enumerate(storeys) for at in own]
            return tuple(np.array(pairs, dtype=np.intp).reshape(-1, 2).T)

        self._ports = located([[place.storey for place in piece.places] for piece in pieces])
        self._hinges = located([piece.hinge_storeys for piece in pieces])
        self._shears = located([piece.resisting for piece in pieces])
        self._members = located([[place.storey for place in piece.members] for piece in pieces])
        self._racking = np.array([assembly.racking[way] for way in self._ways])
        self._strengths = np.array(
            [[e.yield_shear for e in p.line.storeys] or [np.inf] * count for p in pieces]
        )
        self._signs = np.array([sign for piece in pieces for sign in piece.signs])
        loads: list[Any] = [
            p.line.frame.frame.footing_loads if p.line.frame else [] for p in pieces
        ]
        self._footing_loads = np.concatenate(loads)
        self._footing_ways = np.repeat(self._ways, [len(each) for each in loads])

    def response(self, solution: Solution) -> PlanResponse:
        drift = solution.peak("drift")[: self._spot_heights.size]
        residual = np.abs(solution.residual["drift"][: drift.size])
        peaks = (solution.acceleration, solution.peak("displacement"), residual)
        motions = dict(zip(_MOTIONS, (drift, drift / self._spot_heights, *peaks), strict=True))
        shears = self._by_line(self._shears, solution.peak("line_shear"))
        # Where storeys bend, ductility is read from the curve of shear against whole drift.
        ductility = self._racking * self._by_line(self._hinges, solution.ductility)
        lines = LinePeaks(
            **{name: values[self._on_lines] * self._stands for name, values in motions.items()},
            damper_force=self._by_line(self._ports, solution.devices.force),
            damper_stroke=self._by_line(self._ports, solution.devices.stroke),
            damper_velocity=self._by_line(self._ports, solution.devices.velocity),
            ductility=ductility + (1 - self._racking) * shears / self._strengths,
            storey_shear=shears,
        )
        along = {way: self._along(way, solution, motions, lines) for way in DIRECTIONS}
        x, y = along.values()
        return PlanResponse(
            **{name: np.maximum(getattr(x, name), getattr(y, name)) for name in QUANTITIES},
            energy=solution.energy,
            step=solution.step,
            histories=max(x, y, key=lambda each: each.drift_ratio.max()).histories,
            by_place=solution.devices,
            members=solution.members if self._footing_loads.size else None,
            uplift=self._uplift(solution) if self._footing_loads.size else None,
            lines=lines,
            edge_drift=np.vstack((x.edge_drift, y.edge_drift)),
            edge_drift_ratio=np.vstack((x.edge_drift_ratio, y.edge_drift_ratio)),
            along=along,
        )

    def _by_line(self, where: Any, values: Floats) -> Floats:
        largest = np.zeros(self._stands.shape)
        np.maximum.at(largest, where, values)
        return largest

    def _uplift(self, solution: Solution) -> Floats:
        return np.maximum(solution.highest["uplift"] - self._footing_loads, 0.0)

    def _along(
        self, way: str, solution: Solution, motions: Mapping[str, Floats], all_lines: LinePeaks
    ) -> PlanResponse:
        is_own, edges, count = self._ways == way, self._edges[way], self._heights.size
        lines = _chosen(all_lines, is_own)
        storeys = slice(DIRECTIONS.index(way) * count, (DIRECTIONS.index(way) + 1) * count)
        peaks = {name: values.max(axis=0) for name, values in vars(lines).items()}
        peaks |= {name: values[edges].max(axis=0) for name, values in motions.items()}
        peaks |= {name: solution.peak(name)[storeys] for name in ("storey_shear", "total_shear")}
        over_yield = self._over_yield[way]
        if self._racking[is_own].min() < 1:  # a storey's drift is partly the tilt of those below
            over_yield = (over_yield > 0) * (lines.ductility / np.maximum(lines.drift, 1e-12)).max(
                0
            )
        peaks["ductility"] = np.maximum(peaks["ductility"], peaks["drift"] * over_yield)
        has_frames = (footings := self._footing_ways == way).any()
        histories = None
        if solution.trace:
            worst = edges[motions["drift"][edges].argmax(axis=0), np.arange(count)]
            forces = np.where(is_own[self._ports[0]], solution.devices.force, 0.0)
            histories = self._histories(solution.trace, worst, storeys, forces)
        return PlanResponse(
            **peaks,
            energy=solution.energy,
            step=solution.step,
            histories=histories,
            by_place=_chosen(solution.devices, is_own[self._ports[0]]),
            members=_chosen(solution.members, is_own[self._members[0]]) if has_frames else None,
            uplift=self._uplift(solution)[footings] if has_frames else None,
            lines=lines,
            edge_drift=motions["drift"][edges],
            edge_drift_ratio=motions["drift_ratio"][edges],
        )

    def _histories(self, trace: Trace, spots: Any, storeys: slice, forces: Floats) -> Histories:
        """Each storey shows the edge that drifts most, and its most loaded damper."""
        force, stroke = np.zeros((2, trace.time.size, self._heights.size))
        for port in forces.argsort():
            if forces[port]:
                storey, sign = self._ports[1][port], self._signs[port]
                force[:, storey] = sign * trace.force[:, port]
                stroke[:, storey] = sign * trace.stroke[:, port]
        sway, drift = (trace.outputs[name][:, spots] for name in ("displacement", "drift"))
        shear = trace.outputs["storey_shear"][:, storeys]
        return Histories(
            trace.time, sway, drift, trace.acceleration[:, spots], shear, force, stroke
        )


def _chosen(peaks: Any, rows: Any) -> Any:
    return type(peaks)(*(getattr(peaks, each.name)[rows] for each in fields(peaks)))
