"""The calculation report, as a PDF. See docs/report.md."""

from pathlib import Path

from xlvd.files import write_atomically
from xlvd.report._content import (
    PAPERS,
    Block,
    Calculation,
    Chart,
    Curve,
    Figure,
    Line,
    Section,
    Style,
    Table,
)
from xlvd.report._units import digits
from xlvd.verification import Verification

__all__ = [
    "PAPERS",
    "Block",
    "Calculation",
    "Chart",
    "Curve",
    "Figure",
    "Line",
    "Section",
    "Style",
    "Table",
    "digits",
    "write_report",
]


def write_report(
    found: Verification, path: Path | str, calculation: Calculation | None = None
) -> None:
    """Write the report of a verification. `calculation` adds the rest, such as the job."""
    # Only now: matplotlib and reportlab take a second to load.
    from xlvd.report._chapters import chapters
    from xlvd.report._pdf import pdf

    calculation = calculation or Calculation()
    verdict = calculation.verdict or str(found)
    write_atomically(Path(path), pdf(chapters(found, calculation), calculation, verdict))
