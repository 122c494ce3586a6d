import _thread
import doctest
import io
import pickle
import threading

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.linalg import expm_multiply

import skewdiff

PAPER = "examples/interface.toml"


def one_layer(diffusivity):
    layers = [{"x": (0, 1), "diffusivity": diffusivity}]
    return skewdiff.Problem(calculus=0.5, start=0.5, walls="absorbing", layers=layers)


def test_the_docstring_runs():
    assert doctest.testmod(skewdiff) == (0, 4)


@pytest.mark.parametrize(
    "arguments, ask",
    [
        ("curves", skewdiff.curves),
        ("density --times 100 --x=-1,2", lambda p: skewdiff.density(p, 100, np.array([-1, 2]))),
        ("summary --vary calculus=0,1", lambda p: skewdiff.summary(p, vary={"calculus": [0, 1]})),
        ("sample --model mc1 --walkers 50 --seed 1",
         lambda p: skewdiff.sample(p, 50, model="mc1", seed=1)),
    ],
)
def test_tables_equal_those_of_the_program(shell, arguments, ask):
    printed = io.StringIO(shell(f"skewdiff {arguments} {PAPER}").stdout)
    expected = pd.read_csv(printed, float_precision="round_trip")
    table = pd.DataFrame(ask(skewdiff.load(PAPER)))
    pd.testing.assert_frame_equal(table, expected, check_dtype=False, check_exact=True)


def test_profiles_may_be_formulas_functions_or_arrays():
    x = np.linspace(0, 1, 5)
    exact = skewdiff.summary(one_layer("1 + 9*x"))["mean_time"]
    for profile in (lambda at: 1 + 9 * at, (x, 1 + 9 * x)):
        assert skewdiff.summary(one_layer(profile))["mean_time"] == pytest.approx(exact, rel=2e-8)
        swept = skewdiff.summary(one_layer(profile), vary={"calculus": [0, 0.5, 1]}, threads=2)
        assert swept["mean_time"][1] == pytest.approx(exact, rel=2e-8)


def test_an_error_in_a_function_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        skewdiff.curves(one_layer(lambda x: 1 / 0))


def test_bad_input_has_the_message_of_the_program(shell):
    with pytest.raises(ValueError) as caught:
        skewdiff.load(PAPER, {"layer.2.viscosity": -1})
    done = shell(f"skewdiff summary {PAPER} --set layer.2.viscosity=-1", 2)
    assert done.stderr == f"skewdiff: {caught.value}\n"
    with pytest.raises(skewdiff.AccuracyError):
        skewdiff.curves(PAPER, tol=1e-18)


def test_scipy_takes_a_lattice_to_the_same_law():
    lattice = skewdiff.lattice(PAPER, "mc2")
    exact = skewdiff.density(PAPER, 300, model="mc2", clock="continuous")["density"]
    by_scipy = expm_multiply(300 * lattice.generator, lattice.start) / lattice.size
    np.testing.assert_allclose(by_scipy, exact, atol=1e-12)


def test_a_long_run_releases_the_gil_and_answers_ctrl_c():
    # The timer's thread can only run while the library does not hold the GIL.
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        skewdiff.summary(PAPER, model="mc1", walkers=1e14)


def test_assert_consistent_takes_frames_and_files_and_names_the_cause():
    samples = pd.DataFrame(skewdiff.sample(PAPER, 5000, seed=1))
    samples.to_csv("exits.csv")
    for given in (samples, samples.to_records(), "exits.csv"):
        assert skewdiff.testing.assert_consistent(PAPER, given).samples == 5000
    with pytest.raises(AssertionError, match="behave like Itô"):
        skewdiff.testing.assert_consistent(skewdiff.load(PAPER, {"calculus": 1}), samples)


@pytest.mark.parametrize(
    "problem",
    [
        lambda: skewdiff.load("examples/membrane.toml"),
        lambda: one_layer(np.exp),
        lambda: one_layer(lambda x: 1).replace({"layer.1.diffusivity": 3}),
    ],
)
def test_a_problem_survives_pickling(problem):
    copy = pickle.loads(pickle.dumps(problem()))
    assert skewdiff.summary(copy)["mean_time"] == skewdiff.summary(problem())["mean_time"]


def test_a_problem_is_rebuilt_from_its_keys():
    keys = skewdiff.load(PAPER).to_dict()
    assert skewdiff.summary(skewdiff.Problem.from_dict(keys))["mean_time"] == pytest.approx(3125)


def test_wrong_arguments_are_named():
    with pytest.raises(ValueError, match="layer.1.diffusivity gives None"):
        one_layer(lambda x: None)
    with pytest.raises(TypeError, match="no_tails is unknown; allowed: .*tails"):
        skewdiff.curves(PAPER, no_tails=True)
    with pytest.raises(ValueError, match="tiem"):
        skewdiff.check(PAPER, {"time": [1], "wall": [1]}, columns={"tiem": "time"})


def test_a_file_that_cannot_be_written_raises_an_os_error():
    with pytest.raises(skewdiff.OutputError, match="missing/r.csv") as caught:
        skewdiff.curves("examples/slab.toml", 1).save("missing/r.csv")
    assert isinstance(caught.value, OSError)
