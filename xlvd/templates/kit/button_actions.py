"""What happens around the actions of a button, in every host."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from xlvd import __version__
from xlvd.errors import InvalidInput
from xlvd.templates.kit.buttons import BUTTON, Press
from xlvd.templates.kit.control import stamp_names
from xlvd.templates.kit.reading import read_column, read_value, write_value
from xlvd.templates.kit.sealing import mark_alterations
from xlvd.templates.kit.units.book import in_base
from xlvd.templates.kit.view import update_view
from xlvd.templates.kit.workbook import Workbook
from xlvd.udfs.cells import Grid
from xlvd.workbook.book import Book
from xlvd.workbook.file_book import FileBook

_LAST_RUNS = WeakKeyDictionary[FileBook, tuple[Grid, dict[str, Any]]]()


def press_button(
    workbook: Workbook,
    book: Book,
    key: str,
    paths: Sequence[Path],
    shared: dict[str, Any] | None = None,
) -> str:
    """Run the button's actions, stamp what they stored, and return a closing message.

    A button that presses another passes on its own `shared`.
    """
    if key == "view":
        update_view(book, afresh=True)
        return ""
    if key not in workbook.actions:
        keys = ", ".join(workbook.actions)
        raise InvalidInput(f"the {workbook.kind} template has no button {key!r}: it has {keys}")
    button = BUTTON[key]
    if key == "run":
        mark_alterations(book)
    if button.needs_sound_inputs:
        _refuse_bad_inputs(book)
    press = Press(in_base(book), tuple(paths), {} if shared is None else shared)
    try:
        messages = [action(press) for action in workbook.actions[key]]
        for write in press.last:
            write()
    finally:
        book.progress("")
    if key == "run":
        write_value(book, "xlvd_run_version", __version__)
    if key == "adopt":  # it is verified at once, and is still the optimum of these inputs
        make_readable(book)
        messages.append(press_button(workbook, book, "run", ()))
        _stamp(book, "optimise")
    if button.stores_results:
        _stamp(book, key)
    if key == "run" and isinstance(book, FileBook):
        _LAST_RUNS[book] = book.read(stamp_names(key)[1]), press.shared
    book.recalculate()
    update_view(book)
    if key == "run":
        messages.append(str(read_value(book, "verdict")))
    return "\n".join(filter(None, messages))


def left_by_run(book: FileBook) -> dict[str, Any]:
    """What the run whose results the book holds has shared, if that ran in this process."""
    stamp, shared = _LAST_RUNS.get(book, (None, {}))
    return dict(shared) if stamp == book.read(stamp_names("run")[1]) else {}


def _stamp(book: Book, key: str) -> None:
    make_readable(book)
    now, stamp = stamp_names(key)
    book.write(stamp, book.read(now))


def make_readable(book: Book) -> None:
    """Recalculate, except a file: its cells are calculated when read, and many will change."""
    if not isinstance(book, FileBook):
        book.recalculate()


def _refuse_bad_inputs(book: Book) -> None:
    problems = [str(each) for each in read_column(book, "xlvd_blocking_problems") if each]
    if problems:
        update_view(book)  # or the inputs of a code that was just chosen would stay hidden
        raise InvalidInput("\n".join(problems))
