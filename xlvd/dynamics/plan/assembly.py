"""A plan in the second solver's terms.

The motions are those of the centres of mass: every floor's along X, then along Y, then its twist,
anticlockwise from above.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlvd.dampers.devices import Viscoelastic
from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO, ELASTIC_DRIFT_RATIO, static_stiffness
from xlvd.dynamics.condensed.parts import Part, joined, ports, springs
from xlvd.dynamics.condensed.system import Dampers, Drifts, System, frequencies
from xlvd.dynamics.plan.layout import DIRECTIONS, PlanFloor, PlanLine
from xlvd.structure.bending import Cantilever
from xlvd.structure.places import DevicePlace, MemberPlace
from xlvd.units import GRAVITY, Floats


class Spot(NamedTuple):
    """Where a storey's drift along a direction is read, and the sway of the floor above it."""

    direction: str
    storey: int  # from 0
    position: float  # m


class Piece(NamedTuple):
    """One line on its own floors' sways, with an output "line_shear" for each of `resisting`."""

    line: PlanLine
    part: Part
    resisting: list[int]  # storeys
    hinge_storeys: list[int]
    dampers: Sequence[Dampers]  # one a port, as are the next two
    places: Sequence[DevicePlace]
    signs: Sequence[float]  # of the stroke when the storey drifts forwards
    members: Sequence[MemberPlace] = ()


def piece_of(line: PlanLine, racking: Floats | float = 1.0) -> Piece:
    """`racking` is the share of each storey's drift that its springs and dampers take."""
    if frame := line.frame:
        part, count = frame.frame.part, len(frame.heights)
        outputs = {"line_shear": part.outputs["storey_shear"], "uplift": part.outputs["uplift"]}
        members = part.members.copy()
        members["name"] = [f"{name} of line {line.name}" for name in members["name"]]
        return Piece(
            line,
            replace(part, outputs=outputs, members=members),
            list(range(count)),
            [place.storey for place in frame.member_places for _ in range(2)],
            frame.port_dampers,
            [each._replace(line=f"{line.name}, {each.line}") for each in frame.device_places],
            [math.copysign(1, bay.by_drift) for bay in frame.frame.bays],
            [each._replace(name=f"{line.name}, {each.name}") for each in frame.member_places],
        )
    to_drifts = np.eye(len(line.storeys)) - np.eye(len(line.storeys), k=-1)
    stiff = {at: each for at, each in enumerate(line.storeys) if each.stiffness}
    damped = {at: each for at, each in enumerate(line.storeys) if each.dampers}
    laws = [(s.stiffness, s.yield_shear, s.hardening, s.rule == "takeda") for s in stiff.values()]
    k, strength, after, is_takeda = np.reshape(laws, (-1, 4)).T
    share = np.broadcast_to(racking, len(line.storeys))[list(stiff)]
    after = after * share / (1 - after + after * share)
    resisting = springs(to_drifts[list(stiff)], k / share, strength, after, is_takeda)
    cosines = np.array([each.cosine for each in damped.values()])
    braced = ports(cosines[:, None] * to_drifts[list(damped)])
    return Piece(
        line,
        joined([resisting.with_outputs(line_shear=resisting.forces), braced]),
        list(stiff),
        list(stiff),
        [Dampers(each.dampers, each.device, each.k_brace) for each in damped.values()],
        [DevicePlace(at, line.name, each.dampers, each.angle) for at, each in damped.items()],
        [1.0] * len(damped),
    )


def _cantilever(
    floors: Sequence[PlanFloor], lines: Sequence[PlanLine], direction: str, share: float
) -> Cantilever:
    own = ([each.stiffness for each in e.storeys] for e in lines if e.direction == direction)
    heights, masses = np.transpose([(floor.height, floor.mass) for floor in floors])
    return Cantilever(heights, masses, np.sum(list(own), axis=0), share)


