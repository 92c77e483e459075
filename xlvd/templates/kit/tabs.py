"""Joining the declared sheets into the few that the user sees."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlvd.templates.kit.arrangement import Arrangement, Tab, matches
from xlvd.templates.kit.blocks import SHORT_TABLE, Block, Buttons, Input, Line, Section, Table
from xlvd.templates.kit.workbook import Sheet, Workbook

_A_CHOICE = re.compile(r'(?!site_code)[\w{}]+="[^"]+"')  # a code has a section of its own


def tabs_of(workbook: Workbook) -> list[Sheet]:
    arrangement, tabs = workbook.arrangement, []
    left = [sheet for sheet in workbook.sheets if not sheet.hidden]
    for tab in arrangement.tabs:
        if members := taken(left, tab.patterns or [tab.name]):
            tabs.append(_joined(tab, members, arrangement))
    return tabs + [_joined(Tab(sheet.name), [sheet], arrangement) for sheet in left]


def taken(sheets: list[Sheet], patterns: Sequence[str]) -> list[Sheet]:
    """Removes the sheets that match from the list, and returns them in the patterns' order."""
    found = []
    for pattern in patterns:
        found += [sheet for sheet in sheets if matches(sheet.name, [pattern])]
        sheets[:] = [sheet for sheet in sheets if sheet not in found]
    return found


def in_use(arrangement: Arrangement, sheet: Sheet, section: Section) -> str:
    """A formula, true while the section is in use; empty if it always is."""
    names = (sheet.name, f"{sheet.name}: {section.title}")
    conditions = [
        shown
        for pattern, shown in arrangement.shown.items()
        if any(matches(name, [pattern]) for name in names)
    ]
    conditions += [section.shown] if section.shown else []
    return f"AND({','.join(conditions)})" if conditions[1:] else "".join(conditions)


def _joined(tab: Tab, members: list[Sheet], arrangement: Arrangement) -> Sheet:
    hidden = bool(tab.shown) or all(each.starts_hidden for each in members)
    width = max(each.width for each in members)
    sheet = Sheet(tab.name, tab.title or members[0].title, width=width, starts_hidden=hidden)
    sheet.shown = tab.shown
    blocks: list[Block] = []
    for member in members:
        own = member.blocks
        if member.name != tab.name:
            title = member.title
            if member.name.split()[0].lower().removesuffix("s") not in title.lower():
                first = title[0].lower() if title[1].islower() else title[0]
                title = f"{member.name}: {first}{title[1:]}"
            own = [Section(title, chapter=True), *own]
        for block in own:
            if isinstance(block, Section):
                blocks.append(replace(block, shown=in_use(arrangement, member, block)))
            elif isinstance(block, Line):
                blocks.append(_asked_if_chosen(block))
            elif not (isinstance(block, Buttons) and block in blocks):
                blocks.append(block)
    end = len(blocks) - _stays_open(blocks[-1])
    sheet.blocks = [*_fitted(blocks[:end]), *blocks[end:]]
    return sheet


def _asked_if_chosen(line: Line) -> Line:
    """An input that one choice calls for is hidden under the others, unless it holds a value."""
    if not (line.entry and _A_CHOICE.fullmatch(line.entry.used)) or line.shown:
        return line
    chosen = dict.fromkeys(line.entry.of(name).used for name in line.names)
    return replace(line, shown=f"OR({','.join(chosen)},COUNTA({','.join(line.names)})>0)")


def _stays_open(last: Block) -> bool:
    """Otherwise its unused rows could print as an empty page."""
    if not isinstance(last, Table):
        return True
    return bool(last.of_kind(Input) or last.printed_rows or not last.count)


def _fitted(blocks: list[Block]) -> Iterator[Block]:
    """A table with something under it may not leave a gap of unused rows."""
    for block in blocks:
        if isinstance(block, Table):
            all_fields = block.of_kind(Input) and not (block.grows or block.count)
            fitted = block.fitted or (block.rows > SHORT_TABLE and not all_fields)
            yield replace(block, fitted=fitted, printed_rows=0)
        else:
            yield block
