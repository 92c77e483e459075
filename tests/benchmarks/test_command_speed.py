"""`xlvd run` of the time-history example, beside release 3f297d2, which ran one level only."""

import io
import os
import subprocess
import sys
import tarfile

import pytest

RELEASE = "3f297d2"


def started(source, folder, *arguments):
    """The whole command, with the package in `source`, held to one processor."""
    settings = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    settings.setdefault("PYTHONPYCACHEPREFIX", str(folder / "bytecode"))
    command, processor = [sys.executable, "-m", "xlvd", *arguments], min(os.sched_getaffinity(0))
    return subprocess.Popen(
        command,
        cwd=folder,
        env=settings,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, {processor}),
    )


def seconds(process):
    """Its CPU time, once it has ended."""
    before = sum(os.times()[2:4])
    assert process.wait() == 0
    return sum(os.times()[2:4]) - before


@pytest.mark.skipif(sys.platform != "linux", reason="it holds the commands to one processor")
def test_the_whole_basis_takes_no_longer_than_the_release(pytestconfig, tmp_path):
    """The two run at once on one processor, so that a busy machine slows both alike."""
    root = pytestconfig.rootpath
    archive = subprocess.check_output(["git", "archive", RELEASE, "xlvd"], cwd=root)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(tmp_path / "release", filter="data")
    sources = {"then.xlsm": tmp_path / "release", "now.xlsm": root}
    for name, source in sources.items():
        seconds(started(source, tmp_path, "new", "time-history", name))  # which also compiles

    def turn(*flags):
        both = [
            started(source, tmp_path, "run", name, "-o", f"run-{name}", *flags)
            for name, source in sources.items()
        ]
        then, now = map(seconds, both)
        return now / then, now, then

    def share(title, *flags):
        ratio, now, then = sorted(turn(*flags) for _ in range(9))[4]
        print(f"\n{title}: {now:.2f} s, against the release's {then:.2f} s: {ratio:.2f} times")
        return ratio

    share("xlvd run, with other records", "--set", "record_seed=5")
    assert share("xlvd run") <= 1
