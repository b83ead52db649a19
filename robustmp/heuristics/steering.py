"""Starts for data on which a few far rows steer the fit.

Near rows then fix the fit only in part, and what matters is which far rows it passes through.
Elemental subsets seldom hit the right ones, so each far row is tried with all of the near rows.
"""

from typing import Any

import numpy as np

from robustmp.core.outcome import Candidate
from robustmp.core.triangular import direction_of, factor_of
from robustmp.core.types import Floats, Mask
from robustmp.problems.common.regression import RegressionProblem
from robustmp.problems.common.scatter.problem import ScatterProblem

# Kept rows steer if each has this multiple of the median leverage, and together nearly that of a
# whole direction.
_FAR, _STEERING = 20, 0.8

# On many rows, a sample of this size tells whether any do.
_SAMPLE = 2000

# The starts take no more work than this for each step.
_MOST_WORK = 1e8


def steered_starts(problem: Any, best: Candidate, most: int, rng: np.random.Generator) -> Floats:
    """Fits to the near rows of ``best`` and one far row each. Empty unless far rows steer it."""
    has_leverage = isinstance(problem, RegressionProblem | ScatterProblem)
    if not has_leverage or problem.h < _FAR * problem.dimension:
        return np.empty(0)
    x, stride = problem.rows[: problem.dimension], max(problem.n // _SAMPLE, 1)
    if not len(x) or not _steering(x[:, ::stride].compress(best.support[::stride], axis=1)).any():
        return np.empty(0)
    near = best.support.copy()
    for _ in range(2):
        near[near] = ~_steering(x.compress(near, axis=1))
    far = np.flatnonzero(~near & (_leverages(x, x.compress(near, axis=1)) > 0.5))
    most = min(most, max(int(_MOST_WORK / problem.step_work), 1))
    chosen = rng.permutation(far)[:most]
    if not len(chosen):
        return np.empty(0)
    d = len(problem.rows)
    stacks = np.empty((len(chosen), d + 1, d))
    stacks[:, :d], stacks[:, d] = factor_of(problem.rows, near), problem.rows.T[chosen]
    factors = np.array(np.linalg.qr(stacks, mode="r"), order="C")
    factors *= np.where(factors.diagonal(axis1=1, axis2=2) < 0, -1.0, 1.0)[:, :, None]
    if isinstance(problem, ScatterProblem):
        return factors
    return np.array([direction_of(factor.copy(), problem.p) for factor in factors])


def _steering(kept: Floats) -> Mask:
    leverages = _leverages(kept, kept)
    middle = len(leverages) // 2
    far = leverages > _FAR * np.sort(leverages)[middle : middle + 1]
    return far & (leverages @ far > _STEERING)


def _leverages(x: Floats, kept: Floats) -> Floats:
    """A row outside the span of the kept rows gets a huge one."""
    gram = kept @ kept.T
    gram.flat[:: len(gram) + 1] = gram.diagonal() * (1 + 1e-12) + 1e-20
    return np.einsum("ai,ai->i", np.linalg.inv(gram) @ x, x)
