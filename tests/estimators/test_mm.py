import numpy as np
import pytest

import robustmp as rm
from tests import scale_cases as cases

QUICK = rm.methods.Resample(starts=20, finalists=1)


@pytest.fixture(scope="module")
def stackloss():
    data = rm.datasets.load("stackloss")
    return rm.mm(data.X, data.y)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("stackloss", [-41.52462, 0.9388453, 0.5795532, -0.1129218]),
        ("starsCYG", [-4.969388, 2.253161]),
        ("hbk", [-0.1896161, 0.08527357, 0.04101315, -0.0537134]),
    ],
)
def test_coefficients_are_those_of_lmrob(name, params):
    data = rm.datasets.load(name)
    assert rm.mm(data.X, data.y, method="fast").params == pytest.approx(params, rel=1e-4)


def test_inference_is_that_of_lmrob(stackloss):
    fit = stackloss
    assert fit.std_errors == pytest.approx([5.297798, 0.1174292, 0.2629635, 0.06988986], rel=1e-4)
    assert fit.p_values == pytest.approx([4.8161e-7, 3.6812e-7, 0.041602, 0.124562], rel=1e-3)
    assert fit.conf_int()[0] == pytest.approx([-52.70199, -30.34724], rel=1e-4)
    assert [fit.r_squared, fit.adjusted_r_squared] == pytest.approx([0.959279, 0.952092], rel=1e-5)
    assert fit.predict_interval()[0] == pytest.approx([31.69327, 46.66854], rel=1e-4)


def test_the_certificate_of_the_s_start_is_not_passed_off(stackloss):
    fit, record = stackloss, stackloss.to_dict()
    assert (fit.status, fit.lower_bound, fit.initial.status) == ("heuristic", 0, "optimal")
    assert (record["status"], record["initial"]["status"]) == ("heuristic", "optimal")
    losses = cases.rho("bisquare", fit.residuals / fit.initial.scale, fit.tuning.c2)
    assert fit.objective == pytest.approx(losses.sum())
    assert "no bound on its own objective" in " ".join(fit.summary().split())


def test_intervals_reach_their_coverage():
    rng, covered, predicted = np.random.default_rng(0), [], []
    for _ in range(400):
        X, y = rng.normal(size=(310, 2)), rng.normal(size=310)
        fit = rm.mm(X[10:], y[10:], method=QUICK)
        covered.append(fit.conf_int(0.9).prod(axis=1) < 0)
        predicted.append((fit.predict_interval(X[:10], 0.9) - y[:10, None]).prod(axis=1) < 0)
    assert np.mean(covered) == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / 1200))
    assert np.mean(predicted) == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / 4000))


def test_intervals_lose_nothing_to_a_far_origin():
    X, y = cases.sample("normal", 0, n=50)
    near, far = (
        np.diff(rm.mm(X + shift, y).predict_interval(X + shift, kind="confidence"))
        for shift in (0, 1e9)
    )
    assert far == pytest.approx(near, rel=1e-4)


def test_terms_follow_the_columns_that_were_fitted():
    X, y = cases.sample("normal", 0, n=50)
    plain = rm.mm(X, y, fit_intercept=False)
    with pytest.warns(UserWarning, match="'x1'"):
        wide = rm.mm(X[:, [0, 0, 1]], y, fit_intercept=False)
    assert wide.terms == ("x0", "x1", "x2")
    assert wide.std_errors == pytest.approx(np.insert(plain.std_errors, 1, np.nan), nan_ok=True)
    assert wide.predict_interval() == pytest.approx(plain.predict_interval())


def test_an_iteration_that_does_not_converge_says_so():
    with pytest.warns(UserWarning, match="did not converge in 2 steps"):
        fit = rm.mm(*cases.sample("normal", 0, n=50), max_iterations=2)
    assert (fit.converged, fit.certificate.stop) == (False, "iteration limit")
    assert "Not converged" in fit.summary()


def test_bad_interval_options_are_named(stackloss):
    with pytest.raises(ValueError, match="level must be between 0 and 1"):
        stackloss.conf_int(95)
    with pytest.raises(ValueError, match="'prediction', 'confidence'"):
        stackloss.predict_interval(kind="mean")
