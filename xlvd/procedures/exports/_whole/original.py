"""A model's text, kept byte for byte, with new lines between its own."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlvd.structure.imported._whole.text import model_text

_AFTER_LINE = re.compile(r"(?<=\n)|(?<=\r)(?!\r?\n)")
_DECIMAL_COMMA = re.compile(r"\bU(12)?[ =]+0,\d")  # in a Poisson's ratio


class Original:
    """`plain` is the text as xlvd reads it. `spelt` has the same lines, with the file's own bytes.

    The code page of a file is not known, so a name is copied from the line that defines it.
    """

    def __init__(self, content: bytes) -> None:
        is_low, is_high = 0 in content[1:8:2], 0 in content[:8:2]
        self._codec = "utf_16_le" if is_low else "utf_16_be" if is_high else "latin_1"
        self._lines = _AFTER_LINE.split(content.decode(self._codec))
        self._end = self._lines[0][len(self._lines[0].rstrip("\r\n")) :]
        self._added: defaultdict[int, list[str]] = defaultdict(list)
        self.plain = model_text(content)
        self.lines = self.plain.split("\n")
        self.spelt = "\n".join(each.strip("\r\n\x1a\x00") for each in self._lines)
        self.mark = "," if _DECIMAL_COMMA.search(self.plain) else "."

    @property
    def prefix(self) -> str:
        """One with which no name in the file begins."""
        capitals, tried = self.plain.upper(), (f"VD{at or ''}-" for at in itertools.count())
        return next(at for at in tried if f'"{at}' not in capitals and f"={at}" not in capitals)

    def add_before(self, index: int, lines: Iterable[str]) -> None:
        self._added[index] += lines

    def add_to_block(self, end: int, lines: Iterable[str]) -> None:
        """After the last line before `end` that is not blank."""
        while not self.lines[end - 1].strip():
            end -= 1
        self._added[end][:0] = lines

    def content(self) -> bytes:
        joined = (
            "".join(each + self._end for each in self._added.get(index, ())) + line
            for index, line in enumerate(self._lines)
        )
        return "".join(joined).encode(self._codec)


def free_labels(taken: Iterable[str], letter: str = "") -> Iterator[str]:
    """As the programs number their objects."""
    found = (re.fullmatch(rf"(?i){letter}(\d{{1,9}})", each) for each in taken)
    first = 1 + max((int(each[1]) for each in found if each), default=0)
    return (f"{letter}{number}" for number in itertools.count(first))
