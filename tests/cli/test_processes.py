"""Signals, terminals, memory and MPI."""

import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import pytest

PAPER = "examples/interface.toml"
MPIRUN = (
    "mpirun --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo "
    "--mca pml ob1 --mca btl self,vader -n 2"
)


def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_file():
    screen, terminal = pty.openpty()
    command = ["skewdiff", "sample", PAPER, "--model=mc1", "--walkers=1e12", "--out=exits.csv"]
    with subprocess.Popen(command, stderr=terminal) as process:
        shown = os.read(screen, 1000)
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
    assert b"remaining" in shown and process.returncode == -signal.SIGINT
    assert os.listdir() == ["examples"]


@pytest.mark.parametrize("command", ["sample", "summary", "curves --times 100,900"])
def test_memory_does_not_grow_with_the_walkers(command):
    def megabytes(walkers):
        line = f"skewdiff {command} {PAPER} --walkers {walkers} --threads 2 --out /dev/null"
        _, status, usage = os.wait4(os.posix_spawnp("skewdiff", line.split(), os.environ), 0)
        assert status == 0
        return usage.ru_maxrss / 1024

    assert megabytes(6e6) < megabytes(1e6) + 20


@pytest.fixture
def mpirun(build):
    if "FIND_PACKAGE_MESSAGE_DETAILS_MPI_CXX" not in (build / "CMakeCache.txt").read_text():
        pytest.skip("the program was built without MPI")
    return MPIRUN


@pytest.mark.parametrize(
    "arguments",
    [
        "sample --model mc1 --walkers 3000 --seed 1",
        "curves --model bd --walkers 3000 --seed 1",
        "summary --model mc2 --walkers 3000 --seed 1 --vary calculus=0,1",
        "curves --times 100,900 --vary layer.2.viscosity=log:1:100:7",
    ],
)
def test_two_ranks_give_the_bytes_of_one_process(shell, mpirun, arguments):
    shell(f"{mpirun} skewdiff {arguments} {PAPER} --out two.csv")
    assert Path("two.csv").read_text() == shell(f"skewdiff {arguments} {PAPER}").stdout


def test_an_error_on_one_rank_ends_the_job(shell, mpirun):
    done = shell(f"{mpirun} skewdiff summary {PAPER} --vary calculus=0,7 --out none.csv", 2)
    assert "calculus = 7" in done.stderr and os.listdir() == ["examples"]
