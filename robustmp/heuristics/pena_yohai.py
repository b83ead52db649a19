"""The deterministic start of Peña and Yohai (1999), which needs no clean elemental subset."""

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.ranks import smallest
from robustmp.core.triangular import shrink_rows
from robustmp.core.types import Floats, Mask
from robustmp.problems.common.weighted_steps import set_residuals, solve_move, workspace
from robustmp.problems.s_tau.problem import ScaleProblem

# The next round looks at the rows within this many M-scales of the best fit.
_KEPT_WITHIN = 2.0

_MOST_ROUNDS = 5

# It is computed from evenly spaced rows if there are more than this, or this many a parameter.
_ROWS, _ROWS_PER_PARAMETER = 1500, 30


def pena_yohai(problem: ScaleProblem, clock: Clock) -> Floats:
    """The best of the least-squares fits to halves that are extreme on no sensitivity component."""
    size = max(_ROWS, _ROWS_PER_PARAMETER * problem.p)
    if problem.n > size:
        problem = problem.subsample(np.linspace(0, problem.n - 1, size).astype(int))
    rows, kept = shrink_rows(problem.rows, 1e4), np.arange(problem.n)
    best, least = np.eye(problem.p + 1)[-1], np.inf
    for _ in range(_MOST_ROUNDS):
        thetas = _fits_to_halves(rows.take(kept, axis=1))
        values, _ = problem.descend(thetas, 0)
        if not values.min() < least:
            break
        best, least = thetas[values.argmin()], values.min()
        residuals = problem.residuals(-best[:-1])
        kept = np.flatnonzero(np.abs(residuals) <= _KEPT_WITHIN * problem.weigh(residuals)[1])
        if len(kept) <= 2 * problem.p or clock.stop:
            break
    return best


def _fits_to_halves(rows: Floats) -> Floats:
    """The directions of least squares on all of these rows, and on each of their `_halves`."""
    subsets, work = [np.ones(rows.shape[1], dtype=bool), *_halves(rows)], workspace(rows)
    thetas = np.zeros((len(subsets), len(rows)))
    thetas[:, -1] = 1.0
    set_residuals(thetas[0], work)
    for theta, subset in zip(thetas, subsets, strict=True):
        work.weights[:] = subset
        solve_move(work.weights, work)
        theta += work.move
    return thetas


def _halves(rows: Floats) -> list[Mask]:
    """For each principal sensitivity component, its lower, upper and central half.

    The components are the directions in which deleting single rows moves the fitted values most.
    """
    basis, singular, _ = np.linalg.svd(rows[:-1].T, full_matrices=False)
    basis = basis[:, singular > 1e-10 * singular[0]]
    residuals = rows[-1] - basis @ (rows[-1] @ basis)
    leverages = np.square(basis).sum(axis=1)
    changes = basis * (residuals / np.maximum(1 - leverages, 1e-10))[:, None]
    components = (basis @ np.linalg.eigh(changes.T @ changes)[1]).T
    half = min((len(residuals) + len(rows)) // 2, len(residuals))
    return [smallest(key, half) for z in components for key in (z, -z, np.abs(z))]
