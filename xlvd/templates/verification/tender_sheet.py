"""The tender that leads Schedule, and its few inputs. Its tables are stored, with no formula."""

from collections.abc import Mapping, Sequence

from xlvd.templates.kit import MAX_STOREYS, YES_NO, Choice, Input, Number, Sheet, Stored, Workbook
from xlvd.templates.kit.blocks import AUTO, Column
from xlvd.templates.kit.units.systems import VISCOUS
from xlvd.templates.verification.cases import Direction, across
from xlvd.verification import Catalogue
from xlvd.verification._catalogue import TUBES
from xlvd.verification._dampers import LEVERS, MOST_MAGNIFICATION, MOUNTS, USUAL_MAGNIFICATION

BY_ANGLE = "By angle"
MOST_TYPES, MOST_PLACES = 2 * MAX_STOREYS, 16 * MAX_STOREYS
_FORCE, _PLAIN = "#,##0", "General"
# Heading, unit, number format and width, by the ending of each column's name.
Looks = Mapping[str, tuple[str, str, str, int]]
_TYPE: Looks = {"mark": ("Type", "", _PLAIN, 1), "count": ("Dampers", "count", "0", 1)}
_RATED: Looks = {
    "force": ("Rated force", "kN", _FORCE, 1),
    "stroke": ("Rated stroke, ±", "mm", _PLAIN, 1),
}
_TESTED: Looks = {
    "test_force": ("Peak force", "kN", _FORCE, 1),
    "test_stroke": ("Peak stroke, ±", "mm", AUTO, 1),
}
_PRODUCTION: Looks = {"tested": ("Tested in production", "count", "0", 1)}
TABLES: Mapping[str, Looks] = {
    "tender_fluid": {
        **_TYPE,
        "c": ("c", VISCOUS, _PLAIN, 1),
        "alpha": ("α", "", "0.00", 1),
        **_RATED,
        "velocity": ("Rated velocity", "m/s", _PLAIN, 1),
        "thermal": ("Thermal part of the stroke, ±", "mm", _PLAIN, 1),
        **_TESTED,
        "test_velocity": ("Peak velocity", "m/s", AUTO, 1),
        **_PRODUCTION,
    },
    "tender_elastomer": {
        **_TYPE,
        "area": ("Area, all layers", "m²", _PLAIN, 1),
        "thickness": ("Layer thickness", "mm", _PLAIN, 1),
        "spring": ("Spring, or material", "kN/m", _FORCE, 1),
        "dashpot": ("Dashpot", "kN·s/m", _PLAIN, 1),
        **_RATED,
        "thermal": ("Thermal stroke, ±", "mm", _PLAIN, 1),
        **_TESTED,
        **_PRODUCTION,
    },
    "tender_places": {
        "mark": _TYPE["mark"],
        "storey": ("Storey", "", "0", 1),
        "line": ("Direction, and line or bay", "", _PLAIN, 2),
        "count": _TYPE["count"],
        "mount": ("Mount", "", _PLAIN, 1),
        "factor": ("Stroke over drift", "", "0.00", 1),
        "length": ("Pin to pin, at most", "m", "[<100]0.00;0", 1),
        "tube": ("Bars of its brace", "", _PLAIN, 2),
        "bar_force": ("Force in a bar", "kN", _FORCE, 1),
        "stiffness": ("Least stiffness, with brace", "kN/m", _FORCE, 1),
    },
    "tender_tests": {
        "stage": ("Stage", "", _PLAIN, 1),
        "words": ("For each type", "", _PLAIN, 8),
        "clause": ("Clause", "", _PLAIN, 3),
    },
}
_TEXT = ("line", "tube", "stage", "words", "clause")


def has_own_braces(direction: Direction) -> bool:
    """A template that knows its bays designs their braces, and no mount or tube is chosen."""
    return bool(direction.bay)


def add_order_inputs(workbook: Workbook, sheet: Sheet, directions: Sequence[Direction]) -> None:
    if not has_own_braces(directions[0]):
        _add_mounts(workbook, sheet, directions)
    sheet.section("Types to order")
    whole, note = Number(whole=True, at_least=1), "Over both directions; more gives a warning"
    sheet.input("damper_types", "", "Most types of damper", Catalogue.types, "", whole, note=note)
    choice = Choice(("Proposed", "All", "No"))
    note = "Before the analysis. All also raises typed sizes: Schedule has those verified"
    sheet.input(
        "merge_types", "", "Raise sizes to make so many", "Proposed", rule=choice, note=note
    )
    forces, strokes = Catalogue().force_steps, Catalogue().stroke_steps
    sheet.note(
        "Type your maker's ratings below. A blank column takes usual makers' values, which are "
        f"unconfirmed: {_listed(forces)} kN, and ± {_listed([1000 * e for e in strokes])} mm. "
        "A workbook in kip and inches takes the like US sizes.",
    )
    stroke = Number(at_least=2, below=2000)
    columns = [
        Input("catalogue_force", "Rated force", "kN", optional=True, span=2),
        Input(
            "catalogue_stroke", "Rated stroke, each way", "mm", rule=stroke, optional=True, span=2
        ),
    ]
    sheet.table("catalogue", columns, 16, min_rows=0, fitted=True)


def _listed(values: Sequence[float]) -> str:
    return ", ".join(f"{each:g}" for each in values)


