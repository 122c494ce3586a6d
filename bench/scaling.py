"""Time and memory of the whole process, at one size and at ten times that."""

import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .program import PAPER, PROGRAM, median_seconds, print_table

HEAD = 'calculus = 0.5\nstart = 0.5\nwalls = { left = "absorbing", right = "absorbing" }\n'


def run(arguments: str, repeats: int = 3) -> tuple[float, float]:
    """Return the least seconds and megabytes."""
    # A child's peak memory starts at its parent's, so a small parent goes between.
    words = ["/usr/bin/time", "-f%M", PROGRAM, *shlex.split(arguments), "--out", os.devnull]
    runs = []
    for _ in range(repeats):
        begin = time.perf_counter()
        done = subprocess.run(words, check=True, stderr=subprocess.PIPE)
        runs.append((time.perf_counter() - begin, int(done.stderr.split()[-1]) / 1024))
    return min(runs)


def layers(folder: Path, count: int) -> str:
    lines = (
        f"[[layer]]\nx = [{i / count}, {(i + 1) / count}]\ndiffusivity = {1 + i % 7}\n"
        for i in range(count)
    )
    (folder / "layers.toml").write_text(HEAD + "".join(lines))
    return f"curves {folder}/layers.toml --times log:0.01:0.1:200 --columns flux_left"


def table_rows(folder: Path, count: int) -> str:
    rows = (f"{i / count},{1 + 9 * (i / count) ** 2}\n" for i in range(count + 1))
    (folder / "d.csv").write_text("".join(rows))
    layer = '[[layer]]\nx = [0, 1]\ndiffusivity = { file = "d.csv" }\n'
    (folder / "table.toml").write_text(HEAD + layer)
    return f"curves {folder}/table.toml --times log:0.01:0.1:200 --columns flux_left"


def sample_rows(folder: Path, count: int) -> str:
    words = [PROGRAM, "sample", PAPER, f"--walkers={count}", "--seed=1", f"--out={folder}/s.csv"]
    subprocess.run(words, check=True)
    return f"check {PAPER} {folder}/s.csv"


def sites(count: int) -> str:
    spacing = 50 / count
    lattice = f"--model mc1 --set mc1.spacing={spacing} --set mc1.time_step={spacing**2}"
    return f"curves {PAPER} {lattice} --times log:300:3e4:200"


def rows(folder: Path) -> Iterator[list[str]]:
    sizes: list[tuple[str, int, Callable[[int], str]]] = [
        ("Times", 20_000, lambda count: f"curves {PAPER} --times log:300:3e4:{count}"),
        ("Layers", 1000, partial(layers, folder)),
        ("Lattice sites", 100_000, sites),
        ("Table rows", 100_000, partial(table_rows, folder)),
        ("Walkers", 10**6, lambda count: f"summary {PAPER} --model mc1 --seed 1 --walkers {count}"),
        ("Rows for `check`", 10**6, partial(sample_rows, folder)),
    ]
    for name, count, command in sizes:
        costs = (run(command(size)) for size in (count, 10 * count))
        yield [name, f"{count:,}", *(f"{time:.2g} s, {size:.0f} MB" for time, size in costs)]


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Size in", "N", "At N", "At 10 N"], rows(Path(folder)))
    first = partial(subprocess.check_output, [PROGRAM, "curves", PAPER])
    print(f"\nThe README's first command takes {1e3 * median_seconds(first, 31):.1f} ms.")
