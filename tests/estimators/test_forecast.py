import numpy as np
import pytest

import robustmp as rm
from robustmp.exact import cells


@pytest.mark.parametrize(
    ("name", "n", "p", "engine"),
    [
        ("lts", 26, 12, "tree"),
        ("lts", 2000, 2, "cells"),
        ("lms", 16, 8, "enumerate"),
        ("lms", 500, 3, "cells"),
    ],
)
def test_the_default_call_picks_an_engine_that_closes(name, n, p, engine):
    fit = getattr(rm, name)(*rm.datasets.contaminated(n, p)[:2])
    assert (fit.certificate.method, fit.status) == (engine, "optimal")


@pytest.mark.parametrize("name", ["lts", "lms", "mcd", "ltad", "tau", "s_estimate"])
def test_the_default_call_skips_a_hopeless_proof(name):
    data = np.random.default_rng(0).normal(size=(200, 14))
    given = (data,) if name in ("mcd", "ltad") else (data[:, 1:], data[:, 0])
    assert getattr(rm, name)(*given).certificate.stop == "no proof in reach"


@pytest.mark.parametrize("h", [500, 502])
def test_a_search_closes_on_far_rows_that_its_warm_start_missed(h):
    fit = rm.lts(*rm.datasets.flat_sphere(1000)[:2], h=h, method="exact", time_limit=60)
    assert fit.status == "optimal"
    assert fit.certificate.stop != "time limit"


def test_a_search_ends_although_rounding_keeps_its_last_cells_open(monkeypatch):
    X, y = rm.datasets.flat_sphere(1000)[:2]
    optimum = rm.lts(X, y, method="cells").objective
    monkeypatch.setattr(cells, "_has_left", lambda *_: False)
    fit = rm.lts(X, y, method="cells", time_limit=60)
    assert (fit.status, fit.certificate.stop == "time limit") == ("optimal", False)
    assert fit.lower_bound <= optimum
