"""The same storey model in OpenSeesPy, as an independent check and as the benchmarks' peer."""

import math
import tempfile
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from xlvd.dampers.devices import Viscous
from xlvd.units import GRAVITY


@dataclass(frozen=True)
class Settings:
    algorithm: tuple = ("Newton",)
    system: str = "ProfileSPD"
    test: tuple = ("NormDispIncr", 1e-11, 100)
    integrator: tuple = ("Newmark", 0.5, 0.25)
    damper: tuple = ()  # ViscousDamper's gap, method, tolerances and halvings


def _hysteretic(tag, backbone, pinch=1, unloading=0.4):
    mirrored = [-value for value in backbone]
    ops.uniaxialMaterial("Hysteretic", tag, *backbone, *mirrored, pinch, 1, 0, 0, unloading)


def _softening_material(tag, storey):
    """With no pinching in force and all of it in drift, Hysteretic is elastic-plastic."""
    k, fy, hardening = storey.stiffness, storey.yield_shear, storey.hardening
    start, end = storey.drift_capacity * storey.height, storey.drift_at_residual * storey.height
    first, second = (1 - hardening) * fy, hardening * k * start
    left = max(storey.residual_strength, 1e-6) * fy
    if storey.rule == "takeda":
        return _hysteretic(tag, [fy, fy / k, first + second, start, left, end])
    kept, parts = left / (first + second), [tag + 10**6, tag + 2 * 10**6][: 1 + (hardening > 0)]
    _hysteretic(parts[0], [first, fy / k, first, start, kept * first, end], 0, 0)
    if hardening:
        _hysteretic(parts[1], [second, start, kept * second, end, kept * second, end + 10], 0, 0)
    return ops.uniaxialMaterial("Parallel", tag, *parts)


def _frame_material(tag, storey):
    k, fy = storey.stiffness, storey.yield_shear
    if fy == math.inf:
        ops.uniaxialMaterial("Elastic", tag, k)
    elif storey.softens:
        _softening_material(tag, storey)
    elif storey.rule == "bilinear":
        ops.uniaxialMaterial("Steel01", tag, fy, k, storey.hardening)
    else:
        _hysteretic(tag, [fy, fy / k, fy + storey.hardening * k * 10, fy / k + 10])


def _link(tags, start, end, *material, rayleigh=False):
    tag = next(tags)
    if callable(material[0]):
        material[0](tag, *material[1:])
    else:
        ops.uniaxialMaterial(material[0], tag, *material[1:])
    ops.element("zeroLength", tag, start, end, "-mat", tag, "-dir", 1, "-doRayleigh", int(rayleigh))
    return tag


def _dampers(tags, floor, storey, settings):
    """Elements whose forces add up to that of the storey's dampers."""
    device, projection = storey.device, storey.dampers * storey.cosine**2
    brace = projection * storey.k_brace
    if isinstance(device, Viscous):
        c = storey.dampers * storey.cosine ** (1 + device.alpha) * device.c
        if brace == math.inf:
            return [_link(tags, floor - 1, floor, "Viscous", c, device.alpha)]
        law = ("ViscousDamper", brace, c, device.alpha, *settings.damper)
        return [_link(tags, floor - 1, floor, *law)]
    start = floor - 1
    if brace < math.inf:
        start = next(tags)
        ops.node(start, 0.0)
        _link(tags, floor - 1, start, "Elastic", brace)
    kelvin = ("Elastic", projection * device.k, projection * device.c)
    elements = [_link(tags, start, floor, *kelvin)]
    for k, c in device.arms:
        joint = next(tags)
        ops.node(joint, 0.0)
        elements.append(_link(tags, start, joint, "Elastic", projection * k))
        _link(tags, joint, floor, "Elastic", 0.0, projection * c)
    return elements


def _build(model, settings):
    """Returns the frame's elements, and each storey's damper elements."""
    floors = len(model.storeys)
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    tags, frames, dampers = count(1000), [], []
    for floor, storey in enumerate(model.storeys, 1):
        ops.node(floor, 0.0, "-mass", storey.mass)
        frames.append(_link(tags, floor - 1, floor, _frame_material, storey, rayleigh=True))
    if floors == 1:
        omega = math.sqrt(model.storeys[0].stiffness / model.storeys[0].mass)
        on_mass, on_stiffness = 2 * model.damping * omega, 0.0
    else:
        first, second = np.sqrt(ops.eigen("-fullGenLapack" if floors < 5 else "-genBandArpack", 2))
        on_stiffness = 2 * model.damping / (first + second)
        on_mass = on_stiffness * first * second
        ops.wipeAnalysis()
    for floor, storey in enumerate(model.storeys, 1):
        dampers.append(_dampers(tags, floor, storey, settings) if storey.dampers else [])
        if model.p_delta:
            weight = GRAVITY * model.masses[floor - 1 :].sum()
            _link(tags, floor - 1, floor, "Elastic", -weight / storey.height)
    initial = model.rayleigh == "initial"
    ops.rayleigh(on_mass, 0.0, on_stiffness * initial, on_stiffness * (not initial))
    return frames, dampers


def run(analysis, substeps=1, settings=Settings(), peaks_only=False):
    """Peaks by quantity, and the CPU seconds in `analyze`; None for peaks if it did not converge.

    Unless `peaks_only`, the result also has the histories under "histories".
    """
    model, record = analysis.model, analysis.record
    frames, dampers = _build(model, settings)
    factor = GRAVITY * analysis.scale
    values = [*record.acceleration, record.acceleration[-1]]
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *values, "-factor", factor)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    floors = range(1, len(frames) + 1)
    flat = [element for storey in dampers for element in storey]
    outputs = {
        "drift": ("Element", "-ele", *frames, "deformation"),
        "acceleration": ("Node", "-timeSeries", 1, "-node", *floors, "-dof", 1, "accel"),
        "damper_force": ("Element", "-ele", *flat, "basicForce"),
        "storey_shear": ("Element", "-ele", *frames, "basicForce"),
    }
    if peaks_only:
        del outputs["storey_shear"]
    if not flat:
        del outputs["damper_force"]
    with tempfile.TemporaryDirectory() as folder:
        for name, (kind, *what) in outputs.items():
            kind = "Envelope" * peaks_only + kind
            ops.recorder(kind, "-file", str(Path(folder, name)), "-precision", 8, *what)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system(settings.system)
        ops.test(*settings.test)
        ops.algorithm(*settings.algorithm)
        ops.integrator(*settings.integrator)
        ops.analysis("Transient")
        started = time.process_time()
        failed = ops.analyze((record.acceleration.size - 1) * substeps, record.dt / substeps)
        seconds = time.process_time() - started
        ops.wipe()
        if failed:
            return None, seconds
        found = {name: np.loadtxt(Path(folder, name), ndmin=2) for name in outputs}
    found["acceleration"] /= GRAVITY
    if flat:
        shares = np.zeros((len(flat), len(frames)))
        for index, (storey, elements) in enumerate(zip(model.storeys, dampers, strict=True)):
            for element in elements:
                shares[flat.index(element), index] = 1 / (storey.dampers * storey.cosine)
        found["damper_force"] = found["damper_force"] @ shares
    peaks = {name: np.abs(history).max(axis=0) for name, history in found.items()}
    return peaks | {"histories": found}, seconds
