"""What results and problems can do besides holding numbers."""

import inspect
import json
import math
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest

import skewdiff

PAPER = "examples/interface.toml"


def one_layer(**keys):
    layers = [{"x": (0, 1), "diffusivity": 1, **keys}]
    return skewdiff.Problem(calculus=1, start=0.5, walls="absorbing", layers=layers)


def test_arrays_keep_their_values_both_ways():
    times = np.array([[300.0, 0], [3000, 0], [30000, 0]])[::-1, 0][::-1]
    table = skewdiff.curves(PAPER, times)
    assert table["t"].tolist() == [300, 3000, 30000]
    assert {values.strides for values in table.values()} == {(8,)}
    assert np.all(np.diff(skewdiff.lattice(PAPER).x) > 0)


def test_a_forked_child_may_use_threads_again(shell):
    Path("fork.py").write_text(f"""
import multiprocessing, skewdiff
def mean(seed):
    return skewdiff.summary("{PAPER}", walkers=1e5, seed=seed, threads=2)["mean_time"]
first = mean(1)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map(mean, [1]) == [first] == [mean(1)]
""")
    shell(f"timeout 100 {sys.executable} fork.py")


def test_the_package_runs_the_program(shell):
    line = f"skewdiff curves {PAPER} --times 100"
    assert shell(f"{sys.executable} -m {line}").stdout == shell(line).stdout


def test_saved_results_are_those_of_the_program(shell):
    skewdiff.sample(PAPER, 50, seed=1).save("exits.csv")
    shell(f"skewdiff sample {PAPER} --walkers 50 --seed 1 | cmp - exits.csv")
    table = skewdiff.curves("examples/membrane.toml", [1, 2])
    table.save("curves.json")
    skewdiff.summary("curves.json").save("summary.json.gz")
    again = json.loads(shell("skewdiff curves summary.json.gz --times 1,2 --format json").stdout)
    assert again["columns"] == json.loads(Path("curves.json").read_text())["columns"]
    with pytest.raises(ValueError, match="must end in"):
        table.save("curves.xlsx")


def test_results_become_frames_and_survive_pickling():
    table = skewdiff.curves(one_layer(drift=lambda x: x), [0.1, 0.2])
    copy = pickle.loads(pickle.dumps(table))
    assert copy.to_pandas().equals(table.to_pandas()) and copy.method == table.method
    frame = skewdiff.summary(PAPER).to_pandas()
    assert frame["value"]["mean_time"] == pytest.approx(3125)
    assert frame["value"][["time_fraction.1", "time_fraction.2"]].sum() == pytest.approx(1)


def test_plots_return_labelled_axes():
    flux, shares = skewdiff.curves(PAPER, walkers=1000, seed=1).plot()
    assert (flux.get_xlabel(), shares.get_ylabel()) == ("time t", "probability")
    exact = skewdiff.curves(PAPER)["flux_left"]
    bars, line = flux.lines[:2]
    assert len(bars.get_xdata()) <= 30 and "exact" in flux.get_title()
    assert np.nan_to_num(line.get_ydata()) == pytest.approx(exact, abs=1e-4 * exact.max())
    sweep = skewdiff.summary(PAPER, vary={"layer.2.viscosity": [2, 4, 8]})
    sweep["slowest_rate"][1] = math.nan
    assert sweep.plot("slowest_rate").get_xlabel() == "viscosity η of layer 2"
    for result in (sweep, skewdiff.summary(PAPER), skewdiff.sample(PAPER, 100, seed=1)):
        result.save("figure.png")
        assert Path("figure.png").read_bytes().startswith(b"\x89PNG")


def test_the_flux_of_lattice_walkers_is_drawn_from_all_that_left():
    flux, _ = skewdiff.curves(PAPER, model="mc1", walkers=1e4, seed=1).plot()
    t, drawn = flux.lines[0].get_data()
    lengths = [np.ptp(bar[:, 1]) if bar.size else 0 for bar in flux.collections[0].get_segments()]
    exact = skewdiff.curves(PAPER, t, model="mc1")["flux_left"]
    high = exact > exact.max() / 3
    errors = np.array(lengths)[high] / 4
    assert np.all(errors < 0.15 * exact[high])
    assert np.all(np.abs(drawn[high] - exact[high]) < 4 * errors)


def test_the_matrices_of_a_ring_are_closed():
    ring = one_layer(drift=2).replace(walls="periodic")
    lattice = skewdiff.lattice(ring)
    rates = lattice.generator.toarray()
    assert rates[0, -1] == pytest.approx(rates[1, 0]) and rates[-1, 0] == pytest.approx(rates[0, 1])
    assert lattice.transition_matrix.toarray().sum(axis=0) == pytest.approx(1, abs=1e-12)


