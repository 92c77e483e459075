"""`xlvd upgrade`, and `run`, `check` and the buttons on a workbook of format 1."""

from pathlib import Path

import pytest

from tests.support import built, column, finished, value
from tests.upgrade.released import old_book, released, with_cells
from xlvd.cli import main
from xlvd.errors import InvalidInput
from xlvd.hosts import commands
from xlvd.templates.catalogue import press
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.validation import altered, check_file


@pytest.fixture
def xlvd(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("school.xlsm").write_bytes(released("filled"))

    def run(*arguments):
        return main(list(arguments)), "".join(capsys.readouterr())

    return run


def files():
    return sorted(each.name for each in Path().iterdir())


def test_upgrading_in_place_keeps_the_original_and_any_earlier_copy(xlvd):
    Path("school.format1.xlsm").write_text("an earlier copy")
    status, said = xlvd("upgrade", "school.xlsm")
    assert status == 0
    assert "The original is school.format1-2.xlsm" in said
    assert Path("school.format1.xlsm").read_text() == "an earlier copy"
    assert Path("school.format1-2.xlsm").read_bytes() == released("filled")
    book = FileBook.open("school.xlsm")
    assert (value(book, "xlvd_format"), value(book, "run_state")) == (FORMAT_VERSION, "current")
    assert column(book, "record_names") == ["pulse1", "pulse2", "pulse3"]
    kinds = {each.kind for each in check_file(Path("school.xlsm")).findings}
    assert not kinds & {"overwritten", "input", "error", "stale"}


def test_a_workbook_of_todays_format_is_left_alone(xlvd):
    Path("school.xlsm").write_bytes(finished("time-history"))
    assert xlvd("upgrade", "school.xlsm")[1].endswith("Nothing was changed.\n")
    assert files() == ["school.xlsm"]
    assert Path("school.xlsm").read_bytes() == finished("time-history")


@pytest.mark.parametrize(
    ("other", "arguments", "words"),
    [("new.xlsm", ["-o", "new.xlsm"], "exists"), ("~$school.xlsm", [], "is open in Excel")],
)
def test_a_refusal_changes_nothing(xlvd, other, arguments, words):
    Path(other).write_text("someone's work")
    status, said = xlvd("upgrade", "school.xlsm", *arguments)
    assert status != 0 and words in said
    assert files() == sorted(["school.xlsm", other])
    assert Path("school.xlsm").read_bytes() == released("filled")


def test_run_upgrades_on_its_way_and_reads_addresses_as_the_old_workbook_has_them(xlvd):
    status, said = xlvd("run", "school.xlsm", "--set", "Inputs!F11=4", "--set", "xi_inherent=3%")
    assert status == 0
    assert "Upgraded from format 1" in said and "The original is school.format1.xlsm" in said
    assert Path("school.format1.xlsm").read_bytes() == released("filled")
    book = FileBook.open("school.xlsm")
    assert (value(book, "ductility_limit"), value(book, "xi_inherent")) == (4, 0.03)
    assert value(book, "run_state") == "current"


def test_a_refused_run_leaves_the_old_file_alone_and_says_whose_cells_it_names(xlvd):
    status, said = xlvd("run", "school.xlsm", "--set", "xi_inherent=much")
    assert status == 1 and f"these are the cells of format {FORMAT_VERSION}" in said
    assert files() == ["school.xlsm"]
    assert Path("school.xlsm").read_bytes() == released("filled")


def test_the_buttons_of_an_old_workbook_point_to_the_upgrade_and_its_formulas_calculate():
    book = old_book("filled")
    with pytest.raises(InvalidInput, match=r'"Upgrade".*xlvd upgrade'):
        press(book, "run")
    book.write("storey_mass", [[400.0]] * 6)
    assert value(book, "total_mass") == 2400
    assert value(book, "verdict").startswith("STALE")


def test_check_passes_an_untouched_workbook_whose_rule_has_been_corrected(xlvd):
    Path("school.xlsm").write_bytes(released("five-step"))
    status, said = xlvd("check", "school.xlsm")
    assert status == 0 and "shows none, but its formula gives 1.3" in said
    assert files() == ["school.xlsm"]
    assert Path("school.xlsm").read_bytes() == released("five-step")


def test_repair_restores_what_was_typed_over_and_keeps_the_users_work(xlvd):
    typed = {
        "total_mass": 999.0,
        "Inputs!A1": "Mine",
        "xi_inherent": 0.03,
        "Inputs!R1": "=total_mass",
    }
    with_cells(finished("time-history"), typed).save("school.xlsm")
    assert all("`xlvd repair`" in each.message for each in altered(FileBook.open("school.xlsm")))
    status, said = xlvd("repair", "school.xlsm")
    assert status == 0 and files() == ["school.altered.xlsm", "school.xlsm"]
    assert "'Inputs (kept)'!R1 was 999 and is" in said and "protection" not in said
    book = FileBook.open("school.xlsm")
    assert book.document.sheets["Inputs (kept)"].root.find("{*}sheetProtection") is None
    assert altered(book) == []
    assert value(book, "'Inputs (kept)'!R1") == sum(column(book, "storey_mass"))
    assert value(book, "'Inputs (kept)'!A1") == "Mine"
    assert (value(book, "xi_inherent"), value(book, "run_state")) == (0.03, "current")


def test_the_repair_button_writes_a_copy_with_what_is_not_yet_saved(xlvd, tmp_path):
    class Open:
        path = tmp_path / "school.xlsm"

        def save_copy(self, folder):
            typed = {"total_mass": 999.0, "xi_inherent": 0.03}
            with_cells(built("time-history"), typed).save(folder / "copy.xlsm")
            return folder / "copy.xlsm"

    reply = commands.do(Open(), "repair", [])
    assert reply.opens == tmp_path / "school.repaired.xlsm"
    assert Path("school.xlsm").read_bytes() == released("filled")
    book = FileBook.open(reply.opens)
    assert altered(book) == [] and value(book, "xi_inherent") == 0.03
