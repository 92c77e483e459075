"""The Optimise sheet, which takes the limits of the job, and the sheet of what was found."""

from collections.abc import Sequence

from xlvd.procedures.optimiser.proving import SLACK
from xlvd.procedures.optimiser.search import DRIFT_FACTORS
from xlvd.templates.kit import (
    MAX_STOREYS,
    Chart,
    Choice,
    Input,
    Number,
    Series,
    Sheet,
    Stored,
    Workbook,
)
from xlvd.templates.verification.optimisation.checks import OWN
from xlvd.templates.verification.optimisation.designs import LEAST_SHARE, Design

# The limits besides drift: symbol, meaning and unit, by the fields of `Limits`.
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

_OTHER_LIMITS = 24
_MIXED = "[<1]0.0000;[<100]0.00;#,##0"  # for a column or a cell of no fixed unit


def _across(designs: Sequence[Design]) -> tuple[dict[str, str] | None, str]:
    """The value columns of a section, and the ending of the names in it."""
    if len(designs) == 1:
        return None, ""
    return {design.key: design.label for design in designs}, "_{d}"


def add_inputs(workbook: Workbook, designs: Sequence[Design]) -> None:
    sheet = workbook.sheet("Optimise", "Limits and choices for the optimiser")
    sheet.buttons("optimise", "adopt", "export")
    sheet.note(
        '"Optimise" finds the dampers of least cost that pass the checks of the verdict in every '
        "case of Basis, with room for the scatter of the records. It changes only their size: "
        "angles, braces and exponents or layers stay as designed. The result appears on a sheet "
        'Optimised, and replaces nothing until you press "Adopt optimum".'
    )
    across, each = _across(designs)
    sheet.section("Limits of the design")
    sheet.input(
        "opt_drift",
        "",
        "Keep the drift within that of the",
        "Limit",
        rule=Choice(("Limit", "Design")),
        affects=OWN,
        note="Design: also within what this workbook's design reaches",
    )
    for case in (case for design in designs for case in design.cases):
        workbook.data.line(
            case.named("limit"),
            "θ_lim",
            case.titled("Drift limit before torsion"),
            f'IF(COUNT({case.scale},{case.drift_limit})=2,{case.drift_limit}/tha_torsion,"")',
            fmt="0.000%",
        )
        workbook.watch(case.named("limit"), OWN)
    sheet.section("Further limits and choices; blank for none", across)
    for name, (symbol, meaning, unit) in LIMITS.items():
        sheet.input(f"opt_{name}{each}", symbol, meaning, None, unit, optional=True, affects=OWN)
    sheet.input(
        f"opt_most_sizes{each}",
        "K",
        "Different sizes, at most",
        3,
        rule=Number(whole=True, at_least=1),
        optional=True,
        affects=OWN,
    )
    kind = designs[0].kind
    sheet.input(
        f"opt_least_size{each}",
        "",
        f"Least {kind.size} of a damper",
        None,
        kind.size_unit,
        optional=True,
        affects=OWN,
        note=f"Blank: {100 * LEAST_SHARE:g} % of the design's largest",
    )
    sheet.input(
        f"opt_margin{each}",
        "",
        "Margin below every limit",
        0.0,
        rule=Number(fraction=True, at_most=0.5),
        affects=OWN,
        note="Beyond the room for scatter",
    )
    _add_lists(sheet, designs)


def _add_lists(sheet: Sheet, designs: Sequence[Design]) -> None:
    kind = designs[0].kind
    sheet.section("Storeys with another count of dampers, and the catalogue")
    sheet.note(
        "On the left, list each storey whose count differs from the design's; 0 means that no "
        "damper may go there. On the right, list the sizes that can be bought, or none to allow "
        + (f"any {kind.size}." if kind.size_unit else "any. A size is a c, an area or a spring.")
    )
    storey, count = Number(whole=True, at_least=1), Number(whole=True, at_least=0)
    columns = [
        Input("opt_storey", "Storey", rule=storey, optional=True),
        *(
            Input(each.named("count"), f"Dampers {each.label}", "count", rule=count, optional=True)
            for each in designs
        ),
        Input("opt_catalogue", f"Catalogue {kind.size}", kind.size_unit, optional=True, span=3),
    ]
    sheet.table("opt_lists", columns, min_rows=0, affects=OWN, printed_rows=24)


