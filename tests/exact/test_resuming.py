"""Checkpoints: a search that is stopped and resumed proves what an unbroken one does."""

import json
import shutil
import signal
import subprocess
import sys
from itertools import count, cycle
from pathlib import Path

import numpy as np
import pytest

import robustmp as rm
from robustmp.cli import main
from robustmp.core import checkpoint, workers
from robustmp.core.run import Run
from robustmp.dispatch.resuming import open_checkpoint
from robustmp.exact import rounds
from robustmp.exact.driver import Driver
from robustmp.problems.common import directions
from tests import oracles, posing
from tests.exact.stored_checkpoints import FOLDER, OPTIMUM, STARS, H

X, Y = rm.datasets.contaminated(40, 4)[:2]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.ckpt"


@pytest.fixture
def short_rounds(monkeypatch):
    monkeypatch.setattr(rounds, "_LEAST_QUOTA", 1.0)


@pytest.fixture
def other_axes(monkeypatch):
    """As on a machine whose SVD gives the axes in another order, and with other signs."""
    axes, turns = directions.choose_axes, count(1)

    def turned(*arguments):
        found = axes(*arguments)
        found[:, :-1] = np.roll(found[:, :-1], next(turns), axis=1) * -1.5
        return found

    monkeypatch.setattr(directions, "choose_axes", turned)


def ctrl_c_after(reports):
    """The heuristic reports once for LTS and the MCD, or else twice. A search does each round."""
    seen = count(1)

    def watch(state):
        if next(seen) == reports:
            raise KeyboardInterrupt

    return watch


def stopped(path, method="cells", **options):
    fit = rm.lts(X, Y, method=method, checkpoint=path, progress=ctrl_c_after(2), **options)
    assert fit.certificate.stop == "interrupted" and fit.certificate.work > 0
    return fit


def rewrite(path, change):
    arrays = dict(np.load(path))
    header = json.loads(arrays["header"].tobytes())
    change(header, arrays)
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
    with path.open("wb") as file:
        np.savez(file, **arrays)


def assert_refused(path, cause, call):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        call()
    assert path.read_bytes() == before


def through_a_file_each_round(engine, problem, start, path):
    """The objective and bound in the user's units, and the states that were saved."""
    run, states = Run(n_jobs=1), []
    search = engine.begin(problem, start, run.gap)
    while not search.stop(run, np.inf):
        search.advance(run, np.inf)
        arguments = (path, problem, engine.name, "any", (engine.name,), run.gap)
        Driver(search, run)._save(open_checkpoint(*arguments))
        states.append(open_checkpoint(*arguments).saved)
        search = engine.resume(problem, states[-1], run.gap)
    path.unlink(missing_ok=True)
    return tuple(map(problem.units.to_user, (search.best.objective, search.bound))), states


@pytest.mark.usefixtures("short_rounds", "other_axes")
@pytest.mark.parametrize("engine", [rm.methods.Cells(), rm.methods.Tree()], ids=lambda e: e.name)
@pytest.mark.parametrize("kind", oracles.KINDS)
def test_no_node_is_lost_or_misread_when_every_round_is_resumed(engine, kind, path, monkeypatch):
    x, y = oracles.regression(kind, 1, 13, 2)
    problem, optimum = posing.regression("lts", x, y, 8), oracles.lts(x, y, 8)
    monkeypatch.setattr(type(problem), "polish", lambda p, fit: fit.or_better(p.refit(fit.support)))
    start = posing.barely_beaten(posing.bad_start(problem), problem, optimum)
    found, states = through_a_file_each_round(engine, problem, start, path)
    posing.assert_closed(found, optimum)
    assert len(states) > 1 or optimum < 1e-12


