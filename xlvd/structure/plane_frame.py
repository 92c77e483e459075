"""First-order elastic analysis of linked plane frames by the stiffness method.

Members are Euler-Bernoulli bars on their centrelines. A floor has one sway, and each of its nodes
a lift and a rotation. Those are banded, level by level, and condensed out to leave the sways.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from xlvd.errors import InputError
from xlvd.structure.building import Building, Member, Node
from xlvd.structure.sections import Rectangle
from xlvd.units import KPA_PER_MPA, Floats

_NO_STIFFNESS = 1e-13  # of the largest sway term: what is left there is rounding
_FEW_FREEDOMS = 100  # solved whole in a thousandth of the time that SciPy takes to load
_SWAYS, _OTHERS = [0, 3], [1, 2, 4, 5]  # of a member's six end displacements

# End moments for unit end rotations, in EI / L, and under a uniform load, in w L², by pinned ends.
_BENDING = {
    (False, False): ((4, 2), (2, 4)),
    (True, False): ((0, 0), (0, 3)),
    (False, True): ((3, 0), (0, 0)),
    (True, True): ((0, 0), (0, 0)),
}
_FIXING = {
    (False, False): (1 / 12, -1 / 12),
    (True, False): (0, -1 / 8),
    (False, True): (1 / 8, 0),
    (True, True): (0, 0),
}


@dataclass(frozen=True)
class Forces:
    """One value a member, in kN and m. Tension and a beam's sagging moment are positive."""

    axial: Floats
    moment_start: Floats
    moment_end: Floats
    load: Floats  # kN/m, downwards on a beam
    length: Floats

    def plus(self, other: "Forces", factor: Floats | float = 1.0) -> "Forces":
        return Forces(
            self.axial + factor * other.axial,
            self.moment_start + factor * other.moment_start,
            self.moment_end + factor * other.moment_end,
            self.load + factor * other.load,
            self.length,
        )

    @property
    def shear_start(self) -> Floats:
        return (self.moment_end - self.moment_start) / self.length + self.load * self.length / 2

    @property
    def shear_end(self) -> Floats:
        return self.shear_start - self.load * self.length

    @property
    def peak_shear(self) -> Floats:
        return np.maximum(np.abs(self.shear_start), np.abs(self.shear_end))

    @property
    def peak_moment(self) -> Floats:
        """The largest magnitude, at an end or where the shear is zero."""
        shear = self.shear_start
        turning = np.divide(shear, self.load, out=np.zeros_like(shear), where=self.load != 0)
        at = np.clip(turning, 0, self.length)
        inside = self.moment_start + shear * at - self.load * at**2 / 2
        return np.abs([self.moment_start, inside, self.moment_end]).max(axis=0)


class Influence(NamedTuple):
    """Rows over the floors' sways, the plastic rotations of all member ends and the links' forces.

    Member ends run start, end, start, end; their moments and rotations are anticlockwise.
    Forces are those of all a frame's copies together.
    """

    floor_forces: Floats
    moments: Floats  # a row a member end
    stretch: Floats  # a row a link
    axial: Floats  # a row a member


