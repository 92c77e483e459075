"""Sheets with the parts that Excel writes, clashes of names, macros, and the table of a format."""

import io
from dataclasses import replace

import pytest
import xlsxwriter

from tests.support import column, value
from tests.upgrade.released import formula_at, old_book, released, require_sound_package
from xlvd.hosts.template_vba import vba_project
from xlvd.templates.upgrade import carrying, format_1, upgraded
from xlvd.templates.upgrade.snapshot import snapshot_of
from xlvd.templates.upgrade.step import Step, Upgrade
from xlvd.workbook.document import Document
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.package import Package
from xlvd.workbook.transfer import macros
from xlvd.workbook.transfer.graft import Graft, tabs_of
from xlvd.workbook.transfer.references import rewritten

PIXEL = bytes.fromhex(
    "89504e470d0a1a0a0000000d4948445200000001000000010802000000907753de"
    "0000000c49444154789c63f8cfc0000003010100c9fe92ef0000000049454e44ae426082"
)
MACRO = 'Public Sub Greet()\r\n    MsgBox "Hello"\r\nEnd Sub\r\n'


def own_sheets():
    """XlsxWriter's files are modelled on Excel's, part for part."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Checks")
        sheet.set_vba_name("Sheet2")
        sheet.write_rich_string("A1", "Very ", book.add_format({"bold": True}), "stiff")
        sheet.write_dynamic_array_formula("B1:B2", "=Model!B9:B10*2")
        sheet.write_formula("C1", "=example_confirmed+Checks!B2+Modes!F6")
        sheet.write_formula("C2", "=SUM(Checks!Z1)+'Own site'!A1")
        sheet.write("D1", 7)
        sheet.write_url("E1", "internal:Inputs!F11")
        sheet.add_sparkline("F1", {"range": "Model!B9:B14"})
        sheet.insert_image("H2", "logo.png", {"image_data": io.BytesIO(PIXEL)})
        sheet.insert_textbox("H8", "Seen on site", {"textlink": "=Inputs!$F$11"})
        book.add_worksheet("Own site").write("A1", 5)
        book.add_worksheet("Model")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Model!$B$9:$B$14"})
        book.add_chartsheet("Masses").set_chart(chart)
    return Document(Package(stream.getvalue()))


@pytest.fixture(scope="module")
def pair():
    """The user has renamed the template's Checks, and has a sheet of their own by that title."""
    package = Package(released("time-history"))
    for name, part in package.parts.items():
        if name.endswith(".xml"):
            renamed = part.replace(b'<sheet name="Checks"', b'<sheet name="Limits"')
            package.parts[name] = renamed.replace(b">Checks!$", b">Limits!$")
    graft = Graft(own_sheets(), package, {})
    graft.take_shared(str)
    for title in ("Checks", "Own site", "Masses"):
        graft.take(title, title, graft.copy_of(title), str, None)
    graft.define("example_confirmed", "Checks!$D$1", None, {})
    graft.finish()
    cost = 'Attribute VB_Name = "Cost"\r\nPublic Price As Double\r\n'
    own = [macros.Module("Mine", MACRO, "standard"), macros.Module("Cost", cost, "class")]
    macros.add_modules(package, [*own, macros.Module("ThisWorkbook", MACRO, "document")])
    old = FileBook(Document(package), None)
    old.document.sheets["Inputs"].store(30, 2, "Beside")
    step = replace(format_1.STEP, changed_meaning=("suite_factor",))
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(carrying.STEPS, 1, step)
        new, notes = upgraded(old, vba_project, rerun=False)
    saved = new.to_bytes()
    require_sound_package(saved)
    return FileBook.from_bytes(saved), "\n".join(notes)


def test_clashing_titles_and_names_are_changed_wherever_they_are_used(pair):
    new, notes = pair
    assert formula_at(new, "'Checks (own)'!C1").startswith("example_confirmed_own+'Checks (own)'!")
    assert column(new, "'Checks (own)'!C1:C2") == [7 + 840 + 2490, 5]
    assert "yours is called Checks (own)" in notes
    assert "yours is called example_confirmed_own" in notes
    assert [title for title in new.document.sheets if "(kept)" in title] == ["Inputs (kept)"]


