"""Checks of anyone's data, and the reproduction of the paper."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from . import _core
from ._data import Labels, data_sets, reading
from ._fit import Estimate, FitReport, fit
from ._options import make_options
from ._problem import Path, Problem, source_of
from ._report import Forms, Report, parsed

__all__ = ["CheckReport", "Claim", "Estimate", "FitReport", "check", "fit", "reproduce"]


@dataclass(frozen=True, repr=False)
class CheckReport(Report):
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
    least_allowance: float | None = None
    """The smallest `allow` that would pass; None if none would."""
    causes: list[dict[str, Any]] = field(default_factory=list)
    """Each single change after which the data pass, as its key, value and interval."""
    order: float | None = None
    """Of convergence, with `spacings`."""
    errors: list[float] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _forms: Forms = field(default_factory=Forms, compare=False)

    @property
    def passed(self) -> bool:
        """Whether the verdict is "pass"."""
        return self.verdict == "pass"

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        failed = sum(not test["passed"] for test in self.tests)
        tests = f"{len(self.tests) - failed} of {len(self.tests)} tests pass"
        causes = "".join(f", {cause['key']}?" for cause in self.causes[:3])
        return f"CheckReport({self.verdict}: {self.samples} samples, {tests}{causes})"

    def _remarks(self) -> str:
        return "\n".join([self.diagnosis or self.caveat, *self.warnings])


class Claim(NamedTuple):
    """One statement of the paper beside what is computed."""

    topic: str
    statement: str
    expected: float
    computed: float
    tolerance: float
    holds: bool


def check(
    problem: Problem | Path,
    samples: Any,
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
    spacings: Sequence[float] = (),
    steps: bool = False,
) -> CheckReport:
    """Compare exits, positions, a histogram, a curve or a profile with the exact law of `model`.

    `samples` is a file name, a dict of arrays, a DataFrame or an array, or a list of files or
    tables. `columns` maps the usual names and wall labels to their own, as in
    ``{"time": "rt", "left": 0, "right": 1}``. Right samples fail with a probability of at most
    `significance`. `allow` is a bias in the cumulative distributions that is accepted. The other
    arguments are the flags of the command.
    """
    source = source_of(problem)
    how = reading(
        columns=columns, by=by, at=at, until=until, wide=wide, where=where, axis=axis,
        center=center, takes_steps=time_scale is not None, follows_walkers=steps,
    )
    law = make_options(model=model, clock=clock)
    scale = 1 if time_scale is None else time_scale
    options = _core.CheckOptions(law, significance, allow, scale, time_offset, list(how.by))
    sets = data_sets(source, samples, how)
    forms = Forms(*_core.check(source, sets, list(spacings), options), problem)
    names = {own.name for own in fields(CheckReport)}
    found = {name: value for name, value in parsed(forms.json).items() if name in names}
    return CheckReport(text=forms.text, _forms=forms, **found)


def reproduce(out: Path, *, quick: bool = False, seed: int = 1, threads: int = 0) -> list[Claim]:
    """Write the paper's figures and the table of its claims into the folder `out`."""
    return [Claim(*row) for row in _core.reproduce(out, quick, seed, threads)]
