"""What the buttons do on the Records sheet."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from xlvd.errors import InputError, InvalidInput, ValidityWarning, require
from xlvd.hazard.record import Record
from xlvd.hazard.tabulated import suite_spectrum
from xlvd.templates.kit import (
    Press,
    read_choice,
    read_column,
    read_number,
    read_value,
    write_column,
    write_value,
)
from xlvd.templates.records.compliance import store_compliance
from xlvd.templates.records.pairing import column_of, components, in_plan, pair_numbers
from xlvd.templates.records.sheet import CHOOSE, IMPORTED, REMARK_ROWS, SINGLE
from xlvd.templates.records.storage import MAX_TOTAL_POINTS, load_records, store_records
from xlvd.templates.records.suite import imported_suite, scaled_suite
from xlvd.udfs.cells import Cell, Grid, trimmed
from xlvd.udfs.plumbing import VD_FINGERPRINT
from xlvd.udfs.record_range import as_rows
from xlvd.udfs.site import MAX_TEXT, table_text
from xlvd.workbook.book import Book

Remark = tuple[str, str]  # a file or record, and what happened to it
_REMARKS_SAID = 8
_UNSTATED = "does not state"  # in a reader's refusal for want of units or a step


def import_records(press: Press) -> str:
    from xlvd.hazard.readers import read_suite  # slow to load
    from xlvd.hazard.readers.suite import MAX_SUITE_POINTS
    from xlvd.templates.records.choosing import best_of

    book = press.book
    if not press.paths:
        raise InvalidInput("no file was chosen: choose record files, or a folder or zip of them")
    mode = read_choice(book, "record_import_mode")
    most_points = MAX_SUITE_POINTS if mode == CHOOSE.lower() else MAX_TOTAL_POINTS
    try:
        suite = read_suite(press.paths, *_units_and_step(book), most_points)
    except InputError as error:
        raise _with_cells(book, error) from error
    if mode != CHOOSE.lower():
        return _take_in(book, suite.records, suite.skipped, adding=mode == "add")
    chosen, unfit, said = best_of(book, suite.records)
    return f"{said}\n{_take_in(book, chosen, [*suite.skipped, *unfit], adding=False)}"


def clear_records(press: Press) -> str:
    _store(press.book, [], [], [], keep_choices=False)
    return "The imported records are removed. Artificial records will be used."


def prepare_run(press: Press) -> str:
    """Take in a pasted record, renew the suite mean, and store how the suite complies."""
    book = press.book
    said = [_import_pasted(book)] if read_number(book, "record_pasted_cells") else []
    if in_plan(book) and not read_column(book, "record_pair"):  # as after an upgrade
        write_column(book, "record_pair", pair_numbers(load_records(book), [])[0])
        book.recalculate()
    own_target = read_choice(book, "site_code") == "suite mean"
    if own_target and not read_value(book, "suite_mean_current"):
        _store_suite_mean(book)
        book.recalculate()
    suite = scaled_suite(book)
    press.shared["suite"] = suite.records
    store_compliance(press, suite)
    least, most = (f"{factor:.4g}" for factor in (suite.factors.min(), suite.factors.max()))
    factors = least if least == most else f"{least} to {most}"
    said.append(f"Records: {read_value(book, 'suite_description')}, scaled by {factors}.")
    if (compared := read_value(book, "suite_components")) != SINGLE:
        said.append(f"Compared with the target: {compared}.")
    return "\n".join(said)


def _units_and_step(book: Book) -> tuple[str | None, float | None]:
    step = None if read_value(book, "record_dt") is None else read_number(book, "record_dt")
    return read_choice(book, "record_units") or None, step


def _with_cells(book: Book, error: InputError) -> InputError:
    """Where a reader asks for units or a step, say where in the workbook they go."""
    return type(error)(f"{error}. {_where_units_go(book)}") if _UNSTATED in str(error) else error


def _where_units_go(book: Book) -> str:
    units, step = (f"{book.address(name)} ({name})" for name in ("record_units", "record_dt"))
    return f"Units go in {units}, and the step in {step}"


def _import_pasted(book: Book) -> str:
    from xlvd.hazard.readers import record_from_rows  # slow to load

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # they come back in the record's notes
            record = record_from_rows("Pasted", as_rows(_pasted(book)), *_units_and_step(book))
    except InputError as error:
        located = type(error)(f"{book.address('record_paste')}: {error}")
        raise _with_cells(book, located) from error
    said = _take_in(book, [record], [], adding=True)
    book.write("record_paste", [])
    book.recalculate()
    return said


def _pasted(book: Book) -> Grid:
    """The pasted cells, read without fetching the vast empty rest of the range."""
    filled, most = int(read_number(book, "record_pasted_cells")), book.size("record_paste")[0]
    rows = 4096
    while True:
        grid = book.read("record_paste", min(rows, most))
        if rows >= most or sum(cell is not None for row in grid for cell in row) >= filled:
            return trimmed(grid)
        rows *= 4


def _take_in(book: Book, new: Sequence[Record], skipped: Sequence[Remark], *, adding: bool) -> str:
    records = load_records(book) if adding else []
    before, remarks = len(records), [(name, f"Skipped: {reason}") for name, reason in skipped]
    for record in new:
        if twin := next((each for each in records if _same_motion(each, record)), None):
            remarks.append((record.name, f"Skipped: the same motion as {twin.name}"))
        else:
            records.append(replace(record, name=_free_name(record.name, records)))
    warned = [(record.name, f"Warning: {note}") for record in records for note in record.notes]
    numbers, alone = pair_numbers(records, column_of(book, "record_pair", before))
    unpaired = [(name, f"No partner: {why}") for name, why in alone.items() if in_plan(book)]
    remarks = unpaired + warned + remarks
    _store(book, records, numbers, remarks, keep_choices=adding)
    write_value(book, "record_source", IMPORTED)
    # A bad input on Records is shown there, and the mean stays flagged as out of date.
    with suppress(InputError):
        _store_suite_mean(book)
    added = len(records) - before
    lines = [
        f"{name}: {remark}" for name, remark in _shortened(remarks, _REMARKS_SAID, "See Records")
    ]
    if any(_UNSTATED in reason for _, reason in skipped):
        lines.append(
            f"{_where_units_go(book)}. They serve every file of an import that states none."
        )
    total = f" The workbook now holds {len(records)}." if before else ""
    return "\n".join((f"Imported {added} record{'' if added == 1 else 's'}.{total}", *lines))


def _same_motion(one: Record, other: Record) -> bool:
    alike = abs(one.dt - other.dt) < 1e-9 and one.acceleration.size == other.acceleration.size
    return alike and bool(abs(one.acceleration - other.acceleration).max() <= 1e-6 * one.pga)


def _free_name(name: str, records: Sequence[Record]) -> str:
    taken = {record.name for record in records}
    numbered = (f"{name} ({number})" for number in count(2))
    return next(each for each in numbered if each not in taken) if name in taken else name


def _shortened(remarks: Sequence[Remark], most: int, rest: str) -> list[Remark]:
    if len(remarks) <= most:
        return list(remarks)
    return [*remarks[: most - 1], (f"{len(remarks) - most + 1} more", rest)]


def _store(
    book: Book,
    records: Sequence[Record],
    pairs: Sequence[Cell],
    remarks: Sequence[Remark],
    *,
    keep_choices: bool,
) -> None:
    store_records(book, records)
    write_column(book, "record_pair", pairs)
    listed = _shortened(remarks, REMARK_ROWS, "Not listed here")
    write_column(book, "record_remark_names", [name for name, _ in listed])
    write_column(book, "record_remark_texts", [text for _, text in listed])
    emptied = ["suite_mean_table", "suite_mean_stamp"]
    for name in emptied + ([] if keep_choices else ["record_use", "record_own_factor"]):
        book.write(name, [])


def _store_suite_mean(book: Book) -> None:
    records = components(imported_suite(book, own_target=True).records)
    text = table_text(suite_spectrum(records))
    require(len(text) < MAX_TEXT - 100, "the records are too weak to design for: check their units")
    write_value(book, "suite_mean_table", text)
    # What the formula suite_mean_inputs will give, without the cost of a recalculation.
    level = read_choice(book, "record_scaling") == "pga" and read_value(book, "record_level")
    sources = book.read("record_list"), book.read("record_factor"), level or 0
    fingerprints = "".join(str(VD_FINGERPRINT(source)) for source in sources)
    fingerprints += "corrected" * (read_choice(book, "record_baseline") == "yes")
    fingerprints += "pairs" * in_plan(book)
    write_value(book, "suite_mean_stamp", f"{read_value(book, 'record_checksum')}{fingerprints}")
