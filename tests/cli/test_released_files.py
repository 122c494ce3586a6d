"""What release 0.1 wrote still opens, and gives the same numbers in the same columns."""

import json
import shlex
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("release-0.1")
PROVENANCE = {"version", "problem", "options", "seconds", "error_estimate", "method"}


def assert_same(now, then):
    if isinstance(then, dict):
        assert [key for key in now if key in then] == list(then)
        for key in then.keys() - PROVENANCE:
            assert_same(now[key], then[key])
    else:
        peak = max(map(abs, then)) if isinstance(then, list) else abs(then)
        assert now == pytest.approx(then, rel=0, abs=2e-8 * peak)


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_a_result_runs_again(shell, path):
    # The tables that it names by absolute paths now lie beside it.
    shell(f"cp examples/membrane-* {shlex.quote(str(path))} .")
    then = json.loads(path.read_text())
    options = then["options"]
    flags = [f"--{key}={options[key]}" for key in ("model", "times", "x") if key in options]
    flags += [f"--vary={axis}" for axis in options.get("vary", ())]
    line = shlex.join(["skewdiff", options["command"], path.name, "--format=json", *flags])
    now = json.loads(shell(line).stdout)
    assert list(now.get("columns", ())) == list(then.get("columns", ()))
    assert_same(now, then)


@pytest.mark.parametrize("name", ["exits.csv", "positions.csv"])
def test_samples_still_pass(shell, name):
    shell(shlex.join(["skewdiff", "check", "examples/interface.toml", str(FOLDER / name)]))
