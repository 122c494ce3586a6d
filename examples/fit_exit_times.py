"""Recover α and a diffusivity from exit times and walls by maximum likelihood."""

import skewdiff


def medium(alpha: float, diffusivity: float) -> skewdiff.Problem:
    layers = [{"x": (-25, 0), "diffusivity": 0.25}, {"x": (0, 25), "diffusivity": diffusivity}]
    return skewdiff.Problem(calculus=alpha, start=0, walls="absorbing", layers=layers)


def main() -> None:
    exits = skewdiff.sample(medium(alpha=0.3, diffusivity=0.05), walkers=5000, seed=1)
    report = skewdiff.fit(medium(0.5, 1), exits, free=["calculus", "layer.2.diffusivity"])
    for name, estimate in zip(("alpha", "D"), report.parameters.values()):
        low, high = estimate.interval
        print(f"{name} = {estimate.value:.5f} (95 %: {low:.5f} to {high:.5f})")


if __name__ == "__main__":
    main()
