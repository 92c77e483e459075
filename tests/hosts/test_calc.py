"""The workbooks' VBA, the extension and the worker, in a real LibreOffice."""

import io
import shutil

import openpyxl
import pytest

from tests.hosts.buttons import FILES
from tests.hosts.comparing import differences
from tests.support import finished, new_book, value
from xlvd.errors import InputError
from xlvd.hosts.calc.book import from_json
from xlvd.templates.catalogue import press
from xlvd.udfs import FUNCTIONS
from xlvd.udfs.cells import CellError
from xlvd.workbook.file_book import FileBook

SITE = '"code=EC8; ground=B; ag=0.3"'  # plateau: 0.3 g × 1.2 × 2.5 η


@pytest.fixture
def calc(office, self_test_path):
    office.open(self_test_path)
    return office


def entered(calc, formula, address="H1"):
    grid = from_json(calc.enter_formula(address, formula))
    return grid if ":" in address else grid[0][0]


def test_the_self_test_passes_only_once_it_has_run(calc):
    assert not calc.is_modified()
    assert calc.book.read("verdict") == [["NOT RUN"]]
    message, ok = calc.click("Run the self-test")
    assert ok, [row for row in calc.sheets()["Test"] if "FAIL" in row]
    assert message.startswith("PASS")


def test_every_wrapper_compiles_and_reaches_python(calc):
    before = calc.host("calls")
    for name, function in FUNCTIONS.items():
        calc.enter_formula("H1", f"={name}({';'.join(['failing'] * len(function.parameters))})")
        assert calc.host("calls") == before + 1, name
        before += 1


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("=VD_C_NL(-1;1;1)", "#NUM!"),
        ('=VD_C_NL("x";1;1)', "#VALUE!"),
        ("=VD_C_NL(1;1)", "#VALUE!"),
        ("=VD_C_NL(1;1;blank)", "#VALUE!"),
        ("=VD_C_NL(1;1;failing)", "#N/A"),
        ("=VD_C_NL(1;1;1/0)", "#DIV/0!"),
        ("=VD_FIRST_TEXT($Data.A4:B5)", "#N/A"),
    ],
)
def test_bad_input_gives_real_error_values(calc, formula, code):
    assert entered(calc, formula) == CellError(code)
    assert entered(calc, "=ISERROR(H1)", "H2") == 1


def test_an_error_fills_an_array_formula(calc):
    assert entered(calc, "=VD_TABLE(1;-1;1)", "H1:I2") == [[CellError("#NUM!")] * 2] * 2


def test_a_whole_column_is_taken(calc):
    entered(calc, "=42", "Z300")
    assert entered(calc, "=VD_FIRST_TEXT(Z:Z)") == 42


def test_a_gap_takes_the_default_and_zero_stays_zero(calc):
    assert entered(calc, f"=VD_SPECTRUM({SITE};0.3;)") == pytest.approx(0.9)
    assert entered(calc, f"=VD_SPECTRUM({SITE};0.3;0)") == pytest.approx(0.9 * 2**0.5)


def test_a_gap_that_cannot_be_told_from_zero_is_refused(calc):
    entered(calc, f"=VD_SPECTRUM({SITE};0.3;0)", "H2")
    assert entered(calc, f"=VD_SPECTRUM({SITE};0.3;)") == CellError("#VALUE!")
    assert "leaves damping empty" in calc.choose_from_menu("Why this error?")[0]


def test_the_menu_gives_the_reason_for_the_selected_error(calc):
    entered(calc, f"=VD_SPECTRUM({SITE};0.3;5)", "H1")
    entered(calc, "=VD_C_NL(-1;1;1)", "H2")
    entered(calc, "=VD_FIRST_TEXT(H1)", "H3")
    reason = "#NUM! VD_SPECTRUM: damping is 5: give a fraction, 0.05 for 5 %"
    calc.select("H1")
    assert calc.choose_from_menu("Why this error?") == [reason, False]
    calc.select("H3")
    message, _ = calc.choose_from_menu("Why this error?")
    assert reason in message and "VD_FIRST_TEXT" not in message


def test_a_relative_path_starts_at_the_workbook(calc, tmp_path):
    (tmp_path / "pulse é.txt").write_text("0 0\n0.01 0.1\n0.02 -0.2\n0.03 0\n")
    assert entered(calc, '=INDEX(VD_RECORD("pulse é.txt";"g");3;2)') == -0.2


def test_a_second_workbook_changes_nothing_in_the_first(calc, self_test_path, tmp_path):
    (tmp_path / "pulse.txt").write_text("0 0\n0.01 0.1\n0.02 -0.2\n0.03 0\n")
    (tmp_path / "other").mkdir()
    calc.open_beside(shutil.copy(self_test_path, tmp_path / "other"))
    calc.turn_to(self_test_path)
    assert entered(calc, '=INDEX(VD_RECORD("pulse.txt";"g");3;2)') == -0.2
    assert calc.click("Run the self-test")[1]
    assert calc.book.read("verdict")[0][0].startswith("PASS")


