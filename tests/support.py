"""What the tests of every template use."""

import functools
from pathlib import Path

import pytest

from xlvd.hosts.template_vba import vba_project
from xlvd.templates.catalogue import KINDS, build, press
from xlvd.udfs.cells import is_blank, trimmed
from xlvd.workbook.file_book import FileBook


@functools.cache
def built(kind, units="kN-m"):
    """The bytes of a template that has not been calculated."""
    return build(kind, vba_project, units=units)


def kinds(*usual, among=KINDS):
    """For parametrize: the other templates take their turn only under `pytest -m thorough`."""
    return [k if k in usual else pytest.param(k, marks=pytest.mark.thorough) for k in among]


def new_book(kind, folder=None):
    """A fresh copy of a template, recalculated but with no button pressed."""
    book = FileBook.from_bytes(built(kind), folder or Path.cwd())
    book.recalculate()
    return book


@functools.cache
def finished(kind):
    """The bytes of a template as `xlvd new` writes it, with its time history run."""
    book = new_book(kind)
    press(book, "run")
    return book.to_bytes()


def value(book, name):
    return book.read(name, 1, 1)[0][0]


def column(book, name):
    """The cells of a named column or row, without the blanks that pad its end."""
    cells = [cell for row in book.read(name) for cell in row]
    while cells and is_blank(cells[-1]):
        cells.pop()
    return cells


def table(book, name):
    """The rows of a named block, without padding."""
    return trimmed(book.read(name))


def set_inputs(book, **values):
    """Type values into named ranges and recalculate. A flat list fills a column, or a row."""
    for name, given in values.items():
        if not isinstance(given, list | tuple) and not getattr(given, "ndim", 0):
            given = [[given]]
        elif book.size(name)[0] == 1 and len(given) and not isinstance(given[0], list | tuple):
            given = [given]
        book.write(name, given)
    book.recalculate()
