from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from xlvd.errors import InputError, warn
from xlvd.hosts import commands, formulas
from xlvd.hosts.commands import Reply
from xlvd.udfs import FUNCTIONS
from xlvd.udfs.cells import CellError
from xlvd.udfs.declaration import Function


def raising(error):
    def act(*_):
        raise error

    return act


def test_a_warning_is_shown_once_after_the_message():
    def act():
        warn("the period is long")
        warn("the period is long")
        return Reply("Done.")

    assert commands.answered(act) == Reply("Done.\nWarning: the period is long")


def test_a_long_message_fits_a_message_box_and_counts_what_is_left_out():
    lines = [f"Inputs!D{row}: give a number above 0" for row in range(100, 200)]
    reply = commands.answered(raising(InputError("\n".join(lines))))
    *shown, last = reply.message.splitlines()
    assert len(reply.message) < 1024 and not reply.ok
    assert shown == lines[: len(shown)] and last == f"… and {100 - len(shown)} more."


def test_a_defect_is_a_message_or_an_error_value_and_no_traceback(monkeypatch):
    reply = commands.answered(raising(KeyError("x")))
    assert not reply.ok and "KeyError" in reply.message
    monkeypatch.setattr(Function, "evaluate", raising(KeyError("x")))
    found = formulas.evaluate("VD_C_NL", [], None)
    assert found == CellError("#VALUE!") and "KeyError" in found.reason


def test_help_opens_a_page_with_every_button_and_function(monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("webbrowser.open", lambda url: opened.append(url) or True)
    assert commands.without_workbook("help", []) == Reply()
    page = Path(url2pathname(urlparse(opened[0]).path)).read_text(encoding="utf-8")
    assert all(function.signature in page for function in FUNCTIONS.values())
    assert all(command.label in page for command in commands.menu())


def test_a_long_verdict_is_cut_and_not_left_out():
    reply = commands.answered(lambda: Reply("Records: 7.\nPRELIMINARY. " + "Type it. " * 200))
    assert reply.message.startswith("Records: 7.\nPRELIMINARY. Type") and len(reply.message) < 1024