def test_pictures_text_boxes_chart_sheets_and_dynamic_arrays_survive(pair):
    new, _ = pair
    package = new.document.package
    assert PIXEL in package.parts.values()
    limit, masses = new.area("ductility_limit"), new.area("storey_mass").part(0, 0, 6)
    (drawing,) = (name for name, part in package.parts.items() if b"Seen on site" in part)
    assert new.area(package.tree(drawing).xpath("//@textlink[.!='']")[0]) == limit
    sheet = new.document.sheets["Checks (own)"]
    assert new.area(sheet.root.xpath("//@location")[0]) == limit
    assert new.area(sheet.root.xpath("//*[local-name()='sparkline']/*")[0].text) == masses
    assert sheet.formula(1, 2).spills and package.related("xl/workbook.xml", "sheetMetadata")
    assert (sheet.value(1, 1), len(sheet.root.xpath("//*[local-name()='rPr']"))) == (
        "Very stiff",
        1,
    )
    assert "Masses" in [tab.title for tab in tabs_of(package) if tab.link.kind == "chartsheet"]


def test_the_users_modules_are_carried_and_the_rest_is_named(pair):
    new, notes = pair
    modules = {each.name: each for each in macros.modules_of(new.document.package)}
    assert MACRO in modules["Mine"].source and modules["Cost"].kind == "class"
    assert "Your VBA in ThisWorkbook is not carried over" in notes
    names = macros.code_names(new.document.package)
    assert names["Checks (own)"] == "Sheet2"
    assert len(set(names.values())) == len(names) and set(names.values()) <= set(modules)


def test_an_input_with_no_successor_is_kept_and_named(pair):
    new, notes = pair
    assert "suite_factor is no longer an input" in notes
    assert (value(new, "'Inputs (kept)'!F6"), value(new, "'Inputs (kept)'!B30")) == (1, "Beside")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUM(A1:$B$2,'It''s'!C:C)+LOG10(1E5)", "SUM(<A1:$B$2>,<It's|C:C>)+LOG10(1E5)"),
        ('"A1"&x.y&T[[#This Row],[a1]]', '"A1"&{x.y}&{T}[[#This Row],[a1]]'),
        ("[1]Inputs!A1+'[b.xlsx]S'!A1+[0]!mass", "[1]Inputs!A1+'[b.xlsx]S'!A1+{[0]|mass}"),
        ("S!A1:S!A5+S:T!2:3+S!#REF!+#N/A", "<S|A1:A5>+<S:T|2:3>+#REF!+#N/A"),
        ("Étage!B2#+XFE1+#REF!A1", "<Étage|B2>#+{XFE1}+#REF!A1"),
    ],
)
def test_addresses_and_names_are_told_from_all_else(formula, expected):
    def marked(each):
        text = f"{each.sheet}|{each.text}" if each.sheet else each.text
        return f"{{{text}}}" if each.is_name else f"<{text}>"

    assert rewritten(formula, marked) == expected


def test_the_table_of_a_format_spares_only_the_untouched_example():
    """An old workbook stands in for the new one, with four of its inputs called new."""
    old, new = old_book("time-history"), old_book("time-history")
    step = Step(
        imported=(),
        blank_if_default=("*_limit",),
        new_values={"xi_inherent": 0.02},
        adjustments={
            "time-*": [lambda each: each.set("storey_alpha", [0.5, 1], "Said.")],
            "eprrc": [lambda each: each.set("storey_alpha", None)],
        },
    )
    kept = ["ductility_limit", "acceleration_limit", "storey_mass"]
    added = ["storey_c", "drift_limit", "suite_factor", "xi_inherent"]
    upgrade = Upgrade("time-history", old, new, snapshot_of(1, "time-history"), kept, added, [])
    step.apply(upgrade)
    assert (value(new, "storey_c"), value(new, "drift_limit")) == (800, value(old, "drift_limit"))
    assert (value(new, "xi_inherent"), column(new, "storey_alpha")) == (0.02, [0.5, 1])
    assert value(new, "ductility_limit") is None and upgrade.notes[-1] == "Said."
    for book in (old, new):
        book.write("ductility_limit", [[2.5]])
    step.apply(upgrade)
    assert (column(new, "storey_c"), value(new, "drift_limit")) == ([], None)
    assert value(new, "suite_factor") == 1
    assert value(new, "ductility_limit") == 2.5
