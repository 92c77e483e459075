"""A storey model as the solver sees it: a horizontal chain of masses, springs and dashpots."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlvd.dampers.devices import Viscous
from xlvd.dynamics import layout
from xlvd.dynamics.layout import BRACED, DIRECT, STIFF, VISCOELASTIC
from xlvd.dynamics.modal import lowest_frequencies, rayleigh_factors
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.units import GRAVITY, Floats

COLLAPSE_DRIFT_RATIO = 0.10  # for a storey that can yield
ELASTIC_DRIFT_RATIO = 1.0  # an elastic storey cannot fail, but past this a drift means nothing
STIFF_FREQUENCY = 4000.0  # rad/s; a floor that would ring faster on its braces is solved implicitly

STICKING = 0.75  # below this exponent, a damper on a rigid brace reverses its force abruptly


class _Devices(NamedTuple):
    """All of a storey's dampers, projected on the horizontal."""

    kind: int = 0  # as the parts of the kernel that it needs
    dampers: int = 0
    flexibility: float = 0.0  # of the braces
    c: float = 1.0  # of a power law
    alpha: float = 1.0
    spring: float = 0.0
    dashpot: float = 0.0


class _Loss(NamedTuple):
    """A storey's loss of strength, in shares of its peak shear."""

    capacity: float = math.inf  # m
    loss_rate: float = 0.0  # a metre of drift
    least_kept: float = 1.0


LINK = np.dtype(
    [
        (name, np.float64)
        for name in (
            "mass",
            "height",
            "stiffness",
            "yield_shear",
            "hardening",
            "is_takeda",
            "k_gravity",
            "drift_limit",
            "cosine",
            *_Devices._fields,
            *_Loss._fields,
        )
    ]
)

# Stands above the roof where a model shares a kernel call with a taller one. It touches nothing.
FILLER = np.array((1e-15, 1, 0, math.inf, 0, 0, 0, math.inf, 1, *_Devices(), *_Loss()), LINK)


@dataclass(frozen=True, eq=False)
class Chain:
    links: Any  # one LINK a storey
    arms: Floats  # storey, arm, (k, c); zeros where a storey has fewer
    mass_damping: float
    stiffness_damping: float
    parts: int  # of the kernel
    period: float  # s, the longest of the bare frame
    stable_step: float  # s
    sticks: bool  # see STICKING
    unstable_storey: int  # the lowest that gravity alone overturns, or 0


def chain_of(model: StoreyModel) -> Chain:
    storeys = model.storeys
    arm_count = max(len(getattr(s.device, "arms", ())) if s.dampers else 0 for s in storeys)
    arms = np.zeros((len(storeys), arm_count, 2))
    rows = []
    parts = 0
    mass_above = sum(storey.mass for storey in storeys)
    for index, storey in enumerate(storeys):
        lighter = min(storey.mass, storeys[max(index - 1, 0)].mass)
        devices = _devices(storey, lighter, arms[index])
        k_gravity = GRAVITY * mass_above / storey.height if model.p_delta else 0.0
        mass_above -= storey.mass
        yields = storey.yield_shear < math.inf
        is_takeda = yields and storey.rule == "takeda"
        frame = (storey.mass, storey.height, storey.stiffness, storey.yield_shear, storey.hardening)
        limit = _drift_limit(
            storey, k_gravity, static_stiffness(devices.spring, devices.flexibility)
        )
        rows.append((*frame, is_takeda, k_gravity, limit, storey.cosine, *devices, *_loss(storey)))
        parts |= devices.kind | layout.TAKEDA * is_takeda | layout.SOFTENING * storey.softens
        parts |= layout.TANGENT * (yields and model.rayleigh == "tangent")
    links = np.array(rows, LINK)
    slowest = lowest_frequencies(tuple(row[0] for row in rows), tuple(row[2] for row in rows))[0]
    period = 2 * math.pi / slowest
    limits = links["drift_limit"]
    unstable = 0 if limits.all() else int(limits.argmin()) + 1
    sticks = bool(parts & STIFF and (links["alpha"][links["kind"] == STIFF] < STICKING).any())
    step = _stable_step(links, arms)
    return Chain(links, arms, *rayleigh_factors(model), parts, period, step, sticks, unstable)


