"""Who has read what, so that a change recalculates only the formulas that it reaches."""

from collections import defaultdict
from collections.abc import Iterable

from xlvd.workbook.addresses import Area
from xlvd.workbook.sheet import Formula

Reader = Formula | Area  # a range that was read whole stands between its cells and its readers


class Dependencies:
    """Filled in during evaluation, so it also holds what OFFSET and INDIRECT came to read."""

    def __init__(self) -> None:
        self.of_results: defaultdict[Reader, set[Reader]] = defaultdict(set)
        # By sheet, then row and column.
        self.of_constants: defaultdict[str, defaultdict[tuple[int, int], set[Reader]]] = (
            defaultdict(lambda: defaultdict(set))
        )

    def readers_of_constants(self, area: Area) -> set[Reader]:
        sheet, top, left, bottom, right = area
        cells = self.of_constants[sheet]
        among = area.cells() if area.height * area.width < len(cells) else cells
        inside = [
            at for at in among if top <= at[0] <= bottom and left <= at[1] <= right and at in cells
        ]
        return set().union(*map(cells.pop, inside))

    def following(self, readers: Iterable[Reader]) -> set[Reader]:
        """These and all that depend on them."""
        reached = set(readers)
        waiting = list(reached)
        while waiting:
            fresh = self.of_results.get(waiting.pop(), set()) - reached
            reached |= fresh
            waiting += fresh
        return reached

    def reached_from(self, readers: Iterable[Reader]) -> set[Reader]:
        """These and all that depend on them. Their links are dropped, to be made anew."""
        reached = self.following(readers)
        for reader in reached:
            self.of_results.pop(reader, None)
        return reached
