"""Least median of squares regression."""

import numpy as np

from robustmp import proofs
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
from robustmp.problems.lms.problem import LmsProblem
from robustmp.problems.preprocess.design import pose
from robustmp.registry import ESTIMATORS
from robustmp.results.flags import FlagRule
from robustmp.results.regression import RegressionFit

METHODS = MethodTable("lms", Fast(), ("cells", "enumerate"), ESTIMATORS["lms"].methods)


@documented
def lms(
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
    """Least median of squares: minimise the h-th smallest absolute residual.

    The fit is the middle of the narrowest band that holds h rows, and with h = n it is the
    Chebyshev fit. It comes with a proven lower bound on the objective of every other fit.

    Returns
    -------
    RegressionFit
        The minimiser with its certificate, the flagged rows, and the efficient refit in
        ``reweighted``.

    See Also
    --------
    lts : Withstands as many outliers, and is more precise in large samples.

    References
    ----------
    Rousseeuw (1984)
    Rousseeuw and Leroy (1987)

    Examples
    --------
    >>> import robustmp as rm
    >>> stackloss = rm.datasets.load("stackloss")
    >>> fit = rm.lms(stackloss.X, stackloss.y)
    >>> print(fit.status, round(fit.objective, 6))
    optimal 0.702381
    """
    run, rule = run_for(locals()), FlagRule.of(level, familywise)
    proofs.check_request(proof, method, run)

    observations = regression_data(X, y, data, missing, weights, subset)
    design = pose(observations, fit_intercept, constraints)
    problem = LmsProblem.of(design, design.coverage(h))

    offered = started_regression(METHODS, start, method, design, problem)
    solution = solve(problem, method, offered, run)

    fields = trimmed_fields(design, solution, problem.h, np.max, "lms")
    fit = RegressionFit(estimator="LMS", _mcd=fast_mcd, **fields)
    proofs.write(proof, fit, run, design)
    return judged(fit, rule, h)
