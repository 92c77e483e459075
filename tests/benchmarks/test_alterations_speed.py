"""Comparing a template with its record is a small share of `xlvd run`, which is the peer."""

import gc
import time

import pytest

from tests.support import finished
from xlvd.cli import main
from xlvd.workbook import blueprint, calculation, validation


@pytest.mark.parametrize("kind", ["five-step", "time-history"])
def test_share_of_a_run(kind, tmp_path, monkeypatch, capsys):
    spent = []

    def time_calls(module, name):
        function = getattr(module, name)

        def timed(*arguments):
            start = time.process_time()
            result = function(*arguments)
            spent.append(time.process_time() - start)
            return result

        monkeypatch.setattr(module, name, timed)

    (tmp_path / "book.xlsm").write_bytes(finished(kind))
    blueprint._unpacked.cache_clear()
    gc.collect()  # or what building the workbook left is collected at some point of the run
    time_calls(validation, "alterations")
    time_calls(calculation, "template_cells")  # which is first, and so unpacks the record
    start = time.process_time()
    assert main(["run", str(tmp_path / "book.xlsm")]) == 0
    whole = time.process_time() - start
    capsys.readouterr()
    print(f"\n{kind}: {' + '.join(f'{each:.2f}' for each in spent)} s of {whole:.1f} s")
    assert len(spent) >= 2 and sum(spent) < 0.1 * whole
