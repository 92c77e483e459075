"""Plain numbers: one column, time and acceleration, several components, or many values a line."""

import itertools
from dataclasses import replace

import numpy as np

from xlvd.errors import InputError, InvalidInput
from xlvd.files import Rows
from xlvd.hazard.provenance import direction
from xlvd.hazard.readers.channel import (
    MAX_CHANNELS,
    Channel,
    NotAcceleration,
    even_step,
    find,
    is_vertical,
    not_acceleration,
    require_count,
    require_within_limit,
)
from xlvd.hazard.readers.plain_block import Block, find_block
from xlvd.hazard.readers.plain_header import (
    ACCELERATION_WORD,
    Heading,
    other_quantity,
    other_unit,
    read_heading,
    stated_component,
    stated_points,
    stated_scale,
    stated_step,
    stated_unit,
)
from xlvd.units import Floats

_OTHER_QUANTITIES = {
    "spectrum": "a spectrum",
    "force": "forces",
    "velocity": "velocity",
    "displacement": "displacement",
}


def read(rows: Rows) -> list[Channel]:
    block = find_block(rows)
    if block.values.shape[1] > MAX_CHANNELS:
        block = replace(block, headings=[])
    headings = [read_heading(text) for text in block.headings]
    headings += [Heading()] * (block.values.shape[1] - len(headings))
    headings = _over_their_columns(block.values, headings)
    _refuse_other_quantities(block, headings)
    channels = _channels(block, headings[: block.values.shape[1]])
    count = int(block.sizes[0]) if block.sizes else stated_points(block.text)
    step = block.sizes[1] if len(block.sizes) > 1 else stated_step(block.text)
    for channel in channels:
        require_within_limit(channel.values.size)
        require_count(channel.values.size, count or 0)
        _require_a_history(channel.values)
    unread = (
        each.text
        for each in headings
        if each.role == "acceleration" and each.has_unit and not each.unit
    )
    if scale := stated_scale(block.text) or next(unread, None):
        note = f"it says {scale!r}, but no factor is applied: check its units and its peak"
        channels = [replace(channel, notes=(note,)) for channel in channels]
    return [_with_step(channel, step) for channel in channels]


def _over_their_columns(table: Floats, headings: list[Heading]) -> list[Heading]:
    """With one heading too few, it is the first column, of times or counts, that has none."""
    *named, last = headings
    if last.text or len(named) < 2 or not all(each.text for each in named):
        return headings
    unheaded = named[0].role not in ("time", "index") or _rises(table[:-1, 1], 6)
    return [last, *named] if unheaded and _rises(table[:, 0], 6) else headings


def read_sheets(sheets: dict[str, Rows]) -> list[Channel]:
    """The channels of every sheet that holds a record, each named after its sheet."""
    channels = []
    for name, rows in sheets.items():
        try:
            found = read(rows)
        except NotAcceleration:
            continue
        except InputError as error:
            raise InvalidInput(f"sheet {name}: {error}") from error
        for each in found:
            label = f"{name} {each.name}" if len(found) > 1 else name
            channels.append(replace(each, name=label, vertical=each.vertical or is_vertical(name)))
    if not channels:
        raise not_acceleration("other quantities")
    return channels


def _refuse_other_quantities(block: Block, headings: list[Heading]) -> None:
    roles = {heading.role for heading in headings}
    positive = np.nanmin(block.values) >= 0
    if headings[0].role == "spectrum" or (positive and find(r"(spectr|\bperiod)", block.text)):
        raise not_acceleration("a spectrum")
    if (unit := other_unit(block.text)) and not stated_unit(block.text):
        raise not_acceleration(f"values in {unit}")
    if "acceleration" in roles:
        return
    for role, words in _OTHER_QUANTITIES.items():
        if role in roles:
            raise not_acceleration(words)
    other = other_quantity(block.text)
    if other and not find(f"({ACCELERATION_WORD})", block.text) and not stated_unit(block.text):
        raise not_acceleration(_OTHER_QUANTITIES[other])


def _channels(block: Block, headings: list[Heading]) -> list[Channel]:
    table = block.values
    component = stated_component(block.text)
    # A unit over one column says nothing of another, so the headings are left out here.
    unit = stated_unit([line for line in block.text if not _is_heading_row(line, headings)])
    time, columns = _layout(table, headings)
    if not columns:
        values = table.ravel()[: table.size - int(np.isnan(table[-1]).sum())]
        dt = None
        if values.size % 2 == 0 and table.shape[1] % 2 == 0 and _rises(values[::2], 8):
            dt, values = even_step(values[::2]), values[1::2]  # several time and value pairs a line
        unit = unit or stated_unit(block.text)
        return [Channel(component, values, dt, unit, is_vertical(component))]
    if np.isnan(table[-1]).any():
        raise InvalidInput(
            f"line {block.lines[-1]} has fewer values than the others: "
            "the file is cut short, so save it again"
        )
    dt = None if time is None else even_step(table[:, time] * headings[time].seconds, block.lines)
    if dt and dt >= 1 and time is not None and headings[time].role != "time":
        dt = None  # sample numbers, or times in a unit that is not stated
    # The words of a title may fall over the columns, but would not head the times as such.
    named = all(headings[i].name for i in columns) and (time is None or bool(headings[time].role))
    named = block.aligned and (named or all(_names_component(headings[i]) for i in columns))
    several = len(columns) > 1
    component = "" if several else component
    return [
        Channel(
            (headings[i].name if block.aligned else "") if several else component,
            table[:, i],
            dt,
            headings[i].unit if headings[i].has_unit else unit,
            (headings[i].vertical and (block.aligned or not several)) or is_vertical(component),
            identified=named or not several,
        )
        for i in columns
    ]


