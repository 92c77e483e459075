"""One run at a fixed step, and the kernel's memory read back as peaks, energies and histories."""

from functools import cached_property
from typing import Any

import numpy as np

from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO
from xlvd.dynamics.condensed import kernel, layout
from xlvd.dynamics.condensed.packing import Packed
from xlvd.dynamics.condensed.system import Solution, Trace
from xlvd.dynamics.lanes import WIDTH, aligned_rows
from xlvd.dynamics.response import DevicePeaks, Energy, Failure, MemberPeaks
from xlvd.dynamics.runs import history_stride
from xlvd.units import GRAVITY, Floats


class Run:
    """`ground` is as `kernel.compiled` takes it, at intervals of `dt`."""

    def __init__(
        self, packed: Packed, ground: Floats, dt: float, substeps: int, histories: bool = False
    ) -> None:
        self.packed, self.step = packed, dt / substeps
        n, self._memory = packed.sizes, packed.memory(self.step, float(np.abs(ground).max()))
        self._stride = history_stride(substeps, self.step) if histories else 0
        self._instants = (len(ground) - 2) * substeps // self._stride + 1 if histories else 0
        width = 2 * n.ports + n.meters + n.values - packed.places.first_output // WIDTH
        self._trace = aligned_rows(self._instants * width)
        queue = np.empty(n.values * WIDTH, np.int64)
        self.ending, self.last_event = kernel.compiled()(
            *(self._memory, packed.matrix, n, queue),
            *(ground, substeps, self.step, self._trace, self._stride),
        )
        self._tables = packed.tables(self._memory)
        self._highest, self._lowest = (self._tables["extremes"][k] for k in ("highest", "lowest"))
        self.peaks = np.maximum(self._highest, -self._lowest)  # of every value

    @cached_property
    def failure(self) -> Failure | None:
        if self.ending == layout.UNSETTLED:
            return Failure("not converged", "the hinges and dampers found no equilibrium")
        if not np.isfinite(self._memory[: self.packed.sizes.values]).all():
            return Failure("not converged", "the response overflowed: check the units of the input")
        return Failure("collapse", self._collapse()) if self.ending == layout.EXCEEDED else None

    def _collapse(self) -> str:
        system, places = self.packed.system, self.packed.places
        names, heights, limits, capacities = system.drifts
        used = self.peaks[places.outputs["drift"]] / limits
        if used.max() < 1 - 1e-6:
            members = system.part.members[places.has_axial]
            worst = (self.peaks[places.axial] / members["squash"] * members["interacts"]).argmax()
            return f"the axial force in {members['name'][worst]} reached A f_y"
        worst = int(used.argmax())
        ratio = limits[worst] / heights[worst]
        cause = ", where P-Δ has used up its strength" * bool(ratio < 0.999 * COLLAPSE_DRIFT_RATIO)
        if (limits >= capacities)[worst]:
            cause = ", its capacity, and this model cannot follow the loss of strength"
        return f"{names[worst]} passed a drift ratio of {100 * ratio:.3g} %{cause}"

    @cached_property
    def _per_device(self) -> Floats:
        count = self.packed.devices.count[: self.packed.sizes.port_count]
        return (count > 0) / np.maximum(count, 1)

    @cached_property
    def devices(self) -> DevicePeaks:
        ports, count = self._tables["ports"], self.packed.sizes.port_count
        force = self.peaks[:count] * self._per_device
        return DevicePeaks(
            force, ports["peak_stroke"][:count], ports["peak_rate"][:count] / self.step
        )

    @cached_property
    def acceleration(self) -> Floats:
        return self._tables["meters"]["peak"][: len(self.packed.system.accelerometers)] / GRAVITY

    @cached_property
    def plastic(self) -> Floats:
        """The peak of each hinge."""
        return self._tables["hinges"]["peak_plastic"][self.packed.places.hinges]

    def solution(self) -> Solution:
        outputs, resting = self.packed.places.outputs, self._unloaded()
        return Solution(
            {name: self._highest[rows] for name, rows in outputs.items()},
            {name: self._lowest[rows] for name, rows in outputs.items()},
            {name: resting[rows] for name, rows in outputs.items()},
            self.acceleration,
            self.devices,
            self._ductility(),
            self._members(),
            self.energy,
            self.step,
            self._histories() if self._stride else None,
        )

    def _ductility(self) -> Floats:
        hinges, rows = self.packed.system.part.hinges, self.packed.places.forces
        used = np.maximum(
            self._highest[rows] / hinges["upper"], -self._lowest[rows] / hinges["lower"]
        )
        if self.packed.sizes.degrades:
            table, lanes = self._tables["hinges"], self.packed.places.hinges
            up, down = table["reach_up"] / table["upper"], table["reach_down"] / table["lower"]
            reached = np.maximum(up, down)[lanes] * hinges["elastic"]
            used = np.where(hinges["is_takeda"] & (self.plastic > 0), reached, used)
        yielded = np.maximum(used, 1) + self.plastic * hinges["elastic"] / hinges["upper"]
        return np.where(~hinges["is_takeda"] & (self.plastic > 0), yielded, used)

    def _members(self) -> MemberPeaks:
        places, members = self.packed.places, self.packed.system.part.members
        table, starts, ends = self._tables["members"], members["start"], members["end"]
        moments = self.peaks[places.forces]
        moment = np.maximum(moments[starts], moments[ends])
        axial = np.zeros((2, len(members)))
        axial[:, places.has_axial] = -self._lowest[places.axial], self._highest[places.axial]
        compression, tension = np.maximum(axial, 0) / members["copies"]
        shear = table["peak_sum"][places.members] / members["length"] + members["load_shear"]
        together = np.where(places.has_axial, table["moment_together"][places.members], moment)
        return MemberPeaks(
            compression,
            tension,
            moment / members["copies"],
            shear / members["copies"],
            np.maximum(self.plastic[starts], self.plastic[ends]),
            0.0 - table["axial_together"][places.members] / members["copies"],
            together / members["copies"],
            self._instants_of_members() / members["copies"][:, None, None],
        )

    def _instants_of_members(self) -> Floats:
        """A member with no axial force has its extreme moments, in sway one way and the other."""
        places, members = self.packed.places, self.packed.system.part.members
        count, ends = len(layout.INSTANT_WEIGHTS), places.forces[[members["start"], members["end"]]]
        found = np.zeros((3, len(members), count))
        found[1:, :, ::2], found[1:, :, 1::2] = (
            e[ends, None] for e in (self._highest, self._lowest)
        )
        for values, name in zip(found, layout.INSTANT[1:], strict=True):
            lanes = self._tables["instants"][name].reshape(-1, count, WIDTH).swapaxes(1, 2)
            values[places.has_axial] = lanes.reshape(-1, count)[places.members[places.has_axial]]
        return np.moveaxis(found, 0, -1) * (-1, -1, 1)

    def _unloaded(self) -> Floats:
        """The values once the masses are let go and every dashpot has relaxed."""
        packed, places, hinges = self.packed, self.packed.places, self._tables["hinges"]
        slips = np.zeros(places.first_axial)
        slips[places.first_hinge :] = hinges["plastic"]
        if not slips.any():
            return np.zeros_like(places.initial)
        by_stretch = packed.in_series(packed.devices.spring)

        def values() -> Floats:
            return slips @ places.bare + slips @ places.stretch @ by_stretch @ places.by_force

        # A Takeda hinge unloads on a softer line, as if it slipped by `give` per unit of force.
        force = hinges["force"]
        soft = np.flatnonzero(hinges["is_takeda"] * hinges["peak_plastic"])
        unloading = np.where(force > 0, hinges["unloading_up"], hinges["unloading_down"])
        give = hinges["per_elastic"][soft] - 1 / unloading[soft]
        count, free = packed.sizes.motion_count, np.r_[places.motions, places.first_hinge + soft]
        through_ports = places.stretch[free] @ by_stretch @ places.by_force[:, free]
        matrix = (places.bare[np.ix_(free, free)] + through_ports).T
        matrix[:count, :count] += packed.system.geometric
        matrix[count:] = give[:, None] * matrix[count:] + np.eye(free.size)[count:]
        excess = (values() + places.initial)[free]
        excess[count:] = give * (excess[count:] - force[soft])
        slips[free] -= np.linalg.solve(matrix, excess)
        return np.clip(values(), self._lowest, self._highest)

    @property
    def energy(self) -> Energy:
        packed, places = self.packed, self.packed.places
        motions, ports, hinges = (self._tables[name] for name in ("motions", "ports", "hinges"))
        values = self._memory[: packed.sizes.values].astype(np.float64).ravel()
        forces, turns = slice(places.first_hinge, places.first_axial), hinges["plastic"]
        restoring = values[places.first_motion : places.first_hinge] * motions["mass"]
        stored = 0.5 * (
            restoring @ motions["position"]
            - (values[forces] + places.initial[forces]) @ turns
            - values[: places.first_motion] @ ports["stroke"]
        )
        in_braces = 0.5 * (values[: packed.braces.size] ** 2 / (packed.braces + 1e-300)).sum()
        return Energy(
            float(motions["input_energy"].sum()),
            float(0.5 * motions["mass"] @ motions["velocity"] ** 2),
            float(motions["inherent_energy"].sum()),
            float(stored - in_braces + hinges["work"].sum()),
            float(ports["work"].sum() + in_braces),
        )

    def _histories(self) -> Trace:
        n, places = self.packed.sizes, self.packed.places
        rows: Any = self._trace.reshape(self._instants, -1).astype(np.float64)
        starts = WIDTH * np.cumsum([n.ports, n.ports, n.meters])
        force, stroke, acceleration, outputs = np.split(rows, starts, axis=1)
        shift = places.first_output
        return Trace(
            np.arange(self._instants, dtype=np.float64) * (self._stride * self.step),
            {
                name: outputs[:, at.start - shift : at.stop - shift]
                for name, at in places.outputs.items()
            },
            acceleration[:, : len(self.acceleration)] / GRAVITY,
            force[:, : n.port_count] * self._per_device,
            stroke[:, : n.port_count],
        )
