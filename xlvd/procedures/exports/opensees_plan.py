"""The data of a plan, for the functions of opensees_plan.txt."""

import math
from dataclasses import replace

from xlvd.dampers.devices import Viscous
from xlvd.dynamics.plan import DIRECTIONS, PlanLine, PlanModel
from xlvd.errors import require
from xlvd.procedures.exports.links import RIGID_BRACE
from xlvd.procedures.exports.opensees_text import assigned, device_values, listed


def edge_names(plan: PlanModel) -> list[str]:
    """For `PlanResponse.edge_drift`, row after row: "3X-" is storey 3 along X, at the low edge."""
    storeys = range(1, len(plan.floors) + 1)
    return [f"{storey}{way}{side}" for way in DIRECTIONS for side in "-+" for storey in storeys]


def plan_data(plan: PlanModel) -> str:
    require(
        not any(line.frame for line in plan.lines),
        "a plan whose lines are frames cannot be exported: export each frame alone",
    )
    keys = ("height", "mass", "inertia", "x", "y")
    floors = ({key: float(getattr(floor, key)) for key in keys} for floor in plan.floors)
    pieces = (
        _piece(plan, line, at)
        for line in plan.lines
        for at in range(len(plan.floors))
        if line.stands_in(at)
    )
    edges = (
        (DIRECTIONS.index(way) + 1, pair[side].storey + 1, float(pair[side].position))
        for way in DIRECTIONS
        for side in range(2)
        for pair in plan.assembly.edges[way]
    )
    return (
        assigned(DAMPING=float(plan.damping), P_DELTA=bool(plan.p_delta))
        + "\n# From the lowest up: each rigid floor, with its centre of mass.\n"
        + listed("STOREYS", map(ascii, floors))
        + "\n# A line in one storey. Axis 1 is X, whose lines have a y for their position.\n"
        + "# Damper values are of one device, along its axis.\n"
        + listed("LINES", map(ascii, pieces))
        + "\n# Where drifts are read: axis, storey and position. 3X- is the low edge along X.\n"
        + listed("EDGES", map(ascii, edges))
    )


def _piece(plan: PlanModel, line: PlanLine, at: int) -> dict[str, object]:
    own, axis = line.storeys[at], DIRECTIONS.index(line.direction) + 1
    if own.device and (factor := own.magnification):
        device, k_brace = own.device.magnified(factor), own.k_brace * factor**2
        own = replace(own, device=device, angle=0.0, k_brace=k_brace, magnification=None)
    others: dict[str, object] = {"line": line.name, "axis": axis, "storey": at + 1}
    numbers = {"position": line.position, "stiffness": own.stiffness}
    if own.yield_shear < math.inf:
        numbers |= {"yield_shear": own.yield_shear, "hardening": own.hardening}
        others["rule"] = own.rule
    if own.dampers and own.device:
        others |= {"dampers": int(own.dampers)} | device_values(own.device)
        numbers["angle"] = own.angle
        if own.k_brace < math.inf:
            numbers["k_brace"] = own.k_brace
        elif isinstance(own.device, Viscous) and own.device.alpha < 1:  # or Newton's method fails
            parallel = (each for each in plan.lines if each.direction == line.direction)
            frame = sum(each.storeys[at].stiffness for each in parallel)
            numbers["k_brace"] = RIGID_BRACE * frame / (own.dampers * own.cosine**2)
    return others | {name: float(value) for name, value in numbers.items()}
