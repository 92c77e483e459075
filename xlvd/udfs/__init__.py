"""Worksheet functions. Each is also a plain Python callable here, such as `xlvd.udfs.VD_C_NL`."""

import importlib
from typing import Any

from xlvd.udfs.declaration import FUNCTIONS as FUNCTIONS


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    if not name.startswith("VD_") or name not in FUNCTIONS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = importlib.import_module(FUNCTIONS[name].body.__module__)
    return getattr(home, name)


def __dir__() -> list[str]:
    return ["FUNCTIONS", *FUNCTIONS]
