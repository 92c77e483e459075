"""ASCE 7-22: a site's multi-period spectrum, and the design parameters of 21.4."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlvd.errors import require
from xlvd.hazard.codes.asce7 import DAMPING_NOTE, LEVELS, damping_divisor
from xlvd.hazard.spectrum import Parameter, Spectrum, checked_periods
from xlvd.hazard.tabulated import RIGID_PERIOD, TableSpectrum
from xlvd.units import Floats

_STIFF_GROUND = 442.0  # m/s
_SHARE = 0.9
_LAST_NEEDED = 5.0  # s


@dataclass(frozen=True, eq=False)
class MultiPeriod(Spectrum):
    """The design spectrum, from a `table` at 5 % of the level "design" or "MCE". `vs30` is m/s."""

    table: TableSpectrum
    table_level: str
    vs30: float

    def __post_init__(self) -> None:
        require(
            self.table_level in LEVELS, f"the table is {self.table_level!r}: give design or MCE"
        )
        require(50 <= self.vs30 <= 3000, f"vs30 is {self.vs30:g} m/s: give from 50 to 3000 m/s")
        first, last = self.table.periods[[0, -1]]
        require(
            first <= RIGID_PERIOD and last >= _LAST_NEEDED,
            f"the spectrum table runs from {first:g} to {last:g} s: ASCE 7-22 needs it from 0 to "
            f"at least {_LAST_NEEDED:g} s",
        )

    def _design(self, periods: ArrayLike) -> Floats:
        return self.table.acceleration(periods) / LEVELS[self.table_level]

    def _rows(self, first: float, last: float) -> Floats:
        return np.unique(np.clip(self.table.periods, first, last))

    @property
    def _last_for_sd1(self) -> float:
        return 2.0 if self.vs30 > _STIFF_GROUND else _LAST_NEEDED

    @cached_property
    def sds(self) -> float:
        return _SHARE * float(self._design(self._rows(0.2, _LAST_NEEDED)).max())

    @cached_property
    def sd1(self) -> float:
        periods = self._rows(1.0, self._last_for_sd1)
        return float(max(self._design(1.0), _SHARE * (periods * self._design(periods)).max()))

    @property
    def label(self) -> str:
        return f"ASCE 7-22 design, SDS {self.sds:.4g} g, SD1 {self.sd1:.4g} g"

    @property
    def damping_note(self) -> str:
        return DAMPING_NOTE

    @property
    def corner_period(self) -> float:
        return self.sd1 / self.sds

    @property
    def longest_period(self) -> float:
        return self.table.longest_period

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        short = "21.4: 0.9 max Sa, from 0.2 to 5 s"
        long = f"21.4: Sa(1 s), or 0.9 max T Sa from 1 to {self._last_for_sd1:g} s"
        factor, ts = 1 / LEVELS[self.table_level], self.corner_period
        return (
            Parameter("factor", "Factor on the table", factor, "", "2/3 on a table at MCE"),
            Parameter("vs30", "Shear-wave velocity", self.vs30, "m/s", "Given"),
            Parameter("SDS", "Design acceleration, short periods", self.sds, "g", short),
            Parameter("SD1", "Design acceleration at 1 s", self.sd1, "g", long),
            Parameter("T0", "Start of the plateau", 0.2 * ts, "s", "0.2 TS"),
            Parameter("TS", "End of the plateau", ts, "s", "SD1 / SDS"),
        )

    def acceleration(self, periods: ArrayLike, damping: float = 0.05) -> Floats:
        t = checked_periods(periods, damping)
        return self._design(t) / damping_divisor(t, damping, 0.2 * self.corner_period)

    def held_acceleration(self, period: float) -> float:
        """Never below the table's largest ordinate at any longer period."""
        return float(self._design([period, *self._rows(period, self.longest_period)]).max())
