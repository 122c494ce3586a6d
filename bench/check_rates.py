"""How often `check` fails right samples, and samples with a planted fault."""

import shlex
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from .program import PAPER, PROGRAM, print_table

LOOSE = "--significance 0.05"
FASTER = f"--set layer.1.viscosity={2 / 1.02} --set layer.2.viscosity={8 / 1.02}"

# What is sampled, the flags of `sample` and of `check`, and the number of trials.
TRIALS = (
    ("Right exits", "--walkers 1e3", LOOSE, 1000),
    ("Right exits", "--walkers 1e5", "", 200),
    ("Right exits, stopped at t = 2000", "--walkers 1e3 --until 2000", LOOSE, 1000),
    ("Right MC I exits", "--walkers 1e3 --model mc1", f"--model mc1 {LOOSE}", 1000),
    ("Right positions", "--walkers 1e3 --times 100,1500", LOOSE, 1000),
    ("α off by 0.05", "--walkers 1e5 --set calculus=0.05", "", 50),
    ("A wall one site off", "--walkers 1e5 --model mc1 --set layer.2.x=[0,26]", "--model mc1", 50),
    ("A clock 2 % fast", f"--walkers 1e5 {FASTER}", "", 50),
    ("BD offered as isothermal", "--walkers 1e5 --model bd", "--set calculus=1", 50),
)


def fails(sample_flags: str, check_flags: str, seed: int) -> bool:
    sample = shlex.split(f"{PROGRAM} sample {PAPER} {sample_flags} --seed {seed}")
    check = shlex.split(f"{PROGRAM} check {PAPER} - {check_flags}")
    done = subprocess.run(check, input=subprocess.check_output(sample), stdout=subprocess.DEVNULL)
    if done.returncode != 1:
        done.check_returncode()
    return done.returncode == 1


def rows() -> Iterator[list[str]]:
    for name, sample_flags, check_flags, trials in TRIALS:
        with ThreadPoolExecutor(2) as pool:
            failed = sum(pool.map(partial(fails, sample_flags, check_flags), range(trials)))
        significance = "0.05" if LOOSE in check_flags else "0.001"
        yield [name, sample_flags.split()[1], significance, f"{failed} of {trials}"]


def report() -> None:
    print_table(["Samples", "Walkers", "Significance", "Checks that fail"], rows())
