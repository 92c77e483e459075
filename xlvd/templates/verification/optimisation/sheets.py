"""The Optimise sheet, which takes the prices and limits of the job, and that of what was found."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from xlvd.dampers.devices import ALPHA_RANGE
from xlvd.templates.kit import (
    MAX_STOREYS,
    NOT_NEGATIVE,
    YES_NO,
    Chart,
    Choice,
    Input,
    Number,
    Series,
    Sheet,
    Stored,
    Workbook,
)
from xlvd.templates.kit.blocks import AUTO, lines_of
from xlvd.templates.verification.cases import CROSS, Direction, across
from xlvd.verification import Choices, Prices
from xlvd.verification._optimiser._curve import DRIFT_FACTORS
from xlvd.verification._optimiser._found import SLACK
from xlvd.verification._optimiser._layouts import USUAL_ALPHA
from xlvd.workbook.outcome import shown_name

OWN = ("optimise",)
# The limits besides drift: symbol, meaning and unit.
LIMITS = {
    "acceleration": ("a_lim", "Floor acceleration", "g"),
    "damper_stroke": ("s_lim", "Damper stroke", "m"),
    "damper_force": ("F_lim", "Force in one damper", "kN"),
    "damper_velocity": ("v_lim", "Damper velocity", "m/s"),
    "storey_shear": ("V_f,lim", "Base shear in the frame", "kN"),
    "total_shear": ("V_lim", "Base shear, frame and dampers", "kN"),
    "ductility": ("μ_lim", "Storey ductility", ""),
}
CURVES = ("least", "uniform", "start", "best")  # of cost against drift

STOREY_COLUMNS = (
    *("place", "start", "count", "size", "second", "angle", "k_brace"),
    *("force", "stroke", "velocity", "drift_ratio", "cost", "where"),
)

_USAGE_ROWS = 40
_MOST_PLACES = 2 * MAX_STOREYS * Choices.most_dampers
_MIXED = "[<1]0.0000;[<100]0.00;#,##0"  # for a column or a cell of no fixed unit


@dataclass(frozen=True)
class Kind:
    """How one kind of device is sized and costed, in the words of the sheet."""

    size: str
    size_unit: str
    second: str  # the property that goes with the size
    second_unit: str
    cost: str
    cost_unit: str


# By the column of a storey model that holds the size.
KINDS = {
    "c": Kind("c", "kN·(s/m)^α", "Exponent α", "", "total force capacity, Σ n F", "kN"),
    "ve_area": Kind("area", "m²", "Layer thickness", "m", "elastomer volume, Σ n A t", "m³"),
    "ve_stiffness": Kind(
        "spring",
        "kN/m",
        "Dashpot",
        "kN·s/m",
        "total spring Σ n k, which at one layer thickness goes with elastomer volume",
        "kN/m",
    ),
}
ANY_KIND = Kind("size", "kN, m", "α, thickness or dashpot", "kN, m", "", "")


def _kind(direction: Direction) -> Kind:
    """As far as the template fixes it."""
    return KINDS.get(direction.size_column, ANY_KIND)


def add_inputs(workbook: Workbook, directions: Sequence[Direction]) -> None:
    sheet = workbook.sheet("Optimise", "Prices, limits and choices for the optimiser")
    sheet.buttons("optimise", "adopt", "export")
    sheet.note(
        '"Optimise" finds the cheapest dampers that pass every check of the verdict, with room for '
        "the scatter of the records. It chooses the storeys, the counts and the sizes. The result "
        'appears on a sheet Optimised, and replaces nothing until you press "Adopt optimum".'
    )
    _add_prices(sheet, directions[0])
    _add_choices(sheet, directions[0])
    for case in (case for each in directions for case in each.cases):
        workbook.data.line(
            case.named("limit"),
            "θ_lim",
            case.titled("Drift limit before torsion"),
            f'IF(COUNT({case.scale},{case.drift_limit})=2,{case.drift_limit}/tha_torsion,"")',
            fmt="0.000%",
        )
    _add_limits(sheet, directions)
    _add_lists(sheet, directions)


def _add_prices(sheet: Sheet, direction: Direction) -> None:
    sheet.section("Prices, in any one currency")
    sheet.note("These are no quotation. Only their proportions steer the search: ask a maker.")
    price = partial(sheet.input, fmt="#,##0.0#", affects=OWN)
    price("opt_price_damper", "", "Each damper", Prices.damper, rule=NOT_NEGATIVE)
    if direction.size_column != "ve_area":
        price("opt_price_force", "", "Each kN of its rated force", Prices.force)
    if direction.size_column != "c":
        words, note = "Each m³ of its elastomer", "In place of the force, if its layers are known"
        price("opt_price_elastomer", "", words, Prices.elastomer, note=note)
    note = "Its brace, connections and building work"
    price("opt_price_bay", "", "Each bay that is opened", Prices.bay, rule=NOT_NEGATIVE, note=note)


def _add_choices(sheet: Sheet, direction: Direction) -> None:
    sheet.section("Choices")
    choice = partial(sheet.input, affects=OWN)
    choice(
        "opt_drift",
        "",
        "Keep the drift within that of the",
        "Limit",
        rule=Choice(("Limit", "Design")),
        note="Design: also within what this workbook's design reaches",
    )
    words, count = "Dampers in a storey, at most", Number(whole=True, at_least=1, at_most=100)
    choice("opt_most_dampers", "", words, Choices.most_dampers, rule=count, note="Each way")
    note = "In a plane model, Yes takes even counts"
    choice("opt_both_sides", "", "On both sides of the building", "Yes", rule=YES_NO, note=note)
    if not direction.proposal:
        rule = Number(at_least=ALPHA_RANGE[0], at_most=ALPHA_RANGE[1])
        note = "And of those by bay. Only if no storey has dampers to take after"
        sheet.input("opt_alpha", "α", "Exponent of new dampers", USUAL_ALPHA, rule=rule, note=note)


def _add_limits(sheet: Sheet, directions: Sequence[Direction]) -> None:
    (headings, each), kind = across(directions), _kind(directions[0])
    sheet.section("Further limits; blank for none", headings)
    limit = partial(sheet.input, optional=True, affects=OWN)
    for name, (symbol, meaning, unit) in LIMITS.items():
        limit(f"opt_{name}{each}", symbol, meaning, None, unit)
    whole, note = Number(whole=True, at_least=1), "Blank: the most types of damper, above"
    limit(f"opt_most_sizes{each}", "K", "Different sizes, at most", 3, rule=whole, note=note)
    words, note = f"Least {kind.size} of a damper", "The larger holds both ways" * bool(each)
    limit(f"opt_least_size{each}", "", words, None, kind.size_unit, note=note)
    margin, note = Number(fraction=True, at_most=0.5), "Beyond the room for scatter"
    limit(f"opt_margin{each}", "", "Margin below every limit", 0.0, rule=margin, note=note)


def _add_lists(sheet: Sheet, directions: Sequence[Direction]) -> None:
    kind = _kind(directions[0])
    sheet.section("Storeys with a fixed count of dampers, and the sizes")
    sheet.note(
        "On the left, list each storey that may have only so many dampers, or none; 0 closes it. "
        "Every other storey is open. On the right, list the sizes that can be bought, or none to "
        + (f"allow any {kind.size}." if kind.size_unit else "allow any.")
    )
    storey, count = Number(whole=True, at_least=1), Number(whole=True, at_least=0)
    columns = [
        Input("opt_storey", "Storey", rule=storey, optional=True),
        *(
            Input(e.named("opt_count"), f"Dampers {e.label}", "count", rule=count, optional=True)
            for e in directions
        ),
        Input("opt_catalogue", f"Catalogue {kind.size}", kind.size_unit, optional=True, span=3),
    ]
    sheet.table("opt_lists", columns, min_rows=0, affects=OWN, printed_rows=24)


def add_results(workbook: Workbook, directions: Sequence[Direction]) -> None:
    title = "The optimised dampers, beside the design"
    sheet = workbook.sheet("Optimised", title, starts_hidden=True, width=14)
    sheet.buttons("optimise", "adopt", "export")
    sheet.note(
        '"The design" is the one that the search started from. To verify and order the optimised '
        'dampers, press "Adopt optimum".'
    )
    sheet.section("Price")
    stored = partial(sheet.stored, by="optimise")
    start = "the proposal, or of your dampers" if directions[0].proposal else "your dampers"
    stored("opt_start_price", "", f"Price of {start}", fmt="#,##0", summary=True)
    stored("opt_price", "", "Price of the optimum", fmt="#,##0", summary=True)
    stored("opt_finding", "", "What was found", wide=True)
    sheet.blocks[-1] = replace(lines_of(sheet.blocks[-1])[0], room=8)
    rows = [Stored("xlvd_optimum", "")]
    workbook.data.table("xlvd_optimum_table", rows, _MOST_PLACES, by="optimise")
    _add_costs(sheet, directions)
    for number, direction in enumerate(directions):
        sheet.section(_titled(direction, "outcome"), new_page=number > 0)
        stored(direction.named("opt_outcome"), "", "Outcome", wide=True)
        stored(direction.named("opt_unseen"), "", "On other records", wide=True)
        _add_charts(workbook, sheet, direction)
        sheet.section(_titled(direction, "peaks against the limits"))
        sheet.note(
            "Each is shown where it is most used. A limit that is in doubt makes the verdict "
            "PRELIMINARY. Other records include an allowance for scatter."
        )
        _add_usage(workbook, sheet, direction)
        words = "one damper of each storey, and its largest peaks before torsion"
        sheet.section(_titled(direction, words))
        _add_storeys(sheet, direction, _kind(direction))
    if len(directions) == 1:
        sheet.section("The same, in the other direction", shown="cross_used")
        _add_storeys(sheet, CROSS, _kind(directions[0]))


def _titled(direction: Direction, words: str) -> str:
    return f"{direction.label}: {words}" if direction.label else words.capitalize()


def _add_costs(sheet: Sheet, directions: Sequence[Direction]) -> None:
    headings, each = across(directions)
    unit = _kind(directions[0]).cost_unit
    sheet.section("Cost, as an amount of damper", headings)
    sheet.stored("opt_basis", "", "Cost, size and records", by="optimise", wide=True)
    for stem, symbol, meaning in (
        ("start_cost", "C_0", "The workbook's design"),
        ("uniform_cost", "C_u", "Cheapest equal dampers that pass"),
        ("cost", "C", "Optimised"),
    ):
        sheet.stored(f"opt_{stem}{each}", symbol, meaning, unit, _MIXED, by="optimise")
    for name, stem, meaning, source in (
        ("saving", "start_cost", "Saving on the workbook's design", "1 − C / C_0"),
        ("uniform_saving", "uniform_cost", "Saving on equal dampers", "1 − C / C_u"),
    ):
        cost, other = f"opt_cost{each}", f"opt_{stem}{each}"
        formula = f'IF(COUNT({cost},{other})<2,"",IF({other}=0,"",1-{cost}/{other}))'
        sheet.line(
            f"opt_{name}{each}", "", meaning, formula, fmt="0.0%", source=source, by="optimise"
        )


def _add_charts(workbook: Workbook, sheet: Sheet, direction: Direction) -> None:
    kind = _kind(direction)

    def name(stem: str) -> str:
        return direction.named(f"opt_{stem}")

    points = [Stored(name(f"{curve}_{axis}s"), "") for curve in CURVES for axis in "xy"]
    workbook.data.table(name("curves"), points, len(DRIFT_FACTORS), by="optimise")
    steps = [Stored(name(f"profile_{stem}"), "") for stem in ("level", "start", "size")]
    workbook.data.table(name("profile"), steps, 2 * MAX_STOREYS, by="optimise")

    def curve(label: str, stem: str, style: str, colour: int) -> Series:
        return Series(label, name(f"{stem}_xs"), name(f"{stem}_ys"), style, colour)  # type: ignore[arg-type]

    sheet.charts(
        Chart(
            "Cost against drift limit",
            "Drift ratio",
            _with_unit("Cost", kind.cost_unit),
            [
                curve("Least found", "least", "line", 0),
                curve("Equal dampers", "uniform", "dashed", 2),
                curve("The design", "start", "markers", 1),
                curve("Optimised", "best", "markers", 3),
            ],
            x_fmt="0.0#%",
            y_range=(0, None),
        ),
        Chart(
            "Dampers up the height",
            _with_unit(f"Count × {kind.size}", kind.size_unit),
            "Height (m)",
            [
                Series("Optimised", name("profile_size"), name("profile_level")),
                Series("The design", name("profile_start"), name("profile_level"), "dashed"),
            ],
            x_range=(0, None),
        ),
        by="optimise",
    )


def _with_unit(words: str, unit: str) -> str:
    return f"{words} ({unit})" if unit else words


def _add_usage(workbook: Workbook, sheet: Sheet, direction: Direction) -> None:
    def column(stem: str, heading: str, fmt: str = _MIXED, **look: object) -> Stored:
        return Stored(direction.named(f"opt_usage_{stem}"), heading, fmt=fmt, **look)  # type: ignore[arg-type]

    columns = [
        column("name", "Peak", span=3, text=True),
        column("unit", "Unit"),
        column("limit", "Limit"),
        column("start", "The design"),
        column("value", "Optimised"),
        column("storey", "In storey", "0"),
        column("ratio", "Of the limit", "0.0%"),
        column("status", "Limit is"),
        column("unseen_start", "Other records: the design", "0.0%"),
        column("unseen", "Other records: optimised", "0.0%"),
    ]
    table, unseen = direction.named("opt_usage"), direction.named("opt_usage_unseen")
    # The names hold kN and m. Each row has its own unit, so the button stores the shown copy too.
    workbook.data.table(table, [replace(e, fmt=AUTO) for e in columns], _USAGE_ROWS, by="optimise")
    shown = [replace(each, name=shown_name(each.name)) for each in columns]
    sheet.table(shown_name(table), shown, _USAGE_ROWS, by="optimise", fitted=True, row_lines=3)
    workbook.check(
        direction.titled("Optimised dampers meet their limits on other records"),
        f'IF(LEFT({direction.named("opt_unseen")},7)="WARNING","run fails",MAX({unseen}))',
        "<=",
        f"{SLACK:g}",
        fmt="0.0%",
        advice="Optimised names the limit. Strengthen the frame there.",
        warning=True,
        when='AND(optimise_state="current",ISNUMBER(opt_price))',
    )


def _add_storeys(sheet: Sheet, direction: Direction, kind: Kind) -> None:
    layout = (
        ("start", f"Design's {kind.size}", kind.size_unit, _MIXED),
        ("count", "Dampers", "count", "0"),
        ("size", f"Optimised {kind.size}", kind.size_unit, "General"),
        ("second", kind.second, kind.second_unit, _MIXED),
        ("angle", "Angle", "°", "0.0"),
        ("k_brace", "Brace stiffness", "kN/m", "#,##0"),
        ("force", "Force", "kN", "#,##0.0"),
        ("stroke", "Stroke", "m", "0.0000"),
        ("velocity", "Velocity", "m/s", "0.000"),
        ("drift_ratio", "Drift ratio, any level", "", "0.000%"),
        ("cost", "Cost", kind.cost_unit, _MIXED),
    )
    columns = [
        Stored(direction.named(f"opt_storeys_{stem}"), heading, unit, fmt=fmt)
        for stem, heading, unit, fmt in layout
    ]
    place = Stored(direction.named("opt_storeys_place"), "Storey", fmt="General")
    where = Stored(direction.named("opt_storeys_where"), "Lines or bays", span=2, text=True)
    count = f"COUNT({direction.named('opt_storeys_count')})"
    table = direction.named("opt_storeys")
    sheet.table(table, [place, *columns, where], count=count, by="optimise", fitted=True)
