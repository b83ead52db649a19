"""After ``robustmp compile`` no public call compiles, whoever makes it and with whatever input."""

import ast
import errno
import os
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import robustmp as rm
from robustmp.cli import compile as command
from robustmp.core import caching, compiling, ranks
from robustmp.core.jit import Kernel, kernel

pytestmark = pytest.mark.skipif(compiling.is_plain(), reason="plain Numba keeps nothing on disk")

UNUSUAL = """
import warnings
import joblib, numpy as np, pandas as pd
import robustmp as rm
from robustmp.core.compiling import COMPILED
from robustmp.registry import ESTIMATORS

warnings.simplefilter("ignore")
table = np.random.default_rng(5).normal(size=(60, 6))
frozen = table[:30, :3].copy()
frozen.flags.writeable = False
forms = [
    frozen, table[::2, ::2], np.asfortranarray(frozen), frozen.astype(np.float32), frozen[:, :2],
    (4 * frozen).astype(np.int16), frozen.astype(">f8"), frozen[::-1], np.matrix(frozen).A,
]
for name, estimator in ESTIMATORS.items():
    fit = estimator.load()
    for form in forms:
        options = {"time_limit": np.float32(0.1), "random_state": np.int32(1)}
        if "h" in estimator.keywords:
            options["h"] = np.int32(21)
        if estimator.is_regression:
            weights = np.arange(30, dtype=np.float32) % 7 if form is frozen else None
            through_origin = {"fit_intercept": form.dtype != np.float32}
            fit(form[:, 1:], form[:, 0], weights=weights, **options, **through_origin)
        elif estimator.takes_points:
            fit(form[0], form, **options)
        else:
            fit(form, **options)
frame = pd.DataFrame(frozen, columns=list("yab")).assign(group=list("pqr") * 10)
rm.lts("y ~ .", data=frame, time_limit=0.1)
rm.anova(rm.mm("y ~ .", data=frame, method="fast"), rm.mm("y ~ a", data=frame, method="fast"))
rm.path("mcd", frozen, points=3, method="fast")
rm.mcd(frozen[:, 0]), rm.ltad(frozen[:, 0]), rm.depth(frozen[:, :2], frozen[:, :2])
sphere = rm.datasets.flat_sphere(n=400)
rm.lts(*sphere[:2], method="fast", n_jobs=2)
print([(function.__name__, kinds) for function, kinds in COMPILED])
"""


def in_new_process(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def called_from_python():
    """The kernels that the package names outside of any kernel."""
    for each in pkgutil.walk_packages(rm.__path__, "robustmp."):
        names = vars(import_module(each.name))
        waiting = [ast.parse(Path(names["__file__"]).read_text("utf-8"))]
        while waiting:
            node = waiting.pop()
            marks = [ast.unparse(mark) for mark in getattr(node, "decorator_list", ())]
            if any(re.search(r"kernel|[A-Z]\.register", mark) for mark in marks):
                continue
            waiting += ast.iter_child_nodes(node)
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                yield names.get(node.func.id)
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                yield getattr(names.get(node.value.id), node.attr, None)


def test_after_the_command_every_kernel_is_there_and_no_input_compiles_another():
    done = in_new_process("-m", "robustmp", "compile")
    folder = caching.require_folder()
    assert done.stdout.startswith("Compiled ") and str(folder) in done.stdout and not done.stderr
    kept = {"robustmp." + path.name.rsplit(".", 3)[0] for path in caching.kept(folder)}
    entries = [each for each in called_from_python() if isinstance(each, Kernel)]
    assert len(entries) > 50
    assert {f"{each.__module__}.{each.__name__}" for each in entries} - kept == set()
    assert in_new_process("-c", UNUSUAL).stdout == "[]\n"


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """A shared folder and a user's own. Permissions do not stop root, so a set says which open."""
    shared, own = tmp_path / "shared", tmp_path / "own"
    writable = {shared, own}
    shared.mkdir(), own.mkdir()
    monkeypatch.setattr(caching, "candidates", lambda: [shared, own])
    monkeypatch.setattr(caching, "_is_writable", writable.__contains__)
    monkeypatch.setattr(command, "rehearsals", lambda: [count_afresh])
    return shared, own, writable


def count_afresh():
    """Calls a kernel as a new process would. Gives whether that compiled it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiling, "COMPILED", [None])
        assert kernel(ranks.count_at_most.__wrapped__)(np.arange(5.0), 2.5) == 3
        return len(compiling.COMPILED) > 1


def test_a_user_who_cannot_write_to_the_installation_runs_its_kernels(run, folders):
    shared, own, writable = folders
    assert run("compile --jobs 1").out == f"Compiled 1 kernels; {shared} holds 1.\n"
    writable.remove(shared)
    assert not count_afresh() and not any(own.iterdir())
    writable.clear()
    assert not count_afresh()


def test_a_damaged_file_is_compiled_again(folders):
    assert count_afresh()
    (path,) = folders[0].iterdir()
    path.write_bytes(path.read_bytes()[:-100])
    assert count_afresh() and not count_afresh()


def test_with_no_writable_folder_the_command_says_so_and_a_fit_goes_on(run, folders):
    shared, _, writable = folders
    writable.clear()
    done = run("compile")
    assert done.status == 1 and str(shared) in done.err and "NUMBA_CACHE_DIR" in done.err
    assert count_afresh()


def test_a_full_disk_is_an_error_of_the_command_alone(run, folders, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", fail)
    done = run("compile --jobs 1")
    assert done.status == 1 and os.strerror(errno.ENOSPC) in done.err
    assert count_afresh()


def test_the_command_refuses_what_would_keep_nothing(run, monkeypatch):
    assert "--jobs must be" in run("compile --jobs 0").err
    monkeypatch.setenv("ROBUSTMP_PLAIN_NUMBA", "1")
    assert "ROBUSTMP_PLAIN_NUMBA" in run("compile").err
