"""Calc saves a chart in hidden rows at a wrong place. The cells of its name give the right one."""

import re
from collections.abc import Callable

from lxml import etree

from xlvd.workbook.addresses import Area
from xlvd.workbook.package import Package

_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"
_DRAWING_PART = re.compile(r".*/drawings/[^/]*\.xml")
_OURS = "xlvd_chart_"
_PIXEL = 9525  # EMU


def restore_charts(package: Package, area_of: Callable[[str], Area | None]) -> None:
    """Only in a file that Calc has saved, which is known by how it anchors them."""
    for part in filter(_DRAWING_PART.fullmatch, list(package.parts)):
        content = package.content(part)
        if _OURS.encode() not in content or b'editAs="oneCell"' not in content:
            continue
        root = package.tree(part)
        for anchor in root.iter(f"{_DRAWING}twoCellAnchor"):
            about = anchor.find(f".//{_DRAWING}cNvPr")
            name = "" if about is None else about.get("name", "")
            if name.startswith(_OURS) and (area := area_of(name)):
                _put_on(anchor, area)
        package.put(part, root)


def _put_on(anchor: etree._Element, area: Area) -> None:
    anchor.attrib.pop("editAs", "")  # so that it is hidden with its rows
    for side, row, offset in (("from", area.top - 1, 0), ("to", area.bottom, _PIXEL)):
        for tag, value in (("row", row), ("rowOff", offset)):
            for each in anchor.iterfind(f"{_DRAWING}{side}/{_DRAWING}{tag}"):
                each.text = str(value)
