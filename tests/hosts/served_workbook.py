"""A workbook with Excel's object model, as far as xlvd uses it, calculated by the headless engine.

pyOpenVBA's own workbook is closer to Excel in how it takes typed values, but cannot calculate a
template. This one holds Excel's rule of manual calculation, by refusing a stale read.
"""

from pathlib import Path

from pyopenvba.interpreter._objects import VBACollection, VBAObject, member, method, setter
from pyopenvba.interpreter._values import EMPTY

from tests.hosts.pywin32_stand_in import ERROR_BASE, to_python
from xlvd.udfs.cells import CellError
from xlvd.workbook.addresses import parse_area

ERRORS = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036}
ERRORS["#N/A"] = 2042
MANUAL_BREAK = -4135  # xlPageBreakManual


def sent(cell):
    return ERROR_BASE + ERRORS[cell.code] if isinstance(cell, CellError) else cell


def typed(value):
    if not isinstance(value, str):
        return value
    assert value in ERRORS or value[:1] in ("", "'"), f"Excel would interpret {value!r}"
    return CellError(value) if value in ERRORS else value[1:] or None


class Workbook(VBAObject):
    active_sheet = None  # no cell is selected

    def __init__(self, excel, file, full_name):
        """Becomes the active workbook. `file` is a FileBook."""
        self.excel, self.file, self.full_name = excel, file, str(full_name)
        self.stale = False
        excel.Workbooks().vba_get("Add")  # the model's settings need one of its own
        excel.active_book = self
        excel.on_calculation = self.calculate

    def calculate(self):
        self.file.recalculate()
        self.stale = False

    @member
    def Application(self):
        return self.excel

    @member
    def FullName(self):
        return self.full_name

    @member
    def Name(self):
        return Path(self.full_name).name

    @member
    def Names(self):
        return Names(self.file.document.names)

    @member
    def Worksheets(self):
        return Worksheets(self)

    @method
    def SaveCopyAs(self, path):
        Path(path).write_bytes(self.file.to_bytes())
        return EMPTY


class Names(VBACollection):
    def __init__(self, names):
        self.names = [Name(sheet, each) for (sheet, _), each in names.items()]

    def vba_items(self):
        return self.names


class Name(VBAObject):
    def __init__(self, sheet, defined):
        self.sheet, self.defined = sheet, defined

    @member
    def Name(self):
        return f"{self.sheet}!{self.defined.name}" if self.sheet else self.defined.name

    @member
    def RefersTo(self):
        return f"={self.defined.value}"


class Worksheets(VBAObject):
    def __init__(self, book):
        self.book = book

    @method
    def Item(self, title):
        return Worksheet(self.book, title)


class Worksheet(VBAObject):
    def __init__(self, book, title):
        self.book, self.cells = book, book.file.document.sheets[title]

    @member
    def ProtectContents(self):
        return True

    @setter("Visible")
    def show(self, value):
        self.book.file.document.show_sheet(self.cells.name)

    @method
    def Range(self, address):
        assert len(address) <= 255, "Excel would refuse the address"
        return Range(self.book, *(parse_area(self.cells.name, at) for at in address.split(",")))

    @member
    def Cells(self):
        return self.Range("A:XFD")

    @member
    def UsedRange(self):
        return self.Range(f"1:{max([1, *self.cells.values, *self.cells.formulas])}")


class Range(VBAObject):
    def __init__(self, book, *areas):
        self.book, self.areas, self.area = book, areas, areas[0]

    @member
    def Locked(self):
        return False

    @member
    def Row(self):
        return self.area.top

    @member
    def Rows(self):
        return self

    @member
    def Count(self):
        return self.area.height

    @member
    def Value2(self):
        assert not self.book.stale, f"{self.area} was read before Excel had calculated"
        rows = tuple(tuple(map(sent, row)) for row in self.book.file.calculation.read(self.area))
        return rows[0][0] if self.area.height == self.area.width == 1 else rows

    @setter("Value2")
    def write(self, value):
        rows = to_python(value)
        assert (len(rows), len(rows[0])) == (self.area.height, self.area.width)
        self.book.file.write(str(self.area), [[typed(cell) for cell in row] for row in rows])
        self.book.stale = True

    @method
    def ClearContents(self):
        self.book.file.write(str(self.area), [])
        self.book.stale = True
        return EMPTY

    @setter("Hidden")
    def hide(self, value):
        for area in self.areas:
            self.book.file.show_rows(str(area), 0 if value else area.height)

    @setter("PageBreak")
    def break_page(self, value):
        sheet = self.book.file.document.sheets[self.area.sheet]
        is_added = value == MANUAL_BREAK
        sheet.page_starts = sorted({*sheet.page_starts, self.area.top}) if is_added else []
