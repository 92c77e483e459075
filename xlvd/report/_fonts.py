"""Text in any script: each letter in the first font that has it."""

import unicodedata
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from xlvd.errors import warn

_FOLDER = Path(matplotlib.get_data_path(), "fonts", "ttf")
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"


def _registered(path: Path | str) -> TTFont:
    font = TTFont(f"xlvd-{Path(path).stem.lower()}", str(path))
    pdfmetrics.registerFont(font)
    return font


PLAIN, BOLD = (_registered(_FOLDER / f"STIXGeneral{each}.ttf") for each in ("", "Bol"))
_SPARE = [PLAIN, _registered(_FOLDER / "DejaVuSans.ttf")]


def _has(font: TTFont, letter: str) -> bool:
    return bool(font.face.charToGlyph.get(ord(letter)))


@cache
def _system_fonts() -> list[str]:
    """The largest first: one font then serves a whole script."""
    return sorted(findSystemFonts(), key=lambda path: (-Path(path).stat().st_size, path))


@cache
def _font_of(letter: str, bold: bool) -> TTFont | None:
    for font in [BOLD] * bold + _SPARE:
        if _has(font, letter):
            return font
    for path in _system_fonts():
        with suppress(TTFError, RuntimeError, OSError):  # not a font that can be embedded
            if FT2Font(path).get_char_index(ord(letter)) and _has(f := _registered(path), letter):
                _SPARE.append(f)
                return f
    return None


def printable(text: str) -> str:
    """With no control characters, and a mark for each letter that no font has."""
    text = unicodedata.normalize("NFC", text)
    text = "".join(c if c == "\n" or unicodedata.category(c)[0] != "C" else " " for c in text)
    if missing := {c for c in text if c != "\n" and not _font_of(c, False)}:
        warn(
            f"this machine has no TrueType font for some letters, so the report has {_UNKNOWN} in "
            "their place: install one, or make the report on another machine"
        )
    return "".join(_UNKNOWN if c in missing else c for c in text)


def runs(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """One line as stretches of the same font: its name, and the text."""
    groups = groupby(printable(text), lambda letter: _font_of(letter, bold) or PLAIN)
    return [(font.fontName, "".join(letters)) for font, letters in groups]


def markup(text: str, bold: bool = False) -> str:
    """For a paragraph, which then reads nothing in the text as a tag."""
    return "<br/>".join(
        "".join(f'<font name="{font}">{escape(part)}</font>' for font, part in runs(line, bold))
        for line in text.split("\n")
    )


@cache
def width(text: str, size: float, bold: bool = False) -> float:
    return sum(pdfmetrics.stringWidth(part, font, size) for font, part in runs(text, bold))


def font_files() -> list[str]:
    """Those in use, in the order in which they are tried."""
    return [font.face.filename for font in _SPARE]
