"""The same calls on a real Dask cluster of processes on loopback."""

import os
import signal

import joblib
import pytest
from distributed import Client, LocalCluster

import robustmp as rm
from robustmp.core import workers
from robustmp.exact import rounds

X, y = rm.datasets.contaminated(44, 4)[:2]


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as c,
    ):
        yield c


@pytest.fixture(autouse=True)
def share_all_work(monkeypatch):
    monkeypatch.setattr(workers, "WORTH_SHARING", 0)


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize("method", ["tree", "cells"])
def test_a_cluster_gives_the_same_answer(client, method):
    local, before = rm.lts(X, y, method=method, n_jobs=1), tasks_run(client)
    with joblib.parallel_config(backend="dask"):
        assert rm.lts(X, y, method=method).to_dict() == local.to_dict()
    assert tasks_run(client) > before


@pytest.mark.filterwarnings("ignore:a worker was lost")
def test_the_piece_of_a_killed_worker_is_redone(client, monkeypatch, tmp_path):
    local, explore = rm.lts(X, y, method="cells", n_jobs=1), rounds._explore
    marker, here = tmp_path / "killed", os.getpid()

    def die_once(engine, nodes, *rest):
        if len(nodes) > 3 and os.getpid() != here and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return explore(engine, nodes, *rest)

    monkeypatch.setattr(rounds, "_explore", die_once)
    with joblib.parallel_config(backend="dask"):
        assert rm.lts(X, y, method="cells").to_dict() == local.to_dict()
    assert marker.exists()
