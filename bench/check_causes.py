"""How often `check` names a planted fault, on random problems of two or three layers."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from . import made_up
from .made_up import Columns
from .program import print_table

WALKERS = 50_000
FAULTS = (
    "diffusivity drift potential permeability reactivity start calculus time_scale time_offset "
    "wall_offset time_step swapped_walls duplicates"
).split()


def random_problem(rng: np.random.Generator, is_plain: bool) -> dict[str, Any]:
    """Make a medium. Unless it is plain, it has a membrane, a reactive wall and drifts."""
    edges = rng.uniform(-3, 3) + np.cumsum([0, *rng.uniform(0.5, 1.2, rng.integers(2, 4))])
    layers: list[dict[str, Any]] = [
        {"x": [left, right], "diffusivity": 10 ** rng.uniform(-1, 0), "drift": 0, "potential": 0}
        for left, right in zip(edges, edges[1:])
    ]
    problem: dict[str, Any] = {"calculus": rng.uniform(0.25, 0.75), "layer": layers}
    problem["start"] = edges[0] + (edges[-1] - edges[0]) * rng.uniform(0.3, 0.7)
    problem["walls"] = {"left": "absorbing", "right": "absorbing"}
    if is_plain:
        problem["calculus"] = 0  # at a jump, Euler's method is Itô's
    else:
        problem["walls"]["right"] = {"reactivity": rng.uniform(0.3, 2)}
        problem["membrane"] = [{"x": edges[1], "permeability": rng.uniform(0.3, 2)}]
        for layer in layers:
            layer["drift"] = layer["diffusivity"] * rng.uniform(-1, 1)
    return problem


def wrong_key(fault: str, problem: dict[str, Any], rng: np.random.Generator) -> tuple[str, float]:
    """Return a key of the problem and a wrong value for it."""
    sign = rng.choice([-1, 1])
    number = rng.integers(len(problem["layer"]))
    layer, path = problem["layer"][number], f"layer.{number + 1}.{fault}"
    if fault == "diffusivity":
        return path, layer[fault] * 1.3**sign
    if fault in ("drift", "potential"):
        return path, layer[fault] + sign * (0.3 if fault == "potential" else layer["diffusivity"])
    if fault == "permeability":
        return "membrane.1.permeability", problem["membrane"][0][fault] * 1.5**sign
    if fault == "reactivity":
        return "walls.right.reactivity", problem["walls"]["right"][fault] * 1.5**sign
    return fault, problem[fault] + sign * (0.1 if fault == "start" else 0.2)


def faulty_exits(fault: str, problem: dict[str, Any], seed: int) -> tuple[str, Columns]:
    """Return the key that `check` should name, and exits with that fault."""
    rng = np.random.default_rng([seed, 1])
    if fault == "time_step":
        return fault, made_up.walkers(problem, WALKERS, seed, "--model bd --set bd.time_step=0.004")
    if fault == "wall_offset":
        moved = f"--set layer.1.x.1={problem['layer'][0]['x'][0] - 0.08}"
        return fault, made_up.exits(problem, WALKERS, rng, moved)
    if fault not in ("time_scale", "time_offset", "swapped_walls", "duplicates"):
        key, value = wrong_key(fault, problem, rng)
        return key, made_up.exits(problem, WALKERS, rng, f"--set {key}={value}")
    time, wall = made_up.exits(problem, WALKERS, rng).values()
    time, wall = {
        "time_scale": (time * rng.choice([0.5, 1.1, 2]), wall),
        "time_offset": (time + 0.05 * np.median(time), wall),
        "swapped_walls": (time, -wall),
        "duplicates": (np.tile(time[:5000], 4), np.tile(wall[:5000], 4)),
    }[fault]
    return fault, {"time": time, "wall": wall}


def trial(fault: str, seed: int) -> tuple[str, int]:
    """Return what came of one check, and how many causes it named."""
    rng = np.random.default_rng([seed, FAULTS.index(fault), 0])
    problem = random_problem(rng, is_plain=fault == "time_step")
    key, data = faulty_exits(fault, problem, seed)
    report = made_up.run("check", problem, data=data)
    named = [cause["key"] for cause in report["causes"]]
    if report["verdict"] == "pass":
        return "passed", 0
    return "named" if key in named else "others" if named else "none", len(named)


def row(name: str, results: list[tuple[str, int]]) -> list[str]:
    counts = Counter(outcome for outcome, _ in results)
    failures = len(results) - counts["passed"]
    listed = sum(length for _, length in results) / max(failures, 1)
    shares = (str(counts[outcome]) for outcome in ("named", "others", "none"))
    return [name, f"{failures} of {len(results)}", *shares, f"{listed:.1f}"]


def rows() -> Iterator[list[str]]:
    everything = []
    for fault in FAULTS:
        results = made_up.trials(partial(trial, fault), 40)
        everything += results
        yield row(fault, results)
    yield row("All", everything)


def report() -> None:
    header = ["Fault", "Checks that fail", "Named", "Others only", "None", "Causes listed"]
    print_table(header, rows())
