"""A model from ETABS's tables: masses, centres and modes, joined to the storeys and stiffness."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlvd.errors import InvalidInput
from xlvd.files.units import LENGTH, MASS, MASS_INERTIA
from xlvd.structure.imported.etabs_stiffness import read_stiffness
from xlvd.structure.imported.etabs_storeys import Levels, agreed, read_levels
from xlvd.structure.imported.etabs_tables import HOW_TO_EXPORT, Entry, Table, entries
from xlvd.structure.imported.model import (
    ImportedModel,
    Mode,
    Points,
    Values,
    listed,
    periods_along,
)

TABLES_TO_EXPORT = (
    "Story Definitions, Mass Summary by Story, Story Stiffness (or Story Forces and Story Drifts)"
    f" and Modal Participating Mass Ratios ({HOW_TO_EXPORT})"
)
_SAME_MASS = 0.02


class _Lump(NamedTuple):
    """A diaphragm, a joint or a whole floor."""

    mass: float
    centre: tuple[float, float] | None
    inertia: float | None


def etabs_model(
    files: tuple[str, ...], tables: list[Table], cases: dict[str, str | None]
) -> ImportedModel:
    levels = read_levels(tables)
    _require_one_model(tables, levels)
    notes = list(levels.notes)
    floors = _diaphragms(tables, levels.names, notes)
    masses, no_masses = _masses(tables, levels.names, floors, notes)
    if not all(floor.inertia for floor in floors.values()) or not floors:
        floors = _joint_floors(tables, levels.names, masses) or floors
    no_heights = "there are no storey heights: export Story Definitions (once Story Data)"
    modes, are_ratios = _modes(tables, notes)
    directions = {
        direction: replace(lateral, periods=periods_along(direction, modes, mass_ratios=are_ratios))
        for direction, lateral in read_stiffness(tables, levels, cases).items()
    }
    lumps = [floors[name] for name in levels.names if name in floors]
    inertias = tuple(lump.inertia for lump in lumps if lump.inertia)
    centres = tuple(lump.centre for lump in lumps if lump.centre)
    return ImportedModel(
        "ETABS",
        files,
        levels.names,
        levels.heights,
        masses,
        inertias if len(inertias) == len(levels.names) else (),
        centres if len(centres) == len(levels.names) else (),
        _centres_of_rigidity(tables, levels.names),
        modes,
        directions,
        tuple(filter(None, ("" if levels.heights else no_heights, no_masses))),
        tuple(notes),
        are_ratios,
    )


def _require_one_model(tables: list[Table], levels: Levels) -> None:
    """A storey that only some tables know would lose its mass or its stiffness unseen."""
    known = {*levels.names, levels.base}
    for table in tables:
        rows = list(table) if "story" in table.columns else []
        strangers = [
            row for row in rows if row.storey not in known and row.storey.lower() != "base"
        ]
        if strangers and not levels.base and table.kind in ("masses", "joint masses", "joints"):
            strangers = [row for row in strangers if row.storey != rows[-1].storey]  # the base
        if strangers:
            raise InvalidInput(
                f"{strangers[0].place}: the storey {strangers[0].storey[:40]!r} is not among"
                f" {listed(levels.names)}: give the tables of one model, with all their rows"
            )


def _mass(row: Entry, x: str, y: str) -> float:
    """A plane model may have mass in one direction only."""
    return row.number(x, MASS) or row.optional(y, MASS) or 0.0


def _point(row: Entry, x: str, y: str) -> tuple[float, float] | None:
    first, second = row.optional(x, LENGTH), row.optional(y, LENGTH)
    return None if first is None or second is None else (first, second)


def _masses(
    tables: list[Table], names: tuple[str, ...], floors: dict[str, _Lump], notes: list[str]
) -> tuple[Values, str]:
    """Each floor's mass, or else why there is none."""
    rows = entries(tables, "masses")
    masses = agreed(((row.storey, _mass(row, "ux", "uy"), row) for row in rows), "mass")
    if any(
        abs((row.optional("uy", MASS) or mass) - mass) > _SAME_MASS * mass
        for row in rows
        if (mass := masses[row.storey])
    ):
        notes.append("the masses in X and Y differ, and those in X are used for both")
    if floors and not rows:
        masses = {name: floor.mass for name, floor in floors.items()}
        notes.append(
            "the masses are those of the diaphragms: if the model has mass outside them, export"
            " Mass Summary by Story too"
        )
    absent = [name for name in names if name not in masses]
    if absent or not masses:
        which = f" for {listed(absent)}" if masses else ""
        return (), f"there are no masses{which}: export Mass Summary by Story"
    if empty := [name for name in names if masses[name] <= 0]:
        return (), (
            f"there is no mass on {listed(empty)}: check the mass source, or join that storey to"
            " the next in the model"
        )
    return tuple(masses[name] for name in names), ""


