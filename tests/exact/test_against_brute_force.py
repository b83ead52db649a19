import numpy as np
import pytest

import robustmp as rm
from robustmp.methods import Cells, Enumerate, Tree
from tests import oracles, posing

SEEDS = range(8)


def shape(seed, most_rows):
    rng = np.random.default_rng(seed)
    n, k, intercept = rng.integers(8, most_rows + 1), rng.integers(1, 4), seed % 4 != 3
    return int(n), int(k), intercept, int(rng.integers(k + 2 + (n > 10), n))


def starts(problem, optimum, seed):
    bad = posing.bad_start(problem, seed)
    return bad, posing.barely_beaten(bad, problem, optimum)


@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_lts_engines_find_and_prove_the_optimum_from_a_bad_start(kind, seed):
    n, k, intercept, h = shape(seed, 13)
    X, y = oracles.regression(kind, seed, n, k)
    optimum, problem = oracles.lts(X, y, h, intercept), posing.regression("lts", X, y, h, intercept)
    for start in starts(problem, optimum, seed):
        for method in (Tree(), Cells(), Enumerate()):
            posing.assert_closed(posing.prove(method, problem, start), optimum)


@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_lms_engines_find_and_prove_the_optimum_from_a_bad_start(kind, seed):
    n, k, intercept, h = shape(seed, 10)
    X, y = oracles.regression(kind, seed, n, k)
    optimum, problem = oracles.lms(X, y, h, intercept), posing.regression("lms", X, y, h, intercept)
    for start in starts(problem, optimum, seed):
        for method in (Cells(), Enumerate()):
            posing.assert_closed(posing.prove(method, problem, start), optimum)


@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_mcd_engines_find_and_prove_the_optimum_from_a_bad_start(kind, seed):
    n, k, _, h = shape(seed, 15)
    data = oracles.points(kind, seed, n, k + 1)
    optimum, problem = oracles.mcd(data, h), posing.scatter(data, h)
    for start in starts(problem, optimum, seed):
        for method in (Tree(), Enumerate()):
            posing.assert_closed(posing.prove(method, problem, start), optimum, logarithmic=True)


@pytest.mark.parametrize("name", ["lts", "lms"])
@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_constrained_fits_equal_the_constrained_brute_force(name, kind, seed):
    rng = np.random.default_rng(seed)
    X, y = oracles.regression(kind, seed, 10, 2)
    low, total = rng.normal(size=2)
    rows = {"include": (0,), "exclude": (9,)} if seed % 2 else {}
    constraints = rm.Constraints(bounds={0: (low, None)}, linear=[([1, 1], None, total)], **rows)
    limits = np.array([[0.0, -1, 0], [0, 1, 1]]), np.array([-low, total])
    optimum = getattr(oracles, name)(X, y, 7, limits=limits, **rows)
    problem = posing.regression(name, X, y, 7, constraints=constraints)
    for start in starts(problem, optimum, seed):
        posing.assert_closed(posing.prove(Cells(), problem, start), optimum)
    fit = getattr(rm, name)(X, y, h=7, constraints=constraints, method="exact")
    posing.assert_closed((fit.objective, fit.lower_bound), optimum)
    for coef in (fit.coef, fit.reweighted.coef):
        assert coef[0] >= low and coef.sum() <= total + 1e-8


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_keeps_rows_that_are_forced_in(seed):
    X, y = oracles.regression(oracles.KINDS[seed % 6], seed, 13, 2)
    rows = {"include": (0, 1), "exclude": (12,)}
    problem = posing.regression("lts", X, y, 8, constraints=rm.Constraints(**rows))
    found = posing.prove(Tree(), problem, posing.bad_start(problem))
    posing.assert_closed(found, oracles.lts(X, y, 8, **rows))


@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_cells_and_the_tree_agree_beyond_brute_force(kind, seed):
    X, y = oracles.regression(kind, seed, 36, 2)
    problem = posing.regression("lts", X, y, 20)
    optimum, _ = posing.prove(Tree(), problem, posing.bad_start(problem))
    for start in starts(problem, optimum, seed):
        posing.assert_closed(posing.prove(Cells(), problem, start), optimum)


@pytest.mark.parametrize("name", ["lts", "lms"])
def test_cells_reach_an_optimum_on_another_face(name):
    rng = np.random.default_rng(0)
    x = np.append(rng.uniform(-1, 1, 5), rng.uniform(-0.01, 0.01, 6))
    y = np.append(0.01 * rng.normal(size=5), 1e3 * x[5:] + 1e-3 * rng.normal(size=6))
    problem = posing.regression(name, x[:, None], y, 5)
    flat = problem.refit(np.arange(11) < 5)
    optimum = getattr(oracles, name)(x[:, None], y, 5)
    assert problem.units.to_user(flat.objective) > 2 * optimum
    posing.assert_closed(posing.prove(Cells(), problem, flat), optimum)


@pytest.mark.parametrize(
    ("name", "method"), [("lts", Tree()), ("lts", Cells()), ("lms", Cells()), ("mcd", Tree())]
)
def test_a_search_stopped_early_never_reports_a_bound_above_the_optimum(name, method):
    X, y = oracles.regression("gaussian", 1, 40, 3)
    data = np.column_stack([X, y])
    problem = posing.scatter(data, 22) if name == "mcd" else posing.regression(name, X, y, 22)
    start = posing.bad_start(problem)
    optimum, _ = posing.prove(method, problem, start)
    stopped = [posing.prove(method, problem, start, work) for work in np.geomspace(1, 3e8, 12)]
    assert all(bound <= optimum <= objective + 1e-7 for objective, bound in stopped)
    assert sum(bound < optimum - 1e-3 for _, bound in stopped) >= 3


@pytest.mark.parametrize("method", [Tree(), Cells()])
def test_a_wide_gap_still_gives_a_true_bound(method):
    for seed in SEEDS:
        X, y = oracles.regression("gaussian", seed, 14, 2)
        problem = posing.regression("lts", X, y, 9)
        objective, bound = posing.prove(method, problem, posing.bad_start(problem), gap=0.5)
        assert 0.5 * objective <= bound <= oracles.lts(X, y, 9) * (1 + 1e-9)
