"""Runs other packages' estimators, and recomputes each objective from the fit that they return."""

import io
import json
import tempfile
import warnings
from contextlib import redirect_stderr
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

import robustmp as rm
from benchmarks.harness import timed
from benchmarks.reference import rscript

# Each gives coefficients, intercept first, or the rows of the support counted from 1.
_R_CALLS = {
    "lts": "ltsReg(d[, -p], d[, p], mcd=FALSE)$raw.coefficients",
    "mcd": "covMcd(d)$best",
    "s_estimate": "lmrob.S(cbind(1, d[, -p]), d[, p], lmrob.control())$coefficients",
}
_R_SCRIPT = """
library(robustbase); p <- {p}; d <- matrix(readBin("{path}", "double", {size}), ncol=p, byrow=TRUE)
for (seed in 0:{runs}) {{
  if (seed == 0 && nrow(d) > 20000) next
  set.seed(seed); start <- Sys.time(); fit <- suppressWarnings({call})
  seconds <- as.numeric(Sys.time() - start, units="secs")
  if (seed > 0) cat("[", paste(sprintf("%.17g", c(seconds, fit)), collapse=","), "]\\n")
}}"""


class Measured(NamedTuple):
    """Medians over seeds."""

    seconds: float
    objective: float

    @staticmethod
    def of(runs) -> "Measured":
        return Measured(*map(float, np.median(list(runs), axis=0)))


def default_h(data: np.ndarray) -> int:
    return (sum(data.shape) + 1) // 2


def objective(name: str, data: np.ndarray, fit: np.ndarray) -> float:
    """The objective of coefficients, or for the MCD of the rows of a support."""
    if name == "mcd":
        assert len(fit) == default_h(data)
        return np.linalg.slogdet(np.cov(data[fit].T))[1]
    residuals = data[:, -1] - fit[0] - data[:, :-1] @ fit[1:]
    if name == "lts":
        return np.sort(residuals**2)[: default_h(data)].sum()

    def excess(scale):
        losses = 1 - (1 - np.minimum((residuals / (1.54764 * scale)) ** 2, 1)) ** 3
        return losses.sum() / (len(data) - data.shape[1]) - 0.5

    return brentq(excess, 1e-9, 1e9, xtol=1e-14)


def ours(name: str, data: np.ndarray, runs: int, n_jobs: int = 2) -> Measured:
    given = (data,) if name == "mcd" else (data[:, :-1].copy(), data[:, -1].copy())

    def run(seed):
        options = {"method": "fast", "random_state": seed, "n_jobs": n_jobs, "progress": False}
        seconds, fit = timed(lambda: getattr(rm, name)(*given, **options))
        found = np.flatnonzero(fit.support) if name == "mcd" else np.append(fit.intercept, fit.coef)
        return seconds, objective(name, data, found)

    run(0)
    return Measured.of(run(seed) for seed in range(1, runs + 1))


def robustbase(name: str, data: np.ndarray, runs: int) -> Measured:
    """Timed inside R."""
    with tempfile.TemporaryDirectory() as folder:
        data.tofile(path := Path(folder) / "data")
        shape = {"p": data.shape[1], "size": data.size}
        text = rscript(_R_SCRIPT.format(path=path, runs=runs, call=_R_CALLS[name], **shape))
    found = [np.array(json.loads(line)) for line in text.splitlines() if line.startswith("[")]
    fits = [run[1:].astype(int) - 1 if name == "mcd" else run[1:] for run in found]
    return Measured.of(
        (run[0], objective(name, data, fit)) for run, fit in zip(found, fits, strict=True)
    )


def _nearest(data, location, covariance):
    """The support of a peer that returns none: the h rows nearest its raw fit."""
    deviations = data - location
    distances = (np.linalg.solve(covariance, deviations.T).T * deviations).sum(axis=1)
    return np.argsort(distances)[: default_h(data)]


def _sklearn_mcd(data, seed):
    from sklearn.covariance import MinCovDet

    share = (default_h(data) + 0.5) / len(data)
    fit = MinCovDet(support_fraction=share, random_state=seed).fit(data)
    return np.flatnonzero(fit.raw_support_)


def _statsmodels_mcd(data, seed):
    from statsmodels.robust.covariance import CovDetMCD

    fit = CovDetMCD(data).fit(default_h(data)).results_raw
    return _nearest(data, fit.mean, fit.cov)


def _statsmodels_s(data, seed):
    from statsmodels.robust.resistant_linear_model import RLMDetS

    design = np.column_stack([np.ones(len(data)), data[:, :-1]])
    return RLMDetS(data[:, -1], design).fit(default_h(data)).params


def _robpy_mcd(data, seed):
    from robpy.covariance import FastMCD

    # RobPy calls a method that scikit-learn has since removed.
    FastMCD._validate_data = lambda _, data, **__: data
    share = (default_h(data) + 0.5) / len(data)
    fit = FastMCD(alpha=share, reweighting=False, random_seed=seed).fit(data)
    return _nearest(data, fit.location_, fit.covariance_)


def _robpy_lts(data, seed):
    from robpy.regression import FastLTSRegression

    share = default_h(data) / len(data)
    fit = FastLTSRegression(alpha=share, reweighting=False, random_state=seed)
    fit.fit(data[:, :-1], data[:, -1])
    corners = np.vstack([np.zeros(data.shape[1] - 1), np.eye(data.shape[1] - 1)])
    values = np.ravel(fit.predict(corners))
    return np.append(values[0], values[1:] - values[0])


# Each with the most rows that it is given, so that the suite ends in minutes.
PYTHON = {
    "lts": {"RobPy": (_robpy_lts, 1000)},
    "mcd": {
        "scikit-learn": (_sklearn_mcd, 100_000),
        "statsmodels": (_statsmodels_mcd, 10_000),
        "RobPy": (_robpy_mcd, 10_000),
    },
    "s_estimate": {"statsmodels": (_statsmodels_s, 10_000)},
}


def python_peer(name: str, peer: str, data: np.ndarray) -> Measured:
    call = PYTHON[name][peer][0]
    with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
        call(data[-60:], 0)
        seconds, fit = timed(lambda: call(data, 0))
    return Measured(seconds, objective(name, data, fit))
