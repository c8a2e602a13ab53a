"""Run every benchmark and write `results.md`, which the book's performance page includes."""

import platform
from pathlib import Path

import numba
import numpy as np
from llvmlite import binding

from benchmarks import one_core, scaling
from dfpfa.study.workers import available_cores, single_threaded


def _markdown(rows: list[list[str]]) -> str:
    lines = (rows[0], ["---"] * len(rows[0]), *rows[1:])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    """Measure, print and save."""
    parts = [
        f"Measured on {available_cores()} cores of a `{binding.get_host_cpu_name()}` CPU, "
        f"with Python {platform.python_version()}, NumPy {np.__version__} "
        f"and Numba {numba.__version__}."
    ]
    for title, measure in (
        ("A trial", one_core.trial_table),
        ("The kernel", one_core.kernel_table),
        ("Workers", scaling.worker_table),
        ("Larger systems", scaling.size_table),
        ("Whole commands", scaling.start_table),
    ):
        with single_threaded():
            parts.append(f"## {title}\n\n{_markdown(measure())}")
        print(parts[-1], flush=True)
    Path(__file__).with_name("results.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
