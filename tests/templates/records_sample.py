"""A workbook that holds only Site, Records and the Basis that they read."""

from functools import cache
from pathlib import Path

from tests.support import column, value
from tests.verification.buildings import frame
from xlvd.templates.kit import YES_NO, Workbook
from xlvd.templates.kit.button_actions import press_button
from xlvd.templates.kit.render import render
from xlvd.templates.records import add_records, design_suite
from xlvd.templates.records.suite import rule_of, site_of
from xlvd.templates.site import add_site
from xlvd.templates.verification.basis_sheet import Wishes, add_basis
from xlvd.udfs.site import read_basis
from xlvd.verification import Basis, Planes
from xlvd.verification._records import record_doubts
from xlvd.workbook.file_book import FileBook


@cache
def declare():
    workbook = Workbook("sample", "Sample", "A sample.", "None.", ["Run."], ["None."], [])
    sheet = workbook.sheet("Inputs", "Building")
    sheet.section("Building")
    sheet.input("period", "T_1", "Period", 1.0, "s")
    sheet.input("xi_inherent", "ξ_i", "Inherent damping", 0.03)
    sheet.input("xi_total", "ξ", "Total damping", 0.2)
    sheet.input("plan", "", "In plan", "No", rule=YES_NO)
    sheet.line("plan_used", "", "In plan", 'plan="Yes"')
    sheet.line("twist_used", "", "In pairs", "plan_used")
    sheet.line("sa", "Sa", "Ordinate", "VD_SPECTRUM(site,period)", "g", summary=True)
    add_site(workbook, {"code": "EC8", "ground": "B", "ag": 0.3})
    add_records(workbook, "period")
    add_basis(workbook, Wishes(example={"drift_site": 0.005}))
    return workbook


@cache
def _built():
    return render(declare(), None)


def new_sample():
    book = FileBook.from_bytes(_built(), Path.cwd())
    book.recalculate()
    return book


def press(book, key, paths=()):
    return press_button(declare(), book, key, paths)


def unmet(book):
    return {row[0]: row[5] for row in book.read("xlvd_checks") if row[5] in ("FAIL", "WARNING")}


def reasons(book):
    return column(book, "xlvd_reasons")[: int(value(book, "xlvd_reason_count"))]


def doubts(book):
    """What `verify` says of these records, under the code and the rule that the sheets give."""
    site = site_of(book)
    code = read_basis("site", [[value(book, "site")]])
    basis = Basis(site, code, {"drift_site": 0.005}, record_rule=rule_of(book))
    found = record_doubts(Planes({"X": frame()}), basis, design_suite(book))
    return " ".join(each.text for each in found)


def problems(book):
    return [problem for problem in column(book, "xlvd_input_problems") if problem]
