"""Any model in OpenSeesPy, built by its exported script, with every member watched."""

import math

import numpy as np
import openseespy.opensees as ops

from xlvd.hazard.record import Record
from xlvd.procedures.exports import opensees_script
from xlvd.units import GRAVITY


def script_of(model, record):
    """The script's functions and data, by name."""
    names = {"__name__": "exported"}
    exec(opensees_script(model, [record]), names)
    return names


def _rotations(script):
    turned, bars = script["plastic_rotation"], script["BUILT"]["members"]
    return [max(turned(bar, 1), turned(bar, 3)) * ("rule" in bar["section"]) for bar in bars]


def histories(analysis, step=0.002):
    """Arrays with a row an instant, by name. End moments are anticlockwise."""
    script, record, rows = script_of(analysis.model, analysis.record), analysis.record, []
    substeps = math.ceil(record.dt / step - 1e-9)
    script["start"](script["RECORDS"][0], analysis.scale, record.dt / substeps)
    floors, bars = range(1, len(script["FLOORS"]) + 1), script["BUILT"]["members"]

    def state():
        sways = [[ops.nodeDisp(floor, way) for floor in floors] for way in (1, 2)]
        relative = [ops.nodeAccel(floor, 1) for floor in floors]
        members = np.reshape([ops.basicForce(bar["tag"]) for bar in bars], (-1, 6))
        read = script["storey_drifts"](), script["damper_forces"](), _rotations(script)
        return ops.getTime(), sways, relative, members, *read

    rows.append(state())
    for _ in range((record.acceleration.size - 1) * substeps):
        assert script["advance"](record.dt / substeps), "OpenSees did not converge"
        rows.append(state())
    ops.wipe()
    times, sway, relative, members, drift, force, rotation = map(np.array, zip(*rows, strict=True))
    ground = analysis.scale * np.interp(times, record.time, record.acceleration)
    return {
        "time": times,
        "drift": drift - drift[0],
        "centre_drift": np.diff(sway - sway[0], prepend=0),
        "acceleration": relative / GRAVITY + ground[:, None],
        "axial": members[..., 0],
        "moments": members[..., 1:3],
        "minor": members[..., 3:5],
        "rotation": rotation,
        "force": force,
    }


def peaks(analysis, step=0.002):
    return {name: np.abs(each).max(axis=0) for name, each in histories(analysis, step).items()}


def errors(analysis, response, found):
    """A frame's largest error in each kind of peak: as a fraction, or in rad for rotations."""
    members, has_dampers = response.members, [p.dampers > 0 for p in analysis.model.device_places]

    frames, bars = analysis.model.building.frames, analysis.model.building.unbraced().members
    copies = np.array([frames[bar.start.frame].copies for bar in bars])

    def off(ours, history):
        theirs = np.abs(history).max(axis=0)
        least = 0.1 * theirs.max(initial=0) + 1e-9
        return (np.abs(ours - theirs) / np.maximum(theirs, least)).max(initial=0)

    return {
        "drift": off(response.drift, found["drift"]),
        "damper_force": off(response.devices.force[has_dampers], found["force"]),
        "acceleration": off(response.acceleration, found["acceleration"]),
        "axial": off(np.maximum(members.compression, members.tension), found["axial"] / copies),
        "moment": off(members.moment, np.abs(found["moments"]).max(axis=2) / copies),
        "rotation": np.abs(members.rotation - found["rotation"].max(axis=0)).max(),
    }


def pushover(model, floor_forces, roof, steps=400):
    """Base shear at even steps of the roof displacement, and the members' last rotations."""
    script = script_of(model.bare(), Record("rest", 0.01, np.zeros(2)))
    script["build"]()
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for floor, force in enumerate(floor_forces / floor_forces.sum(), 1):
        ops.load(floor, force, *[0.0] * 5)
    script["set_solver"]("Static", "DisplacementControl", len(floor_forces), 1, roof / steps)
    shears = [0.0]
    for _ in range(steps):
        script["change_strengths"]()
        assert ops.analyze(1) == 0, "OpenSees did not converge"
        shears.append(ops.getLoadFactor(2))
    rotations = _rotations(script)
    ops.wipe()
    return np.abs(shears), rotations
