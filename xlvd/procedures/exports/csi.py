"""Dampers, records and load cases as ETABS (.e2k) and SAP2000 (.s2k) text.

Both programs pass over a field that they do not know. So every table and field here is one that
stands in a file that they wrote, which the tests check.
"""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from xlvd.hazard.record import Record
from xlvd.procedures.exports.handover import (
    NOT_IMPORTED,
    Case,
    Handover,
    Link,
    Units,
    cases,
    functions,
    links,
    plain_name,
)

_PAIRS_A_LINE = 6
_NEVER_RELAXES = 1e6  # s; a spring alone is a damper whose dashpot is this slow

Value = float | str | tuple[float, ...]
Fields = Mapping[str, Value]
_Row = TypeVar("_Row")


class Bare(str):
    """A word of an .e2k line that has no quotes."""


class Line(NamedTuple):
    """Of an .e2k file."""

    keyword: str
    values: tuple[Value, ...]
    fields: Fields


def csi_files(handover: Handover, units: str = "kN-m", stem: str = "dampers") -> dict[str, str]:
    """ASCII texts by file name: an .e2k and an .s2k for each bound, and where the links go.

    A link has the same name at every bound, so one file takes the place of another.
    """
    system = Units.named(units)
    bounds = {"lower": handover.lower_bound, "upper": handover.upper_bound}
    bounds = {"nominal": 1.0} | {name: factor for name, factor in bounds.items() if factor != 1}
    files, names = {}, f"{system.force_name}-{system.length_name}"
    for bound, factor in bounds.items():
        title = f"{bound} dampers, force x {factor:g}, in {names}. {NOT_IMPORTED}"
        parts = links(handover.dampers, factor, system)
        for suffix, write in (("e2k", _etabs), ("s2k", _sap2000)):
            lines = write(f"File written by xlvd: {title}", handover, parts, system)
            files[f"{stem}-{bound}.{suffix}"] = "\r\n".join(lines) + "\r\n"
    return files | {f"{stem}-placing.csv": _placing(links(handover.dampers, 1.0, system))}


