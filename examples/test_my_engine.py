"""How a simulator's own pytest suite holds it to the exact law."""

from typing import Any

import numpy as np

import skewdiff


def my_engine(walkers: int, time_step: float, seed: int) -> dict[str, Any]:
    """Euler–Maruyama with D = 0.5 and a drift of 1, between exits at ±1."""
    random = np.random.default_rng(seed)
    x, time = np.zeros(walkers), np.zeros(walkers)
    inside = np.arange(walkers)
    while inside.size:
        x[inside] += time_step + np.sqrt(time_step) * random.standard_normal(inside.size)
        time[inside] += time_step
        inside = inside[np.abs(x[inside]) < 1]
    return {"time": time, "wall": np.sign(x)}


def test_exits_follow_the_exact_law() -> None:
    layers = [{"x": (-1, 1), "diffusivity": 0.5, "drift": 1}]
    problem = skewdiff.Problem(calculus="ito", start=0, walls="absorbing", layers=layers)
    # Exits are missed between steps, which leaves a bias of about 0.5 √δt.
    skewdiff.testing.assert_consistent(problem, my_engine(20_000, 1e-3, seed=1), allow=0.02)
