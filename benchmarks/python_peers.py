"""The estimators of other Python packages, at our h or tuning constant."""

import io
import warnings
from contextlib import redirect_stderr

import numpy as np

from benchmarks.harness import timed
from benchmarks.objectives import BISQUARE, default_h


def _share(data):
    """A share of the rows that gives h, whether a package rounds it or cuts it off."""
    return (default_h(data) + 0.25) / len(data)


def _regression(data):
    return np.column_stack([np.ones(len(data)), data[:, :-1]]), data[:, -1].copy()


def _nearest(data, location, covariance):
    """The support of a peer that returns none: the h rows nearest its raw fit."""
    deviations = data - location
    distances = (np.linalg.solve(covariance, deviations.T).T * deviations).sum(axis=1)
    return np.argsort(distances)[: default_h(data)]


def _sklearn_mcd(data, seed):
    from sklearn.covariance import MinCovDet

    fit = MinCovDet(support_fraction=_share(data), random_state=seed).fit(data)
    return np.flatnonzero(fit.raw_support_)


def _statsmodels_mcd(data, seed):
    from statsmodels.robust.covariance import CovDetMCD

    fit = CovDetMCD(data).fit(default_h(data)).results_raw
    return _nearest(data, fit.mean, fit.cov)


def _statsmodels_s(data, seed):
    from statsmodels.robust.resistant_linear_model import RLMDetS

    design, response = _regression(data)
    return RLMDetS(response, design).fit(default_h(data)).params


def _robpy_mcd(data, seed):
    from robpy.covariance import FastMCD

    # RobPy calls a method that scikit-learn has since removed.
    FastMCD._validate_data = lambda _, data, **__: data
    fit = FastMCD(alpha=_share(data), reweighting=False, random_seed=seed).fit(data)
    return _nearest(data, fit.location_, fit.covariance_)


def _robpy_lts(data, seed):
    from robpy.regression import FastLTSRegression

    share = default_h(data) / len(data)
    fit = FastLTSRegression(alpha=share, reweighting=False, random_state=seed)
    fit.fit(data[:, :-1], data[:, -1])
    corners = np.vstack([np.zeros(data.shape[1] - 1), np.eye(data.shape[1] - 1)])
    values = np.ravel(fit.predict(corners))
    return np.append(values[0], values[1:] - values[0])


def _robustat_lts(data, seed):
    from robustat_py import Lts

    return Lts(coverage=_share(data), seed=seed).fit(*_regression(data)).coefficients


def _robustat_mcd(data, seed):
    from robustat_py import Mcd

    return np.array(Mcd(coverage=_share(data), seed=seed).fit(data).support)


def _robustat_s(data, seed):
    from robustat_py import SEstimator, Tukey

    # It averages the losses over n; this makes that the same as averaging them over n - p.
    loss, (n, p) = Tukey(BISQUARE), data.shape
    estimator = SEstimator(loss, delta=loss.rho_sup * (n - p) / (2 * n), seed=seed)
    return estimator.fit(*_regression(data)).coefficients


def _pylmrob_s(data, seed):
    # Its public function would also charge it for a formula and an M-step.
    from pylmrob._fast_s import FastSConfig, fast_s

    return fast_s(*_regression(data), FastSConfig(engine_c=True, n_workers=2), seed).coef


# Each with the most numbers that it is given, so that the suite ends in minutes.
CALLS = {
    "lts": {"robustat-py": (_robustat_lts, 1e5), "RobPy": (_robpy_lts, 5000)},
    "mcd": {
        "robustat-py": (_robustat_mcd, 2e5),
        "scikit-learn": (_sklearn_mcd, 1e6),
        "statsmodels": (_statsmodels_mcd, 1e5),
        "RobPy": (_robpy_mcd, 1e5),
    },
    "s_estimate": {
        "pylmrob": (_pylmrob_s, 1e5),
        "robustat-py": (_robustat_s, 1e5),
        "statsmodels": (_statsmodels_s, 1e5),
    },
}


def fit(name: str, peer: str, data: np.ndarray, seed: int) -> tuple[float, np.ndarray]:
    """The seconds that the peer takes, and its fit."""
    with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
        return timed(lambda: CALLS[name][peer][0](data, seed))
