"""Real processes, really interrupted: each run must end with the numbers of an unbroken one."""

import os
import resource
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress

import psutil
import pytest

from dfpfa.study import runner
from dfpfa.study.store import load_results

TRIALS = 30


@pytest.fixture(scope="module")
def unbroken(small, tmp_path_factory):
    out = tmp_path_factory.mktemp("unbroken")
    runner.run(["power"], out, small, trials=TRIALS, workers=1)
    return load_results("power", out)


@pytest.fixture
def arguments(small_file, tmp_path):
    return f"run power --scenario {small_file} --trials {TRIALS} --out {tmp_path}".split()


@pytest.fixture
def start():
    """Start a Python module in its own process group, which is killed after the test."""

    def kill(process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    with ExitStack() as stack:

        def launch(*line, stderr=subprocess.PIPE, **options):
            line = [sys.executable, "-m", *line]
            process = subprocess.Popen(
                line, stderr=stderr, text=True, start_new_session=True, **options
            )
            stack.callback(kill, process)
            return process

        yield launch


def journalled(folder):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{folder / runner.JOURNAL}?mode=ro", uri=True)) as database,
    ):
        return database.execute("SELECT count(*) FROM records").fetchone()[0]
    return 0


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def resumes(folder, small, unbroken):
    totals = []
    runner.run(
        ["power"], folder, small, trials=TRIALS, workers=1, progress=lambda _, n: totals.append(n)
    )
    assert 0 < totals[0] < 10 * TRIALS
    assert load_results("power", folder).identical(unbroken)


def test_ctrl_c(start, arguments, tmp_path, small, unbroken):
    process = start("dfpfa", *arguments, "--workers=2")
    wait_for(lambda: journalled(tmp_path) > 100)
    os.killpg(process.pid, signal.SIGINT)
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130 and "kept" in errors and "Traceback" not in errors
    resumes(tmp_path, small, unbroken)


def test_kill_9_leaves_no_workers(start, arguments, tmp_path, small, unbroken):
    process = start("dfpfa", *arguments, "--workers=2")
    wait_for(lambda: journalled(tmp_path) > 100)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.communicate(timeout=60)  # returns once every worker has closed its standard error
    assert len(workers) >= 2
    resumes(tmp_path, small, unbroken)


def test_a_full_disk(command, arguments, tmp_path, small, unbroken):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    process = command(*arguments, "--workers=1", preexec_fn=limit_files)
    assert (
        process.returncode == 2
        and "make room" in process.stderr
        and "Traceback" not in process.stderr
    )
    resumes(tmp_path, small, unbroken)


def test_a_dask_cluster_that_loses_a_worker(start, arguments, tmp_path, tmp_path_factory, unbroken):
    from distributed import Client

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    local = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")

    def node(*line):  # each in a folder of its own: nothing is shared but the sockets
        return start(
            "dask", *line, *local, cwd=tmp_path_factory.mktemp("node"), stderr=subprocess.DEVNULL
        )

    node("scheduler", f"--port={port}")
    workers = [node("worker", address, "--nthreads=1", "--no-nanny") for _ in range(2)]
    with Client(address, timeout=100) as client:
        client.wait_for_workers(2, timeout=100)
        process = start("dfpfa", *arguments, "--scheduler", address)
        wait_for(lambda: journalled(tmp_path) > 100)
        workers[0].kill()
        assert process.poll() is None
        errors = process.communicate(timeout=200)[1]
        assert process.returncode == 0, errors
        assert len(client.nthreads()) == 1
    assert load_results("power", tmp_path).identical(unbroken)
