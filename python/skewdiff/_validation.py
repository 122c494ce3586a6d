"""Checks of anyone's samples, and the reproduction of the paper."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._options import make_options
from ._problem import Path, Problem, source_of

__all__ = ["CheckReport", "Claim", "check", "reproduce"]

ROLES = ("time", "wall", "t", "x")


@dataclass(frozen=True)
class CheckReport:
    """What `check` found. It is true on a pass, and prints as the command does."""

    verdict: str
    """Either "pass" or "fail"."""
    samples: int
    tests: list[dict[str, Any]]
    detectable: float
    """The smallest deviation of the cumulative distribution that 19 checks in 20 would catch."""
    best_fit: dict[str, Any]
    text: str
    diagnosis: str = ""
    caveat: str = ""
    """What the samples could not show."""

    @property
    def passed(self) -> bool:
        """Whether the verdict is "pass"."""
        return self.verdict == "pass"

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


class Claim(NamedTuple):
    """One statement of the paper beside what is computed."""

    topic: str
    statement: str
    expected: float
    computed: float
    tolerance: float
    holds: bool


def numeric(role: str, column: Any) -> NDArray[np.float64]:
    """Return a column as numbers, with walls as −1, 0 and 1."""
    values = np.asarray(column)
    if values.ndim != 1:
        raise ValueError(f"{role} has the shape {values.shape}; it must be a list")
    if role != "wall" or values.dtype.kind in "iuf":
        return values.astype(np.float64)
    words, which = np.unique(values.astype(str), return_inverse=True)
    return np.array([_core.parse_wall(word) for word in words])[which]


def columns_of(samples: Any, columns: Mapping[str, str | int]) -> dict[str, NDArray[np.float64]]:
    """Take the columns that `check` needs from a file, a mapping, a DataFrame or a record array."""
    if isinstance(samples, (str, os.PathLike)):
        return _core.load_samples(samples, {role: str(name) for role, name in columns.items()})
    names = samples.keys() if hasattr(samples, "keys") else np.asarray(samples).dtype.names or ()
    known = {str(name).lower(): name for name in names}
    for role, name in columns.items():
        if role not in ROLES:
            raise ValueError(f"columns has the key {role!r}; allowed: {', '.join(ROLES)}")
        if name not in list(names) and isinstance(name, int) and 1 <= name <= len(names):
            name = list(names)[name - 1]
        if name not in list(names):
            raise ValueError(f"the samples have no column {name!r}; they have {list(names)}")
        known[role] = name
    roles = [role for role in ROLES if role in known]
    return {role: numeric(role, samples[known[role]]) for role in roles}


def check(
    problem: Problem | Path,
    samples: Any,
    *,
    model: str = "continuum",
    clock: str | None = None,
    significance: float = 1e-3,
    allow: float = 0,
    columns: Mapping[str, str | int] | None = None,
) -> CheckReport:
    """Compare samples with the exact law of the continuum, or of the lattice `model`.

    `samples` is a file name, a dict of arrays or a DataFrame, with exits (time, wall) or positions
    (t, x); `columns` maps those names to its own. Right samples fail with a probability of at most
    `significance`. `allow` is a bias in the cumulative distributions that is accepted.
    """
    law = make_options(model=model, clock=clock)
    arrays = columns_of(samples, columns or {})
    fields, text = _core.check(source_of(problem), arrays, law, significance, allow)
    return CheckReport(text=text, **json.loads(fields))


def reproduce(out: Path, *, quick: bool = False, seed: int = 1, threads: int = 0) -> list[Claim]:
    """Write the paper's figures and the table of its claims into the folder `out`."""
    return [Claim(*row) for row in _core.reproduce(out, quick, seed, threads)]
