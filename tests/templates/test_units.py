"""Workbooks in other units. Sizes of units are from NIST SP 811, appendix B."""

import json
import math

import openpyxl
import pytest

from tests.support import built, column, kinds, new_book, set_inputs, value
from xlvd.cli import main
from xlvd.errors import InvalidInput
from xlvd.templates.catalogue import KINDS, SYSTEMS, declare, press
from xlvd.templates.kit.blocks import Table, lines_of
from xlvd.templates.kit.units.book import in_base
from xlvd.templates.kit.units.references import Typed, rewriter
from xlvd.templates.kit.units.systems import shown_in
from xlvd.udfs.cells import is_blank
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.manifest import read_manifest
from xlvd.workbook.outcome import checks

KIP, TONF, INCH, FOOT = 4.4482216153, 9.80665, 0.0254, 0.3048
# In kN, m and t: the unit of force, of a storey's height, of a stroke, and of mass.
SIZES = {
    "kN-m": (1, 1, 1, 1),
    "kN-mm": (1, 0.001, 0.001, 1),
    "tonf-m": (TONF, 1, 1, 1),
    "kip-in": (KIP, FOOT, INCH, KIP / 9.81),
}
ALPHAS = [0.3, None, 0.5]
NEVER_CONVERTED = {"", "s", "°", "g", "rad", "rad/s", "Hz", "°C", "count", "storeys", "runs"}
NEVER_CONVERTED |= {"s, 5–95 %", "MPa·s", "√t", "1/√t", "as typed", "kN, m", "5 %", "at ξ"}
NEVER_CONVERTED |= {"mm"}  # of the tender, which is stored in mm or in inches


def clinic(system):
    """Three storeys, the second with no dampers, as typed by an engineer who uses these units."""
    force, height, stroke, mass = SIZES[system]

    def each(values, size):
        return [at and at / size for at in values]

    sizes = zip([900, None, 700], ALPHAS, strict=True)
    storeys = {
        "height": each([4.2, 3.5, 3.5], height),
        "mass": each([420, 400, 330], mass),
        "stiffness": each([310e3, 330e3, 210e3], force / stroke),
        "yield_shear": each([4200, 3800, 2500], force),
        "hardening": [0.03] * 3,
        "rule": [],
        "dampers": [2, 0, 2],
        "angle": [35, None, 30],
        "c": [c and c / force * stroke**alpha for c, alpha in sizes],
        "alpha": ALPHAS,
        "k_brace": each([250e3, None, 200e3], force / stroke),
    }
    return {f"storey_{key}": cells for key, cells in storeys.items()} | {"ida_levels": 1}


def typed_in(system, kind="time-history"):
    book = new_book(kind) if system == "kN-m" else FileBook.from_bytes(built(kind, system))
    if kind == "time-history":
        set_inputs(book, **clinic(system))
    return book


class Designs(dict):
    """By system, each run when it is first asked for."""

    def __missing__(self, system):
        self[system] = typed_in(system)
        press(self[system], "run")
        return self[system]


@pytest.fixture(scope="module")
def designs():
    return Designs()


def differences(base, other):
    def same(one, two):
        if isinstance(one, float) and isinstance(two, float):
            return math.isclose(one, two, rel_tol=1e-4, abs_tol=1e-6)
        return one == two or (is_blank(one) and is_blank(two))

    skipped = ("xlvd_", "record_data", "record_paste", "units", "tha_history")
    # The tender is rated and stored in the workbook's own units.
    skipped += ("tender_", "order_in_brief", "report_paper")
    names = [each.name for each in read_manifest(base) if not each.name.startswith(skipped)]
    other = in_base(other)
    return [
        name
        for name in names
        for ours, theirs in zip(base.read(name), other.read(name), strict=True)
        if not all(map(same, ours, theirs))
    ]


@pytest.mark.parametrize("system", kinds("kip-in", among=SYSTEMS[1:]))
def test_the_same_building_gives_the_same_design(designs, system):
    base, book = designs["kN-m"], designs[system]
    assert value(base, "order_largest_force") > 0
    assert [name for name in differences(base, book) if name != "verdict"] == []
    assert value(book, "verdict")[:6] == value(base, "verdict")[:6]
    assert column(book, "tender_fluid_count") == column(base, "tender_fluid_count")
    assert column(book, "xlvd_check_statuses") == column(base, "xlvd_check_statuses")


@pytest.mark.parametrize("kind", kinds("five-step", among=KINDS[:-1]))
def test_every_step_of_a_procedure_is_the_same_in_kip(kind, lent):
    assert differences(lent(kind), typed_in("kip-in", kind)) == []


@pytest.mark.parametrize("system", kinds("kip-in", among=SYSTEMS[1:]))
def test_the_schedule_is_shown_in_the_chosen_units(designs, system):
    base, book = designs["kN-m"], designs[system]
    force, _, stroke, _ = SIZES[system]
    for stem, size in (("force", force), ("stroke", stroke), ("velocity", stroke)):
        name = f"order_largest_{stem}"
        size = 1e-3 if (stem, size) == ("stroke", 1) else size
        shown = name if size == 1 else f"xlvd_shown_{name}"
        assert book.area(shown).sheet == "Schedule"
        assert value(book, shown) == pytest.approx(value(base, name) / size)
    first, _, top = clinic(system)["storey_c"]
    assert column(book, "xlvd_shown_schedule_size") == [
        pytest.approx(first),
        "",
        pytest.approx(top),
    ]
    ratio = "tha_ratio_roof_model"
    shown = ratio if stroke == 1 else f"xlvd_shown_{ratio}"
    assert value(book, shown) == pytest.approx(value(base, ratio), rel=1e-4)


