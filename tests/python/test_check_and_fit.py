import json
import math
import pickle
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skewdiff

PAPER = "examples/interface.toml"


def free_medium(diffusivity=0.5, geometry="slab"):
    layers = [{"x": (-100 if geometry == "slab" else 0, 100), "diffusivity": diffusivity}]
    keys = {"calculus": "ito", "start": 0, "walls": "reflecting", "geometry": geometry}
    return skewdiff.Problem(layers=layers, **keys)


def test_arrays_of_every_shape_are_judged():
    walk = np.random.default_rng(1).normal(size=(3, 2000, 3)).cumsum(axis=0)
    for geometry, data, options in (
        ("slab", walk[1, :, 0], {"at": 2}),
        ("slab", np.c_[[1, 2, 3], walk[:, :, 0]], {"wide": True}),
        ("slab", {"t": [1, 2, 3], "x": walk[:, :, 0]}, {"wide": True, "steps": True}),
        ("slab", {"step": np.full(2000, 30), "x": walk[2]}, {"axis": "z", "time_scale": 0.1}),
        ("sphere", {"x": walk[2] + 5}, {"at": 3, "center": (5, 5, 5)}),
    ):
        assert skewdiff.check(free_medium(0.5, geometry), data, **options)
        assert not skewdiff.check(free_medium(0.8, geometry), data, **options)


def test_labels_and_rows_of_a_frame():
    exits = skewdiff.sample(PAPER, walkers=2000, seed=1)
    frame = pd.DataFrame({"rt": exits["time"] + 300, "hit": exits["wall"] == "right", "who": "a"})
    frame = pd.concat([frame, frame.assign(rt=1, who="b")])
    names = {"time": "rt", "wall": "hit", "left": False, "right": True}
    assert skewdiff.check(PAPER, frame, columns=names, where="who == 'a'", time_offset=300)
    late = skewdiff.check(PAPER, frame, columns=names, where="who == 'a'")
    assert late.causes[0]["key"] == "time_offset"


def test_reports_show_draw_and_save_themselves():
    exits = skewdiff.sample(PAPER, walkers=2000, seed=1)
    wrong = skewdiff.load(PAPER, {"calculus": 1})
    checked, fitted = skewdiff.check(wrong, exits), skewdiff.fit(wrong, exits, "calculus")
    for report, rows in ((checked, len(checked.tests)), (fitted, 1)):
        assert len(repr(report)) < 130 and "<table>" in report._repr_html_()
        assert len(report.to_pandas()) == rows
        assert report.verdict in np.ravel(report.plot())[0].figure._suptitle.get_text()
        report.save("report.json")
        assert json.loads(Path("report.json").read_text())["verdict"] == report.verdict
        assert str(pickle.loads(pickle.dumps(report))) == str(report)
    assert skewdiff.load("report.json").to_dict()["calculus"] == fitted["calculus"].value < 0.2
    assert fitted.excluded_calculi == ["stratonovich", "isothermal"]


def test_a_key_without_effect_has_an_infinite_error():
    places = np.random.default_rng(1).normal(size=500)
    report = skewdiff.fit(free_medium(), places, {"calculus": None}, at=1)
    assert report["calculus"][1:3] == (math.inf, (0, 1))


def test_the_program_fits_and_its_result_is_a_problem(shell):
    shell(f"skewdiff sample {PAPER} --walkers 5000 --seed 1 --out exits.csv")
    flags = "--set layer.2.viscosity=240 --free layer.2.viscosity --plot fit.svg"
    shell(f"skewdiff fit {PAPER} exits.csv {flags} --out fit.json")
    found = json.loads(Path("fit.json").read_text())["parameters"]["layer.2.viscosity"]
    assert abs(found["value"] - 8) < 5 * found["standard_error"] < 1
    assert shell("skewdiff check fit.json exits.csv").stdout.startswith("pass")
    assert "pass: 5000 samples" in Path("fit.svg").read_text()


@pytest.mark.parametrize(
    "example, truths",
    [
        ("trajectories", {"calculus": 0.5, "layer.1.diffusivity": 1, "layer.2.diffusivity": 0.2}),
        ("release", {"layer.2.diffusivity": 0.02}),
    ],
)
def test_examples_find_the_truth(shell, example, truths):
    output = shell(f"{sys.executable} examples/fit_{example}.py").stdout
    for key, truth in truths.items():
        value, error = map(float, re.search(rf"^{key} +(\S+) +(\S+)", output, re.M).groups())
        assert abs(value - truth) < 5 * error < 0.3 * truth
    assert "pass:" in output
