"""Force laws of one device along its own axis, without its brace."""

import math
from dataclasses import dataclass, replace

from xlvd.errors import require, require_positive

ALPHA_RANGE = (0.1, 2.0)


@dataclass(frozen=True)
class Viscous:
    """F = c |v|^alpha sgn v, with c in kN (s/m)^alpha."""

    c: float
    alpha: float = 1.0

    def __post_init__(self) -> None:
        require_positive(c=self.c)
        low, high = ALPHA_RANGE
        require(low <= self.alpha <= high, f"alpha is {self.alpha:g}: give {low:g} to {high:g}")

    def scaled(self, factor: float) -> "Viscous":
        return replace(self, c=self.c * factor)

    def magnified(self, factor: float) -> "Viscous":
        """What acts as this does on a lever, where its stroke is `factor` times as long."""
        return self.scaled(factor ** (1 + self.alpha))


@dataclass(frozen=True)
class Viscoelastic:
    """A spring k (kN/m), a dashpot c (kN s/m) and Maxwell arms (k, c), all in parallel.

    With no arms this is the Kelvin model; with arms, the generalized Maxwell model.
    """

    k: float
    c: float = 0.0
    arms: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        require(
            0 <= self.k < math.inf and 0 <= self.c < math.inf,
            f"a viscoelastic k is {self.k:g} and its c {self.c:g}: give finite numbers, 0 or more",
        )
        require(self.k or self.c or self.arms, "a viscoelastic device needs a k, a c or an arm")
        for stiffness, coefficient in self.arms:
            require_positive(arm_stiffness=stiffness, arm_coefficient=coefficient)

    def complex_stiffness(self, omega: float) -> complex:
        """Storage plus i times loss stiffness at a circular frequency, kN/m."""
        rate = 1j * omega
        return self.k + rate * self.c + sum(k * rate * c / (k + rate * c) for k, c in self.arms)

    def scaled(self, factor: float) -> "Viscoelastic":
        arms = tuple((k * factor, c * factor) for k, c in self.arms)
        return Viscoelastic(self.k * factor, self.c * factor, arms)

    def magnified(self, factor: float) -> "Viscoelastic":
        return self.scaled(factor**2)

    def shifted(self, shift_factor: float) -> "Viscoelastic":
        """At another temperature, where every relaxation time is that many times as long."""
        arms = tuple((k, c * shift_factor) for k, c in self.arms)
        return Viscoelastic(self.k, self.c * shift_factor, arms)


Device = Viscous | Viscoelastic


def linearised(device: Viscous, velocity: float) -> float:
    """The linear coefficient that dissipates as much in a harmonic cycle of that peak velocity."""
    alpha = device.alpha
    shape = 2 * math.gamma(1 + alpha / 2) / (math.sqrt(math.pi) * math.gamma(1.5 + alpha / 2))
    return device.c * shape * velocity ** (alpha - 1)
