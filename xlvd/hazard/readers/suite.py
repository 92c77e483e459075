"""A suite of records from files, folders and zips, with what was skipped and why."""

import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xlvd.errors import InputError, InvalidInput, require_positive
from xlvd.files import read_bytes
from xlvd.files.tables import ZIP_MARK, is_workbook
from xlvd.files.text import MEGABYTE, require_size
from xlvd.hazard.readers.acceleration_units import given_unit
from xlvd.hazard.readers.channel import NotAcceleration
from xlvd.hazard.readers.formats import CELLS, PLAIN_TEXT, channels_in_file
from xlvd.hazard.readers.single import (
    as_record,
    choose,
    contradiction,
    reading,
    refuse_by_suffix,
    vertical_by_name,
)
from xlvd.hazard.record import Record

MAX_FILES = 2000
MAX_SUITE_BYTES = 500 * MEGABYTE  # of all files together, unpacked
MAX_SUITE_POINTS = 50_000_000
_SURELY = 4.5  # a download may hold 9 files for 2 records, with verticals and integrals
MAX_ZIP_DEPTH = 2  # data centres pack one zip a station into one zip an order

PathLike = str | os.PathLike[str]


class Suite(NamedTuple):
    records: list[Record]
    skipped: list[tuple[str, str]]  # name and reason


class _TooLarge(InvalidInput):
    """A limit on the whole suite is passed, so no single file is to blame."""


def read_suite(
    paths: PathLike | Iterable[PathLike],
    units: str | None = None,
    dt: float | None = None,
    most_points: int = MAX_SUITE_POINTS,
) -> Suite:
    """The horizontal records in files, folders and zips, in the order of their names.

    `units` and `dt` serve the files that state none. A bad file in a folder or zip is skipped; one
    that is named on its own is refused. Warnings come back in each record's `notes`.
    A suite of more than `most_points` in all is refused as soon as that is clear.
    """
    if units:
        given_unit(units)
    if dt is not None:
        require_positive(dt=dt)
    collector = _Collector(units, dt, most_points)
    chosen = list(map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths))
    collector.foresee(chosen)
    for path in chosen:
        if os.path.isdir(path):
            collector.add_folder(path)
        else:
            collector.add_named_file(path)
    if not collector.records:
        reasons = "; ".join(f"{name}: {reason}" for name, reason in collector.skipped[:3])
        more = len(collector.skipped) - 3
        raise InvalidInput(
            f"no record was found. {reasons or 'Choose record files, or a folder or zip of them'}"
            + (f"; and {more} more skipped" if more > 0 else "")
        )
    return Suite(collector.records, collector.skipped)


