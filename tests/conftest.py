"""Shared fixtures, and seeded settings for the property tests."""

import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dfpfa import Scenario

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def small():
    """A crowded little system, in which users are grouped and a trial takes milliseconds."""
    return Scenario(
        antennas=64,
        subarrays_x=2,
        subarrays_z=2,
        users=12,
        subbands=2,
        subcarriers=3,
        particles=6,
        iterations=4,
        absorption=False,
    )


@pytest.fixture(scope="session")
def small_file(small, tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "small.yml"
    path.write_text(small.model_dump_json())  # JSON is YAML
    return path


@pytest.fixture(scope="session")
def command():
    """Run dfpfa as a user would, and return the finished process."""

    def run(*arguments, **options):
        line = [sys.executable, "-m", "dfpfa", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, text=True, timeout=300, **options)

    return run
