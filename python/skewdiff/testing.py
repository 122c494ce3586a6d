"""The one line for a simulator's own tests."""

from typing import Any

from ._messages import in_python_terms
from ._problem import Path, Problem
from ._validation import CheckReport, check


def assert_consistent(problem: Problem | Path, samples: Any, **options: Any) -> CheckReport:
    """Raise AssertionError, with the likely cause, unless `skewdiff.check` passes the samples."""
    __tracebackhide__ = True  # pytest then points at the caller
    report = check(problem, samples, **options)
    if not report:
        raise AssertionError(in_python_terms(str(report)))
    return report
