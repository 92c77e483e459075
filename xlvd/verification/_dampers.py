"""The dampers of a design, by the place where they stand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlvd.dampers.devices import Device, Viscoelastic
from xlvd.errors import require
from xlvd.procedures.schedule import Peaks
from xlvd.structure.storeys import Storey, StoreyModel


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

    def __post_init__(self) -> None:
        require(self.count >= 1, f"the count is {self.count}: give 1 or more, or leave it out")
        self.in_storey(Storey(1.0, 1.0, 1.0))  # for its checks

    @property
    def size(self) -> float:
        """Its c, its layers' area, or its spring: what scales with its force."""
        if self.layers:
            return self.layers[0]
        if isinstance(self.device, Viscoelastic):
            return self.device.k or self.device.c or self.device.arms[0][0]
        return self.device.c

    def scaled(self, factor: float) -> "Damper":
        """Another size. The procedure's estimate is not of that."""
        layers = self.layers and (self.layers[0] * factor, self.layers[1])
        return replace(self, device=self.device.scaled(factor), layers=layers, estimate=None)

    def in_storey(self, storey: Storey) -> Storey:
        return replace(
            storey, dampers=self.count, device=self.device, angle=self.angle, k_brace=self.k_brace
        )


Dampers = Mapping[Place, Damper]


def dampers_in(model: StoreyModel, direction: str, line: str = "") -> dict[Place, Damper]:
    """Those that a storey model holds."""
    return {
        Place(direction, number, line): Damper(each.device, each.dampers, each.angle, each.k_brace)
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
        mean = sum(each.count * each.size for each in own) / count
        alike = own[0] if math.isclose(mean, own[0].size) else own[0].scaled(mean / own[0].size)
        found[place] = replace(alike, count=count)
    return found
