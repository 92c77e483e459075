"""What one time-history analysis is asked, and what it answers."""

from dataclasses import dataclass

from xlvd.dynamics.model import Model
from xlvd.hazard.record import Record
from xlvd.units import Floats

# The fields of `Response` that hold a value a storey, in the order that tables show them.
QUANTITIES = (
    "drift",
    "drift_ratio",
    "acceleration",
    "damper_force",
    "damper_stroke",
    "damper_velocity",
    "displacement",
    "residual_drift",
    "ductility",
    "storey_shear",
    "total_shear",
)


@dataclass(frozen=True)
class Analysis:
    """One model under one record, times a factor."""

    model: Model
    record: Record
    scale: float = 1.0


@dataclass(frozen=True)
class Energy:
    """Relative energies at the end of the record, kN m."""

    input: float
    kinetic: float
    inherent: float  # Rayleigh damping
    frame: float  # stored and hysteretic, less the work of gravity under P-Δ
    dampers: float  # devices and their braces

    @property
    def imbalance(self) -> float:
        """What the balance misses, as a fraction of the input."""
        absorbed = self.kinetic + self.inherent + self.frame + self.dampers
        return abs(self.input - absorbed) / self.input if self.input else 0.0


@dataclass(frozen=True)
class Histories:
    """One row an instant and one column a storey, in the units of `Response`."""

    time: Floats
    displacement: Floats
    drift: Floats
    acceleration: Floats
    storey_shear: Floats
    damper_force: Floats
    damper_stroke: Floats


@dataclass(frozen=True)
class DevicePeaks:
    """Of one device along its axis, a value for each of the model's `device_places`."""

    force: Floats  # kN
    stroke: Floats  # m
    velocity: Floats  # m/s


@dataclass(frozen=True)
class MemberPeaks:
    """A value for each of the model's `member_places`, with gravity load if the model has it."""

    compression: Floats  # kN
    tension: Floats  # kN
    moment: Floats  # kN m, at either end
    shear: Floats  # kN
    rotation: Floats  # rad, plastic, at either end
    # Where N / N_pl + M / M_pl was largest: the two forces at that one instant.
    axial_together: Floats  # kN, compression positive
    moment_together: Floats  # kN m
    # Of a plane frame, by member and then by the few instants that can govern its checks: the
    # compression, and the moments at its start and its end, sagging positive.
    instants: Floats | None = None


@dataclass(frozen=True)
class Response:
    """Peak absolute values, one a storey. Damper values are for one device, along its axis."""

    displacement: Floats  # m, of the floor relative to the ground
    drift: Floats  # m
    drift_ratio: Floats
    residual_drift: Floats  # m
    ductility: Floats  # drift over yield drift; 0 for an elastic storey
    acceleration: Floats  # g, absolute
    storey_shear: Floats  # kN, in the frame
    total_shear: Floats  # kN, frame and dampers at the same instant
    damper_force: Floats  # kN
    damper_stroke: Floats  # m, of the device alone, without its brace
    damper_velocity: Floats  # m/s, of the device alone
    energy: Energy
    step: float  # s, the step that the solver chose
    histories: Histories | None = None
    by_place: DevicePeaks | None = None  # where the devices of one storey may differ
    members: MemberPeaks | None = None
    hinges: Floats | None = None  # ductility: a row a member, at its start and its end
    uplift: Floats | None = None  # kN, on the footing of each column of the first storey; 0 if none
    bearing: Floats | None = None  # kN, a row for each of those footings: its least and most

    @property
    def devices(self) -> DevicePeaks:
        return self.by_place or DevicePeaks(
            self.damper_force, self.damper_stroke, self.damper_velocity
        )


@dataclass(frozen=True)
class Failure:
    """A run that has no peaks to report."""

    status: str  # "collapse" or "not converged"
    reason: str


Outcome = Response | Failure
