"""A lattice's matrices, for SciPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._problem import Path, Problem, source_of


@dataclass(frozen=True)
class Lattice:
    """The sites of MC I or MC II. Columns of both matrices are the sites that walkers leave."""

    x: NDArray[np.float64]
    size: NDArray[np.float64]
    """A site's density is its probability over this."""
    start: NDArray[np.float64]
    """The probabilities at t = 0."""
    time_step: float
    generator: Any
    """Q in dp/dt = Q @ p, as a scipy.sparse.csc_matrix."""
    transition_matrix: Any
    """P in p(t + time_step) = P @ p(t), as a scipy.sparse.csc_matrix."""


def sparse(bands: tuple[Any, Any, Any, float, float]) -> Any:
    """Join three diagonals, and the two corners that close a ring."""
    from scipy.sparse import csc_matrix, diags

    *diagonals, first_row_end, last_row_start = bands
    last = len(bands[1]) - 1
    shape = (last + 1, last + 1)
    corners = csc_matrix(([first_row_end, last_row_start], ([0, last], [last, 0])), shape)
    return diags(diagonals, (-1, 0, 1), shape, "csc") + corners


def lattice(problem: Problem | Path, model: str = "mc1") -> Lattice:
    """Build the lattice of "mc1" or "mc2". This alone needs SciPy."""
    sites, time_step, *matrices = _core.lattice(source_of(problem), model)
    generator, transition = map(sparse, matrices)
    return Lattice(sites["x"], sites["size"], sites["start"], time_step, generator, transition)
