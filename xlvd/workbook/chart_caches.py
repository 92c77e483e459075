"""Charts keep a copy of their data, which is all that many viewers draw."""

import functools
import re
from collections.abc import Callable

from lxml import etree

from xlvd.udfs.cells import Cell, CellError
from xlvd.workbook.formulas.values import as_text
from xlvd.workbook.package import Package, escape, escape_markup, parsed
from xlvd.workbook.sheet_writer import number_text

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_CHART_PART = re.compile(r".*/charts/chart[^/]*\.xml")
_POINT = rb'<(?:c:)?pt idx="[0-9]++"><(?:c:)?v>[^<]*+</(?:c:)?v></(?:c:)?pt>'
_POINTS = re.compile(b"(?:%b)+" % _POINT)
_MARK = re.compile(rb"<\?xlvd-points ([0-9]+)\?>")


def refresh_charts(package: Package, cells_of: Callable[[str], list[Cell] | None]) -> None:
    """Rewrite every cache from the cells. One whose reference gives None is left as it is.

    Time histories have thousands of points, so these stay text, and a mark holds their place.
    """
    cells_of = functools.cache(cells_of)  # the series of a chart often share their x values
    aside: list[bytes] = []

    def mark(points: bytes) -> bytes:
        aside.append(points)
        return b"<?xlvd-points %d?>" % (len(aside) - 1)

    for part in filter(_CHART_PART.fullmatch, list(package.parts)):
        root = parsed(part, _POINTS.sub(lambda found: mark(found[0]), package.parts[part]))
        for reference in list(root.iter(f"{_CHART}numRef", f"{_CHART}strRef")):
            cells = cells_of(reference.findtext(f"{_CHART}f") or "")
            if cells is not None:
                _refill(reference, cells, mark)
        package.put(part, root)
        package.parts[part] = _MARK.sub(lambda found: aside[int(found[1])], package.parts[part])


def _refill(reference: etree._Element, cells: list[Cell], mark: Callable[[bytes], bytes]) -> None:
    holder = reference.getparent()
    if holder.tag == f"{_CHART}cat" and any(cell and isinstance(cell, str) for cell in cells):
        reference.tag = f"{_CHART}strRef"
    numeric = reference.tag == f"{_CHART}numRef"
    number_format = reference.findtext(f"{_CHART}numCache/{_CHART}formatCode") or "General"
    etree.strip_elements(reference, f"{_CHART}numCache", f"{_CHART}strCache")
    start = f"<formatCode>{escape_markup(number_format)}</formatCode>" * numeric
    c = f"{reference.prefix}:" if reference.prefix else ""
    points = [
        f'<{c}pt idx="{index}"><{c}v>{text}</{c}v></{c}pt>'
        for index, cell in enumerate(cells)
        if cell is not None and (text := _text(cell, numeric)) is not None
    ]
    content = f'{start}<ptCount val="{len(cells)}"/>{mark("".join(points).encode()).decode()}'
    tag = "numCache" if numeric else "strCache"
    cache = etree.fromstring(f'<{tag} xmlns="{_CHART[1:-1]}">{content}</{tag}>')
    reference.find(f"{_CHART}f").addnext(cache)


def _text(cell: Cell, numeric: bool) -> str | None:
    """None leaves a gap."""
    if isinstance(cell, float):
        return number_text(cell)
    if numeric or cell is None or isinstance(cell, CellError):
        return None
    return escape_markup(escape(as_text(cell)))
