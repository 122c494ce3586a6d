"""Methods and identities on many random media. Also: python -m bench.random_media COUNT FIRST."""

import os
import subprocess
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

from .program import print_table

TESTS = "build/tests/test_solvers"
MEDIA_AT_ONCE = 250


def tallies_of(seeds: range) -> list[list[str]]:
    """Run the tests' own trials on these seeds. They print each failure with its problem file."""
    settings = {"FIRST": str(seeds[0]), "COUNT": str(len(seeds)), "OMP_NUM_THREADS": "1"}
    study = subprocess.run(
        [TESTS, "the study of random media"],
        env={**os.environ, **settings},
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    rows = [line.split("\t") for line in study.stdout.splitlines() if "\t" in line]
    if not rows:
        raise RuntimeError(f"the seeds of {seeds} ended with status {study.returncode}")
    print(f"done up to seed {seeds[-1]}", file=sys.stderr)
    return rows


def report(count: int = 1000, first: int = 1) -> None:
    if not os.path.exists(TESTS):
        sys.exit(f"{TESTS} is missing; run scripts/test once")
    seeds = range(first, first + count)
    parts = [seeds[i:][:MEDIA_AT_ONCE] for i in range(0, count, MEDIA_AT_ONCE)]
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    worst: dict[str, float] = defaultdict(float)
    header = ["Media", "Disagreed", "Refused by `laplace`", "Refused by the other"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for rows in pool.map(tallies_of, parts):
            for trial, *numbers, difference in rows:
                counts[trial].update(dict(zip(header, map(int, numbers))))
                worst[trial] = max(worst[trial], float(difference))
    print_table(
        ["Trial", *header, "Largest difference"],
        ([t, *(str(counts[t][key]) for key in header), f"{worst[t]:.0e}"] for t in counts),
    )


if __name__ == "__main__":
    report(*map(int, sys.argv[1:]))
