"""Running the program, and printing what was measured."""

import json
import shlex
import subprocess
from collections.abc import Iterable, Sequence
from typing import Any

PROGRAM = "build/skewdiff"
PAPER = "examples/interface.toml"


def ask(arguments: str) -> dict[str, Any]:
    """Return a command's JSON result."""
    words = [PROGRAM, *shlex.split(arguments), "--format", "json"]
    result: dict[str, Any] = json.loads(subprocess.check_output(words))
    return result


def warm_seconds(arguments: str, repeats: int) -> float:
    """Return the time for one answer within a sweep. Its points are alike, and none is cached."""
    starts = ",".join(["0"] * repeats)
    return float(ask(f"{arguments} --threads 1 --vary start={starts}")["seconds"]) / repeats


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print each row as soon as it is measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
