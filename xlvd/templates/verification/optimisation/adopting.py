"""The adopt button: the optimum becomes the workbook's dampers."""

from collections.abc import Sequence

from xlvd.errors import InvalidInput
from xlvd.procedures.optimiser.lines import storey_means
from xlvd.templates.kit import Press, read_column, read_flag, read_number, read_value, write_column
from xlvd.templates.verification.cases import MODEL_COLUMNS, SIZE_COLUMNS, Direction
from xlvd.templates.verification.dampers_sheet import stems
from xlvd.templates.verification.optimisation.checks import beyond_dampers
from xlvd.templates.verification.optimisation.designs import NOT_MET, Design, model_rows
from xlvd.templates.verification.plan.sheet import size_columns
from xlvd.udfs.cells import Cell
from xlvd.udfs.storey_table import FRAME_COLUMNS
from xlvd.workbook.book import Book

Row = dict[str, Cell]
_DEVICE = [key for key in MODEL_COLUMNS if key not in FRAME_COLUMNS]


def adopt_designs(designs: Sequence[Design], press: Press) -> str:
    book = press.book
    if (state := read_value(book, "optimise_state")) != "current":
        fault = "there is no optimum" if state == "not run" else "the optimum is out of date"
        raise InvalidInput(f'{fault}: press "Optimise" first')
    for design in designs:
        if read_value(book, design.named("cost")) == NOT_MET:
            raise InvalidInput(
                f"{design.title} found no dampers that meet the limits, so nothing was adopted: "
                "Optimised names the limit. Add dampers, stiffen the braces or strengthen the frame"
            )
    if fault := beyond_dampers(book):
        raise InvalidInput(f"nothing was adopted, since {fault}")
    for name, cells in [each for design in designs for each in _columns(book, design).items()]:
        write_column(book, name, cells)
    return 'The optimum is now the design. Press "Run time history" to verify it.'


def _columns(book: Book, design: Design) -> dict[str, list[Cell]]:
    """The cells to type, by the name of their column."""
    direction, before = design.direction, model_rows(book, design)
    counts = read_column(book, design.named("storeys_count"))
    sizes = read_column(book, design.named("storeys_size")) + [None] * len(counts)
    by_line: dict[str, list[Cell]] = {}
    if read_flag(book, "plan_used"):
        floors = int(read_number(book, "storey_count"))
        counts, sizes, by_line = _of_lines(direction, counts, sizes, floors)
    after = [_resized(before, at, count, sizes[at]) for at, count in enumerate(counts)]
    columns = by_line | {
        direction.named("adopted_count"): counts,
        direction.named("adopted_size"): sizes[: len(counts)],
    }
    if not direction.proposal:
        return columns | {direction.column(key): [row.get(key) for row in after] for key in _DEVICE}
    for key, stem in stems(direction).items():
        name = direction.named(f"your_{stem}")
        typed = read_column(book, name) + [None] * len(counts)
        # Angles, braces and layers go on following the procedure, where it proposed any.
        columns[name] = [
            typed[at]
            if stem not in ("count", "size") and before[at].get("dampers")
            else row.get(key)
            for at, row in enumerate(after)
        ]
    return columns


def _of_lines(
    direction: Direction, counts: Sequence[Cell], sizes: Sequence[Cell], floors: int
) -> tuple[list[Cell], list[Cell], dict[str, list[Cell]]]:
    """A plan's storeys get their lines' whole count and mean size, and each line its own size."""
    numbers, each = (
        [cell if isinstance(cell, float) else 0.0 for cell in cells[: len(counts)]]
        for cells in (counts, sizes)
    )
    totals, means = storey_means(numbers, each, floors)
    lines: dict[str, list[Cell]] = {
        name: [size if total else None for size, total in zip(own, totals, strict=False)]
        for at, name in enumerate(size_columns(direction))
        for own in [each[at * floors : (at + 1) * floors]]
    }
    return [*map(float, totals)], [float(f"{mean:.6g}") or None for mean in means], lines


def _resized(rows: Sequence[Row], at: int, count: Cell, size: Cell) -> Row:
    """A storey that had no dampers takes after the nearest that had, as in the optimiser."""
    if not (count and isinstance(size, float)):
        return {"dampers": 0.0}
    fitted = [index for index, row in enumerate(rows) if row.get("dampers")]
    row = dict(rows[min(fitted, key=lambda index: abs(index - at))])
    key = next(key for key in (*SIZE_COLUMNS, "ve_damping") if row.get(key))
    old, dashpot = row[key], row.get("ve_damping")
    if isinstance(old, float) and isinstance(dashpot, float):
        row["ve_damping"] = dashpot * size / old
    return row | {"dampers": count, key: size}
