"""Two writers at once, and a writer that is killed."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from tests.workbook.books import workbook_bytes
from xlvd.errors import InvalidInput
from xlvd.files import write_atomically
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.package import UnusableWorkbook


def test_of_two_saves_at_once_one_is_refused_and_the_other_kept(tmp_path, monkeypatch):
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook_bytes({"A1": 0}))
    books, meeting, replace = [FileBook.open(path) for _ in "ab"], threading.Barrier(2), os.replace

    def replace_together(*paths):
        """Each waits for the other, after it has seen that the file is unchanged."""
        with suppress(threading.BrokenBarrierError):
            meeting.wait(0.3)
        replace(*paths)

    def save(number):
        books[number].write("Main!A1", [[number + 1]])
        with suppress(UnusableWorkbook):
            books[number].save(path)
            return number + 1

    monkeypatch.setattr(os, "replace", replace_together)
    with ThreadPoolExecutor(2) as pool:
        [saved] = filter(None, pool.map(save, (0, 1)))
    assert FileBook.open(path).read("Main!A1") == [[saved]]
    assert os.listdir(tmp_path) == ["book.xlsx"]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_killed_writer_leaves_nothing_past_the_next_write(tmp_path, step):
    path = tmp_path / "book [1].xlsx"
    path.write_bytes(b"old")
    script = f"""if True:
        import os, pathlib, sys
        from xlvd.files import write_atomically
        os.{step} = lambda *_: os._exit(9)
        write_atomically(pathlib.Path(sys.argv[1]), b"new")"""
    killed = subprocess.run([sys.executable, "-c", script, path], cwd=Path(__file__).parents[2])
    assert (killed.returncode, path.read_bytes()) == (9, b"old")
    write_atomically(path, b"next")
    assert os.listdir(tmp_path) == [path.name]


def test_a_missing_folder_is_not_made(tmp_path):
    with pytest.raises(InvalidInput, match="cannot be written"):
        write_atomically(tmp_path / "typo" / "book.xlsx", b"new")
    assert not os.listdir(tmp_path)
