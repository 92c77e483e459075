"""What a newcomer meets: the blank workbook, the tabs and the summary."""

import functools
import io

import openpyxl
import pytest

from tests.support import column, finished, kinds, value
from xlvd.templates.catalogue import build, press
from xlvd.udfs.cells import CellError
from xlvd.workbook.file_book import FileBook


@pytest.mark.parametrize("kind", kinds("five-step"))
def test_a_blank_workbook_names_its_next_input_and_has_no_example_and_no_error(kind):
    book = FileBook.from_bytes(build(kind, blank=True))
    press(book, "view")
    assert value(book, "verdict").startswith("INPUT NEEDED at Inputs!")
    assert column(book, "storey_height") == []
    assert value(book, "site_code") is None
    sheets = openpyxl.load_workbook(io.BytesIO(book.to_bytes()), read_only=True)
    titles = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
    assert len(titles) <= 12
    assert (titles[0], titles[-1]) == ("Summary", "Checks")
    for title in titles:
        cells = book.read(f"'{title}'!A1:T1500")
        assert not [cell for row in cells for cell in row if isinstance(cell, CellError)]


@functools.cache
def school():
    return FileBook.from_bytes(finished("five-step"))


def printed(title):
    """The text of a sheet's rows that are in view."""
    sheet = school().document.sheets[title]
    hidden = {int(row.get("r")) for row in sheet.root.iter("{*}row") if row.get("hidden")}
    first = school().area(f"'{title}'!A1").top
    rows = enumerate(school().read(f"'{title}'!A1:L3000"), first)
    return [
        " ".join(str(cell) for cell in cells if cell not in (None, ""))
        for number, cells in rows
        if number - first + 1 not in hidden and any(cells)
    ]


def test_the_summary_has_the_order_and_the_checks_that_govern():
    rows = printed("Summary")
    assert sum(row.startswith("Dampers to order") for row in rows) == 1
    assert next(row for row in rows if row.startswith("Stroke capacity")).endswith(" mm")
    force = next(row for row in rows if row.startswith("Force capacity"))
    assert str(value(school(), "order_force_x")) in force
    largest = max(each for each in column(school(), "xlvd_utilisations")[:8] if each != "–")
    assert any(str(largest) in row for row in rows)
