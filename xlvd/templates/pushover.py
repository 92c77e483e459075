"""The Pushover sheet: a curve for each direction, pasted, imported or from the storey model."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from xlvd.errors import InvalidInput, ValidityWarning
from xlvd.structure.capacity import Curve
from xlvd.structure.pushover_reader import FORCE_UNITS, LENGTH_UNITS, read_pushover
from xlvd.templates.kit import (
    MAX_STOREYS,
    Calc,
    Chart,
    Choice,
    Index,
    Input,
    Number,
    Press,
    Result,
    Series,
    Sheet,
    Text,
    Value,
    Workbook,
    read_choice,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.kit.blocks import Column
from xlvd.templates.kit.reading import as_text
from xlvd.templates.kit.stray_values import as_in_example
from xlvd.workbook.book import Book

MOST_POINTS = 200
PUSH_OPTIONS = "push_pattern,tha_p_delta"  # the last arguments of a function that pushes
# ASCE 7 scales records up to the period at MCE; by equal displacement, ductility grows this much.
TO_MCE = 'IF(site_asce_level="MCE",1,1.5)'
_ASSUMED_DRIFT = 0.02
_MOST_DRIFT_CAPACITY = 0.05
_ANOTHER_BUILDING = 2  # a ratio of periods; the least that a slip of units gives is kip for kN


@dataclass(frozen=True)
class Direction:
    """One curve. The template supplies the bare storeys as the model table `frame`."""

    label: str  # ends every name, in lower case; empty for a template's only curve
    example: Sequence[tuple[float, float]]  # mm and kN
    premises: tuple[str, ...]  # inputs that the example goes with, besides masses and heights

    def named(self, stem: str) -> str:
        return f"{stem}_{self.label.lower()}" if self.label else stem

    @property
    def points(self) -> tuple[str, str]:
        """The names of the typed curve."""
        return self.named("pushover_shear"), self.named("pushover_displacement")

    @property
    def frame(self) -> str:
        return self.named("frame")

    def labelled(self, words: str) -> str:
        return f"{words}, {self.label}" if self.label else words


def add_pushover(workbook: Workbook, directions: Sequence[Direction], example_note: str) -> None:
    """Names, each with the direction's ending: pushover_curve (m and kN), the chart columns
    pushover_plot_displacement and pushover_plot_shear, participation and modal_mass.
    """
    sheet = workbook.sheet("Pushover", "Pushover of the bare building")
    across = {each.label.lower(): each.label for each in directions if each.label}
    ending = "_{d}" if across else ""
    _add_source(sheet, across, ending)
    _add_import(sheet, across)
    _add_system(sheet, across, ending)
    for direction in directions:
        _add_curve(workbook, direction)
        _add_rules(workbook, direction)
    series = [
        Series(
            each.labelled("Pushover"),
            each.named("pushover_plot_displacement"),
            each.named("pushover_plot_shear"),
        )
        for each in directions
    ]
    titles = ("Pushover curve in use", "Roof displacement (m)", "Base shear (kN)")
    sheet.charts(Chart(*titles, series, x_range=(0, None), y_fmt="#,##0"), rows=14)
    _add_points(sheet, directions, example_note)
    for direction in directions:
        _add_checks(workbook, direction)
    workbook.on("import_pushover", partial(_import, directions))


def _add_source(sheet: Sheet, across: dict[str, str], ending: str) -> None:
    sheet.section("Source", across, report=True)
    sheet.input(
        f"pushover_source{ending}",
        "",
        "The curve is from the",
        "Table",
        rule=Choice(("Table", "Model")),
        note="Table: below. Model: the storey model is pushed",
    )
    pasted = f'pushover_source{ending}="Table"'
    for kind, units, default in (("length", LENGTH_UNITS, "mm"), ("force", FORCE_UNITS, "kN")):
        sheet.input(
            f"pushover_{kind}_unit{ending}",
            "",
            f"Unit of {kind} in the table",
            default,
            rule=Choice(tuple(units)),
            when=pasted,
        )
    sheet.input(
        "push_pattern",
        "",
        "Pushing the model: forces are mass times",
        "Mode",
        rule=Choice(("Mode", "Height", "Uniform")),
        note="P-Δ is as set on Basis",
    )
    pushed = [f"NOT({pasted.replace('{d}', key)})" for key in across or [""]]
    sheet.input(
        "push_drift_limit",
        "",
        "Pushing the model: last storey drift ratio",
        _ASSUMED_DRIFT,
        rule=Number(fraction=True, above=0),
        note="The storeys' drift capacity; 2 % is assumed",
        used=f"OR({','.join(pushed)})",
    )


def _add_import(sheet: Sheet, across: dict[str, str]) -> None:
    sheet.section("Import an ETABS or SAP2000 table (.xlsx, .csv or text)")
    sheet.buttons("import_pushover")
    if across:
        labels = tuple(across.values())
        sheet.input(
            "pushover_import_into",
            "",
            "Direction to import into",
            labels[0],
            rule=Choice(labels),
            affects=(),
        )
    sheet.input(
        "pushover_load_case",
        "",
        "Load case or sheet",
        None,
        rule=Text(),
        optional=True,
        affects=(),
        note="Only if the file holds several",
    )


def _add_system(sheet: Sheet, across: dict[str, str], ending: str) -> None:
    sheet.section("The curve, and the storey model's first mode", across, report=True)
    curve, frame = f"pushover_curve{ending}", f"frame{ending}"
    shape = f'VD_TABLE(VD_MODE_SHAPES({frame},1),{MAX_STOREYS},"mode_1")'
    sheet.results(
        f"VD_EQUIVALENT_SYSTEM({frame}_mass,{shape})",
        [
            Value(
                f"participation{ending}",
                "participation",
                "Γ",
                "Participation factor",
                source="Σ m φ / Σ m φ², with φ = 1 at the roof",
            ),
            Value(f"modal_mass{ending}", "modal_mass", "M*", "Modal mass", "t", source="Γ Σ m φ"),
        ],
    )
    sheet.results(
        f'VD_BILINEAR({curve},"initial")',
        [Value(f"pushover_stiffness{ending}", "stiffness", "K_0", "Initial slope", "kN/m")],
    )
    sheet.line(
        f"pushover_period{ending}",
        "T_0",
        "Period from the curve",
        f"2*PI()*SQRT(modal_mass{ending}/(participation{ending}*pushover_stiffness{ending}))",
        unit="s",
        fmt="0.000",
        source="2π √(M* / (Γ K_0))",
    )
    sheet.line(
        f"frame_period{ending}",
        "T",
        "Period of the storey model",
        f"VD_PERIOD({frame}_mass,{frame}_stiffness)",
        unit="s",
        fmt="0.000",
    )


def _add_curve(workbook: Workbook, direction: Direction) -> None:
    name = direction.named
    moved, shear = name("pushover_curve_displacement"), name("pushover_curve_shear")
    assumed = f'AND({name("pushover_source")}="Model",push_drift_limit={_ASSUMED_DRIFT})'
    workbook.data.line(name("push_assumed"), "", "Its end is assumed", assumed, fmt="General")
    first, last = name("pushover_displacement"), name("pushover_shear")
    units = f"{name('pushover_length_unit')},{name('pushover_force_unit')}"
    read = f"VD_PUSHOVER({first}:{last},{units},{MOST_POINTS})"
    pushed = f"VD_PUSH_STOREYS({direction.frame},push_drift_limit,{PUSH_OPTIONS})"
    workbook.data.table(
        name("pushover_curve"),
        [
            Result(moved, moved, "m", key="displacement"),
            Result(shear, shear, "kN", key="base_shear"),
        ],
        MOST_POINTS,
        array=f'IF({name("pushover_source")}="Model",{pushed},{read})',
    )
    points = name("pushover_points")
    workbook.data.line(points, "", "Points of the curve", f"MAX(1,COUNT({moved}))")
    # A chart takes empty text for 0, so the last point is repeated.
    plotted = [
        Calc(
            name(f"pushover_plot_{stem}"), stem, "", f"IF([#]>{points},INDEX({of},{points}),[{of}])"
        )
        for stem, of in (("displacement", moved), ("shear", shear))
    ]
    workbook.data.table(name("pushover_plot"), [Index(heading="Point"), *plotted], MOST_POINTS)


def _add_rules(workbook: Workbook, direction: Direction) -> None:
    name = direction.named
    moved, shear, source = (
        name(f"pushover_{stem}") for stem in ("displacement", "shear", "source")
    )
    readable = f"ISNUMBER(INDEX({name('pushover_curve_shear')},1))"
    absent = f'AND({source}="Table",COUNT({shear})=0)'
    workbook.expected.append((moved, direction.labelled("Pushover curve"), absent))
    remedy = "the curve is missing: paste it here, or import it with the button"
    workbook.require(moved, f"NOT({absent})", remedy, waits=False)
    for condition, message in (
        (f"COUNT({moved})=COUNT({shear})", "give a displacement and a base shear in every row"),
        (
            f"ISBLANK(INDEX({shear},ROWS({shear})))",
            f"the table takes {MOST_POINTS} points: import a longer curve with the button",
        ),
        (
            f"COUNT({shear})=0,{readable}",
            "this is not one push: give its steps in order, without unloading",
        ),
    ):
        workbook.require(moved, f'OR({source}="Model",{condition})', message)
    workbook.require(
        source,
        f'OR({source}="Table",COUNT({direction.frame}_yield_shear)>0)',
        "to push the storey model, give its yield shears on Inputs",
    )
    workbook.require(
        source,
        f'OR({source}="Table",tha_p_delta="No",COUNT({direction.frame}_yield_shear)=0,'
        f"ISERROR({name('frame_period')}),{readable})",
        "a storey buckles under gravity with P-Δ: give its stiffness in kN/m on Inputs",
    )


def _add_checks(workbook: Workbook, direction: Direction) -> None:
    name = direction.named
    pasted = f'{name("pushover_source")}="Table"'
    words = direction.labelled("the pushover curve").replace(",", " in")
    workbook.example_value(words, *direction.points, premises=direction.premises, when=pasted)
    workbook.preliminary(
        f"AND(COUNT({direction.points[0]})>0,NOT({as_in_example(workbook, *direction.points)}))",
        direction.labelled("A pushover curve is typed, but the storey model is pushed instead")
        + f": choose Table on Structure ({name('pushover_source')}), or clear the table.",
        when=f"NOT({pasted})",
    )
    workbook.preliminary(
        f"push_drift_limit>{_MOST_DRIFT_CAPACITY}",
        direction.labelled("The push ends at a drift ratio of {100*push_drift_limit} %")
        + ", which few frames can bear: lower it on Structure (push_drift_limit).",
        when=f"NOT({pasted})",
    )
    # No input error: that would keep `xlvd run` from saving one direction's import.
    ratio = f"{name('pushover_period')}/{name('frame_period')}"
    workbook.check(
        direction.labelled("Ratio between the periods of pushover curve and storeys"),
        f"MAX({ratio},1/({ratio}))",
        "<",
        f"{_ANOTHER_BUILDING}",
        fmt="0.00",
        advice="The curve cannot be of these storeys. Check its units and the order of its "
        "columns on Structure.",
        when=pasted,
    )
    workbook.preliminary(
        f"ABS({ratio}-1)>0.2",
        direction.labelled(f"The pushover curve has {{ROUND({ratio},2)}} times the storeys' period")
        + ", so they describe different buildings. Give both the cracked stiffness.",
        when=pasted,
    )


def _add_points(sheet: Sheet, directions: Sequence[Direction], example_note: str) -> None:
    sheet.section("Table: paste the steps here, in the units chosen above")
    sheet.note(
        f"Up to {MOST_POINTS} steps, in either direction. "
        f"Displacements are measured from step 0. {example_note}"
    )
    columns: list[Column] = [Index(heading="Row")]
    for each in directions:
        typed = zip(("displacement", "shear"), ("Roof displ.", "Base shear"), strict=True)
        columns += [
            Input(
                each.named(f"pushover_{stem}"),
                each.labelled(heading),
                "",
                [point[at] for point in each.example],
                rule=Number(),
                optional=True,
            )
            for at, (stem, heading) in enumerate(typed)
        ]
    sheet.table("pushover_table", columns, MOST_POINTS + 1, min_rows=0)


def _import(directions: Sequence[Direction], press: Press) -> str:
    book = press.book
    if len(press.paths) != 1:
        raise InvalidInput(f"{len(press.paths)} files were chosen: import one pushover at a time")
    into = read_choice(book, "pushover_import_into") if len(directions) > 1 else ""
    direction = next((each for each in directions if each.label.lower() == into), None)
    if direction is None:
        raise InvalidInput(f"{book.address('pushover_import_into')}: choose a direction")
    case = read_value(book, "pushover_load_case")
    wanted = as_text(case) or None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ValidityWarning)
        whole = read_pushover(press.paths[0], load_case=wanted)
    curve = write_curve(book, direction.named, whole)
    summary = (
        f"{direction.labelled('Pushover')}: {curve.force.size} of {whole.force.size} points from "
        f"{press.paths[0].name}, to {curve.end:.4g} m, with a peak of {curve.peak:,.0f} kN."
    )
    remarks = (f"Warning: {each.message}." for each in caught if each.category is ValidityWarning)
    return "\n".join([summary, *remarks])


def write_curve(book: Book, named: Callable[[str], str], whole: Curve) -> Curve:
    """Type a curve into the table of the direction that `named` ends names for; returns it."""
    curve = whole.thinned(MOST_POINTS)
    for stem, values in (("displacement", curve.displacement), ("shear", curve.force)):
        write_column(book, named(f"pushover_{stem}"), [float(f"{each:.7g}") for each in values])
    for stem, value in (("source", "Table"), ("length_unit", "m"), ("force_unit", "kN")):
        write_value(book, named(f"pushover_{stem}"), value)
    return curve
