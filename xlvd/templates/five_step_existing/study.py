"""The paper's 14 models in each direction, and the reduction factors between them."""

from dataclasses import astuple
from typing import NamedTuple

from xlvd.dynamics.response import Failure
from xlvd.procedures.five_step_existing import Dampers, Peaks, run_study, study_models
from xlvd.structure.storeys import StoreyModel
from xlvd.templates.five_step.directions import DIRECTIONS
from xlvd.templates.five_step_existing.capacity import capacity_series
from xlvd.templates.five_step_existing.inputs import STRATEGIES
from xlvd.templates.five_step_existing.strategies import CHART_AXES
from xlvd.templates.kit import (
    Calc,
    Chart,
    Index,
    Label,
    Press,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_choice,
    read_number,
    read_value,
    write_column,
)
from xlvd.templates.verification import Case, read_model, suite_of

_FRAMES = {"LS": "Linear frame", "NLS": "Yielding frame"}
_DEVICES = {"LD": "linear", "NLD": "nonlinear"}
_MODELS = {f"U-{frame}": f"{words}, no dampers" for frame, words in _FRAMES.items()} | {
    f"{device}{number}-{frame}": f"{words}, {kind} dampers of {strategy}"
    for number, strategy in STRATEGIES.items()
    for frame, words in _FRAMES.items()
    for device, kind in _DEVICES.items()
}
# In the order of the fields of `Peaks`.
_PEAKS = {
    "roof": ("Roof displ.", "m", "0.0000"),
    "total_shear": ("Base shear, with dampers", "kN", "#,##0"),
    "frame_shear": ("Base shear, frame alone", "kN", "#,##0"),
    "force": ("Damper force", "kN", "#,##0.0"),
}
_AVAILABLE, _BY_DAMPING, _TOTAL = "1/mu_capacity_{d}", "eta_xi_{d}_{n}", "eta_reached_{d}_{n}"


class _Factor(NamedTuple):
    """A pair of rows of Table 3."""

    meaning: str
    before: str
    after: str
    targets: tuple[str, str]  # for roof displacement and base shear
    reading: str


_BARE = _Factor("Yielding", "U-LS", "U-NLS", ("1", _AVAILABLE), "Near 1; above 1 / μ_C")
_DAMPED = {
    "viscous": _Factor("Dampers", "U-LS", "NLD{n}-LS", (_BY_DAMPING,) * 2, "Both near η_ξ"),
    "energy": _Factor("Equal energy", "LD{n}-LS", "NLD{n}-LS", ("1", "1"), "Both near 1"),
    "yielding": _BARE._replace(before="NLD{n}-LS", after="NLD{n}-NLS"),
    "total": _Factor("Theoretical total", "U-LS", "NLD{n}-NLS", (_TOTAL,) * 2, "Both near η_tot"),
    "actual": _Factor(
        "Actual total", "U-NLS", "NLD{n}-NLS", (_BY_DAMPING, "1"), "Near η_ξ; below 1"
    ),
}
_HEADINGS = {"roof": "Roof", "roof_target": "Target", "shear": "Shear", "shear_target": "Target"}


def add_study(workbook: Workbook) -> None:
    """Names are factor_<factor>_<roof or shear>_<direction>_<strategy>, and study_<peak>_<d>."""
    for key, label in DIRECTIONS.items():
        sheet = workbook.sheet(f"Study {label}", "The paper's 14 models", report=True)
        sheet.buttons("run")
        _add_factors(sheet, key)
        _add_models(sheet, key)
        _add_chart(workbook, sheet, key, label)
    workbook.on("run", _run)


def _peak(model: str, quantity: str, key: str) -> str:
    if quantity == "shear":
        total, frame = _peak(model, "total_shear", key), _peak(model, "frame_shear", key)
        return f'IF(study_shear_of="Total",{total},{frame})'
    return f"INDEX(study_{quantity}_{key},{list(_MODELS).index(model) + 1})"


def _add_factors(sheet: Sheet, key: str) -> None:
    sheet.section("Reduction factors: no dampers", _HEADINGS)
    sheet.note(
        "Each is the second model's peak roof displacement or base shear over the first's, as in "
        "the paper's Tables 3 and 4. Inputs says which base shear is taken."
    )
    _add_factor(sheet, "bare", _BARE, key)
    for number, strategy in STRATEGIES.items():
        sheet.section(f"Reduction factors: {strategy}", _HEADINGS)
        for stem, factor in _DAMPED.items():
            _add_factor(sheet, stem, factor, key, number)


