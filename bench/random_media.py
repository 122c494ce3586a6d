"""Methods and identities on many random media. Also: python -m bench.random_media COUNT FIRST."""

import os
import subprocess
import sys


def report(count: int = 300, first: int = 1) -> None:
    """Run the tests' own trials on more seeds. Each failure is printed with its problem file."""
    subprocess.run(["cmake", "-S", ".", "-B", "build", "-DSKEWDIFF_BUILD_TESTS=ON"], check=True)
    subprocess.run(["cmake", "--build", "build", "--target", "test_solvers"], check=True)
    subprocess.run(
        ["build/tests/test_solvers", "the study of random media"],
        env={**os.environ, "COUNT": str(count), "FIRST": str(first)},
        check=False,
    )


if __name__ == "__main__":
    report(*map(int, sys.argv[1:]))
