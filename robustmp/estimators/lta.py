"""Least trimmed absolute residuals regression."""

import numpy as np

from robustmp.core.help import documented
from robustmp.core.run import FilePath, Seed, Watcher
from robustmp.dispatch.arguments import Data, MethodChoice, Missing, run_for
from robustmp.dispatch.solving import MethodTable, solve
from robustmp.dispatch.starts import Start, started_regression
from robustmp.estimators.mcd import fast_mcd
from robustmp.heuristics.fast import Fast
from robustmp.inputs.arrays import regression_data
from robustmp.inputs.constraints import Constraints
from robustmp.postfit.cautions import judged
from robustmp.postfit.trimmed import trimmed_fields
from robustmp.problems.lta.problem import LtaProblem
from robustmp.problems.preprocess.design import pose
from robustmp.registry import ESTIMATORS
from robustmp.results.flags import FlagRule
from robustmp.results.regression import RegressionFit

METHODS = MethodTable("lta", Fast(), ("cells", "enumerate"), ESTIMATORS["lta"].methods)


@documented
def lta(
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
    solver: str | None = None,
    missing: Missing = "raise",
    weights: Data | str | None = None,
    subset: Data | str | None = None,
) -> RegressionFit:
    """Least trimmed absolute residuals: minimise the sum of the h smallest absolute residuals.

    With h = n this is the least absolute deviations fit. It comes with a proven lower bound on the
    objective of every other fit.

    Returns
    -------
    RegressionFit
        The minimiser with its certificate, the flagged rows, and the efficient refit in
        ``reweighted``.

    See Also
    --------
    lts : Sums the squares of those residuals.
    ltad : The same idea for a location in several columns.

    References
    ----------
    Hawkins and Olive (1999b)

    Examples
    --------
    >>> import robustmp as rm
    >>> stackloss = rm.datasets.load("stackloss")
    >>> fit = rm.lta(stackloss.X, stackloss.y)
    >>> print(fit.status, round(fit.objective, 6))
    optimal 4.75
    """
    run, rule = run_for(locals()), FlagRule.of(level, familywise)

    observations = regression_data(X, y, data, missing, weights, subset)
    design = pose(observations, fit_intercept, constraints)
    problem = LtaProblem.of(design, design.coverage(h))

    offered = started_regression(METHODS, start, method, design, problem)
    solution = solve(problem, method, offered, run)

    fields = trimmed_fields(design, solution, problem.h, np.sum, "lts")
    fit = RegressionFit(estimator="LTA", _mcd=fast_mcd, **fields)
    return judged(fit, rule, h)
