"""Compiling with Numba."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _Unpickler(pickle.Unpickler):
    """A kernel names each module of Numba's compiler that made a piece of it, for globals that
    only interpreted code would read. Importing them takes longer than loading the kernel."""

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name != "_rebuild_env":
            return found
        return lambda home, *rest: found("numba" if home.startswith("numba.") else home, *rest)


class _Cache(FunctionCache):
    """A damaged file, as a power cut or a full disk leaves one, costs only a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._load_data = self._unpickled

    def _unpickled(self, name: str) -> Any:
        with Path(self.cache_path, name).open("rb") as stream:
            return _Unpickler(stream).load()

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first loads its whole compiler. Compiled code needs only the allocator."""
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            super().save_overload(*arguments)


def cached_kernel(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`numba.njit`, cached beside the package, or else in the user's cache folder, or else not."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        kernel: Any = numba.njit(**options)(function)
        with suppress(RuntimeError):  # no folder can be written to
            kernel._cache = _Cache(function)  # all that `cache=True` does, with Numba's own class
        return kernel

    return decorate
