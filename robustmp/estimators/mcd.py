"""The minimum covariance determinant estimator of location and scatter."""

import math
from typing import Any

import numpy as np

from robustmp.core.run import Run, Seed, Watcher
from robustmp.core.types import Floats
from robustmp.core.warn import warn
from robustmp.estimators.consistency import chi2_quantile, correction, trimmed_variance
from robustmp.estimators.ellipsoids import Ellipsoids
from robustmp.estimators.forecast import plan_mcd
from robustmp.estimators.solving import Menu, Method, solve
from robustmp.heuristics.fast import Fast
from robustmp.inputs.arrays import point_data
from robustmp.inputs.coverage import coverage
from robustmp.problems.design import dependent_columns
from robustmp.problems.mcd.problem import McdProblem
from robustmp.problems.scaling import independent_columns, standardise
from robustmp.results.scatter import ScatterFit, ScatterRefit

_SEARCHES = ("relax", "fsa", "gibbs", "metropolis", "random")
MENU = Menu("mcd", Fast(), plan_mcd, ("tree", "enumerate", *_SEARCHES))

# The refit keeps, and the flags spare, the central 97.5% of a normal distribution.
_KEPT_SHARE = 0.975

# With fewer rows than this for each column, many clean rows pass the chi-square cutoff.
_ROWS_PER_COLUMN = 5


def mcd(
    X: Any,
    *,
    h: float | None = None,
    method: Method = "auto",
    gap: float = 1e-6,
    time_limit: float | None = None,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: Watcher = None,
    missing: str = "raise",
) -> ScatterFit:
    """Find the h rows whose covariance has the least determinant, and bound that minimum.

    ``X`` is an array or frame of shape (n, p) or (n,), and h is (n + p + 1) // 2 by default. The
    other parameters are those of `lts`. The objective is the log determinant of the rows'
    covariance with divisor h - 1; ``covariance`` is that matrix scaled to be unbiased.

    Examples
    --------
    >>> import robustmp as rm
    >>> fit = rm.mcd(rm.datasets.load("stackloss").data)
    >>> print(fit.status, round(fit.objective, 6))
    optimal 6.397633
    """
    run = Run(
        gap=gap, time_limit=time_limit, random_state=random_state, n_jobs=n_jobs, progress=progress
    )
    data = point_data(X, missing)
    n, p = data.x.shape
    coverage(None, n, p, least=p + 1, default=n)
    scaled = standardise(list(data.x.T), intercept=True)
    used = independent_columns(scaled.rows, scaled.noise)
    if len(used) == 1:
        used = list(range(p + 1))
    dropped = tuple(name for a, name in enumerate(data.columns, 1) if a not in used)
    if dropped:
        warn(f"{dependent_columns(dropped)}; left out of the determinant and the distances")
    p = len(used) - 1
    h = coverage(h, n, p, least=p + 1, default=(n + p + 1) // 2)
    problem = McdProblem.of(scaled.select(used), h)
    solution = solve(problem, method, MENU, run)

    best, shapes = solution.outcome.best, Ellipsoids(data, scaled, used, problem)
    cutoff = math.sqrt(chi2_quantile(_KEPT_SHARE, p))
    exact = best.objective == -math.inf
    raw = shapes.of(best.support, _inflation("mcd", h / n, problem), exact)
    if exact:
        kept = shapes.on_plane(best.params) | best.support
    else:
        kept = _fitted(raw["distances"], shapes) <= cutoff
        if kept.sum() <= p or problem.from_subset(np.flatnonzero(kept)).objective == -math.inf:
            kept |= best.support
    refit = shapes.of(kept, 1.0 if exact else _inflation("mcd refit", _KEPT_SHARE, problem), exact)
    if not exact and n < _ROWS_PER_COLUMN * p:
        warn(
            f"with only {n} rows for {p} columns the outlier cutoff is not calibrated: "
            "many clean rows may be flagged. The fit and its bound are not affected."
        )
    return ScatterFit(
        estimator="MCD",
        certificate=solution.certificate(problem.units.to_user(best.objective)),
        h=h,
        outliers=data.spread(~kept) if exact else refit["distances"] > cutoff,
        exact_fit=exact,
        dropped_columns=dropped,
        reweighted=ScatterRefit(**refit),
        cutoff=cutoff,
        hyperplane=shapes.hyperplane(best.params) if exact else None,
        **raw,
    )


def _inflation(kind: str, share: float, problem: McdProblem) -> float:
    return correction(kind, problem.n, problem.p, problem.h) ** 2 / trimmed_variance(
        share, problem.p
    )


def _fitted(values: Floats, shapes: Ellipsoids) -> Floats:
    present = shapes.data.present
    return values if present is None else values[present]
