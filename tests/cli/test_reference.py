"""Values from an independent computation in extended precision."""

import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

CASES = json.loads(Path(__file__).with_name("reference_cases.json").read_text())


def leaves(expected, found):
    for key, value in expected.items():
        if isinstance(value, dict):
            yield from leaves(value, found[key])
        else:
            yield np.array(value), np.array(found[key])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_case(shell, case):
    for name, text in {"problem.toml": case["problem"], **case.get("files", {})}.items():
        Path(name).write_text(text)
    command, *flags = case["args"]
    output = shell(shlex.join(["skewdiff", command, "problem.toml", *flags])).stdout
    found = json.loads(output) if command == "summary" else pd.read_csv(io.StringIO(output))
    for exact, values in leaves(case["expect"], found):
        scale = np.abs(exact) if case["norm"] == "point" else np.abs(exact).max()
        assert values.shape == exact.shape
        assert np.all(np.abs(values - exact) <= case["tolerance"] * scale)
