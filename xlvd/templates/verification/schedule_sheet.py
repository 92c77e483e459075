"""The one schedule: the dampers to order, and the forces on braces, connections and columns."""

from collections.abc import Callable, Mapping, Sequence

from xlvd.procedures.schedule import Peaks
from xlvd.templates.kit import (
    MAX_STOREYS,
    NOT_NEGATIVE,
    Calc,
    Index,
    Number,
    Quantity,
    Sheet,
    Stored,
    Workbook,
)
from xlvd.templates.kit.blocks import Column
from xlvd.templates.kit.formulas import or_else
from xlvd.templates.verification.cases import CROSS, Direction, across
from xlvd.templates.verification.dampers_sheet import look_of_size
from xlvd.templates.verification.plan.sheet import DAMPER_LINES
from xlvd.templates.verification.tender_sheet import add_places, add_tender

Specify = Callable[[Sheet], Sequence[Column]]  # adds a template's own lines; gives its columns
_FORCE = "#,##0"
CAPACITIES = {
    "force": Quantity("F_cap", "Force capacity needed", "kN", _FORCE),
    "stroke": Quantity("s_cap", "Stroke capacity needed, each way", "m", "0.0000"),
    "velocity": Quantity("v_cap", "Velocity capacity needed", "m/s", "0.000"),
}
_FORCES = {
    "brace": Quantity("N_b", "Force on the connections, along the damper", "kN", _FORCE),
    "horizontal": Quantity("H", "Horizontal part, on a floor", "kN", _FORCE),
    "vertical": Quantity("V", "Vertical part, in a brace", "kN", _FORCE),
    "column": Quantity("N_c", "Force in a column, up or down", "kN", _FORCE),
}
_LAYERS = {
    "thickness": Quantity("t", "Layer thickness", "m", "0.0000"),
    "area": Quantity("A", "Area, all layers", "m²", "0.000"),
    "shear_strain": Quantity("γ", "Strain at the stroke capacity", "", "0%"),
}
_COUNT = Quantity("", "Dampers", "count", "0")
_ALPHA = Quantity("", "Exponent α", fmt="0.00")
_BRACE = Quantity("", "Least brace stiffness", "kN/m", _FORCE)
_GROUPS = ("demand", "sized", "margin", "governs")
# They end the names schedule_<key> and line_<key>.
STOREY_COLUMNS = (
    *("count", "size", "alpha", "k", *CAPACITIES, *_FORCES, *_LAYERS),
    *(f"{group}_{peak}" for group in _GROUPS for peak in Peaks._fields),
)
LINE_COLUMNS = (
    *("name", "storey", "count", "size", "alpha", "k_brace", *CAPACITIES),
    *("thickness", "area", "brace", "column"),
)


def largest(direction: Direction, stem: str) -> str:
    """The name of a value of the order: the largest of any storey."""
    return direction.named(f"order_{stem}") if direction.key else f"order_largest_{stem}"


def add_schedule(
    workbook: Workbook, directions: Sequence[Direction], elastomer: str, specify: Specify | None
) -> None:
    sheet = workbook.sheet("Schedule", "Dampers to order")
    add_tender(sheet, directions[0], elastomer)
    own = specify(sheet) if specify else ()
    add_places(sheet, directions[0])
    _add_summary(sheet, directions)
    for direction in directions:
        _add_working(workbook, direction)
        looks = _looks(direction, elastomer)
        # A template's own columns hold for a storey's size, so they go once its lines differ.
        shown = f"NOT(OR(space_used,{direction.named('plan_sized') if own else 'plan_used'}))"
        sheet.section(direction.titled("One damper of each storey, along its axis"), shown=shown)
        columns = _stored(direction, {"count": _COUNT} | looks)
        _table(sheet, direction.named("schedule_order"), *columns, *own)
        title = direction.titled("One damper of each line and storey, from its own envelope")
        sheet.section(title, shown="twist_used")
        _add_lines(sheet, direction, looks)
    if len(directions) == 1:
        sheet.section("One damper of each storey of the other direction", shown="cross_used")
        _add_lines(sheet, CROSS, looks)
    _add_frame_forces(workbook, sheet, directions)
    for direction in directions:
        _add_derivation(sheet, direction)


def _table(sheet: Sheet, name: str, *columns: Column) -> None:
    sheet.table(name, [Index(), *columns], count="storey_count", fitted=True)


