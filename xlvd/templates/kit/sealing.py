"""What lets a finished workbook show that its calculation has been altered."""

import tempfile
from pathlib import Path
from typing import Protocol, cast

from xlvd.errors import InvalidInput, warn
from xlvd.templates.kit.canvas import Canvas
from xlvd.workbook import blueprint, disk
from xlvd.workbook.blueprint import ALTERED
from xlvd.workbook.book import Book
from xlvd.workbook.calculation import without_garbage_collection
from xlvd.workbook.document import Document
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.package import Package, UnusableWorkbook
from xlvd.workbook.validation import altered, altered_verdict

_ERROR = "ERROR: "
_MOST_LISTED = 10


class _Open(Protocol):
    def save_copy(self, folder: Path) -> Path: ...


def draw_seal(canvas: Canvas) -> None:
    """End the control sheet with the cell that overrules the verdict, and room for the record."""
    ledger = canvas.ledger
    canvas.next_row()
    canvas.value(0, 1, "What the last run found altered, and the template as it was built", {})
    canvas.next_row()
    ledger.define(ALTERED, canvas.place(0))
    canvas.next_row()
    ledger.define(blueprint.NAME, canvas.place(0, blueprint.ROWS))
    place = ledger.places["verdict"]
    formula = next(formula for name, _, formula in ledger.manifest if name == "verdict")
    overruled = f'=IF({ALTERED}="",{formula},"{_ERROR}"&{ALTERED})'
    ledger.book.get_worksheet_by_name(place.sheet).write_formula(
        place.row, place.column, overruled, ledger.format({})
    )


def sealed(data: bytes) -> bytes:
    """The built file with its record of itself."""
    document = Document(Package(data))
    blueprint.store_blueprint(document)
    return document.to_bytes()


def mark_alterations(book: Book) -> None:
    """Overrule the verdict of an altered template, and release that of a restored one."""
    try:
        with without_garbage_collection():
            changes = altered(as_file(book))
    except UnusableWorkbook as error:  # such as an open .xlsb, or one with a password
        return warn(f"the formulas were not compared with the template's: a copy {error}")
    said = altered_verdict(changes).removeprefix(_ERROR) or None
    if book.has(ALTERED) and book.read(ALTERED) != [[said]]:
        book.write(ALTERED, [[said]])
    if changes and book.read("verdict", 1, 1) != [[f"{_ERROR}{said}"]]:
        lines = [each.located for each in changes[:_MOST_LISTED]]
        raise InvalidInput("\n".join(["the verdict itself has been altered", *lines]))


def as_file(book: Book) -> FileBook:
    """`Book` gives no formulas, so a workbook that is open in a program is read as a copy."""
    if isinstance(book, FileBook):
        return book
    with tempfile.TemporaryDirectory() as folder:
        copy = cast(_Open, book).save_copy(Path(folder))
        file = FileBook.from_bytes(disk.read(copy), book.folder)
    file.on_progress = book.progress
    return file
