"""Finding the addresses and names in a formula's text, and putting others in their place."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from xlvd.workbook.addresses import Area, column_letters, parse_area, split_sheet

Rewrite = Callable[[str], str]

_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]+"
_TOKEN = re.compile(
    r'"(?:[^"]|"")*"|#REF![\w$:]*|#[A-Z/0]+[!?]?'
    r"|(?<![\w.$])(?:(?P<sheet>'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?|\[\d+\])!)?"
    rf"(?:(?P<address>{_CELL}(?::(?:(?P=sheet)!)?{_CELL})?"
    r"|\$?[A-Za-z]{1,3}:\$?[A-Za-z]{1,3}|\$?[0-9]+:\$?[0-9]+)(?![\w.(\[!])"
    r"|(?P<name>(?:[^\W\d]|\\)[\w.\\?]*)(?P<call>\()?|(?P<lost>#REF!))"
    r"|\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
)
_CORNER = re.compile(r"(\$?)[A-Za-z]+(\$?)[0-9]+")
_PLAIN_SHEET = re.compile(r"(?![A-Za-z]{1,3}[0-9]+$|[RrCc][0-9RrCc]*$)[^\W\d]\w*")
THIS_WORKBOOK = "[0]"  # as charts write it before a name


@dataclass(frozen=True)
class Reference:
    """An address or a name as it is written."""

    sheet: str | None  # unquoted; First:Last for a run of sheets
    text: str
    is_name: bool


def rewritten(formula: str, replacement: Callable[[Reference], str | None]) -> str:
    """`replacement` gives a reference's new text, or None. Links to other files are left alone."""

    def replace(found: re.Match[str]) -> str:
        sheet = split_sheet(f"{found['sheet']}!")[0] if found["sheet"] else None
        if sheet and "[" in sheet and sheet != THIS_WORKBOOK:
            return found[0]
        if found["lost"]:  # its sheet may be gone, and a spreadsheet would take that for a file
            return found["lost"]
        if found["call"] or not (found["address"] or found["name"]):
            return found[0]
        text = found["name"] or found["address"].replace(f"{found['sheet']}!", "")
        is_name = bool(found["name"]) or parse_area("", text) is None
        return replacement(Reference(sheet, text, is_name)) or found[0]

    return _TOKEN.sub(replace, formula)


def on_sheet(sheet: str, text: str) -> str:
    """An address or a name with its sheet before it, quoted where it must be."""
    if sheet == THIS_WORKBOOK or _PLAIN_SHEET.fullmatch(sheet):
        return f"{sheet}!{text}"
    return "'{}'!{}".format(sheet.replace("'", "''"), text)


def address_like(model: str, area: Area) -> str:
    """The area's address, with dollar signs where the model has them."""
    marks = _CORNER.findall(model) or [("$", "$")] * 2
    corners = (area.top, area.left), (area.bottom, area.right)
    return ":".join(
        f"{before}{column_letters(column)}{between}{row}"
        for (before, between), (row, column) in zip(marks, corners, strict=False)
    )
