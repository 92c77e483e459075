"""Setting the chapters on pages."""

import io
from collections.abc import Iterator, Sequence
from itertools import count, groupby
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib import pagesizes
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas

from xlvd import __version__
from xlvd.report import _fonts
from xlvd.report._content import Calculation, Chapter, Figure, Line, Section, Table, Verdict
from xlvd.report._figures import png
from xlvd.report._tables import SHADES, SIZE, fitted, of_lines

_SIDE, _TOP, _BOTTOM = 45.0, 52.0, 46.0  # pt
_BLUE = HexColor("#1f3f66")
_HEADER_LETTERS = 80
_SHORT_TABLE = 10  # rows; it stays on one page

rl_config.useA85 = 0  # pictures stay binary, which is smaller and far quicker


def _paragraph(text: str, size: float = 10, *, bold: bool = False, **look: Any) -> Any:
    font = (_fonts.BOLD if bold else _fonts.PLAIN).fontName
    look = {"fontName": font, "fontSize": size, "leading": 1.2 * size, "spaceAfter": 3} | look
    return platypus.Paragraph(_fonts.markup(text, bold), ParagraphStyle("", **look))


class _Bookmark(platypus.Flowable):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(self._title, 0, 0)
        self.canv.addOutlineEntry(self._title, self._title)


def pdf(chapters: Sequence[Chapter], calculation: Calculation, verdict: str) -> bytes:
    page, content = getattr(pagesizes, calculation.paper.upper()), io.BytesIO()
    room = page[0] - 2 * _SIDE
    frame = platypus.Frame(_SIDE, _BOTTOM, room, page[1] - _TOP - _BOTTOM, 0, 0, 0, 0)
    document = platypus.BaseDocTemplate(
        content,
        pagesize=page,
        pageTemplates=[platypus.PageTemplate(frames=[frame])],
        title=calculation.title,
        author=calculation.job.get("Designed by", ""),
        subject=calculation.stamp,
        creator=f"xlvd {__version__}",
        initialFontName=_fonts.PLAIN.fontName,
    )
    story = [_paragraph(calculation.title, 16, bold=True, textColor=_BLUE, spaceAfter=6)]
    story += _job(calculation, room)
    figures = count(1)
    for number, (title, sections) in enumerate(chapters, 1):
        heading = f"{number}. {title}"
        look: Any = {"bold": True, "textColor": _BLUE, "spaceBefore": 10}
        above = [_Bookmark(heading), _paragraph(heading, 13, **look)]
        for section in sections:
            if section.title:
                above.append(_paragraph(section.title, 10.5, **look | {"spaceBefore": 5}))
            story += _kept_under(above, list(_flowables(section, room, figures)), room)
            above = []
    document.build(story, canvasmaker=_numbered(calculation, verdict))
    return content.getvalue()


def _kept_under(headings: list[Any], body: list[Any], room: float) -> list[Any]:
    """Headings start a page unless a picture, a short table or a few rows fit under them."""
    needed = 60.0 + 20 * len(headings)
    at = int(bool(body[1:]) and isinstance(body[0], platypus.Paragraph))  # words that lead in
    if body and isinstance(body[at], platypus.KeepTogether):
        return [platypus.KeepTogether([*headings, *body[:at], *body[at]._content]), *body[at + 1 :]]
    if at:
        needed += min(body[0].wrap(room, 0)[1], 60)
    return [platypus.CondPageBreak(needed), *headings, *body]


def _job(calculation: Calculation, room: float) -> Iterator[Any]:
    """Fields that are blank stay, to be filled in by hand."""
    cells = [
        [_paragraph(label, SIZE, textColor=_BLUE, spaceAfter=0), _paragraph(text or "\xa0", 10.5)]
        for label, text in calculation.job.items()
    ]
    rows = [[*cells[at : at + 3], "", ""][:3] for at in range(0, len(cells), 3)]
    style = [("GRID", (0, 0), (-1, -1), 0.4, _BLUE), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    if rows:
        yield platypus.Table(rows, [room / 2, room / 4, room / 4], style=style, splitInRow=1)


def _flowables(section: Section, room: float, figures: Iterator[int]) -> Iterator[Any]:
    def columns(block: object) -> int:
        """A value that holds for all the columns would seem to be the first one's."""
        return min(len(block.values), 2) if isinstance(block, Line) else 0

    for is_line, group in groupby(section.blocks, columns):
        blocks: Any = list(group)
        for block in [of_lines(blocks, section.across)] if is_line else blocks:
            if isinstance(block, Table):
                parts = fitted(block, room)
                is_short = len(block.rows) <= _SHORT_TABLE
                yield from (platypus.KeepTogether([e]) if is_short else e for e in parts)
            elif isinstance(block, Figure):
                caption = _paragraph(f"Figure {next(figures)}. {block.caption}", SIZE, spaceAfter=6)
                image = platypus.Image(png(block, room), room, block.height, mask=None)
                yield platypus.KeepTogether([image, caption])
            elif isinstance(block, Verdict):
                shade = next((e for word, e in SHADES.items() if block.text.startswith(word)), None)
                box: Any = {"borderPadding": 5, "leftIndent": 5, "rightIndent": 5, "spaceBefore": 8}
                yield _paragraph(block.text, 11, backColor=shade, spaceAfter=10, **box)
            else:
                yield _paragraph(block)


def _numbered(calculation: Calculation, verdict: str) -> type[Canvas]:
    """Each page names the job, the verdict and the stamp, so that none can be swapped unseen."""
    fields = (calculation.job.get(each, "") for each in ("Project", "Job number", "Revision"))
    job = " ".join((" · ".join(filter(None, fields)) or calculation.title).split())
    made = f"xlvd {__version__}" + f" · stamp {calculation.stamp}" * bool(calculation.stamp)
    word = verdict.split()[0].rstrip(".,:")

    class Numbered(Canvas):
        def showPage(self) -> None:
            wide, high = self._pagesize
            shown = job[: 4 * _HEADER_LETTERS]
            while _fonts.width(shown, SIZE) > wide - 2 * _SIDE - 90:
                shown = f"{shown[:-2]}…"
            self._write(_SIDE, high - _TOP + 14, shown)
            self._write(wide - _SIDE - _fonts.width(word, SIZE), high - _TOP + 14, word)
            self._write(_SIDE, _BOTTOM - 20, made)
            page = f"Page {self.getPageNumber()} of "
            self._write(wide - _SIDE - 12 - _fonts.width(page, SIZE), _BOTTOM - 20, page)
            self.doForm("pages")
            super().showPage()

        def save(self) -> None:
            self.beginForm("pages")  # which every page has drawn before its count was known
            self._write(self._pagesize[0] - _SIDE - 12, _BOTTOM - 20, f"{self.getPageNumber() - 1}")
            self.endForm()
            super().save()

        def _write(self, x: float, y: float, text: str) -> None:
            line = self.beginText(x, y)
            line.setFillColor(_BLUE)
            for font, part in _fonts.runs(text):
                line.setFont(font, SIZE)
                line.textOut(part)
            self.drawText(line)

    return Numbered
