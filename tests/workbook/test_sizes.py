"""Long formulas and long ranges, and sums that cancel."""

import pytest

from tests.workbook.books import book_of


def test_running_totals_keep_cells_in_step_with_the_rows():
    rows = 1500
    totals = [f"=SUM($A$1:A{row})" for row in range(1, rows + 1)]
    book = book_of({"A1": [1] * rows, "B1": totals})
    assert book.read(f"Main!B1:B{rows}") == [[row] for row in range(1, rows + 1)]
    assert sum(map(len, book.calculation._grids.values())) < 40 * rows  # whole, 750 a row
    book.write("Main!A700", [[11]])
    assert book.read("Main!B699:B700") + book.read(f"Main!B{rows}") == [[699], [710], [rows + 10]]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("+".join(["A1"] * 301), 602),
        ("-".join(["A1*2"] * 1200), 4 - 4 * 1199),
        ("&".join(['"a+"'] * 400), "a+" * 400),
        ("SUM(" + "+".join(["-A1^2"] * 300) + ",{1,2;3,4})", 1210),  # Excel negates first
        ("IF(A1=1,0," * 63 + "A1" + ")" * 63, 2),
    ],
    ids=lambda each: str(each)[:12],
)
def test_a_formula_may_be_as_long_as_excel_allows(formula, value):
    assert book_of({"A1": 2, "B1": f"={formula}"}).read("Main!B1") == [[value]]


def test_only_the_last_operation_makes_0_of_a_sum_that_cancels():
    book = book_of({})
    assert book.evaluate("0.5-0.4-0.1") == 0
    assert book.evaluate("1*(0.5-0.4-0.1)") == book.evaluate("(0.5-0.4-0.1)") == 0.5 - 0.4 - 0.1
