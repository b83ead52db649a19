import json
import math
import pickle
import signal
from itertools import combinations

import numpy as np
import pytest

import robustmp as rm
from robustmp.methods import Enumerate, Fsa, Gibbs, Metropolis, Random, Relax

SEARCHES = [Relax(starts=30), Fsa(starts=10), Gibbs(3000), Metropolis(3000), Random(3000)]
every_method = pytest.mark.parametrize("method", [*SEARCHES, Enumerate()], ids=lambda m: m.name)
POINTS = np.random.default_rng(0).normal(size=(11, 2))


def spread(rows):
    return POINTS[rows].var(axis=0).sum()


def spread_gradient(weights):
    return ((POINTS - weights @ POINTS / 4) ** 2).sum(axis=1) / 4


BEST = min(map(list, combinations(range(11), 4)), key=spread)


@every_method
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-20, 0), (1e6, -1e9)])
def test_the_best_subset_is_found_in_any_units(method, scale, shift):
    best = rm.minimize_subset(
        lambda rows: scale * spread(rows) + shift,
        11,
        4,
        gradient=lambda weights: scale * spread_gradient(weights),
        method=method,
    )
    assert (best.subset.tolist(), best.objective) == (BEST, scale * spread(BEST) + shift)
    assert best.status == ("optimal" if method.name == "enumerate" else "heuristic")


def test_auto_enumerates_few_subsets_and_otherwise_searches():
    assert rm.minimize_subset(spread, 11, 4).status == "optimal"
    assert rm.minimize_subset(spread, 11, 11).objective == spread(np.arange(11))
    costs = np.random.default_rng(0).permutation(24)
    for gradient, name in [(None, "metropolis"), (lambda weights: costs, "relax")]:
        best = rm.minimize_subset(lambda rows: costs[rows].sum(), 24, 8, gradient=gradient)
        assert (best.objective, best.certificate.method) == (28, name)


@every_method
@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (lambda: math.nan, "returned NaN"),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (str, "returned ''"),
    ],
)
def test_a_failing_objective_names_the_subset(method, bad, message):
    def objective(rows):
        return bad() if rows.tolist() == BEST else spread(rows)

    with pytest.raises(ValueError, match=message) as caught:
        rm.minimize_subset(objective, 11, 4, gradient=spread_gradient, method=method)
    assert f"subset {BEST}" in str(caught.value)


@every_method
def test_inf_forbids_a_subset(method):
    def objective(rows):
        return math.inf if BEST[0] in rows else spread(rows)

    best = rm.minimize_subset(objective, 11, 4, gradient=spread_gradient, method=method)
    assert best.objective == min(map(objective, map(list, combinations(range(11), 4))))
    with pytest.raises(ValueError, match="inf on every subset"):
        rm.minimize_subset(lambda rows: math.inf, 11, 4, gradient=spread_gradient, method=method)


@every_method
def test_after_ctrl_c_the_objective_is_left_alone_and_the_best_so_far_returned(method):
    values = []

    def objective(rows):
        values.append(spread(rows))
        if len(values) == 2:
            signal.raise_signal(signal.SIGINT)
        return values[-1]

    best = rm.minimize_subset(objective, 11, 4, gradient=spread_gradient, method=method)
    assert (best.certificate.stop, best.status) == ("interrupted", "heuristic")
    assert len(values) <= 3
    assert best.objective == min(values)


def test_an_objective_may_change_the_array_it_is_given():
    def objective(rows):
        value, rows[:] = spread(rows), 0
        return value

    assert rm.minimize_subset(objective, 11, 4, method=Gibbs(3000)).subset.tolist() == BEST


@pytest.mark.parametrize(
    ("n", "size", "options", "message"),
    [
        (11, 0, {}, "1 <= size <= n"),
        (11, 2.5, {}, "integers"),
        (11, 4, {"method": "relax"}, "needs a gradient"),
        (11, 4, {"method": "relax", "gradient": lambda w: w[:3]}, r"shape \(11,\)"),
        (11, 4, {"method": "relax", "gradient": lambda w: w * np.nan}, "gradient returned NaN"),
        (11, 4, {"method": "tree"}, "no method 'tree'"),
        (100, 50, {"method": "exact"}, "too many"),
    ],
)
def test_bad_requests_are_refused(n, size, options, message):
    with pytest.raises(ValueError, match=message):
        rm.minimize_subset(spread, n, size, **options)


def test_the_result_holds_none_of_the_users_code():
    best = pickle.loads(pickle.dumps(rm.minimize_subset(lambda rows: spread(rows), 11, 4)))
    assert json.loads(json.dumps(best.to_dict(), allow_nan=False))["subset"] == BEST
    assert "Proven optimal" in best.summary()
