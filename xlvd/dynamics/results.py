"""The kernel's finished rows as peaks, energies and histories."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlvd.dynamics import layout
from xlvd.dynamics.chain import COLLAPSE_DRIFT_RATIO, static_stiffness
from xlvd.dynamics.response import QUANTITIES, Energy, Failure, Histories, Outcome, Response
from xlvd.units import GRAVITY, Floats

COMPLETED, COLLAPSED, OVERFLOWED = range(3)


def _per_device(links: Any) -> tuple[Floats, Floats]:
    """Factors from the storey's horizontal damper force and motion to one device's."""
    present = links["dampers"] > 0
    on_force = present / (np.maximum(links["dampers"], 1) * links["cosine"])
    return on_force, present * links["cosine"]


def _residual_drift(cells: Any, links: Any) -> Floats:
    """The drift at which each storey would rest if unloaded from its last state."""
    frame, drift = cells["frame"], cells["drift"]
    degraded = np.where(frame > 0, cells["unloading_up"], cells["unloading_down"])
    unloading = np.where(links["is_takeda"] > 0, degraded, links["stiffness"])
    beside = static_stiffness(links["spring"], links["flexibility"]) - links["k_gravity"]
    resting = (unloading * drift - frame) / (unloading + beside)
    has_yielded = cells["peak_drift"] * links["stiffness"] > links["yield_shear"]
    return np.where(has_yielded, np.minimum(np.abs(resting), cells["peak_drift"]), 0.0)


def _peaks(cells: Any, links: Any) -> Floats:
    on_force, on_motion = _per_device(links)
    drift = cells["peak_drift"].astype(np.float64)
    # Under both rules the furthest drift lies on the backbone, which rises up to the capacity.
    rising = np.minimum(drift, links["capacity"])
    frame = cells["k_linear"] * rising + np.minimum(cells["k_plastic"] * rising, cells["strength"])
    columns = {
        "drift": drift,
        "drift_ratio": drift / links["height"],
        "acceleration": cells["peak_acceleration"] / GRAVITY,
        "damper_force": cells["peak_force"] * on_force,
        "damper_stroke": cells["peak_stroke"] * on_motion,
        "damper_velocity": cells["peak_velocity"] * on_motion,
        "displacement": cells["peak_displacement"],
        "residual_drift": _residual_drift(cells, links),
        "ductility": drift * links["stiffness"] / links["yield_shear"],
        "storey_shear": frame,
        "total_shear": np.where(on_force > 0, cells["peak_shear"], frame),
    }
    is_real = links["stiffness"] > 0
    return np.where(is_real[:, None], np.stack([columns[name] for name in QUANTITIES], axis=1), 0)


class Results:
    """Of one kernel call. Arrays serve error control; indexing builds one run's outcome."""

    def __init__(
        self, links: Any, rows: Any, steps: Floats, traces: Sequence[tuple[float, Any]] = ()
    ) -> None:
        """`traces` has, for each run, the time between instants and the kernel's histories."""
        head, cells = rows["run"], rows["storeys"]
        self.peaks = _peaks(cells, links)  # run, quantity of QUANTITIES, storey
        # A running sum does not change with the fillers that follow the roof.
        kinetic = 0.5 * (links["mass"] * cells["velocity"] ** 2).cumsum(axis=1)
        self._storeys = (links["stiffness"] > 0).sum(axis=1)
        absorbed = (head[f"{name}_energy"] for name in ("inherent", "frame", "damper"))
        at_roof = kinetic[np.arange(len(links)), self._storeys - 1]
        self._energies = np.stack((head["input_energy"], at_roof, *absorbed), axis=1)
        is_finite = np.isfinite(self.peaks.sum(axis=(1, 2)) + self._energies.sum(axis=1))
        self.status = np.where(
            is_finite, np.where(head["collapse"] < 1, COMPLETED, COLLAPSED), OVERFLOWED
        )
        self._links, self._steps, self._traces = links, steps, traces

    def __getitem__(self, run: int) -> Outcome:
        storeys = self._storeys[run]
        peaks = self.peaks[run, :, :storeys].copy()
        if self.status[run] == OVERFLOWED:
            return Failure("not converged", "the response overflowed: check the units of the input")
        if self.status[run] == COLLAPSED:
            return _collapse(self._links[run, :storeys], peaks[QUANTITIES.index("drift")])
        histories = (
            _histories(self._links[run, :storeys], *self._traces[run]) if self._traces else None
        )
        return Response(
            **dict(zip(QUANTITIES, peaks, strict=True)),
            energy=Energy(*self._energies[run].tolist()),
            step=float(self._steps[run]),
            histories=histories,
        )


def _collapse(links: Any, drifts: Floats) -> Failure:
    index = int((drifts / links["drift_limit"]).argmax())
    ratio = links["drift_limit"][index] / links["height"][index]
    cause = ", where P-Δ has used up its strength" if ratio < 0.999 * COLLAPSE_DRIFT_RATIO else ""
    reason = f"storey {index + 1} passed a drift ratio of {100 * ratio:.3g} %{cause}"
    if (capacity := links["capacity"][index] / links["height"][index]) < ratio:
        reason += f", after losing strength from {100 * capacity:.3g} %"
    return Failure("collapse", reason)


def _histories(links: Any, interval: float, trace: Any) -> Histories:
    columns = trace.reshape(len(trace), -1, len(layout.TRACE))[:, : len(links)]
    drift, acceleration, frame, force = np.moveaxis(columns, 2, 0).astype(np.float64, order="C")
    on_force, on_motion = _per_device(links)
    return Histories(
        time=np.arange(len(trace), dtype=np.float64) * interval,
        displacement=drift.cumsum(axis=1),
        drift=drift,
        acceleration=acceleration / GRAVITY,
        storey_shear=frame,
        damper_force=force * on_force,
        damper_stroke=(drift - force * links["flexibility"]) * on_motion,
    )
