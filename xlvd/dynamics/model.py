"""What every model offers to the studies and the verification, whichever solver runs it."""

from typing import Protocol, Self

from xlvd.structure.places import DevicePlace, MemberPlace
from xlvd.units import Floats


class Model(Protocol):
    """Anything that `solver.analyse_many` can run: storeys, frames, walls, a plan or a space frame.

    Its `Response` has a value for each storey, for each of `device_places` and for each of
    `member_places`. A model with two `components` also reads each record's `partner`.
    """

    @property
    def components(self) -> int:
        """Horizontal components of the earthquake that act together: 1 or 2."""

    @property
    def heights(self) -> Floats:
        """Of each storey from the lowest, m."""

    @property
    def masses(self) -> Floats:
        """Of each floor, t."""

    @property
    def device_places(self) -> tuple[DevicePlace, ...]: ...

    @property
    def member_places(self) -> tuple[MemberPlace, ...]: ...

    def bare(self) -> Self:
        """The same structure without its dampers."""

    def with_devices_scaled(self, factor: float) -> Self:
        """Every device's force times `factor`: an upper or lower bound on its properties."""
