"""The relaxed LTS and MCD objectives: the log determinant of the weighted residual scatter.

Its gradient is each row's squared distance under that scatter. Both objectives are concave in the
weights, so a descent that starts downhill stays downhill.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.triangular import add_cross_products, add_row, cholesky, clear, factor_of
from robustmp.core.types import Floats, Mask
from robustmp.problems.common.scatter import steps
from robustmp.problems.common.scatter.problem import ScatterProblem
from robustmp.problems.protocols.relaxed import (
    RELAXED_GRADIENT,
    Relaxation,
    least_in_each,
    natural_starts,
    random_vertices,
    relaxation_of,
)

# With a squared pivot below this share of its column's, cross products have lost too many digits.
_ILL_CONDITIONED = 1e-7


class _Weighted(NamedTuple):
    work: steps.Steps
    factor: Floats


@relaxation_of.register
def _relaxation(problem: ScatterProblem) -> Relaxation:
    d = len(problem.rows)
    cost = 300 + 2 * problem.step_work + 0.1 * problem.n * d * d
    return Relaxation(_Weighted(_workspace(problem), np.zeros((d, d))), problem.h, cost)


@natural_starts.register
def _natural_starts(problem: ScatterProblem) -> Sequence[Mask]:
    """The rows nearest the classical fit, and for each column those nearest its median."""
    distances = [problem.distances(factor_of(problem.rows, np.arange(problem.n)))]
    distances += [np.abs(column - np.median(column)) for column in problem.rows if np.ptp(column)]
    return [problem.nearest(each) for each in distances]


@random_vertices.register
def _random_vertices(
    problem: ScatterProblem, size: int, count: int, rng: np.random.Generator
) -> Mask:
    """The rows nearest the fits to random elemental subsets.

    A uniformly random subset has the data's own share of outliers, and all such lead to one fit.
    """
    distances = np.empty((count, problem.n))
    _measure_each(problem.random_starts(rng, count), distances, _workspace(problem))
    return least_in_each(distances, size)


def _workspace(problem: ScatterProblem) -> steps.Steps:
    return steps.workspace(problem.bounding_rows, problem.h, problem.given, 0)


@kernel
def _measure_each(factors: Floats, distances: Floats, work: steps.Steps) -> None:
    for start in range(len(factors)):
        steps.measure(work.rows, factors[start], work.given, distances[start], work.directions)


@kernel
def weighted_factor(work: steps.Steps, weights: Floats, factor: Floats) -> None:
    """The factor of Σ wᵢ zᵢ zᵢᵀ, from cross products if they are accurate, or else by rotations."""
    clear(work.gram)
    add_cross_products(work.gram, work.rows, weights)
    cholesky(work.gram, factor)
    accurate = True
    for a in range(len(factor)):
        accurate &= factor[a, a] ** 2 >= _ILL_CONDITIONED * work.gram[a, a]
    if not accurate:
        clear(factor)
        row = work.directions[-1]
        for i in range(len(weights)):
            for a in range(len(row)):
                row[a] = math.sqrt(weights[i]) * work.rows[a, i]
            add_row(factor, row)


@RELAXED_GRADIENT.register(_Weighted)
def _gradient(state: _Weighted, weights: Floats, gradient: Floats, at_vertex: bool) -> float:
    work = state.work
    weighted_factor(work, weights, state.factor)
    steps.measure(work.rows, state.factor, work.given, gradient, work.directions)
    return steps.log_objective(state.factor, work.given)