def _stored(direction: Direction, looks: Mapping[str, Quantity], span: int = 1) -> list[Column]:
    return [
        Stored(direction.named(f"schedule_{key}"), each.meaning, each.unit, fmt=each.fmt, span=span)
        for key, each in looks.items()
    ]


def _stored_line(sheet: Sheet, name: str, look: Quantity, source: str = "") -> None:
    sheet.stored(name, look.symbol, look.meaning, look.unit, look.fmt, source, summary=True)


def _add_summary(sheet: Sheet, directions: Sequence[Direction]) -> None:
    headings, each = across(directions)
    sheet.section("What the dampers need, before it is rounded up", headings)
    total = f"order_count{each}" if each else "order_total"
    _stored_line(sheet, total, Quantity("", "Dampers in all", fmt="0"))
    stem = "order_{}_{{d}}" if each else "order_largest_{}"
    if column := directions[0].size_column:
        heading, unit, fmt = look_of_size(directions[0])
        look = Quantity("", f"Largest {heading.lower()}", unit, fmt)
        _stored_line(sheet, stem.format("c" if column == "c" else "size"), look)
    for key, look in CAPACITIES.items():
        thermal = ", before the thermal part" * (key == "stroke")
        _stored_line(sheet, stem.format(key), look, f"The largest of any place{thermal}")


def _add_working(workbook: Workbook, direction: Direction) -> None:
    data, name = workbook.data, direction.named
    keys = [*Peaks._fields, *(f"highest_{peak}" for peak in Peaks._fields)]
    peaks = [Stored(name(f"envelope_{key}"), key, key=key) for key in keys]
    data.table(name("envelope"), peaks, keyed=True)
    for stem, formula in (
        ("bay", direction.bay or or_else(name("braced_bay"))),
        ("least_shear", direction.least_shear or '""'),
        ("gravity", direction.column_gravity or or_else(name("column_gravity"))),
    ):
        data.line(name(f"{stem}_in_use"), "", stem, formula)
    holds = f"AND({name('as_proposed')},{direction.in_range})*([{name('used_count')}]>0)"
    estimates = [
        Calc(name(f"estimate_{key}"), key, "", f'IF({holds},{formula},"")')
        for key, formula in direction.predicted_dampers.items()
    ]
    if estimates:
        data.table(name("estimates"), estimates, count="storey_count")
        workbook.watch(name("estimates"), ("run",))


def _looks(direction: Direction, elastomer: str) -> dict[str, Quantity]:
    looks = {"size": Quantity("", *look_of_size(direction))}
    if direction.size_column in ("c", ""):
        looks["alpha"] = _ALPHA
    looks |= {"k": _BRACE} | CAPACITIES | (_LAYERS if elastomer else {})
    if direction.size_column == "ve_area":
        del looks["area"]
    return looks


def _add_lines(sheet: Sheet, direction: Direction, looks: Mapping[str, Quantity]) -> None:
    looks = {
        **looks,
        "name": Quantity("", "Line", fmt="General"),
        "storey": Quantity("", "Storey", fmt="0"),
        "count": _COUNT,
        "k_brace": _BRACE,
        "brace": Quantity("", "Force on its brace", "kN", _FORCE),
        "column": Quantity("", "Force in a column", "kN", _FORCE),
    }
    columns = [
        Stored(
            direction.named(f"line_{key}"), looks[key].meaning, looks[key].unit, fmt=looks[key].fmt
        )
        for key in LINE_COLUMNS
        if key in looks
    ]
    rows = DAMPER_LINES * MAX_STOREYS
    sheet.table(direction.named("line_schedule"), columns[: sheet.width], rows, fitted=True)


