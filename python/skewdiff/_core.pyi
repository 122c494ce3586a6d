import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core_validation import *
from ._functions import ProfileFunction

_Array = NDArray[np.float64]
_Path = str | os.PathLike[str]
_Texts = list[tuple[str, str]]
_Functions = Mapping[str, ProfileFunction]
_Columns = list[tuple[str, _Array]]
_Diagonals = tuple[_Array, _Array, _Array, float, float]

class AccuracyError(ArithmeticError): ...
class OutputError(OSError): ...

class Source:
    @staticmethod
    def load(path: _Path, texts: _Texts, functions: _Functions, /) -> Source: ...
    @staticmethod
    def parse(text: str, texts: _Texts, functions: _Functions, /) -> Source: ...
    def changed(self, texts: _Texts, functions: _Functions, /) -> Source: ...
    def json(self) -> str: ...
    def sources(self, result: _Path | None, /) -> str: ...
    @property
    def alpha(self) -> float: ...

class Question:
    def __init__(
        self, command: str, source: Source, times: _Array, x: _Array, vary: _Columns, /
    ) -> None: ...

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
    source: Source, question: Question, options: Options, /
) -> tuple[dict[str, _Array], Diagnostics, str]: ...
def figure(
    columns: _Columns, axes: int, chosen: list[str], twin: Question | None, options: Options, /
) -> dict[str, Any]: ...
def to_csv(columns: _Columns, /) -> str: ...
def write_file(path: _Path, content: str | bytes, /) -> None: ...
def summary(source: Source, options: Options, /) -> str: ...
def lattice(
    source: Source, model: str, /
) -> tuple[dict[str, _Array], float, _Diagonals, _Diagonals]: ...
