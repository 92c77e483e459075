"""An imported model's own text, packed into the workbook so that it needs no outside file."""

import base64
import hashlib
import lzma

from xlvd.errors import InvalidInput
from xlvd.structure.imported.whole import MAX_MODEL_BYTES
from xlvd.templates.kit import Workbook, read_column, read_value, write_column, write_value
from xlvd.workbook.book import Book

_ROWS, _LETTERS = 1200, 4000
_MARK = "x"  # leads each cell, which could otherwise look like a number or a formula


def add_kept_text(workbook: Workbook) -> None:
    workbook.data.stored("whole_digest", "", "Fingerprint of the model's text", by="import_model")
    title = "The text of the imported model, packed"
    workbook.sheet("Model text", title, hidden=True).area("whole_text", _ROWS, 1)


def packed(content: bytes, name: str) -> list[str]:
    text = base64.b64encode(lzma.compress(content, preset=2)).decode()
    if len(text) > _ROWS * _LETTERS:
        raise InvalidInput(
            f"{name} packs to more than {_ROWS * _LETTERS // 10**6} MB, which is all that a "
            "workbook keeps: export the model without its records and results"
        )
    return [_MARK + text[at : at + _LETTERS] for at in range(0, len(text), _LETTERS)]


def keep(book: Book, content: bytes, cells: list[str]) -> None:
    write_column(book, "whole_text", cells)
    write_value(book, "whole_digest", _digest(content))


def kept(book: Book) -> bytes:
    text = "".join(str(each)[len(_MARK) :] for each in read_column(book, "whole_text"))
    try:
        content = lzma.LZMADecompressor().decompress(base64.b64decode(text), MAX_MODEL_BYTES)
    except (lzma.LZMAError, ValueError):
        content = b""
    if _digest(content) != read_value(book, "whole_digest"):
        problem = "the imported model has been damaged" if text else "no model has been imported"
        raise InvalidInput(f'{book.address("whole_model")}: {problem}. Press "Import model"')
    return content


def _digest(content: bytes) -> str:
    return _MARK + hashlib.sha256(content).hexdigest()[:16]
