import re
import sys
from pathlib import Path


def test_power_laws(shell):
    output = shell(f"{sys.executable} examples/power_laws.py laws.png").stdout
    assert "alpha = 0.25: exponent -0.51 at 1e2 t1, -1.50 at 1e10 t1" in output
    assert Path("laws.png").stat().st_size > 10_000


def test_fit_exit_times(shell):
    lines = shell(f"{sys.executable} examples/fit_exit_times.py").stdout.splitlines()
    for line, truth in zip(lines, (0.3, 0.05), strict=True):
        value, low, high = map(float, re.findall(r"\d+\.\d+", line))
        # Five standard errors.
        assert abs(value - truth) < 1.3 * (high - low) < 0.4 * truth


def test_my_engine(shell):
    line = f"{sys.executable} -B -m pytest -p no:cacheprovider examples/test_my_engine.py"
    assert "1 passed" in shell(line).stdout
