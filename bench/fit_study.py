"""How often the intervals of `fit` hold the truth, and how fast it is."""

import os
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize

from . import made_up
from .made_up import CLOSED, FLUIDS, Columns, Keys
from .program import print_table

Vector = NDArray[np.float64]

TRUTH = {"calculus": 0.5, "layer.1.diffusivity": 0.7}
FREE = "--free calculus --free layer.1.diffusivity"

KINDS: tuple[tuple[str, Keys, Callable[[int], Columns]], ...] = (
    ("Exits", FLUIDS, partial(made_up.walkers, FLUIDS, 2000)),
    ("Exits, stopped", FLUIDS, partial(made_up.walkers, FLUIDS, 2000, flags="--until 1")),
    ("Positions", CLOSED, made_up.positions),
    ("Histograms", CLOSED, made_up.histogram),
    ("Trajectories", CLOSED, made_up.tracks),
    ("Curves with errors", CLOSED, made_up.noisy_curve),
    ("Curves without", CLOSED, partial(made_up.noisy_curve, has_errors=False)),
    ("Profiles with errors", CLOSED, made_up.noisy_profile),
)

# Evidence drifts at k times a stimulus's coherence until it reaches a bound at ±B.
DECISION: Keys = {
    "calculus": "ito",
    "start": 0,
    "parameters": {"k": 5, "B": 1, "coh": 0},
    "walls": {"left": "absorbing", "right": "absorbing"},
    "layer": [{"x": ["-B", "B"], "diffusivity": 0.5, "drift": "k*coh"}],
}
DECISION_FLAGS = "--by parameters.coh=coh --free parameters.k,parameters.B,time_offset"


def covers(problem: Keys, make: Callable[[int], Columns], seed: int) -> list[bool]:
    """Fit from a first guess of D that is 30 times too large or too small."""
    guess = f"--set calculus=0.9 --set layer.1.diffusivity={0.7 * 30 ** (1 if seed % 2 else -1)}"
    found = made_up.run("fit", problem, f"{FREE} {guess}", make(seed))["parameters"]
    intervals = [(*found[key]["interval"], truth) for key, truth in TRUTH.items()]
    return [low <= truth <= high for low, high, truth in intervals]


def coverage_rows() -> Iterator[list[str]]:
    for name, problem, make in KINDS:
        held = np.array(made_up.trials(partial(covers, problem, make), 1000))
        yield [name, str(len(held)), *(f"{100 * share:.1f} %" for share in held.mean(axis=0))]


def decisions() -> Columns:
    """Return monkey 1 of the file that SKEWDIFF_ROITMAN names, or as many made-up decisions."""
    if path := os.environ.get("SKEWDIFF_ROITMAN"):
        rows: Any = np.genfromtxt(path, delimiter=",", names=True)
        rows = rows[(rows["monkey"] == 1) & (rows["rt"] > 0.1) & (rows["rt"] < 1.65)]
        return {"time": rows["rt"], "wall": 2 * rows["correct"] - 1, "coh": rows["coh"]}
    rng = np.random.default_rng(1)
    coherences = (0, 0.032, 0.064, 0.128, 0.256, 0.512)
    truth = "--set parameters.k=8 --set parameters.B=0.9 --set parameters.coh"
    parts = [made_up.exits(DECISION, 435, rng, f"{truth}={coh}") for coh in coherences]
    return {
        "time": np.concatenate([part["time"] for part in parts]).round(3) + 0.2,
        "wall": np.concatenate([part["wall"] for part in parts]),
        "coh": np.repeat(coherences, 435),
    }


def series_cost(values: Vector, data: Columns) -> float:
    """Return −ln L from the series of images, which converges quickly at these times."""
    k, bound, delay = values
    t = data["time"] - delay
    if t.min() <= 0 or bound <= 0:
        return np.inf
    drift = k * data["coh"] * data["wall"]
    images = bound * (1 + 4 * np.arange(-4, 5))[:, None]
    free = (images * np.exp(-(images**2) / (2 * t))).sum(axis=0) / np.sqrt(2 * np.pi * t**3)
    return float(-(np.log(np.maximum(free, 1e-300)) + drift * bound - drift**2 * t / 2).sum())


def series_optimum(data: Columns) -> Any:
    return minimize(series_cost, (5, 1, 0), args=(data,), method="Nelder-Mead")


def series_intervals(data: Columns) -> Any:
    """Find the optimum, and then where the profile of −ln L has risen by 1.92 along each key."""
    best = series_optimum(data)

    def rise(value: float, key: int) -> float:
        def cost(others: Vector) -> float:
            return series_cost(np.insert(others, key, value), data)

        least = minimize(cost, np.delete(best.x, key), method="Nelder-Mead").fun
        return float(least - best.fun - 1.92)

    for key, value in enumerate(best.x):
        for reach in (-0.02 * value, 0.02 * value):
            while rise(value + reach, key) < 0:
                reach *= 2
            brentq(rise, value, value + reach, args=(key,), xtol=abs(reach) / 100)
    return best


def baseline_rows() -> Iterator[list[str]]:
    data = decisions()
    fits = [made_up.run("fit", DECISION, DECISION_FLAGS, data) for _ in range(5)]
    own = min(fit["seconds"] for fit in fits)
    name = "fit: the optimum, errors, intervals and verdict"
    yield [name, f"{fits[0]['log_likelihood']:.4f}", f"{own:.3f} s", "1"]
    for name, work in (("the optimum", series_optimum), ("and intervals", series_intervals)):
        seconds = min(timeit.repeat(partial(work, data), number=1, repeat=5))
        cells = [f"{-work(data).fun:.4f}", f"{seconds:.3f} s", f"{seconds / own:.1f}"]
        yield [f"Nelder–Mead on the series: {name}", *cells]


def size_rows() -> Iterator[list[str]]:
    guess = f"{FREE} --set calculus=0.9 --set layer.1.diffusivity=7"
    for name, problem, data in (
        ("1e6 exits", FLUIDS, made_up.walkers(FLUIDS, 1e6, 1)),
        ("1e6 steps", CLOSED, made_up.walkers(CLOSED, 1e4, 1, "--times lin:0.02:2.02:101")),
    ):
        fit = made_up.run("fit", problem, guess, data)
        yield [name, str(fit["evaluations"]), f"{fit['seconds']:.2f} s"]


def report() -> None:
    print_table(["Decision times", "Log-likelihood", "Time", "Over fit's"], baseline_rows())
    print_table(["Data", "Evaluations", "Time"], size_rows())
    print_table(["Data", "Trials", "α held", "D held"], coverage_rows())
