"""Diffusion through media whose diffusivity jumps or varies, in any calculus.

>>> import skewdiff
>>> layers = [{"x": (-25, 0), "viscosity": 2}, {"x": (0, 25), "viscosity": 8}]
>>> problem = skewdiff.Problem(calculus="ito", start=0, walls="absorbing", layers=layers)
>>> round(skewdiff.summary(problem)["mean_time"], 6)
3125.0

Bad input raises ValueError, and a tolerance that is out of reach raises AccuracyError.
"""

from . import _validation, testing
from ._core import AccuracyError, OutputError
from ._core import version as _version
from ._lattice import Lattice, lattice
from ._problem import Layer, Problem, load
from ._questions import curves, density, sample, summary
from ._results import Summary, Table
from ._validation import *  # noqa: F401, F403

__version__ = _version()

__all__ = [
    "AccuracyError",
    "Lattice",
    "Layer",
    "OutputError",
    "Problem",
    "Summary",
    "Table",
    "curves",
    "density",
    "lattice",
    "load",
    "sample",
    "summary",
    "testing",
]
__all__ += _validation.__all__
