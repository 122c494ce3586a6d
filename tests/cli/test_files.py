"""Files in and out, as they are met on users' machines."""

import gzip
import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

PAPER = "examples/interface.toml"
X = np.linspace(0, 4, 17)
D = 1 + 2 * X
PERMEABILITY = 2 / math.log(7 / 3)  # 1/∫ dx/D over [1, 3]


def write_problem(table, path="p.toml"):
    Path(path).write_text(
        "calculus = 1\nstart = 1.2\nwalls = { left = 'reflecting', right = 'absorbing' }\n"
        f"[[layer]]\nx = [1, 3]\ndiffusivity = {{ {table} }}\n"
    )


@pytest.fixture
def summary(shell):
    return lambda arguments: json.loads(shell(f"skewdiff summary {arguments}").stdout)


@pytest.mark.parametrize(
    "name, save",
    [
        ("d.npy", lambda f: np.save(f, np.c_[X, D])),
        ("d.npy", lambda f: np.save(f, np.array([X, D], dtype=">f4").T)),
        ("d.npy", lambda f: np.save(f, np.c_[4 * X, 1 + 8 * X].astype(np.int16)[:5])),
        ("d.npy", lambda f: np.save(f, np.rec.fromarrays([D.astype(str), X, D], names="id,x,D"))),
        ("d.npz", lambda f: np.savez(f, x=X, D=D, temperature=300)),
        ("d.npz", lambda f: np.savez_compressed(f, np.c_[X, D])),
        ("d.txt.gz", lambda f: np.savetxt(f, np.c_[X, D])),
    ],
)
def test_what_numpy_saves_is_read(summary, name, save):
    save(name)
    write_problem(f"file = '{name}'")
    assert summary("p.toml")["permeability"] == pytest.approx(PERMEABILITY, rel=2e-8)


@pytest.mark.parametrize(
    "array, cause",
    [([X, D], "transpose"), (np.c_[X, D] + 0j, "of the type"), (np.ones((2, 2, 2)), "dimensions")],
)
def test_other_arrays_are_refused(shell, array, cause):
    np.save("d.npy", array)
    write_problem("file = 'd.npy'")
    assert cause in shell("skewdiff summary p.toml", 2).stderr


def test_a_result_says_what_each_file_gave(summary):
    rows = "".join(f"{i},{x},9,{d}\n" for i, (x, d) in enumerate(zip(X, D)))
    Path("d.csv").write_text("index,z,error,D\n" + rows)
    write_problem("file = 'd.csv', column = 'D'")
    (account,) = summary("p.toml")["files"]
    assert (account["rows"], account["columns"], account["names"]) == (17, [2, 4], ["z", "D"])
    Path("d.csv").write_text("index,z,error,D\n" + rows.replace("\n5,", "\n# 5,"))
    (account,) = summary("p.toml")["files"]
    assert (account["rows"], account["rows_commented_out"]) == (16, 1)


@pytest.mark.parametrize("way", ["--out run/results/r.json", "> run/r.json"])
def test_a_result_opens_after_its_folder_has_moved(shell, summary, way):
    shell("mkdir -p run/results run/tables")
    np.savetxt("run/tables/d.txt", np.c_[X, D])
    write_problem("file = 'tables/d.txt'", "run/p.toml")
    shell(f"skewdiff summary run/p.toml {way}")
    # The result alone goes to where another table has the same name.
    shell("cp -r run other")
    np.savetxt("other/tables/d.txt", np.c_[X, 2 * D])
    result = way.split("run/")[1]
    assert summary(f"other/{result}")["permeability"] == pytest.approx(PERMEABILITY, rel=2e-8)
    shutil.move("run", "moved")
    assert summary(f"moved/{result}")["permeability"] == pytest.approx(PERMEABILITY, rel=2e-8)


def test_a_result_opens_however_large_and_with_values_that_are_not_finite(shell, summary):
    write_problem("x = [0, 4, 5, 6], values = [1, 9, nan, inf], interpolation = 'linear'")
    result = summary("p.toml")
    result["columns"] = {"t": [math.nan] + [1 / 3] * 900_000}
    Path("r.json").write_text(json.dumps(result))
    assert Path("r.json").stat().st_size > 16 << 20
    assert summary("r.json")["permeability"] == pytest.approx(PERMEABILITY, rel=2e-8)


