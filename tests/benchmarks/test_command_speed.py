"""CPU time of a run, from the command line and in Calc, beside release fd9197f."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's CPU times")
RELEASE = "fd9197f"
# Six storeys of old concrete in Italy, whose pushover curves are those of its storey model.
HOSPITAL = """
period_x=1.05 period_y=1.11 storey_weight=9000,8800,8800,8600,6300,5200
storey_height=4.5,3.4,3.4,3.4,3.4,3.4 stiffness_x=330000,620000,560000,500000,330000,280000
stiffness_y=290000,560000,500000,440000,300000,250000 yield_shear_x=6500,8200,7400,6300,4200,2900
yield_shear_y=5900,7500,6700,5700,3800,2600 hysteresis=Takeda strategy_xi_1=0.15 strategy_xi_2=0.25
strategy_xi_3=0.35 strategy_x=DS2 strategy_y=DS2 dampers_x=4 dampers_y=4 angle_x=32 angle_y=32
alpha=0.15 site_ntc_ag=0.26 site_ntc_f0=2.40 site_ntc_tc_star=0.37 site_ntc_soil=B
site_ntc_ag_slc=0.33 drift_limit=0.01 pushover_source_x=Model pushover_source_y=Model
"""


@pytest.fixture(scope="module")
def sources(pytestconfig, tmp_path_factory):
    root, release = pytestconfig.rootpath, tmp_path_factory.mktemp("release")
    archive = subprocess.check_output(["git", "archive", RELEASE, "xlvd"], cwd=root)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release, filter="data")
    return {"then.xlsm": release, "now.xlsm": root}


def started(source, folder, *arguments, **options):
    """Python with the package in `source`, held to one processor."""
    settings = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    settings.setdefault("PYTHONPYCACHEPREFIX", str(folder.parent / "bytecode"))
    processor = min(os.sched_getaffinity(0))
    return subprocess.Popen(
        [sys.executable, *arguments],
        cwd=folder,
        env=settings,
        preexec_fn=lambda: os.sched_setaffinity(0, {processor}),
        **{"stdout": subprocess.DEVNULL} | options,
    )


def command(source, folder, *arguments):
    return started(source, folder, "-m", "xlvd", *arguments)


def seconds(process):
    """Its CPU time, once it has ended."""
    before = sum(os.times()[2:4])
    assert process.wait() == 0
    return sum(os.times()[2:4]) - before


def share(title, now, then):
    print(f"\n{title}: {now:.2f} s, against the release's {then:.2f} s: {now / then:.2f} times")
    return now / then


def test_a_run_of_the_five_step_example(sources, tmp_path):
    """The two run at once on one processor, so that a busy machine slows both alike."""
    for name, source in sources.items():
        seconds(command(source, tmp_path, "new", "five-step", name))  # which also compiles

    def turn():
        both = [
            command(at, tmp_path, "run", name, "-o", f"a-{name}") for name, at in sources.items()
        ]
        then, now = map(seconds, both)
        return now / then, now, then

    assert share("xlvd run", *sorted(turn() for _ in range(7))[3][1:]) <= 0.65


def test_a_run_of_a_hospital_in_calc(sources, tmp_path):
    settings = [*HOSPITAL.split(), "site_code=NTC 2018"]
    tools = tmp_path / "tests/hosts"
    shutil.copytree(Path(__file__).parents[1] / "hosts", tools)
    script, times = shutil.copy(Path(__file__).with_name("timed_calc.py"), tmp_path), []
    for name, source in sources.items():
        seconds(command(source, tmp_path, "new", "five-step-existing", name, "--blank"))
        seconds(command(source, tmp_path, "run", name, *(f"--set={each}" for each in settings)))
        timed = started(source, tmp_path, script, name, stdout=subprocess.PIPE)
        times.append(float(timed.communicate()[0].split()[-1]))
    assert share("Run in Calc", *reversed(times)) <= 0.25