@pytest.mark.thorough
def test_a_workbook_that_calc_saved_keeps_its_results_and_buttons(calc, tmp_path):
    new_book("five-step").save(tmp_path / "school.xlsm")
    calc.open(tmp_path / "school.xlsm")
    before = calc.buttons(), calc.count_buttons()
    calc.click("Run time history")
    assert calc.is_modified()
    verdict = calc.book.read("verdict")
    for folder in (tmp_path / "first", tmp_path / "second"):
        folder.mkdir()
        calc.open(calc.book.save_copy(folder))
        assert (calc.buttons(), calc.count_buttons()) == before
    assert (calc.book.read("verdict"), calc.book.read("run_state")) == (verdict, [["current"]])
    calc.enter("alpha", 0.3)
    assert calc.book.read("verdict")[0][0].startswith("STALE")
    assert calc.click("Run time history")[1]
    assert not calc.book.read("verdict")[0][0].startswith("STALE")


def test_with_macros_disabled_saved_values_show_but_none_outlives_its_input(calc, tmp_path):
    book = new_book("five-step")
    book.save(tmp_path / "school.xlsm")
    calc.open(tmp_path / "school.xlsm", False)
    assert calc.book.read("c_nl_x") == [[pytest.approx(value(book, "c_nl_x"))]]
    calc.enter("alpha", 0.3)
    assert isinstance(calc.book.read("c_nl_x")[0][0], CellError)
    assert not calc.choose_from_menu("Run time history")[1]


def test_the_menu_checks_what_is_not_yet_saved(calc, tmp_path):
    book = new_book("five-step")
    book.save(tmp_path / "school.xlsm")
    calc.open(tmp_path / "school.xlsm")
    calc.enter("xi_target_x", 30)
    message, ok = calc.choose_from_menu("Check")
    assert not ok and book.address("xi_target_x") in message and "0.3 for 30 %" in message


def test_the_menu_makes_and_opens_a_new_workbook_but_replaces_none(calc, tmp_path):
    path = tmp_path / "new.xlsm"
    assert calc.choose_from_menu("Self-test", tmp_path / "new") == ["", True]
    assert path.as_uri() in calc.open_urls()
    calc.open(tmp_path / "self-test.xlsm")
    message, ok = calc.choose_from_menu("Self-test", path)
    assert not ok and "exists" in message


def test_the_book_fills_a_range_from_its_top_and_empties_the_rest(calc):
    book = calc.book
    book.write("storeys", [["a", "b", "c"], [1, 2, 3]])
    book.write("storeys", [["#N/A", CellError("#N/A")], ["'1"]])
    assert book.read("storeys") == [["#N/A", CellError("#N/A"), None], ["'1", None, None]]
    assert (book.size("storeys"), book.address("storeys", 1, 2)) == ((2, 3), "Data!C2")
    book.show_rows("written", 2)
    assert calc.visible_rows("written") == [True, True, False, False, False]
    with pytest.raises(InputError, match="name other is missing"):
        book.read("other")


def test_a_button_renews_an_array_that_was_read_while_calculation_was_off(calc):
    entered(calc, "=1", "H1")
    entered(calc, "=2*H1", "H2")
    assert entered(calc, "=H2*ROW()", "H3:H4") == [[6], [8]]
    calc.calculate_by_hand()
    calc.enter_formula("H1", "10")
    calc.sheets()
    calc.click("Run the self-test")
    assert [row[7] for row in calc.sheets()["Test"][2:4]] == [60, 80]


@pytest.mark.thorough
def test_no_array_is_left_stale_by_a_button(calc, tmp_path, reference):
    """With automatic calculation off meanwhile, Summary kept a reason that had gone."""
    book, paths = FileBook.from_bytes(finished("viscoelastic-mse")), FILES["import_material"]
    book.save(tmp_path / "design.xlsm")
    calc.open(tmp_path / "design.xlsm")
    press(book, "import_material", [reference / each for each in paths])
    assert calc.click("Import test table", *(reference / each for each in paths))[1]
    assert differences(calc, book) == []


@pytest.mark.thorough
def test_charts_that_were_saved_hidden_are_drawn_after_a_run(calc, tmp_path):
    book = new_book("time-history")
    press(book, "view")
    book.save(tmp_path / "design.xlsm")
    calc.open(tmp_path / "design.xlsm")
    saved = calc.book.save_copy(tmp_path)
    calc.open(saved)
    assert calc.charts("Time history") == []
    calc.click("Run time history")
    drawn, rooms = zip(*calc.charts("Time history"), strict=True)
    assert len(drawn) == 4 and drawn == pytest.approx(rooms, rel=0.01)

    calc.close()
    headless = FileBook.open(saved)
    press(headless, "run")
    sheet = openpyxl.load_workbook(io.BytesIO(headless.to_bytes()))["Time history"]
    assert {each.anchor.to.row - each.anchor._from.row for each in sheet._charts} == {16}


def test_a_protected_sheet_is_named(calc):
    calc.protect("drawn")
    message, ok = calc.click("Run the self-test")
    assert not ok and "sheet Data is protected" in message
