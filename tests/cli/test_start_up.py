"""What a run loads. Each of these takes a large share of its time."""

import subprocess
import sys

SLOW = {"scipy.linalg", "scipy.sparse", "scipy.spatial", "scipy.optimize", "xlvd.udfs.evd"}
SCRIPT = """
import sys
from xlvd.templates.catalogue import declare
from xlvd.udfs import VD_C_NL, VD_FIVE_STEP_MEMBERS

declare("five-step")
import xlvd.cli.run
print(*sys.modules)
"""


def test_a_template_is_declared_without_modules_that_few_runs_need():
    """Write `import scipy` and `scipy.spatial.KDTree`, which loads the part when it is used."""
    loaded = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split()
    assert not SLOW.intersection(loaded)
