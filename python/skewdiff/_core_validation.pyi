"""The part of _core that validation.cpp defines."""

from typing import Any

from ._core import Options, Source, _Array, _Path

class DataOptions:
    map: dict[str, str]
    at: float | None
    until: float | None
    wide: bool
    where: str
    axis: str
    center: list[float] | None
    by: dict[str, str]
    takes_steps: bool
    follows_walkers: bool

class CheckOptions:
    def __init__(
        self,
        law: Options,
        significance: float,
        allow: float | None,
        time_scale: float,
        time_offset: float,
        by: list[str],
        /,
    ) -> None: ...

class DataSet:
    @staticmethod
    def load(source: Source, path: _Path, options: DataOptions, /) -> DataSet: ...
    @staticmethod
    def arrange(
        source: Source,
        columns: list[tuple[str, _Array]],
        words: dict[str, list[str]],
        options: DataOptions,
        /,
    ) -> DataSet: ...

def parse_free_key(text: str, /) -> tuple[str, float, float]: ...
def check(
    source: Source, sets: list[DataSet], spacings: list[float], options: CheckOptions, /
) -> tuple[str, str, str, dict[str, Any]]: ...
def fit(
    source: Source,
    sets: list[DataSet],
    free: list[tuple[str, float, float]],
    options: CheckOptions,
    /,
) -> tuple[str, str, str, dict[str, Any]]: ...
def reproduce(
    folder: _Path, quick: bool, seed: int, threads: int, /
) -> list[tuple[str, str, float, float, float, bool]]: ...