class Assembly:
    """The outputs "drift" and "displacement" begin with a row for each of `spots`.

    "storey_shear" and "total_shear" have a row a storey along X, and then along Y.
    """

    def __init__(
        self, floors: Sequence[PlanFloor], lines: Sequence[PlanLine], bending: Sequence[float] = ()
    ) -> None:
        shares = zip(DIRECTIONS, bending, strict=False)
        self._bent = {way: _cantilever(floors, lines, way, each) for way, each in shares if each}
        self.racking = {way: np.ones(len(floors)) for way in DIRECTIONS}
        self.racking |= {way: each.racking_shares for way, each in self._bent.items()}
        self.floors, self.pieces = floors, [piece_of(e, self.racking[e.direction]) for e in lines]
        self.masses = np.array(
            [*(f.mass for f in (*floors, *floors)), *(f.inertia for f in floors)]
        )
        self.edges = {way: self._edges(way, lines) for way in DIRECTIONS}
        on_lines = (
            Spot(line.direction, storey, line.position)
            for line in lines
            for storey in range(len(floors))
            if line.stands_in(storey)
        )
        at_edges = (spot for sides in self.edges.values() for pair in sides for spot in pair)
        self.spots = {spot: at for at, spot in enumerate(dict.fromkeys((*on_lines, *at_edges)))}
        self.attached = [
            each.part.attached(self.sways(each.line.direction, each.line.position))
            for each in self.pieces
        ]
        self._stiffnesses = list(map(self._whole, lines, self.attached))
        self.stiffness: Floats = np.sum(self._stiffnesses, axis=0)

    def _whole(self, line: PlanLine, part: Part) -> Floats:
        """A line's stiffness with its bending, which is its share of its direction's."""
        if not (whole := self._bent.get(line.direction)):
            return part.stiffness
        shares = np.sqrt([each.stiffness for each in line.storeys] / whole.stiffnesses)
        drifts = np.diff(self.sways(line.direction, line.position), axis=0, prepend=0.0)
        sways = np.cumsum(shares[:, None] * drifts, axis=0)
        return np.asarray(sways.T @ whole.stiffness @ sways)

    def _edges(self, direction: str, lines: Sequence[PlanLine]) -> list[list[Spot]]:
        """The low and the high one of each storey."""
        edges = []
        for storey, floor in enumerate(self.floors):
            at = [e.position for e in lines if e.direction == direction and e.stands_in(storey)]
            at += floor.outline.edges(direction) if floor.outline else [floor.centre(direction)]
            edges.append([Spot(direction, storey, side(at)) for side in (min, max)])
        return edges

    def sways(self, direction: str, position: float) -> Floats:
        """Times the motions, each floor's sway along a line."""
        count, along = len(self.floors), DIRECTIONS.index(direction)
        arms = position - np.array([floor.centre(direction) for floor in self.floors])
        rows = np.eye(count, 3 * count, along * count)
        rows[:, 2 * count :] = np.diag(arms if along else -arms)
        return rows

    def _rows(self, spots: Sequence[Spot]) -> tuple[Floats, Floats]:
        """Times the motions, the spots' sways and their drifts."""
        lines = {(spot.direction, spot.position) for spot in spots}
        from_ground = {line: np.pad(self.sways(*line), ((1, 0), (0, 0))) for line in lines}
        pairs = np.array([from_ground[way, at][storey : storey + 2] for way, storey, at in spots])
        return pairs[:, 1], pairs[:, 1] - pairs[:, 0]

    def system(self, damping: float, p_delta: bool) -> System:
        count, part = len(self.floors), joined(self.attached)
        part = part.softened(self.stiffness) if self._bent else part
        limits = [(spot, self._drift_limit(spot)) for spot in self.spots]
        limits += self._toppling() if p_delta else []
        judged = [spot for spot, _ in limits]
        sways, drifts = self._rows(judged)
        sways = sways[: len(self.spots)]
        above = np.kron(np.eye(2, 3), np.triu(np.ones((count, count))))
        rows = [
            DIRECTIONS.index(each.line.direction) * count + storey
            for each in self.pieces
            for storey in each.resisting
        ]
        part = part.with_outputs(
            drift=part.of_motions(drifts),
            displacement=part.of_motions(sways),
            storey_shear=np.eye(2 * count)[:, rows] @ part.outputs["line_shear"],
            total_shear=above @ part.restoring,
        )
        names = [
            f"storey {storey + 1}, along {way} at {'y' if way == 'X' else 'x'} = {at:.4g} m,"
            for way, storey, at in judged
        ]
        heights = np.array([self.floors[spot.storey].height for spot in judged])
        capacities = heights * [self._drift_capacity(spot) for spot in judged]
        reached = np.minimum([limit for _, limit in limits], capacities)
        return System(
            part,
            self.masses,
            np.repeat(np.eye(2, 3), count, axis=1),
            damping * self._unit_damping(),
            p_delta * self._geometric(),
            [dampers for each in self.pieces for dampers in each.dampers],
            Drifts(names, heights, reached, capacities),
            sways,
        )

    def rayleigh_factors(self, direction: str) -> tuple[float, float]:
        """On mass and on stiffness for a damping ratio of 1, as if the floors could not twist."""
        count = len(self.floors)
        own = slice(DIRECTIONS.index(direction) * count, (DIRECTIONS.index(direction) + 1) * count)
        first, *higher = frequencies(self.masses[own], self.stiffness[own, own]).tolist()
        if not higher:
            return 2 * first, 0.0
        return 2 * first * higher[0] / (first + higher[0]), 2 / (first + higher[0])

    def _unit_damping(self) -> Floats:
        """Each direction has its plane model's, so that a symmetric plan gives its results."""
        factors = {way: self.rayleigh_factors(way) for way in DIRECTIONS}
        on_x, on_y = (on_mass for on_mass, _ in factors.values())
        matrix = np.diag(self.masses * np.repeat([on_x, on_y, (on_x + on_y) / 2], len(self.floors)))
        for piece, stiffness in zip(self.pieces, self._stiffnesses, strict=True):
            matrix += factors[piece.line.direction][1] * stiffness
        return matrix

    def leaning(self, storey: int) -> tuple[float, float, float, float]:
        """The weight above a storey, spread like its mass, over the storey's height.

        Gives that stiffness in sway (kN/m) and in twist (kN m), and the x and y at which it acts.
        """
        mass, inertia, x, y = np.array(
            [(floor.mass, floor.inertia, floor.x, floor.y) for floor in self.floors[storey:]]
        ).T
        at_x, at_y = mass @ x / mass.sum(), mass @ y / mass.sum()
        polar = inertia.sum() + mass @ ((x - at_x) ** 2 + (y - at_y) ** 2)
        per_mass = GRAVITY / self.floors[storey].height
        return float(per_mass * mass.sum()), float(per_mass * polar), float(at_x), float(at_y)

    def _geometric(self) -> Floats:
        count = len(self.floors)
        sway, twist, x, y = np.array([self.leaning(storey) for storey in range(count)]).T
        spots = [Spot(way, *each) for way, at in (("X", y), ("Y", x)) for each in enumerate(at)]
        twists = np.diff(np.eye(count, 3 * count, 2 * count), axis=0, prepend=0.0)
        rows = np.vstack((self._rows(spots)[1], twists))
        return -rows.T * np.concatenate((sway, sway, twist)) @ rows

    def _drift_limit(self, spot: Spot) -> float:
        can_yield = any(
            line.frame.options.hinges
            if line.frame
            else line.storeys[spot.storey].yield_shear < math.inf
            for line, *_ in self.pieces
            if line.direction == spot.direction
        )
        ratio = COLLAPSE_DRIFT_RATIO if can_yield else ELASTIC_DRIFT_RATIO
        return ratio * self.floors[spot.storey].height

    def _drift_capacity(self, spot: Spot) -> float:
        """The least drift ratio that the springs at a spot can take."""
        here = (
            line.storeys[spot.storey].drift_capacity
            for line, *_ in self.pieces
            if not line.frame and (line.direction, line.position) == (spot.direction, spot.position)
        )
        return min(here, default=math.inf)

    def _toppling(self) -> list[tuple[Spot, float]]:
        """Drifts under the weight at which P-Δ has used up the strength of a storey's springs."""
        limits = []
        for direction in DIRECTIONS:
            lines = [each.line for each in self.pieces if each.line.direction == direction]
            if any(line.frame for line in lines):
                continue
            for storey, floor in enumerate(self.floors):
                softening, _, x, y = self.leaning(storey)
                strength = 0.0
                for each in (line.storeys[storey] for line in lines):
                    yields = each.yield_shear < math.inf
                    strength += (1 - each.hardening) * each.yield_shear if yields else 0.0
                    softening -= each.stiffness * (each.hardening if yields else 1.0)
                    if isinstance(each.device, Viscoelastic):
                        one = static_stiffness(each.device.k, 1 / each.k_brace)
                        softening -= each.dampers * each.cosine**2 * one
                if 0 < strength < softening * COLLAPSE_DRIFT_RATIO * floor.height:
                    spot = Spot(direction, storey, y if direction == "X" else x)
                    limits.append((spot, strength / softening))
        return limits