def _diaphragms(tables: list[Table], names: tuple[str, ...], notes: list[str]) -> dict[str, _Lump]:
    rows = [row for row in entries(tables, "diaphragms") if row.storey in names]
    labelled = [(f"{row.storey} {row.text('diaphragm')}".strip(), row) for row in rows]
    masses = agreed(((key, _mass(row, "massx", "massy"), row) for key, row in labelled), "mass")
    lumps: dict[str, dict[str, _Lump]] = defaultdict(dict)
    for key, row in labelled:  # two tables describe each diaphragm
        known = lumps[row.storey].get(key, _Lump(0.0, None, None))
        centre = known.centre or _point(row, "xcm", "ycm")
        inertia = known.inertia or row.optional("inertia", MASS_INERTIA)
        lumps[row.storey][key] = _Lump(masses[key], centre, inertia)
    if several := [name for name, parts in lumps.items() if len(parts) > 1]:
        notes.append(f"the several diaphragms of {listed(several)} are taken to move as one floor")
    return {name: _joined(list(parts.values())) for name, parts in lumps.items()}


def _joint_floors(tables: list[Table], names: tuple[str, ...], masses: Values) -> dict[str, _Lump]:
    """From Assembled Joint Masses, if it holds the whole mass of every floor."""
    joints: dict[str, list[_Lump]] = defaultdict(list)
    for row in entries(tables, "joint masses"):
        if centre := _point(row, "x", "y"):
            lump = _Lump(_mass(row, "ux", "uy"), centre, row.optional("rz", MASS_INERTIA) or 0.0)
            joints[row.storey].append(lump)
    floors = {name: _joined(joints[name]) for name in names if joints[name]}
    is_whole = len(floors) == len(masses) and all(
        abs(floor.mass / mass - 1) <= _SAME_MASS
        for floor, mass in zip(floors.values(), masses, strict=True)
    )
    return floors if is_whole else {}


def _joined(parts: list[_Lump]) -> _Lump:
    masses = np.array([part.mass for part in parts])
    centres = np.array([part.centre for part in parts if part.centre])
    if len(parts) == 1:
        return parts[0]
    if len(centres) < len(parts) or masses.sum() <= 0:
        return _Lump(float(masses.sum()), None, None)
    x, y = masses @ centres / masses.sum()
    own = [part.inertia for part in parts if part.inertia is not None]
    inertia = float(sum(own) + masses @ ((centres - (x, y)) ** 2).sum(axis=1))
    return _Lump(
        float(masses.sum()), (float(x), float(y)), inertia if len(own) == len(parts) else None
    )


def _centres_of_rigidity(tables: list[Table], names: tuple[str, ...]) -> Points:
    points: dict[str, set[tuple[float, float]]] = defaultdict(set)
    for row in entries(tables, "diaphragms"):
        if point := _point(row, "xcr", "ycr"):
            points[row.storey].add(point)
    found = tuple(points[name].pop() for name in names if len(points[name]) == 1)
    return found if len(found) == len(names) else ()


def _detail(table: Table) -> int:
    """2 for mass ratios, 1 for direction factors, 0 for periods alone."""
    title = table.title.lower()
    if "ux" not in table.columns or "modalmass" in table.columns or "participation f" in title:
        return 0
    return 2 if "sumux" in table.columns or "ratio" in title else 1


def _modes(tables: list[Table], notes: list[str]) -> tuple[tuple[Mode, ...], bool]:
    """From the table that says most of them, and whether its fractions are of the mass."""
    modal = [table for table in tables if table.kind == "modes" and table.rows]
    detail = max(map(_detail, modal), default=0)
    rows = [row for table in modal if _detail(table) == detail for row in table]
    cases = list(dict.fromkeys(row.text("case") for row in rows))
    if len(cases) > 1:
        notes.append(f"the periods are those of {cases[0]}, not of {listed(cases[1:])}")
    by_name = [(f"mode {row.text('mode')}", row) for row in rows if row.text("case") == cases[0]]
    periods = agreed(((name, row.number("period"), row) for name, row in by_name), "period")
    parts = {
        name: [abs(row.optional(each) or 0.0) if detail else 0.0 for each in ("ux", "uy", "rz")]
        for name, row in by_name
    }
    whole = 100 if any(max(each) > 1.001 for each in parts.values()) else 1  # ETABS 9 gives %
    modes = (Mode(periods[name], *(each / whole for each in parts[name])) for name in periods)
    return tuple(sorted(modes, key=lambda mode: -mode.period)), detail == 2
