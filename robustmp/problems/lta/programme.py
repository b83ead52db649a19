"""The linear programme of an LTA cell: a weighted sum of |θ·z|, less cutoff·θ_y, on a box."""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import separator, trimmed_sum
from robustmp.core.tolerances import EPS
from robustmp.core.triangular import dot, project
from robustmp.core.types import Floats, Ints
from robustmp.problems.common.intervals import Intervals
from robustmp.problems.lta import simplex
from robustmp.problems.lta.simplex import Terms

# The memo: two counts, then the signed sum of the settled rows, then the sum of their sizes.
OPEN, NEEDED, SETTLED = range(3)

# The most groups of doubtful rows among which every choice is tried.
_MOST_GROUPS = 12

# The slopes that hold the programme inside the inequalities and the box. Any give a true bound.
_INEQUALITY, _BOX = 1e4, 1e8


class LtaCells(NamedTuple):
    """Row i costs ``up[i]`` for each unit of θ·z above 0, and ``down[i]`` for each below.

    ``sources`` has the row of each term of the programme, and ``gradient`` the dual's slope in θ.
    """

    cell: Intervals
    terms: Terms
    up: Floats
    down: Floats
    prices: Floats
    gradient: Floats
    sources: Ints
    groups: Ints
    firsts: Ints
    counts: Ints
    work: Ints


def workspace(cell: Intervals) -> LtaCells:
    d, n = cell.rows.shape
    return LtaCells(
        cell=cell,
        terms=simplex.workspace(d, n + len(cell.inequalities) + 2 * d),
        up=np.ones(n),
        down=np.ones(n),
        prices=np.zeros(n),
        gradient=np.zeros(d),
        sources=np.zeros(n, dtype=np.int64),
        groups=np.zeros(n, dtype=np.int64),
        firsts=np.zeros(_MOST_GROUPS, dtype=np.int64),
        counts=np.zeros(_MOST_GROUPS, dtype=np.int64),
        work=np.zeros(1, dtype=np.int64),
    )


@kernel
def _dual_bound(
    m: int, cutoff: float, memo: Floats, multipliers: Floats, state: LtaCells
) -> tuple[float, float]:
    """A lower bound on the programme from any ``prices``, and the dual's value at the middle.

    A row costs at least price·θ·z, and adding λ·(g·θ) with λ ≥ 0 only lowers the sum where the
    inequality g·θ ≤ 0 holds. What is left is linear, and least at a corner of the box.
    """
    cell, (d, n) = state.cell, state.cell.rows.shape
    value = drop = size = 0.0
    for a in range(d):
        slope = memo[SETTLED + a] - (cutoff if a == d - 1 else 0.0)
        terms = memo[SETTLED + d + a] + (cutoff if a == d - 1 else 0.0)
        for start, stop in ((0, m), (n - cell.forced, n)):
            prices, column = state.prices[start:stop], cell.rows[a, start:stop]
            for i in range(len(prices)):
                slope += prices[i] * column[i]
                terms += abs(prices[i] * column[i])
        for c in range(len(multipliers)):
            slope += multipliers[c] * cell.inequalities[c, a]
            terms += multipliers[c] * abs(cell.inequalities[c, a])
        state.gradient[a] = slope
        value += slope * cell.middle[a]
        drop += abs(slope) * cell.half[a]
        size += terms * (abs(cell.middle[a]) + cell.half[a])
    return value - drop - (n + 16 * d) * EPS * size, value


