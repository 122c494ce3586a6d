"""Runs the parts that are named, or all of them. Each prints Markdown."""

import sys
from collections.abc import Callable

from . import (
    changing,
    check_causes,
    check_rates,
    fit_study,
    integrators,
    media,
    random_media,
    scaling,
    speed,
    start_up,
)

PARTS: dict[str, Callable[[], None]] = {
    "speed": speed.report,
    "scaling": scaling.report,
    "integrators": integrators.report,
    "media": media.report,
    "changing": changing.report,
    "start-up": start_up.report,
    "random": random_media.report,
    "check": check_rates.report,
    "causes": check_causes.report,
    "fit": fit_study.report,
}

if unknown := [name for name in sys.argv[1:] if name not in PARTS]:
    sys.exit(f"{unknown[0]} is no part of the benchmark; allowed: {', '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
