"""An office's script: it types and reads cells through openpyxl, and calls `xlvd run` between."""

import contextlib
import functools
import io
import zipfile

import openpyxl
from openpyxl.utils import range_boundaries

from tests.support import built
from xlvd.cli import main


def _place(workbook, name):
    ((title, area),) = workbook.defined_names[name].destinations
    return workbook[title], range_boundaries(area.replace("$", ""))


@functools.cache
def _template(kind):
    workbook = openpyxl.load_workbook(io.BytesIO(built(kind)), keep_vba=True)
    workbook.vba_archive.close()  # open for writing, it complains when it is collected
    workbook.vba_archive = zipfile.ZipFile(io.BytesIO(built(kind)))
    return workbook


def _save_with(kind, inputs, path):
    """Opening takes longer than the run, so one copy is typed in and put back."""
    workbook, before = _template(kind), []
    for name, given in inputs.items():
        sheet, (left, top, _, bottom) = _place(workbook, name)
        values = list(given) if isinstance(given, list | tuple) else [given]
        for at in range(bottom - top + 1):
            cell = sheet.cell(top + at, left)
            before.append((cell, cell.value))
            cell.value = values[at] if at < len(values) else None
    try:
        workbook.save(path)
    finally:
        for cell, example in reversed(before):
            cell.value = example


class Saved:
    """The values in a saved workbook: `saved[name]` is a cell, and `column(name)` a list."""

    def __init__(self, path):
        self.path, self._rows = path, {}
        data = io.BytesIO(path.read_bytes())
        self._workbook = openpyxl.load_workbook(data, read_only=True, data_only=True)

    def rows(self, name):
        sheet, (left, top, right, bottom) = _place(self._workbook, name)
        if sheet.title not in self._rows:
            self._rows[sheet.title] = list(sheet.iter_rows(values_only=True))
        rows = (row[left - 1 : right] for row in self._rows[sheet.title][top - 1 : bottom])
        return [[None if cell == "" else cell for cell in row] for row in rows]

    def column(self, name):
        cells = [row[0] if row else None for row in self.rows(name)]
        while cells and cells[-1] is None:
            cells.pop()
        return cells

    def __getitem__(self, name):
        return self.rows(name)[0][0]


def run(folder, kind, inputs, *options):
    path = folder / f"{kind}.xlsm"
    _save_with(kind, inputs, path)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main(["run", str(path), *map(str, options)])
    assert status == 0, printed.getvalue()
    return Saved(path)
