"""What `check` and `run` make of a passing design after it has been tampered with."""

import json
import math
from pathlib import Path

import pytest

from tests.support import finished, value
from tests.workbook.test_validation import retyped
from xlvd.cli import main
from xlvd.errors import InvalidInput
from xlvd.templates.catalogue import press
from xlvd.templates.records.storage import load_records
from xlvd.workbook import document
from xlvd.workbook.file_book import FileBook

KIND = "time-history"


@pytest.fixture
def book():
    return FileBook.from_bytes(finished(KIND))


@pytest.fixture
def xlvd(capsys, tmp_path, monkeypatch):
    """Runs a command on a file with these contents: its status and its report."""
    monkeypatch.chdir(tmp_path)

    def run(command, content, *options):
        Path("book.xlsm").write_bytes(content)
        status = main([command, "book.xlsm", "--json", *options])
        report = json.loads(capsys.readouterr().out)
        return status, report[0] if command == "check" else report

    return run


def errors(report):
    return [(at["kind"], at["cell"]) for at in report["findings"] if at["severity"] == "error"]


def test_run_gives_no_verdict_on_an_altered_calculation_until_it_is_restored(xlvd, book):
    cell = book.address("xlvd_check_statuses")
    status, report = xlvd("run", retyped(book, cell, lambda text: f"T({text})").document.to_bytes())
    saved = FileBook.open("book.xlsm")
    assert (status, errors(report)) == (0, [("overwritten", cell)])
    assert report["verdict"] == saved.document.sheets["xlvd"].value(*saved.area("verdict")[1:3])
    assert report["verdict"].startswith(f"ERROR: the calculation has been altered, first at {cell}")
    restored = retyped(saved, cell, lambda text: text[2:-1])
    assert press(restored, "run").splitlines()[-1].startswith("PASSES")


def test_run_saves_nothing_if_the_verdict_itself_is_typed_over(xlvd, book):
    content = retyped(book, "verdict", lambda _: '"PASSES"').document.to_bytes()
    status, report = xlvd("run", content)
    assert (status, report["saved"]) == (1, None) and book.address("verdict") in str(report)


def test_rerun_finds_results_that_were_edited_and_stamped_again(xlvd, book):
    name = "tha_storeys_drift_model"
    book.write(book.address(name), [[0.9 * value(book, name)]])
    book.write("xlvd_run_stamp", book.read("xlvd_run_now"))
    status, report = xlvd("check", book.to_bytes(), "--rerun")
    assert (status, errors(report)) == (1, [("rerun", book.address(name))])
    assert "more value" not in str(report) and report["verdict"].startswith("ERROR")


def test_strict_does_not_accept_preliminary(xlvd):
    status, report = xlvd("check", finished("five-step"), "--strict")
    assert (status, errors(report)) == (1, [("verdict", "")])
    assert report["verdict"].startswith("PRELIMINARY")


def test_stored_records_that_are_typed_over(xlvd, book):
    rows = (f"{i / 100} {0.2 * math.sin(0.2 * i + i * i / 4000):.5f}\n" for i in range(600))
    Path("pulse.txt").write_text("time (s), acceleration (g)\n" + "".join(rows))
    press(book, "import_records", ["pulse.txt"])
    for cell in (book.address("record_peaks"), book.address("record_data", 100)):
        assert len(load_records(book)) == 1
        before = book.read(cell)
        book.write(cell, [[0.99 * before[0][0]]])
        with pytest.raises(InvalidInput, match="stored records have been edited"):
            load_records(book)
        book.write(cell, before)
    book.write(cell, [[0.0]])
    assert ("edited", book.address("record_data")) in errors(xlvd("check", book.to_bytes())[1])


@pytest.mark.parametrize("command", ["check", "run"])
def test_short_of_memory(command, tmp_path, monkeypatch, capsys):
    def exhaust(*_):
        raise MemoryError

    (tmp_path / "book.xlsm").write_bytes(finished(KIND))
    monkeypatch.setattr(document, "Sheet", exhaust)
    assert main([command, str(tmp_path / "book.xlsm")]) == 2
    assert "not enough memory" in "".join(capsys.readouterr())