def test_masked_numbers_are_refused():
    values = np.ma.masked_array([1.0, 2, 3], mask=[0, 1, 0])
    for ask in (
        lambda: one_layer(potential=([0, 0.5, 1], values)),
        lambda: skewdiff.curves(PAPER, values),
        lambda: skewdiff.check(PAPER, {"time": values, "wall": ["left"] * 3}),
    ):
        with pytest.raises(ValueError, match="masked"):
            ask()


def test_advice_is_written_as_python():
    with pytest.raises(ValueError, match='use model="continuum", "mc1", "mc2" or "bd"'):
        skewdiff.curves(PAPER, model="ld")
    with pytest.raises(ValueError, match='columns={"left": 0, "right": 1}'):
        skewdiff.check(PAPER, {"time": [1, 2, 3], "wall": [0, 1, 0]})


def test_a_curve_that_hides_another_is_dashed():
    flux = skewdiff.curves(one_layer()).plot(["flux_left", "flux_right"])
    assert [line.get_linestyle() for line in flux.lines] == ["-", "--"]


def test_reprs_are_short_and_text_stays_text():
    problem = one_layer(potential="x<0.5")
    for shown in (problem, skewdiff.curves(PAPER), skewdiff.summary(PAPER)):
        assert 4 < len(repr(shown).splitlines()) < 20 and shown._repr_html_().startswith("<table>")
    assert "x&lt;0.5" in problem._repr_html_()


def test_signatures_and_errors_name_the_arguments():
    assert {"tol", "walkers", "columns"} <= set(inspect.signature(skewdiff.curves).parameters)
    assert len(str(inspect.signature(skewdiff.curves))) < 600
    for options in ({"tol": -1}, {"walkers": "9"}, {"tails": "no"}, {"walkers": 1.5}):
        with pytest.raises(ValueError, match=next(iter(options))):
            skewdiff.curves(PAPER, **options)
    for options in ({"times": "log:0:1:3"}, {"seed": 1}, {"model": "mc1", "cells": 5}):
        with pytest.raises(ValueError, match=list(options)[-1]) as caught:
            skewdiff.curves(PAPER, **options)
        assert "--" not in str(caught.value)


def test_fields_can_be_read_and_replaced():
    paper = skewdiff.load(PAPER)
    assert (paper.calculus, paper.alpha, paper.layers[1]["viscosity"]) == ("ito", 0, 8)
    walls = skewdiff.summary(paper.replace(calculus=1))["walls"]
    assert walls["left"]["probability"] == pytest.approx(0.8)
    closed = one_layer(drift=np.sin).replace({"layer.1.diffusivity": 2}, walls="reflecting")
    assert closed.layers == [{"x": [0, 1], "diffusivity": 2, "drift": np.sin}]
    with pytest.raises(TypeError, match="calculs is unknown"):
        paper.replace(calculs=1)


def test_a_function_gets_arrays_only_if_it_means_the_same_by_them():
    sizes = []

    def vectorised(x):
        sizes.append(np.size(x))
        return 1 + np.exp(x)

    exact = skewdiff.summary(one_layer(diffusivity="1 + exp(x)"))["mean_time"]
    for function in (
        vectorised,
        lambda x: 1 + math.exp(x),
        lambda x: 1 + np.exp(x.clip(0, 1)),
        lambda x: 1 + np.exp(x) / np.size(x),
    ):
        found = skewdiff.summary(one_layer(diffusivity=function))["mean_time"]
        assert found == pytest.approx(exact, rel=2e-8)
    assert max(sizes) > 100


def test_a_concentration_problem_with_parameters_and_functions_of_time():
    layers = [{"x": (0, "a"), "diffusivity": 2}]
    walls = ({"concentration": 3}, "absorbing")
    cell = skewdiff.Problem(calculus=1, walls=walls, layers=layers, parameters={"a": 1})
    right = skewdiff.summary(cell.replace(a=4))["walls"]["right"]
    assert (right["steady_flux"], right["lag_time"]) == pytest.approx((2 * 3 / 4, 4**2 / 12))
    # Between closed walls the amount is the integral of what is put in: t²/2 either way.
    closed = cell.replace({"layer.1.source": lambda x, t: 2 * x * t}, walls="reflecting")
    fed = [cell.replace(walls=({"inflow": j}, "reflecting")) for j in (lambda t: t, ([0, 9],) * 2)]
    for problem in (closed, *fed):
        assert skewdiff.curves(problem, 2, tol=1e-5)["mass"] == pytest.approx([2], rel=2e-5)


def test_infinite_values_read_back():
    layers = [{"x": (0, math.inf), "diffusivity": 1}]
    half_line = skewdiff.Problem(calculus=1, start=1, walls=("absorbing", None), layers=layers)
    skewdiff.summary(half_line).save("summary.json")
    assert skewdiff.load("summary.json").layers[0]["x"] == [0, math.inf]
    assert skewdiff.summary("summary.json")["mean_time"] == math.inf
