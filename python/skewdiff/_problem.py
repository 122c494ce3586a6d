"""Problems, from files or from code. The library reads and checks both as TOML."""

import json
import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._display import ends, flattened, html_table, shown
from ._functions import ProfileFunction
from ._options import refuse_masked

Path = str | os.PathLike[str]
Functions = dict[str, Callable[..., Any]]
Profile = float | str | Callable[..., Any] | tuple[ArrayLike, ArrayLike] | Mapping[str, Any]
Wall = str | Mapping[str, Profile] | None

# The keys that take a pair of arrays, against x and against t.
PROFILE_KEYS = tuple("diffusivity viscosity drift potential density initial decay source".split())
HISTORY_KEYS = ("concentration", "inflow", "reactivity", "position", "permeability")

# The arguments of Problem, and their keys in a file.
FIELDS = {"layers": "layer", "membranes": "membrane"} | {
    name: name for name in "calculus geometry start walls parameters mc1 mc2 bd ld".split()
}


class Layer(TypedDict, total=False):
    """The keys of a ``[[layer]]``.

    A profile is a number, a formula, a function of x or of x and t, a pair of arrays
    ``(x, values)``, or a table such as ``{"file": "d.xvg", "column": 2}``.
    """

    x: Sequence[float | str]
    diffusivity: Profile
    viscosity: Profile
    drift: Profile
    potential: Profile
    initial: Profile
    decay: Profile
    source: Profile


def to_toml(value: Any, path: str, functions: Functions) -> str:
    """Write a value as TOML. Functions cannot be written, and go into `functions` by path."""
    refuse_masked(path, value)
    if isinstance(value, np.ndarray) and value.ndim != 1:
        value = list(value) if value.ndim else value.item()
    is_sequence = isinstance(value, (Sequence, np.ndarray)) and not isinstance(value, str)
    if is_sequence and path.endswith(PROFILE_KEYS + HISTORY_KEYS) and len(value) == 2:
        value = {"x" if path.endswith(PROFILE_KEYS) else "t": value[0], "values": value[1]}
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


def bound(functions: Functions) -> dict[str, ProfileFunction]:
    """Give each function the form that the library calls."""
    return {path: ProfileFunction(path, function) for path, function in functions.items()}


