"""Made-up data for the studies of `check` and `fit`, and a way to hand them to the program."""

import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .program import PROGRAM

Columns = dict[str, Any]  # of arrays
Keys = Mapping[str, Any]
Result = TypeVar("Result")

FLUIDS: Keys = {
    "calculus": 0.5,
    "start": 0,
    "walls": {"left": "absorbing", "right": "absorbing"},
    "layer": [{"x": [-1, 0.3], "diffusivity": 0.7}, {"x": [0.3, 1], "diffusivity": 0.14}],
}
CLOSED: Keys = {**FLUIDS, "walls": {"left": "reflecting", "right": "reflecting"}}


def trials(work: Callable[[int], Result], full: int) -> list[Result]:
    """Run the work for each seed. SKEWDIFF_TRIALS caps their number, for a quick look."""
    count = min(full, int(os.environ.get("SKEWDIFF_TRIALS", full)))
    with ThreadPoolExecutor(int(os.environ.get("SKEWDIFF_JOBS", 2))) as pool:
        return list(pool.map(work, range(count)))


def run(command: str, problem: Keys, flags: str = "", data: Columns | None = None) -> Any:
    """Return the JSON of a command. A check may fail, but nothing else may."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "problem.json"), Path(folder, "data.npz")]
        paths[0].write_text(json.dumps(problem))
        if data:
            np.savez(paths[1], **data)
        words = [PROGRAM, command, *map(str, paths[: 2 if data else 1]), *shlex.split(flags)]
        words += ["--threads", "1", "--format", "json"]
        done = subprocess.run(words, capture_output=True, text=True)
    if done.returncode > 1:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def table(command: str, problem: Keys, flags: str) -> Columns:
    """Return the columns of a command's answer."""
    return {name: np.array(own) for name, own in run(command, problem, flags)["columns"].items()}


def exits(problem: Keys, count: int, rng: np.random.Generator, flags: str = "") -> Columns:
    """Draw exits from the exact curves, which works in any medium."""
    columns = "--no-tails --columns absorbed_left,absorbed_right"
    law = table("curves", problem, f"--times log:1e-4:3e3:4000 {columns} {flags}")
    share, left = rng.random(count), law["absorbed_left"][-1]
    at_left = np.interp(share, law["absorbed_left"], law["t"])
    at_right = np.interp(share - left, law["absorbed_right"], law["t"])
    return {"time": np.where(share < left, at_left, at_right), "wall": np.sign(share - left)}


def snapshot(
    problem: Keys, count: int, time: float, rng: np.random.Generator, flags: str = ""
) -> NDArray[Any]:
    """Draw the positions of walkers inside from the exact density, in any medium."""
    medium = run("summary", problem, flags)["problem"]["layer"]
    places = f"--x=lin:{medium[0]['x'][0]}:{medium[-1]['x'][1]}:8001"
    law = table("density", problem, f"--times {time} --no-tails {places} {flags}")
    below = np.cumsum(law["density"]) - law["density"] / 2
    return np.asarray(np.interp(rng.uniform(0, below[-1], count), below, law["x"]))


def walkers(problem: Keys, count: float, seed: int, flags: str = "") -> Columns:
    """Run the program's own walkers: their exits, or with --times their trajectories."""
    rows = table("sample", problem, f"--walkers {count} --seed {seed} {flags}")
    names = ("walker", "t", "x") if "x" in rows else ("time", "wall")
    return {name: rows[name] for name in names}


def positions(seed: int, count: float = 2000) -> Columns:
    """Return one snapshot of the closed box."""
    rows = walkers(CLOSED, count, seed, "--times 0.3")
    return {"t": rows["t"], "x": rows["x"]}


def histogram(seed: int) -> Columns:
    """Return such a snapshot in 20 bins."""
    count, edges = np.histogram(positions(seed)["x"], np.linspace(-1, 1, 21))
    return {"t": np.full(20, 0.3), "x_low": edges[:-1], "x_high": edges[1:], "count": count}


def tracks(seed: int) -> Columns:
    """Return 50 trajectories of 40 rows in the closed box."""
    return walkers(CLOSED, 50, seed, "--times lin:0.05:2:40")


def noisy(exact: Columns, column: str, noise: float, seed: int, has_errors: bool) -> Columns:
    """Add independent normal noise to one column."""
    data: Columns = {**exact, column: np.random.default_rng(seed).normal(exact[column], noise)}
    return {**data, f"{column}_se": np.full(len(data["t"]), noise)} if has_errors else data


def noisy_curve(seed: int, has_errors: bool = True) -> Columns:
    """Return the mass in the second layer of the closed box at 30 times."""
    exact = table("curves", CLOSED, "--times log:0.02:10:30 --columns mass_2")
    return noisy(exact, "mass_2", 2e-3, seed, has_errors)


def noisy_profile(seed: int) -> Columns:
    """Return the density in the closed box at 40 places."""
    exact = table("density", CLOSED, "--times 0.3 --x=lin:-0.975:0.975:40")
    return noisy(exact, "density", 0.01, seed, True)
