"""Runs the parts that are named, or all of them. Each prints Markdown."""

import sys

from . import check_rates, integrators, scaling, speed

PARTS = {
    "speed": speed.report,
    "scaling": scaling.report,
    "integrators": integrators.report,
    "check": check_rates.report,
}

if unknown := [name for name in sys.argv[1:] if name not in PARTS]:
    sys.exit(f"{unknown[0]} is no part of the benchmark; allowed: {', '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
