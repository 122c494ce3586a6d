"""The program beside the baselines, on one thread.

Both sides take turns, so that a machine whose speed wanders is fair to both.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from . import baselines
from .program import PAPER, ask, median_seconds, print_table, warm_seconds

ROUNDS = 7
Timer = Callable[[], float]


def race(ours: Timer, theirs: Timer, unit: str) -> list[str]:
    """Return the medians of both times and of their ratio."""
    rounds = np.array([(ours(), theirs()) for _ in range(ROUNDS)])
    times = np.median(rounds, axis=0) * {"µs": 1e6, "ns": 1e9}[unit]
    ratio = np.median(rounds[:, 1] / rounds[:, 0])
    return [*(f"{float(f'{t:.3g}'):g} {unit}" for t in times), f"{ratio:.1f}×"]


def problem(case: baselines.Case) -> str:
    return f"{PAPER} --set layer.2.viscosity={case.viscosity} --set calculus={case.alpha}"


def label(case: baselines.Case) -> str:
    return f"{case.viscosity}, {case.alpha}"


def solver_rows() -> Iterator[list[str]]:
    contests: list[tuple[str, str, Callable[..., baselines.Array]]] = [
        ("laplace", "--no-tails --tol 1e-12", baselines.talbot),
        ("volumes", "--tol 1e-6", baselines.eigensolver),
    ]
    for method, flags, baseline in contests:
        for case in baselines.CASES:
            times = np.geomspace(300, case.last_time, 200)
            curve = f"curves {problem(case)} --times log:300:{case.last_time}:200"
            ours = f"{curve} --columns flux_left --method {method} {flags}"
            theirs = partial(baseline, case, times)
            # All columns and their tails take other contours than those under test.
            exact = np.array(ask(f"{curve} --tol 1e-13")["columns"]["flux_left"])
            answers = (ask(ours)["columns"]["flux_left"], theirs())
            errors = [f"{abs(flux - exact).max() / exact.max():.0e}" for flux in answers]
            timers = partial(warm_seconds, ours, 200), partial(median_seconds, theirs, 31)
            yield [f"`{method}`", label(case), *race(*timers, "µs"), *errors]


def walker_rows() -> Iterator[list[str]]:
    steps = 5_000_000
    hop = np.where(np.arange(51) < 25, 1 / 4, 1 / 16)

    def numba_seconds(walk: Callable[[], object], steps_per_unit: float = 1) -> float:
        return median_seconds(walk, 1) / steps * steps_per_unit

    def per_step(arguments: str, time_step: float) -> float:
        result = ask(f"summary {arguments} --seed 1 --threads 1")
        taken = result["mean_time"] * result["options"]["walkers"] / time_step
        return float(result["seconds"] / taken)

    def per_exit(case: baselines.Case) -> float:
        flags = "--model mc1 --walkers 2e5 --seed 1 --threads 1"
        return float(ask(f"summary {problem(case)} {flags}")["seconds"]) / 2e5

    lattice = partial(numba_seconds, partial(baselines.lattice, steps, hop))
    ours = partial(per_step, f"{PAPER} --model mc1 --waits step --walkers 1e5", 1)
    yield ["MC I step", "8, 0", *race(ours, lattice, "ns")]
    for case in baselines.CASES:
        mean_steps = ask(f"summary {problem(case)} --model mc1")["mean_time"]
        timers = partial(per_exit, case), partial(lattice, mean_steps)
        yield ["MC I exit", label(case), *race(*timers, "µs")]
    # This step has the baseline's kicks of 1 and ½.
    ours = partial(per_step, f"{PAPER} --model bd --set bd.time_step=2 --walkers 5e4", 2)
    brownian = partial(numba_seconds, partial(baselines.brownian, steps, 1.0, 0.5))
    yield ["BD step", "8, 0", *race(ours, brownian, "ns")]


def contrast_rows() -> Iterator[list[str]]:
    def per_walker(viscosity: float, alpha: float) -> float:
        keys = f"--set layer.2.viscosity={viscosity} --set calculus={alpha}"
        result = ask(f"summary {PAPER} {keys} --walkers 1e4 --seed 1 --threads 1")
        return float(result["seconds"]) / 1e4

    for alpha in (0, 1):
        timers = partial(per_walker, 8, alpha), partial(per_walker, 2e6, alpha)
        yield [str(alpha), *race(*timers, "µs")]


def tail_rows() -> Iterator[list[str]]:
    cases = [(case, f"--times log:300:{case.last_time}:200") for case in baselines.CASES]
    cases += [(case._replace(viscosity=2e12), "") for case in baselines.CASES[:2]]
    for case, times in cases:
        curve = f"curves {problem(case)} {times} --columns flux_left"
        timers = partial(warm_seconds, f"{curve} --no-tails", 50), partial(warm_seconds, curve, 50)
        yield [f"{case.viscosity:g}, {case.alpha}", *race(*timers, "µs")]


def thread_rows() -> Iterator[list[str]]:
    def seconds(flags: str, threads: int) -> float:
        return float(ask(f"summary {PAPER} {flags} --seed 1 --threads {threads}")["seconds"])

    for flags in ("--model mc1 --waits step --walkers 4e5", "--model bd --walkers 1e6"):
        yield [f"`{flags}`", race(partial(seconds, flags, 2), partial(seconds, flags, 1), "µs")[2]]


def report() -> None:
    sides = ["η_R, α", "skewdiff", "Baseline", "Ratio"]
    print_table(["Curve", *sides, "Our error", "Its error"], solver_rows())
    print_table(["Time for one", *sides], walker_rows())
    print_table(["α", "A continuum walker at contrast 4", "At 1e6", "Cost"], contrast_rows())
    print_table(["η_R, α", "`--no-tails`", "With tails", "Ratio"], tail_rows())
    print_table(["Walkers", "Two threads over one"], thread_rows())
