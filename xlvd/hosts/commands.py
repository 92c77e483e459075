"""What the ribbon, Calc's menu and the templates' buttons do, written once for every host."""

import tempfile
import warnings
import webbrowser
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlvd.errors import InputError, InvalidInput, ValidityWarning
from xlvd.files import unused, write_atomically
from xlvd.hosts import formulas, reference, self_test
from xlvd.hosts.live_book import LiveBook
from xlvd.hosts.new_workbook import new_workbook
from xlvd.hosts.upgrading import upgrade_beside
from xlvd.templates import catalogue
from xlvd.templates.audit import audit_file
from xlvd.workbook.book import Book

NEW = "new:"  # followed by a template's kind
BLANK = "blank-"  # before the kind
_MESSAGE_LIMIT = 1000  # characters: a longer message box may not fit the screen


@dataclass(frozen=True)
class Command:
    key: str
    label: str
    tip: str
    icon: str = ""  # one of Office's own images


@dataclass(frozen=True)
class Reply:
    message: str = ""
    ok: bool = True
    opens: Path | None = None  # a workbook or a web page for the host to open


def menu() -> list[Command]:
    rows = (
        ("import_records", "Import records", "Store ground motions here", "ImportTextFile"),
        ("run", "Run time history", "Verify the design on the workbook's records", "MacroPlay"),
        ("optimise", "Optimise", "Search for a better damper layout", "WhatIfAnalysisMenu"),
        ("report", "Write report", "Write the calculation as a PDF", "FileSaveAsPdfOrXps"),
        ("recalculate", "Recalculate", "Calculate every formula afresh", "CalculateNow"),
        ("check", "Check", "List bad inputs, stale results and failed checks", "ErrorChecking"),
        ("explain", "Why this error?", "Explain the selected cell's error value", "TraceError"),
        (
            "upgrade",
            "Upgrade",
            "Copy a workbook into today's template, or into the units chosen on Summary",
            "UpgradeWorkbook",
        ),
        ("repair", "Repair", "Copy a workbook with its typed-over cells restored", "Undo"),
        ("help", "Help", "Open the function reference in a browser", "Help"),
    )
    return [Command(*row) for row in rows]


def new_workbook_menu() -> list[Command]:
    templates = [
        Command(NEW + BLANK + kind, f"{kind}, blank", f"Start a {kind} workbook for your building")
        for kind in catalogue.KINDS
    ]
    templates += [
        Command(NEW + kind, f"{kind}, example", f"Open the worked example of {kind}")
        for kind in catalogue.KINDS
    ]
    return [*templates, Command(NEW + self_test.KIND, "Self-test", "Confirm that the add-in works")]


def asking() -> dict[str, str]:
    """The commands that need paths, and which: "files", a "folder" or a "new_file"."""
    buttons = {button.key: button.asks_for for button in catalogue.BUTTONS if button.asks_for}
    return {**buttons, **{command.key: "new_file" for command in new_workbook_menu()}}


def run(book: LiveBook, key: str, paths: Sequence[Path] = ()) -> Reply:
    """Do the command on an open workbook. Never raises."""
    return answered(lambda: do(book, key, paths))


def do(book: LiveBook, key: str, paths: Sequence[Path]) -> Reply:
    if key == "recalculate":
        book.recalculate_all()
        return Reply()
    if key == "explain":
        return _explain(book.notes())
    if key == "check":
        with tempfile.TemporaryDirectory() as folder:
            return check(book.save_copy(Path(folder)), book.folder)
    if key in ("upgrade", "repair"):
        with tempfile.TemporaryDirectory() as folder:
            return upgrade(book.path, book.save_copy(Path(folder)))
    return without_workbook(key, paths) or press(book, key, paths)


def answered(act: Callable[[], Reply]) -> Reply:
    """The reply with any warnings, or the failure as a reply, short enough for a message box."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ValidityWarning)
        try:
            reply = act()
        except InputError as error:
            reply = Reply(str(error), ok=False)
        except Exception as error:  # or the user would see a traceback, or nothing
            reply = Reply(formulas.unexpected(error), ok=False)
    said = (f"Warning: {each.message}" for each in caught if each.category is ValidityWarning)
    message = "\n".join([reply.message, *dict.fromkeys(said)]).strip()
    return Reply(_shortened(message), reply.ok, reply.opens)


def without_workbook(key: str, paths: Sequence[Path]) -> Reply | None:
    """Do the command if it is one that needs no workbook."""
    if key == "help":
        page = help_page()
        return Reply("" if webbrowser.open(page.as_uri()) else f"The help is in {page}.")
    if key.startswith(NEW):
        return Reply(opens=_new_workbook(key.removeprefix(NEW), paths[0]))
    return None


def help_page() -> Path:
    page = Path(tempfile.mkdtemp(prefix="xlvd-"), "help.html")
    guide = {command.label: command.tip for command in menu()}
    page.write_text(reference.web_page(guide), encoding="utf-8")
    return page


def press(book: Book, key: str, paths: Sequence[Path]) -> Reply:
    if key == self_test.BUTTON.key:
        return Reply(*self_test.press(book))
    return Reply(catalogue.press(book, key, paths))


def check(path: Path, folder: Path) -> Reply:
    """What `xlvd check` finds in a copy of a workbook that is kept in `folder`."""
    result = audit_file(path, folder)
    lines = [str(finding) for finding in result.findings]
    return Reply("\n".join(lines) or "The check found nothing wrong.", result.sound)


def upgrade(original: Path | None, content: Path, *remarks: str) -> Reply:
    """`content` is a copy of the workbook. Notes too long for a message box go into a file."""
    target, (outcome, *notes) = upgrade_beside(original, content)
    message = "\n".join([outcome, *remarks, *notes])
    if target and len(message) > _MESSAGE_LIMIT:
        listed = unused(target.with_suffix(".txt"))
        write_atomically(listed, message.encode())
        message = f"Read all the notes in {listed.name}.\n{message}"
    return Reply(message, opens=target)


def _new_workbook(kind: str, path: Path) -> Path:
    if path.suffix.lower() != ".xlsm":
        path = path.with_name(f"{path.name}.xlsm")
    if path.exists():  # Excel's picker does not ask before replacing
        raise InvalidInput(f"{path} exists: choose another name")
    if kind == self_test.KIND:
        write_atomically(path, self_test.build())
    else:
        new_workbook(kind.removeprefix(BLANK), path, blank=kind.startswith(BLANK))
    return path


def _explain(notes: formulas.Notes) -> Reply:
    reasons = notes.reasons or ["No xlvd function in this workbook gives an error of its own."]
    lines = dict.fromkeys([*reasons, *(f"Warning: {each}" for each in notes.warnings)])
    return Reply("\n".join(lines), ok=not notes.reasons)


def _shortened(message: str) -> str:
    if len(message) <= _MESSAGE_LIMIT:
        return message
    most = _MESSAGE_LIMIT // 2  # or a long verdict, which comes last, would be left out whole
    message = "\n".join(e[:most] + "…" * bool(e[most:]) for e in message.splitlines())
    if len(message) <= _MESSAGE_LIMIT:
        return message
    kept = message[: _MESSAGE_LIMIT - 60]
    kept = kept.rpartition("\n")[0] or kept
    return f"{kept}\n… and {len(message[len(kept) :].strip().splitlines())} more."
