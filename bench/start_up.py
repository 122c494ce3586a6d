"""What a short run costs besides its work."""

import subprocess
from functools import partial
from pathlib import Path

from .program import PAPER, PROGRAM, median_seconds, print_table


def report() -> None:
    """Time a whole process, as it is and with MPI's libraries loaded as under a launcher."""
    line = [PROGRAM, "summary", PAPER, "--out", "/dev/null"]
    module = Path(PROGRAM).with_name("skewdiff-mpi.so").resolve()
    cases = {"An empty program": ["env", "true"], "`summary`": ["env", *line]}
    if module.exists():
        cases["The same with MPI loaded"] = ["env", f"LD_PRELOAD={module}", *line]
    seconds = {
        name: median_seconds(partial(subprocess.run, words, check=True), 101)
        for name, words in cases.items()
    }
    print_table(["Process", "ms"], ([name, f"{1e3 * s:.1f}"] for name, s in seconds.items()))
