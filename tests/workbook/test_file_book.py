"""Reading and saving, with openpyxl as the independent reader."""

import io
import os
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbook.books import book_of, edited, parts_of, workbook_bytes, zipped
from xlvd.errors import InvalidInput
from xlvd.udfs.cells import CellError
from xlvd.workbook import package
from xlvd.workbook.addresses import LAST_COLUMN, column_letters, column_number
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.package import UnusableWorkbook
from xlvd.workbook.validation import validate

SHEET = "xl/worksheets/sheet1.xml"
SMALL = workbook_bytes(
    {"A1": [1, 2, 3], "B1": "=SUM(A1:A3)", "C1": "text"}, {"x": "Main!$A$1:$A$3"}
)


def reopened(book, **options):
    return openpyxl.load_workbook(io.BytesIO(book.to_bytes()), **options)["Main"]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(SMALL)
    return tmp_path / "book.xlsx"


def test_saves_every_kind_of_result_under_its_formula():
    book = book_of({"A1": ["=0.1+0.7", '=" a<b"', "=1>0", "=1/0"], "B1:B2": '{={"x";2}}'})
    values = reopened(book, data_only=True)
    assert [cell.value for cell in values["A"]] == [0.1 + 0.7, " a<b", True, "#DIV/0!"]
    assert [cell.value for cell in values["B"][:2]] == ["x", 2]
    assert reopened(book)["A1"].value == "=0.1+0.7"
    assert b"fullCalcOnLoad" not in parts_of(book.to_bytes())["xl/workbook.xml"]


def test_write_fills_from_the_top_left_and_empties_the_rest():
    book = FileBook.from_bytes(SMALL)
    book.write("x", [[10]])
    assert book.read("x") == [[10], [None], [None]]
    assert (book.read("x", 2), book.size("x"), book.address("x", 1)) == (
        [[10], [None]],
        (3, 1),
        "Main!A2",
    )
    assert reopened(book, data_only=True)["B1"].value == 10
    with pytest.raises(InvalidInput, match="holds 3 rows"):
        book.write("x", [[1]] * 4)


@pytest.mark.parametrize("address", ["Main!A1", "Main!B1", "Main!D50"])
@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "@x", "#N/A", " ξ & <b> ", "a\x00\x1b\r\n\tb", "_x0041_", "\udce9"]
)
def test_text_stays_text(address, text):
    book = FileBook.from_bytes(SMALL)
    book.write(address, [[text]])
    assert FileBook.from_bytes(book.to_bytes()).read(address) == [[text]]
    assert reopened(book)[address[5:]].data_type == "s"


@given(st.lists(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=4), max_size=6))
@settings(max_examples=30)
def test_numbers_come_back_exactly(rows):
    book = FileBook.from_bytes(SMALL)
    book.write("Main!A2:D7", rows)
    assert FileBook.from_bytes(book.to_bytes()).read("Main!A2:D7") == book.read("Main!A2:D7")


def test_new_cells_are_in_order_inside_the_dimension_and_take_their_columns_style():
    def format_column(workbook):
        workbook.worksheets()[0].set_column("B:B", 9, workbook.add_format({"num_format": "0.0%"}))

    book = book_of({"C3": 1, "C6": 2}, decorate=format_column)
    for address in ("D3", "B3", "A3", "B9", "B1", "B4"):
        book.write(f"Main!{address}", [[5]])
    xml = parts_of(book.to_bytes())[SHEET].decode()
    assert " ".join(re.findall(r'<c r="(\w+)"', xml)) == "B1 A3 B3 C3 D3 B4 C6 B9"
    assert '<dimension ref="A1:D9"/>' in xml
    assert {reopened(book)[at].number_format for at in ("B3", "B9")} == {"0.0%"}