def _is_heading_row(line: str, headings: list[Heading]) -> bool:
    return len(headings) > 1 and any(each.has_unit and each.text in line for each in headings)


def _layout(table: Floats, headings: list[Heading]) -> tuple[int | None, list[int]]:
    """The time column and the acceleration columns; none of those if lines simply run on."""
    width = table.shape[1]
    full = table[: len(table) - int(np.isnan(table[-1]).any())]
    if width == 1:
        return None, [0]
    if width > MAX_CHANNELS or (width > 2 and width % 2 == 0 and _rises(full.ravel()[::2], 8)):
        return None, []
    rising = [_rises(full[:, i], 2 if width == 2 else 6) for i in range(width)]
    if any(each.name.upper() == "L" for each in headings):  # then T may be transverse, not time
        headings = [
            replace(each, role="") if each.name.upper() == "T" and not rises else each
            for each, rises in zip(headings, rising, strict=True)
        ]
    timed = [i for i in range(width) if headings[i].role == "time" and (rising[i] or i == 0)]
    if not timed and rising[0]:
        counts = np.array_equal(np.diff(full[:, 0]), np.ones(len(full) - 1))
        timed = [1] if counts and width > 2 and rising[1] else [0]
    time = timed[0] if timed else None
    if time is not None and headings[time].role == "index":
        time = None
    free = [i for i in range(width) if i not in timed and not (width > 2 and rising[i])]
    stated = [i for i in free if headings[i].role == "acceleration"]
    unknown = [i for i in free if headings[i].role == ""]
    if len(timed) > 1 and any(not np.allclose(full[:, i], full[:, timed[0]]) for i in timed):
        raise InvalidInput("its records have different time columns: keep one record in a file")
    if timed:
        columns = stated or _without_integrals(full, unknown)
        if not columns:
            raise not_acceleration("only columns that rise")
        return time, columns
    has_names = all(each.role or _names_component(each) for each in headings)
    if len(full) == len(table) and (has_names or _columns_are_series(full)):
        return None, stated or unknown
    return None, []


def _names_component(heading: Heading) -> bool:
    return heading.vertical or direction(heading.name) is not None


def _rises(column: Floats, least: int) -> bool:
    """Whether a column rises as time does, but for a few slips that are reported later."""
    if column.size < least:
        return False
    steps = np.diff(column)
    if steps.min() >= 0 and np.count_nonzero(steps) >= 100:
        return True  # however coarsely it is printed
    return bool((steps > 0).mean() >= 0.4 and (steps < 0).mean() <= 0.02 and steps.sum() > 0) or (
        bool((steps > 0).mean() > 0.9 and np.std(steps[steps > 0]) < 0.01 * np.median(steps))
    )


def _columns_are_series(table: Floats) -> bool:
    """Whether the values run more smoothly down the columns than along the lines."""
    if len(table) < 20:
        return False
    return bool(np.mean(np.diff(table, axis=0) ** 2) < 0.7 * np.mean(np.diff(table.ravel()) ** 2))


def _without_integrals(table: Floats, columns: list[int]) -> list[int]:
    """Only the first of the columns, if the others are its velocity and displacement."""
    if len(columns) not in (2, 3) or len(table) < 20:
        return columns
    for rate, total in itertools.pairwise(columns):
        middle = table[1:, rate] + table[:-1, rate]
        if not np.corrcoef(middle, np.diff(table[:, total]))[0, 1] > 0.95:
            return columns
    return columns[:1]


def _require_a_history(values: Floats) -> None:
    if values.size >= 10 and values.min() > 0:
        raise NotAcceleration(
            "its values are all above 0, as in a spectrum or a capacity curve: "
            "give an acceleration history, with any offset removed"
        )
    if values.size >= 10 and _rises(values, 10):
        raise not_acceleration("only values that rise, such as times")


def _with_step(channel: Channel, step: float | None) -> Channel:
    if channel.dt and step and abs(step / channel.dt - 1) > 0.02:
        note = f"its header gives a step of {step:g} s: the {channel.dt:g} s of its times is used"
        return replace(channel, notes=(*channel.notes, note))
    return replace(channel, dt=channel.dt or step)
