"""Signals, terminals, memory and MPI."""

import json
import os
import pty
import select
import signal
import subprocess
import time
from pathlib import Path

import pytest

PAPER = "examples/interface.toml"
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader -n 2"


def read_until(screen, word):
    shown, deadline = b"", time.monotonic() + 60
    while word not in shown and time.monotonic() < deadline:
        if select.select([screen], [], [], 1)[0]:
            shown += os.read(screen, 1000)
    return shown


def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_file():
    screen, terminal = pty.openpty()
    command = ["skewdiff", "sample", PAPER, "--model=mc1", "--walkers=1e12", "--out=exits.csv"]
    with subprocess.Popen(command, stderr=terminal) as process:
        shown = read_until(screen, b"remaining")
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
    assert b"will take" in shown and b"remaining" in shown
    assert process.returncode == -signal.SIGINT
    assert os.listdir() == ["examples"]


@pytest.mark.parametrize(
    "flags, word",
    [
        ("--model bd --times 900 --vary start=lin:-9:9:1e6", b"remaining"),
        ("--integrator cvode --cells 90000 --tol 1e-10", b"so far"),
    ],
)
def test_a_long_run_without_walkers_shows_progress(flags, word):
    screen, terminal = pty.openpty()
    line = f"skewdiff curves {PAPER} {flags} --threads 1 --out /dev/null"
    with subprocess.Popen(line.split(), stderr=terminal) as process:
        shown = read_until(screen, word)
        process.kill()
    assert word in shown


@pytest.mark.parametrize("command", ["sample", "summary", "curves --times 100,900"])
def test_memory_does_not_grow_with_the_walkers(command):
    def megabytes(walkers):
        line = f"skewdiff {command} {PAPER} --walkers {walkers} --threads 2 --out /dev/null"
        _, status, usage = os.wait4(os.posix_spawnp("skewdiff", line.split(), os.environ), 0)
        assert status == 0
        return usage.ru_maxrss / 1024

    assert megabytes(6e6) < megabytes(1e6) + 20


@pytest.fixture
def mpirun(build, shell):
    if "FIND_PACKAGE_MESSAGE_DETAILS_MPI_CXX" not in (build / "CMakeCache.txt").read_text():
        pytest.skip("the program was built without MPI")
    # Open MPI 5 refuses to keep its launcher to the loopback interface.
    is_old = "(Open MPI) 4" in shell("mpirun --version").stdout
    return MPIRUN + " --mca oob_tcp_if_include lo" * is_old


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


def test_ranks_with_different_questions_are_refused(shell, mpirun):
    shell(f"cp {PAPER} 0.toml; sed 's/viscosity = 8/viscosity = 800/' {PAPER} > 1.toml")
    farm = "skewdiff summary $OMPI_COMM_WORLD_RANK.toml --walkers 100 --seed 1 --out r.json"
    assert "different problems" in shell(f"{mpirun} bash -c '{farm}'", 2).stderr
    farm = "skewdiff summary 0.toml --walkers 100 --seed $OMPI_COMM_WORLD_RANK"
    assert "different commands or flags" in shell(f"{mpirun} bash -c '{farm}'", 2).stderr
    assert not Path("r.json").exists()


def test_each_rank_may_work_alone_and_twice(shell, mpirun):
    line = f"skewdiff summary {PAPER} --set calculus=$OMPI_COMM_WORLD_RANK"
    both = f"{line} --no-mpi; SKEWDIFF_NO_MPI=1 {line} --out $OMPI_COMM_WORLD_RANK.json"
    shell(f"{mpirun} bash -ec '{both}'")
    walls = [json.loads(Path(f"{rank}.json").read_text())["walls"] for rank in (0, 1)]
    assert [each["left"]["probability"] for each in walls] == pytest.approx([0.5, 0.8])


def test_a_problem_on_standard_input_reaches_all_ranks(shell, mpirun):
    line = f"skewdiff sample - --walkers 3000 --seed 1 < {PAPER}"
    assert shell(f"{mpirun} {line}").stdout == shell(line).stdout


def test_tasks_that_mpi_does_not_see_are_refused(shell, mpirun):
    done = shell(f"{mpirun} env OMPI_COMM_WORLD_SIZE=4 skewdiff summary {PAPER}", 2)
    assert "started 4 tasks but MPI sees 2" in done.stderr


def test_a_lone_run_does_not_load_the_mpi_module(shell):
    assert "skewdiff-mpi" not in shell(f"LD_DEBUG=files skewdiff summary {PAPER}").stderr


def test_threads_that_cannot_start_are_no_failed_check(shell):
    line = f"skewdiff sample {PAPER} --walkers 1e7 --threads 1000 --out exits.csv"
    assert "fewer --threads" in shell(f"ulimit -v 600000; OMP_STACKSIZE=64M {line}", 3).stderr
    assert os.listdir() == ["examples"]
