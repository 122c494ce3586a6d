"""How often `check` names a planted fault, on random problems of two or three layers."""

from collections import Counter
from collections.abc import Callable, Iterator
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
FAULTS_OF_THE_FILE = ("time_scale", "time_offset", "swapped_walls", "duplicates")

Problem = dict[str, Any]
Maker = Callable[[str, Problem, int], tuple[str, Columns]]


def random_problem(rng: np.random.Generator, is_plain: bool) -> Problem:
    """Make a medium. Unless it is plain, it has a membrane, a reactive wall and drifts."""
    edges = rng.uniform(-3, 3) + np.cumsum([0, *rng.uniform(0.5, 1.2, rng.integers(2, 4))])
    layers: list[dict[str, Any]] = [
        {"x": [left, right], "diffusivity": 10 ** rng.uniform(-1, 0), "drift": 0, "potential": 0}
        for left, right in zip(edges, edges[1:])
    ]
    problem: Problem = {"calculus": rng.uniform(0.25, 0.75), "layer": layers}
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


def wrong_key(fault: str, problem: Problem, rng: np.random.Generator) -> tuple[str, float]:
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


def wrong_problem(fault: str, problem: Problem, rng: np.random.Generator) -> tuple[str, str]:
    """Return the key that `check` should name, and the flag that plants the fault."""
    if fault == "wall_offset":
        return fault, f"--set layer.1.x.1={problem['layer'][0]['x'][0] - 0.08}"
    key, value = wrong_key(fault, problem, rng)
    return key, f"--set {key}={value}"


def faulty_exits(fault: str, problem: Problem, seed: int) -> tuple[str, Columns]:
    """Return the key that `check` should name, and exits with that fault."""
    rng = np.random.default_rng([seed, 1])
    if fault == "time_step":
        return fault, made_up.walkers(problem, WALKERS, seed, "--model bd --set bd.time_step=0.004")
    if fault not in FAULTS_OF_THE_FILE:
        key, flags = wrong_problem(fault, problem, rng)
        return key, made_up.exits(problem, WALKERS, rng, flags)
    time, wall = made_up.exits(problem, WALKERS, rng).values()
    time, wall = {
        "time_scale": (time * rng.choice([0.5, 1.1, 2]), wall),
        "time_offset": (time + 0.05 * np.median(time), wall),
        "swapped_walls": (time, -wall),
        "duplicates": (np.tile(time[:5000], 4), np.tile(wall[:5000], 4)),
    }[fault]
    return fault, {"time": time, "wall": wall}


def faulty_positions(fault: str, problem: Problem, seed: int) -> tuple[str, Columns]:
    """The same for three snapshots of the walkers that are still inside."""
    rng = np.random.default_rng([seed, 2])
    times = (0.1, 0.4, 1.6)
    if fault == "time_step":
        flags = "--model bd --set bd.time_step=0.02 --times 0.1,0.4,1.6"
        rows = made_up.walkers(problem, WALKERS, seed, flags)
        return fault, {"t": rows["t"], "x": rows["x"].astype(float)}
    key, flags = (fault, "") if fault in FAULTS_OF_THE_FILE else wrong_problem(fault, problem, rng)
    copies = 4 if fault == "duplicates" else 1
    snapshots = [made_up.snapshot(problem, WALKERS // copies, t, rng, flags) for t in times]
    time = np.repeat(times, WALKERS) * (1.1 if fault == "time_scale" else 1)
    time += 0.02 if fault == "time_offset" else 0
    return key, {"t": time, "x": np.tile(snapshots, copies).ravel()}


def in_other_units(problem: Problem, data: Columns, rng: np.random.Generator) -> None:
    """Give lengths and times units from 1e-6 to 1e6."""
    length, time = 10 ** rng.uniform(-6, 6, 2)
    speed = length / time
    factors = dict.fromkeys(("drift", "permeability", "reactivity"), speed)
    factors |= dict(x=length, start=length, t=time, time=time, diffusivity=length * speed)
    parts = [problem, problem["walls"]["right"], *problem["layer"], *problem.get("membrane", [])]
    for part in parts:
        for key in factors.keys() & part:
            part[key] = np.multiply(part[key], factors[key]).tolist()
    for key in factors.keys() & data:
        data[key] = data[key] * factors[key]


def trial(make: Maker, fault: str, seed: int) -> tuple[str, int]:
    """Return what came of one check, and how many causes it named."""
    rng = np.random.default_rng([seed, FAULTS.index(fault), 0])
    problem = random_problem(rng, is_plain=fault == "time_step")
    key, data = make(fault, problem, seed)
    in_other_units(problem, data, rng)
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


def rows(make: Maker) -> Iterator[list[str]]:
    everything = []
    for fault in FAULTS:
        if fault == "swapped_walls" and make is faulty_positions:
            continue
        results = made_up.trials(partial(trial, make, fault), 40)
        everything += results
        yield row(fault, results)
    yield row("All", everything)


def report() -> None:
    header = ["Checks that fail", "Named", "Others only", "None", "Causes listed"]
    print_table(["Fault in exits", *header], rows(faulty_exits))
    print_table(["Fault in positions", *header], rows(faulty_positions))