def _placing(parts: list[Link]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(("Link", "Direction", "Storey", "Line", "Count", "Angle (degrees)"))
    for name, each, *_ in parts:
        line = plain_name(each.line)
        writer.writerow((name, each.direction, each.storey, line, each.count, f"{each.angle:.4g}"))
    return stream.getvalue()


def _number(value: float, mark: str = ".") -> str:
    return f"{value:.8G}".replace(".", mark)


def _points(record: Record) -> list[tuple[float, float]]:
    return list(zip(record.time.tolist(), record.acceleration.tolist(), strict=True))


def e2k_line(line: Line, mark: str = ".") -> str:
    """`mark` is the decimal sign."""

    def spelt(value: Value) -> str:
        if isinstance(value, tuple):
            value = "  ".join(_number(each, mark) for each in value)
        return (
            '"{}"'.format(value.replace('"', '""'))
            if isinstance(value, str)
            else _number(value, mark)
        )

    keyword, values, fields = line
    words = (each if isinstance(each, Bare) else spelt(each) for each in values)
    return "  ".join(("", keyword, *words, *(f"{key} {spelt(at)}" for key, at in fields.items())))


def s2k_fields(row: Fields, mark: str = ".") -> list[str]:
    def spelt(value: Value) -> str:
        if isinstance(value, str):
            return f'"{value}"' if " " in value else value
        assert not isinstance(value, tuple)
        return _number(value, mark)

    return [f"   {key}={spelt(value)}" for key, value in row.items()]


def under_titles(rows: Iterable[tuple[str, _Row]]) -> dict[str, list[_Row]]:
    groups: dict[str, list[_Row]] = {}
    for title, row in rows:
        groups.setdefault(title, []).append(row)
    return groups


def _etabs(title: str, handover: Handover, parts: list[Link], units: Units) -> Iterator[str]:
    yield from (f"$ {title}", "", "$ PROGRAM INFORMATION")
    yield e2k_line(Line("PROGRAM", ("ETABS 2016",), {"VERSION": "16.2.0"}))
    yield from ("", "$ CONTROLS")
    yield f'  UNITS  "{units.force_name}"  "{units.length_name}"  "{units.temperature}"'.upper()
    found = etabs_lines(handover, parts, cases(handover, units))
    for heading, lines in under_titles(found).items():
        yield from ("", f"$ {heading}", *map(e2k_line, lines))
    yield from ("", "  END", "$ END OF MODEL FILE")


def etabs_lines(
    handover: Handover, parts: list[Link], histories: list[Case], start: str = "NONE"
) -> Iterator[tuple[str, Line]]:
    """Each with its heading. The histories follow the case `start`."""
    for name, _, k, c, alpha in parts:
        given: list[Fields] = [{"TYPE": "LINEAR"}, {"DOF": "U1"}, {"U1STIFF": k}]
        if c is not None:
            axial: Fields = {"DOF": "U1", "NONLIN": "Yes", "K": k, "C": c, "EXP": alpha}
            given = [{"TYPE": "DAMPER - EXPONENTIAL"}, axial]
        yield from (("LINK PROPERTIES", Line("LINKPROP", (name,), each)) for each in given)
    for name, record in functions(handover.records, handover.prefix).items():
        points, given = _points(record), [{"FUNCTYPE": "HISTORY", "HISTTYPE": "USER"}]
        for first in range(0, len(points), _PAIRS_A_LINE):
            given.append({"TIMEVAL": sum(points[first : first + _PAIRS_A_LINE], ())})
        yield from (("FUNCTIONS", Line("FUNCTION", (name,), each)) for each in given)
    for case in histories:
        for each in _etabs_case(handover, case, start):
            yield "LOAD CASES", Line("LOADCASE", (case.name,), each)


def _etabs_case(handover: Handover, case: Case, start: str) -> Iterator[Fields]:
    kind = "Nonlinear Direct Integration History"
    yield {"TYPE": kind, "INITCOND": start, "MASSSOURCE": "Previous"}
    for load in case.loads:
        yield {"ACCEL": load.axis, "FUNC": load.function, "SF": case.factor}
    geometry: Fields = {"NLGEOMTYPE": "PDelta"} if handover.p_delta else {}
    yield {**geometry, "NUMBEROUTPUTSTEPS": case.steps, "OUTPUTSTEPSIZE": case.step}
    (first, second), ratio = case.periods, handover.damping
    yield {"PRODAMPTYPE": "Period", "T1": first, "DAMP1": ratio, "T2": second, "DAMP2": ratio}
    yield {"MODALDAMPTYPE": "None"}
    yield {"USEEVENTSTEPPING": "No"}


def _sap2000(title: str, handover: Handover, parts: list[Link], units: Units) -> Iterator[str]:
    force = "KN" if units.force_name == "kN" else units.force_name.capitalize()
    names = f"{force}, {units.length_name}, {units.temperature}"
    yield from (title, " ")
    control: Fields = {"ProgramName": "SAP2000", "Version": "25.2.0", "CurrUnits": names}
    found = ("PROGRAM CONTROL", control), *sap_rows(handover, parts, cases(handover, units))
    for table, rows in under_titles(found).items():
        yield from (f'TABLE:  "{table}"', *("".join(s2k_fields(each)) for each in rows), " ")
    yield "END TABLE DATA"


def sap_rows(
    handover: Handover, parts: list[Link], histories: list[Case], start: str = "Zero"
) -> Iterator[tuple[str, Fields]]:
    """Each with its table. The histories follow the case `start`."""
    general: Fields = {"LinkType": "Damper - Exponential", "Mass": 0, "Weight": 0, "DefLength": 1}
    for each in parts:
        # Rayleigh damping on a link's spring would be a second, large dashpot beside the damper.
        own: Fields = {"Link": each.name, **general, "DefArea": 1, "StiffDFact": 0}
        yield "LINK PROPERTY DEFINITIONS 01 - GENERAL", own
        yield "LINK PROPERTY DEFINITIONS 04 - DAMPER", _sap_damper(each)
    for name, record in functions(handover.records, handover.prefix).items():
        for time, value in _points(record):
            yield "FUNCTION - TIME HISTORY - USER", {"Name": name, "Time": time, "Value": value}
    for case in histories:
        for table, fields in _sap_case(handover, case, start):
            yield table, {"Case": case.name, **fields}


def _sap_damper(link: Link) -> Fields:
    """A linear analysis sees a spring alone, and nothing of a damper."""
    return {
        **{"Link": link.name, "DOF": "U1", "Fixed": "No", "NonLinear": "Yes"},
        "TransKE": link.k if link.c is None else 0,
        "TransCE": 0,
        "TransK": link.k,
        "TransC": link.k * _NEVER_RELAXES if link.c is None else link.c,
        "CExp": link.alpha,
        "FLDamper": "Yes",
    }


def _sap_case(handover: Handover, case: Case, start: str) -> Iterator[tuple[str, Fields]]:
    history = "CASE - DIRECT HISTORY"
    yield "LOAD CASE DEFINITIONS", {"Type": "NonDirHist", "InitialCond": start, "RunCase": "Yes"}
    yield f"{history} 1 - GENERAL", {"OutSteps": case.steps, "StepSize": case.step}
    for axis, function in case.loads:
        load: Fields = {"LoadType": "Accel", "LoadName": f"Accel {axis}", "Function": function}
        timing: Fields = {"TimeFactor": 1, "ArrivalTime": 0, "CoordSys": "GLOBAL", "Angle": 0}
        yield f"{history} 2 - LOAD ASSIGNMENTS", {**load, "TransAccSF": case.factor, **timing}
    (first, second), ratio = case.periods, handover.damping
    damping: Fields = {
        "SpecifyType": "Period",
        "MassCoeff": 4 * math.pi * ratio / (first + second),
        "StiffCoeff": ratio * first * second / (math.pi * (first + second)),
        **{"Period1": first, "Damping1": ratio, "Period2": second, "Damping2": ratio},
    }
    yield f"{history} 3 - VISCOUS PROPORTIONAL DAMPING", damping
    newmark: Fields = {"IntMethod": "HilberHughesTaylor", "Gamma": 0.5, "Beta": 0.25, "Alpha": 0}
    yield f"{history} 4 - INTEGRATION PARAMETERS", newmark
    solution: Fields = {
        "GeoNonLin": "P-Delta" if handover.p_delta else "None",
        "SolScheme": "Iterative Only",
        **{"DTMax": 0, "DTMin": 0, "MaxIterCS": 10, "MaxIterNR": 40, "ItConvTol": 0.0001},
        **{"UseLineSrch": "Yes", "LSPerIter": 20, "LSTol": 0.1, "LSStepFact": 1.618},
    }
    yield f"{history} 5 - NONLINEAR PARAMETERS", solution
