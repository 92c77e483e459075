"""Prints the CPU seconds of Calc and its worker for Run after an edit, the least of three."""

import os
import sys
from pathlib import Path

from tests.hosts.office import Office, scratch_machine
from xlvd.hosts.calc import installation


def seconds_of_descendants():
    processes = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        try:
            fields = file.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        processes[int(file.parent.name)] = int(fields[1]), int(fields[11]) + int(fields[12])
    family = {os.getpid()}
    while more := {pid for pid, (parent, _) in processes.items() if parent in family} - family:
        family |= more
    return sum(processes[pid][1] for pid in family - {os.getpid()}) / os.sysconf("SC_CLK_TCK")


def main(path):
    machine = scratch_machine(path.with_suffix(".office"))
    installation.install(machine)
    times = []
    with Office(machine) as office:
        office.open(path)
        for angle in (31, 33, 32):
            office.enter("angle_x", angle)
            office.book.read("verdict")
            before = seconds_of_descendants()
            message, ok = office.click("Run time history")
            times.append(seconds_of_descendants() - before)
            assert ok, message
    print(times, min(times))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
