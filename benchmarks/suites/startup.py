"""The machine and versions, and what a user waits for: import, first compilation, the command."""

import os
import platform
import re
import subprocess
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path

import robustmp as rm
from benchmarks.harness import Table, timed
from benchmarks.reference import rscript

PACKAGES = ("numpy", "numba", "highspy", "pyscipopt", "scikit-learn", "statsmodels", "robpy")
COMMANDS = (("lts", "starsCYG"), ("lts", "hbk"), ("lms", "hbk"), ("mcd", "starsCYG"))


def run() -> list[Table]:
    return [machine(), waits()]


def machine() -> Table:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    in_r = rscript(
        'cat(format(getRversion()), "with robustbase", format(packageVersion("robustbase")))'
    )
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return Table(
        "Every figure on this page was measured on:",
        ["machine", "software"],
        [
            [
                f"{os.cpu_count()} cores, {processor[1] if processor else platform.machine()}",
                f"Python {platform.python_version()}, {versions}; R {in_r}",
            ]
        ],
    )


def seconds(cache: str, repeats: int, *arguments: str) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
    options = {"env": environment, "capture_output": True, "check": True}
    return timed(partial(subprocess.run, [sys.executable, *arguments], **options), repeats)[0]


def waits() -> Table:
    rows = []
    for command, name in COMMANDS:
        arguments = ("-m", "robustmp", command, str(rm.datasets.load(name).path))
        with tempfile.TemporaryDirectory() as cache:
            times = [seconds(cache, repeats, *arguments) for repeats in (1, 3)]
        rows.append([f"`robustmp {command} {name}.csv`", *times])
    rows.append(['`python -c "import robustmp"`', "", seconds("", 3, "-c", "import robustmp")])
    return Table(
        "Seconds for a whole process, with nothing compiled yet and afterwards.",
        ["", "first run", "later runs"],
        rows,
    )
