"""Taking a whole model into the workbook, and filling the procedure's inputs from it."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from xlvd.dynamics.modal import modes
from xlvd.dynamics.spatial import pushover
from xlvd.errors import InputError, InvalidInput
from xlvd.procedures.frame_storeys import PUSHED_DRIFT
from xlvd.structure.imported.comparison import ProgramResults, read_results, results_beside
from xlvd.structure.imported.whole import (
    MODEL_SUFFIXES,
    UnknownSections,
    WholeModel,
    read_whole_model,
)
from xlvd.templates.kit import (
    Press,
    Workbook,
    read_choice,
    read_column,
    read_number,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.kit.reading import as_text, rows_of
from xlvd.templates.kit.stray_values import clear_example_columns
from xlvd.templates.kit.view import update_view
from xlvd.templates.pushover import write_curve
from xlvd.templates.verification.cases import Direction
from xlvd.templates.verification.plan.reading import read_axis
from xlvd.templates.verification.space.keeping import keep, packed
from xlvd.templates.verification.space.reading import (
    bay_named,
    read_bare,
    read_comparison,
    read_section_data,
    read_whole,
)
from xlvd.templates.verification.space.sheet import MODES
from xlvd.templates.verification.space.showing import show_building
from xlvd.templates.verification.space.tables import write_from_grid
from xlvd.templates.verification.typing_in import (
    fill,
    hardenings,
    legible,
    of_storeys,
    require_room,
)
from xlvd.units import GRAVITY
from xlvd.verification import InSpace
from xlvd.workbook.book import Book

_WHOLE = (*MODEL_SUFFIXES, ".edb", ".sdb")  # the last two are refused with their remedy
_LISTED = 6
# What stood for the building before, and would now go unused or be compared with it.
_REPLACED = ("imported_from", "flexural_share", "program_period_1", "program_period_2")


def is_whole(paths: Sequence[Path]) -> bool:
    return any(path.suffix.lower() in _WHOLE for path in paths)


def import_whole(
    workbook: Workbook, book: Book, directions: Sequence[Direction], paths: Sequence[Path]
) -> str:
    """Nothing is written unless the model stands. Dampers and typed data of sections are kept."""
    path, *others = sorted(paths, key=lambda each: each.suffix.lower() not in _WHOLE)
    if is_whole(others):
        raise InvalidInput("several models were chosen: import one, with its .LOG or its tables")
    book.progress(f"Reading {path.name}")
    model = _read(book, path)
    results = read_results(others) if others else results_beside(path)
    cells, space = packed(model.content, path.name), InSpace(model.structure)
    require_room(book, len(model.structure.floors))
    book.progress("Pushing the building")
    _ = space.storeys  # which refuses a building that does not stand
    keep(book, model.content, cells)
    write_value(book, "whole_name", path.name)
    _choose(workbook, book, directions, "Imported")
    if results:
        _type_results(book, results)
    lines = [_fill_procedure(book, directions, space)]
    show_building(book, read_bare(book, model), model)
    comparison = read_comparison(book, model)
    if shortfall := comparison.shortfall:
        lines.append(f"The verdict will be PRELIMINARY, since {shortfall} (source_period).")
    elif worst := comparison.worst:
        lines.append(f"The largest gap to your program is {100 * abs(worst.gap or 0):.1f} %.")
        if not results:
            lines.append("If the periods on Building are of an earlier model, type the new ones.")
    lines += [f"Warning: {each}." for each in (results.warnings if results else ())]
    lines += _next_steps(model)
    lines += _misfits(book, space, model)
    return "\n".join([f"Imported {read_value(book, 'whole_words')}", *lines])


def _next_steps(model: WholeModel) -> Iterator[str]:
    if count := sum(bool(each.missing) for each in model.sections):
        yield (
            f"Sections that lack a strength or bars: {count}. Type these on Building "
            '(section_strength), and press "Push frame" to give the procedure its yield shears.'
        )
    if count := sum(each.dampers for each in model.dampers):
        yield f"Warning: the design's dampers are added to the model's own {count}."


def _read(book: Book, path: Path) -> WholeModel:
    """Sections that are not known are listed, for the engineer to describe."""
    try:
        return read_whole_model(path, *read_section_data(book)).in_space()
    except UnknownSections as error:
        rows = rows_of(book, "section_name")
        names = [rows.get(at, (None,))[0] for at in range(max(rows, default=-1) + 1)]
        names += [each for each in error.names if each not in map(as_text, names)]
        write_column(book, "section_name", names[: book.size("section_name")[0]])
        book.recalculate()
        update_view(book)
        raise InvalidInput(
            f"{error}. Type the sizes at {book.address('section_sizes')} (section_name, "
            "section_sizes), and import again"
        ) from None


def _choose(workbook: Workbook, book: Book, directions: Sequence[Direction], source: str) -> None:
    """A building that is new here gets its braces sized."""
    choices = {"whole_model": source, "plan_wanted": "No", "frame_wanted": "No"}
    choices["walls_elastic"] = "No"  # it was said of another model
    if read_value(book, "whole_words") is None:
        choices["size_braces"] = "Yes"
    for name in filter(book.has, choices):
        write_value(book, name, choices[name])
    clear_example_columns(workbook, book, "storeys")
    for name in {each.named(stem) for each in (Direction(), *directions) for stem in _REPLACED}:
        if book.has(name):
            book.write(name, [])


def _type_results(book: Book, results: ProgramResults) -> None:
    write_column(book, "source_period", results.periods[:MODES])
    for at, axis in enumerate("xy"):
        ratios = (min(mode[at], 1.0) for mode in results.mass_ratios[:MODES])
        write_column(book, f"source_mass_{axis}", ratios)
    write_column(book, "source_weight", legible([results.weight]))


def make_from_grid(workbook: Workbook, directions: Sequence[Direction], press: Press) -> str:
    write_from_grid(press.book)
    _choose(workbook, press.book, directions, "Typed")
    words = push_whole(press.book, directions)
    return f"Tables now has {read_value(press.book, 'whole_words')}\n{words}"


def push_whole(book: Book, directions: Sequence[Direction]) -> str:
    model = read_whole(book)
    space = read_bare(book, model)
    words = _fill_procedure(book, directions, space)
    show_building(book, space, model)
    return words


def _fill_procedure(book: Book, directions: Sequence[Direction], space: InSpace) -> str:
    """Storeys that have the building's first mode and, if it can yield, its strength."""
    require_room(book, len(space.structure.floors))
    curves, axes = {}, {read_axis(book, each): each for each in directions}
    if book.has("push_pattern") and space.has_hinges("X"):
        drift = read_number(book, "push_drift_limit") or PUSHED_DRIFT
        pushes = pushover(space.bare, drift, read_choice(book, "push_pattern"))
        curves = {way: min((e.curve for e in pushes[way]), key=lambda e: e.peak) for way in axes}
    for axis, model in space.storeys.items():
        keys = ("height", "mass", "stiffness", "yield_shear")
        values = {key: of_storeys(model.storeys, key) for key in keys}
        sharing = (e.storeys for way, e in space.storeys.items() if way == axis or way not in axes)
        values["hardening"] = hardenings(*sharing) if space.has_hinges(axis) else []
        if axis not in axes:
            for key in ("stiffness", "yield_shear"):
                write_column(book, f"plan_cross_{key}", legible(values[key]))
            continue
        values |= {"weight": GRAVITY * model.masses, "period": modes(model).periods[:1]}  # type: ignore[dict-item]
        if strength := space.strength(axis):
            values["strength"] = [strength]
        fill(book, axes[axis], values)
        _type_angle(book, axes[axis], space, axis)
        if axis in curves:
            write_curve(book, axes[axis].named, curves[axis])
    book.recalculate()
    periods = " and ".join(
        f"{modes(e).periods[0]:.3g} s along {axis}" for axis, e in space.storeys.items()
    )
    return f"The procedure's storeys now have its periods: {periods}."