class PlaneFrame:
    """A building's members, ready for any loads.

    `brace_areas` (m², one a storey or one for all) gives the braces; 0 leaves them out.
    `column_factor` multiplies the columns' axial stiffness, and `cracked` the bending stiffness
    of rectangular sections.
    """

    def __init__(
        self,
        building: Building,
        brace_areas: ArrayLike = 0.0,
        column_factor: float = 1.0,
        cracked: float = 1.0,
    ) -> None:
        self.building, self._column_factor, self._cracked = building, column_factor, cracked
        members = building.members
        self._storeys = np.array([member.storey for member in members])
        self._copies = np.array([building.frames[each.start.frame].copies for each in members])
        run = np.array([member.end.x - member.start.x for member in members])
        rises = np.array([member.kind != "beam" for member in members])
        rise = rises * building.heights[self._storeys]
        self._length = np.hypot(run, rise)
        self._strain = _strain_matrices(run / self._length, rise / self._length, self._length)
        areas = np.broadcast_to(np.asarray(brace_areas, dtype=np.float64), len(building.floors))
        self._rigidity = np.array([self._member_rigidity(member, areas) for member in members])
        self._rigidity *= building.modulus * KPA_PER_MPA / self._length[:, None, None]

        # The ground's freedoms are numbered -1, which is a spare last row wherever they are used.
        nodes = sorted({member.end for member in members})
        self._lifts = first = {node: 2 * index for index, node in enumerate(nodes)}
        lifts = np.array([(first.get(each.start, -1), first[each.end]) for each in members])
        self._others = np.repeat(lifts, 2, axis=1) + np.repeat(lifts >= 0, 2, axis=1) * [0, 1, 0, 1]
        self._sways = np.array([(each.start.level - 1, each.end.level - 1) for each in members])
        self._condense(2 * len(nodes))

    def _member_rigidity(self, member: Member, brace_areas: Floats) -> list[list[float]]:
        if member.kind == "brace":
            area, inertia = brace_areas[member.storey], 0.0
        else:
            section = self.building.section(member.group, member.storey)
            # The floor holds a beam's ends, so it never stretches.
            area = section.area * self._column_factor if member.kind == "column" else 0.0
            inertia = section.inertia_z if member.weak_axis else section.inertia_y
            inertia *= self._cracked if isinstance(section, Rectangle) else 1.0
        return [[area, 0, 0], *([0, a * inertia, b * inertia] for a, b in _BENDING[member.pins])]

    def _condense(self, others: int) -> None:
        floors = len(self.building.floors)
        each = self._strain.transpose(0, 2, 1) @ self._rigidity @ self._strain
        each *= self._copies[:, None, None]
        sway, coupling = np.zeros((floors + 1, floors + 1)), np.zeros((others + 1, floors + 1))
        across = self._sways[:, None, :]
        np.add.at(sway, (self._sways[:, :, None], across), each[:, _SWAYS][:, :, _SWAYS])
        np.add.at(coupling, (self._others[:, :, None], across), each[:, _OTHERS][:, :, _SWAYS])
        rows, columns = np.broadcast_arrays(self._others[:, :, None], self._others[:, None, :])
        lower = (rows >= columns) & (columns >= 0)
        below = (rows - columns)[lower]
        band = np.zeros((below.max() + 1, others))
        np.add.at(band, (below, columns[lower]), each[:, _OTHERS][:, :, _OTHERS][lower])

        self._solve_others = _band_solver(band)
        self._coupling = coupling[:-1, :-1]
        self._following = self._solve_others(self._coupling)
        self.stiffness: Floats = sway[:-1, :-1] - self._coupling.T @ self._following
        _refuse_mechanism(self.stiffness, float(sway.max()))

    @cached_property
    def _slab(self) -> tuple[Floats, Floats]:
        """A member's share of the floor: the width on a beam and the area at a column's head."""
        members = self.building.members
        return (
            np.array([each.line.slab_width * (each.kind == "beam") for each in members]),
            np.array([each.line.slab_area * (each.kind == "column") for each in members]),
        )

    def solve(self, lateral: ArrayLike = 0.0, gravity: ArrayLike = 0.0) -> Forces:
        """Member forces under floor forces (kN, to the right) and floor loads (kN/m²)."""
        floors = len(self.building.floors)
        pressure = np.broadcast_to(np.asarray(gravity, dtype=np.float64), floors)[self._storeys]
        line_load, head_load = (pressure * share for share in self._slab)
        fixing = np.array([(0, *_FIXING[member.pins]) for member in self.building.members])
        fixing = fixing * (line_load * self._length**2)[:, None]

        held = np.einsum("mij,mi->mj", self._strain, fixing)  # what holds the nodes still
        held[:, 1] += line_load * self._length / 2
        held[:, 4] += line_load * self._length / 2 + head_load
        loads = np.zeros(len(self._coupling) + 1)
        np.add.at(loads, self._others, -held[:, _OTHERS] * self._copies[:, None])
        unswayed = self._solve_others(loads[:-1])
        pushes = np.asarray(lateral, dtype=np.float64) - self._coupling.T @ unswayed
        sways = np.linalg.solve(self.stiffness, pushes)

        moves = np.empty((len(self._length), 6))
        moves[:, _SWAYS] = np.append(sways, 0.0)[self._sways]
        moves[:, _OTHERS] = np.append(unswayed - self._following @ sways, 0.0)[self._others]
        axial, start, end = (
            np.einsum("mij,mj->mi", self._rigidity @ self._strain, moves) + fixing
        ).T
        return Forces(axial, -start, end, line_load, self._length)

    @property
    def end_stiffness(self) -> Floats:
        """Of each member in sway, kN m/rad: 6 EI / L, or 3 EI / L if its other end is pinned."""
        return self._rigidity[:, 1:, 1:].sum(axis=2).max(axis=1)

    def influence(self, by_sway: Floats, by_lift: Sequence[Mapping[Node, float]]) -> Influence:
        """For links that stretch by these multiples of the floors' sways and the nodes' lifts."""
        count, floors, links = len(self._length), len(self.building.floors), len(by_lift)
        sways = _scattered(self._strain[:, :, _SWAYS], self._sways, floors)
        others = _scattered(self._strain[:, :, _OTHERS], self._others, len(self._coupling))
        own = np.arange(3 * count).reshape(count, 3)
        rigidity = _scattered(self._rigidity * self._copies[:, None, None], own, 3 * count)
        lifts = np.zeros((links, len(self._coupling)))
        for link, nodes in enumerate(by_lift):
            for node, share in nodes.items():
                if node.level:
                    lifts[link, self._lifts[node]] = share

        ends = own[:, 1:].ravel()
        strains = np.zeros((3 * count, floors + 2 * count + links))
        strains[:, :floors], strains[ends, floors + np.arange(2 * count)] = sways.toarray(), -1
        pulls = np.eye(links, strains.shape[1], floors + 2 * count)
        moves = -self._solve_others((others.T @ rigidity) @ strains + lifts.T @ pulls)
        strains += others @ moves
        forces = rigidity @ strains
        stretch = by_sway @ np.eye(floors, strains.shape[1]) + lifts @ moves
        return Influence(sways.T @ forces + by_sway.T @ pulls, forces[ends], stretch, forces[::3])


