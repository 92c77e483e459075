"""A whole model's periods, mass ratios and weight beside those of the program that it came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xlvd.errors import InvalidInput, require, require_positive
from xlvd.files import decode_text, read_bytes
from xlvd.structure.imported._whole.drawing import STANDARD_GRAVITY
from xlvd.structure.imported.sources import read_model
from xlvd.structure.imported.whole import WholeModel

GAP_LIMIT = 0.05

_MODES = 3
_COUPLED = 0.9  # a mode this close to the one before shares its mass with it
_RUN = "B E G I N   A N A L Y S I S"
_FOUND = re.compile(r"(?i)mode +(\d{1,5}) of[^\n]{0,100}? T= *(\d*[.,]\d+(?:E[-+]\d+)?)")


@dataclass(frozen=True)
class ProgramResults:
    """From the engineer's own analysis. What is not known is left empty."""

    source: str  # a file's name, or "typed"
    periods: tuple[float, ...] = ()  # s, from the longest
    mass_ratios: tuple[tuple[float, float], ...] = ()  # of each mode, along X and Y
    weight: float | None = None  # kN, of the mass source
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_positive(**{f"period {at}": each for at, each in enumerate(self.periods, 1)})
        require(
            list(self.periods) == sorted(self.periods, reverse=True),
            "the periods are out of order: give them from the longest",
        )
        require(
            all(0 <= each <= 1.001 for mode in self.mass_ratios for each in mode),
            "a mass ratio is outside 0 to 1: give fractions, 0.8 for 80 %",
        )
        if self.weight is not None:
            require_positive(weight=self.weight)


class Compared(NamedTuple):
    quantity: str
    unit: str
    ours: float
    theirs: float | None = None
    gap: float | None = None  # ours over theirs less 1; for a mass ratio, their difference


@dataclass(frozen=True)
class Comparison:
    program: str
    source: str
    rows: tuple[Compared, ...]
    is_missing: bool  # some of the first three periods are not there to compare
    warnings: tuple[str, ...] = ()

    @property
    def worst(self) -> Compared | None:
        compared = (row for row in self.rows if row.gap is not None)
        return max(compared, key=lambda row: abs(row.gap or 0.0), default=None)

    @property
    def has_gap(self) -> bool:
        return self.worst is not None and abs(self.worst.gap or 0.0) > GAP_LIMIT

    @property
    def shortfall(self) -> str:
        """Why the import is not proved, with the remedy. It is empty if it is proved."""
        if self.has_gap and (row := self.worst):
            return (
                f"{row.quantity} is {row.ours:.4g} in xlvd but {row.theirs:.4g} in {self.program}"
                f" ({self.source}), a gap above {100 * GAP_LIMIT:g} %: check that the results are"
                " of this model, and read what the import assumed"
            )
        if self.is_missing:
            return (
                f"the periods are not compared with {self.program}'s: put its .LOG file beside the"
                " model, export Modal Participating Mass Ratios, or type the first three"
            )
        return ""


def compare(model: WholeModel, results: ProgramResults | None = None) -> Comparison:
    results = results or ProgramResults("")
    found = model.modes()
    periods, rows = found.periods.tolist(), []
    for number, ours in enumerate(periods[:_MODES], 1):
        theirs = results.periods[number - 1] if number <= len(results.periods) else None
        rows.append(Compared(f"period {number}", "s", ours, theirs, theirs and ours / theirs - 1))
    # Modes of like period trade their mass freely, so only its sum over them is compared.
    count = len(rows)
    most = min(len(periods), len(results.mass_ratios))
    while count < most and periods[count] > _COUPLED * periods[count - 1]:
        count += 1
    for axis, name in enumerate("XY"):
        ours = float(found.mass_ratios[:count, axis].sum())
        row = Compared(f"the mass ratio in {name} of modes 1 to {count}", "", ours)
        if count <= most:
            theirs = sum(mode[axis] for mode in results.mass_ratios[:count])
            row = row._replace(theirs=theirs, gap=ours - theirs)
        rows.append(row)
    weights = [
        Compared(
            "the weight of the floors",
            "kN",
            STANDARD_GRAVITY * sum(each.mass for each in model.levels),
        ),
        Compared("the weight with the base", "kN", STANDARD_GRAVITY * model.mass),
    ]
    if weight := results.weight:  # the programs' tables give it either way
        at = min((0, 1), key=lambda at: abs(weights[at].ours - weight))
        weights[at] = weights[at]._replace(theirs=weight, gap=weights[at].ours / weight - 1)
    is_missing = len(results.periods) < min(_MODES, len(periods))
    return Comparison(
        model.program, results.source, (*rows, *weights), is_missing, results.warnings
    )


def results_beside(model: Path) -> ProgramResults | None:
    """From the .LOG of the same name, if there is one and it has periods."""
    logs = (model.with_suffix(suffix) for suffix in (".LOG", ".log", ".Log"))
    found = next((_logged(log) for log in logs if log.is_file()), None)
    return found if found and found.periods else None


def read_results(paths: Sequence[Path]) -> ProgramResults:
    """From a .LOG, or from ETABS's tables of modal mass ratios and of the masses by storey."""
    if len(paths) == 1 and paths[0].suffix.lower() == ".log":
        results = _logged(paths[0])
    else:
        tables = read_model(paths)
        ratios = tuple((mode.x, mode.y) for mode in tables.modes if tables.has_mass_ratios)
        weight = STANDARD_GRAVITY * sum(tables.masses) or None
        periods = tuple(mode.period for mode in tables.modes)
        results = ProgramResults(", ".join(tables.files), periods, ratios, weight)
    if not (results.periods or results.weight):
        raise InvalidInput(
            f"{results.source} has no periods: run the modal case, and export Modal Participating"
            " Mass Ratios"
        )
    return results


def _logged(path: Path) -> ProgramResults:
    """The first modal case of the last run that has one."""
    content = read_bytes(path)
    try:
        runs = decode_text(content).split(_RUN)
    except InvalidInput as error:
        raise InvalidInput(f"{path}: {error}") from None
    run = next((each for each in reversed(runs) if _FOUND.search(each)), "")
    periods: dict[str, float] = {}
    for number, period in _FOUND.findall(run):
        if number in periods:
            break
        periods[number] = float(period.replace(",", "."))
    unstable = f"{path.name} warns that the model is unstable or ill-conditioned"
    return ProgramResults(
        path.name,
        tuple(sorted(filter(None, periods.values()), reverse=True)),
        warnings=(unstable,) if "UNSTABLE OR ILL-CONDITIONED" in run else (),
    )
