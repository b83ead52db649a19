"""The machine and versions, and what a user waits for: import, first compilation, the command."""

import compileall
import itertools
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path

import robustmp as rm
from benchmarks.harness import Table, timed
from benchmarks.reference import rscript

PACKAGES = (
    *("numpy", "numba", "highspy", "pyscipopt"),
    *("scikit-learn", "statsmodels", "robpy", "pylmrob", "robustat-py"),
)
COMMANDS, TABLES = ("lts", "lms", "mcd", "ltad", "s", "tau", "mm"), ("starsCYG", "hbk")
PROJECT, RELEASE = Path(rm.__file__).parents[1], "ff8369d"


def run() -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        now, released = Path(folder, "now"), Path(folder, "released")
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(PROJECT / "robustmp", now / "robustmp", ignore=ignored)
        archive = Path(folder, "released.zip")
        subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=PROJECT, check=True)
        shutil.unpack_archive(archive, released)
        compileall.compile_dir(folder, quiet=1)  # As an installer would.
        return [machine(), first_fits(now, released), others(now)]


def machine() -> Table:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    in_r = rscript(
        'cat(format(getRversion()), "with robustbase", format(packageVersion("robustbase")), '
        '"and rrcov", format(packageVersion("rrcov")))'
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


def seconds(source: Path, *arguments: str, repeats: int = 0, **settings: str) -> list[float]:
    """Python's time with nothing compiled; then, if there are ``repeats``, their median."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(source)} | settings
        options = {"env": environment, "cwd": source, "capture_output": True, "check": True}
        call = partial(subprocess.run, [sys.executable, *arguments], **options)
        return [timed(call, count)[0] for count in (1, repeats) if count]


def fit(command: str, table: str) -> tuple[str, ...]:
    return "-m", "robustmp", command, str(rm.datasets.load(table).path)


def first_fits(now: Path, released: Path) -> Table:
    rows = []
    for command, table in itertools.product(COMMANDS, TABLES):
        (before,) = seconds(released, *fit(command, table))
        first, later = seconds(now, *fit(command, table), repeats=1)
        rows.append([f"`robustmp {command} {table}.csv`", first, before, first / before, later])
    return Table(
        "Seconds for a whole process with nothing compiled yet, timed once each and in turns with "
        f"the first release (commit {RELEASE}); and for the same process afterwards.",
        ["", "first run", "first release's", "ratio", "later runs"],
        rows,
    )


def others(now: Path) -> Table:
    plain = seconds(now, *fit("lts", "hbk"), ROBUSTMP_PLAIN_NUMBA="1")
    return Table(
        "Seconds for other whole processes, with nothing compiled yet.",
        ["", "seconds"],
        [
            ["`robustmp compile`", *seconds(now, "-m", "robustmp", "compile")],
            ["`robustmp lts hbk.csv` through [Numba's own front end](kernels.md)", *plain],
            ['`python -c "import robustmp"`', seconds(now, "-c", "import robustmp", repeats=3)[1]],
        ],
    )
