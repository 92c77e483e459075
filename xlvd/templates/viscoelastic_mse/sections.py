"""The Sections sheet, and the button that proposes the lightest sections that pass."""

from dataclasses import replace
from itertools import count

from xlvd.errors import InputError
from xlvd.procedures.mse.brief import (
    Brief,
    Faults,
    demanded_damping,
    faults,
    gravity_faults,
    with_room_for,
)
from xlvd.procedures.mse.checks import Rules
from xlvd.procedures.mse.proposal import Stock, ladder, propose, steel_mass, wants_sections
from xlvd.structure.building import Building
from xlvd.structure.eurocode3 import GRADES, Steel
from xlvd.structure.lateral import lateral_model
from xlvd.structure.sections import SERIES
from xlvd.structure.strength import Steels
from xlvd.templates.frame_inputs import NO_BRACES, explain, group_heading, problem, section_columns
from xlvd.templates.kit import (
    Calc,
    Choice,
    Index,
    Number,
    Press,
    Stored,
    Workbook,
    read_choice,
    read_column,
    read_number,
    read_range,
    read_value,
    write_value,
)
from xlvd.templates.verification.cases import read_properties
from xlvd.templates.viscoelastic_mse.common import BUILDING, GROUPS, MOST_STOREYS
from xlvd.udfs.elastomers import read_material
from xlvd.udfs.frame_tables import read_floors, read_layout, read_sections
from xlvd.udfs.site import read_site
from xlvd.workbook.book import Book

_BUTTON = "propose_sections"
_KINDS = {"column": "Columns", "beam": "Beams", "brace": "Braces"}
_TYPED = {  # the paper's Table A1
    "C0": ["HEB 220"] * 4,
    "C1": ["HEB 180"] * 2 + ["HEB 160"] * 2,
    "C2": ["HEB 360"] * 2 + ["HEB 200"] * 2,
    "B0": ["IPE 300"] * 4,
    "B1": ["IPE 360"] * 4,
    "brace": ["HEB 140"] + ["HEB 120"] * 3,
}


def add_sections(workbook: Workbook) -> None:
    sheet = workbook.sheet("Sections", "Sections of the design")
    sheet.buttons(_BUTTON)
    sheet.section("Typed")
    sheet.note(
        "A typed section is always used, and a blank takes the proposed one. The button holds the "
        "typed sections and finds the lightest others that pass the checks and every storey's "
        "drift limit, with room for the torsion, bounds and temperatures of Basis. If all are "
        "typed, it puts a whole frame under Proposal for you to compare."
    )
    typed = section_columns("typed", GROUPS, _TYPED)
    sheet.table("typed", typed, MOST_STOREYS, min_rows=0, fields="storey_count")
    sheet.section("In use", report=True)
    used = [Index(key="storey"), *_overridden("section", "typed", "proposed", GROUPS)]
    sheet.table("sections", used, MOST_STOREYS, count="storey_count", keyed=True)
    starting = _overridden("start", "starting", "section", GROUPS[:-1], 'starting_used<>"typed"')
    first = [Index(key="storey"), *starting]
    workbook.data.table("start_sections", first, MOST_STOREYS, count="storey_count", keyed=True)
    _explain_frame(workbook)
    _add_proposal(workbook)


def _explain_frame(workbook: Workbook) -> None:
    """The banner names what keeps the frame from being analysed, on the sheet that mends it."""
    grades = f"{BUILDING},grade_column,grade_beam"
    words = problem("INDEX(plastic_shear,1)", "VD_FRAME_STRENGTH", grades)
    words = problem("damper_count", "VD_MSE_BRACES", f"{BUILDING},grade_brace", words)
    words = problem("period_design", "VD_FRAME_MODES", f"{BUILDING},{NO_BRACES}", words)
    # The tables' own rules name a missing or mistyped storey better.
    complete = (
        "AND(storey_count>0,COUNT(storey_mass)=storey_count,MIN(storey_mass,storey_height)>0)"
    )
    workbook.data.line("frame_problem", "", "What is wrong with it", f'IF({complete},{words},"")')
    of_section, blank = (
        f'ISNUMBER(SEARCH("{each}",frame_problem))' for each in ("section", "has no section")
    )
    explain(workbook, "layout_frame", f'IF({of_section},"",frame_problem)')
    explain(workbook, "typed_c0", f'IF(AND({of_section},NOT({blank})),frame_problem,"")')
    remedy = 'frame_problem&", or press ""Propose sections"""'
    explain(workbook, "typed_c0", f'IF({blank},{remedy},"")', blocking=False)
    words = problem("period_start", "VD_FRAME_MODES", f"layout,storeys,start_sections,{NO_BRACES}")
    explain(workbook, "starting_c0", f'IF(ISERROR(period_design),"",{words})')