@pytest.mark.parametrize(
    ("system", "unit", "size"), [("kN-m", "mm", 1e-3), ("kip-in", "in", 0.0254)]
)
def test_a_stroke_is_read_in_mm_or_inches_and_its_name_holds_metres(designs, system, unit, size):
    base, book = designs["kN-m"], designs[system]
    assert 0.001 < value(book, "order_largest_stroke") < 0.2
    for name, sheet in {
        "order_largest_stroke": "Schedule",
        "schedule_stroke": "Schedule",
        "tha_damper_stroke_model": "Time history",
        "cases_damper_stroke": "Time history",
        "tha_records_stroke_model": "Time history",
        "ida_damper_stroke": "Studies",
    }.items():
        assert book.area(f"xlvd_shown_{name}").sheet == sheet
        assert value(book, f"xlvd_shown_{name}") * size == pytest.approx(
            value(base, name), rel=1e-4
        )
    rows = {row[0]: row for row in book.read("xlvd_shown_scatter")}
    stroke = column(base, "scatter_mean")[list(rows).index("Damper stroke")]
    assert rows["Damper stroke"][4:6] == [unit, pytest.approx(stroke / size, rel=1e-4)]
    assert f"Damper stroke ({unit})" in [row[0] for row in book.read("xlvd_shown_ida_limits")]
    assert {each.unit for each in checks(book) if each.label.startswith("Stroke")} == {unit}


def test_charts_are_drawn_in_the_chosen_units(designs, tmp_path):
    designs["kip-in"].save(tmp_path / "kip.xlsm")
    sheet = openpyxl.load_workbook(tmp_path / "kip.xlsm")["Time history"]
    charts = {chart.title.tx.rich.p[0].r[0].t: chart for chart in sheet._charts}
    loop = charts["Damper loop"]
    assert loop.y_axis.title.tx.rich.p[0].r[0].t == "Force (kip)"
    largest = max(column(designs["kN-m"], "tha_history_force_model"))
    drawn = [point.v for point in loop.series[0].yVal.numRef.numCache.pt]
    assert max(map(float, drawn)) == pytest.approx(largest / KIP, rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_no_unit_of_a_template_is_overlooked(kind):
    blocks = [block for sheet in declare(kind).sheets for block in sheet.blocks]
    units = {line.unit for block in blocks for line in lines_of(block)}
    units |= {each.unit for block in blocks if isinstance(block, Table) for each in block.columns}
    assert {unit for unit in units - NEVER_CONVERTED if not shown_in("kip-in", unit)} == set()


@pytest.mark.parametrize(
    ("formula", "rewritten"),
    [
        ('h&" h "', '(h*2)&" h "'),
        ("SUMPRODUCT((w>0)*ISNUMBER(w))", "SUMPRODUCT(((w*3)>0)*ISNUMBER(w))"),
        ("MAX(w)/COUNT(w)", "MAX(base_w)/COUNT(w)"),
        ('IF([w]="",0,[w])', 'IF([w]="",0,IF(ISNUMBER([w]),[w]*3,[w]))'),
    ],
)
def test_formulas_read_inputs_in_base_units_and_blanks_as_blanks(formula, rewritten):
    inputs = {"h": Typed("2", False, False), "w": Typed("3", True, True)}
    assert rewriter(inputs)(formula) == rewritten


def test_choosing_other_units_never_reads_the_numbers_anew(lent):
    book = lent("time-history")
    set_inputs(book, units="kip-in")
    assert "still in kN-m" in value(book, "verdict")
    with pytest.raises(InvalidInput, match="Upgrade"):
        press(book, "run")


def test_a_change_of_units_converts_what_was_typed(designs, tmp_path, capsys):
    path = tmp_path / "clinic.xlsm"
    designs["kN-m"].save(path)
    workbook = openpyxl.load_workbook(path, keep_vba=True)
    first, second = (designs["kN-m"].area("storey_height").part(row, 0) for row in (1, 2))
    workbook[first.sheet][first.a1] = "=7/2"
    workbook[first.sheet][second.a1] = f"={first.a1}"
    workbook.create_sheet("Mine")["A1"] = "=order_largest_force*2"
    workbook.save(path)
    assert main(["run", str(path), "--set", "units=kip-in", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    book, force = FileBook.open(path), value(designs["kN-m"], "order_largest_force")
    for name, cells in clinic("kip-in").items():
        if isinstance(cells, list):
            assert column(book, name) == pytest.approx(cells)
    assert value(book, "Mine!A1") == pytest.approx(2 * force)
    assert printed["design"]["order_largest_force"]["value"] == pytest.approx(force)
    assert "kip" not in {each["unit"] for each in printed["checks"]}
    said = " ".join(printed["messages"])
    assert "from kN-m to kip-in" in said
    assert f"replace them: {book.address('storey_height', 1)}" in said
    assert (tmp_path / "clinic.kN-m.xlsm").exists()
    assert not [title for title in book.document.sheets if "old" in title.lower()]