def test_cells_and_rows_without_addresses():
    parts = parts_of(SMALL)
    book = FileBook.from_bytes(zipped(parts | {SHEET: re.sub(rb' r="\w+"', b"", parts[SHEET])}))
    book.write("Main!F1", [[7]])
    assert [cell.value for cell in reopened(book, data_only=True)[1]][::5] == [1, 7]
    assert book.read("Main!B1") == [[6]]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</sheetData>", "</sheetData >"),
        ("</c>", "</c >"),
        ("<f>", '<f aca="false">'),
        ('<c r="A2">', '<c s="0" r="A2">'),
        ('<c r="A2">', '<c r="A2" t="n">'),
        ('<c r="A2">', '<c r="A2">\r\n '),
        ("<v>2</v>", "<v><![CDATA[2]]></v>"),
        ("</row>", '<!-- <c r="A2"><v>9</v></c> --></row>'),
        ("&amp;", "&#38;"),
        ("&lt;", "&#x3C;"),
        ('"&amp;', "&quot;&amp;"),
        ('r="A2"', "r='A2'"),
    ],
)
def test_every_spelling_of_the_xml_gives_the_same_cells(old, new):
    def shows_percent(workbook):
        workbook.worksheets()[0].write("C1", 0.5, workbook.add_format({"num_format": "0%"}))

    formula = '"<&lt;"&A2'
    data = workbook_bytes({"A1": [1, 2], "B1": f"={formula}"}, decorate=shows_percent)
    book = FileBook.from_bytes(edited(data, SHEET, old, new))
    assert book.document.sheets["Main"].formula(1, 2).text == formula
    assert book.read("Main!A1:C2") == [[1, "<&lt;2", 0.5], [2, None, None]]
    percents = [book.document.shows_percent(book.area(f"Main!{at}1")) for at in "ACD"]
    assert percents == [False, True, False]


def test_columns_are_lettered_as_in_openpyxl():
    letters = [openpyxl.utils.get_column_letter(column) for column in range(1, LAST_COLUMN + 1)]
    assert [column_letters(column) for column in range(1, LAST_COLUMN + 1)] == letters
    assert [column_number(each.lower()) for each in letters] == list(range(1, LAST_COLUMN + 1))


def test_an_empty_cell_with_a_damaged_address_is_refused_when_its_row_is_written():
    book = FileBook.from_bytes(edited(SMALL, SHEET, '<c r="B1"', '<c r="?"/><c r="B1"'))
    book.write("Main!A1", [[7]])
    with pytest.raises(UnusableWorkbook, match="a cell of Main cannot be read"):
        book.to_bytes()


def test_show_rows_hides_and_shows_again():
    book = book_of({"A1": [1, 2]}, {"x": "Main!$A$1:$A$4"})
    for count, hidden in ((1, [False, True, True, True]), (3, [False, False, False, True])):
        book.show_rows("x", count)
        rows = reopened(book).row_dimensions
        assert [rows[row].hidden for row in range(1, 5)] == hidden


def test_the_calculation_chain_goes_when_a_formula_is_overwritten():
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    link = f'<Relationship Id="c" Type="{kind}" Target="calcChain.xml"/></Relationships>'
    entry = '<Override PartName="/xl/calcChain.xml" ContentType="x"/></Types>'
    data = edited(SMALL, "xl/_rels/workbook.xml.rels", "</Relationships>", link)
    data = edited(data, "[Content_Types].xml", "</Types>", entry)
    book = FileBook.from_bytes(zipped(parts_of(data) | {"xl/calcChain.xml": b"<calcChain/>"}))
    assert "xl/calcChain.xml" in parts_of(book.to_bytes())
    book.write("Main!B1", [[1]])
    assert "calcChain" not in str(parts_of(book.to_bytes()))


def test_a_formula_that_was_not_evaluated_is_left_for_excel_to_calculate():
    book = book_of({"A1": "=BESSELJ(1,2)"})
    assert b'<f ca="1">BESSELJ(1,2)</f></c>' in parts_of(book.to_bytes())[SHEET]


def test_part_of_an_array_formula_cannot_be_overwritten():
    with pytest.raises(InvalidInput, match="part of the array formula in Main!A1:A2"):
        book_of({"A1:A2": "{={1;2}}"}).write("Main!A2", [[1]])


def decorate(workbook):
    sheet = workbook.worksheets()[0]
    chart = workbook.add_chart({"type": "scatter"})
    series = {"name": "=Main!$C$1", "categories": "=Main!$A$1:$A$3", "values": "=Main!$B$1:$B$3"}
    chart.add_series(series)
    sheet.insert_chart("E2", chart)
    sheet.insert_textbox("E20", "my note")
    sheet.write_comment("A1", "my comment")
    sheet.add_sparkline("D1", {"range": "A1:A3"})
    sheet.data_validation("A1", {"validate": "list", "source": [1, 2]})
    sheet.conditional_format("A1:A3", {"type": "data_bar", "data_bar_2010": True})


DECORATED = workbook_bytes(
    {"A1": [1, 2, 3], "B1": ["=A1*2", "=NA()", "=A3*2"], "C1": '="roof <&>"'}, decorate=decorate
)


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_charts_carry_the_new_values():
    [series] = reopened(FileBook.from_bytes(DECORATED))._charts[0].series
    assert [(point.idx, point.v) for point in series.yVal.numRef.numCache.pt] == [(0, 2), (2, 6)]
    assert series.tx.strRef.strCache.pt[0].v == "roof <&>"


