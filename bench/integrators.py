"""Work against precision for the three integrators. Draws build/work-precision.svg."""

import subprocess
from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np

from .program import PAPER, ask, warm_seconds

PLOT = "build/work-precision.svg"
STYLES = {"contour": ("#0072B2", "o"), "spectral": ("#D55E00", "s"), "cvode": ("#009E73", "^")}


def points(sites: int, integrator: str) -> Iterator[tuple[float, float]]:
    """Yield the true error and the time at each tolerance that the integrator reaches."""
    spacing = 50 / (sites - 1)
    lattice = f"--model mc1 --clock continuous --set mc1.spacing={spacing}"
    lattice += f" --set mc1.time_step={spacing**2}"
    curve = f"curves {PAPER} {lattice} --times log:300:3e4:200 --columns flux_left"
    # Two columns take other contours than one.
    exact = np.array(ask(f"{curve},survival --tol 1e-12")["columns"]["flux_left"])
    for tolerance in (1e-3, 1e-5, 1e-7, 1e-9, 1e-11):
        arguments = f"{curve} --integrator {integrator} --tol {tolerance}"
        try:
            flux = ask(arguments)["columns"]["flux_left"]
        except subprocess.CalledProcessError as refusal:
            if refusal.returncode != 3:
                raise
            return
        repeats = 100 if integrator == "contour" or sites < 100 else 2
        yield abs(flux - exact).max() / exact.max(), warm_seconds(arguments, repeats)


def report() -> None:
    plt.switch_backend("svg")
    plt.rcParams["svg.fonttype"] = "none"
    figure, panels = plt.subplots(1, 2, figsize=(8, 3.2), sharey=True, layout="constrained")
    for panel, sites in zip(panels, (51, 501)):
        for integrator, (colour, marker) in STYLES.items():
            errors, seconds = zip(*points(sites, integrator))
            panel.loglog(errors, seconds, color=colour, marker=marker, label=integrator)
        panel.set(title=f"{sites} sites", xlabel="error / peak")
        panel.minorticks_off()
    panels[0].set_ylabel("seconds")
    panels[0].legend()
    figure.savefig(PLOT, metadata={"Date": None, "Creator": None})
    print(f"\nThe integrators are compared in {PLOT}.")
