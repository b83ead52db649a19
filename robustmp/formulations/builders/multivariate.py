"""The models of location, scatter and depth, for users to extend, solve or write out."""

from typing import Any, Literal

from numpy.typing import ArrayLike

from robustmp.core.help import documented
from robustmp.core.run import Run
from robustmp.formulations.milps import depth
from robustmp.formulations.models import ltad, row_sets
from robustmp.formulations.recipes.depth import DepthRecipe
from robustmp.formulations.recipes.multivariate import LtadLpRecipe, LtadRecipe, McdRecipe
from robustmp.formulations.recipes.recipe import heuristic
from robustmp.heuristics.markov import Gibbs
from robustmp.inputs.arrays import point_data
from robustmp.inputs.coverage import coverage
from robustmp.inputs.dataset import Observations
from robustmp.inputs.points import query_points
from robustmp.problems.depth.problem import DepthProblem
from robustmp.problems.ltad.problem import LtadProblem
from robustmp.problems.mcd.posing import pose_mcd


@documented
def mcd_model(
    X: ArrayLike, *, h: float | None = None, missing: Literal["raise", "drop"] = "raise"
) -> Any:
    """The MCD as a mixed-integer linear model in Pyomo. It needs no big-M.

    It has a variable for each set of up to p + 1 rows, so it suits a few dozen rows of two or three
    columns. Sets that no subset as good as the heuristic's can hold are left out.

    Parameters
    ----------
    X : array-like of shape (n, p) or (n,)
        The rows, as an array or a frame.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its variables are ``keep[row]`` and ``together[rows]``, and hold the heuristic's subset. The
        log determinant of the kept rows' covariance is ``log_unit + log(determinant)``.

    See Also
    --------
    solve : Solves the model, with what you add to it, and returns a fit.
    robustmp.mcd : Solves it with ``method="milp"``.

    References
    ----------
    Rousseeuw (1985)

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> import robustmp as rm
    >>> model = rm.formulations.mcd_model(rm.datasets.load("heart").X)
    >>> model.first_row = pyo.Constraint(expr=model.keep[0] == 0)
    >>> fit = rm.formulations.solve(model)
    >>> print(fit.status, fit.support[0])
    optimal False
    """
    data = point_data(X, missing)
    problem = pose_mcd(data, h).problem
    row_sets.check(problem.n, problem.p)
    start = heuristic(problem)
    return McdRecipe(estimator="mcd", data=data, h=problem.h, problem=problem, start=start).model()


@documented
def ltad_model(
    X: ArrayLike, *, h: float | None = None, missing: Literal["raise", "drop"] = "raise"
) -> Any:
    """The mixed-integer linear model whose optimum is that of `robustmp.ltad`, in Pyomo.

    The centre is confined to a box that holds the medians of any h rows, and the big-Ms follow from
    it. So the model stays exact under any added constraint on ``keep``.

    Parameters
    ----------
    X : array-like of shape (n, p) or (n,)
        The rows, as an array or a frame.
    h : int or float
        The rows to keep, as a count or as a float share of n. By default (n + 1) // 2.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its variables are ``centre[column]``, ``keep[row]`` and ``deviation[row, column]``, with
        rows counted from 0. They hold the heuristic's fit.

    See Also
    --------
    solve : Solves the model, with what you add to it, and returns a fit.
    ltad_lp_model : The linear programme of the published heuristic.

    Examples
    --------
    >>> import robustmp as rm
    >>> model = rm.formulations.ltad_model([[0, 0], [1, 2], [2, 1], [9, 9]], h=3)
    >>> len(model.keep), model.centre["x0"].bounds
    (4, (1.0, 2.0))
    """
    data, h = _pose_ltad(X, h, missing)
    problem = LtadProblem.of(data.x, h)
    support, unit = heuristic(problem).support, problem.coordinates.unit
    return LtadRecipe(estimator="ltad", data=data, h=h, support=support, unit=unit).model()


@documented(like=ltad_model)
def ltad_lp_model(
    X: ArrayLike,
    *,
    h: float | None = None,
    binary: bool = False,
    missing: Literal["raise", "drop"] = "raise",
) -> Any:
    """One round of LP-LTAD about the origin of ``X``, in Pyomo. Centre the data first.

    Parameters
    ----------
    binary : bool
        Whether each weight must be 0 or 1, which gives the authors' MILP-LTAD.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its variables are ``weight[row]``, ``shift[column]`` and ``deviation[row, column]``, and
        start at the h rows nearest the origin. Its data ``x[row, column]`` are mutable.

    See Also
    --------
    ltad_model : The model whose optimum is the LTAD objective.
    robustmp.methods.Lp : Solves this one repeatedly.

    References
    ----------
    Zioutas et al. (2017)

    Examples
    --------
    >>> import robustmp as rm
    >>> model = rm.formulations.ltad_lp_model([[0, 0], [1, 2], [2, 1], [9, 9]], h=3)
    >>> model.weight[0].bounds
    (0, 1)
    """
    data, h = _pose_ltad(X, h, missing)
    return LtadLpRecipe(estimator="ltad", data=data, h=h, binary=binary).model()


def depth_model(point: ArrayLike, X: ArrayLike) -> Any:
    """The Pyomo model of the fewest rows of ``X`` in a half-space through ``point``.

    Rows on the boundary go uncounted, so the optimum is the depth for data in general position
    and a lower bound on it otherwise. `solve` adds to ``covers`` until the two agree.

    Parameters
    ----------
    point : array-like of shape (d,)
        The point whose depth is sought.
    X : array-like of shape (n, d) or (n,)
        The rows, as an array or a frame.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its variables are ``direction[column]``, ``counted[row]`` and ``face[column, side]``, with
        rows and columns counted from 0. They hold the heuristic's half-space.

    See Also
    --------
    solve : Solves the model, with what you add to it, and returns the depth.
    robustmp.depth : Solves it with ``method="milp"``.

    Examples
    --------
    >>> import robustmp as rm
    >>> X = rm.datasets.load("heart").data
    >>> model = rm.formulations.depth_model(X.mean(axis=0), X)
    >>> len(model.counted), len(model.direction)
    (12, 3)
    """
    data = point_data(X)
    points, _, _ = query_points(point, data)
    if len(points) != 1:
        raise ValueError(f"a model is for one point; got {len(points)}")
    problem = DepthProblem.of(points[0], data.x)
    depth.check(problem)
    best = (
        problem.closed_form(False) or Gibbs().search(problem, Run(progress=False, n_jobs=1))
    ).best
    direction, counted = problem.in_user_terms(best)
    return DepthRecipe(
        estimator="depth", data=data, point=points[0], direction=direction, counted=counted
    ).model()


def _pose_ltad(X: Any, h: float | None, missing: str) -> tuple[Observations, int]:
    data = point_data(X, missing)
    n, p = data.x.shape
    ltad.check(n, p)
    return data, coverage(h, n, p, least=1, default=(n + 1) // 2)
