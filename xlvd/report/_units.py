"""Numbers as the report shows them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from xlvd.report._content import Line, Table

HEIGHT = "height"  # the unit of the building's own lengths; others are in mm or inches
_OWN = {"%": ("%", 0.01), "m": ("mm", 0.001), HEIGHT: ("m", 1.0)}
Column = tuple[str, str, Iterable[Any]]  # heading, unit, and values in kN and m


def digits(value: float, count: int = 4) -> str:
    """To so many digits, and every digit before the point. Nothing for no number."""
    if not math.isfinite(value):
        return ""
    if abs(value) < 1e-9:
        return "0"
    decimals = max(0, count - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}".replace(",", "\N{NO-BREAK SPACE}").replace("-", "−")
    return text.rstrip("0").rstrip(".") if decimals else text


class Units:
    def __init__(self, shown: Mapping[str, tuple[str, float]]) -> None:
        self._shown, self._length = _OWN | dict(shown), shown.get("m", ("m", 1.0))

    def label(self, unit: str) -> str:
        return self._shown.get(unit, (unit,))[0]

    def size(self, unit: str) -> float:
        return self._shown.get(unit, (unit, 1.0))[1]

    def text(self, value: Any, unit: str = "", count: int = 4) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        return digits(value / self.size(unit), count)

    def titled(self, title: str, unit: str) -> str:
        return f"{title} ({self.label(unit)})"

    @property
    def viscous(self) -> str:
        """The unit of a damper's c."""
        return f"{self.label('kN')}·(s/{self._length[0]})^α"

    def coefficient(self, c: float, alpha: float) -> str:
        return digits(c * self._length[1] ** alpha / self.size("kN"))

    def line(
        self, symbol: str, meaning: str, values: Any, unit: str = "", source: str = ""
    ) -> Line:
        values = values if isinstance(values, list) else [values]
        return Line(symbol, meaning, [self.text(e, unit) for e in values], self.label(unit), source)

    def table(self, *columns: Column) -> Table:
        headings = [f"{heading}\n{self.label(unit)}".strip() for heading, unit, _ in columns]
        texts = ([self.text(each, unit) for each in values] for _, unit, values in columns)
        return Table(headings, list(zip(*texts, strict=True)))


def differences(own: Iterable[float], given: Sequence[float | None]) -> list[float | None]:
    return [round(a / b - 1, 3) if b else None for a, b in zip(own, given, strict=True)]