def _add_mounts(workbook: Workbook, sheet: Sheet, directions: Sequence[Direction]) -> None:
    headings, each = across(directions)
    sheet.section("Mount", headings)
    choice = Choice((BY_ANGLE, *map(str.capitalize, MOUNTS)))
    note = "By angle: a diagonal, or below 15° a chevron"
    sheet.input(f"mount{each}", "", "The dampers stand in", BY_ANGLE, rule=choice, note=note)
    sheet.input(
        f"magnification{each}",
        "f",
        "Stroke over drift",
        None,
        rule=Number(at_least=0.1, at_most=MOST_MAGNIFICATION),
        note=f"Of a toggle or a scissor (blank: {USUAL_MAGNIFICATION}), or of any other mount",
        optional=True,
    )
    for direction in directions:
        mount, typed = direction.named("mount"), direction.named("magnification")
        is_lever = ",".join(f'{mount}="{kind}"' for kind in LEVERS)
        usual = f'IF(OR({is_lever}),{USUAL_MAGNIFICATION},IF({mount}="Chevron",1,""))'
        factor = f"IF(ISNUMBER({typed}),{typed},{usual})"
        workbook.data.line(direction.named("mount_factor"), "", "Stroke over drift", factor)
        workbook.require(
            typed,
            f'OR(COUNT({typed})=0,{mount}="{BY_ANGLE}",AND(OR({is_lever}),N({typed})>=1))',
            "a diagonal or a chevron takes none, and a toggle or a scissor 1 or more: change it",
        )
    sheet.section("Braces")
    note = "Yes analyses a tube of the catalogue wherever the brace stiffness is blank"
    sheet.input("size_braces", "", "Size the braces", "No", rule=YES_NO, note=note)
    choice, note = Choice(tuple(map(str.capitalize, TUBES))), "S355; in kip and inches, A500 C"
    sheet.input("brace_tubes", "", "Tubes", "Round", rule=choice, note=note)


def _columns(table: str, *without: str) -> list[Column]:
    return [
        Stored(f"{table}_{key}", heading, unit, fmt=fmt, span=span, text=key in _TEXT)
        for key, (heading, unit, fmt, span) in TABLES[table].items()
        if key not in without
    ]


def add_tender(sheet: Sheet, direction: Direction, elastomer: str) -> None:
    def add_table(name: str, rows: int, *without: str, lines: int = 1) -> None:
        columns = _columns(name, *without)
        count = f"COUNTA({columns[0].name})"
        sheet.table(name, columns, rows, count=count, row_lines=lines, fitted=True, as_shown=True)

    sheet.section("Tender")
    sheet.live_note(
        'IF(run_state<>"current","NOT FOR ORDERING: the time history has not been run on these '
        'inputs.",IF(LEFT(verdict,6)="PASSES","These dampers are those that were verified, in '
        'every case of the basis.","NOT FOR ORDERING until the verdict is PASSES."))'
    )
    sheet.stored("order_types", "", "Types of damper", fmt="0", summary=True)
    sheet.stored("order_in_brief", "", "Rated force and stroke", wide=True, summary=True)
    has_fluid = direction.size_column in ("c", "")
    if has_fluid:
        sheet.section("Fluid viscous dampers, F = c v^α")
        add_table("tender_fluid", MOST_TYPES)
    if elastomer:
        sheet.section("Elastomer dampers, at the service temperature")
        has_own = direction.size_column == "ve_area"  # lines on its material, and its stiffness
        add_table("tender_elastomer", MOST_TYPES, *("spring", "dashpot") * has_own)
    sheet.section("Terms for every type")
    sheet.note(
        "Ratings include the code's margins. Peaks have none, and are for the tests; the force is "
        "at the upper bound. The thermal stroke is that of the brace's steel."
    )
    for key, symbol, word in (("lower", "λ_min", "Least"), ("upper", "λ_max", "Greatest")):
        meaning, note = f"{word} force over nominal", "For supply, ageing and tests together"
        sheet.line(f"order_{key}_bound", symbol, meaning, f"basis_{key}_bound", "", "0.00", note)
    for key, words in (("cold", "Coldest temperature"), ("warm", "Warmest temperature")):
        note = "A fluid damper keeps within the bounds here" * has_fluid
        sheet.stored(f"order_{key}", "", words, "°C", _PLAIN, note)
    if elastomer:
        verified = f'IF({elastomer},basis_temperatures,"no elastomer")'
        sheet.line("order_temperatures", "", "Temperatures verified", verified)
    if has_fluid:
        note = "Of the first mode; the higher of two directions"
        sheet.stored("order_test_frequency", "f", "Frequency of the tests", "Hz", "0.00", note)
    sheet.stored("order_catalogue", "", "Ratings are rounded up to", wide=True)
    sheet.section("Tests")
    add_table("tender_tests", 2, lines=3)


def add_places(sheet: Sheet, direction: Direction) -> None:
    sheet.section("Where each damper stands")
    sheet.note(
        "Lengths are between the centre lines of the frame: take off the gussets. In a diagonal, "
        "the damper and its brace share that length. The maker confirms the stiffness, which "
        "is along the damper, with its own parts and pins."
        + " Design has the braces' sections."
        * has_own_braces(direction)
    )
    columns = _columns("tender_places", *("tube", "bar_force") * has_own_braces(direction))
    count = "COUNTA(tender_places_mark)"
    sheet.table("tender_places", columns, MOST_PLACES, count=count, fitted=True, as_shown=True)
