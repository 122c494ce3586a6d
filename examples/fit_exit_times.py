"""Recover α and a diffusivity from exit times and walls by maximum likelihood."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

import skewdiff

Vector = NDArray[np.float64]


def medium(alpha: float, diffusivity: float) -> skewdiff.Problem:
    layers = [{"x": (-25, 0), "diffusivity": 0.25}, {"x": (0, 25), "diffusivity": diffusivity}]
    return skewdiff.Problem(calculus=alpha, start=0, walls="absorbing", layers=layers)


def log_likelihoods(parameters: Vector, exits: dict[str, Any]) -> Vector:
    """The flux into a wall is the density of leaving there at that time."""
    problem = medium(parameters[0], np.exp(parameters[1]))
    flux = skewdiff.curves(problem, exits["time"], columns=["flux_left", "flux_right"])
    densities = np.where(exits["wall"] == "left", flux["flux_left"], flux["flux_right"])
    logs: Vector = np.log(np.maximum(densities, 1e-300))
    return logs


def main() -> None:
    exits = skewdiff.sample(medium(alpha=0.3, diffusivity=0.05), walkers=5000, seed=1)
    best = minimize(
        lambda parameters: -log_likelihoods(parameters, exits).mean(),
        x0=(0.5, np.log(0.1)),
        bounds=((1e-4, 1 - 1e-4), (-6, 0)),
        options={"eps": 1e-6},
    ).x

    # The covariance is the inverse of Fisher's information, the summed products of the scores.
    step = 1e-5
    at_best = log_likelihoods(best, exits)
    scores = np.array([log_likelihoods(best + step * way, exits) - at_best for way in np.eye(2)])
    margin = 1.96 * step * np.sqrt(np.diag(np.linalg.inv(scores @ scores.T)))
    alpha, log_diffusivity = np.transpose([best, best - margin, best + margin])
    print("alpha = {:.4f} (95 %: {:.4f} to {:.4f})".format(*alpha))
    print("D = {:.5f} (95 %: {:.5f} to {:.5f})".format(*np.exp(log_diffusivity)))


if __name__ == "__main__":
    main()
