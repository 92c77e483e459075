"""The process that serves one LibreOffice over its standard input and output."""

import contextlib
import functools
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlvd.errors import InvalidInput
from xlvd.hosts import commands, formulas, self_test
from xlvd.hosts.calc import gaps
from xlvd.hosts.calc.book import CalcBook, from_json, to_json
from xlvd.hosts.calc.extension.channel import Channel, Closed, RemoteError
from xlvd.templates.catalogue import BUTTONS


class Requests:
    """What the extension may ask."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def evaluate(self, name: str, values: list[Any], zeros: list[int], folder: str | None) -> Any:
        """`zeros` are the positions at which Calc passed a plain 0, which may stand for a gap."""
        arguments = [from_json(value) for value in values]
        try:
            for position in gaps.find(name, zeros, lambda: self._ask("formulas_calling", name)):
                arguments[position] = None
        except InvalidInput as error:
            return to_json(formulas.refuse(f"{name}: {error}"))
        return to_json(formulas.evaluate(name, arguments, Path(folder) if folder else None))

    def command(self, key: str) -> tuple[str, bool]:
        wanted = commands.asking().get(key)
        paths = [Path(path) for path in self._ask("ask", wanted)] if wanted else []
        if wanted and not paths:
            return "", True
        reply = commands.run(CalcBook(self._ask_places_once()), key, paths)
        if reply.opens:
            self._ask("open", str(reply.opens))
        return reply.message, reply.ok

    def labels(self) -> dict[str, str]:
        return {button.key: button.label for button in (*BUTTONS, self_test.BUTTON)}

    def _ask_places_once(self) -> Callable[..., Any]:
        """No name moves while a command runs."""
        once = functools.cache(self._ask)
        return lambda method, *rest: (once if method == "locate" else self._ask)(method, *rest)

    def _ask(self, method: str, *arguments: Any) -> Any:
        try:
            return self._channel.call(self, method, *arguments)
        except RemoteError as error:
            raise InvalidInput(f"Calc could not {method.replace('_', ' ')}: {error}") from error


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not reach the channel
    channel = Channel(sys.stdin.buffer, answers)
    with contextlib.suppress(Closed):
        channel.serve(Requests(channel))