@kernel
def _pose(m: int, state: LtaCells) -> tuple[int, float]:
    """Write the programme on the box scaled to [-1, 1]: rows, then inequalities, then the box.

    Only rows that change sign become terms. Gives their count, and the constraints' scale.
    """
    cell, terms, (d, n) = state.cell, state.terms, state.cell.rows.shape
    count, scale = 0, 1e-300
    for a in range(d):
        terms.linear[a], terms.point[a] = state.gradient[a] * cell.half[a], 0.0
        scale += abs(terms.linear[a])
    for place in range(m + cell.forced):
        i = place if place < m else n - 1 - (place - m)
        if cell.low[i] == 0.0 and state.up[i] + state.down[i] > 0.0:
            for a in range(d):
                terms.table[a, count] = cell.rows[a, i] * cell.half[a]
                terms.linear[a] -= state.prices[i] * terms.table[a, count]
            terms.table[d, count], state.sources[count] = cell.centre[i], i
            terms.up[count], terms.down[count] = state.up[i], state.down[i]
            count, scale = count + 1, scale + state.up[i] * cell.high[i]
    for c in range(len(cell.inequalities) + 2 * d):
        j, side = count + c, c - len(cell.inequalities)
        terms.up[j], terms.down[j] = _INEQUALITY if side < 0 else _BOX, 0.0
        for a in range(d):
            if side < 0:
                terms.table[a, j] = cell.inequalities[c, a] * cell.half[a] * _stretch(scale, cell)
            else:
                terms.table[a, j] = scale * ((side == 2 * a) - (side == 2 * a + 1))
        if side < 0:
            terms.table[d, j] = dot(cell.inequalities[c], cell.middle) * _stretch(scale, cell)
        else:
            terms.table[d, j] = -scale
    return count, scale


@kernel
def _stretch(scale: float, cell: Intervals) -> float:
    """The factor that makes an inequality vary on the cell by about as much as the sum does."""
    return scale / dot(cell.half, cell.half) ** 0.5


@kernel
def least_margin(m: int, constant: float, cutoff: float, memo: Floats, state: LtaCells) -> float:
    """A lower bound on ``constant`` plus the programme, tight enough to tell whether that is < 0.

    The rows are the settled ones, the forced ones and the first m. ``terms.point`` is left where
    the descent ended.
    """
    cell, terms, (d, n) = state.cell, state.terms, state.cell.rows.shape
    for place in range(m + cell.forced):
        i = place if place < m else n - 1 - (place - m)
        if place >= m:
            state.up[i] = state.down[i] = 1.0
        state.prices[i] = state.up[i] if cell.centre[i] > 0.0 else -state.down[i]
    for a in range(d):
        terms.point[a] = 0.0
    bound, at_middle = _dual_bound(m, cutoff, memo, terms.multipliers[:0], state)
    if constant + bound >= 0.0 or (constant + at_middle < 0.0 and not len(cell.inequalities)):
        return constant + bound

    count, scale = _pose(m, state)
    for j in range(count):
        at_middle -= state.prices[state.sources[j]] * terms.table[d, j]
    size = count + len(cell.inequalities) + 2 * d
    steps = simplex.minimise(size, -constant - at_middle, terms)[1]
    state.work[0] += (steps + 1) * (d * (40 + 3 * d) + size * (6 + d)) + m * d
    for j in range(count):
        state.prices[state.sources[j]] = terms.multipliers[j]
    multipliers = terms.multipliers[count : count + len(cell.inequalities)]
    for c in range(len(multipliers)):
        multipliers[c] *= _stretch(scale, cell)
    solved = _dual_bound(m, cutoff, memo, multipliers, state)[0]
    return constant + (solved if solved > bound else bound)


@kernel
def offer_if_better(m: int, k: int, cutoff: float, memo: Floats, state: LtaCells) -> bool:
    """Whether the point where the last descent ended is feasible and beats the cutoff."""
    cell, (d, n) = state.cell, state.cell.rows.shape
    theta, sizes, total = cell.point, cell.weights, 0.0
    for a in range(d):
        theta[a] = cell.middle[a] + cell.half[a] * state.terms.point[a]
        total += memo[SETTLED + a] * theta[a]
    for c in range(len(cell.inequalities)):
        if dot(cell.inequalities[c], theta) > 1e-13:
            return False
    project(cell.rows, theta, n - cell.forced, sizes[: cell.forced])
    for i in range(cell.forced):
        total += abs(sizes[i])
    if k:
        project(cell.rows, theta, 0, sizes[:m])
        for i in range(m):
            sizes[i] = abs(sizes[i])
        total += trimmed_sum(sizes[:m], k, separator(sizes[:m], k, 0.1, cell.scratch))
    return theta[d - 1] > 1e-9 * cell.middle[d - 1] and total < cutoff * theta[d - 1]
