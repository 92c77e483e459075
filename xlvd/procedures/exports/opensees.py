"""A stand-alone OpenSeesPy script of a model and its records."""

import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import numpy as np

from xlvd import __version__
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.layout import TAKEDA_UNLOADING
from xlvd.dynamics.model import Model
from xlvd.dynamics.plan import PlanModel
from xlvd.dynamics.response import Failure, Outcome
from xlvd.dynamics.spatial import SpatialModel
from xlvd.dynamics.studies import run_suite
from xlvd.hazard.pairs import paired
from xlvd.hazard.record import Record
from xlvd.procedures.exports._opensees import planes, space
from xlvd.procedures.exports._opensees.description import Description, Row
from xlvd.procedures.exports.opensees_text import assigned, listed
from xlvd.structure.storeys import StoreyModel
from xlvd.units import GRAVITY

_STEPS = (0.001, 0.002)  # s; between them, half of xlvd's step gives Newmark's rule the same error

_DESCRIBED: dict[type, Callable[[Any], Description]] = {
    StoreyModel: planes.of_storeys,
    BendingModel: planes.of_bending,
    FrameModel: planes.of_frame,
    PlanModel: planes.of_plan,
    SpatialModel: space.of_space,
}

# The parts of a `Description`, and what the script says above each.
_PARTS = {
    "notes": "Where OpenSees has no like element.",
    "nodes": "A node with a floor follows that node in plan. Loads are gravity's, in all six ways.",
    "floors": "Masses, and Rayleigh's factors on them, are along X and Y, and about Z.",
    "springs": "Here and below, damping is Rayleigh's factor on the stiffness. A spring that falls"
    " loses strength between two deformations, and keeps a share of its peak.",
    "sections": "EI is major, then minor. Yield moments are sagging, then hogging. Hardening is"
    " over 6 EI / L. An interaction has rows of compression, and the shares of the major and the"
    " minor moment that it leaves; both moments then lie on an ellipse. A hinge that falls loses"
    " strength between two plastic rotations, and keeps a share of its yield moment.",
    "members": "Major bending moves a member along its depth. Rigid arms lead from its nodes to its"
    " hinges. Its load is in kN/m, along the depth and across it.",
    "shells": "Factors are on the stiffness along the first side, across it and in shear. Out of"
    " the plane they are times `bending`.",
    "dampers": "Values are of one device. Its stroke is the gain times the movement between the"
    " ends. An elastomer's spring, dashpot and Maxwell arms include its brace.",
    "drifts": "Where drifts are read. In plan, 3X- is storey 3 along X, at the low edge.",
}


def opensees_script(
    model: Model,
    records: Sequence[Record],
    scales: Mapping[str, float] | None = None,
    title: str = "",
) -> str:
    """A script that runs every record at each named scale, and prints its peaks beside xlvd's.

    Text enters it only as escaped ASCII literals, so that no name can become code.
    """
    runs = [
        {"level": level, "record": index, "scale": scale} | _run(model, record, outcome)
        for level, scale in (scales or {"": 1.0}).items()
        for index, (record, outcome) in enumerate(
            zip(records, run_suite(model, records, scale).outcomes, strict=True)
        )
    ]
    settings = {
        "TITLE": title,
        "MADE_BY": f"xlvd {__version__}",
        "GRAVITY": GRAVITY,
        "TAKEDA_UNLOADING": float(TAKEDA_UNLOADING),
    }
    data = [assigned(**settings), _model_data(model)]
    data += [_listed("runs", "The peaks that xlvd found are in m and kN.", map(_literal, runs))]
    words = "Name, step and ground accelerations in g, scaled as in the workbook."
    data += [_listed("records", words, (_record(each, model) for each in records))]
    script = files(planes.__package__).joinpath("script.txt").read_text("ascii")
    return script.replace("# DATA\n", "".join(data))


def _model_data(model: Model) -> str:
    parts = vars(_DESCRIBED[type(model)](model))
    return "".join(_listed(name, _PARTS[name], map(_literal, parts[name])) for name in _PARTS)


def _literal(value: object) -> str:
    def plain(each: Any) -> Any:
        if isinstance(each, np.ndarray | np.generic):
            each = each.tolist()
        if isinstance(each, dict):
            return {key: plain(item) for key, item in each.items()}
        if isinstance(each, list | tuple):
            return [plain(item) for item in each]
        return float(f"{each:.12g}") + 0.0 if isinstance(each, float) else each

    return ascii(plain(value))


def _listed(name: str, words: str, items: Iterable[str]) -> str:
    comment = "".join(f"# {line}\n" for line in textwrap.wrap(words, 98))
    return f"\n{comment}{listed(name.upper(), items)}"


def _run(model: Model, record: Record, found: Outcome) -> Row:
    step = _STEPS[1] if isinstance(found, Failure) else np.clip(found.step / 2, *_STEPS)
    dt = _components(record, model)[0].dt
    row: Row = {"step": dt / math.ceil(dt / step - 1e-9)}
    if isinstance(found, Failure):
        return row | {"xlvd_drifts": found.status}
    drifts = getattr(found, "edge_drift", found.drift).ravel()
    forces = found.devices.force[[place.dampers > 0 for place in model.device_places]]
    peaks = {"xlvd_drifts": drifts, "xlvd_forces": forces}
    return row | {name: [float(f"{each:.5g}") for each in peaks[name]] for name in peaks}


def _components(record: Record, model: Model) -> list[Record]:
    """Along X, and then along Y."""
    if model.components == 1 or not record.partner:
        return [record]
    record = paired(record, record.partner)
    return [record, record.partner or record][:: -1 if getattr(model, "swapped", False) else 1]


def _record(record: Record, model: Model) -> str:
    components = _components(record, model)
    return f"({record.name!a}, {float(components[0].dt)!r}, {', '.join(map(_values, components))})"


def _values(record: Record) -> str:
    values = " ".join(f"{value:.6g}," for value in record.acceleration)
    lines = textwrap.wrap(values, 92, break_on_hyphens=False)
    rows = "".join(f"        {line}\n" for line in lines)
    return f"[\n{rows}    ]"
