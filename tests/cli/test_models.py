"""docs/models.md, and the advice of every refusal, against what the program does."""

import re
import subprocess
from itertools import combinations
from pathlib import Path

import pytest

MODELS = ["continuum", "mc1", "mc2", "bd", "ld"]
PLAIN = {
    "calculus": "1",
    "start": "2.5",
    "walls.left": '"absorbing"',
    "walls.right": '"absorbing"',
    "first": "diffusivity = 0.5",
    "second": "diffusivity = 0.5",
    "edge": "3",
}
FEATURES = {
    "A calculus other than the isothermal one": {"calculus": "0"},
    "A jump in D, and a calculus other than Itô's": {"second": "diffusivity = 0.2"},
    "A step in the potential": {"more": "potential = 1"},
    "A diffusivity that varies smoothly": {"second": 'diffusivity = "x/4"'},
    "A drift, or a potential that varies smoothly": {"more": 'potential = "(x-2)^2"'},
    "A diffusivity that falls to 0 at a wall": {
        "first": 'diffusivity = "(x-1)/2"',
        "walls.left": '"reflecting"',
    },
    "A membrane": {"tables": "[[membrane]]\nx = 2\npermeability = 1"},
    "A reactive wall": {"walls.left": "{ reactivity = 1 }"},
    "An outflow wall": {"walls.right": '"outflow"', "more": "drift = 1"},
    "A cylinder or a sphere": {"geometry": '"sphere"'},
    "A start with a density": {"start": '{ x = [1.5, 2.5], density = "x" }'},
    "Decay": {"more": "decay = 1"},
    "A ring": {"walls.left": '"periodic"', "walls.right": '"periodic"'},
    "An unbounded layer": {"edge": "inf", "walls.right": '"unbounded"'},
    "More than 100 layers": {
        "tables": "".join(
            f"[[layer]]\nx = [{k}, {k + 1}]\ndiffusivity = 0.5\n" for k in range(3, 103)
        ),
        "edge": "3",
        "more": "",
        "walls.right": '"absorbing"',
    },
    "Concentrations in place of a start": {"start": "", "more": "initial = 1"},
    "Coefficients that change in time": {
        "first": 'diffusivity = "0.5 + t"',
        "second": 'diffusivity = "0.5 + t"',
    },
    "A wall that moves": {"walls.right": '{ position = "3 - t/4" }'},
}


def documented():
    page = (Path(__file__).parents[2] / "docs/models.md").read_text()
    rows = [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("| ")]
    assert [cell.strip("`") for cell in rows[0][1:]] == MODELS
    return {row[0]: row[1:] for row in rows[1:]}


def problem(*features):
    keys = {**PLAIN, **{key: value for name in features for key, value in FEATURES[name].items()}}
    top = ("calculus", "geometry", "start", "walls.left", "walls.right")
    lines = [f"{key} = {keys[key]}" for key in top if keys.get(key)]
    lines += ["[[layer]]", "x = [1, 2]", keys["first"]]
    lines += ["[[layer]]", f"x = [2, {keys['edge']}]", keys["second"], keys.get("more", "")]
    return "\n".join([*lines, keys.get("tables", "")])


@pytest.fixture
def ask():
    def run(text, model, walkers, *flags):
        how = ["--walkers", "20", "--seed", "1"] if walkers else ["--tol", "1e-3"]
        question = ["curves", "-", "--times", "0.2", "--columns", "mass_1", "--threads", "1"]
        command = ["skewdiff", *question, "--model", model, *how, *flags]
        return subprocess.run(command, input=text, capture_output=True, text=True, check=False)

    return run


def advised(message, walkers):
    """Return each model that a refusal names, with whether it is to have walkers."""
    found = []
    for names, how in re.findall(r"--model ([\w, ]+?)( with\w* --walkers|;|$)", message):
        with_walkers = " with " in how if "--walkers" in how else walkers
        found += [(name, with_walkers) for name in re.split(", | or ", names)]
    return found


def check_refusal(ask, text, result, walkers, tried):
    assert result.returncode == 2 and "cannot represent" in result.stderr, result.stderr
    advice = advised(result.stderr.strip().split("; use ", 1)[1], walkers)
    assert advice, result.stderr
    for other in set(advice) - tried:
        tried.add(other)
        followed = ask(text, *other)
        assert followed.returncode == 0, (result.stderr, followed.stderr)


def test_the_manual_lists_every_feature():
    assert list(documented()) == list(FEATURES)


@pytest.mark.parametrize("feature", FEATURES)
def test_the_table_is_true_and_every_suggestion_works(ask, feature):
    text, tried = problem(feature), set()
    for model, cell in zip(MODELS, documented()[feature]):
        for walkers in (False, True):
            result = ask(text, model, walkers)
            if cell in ("both", "walkers" if walkers else "exact"):
                assert result.returncode == 0, (model, walkers, result.stderr)
                tried.add((model, walkers))
            else:
                check_refusal(ask, text, result, walkers, tried)


PAIRS = [
    pair
    for pair in combinations(FEATURES, 2)
    if not FEATURES[pair[0]].keys() & FEATURES[pair[1]].keys()
    and set(pair) != {"A cylinder or a sphere", "A ring"}
]


@pytest.mark.parametrize("features", PAIRS[::7], ids=" + ".join)
def test_suggestions_work_for_two_features_at_once(ask, features):
    text, tried = problem(*features), set()
    for model, walkers in (("ld", False), ("ld", True), ("continuum", True), ("bd", False)):
        result = ask(text, model, walkers)
        if result.returncode != 0:
            check_refusal(ask, text, result, walkers, tried)


@pytest.mark.parametrize("method", ["laplace", "volumes"])
def test_both_methods_solve_all_that_does_not_change(ask, method):
    for feature in FEATURES:
        changes = feature in ("Coefficients that change in time", "A wall that moves")
        result = ask(problem(feature), "continuum", False, "--method", method)
        assert result.returncode == (2 if changes else 0), (feature, result.stderr)
