"""A stand-alone OpenSeesPy script of a model and its records."""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files
from typing import Any

from xlvd import __version__
from xlvd.dampers.devices import Viscous
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.condensed.system import stiffest_braces
from xlvd.dynamics.frame_model import FrameModel
from xlvd.dynamics.layout import TAKEDA_UNLOADING
from xlvd.dynamics.model import Model
from xlvd.dynamics.plan import PlanModel, PlanResponse
from xlvd.dynamics.response import Failure, Outcome
from xlvd.dynamics.studies import run_suite
from xlvd.hazard.record import Record
from xlvd.procedures.exports.links import brace_stiffness
from xlvd.procedures.exports.opensees_frame import frame_data
from xlvd.procedures.exports.opensees_plan import edge_names, plan_data
from xlvd.procedures.exports.opensees_text import NEARLY_RIGID, assigned, device_values, listed
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import GRAVITY

_LONGEST_STEP = 0.002  # s; Newmark's rule needs about half the step of xlvd's for the same error
_RIGID_IN_BENDING = 1e-6  # the roof's sway from a rigid storey's bending, over that from its shear


def opensees_script(
    model: Model,
    records: Sequence[Record],
    scales: Mapping[str, float] | None = None,
    title: str = "",
) -> str:
    """A script that runs every record at each named scale, and prints its drifts beside xlvd's.

    Text enters it only as escaped ASCII literals, so that no name can become code.
    """
    runs = [
        _run(level, scale, index, record, outcome)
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
        "ROWS": edge_names(model) if isinstance(model, PlanModel) else None,
    }
    functions, described = _WRITERS[type(model)]
    data = [assigned(**settings), described(model)]
    data += ["\n# The step is a first try. The drifts are the peaks that xlvd found, in m.\n"]
    data += [listed("RUNS", map(ascii, runs))]
    data += ["\n# Name, step and ground accelerations in g, scaled as in the workbook.\n"]
    data += [listed("RECORDS", (_record(each, model) for each in records))]
    common, own = (
        files(__package__).joinpath(name).read_text("ascii")
        for name in ("opensees_common.txt", functions)
    )
    return common.replace("# MODEL\n", own).replace("# DATA\n", "".join(data))


def _storey_data(model: StoreyModel) -> str:
    return (
        assigned(
            DAMPING=float(model.damping),
            RAYLEIGH_STIFFNESS=model.rayleigh,
            P_DELTA=bool(model.p_delta),
        )
        + "\n# From the lowest up. Damper values are of one device, along its axis.\n"
        + listed("STOREYS", (ascii(_storey(each) | _loss(each)) for each in model.storeys))
    )


def _loss(storey: Storey) -> dict[str, object]:
    """The drifts between which its strength falls, and the share of the peak that is kept."""
    if not storey.softens:
        return {}
    start, end = storey.falling_drifts
    return {"falls_from": float(start), "falls_to": float(end), "kept": float(storey.least_kept)}


def _bending_data(model: BendingModel) -> str:
    statics, rows = model.cantilever, []
    for storey, k, hardening, flexibility, stiffest in zip(
        model.shear_model.storeys,
        statics.shear_stiffnesses,
        model.shear_hardening,
        statics.bending_flexibilities,
        stiffest_braces(model.part),
        strict=True,
    ):
        sticks = isinstance(storey.device, Viscous) and storey.device.alpha < 1
        if sticks and storey.k_brace == math.inf:
            stiffest = min(stiffest, NEARLY_RIGID * storey.stiffness / storey.cosine**2)
        k_brace = min(storey.k_brace, stiffest / max(storey.dampers, 1))
        spring = replace(storey, stiffness=k, hardening=hardening, k_brace=k_brace)
        least = _RIGID_IN_BENDING / (k * model.heights.sum() ** 2)
        rows.append(_storey(spring) | {"bending": float(1 / max(flexibility, least))})
    return (
        assigned(DAMPING=float(model.shear_model.damping), P_DELTA=bool(model.shear_model.p_delta))
        + "\n# From the lowest up. Stiffness and hardening are the shear spring's, and bending is"
        "\n# the rotational spring's, in kN m/rad. Damper values are of one device, on its axis.\n"
        + listed("STOREYS", map(ascii, rows))
    )


# For each kind of model: the file of its functions (build, longest_step, advance and
# storey_drifts), and what writes the data that they read.
_WRITERS: dict[type, tuple[str, Callable[[Any], str]]] = {
    StoreyModel: ("opensees_storeys.txt", _storey_data),
    BendingModel: ("opensees_bending.txt", _bending_data),
    FrameModel: ("opensees_frame.txt", frame_data),
    PlanModel: ("opensees_plan.txt", plan_data),
}


def _storey(storey: Storey) -> dict[str, object]:
    storey = storey.unmagnified()
    numbers = {"mass": storey.mass, "height": storey.height, "stiffness": storey.stiffness}
    others: dict[str, object] = {}
    if storey.yield_shear < math.inf:
        numbers |= {"yield_shear": storey.yield_shear, "hardening": storey.hardening}
        others["rule"] = storey.rule
    device = storey.device
    if device and storey.dampers:
        others["dampers"] = int(storey.dampers)
        numbers["angle"] = storey.angle
        others |= device_values(device)
        # Newton's method fails on a bare dashpot whose force is not linear in its velocity.
        if storey.k_brace < math.inf or (isinstance(device, Viscous) and device.alpha < 1):
            numbers["k_brace"] = brace_stiffness(storey)
    return {name: float(value) for name, value in numbers.items()} | others


def _run(level: str, scale: float, index: int, record: Record, found: Outcome) -> dict[str, object]:
    step = _LONGEST_STEP if isinstance(found, Failure) else min(found.step / 2, _LONGEST_STEP)
    drifts: str | list[float]
    if isinstance(found, Failure):
        drifts = found.status
    else:
        peaks = found.edge_drift.ravel() if isinstance(found, PlanResponse) else found.drift
        drifts = [float(f"{each:.5g}") for each in peaks]
    return {
        "level": level,
        "record": index,
        "scale": float(scale),
        "step": float(record.dt / math.ceil(record.dt / step - 1e-9)),
        "xlvd_drifts": drifts,
    }


def _record(record: Record, model: Model) -> str:
    components = [record]
    if isinstance(model, PlanModel) and record.partner:
        components = [record.partner, record] if model.swapped else [record, record.partner]
    return f"({record.name!a}, {float(record.dt)!r}, {', '.join(map(_values, components))})"


def _values(record: Record) -> str:
    values = " ".join(f"{value:.6g}," for value in record.acceleration)
    lines = textwrap.wrap(values, 92, break_on_hyphens=False)
    rows = "".join(f"        {line}\n" for line in lines)
    return f"[\n{rows}    ]"
