"""Writing files so that neither an interruption nor a second writer loses anything."""

import itertools
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from xlvd.errors import InvalidInput

_LONGEST_WAIT = 30.0  # s, for another writer


def write_atomically(path: Path, content: bytes, guard: Callable[[], None] | None = None) -> None:
    """Replace the file in one step, keeping its permissions and any link that points to it.

    `guard` may refuse by raising. No other xlvd writes the file between it and the replacement.
    """
    import filelock  # slow to load, and most commands write nothing

    target = path.resolve()
    lock, draft = (target.with_name(f".{target.name}.{suffix}") for suffix in ("lock", "tmp"))
    try:
        target.parent.stat()  # or the lock would make the folder
        # This kind of lock leaves no file behind, and that of a killed writer is taken over.
        with filelock.SoftFileLock(lock, timeout=_LONGEST_WAIT):
            _replace(target, draft, content, guard)
    except filelock.Timeout as error:
        raise InvalidInput(
            f"{path} is being written by another xlvd: try again. If none is running, delete {lock}"
        ) from error
    except OSError as error:
        raise InvalidInput(
            f"{path} cannot be written ({error.strerror}): close it, or choose another place"
        ) from error


def _replace(target: Path, draft: Path, content: bytes, guard: Callable[[], None] | None) -> None:
    draft.unlink(missing_ok=True)  # a killed writer's
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        if guard:
            guard()
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def unused(path: Path) -> Path:
    """The path, or else the first free one with a number added."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))
