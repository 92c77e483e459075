import json
import math
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.support import column, finished, value
from tests.workbook.books import parts_of, workbook_bytes
from xlvd import __version__
from xlvd.cli import main, parser
from xlvd.templates.catalogue import KINDS
from xlvd.workbook.file_book import FileBook

PULSE = "".join(f"{0.2 * math.sin(0.2 * i + i * i / 4000):.5f}\n" for i in range(600))


@pytest.fixture
def xlvd(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder that holds school.xlsm: its status, output and complaints."""
    monkeypatch.chdir(tmp_path)
    Path("school.xlsm").write_bytes(finished("five-step"))

    def run(*arguments):
        status = main([str(each) for each in arguments])
        return status, *capsys.readouterr()

    return run


def untouched():
    return Path("school.xlsm").read_bytes() == finished("five-step")


def in_a_process(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    environment |= options.pop("env", {})
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment} | options
    return subprocess.run([sys.executable, "-m", "xlvd", *arguments], **options)


def test_version():
    assert in_a_process("--version").stdout.decode().strip() == f"xlvd {__version__}"


def test_running_again_in_a_process_changes_no_byte_and_loads_no_needless_library(xlvd):
    settings = {"PYTHONUNBUFFERED": "", "PYTHONPROFILEIMPORTTIME": "1"}
    done = in_a_process("run", "school.xlsm", env=settings)
    assert done.returncode == 0 and untouched()
    assert done.stdout.decode().splitlines()[-1].startswith("Saved school.xlsm")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert "numba" in loaded
    assert not loaded & {"matplotlib", "openpyxl", "pyopenvba", "xlsxwriter", "xlwings"}


def test_help_lists_every_template():
    assert set(KINDS) <= set(parser.KINDS)


def test_new_writes_a_finished_workbook_and_replaces_none_unasked(xlvd):
    Path("mine.xlsm").write_text("mine")
    status, _, complaint = xlvd("new", "five-step", "mine.xlsm")
    assert (status, Path("mine.xlsm").read_text()) == (1, "mine")
    assert "--force" in complaint
    assert xlvd("new", "five-step", "mine.xlsm", "--force")[0] == 0
    assert Path("mine.xlsm").read_bytes() == finished("five-step")


def test_run_prints_the_design_and_saves_values_that_any_reader_sees(xlvd):
    status, output, _ = xlvd("run", "school.xlsm", "-o", "out.xlsm", "--set", "dampers_x=8", "-v")
    book, before = FileBook.open("out.xlsm"), FileBook.open("school.xlsm")
    assert status == 0 and untouched()
    assert all(word in output for word in ("c_nl_x", "30 %", "PASS ", value(book, "verdict")))
    area = book.area("c_l_x")
    saved = openpyxl.load_workbook("out.xlsm", data_only=True, read_only=True)[area.sheet][area.a1]
    assert 8 * saved.value == pytest.approx(value(before, "dampers_x") * value(before, "c_l_x"))
    macros = "xl/vbaProject.bin"
    assert (
        parts_of(Path("out.xlsm").read_bytes())[macros] == parts_of(finished("five-step"))[macros]
    )


def test_a_failing_design_is_saved_and_check_is_the_gate(xlvd):
    status, output, _ = xlvd("run", "school.xlsm", "--set", "drift_limit=0.01%", "--json")
    report = json.loads(output)
    assert (status, report["saved"], report["sound"]) == (0, "school.xlsm", False)
    assert report["verdict"].startswith("FAILS")
    assert {each["limit"] for each in report["checks"] if each["status"] == "FAIL"} == {0.0001}
    assert report["design"]["xi_viscous_x"]["value"] == pytest.approx(0.3)
    status, output, _ = xlvd("check", "school.xlsm", "--json")
    errors = [each for each in json.loads(output)[0]["findings"] if each["severity"] == "error"]
    assert status == 1
    assert {(each["kind"], each["cell"].split("!")[0]) for each in errors} == {("check", "Checks")}
    assert "≤ 0.01 % is not met" in errors[0]["message"]


def test_bad_input_names_its_cell_and_cause_and_leaves_the_file(xlvd):
    status, output, complaint = xlvd("run", "school.xlsm", "--set", "period_x=fast")
    assert (status, output) == (1, "") and untouched()
    assert FileBook.open("school.xlsm").address("period_x") in complaint
    assert "the text 'fast'" in complaint


def test_optimise_comes_before_export_whatever_their_order(xlvd):
    status, output, _ = xlvd("run", "school.xlsm", "--export", "model", "--optimise", "--json")
    assert status == 0 and any("Optimise" in line for line in json.loads(output)["messages"])
    assert list(Path("model").glob("*optimised*"))
    assert value(FileBook.open("school.xlsm"), "optimise_state") == "current"


def test_a_refusal_is_also_given_as_json(xlvd):
    report = json.loads(xlvd("run", "school.xlsm", "--set", "alpha=x", "--json")[1])
    assert report["saved"] is None
    assert [each["kind"] for each in report["findings"]] == ["input"]


def test_a_missing_and_a_truncated_record(xlvd, reference):
    whole = (reference / "files/peer/RSN6_IMPVALL.I_I-ELC180.AT2").read_bytes()
    Path("cut.AT2").write_bytes(whole[: len(whole) // 2])
    for name in ("absent.AT2", "cut.AT2"):
        status, _, complaint = xlvd("run", "school.xlsm", "--records", name)
        assert status == 1 and name in complaint and untouched()


def test_a_plain_record_needs_its_units_each_time_and_its_name_stays_text(xlvd):
    Path("=1+1.txt").write_text(PULSE)
    run = ("run", "school.xlsm", "--records", "=1+1.txt", "--dt", "0.01")
    assert xlvd(*run, "--units", "g")[0] == 0
    book = FileBook.open("school.xlsm")
    [name] = column(book, "tha_records_name_x")
    area = book.area(book.address("tha_records_name_x"))
    saved = openpyxl.load_workbook("school.xlsm", read_only=True)[area.sheet][area.a1]
    assert name.startswith("=1+1") and (saved.value, saved.data_type) == (name, "s")
    status, _, complaint = xlvd(*run)
    assert status == 1 and "units" in complaint


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["--press", "launch"], 1, "no button 'launch'"),
        (["--press", "import_records"], 1, "needs its files"),
        (["--units", "g"], 1, "--records"),
        (["-o", "out.xlsx"], 2, "must end in .xlsm"),
        (["-o", "absent/out.xlsm"], 2, "does not exist"),
    ],
)
def test_options_that_cannot_work(xlvd, arguments, status, cause):
    result = xlvd("run", "school.xlsm", *arguments)
    assert result[0] == status and cause in result[2] and untouched()


def test_an_open_or_read_only_workbook_can_still_be_run_to_another_file(xlvd):
    Path("plain.xlsx").write_bytes(workbook_bytes({"A1": "=VD_C_NL(1,1,1)"}))
    Path("~$plain.xlsx").touch()
    Path("plain.xlsx").chmod(0o444)
    assert xlvd("run", "plain.xlsx")[0] == 2
    assert xlvd("run", "plain.xlsx", "-o", "out.xlsx")[0] == 0


def test_a_run_interrupted_while_it_saves_loses_nothing(xlvd, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    Path("plain.xlsx").write_bytes(before := workbook_bytes({"A1": 1, "B1": "=VD_C_NL(A1,1,1)"}))
    monkeypatch.setattr(os, "fsync", interrupt)
    assert xlvd("run", "plain.xlsx", "--set", "Main!A1=2")[0] == 130
    assert Path("plain.xlsx").read_bytes() == before
    assert sorted(os.listdir()) == ["plain.xlsx", "school.xlsm"]


def test_a_plain_workbook(xlvd):
    Path("plain.xlsx").write_bytes(workbook_bytes({"A1": 100, "B1": "=VD_C_NL(A1,1,1)"}))
    assert xlvd("run", "plain.xlsx", "--set", "Main!A1=250")[0] == 0
    assert openpyxl.load_workbook("plain.xlsx", data_only=True)["Main"]["B1"].value == 250
    assert xlvd("check", "plain.xlsx")[:2] == (0, "plain.xlsx: sound\n")
    status, _, complaint = xlvd("run", "plain.xlsx", "--set", "Main!A1=-1")
    assert status == 1 and "Main!B1: #NUM! VD_C_NL: c_l is -1" in complaint


def test_check_takes_many_workbooks_and_ends_with_the_worst_status(xlvd):
    Path("faulty.xlsx").write_bytes(workbook_bytes({"A1": "=1/0"}))
    assert xlvd("check", "f*.xls?")[0] == 1
    Path("corrupt.xlsx").write_bytes(b"PK")
    Path("~$school.xlsm").touch()
    status, output, _ = xlvd("check", ".", "--json")
    assert status == 2 and untouched()
    assert {each["file"]: each["status"] for each in json.loads(output)} == {
        "corrupt.xlsx": "unusable",
        "faulty.xlsx": "findings",
        "school.xlsm": "sound",
    }


def test_eval_prints_a_json_line_a_formula(xlvd):
    status, output, _ = xlvd("eval", "=VD_C_NL(100,1,1)", "{1,2}*2", "=VD_C_NL(-1,1,1)", "=F(")
    number, rows, refused, unread = map(json.loads, output.splitlines())
    assert (status, number, rows, unread["error"]) == (1, 100, [[2, 4]], "#NAME?")
    assert refused["error"] == "#NUM!" and "c_l is -1" in refused["reason"]


def test_eval_reads_a_workbook(xlvd):
    assert xlvd("eval", "--workbook", "school.xlsm", "=storey_count")[:2] == (0, "3.0\n")


def test_a_console_that_is_not_utf_8(xlvd):
    result = in_a_process("check", "ξ ≤ 1.xlsm", env={"PYTHONIOENCODING": "ascii"})
    assert (result.returncode, result.stderr) == (2, b"")
    assert result.stdout.startswith(b"xi <= 1.xlsm")


def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    result = in_a_process("eval", "1", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")