@dataclass
class _Collector:
    units: str | None
    dt: float | None
    most_points: int
    records: list[Record] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    seen: dict[tuple[float, bytes], str] = field(default_factory=dict)
    files: int = 0
    size: int = 0
    offered: Counter[str] = field(default_factory=Counter)  # bytes, by suffix
    parsed: int = 0  # bytes

    def add_named_file(self, path: Path) -> None:
        content = read_bytes(path, MAX_SUITE_BYTES)
        try:
            with reading(path.name):
                self._add(path.name, content, depth=0, named=True)
        except NotAcceleration as error:  # selected together with its acceleration file
            self.skipped.append((path.name, str(error.__cause__)))

    def add_folder(self, folder: Path) -> None:
        found = []
        for path in _files_under(folder):
            self._spend(folder.name, 0)
            found.append(path)
        self.foresee(found)
        for path in sorted(found, key=lambda each: _natural_order(each.as_posix())):
            self._try(path.relative_to(folder).as_posix(), partial(self._load, path), depth=0)

    def _load(self, path: Path) -> bytes:
        try:
            content = read_bytes(path, MAX_SUITE_BYTES)
        except InvalidInput as error:
            raise InvalidInput(str(error).removeprefix(f"{path}: ")) from error
        self._spend(path.name, len(content), files=0)
        return content

    def _spend(self, name: str, size: int, files: int = 1) -> None:
        self.files += files
        self.size += size
        if self.files > MAX_FILES or self.size > MAX_SUITE_BYTES:
            raise _TooLarge(
                f"at {name} the suite passes the limit of {MAX_FILES:,} files or "
                f"{MAX_SUITE_BYTES // MEGABYTE} MB unpacked: import only the records that you need"
            )

    def _try(self, name: str, load: Callable[[], bytes], depth: int) -> None:
        try:
            with reading(name):
                self._add(name, load(), depth, named=False)
        except _TooLarge:
            raise
        except InputError as error:
            self.skipped.append((name, str(error.__cause__)))

    def _add(self, name: str, content: bytes, depth: int, *, named: bool) -> None:
        archive = _open_zip(content)
        if archive is None or is_workbook(archive):
            require_size(len(content))
            self._add_records(name, content, named=named)
            self.parsed += len(content)
            self._require_room(name)
        elif depth == MAX_ZIP_DEPTH:
            raise InvalidInput("it is a zip within a zip within a zip: unpack it first")
        else:
            members = [each for each in archive.infolist() if not _is_clutter(each.filename)]
            self._spend(name, sum(each.file_size for each in members), len(members))
            for member in members:
                self.offered[Path(member.filename).suffix.lower()] += member.file_size
            for member in sorted(members, key=lambda each: _natural_order(each.filename)):
                self._try(f"{name}/{member.filename}", partial(_unpack, archive, member), depth + 1)

    def _add_records(self, name: str, content: bytes, *, named: bool) -> None:
        kind, channels = channels_in_file(content)
        refuse_by_suffix(name, kind, channels)
        channels = vertical_by_name(name, channels)
        first = choose(channels, None)
        horizontal = [each for each in channels if not each.vertical]
        # More than two horizontal channels are an instrumented structure, not ground motions.
        taken = horizontal if len(horizontal) <= 2 or kind in (PLAIN_TEXT, CELLS) else [first]
        several = len(channels) > 1
        for channel in taken or ([first] if named else []):
            record = as_record(name, kind, channel, self.units, self.dt, one_of_several=several)
            if conflict := contradiction(channel, self.units, self.dt):
                record = replace(record, notes=(*record.notes, f"{conflict}: the file is followed"))
            self._keep(name, record)
        for channel in channels:
            if channel not in taken and not (named and channel is first):
                reason = "a vertical component" if channel.vertical else _ARRAY
                self.skipped.append((f"{name} {channel.name}" if several else name, reason))

    def _keep(self, file: str, record: Record) -> None:
        key = (record.dt, record.acceleration.tobytes())
        if not record.pga:
            self.skipped.append((file, "every value is 0"))
        elif key in self.seen:
            self.skipped.append((file, f"the same motion as {self.seen[key]}"))
        else:
            names = {each.name for each in self.records}
            numbered = (f"{record.name} ({i})" for i in range(2, len(names) + 2))
            name = next(each for each in (record.name, *numbered) if each not in names)
            self.seen[key] = name
            self.records.append(replace(record, name=name))

    def _require_room(self, name: str) -> None:
        """While every file has been a record, the rest of its kind are judged by their size."""
        points = sum(each.acceleration.size for each in self.records)
        foreseen = points * self.offered[Path(name).suffix.lower()] / self.parsed
        is_plain = len(self.records) > 1 and not self.skipped
        if points > self.most_points or (is_plain and foreseen > _SURELY * self.most_points):
            raise _TooLarge(
                f"the suite has more than the limit of {self.most_points:,} points: "
                "choose fewer or shorter records"
            )

    def foresee(self, paths: Iterable[Path]) -> None:
        for path in filter(os.path.isfile, paths):
            self.offered[path.suffix.lower()] += os.path.getsize(path)


_ARRAY = "a further channel of an instrumented structure: read it with VD_RECORD's channel"


def _files_under(folder: Path) -> Iterator[Path]:
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not _is_clutter(name)]
        yield from (Path(parent, name) for name in files if not _is_clutter(name))


def _is_clutter(name: str) -> bool:
    """Folder entries of a zip, and what operating systems and Excel leave behind."""
    parts = [part for part in PurePosixPath(name).parts if part != ".."]
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in parts)
    return hidden or name.lower().endswith(("/", "thumbs.db", "desktop.ini"))


def _natural_order(name: str) -> str:
    """RSN6 before RSN15."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def _open_zip(content: bytes) -> zipfile.ZipFile | None:
    if not content.startswith((ZIP_MARK, b"PK\x05\x06")):
        return None
    try:
        return zipfile.ZipFile(io.BytesIO(content))
    except Exception as error:  # damage shows as BadZipFile, ValueError, struct.error and more
        raise InvalidInput("it is a damaged zip or workbook: download it again") from error


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    require_size(member.file_size)
    if member.flag_bits & 1:
        raise InvalidInput("it has a password: unpack the zip first")
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)  # never more than the zip declares
    except Exception as error:  # each compression method has errors of its own
        raise InvalidInput("it cannot be unpacked: download the zip again") from error