def test_everything_else_survives_and_saving_is_deterministic():
    saved = FileBook.from_bytes(DECORATED).to_bytes()
    before, after = parts_of(DECORATED), parts_of(saved)
    assert list(before) == list(after)
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {SHEET, "xl/charts/chart1.xml", "xl/workbook.xml"}
    assert before[SHEET].split(b"</sheetData>")[1] == after[SHEET].split(b"</sheetData>")[1]
    assert FileBook.from_bytes(saved).to_bytes() == saved


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
UNUSABLE = {
    "is empty": b"",
    "not a workbook": b"a,b\n1,2\n",
    "cut short": SMALL[: len(SMALL) // 2],
    "encrypted": OLE + "EncryptedPackage".encode("utf-16-le"),
    "old .xls": OLE,
    "zip file but not a workbook": zipped({"a.txt": b"a"}),
    "OpenDocument": zipped({"content.xml": b"<a/>"}),
    "not sound XML": edited(SMALL, SHEET, "</sheetData>", ""),
    "is missing": zipped({name: part for name, part in parts_of(SMALL).items() if name != SHEET}),
    "cannot be read": edited(SMALL, SHEET, "<v>2</v>", "<v>two</v>"),
    "document type": edited(SMALL, SHEET, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
    "array formula": edited(SMALL, SHEET, "<f>", '<f t="array" ref="B1:XFD1048576">'),
}


@pytest.mark.parametrize("cause", UNUSABLE)
def test_an_unusable_file_is_refused_with_its_name_and_the_cause(path, cause):
    path.write_bytes(UNUSABLE[cause])
    with pytest.raises(UnusableWorkbook, match=rf"book\.xlsx .*{cause}"):
        FileBook.open(path)


def test_an_oversized_file_is_refused_before_it_is_read(path):
    os.truncate(path, package.MAX_FILE_BYTES + 1)
    with pytest.raises(UnusableWorkbook, match="limit of 100 MB"):
        FileBook.open(path)


def test_a_small_file_that_unpacks_to_too_much_is_refused(path, monkeypatch):
    monkeypatch.setattr(package, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/blank.bin", bytes(1_000_000))
    with pytest.raises(UnusableWorkbook, match="unpacks to more than"):
        FileBook.open(path)


@given(st.data())
@settings(max_examples=150)
def test_a_damaged_part_gives_a_refusal_or_a_workbook_that_can_be_saved(data):
    parts = parts_of(DECORATED)
    name = data.draw(st.sampled_from([SHEET, "xl/workbook.xml", "xl/_rels/workbook.xml.rels"]))
    spots = list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+| \w+="[^"]*"', parts[name]))
    spot = data.draw(st.sampled_from(spots))
    junk = data.draw(st.sampled_from([b"", b"-1", b"x", b"1e999", b"A0", b"99999999999"]))
    parts[name] = parts[name][: spot.start()] + junk + parts[name][spot.end() :]
    try:
        book = FileBook.from_bytes(zipped(parts))
    except UnusableWorkbook:
        return
    validate(book)
    assert (
        FileBook.from_bytes(book.to_bytes()).document.sheets.keys() == book.document.sheets.keys()
    )


@pytest.mark.parametrize(
    ("lock", "program"), [("~$book.xlsx", "Excel"), (".~lock.book.xlsx#", "LibreOffice")]
)
def test_a_workbook_that_is_open_elsewhere_is_not_replaced(path, lock, program):
    path.with_name(lock).touch()
    with pytest.raises(UnusableWorkbook, match=f"is open in {program}"):
        FileBook.open(path).save(path)
    assert path.read_bytes() == SMALL


def test_a_read_only_workbook_is_not_replaced(path):
    path.chmod(0o444)
    with pytest.raises(UnusableWorkbook, match="read-only"):
        FileBook.open(path).save(path)
    assert path.read_bytes() == SMALL


def test_a_workbook_that_was_saved_meanwhile_is_not_replaced(path):
    book = FileBook.open(path)
    path.write_bytes(DECORATED)
    with pytest.raises(UnusableWorkbook, match="was changed"):
        book.save(path)
    assert path.read_bytes() == DECORATED


def test_a_name_that_excel_would_not_open_is_refused(path):
    with pytest.raises(UnusableWorkbook, match=r"must end in \.xlsx"):
        FileBook.open(path).save(path.with_suffix(".xlsm"))


def test_a_number_that_is_not_finite_becomes_an_error_value():
    book = FileBook.from_bytes(SMALL)
    book.write("x", [[float("nan")]])
    assert FileBook.from_bytes(book.to_bytes()).read("Main!B1") == [[CellError("#NUM!")]]
