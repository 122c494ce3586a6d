"""`laplace` in smooth media, on a large table and in an open system, on one thread."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .made_up import Keys, run
from .program import median_seconds, print_table
from .speed import race

Vector = NDArray[np.float64]
ABSORBING = {"left": "absorbing", "right": "absorbing"}


class Smooth(NamedTuple):
    """A medium between absorbing walls. The answer is the flux into the right one at 200 times."""

    name: str
    alpha: float
    edges: tuple[float, float]
    start: float
    diffusivity: str
    potential: str
    times: tuple[float, float]
    nodes: int
    """The least with which collocation reaches 1e-8 of the peak."""

    def problem(self) -> Keys:
        layer = {"x": self.edges, "diffusivity": self.diffusivity, "potential": self.potential}
        return {"calculus": self.alpha, "start": self.start, "walls": ABSORBING, "layer": [layer]}


SMOOTH = (
    Smooth("ramp", 0.5, (0, 1), 0.3, "1+9*x", "0", (2e-3, 0.3), 24),
    Smooth("well", 1, (-1.8, 1), -1, "1+0.5*sin(2*x)", "4*(x^2-1)^2", (0.05, 100), 56),
    Smooth("front", 0, (-25, 25), 0, "0.15625-0.09375*tanh(x/2)", "0", (300, 3e4), 84),
)


def function_of(formula: str) -> Callable[[Vector], Vector]:
    """Compile one of the formulas above for NumPy."""
    function: Callable[[Vector], Vector] = eval(f"lambda x: {formula.replace('^', '**')}", vars(np))
    return function


def collocation(
    case: Smooth, diffusivity: Callable[[Vector], Vector], potential: Callable[[Vector], Vector]
) -> Any:
    """Chebyshev collocation of the backward equation, diagonalised."""
    count, (left, right) = case.nodes, case.edges
    x = left + (right - left) * (1 - np.cos(np.pi * np.arange(count + 1) / count)) / 2
    barycentric = (-1.0) ** np.arange(count + 1)
    barycentric[[0, -1]] /= 2
    derivative = barycentric / barycentric[:, None] / (x[:, None] - x + np.eye(count + 1))
    derivative -= np.diag(derivative.sum(1))
    local = diffusivity(x)
    weight = local ** (case.alpha - 1) * np.exp(-potential(x))
    operator = (derivative * (local * weight)) @ derivative / weight[:, None]
    rates, modes = np.linalg.eig(operator[1:-1, 1:-1])
    at_start = barycentric / (case.start - x + 1e-300)
    sizes = (at_start[1:-1] / at_start.sum()) @ modes * np.linalg.solve(modes, operator[1:-1, -1])
    return (np.exp(np.outer(np.geomspace(*case.times, 200), rates)) @ sizes).real


def seconds_in_sweep(problem: Keys, flags: str, repeats: int = 50) -> float:
    """Return the time for one curve among many that are alike."""
    alike = ",".join([str(problem["calculus"])] * repeats)
    return float(run("curves", problem, f"{flags} --vary calculus={alike}")["seconds"]) / repeats


def smooth_rows() -> Iterator[list[str]]:
    for case in SMOOTH:
        flags = "--times log:{}:{}:200 --columns flux_right --no-tails".format(*case.times)
        theirs = partial(collocation, case, *map(function_of, (case.diffusivity, case.potential)))
        firsts = [run("curves", case.problem(), flags) for _ in range(3)]
        difference = abs(firsts[0]["columns"]["flux_right"] - theirs()).max() / theirs().max()
        ours = partial(seconds_in_sweep, case.problem(), flags)
        first = f"{1e3 * min(answer['seconds'] for answer in firsts):.1f} ms"
        timed = race(ours, partial(median_seconds, theirs, 21), "µs")
        yield [case.name, *timed, first, f"{difference:.0e}"]


def table_rows() -> Iterator[list[str]]:
    for rows in (1000, 10_000, 100_000):
        x = np.linspace(0, 1, rows)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "table.txt")
            np.savetxt(path, np.c_[x, 1 + 0.5 * np.sin(20 * x)])
            layer = {"x": [0, 1], "diffusivity": {"file": str(path)}}
            problem = {"calculus": 0.5, "start": 0.3, "walls": ABSORBING, "layer": [layer]}
            seconds = min(run("summary", problem)["seconds"] for _ in range(3))
        yield [str(rows), f"{1e3 * seconds:.1f} ms"]


def permeation_rows() -> Iterator[list[str]]:
    flags = "--times log:0.02:5:200 --columns flux_right --no-tails"
    for name, inner in (("constant layers", 0.2), ("a smooth layer", "0.2 + x^2")):
        layers = [{"x": [0, 0.4], "diffusivity": 1}, {"x": [0.4, 1], "diffusivity": inner}]
        passage = {"calculus": 1, "start": 0.1, "walls": ABSORBING, "layer": layers}
        held = {"left": {"concentration": 1}, "right": "absorbing"}
        permeation = {"calculus": 1, "walls": held, "layer": layers}
        timers = [partial(seconds_in_sweep, own, flags) for own in (passage, permeation)]
        yield [name, *race(timers[0], timers[1], "µs")]


def report() -> None:
    header = ["Medium", "skewdiff", "Collocation", "Ratio", "First answer", "Difference"]
    print_table(header, smooth_rows())
    print_table(["Rows of a table", "`summary`"], table_rows())
    print_table(["Medium", "First passage", "Permeation", "Cost"], permeation_rows())
