"""The dampers of a design, by the place where they stand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlvd.dampers.devices import Device, Viscoelastic
from xlvd.errors import require
from xlvd.procedures.schedule import LEAST_DIAGONAL, Peaks
from xlvd.structure.sections import Box, Tube
from xlvd.structure.storeys import Storey, StoreyModel

MOUNTS = ("diagonal", "chevron", "toggle", "scissor")
LEVERS = ("toggle", "scissor")
USUAL_MAGNIFICATION = 2.5
MOST_MAGNIFICATION = 5.0  # beyond it, a lever's geometry changes too much as it moves


class Place(NamedTuple):
    """A storey, counted from 1, along "X" or "Y"; and its line or bay, if the model has any."""

    direction: str
    storey: int
    line: str = ""


@dataclass(frozen=True)
class Damper:
    """The equal dampers of one place, each in series with its brace."""

    device: Device
    count: int = 1
    angle: float = 0.0  # degrees from the horizontal
    k_brace: float = math.inf  # kN/m, along the damper
    layers: tuple[float, float] | None = None  # of an elastomer: their whole area, and thickness
    # What a procedure expects of its own proposal, inside its range. The order covers it.
    estimate: Peaks | None = None
    estimate_level: str = "site"
    mount: str = ""  # of `MOUNTS`; by default a diagonal, or below 15° a chevron
    # Its stroke over the drift: of a toggle or a scissor, by default 2.5; or of any other mount.
    magnification: float | None = None
    tube: Tube | Box | None = None  # set where `verify` sized the brace, and then gives `k_brace`

    def __post_init__(self) -> None:
        require(self.count >= 1, f"the count is {self.count}: give 1 or more, or leave it out")
        require(
            self.mount in ("", *MOUNTS), f"the mount is {self.mount!r}: give {', '.join(MOUNTS)}"
        )
        if (factor := self.magnification) is not None:
            require(
                self.mount in ("", *LEVERS),
                f"a {self.mount} has no magnification of its own: clear one of the two",
            )
            least = 1.0 if self.mount else 0.1
            require(
                least <= factor <= MOST_MAGNIFICATION,
                f"the magnification is {factor:g}: give {least:g} to {MOST_MAGNIFICATION:g}",
            )
        require(
            self.mount != "diagonal" or self.angle >= LEAST_DIAGONAL,
            f"a diagonal is at {self.angle:g}°: give its angle, {LEAST_DIAGONAL:g}° or more",
        )
        self.in_storey(Storey(1.0, 1.0, 1.0))  # for its checks

    @property
    def stands_in(self) -> str:
        """One of `MOUNTS`; or "other", if only its magnification is known."""
        by_angle = "diagonal" if self.angle >= LEAST_DIAGONAL else "chevron"
        return self.mount or ("other" if self.magnification else by_angle)

    @property
    def factor(self) -> float:
        """Its stroke, with its brace's, over the drift; and the storey's force over its own."""
        return self._lever or math.cos(math.radians(self._slope))

    @property
    def _lever(self) -> float | None:
        return self.magnification or (USUAL_MAGNIFICATION if self.mount in LEVERS else None)

    @property
    def _slope(self) -> float:
        return 0.0 if self.mount == "chevron" or self._lever else self.angle

    @property
    def size(self) -> float:
        """Its c, its layers' area, or its spring: what scales with its force."""
        if self.layers:
            return self.layers[0]
        if isinstance(self.device, Viscoelastic):
            return self.device.k or self.device.c or self.device.arms[0][0]
        return self.device.c

    def size_in(self, factor: float) -> float:
        """The size that damps the storey as much in a mount with another `factor`."""
        power = 2 if isinstance(self.device, Viscoelastic) else 1 + self.device.alpha
        return float(self.size * (self.factor / factor) ** power)

    def scaled(self, factor: float) -> "Damper":
        """Another size. The procedure's estimate is not of that."""
        layers = self.layers and (self.layers[0] * factor, self.layers[1])
        return replace(self, device=self.device.scaled(factor), layers=layers, estimate=None)

    def in_storey(self, storey: Storey) -> Storey:
        return replace(
            storey,
            dampers=self.count,
            device=self.device,
            angle=self._slope,
            k_brace=self.k_brace,
            magnification=self._lever,
        )


Dampers = Mapping[Place, Damper]


def dampers_in(model: StoreyModel, direction: str, line: str = "") -> dict[Place, Damper]:
    """Those that a storey model holds."""
    return {
        Place(direction, number, line): Damper(
            each.device, each.dampers, each.angle, each.k_brace, magnification=each.magnification
        )
        for number, each in enumerate(model.storeys, 1)
        if each.dampers and each.device
    }


def on_line(model: StoreyModel, dampers: Dampers, direction: str, line: str = "") -> StoreyModel:
    """The storeys with the dampers of one line, and no others."""
    storeys = []
    for number, storey in enumerate(model.bare().storeys, 1):
        damper = dampers.get(Place(direction, number, line))
        storeys.append(damper.in_storey(storey) if damper else storey)
    return replace(model, storeys=tuple(storeys))


def merged(dampers: Dampers) -> dict[Place, Damper]:
    """Each storey's dampers as one set of their mean size, for a model without lines."""
    storeys: dict[Place, list[Damper]] = {}
    for place, damper in dampers.items():
        storeys.setdefault(place._replace(line=""), []).append(damper)
    found = {}
    for place, own in storeys.items():
        count = sum(each.count for each in own)
        mean = sum(each.count * each.size_in(own[0].factor) for each in own) / count
        alike = own[0] if math.isclose(mean, own[0].size) else own[0].scaled(mean / own[0].size)
        found[place] = replace(alike, count=count)
    return found
