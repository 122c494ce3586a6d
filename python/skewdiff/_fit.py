"""Estimates of a problem's keys from data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._data import Labels, data_sets, reading
from ._options import make_options
from ._problem import Path, Problem, load, source_of
from ._report import Forms, Report, parsed

Bounds = tuple[float | None, float | None] | None


class Estimate(NamedTuple):
    """One fitted key."""

    value: float
    standard_error: float
    """Infinite if the data do not determine the key."""
    interval: tuple[float, float]
    """95 %, from the profile likelihood."""
    on_bound: bool
    identified: bool


@dataclass(frozen=True, repr=False, eq=False)
class FitReport(Report):
    """What `fit` found. ``report[key]`` is that key's `Estimate`."""

    problem: Problem
    """With the fitted values."""
    parameters: dict[str, Estimate]
    correlation: NDArray[np.float64]
    verdict: str
    """That of `check` at the optimum: "pass" or "fail", or "untested" if the data are too thin."""
    samples: int
    log_likelihood: float | None = None
    chi_square: float | None = None
    noise: dict[str, float] = field(default_factory=dict)
    """Estimated for each column that has no standard errors."""
    excluded_calculi: list[str] | None = None
    tests: list[dict[str, Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _forms: Forms = field(default_factory=Forms)

    def __getitem__(self, key: str) -> Estimate:
        return self.parameters[key]

    def __repr__(self) -> str:
        shown = list(self.parameters.items())[:4]
        values = [f"{key} = {own.value:.5g} ± {own.standard_error:.2g}" for key, own in shown]
        more = ["..."] if len(self.parameters) > len(shown) else []
        return f"FitReport({', '.join(values + more)}; {self.verdict})"

    def _remarks(self) -> str:
        return "\n".join(self.remarks + self.warnings)


def free_keys(free: str | Sequence[str] | Mapping[str, Bounds]) -> list[tuple[str, float, float]]:
    """Give each key its two bounds."""
    if not isinstance(free, Mapping):
        return [_core.parse_free_key(text) for text in ([free] if isinstance(free, str) else free)]
    pairs = {key: bounds or (None, None) for key, bounds in free.items()}
    return [
        (key, -math.inf if low is None else low, math.inf if high is None else high)
        for key, (low, high) in pairs.items()
    ]


def estimate_of(own: dict[str, Any]) -> Estimate:
    """Take one member of the JSON's "parameters", in which null stands for infinity."""
    low, high = own["interval"]
    interval = (-math.inf if low is None else float(low), math.inf if high is None else float(high))
    error = math.inf if own["standard_error"] is None else float(own["standard_error"])
    return Estimate(float(own["value"]), error, interval, own["on_bound"], own["identified"])


def fit(
    problem: Problem | Path,
    data: Any,
    free: str | Sequence[str] | Mapping[str, Bounds],
    *,
    model: str = "continuum",
    clock: str | None = None,
    significance: float = 1e-3,
    allow: float | None = None,
    columns: Labels | None = None,
    at: float | None = None,
    until: float | None = None,
    time_scale: float | None = None,
    time_offset: float = 0,
    wide: bool = False,
    axis: str = "",
    center: Sequence[float] | None = None,
    where: str = "",
    by: Labels | None = None,
) -> FitReport:
    """Estimate the `free` keys by maximum likelihood, or for curves and profiles by least squares.

    `free` lists numeric keys of the problem, "time_offset" or "time_scale", or maps them to bounds.
    Their present values are the first guess. The data and the other arguments are as for `check`,
    but positions with a column ``walker`` are trajectories. A search that does not converge raises
    AccuracyError.
    """
    start = load(problem) if not isinstance(problem, Problem) else problem
    source = source_of(start)
    how = reading(
        columns=columns, by=by, at=at, until=until, wide=wide, where=where, axis=axis,
        center=center, takes_steps=time_scale is not None, follows_walkers=True,
    )
    law = make_options(model=model, clock=clock)
    scale = 1 if time_scale is None else time_scale
    options = _core.CheckOptions(law, significance, allow, scale, time_offset, list(how.by))
    forms = _core.fit(source, data_sets(source, data, how), free_keys(free), options)
    found = parsed(forms[0])
    parameters = {key: estimate_of(own) for key, own in found["parameters"].items()}
    values = {
        key: own.value
        for key, own in parameters.items()
        if key.lower() not in ("time_offset", "time_scale")
    }
    plain = ("log_likelihood", "chi_square", "noise", "excluded_calculi", "tests", "remarks")
    fitted = start.replace(values)
    return FitReport(
        problem=fitted,
        parameters=parameters,
        correlation=np.array(found["correlation"], dtype=np.float64),
        verdict=found["verdict"],
        samples=int(found["samples"]),
        warnings=found.get("warnings", []),
        _forms=Forms(*forms, fitted),
        **{name: found[name] for name in plain if name in found},
    )
