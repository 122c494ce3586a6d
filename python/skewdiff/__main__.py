"""The command line: ``skewdiff`` and ``python -m skewdiff`` run the program in this package."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    """Replace this process by the program."""
    program = Path(__file__).with_name("skewdiff")
    if not program.exists():
        sys.exit("skewdiff: this package was built without the program")
    # Python ignores these two, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["skewdiff", *sys.argv[1:]])


if __name__ == "__main__":
    main()
