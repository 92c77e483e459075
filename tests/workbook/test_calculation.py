import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbook.books import book_of, edited, workbook_bytes
from xlvd.udfs.cells import CellError
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.validation import validate

SHEET = "xl/worksheets/sheet1.xml"


def cell(book, address):
    return book.read(f"Main!{address}")[0][0]


def findings(book):
    return [(each.severity, each.kind, each.cell) for each in validate(book).findings]


def test_an_array_formula_calls_python_once_and_again_only_for_new_arguments(calls):
    cells = {"A1": [1, 2, 3], "B1:B3": "{=VD_TWICE(VD_TWICE(x))}", "C1": "=INDEX(y,3)+other"}
    book = book_of(cells, {"x": "Main!$A$1:$A$3", "y": "Main!$B$1:$B$3", "other": "Main!$D$1"})
    assert book.read("y") == [[4], [8], [12]]
    assert calls == [[1, 2, 3], [2, 4, 6]]
    book.write("other", [[5]])
    assert (cell(book, "C1"), len(calls)) == (17, 2)
    book.write("x", [[1], [2], [4]])
    assert (cell(book, "C1"), len(calls)) == (21, 4)


@pytest.mark.parametrize(
    ("formula", "seen"),
    [
        ("VD_SEEN(1)", "'left out'"),
        ("VD_SEEN(1,,3)", "'left out'"),
        ("VD_SEEN(1,A9)", "[[None]]"),
        ('VD_SEEN(1,"")', "[['']]"),
        ("VD_SEEN(1,0)", "[[0.0]]"),
        ("VD_SEEN(1,FALSE)", "[[False]]"),
        ("VD_SEEN(1,IF(TRUE,A8:A9))", "[[None], [None]]"),
        ("VD_SEEN(1,1/0)", "[[CellError(code='#DIV/0!'"),
    ],
)
def test_blank_empty_text_omission_and_error_stay_distinct(calls, formula, seen):
    assert cell(book_of({"B1": f"={formula}"}), "B1").startswith(seen)


def test_an_error_keeps_its_reason_and_only_its_first_cause_is_reported(calls):
    cells = {
        "A1": [f"=SUM(VD_TWICE(Later!A2))+{row}" for row in range(200)],
        "Later!A1": [-1, "=2*VD_TWICE(VD_TWICE(A1))"],
    }
    book = book_of(cells)
    assert cell(book, "A200").reason == (
        "VD_TWICE: values, value 1 is -1: give a number at least 0"
    )
    [finding] = validate(book).findings
    assert finding.cell == "Later!A2"
    assert finding.message.startswith("#NUM! VD_TWICE")
    assert "200 more formulas" in finding.message


def test_a_native_error_is_traced_through_a_worksheet_function(calls):
    book = book_of({"A1": "=VD_TWICE(B1)", "B1": "=1/C1"})
    assert cell(book, "A1") == CellError("#DIV/0!")
    assert [each.cell for each in validate(book).bad_input] == ["Main!B1"]


def test_an_error_of_the_users_own_is_a_finding_but_not_bad_input():
    result = validate(book_of({"A1": "=1/0", "A2": '=IF(B2="",NA(),B2)'}))
    assert ([each.cell for each in result.findings], result.bad_input) == (["Main!A1"], [])


def test_a_validity_warning_names_its_cell_after_every_recalculation(calls):
    book = book_of({"A1": 101, "B2": "=VD_TWICE(A1)"})
    for _ in range(2):
        assert findings(book) == [("warning", "validity", "Main!B2")]
        book.write("Main!C1", [[1]])
    book.write("Main!A1", [[1]])
    assert findings(book) == []


@pytest.mark.parametrize("closing", ["=A1", "=IFERROR(A1,0)"])
def test_a_circular_reference_is_named_even_if_its_error_is_caught(closing):
    [finding] = validate(book_of({"A1": "=B1+1", "B1": "=C1", "C1": closing})).findings
    assert finding.severity == "error"
    assert "Main!A1 → Main!B1 → Main!C1 → Main!A1" in finding.message


def test_a_chain_of_formulas_may_be_far_longer_than_pythons_stack():
    assert cell(book_of({"A1": [f"=A{row + 2}+1" for row in range(3000)]}), "A1") == 3000


def test_a_long_loop_is_still_found():
    book = book_of({"A1": [*(f"=A{row + 2}" for row in range(99)), "=A1"]})
    assert "circular reference" in cell(book, "A1").reason


def test_a_range_in_a_plain_formula_meets_the_formulas_row():
    book = book_of({"A1": [1, 2], "B2": "=10*x", "B3": "=10*x"}, {"x": "Main!$A$1:$A$2"})
    assert (cell(book, "B2"), cell(book, "B3")) == (20, CellError("#VALUE!"))


