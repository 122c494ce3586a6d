import os
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._core_validation import *

_Array = NDArray[np.float64]
_Path = str | os.PathLike[str]
_Texts = list[tuple[str, str]]
_Functions = dict[str, Callable[[float], float]]
_Diagonals = tuple[_Array, _Array, _Array]

class AccuracyError(ArithmeticError): ...
class OutputError(OSError): ...

class Source:
    @staticmethod
    def load(path: _Path, texts: _Texts, functions: _Functions, /) -> Source: ...
    @staticmethod
    def parse(text: str, functions: _Functions, /) -> Source: ...
    def changed(self, texts: _Texts, functions: _Functions, /) -> Source: ...
    def json(self) -> str: ...

class Options:
    tolerance: float | None
    tails: bool
    cells: int | None
    columns: list[str]
    walkers: int | None
    seed: int | None
    until: float | None
    threads: int
    def __init__(
        self, model: str, method: str, integrator: str, clock: str | None, waits: str, /
    ) -> None: ...

class Diagnostics:
    error_estimate: float
    seconds: float
    method: str
    seed: int | None
    warnings: list[str]

def version() -> str: ...
def parse_grid(text: str, /) -> _Array: ...
def tabulate(
    command: str,
    source: Source,
    times: _Array,
    x: _Array,
    vary: list[tuple[str, _Array]],
    options: Options,
    /,
) -> tuple[dict[str, _Array], Diagnostics]: ...
def summary(source: Source, options: Options, /) -> str: ...
def lattice(
    source: Source, model: str, /
) -> tuple[dict[str, _Array], float, _Diagonals, _Diagonals]: ...
