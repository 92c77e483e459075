"""A structure's members as the kernel reads them."""

import math
from typing import Any

import numpy as np

from xlvd.dynamics.spatial import _layout as layout
from xlvd.dynamics.spatial._hinges import LEAST_STRENGTH
from xlvd.errors import InputError
from xlvd.structure.spatial import Hinges, Softening
from xlvd.structure.spatial._elastic import Elastic
from xlvd.structure.spatial._members import AXIAL, TWIST
from xlvd.structure.spatial._overload import overloaded
from xlvd.units import Floats

_ELASTIC = Hinges(math.inf, math.inf, hardening=0.0)
_LASTING = Softening(layout.NEVER, 2 * layout.NEVER, 1.0)
_ASKEW = 0.1
_UNIT = ((0.0, 1.0, 1.0),)
_HINGE, _FORCES, _PEAKS = len(layout.HINGE), len(layout.FORCES), len(layout.PEAKS)


class MemberTables:
    """Arrays are in the structure's order, but for `records`, which has beams first.

    The members' memory starts at the row `first`.
    """

    def __init__(self, model: Elastic, p_delta: bool, first: int) -> None:
        members, gravity = model.members, model.gravity(p_delta)
        floors = model.floor_of[members.ends]
        is_held = (floors[:, 0] == floors[:, 1]) & (floors[:, 0] >= 0)
        self.is_beam = (
            is_held & (members.axes[:, 1, 2] > 1 - 1e-14) & ~members.faces[:, :, 2].any(axis=1)
        )
        order = np.lexsort((model.points[members.ends, 2].max(axis=1), ~self.is_beam))
        self.table = c = np.zeros(len(order), layout.MEMBER)
        self._place(order, first)
        c["start"], c["end"] = model.threes[members.ends.T]
        arms = np.concatenate(
            (members.faces, members.faces[:, :, :2] + model.arms[members.ends]), 2
        )
        c["start_arm"], c["end_arm"] = arms.swapaxes(0, 1)
        c["along"], c["depth"], c["across"] = members.axes.swapaxes(0, 1)
        c["zones"], c["per_clear"] = members.zones, 1 / members.clear
        own = members.stiffness.diagonal(axis1=1, axis2=2)
        c["near"], c["torsion"], c["axial"] = own[:, :4], own[:, TWIST], own[:, AXIAL]
        c["far"] = members.stiffness[:, (0, 2), (1, 3)]
        c["pivot"] = (own[:, :4] > 0) / np.maximum(own[:, :4], 1e-12)
        c["initial"] = np.column_stack((gravity.forces[:, :4], -gravity.forces[:, AXIAL]))
        c["per_length"] = p_delta * ~is_held / members.length
        c["sway"] = (model.swaying @ gravity.position).reshape(-1, 2)
        self._set_hinges(model)
        # The plane in which each member's ductility is counted, and the directions that it resists.
        self.plane = np.arange(len(c)), (members.bends == (False, True)).all(axis=1).astype(np.intp)
        bending = members.bends & ~(self.is_beam[:, None] & (False, True))
        reach = np.abs(members.axes[:, :1, :2]) + np.abs(members.axes[:, 1:, :2])
        self.resists = ((reach > _ASKEW) & bending[:, :, None]).any(axis=1).T
        self._refuse_yield(model)
        self.records = c[order]

    def _place(self, order: Any, first: int) -> None:
        c, is_beam = self.table, self.is_beam

        def laid_out(name: str, start: int, of_beam: int, of_other: int) -> int:
            sizes = np.where(is_beam, of_beam, of_other)[order]
            c[name][order] = start + sizes.cumsum() - sizes
            return start + int(sizes.sum())

        self.first_kept = laid_out("at_watched", first, 2 + layout.BEAM_PEAKS, 4 + _PEAKS)
        of_beam, of_other = 2 * (_HINGE + layout.BEAM_PEAKS), 4 * _HINGE + _FORCES * _PEAKS
        sizes = layout.AT_HINGES + of_beam, layout.AT_HINGES + of_other
        self.end = laid_out("at_kept", self.first_kept, *sizes)

        # Rows of the memory, with -1 for what a beam lacks: that row holds 0.
        def rows(start: Any, width: int, of_beam: int) -> Any:
            places = np.arange(width)
            return np.where(is_beam[:, None] & (places >= of_beam), -1, start[:, None] + places)

        planes = np.where(is_beam, 1, 2)
        self.plastic = rows(c["at_watched"], 4, 2)
        self.peaks = rows(c["at_watched"] + 2 * planes, _PEAKS, layout.BEAM_PEAKS)
        self.rotations = rows(c["at_kept"] + layout.AT_ROTATIONS, 2, 2)
        hinges = c["at_kept"][:, None] + layout.AT_HINGES + _HINGE * np.arange(5)
        self.hinges = hinges[:, :4]
        first_set, size = hinges[np.arange(len(c)), 2 * planes], np.where(is_beam, 2, _FORCES)
        sets = np.stack([rows(first_set + at * size, _FORCES, 2) for at in range(_PEAKS)], axis=1)
        sets[is_beam, layout.BEAM_PEAKS :] = sets[is_beam, :1]
        self.sets = sets
        self.kept_sets, among = np.unique(sets, return_inverse=True)  # each row once
        self.among_kept = among.reshape(sets.shape)

    def _set_hinges(self, model: Elastic) -> None:
        c, bars = self.table, model.structure.members
        hinges = [bar.hinges or _ELASTIC for bar in bars]
        given = [
            (h.sagging, h.hogging, h.minor, h.minor, h.hardening, *(h.softening or _LASTING))
            for h in hinges
        ]
        strength, (ratio, onset, end, residual) = np.split(np.reshape(given, (-1, 8)).T, [4])
        self.yields = np.isfinite(strength).any(axis=0)
        c["strength"] = np.minimum(strength.T, layout.NEVER)
        c["hardening"] = 6 * ratio[:, None] * model.members.flexural
        c["onset"], c["per_fall"], c["loss"] = onset, 1 / (end - onset), 1 - residual
        c["is_takeda"] = [each.rule == "takeda" for each in hinges]
        near = c["near"].reshape(-1, 2, 2).max(axis=2)
        c["flexibility"] = 1 / np.maximum(near - np.minimum(c["far"], 0), 1e-9)
        c["coupled"] = [bool(each.interaction) for each in hinges]
        curves = self._set_ramps([each.interaction or _UNIT for each in hinges])
        self._set_shares(curves)

        # Where a strength is not known, a stress of 1 at the radius of gyration stands for it.
        sizes = np.reshape(
            [(b.section.area, b.section.i_major, b.section.i_minor) for b in bars], (-1, 3)
        )
        radii = np.sqrt(sizes[:, 1:] / sizes[:, :1])
        moments = np.column_stack((strength[:2].min(axis=0), strength[2]))
        moments *= np.maximum(curves[:, :, 1:].max(axis=1), LEAST_STRENGTH)
        squash = np.where(np.isfinite(moments[:, 0]), moments[:, 0] / radii[:, 0], sizes[:, 0])
        moments = np.where(np.isfinite(moments), moments, squash[:, None] * radii)
        axial = np.where(np.isfinite(self.resistance), self.resistance, squash[:, None])
        c["usage"] = 1 / np.column_stack((axial, moments))

    def _set_ramps(self, curves: list[tuple[tuple[float, float, float], ...]]) -> Floats:
        """Returns each member's rows, made equally long by repeating the last."""
        numbers: dict[Any, int] = {}
        own = np.array([numbers.setdefault(curve, len(numbers)) for curve in curves], np.intp)
        distinct = list(numbers) or [_UNIT]
        counts = np.array([len(curve) - 1 for curve in distinct])
        rows = np.array([(*c, *c[-1:] * (counts.max() + 2 - len(c))) for c in distinct], np.float64)
        rises = np.diff(rows, axis=1)
        is_real = rises[:, :, 0] > 0
        rises = rises[is_real]
        ramps = rows[:, :-1, 0][is_real], rises[:, 0], rises[:, 1:] / rises[:, :1]
        self.interaction = np.column_stack(ramps).astype(np.float32).ravel()
        self.table["ramps"] = np.column_stack((counts.cumsum() - counts, counts.cumsum()))[own]
        self.table["factors"] = rows[own, 0, 1:]
        return rows[own]

    def _set_shares(self, curves: Floats) -> None:
        """The strength under gravity, and how quickly another axial force can lower it."""
        c = self.table
        beyond, rises = curves[:, :, 0] - c["initial"][:, 4:], np.diff(curves, axis=1)
        along = np.clip(-beyond[:, :-1] / np.maximum(rises[:, :, 0], 1e-12), 0, 1)
        shares = curves[:, 0, 1:] + (along[:, :, None] * rises[:, :, 1:]).sum(axis=1)
        shares = np.maximum(shares, LEAST_STRENGTH)
        c["per_yield"] = 1 / (c["strength"][:, :3] * shares[:, (0, 0, 1)])
        lost = np.maximum(1 - (curves[:, :, 1:] / shares[:, None]).min(axis=2), 0.0)
        slopes = lost / np.where(np.abs(beyond) > 1e-6, beyond, np.inf)
        c["weakening"] = np.maximum(np.column_stack((slopes.max(axis=1), -slopes.min(axis=1))), 0)
        # The compression and the tension that leave no strength.
        ends = curves[:, (-1, 0)]
        axial = ends[:, :, 0] * (1, -1)
        self.resistance = np.where((ends[:, :, 1] <= LEAST_STRENGTH) & (axial > 0), axial, np.inf)

    def _refuse_yield(self, model: Elastic) -> None:
        c = self.table
        moments, per = c["initial"][:, :4], c["per_yield"]
        major = np.maximum(moments[:, :2] * per[:, :1], -moments[:, :2] * per[:, 1:2])
        minor = np.abs(moments[:, 2:]) * per[:, 2:]
        used = np.where(c["coupled"][:, None], np.hypot(major, minor), np.maximum(major, minor))
        crushed = (c["initial"][:, 4:] * (1, -1) >= self.resistance).any(axis=1)
        # A beam that can shed its moment does so in the first step.
        is_over = (used >= 1).any(axis=1) | crushed
        for at in np.flatnonzero(is_over & overloaded(model)) if is_over.any() else ():
            raise InputError(
                f"gravity load alone yields member {model.structure.members[at].name}: check its"
                " section, and that loads are in kN and kN/m"
            )

    def put_at_rest(self, memory: Any) -> None:
        """In the memory of one lane."""
        forces, usage = self.table["initial"], self.table["usage"]
        major, minor, compression = forces[:, :2], forces[:, 2:4], forces[:, 4]
        bent = (usage[:, 2:3] * np.abs(major) + usage[:, 3:] * np.abs(minor)).max(axis=1)
        peaks = (
            *(major.max(axis=1), -major.min(axis=1), np.ptp(major, axis=1)),
            *(np.abs(minor).max(axis=1), np.ptp(minor, axis=1), compression, -compression),
            *(bent + usage[:, 0] * compression, bent - usage[:, 1] * compression),
        )
        memory[self.peaks], memory[self.sets] = np.column_stack(peaks), forces[:, None]
        memory[-1] = 0.0
