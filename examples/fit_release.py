"""The diffusivity of a bead's coating, from the share of a drug that has been released.

Usage: fit_release.py [CURVE.csv], with the columns t and absorbed_right. Without a file, the curve
is made up: that of D = 0.02, with a noise of 0.01.
"""

import sys

import numpy as np

import skewdiff


def bead(coating: float) -> skewdiff.Problem:
    return skewdiff.Problem(
        calculus="isothermal",
        geometry="sphere",
        start={"density": "x^2", "x": (0, 1)},  # per unit radius, so this is a uniform load
        walls=("reflecting", "absorbing"),
        layers=[{"x": (0, 1), "diffusivity": 1}, {"x": (1, 1.2), "diffusivity": coating}],
    )


def made_up_curve() -> dict[str, object]:
    times = np.linspace(0.5, 12, 24)
    released = skewdiff.curves(bead(0.02), times, columns="absorbed_right")["absorbed_right"]
    return {"t": times, "absorbed_right": np.random.default_rng(1).normal(released, 0.01)}


def main() -> None:
    curve = sys.argv[1] if len(sys.argv) > 1 else made_up_curve()
    # The curve has no error bars, so its noise is estimated along with D.
    print(skewdiff.fit(bead(coating=0.5), curve, "layer.2.diffusivity"))


if __name__ == "__main__":
    main()
