"""A system in the kernel's terms: one matrix, and its memory at rest."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from xlvd.dampers.devices import Viscoelastic, Viscous
from xlvd.dynamics.condensed import layout
from xlvd.dynamics.condensed.parts import Part
from xlvd.dynamics.condensed.system import Dampers, System, frequencies, stiffest_braces
from xlvd.dynamics.lanes import WIDTH, aligned_rows
from xlvd.dynamics.rows import set_power_law
from xlvd.units import Floats

HINGE_TOLERANCE = 1e-3  # of its strength
PORT_TOLERANCE = 1e-3  # of its peak force so far
PORT_NOISE = 1e-7  # of the whole mass times the ground's peak acceleration
NEVER = 1e30  # stands for an infinite strength or limit


def _vectors(count: int) -> int:
    return -(-count // WIDTH)


class Table:
    """Vectors of a kernel's memory, whose fields are read and set by name, lane after lane."""

    def __init__(self, memory: Any, first: int, count: int, fields: tuple[str, ...]) -> None:
        rows = memory[first : first + count * len(fields)]
        self._cells, self._fields = rows.reshape(count, len(fields), WIDTH), fields

    def __getitem__(self, name: str) -> Floats:
        return self._cells[:, self._fields.index(name)].astype(np.float64).ravel()

    def __setitem__(self, name: str, values: Any) -> None:
        self._cells[:, self._fields.index(name)] = np.reshape(values, (-1, WIDTH))