def _add_frame_forces(workbook: Workbook, sheet: Sheet, directions: Sequence[Direction]) -> None:
    headings, each = across(directions)
    stem, first = "order_{}_{{d}}" if each else "order_largest_{}", directions[0]
    sheet.section("Forces on braces, connections and columns", headings)
    sheet.note(
        "For one braced bay, with the dampers at their upper bound. Column forces are from the "
        "dampers alone, all at their peak at once, in bays that stand one above the other, and "
        "without the margin of a damper's capacity. Add gravity load and the frame's own forces."
    )
    if not first.bay:
        sheet.input(
            f"braced_bay{each}",
            "b",
            "Width of a braced bay",
            first.example_bay,
            "m",
            Number(above=0, at_most=50),
            note="Blank: each damper is the bay's diagonal",
            optional=True,
        )
    if not first.column_gravity:
        sheet.input(
            f"column_gravity{each}",
            "N_G",
            "Least gravity load on a base column",
            None,
            "kN",
            NOT_NEGATIVE,
            note="Blank: none resists the uplift",
            optional=True,
        )
    _stored_line(sheet, stem.format("brace_force"), _FORCES["brace"], "The largest")
    source = "Σ f F h / b, at the base; f = cos θ in a diagonal"
    _stored_line(sheet, stem.format("column_force"), _FORCES["column"], source)
    source = "N_c − N_G; with members, from their footings' time history"
    _stored_line(sheet, stem.format("uplift"), Quantity("T", "Uplift", "kN", _FORCE), source)
    sheet.stored(
        f"credited_damping{each}",
        "ξ_v",
        "Added damping that is credited",
        fmt="0.0%",
        source="From the time history, with the strain energy of an elastic frame",
    )
    sheet.stored(
        f"least_shear{each}",
        "V_e",
        "Least base shear for the frame's design, elastic",
        "kN",
        _FORCE,
        "W S_a(T_1) at ξ_i + ξ_v, before R or q, and at least the code's minimum",
    )
    words, source = "The same, reduced by R or q", "V_e / R, with R from Basis"
    sheet.stored(f"design_shear{each}", "V_min", words, "kN", _FORCE, source)
    for direction in directions:
        sheet.section(direction.titled("Forces in one braced bay"))
        _table(sheet, direction.named("schedule_forces"), *_stored(direction, _FORCES, 2))
        of_storey = or_else(f"INDEX({direction.column('yield_shear')},1)")
        formula = f"IF(frame_hinged,{or_else(direction.named('frame_strength'))},{of_storey})"
        workbook.data.line(direction.named("base_strength"), "", "Base shear strength", formula)


def _add_derivation(sheet: Sheet, direction: Direction) -> None:
    sheet.section(direction.titled("From demand to capacity"))
    sheet.note(
        "A demand is the time history's, times the factor for torsion. For the procedure's own "
        "proposal, inside its range, it is also at least the procedure's estimate at the upper "
        "bound. The capacity is the demand up to the level that sizes the dampers times the "
        "margin, or the demand at any level if that is larger. A viscous force's margin is "
        "(1 + t_d) k_v^α."
    )
    looks = {}
    for key, each in CAPACITIES.items():
        looks[f"sized_{key}"] = Quantity(
            "", f"{key.capitalize()}, sizing level", each.unit, each.fmt
        )
        looks[f"margin_{key}"] = Quantity("", "Margin", "", "0.00")
        looks[f"demand_{key}"] = Quantity("", f"{key.capitalize()}, any level", each.unit, each.fmt)
    _table(sheet, direction.named("schedule_working"), *_stored(direction, looks))
    columns = [
        Stored(
            direction.named(f"schedule_governs_{key}"), f"What governs the {key}", span=5, text=True
        )
        for key in ("force", "stroke")
    ]
    _table(sheet, direction.named("schedule_cases"), *columns)


def add_layer_inputs(sheet: Sheet, frequency: str, shown: str = "") -> None:
    """For a template whose elastomer may be a spring and a dashpot, which have no size yet."""
    sheet.section("Elastomer", shown=shown)
    sheet.input(
        "strain_limit",
        "γ_max",
        "Shear strain allowed",
        2.0,
        rule=Number(above=0, at_most=10),
        fmt="0%",
        note="From the maker",
    )
    sheet.input(
        "layer_modulus",
        "G′",
        "Storage modulus of your elastomer",
        None,
        "MPa",
        Number(above=0, at_most=100),
        note="In service, at f. Blank takes ISD-111H at 20 °C",
        optional=True,
    )
    sheet.line("order_frequency", "f", "Frequency", frequency, "Hz", "0.000", "First mode")
    built_in = 'VD_STORAGE_MODULUS(MEDIAN(0.1,order_frequency,2),"ISD-111H")'
    sheet.line(
        "order_modulus",
        "G′",
        "Storage modulus for the layers",
        or_else("layer_modulus", built_in),
        "MPa",
        source="For a spring K′: t = s_cap / γ_max, and A = K′ t / G′",
    )
