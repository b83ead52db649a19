"""Compiled code belongs to one version of the source, and compiling is not charged to a limit."""

import os
import pickle
import shutil
import subprocess
import sys
import time
from pathlib import Path

import joblib
import numpy as np
import pytest

import robustmp as rm
from robustmp.core import workers
from robustmp.core.clock import STOPWATCH, Clock
from robustmp.core.jit import kernel

PROJECT = Path(rm.__file__).parents[1]

# The kernel is in triangular.py, and the tolerance that is compiled into it in tolerances.py.
PROBE = """
import numpy as np
from robustmp.core.triangular import add_row
factor = np.array([[1.0, 1.0], [0.0, 0.0]])
add_row(factor, np.array([1.0, 1.001]))
print(factor[1, 1] > 0)
"""


def install(source, target):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index"]
    options = ["--no-build-isolation", "--upgrade", "--no-compile", "--prefix", target]
    environment = {**os.environ, "PYTHONPATH": ""}
    subprocess.run([*pip, *options, "--ignore-installed", source], check=True, env=environment)
    return next(target.rglob("robustmp/core")).parents[1]


def probe(packages):
    environment = {**os.environ, "PYTHONPATH": str(packages), "NUMBA_CACHE_DIR": ""}
    done = subprocess.run(
        [sys.executable, "-c", PROBE], cwd=packages, env=environment, capture_output=True, text=True
    )
    return done.stdout.strip(), "compiling" in done.stderr


def test_an_upgrade_by_pip_runs_no_kernel_of_the_old_version(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(
        PROJECT / "robustmp", source / "robustmp", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(PROJECT / name, source)
    packages = install(source, tmp_path / "prefix")
    assert probe(packages) == ("True", True)
    assert probe(packages) == ("True", False)
    before = set(packages.rglob("*.kernel"))

    with (source / "robustmp/core/tolerances.py").open("a", encoding="utf-8") as file:
        file.write("RANK = 0.1\n")
    install(source, tmp_path / "prefix")
    assert before == set(packages.rglob("*.kernel"))
    assert probe(packages) == ("False", True)
    assert before and not before & set(packages.rglob("*.kernel"))


def test_the_clock_stands_still_while_a_kernel_compiles():
    wall, charged = time.time(), STOPWATCH.now()

    @kernel
    def twice(value):
        return 2 * value

    assert twice(2.0) == 4
    uncharged = (time.time() - wall) - (STOPWATCH.now() - charged)
    assert uncharged > 1e-3


def test_a_limit_is_not_reached_during_a_pause_and_travels_to_other_processes():
    STOPWATCH.pause()
    try:
        clock = Clock(0.01)
        time.sleep(0.03)
        assert clock.stop is None and clock.remaining == pytest.approx(0.01, abs=1e-5)
    finally:
        STOPWATCH.resume()
    time.sleep(0.02)
    assert clock.stop == pickle.loads(pickle.dumps(clock)).stop == "time limit"
    assert pickle.loads(pickle.dumps(Clock(1000))).remaining == pytest.approx(1000, abs=60)


@pytest.mark.parametrize(("configured", "asked", "used"), [(1, None, 1), (3, None, 3), (1, 2, 2)])
def test_the_count_of_workers_follows_joblibs_configuration(configured, asked, used, monkeypatch):
    counts = [1]

    def on_threads(task, arguments, count):
        counts.append(count)
        return [task(*each) for each in arguments]

    monkeypatch.setattr(workers, "_on_threads", on_threads)
    with joblib.parallel_config(n_jobs=configured):
        assert workers.run_all(np.negative, [(1,), (2,)], 1e12, asked) == [-1, -2]
    assert counts[-1] == used
