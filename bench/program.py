"""Running the program, and printing what was measured."""

import json
import shlex
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

PROGRAM = "build/skewdiff"
PAPER = "examples/interface.toml"


def ask(arguments: str) -> dict[str, Any]:
    """Return a command's JSON result."""
    words = [PROGRAM, *shlex.split(arguments), "--format", "json"]
    result: dict[str, Any] = json.loads(subprocess.check_output(words))
    return result


def median_seconds(work: Callable[[], object], runs: int) -> float:
    """Time some work, after one run to warm up."""
    work()
    spans = []
    for _ in range(runs):
        begin = time.perf_counter()
        work()
        spans.append(time.perf_counter() - begin)
    return statistics.median(spans)


def warm_seconds(arguments: str, repeats: int) -> float:
    """Return the time for one answer within a sweep. Its points are alike, and none is cached."""
    starts = ",".join(["0"] * repeats)
    return float(ask(f"{arguments} --threads 1 --vary start={starts}")["seconds"]) / repeats


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print each row as soon as it is measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
