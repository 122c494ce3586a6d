"""The questions. Each mirrors the command of its name."""

import json
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._options import Grid, grid, make_options
from ._problem import Path, Problem, source_of

WALL_NAMES = np.array(["left", "none", "right"])


class Table(dict[str, NDArray[Any]]):
    """Named NumPy columns of one length; ``pandas.DataFrame(table)`` takes it as it is."""

    error_estimate: float
    """The largest error, or with walkers standard error, as a share of a column's peak."""
    seconds: float
    method: str
    seed: int | None


def tabulate(
    command: str,
    problem: Problem | Path,
    grids: tuple[Grid | None, Grid | None],
    vary: Mapping[str, Grid] | None,
    options: Mapping[str, Any],
) -> Table:
    """Ask a question whose answer is a table. `grids` holds the times and the positions."""
    axes = [(key, grid(key, values)) for key, values in (vary or {}).items()]
    times, x = grid("times", grids[0]), grid("x", grids[1])
    columns, diagnostics = _core.tabulate(
        command, source_of(problem), times, x, axes, make_options(**options)
    )
    table = Table(columns)
    table.error_estimate = diagnostics.error_estimate
    table.seconds = diagnostics.seconds
    table.method = diagnostics.method
    table.seed = diagnostics.seed
    for message in diagnostics.warnings:
        warnings.warn(message, stacklevel=3)
    return table


def curves(
    problem: Problem | Path,
    times: Grid | None = None,
    *,
    vary: Mapping[str, Grid] | None = None,
    **options: Any,
) -> Table:
    """Return fluxes, first-passage densities, absorbed shares and masses against time.

    `times` is numbers or text such as "log:100:1e5:200"; by default it spans the problem's own
    time scales. `vary` sweeps keys, as in ``{"layer.2.viscosity": [8, 80]}``.

    The options are the command line's flags: model, method, integrator, clock, waits, tol, tails,
    cells, columns, walkers, seed, until and threads. With walkers, each column c gains c_se.
    """
    return tabulate("curves", problem, (times, None), vary, options)


def density(
    problem: Problem | Path,
    times: Grid,
    x: Grid | None = None,
    *,
    vary: Mapping[str, Grid] | None = None,
    **options: Any,
) -> Table:
    """Return the columns t, x and density. The options are those of `curves`.

    Without `x` the grid holds both limits at each interface, and a lattice reports its sites.
    """
    return tabulate("density", problem, (times, x), vary, options)


def summary(
    problem: Problem | Path, *, vary: Mapping[str, Grid] | None = None, **options: Any
) -> dict[str, Any]:
    """Return probabilities, moments and times per layer, nested as in the command's JSON.

    With `vary` the result is a `Table` with a row for each point. The options are those of
    `curves`.
    """
    if vary:
        return tabulate("summary", problem, (None, None), vary, options)
    text = _core.summary(source_of(problem), make_options(**options))
    # JSON does not tell 3125.0 from 3125. Only the options hold counts, and a seed needs 64 bits.
    result: dict[str, Any] = json.loads(text, parse_int=float)
    result["options"] = json.loads(text)["options"]
    for message in result.get("warnings", []):
        warnings.warn(message, stacklevel=2)
    return result


def sample(
    problem: Problem | Path, walkers: float, times: Grid | None = None, **options: Any
) -> Table:
    """Return raw walkers: walker, time, wall ("left", "right" or "none") and time_in_1 ….

    With `times`, a row of walker, t and x for each time at which the walker is still inside. The
    options are those of `curves`.
    """
    table = tabulate("sample", problem, (times, None), None, {"walkers": walkers, **options})
    table["walker"] = table["walker"].astype(np.int64)
    if "wall" in table:
        table["wall"] = WALL_NAMES[table["wall"].astype(np.int64) + 1]
    return table
