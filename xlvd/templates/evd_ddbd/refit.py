"""The Refit sheet: Pennucci's damping record by record, and Eq. 5 fitted to it."""

from xlvd.procedures.evd.formulas import PAPER
from xlvd.templates.evd_ddbd.optional_designs import blank_unless
from xlvd.templates.evd_ddbd.proposal import LEVELS
from xlvd.templates.kit import FRACTION, Chart, Input, Number, Series, Stored, Value, Workbook
from xlvd.templates.records.storage import MAX_RECORDS

# One size of damper cannot separate the viscous term of Eq. 5 from the hysteretic one.
DAMPER_FACTORS = (1.0, 0.5, 1.5)
_MOST_POINTS = MAX_RECORDS * len(LEVELS) * len(DAMPER_FACTORS)
_OWN_POINTS = 200
_PER_CENT = "0.0%"
_FIT = "VD_EVD_FIT(refit_points,own_points)"


def add_refit(workbook: Workbook) -> None:
    sheet = workbook.sheet("Refit", "Eq. 5 refitted to your results", width=14)
    sheet.buttons("run")
    sheet.section("ξ = a + b ξ_V1 √μ + c (μ − 1) / (π μ), by least squares")
    sheet.note(
        "The points are Pennucci's damping for every record at both levels, with the dampers as "
        "designed and at 0.5 and 1.5 times that, and any that you add below. A constant "
        "means little unless its standard error is much smaller than itself."
    )
    values = [
        value
        for key, printed in PAPER._asdict().items()
        for value in (
            Value(f"refit_{key}", key, key, f"Constant {key}", "", "0.0000", f"Paper: {printed}"),
            Value(f"refit_{key}_error", f"{key}_error", "", "… its standard error", "", "0.0000"),
        )
    ]
    values += [
        Value("refit_rms", "rms", "", "Root mean square residual", "", "0.00%"),
        Value("refit_rms_paper", "rms_paper", "", "… with the paper's constants", "", "0.00%"),
        Value("refit_count", "points", "", "Points used", "", "0"),
    ]
    sheet.results(_FIT, values)
    blank_unless(sheet, "refit_possible")
    sheet.live_note(
        'IF(refit_possible,"The fit is to the points listed below.",'
        '"There is no fit: it needs four points or more, with several '
        'dampings and several ductilities above 1.")'
    )
    _add_data(workbook)
    series = [
        Series("Pennucci", "point_ductility", "point_damping", "markers", colour=2),
        Series("Eq. 5 as printed", "point_ductility", "point_fitted", "markers", colour=1),
    ]
    sheet.charts(
        Chart(
            "Damping against ductility",
            "Ductility μ",
            "Equivalent damping",
            series,
            y_fmt="0%",
            x_range=(1, None),
            y_range=(0, None),
        )
    )
    sheet.section("Record by record", new_page=True)
    columns = [
        Stored("point_record", "Record", span=2, text=True),
        Stored("point_level", "Level"),
        Stored("point_factor", "Dampers ×", fmt="0.0"),
        Stored("point_roof", "Roof D", "m", fmt="0.0000"),
        Stored("point_ductility", "μ", fmt="0.00"),
        Stored("point_period", "T_eff", "s", fmt="0.000"),
        Stored("point_xi_fvd", "ξ_V1", fmt=_PER_CENT),
        Stored("point_damping", "Pennucci", fmt=_PER_CENT),
        Stored("point_fitted", "Eq. 5", fmt=_PER_CENT),
        Stored("point_asce", "ASCE 7", fmt=_PER_CENT),
        Stored("point_problem", "Why there is no value", span=3, text=True),
    ]
    sheet.table("points", columns, _MOST_POINTS, fitted=True)
    sheet.section("Your further points, from other buildings or programs")
    own = [
        Input("own_ductility", "μ", rule=Number(above=0, at_most=100)),
        Input("own_xi_fvd", "ξ_V1", fmt=_PER_CENT, rule=FRACTION),
        Input("own_damping", "ξ", fmt=_PER_CENT, rule=FRACTION),
    ]
    sheet.table("own_points", own, _OWN_POINTS, min_rows=0, affects=(), printed_rows=5)


def _add_data(workbook: Workbook) -> None:
    columns = [Stored(f"refit_{key}", key) for key in ("ductility", "xi_fvd", "damping")]
    workbook.data.table("refit_points", columns, _MOST_POINTS)
    workbook.data.line(
        "refit_possible",
        "",
        "Enough points",
        f'(COUNTIF(refit_ductility,">"&1.01)+COUNTIF(own_ductility,">"&1.01)>=2)*SIGN(COUNT({_FIT}))',
        fmt="General",
    )
