"""Each template in a real LibreOffice against the headless engine, cell by cell.

Both get the same changes of input, and the same buttons are pressed in both.
"""

import re
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

from tests.hosts.buttons import FILES, INPUTS, buttons_for
from tests.hosts.comparing import differences
from tests.support import column, kinds, new_book, set_inputs, value
from xlvd.hosts import commands
from xlvd.templates.catalogue import BUTTONS, KINDS
from xlvd.workbook.validation import check_file, input_problems, validate

_STAMP = re.compile(r"stamp \S+")  # of the results, to their last digit
MOST_CALLS = 200  # into Python, for one change of input


class Pair:
    """One template, open in Calc and in the headless engine."""

    def __init__(self, calc, kind, folder):
        self.calc, self.folder = calc, folder
        self.book = new_book(kind, folder)
        self.book.save(folder / "design.xlsm")
        calc.open(folder / "design.xlsm")

    def inputs(self):
        return [name for name, role, _ in self.book.read("xlvd_manifest") if role == "input"]

    def enter(self, changes, must_be_sound=True):
        """Type {(name, row): value} into both, unless the template refuses it."""
        cells = {self.book.address(*place): new for place, new in changes.items()}
        before = {address: value(self.book, address) for address in cells}
        self._write(cells)
        if must_be_sound and input_problems(self.book):
            self._write(before)
            return False
        for (name, row), new in changes.items():
            calls = self.calc.host("calls")
            self.calc.enter(name, new, row)
            self.calc.recalculate()
            assert self.calc.host("calls") - calls <= MOST_CALLS, name
        return True

    def fill(self, inputs):
        set_inputs(self.book, **inputs)
        for name in inputs:
            self.calc.book.write(name, self.book.read(name))

    def press(self, button, files):
        if button.key == "report":
            return self.report(button)
        folders = [self.folder / "from-calc", self.folder / "headless"]
        paths = [files, files]
        if button.asks_for == "folder":
            paths = [[folder] for folder in folders]
            [folder.mkdir() for folder in folders]
        with ThreadPoolExecutor(1) as meanwhile:
            in_calc = meanwhile.submit(self.calc.click, button.label, *paths[0])
            reply = commands.answered(lambda: commands.press(self.book, button.key, paths[1]))
        message, ok = in_calc.result()
        assert "Please report this" not in message
        assert (message.replace("from-calc", "headless"), ok) == (reply.message, reply.ok)
        if button.asks_for == "folder":
            names = [sorted(path.name for path in folder.rglob("*")) for folder in folders]
            assert names[0] == names[1] != []
        return ok

    def report(self, button):
        """Calc writes it beside the workbook."""
        message, ok = self.calc.click(button.label)
        assert ok and "design.pdf" in message, message
        commands.press(self.book, button.key, [self.folder / "headless.pdf"])
        in_calc, headless = (
            [page.extract_text() for page in pypdf.PdfReader(self.folder / name).pages]
            for name in ("design.pdf", "headless.pdf")
        )
        assert [_STAMP.sub("", e) for e in in_calc] == [_STAMP.sub("", e) for e in headless]
        return ok

    def differences(self):
        return differences(self.calc, self.book)

    def _write(self, cells):
        for address, new in cells.items():
            self.book.write(address, [[new]])


def change_numbers(pair):
    """Take 3 % off each measured quantity, in a table off its first. Returns those changed."""
    first = {name: value(pair.book, name) for name in pair.inputs()}
    measured = [
        name
        for name, cell in first.items()
        if isinstance(cell, float) and (cell > 100 or not cell.is_integer())
    ]
    return [name for name in measured if pair.enter({(name, 0): 0.97 * first[name]})]


def lengthen_tables(pair):
    """Repeat the last row of every table of inputs that allows it, which adds a storey."""
    changes = {}
    for name in pair.inputs():
        cells = column(pair.book, name)
        if 1 < len(cells) < pair.book.size(name)[0]:
            area = pair.book.area(name)
            changes.setdefault((area.sheet, area.top), {})[name, len(cells)] = cells[-1]
    together = {place: cell for table in changes.values() for place, cell in table.items()}
    return pair.enter(together) or sum(pair.enter(table) for table in changes.values())


def press_each(pair, buttons, reference):
    for button in buttons:
        pair.fill(INPUTS.get(button.key, {}))
        files = [reference / name for name in FILES.get(button.key, ())]
        assert pair.press(button, files), pair.calc.host("last_message")
        assert pair.differences() == [], f"after {button.label}"
        if button.key == "optimise":
            assert pair.calc.sheet_is_visible("opt_basis")
            # What Calc ran and saved is as current to `xlvd check` as what was run headless.
            saved = pair.calc.book.save_copy(pair.folder)
            assert check_file(saved).findings == validate(pair.book).findings


@pytest.mark.parametrize("kind", kinds("time-history"))
def test_calc_agrees_with_the_headless_run(office, kind, tmp_path, reference):
    pair = Pair(office, kind, tmp_path)
    assert pair.differences() == [], "as opened"

    summary = pair.book.read("xlvd_summary")
    changed = change_numbers(pair)
    assert len(changed) >= 3 and pair.book.read("xlvd_summary") != summary
    lengthen_tables(pair)
    assert pair.differences() == [], "after changes of input"

    on_sheets = office.buttons()
    buttons = [button for button in BUTTONS if button.label in on_sheets]
    assert len(buttons) == len(on_sheets)
    run = next(button for button in buttons if button.key == "run")
    if kind == KINDS[0]:  # every template makes its artificial records in the same way
        assert pair.press(run, [])
        assert pair.differences() == [], "after a run on artificial records"

    own = buttons_for(kind)
    press_each(pair, own[:2] if kind == KINDS[-1] else own, reference)

    pair.enter({(changed[0], 0): "thirty"}, must_be_sound=False)
    assert office.book.read("verdict") == pair.book.read("verdict")
    assert not pair.press(run, [])


@pytest.mark.thorough
def test_the_buttons_that_every_template_has(office, tmp_path, reference):
    """On the unchanged example, for which there is an optimum to adopt."""
    press_each(Pair(office, KINDS[-1], tmp_path), buttons_for(KINDS[-1]), reference)
