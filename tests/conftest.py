import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def build():
    return Path(os.environ.get("SKEWDIFF_BUILD", ROOT / "build")).resolve()


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch, build):
    """Each test runs in a new folder with the examples, and finds the program and this Python."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    folders = [str(build), os.path.dirname(sys.executable), os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(folders))
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.fixture
def shell():
    """Runs a command line and holds it to an exit status."""

    def run(line, status=0):
        words = ["bash", "-eo", "pipefail", "-c", line]
        done = subprocess.run(words, capture_output=True, text=True)
        assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
        return done

    return run
