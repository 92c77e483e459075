"""The storey model that bends: its storeys yield and its dampers work in racking alone."""

import functools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlvd.dynamics.chain import chain_of
from xlvd.dynamics.condensed.parts import Part, springs
from xlvd.dynamics.condensed.system import Dampers, Drifts, Solution, System, rayleigh_damping
from xlvd.dynamics.response import Histories, Response
from xlvd.errors import require
from xlvd.structure.bending import Cantilever, fit_share
from xlvd.structure.places import DevicePlace, MemberPlace
from xlvd.structure.storeys import StoreyModel
from xlvd.units import Floats

MAX_STOREYS = 200  # its matrices are full


@dataclass(frozen=True)
class BendingModel:
    """Each storey keeps its curve of shear against whole drift, under `Cantilever`'s load pattern.

    Bending stays elastic. Rayleigh damping is on modes 1 and 2 of the bare elastic building.
    """

    shear_model: StoreyModel
    share: float  # of the roof's displacement that comes from bending

    def __post_init__(self) -> None:
        count = len(self.shear_model.storeys)
        require(
            count <= MAX_STOREYS,
            f"there are {count} storeys: give at most {MAX_STOREYS}, or no flexural share",
        )
        require_initial_damping(self.shear_model, "a model that bends")
        _ = self.cantilever  # which checks the share

    @classmethod
    def fitted(cls, model: StoreyModel, first: float, second: float) -> "BendingModel":
        """With the share and stiffnesses that `fit_share` finds for two periods, in s."""
        fit = fit_share(cls(model, 0.0).cantilever, first, second).model
        pairs = zip(model.storeys, fit.stiffnesses.tolist(), strict=True)
        storeys = tuple(replace(storey, stiffness=stiffness) for storey, stiffness in pairs)
        return cls(replace(model, storeys=storeys), fit.share)

    @property
    def cantilever(self) -> Cantilever:
        """Its statics and periods."""
        rows = tuple((s.height, s.mass, s.stiffness) for s in self.shear_model.storeys)
        return _cantilever(rows, self.share)

    @property
    def components(self) -> int:
        return 1

    @property
    def heights(self) -> Floats:
        return self.shear_model.heights

    @property
    def masses(self) -> Floats:
        return self.shear_model.masses

    @property
    def device_places(self) -> tuple[DevicePlace, ...]:
        return self.shear_model.device_places

    @property
    def member_places(self) -> tuple[MemberPlace, ...]:
        return ()

    def bare(self) -> "BendingModel":
        """The same building without its dampers."""
        return replace(self, shear_model=self.shear_model.bare())

    def with_devices_scaled(self, factor: float) -> "BendingModel":
        """Every device's force times `factor`: an upper or lower bound on its properties."""
        return replace(self, shear_model=self.shear_model.with_devices_scaled(factor))

    @property
    def shear_hardening(self) -> Floats:
        """The ratio that each shear spring needs for its whole storey to have the storey's."""
        whole = np.array([storey.hardening for storey in self.shear_model.storeys])
        racking = self.cantilever.racking_shares
        return whole * racking / (1 - whole + whole * racking)

    @cached_property
    def part(self) -> Part:
        """A hinge and a port in each storey."""
        statics, storeys = self.cantilever, self.shear_model.storeys
        k, rows, lost = statics.shear_stiffnesses, statics.racking_rows, statics.racking_flexibility
        cosines, unit = np.array([storey.cosine for storey in storeys]), np.eye(k.size)
        racking = np.hstack((rows, lost * k, -lost * cosines))
        forces = k[:, None] * (racking - np.eye(k.size, 3 * k.size, k.size))
        restoring = np.hstack((statics.stiffness, -rows.T * k, rows.T * cosines))
        strengths = [storey.yield_shear for storey in storeys]
        is_takeda = [storey.rule == "takeda" for storey in storeys]
        alone = springs(unit, k, strengths, self.shear_hardening, is_takeda)
        stretch = cosines[:, None] * racking
        part = Part(restoring, forces, stretch, forces[:0], alone.hinges, alone.members)
        return part.with_outputs(
            drift=part.of_motions(unit - np.eye(k.size, k=-1)),
            displacement=part.of_motions(unit),
            storey_shear=forces,
            total_shear=forces + part.of_port_forces(np.diag(cosines)),
        )

    def system(self) -> System:
        model, masses, part = self.shear_model, self.masses, self.part
        links = chain_of(model).links
        to_drifts = part.outputs["drift"][:, : masses.size]
        names = [f"storey {number}" for number in range(1, masses.size + 1)]
        limits = np.clip(links["drift_limit"], 1e-9, links["capacity"])
        return System(
            part,
            masses,
            np.ones((1, masses.size)),
            rayleigh_damping(masses, part.stiffness, model.damping),
            -to_drifts.T * links["k_gravity"] @ to_drifts,
            [Dampers(each.dampers, each.device, each.k_brace) for each in model.storeys],
            Drifts(names, self.heights, limits, links["capacity"]),
            np.eye(masses.size),
        )

    def response(self, solution: Solution) -> Response:
        """Ductility is read from the storey's curve of shear against whole drift."""
        drift, shear = solution.peak("drift"), solution.peak("storey_shear")
        elastic = shear / self.part.hinges["upper"]
        devices, histories = solution.devices, None
        if trace := solution.trace:
            displacements, drifts = trace.outputs["displacement"], trace.outputs["drift"]
            histories = Histories(
                *(trace.time, displacements, drifts, trace.acceleration),
                *(trace.outputs["storey_shear"], trace.force, trace.stroke),
            )
        return Response(
            displacement=solution.peak("displacement"),
            drift=drift,
            drift_ratio=drift / self.heights,
            residual_drift=np.abs(solution.residual["drift"]),
            ductility=elastic + (solution.ductility - elastic) * self.cantilever.racking_shares,
            acceleration=solution.acceleration,
            storey_shear=shear,
            total_shear=solution.peak("total_shear"),
            damper_force=devices.force,
            damper_stroke=devices.stroke,
            damper_velocity=devices.velocity,
            energy=solution.energy,
            step=solution.step,
            histories=histories,
        )


def require_initial_damping(model: StoreyModel, kind: str) -> None:
    """The second solver's damping is constant. `kind` names the model that is refused."""
    require(
        model.rayleigh == "initial" or all(s.yield_shear == math.inf for s in model.storeys),
        f"{kind} cannot take Rayleigh damping on the tangent stiffness: choose initial",
    )


@functools.lru_cache(maxsize=8)
def _cantilever(rows: tuple[tuple[float, float, float], ...], share: float) -> Cantilever:
    heights, masses, stiffnesses = np.array(rows, dtype=np.float64).T
    return Cantilever(heights, masses, stiffnesses, share)