def add_results(workbook: Workbook, designs: Sequence[Design]) -> None:
    sheet = workbook.sheet(
        "Optimised", "The optimised dampers, beside the design", starts_hidden=True
    )
    sheet.buttons("optimise", "adopt", "export")
    sheet.note(
        "The verdict above is of the workbook's own dampers. To verify and order these instead, "
        'press "Adopt optimum" and then "Run time history".'
    )
    _add_costs(sheet, designs)
    for number, design in enumerate(designs):
        prefix = f"{design.label}: " if design.label else ""
        sheet.section(_titled(prefix, "outcome"), new_page=number > 0)
        sheet.stored(design.named("outcome"), "", "Outcome", by="optimise", wide=True)
        sheet.stored(design.named("unseen"), "", "On other records", by="optimise", wide=True)
        _add_charts(workbook, sheet, design)
        sheet.section(_titled(prefix, "peaks against the limits"))
        sheet.note(
            "Where a check includes torsion, its limit is divided by that factor. Where a limit "
            "differs by storey, the row gives the peak over its own limit. Other records include "
            "an allowance for scatter."
        )
        _add_usage(workbook, sheet, design)
        sheet.section(
            _titled(prefix, "one damper of each storey, and its largest peaks before torsion")
        )
        _add_schedule(sheet, design)


def _titled(prefix: str, words: str) -> str:
    return prefix + words if prefix else words.capitalize()


def _add_costs(sheet: Sheet, designs: Sequence[Design]) -> None:
    across, each = _across(designs)
    unit = designs[0].kind.cost_unit
    sheet.section("Cost", across)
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
        sheet.line(f"opt_{name}{each}", "", meaning, formula, fmt="0.0%", source=source)


def _add_charts(workbook: Workbook, sheet: Sheet, design: Design) -> None:
    name, kind = design.named, design.kind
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
    )


def _with_unit(words: str, unit: str) -> str:
    return f"{words} ({unit})" if unit else words


def _add_usage(workbook: Workbook, sheet: Sheet, design: Design) -> None:
    def column(stem: str, heading: str, fmt: str = _MIXED, **look: object) -> Stored:
        return Stored(design.named(f"usage_{stem}"), heading, fmt=fmt, **look)  # type: ignore[arg-type]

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
    rows = 2 * len(design.cases) + len(LIMITS) + _OTHER_LIMITS
    sheet.table(design.named("usage"), columns, rows, by="optimise", fitted=True, row_lines=2)
    for stem, label, limit, advice in (
        ("ratio", "their limits", 1, "Add dampers, stiffen the braces or strengthen the frame."),
        ("unseen", "their limits on other records", SLACK, "Strengthen the frame there."),
    ):
        ratios = design.named(f"usage_{stem}")
        workbook.check(
            f"Optimised dampers meet {label}, {design.label}".rstrip(", "),
            f'IF(COUNT({ratios})=0,"run fails",MAX({ratios}))',
            "<=",
            f"{limit:g}",
            fmt="0.0%",
            advice=f"Optimised names the limit. {advice}",
            warning=True,
            when='optimise_state="current"',
        )


def _add_schedule(sheet: Sheet, design: Design) -> None:
    kind = design.kind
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
        Stored(design.named(f"storeys_{stem}"), heading, unit, fmt=fmt)
        for stem, heading, unit, fmt in layout
    ]
    place = Stored(design.named("storeys_place"), "Storey", fmt="General")
    count = f"COUNT({design.named('storeys_count')})"
    sheet.table(design.named("storeys"), [place, *columns], count=count, by="optimise", fitted=True)