def test_a_density_serves_as_a_start(shell):
    shell(f"skewdiff density {PAPER} --times 100 --out early.csv")
    later = f"skewdiff curves {PAPER} --columns survival --format json"
    whole = json.loads(shell(f"{later} --times 100,1000").stdout)["columns"]["survival"]
    restart = f"--times 900 --tol 1e-5 --set start.density.file={Path('early.csv').resolve()}"
    (resumed,) = json.loads(shell(f"{later} {restart}").stdout)["columns"]["survival"]
    assert resumed == pytest.approx(whole[1] / whole[0], abs=1e-4)
    shell(f"skewdiff density {PAPER} --times 100,200 --out early.csv")
    assert "keep one data set" in shell(f"{later} {restart}", 2).stderr


def test_a_density_serves_as_a_start_in_an_unbounded_medium(shell):
    lines = "examples/two-half-lines.toml"
    shell(f"skewdiff density {lines} --times 1 --out early.csv")
    later = f"skewdiff curves {lines} --columns variance_x --tol 1e-5 --format json"
    restart = f"--times 2 --set start.density.file={Path('early.csv').resolve()}"
    whole, resumed = (json.loads(shell(f"{later} {way}").stdout) for way in ("--times 3", restart))
    expected = whole["columns"]["variance_x"]
    assert resumed["columns"]["variance_x"] == pytest.approx(expected, rel=1e-4)


def test_a_name_may_follow_two_dashes(shell, summary):
    shell(f"cp {PAPER} ./-p.toml")
    assert summary("-- -p.toml")["mean_time"] == pytest.approx(3125)


@pytest.mark.parametrize("out", ["/dev/stderr", "/dev/fd/2", "job.log"])
def test_a_log_is_added_to(shell, out):
    shell(f"echo first > job.log; skewdiff summary {PAPER} --out {out} 2>> job.log")
    first, rest = Path("job.log").read_text().split("\n", 1)
    assert first == "first" and json.loads(rest)["mean_time"] == pytest.approx(3125)


def test_neither_an_input_nor_a_read_only_file_is_replaced(shell):
    shell(f"cp {PAPER} q.toml")
    assert "replace an input" in shell("skewdiff curves - --out q.toml < q.toml", 2).stderr
    shell("chmod a-w q.toml")
    assert "read-only" in shell(f"skewdiff curves {PAPER} --out q.toml", 3).stderr
    shell(f"cmp q.toml {PAPER}")


def test_the_ending_of_an_output_is_true(shell, summary):
    line = f"skewdiff sample {PAPER} --walkers 1e5 --seed 1"
    shell(f"{line} --out r.csv.gz; skewdiff curves {PAPER} --out r.json.gz")
    assert gzip.decompress(Path("r.csv.gz").read_bytes()).decode() == shell(line).stdout
    assert summary("r.json.gz")["mean_time"] == pytest.approx(3125)
    for name in ("r.npy", "r.NPY.gz"):
        assert "not written" in shell(f"{line} --out {name}", 2).stderr
    assert "--plot" in shell(f"skewdiff curves {PAPER} --out r.svg", 2).stderr


@pytest.mark.parametrize("part", ["a", '"a,"', "'#'", r'"\",,"'])
def test_a_key_of_very_many_parts_is_refused(shell, part):
    Path("p.toml").write_text(".".join([part] * 100_000) + " = 1\n")
    assert "more parts" in shell("skewdiff summary p.toml", 2).stderr


def test_a_free_energy_whose_bulk_is_not_zero_is_pointed_out(shell, summary):
    np.savetxt("u.txt", np.c_[X, np.full_like(X, 3)])
    write_problem("x = [0, 4], values = [1, 9]")
    line = "p.toml --set layer.1.potential.file=u.txt"
    shifted = summary(line)
    assert shifted["permeability"] == pytest.approx(PERMEABILITY / math.exp(3), rel=2e-8)
    assert "offset = -3" in shifted["warnings"][0]
    assert "offset = -3" in shell(f"skewdiff summary {line} --vary calculus=0,1").stderr
    mended = summary(f"{line} --set layer.1.potential.offset=-3")
    assert mended["permeability"] == pytest.approx(PERMEABILITY, rel=2e-8)
    assert "warnings" not in mended


def test_so_is_one_that_begins_in_a_later_layer(summary):
    np.savetxt("u.txt", [[0, -2], [25, -2]])
    line = f"{PAPER} --set layer.2.potential.file={Path('u.txt').resolve()}"
    assert "offset = 2," in summary(line)["warnings"][0]
    assert "warnings" not in summary(f"{line} --set layer.2.potential.offset=2")


def test_a_mistyped_parameter_is_refused(shell, summary):
    done = shell(f"skewdiff summary {PAPER} --vary parameters.a=1,2", 2)
    assert "no formula uses it" in done.stderr
    line = f"{PAPER} --set parameters.eta=2 --set layer.2.viscosity=4*Eta"
    assert summary(line)["mean_time"] == pytest.approx(3125)