@pytest.mark.usefixtures("short_rounds", "other_axes")
def test_the_search_of_a_degenerate_cell_is_saved_too(path):
    x, y = oracles.regression("gaussian", 0, 14, 3)
    x[:, 0] = np.arange(14) >= 11
    loose = rm.Constraints(bounds={1: (-1e3, None)})
    problem = posing.regression("lts", x, y, 8, constraints=loose)
    start = problem.polish(posing.bad_start(problem))
    found, states = through_a_file_each_round(rm.methods.Cells(), problem, start, path)
    posing.assert_closed(found, oracles.lts(x, y, 8))
    assert any(state["inner"] and state["inner"]["work"] for state in states)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("lts", "tree"),
        ("lts", "cells"),
        ("lms", "cells"),
        ("mcd", "tree"),
        ("mcd", "cells"),
        ("ltad", "cells"),
    ],
)
def test_an_interrupted_call_goes_on_with_any_number_of_workers(name, method, path, monkeypatch):
    monkeypatch.setattr(workers, "WORTH_SHARING", 0)
    given = {"mcd": (np.column_stack([X, Y]),), "ltad": (rm.datasets.shifted_normal(200, 4),)}
    if (name, method) == ("mcd", "cells"):
        given["mcd"] = (rm.datasets.shifted_normal(300, 2),)
    given, estimator = given.get(name, (X, Y)), getattr(rm, name)
    whole = estimator(*given, method=method).certificate
    calls, options = [], {"method": method, "checkpoint": path}
    reports = 2 if name in ("lts", "mcd") else 3
    for jobs in cycle((1, 3, 2)):
        calls.append(
            estimator(*given, **options, n_jobs=jobs, progress=ctrl_c_after(reports)).certificate
        )
        if calls[-1].stop != "interrupted":
            break
    assert len(calls) > 1 and calls[-1].status == "optimal" and calls[-1].start == "checkpoint"
    assert calls[-1].objective == pytest.approx(whole.objective, rel=1e-9)
    assert sorted(call.work for call in calls) == [call.work for call in calls]
    assert sorted(call.lower_bound for call in calls) == [call.lower_bound for call in calls]
    assert calls[-1].work == pytest.approx(whole.work, rel=0.25)


@pytest.mark.parametrize("name", ["lts", "s_estimate", "mm"])
def test_a_time_limit_of_zero_saves_and_a_finished_search_is_not_repeated(name, path, monkeypatch):
    def call(**options):
        fit = getattr(rm, name)(STARS.X, STARS.y, method="exact", checkpoint=str(path), **options)
        return getattr(fit, "initial", fit).certificate

    assert call(time_limit=0).stop == "time limit"
    proven = call()
    monkeypatch.delattr(rounds.Rounds, "step")
    assert proven.status == "optimal" and proven.start == "checkpoint"
    assert (call().lower_bound, call().work) == (proven.lower_bound, proven.work)


def test_a_process_that_is_killed_while_it_writes_leaves_the_last_file(path):
    script = """if True:
        import os, signal, sys, numpy as np, robustmp as rm
        from robustmp.core import checkpoint
        checkpoint.SECONDS_BETWEEN_SAVES, savez, saves = 0, np.savez, []
        def die_in_the_third(file, **arrays):
            saves.append(savez(file, **arrays))
            if len(saves) == 3:
                file.truncate(100)
                os.kill(os.getpid(), signal.SIGKILL)
        np.savez = die_in_the_third
        rm.lts(*rm.datasets.contaminated(40, 4)[:2], method="tree", checkpoint=sys.argv[1])
    """
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == -signal.SIGKILL
    assert rm.lts(X, Y, method="tree", checkpoint=path, time_limit=0).certificate.work > 0
    fit = rm.lts(X, Y, method="exact", checkpoint=path)
    assert fit.status == "optimal" and fit.objective == pytest.approx(rm.lts(X, Y).objective)


def test_a_failed_save_warns_and_the_search_goes_on(path, monkeypatch):
    savez, saves = np.savez, count()

    def disk_fills(file, **arrays):
        if next(saves):
            raise OSError(28, "No space left on device")
        savez(file, **arrays)

    monkeypatch.setattr(np, "savez", disk_fills)
    with pytest.warns(UserWarning, match="No space left.*earlier state"):
        assert rm.lts(X, Y, method="tree", checkpoint=path).status == "optimal"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"y": np.append(Y[:-1], Y[-1] + 1e-9)}, "other data"),
        ({"y": 2 * Y}, "other data"),
        ({"y": Y + 1}, "other data"),
        ({"X": X[::-1], "y": Y[::-1]}, "other data"),
        ({"X": X[1:], "y": Y[1:]}, "n = 40, not 39"),
        ({"h": 30}, "h = 22, not 30"),
        ({"gap": 0.1}, "gap = 1e-06, not 0.1"),
        ({"fit_intercept": False}, "other options"),
        ({"constraints": rm.Constraints(bounds={0: (0, None)})}, "other constraints"),
        ({"constraints": rm.Constraints(include=[0])}, "other constraints"),
        ({"constraints": rm.Constraints(bounds={0: (1, 1)})}, "other constraints"),
        ({"method": "tree"}, "method 'cells', not 'tree'"),
    ],
)
def test_a_file_for_other_data_or_options_is_refused_and_kept(change, cause, path):
    stopped(path)
    arguments = {"X": X, "y": Y, "method": "cells", "checkpoint": path} | change
    assert_refused(path, cause, lambda: rm.lts(**arguments))


