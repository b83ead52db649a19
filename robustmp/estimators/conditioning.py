"""How far random elemental fits can be trusted on some data (Mount et al. 2016, section 2)."""

import itertools
import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from robustmp.core.run import Run, Seed
from robustmp.core.types import Floats
from robustmp.estimators.lts import lts
from robustmp.results.regression import RegressionFit

# Condition numbers are computed in batches of about this many entries.
_BATCH = 2**20


@dataclass(frozen=True)
class Conditioning:
    """The conditioning of the rows that a fit keeps. It depends on the units and origin of X.

    Attributes
    ----------
    gamma : γ, the median Frobenius condition number of p kept rows; inf if most sets are singular
    lambda_ : λ, the root of the kept rows' mean squared norm over their median; high with leverage
    elemental_fits : ⌈4 (2n/h)^p ln(1/δ)⌉, for the failure probability δ
    factor : 1 + √2 γ λ. By the paper's Theorem 1, the best of that many random elemental fits has
        a root mean square residual within this factor of the optimum's, but for a chance δ.
    """

    gamma: float
    lambda_: float
    elemental_fits: int
    factor: float


def conditioning(
    X: Any,
    y: Any = None,
    *,
    failure: float = 0.01,
    samples: int = 10_000,
    random_state: Seed = 0,
    **options: Any,
) -> Conditioning:
    """The measures γ and λ of the inliers of an LTS fit, and the elemental fits that they imply.

    Parameters
    ----------
    X, y : a fit from `lts`, or the data to fit
    failure : δ, the accepted chance that no elemental fit is within ``factor``
    samples : random sets of p rows that estimate γ. If there are no more than this, all are used.
    options : passed to `lts` with the data, such as ``h`` or ``data``

    Examples
    --------
    >>> import robustmp as rm
    >>> X, y = rm.datasets.hyp_uniform(p=3)
    >>> found = rm.conditioning(X, y, h=500)
    >>> round(found.gamma), round(found.lambda_, 1), found.elemental_fits
    (9, 1.0, 1179)
    """
    if not (isinstance(failure, numbers.Real) and 0 < failure < 1):
        raise ValueError(f"failure must be a probability between 0 and 1; got {failure!r}")
    if not (isinstance(samples, numbers.Integral) and samples >= 1):
        raise ValueError(f"samples must be an integer of at least 1; got {samples!r}")
    rng = Run(random_state=random_state, progress=False).rng
    if not isinstance(X, RegressionFit):
        X = lts(X, y, random_state=random_state, **options)
    elif y is not None or options:
        raise ValueError("a fit brings its own data and options; pass it alone")
    inliers = _inliers(X)
    h, p = inliers.shape
    gamma = _median_condition(inliers, samples, rng)
    norms = np.square(inliers).sum(axis=1)
    median = float(np.median(norms))
    lambda_ = math.sqrt(norms.mean() / median) if median else math.inf
    # In integers, because the count passes the largest float at a few hundred columns.
    top, bottom = (4 * -math.log(failure)).as_integer_ratio()
    fits = -(-top * (2 * len(X.data.x)) ** p // (bottom * h**p))
    return Conditioning(gamma, lambda_, fits, 1 + math.sqrt(2) * gamma * lambda_)


def _inliers(fit: RegressionFit) -> Floats:
    data = fit.data
    kept = fit.support if data.present is None else fit.support[data.present]
    used = [j for j, name in enumerate(data.columns) if name not in fit.dropped_columns]
    return np.column_stack([data.x[kept][:, used], np.ones((fit.h, int(fit.fit_intercept)))])


def _median_condition(rows: Floats, samples: int, rng: np.random.Generator) -> float:
    h, p = rows.shape
    if math.comb(h, p) <= samples:
        subsets = np.array(list(itertools.combinations(range(h), p)))
    else:
        subsets = np.array([rng.choice(h, p, replace=False) for _ in range(samples)])
    batches = np.array_split(subsets, min(math.ceil(subsets.size * p / _BATCH), len(subsets)))
    conditions = np.concatenate([np.linalg.cond(rows[batch], "fro") for batch in batches])
    return float(np.median(conditions))
