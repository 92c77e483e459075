"""Excel's book against pyOpenVBA's model of a workbook, which has Excel's rules for typed text."""

import pytest

from tests.hosts.pywin32_stand_in import ComError, Dispatch
from xlvd.errors import InputError
from xlvd.hosts import commands
from xlvd.hosts.excel.book import ExcelBook
from xlvd.udfs.cells import CellError


@pytest.fixture
def new_book(excel, sheet):
    """As for a new command, with the names that the add-in's VBA lists."""
    addin = excel.projects["xlvd.xlam"]
    return lambda: ExcelBook(Dispatch(sheet.book), addin.run("XlvdDefinedNames", sheet.book))


@pytest.fixture
def book(new_book):
    return new_book()


@pytest.fixture
def data(sheet):
    return sheet.book.sheets_[1]


def test_the_book_fills_a_range_from_its_top_and_empties_the_rest(book):
    book.write("storeys", [["a", "b", "c"], [1, 2, 3]])
    book.write("storeys", [["#N/A", CellError("#N/A")], [True]])
    assert book.read("storeys") == [["#N/A", CellError("#N/A"), None], [True, None, None]]
    assert book.read("storeys", 1, 1) == [["#N/A"]]
    assert (book.size("storeys"), book.address("storeys", 1, 2)) == ((2, 3), "Data!C2")


@pytest.mark.parametrize("text", ["=A1", "+1", "-x", "@a", "1e5", "1/2", "TRUE", "5%", "'q", " 1 "])
@pytest.mark.parametrize("number_format", ["General", "@"])
def test_text_stays_text(book, sheet, text, number_format):
    sheet.book.sheets_[1].vba_get("Range", ["B7"]).vba_set("NumberFormat", number_format)
    book.write("drawn", [[text]])
    assert book.read("drawn") == [[text]]


def test_the_book_pads_clears_and_fills_a_long_range_that_is_mostly_empty(new_book, sheet):
    sheet.book.vba_get("Names").vba_get("Add", ["Long", "=Data!$E$41:$F$50040"])
    book = new_book()
    assert book.read("long") == [[0.78, 0.1], [0.8, 0.1]] + [[None, None]] * 49998
    book.write("long", [["a"]])
    assert book.read("long", 2) == [["a", None], [None, None]]


def test_the_book_writes_into_a_merged_cell(book, sheet):
    sheet.book.sheets_[1].vba_get("Range", ["B7:C7"]).vba_get("Merge")
    book.write("drawn", [[2]])
    assert book.read("drawn") == [[2]]
    book.write("drawn", [])
    assert book.read("drawn") == [[None]]


def test_the_book_shows_rows_and_progress(book, sheet, excel):
    book.show_rows("written", 2)
    book.flush()
    rows = [sheet.book.sheets_[1].vba_get("Rows", [float(row)]) for row in range(8, 14)]
    assert [row.vba_get("Hidden") for row in rows] == [False, False, True, True, True, False]
    book.progress("3 of 7")
    assert excel.vba_get("StatusBar") == "3 of 7"
    book.progress("")
    assert excel.vba_get("StatusBar") is False


@pytest.mark.parametrize("takes_commas", [True, False])
def test_rows_that_lie_apart_are_hidden_in_any_country(book, data, monkeypatch, takes_commas):
    invoke = Dispatch.Invoke

    def refuse_commas(self, *arguments):
        if "," in str(arguments[-1]) and not takes_commas:
            raise ComError("Range failed")
        return invoke(self, *arguments)

    monkeypatch.setattr(Dispatch, "Invoke", refuse_commas)
    for name, count in (("blank", 0), ("written", 0), ("written", 3)):
        book.show_rows(name, count)
    book.flush()
    hidden = [row for row in range(1, 14) if data.vba_get("Rows", [float(row)]).vba_get("Hidden")]
    assert hidden == [4, 11, 12]


def test_the_book_shows_a_hidden_sheet(book, data):
    data.vba_set("Visible", False)
    book.show_sheet("written")
    assert data.vba_get("Visible") == -1


def test_the_book_refuses_what_it_cannot_store(book, new_book, data):
    with pytest.raises(InputError, match=r"blank at Data!B4 has 1 rows"):
        book.write("blank", [[1], [2]])
    with pytest.raises(InputError, match="name other is missing"):
        book.read("other")
    data.vba_get("Range", ["B7"]).vba_get("EntireRow").vba_get("Delete")
    with pytest.raises(InputError, match="its cells were deleted"):
        new_book().read("drawn")
    data.vba_get("Protect")
    with pytest.raises(InputError, match="sheet Data is protected"):
        new_book().write("written", [[1]])


def test_a_renamed_sheet_is_found(new_book, sheet, data):
    data.vba_set("Name", "Zoë's = data!")
    sheet.book.vba_get("Names").vba_get("Add", ["first", "='Zoë''s = data!'!$A$1:$B$1"])
    assert new_book().read("first") == [["mass", "height"]]


def test_a_busy_excel_is_asked_again_and_a_refusal_is_told(book, monkeypatch):
    refusals = [ComError("no such thing"), ComError("", 0x800AC472 - 2**32)]

    def refuse(*_):
        raise refusals.pop()

    monkeypatch.setattr(Dispatch, "Invoke", refuse)
    with pytest.raises(InputError, match=r"Excel refused Application\.Calculate: no such thing"):
        book.recalculate()


@pytest.mark.parametrize(
    ("hidden", "is_writing", "pressed"), [(2.0, False, 1), (0.0, False, 0), (2.0, True, 0)]
)
def test_typing_updates_the_view_only_if_rows_in_use_are_hidden(
    excel, sheet, data, monkeypatch, hidden, is_writing, pressed
):
    sheet.book.vba_get("Names").vba_get("Add", ["xlvd_rows_hidden", "=Data!$Z$1"])
    cell = data.vba_get("Range", ["Z1"])
    cell.vba_set("Value2", hidden)
    excel.settings["Interactive"] = not is_writing
    keys = []
    monkeypatch.setattr(commands, "do", lambda _, key, paths: keys.append(key) or commands.Reply())
    sheet.run("Events.Workbook_SheetChange", data, cell)
    assert keys == ["view"] * pressed
