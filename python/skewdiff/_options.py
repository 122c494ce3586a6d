"""From keyword arguments to the library's options and grids."""

# Written out, the type of a grid would fill a screen of help().
from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Grid = str | ArrayLike
Function = TypeVar("Function", bound=Callable[..., Any])


def whole(name: str, value: float | None, bits: int = 64) -> int | None:
    """Accept 1e6 as a count."""
    if value is None:
        return None
    if isinstance(value, str) or not (0 <= value < 2**bits and value == int(value)):
        raise ValueError(f"{name}={value!r} is not allowed; it must be a whole number, 0 or above")
    return int(value)


def refuse_masked(name: str, values: Any) -> None:
    """NumPy drops a mask in silence, and gives the numbers under it, or 0."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{name} has masked entries; leave out their rows")


def grid(name: str, values: Grid | None) -> NDArray[np.float64]:
    """Read numbers, or text such as "log:1:100:21". None gives no values."""
    if values is None:
        return np.empty(0)
    refuse_masked(name, values)
    try:
        if isinstance(values, str):
            return _core.parse_grid(values)
        array = np.atleast_1d(np.asarray(values, dtype=np.float64))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} has the shape {array.shape}; it must be a list of numbers")
    return array


def make_options(
    *,
    model: str = "continuum",
    method: str = "auto",
    integrator: str = "auto",
    clock: str | None = None,
    waits: str = "auto",
    tol: float | None = None,
    tails: bool = True,
    cells: int | None = None,
    columns: Sequence[str] | str = (),
    walkers: float | None = None,
    seed: int | None = None,
    until: float | None = None,
    threads: int | None = None,
    **unknown: object,
) -> _core.Options:
    """Take the flags of the command line, under their names."""
    if unknown:
        allowed = ", ".join(make_options.__kwdefaults__ or ())
        raise TypeError(f"the option {next(iter(unknown))} is unknown; allowed: {allowed}")
    options = _core.Options(str(model), str(method), str(integrator), clock, str(waits))
    options.tolerance = None if tol is None else float(tol)
    if isinstance(tails, str):
        raise ValueError(f"tails={tails!r} is not allowed; it must be True or False")
    options.tails = tails
    options.cells = whole("cells", cells)
    names = columns.split(",") if isinstance(columns, str) else columns
    options.columns = [name.strip().lower() for name in names]
    options.walkers = whole("walkers", walkers)
    options.seed = whole("seed", seed)
    options.until = None if until is None else float(until)
    options.threads = whole("threads", threads, bits=31) or 0
    return options


def with_options(*, but: Sequence[str] = ()) -> Callable[[Function], Function]:
    """Show the options by name in a function's signature, in place of ``**options``."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        *options, _ = inspect.signature(make_options).parameters.values()
        added = [o for o in options if o.name not in but and o.name not in signature.parameters]
        setattr(function, "__signature__", signature.replace(parameters=own + added))
        return function

    return decorate
