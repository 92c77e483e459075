"""Regional settings change nothing: templates in a real LibreOffice that is set to Italian."""

import pytest

from tests.hosts.comparing import differences
from tests.hosts.office import Office, scratch_machine
from tests.support import finished, set_inputs, value
from xlvd.cli import main
from xlvd.hosts.calc import installation
from xlvd.templates.catalogue import KINDS, press
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.validation import check_file, validate

pytestmark = pytest.mark.apart
NTC = {"ag": 0.261, "f0": 2.36, "tc_star": 0.347, "soil": "C", "s": 1.35, "ag_sld": 0.104}


@pytest.fixture(scope="module")
def italian(tmp_path_factory):
    machine = scratch_machine(tmp_path_factory.mktemp("office"), "it-IT")
    installation.install(machine)
    with Office(machine) as running:
        yield running


def faults(findings):
    """A message may quote a number, with the sign of whichever program worked it out."""
    return [(each.severity, each.kind, each.cell) for each in findings]


def numbers_apart(calc, book):
    """The numbers and error values in which Calc differs from the headless engine."""
    return [each for each in differences(calc, book) if not isinstance(each[1], str)]


def test_typing_a_choice_shows_its_inputs_and_formulas_refuse_typing(italian, tmp_path):
    (tmp_path / "design.xlsm").write_bytes(finished("time-history"))
    italian.open(tmp_path / "design.xlsm")
    assert italian.visible_rows("site_ntc_ag") == [False]
    italian.type("site_code", "NTC 2018")
    assert italian.visible_rows("site_ntc_ag") == [True]
    italian.undo()
    assert value(italian.book, "run_state") == "current"
    assert italian.visible_rows("site_ntc_ag") == [False]

    italian.redo()
    italian.type("site_ntc_ag", "0,26")
    italian.type("gravity", "10")
    assert (value(italian.book, "site_ntc_ag"), value(italian.book, "gravity")) == (0.26, 9.81)
    assert value(italian.book, "verdict").startswith("INPUT ERROR at Site!")


@pytest.mark.parametrize("kind", KINDS)
def test_open_edit_run_check_and_save(italian, kind, tmp_path):
    book = FileBook.from_bytes(finished(kind), tmp_path)
    book.save(tmp_path / "design.xlsm")
    italian.open(tmp_path / "design.xlsm")
    assert italian.enter_formula("Z1", '=""&0.3') == [["0,3"]]
    assert value(italian.book, "run_state") == "current"

    changes = {"site_code": "NTC 2018"} | {f"site_ntc_{key}": each for key, each in NTC.items()}
    set_inputs(book, **changes)
    for name, typed in changes.items():
        italian.enter(name, typed)
    assert value(italian.book, "verdict").startswith("STALE")

    press(book, "run")
    expected = validate(book)
    assert italian.click("Run time history")[1]
    assert value(italian.book, "verdict")[:5] == expected.verdict[:5] != "STALE"
    assert numbers_apart(italian, book) == []
    message, is_sound = italian.choose_from_menu("Check")
    assert is_sound == expected.sound, message

    saved = italian.book.save_copy(tmp_path)
    assert faults(check_file(saved).findings) == faults(expected.findings)
    assert main(["check", str(saved)]) == (0 if expected.sound else 1)
    assert value(FileBook.open(saved), "run_state") == "current"
