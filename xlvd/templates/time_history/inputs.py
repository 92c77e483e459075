"""The typed storey model, and the limits that its response is held to."""

from collections.abc import Sequence
from dataclasses import replace

from xlvd.dampers.devices import ALPHA_RANGE
from xlvd.templates.kit import (
    ANGLE,
    FRACTION,
    MAX_STOREYS,
    NOT_NEGATIVE,
    POSITIVE,
    Choice,
    Index,
    Input,
    Number,
    Text,
    Workbook,
)
from xlvd.templates.kit.formulas import or_else
from xlvd.templates.kit.rules import Rule
from xlvd.templates.kit.stray_values import as_in_example
from xlvd.templates.verification import Direction
from xlvd.templates.verification.cases import MODEL_COLUMNS, Held, storey_inputs
from xlvd.templates.verification.results_sheet import PEAKS
from xlvd.udfs.cells import Cell
from xlvd.verification import Limit
from xlvd.verification._doubts import SAFE_DUCTILITY

# The name of the input that limits each of the building's peaks.
LIMITS = {
    "drift_ratio": "drift_limit",
    "residual_drift": "residual_drift_limit",
    "ductility": "ductility_limit",
    "acceleration": "acceleration_limit",
    "total_shear": "total_shear_limit",
    "damper_force": "damper_force_limit",
    "damper_stroke": "damper_stroke_limit",
    "damper_velocity": "damper_velocity_limit",
}


_OWN = {key: name for key, name in LIMITS.items() if key not in ("drift_ratio", "acceleration")}


def _held(key: str, name: str) -> Held:
    """The frame's limits are at the site's earthquake, and the dampers' on what is ordered."""
    limit = Limit(key, 0, "site" * PEAKS[key].of_frame)
    return Held(key, limit, f"own_{name}", both_ways=True)


DIRECTION = Direction(
    model="storeys",
    keys=("frequent", "model", "rare"),
    inputs=storey_inputs("height", "mass", "stiffness", "yield_shear", "hardening"),
    limits=[_held(key, name) for key, name in _OWN.items()],
)
CASE = DIRECTION.case()

_EXAMPLE_LIMITS = {"ductility": 3, "damper_force": 600, "damper_stroke": 0.05}

_COLUMNS: dict[str, tuple[Rule, Sequence[Cell]]] = {
    "mass": (POSITIVE, (450, 420, 420, 420, 420, 360)),
    "height": (Number(above=0, at_most=50), (4.0, 3.3, 3.3, 3.3, 3.3, 3.3)),
    "stiffness": (POSITIVE, (330000, 340000, 310000, 270000, 220000, 160000)),
    "yield_shear": (POSITIVE, (5200, 4900, 4400, 3700, 2800, 1600)),
    "hardening": (FRACTION, (0.05,) * 6),
    "rule": (Choice(("Bilinear", "Takeda")), ("Takeda",) * 6),
    "dampers": (Number(whole=True, at_least=0), (8, 8, 6, 4, 4, 2)),
    "angle": (ANGLE, (34, 29, 29, 29, 29, 29)),
    "k_brace": (POSITIVE, (200000,) * 6),
    "c": (NOT_NEGATIVE, (600, 600, 600, 600, 400, 400)),
    "alpha": (Number(at_least=ALPHA_RANGE[0], at_most=ALPHA_RANGE[1]), (0.3,) * 6),
    "ve_material": (Text(), ()),
    "ve_area": (NOT_NEGATIVE, ()),
    "ve_thickness": (POSITIVE, ()),
    "ve_stiffness": (NOT_NEGATIVE, ()),
    "ve_damping": (NOT_NEGATIVE, ()),
}
_MODEL_WIDTH = 20  # wider than the table, so that all its rows fit one landscape page
_HAS_ELASTOMER = "SUMPRODUCT((storey_dampers>0)*(storey_c=0))>0"
_OWN_COLUMNS = {
    "mass": "the masses",
    "height": "the storey heights",
    "stiffness": "the stiffnesses",
    "yield_shear": "the yield shears",
    "c": "the dampers",
}
_REQUIRED = ("mass", "height", "stiffness")


