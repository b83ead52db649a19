import json
import pickle

import numpy as np
import pytest

import robustmp as rm
from tests import scale_cases as cases

METHODS = ("auto", "fast", "anneal", "tabu")
both = pytest.mark.parametrize("estimator", [rm.s_estimate, rm.tau])
all_three = pytest.mark.parametrize("estimator", [rm.s_estimate, rm.tau, rm.mm])
every_method = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize(
    ("name", "scale"), [("stackloss", 1.912354), ("starsCYG", 0.4714579), ("hbk", 0.7891732)]
)
def test_the_s_scale_is_that_of_lmrob_and_is_proven(name, scale):
    data = rm.datasets.load(name)
    fit = rm.s_estimate(data.X, data.y)
    assert fit.objective == fit.scale == pytest.approx(scale, rel=1e-5)
    assert fit.status == "optimal"


@pytest.mark.parametrize("name", ["starsCYG", "telef", "stackloss"])
def test_every_heuristic_reaches_the_proven_tau_bound(name):
    data = rm.datasets.load(name)
    proof = rm.tau(data.X, data.y)
    assert proof.status == "optimal"
    assert rm.tau(data.X, data.y, gap=0.01).gap <= 0.01
    for method in METHODS[1:]:
        for seed in range(3):
            fit = rm.tau(data.X, data.y, method=method, random_state=seed)
            assert proof.lower_bound <= fit.objective <= proof.lower_bound * (1 + 1e-6)
            assert (fit.status, fit.converged) == ("heuristic", True)


@pytest.mark.parametrize("name", cases.ESTIMATORS)
@pytest.mark.parametrize("family", ["optimal", "bisquare"])
def test_the_objective_is_that_of_the_returned_coefficients(name, family):
    X, y = cases.sample("normal", 0, n=40)
    fit = cases.ESTIMATORS[name](X, y, rho=family)
    residuals = y - fit.predict(X)
    assert fit.objective == pytest.approx(cases.Definition(name, family, 40, 3)(residuals)[0])
    assert (fit.weights * residuals) @ X == pytest.approx([0, 0], abs=1e-6)
    assert 0 == fit.weights.min() < fit.weights.max() <= 1
    assert fit.h == fit.support.sum() == np.count_nonzero(fit.weights)


def test_tau_has_its_efficiency_and_a_consistent_scale():
    """Against least squares on the same samples, the standard error is about 0.015."""
    rng, errors, scales = np.random.default_rng(0), [], []
    for _ in range(300):
        X, y = rng.normal(size=(400, 2)), rng.normal(size=400)
        fit = rm.tau(X, y, method=rm.methods.Resample(starts=8, finalists=1))
        classical = np.linalg.lstsq(np.column_stack([np.ones(400), X]), y)[0]
        errors.append([classical @ classical, fit.coef @ fit.coef + fit.intercept**2])
        scales.append(fit.scale)
    assert np.divide(*np.mean(errors, axis=0)) == pytest.approx(0.95, abs=0.04)
    assert np.mean(scales) == pytest.approx(1, abs=0.01)


def test_auto_skips_a_hopeless_proof():
    fit = rm.tau(*rm.datasets.contaminated(100, 9))
    assert (fit.certificate.method, fit.certificate.stop) == ("fast", "no proof in reach")


@all_three
@every_method
def test_the_fit_is_equivariant(estimator, method):
    X, y = cases.sample("leverage", 3, n=40)
    plain = estimator(X, y, method=method)
    mixed = X @ [[1e-3, 2e4], [1e-3, -1e4]] + [0, 1.7e9]
    moved = estimator(mixed, -1e5 * (y + X @ [3, -2]) + 1e9, method=method)
    assert moved.residuals / -1e5 == pytest.approx(plain.residuals, abs=1e-5 * plain.scale)
    assert moved.scale == pytest.approx(1e5 * plain.scale, rel=1e-8)
    assert moved.converged
    assert np.array_equal(moved.outliers, plain.outliers)


@all_three
@every_method
def test_the_size_of_an_outlier_does_not_matter(estimator, method):
    X, y = cases.sample("normal", 4, n=40)
    fits = []
    for size in (1e3, 1e12, 1e300):
        X[:2], y[:4] = size * np.array([1.0, 1.2]), -size
        fits.append(estimator(X, y, method=method))
        assert fits[-1].coef == pytest.approx(fits[0].coef, rel=1e-6)
        assert fits[-1].outliers[:4].all()


@all_three
@every_method
def test_an_exact_fit_is_a_result(estimator, method):
    x = np.arange(1.0, 17)
    fit = estimator(x, np.append(x[:-1], 1000), method=method)
    assert (fit.exact_fit, fit.scale, fit.outlier_labels, fit.h) == (True, 0, [15], 15)
    assert [*fit.coef, fit.intercept] == pytest.approx([1, 0], abs=1e-12)
    assert list(fit.weights) == [1] * 15 + [0]
    assert "Exact fit: 15 rows" in fit.summary()


