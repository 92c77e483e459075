"""The one schedule: the dampers to order, and the forces on braces, connections and columns."""

from collections.abc import Callable, Sequence

from xlvd.procedures.schedule import LEAST_DIAGONAL, Peaks
from xlvd.templates.kit import (
    NOT_NEGATIVE,
    Calc,
    Index,
    Label,
    Number,
    Quantity,
    Result,
    Sheet,
    Stored,
    Workbook,
)
from xlvd.templates.kit.blocks import Column
from xlvd.templates.kit.formulas import or_else
from xlvd.templates.verification.cases import Direction, across
from xlvd.templates.verification.dampers_sheet import look_of_size
from xlvd.templates.verification.plan.schedule import add_line_schedule
from xlvd.udfs.ordering import FEWEST, MARGINS

Specify = Callable[[Sheet], Sequence[Column]]  # adds a template's own lines; gives its columns

_FORCE = "#,##0"
CAPACITIES = {
    "force": Quantity("F_cap", "Force capacity", "kN", _FORCE),
    "stroke": Quantity("s_cap", "Stroke capacity, each way", "m", "0.0000"),
    "velocity": Quantity("v_cap", "Velocity capacity", "m/s", "0.000"),
}
_FORCES = {
    "brace": Quantity("N_b", "Force on a brace and its connections", "kN", _FORCE),
    "horizontal": Quantity("H", "Its horizontal part", "kN", _FORCE),
    "vertical": Quantity("V", "Its vertical part", "kN", _FORCE),
    "column": Quantity("N_c", "Force in a column, up or down", "kN", _FORCE),
}
_LAYERS = {
    "thickness": Quantity("t", "Layer thickness", "m", "0.0000"),
    "area": Quantity("A", "Area, all layers", "m²", "0.000"),
    "shear_strain": Quantity("γ", "Strain at the stroke capacity", "", "0%"),
}
_WORKING = [f"{group}_{peak}" for group in ("demand", "sized", "margin") for peak in Peaks._fields]
_MOST_STRAIN = 3.0  # beyond which few elastomers have been tested


def largest(direction: Direction, stem: str) -> str:
    """The name of a value of the order: the largest of any storey."""
    return direction.named(f"order_{stem}") if direction.key else f"order_largest_{stem}"


def _most(column: str) -> str:
    """Where a run failed or none was made, the column holds the word for that."""
    words = f'SUMPRODUCT(ISTEXT({column})*({column}<>""))'
    first = f'INDEX({column},SUMPRODUCT(MAX(ISTEXT({column})*({column}<>"")*ROW({column})))'
    return f"IF({words}>0,{first}-ROW(INDEX({column},1))+1),MAX({column}))"


def add_schedule(
    workbook: Workbook, directions: Sequence[Direction], elastomer: str, specify: Specify | None
) -> None:
    """Columns are named schedule_<key of VD_SCHEDULE>, with the direction's ending."""
    sheet = workbook.sheet("Schedule", "Dampers to order", report=True)
    _add_summary(sheet, directions, elastomer)
    fewest = f"MIN({','.join(each.named('used_count') for each in directions)})"
    own = specify(sheet) if specify else ()
    for direction in directions:
        _add_working(workbook, direction, bool(elastomer), fewest)
        # A template's own columns hold for a storey's size, so they go once its lines differ.
        shown = f"NOT({direction.named('plan_sized') if own else 'plan_used'})"
        sheet.section(direction.titled("One damper of each storey, along its axis"), shown=shown)
        _table(sheet, direction.named("schedule_order"), *_order(direction, elastomer), *own)
        add_line_schedule(workbook, sheet, direction, _looks(direction, elastomer))
    _add_frame_forces(workbook, sheet, directions)
    for direction in directions:
        _add_derivation(sheet, direction)
    if elastomer:
        _add_elastomer(workbook, directions[0], elastomer)


def _table(sheet: Sheet, name: str, *columns: Column) -> None:
    sheet.table(name, [Index(), *columns], count="storey_count", fitted=True)


def _shown(direction: Direction, key: str, quantity: Quantity, span: int = 1) -> Calc:
    source = f"[{direction.named(f'ordering_{key}')}]"
    name = direction.named(f"schedule_{key}")
    return Calc(name, quantity.meaning, quantity.unit, source, fmt=quantity.fmt, span=span)


