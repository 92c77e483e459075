"""Buttons that type the building in for the user: from another program, or from its frames."""

from collections.abc import Sequence

from xlvd.errors import InvalidInput
from xlvd.procedures.frame_storeys import (
    PUSHED_DRIFT,
    base_strength,
    equivalent_storeys,
    weaker_push,
)
from xlvd.structure.imported import ImportedModel, read_model
from xlvd.templates.kit import (
    Press,
    Workbook,
    read_choice,
    read_column,
    read_flag,
    read_number,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.kit.reading import as_text
from xlvd.templates.kit.stray_values import clear_example_columns
from xlvd.templates.pushover import write_curve
from xlvd.templates.verification.cases import Direction
from xlvd.templates.verification.space.importing import import_whole, is_whole, push_whole
from xlvd.templates.verification.structures import read_frame
from xlvd.templates.verification.typing_in import (
    fill,
    hardenings,
    legible,
    of_storeys,
    require_room,
)
from xlvd.units import GRAVITY
from xlvd.workbook.book import Book

_MOST_NOTES = 6


def import_model(workbook: Workbook, directions: Sequence[Direction], press: Press) -> str:
    """Nothing is written unless the files give the whole storey model."""
    book = press.book
    if not press.paths:
        raise InvalidInput(
            "choose the files to import: an .e2k or .s2k model, tables, or wmass.out"
        )
    if is_whole(press.paths):
        return import_whole(workbook, book, directions, press.paths)
    axes = [each.label or read_choice(book, "import_direction").upper() for each in directions]
    if not set(axes) <= {"X", "Y"}:
        raise InvalidInput(f"{book.address('import_direction')}: choose X or Y")
    cases = {a: _text(book, d.named("import_case")) for a, d in zip(axes, directions, strict=True)}
    model = read_model(press.paths, cases.get("X"), cases.get("Y"), _text(book, "import_units"))
    storeys = [model.storeys(axis) for axis in axes]
    require_room(book, len(model.heights))
    clear_example_columns(workbook, book, "storeys")
    notes = list(model.notes)
    for direction, axis, own in zip(directions, axes, storeys, strict=True):
        lateral = model.directions[axis]
        columns = {key: of_storeys(own, key) for key in ("height", "mass", "stiffness")}
        fill(book, direction, columns | {"weight": [GRAVITY * each for each in model.masses]})
        first, second, *_ = (*lateral.periods, None, None)
        fill(book, direction, {"period": [first or model.cantilever(axis).periods[0]]})
        write_column(book, direction.named("program_period_1"), legible([first]))
        write_column(book, direction.named("program_period_2"), legible([second]))
        notes += lateral.notes
        if len(lateral.cases) > 1 and not cases[axis]:
            notes.append(
                f"the stiffness in {axis} is from {lateral.source}; to take another of "
                f"{', '.join(lateral.cases)}, type it ({direction.named('import_case')})"
            )
    _store_source(book, model, axes)
    write_value(book, "whole_model", "No")
    book.recalculate()
    lines = [f"{len(model.heights)} storeys from {model.program}: {', '.join(model.files)}."]
    lines += [_periods(book, each, model.program) for each in directions]
    lines += [f"Note: {note}." for note in list(dict.fromkeys(notes))[:_MOST_NOTES]]
    return "\n".join(filter(None, lines))


def _store_source(book: Book, model: ImportedModel, axes: Sequence[str]) -> None:
    sources = "; ".join(f"{axis} from {model.directions[axis].source}" for axis in axes)
    write_value(book, "imported_from", f"{model.program}: {', '.join(model.files)}. {sources}.")
    write_column(book, "imported_name", model.names)
    write_column(book, "imported_inertia", model.inertias)
    for stem, points in (("mass", model.centres_of_mass), ("rigidity", model.centres_of_rigidity)):
        for at, axis in enumerate("xy"):
            write_column(book, f"imported_{stem}_{axis}", [point[at] for point in points])


def _periods(book: Book, direction: Direction, program: str) -> str:
    def listed(stem: str) -> str:
        cells = (book.read(direction.named(f"{stem}_period_{mode}"))[0][0] for mode in (1, 2))
        return " and ".join(f"{cell:.3g}" for cell in cells if isinstance(cell, float))

    ours, theirs = listed("analysed"), listed("program")
    beside = f"; {theirs} s in {program}" if theirs else ""
    return f"{direction.titled('Periods')}: {ours} s here{beside}." if ours else ""


def push_frames(directions: Sequence[Direction], press: Press) -> str:
    """Nothing is written unless every direction could be pushed."""
    book = press.book
    if read_flag(book, "space_used"):
        return push_whole(book, directions)
    if not book.has("frame_wanted"):
        raise InvalidInput(f"{book.address('whole_model')}: there is no whole building to push")
    if not read_flag(book, "frame_used"):
        raise InvalidInput(f"{book.address('frame_wanted')}: choose Yes, and describe the frames")
    has_curve = book.has("push_pattern")
    drift = read_number(book, "push_drift_limit") if has_curve else PUSHED_DRIFT
    found, lines = [], []
    for direction in directions:
        _require_floors(book, direction)
        book.progress(direction.titled("Pushing the frames"))
        frame = read_frame(book, direction)
        storeys, period = equivalent_storeys(frame, drift), frame.periods[0]
        values = {"period": [period], "stiffness": of_storeys(storeys, "stiffness")}
        words, curve = f"{direction.titled('Frames')}: a period of {period:.3g} s", None
        if frame.options.hinges:
            values["yield_shear"] = of_storeys(storeys, "yield_shear")
            values["hardening"] = hardenings(storeys)
            values["strength"] = [base_strength(frame, drift)]
            words += f", and a strength of {values['strength'][0]:,.0f} kN"
            if has_curve:
                curve = weaker_push(frame, read_choice(book, "push_pattern"), drift).curve
        found.append((direction, values, curve))
        lines.append(f"{words}. The inputs of the procedure now hold these frames.")
    for direction, values, curve in found:
        fill(book, direction, values)
        if curve:
            write_curve(book, direction.named, curve)
    return "\n".join(lines)


def _require_floors(book: Book, direction: Direction) -> None:
    keys = [key for key in ("height", "mass", "weight") if key in direction.inputs]
    columns = {key: read_column(book, direction.inputs[key]) for key in keys}
    for at in range(max(1, *map(len, columns.values()))):
        for key, cells in columns.items():
            if at >= len(cells) or not isinstance(cells[at], float):
                where = book.address(direction.inputs[key], at)
                raise InvalidInput(f"{where}: give the {key} of storey {at + 1}, and push again")


def _text(book: Book, name: str) -> str | None:
    return as_text(read_value(book, name)) or None
