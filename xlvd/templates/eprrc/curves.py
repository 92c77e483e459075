"""Step 5's chart: the family of reduction curves, and each storey's demand point on it."""

from xlvd.templates.eprrc.worked_point import add_working
from xlvd.templates.kit import MAX_STOREYS, Calc, Chart, Index, Label, Result, Series, Workbook

_LOSS_FACTORS = (0.3, 0.5, 1.0, 2.0)
_CROSS_RATIOS = (0.05, 0.1, 0.2, 0.5, 1.0, 3.0)
_RATIOS = (0.0, *(round(3 / 1.25**power, 4) for power in range(24, -1, -1)))
_CROSS_FACTORS = (0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0)


def on_the_curve(function: str, ratios: str, eta: str = "eta_d", basis: str = "basis") -> str:
    """A call of VD_EPRRC_CURVE or VD_EPRRC_DESIGN for this building."""
    frame = "mu,beta,kappa,kb_over_ks,elastic_period"
    return f"{function}({ratios},{eta},{frame},site,{basis},xi_inherent)"


def add_curves(workbook: Workbook) -> None:
    data = workbook.data
    data.table("family_ratios", [Label("family_ratio", "Loss ratio", "", _RATIOS)], len(_RATIOS))
    factors = [Label("family_eta", "Loss factor", "", _CROSS_FACTORS)]
    data.table("family_etas", factors, len(_CROSS_FACTORS))

    def curve(name: str, ratios: str, eta: str, rows: int) -> tuple[str, str]:
        names = f"{name}_rd", f"{name}_ra"
        columns = [Result(each, each, key=each[-2:]) for each in names]
        data.table(name, columns, rows, array=on_the_curve("VD_EPRRC_CURVE", ratios, eta))
        return names

    series = []
    for at, ratio in enumerate(_CROSS_RATIOS, 1):
        rd, ra = curve(f"cross_{at}", f"{ratio:g}", "family_eta", len(_CROSS_FACTORS))
        series.append(Series(f"K″d / Ks = {ratio:g}", rd, ra, "thin", 7, in_legend=False))
    for at, eta in enumerate(_LOSS_FACTORS, 1):
        rd, ra = curve(f"family_{at}", "family_ratio", f"{eta:g}", len(_RATIOS))
        series.append(Series(f"ηd = {eta:g}", rd, ra, "dashed", at + 1))
    rd, ra = curve("family_design", "family_ratio", "eta_d", len(_RATIOS))
    series.append(Series("Your ηd", rd, ra, colour=0))
    series.append(Series("Storeys", *_demand_points(workbook), "markers", 1))

    sheet = workbook.sheet("Curves", "Elastic-plastic response reduction curves", report=True)
    sheet.section("Step 5: the curves for this frame and its braces")
    sheet.note(
        "Along each coloured curve K″_d / K_s grows from 0 on the right to 3 on the left. From the "
        f"right, the grey lines are at K″_d / K_s = {', '.join(f'{r:g}' for r in _CROSS_RATIOS)}. "
        "A dot is a storey that needs dampers. Above R′_a = 1, dampers raise the acceleration."
    )
    titles = ("R′a against R′d", "Displacement reduction R′d", "Acceleration reduction R′a")
    chart = Chart(*titles, series, x_fmt="0.0", y_fmt="0.0")
    sheet.charts(chart, rows=24)
    add_working(sheet)


def _demand_points(workbook: Workbook) -> tuple[str, str]:
    """A chart takes empty text for 0, so other rows repeat the storey that needs most."""
    row = "IF(SUM([loss_ratio])>0,[#],governing_storey)"
    columns = [
        Calc(
            f"dot_{ratio}",
            ratio,
            "",
            f'IF(basis="Paper",INDEX(paper_{ratio},[dot_storey]),'
            f"INDEX(spectrum_{ratio},[dot_storey]))",
        )
        for ratio in ("rd", "ra")
    ]
    workbook.data.table(
        "dots", [Index(), Calc("dot_storey", "Shown", "", row), *columns], MAX_STOREYS
    )
    return "dot_rd", "dot_ra"
