"""Time and memory against workers, trials, users and antennas, each in fresh processes."""

import os
import subprocess
import sys
from contextlib import suppress
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import psutil

from benchmarks.one_core import first_design, work
from dfpfa import Scenario

_TRIAL = """
import sys, time, tracemalloc, dfpfa
scenario = dfpfa.Scenario(users=sys.argv[1], antennas=sys.argv[2])
tracemalloc.start(); dfpfa.simulate(scenario.replace(iterations=1), "d-fpfa")
tracemalloc.clear_traces(); dfpfa.simulate(scenario.replace(iterations=1), "d-fpfa")
peak = tracemalloc.get_traced_memory()[1]; tracemalloc.stop()
started = time.perf_counter(); dfpfa.simulate(scenario, "d-fpfa")
print(time.perf_counter() - started, peak)
"""


def _command(*arguments: str, **environment: str) -> tuple[float, float]:
    """A dfpfa command's seconds, and the peak resident megabytes of its largest worker."""
    started, peak = perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "dfpfa", *arguments],
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max([peak, *(p.memory_info().rss for p in process.children() or [process])])
        sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"dfpfa {' '.join(arguments)} failed")
    return perf_counter() - started, peak / 1e6


def worker_table() -> list[list[str]]:
    """One worker against two, and few trials against many."""
    rows, alone = [["Workers", "Trials", "Seconds", "Speed-up", "Memory a worker (MB)"]], 0.0
    for workers, trials in ((1, 200), (2, 200), (2, 20)):
        with TemporaryDirectory() as out:
            options = f"run low-power --workers {workers} --trials {trials} --out".split()
            seconds, megabytes = _command(*options, out)
        alone = alone or seconds
        gain = f"{alone / seconds:.2f}" if trials == 200 else ""
        rows.append([str(workers), str(trials), f"{seconds:.1f}", gain, f"{megabytes:.0f}"])
    return rows


def start_table() -> list[list[str]]:
    """What compiling costs, and what the cache saves."""
    with TemporaryDirectory() as cache, TemporaryDirectory() as out:
        trial = ("simulate", "--scheme", "d-fpfa")
        runs = {
            "`dfpfa simulate --scheme d-fpfa`, compiling": _command(*trial, NUMBA_CACHE_DIR=cache),
            "The same, from the cache": _command(*trial, NUMBA_CACHE_DIR=cache),
            "`dfpfa run --profile quick`, two workers": _command(
                "run", "--workers=2", "--out", out
            ),
        }
    return [["Command", "Seconds"], *([name, f"{run[0]:.1f}"] for name, run in runs.items())]


def size_table() -> list[list[str]]:
    """A trial's time and the peak of its arrays, beside what the algorithm needs."""
    rows = [["Users", "Antennas", "Seconds", "Time", "Work", "Arrays (MB)", "Memory", "Entries"]]
    base: list[float] = []
    for users, antennas in ((50, 1024), (200, 1024), (500, 1024), (50, 4096), (50, 9216)):
        command = [sys.executable, "-c", _TRIAL, str(users), str(antennas)]
        seconds, peak = map(float, subprocess.check_output(command).split())
        needed = work(first_design(Scenario(users=users, antennas=antennas)))
        values = [seconds, needed, peak, users * antennas]
        base = base or values
        time, more_work, memory, entries = (
            f"× {v / b:.1f}" for v, b in zip(values, base, strict=True)
        )
        rows.append(
            [
                str(users),
                str(antennas),
                f"{seconds:.2f}",
                time,
                more_work,
                f"{peak / 1e6:.0f}",
                memory,
                entries,
            ]
        )
    return rows
