"""Runs the sh, python, cpp and toml blocks of the manual. A bash block installs or builds."""

import os
import re
import sys
from pathlib import Path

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
    commands = ("curves", "density", "summary", "sample", "check", "reproduce")
    helps = "".join(shell(f"skewdiff {command} --help").stdout for command in commands)
    manual = (ROOT / "docs" / "commands.md").read_text()
    assert {flag for flag in re.findall(r"--[a-z-]+", helps) if flag not in manual} == set()
