"""What relax, fsa, gibbs, metropolis and random have in common."""

from itertools import combinations

import numpy as np
import pytest

import robustmp as rm
from robustmp.methods import Fsa, Gibbs, Metropolis, Random, Relax
from tests.subset_cases import OPTIMA, weighted_fit

SHORT = [Relax(starts=100), Fsa(starts=50), Gibbs(100_000), Metropolis(100_000)]
short_searches = pytest.mark.parametrize("method", SHORT, ids=lambda method: method.name)


@pytest.mark.filterwarnings("ignore:with only")
@pytest.mark.parametrize("method", ["relax", "fsa", "gibbs", "metropolis"])
@pytest.mark.parametrize("name", ["wood", "aircraft", "salinity", "starsCYG"])
def test_the_defaults_reach_the_proven_optima(name, method):
    table, (lts, mcd) = rm.datasets.load(name), OPTIMA[name]
    fit = rm.lts(table.X, table.y, method=method, n_jobs=1)
    assert (fit.objective, fit.status) == (pytest.approx(lts), "heuristic")
    assert rm.mcd(table.data, method=method, n_jobs=1).objective == pytest.approx(mcd, abs=1e-6)


@pytest.mark.parametrize("method", ["gibbs", "metropolis"])
def test_the_chains_reach_the_lms_optimum(method):
    table = rm.datasets.load("stackloss")
    assert rm.lms(table.X, table.y, method=method).objective == pytest.approx(0.702381, abs=1e-6)


@pytest.mark.parametrize(
    "method", [Relax(starts=3), Fsa(starts=1), Gibbs(3000), Metropolis(500), Random(20)], ids=repr
)
def test_even_a_poor_search_does_not_depend_on_units(method):
    data = rm.datasets.shifted_normal(60, 4, shift=2)
    other = data * [1e-6, 3.0, 1e7, 1e3] + [0, 1e4, -1e9, 5]
    for estimate in (rm.mcd, lambda z, **options: rm.lts(z[:, :-1], z[:, -1], **options)):
        assert (
            estimate(data, method=method).support == estimate(other, method=method).support
        ).all()


@short_searches
@pytest.mark.parametrize("seed", range(4))
def test_ties_duplicates_and_rare_dummies_are_searched_exactly(method, seed):
    rng = np.random.default_rng(seed)
    X = np.column_stack([rng.integers(0, 4, 13), np.arange(13) < 2]).astype(float)
    y = rng.integers(0, 9, 13).astype(float)
    X[-1], y[-1] = X[-2], y[-2]
    design = np.column_stack([np.ones(13), X])
    least = min(
        ((y[rows] - design[rows] @ weighted_fit(design[rows], y[rows], np.ones(9))) ** 2).sum()
        for rows in map(list, combinations(range(13), 9))
    )
    fit = rm.lts(X, y, h=9, method=method)
    assert (fit.objective, fit.support.sum()) == (pytest.approx(least), 9)


@short_searches
def test_an_exact_fit_is_found(method):
    x = np.arange(1.0, 17)
    fit = rm.lts(x, np.append(x[:-1], 1000), method=method)
    assert (fit.exact_fit, fit.outliers.sum(), fit.coef[0]) == (True, 1, pytest.approx(1))
    plane = rm.mcd(np.column_stack([x, np.where(x < 12, 2 * x, x**2)]), method=method)
    assert (plane.exact_fit, plane.outliers.sum()) == (True, 5)
    assert rm.mcd([4.0] * 7 + [1, 2, 9], method=method).location == pytest.approx(4)


@short_searches
@pytest.mark.parametrize(("outlier", "noise"), [(1e3, 1.0), (1e100, 1.0), (10.0, 1e-8)])
def test_the_range_of_the_residuals_costs_no_accuracy(method, outlier, noise):
    rng = np.random.default_rng(1)
    X, errors = rng.normal(size=(18, 2)), rng.normal(size=18)
    shift = np.arange(18) < 3
    least = rm.lts(X, errors + 100 * shift, method="enumerate").objective
    fit = rm.lts(X, X.sum(axis=1) + noise * errors + outlier * shift, method=method)
    assert fit.objective / noise**2 == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize("method", ["relax", "fsa", "gibbs", "metropolis", "random"])
def test_a_time_limit_of_zero_still_gives_a_fit(method):
    X, y = rm.datasets.contaminated(3000, 3)
    fit = rm.lts(X, y, method=method, time_limit=0)
    assert (fit.certificate.stop, fit.support.sum()) == ("time limit", fit.h)


@pytest.mark.parametrize(
    "method", [Relax(starts=150), Fsa(starts=12), Metropolis(800_000, chains=4)], ids=repr
)
def test_the_answer_does_not_depend_on_the_workers(method):
    data = rm.datasets.shifted_normal(250, 6, shift=1)
    one, two = (rm.mcd(data, method=method, n_jobs=n_jobs) for n_jobs in (1, 2))
    assert one.to_dict() == two.to_dict()


@pytest.mark.parametrize("method", ["relax", "fsa"])
def test_a_search_that_could_not_end_is_refused(method):
    with pytest.raises(ValueError, match="use method='fast'"):
        rm.lts(*rm.datasets.contaminated(300_000, 2), method=method)


@pytest.mark.parametrize("concentrate", [False, True])
def test_fsa_ends_where_no_swap_helps(concentrate):
    data = rm.datasets.shifted_normal(30, 3)
    fit = rm.mcd(data, method=Fsa(starts=1, concentrate=concentrate))
    kept = np.flatnonzero(fit.support)
    for slot, row in np.ndindex(len(kept), 30):
        if not fit.support[row]:
            swapped = np.append(np.delete(kept, slot), row)
            assert np.linalg.slogdet(np.cov(data[swapped].T))[1] >= fit.objective


@pytest.mark.parametrize(
    "make",
    [
        lambda: Relax(starts=-1),
        lambda: Relax(swaps="two"),
        lambda: Fsa(starts=0),
        lambda: Gibbs(schedule="linear"),
        lambda: Metropolis(temperature=0),
        lambda: Metropolis(evaluations=10, chains=20),
        lambda: Random(evaluations=1.5),
    ],
)
def test_bad_options_are_refused(make):
    with pytest.raises(ValueError, match="must be"):
        make()
