"""The lines of an .e2k or .s2k file as named fields that know their line."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xlvd.errors import InvalidInput
from xlvd.files import decode_text
from xlvd.files.units import FORCE, LENGTH, unit_factor

EXPORT_AGAIN = "export the model again"

_QUOTED = r'"[^"]*(?:""[^"]*)*"'
_WORD = re.compile(rf'{_QUOTED}|[^\s"]+', re.ASCII)
_FIELD = re.compile(rf"\s*([^\s=]+)=({_QUOTED}|\S*)", re.ASCII)
_BARE_VALUES = {"RIGID", "SEMIRIGID", "LOCAL", "GLOBAL", "DISCONNECTED", "FROMSHELLOBJECT"}
_LARGEST = 1e30


def model_text(content: bytes) -> str:
    """Without ETABS's log of savings, which can hold any bytes, but with every line in place."""
    before, start, rest = content.partition(b"STARTCOMMENTS")
    log, end, after = rest.rpartition(b"ENDCOMMENTS")
    return decode_text(before + start + re.sub(rb"[^\r\n]+", b" ", log) + end + after)


def refusal(line: int, reason: str) -> InvalidInput:
    return InvalidInput(f"line {line}: {reason}")


def number(word: str, line: int, what: str) -> float:
    """The programs write the decimal mark of the computer, and never mark thousands."""
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST:
        raise refusal(line, f"{what} is {word[:20]!r}, which is not a number: {EXPORT_AGAIN}")
    return value


class Units(NamedTuple):
    """The file's force in kN and its length in m."""

    force: float
    length: float

    @classmethod
    def named(cls, force: str, length: str, line: int) -> "Units":
        forces = unit_factor("tonf" if force.upper() == "TON" else force.lower(), FORCE)
        lengths = unit_factor(length.lower(), LENGTH)
        if not forces or not lengths:
            raise refusal(
                line,
                f"the units {force[:12]!r} and {length[:12]!r} are unknown: export in kN and m",
            )
        return cls(forces, lengths)

    def of(self, force: int, length: int) -> float:
        return self.force**force * self.length**length

    @property
    def megapascals(self) -> float:
        return self.of(1, -2) / 1000


class Entry:
    """What one line, or all the lines of one object, say. Keys are in capitals."""

    __slots__ = ("fields", "line", "lines", "name")

    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line
        self.fields: dict[str, str] = {}
        self.lines: dict[str, int] = {}  # of the fields that are not on the first line

    def __contains__(self, key: str) -> bool:
        return key in self.fields

    def absorb(self, other: "Entry") -> None:
        self.fields |= other.fields
        self.lines |= dict.fromkeys(other.fields, other.line)

    def line_of(self, key: str) -> int:
        return self.lines.get(key, self.line)

    def text(self, key: str, default: str | None = None) -> str:
        found = self.fields.get(key, default)
        if found is None:
            raise self.refusal(f"has no {key}: {EXPORT_AGAIN}")
        return found

    def word(self, key: str, default: str = "") -> str:
        return self.fields.get(key, default).strip().upper()

    def yes(self, key: str, default: bool = False) -> bool:
        return self.word(key) in ("YES", "TRUE") if key in self else default

    def number(self, key: str, default: float | None = None) -> float:
        if default is not None and key not in self.fields:
            return default
        return number(self.text(key), self.line_of(key), f"{key} of {self.name[:40]}")

    def size(self, key: str, default: float | None = None) -> float:
        """A number that cannot be negative."""
        if (value := self.number(key, default)) < 0:
            raise self.refusal(f"has {key} = {value:g}: give 0 or more", key)
        return value

    def positive(self, key: str, default: float | None = None) -> float:
        if (value := self.number(key, default)) <= 0:
            raise self.refusal(f"has {key} = {value:g}: give a number above 0", key)
        return value

    def refusal(self, reason: str, key: str = "") -> InvalidInput:
        return refusal(self.line_of(key), f"{self.name[:60]} {reason}")


class Index(dict[str, Entry]):
    """Objects by their names in capitals, as the programs ignore case."""

    def __init__(self, what: str, entries: Iterable[Entry]) -> None:
        self.what = what
        for entry in entries:
            key = entry.name.upper()
            if key in self:
                self[key].absorb(entry)
            else:
                self[key] = entry

    def named(self, name: str, line: int) -> Entry:
        if name.upper() not in self:
            raise refusal(line, f"the {self.what} {name[:40]!r} is not defined: {EXPORT_AGAIN}")
        return self[name.upper()]

    def used_by(self, user: Entry, key: str) -> Entry:
        return self.named(user.text(key), user.line_of(key))

    def factors(self, terms: list[Entry], name: str, factor: str) -> dict[str, float]:
        """The sum of the terms' `factor`, by the entry that each one names."""
        total: dict[str, float] = {}
        for term in (each for each in terms if name in each):
            key = self.used_by(term, name).name.upper()
            total[key] = total.get(key, 0) + term.number(factor)
        return total


