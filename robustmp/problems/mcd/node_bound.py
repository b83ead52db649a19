"""Bounds on the log determinant at a node of the subset tree.

With G the cross products of the included rows (1, x), det G is their count times the determinant
of their scatter. In coordinates where G = I, adding rows w multiplies it by det(I + Σ w wᵀ).
"""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import separator, trimmed_sum
from robustmp.core.triangular import cholesky, dot
from robustmp.core.types import Floats
from robustmp.problems.common.scatter.steps import log_objective
from robustmp.problems.protocols.subset_tree import BOUND_NODE, OWN, PRIORITY, SHARE, whiten

# With more leverage than this among the candidates, their cross products are too inexact to use.
_MOST_LEVERAGE = 1e5


class McdNodes(NamedTuple):
    log_h: float
    white: Floats
    rewhitened: Floats
    gram: Floats
    factor: Floats
    scratch: Floats


def workspace(d: int, n: int, h: int) -> McdNodes:
    tables, squares = np.zeros((2, d, n)), np.zeros((2, d, d))
    return McdNodes(math.log(h), tables[0], tables[1], squares[0], squares[1], np.zeros(n))


@kernel
def spectral_shares(white: Floats, m: int, mean: float, shares: Floats, state: McdNodes) -> None:
    """Shares such that log det(I + Σ w wᵀ), over any of the m rows, is at least the sum of theirs.

    Let B = Σ w wᵀ over all m. The logarithm is operator concave, so by Jensen's inequality the
    shares wᵀ f(B) w do this for f(b) = log(1 + b) / b. And 1/f is concave, so it lies under its
    tangent at B's ``mean`` eigenvalue: f(B) may be replaced by the inverse of that line at B.
    """
    logarithm = math.log1p(mean)
    slope = (logarithm - mean / (1.0 + mean)) / logarithm**2
    level = mean / logarithm - slope * mean
    for a in range(len(state.gram)):
        for b in range(a, len(state.gram)):
            state.gram[a, b] = slope * dot(white[a, :m], white[b])
        state.gram[a, a] += level
    cholesky(state.gram, state.factor)
    whiten(state.factor, white, m, len(state.gram), state.rewhitened, shares)


@kernel
def _least_sum(values: Floats, k: int, room: float, priority: Floats, scratch: Floats) -> float:
    """The sum of the k smallest values. Drops each row that would take a sum of k to ``room``."""
    threshold = separator(values, k, room / k, scratch)
    total = trimmed_sum(values, k, threshold)
    for j in range(len(values)):
        priority[j] = np.inf if total + values[j] - threshold >= room else priority[j]
    return total


@BOUND_NODE.register(McdNodes)
def _bound_node(
    state: McdNodes, factor: Floats, table: Floats, m: int, k: int, cutoff: float, fresh: bool
) -> tuple[float, int]:
    """The larger of two bounds: det(I + A) ≥ 1 + trace A, and that of `spectral_shares`."""
    d = len(factor)
    base, work = log_objective(factor, 0) - state.log_h, 100 + 30 * d + 2 * m
    if k == 0 or base >= cutoff:
        return base, work
    own, share, priority = table[d + OWN, :m], table[d + SHARE, :m], table[d + PRIORITY, :m]
    if base == -np.inf:
        priority[:] = 0.0
        return base, work
    whiten(factor, table, m, d, state.white, own)
    leverage = 0.0
    for j in range(m):
        priority[j] = own[j]
        leverage += own[j]
    room = cutoff - base
    added = math.log1p(_least_sum(own, k, math.expm1(room), priority, state.scratch))
    if added < room and k > 1 and 1e-3 < leverage < _MOST_LEVERAGE:
        spectral_shares(state.white, m, leverage / d, share, state)
        added = max(added, _least_sum(share, k, room, priority, state.scratch))
        work += 100 + d * d * (8 + m // 8)
    return base + added, work
