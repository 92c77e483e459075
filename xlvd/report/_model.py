"""The model that was analysed: its drawing, its figures and its modes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

import numpy as np

from xlvd.dampers.devices import Viscoelastic
from xlvd.dynamics.bending_model import BendingModel
from xlvd.dynamics.frame_model import FrameModel
from xlvd.report import _drawings, _space
from xlvd.report._content import Block, Calculation, Chart, Curve, Figure, Section, Table
from xlvd.report._order import place_column
from xlvd.report._units import HEIGHT, Units, differences
from xlvd.structure.lateral import LateralModel
from xlvd.structure.storeys import StoreyModel
from xlvd.verification import FramesInPlan, InPlan, InSpace, Planes, Verification
from xlvd.verification._findings import titled
from xlvd.verification._planes import Plane
from xlvd.verification._space_views import frames_of

_MODES = 3  # of each direction


def planes_of(found: Verification) -> Mapping[str, Plane]:
    """The richest plane model of each direction."""
    structure = found.structure
    planes = structure.planes if isinstance(structure, InPlan) else structure
    return {**structure.storeys, **(planes.models if isinstance(planes, Planes) else {})}


def model(found: Verification, given: Calculation, units: Units) -> Iterator[Section]:
    structure, planes = found.structure, planes_of(found)
    first = next(iter(structure.storeys.values()))
    yield Section(
        "",
        [
            f"The building is analysed as {structure.words}, "
            f"{'with' if first.p_delta else 'without'} P-Δ. Its inherent damping is "
            f"{units.text(first.damping, '%')} %, of the Rayleigh type, on the {first.rayleigh} "
            "stiffness. Each damper is in series with its brace.",
            *_pictures(found, units),
        ],
    )
    if isinstance(structure, InSpace):
        yield from _space.figures(structure, units)
        planes = {}
    for direction, plane in planes.items():
        title = titled("Storeys, lowest first", structure.named(direction))
        yield Section(title, list(_storeys(plane, structure.storeys[direction], units)))
    yield Section(
        "One damper: a spring, a dashpot and Maxwell arms, in parallel", list(_arms(found, units))
    )
    if isinstance(structure, InPlan):
        yield from _plan(structure, units)
    note = "Of the bare elastic structure, without P-Δ." + " In a plane." * structure.twists
    if planes:
        yield Section("Modes", [_modes(planes, given.source_periods, units), note])


def _pictures(found: Verification, units: Units) -> Iterator[Figure]:
    structure, planes = found.structure, planes_of(found)
    if isinstance(structure, InSpace | FramesInPlan):
        yield _space.pictures(found, units)
    if isinstance(structure, InSpace):
        return
    sketches = [_drawings.storeys(found, e, units) for e in planes if not frames_of(found, e)[0]]
    for direction in planes:
        if frame := frames_of(found, direction)[0]:
            chart = _drawings.frames("", frame, np.zeros((0, 2)), units)
            names = ", ".join(f"{each.name} (× {each.copies})" for each in frame.building.frames)
            yield Figure([chart], f"The frames along {direction}, from the left: {names}.", 170)
    shapes = [_shapes(direction, _lateral(plane), units) for direction, plane in planes.items()]
    caption = "Sketch of the storeys, and mode shapes." if sketches else "Mode shapes."
    yield Figure([*sketches, *shapes], caption, 175)
    if isinstance(structure, InPlan):
        chart = _drawings.plan(structure.model(found.dampers), units)
        yield Figure([chart], "The plan, with its lines of stiffness and of dampers.", 200)


def _lateral(plane: Plane) -> LateralModel:
    if isinstance(plane, FrameModel):
        return plane.lateral
    if isinstance(plane, BendingModel):
        return LateralModel(plane.masses, plane.heights, plane.cantilever.stiffness)
    to_drifts = np.eye(len(plane.storeys)) - np.eye(len(plane.storeys), k=-1)
    return LateralModel(plane.masses, plane.heights, to_drifts.T * plane.stiffnesses @ to_drifts)


def _shapes(direction: str, lateral: LateralModel, units: Units) -> Chart:
    levels = np.append(0.0, np.cumsum(lateral.heights)) / units.size(HEIGHT)
    curves = [
        Curve(f"Mode {at + 1}", np.append(0.0, shape / np.abs(shape).max()), levels, "line", colour)
        for at, (shape, colour) in enumerate(zip(lateral.shapes[:_MODES], _drawings.COLOURS))  # noqa: B905
    ]
    height = units.titled("Height", HEIGHT)
    return Chart(f"Modes, {direction}", "", height, curves, x_range=(-1.1, 1.1), y_range=(0, None))


def _storeys(plane: Plane, bare: StoreyModel, units: Units) -> Iterator[Block]:
    rows = bare.storeys

    def yielding(values: Sequence[object]) -> list[object]:
        return [v if e.yield_shear < np.inf else None for v, e in zip(values, rows, strict=True)]

    yield units.table(
        ("Storey", "", range(1, len(rows) + 1)),
        ("Height", HEIGHT, bare.heights),
        ("Mass", "t", bare.masses),
        ("Stiffness", "kN/m", bare.stiffnesses),
        ("Yield shear", "kN", [each.yield_shear for each in rows]),
        ("Hardening", "%", yielding([each.hardening for each in rows])),
        ("Hysteresis", "", yielding([each.rule.capitalize() for each in rows])),
        ("Strength falls from", "%", [each.drift_capacity for each in rows]),
        ("to", "%", [each.drift_at_residual for each in rows]),
        ("Residual", "%", [each.residual_strength if each.softens else None for each in rows]),
    )
    if isinstance(plane, FrameModel):
        yield "These stiffnesses are the frames' shear over drift. The analysis is of the members."
    elif isinstance(plane, BendingModel):
        yield f"Bending gives {units.text(plane.share, '%', 3)} % of the roof's displacement."


def _arms(found: Verification, units: Units) -> Iterator[Table]:
    devices = {
        at: e.device for at, e in found.dampers.items() if isinstance(e.device, Viscoelastic)
    }
    if arms := {at: each.arms for at, each in devices.items() if each.arms}:
        columns = [place_column(found, list(arms))]
        columns += [("k_0", "kN/m", [devices[at].k for at in arms])]
        columns += [("c_0", "kN·s/m", [devices[at].c for at in arms])]
        for number, own in enumerate(zip_longest(*arms.values(), fillvalue=(None, None)), 1):
            columns += [(f"k_{number}", "kN/m", [each[0] for each in own])]
            columns += [(f"c_{number}", "kN·s/m", [each[1] for each in own])]
        yield units.table(*columns)


def _modes(
    planes: Mapping[str, Plane], source: Mapping[str, Sequence[float | None]], units: Units
) -> Table:
    rows = []
    for direction, plane in planes.items():
        lateral, theirs = _lateral(plane), [*source.get(direction, ()), *[None] * _MODES]
        for at, period in enumerate(lateral.periods[:_MODES]):
            rows.append((f"{direction}, {at + 1}", period, lateral.mass_ratios[at], theirs[at]))
    names, periods, masses, given = zip(*rows, strict=True)
    return units.table(
        ("Mode", "", names),
        ("Period", "s", periods),
        ("Share of the mass", "%", [round(each, 3) for each in masses]),
        ("Period in the source model", "s", given),
        ("Difference", "%", differences(periods, given)),
    )


def _plan(structure: InPlan, units: Units) -> Iterator[Section]:
    bare, count = structure.bare, 2 * _MODES
    lines = [each for each in bare.lines if each.storeys and each.resists(0)]
    table = units.table(
        ("Line", "", [each.name for each in lines]),
        ("Along", "", [each.direction for each in lines]),
        ("Position", HEIGHT, [each.position for each in lines]),
        ("Stiffness", "kN/m", [each.storeys[0].stiffness for each in lines]),
        ("Yield shear", "kN", [each.storeys[0].yield_shear for each in lines]),
    )
    yield Section("Lines of stiffness, in storey 1", [table, *bare.notes])
    periods, ratios = structure.modes[0][:count], np.round(structure.modes[1][:count], 3)
    given = [
        structure.layout.torsional_period if e == structure.torsional_period else None
        for e in periods
    ]
    table = units.table(
        ("Mode", "", range(1, len(periods) + 1)),
        ("Period", "s", periods),
        *((name, "%", ratios[:, at]) for at, name in enumerate(("Mass, X", "Mass, Y", "Twist"))),
        ("Period in the source model", "s", given),
        ("Difference", "%", differences(periods, given)),
    )
    yield Section("Modes of the plan", [table])
