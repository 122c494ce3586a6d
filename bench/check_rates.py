"""How often `check` fails right samples, and samples with a planted fault."""

import shlex
import subprocess
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from . import made_up
from .made_up import CLOSED, FLUIDS, Columns, Keys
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
        failed = made_up.trials(partial(fails, sample_flags, check_flags), trials)
        significance = "0.05" if LOOSE in check_flags else "0.001"
        yield [name, sample_flags.split()[1], significance, f"{sum(failed)} of {len(failed)}"]


def rounded_exits(seed: int, step: float) -> Columns:
    exits = made_up.walkers(FLUIDS, 2000, seed)
    return {**exits, "time": step * np.round(exits["time"] / step)}


def rounded_positions(seed: int) -> Columns:
    snapshot = made_up.positions(seed)
    return {**snapshot, "x": snapshot["x"].round(2)}


def counted_curve(seed: int) -> Columns:
    flags = f"--walkers 2000 --seed {seed} --times log:0.01:20:40 --columns survival,absorbed_left"
    return made_up.table("curves", FLUIDS, flags)


def doubled_exits(seed: int) -> Columns:
    return {name: np.tile(own, 2) for name, own in made_up.walkers(FLUIDS, 1000, seed).items()}


ONE_WALL: Keys = {**FLUIDS, "walls": {"left": "reflecting", "right": "absorbing"}}


def bare_times(seed: int) -> Columns:
    return {"time": made_up.walkers(ONE_WALL, 2000, seed)["time"]}


def stopped_at_random(seed: int) -> Columns:
    time, wall = made_up.walkers(FLUIDS, 2000, seed).values()
    limit = np.random.default_rng(seed).exponential(2, len(time))
    return {"time": np.minimum(time, limit), "wall": np.where(limit < time, "none", wall)}


EULER = "--model bd --set bd.time_step=0.01 --set calculus=0"

# The data, the problem, what makes them from a seed, and the flags of `check`.
KINDS: tuple[tuple[str, Keys, Callable[[int], Columns], str], ...] = (
    ("Exits rounded to 1e-4", FLUIDS, partial(rounded_exits, step=1e-4), ""),
    ("Exits rounded to 0.01", FLUIDS, partial(rounded_exits, step=0.01), ""),
    ("Times without a wall", ONE_WALL, bare_times, ""),
    ("Exits stopped at random", FLUIDS, stopped_at_random, ""),
    ("Positions rounded to 0.01", CLOSED, rounded_positions, ""),
    ("Euler's exits", FLUIDS, partial(made_up.walkers, FLUIDS, 2e3, flags=EULER), EULER),
    ("Histograms", CLOSED, made_up.histogram, ""),
    ("Steps of trajectories", CLOSED, made_up.tracks, "--steps"),
    ("Curves with normal noise", CLOSED, made_up.noisy_curve, ""),
    ("Curves from 2000 walkers", FLUIDS, counted_curve, ""),
    ("Profiles with normal noise", CLOSED, made_up.noisy_profile, ""),
    ("Wrong: every walker twice", FLUIDS, doubled_exits, ""),
)


def verdict(problem: Keys, make: Callable[[int], Columns], flags: str, seed: int) -> str:
    return str(made_up.run("check", problem, f"{LOOSE} {flags}", make(seed))["verdict"])


def kind_rows() -> Iterator[list[str]]:
    for name, problem, make, flags in KINDS:
        verdicts = made_up.trials(partial(verdict, problem, make, flags), 1000)
        yield [name, f"{verdicts.count('fail')} of {len(verdicts)}"]


def report() -> None:
    print_table(["Samples", "Walkers", "Significance", "Checks that fail"], rows())
    print_table(["Data", "Checks that fail at a significance of 0.05"], kind_rows())
