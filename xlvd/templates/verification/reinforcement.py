"""The reinforcement of concrete frames, typed as on a drawing's schedule."""

from collections.abc import Sequence
from dataclasses import replace

from xlvd.errors import InputError, InvalidInput
from xlvd.structure.building import Building
from xlvd.structure.capacities import read_reinforcement
from xlvd.structure.sections import Rectangle
from xlvd.structure.spatial import Reinforcement
from xlvd.templates.kit import MAX_STOREYS, Choice, Input, Number, Sheet, Text
from xlvd.templates.kit.reading import rows_of
from xlvd.templates.kit.rules import YES_NO
from xlvd.udfs.cells import Cell
from xlvd.workbook.book import Book

IS_GIVEN = "COUNTA(frame_bars_group)>0"
_ROWS = 30
_NAMES = {
    key: f"frame_bars_{key}" for key in ("group", "storey", "main", "hoops", "fc", "seismic")
} | {"fy": "frame_fy_bars"}  # by that name it is in ksi, as steel is, where f_c is in psi


def add_reinforcement(sheet: Sheet, groups: Sequence[str], is_concrete: str) -> None:
    shown = f"AND(frame_used,OR({is_concrete},{IS_GIVEN}))"
    sheet.section("Reinforcement of concrete members", shown=shown, report=True)
    sheet.note(
        "It gives the yield moments, resistances and rotation limits. A row holds from its storey "
        "up, until the group's next row. Bars: 8d16 round a column; top 4d20; bottom 3d18 in a "
        "beam; or 8#6. Hoops: d8@200 or #3@8in, and if you wish; 4 legs; cover 30. Sizes are in mm "
        "unless stated. Give the strengths that your code takes for an assessment.",
        report=False,
    )
    storey = Number(whole=True, at_least=1, at_most=MAX_STOREYS)
    columns = [
        Input(_NAMES["group"], "Group", rule=Choice(tuple(groups))),
        Input(_NAMES["storey"], "From storey", rule=storey, optional=True),
        Input(_NAMES["main"], "Bars", rule=Text(), span=4, text=True),
        Input(_NAMES["hoops"], "Hoops", rule=Text(), span=3, text=True),
        Input(_NAMES["fc"], "Concrete", "MPa", rule=Number(at_least=5, at_most=120)),
        Input(_NAMES["fy"], "Bar yield", "MPa", rule=Number(at_least=150, at_most=850)),
        Input(_NAMES["seismic"], "Seismic detailing", rule=YES_NO, optional=True),
    ]
    sheet.table("frame_bars", columns, _ROWS, min_rows=0, when="frame_used")


def reinforced(book: Book, building: Building) -> Building:
    if not book.has(_NAMES["group"]):
        return building
    cells = rows_of(book, *_NAMES.values())
    rows = {at: dict(zip(_NAMES, row, strict=True)) for at, row in cells.items()}
    starts: dict[tuple[int, str], int] = {}
    for at, row in rows.items():
        storey = int(row["storey"]) if isinstance(row["storey"], float) else 1
        group = str(row["group"]).strip().upper()
        if storey > len(building.floors):
            problem = f"there is no storey {storey}: give 1 to {len(building.floors)}"
        elif (storey, group) in starts:
            problem = f"{group} has two rows from storey {storey}: keep one, or change its storey"
        else:
            starts[storey, group] = at
            continue
        raise InvalidInput(f"{book.address(_NAMES['storey'], at)}: {problem}")
    floors, in_force = [], dict[str, int]()
    for number, floor in enumerate(building.floors, 1):
        in_force |= {group: at for (storey, group), at in starts.items() if storey == number}
        own = {}
        for group, at in in_force.items():
            try:
                own[group] = _read(rows[at], group, floor.sections.get(group))
            except InputError as error:
                where = f"{book.address(_NAMES['main'], at)}, in storey {number}"
                raise InvalidInput(f"{where}: {error}") from None
        floors.append(replace(floor, materials={**own, **floor.materials}))
    return replace(building, floors=tuple(floors))


def _read(row: dict[str, Cell], group: str, shape: object) -> Reinforcement:
    if not isinstance(shape, Rectangle):
        raise InvalidInput(
            f"{group} has reinforcement, but no concrete section: type one, or clear this row"
        )
    items = [str(row[key] or "") for key in ("main", "hoops")]
    items += ["seismic"] * (str(row["seismic"]).strip().lower() == "yes")
    fc, fy = (each if isinstance(each := row[key], float) else None for key in ("fc", "fy"))
    return read_reinforcement("; ".join(items), shape, f"{group} ({shape.name})", fc, fy)
