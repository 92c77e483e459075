"""Formula text, in the forms in which Excel, LibreOffice and libraries save it."""

import functools
import itertools
import re
from collections.abc import Callable
from typing import Any

import formualizer

from xlvd.workbook.addresses import Area, parse_area, split_sheet
from xlvd.workbook.formulas._trees import Node as Node
from xlvd.workbook.formulas._trees import tree_of
from xlvd.workbook.formulas.values import Unsupported

MAX_LENGTH = 8192
MAX_DEPTH = 200  # of all brackets; Excel nests 64 functions
TEXT_MARK = "'"  # leads every text literal in a tree, where "#N/A" and #N/A look alike

_TEXT = r'"[^"]*(?:""[^"]*)*"'
_QUOTED_SHEET = r"'(?:[^']|'')*'"
_PREFIX = rf"(?:{_QUOTED_SHEET}|(?<![\w.\[\]])[\w.\[\]]+)!"
_NOISE = re.compile(
    rf"{_PREFIX}(?=(?:_xl\w+\.)?VD_\w+\(|#REF!)|_xl(?:fn|ws|l|udf|pm)\.|\[0\]!"
    rf"|(?P<kept>{_TEXT}|{_QUOTED_SHEET})",
    re.IGNORECASE,
)
_MAY_HAVE_NOISE = re.compile(r"_xl|\[0\]!|!vd_|!#ref!")
_LITERAL = re.compile(rf"{_TEXT}|{_QUOTED_SHEET}")
_ADDRESS = re.compile(
    rf"(?P<text>{_TEXT})|(?P<sheet>{_PREFIX})?(?<![\w.])"
    r"\$?(?P<column>[A-Z]{1,3})(?P<fixed>\$?)(?P<row>[0-9]+)(?![\w.(!])"
)
_CORNER = r"\$?[A-Z]{1,3}\$?[0-9]+"
_REFERENCE = re.compile(
    rf"{_TEXT}|(?P<sheet>{_PREFIX})?(?<![\w.$])(?P<cells>{_CORNER}(?::{_CORNER})?)(?![\w.(!])"
)
_WORD = re.compile(r"""("[^"]*+"|#[Nn]/[Aa]|(?:[^\x00- "'(),;{}+\-*/^&=<>%@]++|'[^']*+')+\(?)""")


def plain(text: str) -> str:
    """Without the prefixes that mark newer functions and links to the add-in."""
    if not _MAY_HAVE_NOISE.search(text.lower()):
        return text
    return _NOISE.sub(lambda found: found["kept"] or "", text)


def parse(text: str) -> Node:
    text = plain(text)  # Excel does not count the prefixes that it adds in the file
    if len(text) > MAX_LENGTH or (text.count("(") > MAX_DEPTH and max(_depths(text)) > MAX_DEPTH):
        raise Unsupported("a formula longer or more deeply nested than Excel allows")
    marked = _LITERAL.sub(_marked, text) if '"' in text else text
    try:
        return tree_of(marked)
    except (formualizer.ParserError, formualizer.TokenizerError) as error:
        raise Unsupported(f"the formula ={text[:80]}, which it cannot read") from error


def is_bracketed(text: str) -> bool:
    """Whether one pair of brackets holds the whole formula."""
    text = text.strip()
    return text.startswith("(") and 0 not in _depths(text)[:-1]


def outline(text: str) -> str:
    """What stays of a formula when rows are inserted, or when another program saves it."""
    return _canonical(_REFERENCE.sub(lambda found: "A1" if found["cells"] else found[0], text))


def references(text: str, home: str) -> list[Area]:
    """The cells and ranges that a formula on the sheet `home` gives by address, in order."""
    return [area for found in _REFERENCE.finditer(text) if (area := _area(found, home))]


def split_at_words(text: str) -> list[str]:
    """Every second piece is a whole text, number, error, reference, or function with its bracket.

    A formula in which a name may be a variable or a table's column stays in one piece.
    """
    return [text] if "[" in text or "LET(" in text.upper() else _WORD.split(text)


def moved(text: str, home: str, move: Callable[[Area], Area]) -> str:
    """The formula with its addresses moved."""

    def rewritten(found: re.Match[str]) -> str:
        area = _area(found, home)
        if area is None or move(area) == area:
            return found[0]
        return str(move(area)) if found["sheet"] else move(area).a1

    return _REFERENCE.sub(rewritten, text)


def _area(found: re.Match[str], home: str) -> Area | None:
    return parse_area(split_sheet(found[0])[0] or home, found["cells"]) if found["cells"] else None


def relative_references(text: str, row: int) -> tuple[tuple[str, str, int], ...]:
    """The addresses in a formula, in a form that is the same wherever it is filled down to."""
    return tuple(
        (each["sheet"], each["column"], int(each["row"]) - (0 if each["fixed"] else row))
        for each in _ADDRESS.finditer(text)
        if not each["text"]
    )


@functools.lru_cache(maxsize=4096)
def _canonical(text: str) -> str:
    try:
        return repr(_essence(parse(text)))
    except (Unsupported, RecursionError):
        return text


def _essence(node: Any) -> Any:
    if isinstance(node, list):
        return [_essence(each) for each in node]
    name = node.get("name", "").upper()
    if name in ("TRUE", "FALSE"):  # as LibreOffice writes them
        return name == "TRUE"
    if name == "SINGLE" or node.get("operator") == "@":
        return _essence(node["args"][0] if name else node["operand"])
    if node["node_type"] == "Literal":
        return node["value"] if isinstance(node["value"], str | bool) else f"{node['value']:.14g}"
    parts = (node[key] for key in sorted(node))
    return [part.upper() if isinstance(part, str) else _essence(part) for part in parts]


def _marked(found: re.Match[str]) -> str:
    return f'"{TEXT_MARK}{found[0][1:]}' if found[0].startswith('"') else found[0]


def _depths(text: str) -> list[int]:
    """How many brackets are open after each character."""
    steps = ((character == "(") - (character == ")") for character in _LITERAL.sub("0", text))
    return list(itertools.accumulate(steps))
