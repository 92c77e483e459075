"""Where storeys lose strength: as it is typed, or else as a pushover curve falls."""

import math
from dataclasses import replace

from xlvd.errors import InputError, InvalidInput
from xlvd.procedures.performance_point import floor_forces
from xlvd.structure.capacity import from_steps
from xlvd.structure.falling_branch import with_falling_branch
from xlvd.structure.storeys import StoreyModel
from xlvd.templates.kit import (
    FRACTION,
    Index,
    Input,
    Number,
    Sheet,
    Stored,
    Workbook,
    read_choice,
    read_column,
    write_column,
)
from xlvd.workbook.book import Book

_DRIFT = Number(fraction=True, above=0)
# By the field of a storey: the stem of its input, its heading and its rule.
_COLUMNS = {
    "drift_capacity": ("loss_starts", "Drift ratio where it starts", _DRIFT),
    "drift_at_residual": ("loss_ends", "Drift ratio where it ends", _DRIFT),
    "residual_strength": ("loss_residual", "Yield shear that is left", FRACTION),
}
_MOST_ONSET = 0.05  # a drift ratio


def _named(stem: str, axis: str) -> str:
    return f"{stem}_{axis.lower()}" if axis else stem


def add_strength_loss(workbook: Workbook, sheet: Sheet, axes: list[str]) -> None:
    """`axes` are "X" and "Y", or one empty text for a template's only direction."""
    for axis in axes:
        along = f", {axis}" * bool(axis)
        sheet.section(f"Loss of strength in the storeys{along} (optional)")
        if axis == axes[0]:
            sheet.note(
                "A storey that yields loses strength in a straight line between two drift ratios. "
                "A blank repeats the storey below. With nothing typed, a pushover table that falls "
                "gives these values; it should include P-Δ.",
            )
        typed = [
            Input(_named(stem, axis), heading, rule=rule, fmt="0.00%", optional=True, span=2)
            for stem, heading, rule in _COLUMNS.values()
        ]
        used = [
            Stored(_named(f"{stem}_used", axis), f"In the run: {word}", fmt="0.00%")
            for (stem, *_), word in zip(_COLUMNS.values(), ("starts", "ends", "left"), strict=True)
        ]
        name, columns, rows = (
            _named("strength_loss", axis),
            [Index(), *typed, *used],
            "storey_count",
        )
        sheet.table(name, columns, min_rows=0, fitted=True, count=rows, fields=rows)
        starts = typed[0].name
        workbook.preliminary(
            f"AND(OR(space_used,frame_used),COUNT({starts})>0)",
            "The storeys' loss of strength is not used, since members are analysed: clear it on "
            f"Structure ({starts}).",
        )
        workbook.preliminary(
            f"MAX({starts})>{_MOST_ONSET}",
            f"Few storeys keep their strength beyond a drift ratio of {100 * _MOST_ONSET:g} %: "
            f"lower it on Structure ({starts}).",
        )


def with_strength_loss(book: Book, axis: str, model: StoreyModel) -> StoreyModel:
    typed = {key: read_column(book, _named(stem, axis)) for key, (stem, *_) in _COLUMNS.items()}
    if not any(typed.values()):
        return _as_the_curve_falls(book, axis, model)
    storeys, values = [], dict[str, float]()
    for at, storey in enumerate(model.storeys):
        cells = {key: own[at] for key, own in typed.items() if at < len(own)}
        values |= {key: cell for key, cell in cells.items() if isinstance(cell, float)}
        try:
            if values and not {"drift_capacity", "drift_at_residual"} <= set(values):
                raise InvalidInput("give the drift ratios where the loss starts and where it ends")
            storeys.append(replace(storey, **values))  # type: ignore[arg-type]
        except InputError as error:
            words = str(error).replace("drift_capacity", "the start of the loss")
            words = words.replace("drift_at_residual", "the end of the loss")
            where = book.address(_named("loss_starts", axis), at)
            raise InvalidInput(f"{where}, storey {at + 1}: {words}") from None
    return replace(model, storeys=tuple(storeys))


def _as_the_curve_falls(book: Book, axis: str, model: StoreyModel) -> StoreyModel:
    source, yields = _named("pushover_source", axis), (e.yield_shear for e in model.storeys)
    if not book.has(source) or read_choice(book, source) != "table" or min(yields) == math.inf:
        return model
    names = (_named(f"pushover_curve_{stem}", axis) for stem in ("displacement", "shear"))
    moved, shear = ([e for e in read_column(book, name) if isinstance(e, float)] for name in names)
    return with_falling_branch(model, from_steps(moved, shear), floor_forces(model, "mode"))


def store_strength_loss(book: Book, axis: str, model: StoreyModel) -> None:
    for key, (stem, *_) in _COLUMNS.items():
        values = [getattr(each, key) if each.softens else None for each in model.storeys]
        write_column(book, _named(f"{stem}_used", axis), values)