def restore_numbers(value: Any) -> Any:
    """Undo the spelling of infinity and NaN in the library's JSON."""
    if isinstance(value, dict):
        return {key: restore_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [restore_numbers(item) for item in value]
    return float(value) if value in ("inf", "-inf", "nan") else value


def with_functions(value: Any, path: str, functions: Functions) -> Any:
    """Put the functions back into the keys of `Problem.to_dict`, where they show as None."""
    prefix = path + "." if path else ""
    if isinstance(value, dict):
        return {key: with_functions(item, prefix + key, functions) for key, item in value.items()}
    if isinstance(value, list):
        return [with_functions(item, f"{prefix}{i}", functions) for i, item in enumerate(value, 1)]
    if value is None:
        return {key.lower(): function for key, function in functions.items()}.get(path)
    return value


def both_walls(walls: Any) -> Any:
    """Return ``{"left": ..., "right": ...}`` for one kind of wall, or for a pair."""
    is_one_table = isinstance(walls, Mapping) and walls and not {"left", "right"} & set(walls)
    if isinstance(walls, str) or is_one_table:
        return {"left": walls, "right": walls}
    if isinstance(walls, Sequence) and len(walls) == 2:
        return {"left": walls[0], "right": walls[1]}
    return walls


def is_function(keys: Any, path: str) -> bool:
    """Whether the keys of `Problem.to_dict` hold a function at a path."""
    try:
        for part in path.lower().split("."):
            keys = keys[int(part) - 1] if isinstance(keys, list) else keys[part]
    except (LookupError, TypeError):
        return False
    return keys is None


def field(name: str, default: Any = None) -> Any:
    """Make the property that reads one argument of Problem."""

    def read(problem: "Problem") -> Any:
        value = problem._keys().get(FIELDS[name], default)
        return [value] if name in ("layers", "membranes") and isinstance(value, dict) else value

    return property(read, doc=f"A copy of the argument `{name}`, as a problem file has it.")


class Problem:
    """A medium, its walls, a start and a calculus. It never changes once it is built.

    The arguments are the keys of a problem file. `walls` is one kind for both, a pair, or
    ``{"left": ..., "right": ...}``; a wall's values may be functions of t. `start` is a point, or
    ``{"density": profile, "x": (a, b)}``; a concentration problem has none.
    """

    _source: _core.Source
    _functions: Functions

    calculus = field("calculus")
    geometry = field("geometry", "slab")
    start = field("start")
    walls = field("walls")
    layers = field("layers")
    membranes = field("membranes", ())
    parameters = field("parameters")
    mc1 = field("mc1")
    mc2 = field("mc2")
    bd = field("bd")
    ld = field("ld")

    def __init__(
        self,
        *,
        calculus: str | float,
        start: float | str | Mapping[str, Any] | None = None,
        walls: Wall | Sequence[Wall] | Mapping[str, Wall] = None,
        layers: Sequence[Layer | Mapping[str, Any]],
        membranes: Sequence[Mapping[str, Profile]] | None = None,
        geometry: str | None = None,
        parameters: Mapping[str, float | str] | None = None,
        mc1: Mapping[str, Any] | None = None,
        mc2: Mapping[str, Any] | None = None,
        bd: Mapping[str, Any] | None = None,
        ld: Mapping[str, Any] | None = None,
    ) -> None:
        keys = {"calculus": calculus, "start": start, "walls": both_walls(walls), "layer": layers}
        keys |= {"membrane": membranes, "geometry": geometry, "parameters": parameters}
        keys |= {"mc1": mc1, "mc2": mc2, "bd": bd, "ld": ld}
        functions: Functions = {}
        self.__setstate__(("\n".join(assignments(keys, "", functions)), functions))

    @property
    def alpha(self) -> float:
        """The calculus as a number: 0 Itô, 0.5 Stratonovich, 1 isothermal."""
        return self._source.alpha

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
        self._source = _core.Source.parse(text, [], bound(self._functions))

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any]) -> "Problem":
        """Build a problem from the keys of a problem file, as `to_dict` or tomllib gives them."""
        functions: Functions = {}
        text = "\n".join(assignments(keys, "", functions))
        return cls._of(_core.Source.parse(text, [], bound(functions)), functions)

    def replace(self, changes: Mapping[str, Any] | None = None, **fields: Any) -> "Problem":
        """Return a copy with other values.

        `fields` are arguments of `Problem` or names of its parameters, as in ``calculus=1``.
        `changes` reaches any key, as in ``{"layer.2.viscosity": 2000}``.
        """
        changes, keys = dict(changes or {}), self._keys() if fields else {}
        parameters = list(keys.get("parameters", ()))
        for name, value in fields.items():
            if name not in FIELDS and name.lower() not in parameters:
                known = ", ".join([*FIELDS, *parameters])
                raise TypeError(f"the field {name} is unknown; allowed: {known}")
            if name in FIELDS:
                keys[FIELDS[name]] = both_walls(value) if name == "walls" else value
            else:
                changes[f"parameters.{name}"] = value
        texts, functions = overrides(changes)
        if not fields.keys() & FIELDS.keys():
            source = self._source.changed(texts, bound(functions))
            return Problem._of(source, self._functions | functions)
        kept: Functions = {}
        text = "\n".join(assignments(keys, "", kept))
        # All changes are made before the problem is judged, since they may depend on each other.
        kept = {path: f for path, f in kept.items() if path not in changes} | functions
        return Problem._of(_core.Source.parse(text, texts, bound(kept)), kept)

    def to_dict(self) -> dict[str, Any]:
        """Return the keys as a problem file has them. A function shows as None."""
        keys: dict[str, Any] = restore_numbers(json.loads(self._source.json()))
        return keys

    def _keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = with_functions(self.to_dict(), "", self._functions)
        return keys

    def _rows(self) -> list[tuple[str, str]]:
        def described(value: Any) -> str:
            if isinstance(value, dict):
                return ", ".join(f"{key} = {described(item)}" for key, item in flattened(value))
            return "a function" if callable(value) else shown(value)

        rows = []
        keys = self._keys()
        for key in sorted(keys, key=lambda key: key in ("layer", "membrane")):
            if not isinstance(keys[key], list):
                rows.append((key, described(keys[key])))
                continue
            for i in ends(len(keys[key]), 6):
                rows.append(("…", "") if i is None else (f"{key} {i + 1}", described(keys[key][i])))
        return rows

    def __repr__(self) -> str:
        lines = (f"  {key}: {shown(text, 160)}\n" for key, text in self._rows())
        return f"Problem(\n{''.join(lines)})"

    def _repr_html_(self) -> str:
        return html_table(("key", "value"), self._rows(), width=160)


def load(path: Path, changes: Mapping[str, Any] | None = None) -> Problem:
    """Read a problem file, with any `changes` as in `Problem.replace`."""
    texts, functions = overrides(changes)
    return Problem._of(_core.Source.load(path, texts, bound(functions)), functions)


def source_of(problem: Problem | Path) -> _core.Source:
    """Let a file name stand wherever a problem is wanted."""
    if isinstance(problem, (str, os.PathLike)):
        return load(problem)._source
    if not isinstance(problem, Problem):
        raise TypeError(f"the problem is a {type(problem).__name__}; give a Problem or a file name")
    return problem._source
