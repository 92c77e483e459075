"""The cells of a worksheet, found in its text.

A tree of a whole sheet takes twice the time and ten times the memory, so one is built only to
change the sheet, or where its XML is not as plain as Excel, Calc and XlsxWriter write it.
"""

import re
from typing import NamedTuple

from lxml import etree

from xlvd.workbook.package import MAIN, is_sound_xml, unescape

_NAMESPACE = MAIN[1:-1].encode()
_START = re.compile(
    rb'(?:<\?xml version=.1\.0. encoding=.UTF-8[^>]*>\s*)?<worksheet xmlns="%b"'
    % re.escape(_NAMESPACE)
)
_UNUSUAL = re.compile(r'<(?:c(?! r="[A-Z]{1,3}[1-9][0-9]{0,5}")|row(?! r="[1-9][0-9]{0,5}")|[!?])')
# A cell that holds only a style, as half of all do, is not matched.
# No group is possessive: Python matches those wrongly before 3.11.5.
_CELL = re.compile(
    r'<c r="([A-Z]++)([0-9]++)"(?> s="[0-9]++"|)(?!/)(?:'
    r'(?: t="(n|s|str)")?>(?:<f(?: aca="false")?>([^<]++)</f>)?<v(?:/>|>([^<]*+)</v>)</c>'
    r"|([^>]*+(?<!/)>.*?</c\s*>))",
    re.DOTALL,
)
_ENTITY = re.compile(r"&#(x?)(\w+);|&amp;")


class Scan(NamedTuple):
    cells: list[tuple[str, ...]]  # column letters, row, type, formula and value, and "" if plain
    others: etree._Element  # a <sheetData> of the rest, such as array formulas and errors


def scan(part: bytes) -> Scan | None:
    """None for XML that must be parsed as a whole."""
    if not _START.match(part) or not is_sound_xml(part):
        return None
    start, end = part.find(b"<sheetData>"), part.rfind(b"</sheetData>")
    if not 0 < start < end or part.count(_NAMESPACE, 0, start) > 1:
        return None
    data = part[start:end].decode()
    if b"<!" in part[:start] + part[end:] or "xmlns" in data or "\r" in data:
        return None
    if _UNUSUAL.search(data):
        return None
    cells = _CELL.findall(data)
    others = "".join(
        f'<row r="{cell[1]}"><c r="{cell[0]}{cell[1]}"{cell[5]}</row>' for cell in cells if cell[5]
    )
    try:
        return Scan(
            cells, etree.fromstring(f'<sheetData xmlns="{MAIN[1:-1]}">{others}</sheetData>')
        )
    except etree.XMLSyntaxError:  # they use a prefix from the top of the sheet
        return None


def style_of(part: bytes, address: str) -> str | None:
    """In XML that `scan` accepts."""
    start = part.find(f'<c r="{address}"'.encode())
    found = re.search(rb"""\ss=["'](\d+)""", part[start : part.find(b">", start)])
    return found[1].decode() if start >= 0 and found else None


def text_of(markup: str) -> str:
    if "&" in markup:
        markup = markup.replace("&lt;", "<").replace("&gt;", ">")
        markup = markup.replace("&quot;", '"').replace("&apos;", "'")
        markup = _ENTITY.sub(_character, markup) if "&#" in markup else markup.replace("&amp;", "&")
    return unescape(markup)


def _character(entity: re.Match[str]) -> str:
    return chr(int(entity[2], 16 if entity[1] else 10)) if entity[2] else "&"
