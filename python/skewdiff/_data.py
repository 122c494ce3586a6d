"""Hands files, arrays and DataFrames to the reader that `check` and `fit` share."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._options import refuse_masked

Labels = Mapping[str, str | float]

ROLES = ("time", "wall", "t", "x", "y", "z", "walker", "x_low", "x_high", "count")


def label(value: Any) -> str:
    """Write a column's name or number, or a wall's label, as --map takes it."""
    return str(int(value) if isinstance(value, (bool, np.bool_)) else value)


def reading(
    *,
    columns: Labels | None,
    by: Labels | None,
    at: float | None,
    until: float | None,
    wide: bool,
    where: str,
    axis: str,
    center: Sequence[float] | None,
    takes_steps: bool,
    follows_walkers: bool,
) -> _core.DataOptions:
    """Take the flags that say how to read data, under their names."""
    if center is not None and len(center) != 3:
        raise ValueError(f"center has {len(center)} value(s); give (x, y, z)")
    options = _core.DataOptions()
    options.map = {role.lower(): label(name) for role, name in (columns or {}).items()}
    options.by = {key.lower(): label(name) for key, name in (by or {}).items()}
    options.at, options.until, options.wide = at, until, wide
    options.where, options.axis = where, axis
    options.center = None if center is None else [float(value) for value in center]
    options.takes_steps, options.follows_walkers = takes_steps, follows_walkers
    return options


def named_arrays(data: Any, options: _core.DataOptions) -> list[tuple[str, NDArray[Any]]]:
    """Split anything with rows into its columns. Those of a plain array have no names."""
    names = data.keys() if hasattr(data, "keys") else np.asarray(data).dtype.names
    is_series = hasattr(data, "keys") and getattr(data, "ndim", 2) == 1
    if names is None or is_series:
        refuse_masked("the array", data)
        array = np.asarray(data)
        if array.ndim not in (1, 2):
            raise ValueError(f"the data have the shape {array.shape}; give rows and columns")
        return [("", column) for column in array.reshape(len(array), -1).T]
    for name in names:
        refuse_masked(str(name), data[name])
    arrays = [(str(name), np.asarray(data[name])) for name in names]
    wanted = {*ROLES, *(name.lower() for name in options.map.values())}
    result: list[tuple[str, NDArray[Any]]] = []
    for name, array in arrays:
        if array.ndim == 2 and options.wide:
            result += [(f"{name}_{i}", column) for i, column in enumerate(array.T, 1)]
        elif array.ndim == 2 and array.shape[1] <= 3 and name.lower() in ("x", "position"):
            result += zip("xyz", array.T)
        elif array.ndim == 1:
            result.append((name, array))
        elif name.lower() in wanted:
            raise ValueError(f"{name} has the shape {array.shape}; it must be a list")
    # An engine's result may hold other lists too, such as its settings.
    rows = next((len(array) for name, array in result if name.lower() in wanted), None)
    return [
        (name, array)
        for name, array in result
        if rows in (None, len(array)) or name.lower() in wanted or options.wide
    ]


def arranged(source: _core.Source, data: Any, options: _core.DataOptions) -> _core.DataSet:
    """Read one file or one table."""
    if isinstance(data, (str, os.PathLike)):
        return _core.DataSet.load(source, data, options)
    columns = []
    words = {}
    for number, (name, array) in enumerate(named_arrays(data, options), 1):
        if array.dtype.kind not in "biuf":
            distinct, array = np.unique(array.astype(str), return_inverse=True)
            name = name or f"column_{number}"
            words[name] = [word.strip() for word in distinct.tolist()]
        columns.append((name, array.astype(np.float64)))
    return _core.DataSet.arrange(source, columns, words, options)


def data_sets(source: _core.Source, data: Any, options: _core.DataOptions) -> list[_core.DataSet]:
    """Read one set of data, or a list of files or of tables with named columns."""
    is_list = isinstance(data, (list, tuple)) and all(
        isinstance(item, (str, os.PathLike)) or hasattr(item, "keys") for item in data
    )
    return [arranged(source, item, options) for item in (data if is_list else [data])]