def test_a_file_for_another_estimator_or_loss_is_refused(path):
    rm.s_estimate(X, Y, method="exact", checkpoint=path, time_limit=0)
    options = {"method": "exact", "checkpoint": path}
    assert_refused(path, "'s_estimate', not 'lms'", lambda: rm.lms(X, Y, **options))
    assert_refused(path, "other options", lambda: rm.s_estimate(X, Y, rho="optimal", **options))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda header, _: header.update(version=99), "format version 99"),
        (lambda header, _: header["search"].pop("floor"), "damaged"),
        (lambda _, arrays: arrays["search.coordinates.layout"].__imul__(2), "lays out"),
        (lambda _, arrays: arrays.update({"search.nodes": np.zeros((1, 3))}), "lays out"),
        (lambda _, arrays: arrays.update({"search.nodes": np.array([print])}), "damaged"),
    ],
    ids=["version", "field", "layout", "width", "pickle"],
)
def test_a_file_that_cannot_be_read_as_it_was_meant_is_refused(change, cause, path):
    stopped(path)
    rewrite(path, change)
    assert_refused(path, cause, lambda: rm.lts(X, Y, method="cells", checkpoint=path))


def test_a_damaged_or_foreign_file_is_refused(path):
    stopped(path)
    whole = path.read_bytes()
    at = whole.index(np.load(path)["search.nodes"].tobytes()[:64]) + 20
    flipped = whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]
    for content in (whole[: len(whole) // 2], flipped, b"x,y\n1,2\n"):
        path.write_bytes(content)
        assert_refused(path, "damaged", lambda: rm.lts(X, Y, method="cells", checkpoint=path))


@pytest.mark.parametrize("method", ["auto", "fast", "enumerate", "milp", rm.methods.Tabu()])
def test_other_methods_are_refused_before_they_start(method, path):
    with pytest.raises(ValueError, match=r"cannot be saved.*'exact', 'cells', 'tree' can"):
        rm.lts(X, Y, method=method, checkpoint=path, progress=pytest.fail)
    assert not path.exists()


def test_a_path_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "file", "", 3):
        with pytest.raises(ValueError, match=r"cannot write|checkpoint must be"):
            rm.lts(X, Y, method="exact", checkpoint=path, progress=pytest.fail)


def test_exact_takes_an_engine_that_can_be_saved(path):
    heart = rm.datasets.load("heart")
    assert rm.lms(heart.X, heart.y, method="exact").certificate.method == "enumerate"
    assert rm.lms(heart.X, heart.y, method="exact", checkpoint=path).certificate.method == "cells"


def test_the_command_goes_on_from_its_file(path, capsys):
    words = ["lts", str(STARS.path), "--method", "exact", "--checkpoint", str(path), "--json"]
    assert main([*words, "--time-limit", "0"]) == main(words) == 0
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert first["stop"] == "time limit"
    assert (second["status"], second["start"]) == ("optimal", "checkpoint")


@pytest.mark.usefixtures("other_axes")
@pytest.mark.parametrize("engine", ["cells", "tree"])
def test_the_stored_samples_resume_to_the_optimum(engine, path):
    shutil.copy(Path(FOLDER, f"v{checkpoint.VERSION}-{engine}.npz"), path)
    certificate = rm.lts(STARS.X, STARS.y, h=H, method="exact", checkpoint=path).certificate
    assert (certificate.method, certificate.start) == (engine, "checkpoint")
    assert certificate.start_objective > 1.001 * OPTIMUM
    posing.assert_closed((certificate.objective, certificate.lower_bound), OPTIMUM)
