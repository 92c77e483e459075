"""Pushover curves and the capacity spectrum method."""

from typing import Annotated

import numpy as np

from xlvd.errors import InvalidInput, warn
from xlvd.hazard.spectrum import Spectrum
from xlvd.procedures.performance_point import PATTERNS, floor_forces, performance_point
from xlvd.structure import bilinear
from xlvd.structure.capacity import (
    MAX_STEPS,
    Curve,
    capacity_spectrum,
    equivalent_system,
    from_steps,
)
from xlvd.structure.falling_branch import with_falling_branch
from xlvd.structure.pushover import push
from xlvd.structure.pushover_reader import (
    FORCE_UNITS,
    LENGTH_UNITS,
    pushover_from_rows,
    read_pushover,
)
from xlvd.structure.storeys import Storey, StoreyModel
from xlvd.udfs.arguments import (
    Argument,
    cells,
    choice,
    count,
    flag,
    fraction,
    number,
    numbers,
    positive,
    text,
    to_number,
)
from xlvd.udfs.cells import Grid, is_blank, trimmed
from xlvd.udfs.declaration import resolve_path, udf
from xlvd.udfs.record_range import as_rows, path_in
from xlvd.udfs.site import site_argument
from xlvd.udfs.storey_table import LOSS_COLUMNS, storeys_argument
from xlvd.units import Floats

_PUSHOVER = ("displacement", "base_shear")
_CAPACITY = ("sd", "sa")
_FAR = 1.0  # a drift ratio that no useful push reaches
_MOST_SA = 10.0  # g
Table = list[tuple[object, ...]]


def _curve_argument(help: str, unit: str, *headers: tuple[str, str]) -> Argument:
    """Two columns. Any other header is refused, since it may name other units."""

    def read(name: str, grid: Grid) -> Curve:
        rows = list(enumerate(trimmed(grid), 1))
        if rows and tuple(str(cell).strip().lower() for cell in rows[0][1]) in headers:
            rows.pop(0)
        if not rows or len(rows[0][1]) != 2 or isinstance(rows[0][1][0], str):
            raise InvalidInput(
                f"{name} must be two columns of numbers in {unit}: pass an export through "
                "VD_PUSHOVER, and that through VD_CAPACITY_SPECTRUM for spectral values"
            )
        filled = [(at, row) for at, row in rows if not all(map(is_blank, row))]
        values = [[to_number(f"{name}, row {at}", cell) for cell in row] for at, row in filled]
        return from_steps(*np.array(values).T)

    return Argument(help, unit, read)


def _table(header: tuple[str, ...], *columns: Floats) -> Table:
    return [header, *zip(*columns, strict=True)]


Storeys = Annotated[tuple[Storey, ...], storeys_argument]
Pattern = Annotated[str, choice("Floor forces in proportion to mass times", PATTERNS)]
PDelta = Annotated[bool, flag("Whether to include P-Δ")]


@udf(unit="m, kN")
def VD_PUSHOVER(
    source: Annotated[Grid, cells("A file, relative to the workbook; or a pasted range")],
    length_unit: Annotated[
        str | None, text(f"If the table states none: {', '.join(LENGTH_UNITS)}")
    ] = None,
    force_unit: Annotated[
        str | None, text(f"If the table states none: {', '.join(FORCE_UNITS)}")
    ] = None,
    most_points: Annotated[
        int | None, count("Thin a longer curve to this many points", 3, MAX_STEPS)
    ] = None,
    load_case: Annotated[str | None, text("The load case or sheet, if there are several")] = None,
) -> Table:
    """A pushover curve as ETABS or SAP2000 exports it, under a header: displacement, base_shear.

    The curve is made positive and measured from step 0. Units are never guessed, and a unit that
    contradicts the table is refused.
    """
    if not source:
        raise InvalidInput("source is blank: give a file's name, or the range of the curve")
    if path := path_in(source):
        curve = read_pushover(resolve_path(path), length_unit, force_unit, load_case)
    else:
        curve = pushover_from_rows(as_rows(source), length_unit, force_unit, load_case)
    curve = curve.thinned(most_points or MAX_STEPS + 1)
    return _table(_PUSHOVER, curve.displacement, curve.force)


@udf(unit="m, kN")
def VD_PUSH_STOREYS(
    storeys: Storeys,
    drift_limit: Annotated[float, fraction("Storey drift ratio at which the push ends", above=0)],
    pattern: Pattern = "mode",
    p_delta: PDelta = False,
) -> Table:
    """The pushover curve of the bare storey model, under a header: displacement, base_shear.

    There is a row for each storey that yields, and the curve is straight between rows.
    """
    model = StoreyModel(storeys, p_delta=p_delta)
    curve = push(model, floor_forces(model, pattern), drift_limit).curve
    return _table(_PUSHOVER, curve.displacement, curve.force)


@udf(unit="m, kN")
def VD_PUSH_DRIFTS(
    storeys: Storeys,
    roof_displacement: Annotated[float, number("Roof displacement", "m", at_least=0)],
    pattern: Pattern = "mode",
    p_delta: PDelta = False,
) -> Table:
    """The bare storey model pushed to a roof displacement: storey, drift, drift_ratio, shear."""
    model = StoreyModel(storeys, p_delta=p_delta)
    drifts, shears = push(model, floor_forces(model, pattern), _FAR).at(roof_displacement)
    levels = np.arange(1.0, len(storeys) + 1)
    header = ("storey", "drift", "drift_ratio", "shear")
    return _table(header, levels, drifts, drifts / model.heights, shears)


