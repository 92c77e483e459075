"""A real building of 22 storeys, from a new process to its modes, and how the time grows."""

import json
import subprocess
import sys
import time

import pytest

from tests.structure.imported.huts import TUTORIAL
from xlvd.structure.imported.whole import parse_whole_model

MOST_SECONDS, MOST_MEGABYTES = 10, 1000
IMPORT = """
import json, pathlib, resource, sys, time
from xlvd.structure.imported.whole import read_whole_model
periods = read_whole_model(pathlib.Path(sys.argv[1])).modes(3).periods.tolist()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
print(json.dumps([time.process_time(), peak, periods]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory as Linux gives it")
@pytest.mark.parametrize("file", ["rc22-basement-v9.e2k", "rc22-basement-v16.e2k"])
def test_a_tall_building_with_its_modes(reference, file):
    command = sys.executable, "-c", IMPORT, reference / "buildings" / file
    seconds, megabytes, periods = json.loads(subprocess.check_output(command))
    print(f"\n{file}: {seconds:.1f} s of CPU, {megabytes:.0f} MB, first period {periods[0]:.3f} s")
    assert seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES


def test_the_time_grows_as_the_length_does():
    text, times = TUTORIAL.read_text(), []
    load = '  LINELOAD  "B1"  "Story5"  TYPE "UNIFF"  DIR "GRAV"  LC "Live"  FVAL 1E-6\n'
    parse_whole_model(text, "first.e2k")
    for lines in (20_000, 160_000):
        longer, start = text.replace("  END\n", load * lines + "  END\n"), time.process_time()
        parse_whole_model(longer, "long.e2k")
        times.append(time.process_time() - start)
    print(
        f"\n8 times the lines, {len(longer) / 1e6:.0f} MB: {times[1] / times[0]:.1f} times the time"
    )
    assert times[1] < 16 * times[0]