def _column(key: str) -> Input:
    heading, unit, fmt = MODEL_COLUMNS[key]
    rule, example = _COLUMNS[key]
    column = Input(f"storey_{key}", heading, unit, example, key=key, rule=rule, fmt=fmt)
    return replace(column, optional=key not in _REQUIRED)


def add_model(workbook: Workbook) -> None:
    sheet = workbook.sheet("Model", "Storeys and dampers", width=_MODEL_WIDTH)
    sheet.section("Storeys, lowest first, and one damper of each along its axis")
    sheet.note(
        f"Type a row for each storey, up to {MAX_STOREYS}. Mass is that of the floor above the "
        "storey. With no yield shear a storey stays elastic, and with no brace stiffness the brace "
        "is sized or rigid, as chosen on Dampers. Angles are from the horizontal. For a storey "
        "with dampers, fill in one kind: viscous, F = c |v|^α; an elastomer (ISD-111H, or its "
        "constants as text) with its area and thickness; or a Kelvin spring and dashpot.",
    )
    sheet.table("storeys", [Index(key="storey"), *map(_column, _COLUMNS)], keyed=True)
    problem = "VD_STOREYS_PROBLEM(storeys)"
    workbook.require("storeys", f'{problem}=""', f"={problem}")
    workbook.data.line("has_elastomer", "", "Some damper is of elastomer", _HAS_ELASTOMER)
    workbook.building = ("storey_mass", "storey_height")
    for key, words in _OWN_COLUMNS.items():
        workbook.example_value(words, f"storey_{key}")
    sizes = "+".join(f"(storey_{key}>0)" for key in ("c", "ve_area", "ve_stiffness"))
    workbook.preliminary(
        f"SUMPRODUCT((storey_dampers=0)*({sizes}))>0",
        "A storey has a damper's size but a count of 0, so it has no dampers: clear the size on "
        "Inputs, or give the count (storey_dampers).",
    )


def add_inputs(workbook: Workbook) -> None:
    sheet = workbook.sheet("Inputs", "Damping and limits", report=True)
    sheet.section("Damping")
    sheet.input("xi_inherent", "ξ_i", "Inherent damping", 0.05, rule=FRACTION)
    sheet.section("Further limits")
    sheet.note(
        "Each limit is checked in the time history, and Studies finds the intensity that "
        "reaches it. Leave blank those that do not apply. Those on drift and floor acceleration "
        "are on Basis. The optimiser keeps to them all.",
        report=False,
    )
    for key, name in _OWN.items():
        peak = PEAKS[key]
        meaning = peak.meaning.partition(" (")[0]
        sheet.input(
            name,
            peak.symbol,
            meaning,
            _EXAMPLE_LIMITS.get(key),
            unit=peak.unit,
            fmt=peak.fmt,
            optional=True,
            note="" if peak.of_frame else "Of one device, as ordered on Schedule",
        )
        _add_limit(workbook, key, name, meaning)


def _add_limit(workbook: Workbook, key: str, name: str, meaning: str) -> None:
    """The example's devices must not limit those of another building, nor steer its optimiser."""
    limit = or_else(name)
    if key == "ductility":  # above 2 it stands for the frame's capacity
        when = f'AND(ductility_capacity="",N({CASE.named(key)})>{SAFE_DUCTILITY:g})'
        workbook.example_value("the limit on ductility", name, when=when)
    if not PEAKS[key].of_frame and key in _EXAMPLE_LIMITS:
        workbook.example_value(f"the limit on the {meaning.lower()}", name)
        same = as_in_example(workbook, *workbook.building)
        left = f"{as_in_example(workbook, name)},NOT({same})"
        limit = f'IF(AND(example_confirmed<>"Yes",{left}),"",{limit})'
    workbook.data.line(f"own_{name}", "", meaning, limit)
