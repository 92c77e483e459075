"""The part of the Records sheet that shows each record before and after matching."""

from collections.abc import Sequence

import numpy as np

from xlvd.hazard import intensity
from xlvd.hazard.matching import DAMPING_LIMITS, POOR_MISFIT, Match
from xlvd.hazard.spectrum import REFERENCE_DAMPING
from xlvd.templates.kit import (
    Chart,
    Number,
    Press,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_number,
    read_value,
    write_value,
)
from xlvd.templates.kit.formulas import or_else
from xlvd.templates.records.storage import MAX_RECORDS
from xlvd.units import Floats
from xlvd.workbook.book import Book

_PERIODS, _INSTANTS = 80, 400  # in the charts
_STAGES = ("before", "after")
_COMPARED = {
    "misfit": ("Misfit", "5 %", "0.0%"),
    "damped_misfit": ("Misfit", "at ξ", "0.0%"),
    "pgv": ("PGV", "m/s", "0.000"),
    "pgd": ("PGD", "m", "0.000"),
}


def add_matching(workbook: Workbook, sheet: Sheet, damping: str) -> None:
    """`damping` is a formula for the design's total damping."""
    least, most = DAMPING_LIMITS
    sheet.section("Matching: each record before and after", shown="suite_matched")
    sheet.input(
        "record_damping",
        "",
        "Match at 5 % and at this damping",
        None,
        rule=Number(fraction=True, at_least=least, at_most=most),
        note="Blank: the design's total damping",
        optional=True,
        affects=(),  # suite_damping is watched
    )
    own = f"MIN(MAX(ROUND({damping},2),{REFERENCE_DAMPING}),{most})"
    in_use = f'IF(suite_matched,{or_else("record_damping", own)},"none")'
    sheet.line("suite_damping", "ξ", "Damping matched", in_use, fmt="0.0%")
    workbook.watch("suite_damping")
    sheet.input(
        "record_shown",
        "",
        "Row of the table to draw",
        None,
        rule=Number(whole=True, at_least=1, at_most=MAX_RECORDS),
        note="At the next run. Blank: the record that changed most",
        optional=True,
        affects=(),
    )
    sheet.stored("suite_shown", "", "Record drawn", wide=True)
    _add_charts(workbook, sheet)
    sheet.note(
        "Before is the record scaled to fit. Misfit is the mean of |Sa / target − 1| over the "
        "matched periods. After matching, the ground ends at rest where it began."
    )
    columns = [Stored("suite_match_names", "Record", span=4, text=True)] + [
        Stored(f"suite_match_{key}_{stage}", f"{heading} {stage}", unit, fmt=fmt)
        for key, (heading, unit, fmt) in _COMPARED.items()
        for stage in _STAGES
    ]
    sheet.table("suite_matches", columns, MAX_RECORDS, fitted=True)
    workbook.check(
        "Records: largest misfit after matching, at 5 % damping",
        "MAX(suite_match_misfit_after)",
        "<=",
        f"{POOR_MISFIT}",
        fmt="0.0%",
        advice="Replace that record by one of a closer shape. The limit is xlvd's own.",
        warning=True,
        needs="run",
        when="suite_matched",
    )
    workbook.on("adopt", _note_damping, first=True)
    workbook.on("adopt", _keep_damping)


def _add_charts(workbook: Workbook, sheet: Sheet) -> None:
    spectra = ("period", "target", *_STAGES, "damped_target", "damped_after")
    for table, keys, rows in (("sa", spectra, _PERIODS), ("speed", ("time", *_STAGES), _INSTANTS)):
        columns = [Stored(f"suite_shown_{table}_{key}", key) for key in keys]
        workbook.data.table(f"suite_shown_{table}", columns, rows)
    x, time = "suite_shown_sa_period", "suite_shown_speed_time"
    ordinates = [
        Series("Before", x, "suite_shown_sa_before", "thin", 1),
        Series("Target at 5 % and ξ", x, "suite_shown_sa_target", colour=6),
        Series("Target at ξ", x, "suite_shown_sa_damped_target", colour=6, in_legend=False),
        Series("After", x, "suite_shown_sa_after", "thin", 0),
        Series("After, at ξ", x, "suite_shown_sa_damped_after", "thin", 0, in_legend=False),
    ]
    speeds = [
        Series("Before", time, "suite_shown_speed_before", "thin", 1),
        Series("After", time, "suite_shown_speed_after", "thin", 0),
    ]
    sheet.charts(
        Chart("Spectrum of the record", "Period, s", "Sa, g", ordinates, x_range=(0, None)),
        Chart("Ground velocity", "Time, s", "Velocity, m/s", speeds, x_range=(0, None)),
        by="run",
    )


def _note_damping(press: Press) -> None:
    if read_value(press.book, "suite_matched") and not read_value(press.book, "record_damping"):
        press.shared["damping"] = read_number(press.book, "suite_damping")


def _keep_damping(press: Press) -> str | None:
    """New dampers may change the design's damping, but not the records that they were found on."""
    if damping := press.shared.get("damping"):
        write_value(press.book, "record_damping", damping)
        return f"The records stay matched at {damping:.0%} damping (record_damping)."
    return None


def store_matches(book: Book, matches: Sequence[Match]) -> None:
    if not matches:
        for name in ("suite_matches", "suite_shown", "suite_shown_sa", "suite_shown_speed"):
            book.write(name, [])
        return
    book.write("suite_matches", [_row(match) for match in matches])
    shown = max(matches, key=lambda match: match.fits[0].misfit_before)
    if read_value(book, "record_shown") is not None:
        shown = matches[min(int(read_number(book, "record_shown")), len(matches)) - 1]
    write_value(book, "suite_shown", shown.after.name)
    elastic, damped = shown.fits[0], shown.fits[-1]
    spectra = elastic.periods, elastic.target, elastic.before, elastic.after
    rows = np.linspace(0, elastic.periods.size - 1, _PERIODS).round().astype(int)
    curves = np.column_stack((*spectra, damped.target, damped.after))
    write_value(book, "suite_shown_sa", curves[rows])
    speeds = [intensity.ground_velocity(each) for each in (shown.before, shown.after)]
    history = np.column_stack((shown.after.time, *speeds))
    write_value(book, "suite_shown_speed", history[_extremes(speeds[1])])


def _row(match: Match) -> list[str | float | None]:
    """With a blank for each column that the name's merged cell covers."""
    records = match.before, match.after
    fits = match.fits[0], match.fits[-1]
    misfits = [misfit for fit in fits for misfit in (fit.misfit_before, fit.misfit)]
    peaks = [*map(intensity.pgv, records), *map(intensity.pgd, records)]
    return [match.after.name, None, None, None, *misfits, *peaks]


def _extremes(values: Floats) -> list[int]:
    """Positions of the lowest and the highest value of each stretch, which keep a plot's peaks."""
    stretches = np.array_split(np.arange(values.size), min(_INSTANTS // 2, values.size))
    ends = ((rows[values[rows].argmin()], rows[values[rows].argmax()]) for rows in stretches)
    return sorted({int(at) for pair in ends for at in pair})