def test_a_formula_on_which_excel_and_libreoffice_differ_is_refused():
    book = book_of({"A1": [1, 2], "B1": "=IFERROR(SUMPRODUCT(IF(A1:A2>1,1,0)),0)"})
    assert "array formula" in cell(book, "B1").reason


@pytest.mark.parametrize(
    "saved",
    [
        "[1]!VD_TWICE(A1)",
        "'C:\\Users\\J O''Neil\\AddIns\\xlvd.xlam'!VD_TWICE(A1)",
        "xlvd.xlam!vd_twice(A1)",
        "_xll.VD_TWICE(A1)",
        "_xludf.VD_TWICE(A1)",
        "_xlfn.SINGLE(VD_TWICE(_xlfn.SINGLE(A1:A2)))",
        "@VD_TWICE(@A1:A2)",
        "_xlfn.LET(_xlpm.a,A1,_xlfn.IFS(_xlpm.a&gt;0,2*_xlpm.a))",
        'LEN("[1]!VD_F(_xlfn.")-9',
        "+ A1 *\n2",
    ],
)
def test_reads_excels_ways_of_saving_a_formula(calls, saved):
    data = edited(workbook_bytes({"A1": [3, 4], "B1": "=987"}), SHEET, "987", saved)
    assert cell(FileBook.from_bytes(data), "B1") == 6


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUM(A{row}:A{next})", [3, 6, 12]),
        ("SUM($A$1:A{next})", [3, 7, 15]),
        ("SUM(a1:A{next})", [3, 7, 15]),
        ("SUM($A$1:$A$1:A{next})", [3, 7, 15]),
        ("A{next}+A$1", [3, 5, 9]),
        ('"A{row}"&A{next}', ["A12", "A24", "A38"]),
        ('INDIRECT("A{next}")', [2, 4, 8]),
        ("SUM(A{row}:INDEX(A:A,{next}))", [3, 6, 12]),
        ("x+x$1+A{row}*1E1", [18, 28, 48]),
        ("IFNA(#N/A,a+A{row})", [9, 10, 12]),
        ("LET(x,A{row},2*x)", [2, 4, 8]),
    ],
)
def test_formulas_that_are_nearly_alike_down_a_column(formula, expected):
    column = ["=" + formula.format(row=row, next=row + 1) for row in (1, 2, 3)]
    book = book_of({"A1": [1, 2, 4, 8], "B1": column}, dict.fromkeys("ax", "Main!$A$4"))
    assert book.read("Main!B1:B3") == [[each] for each in expected]


def with_shared_formulas():
    data = workbook_bytes({"A1": [1, 2, 3], "B1": ["=901", "=902", "=902"]})
    data = edited(data, SHEET, "<f>901</f>", '<f t="shared" ref="B1:B3" si="0">A1*$A$3</f>')
    return FileBook.from_bytes(edited(data, SHEET, "<f>902</f>", '<f t="shared" si="0"/>'))


def test_shared_formulas():
    assert with_shared_formulas().read("Main!B1:B3") == [[3], [6], [9]]


def test_shared_formulas_outlive_the_cell_that_held_their_text():
    book = with_shared_formulas()
    book.write("Main!B1", [[7]])
    assert FileBook.from_bytes(book.to_bytes()).read("Main!B1:B3") == [[7], [6], [9]]


def test_names_of_a_sheet_of_a_formula_and_in_any_case():
    names = {"load": "Main!$A$1", "'My sheet'!load": "'My sheet'!$A$1", "both": "2*Main!$A$1"}
    book = book_of(
        {"A1": 1, "B1": "=LOAD+'My sheet'!B1", "My sheet!A1": [10], "My sheet!B1": "=load+both"},
        names,
    )
    assert (cell(book, "B1"), book.read("both")) == (13, [[2]])


def test_references_to_a_table():
    def add_table(workbook):
        columns = [
            {"header": "mass"},
            {"header": "dead load", "formula": "=Floors[[#This Row],[mass]]*10"},
        ]
        options = {"name": "Floors", "data": [[1], [2]], "columns": columns}
        workbook.worksheets()[0].add_table("A1:B3", options)

    cells = {"D1": "=SUM(Floors[dead load])", "D2": "=ROWS(Floors[#All])+SUM(Floors[])"}
    assert book_of(cells, decorate=add_table).read("Main!D1:D2") == [[30], [36]]


def test_a_dynamic_array_is_read_whole_and_never_cut_short(calls):
    def add_spill(workbook):
        workbook.worksheets()[0].write_dynamic_array_formula("B1:B2", "=VD_TWICE(A1:A5)")

    book = book_of({"A1": [1, 2], "C1": "=SUM(ANCHORARRAY(B1))"}, decorate=add_spill)
    assert cell(book, "C1") == 6
    book.write("Main!A3", [[3]])
    assert "spills over 3 rows" in cell(book, "C1").reason