@both
def test_an_exact_fit_is_found_among_many_rows(estimator):
    X, y = rm.datasets.contaminated(4000, 4, fraction=0)
    y[1500:] = X[1500:] @ [0.1, 0.2, 0.3]
    fit = estimator(X, y)
    assert (fit.objective, fit.status, fit.h) == (0, "optimal", 2500)


@all_three
def test_a_mostly_constant_response_gives_a_horizontal_fit(estimator):
    y = np.array([4.0] * 7 + [1, 9, 30])
    for fit in (estimator(np.arange(10), y), estimator(y)):
        assert (fit.intercept, fit.scale, fit.coef.any()) == (4, 0, False)


def test_on_hbk_the_least_tau_scale_fits_the_bad_leverage_points():
    data, definition = rm.datasets.load("hbk"), cases.Definition("tau", "optimal", 75, 4)
    fit = rm.tau(data.X, data.y, method=rm.methods.Resample.exhaustive())
    assert fit.outlier_labels == [10, 11, 12, 13]
    assert definition(fit.residuals) < 0.9 * definition(rm.mm(data.X, data.y).residuals)


@pytest.mark.parametrize("estimator", [rm.s_estimate, rm.mm])
def test_good_leverage_points_are_not_flagged(estimator):
    data = rm.datasets.load("hbk")
    assert estimator(data.X, data.y, method="fast").outlier_labels == list(range(10))


@all_three
@every_method
def test_a_rare_level_is_fitted_though_subsamples_miss_it(estimator, method):
    X, y = rm.datasets.contaminated(6000, 2, leverage=False)
    level = np.arange(6000) >= 5998
    method = "fast" if method == "auto" else method
    fit = estimator(np.column_stack([X, level]), y + 100 * level, method=method)
    assert fit.coef == pytest.approx([1, 100], abs=3)


@all_three
def test_nearly_dependent_columns_lose_no_fit(estimator):
    X, y = cases.sample("normal", 5, n=40)
    fit = estimator(X @ [[1, 1], [0, 1e-7]], y, method="fast")
    assert fit.residuals == pytest.approx(estimator(X, y, method="fast").residuals, abs=1e-5)


@all_three
def test_dependent_columns_and_missing_rows_are_left_out_openly(estimator):
    X, y = cases.sample("normal", 6, n=40)
    with pytest.warns(UserWarning, match="'x2'"):
        wide = estimator(np.column_stack([X, X.sum(axis=1)]), y)
    assert wide.coef == pytest.approx([*estimator(X, y).coef, 0])
    y[7] = np.nan
    with pytest.raises(ValueError, match="row 7"):
        estimator(X, y)
    fit = estimator(X, y, missing="drop")
    assert (fit.n_dropped, np.isnan(fit.weights).nonzero()[0].tolist()) == (1, [7])


@all_three
def test_results_repeat_for_any_array_type_and_survive_storage(estimator):
    X, y = cases.sample("grid", 7, n=30)
    fit = estimator(X, y)
    again = pickle.loads(pickle.dumps(estimator(X.astype(np.float32), y.astype(int).tolist())))
    assert json.dumps(again.to_dict(), allow_nan=False) == json.dumps(fit.to_dict())
    assert not again.weights.flags.writeable


def test_an_s_estimate_buys_efficiency_with_breakdown():
    X, y = cases.sample("normal", 0, n=40)
    assert rm.s_estimate(X, y, efficiency=0.95).tuning.breakdown == pytest.approx(0.12, abs=1e-3)
    assert rm.s_estimate(X, y, breakdown=0.25).tuning.efficiency == pytest.approx(0.759, abs=1e-3)


def test_tau_warns_when_any_elemental_fit_is_exact():
    with pytest.warns(UserWarning, match="any 3 rows give a scale of 0"):
        assert rm.tau(*cases.sample("normal", 0, n=6)).exact_fit


@pytest.mark.parametrize(
    ("estimator", "options", "message"),
    [
        (rm.tau, {"rho": "huber"}, "'optimal', 'bisquare'"),
        (rm.tau, {"breakdown": 0.6}, "breakdown must be"),
        (rm.tau, {"efficiency": 95}, "efficiency"),
        (rm.mm, {"breakdown": 0.1, "efficiency": 0.8}, "breakdown point of 0.1"),
        (rm.mm, {"max_iterations": 0}, "max_iterations"),
        (rm.s_estimate, {"breakdown": 0.5, "efficiency": 0.9}, "not both"),
        (rm.s_estimate, {"method": "tree"}, "no method 'tree'"),
    ],
)
def test_bad_options_are_named(estimator, options, message):
    with pytest.raises(ValueError, match=message):
        estimator(*cases.sample("normal", 0), **options)


@all_three
def test_too_few_rows_are_refused(estimator):
    with pytest.raises(ValueError, match="n = 3 with p = 3"):
        estimator(*cases.sample("normal", 0, n=3))
