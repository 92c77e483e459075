"""The templates by kind: building one, and pressing its buttons."""

import importlib
from collections.abc import Sequence
from pathlib import Path

from xlvd.errors import InvalidInput
from xlvd.templates.arrangements import ARRANGEMENTS
from xlvd.templates.kit import Workbook, read_number, read_value
from xlvd.templates.kit.blanking import clear_example
from xlvd.templates.kit.button_actions import make_readable, press_button
from xlvd.templates.kit.buttons import BUTTONS, Button, VbaMaker
from xlvd.templates.kit.units.systems import BASE, SYSTEMS, system_named
from xlvd.templates.released_names import add_released_names
from xlvd.workbook.book import FORMAT_VERSION, Book
from xlvd.workbook.calculation import without_garbage_collection

__all__ = ["BUTTONS", "KINDS", "SYSTEMS", "Button", "build", "declare", "press"]

KINDS = ("five-step", "five-step-existing", "viscoelastic-mse", "eprrc", "evd-ddbd", "time-history")


def declare(kind: str) -> Workbook:
    if kind not in KINDS:
        raise InvalidInput(f"there is no template {kind!r}: choose from {', '.join(KINDS)}")
    workbook = importlib.import_module(f"xlvd.templates.{kind.replace('-', '_')}").declare()
    add_released_names(workbook)
    workbook.arrangement = ARRANGEMENTS[kind]
    return workbook


def build(
    kind: str, vba: VbaMaker | None = None, *, blank: bool = False, units: str = BASE
) -> bytes:
    """The template's file, not yet calculated. `vba` makes its macros."""
    from xlvd.templates.kit.render import render  # a button builds nothing
    from xlvd.templates.kit.units.converting import convert_units

    workbook = declare(kind)
    if blank:
        clear_example(workbook)
    convert_units(workbook, system_named(units))
    with without_garbage_collection():
        return render(workbook, vba)


def press(book: Book, key: str, paths: Sequence[Path | str] = ()) -> str:
    """Do what the button does, and return a closing message."""
    if not book.has("xlvd_kind"):
        raise InvalidInput("this workbook is not an xlvd template: start one with `xlvd new`")
    make_readable(book)
    version = read_number(book, "xlvd_format")
    if version > FORMAT_VERSION:
        raise InvalidInput(
            f"the workbook has format {version:g} and this xlvd reads up to {FORMAT_VERSION}: "
            "upgrade xlvd"
        )
    if version < FORMAT_VERSION:
        raise InvalidInput(
            f"this workbook has format {version:g}, and its buttons need format {FORMAT_VERSION}. "
            'Press "Upgrade" on the xlvd tab or menu, or close it and use `xlvd upgrade FILE`. '
            "Your inputs, records and own sheets are carried over, and the original is kept"
        )
    workbook = declare(str(read_value(book, "xlvd_kind")))
    return press_button(workbook, book, key, [Path(path) for path in paths])
