"""The storey (shear-building) model: one lateral degree of freedom a floor."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlvd.dampers.devices import Device
from xlvd.errors import require, require_fraction, require_positive
from xlvd.structure.places import DevicePlace, MemberPlace
from xlvd.units import Floats

MAX_STOREYS = 500
RULES = ("bilinear", "takeda")
RAYLEIGH = ("initial", "tangent")


@dataclass(frozen=True)
class Storey:
    """A storey, the floor above it, and its dampers, each in series with a brace.

    Past `drift_capacity`, a storey that yields loses strength in a straight line, down to its
    residual. What it has lost in one direction does not come back.
    """

    mass: float  # t
    height: float  # m
    stiffness: float  # kN/m, of the bare frame
    yield_shear: float = math.inf  # kN
    hardening: float = 0.0  # post-yield over initial stiffness
    rule: Literal["bilinear", "takeda"] = "bilinear"
    dampers: int = 0
    device: Device | None = None
    angle: float = 0.0  # degrees from the horizontal
    k_brace: float = math.inf  # kN/m along the axis, a device
    drift_capacity: float = math.inf  # the drift ratio at which its strength starts to fall
    drift_at_residual: float = math.inf  # the drift ratio at which it has fallen
    residual_strength: float = 0.0  # what is then left, over the yield shear
    magnification: float | None = None  # a damper's stroke over the drift, in place of cos(angle)

    def __post_init__(self) -> None:
        require_positive(mass=self.mass, height=self.height, stiffness=self.stiffness)
        require(self.yield_shear > 0, f"yield_shear is {self.yield_shear:g}: give a number above 0")
        require_fraction(hardening=self.hardening)
        require(self.rule in RULES, f"rule is {self.rule!r}: give {' or '.join(RULES)}")
        require(self.dampers >= 0, f"dampers is {self.dampers}: give a count, 0 for none")
        require(self.device or not self.dampers, "the storey has dampers but no device properties")
        require(0 <= self.angle < 90, f"angle is {self.angle:g}°: give 0 to below 90")
        require(self.k_brace > 0, f"k_brace is {self.k_brace:g}: give a number above 0")
        if self.magnification is not None:
            require_positive(magnification=self.magnification)
        if self.drift_capacity != math.inf:
            self._check_loss_of_strength()

    def _check_loss_of_strength(self) -> None:
        capacity, end = self.drift_capacity, self.drift_at_residual
        require_fraction(drift_capacity=capacity, residual_strength=self.residual_strength)
        require(
            capacity < end < math.inf,
            f"drift_at_residual is {end:g}: give a drift ratio above drift_capacity, {capacity:g}",
        )
        at_yield = self.yield_shear / self.stiffness / self.height
        require(
            not self.softens or capacity >= at_yield * (1 - 1e-9),
            f"drift_capacity is {capacity:g}, but the storey yields only at a drift ratio of"
            f" {at_yield:.3g}: give at least that, or the shear at which it fails as yield_shear",
        )

    @property
    def cosine(self) -> float:
        """A damper's stroke, with its brace's, over the drift."""
        return self.magnification or math.cos(math.radians(self.angle))

    def unmagnified(self) -> "Storey":
        """With flat dampers that act as the magnified ones do, for a program without levers."""
        if not (self.device and (factor := self.magnification)):
            return self
        device, k_brace = self.device.magnified(factor), self.k_brace * factor**2
        return replace(self, device=device, angle=0.0, k_brace=k_brace, magnification=None)

    @property
    def softens(self) -> bool:
        """Whether it can lose strength."""
        return self.drift_capacity < math.inf and self.yield_shear < math.inf

    @property
    def falling_drifts(self) -> tuple[float, float]:
        """The drifts between which its strength falls, m; infinite if it does not."""
        if not self.softens:
            return math.inf, math.inf
        return self.drift_capacity * self.height, self.drift_at_residual * self.height

    @property
    def least_kept(self) -> float:
        """Its residual strength over its peak."""
        start, end = self.falling_drifts
        return self.shear_at(end) / self.shear_at(start) if self.softens else 1.0

    def shear_at(self, drift: float) -> float:
        """The frame's shear in kN, without P-Δ, when it is pushed from rest to a drift in m."""
        start, end = self.falling_drifts
        rising = min(drift, start)
        shear = self.stiffness * rising
        if shear > self.yield_shear:
            shear = self.yield_shear + self.hardening * (shear - self.yield_shear)
        if rising == drift:
            return shear
        lost = shear - self.residual_strength * self.yield_shear
        return shear - lost * min((drift - start) / (end - start), 1.0)


@dataclass(frozen=True)
class StoreyModel:
    """Storeys from the lowest up, with Rayleigh damping on modes 1 and 2 of the bare frame."""

    storeys: tuple[Storey, ...]
    damping: float = 0.05
    p_delta: bool = False
    rayleigh: Literal["initial", "tangent"] = "initial"

    def __post_init__(self) -> None:
        count = len(self.storeys)
        require(1 <= count <= MAX_STOREYS, f"there are {count} storeys: give 1 to {MAX_STOREYS}")
        require_fraction(damping=self.damping)
        require(
            self.rayleigh in RAYLEIGH, f"rayleigh is {self.rayleigh!r}: give initial or tangent"
        )

    @property
    def masses(self) -> Floats:
        return np.array([storey.mass for storey in self.storeys], dtype=np.float64)

    @property
    def heights(self) -> Floats:
        return np.array([storey.height for storey in self.storeys], dtype=np.float64)

    @property
    def stiffnesses(self) -> Floats:
        return np.array([storey.stiffness for storey in self.storeys], dtype=np.float64)

    @property
    def softens(self) -> bool:
        """Whether any storey can lose strength."""
        return any(storey.softens for storey in self.storeys)

    @property
    def components(self) -> int:
        return 1

    @property
    def device_places(self) -> tuple[DevicePlace, ...]:
        """One a storey, even where it has no dampers."""
        return tuple(
            DevicePlace(index, "", storey.dampers, storey.angle)
            for index, storey in enumerate(self.storeys)
        )

    @property
    def member_places(self) -> tuple[MemberPlace, ...]:
        return ()

    def bare(self) -> "StoreyModel":
        """The same frame without its dampers."""
        storeys = tuple(replace(storey, dampers=0, device=None) for storey in self.storeys)
        return replace(self, storeys=storeys)

    def with_devices_scaled(self, factor: float) -> "StoreyModel":
        """Every device's force times `factor`: an upper or lower bound on its properties."""
        storeys = tuple(
            replace(storey, device=storey.device.scaled(factor)) if storey.device else storey
            for storey in self.storeys
        )
        return replace(self, storeys=storeys)