def _add_summary(sheet: Sheet, directions: Sequence[Direction], elastomer: str) -> None:
    headings, each = across(directions)
    sheet.section("Specification for the maker", headings)
    sheet.live_note(
        'IF(run_state="current","The capacities cover every case of the basis.",'
        '"NOT FOR ORDERING: the time history has not been run on these inputs.")'
    )
    total = f"order_count{each}" if each else "order_total"
    sheet.line(total, "", "Dampers in all", f"SUM(used_count{each})", fmt="0", summary=True)
    stem = "order_{}_{{d}}" if each else "order_largest_{}"
    if column := directions[0].size_column:
        heading, unit, fmt = look_of_size(directions[0])
        name, words = stem.format("c" if column == "c" else "size"), f"Largest {heading.lower()}"
        by_line = f'AND(plan_sized{each},run_state="current")'
        size = f"IF({by_line},MAX(line_size{each}),MAX(used_size{each}))"
        sheet.line(name, "", words, size, unit, fmt, summary=True)
    for key, quantity in CAPACITIES.items():
        formula = _most(f"schedule_{key}{each}")
        sheet.step(stem.format(key), quantity, formula, "The largest of any storey", summary=True)
    for key, symbol, word in (("lower", "λ_min", "Least"), ("upper", "λ_max", "Greatest")):
        meaning, note = f"{word} force over nominal", "For supply, ageing and tests together"
        sheet.line(f"order_{key}_bound", symbol, meaning, f"basis_{key}_bound", "", "0.00", note)
    if elastomer:
        verified = f'IF({elastomer},basis_temperatures,"no elastomer")'
        sheet.line("order_temperatures", "", "Temperatures verified", verified)


def _add_working(workbook: Workbook, direction: Direction, elastomer: bool, fewest: str) -> None:
    data, name = workbook.data, direction.named
    keys = [*Peaks._fields, *(f"highest_{peak}" for peak in Peaks._fields)]
    peaks = [Stored(name(f"envelope_{key}"), key, key=key) for key in keys]
    data.table(name("envelope"), peaks, keyed=True)
    data.table(name("governs"), [Stored(name(f"governs_{key}"), key) for key in keys[:2]])
    values = {key: f"basis_{key}" for key in MARGINS} | {FEWEST: fewest}
    values["torsion"] = "tha_torsion"
    values["bay"] = direction.bay or or_else(name("braced_bay"))
    if direction.predicted_level == "rare":
        values["predicted_beyond"] = "IF(ISNUMBER(code_factor_rare),0,1)"
    if elastomer and direction.size_column != "ve_area":
        values |= {"strain_limit": "strain_limit", "modulus": "order_modulus"}
    columns = [
        Label("", "Margin", values=list(values)),
        Calc("", "Value", "", f"CHOOSE([#],{','.join(values.values())})"),
    ]
    data.table(name("margins"), columns, len(values))
    # The procedure's estimates are of its own dampers, and of no others.
    proposed = f'AND([{name("used_origin")}]="proposed",[{name("used_count")}]>0)'
    estimates = [
        Calc(name(f"estimate_{key}"), key, "", f'IF({proposed},{formula},"")', key=key)
        for key, formula in (direction.predicted_dampers or {"force": '""'}).items()
    ]
    data.table(name("estimates"), estimates, count="storey_count", keyed=True)
    arguments = [direction.model, name("envelope"), name("margins"), name("estimates")]
    results = [*CAPACITIES, *_FORCES, *_WORKING, *(_LAYERS if elastomer else ())]
    data.table(
        name("ordering"),
        [Result(name(f"ordering_{key}"), key, key=key) for key in results],
        array=f'VD_SCHEDULE({",".join(arguments)},run_state="current")',
    )


def _order(direction: Direction, elastomer: str) -> list[Column]:
    name, (heading, unit, fmt) = direction.named, look_of_size(direction)
    columns: list[Column] = [
        Calc(name("schedule_count"), "Dampers", "count", f"[{name('used_count')}]", fmt="0"),
        Calc(name("schedule_size"), heading, unit, f"[{name('used_size')}]", fmt=fmt),
    ]
    if direction.size_column in ("c", ""):
        alpha = or_else(f"[{direction.column('alpha')}]")
        columns.append(Calc(name("schedule_alpha"), "Exponent α", "", alpha, fmt="0.00"))
    brace = f"[{name('used_brace')}]"
    columns.append(Calc(name("schedule_k"), "Least brace stiffness", "kN/m", brace, fmt=_FORCE))
    shown = CAPACITIES | (_LAYERS if elastomer else {})
    if direction.size_column == "ve_area":
        del shown["area"]
    return columns + [_shown(direction, key, quantity) for key, quantity in shown.items()]