def _add_factor(sheet: Sheet, stem: str, factor: _Factor, key: str, number: str = "") -> None:
    before, after = factor.before.format(n=number), factor.after.format(n=number)
    cells = []
    for quantity, target in zip(("roof", "shear"), factor.targets, strict=True):
        top, bottom = _peak(after, quantity, key), _peak(before, quantity, key)
        ratio = f'IF({top}="","",IFERROR({top}/{bottom},"failed"))'
        name = f"{stem}_{quantity}_{key}_{number}".rstrip("_")
        cells += [
            (f"factor_{name}", ratio, "0.00"),
            (f"factor_target_{name}", target.format(d=key, n=number), '"("0.00")"'),
        ]
    sheet.row(
        "", f"{factor.meaning}: {before} → {after}", "", *cells, source=factor.reading, by="run"
    )


def _add_models(sheet: Sheet, key: str) -> None:
    sheet.section("Mean peaks over the records, with each strategy's designed dampers")
    columns = [
        Label(f"study_model_{key}", "Model", "", tuple(_MODELS), span=2, text=True),
        Label("", "", "", tuple(_MODELS.values()), span=5, text=True),
        *(
            Stored(f"study_{stem}_{key}", heading, unit, fmt=fmt)
            for stem, (heading, unit, fmt) in _PEAKS.items()
        ),
    ]
    sheet.table(f"study_{key}", columns, len(_MODELS))


def _add_chart(workbook: Workbook, sheet: Sheet, key: str, label: str) -> None:
    groups = {
        "No dampers: linear, yielding": ("U-LS", "U-NLS"),
        **{f"{name}, yielding": (f"NLD{n}-NLS",) for n, name in STRATEGIES.items()},
        "Damped, linear frame": tuple(f"NLD{n}-LS" for n in STRATEGIES),
    }
    series = capacity_series(key)
    for at, ((words, models), colour) in enumerate(
        zip(groups.items(), (3, 0, 1, 2, 7), strict=True)
    ):
        names = f"study_dot_roof_{key}_{at}", f"study_dot_shear_{key}_{at}"
        columns = []
        for name, quantity in zip(names, ("roof", "frame_shear"), strict=True):
            picked = f"CHOOSE([#],{','.join(_peak(model, quantity, key) for model in models)})"
            columns.append(Calc(name, name, "", f"IF(ISNUMBER({picked}),{picked},NA())"))
        workbook.data.table(f"study_dots_{key}_{at}", [Index(), *columns], len(models))
        series.append(Series(words, *names, "markers", colour))
    title = f"Mean response of the frame on its capacity curve, {label}"
    chart = Chart(title, *CHART_AXES, series, x_range=(0, None), y_fmt="#,##0")
    sheet.charts(chart, rows=20, by="run")


def _run(press: Press) -> None:
    book = press.book
    for key, label in DIRECTIONS.items():
        peaks = _study(press, key, label) if read_choice(book, "study_wanted") == "yes" else {}
        rows = [_row(peaks[name]) if name in peaks else (None,) * len(_PEAKS) for name in _MODELS]
        for stem, column in zip(_PEAKS, zip(*rows, strict=True), strict=True):
            write_column(book, f"study_{stem}_{key}", column)


def _study(press: Press, key: str, label: str) -> dict[str, Peaks | Failure]:
    """Of the strategies that are typed."""
    book = press.book
    bare = read_model(book, Case(key, label, f"model_{key}", axis=label))
    models: dict[str, StoreyModel] = {}
    for number in STRATEGIES:
        if isinstance(read_value(book, f"c_nl_{key}_{number}"), float):
            dampers = Dampers(
                int(read_number(book, f"dampers_{key}")),
                read_number(book, f"angle_{key}"),
                read_number(book, f"c_l_{key}_{number}"),
                read_number(book, f"c_nl_{key}_{number}"),
                read_number(book, "alpha"),
                read_number(book, f"k_axial_{key}_{number}"),
            )
            own = study_models(bare, [dampers]).items()
            models |= {name.replace("1", number): model for name, model in own}

    def progress(done: int, total: int) -> None:
        book.progress(f"The 14 models in {label}: {done} of {total} runs")

    return run_study(models, suite_of(press), progress)


def _row(peaks: Peaks | Failure) -> tuple[float | str, ...]:
    return (peaks.status,) * len(_PEAKS) if isinstance(peaks, Failure) else astuple(peaks)
