"""What a skilled user would write instead, with NumPy, SciPy and numba.

The medium is [−25, 25] with absorbing walls, a start at 0 and D = 1/4 on the left. The solvers
return the flux into the left wall.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh_tridiagonal

Array = NDArray[np.float64]
HALF, D_LEFT = 25.0, 0.25


class Case(NamedTuple):
    """A problem, and the cheapest mesh on which the eigensolver reaches 1e-6."""

    viscosity: float
    alpha: float
    last_time: float
    cells: int
    grading: float
    eigenvalue_cut: float

    @property
    def d_right(self) -> float:
        return 1 / (2 * self.viscosity)


CASES = (
    Case(8, 0, 3e4, 36, 1, 20),
    Case(8, 1, 3e4, 36, 0, 20),
    Case(2000, 0, 3e6, 43, 4.5, 0),
    Case(2000, 1, 3e6, 36, 4.5, 0),
)


def talbot(case: Case, t: Array, nodes: int = 20) -> Any:
    """Invert the exact transform on a fixed Talbot contour."""
    angle = np.arange(1, nodes) * np.pi / nodes
    cot = 1 / np.tan(angle)
    z = 0.4 * nodes * np.r_[1, angle * (cot + 1j)]
    weight = np.r_[0.5, 1 + 1j * (angle + (angle * cot - 1) * cot)] * np.exp(z)
    root = np.sqrt(z / t[:, None])
    a, b = np.exp(-root * (HALF / D_LEFT**0.5)), np.exp(-root * (2 * HALF / case.d_right**0.5))
    skew = (case.d_right / D_LEFT) ** (case.alpha - 0.5)
    terms = weight * 2 * a / (1 + a * a + skew * (1 + b) / (1 - b) * (1 - a * a))
    return 0.4 / t * terms.real.sum(1)


def on_mesh(case: Case, t: Array, cells: int) -> Any:
    """Diagonalise vertex-centred finite volumes."""
    s = np.linspace(0, 1, cells + 1)
    graded = np.expm1(case.grading * s) / np.expm1(case.grading) if case.grading else s
    h = HALF * np.r_[np.diff(s), np.diff(graded)]
    d = np.repeat([D_LEFT, case.d_right], cells)
    conductance, capacity = d**case.alpha / h, d ** (case.alpha - 1.0) * h
    mass = (capacity[1:] + capacity[:-1]) / 2
    root = np.sqrt(mass)
    cut = case.eigenvalue_cut
    rate, mode = eigh_tridiagonal(
        (conductance[1:] + conductance[:-1]) / mass,
        -conductance[1:-1] / root[1:] / root[:-1],
        **({"select": "v", "select_range": (0, cut / t[0])} if cut else {}),
    )
    amplitude = mode[0] * mode[cells - 1] * conductance[0] / root[0] / root[cells - 1]
    return np.exp(-np.outer(t, rate)) @ amplitude


def eigensolver(case: Case, t: Array) -> Any:
    """Take one Richardson step."""
    return (4 * on_mesh(case, t, 2 * case.cells) - on_mesh(case, t, case.cells)) / 3


def walk_lattice(steps: int, hop: Array) -> int:
    """Take MC I steps, starting again after each exit."""
    site, exits = 25, 0
    for _ in range(steps):
        u = np.random.random()
        site += int(u >= 1 - hop[site]) - int(u < hop[site])
        if site == 0 or site == 50:
            site, exits = 25, exits + 1
    return exits


def walk_brownian(steps: int, left_kick: float, right_kick: float) -> int:
    """Take Euler–Maruyama steps, starting again after each exit."""
    x, exits = 0.0, 0
    for _ in range(steps):
        x += (left_kick if x < 0 else right_kick) * np.random.standard_normal()
        if abs(x) >= HALF:
            x, exits = 0.0, exits + 1
    return exits


lattice = numba.njit(walk_lattice)
brownian = numba.njit(walk_brownian)
