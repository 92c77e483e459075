"""A change of units: the workbook is carried into its template in the new units, and converted."""

import math
from collections.abc import Iterator
from functools import partial

from xlvd.templates.catalogue import BUTTONS, build, declare
from xlvd.templates.kit.blanking import MISSING
from xlvd.templates.kit.blocks import Area, Stored, Table, lines_of
from xlvd.templates.kit.buttons import VbaMaker
from xlvd.templates.kit.units.book import in_base, size_name, units_of
from xlvd.templates.upgrade.changes import listed
from xlvd.templates.upgrade.snapshot import Snapshot, take_snapshot
from xlvd.templates.upgrade.step import Step, Upgrade
from xlvd.udfs.cells import Cell, Grid
from xlvd.workbook.file_book import FileBook

_DIGITS = 12  # so that a value comes back as it was typed


def as_new(book: FileBook, kind: str, vba: VbaMaker | None) -> Snapshot:
    """What the workbook held when it was new."""
    data = build(kind, vba, blank=book.has(MISSING), units=units_of(book))
    return take_snapshot(FileBook.from_bytes(data))


def step_to(units: str | None, kind: str) -> Step:
    """Within today's format. With no units, they stay as they are."""
    adjustments = {"*": [partial(_convert, units)]} if units else {}
    return Step(list(_imported(kind)), adjustments=adjustments)


def _imported(kind: str) -> Iterator[str]:
    """What buttons have stored, other than results. It is in kN and m in any workbook."""
    workbook = declare(kind)
    keys = {button.key for button in BUTTONS if not button.stores_results}
    for block in (each for sheet in (*workbook.sheets, workbook.data) for each in sheet.blocks):
        if isinstance(block, Area):
            yield block.name
        elif isinstance(block, Table) and block.by in keys:
            yield from (each.name for each in block.of_kind(Stored))
        yield from (name for line in lines_of(block) if line.by in keys for name in line.names)


def _convert(units: str, upgrade: Upgrade) -> None:
    old, new = upgrade.old, upgrade.new
    present = [name for name in upgrade.old_inputs if new.has(name) and name != "units"]
    names = {new.area(name): name for name in reversed(present)}.values()  # one of any aliases
    before = in_base(old)
    wanted = {name: before.read(name) for name in names if old.document.named_area(name)}
    replaced: list[str] = []
    # Numbers come first: a user's formula may then give the right value by itself.
    _set_right(new, wanted, None)
    while _set_right(new, wanted, replaced):
        pass
    upgrade.set("units", units)
    upgrade.notes.append(
        f"Every input was converted from {units_of(old)} to {units}. A formula of your own that "
        f"reads an input now gets it in {units}. Named results are still in kN and m."
    )
    if replaced:
        upgrade.notes.append(
            "Your formulas in these inputs would be wrong in the new units, so their converted "
            f"values replace them: {listed(replaced)}."
        )


def _set_right(book: FileBook, wanted: dict[str, Grid], replaced: list[str] | None) -> bool:
    """Type the right value over each wrong one, and say whether a formula was among them."""
    wrong: dict[str, Cell] = {}
    formulas = []
    for name, grid in wanted.items():
        area = book.area(name)
        sizes = book.read(size_name(name)) if book.has(size_name(name)) else [[1.0]]
        for row, ((value, *_), (now, *_)) in enumerate(zip(grid, book.read(name), strict=False)):
            size = sizes[min(row, len(sizes) - 1)][0]
            if isinstance(value, float) and isinstance(size, float):
                value = float(f"{value / size:.{_DIGITS}g}")
                if isinstance(now, float) and math.isclose(now, value, rel_tol=1e-11):
                    continue
            elif value == now:
                continue
            address = book.address(name, row)
            if book.document.sheets[area.sheet].formula(area.top + row, area.left):
                if replaced is None:
                    continue
                formulas.append(address)
            wrong[address] = value
    for address, value in wrong.items():
        book.write(address, [[value]])
    if replaced is not None:
        replaced += formulas
    return bool(formulas)