@udf(unit="fractions")
def VD_STRENGTH_LOSS(
    storeys: Storeys,
    curve: Annotated[
        Curve, _curve_argument("Roof displacement and base shear", "m and kN", _PUSHOVER)
    ],
    pattern: Pattern = "mode",
    p_delta: PDelta = False,
) -> Table:
    """The columns of `storeys` with which the model loses strength as a pushover curve does.

    They are drift_capacity, drift_at_residual and residual_strength, under a header. They are
    empty for an elastic storey, and if the curve does not fall. Set p_delta if the curve has P-Δ.
    """
    model = StoreyModel(storeys, p_delta=p_delta)
    found = with_falling_branch(model, curve, floor_forces(model, pattern)).storeys
    rows = (tuple(getattr(s, key) if s.softens else "" for key in LOSS_COLUMNS) for s in found)
    return [LOSS_COLUMNS, *rows]


@udf(source="Γ = Σmφ / Σmφ², M* = Γ Σmφ, with φ = 1 at the roof")
def VD_EQUIVALENT_SYSTEM(
    masses: Annotated[Floats, numbers("Floor masses, lowest first", "t", above=0)],
    shape: Annotated[Floats, numbers("Floor displacements of the first mode, to any scale")],
) -> Table:
    """The participation and modal_mass of a deflected shape, as rows of name, value and unit."""
    participation, modal_mass = equivalent_system(masses, shape)
    return [("participation", participation, ""), ("modal_mass", modal_mass, "t")]


@udf(source="Sd = d / Γ, Sa = V / (M* g)", unit="m, g")
def VD_CAPACITY_SPECTRUM(
    curve: Annotated[
        Curve, _curve_argument("Roof displacement and base shear", "m and kN", _PUSHOVER)
    ],
    participation: Annotated[float, positive("Participation factor, the mode being 1 at the roof")],
    modal_mass: Annotated[float, positive("Effective modal mass", "t")],
) -> Table:
    """A pushover curve as a capacity spectrum, under a header: sd, sa."""
    capacity = capacity_spectrum(curve, participation, modal_mass)
    return _table(_CAPACITY, capacity.displacement, capacity.force)


@udf(source="Equal areas")
def VD_BILINEAR(
    curve: Annotated[
        Curve,
        _curve_argument(
            "A pushover curve or capacity spectrum", "m and kN, or m and g", _PUSHOVER, _CAPACITY
        ),
    ],
    method: Annotated[str, choice("What the fit keeps", ("initial", "secant", "peak"))] = "initial",
    end_displacement: Annotated[
        float | None, positive("Where the fit ends; by default at strength_loss", "m")
    ] = None,
    secant_share: Annotated[
        float, fraction("Share of the peak that the secant passes through", above=0)
    ] = 0.6,
    strength_loss: Annotated[
        float, fraction("Loss of peak strength that marks the ultimate displacement")
    ] = 0.15,
) -> Table:
    """The bilinear curve of equal area, as rows of name, value and unit.

    The rows are yield_displacement, yield_force, end_displacement, end_force, stiffness, hardening
    and ductility, with forces in the curve's own unit. `initial` keeps the initial stiffness and
    the end point. The other two are elastic-perfectly plastic: `secant` keeps a secant stiffness,
    and `peak` the peak force.
    """
    end = end_displacement or curve.ultimate(strength_loss)
    if method == "secant":
        fit = bilinear.fit_secant(curve, end, secant_share)
    else:
        fit = (bilinear.fit_initial if method == "initial" else bilinear.fit_peak)(curve, end)
    return [
        ("yield_displacement", fit.yield_displacement, "m"),
        ("yield_force", fit.yield_force, "kN or g"),
        ("end_displacement", fit.end_displacement, "m"),
        ("end_force", fit.end_force, "kN or g"),
        ("stiffness", fit.stiffness, "kN/m or g/m"),
        ("hardening", fit.hardening, "fraction"),
        ("ductility", fit.ductility, ""),
    ]


@udf(source="Capacity spectrum method")
def VD_PERFORMANCE_POINT(
    capacity: Annotated[Curve, _curve_argument("Capacity spectrum", "m and g", _CAPACITY)],
    site: Annotated[Spectrum, site_argument],
    kappa: Annotated[float, number("Fullness of the loops: 1, 2/3 or 1/3", at_least=0, at_most=1)],
    damping: Annotated[float, fraction("Inherent damping")] = 0.05,
) -> Table:
    """Where a capacity spectrum meets the demand, as rows of name, value and unit; else #N/A.

    The rows are sd, sa, period (secant), loop_damping and damping (effective). The site's own
    damping rule reduces the demand.
    """
    if capacity.peak > _MOST_SA:
        warn(f"the capacity reaches {capacity.peak:.4g} g: is it a base shear and not Sa in g?")
    point = performance_point(capacity, site, kappa, damping)
    return [
        ("sd", point.sd, "m"),
        ("sa", point.sa, "g"),
        ("period", point.period, "s"),
        ("loop_damping", point.loop_damping, "fraction"),
        ("damping", point.damping, "fraction"),
    ]