class Places:
    """Where each row of a part lies among the kernel's values. It serves any dampers."""

    def __init__(self, part: Part) -> None:
        has_axial = part.axial.any(axis=1) | (part.members["initial"] != 0)
        self.members = np.argsort(np.argsort(~has_axial, kind="stable"))
        self.has_axial = has_axial
        members = _vectors(len(part.members))
        self.hinges = np.full(len(part.hinges), -1)
        self.hinges[part.members["start"]] = self.members
        self.hinges[part.members["end"]] = self.members + members * WIDTH
        loose = np.flatnonzero(self.hinges < 0)
        self.hinges[loose] = 2 * members * WIDTH + np.arange(loose.size)

        ports, motions = _vectors(part.ports), _vectors(part.motions)
        hinges, axial = 2 * members + _vectors(loose.size), _vectors(int(has_axial.sum()))
        self.vectors = ports, motions, members, hinges, axial
        starts = WIDTH * np.cumsum([ports, motions, hinges, axial])
        self.first_motion, self.first_hinge, self.first_axial, self.first_output = starts.tolist()
        self.outputs, end = {}, self.first_output
        for name, rows in part.outputs.items():
            self.outputs[name], end = slice(end, end + len(rows)), end + len(rows)
        self.values = layout.UNROLL * -(-_vectors(end) // layout.UNROLL)
        self.motions = slice(self.first_motion, self.first_motion + part.motions)
        self.forces = self.first_hinge + self.hinges
        self.axial = self.first_axial + self.members[has_axial]

        rows = np.zeros((self.values * WIDTH, part.restoring.shape[1]))
        rows[: part.ports] = part.of_port_forces(np.eye(part.ports))
        rows[self.motions], rows[self.forces] = part.restoring, part.forces
        rows[self.axial] = part.axial[has_axial]
        rows[self.first_output : end] = np.vstack(list(part.outputs.values()))
        # From here on a column of the matrix is a row of the array, as the kernel reads it.
        inputs = np.r_[self.motions, self.forces]
        self.bare = np.zeros((self.first_axial, len(rows)))
        self.bare[inputs], self.by_force = rows.T[: len(inputs)], rows.T[len(inputs) :].copy()
        self.stretch = np.zeros((self.first_axial, part.ports))  # across the brace alone
        self.stretch[inputs] = part.stretch.T[: len(inputs)]
        self.stretch[: part.ports] = -np.eye(part.ports)
        self.flexibility = -part.stretch[:, len(inputs) :]
        self.stiffest_braces = stiffest_braces(part)
        self.initial = np.zeros(len(rows))
        self.initial[self.forces] = part.hinges["initial"]
        self.initial[self.axial] = part.members["initial"][has_axial]


_places = functools.lru_cache(maxsize=4)(Places)


def _in_lanes(values: Any, lanes: Any, vectors: int, spare: float = 0.0) -> Floats:
    spread = np.full(vectors * WIDTH, spare)
    spread[lanes] = values
    return spread


def _safe_stiffness(matrix: Any, first: int, vectors: int) -> Floats:
    """For slips that are found together: enough that they cannot overshoot each other."""
    index = np.arange(first, first + vectors * WIDTH).reshape(vectors, WIDTH)
    blocks = np.abs(matrix[index[:, :, None], index[:, None, :]], dtype=np.float64)
    root = np.sqrt(blocks.diagonal(axis1=1, axis2=2))
    root[root == 0] = 1.0
    coupling = (blocks / (root[:, :, None] * root[:, None, :])).sum(axis=2)
    return (root**2 * np.maximum(1.0, 0.6 * coupling)).ravel()


class Devices:
    """All the dampers of each port together, a lane a port."""

    def __init__(self, dampers: list[Dampers], lanes: int) -> None:
        arms = max((len(getattr(d.device, "arms", ())) for d in dampers if d.dampers), default=0)
        self.arms = np.zeros((2, arms, lanes))  # k and c
        self.count, self.brace, self.spring, self.dashpot = np.zeros((4, lanes))
        self.c, self.alpha = np.ones((2, lanes))
        for lane, (count, device, k_brace) in enumerate(dampers):
            if not count or device is None:
                continue
            self.count[lane], self.brace[lane] = count, count * k_brace
            if isinstance(device, Viscous) and device.alpha != 1:
                self.c[lane], self.alpha[lane] = count * device.c, device.alpha
                continue
            linear = device if isinstance(device, Viscoelastic) else Viscoelastic(0.0, device.c)
            self.spring[lane], self.dashpot[lane] = count * linear.k, count * linear.c
            if linear.arms:
                self.arms[:, : len(linear.arms), lane] = count * np.transpose(linear.arms)
        self.is_power_law = self.alpha != 1
        is_linear = (self.count > 0) & ~self.is_power_law
        self.kinds = int(
            layout.POWER_LAW * self.is_power_law.any() + layout.LINEAR * is_linear.any()
        )

    def stiffest(self, step: float) -> Floats:
        """At the highest frequency that a step h can carry, a dashpot c is a spring 4 c / h."""
        k, c = self.arms[0], self.arms[1] * 4 / step
        linear = self.spring + self.dashpot * 4 / step + (k * c / (k + c + 1e-300)).sum(axis=0)
        return np.where(self.is_power_law, NEVER, linear)


class Packed:
    """A system that is ready to run at any step."""

    def __init__(self, system: System) -> None:
        part = system.part
        self.system, self.places = system, (places := _places(part))
        self.devices = Devices(list(system.dampers), places.first_motion)
        self.braces = np.minimum(self.devices.brace[: part.ports], places.stiffest_braces)
        matrix = places.bare + places.stretch @ self.in_series(NEVER) @ places.by_force
        matrix[places.motions, places.motions] += system.geometric
        matrix[:, places.motions] /= system.masses
        self.matrix = aligned_rows(matrix.size // WIDTH)
        self.matrix[:] = matrix.reshape(-1, WIDTH)
        self.period = 2 * math.pi / frequencies(system.masses, part.stiffness)[0]
        self.sizes = self._sizes()
        self._port_stiffness = _safe_stiffness(matrix, 0, self.sizes.ports)
        self._rest = self._at_rest(_safe_stiffness(matrix, places.first_hinge, self.sizes.hinges))
        self._at_steps: dict[float, Any] = {}

    def in_series(self, devices: Floats | float) -> Floats:
        """The ports' stiffness matrix if each device were a spring, with its brace and supports."""
        devices = np.broadcast_to(devices, self.devices.count.shape)[: self.braces.size]
        root = np.sqrt(self.braces * devices / (self.braces + devices + 1e-300))
        both = np.outer(root, root)
        return both * np.linalg.inv(np.eye(root.size) + both * self.places.flexibility)

    def stiffness(self, devices: Floats) -> Floats:
        """On the motions, without P-Δ, if each device were a spring."""
        along = self.places.stretch[self.places.motions]
        return self.system.part.stiffness + along @ self.in_series(devices) @ along.T

    def stable_step(self) -> float:
        """A step within the central-difference limit 2 / ω."""
        scale = np.sqrt(np.outer(self.system.masses, self.system.masses))

        def limit(step: float) -> float:
            stiffness = self.stiffness(self.devices.stiffest(step))
            return 1.9 / math.sqrt(np.linalg.eigvalsh(stiffness / scale)[-1])

        step = limit(math.inf)
        while self.devices.kinds & layout.LINEAR and (allowed := limit(step)) < step:
            step = 0.98 * allowed
        return step

    def _sizes(self) -> layout.Sizes:
        part, values = self.system.part, self.places.values
        ports, motions, members, hinges, axial = self.places.vectors
        meters, arms = _vectors(len(self.system.accelerometers)), self.devices.arms.shape[1]
        lengths = (
            values,
            values * len(layout.EXTREME),
            ports * len(layout.PORT),
            ports * arms * len(layout.ARM),
            motions * len(layout.MOTION),
            hinges * len(layout.HINGE),
            members * len(layout.MEMBER),
            axial * len(layout.INSTANT_WEIGHTS) * len(layout.INSTANT),
            meters * len(layout.METER),
            motions * motions * WIDTH,
            meters * motions * WIDTH,
            ports,
            ports + motions,
        )
        core = layout.UNROLL * -(-(ports + motions) // layout.UNROLL)
        return layout.Sizes(
            *(ports, motions, members, hinges, axial, values, core, meters),
            *(part.ports, part.motions, arms, self.devices.kinds),
            int(part.members["interacts"].any()),
            int((part.hinges["is_takeda"] & np.isfinite(part.hinges["upper"])).any()),
            *np.cumsum(lengths).tolist(),
        )

    def tables(self, memory: Any) -> Mapping[str, Table]:
        n = self.sizes
        instants = n.axial * len(layout.INSTANT_WEIGHTS)
        return {
            "extremes": Table(memory, n.at_extremes, n.values, layout.EXTREME),
            "ports": Table(memory, n.at_ports, n.ports, layout.PORT),
            "arms": Table(memory, n.at_arms, n.ports * n.arms, layout.ARM),
            "motions": Table(memory, n.at_motions, n.motions, layout.MOTION),
            "hinges": Table(memory, n.at_hinges, n.hinges, layout.HINGE),
            "members": Table(memory, n.at_members, n.members, layout.MEMBER),
            "instants": Table(memory, n.at_instants, instants, layout.INSTANT),
            "meters": Table(memory, n.at_meters, n.meters, layout.METER),
        }

    def _at_rest(self, hinge_stiffness: Floats) -> Any:
        """The memory, but for what depends on the step."""
        system, places, n = self.system, self.places, self.sizes
        memory = np.zeros((n.at_scratch + n.values + n.motions, WIDTH), np.float32)
        tables = self.tables(memory)
        memory[: n.values] = places.initial.reshape(-1, WIDTH)
        members = system.part.members
        limits = np.full(places.initial.size, NEVER)
        limits[places.outputs["drift"]] = np.minimum(system.drifts.limits, NEVER)
        squash = np.where(members["interacts"], members["squash"], NEVER)
        limits[places.axial] = squash[places.has_axial]
        extremes = tables["extremes"]
        extremes["highest"] = extremes["lowest"] = extremes["seen"] = places.initial
        extremes["ceiling"], extremes["floor"] = limits, -limits

        motions = slice(n.motion_count)
        for name, row in zip(("mass", "along_x", "along_y"), (system.masses, *system.ground)):  # noqa: B905
            tables["motions"][name] = _in_lanes(row, motions, n.motions)
        sensing = memory[n.at_sensing : n.at_guesses].reshape(n.motions * WIDTH, -1)
        sensing[motions, : len(system.accelerometers)] = system.accelerometers.T
        self._set_hinges(tables["hinges"], hinge_stiffness)
        # Where neither strength is known, the largest moment marks the instant.
        per_moment = 1 / np.minimum(members["moment"], 1e20)
        tables["members"]["per_moment"] = _in_lanes(per_moment, places.members, n.members)
        tables["members"]["per_squash"] = _in_lanes(
            1 / members["squash"], places.members, n.members
        )
        tables["members"]["gyration"] = _in_lanes(members["gyration"], places.members, n.members)
        tables["instants"]["sum"] = tables["instants"]["sum"] - NEVER
        return memory

    def _set_hinges(self, table: Table, stiffness: Floats) -> None:
        part, lanes, vectors = self.system.part, self.places.hinges, self.sizes.hinges

        def given(name: str, spare: float = 0.0) -> Floats:
            return np.minimum(_in_lanes(part.hinges[name], lanes, vectors, spare), NEVER)

        upper, lower, hardening = given("upper", NEVER), given("lower", NEVER), given("hardening")
        table["stiffness"], table["pivot"] = stiffness, 1 / (stiffness + hardening)
        table["hardening"], table["upper"], table["lower"] = hardening, upper, lower
        table["tolerance"] = HINGE_TOLERANCE * np.minimum(upper, lower) / stiffness
        if self.sizes.interacts:
            members = part.members[part.members["interacts"]]
            ends, span = lanes[[members["start"], members["end"]]], 1 - members["onset"]
            table["loss_slope"] = _in_lanes(1 / (members["squash"] * span), ends, vectors)
            table["loss_offset"] = _in_lanes(members["onset"] / span, ends, vectors)
            table["parabolic"] = _in_lanes(members["is_parabolic"], ends, vectors)
        if self.sizes.degrades:
            elastic, force = given("elastic", 1.0), given("initial")
            table["is_takeda"] = given("is_takeda") * (upper < NEVER)
            table["elastic"] = table["unloading_up"] = table["unloading_down"] = elastic
            table["per_elastic"], table["per_stiffness"] = 1 / elastic, 1 / stiffness
            table["k_yielded"] = elastic * hardening / (elastic + hardening)
            table["force"], table["deformation"] = force, force / elastic
            table["reach_up"], table["reach_down"] = upper / elastic, lower / elastic

    def memory(self, step: float, pga: float) -> Any:
        """A fresh memory at rest. `pga` is the ground's peak acceleration, m/s²."""
        if step not in self._at_steps:
            self._at_steps[step] = self._at_step(step)
        memory = aligned_rows(len(self._rest))
        memory[:] = self._at_steps[step]
        n, mass = self.sizes, self.system.masses @ self.system.ground[0] ** 2
        noise = np.full(n.ports * WIDTH, PORT_NOISE * mass * pga)
        Table(memory, n.at_ports, n.ports, layout.PORT)["noise"] = noise
        return memory

    def _at_step(self, step: float) -> Any:
        memory, n, devices = self._rest.copy(), self.sizes, self.devices
        masses, damping = self.system.masses, self.system.damping
        drag = memory[n.at_damping : n.at_sensing].reshape(n.motions * WIDTH, -1)
        implicit = np.linalg.solve(np.diag(masses) + step / 2 * damping, damping)
        drag[: n.motion_count, : n.motion_count] = implicit.T
        if not n.kinds:
            return memory
        tables, stiffness = self.tables(memory), self._port_stiffness
        ports, (k, c) = tables["ports"], devices.arms
        relaxation = 2 / 3 * step * k / (c + 1e-300)
        keep = 1 / (1 + relaxation)
        for name, values in (("keep", keep), ("gain", keep * k), ("leak", relaxation / 3)):
            tables["arms"][name] = values.reshape(n.arms, n.ports, WIDTH).swapaxes(0, 1)
        impedance = devices.spring + 1.5 * devices.dashpot / step + (keep * k).sum(axis=0)
        ports["stiffness"], ports["per_stiffness"] = stiffness, 1 / stiffness
        ports["tolerance"] = np.full_like(stiffness, PORT_TOLERANCE)
        ports["spring"], ports["dashpot"] = devices.spring, devices.dashpot / step
        ports["pivot"], ports["is_power_law"] = 1 / (stiffness + impedance), devices.is_power_law
        if n.kinds & layout.POWER_LAW:
            c, alpha = devices.c, np.where(devices.is_power_law, devices.alpha, 0.5)
            set_power_law(ports, c, alpha, 2 / 3 * step * stiffness)
        return memory
