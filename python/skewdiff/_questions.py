"""The questions. Each mirrors the command of its name."""

# Written out, the type of a grid would fill a screen of help().
from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._messages import in_python_terms
from ._options import Grid, grid, make_options, with_options
from ._problem import Path, Problem, restore_numbers, source_of
from ._results import WALL_NAMES, Summary, Table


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
    source = source_of(problem)
    question = _core.Question(command, source, times, x, axes)
    columns, diagnostics, head = _core.tabulate(source, question, make_options(**options))
    table = Table(columns)
    table._source, table._question = source, (question, options)
    table._axes = [key for key, _ in axes]
    table._head = json.loads(head) | json.loads(source.sources(None))
    table._head["options"]["command"] = command
    table.error_estimate = diagnostics.error_estimate
    table.seconds = diagnostics.seconds
    table.method = diagnostics.method
    table.seed = diagnostics.seed
    for message in diagnostics.warnings:
        warnings.warn(in_python_terms(message), stacklevel=3)
    return table


@with_options()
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


@with_options()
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


@with_options()
def summary(
    problem: Problem | Path, *, vary: Mapping[str, Grid] | None = None, **options: Any
) -> Summary | Table:
    """Return probabilities, moments and times per layer, nested as in the command's JSON.

    With `vary` or `columns` the result is a `Table`, with a row for each point. The options are
    those of `curves`.
    """
    if vary or len(options.get("columns", ())) > 0:
        return tabulate("summary", problem, (None, None), vary, options)
    source = source_of(problem)
    text = _core.summary(source, make_options(**options))
    # JSON does not tell 3125.0 from 3125. Only the options hold counts, and a seed needs 64 bits.
    result = Summary(restore_numbers(json.loads(text, parse_int=float)))
    result.update(json.loads(source.sources(None)), options=json.loads(text)["options"])
    result._source = source
    for message in result.get("warnings", []):
        warnings.warn(in_python_terms(message), stacklevel=2)
    return result


@with_options(but=("method", "integrator", "tol", "tails", "cells", "columns"))
def sample(
    problem: Problem | Path, walkers: float, times: Grid | None = None, **options: Any
) -> Table:
    """Return raw walkers: walker, time, wall and time_in_1 ….

    The wall is "left", "right", "none" or "decayed". With `times`, a row of walker, t and x for
    each time at which the walker is still inside. The options are those of `curves`.
    """
    table = tabulate("sample", problem, (times, None), None, {"walkers": walkers, **options})
    table["walker"] = table["walker"].astype(np.int64)
    if "wall" in table:
        table["wall"] = WALL_NAMES[table["wall"].astype(np.int64) + 1]
    return table
