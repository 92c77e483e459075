"""Which imported records are in use: each alone, or in pairs for an analysis in plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from xlvd.errors import require
from xlvd.hazard.baseline import without_drift
from xlvd.hazard.pairs import find_partners, paired
from xlvd.hazard.record import Record
from xlvd.templates.kit import Calc, Workbook, read_choice, read_column, read_value
from xlvd.templates.records.storage import MAX_RECORDS, load_records
from xlvd.udfs.arguments import to_number
from xlvd.udfs.cells import Cell
from xlvd.workbook.book import Book

PAIR_REMEDY = "Give two horizontal components the same number under Pair on Records"


def add_pairing(workbook: Workbook) -> None:
    """Live counts, by the rule of `records_in_use`."""
    mates = "(record_pair=[record_pair])*ISNUMBER(record_steps)"
    role = (
        'IF(twist_used,IF(OR(NOT(ISNUMBER([record_steps])),[record_use]="No"),"",'
        f'IF(OR([record_pair]="",SUMPRODUCT({mates})<>2),"alone",'
        f'IF(SUMPRODUCT({mates}*(record_use="No"))>0,"","paired"))),"")'
    )
    data = workbook.data
    data.table("record_roles", [Calc("record_role", "In plan", "", role)], MAX_RECORDS)
    data.line("record_alone", "", "Records without a partner", 'COUNTIF(record_role,"alone")')
    singles = 'SUMPRODUCT(ISNUMBER(record_steps)*(record_use<>"No"))'
    data.line("record_imported_in_use", "", "Imported records not left out", singles)
    imported = 'IF(twist_used,COUNTIF(record_role,"paired")/2,record_imported_in_use)'
    size = f"IF(record_artificial,record_count,{imported})"
    data.line("suite_size", "", "Records or pairs in the suite", size)
    workbook.preliminary(
        "record_alone>0",
        '{INDEX(record_names,MATCH("alone",record_role,0))}'
        '{IF(record_alone>1," and "&(record_alone-1)&" more have"," has")} no partner, and cannot '
        f"be run in plan. {PAIR_REMEDY}, or choose No under Use.",
        when="NOT(record_artificial)",
    )


def in_plan(book: Book) -> bool:
    return bool(read_value(book, "twist_used"))


def components(records: Sequence[Record]) -> list[Record]:
    """Each record alone, followed by its partner if it has one."""
    both = (each for record in records for each in (record, record.partner))
    return [replace(each, partner=None) for each in both if each]


def column_of(book: Book, name: str, rows: int) -> list[Cell]:
    return (read_column(book, name) + [None] * rows)[:rows]


def pair_numbers(
    records: Sequence[Record], given: Sequence[Cell]
) -> tuple[list[Cell], dict[str, str]]:
    """The `given` numbers, with one for each further pair that is recognised; and by name, why
    each other record has no partner."""
    numbers = [*given, *[None] * (len(records) - len(given))]
    free = [at for at, number in enumerate(numbers) if number is None]
    horizontal = [at for at in free if not records[at].vertical]
    reasons = {records[at].name: "it is a vertical component" for at in set(free) - set(horizontal)}
    found = find_partners([(records[at].name, records[at].source) for at in horizontal])
    unused = (float(number) for number in count(1) if number not in given)
    for at, other in zip(horizontal, found, strict=True):
        if isinstance(other, str):
            reasons[records[at].name] = other
        elif horizontal[other] > at:
            numbers[at] = numbers[horizontal[other]] = next(unused)
    return numbers, reasons


def records_in_use(book: Book) -> tuple[list[Record], list[float]]:
    """The imported records or pairs that are not left out, and the user's own factor on each."""
    records = load_records(book)
    uses, typed = (column_of(book, f"record_{key}", len(records)) for key in ("use", "own_factor"))
    groups = _pair_rows(book, len(records)) if in_plan(book) else [[at] for at in range(len(uses))]
    require(
        groups or not records,
        f"{book.address('record_pair')}: the analysis is in plan, but no record has a partner. "
        f"{PAIR_REMEDY}, or choose artificial records",
    )
    groups = [rows for rows in groups if all(str(uses[at]).lower() != "no" for at in rows)]
    require(groups, f"{book.address('record_use')}: every record is left out: use at least one")
    if read_choice(book, "record_baseline") == "yes":
        records = [without_drift(record) for record in records]
    chosen = [[records[at] for at in rows] for rows in groups]
    used = [paired(*each) if each[1:] else each[0] for each in chosen]
    return used, [_own_factor(book, rows, typed) for rows in groups]


def _pair_rows(book: Book, size: int) -> list[list[int]]:
    rows = defaultdict(list)
    for at, number in enumerate(column_of(book, "record_pair", size)):
        rows[number].append(at)
    return [pair for number, pair in rows.items() if number is not None and len(pair) == 2]


def _own_factor(book: Book, rows: Sequence[int], typed: Sequence[Cell]) -> float:
    cells = {book.address("record_own_factor", at): typed[at] for at in rows if typed[at]}
    factors = {to_number(*cell) for cell in cells.items()}
    require(len(factors) <= 1, f"{' and '.join(cells)}: a pair takes one factor: clear the other")
    return factors.pop() if factors else 1.0
