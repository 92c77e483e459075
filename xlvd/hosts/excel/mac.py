"""Buttons in Excel for macOS, where xlwings has no worksheet functions.

The workbook is saved and closed, calculated as `xlvd run` would, and opened again.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import xlwings

from xlvd.errors import InvalidInput
from xlvd.hosts import commands
from xlvd.hosts.commands import Reply
from xlvd.workbook.validation import open_usable

_PICKERS = {
    "files": "choose file with multiple selections allowed",
    "folder": "{choose folder}",
    "new_file": '{choose file name default name "dampers.xlsm"}',
}
_LIST_PATHS = """activate
set chosen to ({picker})
set listed to ""
repeat with one in chosen
    set listed to listed & POSIX path of one & linefeed
end repeat
listed"""


def main(key: str) -> None:
    """What the add-in starts with RunPython."""
    book = xlwings.Book.caller()
    excel = book.app
    wanted = commands.asking().get(key)
    paths = choose(wanted) if wanted else []
    if wanted and not paths:
        return
    reply = commands.answered(
        lambda: commands.without_workbook(key, paths) or _on_the_file(book, key, paths)
    )
    if reply.opens:
        excel.books.open(reply.opens)
    if reply.message:
        excel.alert(reply.message, title="xlvd", mode="info" if reply.ok else "critical")


def choose(wanted: str) -> list[Path]:
    """Cancelling prints nothing. VBA's own picker cannot select several files on macOS."""
    script = _LIST_PATHS.format(picker=_PICKERS[wanted])
    done = subprocess.run(["osascript", "-e", script], capture_output=True, check=False)
    return [Path(line) for line in done.stdout.decode().split("\n") if line]


def _on_the_file(book: xlwings.Book, key: str, paths: list[Path]) -> Reply:
    excel, path = book.app, Path(book.fullname)
    if not path.is_absolute():
        raise InvalidInput("save the workbook first: on macOS xlvd works on its file")
    if key in ("upgrade", "repair"):  # saving would replace the original's values with #N/A
        return commands.upgrade(path, path, "Changes that you have not saved are left out.")
    book.save()
    if key in ("check", "explain"):
        with tempfile.TemporaryDirectory() as folder:  # Excel's lock is on the original
            return commands.check(Path(shutil.copy(path, folder)), path.parent)
    book.close()
    try:
        return _calculate(path, key, paths)
    finally:
        excel.books.open(path)


def _calculate(path: Path, key: str, paths: list[Path]) -> Reply:
    book = open_usable(path)
    book.recalculate()
    reply = Reply() if key == "recalculate" else commands.press(book, key, paths)
    book.save(path)
    return reply