def _scattered(blocks: Floats, columns: Any, width: int) -> Any:
    """A sparse matrix with three rows a member, from each member's block and its columns."""
    rows, across = np.broadcast_arrays(
        np.arange(3 * len(blocks)).reshape(-1, 3, 1), columns[:, None, :]
    )
    free = across >= 0
    shape = (3 * len(blocks), width)
    return scipy.sparse.csr_array((blocks[free], (rows[free], across[free])), shape=shape)


def _strain_matrices(cosine: Floats, sine: Floats, length: Floats) -> Floats:
    """From both ends' sway, lift and rotation to the stretch and the rotations off the chord."""
    zero, one = np.zeros_like(length), np.ones_like(length)
    across, up = sine / length, cosine / length
    return np.array(
        [
            [-cosine, -sine, zero, cosine, sine, zero],
            [-across, up, one, across, -up, zero],
            [-across, up, zero, across, -up, one],
        ]
    ).transpose(2, 0, 1)


def _band_solver(band: Floats) -> Callable[[Floats], Floats]:
    """Solves the symmetric matrix whose lower diagonals are the rows of `band`."""
    size = band.shape[1]
    if size > _FEW_FREEDOMS:
        factor = scipy.linalg.cholesky_banded(band, lower=True)
        return partial(scipy.linalg.cho_solve_banded, (factor, True))
    below, column = np.nonzero(band)
    whole = np.zeros((size, size))
    whole[column + below, column] = whole[column, column + below] = band[below, column]
    np.linalg.cholesky(np.asarray_chkfinite(whole))  # refuses what the banded one does
    return partial(np.linalg.solve, whole)


def _refuse_mechanism(stiffness: Floats, largest: float) -> None:
    if np.linalg.eigvalsh(stiffness)[0] <= _NO_STIFFNESS * largest:
        raise InputError(
            "the frame is a mechanism: with its bases and beams pinned, nothing resists sway;"
            " fix some column bases, or make some beams' ends rigid"
        )
