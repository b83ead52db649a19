import numpy as np
import pytest

import robustmp as rm
from robustmp.core import workers
from robustmp.methods import Resample


def clustered(n, p, share, seed=0):
    """A tight cluster of bad leverage points, which almost every elemental subset meets."""
    rng, bad = np.random.default_rng(seed), int(share * n)
    X, y = rng.normal(size=(n, p - 1)), rng.normal(size=n)
    X[:bad], y[:bad] = 0.1 * X[:bad], 0.1 * y[:bad] + 600
    X[:bad, 0] += 100
    return X, y


def test_basic_resampling_returns_an_elemental_fit():
    fit = rm.tau(*rm.datasets.contaminated(50, 4), method=Resample.basic(200))
    assert np.count_nonzero(np.abs(fit.residuals) < 1e-9) == 4
    assert (fit.converged, fit.certificate.work) == (False, 200)


def test_exhaustive_resampling_lists_the_local_minima():
    X, y = rm.datasets.contaminated(200, 2)
    fit = rm.tau(X, y, method=Resample.exhaustive(100))
    minima = fit.details["local_minima"]
    assert len(minima) == 2
    assert minima[0] == pytest.approx(rm.tau(X, y).lower_bound) != minima[1]


def test_diversification_escapes_a_cluster():
    X, y = clustered(400, 25, 0.3)
    slopes = [
        rm.s_estimate(X, y, method=Resample(80, diversify=flag, pena_yohai=False)).coef[0]
        for flag in (False, True)
    ]
    assert slopes == pytest.approx([6, 0], abs=0.5)


@pytest.mark.parametrize("estimator", [rm.s_estimate, rm.tau])
def test_the_deterministic_start_serves_where_no_random_one_is_clean(estimator):
    X, y = clustered(400, 40, 0.2)
    blind = estimator(X, y, method=Resample(50, diversify=False, pena_yohai=False))
    first, second = (estimator(X, y, method=Resample(0), random_state=seed) for seed in (0, 1))
    assert [blind.coef[0], first.coef[0]] == pytest.approx([6, 0], abs=0.5)
    assert np.array_equal(first.coef, second.coef)


@pytest.mark.parametrize("seed", range(4))
def test_subsamples_keep_the_better_of_two_close_valleys(seed):
    X, y = rm.datasets.contaminated(8000, 6, random_state=seed)
    whole = rm.s_estimate(X, y, method=Resample(starts=60, finalists=60, nested=False))
    assert rm.s_estimate(X, y, method="fast").objective <= whole.objective * (1 + 1e-9)


def test_the_answer_does_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(workers, "WORTH_SHARING", 0)
    X, y = rm.datasets.contaminated(4000, 5)
    one, two = (rm.tau(X, y, method="fast", n_jobs=jobs) for jobs in (1, 2))
    assert np.array_equal(one.coef, two.coef)


@pytest.mark.parametrize("n", [50, 20_000])
def test_no_time_at_all_still_gives_a_fit(n):
    fit = rm.tau(*rm.datasets.contaminated(n, 3), time_limit=0)
    assert fit.certificate.stop == "time limit"
    assert 0 < fit.objective < 3


def test_a_descent_that_does_not_converge_says_so():
    method = Resample(4, 0, max_iterations=1, semifinalists=0)
    with pytest.warns(UserWarning, match="did not converge"):
        fit = rm.tau(*rm.datasets.contaminated(50, 6), method=method)
    assert (fit.converged, fit.certificate.stop) == (False, "iteration limit")


@pytest.mark.parametrize("options", [{"steps": -1}, {"starts": 0, "pena_yohai": False}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match="Resample"):
        Resample(**options)


def test_the_semifinal_finds_minima_that_two_steps_rank_too_low():
    methods, found = (Resample(), Resample(semifinalists=0), Resample.exhaustive(200)), []
    for data in np.random.default_rng(0).standard_cauchy((60, 80, 7)):
        found.append([rm.s_estimate(data[:, 1:], data[:, 0], method=m).objective for m in methods])
    with_it, without, _ = (found > np.min(found, axis=1, keepdims=True) * (1 + 1e-6)).sum(axis=0)
    assert 2 * with_it < without