def _looks(direction: Direction, elastomer: str) -> dict[str, Quantity]:
    looks = {"size": Quantity("", *look_of_size(direction))} | CAPACITIES
    looks |= {"brace": Quantity("", "Force on its brace", "kN", _FORCE)}
    looks |= {"column": Quantity("", "Force in a column", "kN", _FORCE)}
    if direction.size_column in ("c", ""):
        looks["alpha"] = Quantity("", "Exponent α", fmt="0.00")
    if elastomer:
        looks |= _LAYERS
    if direction.size_column == "ve_area":
        del looks["area"]
    return looks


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
            affects=(),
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
            affects=(),
        )
    brace, column = _most(f"schedule_brace{each}"), _most(f"schedule_column{each}")
    sheet.step(stem.format("brace_force"), _FORCES["brace"], brace, "The largest", summary=True)
    force = stem.format("column_force")
    sheet.step(force, _FORCES["column"], column, "Σ F cos θ h / b, at the base", summary=True)
    gravity = first.column_gravity or f"SUM(column_gravity{each})"
    uplift = f"IF(ISNUMBER({force}),MAX(0,{force}-{gravity}),{force})"
    sheet.line(
        stem.format("uplift"), "T", "Uplift", uplift, "kN", _FORCE, "N_c − N_G", summary=True
    )
    sheet.stored(
        f"least_shear{each}",
        "V_min",
        "Least base shear for the frame's design",
        "kN",
        _FORCE,
        "W S_a(T_1) with the most damping that the code credits, before R or q",
    )
    for direction in directions:
        sheet.section(direction.titled("Forces in one braced bay"))
        columns = [_shown(direction, key, quantity, 2) for key, quantity in _FORCES.items()]
        _table(sheet, direction.named("schedule_forces"), *columns)
        workbook.preliminary(
            f'{largest(direction, "column_force")}="no bay width"',
            direction.titled("The column forces are not known")
            + f": dampers at less than {LEAST_DIAGONAL:g}° need the width of their bay, on "
            f"Schedule ({direction.named('braced_bay')}).",
        )
        of_storey = or_else(f"INDEX({direction.column('yield_shear')},1)")
        strength = direction.named("base_strength")
        formula = f"IF(frame_hinged,{or_else(direction.named('frame_strength'))},{of_storey})"
        workbook.data.line(strength, "", "Base shear strength", formula)
        workbook.check(
            direction.titled("Strength of the frame at its base"),
            strength,
            ">=",
            f"{direction.named('least_shear')}/basis_reduction",
            unit="kN",
            fmt=_FORCE,
            advice="The code asks for V_min / R even with dampers. Strengthen the frame.",
            needs="run",
            when=f"COUNT({strength},basis_reduction)=2",
        )


def _add_derivation(sheet: Sheet, direction: Direction) -> None:
    sheet.section(direction.titled("From demand to capacity"))
    sheet.note(
        "A demand is the larger of the procedure's, at the upper bound, and the time history's, "
        "times the factor for torsion. The capacity is the demand up to the level that sizes the "
        "dampers times the margin, or the demand at any level if that is larger. A viscous "
        "force's margin is (1 + t_d) k_v^α."
    )
    columns: list[Column] = []
    for key, each in CAPACITIES.items():
        looks = {
            "sized": Quantity("", f"{key.capitalize()}, sizing level", each.unit, each.fmt),
            "margin": Quantity("", "Margin", "", "0.00"),
            "demand": Quantity("", f"{key.capitalize()}, any level", each.unit, each.fmt),
        }
        columns += [_shown(direction, f"{stem}_{key}", look) for stem, look in looks.items()]
    _table(sheet, direction.named("schedule_working"), *columns)
    columns = []
    for key in ("force", "stroke"):
        stored = f"[{direction.named(f'governs_{key}')}]"
        formula = f'IF(run_state="current",{stored}&"","")'
        heading = f"Case of the time history with the largest {key}"
        columns.append(Calc("", heading, "", formula, span=5, text=True))
    _table(sheet, direction.named("schedule_cases"), *columns)


def _add_elastomer(workbook: Workbook, direction: Direction, elastomer: str) -> None:
    strains = direction.named("schedule_shear_strain")
    workbook.check(
        "Strain of the elastomer at the stroke capacity",
        _most(strains),
        "<=",
        "strain_limit*(1+1E-9)",
        fmt="0%",
        advice="Use thicker layers, with more area in proportion, or stiffen the storey.",
        needs="run",
        when=elastomer,
    )
    workbook.preliminary(
        f"AND({elastomer},strain_limit>{_MOST_STRAIN})",
        f"The strain limit of {{100*strain_limit}} % is above {100 * _MOST_STRAIN:g} %, beyond "
        "which few elastomers are tested: lower it (strain_limit).",
    )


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
        affects=("optimise",),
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
        affects=(),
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
