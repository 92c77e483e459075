"""The buttons that templates may carry. Every workbook holds a macro for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from xlvd.workbook.book import Book


@dataclass(frozen=True)
class Button:
    key: str
    label: str
    asks_for: Literal["files", "folder"] | None = None
    # Its stored ranges are results, which go stale. Otherwise they count as inputs.
    stores_results: bool = False
    needs_sound_inputs: bool = True

    @property
    def macro(self) -> str:
        return f"xlvd_{self.key}"


BUTTONS = (
    Button("run", "Run time history", stores_results=True),
    Button("import_records", "Import records", "files", needs_sound_inputs=False),
    Button("clear_records", "Remove records", needs_sound_inputs=False),
    Button("import_pushover", "Import pushover", "files", needs_sound_inputs=False),
    Button("import_material", "Import test table", "files", needs_sound_inputs=False),
    Button("import_model", "Import model", "files", needs_sound_inputs=False),
    Button("from_grid", "Make from grid", needs_sound_inputs=False),
    Button("push_frame", "Push frame", needs_sound_inputs=False),
    Button("propose_sections", "Propose sections"),
    Button("optimise", "Optimise", stores_results=True),
    Button("adopt", "Adopt optimum"),
    Button("view", "Update view", needs_sound_inputs=False),
    Button("export", "Export model", "folder"),
    Button("report", "Write report"),
)
BUTTON = {button.key: button for button in BUTTONS}


@dataclass
class Press:
    """One press of a button, handed to each of its actions in turn."""

    book: Book
    paths: tuple[Path, ...] = ()
    shared: dict[str, Any] = field(default_factory=dict)  # what an action leaves for the next
    # Writes that no action reads. They wait, as a spreadsheet recalculates between write and read.
    last: list[Callable[[], None]] = field(default_factory=list)


Action = Callable[[Press], str | None]

VbaMaker = Callable[[Sequence[str], Sequence[Button]], bytes]  # from the sheets' code names
