"""Typing a building's storeys into the inputs of a procedure."""

import math
from collections.abc import Iterable, Mapping, Sequence

from xlvd.errors import InvalidInput
from xlvd.structure.storeys import Storey
from xlvd.templates.kit import MAX_STOREYS, write_column
from xlvd.templates.verification.cases import Direction
from xlvd.udfs.cells import Cell
from xlvd.verification._planes import MOST_HARDENING
from xlvd.workbook.book import Book


def require_room(book: Book, storeys: int) -> None:
    if storeys > (most := min(book.size("storey_height")[0], MAX_STOREYS)):
        raise InvalidInput(
            f"the model has {storeys} storeys, and this template takes {most}: use the worksheet "
            "functions on a sheet of your own, or Python"
        )


def of_storeys(storeys: Sequence[Storey], key: str) -> list[float]:
    return [getattr(storey, key) for storey in storeys]


def hardenings(*directions: Sequence[Storey]) -> list[float]:
    """For each storey, the least of the directions that share the input, within belief."""
    storeys = zip(*directions, strict=True)
    return [min(MOST_HARDENING, *of_storeys(each, "hardening")) for each in storeys]


def legible(values: Iterable[float | None]) -> list[Cell]:
    return [None if each in (None, math.inf) else float(f"{each:.6g}") for each in values]


def fill(book: Book, direction: Direction, values: Mapping[str, Sequence[float]]) -> None:
    for key, name in direction.inputs.items():
        if key in values:
            write_column(book, name, legible(values[key]))
