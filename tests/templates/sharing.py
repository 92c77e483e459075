"""Opening a workbook takes longer than most tests, so they take turns with one of each kind."""

import functools
import gc
from contextlib import contextmanager

from tests.support import new_book, value
from xlvd.templates.catalogue import declare, press
from xlvd.templates.kit.button_actions import press_button
from xlvd.templates.verification.running import run_directions
from xlvd.udfs.cells import trimmed
from xlvd.workbook.outcome import checks


@functools.cache
def _opened(kind):
    book = new_book(kind)
    gc.collect()
    gc.freeze()  # or every later search for garbage walks through all six
    return book


@contextmanager
def borrowed(kind):
    """The example, not yet run. Whatever is written to it is put back afterwards."""
    book = _opened(kind)
    book.recalculate()
    book.before, write = {}, book.write

    def remembering(name, values):
        if name not in book.before:
            book.before[name] = trimmed(book.read(name))
        write(name, values)

    book.write = remembering
    try:
        yield book
    finally:
        del book.write
        for name, cells in reversed(book.before.items()):
            book.write(name, cells)


@functools.cache
def results(kind):
    """What the run button stores in the example."""
    with borrowed(kind) as book:
        press(book, "run")
        return {name: trimmed(book.read(name)) for name in book.before}


@contextmanager
def after_a_run(kind):
    stored = results(kind)
    with borrowed(kind) as book:
        for name, cells in stored.items():
            book.write(name, cells)
        book.recalculate()
        yield book


def _verifying(workbook):
    actions = workbook.actions["run"]
    return next(each for each in actions if getattr(each, "func", None) is run_directions)


@functools.cache
def directions(kind):
    """What `read_job` and `read_basis` take."""
    return _verifying(declare(kind)).args[0]


def verify_only(book, kind):
    """The run button without the paper's studies, which follow the verification and take longer."""
    workbook = declare(kind)
    del workbook.actions["run"][workbook.actions["run"].index(_verifying(workbook)) + 1 :]
    return press_button(workbook, book, "run", [])


def values(book, *names):
    return [value(book, name) for name in names]


def statuses(book, words):
    return [each.status for each in checks(book) if words.lower() in each.label.lower()]


def status(book, words):
    (found,) = statuses(book, words)
    return found


def verdict(book):
    """Its first word."""
    return value(book, "verdict").split()[0].rstrip(".,:")


def reasons(book):
    """Why the verdict is PRELIMINARY, or would be if nothing failed."""
    return value(book, "xlvd_all_reasons") or ""
