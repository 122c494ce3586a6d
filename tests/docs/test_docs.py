"""Runs the sh, python, cpp and toml blocks of the manual. A bash block installs or builds."""

import io
import math
import os
import re
import shlex
import sys
from pathlib import Path

import pandas
import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    for page in PAGES:
        found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
        yield from (pytest.param(code, id=f"{page.stem}-{i}") for i, code in enumerate(found))


@pytest.mark.parametrize("code", blocks("sh"))
def test_commands(shell, code):
    assert "warning" not in shell(code).stderr


@pytest.mark.parametrize("code", blocks("toml"))
def test_problems(shell, code):
    Path("problem.toml").write_text(code)
    assert "error_estimate" in shell("skewdiff summary problem.toml").stdout


@pytest.mark.parametrize("code", blocks("python"))
def test_python(shell, code):
    Path("block.py").write_text(code)
    assert shell(f"{sys.executable} block.py").stdout


@pytest.mark.parametrize("code", blocks("cpp"))
def test_cpp(shell, build, code):
    Path("block.cpp").write_text(code)
    flags = f"-std=c++20 -I{ROOT}/include -L{build} -lskewdiff -Wl,-rpath,{build}"
    assert shell(f"{os.environ.get('CXX', 'c++')} block.cpp {flags} && ./a.out").stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_flag_is_in_the_manual(shell):
    commands = re.findall(r"^  ([a-z]+)  ", shell("skewdiff --help").stdout, re.M)
    assert {"curves", "check"} <= set(commands)
    helps = "".join(shell(f"skewdiff {command} --help").stdout for command in commands)
    manual = "".join(page.read_text() for page in PAGES)
    assert {flag for flag in re.findall(r"--[a-z-]+", helps) if flag not in manual} == set()


def standard_problems():
    for section in (ROOT / "docs" / "test-problems.md").read_text().split("\n## ")[1:]:
        (source,) = re.findall(r"examples/[\w-]+\.toml", section)
        for name, cells in re.findall(r"^\| ([^|]+) \| (`(?!--set).*`) \|", section, re.M):
            yield pytest.param(source, re.findall(r"`([^`]+)`", cells), id=name)


@pytest.mark.parametrize("source, cells", standard_problems())
def test_standard_problems_have_their_closed_forms(shell, source, cells):
    *settings, column, exact = cells
    flags = shlex.join(f"--set={setting}" for setting in settings)
    value = shell(f"skewdiff summary {source} {flags} --columns {column}").stdout.split()[1]
    assert float(value) == pytest.approx(eval(exact, vars(math).copy()), rel=2e-8)


def shown_tables():
    for page in PAGES:
        pairs = re.findall(r"^```sh\n([^`]*)```\n\n```text\n([^`]*)```", page.read_text(), re.M)
        for i, (code, shown) in enumerate(pairs):
            if re.match(r"[\w.,]+\n", shown) and "--seed" not in code:
                yield pytest.param(code, shown, id=f"{page.stem}-{i}")


@pytest.mark.parametrize("code, shown", shown_tables())
def test_tables_that_are_shown_are_true(shell, code, shown):
    now, then = (pandas.read_csv(io.StringIO(text)) for text in (shell(code).stdout, shown))
    pandas.testing.assert_frame_equal(now, then, check_dtype=False, rtol=1e-7, atol=0)
