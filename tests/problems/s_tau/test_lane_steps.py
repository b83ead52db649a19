import numpy as np
import pytest

from robustmp.core.random import stream
from robustmp.problems.s_tau.lane_starts import elemental_fits
from robustmp.problems.s_tau.lane_steps import improve
from tests import scale_cases as cases

every_loss = pytest.mark.parametrize(
    ("name", "family"), [("S", "bisquare"), ("tau", "optimal"), ("S", "lqq")]
)


def drawn(rows, count, pool=None):
    pool = np.arange(rows.shape[1]) if pool is None else pool
    return elemental_fits(rows, pool, count, stream(np.random.default_rng(0)))


def posed(name, family, n=300, p=7):
    rng = np.random.default_rng(1)
    X, y = rng.normal(size=(n, p - 1)), rng.standard_t(2, size=n)
    return cases.posed(name, family, X, y)[0]


def objectives(problem, thetas):
    return np.array([problem.evaluate(-theta[:-1]).objective for theta in thetas.T])


def test_an_elemental_fit_passes_through_p_rows_and_the_pool_is_used_evenly():
    rows = np.random.default_rng(0).normal(size=(6, 40))
    through = np.abs(drawn(rows, 2003, np.arange(0, 40, 2)).T @ rows) < 1e-10
    assert (through.sum(axis=1) == 5).all()
    assert not through[:, 1::2].any()
    assert through[:, ::2].mean(axis=0) == pytest.approx(0.25, abs=0.04)


def test_elemental_fits_find_the_rows_of_a_rare_level():
    rows = np.random.default_rng(0).normal(size=(4, 200))
    rows[1] = np.arange(200) >= 197
    through = np.abs(drawn(rows, 300).T @ rows) < 1e-10
    assert (through.sum(axis=1) == 3).all()
    assert through[:, 197:].any(axis=1).all()
    assert through[:, 197:].mean(axis=0) == pytest.approx(1 / 3, abs=0.1)


def test_a_coefficient_that_the_pool_does_not_determine_is_left_at_zero():
    rows = np.random.default_rng(0).normal(size=(4, 30))
    rows[1, :20] = 0
    thetas = drawn(rows, 20, np.arange(20))
    assert not thetas[1].any()
    assert ((np.abs(thetas.T @ rows) < 1e-10).sum(axis=1) == 2).all()


@every_loss
@pytest.mark.parametrize("steps", [0, 2])
def test_values_and_misses_belong_to_the_fits_that_are_returned(name, family, steps):
    problem, misses = posed(name, family), np.zeros(300)
    thetas = drawn(problem.rows, 21)
    values = improve(problem.loss, problem.rows, thetas, steps, misses)
    assert values == pytest.approx(objectives(problem, thetas), rel=1e-3)
    sizes = np.abs(thetas.T @ problem.rows)
    sizes /= np.median(sizes, axis=1, keepdims=True)
    assert (misses >= (sizes > 1.2).sum(axis=0)).all()
    assert (misses <= (sizes > 1 / 1.2).sum(axis=0)).all()


@every_loss
def test_a_step_is_least_squares_with_the_weights_of_the_fit_before(name, family):
    problem = posed(name, family)
    before, x, y = drawn(problem.rows, 11), problem.rows[:-1].T, problem.rows[-1]
    after = before.copy()
    improve(problem.loss, problem.rows, after, 1)
    for old, new in zip(before.T, after.T, strict=True):
        roots = np.sqrt(problem.weigh(old @ problem.rows)[2])
        expected = np.linalg.lstsq(x * roots[:, None], y * roots)[0]
        assert -new[:-1] == pytest.approx(expected, abs=1e-3 * np.abs(old).max())


def test_an_exact_fit_stays_and_ranks_first():
    rng = np.random.default_rng(0)
    X = rng.integers(-9, 9, size=(40, 2)).astype(float)
    problem = cases.posed("S", "bisquare", X, X @ [2, -1] + (np.arange(40) < 12) * 30)[0]
    thetas = drawn(problem.rows, 40)
    values = improve(problem.loss, problem.rows, thetas, 3, np.zeros(40))
    assert np.isfinite(thetas).all()
    assert problem.evaluate(-thetas[:-1, values.argmin()]).objective == 0
