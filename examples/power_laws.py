"""Draw the power laws of the paper's Appendix A.  Usage: power_laws.py [FIGURE]"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import skewdiff

RATIO = 1e12
FIRST_SCALE = 625.0  # t₁ = d²/8D for the fast fluid


def main(path: str) -> None:
    layers = [{"x": (-25, 0), "viscosity": 1}, {"x": (0, 25), "viscosity": RATIO}]
    scaled = np.geomspace(0.03, 3 * RATIO, 281)
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6.4, 6.4), layout="tight")
    for alpha, colour in ((0, "#0072B2"), (0.25, "#D55E00"), (0.5, "#009E73"), (1, "#CC79A7")):
        problem = skewdiff.Problem(calculus=alpha, start=0, walls="absorbing", layers=layers)
        flux = skewdiff.curves(problem, FIRST_SCALE * scaled, columns="flux_left")["flux_left"]
        # Under 1e-30 of the peak a value may be given as 0.
        times, flux = scaled[flux > 0], flux[flux > 0]
        exponent = np.gradient(np.log(flux), np.log(times))
        top.loglog(times, FIRST_SCALE * flux, color=colour, label=f"α = {alpha}")
        bottom.semilogx(times, exponent, color=colour)
        early, late = np.interp([1e2, 1e10], times, exponent)
        print(f"alpha = {alpha}: exponent {early:.2f} at 1e2 t1, {late:.2f} at 1e10 t1")

    top.set(ylabel="t₁ · flux into the left wall", title="A viscosity ratio of 10¹²")
    top.legend()
    bottom.set(xlabel="t / t₁", ylabel="local exponent", ylim=(-2, 0), yticks=(-1.5, -1, -0.5, 0))
    bottom.grid(axis="y")
    figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "power_laws.png")
