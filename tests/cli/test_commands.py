import json
import math
import shlex
from pathlib import Path

import pytest

PAPER = "examples/interface.toml"


@pytest.mark.parametrize(
    "arguments, header",
    [
        ("curves", "t,flux_left,flux_right,fpt_left,fpt_right,absorbed_left,absorbed_right,"
                   "survival,mass_1,mass_2"),
        ("curves --columns survival --walkers 1e2", "t,survival,survival_se"),
        ("curves --model mc1 --columns mass_on_interfaces", "t,mass_on_interfaces"),
        ("density --times 100 --vary calculus=0,1", "calculus,t,x,density"),
        ("sample --model mc2 --walkers 3", "walker,time,wall,time_in_1,time_in_2"),
        ("summary --vary calculus=0,1 --columns mean_time", "calculus,mean_time"),
        ("sample --walkers 3 --times 1", "walker,t,x"),
    ],
)
def test_columns(shell, arguments, header):
    assert shell(f"skewdiff {arguments} {PAPER}").stdout.splitlines()[0] == header


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (f"curvs {PAPER}", 2, 'did you mean "curves"'),
        ("curves missing.toml", 2, "cannot read missing.toml"),
        (f"curves {PAPER} --tiems 1", 2, 'did you mean "--times"'),
        (f"curves {PAPER} --times -1", 2, "--times -1"),
        (f"curves {PAPER} --times lin:0:1:1e12", 2, "from 1 to 1000000"),
        (f"curves {PAPER} --walkers 1.5", 2, "whole number"),
        (f"curves {PAPER} --set layer.2.viscosity=nan", 2, "layer.2.viscosity = nan"),
        (f"curves {PAPER} --plot figure.gif", 2, ".svg, .png or .pdf"),
        (f"summary {PAPER} --times 1", 2, "does not apply to summary"),
        ("curves /dev/zero", 2, "limit of 16 MiB"),
        (f"curves {PAPER} --tol 1e-18", 3, "reached an error of"),
        (f"curves {PAPER} --out missing/out.csv", 3, "cannot write"),
        (f"summary {PAPER} --walkers 1e12 --vary start=0 --plot missing/a.svg", 3, "cannot write"),
        (f"curves {PAPER} --out same.svg --plot ./same.svg", 2, "both name"),
        (f"summary {PAPER} --vary calculus=ito,isothermal", 2, "calculus=0,0.5,1"),
        (f"curves {PAPER} --out /dev/full", 3, "cannot write"),
    ],
)
def test_refusals(shell, arguments, status, message):
    done = shell(f"skewdiff {arguments}", status)
    assert message in done.stderr and done.stdout == ""


def test_a_json_result_is_enough_to_run_it_again(shell):
    shell(f"skewdiff curves {PAPER} --set calculus=0.3 --times 900 --walkers 500 --out first.json")
    first = json.loads(Path("first.json").read_text())
    flags = [f"--{key}={value}" for key, value in first["options"].items() if key != "command"]
    line = f"skewdiff curves first.json --format json {shlex.join(flags)}"
    again = json.loads(shell(line).stdout)
    assert again["columns"] == first["columns"] and first["error_estimate"] > 0


def test_check_reads_a_pipe_and_sets_the_exit_status(shell):
    line = f"skewdiff sample {PAPER} --walkers 1e4 --seed 1"
    line += f" | skewdiff check {PAPER} - --format json"
    assert json.loads(shell(line).stdout)["verdict"] == "pass"
    report = json.loads(shell(f"{line} --set calculus=isothermal", 1).stdout)
    assert report["verdict"] == "fail" and report["best_fit"]["alpha"] < 0.05


@pytest.mark.parametrize("ending, mark", [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_plots(shell, ending, mark):
    shell(f"skewdiff sample {PAPER} --walkers 1e3 --seed 1 --out exits.csv")
    for arguments in (f"curves {PAPER}", f"density {PAPER} --times 100,900",
                      f"summary {PAPER} --vary calculus=lin:0:1:9", f"check {PAPER} exits.csv"):
        shell(f"rm -f figure.*; skewdiff {arguments} --plot figure.{ending}")
        assert Path(f"figure.{ending}").read_bytes().startswith(mark)


def test_without_gnuplot_the_data_is_still_written(shell, build):
    done = shell(f"PATH={build} skewdiff curves {PAPER} --out data.csv --plot figure.svg", 3)
    assert "install" in done.stderr and len(Path("data.csv").read_text().splitlines()) == 201


@pytest.mark.parametrize("name", ["membrane", "layered-flow", "coated-sphere"])
def test_examples_agree_with_their_lattices(shell, name):
    line = f"skewdiff summary examples/{name}.toml"
    lattice = "--model mc1 --set mc1.spacing=1e-4"
    exact, fine = (json.loads(shell(f"{line} {flags}").stdout) for flags in ("", lattice))
    assert fine["mean_time"] == pytest.approx(exact["mean_time"], rel=1e-3)
    assert len(shell(f"skewdiff curves examples/{name}.toml").stdout.splitlines()) == 201


def test_a_table_that_the_problem_reads_is_never_replaced(shell):
    shell("cp examples/membrane* .")
    shell("skewdiff summary membrane.toml --out membrane-diffusivity.csv", 2)
    shell("cmp membrane-diffusivity.csv examples/membrane-diffusivity.csv")


@pytest.mark.parametrize(
    "arguments, label",
    [
        ("density --times log:10:1e4:12", "7 of 12 curves"),
        ("density --times log:10:1e4:30 --x 5", "x = 5"),
        ("summary --vary layer.2.viscosity=log:2:200:5 --vary calculus=0,1", "α = 1"),
        ("summary --vary calculus=0,0.5,1 --columns time_variance_left", "variance of the time"),
        ("curves --columns fpt_left,flux_left", "first-passage density"),
        ("curves --model mc1 --walkers 1e3", "lines are exact"),
    ],
)
def test_plots_run_along_the_longest_grid_and_say_what_they_omit(shell, arguments, label):
    shell(f"skewdiff {arguments} {PAPER} --plot figure.svg")
    assert label in Path("figure.svg").read_text()


def test_amounts_are_not_called_probabilities(shell):
    shell("skewdiff curves examples/permeation-cell.toml --columns absorbed_right --plot a.svg")
    assert "amount" in Path("a.svg").read_text() and "probability" not in Path("a.svg").read_text()


def test_the_capsule_ends_in_equilibrium_with_its_beaker(shell):
    line = "skewdiff curves examples/capsule-in-beaker.toml --times 1e3 --columns reservoir_right"
    core, shell_volume = (4 / 3 * math.pi * cube for cube in (2**3, 2.2**3 - 2**3))
    level = float(shell(line).stdout.split(",")[-1])
    assert level == pytest.approx(10 * core / (core + shell_volume / 2 + 200), rel=2e-8)


def test_a_result_names_the_tolerance_that_was_used(shell):
    for name, tolerance in (("slab", 1e-8), ("gated-wall", 1e-6)):
        done = shell(f"skewdiff curves examples/{name}.toml --times 0.1 --format json")
        assert json.loads(done.stdout)["options"]["tol"] == tolerance


def test_a_density_before_the_first_step_names_the_step(shell):
    done = shell("skewdiff density examples/interface.toml --model bd --times 10", 2)
    assert "--times 10 lies before the first step, at bd.time_step = 20" in done.stderr