def _devices(storey: Storey, mass: float, arms: Floats) -> _Devices:
    """Also fills in the storey's arms."""
    device = storey.device
    if device is None or not storey.dampers:
        return _Devices()
    count, cosine = storey.dampers, storey.cosine
    projection = count * cosine**2
    flexibility = 1 / (projection * storey.k_brace)
    is_stiff = flexibility * mass * STIFF_FREQUENCY**2 < 1
    if isinstance(device, Viscous):
        c = count * cosine ** (1 + device.alpha) * device.c
        if device.alpha == 1 and not flexibility:
            return _Devices(DIRECT, count, dashpot=c)
        kind = STIFF if is_stiff and device.alpha != 1 else BRACED
        return _Devices(kind, count, flexibility, c, device.alpha)
    if device.arms:
        arms[: len(device.arms)] = np.array(device.arms) * projection
    kind = VISCOELASTIC if flexibility else VISCOELASTIC | DIRECT
    return _Devices(
        kind, count, flexibility, spring=projection * device.k, dashpot=projection * device.c
    )


def _loss(storey: Storey) -> _Loss:
    if not storey.softens:
        return _Loss()
    (capacity, end), kept = storey.falling_drifts, storey.least_kept
    return _Loss(capacity, (1 - kept) / (end - capacity), kept)


def static_stiffness(spring: Any, flexibility: Any) -> Any:
    """What is left of dampers and braces once every dashpot has relaxed, kN/m."""
    return spring / (1 + spring * flexibility)


def _drift_limit(storey: Storey, k_gravity: float, k_dampers: float) -> float:
    """The drift that counts as collapse, m; 0 for a storey that gravity alone overturns."""
    if k_gravity >= storey.stiffness + k_dampers:
        return 0.0
    if storey.yield_shear == math.inf:
        return ELASTIC_DRIFT_RATIO * storey.height
    softening = k_gravity - k_dampers - storey.hardening * storey.stiffness
    strength = (1 - storey.hardening) * storey.yield_shear
    toppling = strength / softening if softening > 0 else math.inf
    if toppling > storey.falling_drifts[0]:
        toppling = _toppling_once_weakened(storey, k_gravity - k_dampers)
    return min(COLLAPSE_DRIFT_RATIO * storey.height, toppling)


def _toppling_once_weakened(storey: Storey, k_overturning: float) -> float:
    """The drift past the capacity at which gravity takes all the strength that is left, m."""
    if k_overturning <= 0:
        return math.inf
    capacity, end = storey.falling_drifts
    first, last = (storey.shear_at(drift) - k_overturning * drift for drift in (capacity, end))
    if last > 0:
        return end + last / k_overturning
    return capacity + (end - capacity) * first / (first - last)


def _stable_step(links: Any, arms: Floats) -> float:
    """A step within the central-difference limit 2 / ω, with Gershgorin's bound on ω.

    At the highest frequency that a step h can carry, an explicit dashpot c is a spring 4 c / h.
    """
    kind, flexibility = links["kind"], links["flexibility"]
    is_nonlinear = links["alpha"] != 1
    braced = kind == BRACED
    dashpot = np.where(kind == VISCOELASTIC, links["dashpot"], braced * links["c"])
    # A nonlinear dashpot is sometimes far stiffer than its brace.
    spring = links["spring"] + (braced & is_nonlinear) * 1e30
    arm_k, arm_c = arms[..., 0], arms[..., 1]

    def limit(per_step: float) -> float:
        device = spring + 4 * per_step * dashpot
        if arms.size:
            fast = 4 * per_step * arm_c
            device += (arm_k * fast / (arm_k + fast + 1e-300)).sum(axis=1)
        storey = links["stiffness"] + static_stiffness(device, flexibility)
        floor = 2 * storey
        floor[0] = storey[0]
        floor[:-1] += 2 * storey[1:]
        return 1.9 / math.sqrt((floor / links["mass"]).max())

    step = limit(0.0)
    if arms.size or (dashpot * ~is_nonlinear).any():
        while (allowed := limit(1 / step)) < step:
            step = 0.98 * allowed
    return step
