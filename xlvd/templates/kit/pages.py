"""Print layout: A4, one page wide, with breaks that part nothing which one page can hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlvd.templates.kit.canvas import ROW_POINTS, Canvas, Part
from xlvd.templates.kit.workbook import Paper

_A4_CODE = 9
_A4_POINTS = (595, 842)
_SIDE_INCHES, _TOP_INCHES, _BOTTOM_INCHES = 0.45, 0.45, 0.65
_WIDEST_PORTRAIT = 14
_POINTS_PER_PIXEL = 0.796  # of a column's width: a printer sets Calibri wider than a screen
_HEIGHT_USED = 0.98  # programs differ a little in the size of their rows
_LEAD = 9  # rows that start a table which no page can hold: its headings, and a few more
_KEPT = "+"


@dataclass(frozen=True)
class Rows:
    """A part of a sheet as it is shown."""

    name: str
    heights: str  # in points, with "+" after a row that stays on the page of the next
    shown: int


def set_up_pages(canvas: Canvas, columns: float, footer: str, paper: Paper) -> None:
    sheet = canvas.sheet
    width, height = _A4_POINTS
    if columns > _WIDEST_PORTRAIT or paper == "landscape":
        sheet.set_landscape()
        width, height = height, width
    needed = columns * canvas.pixels * _POINTS_PER_PIXEL
    per_cent = min(100, int(100 * (width - 144 * _SIDE_INCHES) / needed))
    usable = _HEIGHT_USED * (height - 72 * (_TOP_INCHES + _BOTTOM_INCHES)) * 100 / per_cent
    sheet.set_paper(_A4_CODE)
    sheet.set_margins(_SIDE_INCHES, _SIDE_INCHES, _TOP_INCHES, _BOTTOM_INCHES)
    sheet.center_horizontally()
    title = footer.replace("&", "&&")
    sheet.set_footer(f"&L&10xlvd: {title}&C&10&F&R&10&A, page &P", {"margin": 0.35})
    sheet.repeat_rows(0, canvas.repeated_rows - 1)
    if not sheet.hidden:  # LibreOffice prints even a hidden sheet that has a print area
        sheet.print_area(0, 0, canvas.last_printed or canvas.row - 1, canvas.width - 1)
    if paper == "one page":
        sheet.fit_to_pages(1, 1)
        return
    # A fixed scale, since Excel ignores manual page breaks when it fits to pages.
    sheet.set_print_scale(per_cent)
    canvas.page_points = usable - sum(canvas.heights[row] for row in range(canvas.repeated_rows))
    tops = {part.name: part.first for part in canvas.parts}
    parts = [rows_of(canvas, part) for part in canvas.parts]
    starts = page_starts(parts, canvas.page_points)
    sheet.set_h_pagebreaks([tops[name] + row for name, row in starts])


def rows_of(canvas: Canvas, part: Part) -> Rows:
    """With all its rows shown. Those atop every page, and those never printed, take no room."""
    end = min(part.first + part.rows, (canvas.last_printed or canvas.row) + 1)
    repeated = canvas.repeated_rows
    heights = (
        f"{canvas.heights.get(row, ROW_POINTS) * (row >= repeated):g}{_KEPT * (row in canvas.kept)}"
        for row in range(part.first, end)
    )
    return Rows(part.name, " ".join(heights), part.rows)


def page_starts(parts: Sequence[Rows], room: float) -> list[tuple[str, int]]:
    """The part, and its row from 0, that starts each page after the first."""
    starts, filled = [], 0.0
    for run in _runs(parts):
        heights = [height for _, height in run]
        needed = sum(heights) if sum(heights) <= room else sum(heights[:_LEAD])
        for position, (row, height) in enumerate(run):
            if filled + (height if position else needed) > room:
                starts.append(row)
                filled = 0.0
            filled += height
    return starts


def _runs(parts: Sequence[Rows]) -> Iterator[list[tuple[tuple[str, int], float]]]:
    """The rows that belong on one page, each with its height."""
    run = []
    for part in parts:
        heights = part.heights.split()[: part.shown]
        for row, height in enumerate(heights):
            run.append(((part.name, row), float(height.removesuffix(_KEPT))))
            if not (height.endswith(_KEPT) or row < len(heights) - 1):
                yield run
                run = []
    yield run
