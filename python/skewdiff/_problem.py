"""Problems, from files or from code. The library reads and checks both as TOML."""

import json
import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core

Path = str | os.PathLike[str]
Functions = dict[str, Callable[[float], float]]
Wall = str | Mapping[str, float]
Profile = float | str | Callable[[float], float] | tuple[ArrayLike, ArrayLike] | Mapping[str, Any]

PROFILE_KEYS = ("diffusivity", "viscosity", "drift", "potential", "density")


class Layer(TypedDict, total=False):
    """The keys of a ``[[layer]]``.

    A profile is a number, a formula in x, a function of one float, a pair of arrays
    ``(x, values)``, or a table such as ``{"file": "d.xvg", "column": 2}``.
    """

    x: Sequence[float]
    diffusivity: Profile
    viscosity: Profile
    drift: Profile
    potential: Profile


def to_toml(value: Any, path: str, functions: Functions) -> str:
    """Write a value as TOML. Functions cannot be written, and go into `functions` by path."""
    if isinstance(value, np.ndarray) and value.ndim != 1:
        value = list(value) if value.ndim else value.item()
    is_sequence = isinstance(value, (Sequence, np.ndarray)) and not isinstance(value, str)
    if is_sequence and path.endswith(PROFILE_KEYS) and len(value) == 2:
        value = {"x": value[0], "values": value[1]}
    if callable(value):
        functions[path] = value
        return "0"
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(assignments(value, path + ".", functions)) + "}"
    if not hasattr(value, "__iter__"):
        raise ValueError(f"{path} = {value!r} is not allowed; it must be a number, text or a list")
    items = (to_toml(item, f"{path}.{i}", functions) for i, item in enumerate(value, 1))
    return "[" + ", ".join(items) + "]"


def assignments(table: Mapping[str, Any], prefix: str, functions: Functions) -> list[str]:
    """Write "key = value" for each key that is not None."""
    return [
        f"{json.dumps(key)} = {to_toml(value, prefix + key, functions)}"
        for key, value in table.items()
        if value is not None
    ]


def overrides(changes: Mapping[str, Any] | None) -> tuple[list[tuple[str, str]], Functions]:
    """Split changes into those that are text and those that are functions."""
    functions: Functions = {}
    texts = [(key, to_toml(value, key, functions)) for key, value in (changes or {}).items()]
    return texts, functions


def checked(functions: Functions) -> Functions:
    """Make each function name its key if it returns something other than a number."""

    def call(path: str, function: Callable[[float], float], x: float) -> float:
        value = function(x)
        try:
            return float(value)
        except (TypeError, ValueError):
            raise ValueError(f"{path} gives {value!r} at x = {x}; it must give a number") from None

    return {path: partial(call, path, function) for path, function in functions.items()}


def is_function(keys: Any, path: str) -> bool:
    """Whether the keys of `Problem.to_dict` hold a function at a path."""
    try:
        for part in path.lower().split("."):
            keys = keys[int(part) - 1] if isinstance(keys, list) else keys[part]
    except (LookupError, TypeError):
        return False
    return keys is None


class Problem:
    """A medium, its walls, a start and a calculus. It never changes once it is built.

    The arguments are the keys of a problem file. `walls` is one kind for both, a pair, or
    ``{"left": ..., "right": ...}``. `start` is a point, or ``{"density": profile, "x": (a, b)}``.
    """

    _source: _core.Source
    _functions: Functions

    def __init__(
        self,
        *,
        calculus: str | float,
        start: float | Mapping[str, Any],
        walls: Wall | Sequence[Wall] | Mapping[str, Wall],
        layers: Sequence[Layer | Mapping[str, Any]],
        membranes: Sequence[Mapping[str, float]] | None = None,
        geometry: str | None = None,
        mc1: Mapping[str, Any] | None = None,
        mc2: Mapping[str, Any] | None = None,
        bd: Mapping[str, Any] | None = None,
        ld: Mapping[str, Any] | None = None,
    ) -> None:
        both: Any = walls
        if isinstance(walls, str) or (isinstance(walls, Mapping) and "reactivity" in walls):
            both = {"left": walls, "right": walls}
        elif isinstance(walls, Sequence) and len(walls) == 2:
            both = {"left": walls[0], "right": walls[1]}
        keys = {"calculus": calculus, "start": start, "walls": both, "layer": layers}
        keys |= {"membrane": membranes, "geometry": geometry}
        keys |= {"mc1": mc1, "mc2": mc2, "bd": bd, "ld": ld}
        functions: Functions = {}
        self.__setstate__(("\n".join(assignments(keys, "", functions)), functions))

    @classmethod
    def _of(cls, source: _core.Source, functions: Functions) -> "Problem":
        problem = cls.__new__(cls)
        problem._source, problem._functions = source, functions
        return problem

    def __getstate__(self) -> tuple[str, Functions]:
        keys = self.to_dict()
        in_use = {path: f for path, f in self._functions.items() if is_function(keys, path)}
        return self._source.json(), in_use

    def __setstate__(self, state: tuple[str, Functions]) -> None:
        text, self._functions = state
        self._source = _core.Source.parse(text, checked(self._functions))

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any]) -> "Problem":
        """Build a problem from the keys of a problem file, as `to_dict` or tomllib gives them."""
        functions: Functions = {}
        text = "\n".join(assignments(keys, "", functions))
        return cls._of(_core.Source.parse(text, checked(functions)), functions)

    def replace(self, changes: Mapping[str, Any]) -> "Problem":
        """Return a copy with other values, as in ``{"layer.2.viscosity": 2000}``."""
        texts, functions = overrides(changes)
        source = self._source.changed(texts, checked(functions))
        return Problem._of(source, self._functions | functions)

    def to_dict(self) -> dict[str, Any]:
        """Return the keys as a problem file has them. A function shows as None."""
        keys: dict[str, Any] = json.loads(self._source.json())
        return keys

    def __repr__(self) -> str:
        keys = self._source.json()
        return f"Problem({keys[:400]}{'...' if len(keys) > 400 else ''})"


def load(path: Path, changes: Mapping[str, Any] | None = None) -> Problem:
    """Read a problem file, with any `changes` as in `Problem.replace`."""
    texts, functions = overrides(changes)
    return Problem._of(_core.Source.load(path, texts, checked(functions)), functions)


def source_of(problem: Problem | Path) -> _core.Source:
    """Let a file name stand wherever a problem is wanted."""
    if isinstance(problem, (str, os.PathLike)):
        return load(problem)._source
    if not isinstance(problem, Problem):
        raise TypeError(f"the problem is a {type(problem).__name__}; give a Problem or a file name")
    return problem._source
