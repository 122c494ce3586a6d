"""Problems that change in time: collapsing walls beside SciPy, and the cost of long forcing."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from .program import ask, median_seconds, print_table, warm_seconds

COLLAPSE = "curves examples/collapsing-bounds.toml --times lin:0.1:2:200 --columns flux_right"
BATH = """calculus = 1
walls = { left = { concentration = "1 - cos(2*pi*t)" }, right = "absorbing" }
layer = [{ x = [0, 0.5], diffusivity = 1 }, { x = [0.5, 1], diffusivity = 0.1 }]
"""
ROUNDS = 7


def collocation(intervals: int = 32, first: float = 0.03) -> Any:
    """Solve the collapsing walls by Chebyshev collocation and BDF, tuned to reach 1e-6.

    In y = x/wall the walls stand still. The run begins with the free Gaussian at a small time.
    """
    t = np.linspace(0.1, 2, 200)
    k = np.arange(intervals + 1)
    y = -np.cos(np.pi * k / intervals)
    weight = (-1.0) ** k * np.where(k % intervals == 0, 2, 1)
    d = np.outer(weight, 1 / weight) / (y[:, None] - y + np.eye(y.size))
    d -= np.diag(d.sum(1))
    spread, carry, shrink = (m[1:-1, 1:-1] for m in (0.5 * d @ d, -0.8 * d, -0.5 * d * y))

    def matrix(time: float, _: Any = None) -> Any:
        return spread * np.exp(time) + carry * np.exp(time / 2) + shrink

    wall = np.exp(-first / 2)
    gap = wall * y[1:-1] - 0.8 * first
    begin = wall * np.exp(-(gap**2) / (2 * first)) / np.sqrt(2 * np.pi * first)
    run = solve_ivp(
        lambda s, q: matrix(s) @ q, (first, 2), begin, "BDF", t, jac=matrix, rtol=1e-7, atol=1e-8
    )
    return -0.5 * np.exp(t) * (d[-1, 1:-1] @ run.y)


def collapse_row(tolerance: float, exact: Any) -> list[str]:
    ours = f"{COLLAPSE} --tol {tolerance}"
    rounds = np.array(
        [(warm_seconds(ours, 20), median_seconds(collocation, 3)) for _ in range(ROUNDS)]
    )
    fluxes = (np.array(ask(ours)["columns"]["flux_right"]), collocation())
    return [
        f"{tolerance:g}",
        *(f"{1e3 * seconds:.2g} ms" for seconds in np.median(rounds, axis=0)),
        f"{np.median(rounds[:, 1] / rounds[:, 0]):.1f}×",
        *(f"{np.abs(flux - exact).max() / exact.max():.0e}" for flux in fluxes),
    ]


def forcing_row(problem: Path, periods: int) -> list[str]:
    times = f"lin:{periods - 1}:{periods}:21"
    seconds = ask(f"curves {problem} --times {times} --columns flux_right")["seconds"]
    return [str(periods), f"{1e3 * seconds:.3g} ms", f"{1e6 * seconds / periods:.0f} µs"]


def report() -> None:
    exact = np.array(ask(f"{COLLAPSE} --tol 1e-10")["columns"]["flux_right"])
    print_table(
        ["--tol", "skewdiff", "SciPy, at 1e-6", "Ratio", "Our error", "SciPy's error"],
        (collapse_row(tolerance, exact) for tolerance in (1e-6, 1e-9)),
    )
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "bath.toml")
        problem.write_text(BATH)
        print_table(
            ["Periods", "Time", "For each period"],
            (forcing_row(problem, periods) for periods in (10, 100, 1000, 10000)),
        )
