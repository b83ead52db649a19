"""Least trimmed squares regression."""

from dataclasses import replace

import numpy as np

from robustmp import proofs
from robustmp.core.help import documented
from robustmp.core.run import FilePath, Seed, Watcher
from robustmp.dispatch.arguments import Data, MethodChoice, Missing, run_for
from robustmp.dispatch.engines import is_tiny, lts_engines
from robustmp.dispatch.solving import MethodTable, solve
from robustmp.dispatch.starts import Start, started_regression
from robustmp.estimators.mcd import fast_mcd
from robustmp.heuristics.fast import Fast
from robustmp.inputs.arrays import regression_data
from robustmp.inputs.constraints import Constraints
from robustmp.postfit.cautions import judged
from robustmp.postfit.trimmed import trimmed_fields
from robustmp.problems.lts.problem import LtsProblem
from robustmp.problems.preprocess.design import pose
from robustmp.registry import ESTIMATORS
from robustmp.results.flags import FlagRule
from robustmp.results.regression import RegressionFit

METHODS = MethodTable("lts", Fast(), lts_engines, ESTIMATORS["lts"].methods)

# For a problem whose proof takes less time than the usual search before it.
_BRIEF = replace(METHODS, fast=Fast(starts=12, finalists=1, restarts=0))


@documented
def lts(
    X: Data,
    y: Data | None = None,
    *,
    data: Data | None = None,
    h: float | None = None,
    fit_intercept: bool = True,
    constraints: Constraints | None = None,
    level: float | None = None,
    familywise: bool = False,
    method: MethodChoice = "auto",
    start: Start = None,
    gap: float = 1e-6,
    time_limit: float | None = None,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: Watcher = None,
    checkpoint: FilePath = None,
    proof: FilePath = None,
    solver: str | None = None,
    missing: Missing = "raise",
    weights: Data | str | None = None,
    subset: Data | str | None = None,
) -> RegressionFit:
    """Least trimmed squares: minimise the sum of the h smallest squared residuals.

    The fit withstands up to n - h outliers, in the response or in the predictors. It comes with a
    proven lower bound on the objective of every other fit.

    Returns
    -------
    RegressionFit
        The minimiser with its certificate, the flagged rows, and the efficient refit in
        ``reweighted``.

    See Also
    --------
    lms : Minimises the h-th smallest absolute residual.
    lta : Sums the absolute residuals in place of their squares.
    mm : An efficient fit that starts from an S-estimate.
    compare : Measures the heuristics against the proven optimum.

    References
    ----------
    Rousseeuw (1984)
    Rousseeuw and Van Driessen (2006)

    Examples
    --------
    >>> import robustmp as rm
    >>> stars = rm.datasets.load("starsCYG")
    >>> fit = rm.lts(stars.X, stars.y)
    >>> print(fit.status, round(fit.objective, 6))
    optimal 0.836893
    """
    run, rule = run_for(locals()), FlagRule.of(level, familywise)
    proofs.check_request(proof, method, run)

    observations = regression_data(X, y, data, missing, weights, subset)
    design = pose(observations, fit_intercept, constraints)
    problem = LtsProblem.of(design, design.coverage(h))

    brief = method in ("auto", "exact") and is_tiny(problem)
    offered = started_regression(_BRIEF if brief else METHODS, start, method, design, problem)
    solution = solve(problem, method, offered, run)

    fields = trimmed_fields(
        design, solution, problem.h, lambda sizes: np.square(sizes).sum(), "lts"
    )
    fit = RegressionFit(estimator="LTS", _mcd=fast_mcd, **fields)
    proofs.write(proof, fit, run, design)
    return judged(fit, rule, h)
