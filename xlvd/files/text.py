"""From a path to bytes, and from bytes to text."""

import codecs
import math
import re
import unicodedata
from pathlib import Path

from xlvd.errors import InvalidInput

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 64 * MEGABYTE

_UNICODE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_PLAIN_PAIR = re.compile("[\\t-~]{2}")  # which no text has when it is read in the wrong width
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FULL_WIDTH = re.compile("[\u3000\uff01-\uff5e]+")  # as East Asian keyboards type them
_PLAIN_FORMS = (
    ("\r\r\n", "\n"),
    ("\r\n", "\n"),
    ("\r", "\n"),
    ("\x1a", ""),  # the end-of-file mark of DOS
    ("\ufeff", ""),
    ("\u200b", ""),
    ("\u00a0", " "),
    ("\u202f", " "),
    ("\u2212", "-"),
    ("\u2013", "-"),
)


def require_size(size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise InvalidInput(
            f"it holds {size / MEGABYTE:,.0f} MB and the limit is {limit // MEGABYTE} MB: "
            "keep only the part that is needed"
        )


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of an ordinary file. An error's message starts with the path."""
    try:
        if path.is_dir():
            raise InvalidInput("it is a folder: name a file in it")
        if not path.is_file():
            raise InvalidInput("there is no such file: check the name and the folder")
        require_size(path.stat().st_size, limit)
        return path.read_bytes()
    except InvalidInput as error:
        raise InvalidInput(f"{path}: {error}") from None
    except OSError as error:
        raise InvalidInput(
            f"{path}: it cannot be read ({error.strerror}): close it, or check its permissions"
        ) from error


def decode_text(content: bytes, code_page: str = "cp1252", padding: str = "\x00") -> str:
    """Text in UTF-8, UTF-16, UTF-32 or a legacy code page, with plain line ends and signs.

    Digits and separators are the same in every legacy code page, so all are read as `code_page`.
    A zero byte marks a binary file, unless `padding` gives what it stands for.
    """
    if content.startswith(_OLD_OFFICE_MARK):
        raise InvalidInput(
            "it is an .xls workbook, or has a password: save it as .xlsx or CSV without one"
        )
    text = _decoded(content, code_page).rstrip("\x00").replace("\x00", padding)
    if _CONTROL.search(text):
        raise InvalidInput("it is a binary file: give a text, CSV or .xlsx file")
    for form, plain in _PLAIN_FORMS:
        text = text.replace(form, plain)
    return _FULL_WIDTH.sub(lambda wide: unicodedata.normalize("NFKC", wide[0]), text)


def _decoded(content: bytes, code_page: str) -> str:
    """A table has too few words to tell its language by, so nothing is refused as unlikely."""
    import charset_normalizer  # slow to load, and few files need it

    fitting = charset_normalizer.from_bytes(content, cp_isolation=_UNICODE, threshold=math.inf)
    unicode = next(filter(_PLAIN_PAIR.search, map(str, fitting)), None)
    return unicode or content.removeprefix(codecs.BOM_UTF8).decode(code_page, "replace")