def grouped(entries: Iterable[Entry]) -> defaultdict[str, list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.name.upper()].append(entry)
    return groups


def words(line: str) -> list[str]:
    """With their quotes."""
    return _WORD.findall(line)


def unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if word[:1] == '"' else word


class EtabsText:
    """Each line is a keyword, some names, and then keys with their values."""

    def __init__(self, text: str) -> None:
        self.lines: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
        in_comments, last = False, ""
        for index, line in enumerate(text.split("\n"), 1):
            if not (parts := line.split(None, 1)):
                continue
            keyword = parts[0].upper()
            if keyword in ("STARTCOMMENTS", "ENDCOMMENTS"):
                in_comments = keyword == "STARTCOMMENTS"
            elif keyword == "END" or line.strip().upper() == "$ END OF MODEL FILE":
                last = "END"
            elif not in_comments and keyword[0] != "$":
                last = keyword
                self.lines[keyword].append((index, "".join(parts[1:])))
        if last != "END":
            raise InvalidInput(f"it is cut off, since END is not its last line: {EXPORT_AGAIN}")

    def rows(self, keyword: str) -> Iterator[tuple[int, list[str]]]:
        """Each line's words after the keyword, without their quotes."""
        return ((line, list(map(unquoted, found))) for line, found in self._words(keyword))

    def _words(self, keyword: str) -> Iterator[tuple[int, list[str]]]:
        for line, text in self.lines.get(keyword, ()):
            text = text.partition(' NOTES "')[0] if text.count('"') % 2 else text  # free words
            if text.count('"') % 2 or not (found := words(text)):
                raise refusal(line, f"the {keyword} line is damaged: {EXPORT_AGAIN}")
            yield line, found

    def entries(self, keyword: str, names: int = 1) -> Iterator[Entry]:
        """An object on a storey has two names, and is called `label@storey`."""
        for line, found in self._words(keyword):
            entry = Entry("@".join(map(unquoted, found[:names])) or keyword, line)
            key = None
            for word in found[names:]:
                is_word = word[0].isalpha() and word.upper() not in _BARE_VALUES
                if key is not None and not is_word:
                    entry.fields[key], key = unquoted(word), None
                elif key is None and word[0] in "0123456789.,+-":
                    if not entry.fields:
                        raise entry.refusal(f"has a stray {word[:20]}: {EXPORT_AGAIN}")
                    # A list of numbers, or a broken one. It is refused if it is ever read.
                    last = next(reversed(entry.fields))
                    entry.fields[last] = f"{entry.fields[last][:40]} {word}"
                else:
                    key = unquoted(word).upper()
                    entry.fields[key] = ""
            yield entry

    def index(self, keyword: str, what: str, names: int = 1) -> Index:
        return Index(what, self.entries(keyword, names))


def table_title(line: str) -> str:
    """In capitals, if a table starts on this line."""
    line = line.lstrip()
    return (
        " ".join(line[6:].replace('"', " ").upper().split()) if line[:6].upper() == "TABLE:" else ""
    )


class SapText:
    """Tables of rows of `key=value`. A row's first value names it."""

    def __init__(self, text: str) -> None:
        self.tables: dict[str, list[tuple[int, str]]] = {}
        rows: list[tuple[int, str]] = []
        parts: list[str] = []
        for index, whole in enumerate(text.split("\n"), 1):
            line = whole.strip()
            if title := table_title(line):
                rows = self.tables.setdefault(title, [])
            elif line.upper() == "END TABLE DATA":
                return
            elif line.endswith((" _", "\t_")):
                parts.append(line[:-1])
            elif line and line[0] != "$":
                rows.append((index - len(parts), "".join([*parts, line])))
                parts = []
        raise InvalidInput(f"it is cut off, since it has no END TABLE DATA: {EXPORT_AGAIN}")

    def entries(self, title: str) -> Iterator[Entry]:
        for line, text in self.tables.get(title, ()):
            entry, start = Entry("", line), 0
            while found := _FIELD.match(text, start):
                entry.fields[found[1].upper()], start = unquoted(found[2]), found.end()
            if start < len(text):
                raise refusal(line, f"a row of {title} is damaged: {EXPORT_AGAIN}")
            entry.name = next(iter(entry.fields.values()))
            yield entry

    def index(self, title: str, what: str = "") -> Index:
        return Index(what, self.entries(title))
