"""Link properties for ETABS and SAP2000, under the field names of SAP2000's tables."""

import csv
import io
import math
import re
from collections.abc import Iterator

from xlvd.dampers.devices import Viscous
from xlvd.structure.storeys import Storey, StoreyModel

RIGID_BRACE = 1000.0  # a storey's braces over its frame's stiffness, where a number must be given

_HEADER = (
    *("Link", "LinkType", "DOF", "Fixed", "NonLinear"),
    *("TransKE", "TransCE", "TransK", "TransC", "CExp"),
    *("Storey", "Count", "Angle", "Part", "Connects"),
)
_UNITS = (
    *("", "", "", "", ""),
    *("kN/m", "kN-s/m", "kN/m", "kN-(s/m)^CExp", ""),
    *("", "", "degrees", "", ""),
)

Part = tuple[str, tuple[float | str, ...], str, str]  # name, properties, what it is, where it goes


def brace_stiffness(storey: Storey) -> float:
    """Along the axis of one device, kN/m; for a rigid brace, a stiff one."""
    if storey.k_brace < math.inf:
        return storey.k_brace
    return RIGID_BRACE * storey.stiffness / (storey.dampers * storey.cosine**2)


def link_table(model: StoreyModel, direction: str = "") -> str:
    """CSV with a row for each link of one device, along its axis, in kN, m and s."""
    prefix = re.sub("[^A-Za-z0-9]", "", direction)  # so that no cell can start a formula
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerows((_HEADER, _UNITS))
    for number, storey in enumerate(map(Storey.unmagnified, model.storeys), 1):
        for name, properties, part, connects in _parts(storey):
            row = (f"D{prefix}{number}{name}", *properties)
            row += (number, storey.dampers, storey.angle, part, connects)
            writer.writerow(f"{cell:.7g}" if isinstance(cell, float) else cell for cell in row)
    return stream.getvalue()


def _linear(k: float, c: float) -> tuple[float | str, ...]:
    return "Linear", "U1", "No", "No", k, c, "", "", ""


def _maxwell(k: float, c: float, alpha: float) -> tuple[float | str, ...]:
    """The link's spring and dashpot are in series. It adds nothing to a linear analysis."""
    return "Damper - Exponential", "U1", "No", "Yes", 0.0, 0.0, k, c, alpha


def _parts(storey: Storey) -> Iterator[Part]:
    device = storey.device
    if device is None or not storey.dampers:
        return
    is_rigid = storey.k_brace == math.inf
    if isinstance(device, Viscous):
        part = "viscous damper and " + ("a stand-in for its rigid brace" if is_rigid else "brace")
        yield "", _maxwell(brace_stiffness(storey), device.c, device.alpha), part, "floor to floor"
        return
    span = "floor to floor" if is_rigid else "middle joint to upper floor"
    if not is_rigid:
        yield "B", _linear(storey.k_brace, 0.0), "brace", "lower floor to middle joint"
    if device.k or device.c:
        yield "K", _linear(device.k, device.c), "spring and dashpot side by side", span
    for number, (k, c) in enumerate(device.arms, 1):
        yield f"M{number}", _maxwell(k, c, 1.0), f"Maxwell arm {number}", span
