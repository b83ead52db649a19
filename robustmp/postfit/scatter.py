"""From the MCD's subset to its result: the refit, the covariances and the flagged rows."""

import math
from typing import Any

import numpy as np

from robustmp.core.calibration import Shape
from robustmp.core.outcome import Candidate
from robustmp.core.ranks import smallest
from robustmp.core.types import Mask
from robustmp.postfit.consistency import correction, trimmed_variance
from robustmp.postfit.cutoffs import beyond_calibration, distance_test, first_cutoff
from robustmp.postfit.ellipsoids import Ellipsoids, Subset
from robustmp.postfit.within_plane import mcd_within
from robustmp.problems.mcd.problem import McdProblem
from robustmp.results.flags import DISTANCE_LEVEL, OutlierTest
from robustmp.results.scatter import ScatterRefit


def scatter_fields(shapes: Ellipsoids, best: Candidate) -> dict[str, Any]:
    """The fields of a `ScatterFit` that follow from its subset."""
    problem = shapes.problem
    n, p, h = problem.n, problem.p, problem.h
    if exact := best.objective == -math.inf:
        support, refit, test, shape = _in_hyperplane(shapes, best)
        raw = Subset.of(problem, support)
    else:
        raw = Subset.of(problem, best.support)
        shape, kept = _shape(problem), _kept(problem, raw)
        refit = shapes.of(kept, _refit_inflation(shape))
        test = distance_test(refit["distances"], int(np.count_nonzero(kept.rows)), shape)
    inflation = correction("mcd", n, p, h) ** 2 / trimmed_variance(h / n, p)
    return {
        **shapes.of(raw, inflation, singular=exact),
        **test.fields(1 - DISTANCE_LEVEL),
        "h": h,
        "exact_fit": exact,
        "reweighted": ScatterRefit(**refit),
        "hyperplane": None if best.line is None else shapes.hyperplane(best.line),
        "warnings": beyond_calibration(shape) if shape else (),
    }


def _shape(problem: McdProblem) -> Shape:
    return Shape("mcd", problem.n, problem.p, problem.h)


def _kept(problem: McdProblem, raw: Subset) -> Subset:
    """The rows of the refit, which must not be singular."""
    n, p, h = problem.n, problem.p, problem.h
    edge = first_cutoff(_shape(problem)) ** 2 / ((h - 1) * trimmed_variance(h / n, p))
    rows = raw.squares <= edge
    if np.count_nonzero(rows) > p:
        kept = Subset.of(problem, rows)
        suspect = problem.may_be_singular(kept.factor)
        if not suspect or problem.from_subset(rows.nonzero()[0]).objective > -math.inf:
            return kept
    return Subset.of(problem, rows | raw.rows)


def _refit_inflation(shape: Shape) -> float:
    return float(shape.factors("covariance")[0]) / trimmed_variance(DISTANCE_LEVEL, shape.p)


def _in_hyperplane(
    shapes: Ellipsoids, best: Candidate
) -> tuple[Mask, dict[str, Any], OutlierTest, Shape | None]:
    """An exact fit's support, refit and test, and the shape of the MCD within its hyperplane.

    Of the many optimal supports, it is the one nearest that MCD, so that it holds no far row.
    """
    x, h = shapes.data.x[:, [a - 1 for a in shapes.used[1:]]], shapes.problem.h
    on, inner, found = mcd_within(x, shapes.problem.rows_on_plane(best), best.params, h)
    if inner is None or found is None:
        refit = shapes.of(Subset.of(shapes.problem, on), 1.0, singular=True)
        refit["distances"] = shapes.within(refit, on)
        test = OutlierTest.exact(shapes.data.spread(~on), refit["distances"])
        return best.support, refit, test, None
    shape, kept, support = _shape(inner), on.copy(), on.copy()
    raw = Subset.of(inner, found.support)
    kept[on], support[on] = _kept(inner, raw).rows, smallest(raw.squares, h)
    refit = shapes.of(Subset.of(shapes.problem, kept), _refit_inflation(shape), singular=True)
    refit["distances"] = shapes.within(refit, on)
    test = distance_test(refit["distances"], int(np.count_nonzero(kept)), shape)
    return support, refit, test, shape
