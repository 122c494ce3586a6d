"""Builds the extension and the program with CMake. The rest of the package is in pyproject.toml."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / "build-wheel"


class CMakeBuild(build_ext):
    def build_extension(self, extension: Extension) -> None:
        settings = [f"-DPython_EXECUTABLE={sys.executable}", "-DSKEWDIFF_BUILD_PYTHON=ON"]
        for part in ("BUILD_TESTS", "INSTALL"):
            settings.append(f"-DSKEWDIFF_{part}=OFF")
        if shutil.which("ninja"):
            settings.append("-GNinja")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count()))
        subprocess.run(["cmake", "--fresh", "-S", ROOT, "-B", BUILD, *settings], check=True)
        subprocess.run(["cmake", "--build", BUILD, "-j", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(BUILD / "python" / "skewdiff" / target.name, target)
        for program in [BUILD / "skewdiff", *BUILD.glob("skewdiff-mpi.so")]:
            shutil.copy(program, target.parent)


setup(
    version=re.findall(r"skewdiff VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("skewdiff._core", sources=[])],
    cmdclass={"build_ext": CMakeBuild},
    options={"build": {"build_base": str(BUILD / "setuptools")}},
)