def _type_angle(book: Book, direction: Direction, space: InSpace, axis: str) -> None:
    """Of a diagonal in the usual bay, unless typed already. One for all is the middle storey's."""
    name, storeys = direction.named("angle"), range(1, len(space.structure.floors) + 1)
    if book.has(name):
        storeys = storeys[(len(storeys) - 1) // 2 :][:1]
    else:
        name = "storey_angle"
    if book.has(name):
        typed = read_column(book, name)[: len(storeys)]  # the building may have lost a storey
        usual = [_usual_angle(space, axis, each) for each in storeys]
        write_column(book, name, usual if all(each is None for each in typed) else typed)


def _usual_angle(space: InSpace, axis: str, storey: int) -> float | None:
    bays = (space.bays[at] for at in space.preferred(axis, storey))
    return next((round(math.degrees(math.atan2(e.height, e.width)), 1) for e in bays), None)


def _misfits(book: Book, space: InSpace, model: WholeModel) -> Iterator[str]:
    """What was typed for an earlier model, and has no place in this one."""
    lost = []
    for table, others in (("placed", ["placed_storey"]), ("allowed", [])):
        for at, (name, *storey) in rows_of(book, f"{table}_bay", *others).items():
            try:
                storeys = [each.storey for each in bay_named(space, name, "")]
            except InputError:
                storeys = []
            if not storeys or (storey and storey[0] not in storeys):
                where = book.address(f"{table}_bay", at)
                lost.append(", storey ".join(map(as_text, (name, *storey))) + f" ({where})")
    for kind, names in (("bays", lost), ("sections", model.unmatched)):
        if names:
            more = f", and {len(names) - _LISTED} more" * (len(names) > _LISTED)
            listed = "; ".join(names[:_LISTED]) + more
            yield f"These {kind} are typed, but are not in this model: {listed}. Correct them."