@pytest.mark.parametrize(
    ("formula", "named"),
    [
        ("IFERROR(BESSELJ(1,2),0)", "BESSELJ"),
        ("[2]Loads!A1", "[2]Loads!A1"),
        ("SUM(Main:Other!C1)", "several sheets"),
        ('TEXT(46000,"yyyy")', "yyyy"),
        ('CALL("kernel32","Beep","JJJ",1,1)', "CALL"),
        ('WEBSERVICE("x")', "WEBSERVICE"),
        ("program|'argument'!A0", "program"),
        ('__import__("os").getcwd()', "__import__"),
    ],
)
def test_what_cannot_be_evaluated_is_named_and_keeps_its_saved_value(formula, named):
    data = workbook_bytes({"A1": "=987", "B1": "=A1+1"})
    book = FileBook.from_bytes(edited(data, SHEET, "987</f><v>0", f"{formula}</f><v>41"))
    [finding] = validate(book).findings
    assert (finding.severity, finding.kind, finding.cell) == ("warning", "unsupported", "Main!A1")
    assert named in finding.message
    assert FileBook.from_bytes(book.to_bytes()).read("Main!A1:B1") == [[41, 42]]


def test_a_placeholder_is_not_taken_for_a_saved_value():
    book = book_of({"A1": "=BESSELJ(1,2)"})
    for each in (book, FileBook.from_bytes(book.to_bytes())):
        assert "no saved value" in cell(each, "A1").reason


def test_a_misspelt_worksheet_function_gets_a_suggestion(calls):
    assert "did you mean VD_TWICE" in cell(book_of({"A1": "=VD_TWISE(1)"}), "A1").reason


@pytest.mark.parametrize(
    "formula",
    [
        "SUM(ROW(1:9999)*COLUMN(1:1))",
        'REPT("ab",1E+15)',
        'COUNTIF(B1,REPT("*a",60)&"b")/0',
        "(" * 500 + "1" + ")" * 500,
        "1+" * 4000 + "x",
        "-" * 4000 + "x",
        "FACT(1E+15)",
        "ROUND(1,1E+15)/0",
        "loop",
    ],
    ids=lambda formula: formula[:30],
)
def test_outsized_formulas_end_in_an_error_value(formula):
    book = book_of({"A1": f"{{={formula}}}", "B1": "a" * 200}, {"loop": "loop+1"})
    assert isinstance(cell(book, "A1"), CellError)


TANGLE = workbook_bytes(
    {
        "A1": [1, 2, 3],
        "B1": ["=IF(A1>1,A2,B2)", "=SUM(A:A)", "=OFFSET(A1,A1,0)", '=INDIRECT("A"&A2)/A3'],
        "B5": ["=IF(A3=0,C1,1)", '=COUNTIFS(A:A,"",Other!A:A,"")', "=INDEX(A1:A9,A1)"],
        "C1:C2": "{=B1:B2*IFERROR(B4,7)+B5}",
        "Other!B1": "=SUM(Main!B1:C7)",
    }
)
EDITS = st.tuples(
    st.sampled_from(["A1", "A2", "A3", "A4", "A40", "B3"]), st.sampled_from([0, 1, 2, 3, "x", None])
)


@given(st.lists(EDITS, max_size=6))
@settings(max_examples=40)
def test_recalculating_what_a_change_reaches_equals_recalculating_everything(edits):
    book = FileBook.from_bytes(TANGLE)
    book.recalculate()
    for address, typed in edits:
        book.write(f"Main!{address}", [[typed]])
        book.recalculate()
    fresh = FileBook.from_bytes(book.to_bytes())
    assert validate(book) == validate(fresh)
    for area in ("Main!A1:C7", "Other!B1"):
        assert book.read(area) == fresh.read(area)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("A#*2", [20, 40, 60]),
        ("SUM(A#:B#)+$A$#", [21, 42, 63]),
        ("SUM(A$1:A#)", [10, 30, 60]),
        ("A#+#", [11, 22, 33]),
        ("A#+A1#", [110, 220, 330]),
        ('A#&"A#"', ["10A1", "20A2", "30A3"]),
        ("IF(A#>10,A#+first,0)", [0, 30, 40]),
        ('A#+INDIRECT("A"&B#)', [20, 40, 60]),
    ],
)
def test_formulas_that_are_alike_down_a_column_each_read_their_own_row(formula, expected):
    cells = {"A1": [10, 20, 30], "B1": [1, 2, 3], "A11": [100, 200, 300]}
    cells |= {f"C{row}": "=" + formula.replace("#", str(row)) for row in (1, 2, 3)}
    book = book_of(cells, {"first": "Main!$A$1"})
    assert [row[0] for row in book.read("Main!C1:C3")] == expected
