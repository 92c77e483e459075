"""Commands: parse, call, print."""

import atexit
import gc
import importlib
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from xlvd.cli.console import SHORT_OF_MEMORY, complain, is_short_of_memory, prepare_streams
from xlvd.cli.parser import build_parser
from xlvd.errors import InputError
from xlvd.workbook.package import UnusableWorkbook

BAD_INPUT = 1
UNUSABLE = 2
INTERRUPTED = 130
BROKEN_PIPE = 141


def program() -> NoReturn:
    """The `xlvd` command, as a process of its own."""
    status = main()
    if status == 0 and sys.argv[1:2] in (["run"], ["check"]):
        # All is saved and printed, and they hold nothing else that needs Python's slow tidying up.
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    gc.set_threshold(3_000_000)  # a workbook is a million small objects, and none is garbage
    atexit.register(gc.freeze)  # or a last search for garbage adds most of a second
    try:
        with _ending_tidily():
            status = _dispatch(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        complain(str(error))
        return UNUSABLE if isinstance(error, UnusableWorkbook) else BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted; no file is left half written")
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        if isinstance(error, OSError) and not is_short_of_memory(error):
            complain(f"{error.filename or 'a file'} cannot be used ({error.strerror or error})")
            return UNUSABLE
        if not is_short_of_memory(error):
            raise
    complain(SHORT_OF_MEMORY)  # only here, where the traceback no longer holds the memory
    return UNUSABLE


@contextmanager
def _ending_tidily() -> Iterator[None]:
    """Take a request to terminate as Ctrl-C, so that no temporary file stays."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def _dispatch(arguments: Sequence[str] | None) -> int:
    options = build_parser().parse_args(arguments)
    # Imported only now, so that --help is instant and Ctrl-C during start-up is quiet.
    module, function = options.handler.split(".")
    return int(getattr(importlib.import_module(f"xlvd.cli.{module}"), function)(options))


# CPython keeps frames in blocks of 16 kB, which nested formulas would fetch and return thousands of
# times. A large frame gets a block of 1 MB, with room for all that it calls.
_dispatch.__code__ = _dispatch.__code__.replace(co_stacksize=66_000)
