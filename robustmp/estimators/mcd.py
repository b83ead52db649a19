"""The minimum covariance determinant estimator of location and scatter."""

from functools import partial

from robustmp import proofs
from robustmp.core.help import documented
from robustmp.core.run import FilePath, Seed, Watcher
from robustmp.dispatch import placing
from robustmp.dispatch.arguments import Data, MethodChoice, Missing, run_for
from robustmp.dispatch.engines import mcd_engines
from robustmp.dispatch.equivariant import EquivariantFast
from robustmp.dispatch.solving import MethodTable, solve
from robustmp.dispatch.starts import Start, started
from robustmp.heuristics.fast import Fast
from robustmp.inputs.arrays import point_data
from robustmp.inputs.dataset import Observations
from robustmp.postfit.cautions import judged
from robustmp.postfit.ellipsoids import Ellipsoids
from robustmp.postfit.scatter import scatter_fields
from robustmp.problems.mcd.posing import pose_mcd
from robustmp.registry import ESTIMATORS
from robustmp.results.flags import FlagRule
from robustmp.results.scatter import ScatterFit

METHODS = MethodTable("mcd", Fast(), mcd_engines, ESTIMATORS["mcd"].methods)


@documented
def mcd(
    X: Data,
    *,
    h: float | None = None,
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
) -> ScatterFit:
    """Minimum covariance determinant: find the h rows whose covariance has the least determinant.

    The objective is the log determinant of those rows' covariance with divisor h - 1. It comes with
    a proven lower bound on that of any other h rows.

    Parameters
    ----------
    X : array-like of shape (n, p) or (n,)
        The rows, as an array or a frame.

    Returns
    -------
    ScatterFit
        The mean of those rows, their covariance scaled to be unbiased for normal data, the
        certificate, the flagged rows, and the efficient refit in ``reweighted``.

    See Also
    --------
    ltad : A robust location that allows more columns than rows.
    robustmp.sklearn.MCD : The same as a scikit-learn estimator.

    References
    ----------
    Rousseeuw (1985)
    Rousseeuw and Van Driessen (1999)

    Examples
    --------
    >>> import robustmp as rm
    >>> fit = rm.mcd(rm.datasets.load("stackloss").data)
    >>> print(fit.status, round(fit.objective, 6))
    optimal 6.397633
    """
    run, rule = run_for(locals()), FlagRule.of(level, familywise)
    proofs.check_request(proof, method, run)
    data = point_data(X, missing)

    scaled, used, problem, dropped = pose_mcd(data, h)

    offered = started(METHODS, start, method, data, partial(placing.ellipsoid, data.x))
    solution = solve(problem, method, offered, run)

    best = solution.outcome.best
    fit = ScatterFit(
        estimator="MCD",
        certificate=solution.certificate(problem.units.to_user(best.objective)),
        dropped_columns=dropped,
        **scatter_fields(Ellipsoids(data, scaled, used, problem), best),
    )
    proofs.write(proof, fit, run)
    return judged(fit, rule, h)


# A regression's outlier map fits its predictors with this.
fast_mcd = partial(mcd, method="fast", progress=False)


def equivariant_mcd(data: Observations, n_jobs: int | None) -> ScatterFit:
    """The MCD by an affine equivariant search with a fixed seed: it depends on the data alone."""
    return mcd(data, method=EquivariantFast(), n_jobs=n_jobs, progress=False)
