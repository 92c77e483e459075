"""Saving an upgraded workbook so that the original is never lost."""

import itertools
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from xlvd.errors import InvalidInput
from xlvd.templates.kit.buttons import VbaMaker
from xlvd.templates.outgrowing import change_in_words, outgrown
from xlvd.templates.upgrade.carrying import upgraded
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.disk import require_writable
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.outcome import verdict
from xlvd.workbook.package import UnusableWorkbook
from xlvd.workbook.validation import altered, is_template, open_usable

ALTERED = "altered"


class Saved(NamedTuple):
    path: Path  # of the workbook in today's format
    original: Path  # where the workbook is as it was
    notes: list[str]  # all that there is to tell the user


def upgrade_file(path: str | Path, output: str | Path | None = None, *, vba: VbaMaker) -> Saved:
    """Upgrade a workbook in place, keeping the original beside it, or into the new file `output`.

    An altered template is repaired on the way, and so is one of today's format.
    `vba` makes the macros: give `xlvd.hosts.template_vba.vba_project`.
    """
    path, target = Path(path), Path(output or path)
    book = open_usable(path)
    if not is_template(book):
        raise InvalidInput(f"{path} is not an xlvd template, and needs no upgrade")
    version, in_place = left_behind(book), _same_file(path, target)
    up_to_date = f"{path} already has format {FORMAT_VERSION}, and needs no repair."
    if version is None and in_place:
        return Saved(path, path, [f"{up_to_date} Nothing was changed."])
    has_macros = target.suffix.lower() != ".xlsx" if version else book.document.has_macros
    require_writable(target, has_macros)
    if os.path.exists(target) and not in_place:
        raise InvalidInput(f"{target} exists: choose another name")
    if version is None:
        book.save(target)
        return Saved(target, path, [up_to_date, f"Saved {target}."])
    try:
        new, notes = upgraded(book, vba if has_macros else None, repair=True)
    except UnusableWorkbook as error:
        raise UnusableWorkbook(f"{path} {error}") from error
    original = save_keeping_original(new, path, target, version)
    done = f"Repaired {path}" if version == ALTERED else f"Upgraded {path} {change_in_words(book)}"
    said = [f"{done}.", *notes]
    said += [verdict(new), f"Saved {target}. The original is {original}."]
    return Saved(target, original, said)


def left_behind(book: FileBook) -> str | None:
    """What an upgrade or a repair would leave behind, as a word for the original's name."""
    if version := outgrown(book):
        return version
    return (
        ALTERED
        if altered(book) or any("edited" in at for at in book.read("xlvd_results"))
        else None
    )


def save_keeping_original(book: FileBook, source: Path, target: Path, version: str) -> Path:
    """Save what was upgraded from `source`, and return where the original now is."""
    if not _same_file(source, target):
        book.save(target)
        return source
    copy = _keep_copy(source, version)
    try:
        book.save(target)
    except InvalidInput:  # the original is still in its place
        copy.unlink()
        raise
    return copy


def _keep_copy(source: Path, version: str) -> Path:
    numbers = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (source.with_stem(f"{source.stem}.{version}{number}") for number in numbers)
    copy = next(name for name in names if not os.path.lexists(name))
    try:
        with copy.open("xb") as stream:
            try:
                stream.write(source.read_bytes())
                stream.flush()
                os.fsync(stream.fileno())
            except BaseException:
                stream.close()
                copy.unlink()
                raise
        shutil.copystat(source, copy)
    except OSError as error:
        raise InvalidInput(
            f"the original cannot be kept as {copy} ({error.strerror}), so nothing was changed: "
            "save to another folder with -o"
        ) from error
    return copy


def _same_file(one: Path, other: Path) -> bool:
    return os.path.exists(other) and os.path.samefile(one, other)