def _add_proposal(workbook: Workbook) -> None:
    sheet = workbook.sheet("Proposal", "The lightest sections that pass")
    sheet.buttons(_BUTTON)
    sheet.section("What may be proposed", _KINDS)
    sheet.input(
        "series_{d}",
        "",
        "Series",
        ("HEB", "IPE", "HEB"),
        rule=Choice(SERIES),
        note="Heavier series follow the deepest size",
        affects=(),
    )
    sheet.input(
        "deepest_{d}",
        "h",
        "Greatest depth",
        (0.4, 0.6, 0.4),
        unit="m",
        rule=Number(at_least=0.1, at_most=1.1),
        affects=(),
    )
    sheet.input(
        "splice_storeys",
        "",
        "Storeys over which a column is one section",
        2,
        rule=Number(whole=True, at_least=1),
        affects=(),
    )
    sheet.input(
        "drift_aim",
        "",
        "Share of the limits to aim for",
        0.95,
        rule=Number(at_least=0.5, at_most=1),
        fmt="0%",
        note="Leaves room for the time history's scatter",
        affects=(),
    )
    sheet.section("Proposed, for the inputs as they were when the button was last pressed")
    sheet.stored("proposal_note", "", "Last proposal", by=_BUTTON, wide=True)
    sheet.stored(
        "xi_proposed",
        "ξ_add",
        "Added damping that it took",
        fmt="0.00%",
        source="Unless you fix it: the demand on the lightest frame for gravity",
        by=_BUTTON,
    )
    proposed = (Stored(f"proposed_{group.lower()}", group_heading(group)) for group in GROUPS)
    shown = 'SUMPRODUCT(--(proposed_brace<>""))'
    sheet.table(
        "proposed", [Index(), *proposed], MOST_STOREYS, count=shown, by=_BUTTON, fitted=True
    )
    workbook.on(_BUTTON, propose_sections)


def _overridden(
    name: str, first: str, second: str, groups: tuple[str, ...], unless: str = ""
) -> list[Calc]:
    """Columns that take the first table's section, or the second's where that is blank."""
    passed_over = f"OR({unless},{{}})" if unless else "{}"
    return [
        Calc(
            f"{name}_{key}",
            group_heading(group),
            "",
            "IF("
            + passed_over.format(f'TRIM([{first}_{key}])=""')
            + f',[{second}_{key}]&"",[{first}_{key}])',
            key=group,
        )
        for group, key in zip(groups, map(str.lower, groups), strict=True)
    ]


def _read_building(book: Book, stem: str) -> Building:
    """With the sections of the columns named <stem>_<group>."""
    floors = read_floors(book.address("storeys"), read_range(book, "storeys"))
    columns = [book.read(f"{stem}_{group.lower()}", len(floors)) for group in GROUPS]
    rows = [[cells[0] for cells in row] for row in zip(*columns, strict=True)]
    sections = read_sections(book.address(f"{stem}_c0"), [list(GROUPS), *rows])
    layout = read_layout(book.address("layout"), read_range(book, "layout"))
    return Building(layout, floors).with_sections(sections)


def _read_brief(book: Book) -> Brief:
    def number(name: str) -> float:
        return read_number(book, name)

    # Those of a run on these inputs, though other sections will change them a little.
    current = book.read("run_state")[0][0] == "current"
    stored = read_column(book, "envelope_highest_force") if current else []
    forces = tuple(number("tha_torsion") * each for each in stored if isinstance(each, float))

    def optional(name: str) -> float | None:
        return None if read_value(book, name) is None else number(name)

    grades = (GRADES[read_choice(book, f"grade_{kind}").upper()] for kind in _KINDS)
    steels = Steels(*(Steel(each, number("gamma_m0"), number("gamma_m1")) for each in grades))
    return Brief(
        read_site("site", read_range(book, "site")),
        read_material("material", read_range(book, "material")),
        Rules(steels, number("behaviour_factor"), number("gamma_nc"), number("gamma_ov"), forces),
        drift_limit=number("governing_drift"),
        added_damping=optional("xi_fixed") or 0.0,
        inherent_damping=number("xi_inherent"),
        eta_v=optional("eta_assumed"),
        kb_over_kv=number("kb_over_kv"),
        shear_factor=number("shear_factor"),
        strong_column=number("joint_factor") * (read_choice(book, "joint_rule") == "fail"),
    )


def _read_stock(book: Book) -> Stock:
    column, beam, brace = (
        ladder(read_choice(book, f"series_{kind}").upper(), read_number(book, f"deepest_{kind}"))
        for kind in _KINDS
    )
    return Stock(column, beam, brace, int(read_number(book, "splice_storeys")))


def propose_sections(press: Press) -> str:
    book, trials = press.book, count(1)
    held, brief, stock = _read_building(book, "typed"), _read_brief(book), _read_stock(book)
    compared = not wants_sections(held)
    if compared:
        held = held.with_sections([])
    fixed = bool(brief.added_damping)
    if not fixed:
        start = held
        if held.has_members:
            start = propose(held, stock, lambda trial: gravity_faults(trial, brief.rules))
        demand = demanded_damping(lateral_model(start), brief.spectrum, brief.drift_limit)
        added = max(demand - brief.inherent_damping, read_number(book, "xi_least"))
        brief = replace(brief, added_damping=added)

    factor = read_number(book, "basis_torsion") / read_number(book, "drift_aim")
    aimed = with_room_for(brief, read_properties(book), factor)

    def judge(trial: Building) -> Faults:
        book.progress(f"Proposing sections: trial {next(trials)}")
        return faults(trial, aimed)

    proposal = propose(held, stock, judge)
    for group in GROUPS:
        found = (floor.sections.get(group) for floor in proposal.floors)
        book.write(f"proposed_{group.lower()}", [[each.name if each else None] for each in found])
    # Sections that are only for comparison must not change the dampers of the typed ones.
    write_value(book, "xi_proposed", None if fixed or compared else brief.added_damping)
    note = (
        f"Sections of {steel_mass(proposal):.1f} t pass with {brief.added_damping:.2%} added"
        " damping."
    )
    if compared:
        note += " They are not in use, because every section is typed: clear those to take them."
    write_value(book, "proposal_note", note)
    return note


def propose_if_lacking(press: Press) -> str | None:
    if not wants_sections(_read_building(press.book, "section")):
        return None
    try:
        note = propose_sections(press)
    except InputError as error:
        raise type(error)(f"Some sections are blank, and none can be proposed: {error}") from error
    press.book.recalculate()
    return f"Blank sections were proposed. {note}"
