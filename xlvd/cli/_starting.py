"""Avoids two costs of CPython itself, which together would be a twelfth of `xlvd run`."""

import dataclasses
import functools
import sys
from collections.abc import Callable
from typing import Any


def with_room_for_frames(function: Callable[..., int]) -> Callable[..., int]:
    """Frames are kept in blocks of 16 kB, which nested formulas fetch and return thousands of
    times. A large frame gets a block of 1 MB, with room for all that it calls."""
    function.__code__ = function.__code__.replace(co_stacksize=66_000)
    return function


def defer_dataclass_methods() -> None:
    """Before 3.13, each dataclass compiles six methods one by one, and few are ever called.

    This changes the whole process, so it is for the `xlvd` program only.
    """
    if sys.version_info >= (3, 13):
        return
    create = vars(dataclasses)["_create_fn"]

    def deferred(name: str, *source: Any, **options: Any) -> Any:
        if name == "__init__":
            return create(name, *source, **options)
        compiled = functools.cache(lambda: create(name, *source, **options))

        def method(*values: Any) -> Any:
            return compiled()(*values)

        method.__name__ = name
        return method

    vars(dataclasses)["_create_fn"] = deferred
