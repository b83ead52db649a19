from fractions import Fraction

import numpy as np
import pytest

from robustmp.core import ranks, triangular
from robustmp.core.compensated import combinations
from robustmp.core.random import sample
from robustmp.problems.common.windows import tightest_window

SIZES = [1, 7, 8, 9, 31, 530]


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("kind", ["smooth", "ties", "zeros", "wild"])
def test_order_statistics_equal_a_sort_from_any_guess(n, kind):
    rng = np.random.default_rng(n)
    values = rng.exponential(size=n)
    values = {"ties": values.round(), "zeros": 0 * values, "wild": values**60}.get(kind, values)
    ordered, scratch = np.sort(values), np.empty(n)
    for k in rng.integers(1, n + 1, 10):
        for guess in (0.0, 1e-9, 1.0, 1e30, np.inf):
            assert ranks.kth_smallest(values, k, guess, scratch) == ordered[k - 1]
            threshold = ranks.separator(values, k, guess, scratch)
            assert ranks.trimmed_sum(values, k, threshold) == pytest.approx(ordered[:k].sum())
        assert ranks.smallest(values, k).sum() == k


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("d", [1, 2, 3, 6])
def test_vectorised_products_equal_numpy_and_write_nothing_past_the_end(n, d):
    rng = np.random.default_rng(n)
    rows, weights, direction = rng.normal(size=(d, n + 3)), rng.random(n), rng.normal(size=d)
    gram, out = np.zeros((d, d)), np.full(n + 9, -7.0)
    triangular.add_cross_products(gram, rows, weights)
    triangular.project(rows, direction, 2, out[:n])
    assert np.allclose(gram, np.triu(weights * rows[:, :n] @ rows[:, :n].T))
    assert np.allclose(out, [*direction @ rows[:, 2 : n + 2], *[-7.0] * 9])


@pytest.mark.parametrize("n", [3, 2000])
def test_a_dependent_column_gets_a_zero_pivot(n):
    a, b, c = np.random.default_rng(0).normal(size=(3, n))
    rows = np.array([a, b, a - 3 * b, c])
    factor = triangular.factor_of(rows, np.arange(n))
    assert np.allclose(factor.T @ factor, rows @ rows.T)
    assert (factor.diagonal() == 0).tolist() == [False, False, True, False]


@pytest.mark.parametrize("h", [2, 5, 11, 19, 20])
def test_the_tightest_window_is_found_beside_a_huge_value(h):
    values = np.sort(np.append(np.random.default_rng(h).normal(size=19), -1e15))
    best = min((values[i : i + h] for i in range(21 - h)), key=np.var)
    assert np.array_equal(tightest_window(values[::-1], h), best)


@pytest.mark.parametrize(("n", "size"), [(10, 10), (11, 10), (1000, 7), (5, 1)])
def test_a_sample_has_distinct_rows_and_can_reach_each(n, size):
    rng = np.random.default_rng(0)
    drawn = np.array([sample(n, size, rng) for _ in range(3000)])
    assert drawn.shape[1] == size and (np.diff(drawn) > 0).all()
    assert np.array_equal(np.unique(drawn), np.arange(n))


def test_a_sum_whose_rounding_errors_cancel_too_keeps_its_digits():
    row = np.array([1e13, -4e12, 1e12, 4e12])
    weights = np.array([-1.1228668941979598, -1.9249146757679414, -0.4709897610921674, 1.0])
    constant = np.array([-1.4539249146755006e-14])
    exact = sum(Fraction(a) * Fraction(b) for a, b in zip(row, weights, strict=True))
    found = combinations(list(row[:, None]), np.zeros(4), weights[:, None], constant)
    assert found[0, 0] == float(exact + Fraction(constant[0]))
