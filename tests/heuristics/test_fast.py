from functools import partial

import numpy as np
import pytest

import robustmp as rm
from robustmp.problems.common.scatter import border


@pytest.mark.parametrize("n", [700, 30_000])
def test_nested_subsamples_lead_to_the_proven_optimum_of_many_rows(n):
    X, y = rm.datasets.contaminated(n, 2, fraction=0.4)[:2]
    proven = rm.lts(X, y, method="cells")
    assert proven.status == "optimal"
    assert rm.lts(X, y, method="fast").objective == pytest.approx(proven.objective, rel=1e-5)


def test_no_single_swap_improves_the_mcd_that_is_returned():
    data = rm.datasets.shifted_normal(60, 5, fraction=0.2)
    fit = rm.mcd(data, method=rm.methods.Fast(starts=1, restarts=0))
    inside = np.flatnonzero(fit.support)
    swapped = [
        np.where(inside == i, j, inside) for i in inside for j in np.flatnonzero(~fit.support)
    ]
    assert min(np.linalg.slogdet(np.cov(data[rows].T))[1] for rows in swapped) >= fit.objective


def test_no_other_intercept_improves_the_lts_fit_that_is_returned():
    X, y = rm.datasets.contaminated(80, 6, fraction=0.4)[:2]
    fit = rm.lts(X, y, method=rm.methods.Fast(starts=1, restarts=0))
    windows = np.lib.stride_tricks.sliding_window_view(np.sort(fit.residuals), fit.h)
    assert fit.h * windows.var(axis=1).min() == pytest.approx(fit.objective)


def test_the_deterministic_starts_alone_resist_a_cluster_of_outliers():
    data = rm.datasets.shifted_normal(300, 20, fraction=0.35)
    fits = [rm.mcd(data, method=rm.methods.Fast(starts=0), random_state=seed) for seed in (0, 1)]
    assert fits[0].outliers[:105].all()
    assert fits[0].objective == fits[1].objective


def test_a_bad_option_is_named():
    with pytest.raises(ValueError, match=r"Fast\.starts must be an integer of at least 0"):
        rm.methods.Fast(starts=-1)


@pytest.mark.parametrize("digits", [1, 12])
def test_steps_on_the_border_alone_end_where_steps_on_all_rows_do(digits, monkeypatch):
    X, y = (part.round(digits) for part in rm.datasets.contaminated(30_000, 3)[:2])
    calls = partial(rm.lts, X, y, method="fast"), partial(rm.mcd, X, method="fast")
    bordered = [call().objective for call in calls]
    monkeypatch.setattr(border, "WORTH_IT", np.inf)
    assert bordered == pytest.approx([call().objective for call in calls], rel=1e-9)


@pytest.mark.parametrize("name", ["lts", "lms", "lta"])
def test_far_rows_that_steer_the_fit_get_starts_of_their_own(name):
    for seed in range(3):
        X, y = rm.datasets.flat_sphere(1000, random_state=seed)
        fit = getattr(rm, name)(X, y, h=500, method="fast", random_state=seed)
        on_the_plane = getattr(rm, name)(X[:500], y[:500], h=500)
        assert fit.objective <= on_the_plane.objective * (1 + 1e-6)


@pytest.mark.parametrize("name", ["lts", "mcd"])
@pytest.mark.parametrize("shape", [(900, 4), (9000, 4), (120, 40)])
def test_the_fit_is_the_same_on_any_number_of_cores(name, shape):
    X, y = rm.datasets.contaminated(*shape)
    given, quick = (X, y) if name == "lts" else (X,), rm.methods.Fast(starts=60, restarts=1)
    one, two = (getattr(rm, name)(*given, method=quick, n_jobs=jobs) for jobs in (1, 2))
    assert one.objective == two.objective and (one.support == two.support).all()


def test_no_single_swap_improves_the_mcd_of_wide_data():
    data = rm.datasets.shifted_normal(90, 38, fraction=0.1)
    fit = rm.mcd(data, method=rm.methods.Fast(starts=8, restarts=0))
    assert not fit.support[:9].any()
    inside = np.flatnonzero(fit.support)
    swapped = [
        np.where(inside == i, j, inside) for i in inside for j in np.flatnonzero(~fit.support)
    ]
    assert min(np.linalg.slogdet(np.cov(data[rows].T))[1] for rows in swapped) >= fit.objective


@pytest.mark.parametrize("shape", [(60, 3), (4000, 3), (200, 40)])
def test_a_search_with_no_time_still_gives_a_fit_and_its_objective(shape):
    X, y = rm.datasets.contaminated(*shape)
    fit = rm.lts(X, y, method="fast", time_limit=0)
    assert fit.certificate.stop == "time limit"
    assert fit.objective == pytest.approx(np.sort(fit.residuals**2)[: fit.h].sum())


@pytest.mark.parametrize("shape", [(60, 3), (4000, 3), (200, 40)])
def test_an_exact_fit_is_found_at_any_size(shape):
    X = np.random.default_rng(0).integers(-9, 10, shape).astype(float)
    y = X.sum(axis=1) + (np.arange(len(X)) % 10 == 0) * (50 + X[:, 0] ** 2)
    assert rm.lts(X, y, method="fast").objective == 0
    assert rm.mcd(np.column_stack([X, y]), method="fast").objective == -np.inf


def test_chains_reach_the_proven_optimum_where_plain_steps_from_the_same_starts_do_not():
    X, y = rm.datasets.contaminated(400, 5)
    proven = rm.lts(X, y, method="cells")
    assert proven.status == "optimal"

    def hits(chains):
        method = rm.methods.Fast(starts=40, finalists=8, restarts=0, chains=chains, swaps=False)
        found = [rm.lts(X, y, method=method, random_state=seed).objective for seed in range(20)]
        return np.isclose(found, proven.objective, rtol=1e-6).sum()

    assert hits(True) >= 15 > hits(False)


@pytest.mark.parametrize("shape", [(300, 4), (1000, 3)])
def test_walks_lead_lms_to_the_proven_optimum_of_many_rows(shape):
    X, y = rm.datasets.contaminated(*shape)
    proven = rm.lms(X, y, method="cells", start=np.arange(len(y)) % 2 == 0)
    assert proven.status == "optimal"
    for seed, jobs in enumerate((1, 2, 2)):
        fit = rm.lms(X, y, method="fast", random_state=seed, n_jobs=jobs)
        assert fit.objective == pytest.approx(proven.objective, rel=1e-6)


def test_walks_survive_a_rare_level_ties_and_a_far_row():
    X, y = (part.round() for part in rm.datasets.contaminated(200, 2))
    X = np.column_stack([X, np.arange(200) == 7])
    X[-1, 0] = 1e30
    fit, plain = (rm.lms(X, y, method=rm.methods.Fast(chains=each)) for each in (True, False))
    assert fit.objective == pytest.approx(np.sort(np.abs(fit.residuals))[fit.h - 1])
    assert fit.objective <= plain.objective * (1 + 1e-9)


@pytest.mark.parametrize("name", ["lts", "mcd"])
@pytest.mark.parametrize("n", [30, 400])
def test_tiny_residuals_are_searched_as_well_as_usual_ones(name, n):
    rng = np.random.default_rng(n)
    X, errors = rng.standard_normal((n, 3)), rng.standard_normal(n) + 8 * (np.arange(n) < n / 5)

    def support(y):
        given = (X, y) if name == "lts" else (np.column_stack([X, y]),)
        return getattr(rm, name)(*given, method="fast").support

    assert np.array_equal(support(X.sum(axis=1) + 1e-8 * errors), support(errors))
