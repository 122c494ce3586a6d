"""Which calculus do tracked particles follow as they cross an interface?

Usage: fit_trajectories.py [TRACKS.csv], with the columns walker, t and x. Without a file, tracks
are simulated with α = 1/2 and the diffusivities 1 and 0.2.
"""

import sys

import skewdiff

FREE = ["calculus", "layer.1.diffusivity", "layer.2.diffusivity"]


def channel(alpha: float, left: float, right: float) -> skewdiff.Problem:
    layers = [{"x": (-3, 0), "diffusivity": left}, {"x": (0, 3), "diffusivity": right}]
    return skewdiff.Problem(calculus=alpha, start=0, walls="reflecting", layers=layers)


def main() -> None:
    simulated = skewdiff.sample(channel(0.5, 1, 0.2), 300, times="lin:0.05:5:100", seed=1)
    tracks = sys.argv[1] if len(sys.argv) > 1 else simulated
    # The steps within each layer give its D. Those that touch the interface give α.
    print(skewdiff.fit(channel(alpha=1, left=5, right=5), tracks, FREE))


if __name__ == "__main__":
    main()
