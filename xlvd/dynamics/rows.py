"""The kernel's rows at rest: each run's constants at its step."""

from typing import Any

import numpy as np

from xlvd.dynamics import layout
from xlvd.dynamics.layout import BRACED, DIRECT, STIFF, VISCOELASTIC
from xlvd.units import Floats

_NEVER = 1e30  # kN; a strength that is not reached


def rows_at_rest(links: Any, arms: Floats, factors: Floats, parts: int) -> Any:
    """`factors` has a row a run: its step, its intensity, and Rayleigh's two factors."""
    rows = np.zeros(len(links), layout.row_type(*arms.shape[1:3]))
    step, intensity, on_mass, on_stiffness = factors.T
    head, cells = rows["run"], rows["storeys"]
    head["step"], head["per_step"], head["intensity"] = step, 1 / step, intensity
    head["mass_damping"], head["stiffness_damping"] = on_mass, on_stiffness
    kind = links["kind"].astype(np.int64)
    is_direct = kind & DIRECT > 0

    _set_frame(cells, links)
    cells["inherent"] = on_stiffness[:, None] * links["stiffness"]
    cells["direct"], cells["is_direct"] = is_direct * links["dashpot"], is_direct
    cells["dashpot"] = cells["inherent"] + cells["direct"]
    cells["flexibility"] = links["flexibility"]
    if parts & layout.TAKEDA:
        _set_takeda(cells, links)
    if parts & layout.SOFTENING:
        _set_softening(cells, links)
    if parts & (BRACED | STIFF):
        _set_power_law(cells, links, step[:, None])
    if parts & VISCOELASTIC:
        _set_viscoelastic(rows, links, arms, step[:, None])
    return rows


def _set_frame(cells: Any, links: Any) -> None:
    stiffness, yields = links["stiffness"], np.isfinite(links["yield_shear"])
    plastic_share = yields * (1 - links["hardening"])
    cells["mass"] = links["mass"]
    cells["k_linear"] = stiffness * (1 - plastic_share)
    cells["k_plastic"] = stiffness * plastic_share
    cells["strength"] = np.where(yields, links["yield_shear"], 0.0) * plastic_share
    cells["k_gravity"] = links["k_gravity"]
    cells["per_drift_limit"] = 1 / links["drift_limit"]


def _set_takeda(cells: Any, links: Any) -> None:
    stiffness, yields = links["stiffness"], np.isfinite(links["yield_shear"])
    cells["is_takeda"] = links["is_takeda"]
    for name in ("yield_drift", "reach_up", "reach_down"):
        cells[name] = np.where(yields, links["yield_shear"] / stiffness, 1.0)
    cells["unloading_up"] = cells["unloading_down"] = stiffness


def _set_softening(cells: Any, links: Any) -> None:
    softens = np.isfinite(links["capacity"])
    capacity = np.where(softens, links["capacity"], 0.0)
    cells["linear_strength"] = np.where(softens, cells["k_linear"] * capacity, _NEVER)
    cells["kept_at_rest"] = 1 + links["loss_rate"] * capacity
    cells["loss_rate"], cells["least_kept"] = links["loss_rate"], links["least_kept"]
    cells["kept_up"] = cells["kept_down"] = 1.0


def _set_power_law(cells: Any, links: Any, step: Floats) -> None:
    braced, stiff = links["kind"] == BRACED, links["kind"] == STIFF
    brace_step = np.where(braced, step / links["flexibility"], 0.0)
    stiff_impedance = stiff * links["mass"] / step
    impedance = np.where(braced | stiff, 2 / 3 * brace_step + stiff_impedance, 1.0)
    cells["brace_step"], cells["stiff_impedance"] = brace_step, stiff_impedance
    set_power_law(cells, links["c"], links["alpha"], impedance)


def set_power_law(cells: Any, c: Floats, alpha: Floats, impedance: Floats) -> None:
    """The constants of `laws.estimate_power_law`, for a dashpot beside a linear impedance."""
    power = 1 / alpha
    cells["alpha"], cells["power"] = alpha, power
    cells["excess"], cells["curvature"] = power - 1, power * (power - 1) / 2
    cells["per_impedance"] = 1 / impedance
    cells["log_ratio"] = np.log2(impedance) - power * np.log2(c)
    for index, slope in enumerate(layout.TANGENT_SLOPES):
        held = power * (1 - slope) / (power * (1 - slope) + slope)
        intercept = (slope - 1) * power * np.log2(held) - slope * np.log2(1 - held)
        cells[f"tangent_{index}"] = intercept


def _set_viscoelastic(rows: Any, links: Any, arms: Floats, step: Floats) -> None:
    arm_step = arms[..., 0] * step[..., None]
    relaxation = np.where(arm_step > 0, 2 / 3 * arm_step / arms[..., 1], 0.0)
    gain = arm_step / (1 + relaxation)
    rows["arms"]["keep"], rows["arms"]["gain"] = 1 / (1 + relaxation), gain
    rows["arms"]["leak"] = relaxation / 3

    cells = rows["storeys"]
    braced = links["kind"] == VISCOELASTIC
    dashpot, flexibility = braced * links["dashpot"], braced * links["flexibility"]
    impedance = links["spring"] * step + 1.5 * dashpot + gain.sum(axis=2)
    cells["ve_spring"], cells["ve_dashpot"] = links["spring"], dashpot
    cells["ve_impedance"], cells["ve_flexibility"] = impedance, flexibility
    cells["ve_pivot"] = 1 / (step + impedance * flexibility)
    cells["is_ve"] = braced
