"""The rows that may or may not be among the h nearest on a cell of ellipsoids, in kernels.

A row's cost is ``form · θ`` plus a term that all rows share. Ranks stay the same when a linear
function is subtracted from every cost, and one that follows the h-th cost makes the ranges narrow.
That function is called the edge.
"""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import (
    LANES,
    add_product,
    at_most,
    copies,
    first_lane,
    greater,
    lesser,
    load,
    size,
    store,
    total,
)
from robustmp.core.ranks import count_at_most, quickselect
from robustmp.core.tolerances import EPS
from robustmp.core.types import Floats
from robustmp.problems.mcd.shapes import COORDINATES, PULL_AXES
from robustmp.problems.mcd.tangent import Tangent, value

# The memo: the edge, and the usual range of a row; how many rows are open, and how many of them are
# needed; of the rows that are in, the least squared norm, and the sums of norms and of forms.
RANGE, OPEN, NEEDED, INNERMOST, NORMS, KEPT = range(COORDINATES, COORDINATES + 6)
MEMO_SIZE = KEPT + COORDINATES

# Counts that a search for a rank may make before it selects.
_MOST_COUNTS = 7

# A row's range is widened by this share of the size of its terms.
_ROUNDING = 64 * EPS


class OpenRows(NamedTuple):
    """One thread's copy of the rows: their forms, then their squared norms. Open ones come first.

    Less the edge, a row's cost is ``centre`` at the middle of the cell, and always within ``low``
    and ``high``.
    """

    rows: Floats
    centre: Floats
    low: Floats
    high: Floats
    weights: Floats
    scratch: Floats


def workspace(rows: Floats) -> OpenRows:
    return OpenRows(rows.copy(), *np.empty((5, rows.shape[1])))


@kernel
def term_sizes(cell: Tangent) -> tuple[float, float]:
    """(u, v) such that the terms of a row's cost sum in size to at most u·|x|² + v."""
    pull = 0.0
    for j in PULL_AXES:
        pull += (abs(cell.middle[j]) + cell.half[j]) ** 2
    return 8.0 * cell.p, pull


@kernel
def weighted_sum(weights: Floats, rows: Floats, j: int, m: int) -> float:
    """Σ weights[i]·rows[j, i] over the first m."""
    summed = copies(0.0)
    for i in range(0, m, LANES):
        summed = add_product(summed, load(weights, 0, i, m), load(rows, j, i, m))
    return total(summed)


@kernel
def _near_rank(
    values: Floats, least: int, most: int, rank: int, guess: float, spacing: float, scratch: Floats
) -> float:
    """A number with ``least`` to ``most`` values at or under it, or else the value of that rank."""
    aim, low, high, under_low, under_high = 0.5 * (least + most), -np.inf, np.inf, 0, 0
    for _ in range(_MOST_COUNTS if spacing > 0.0 and len(values) > LANES else 0):
        count = count_at_most(values, guess)
        if least <= count <= most:
            return guess
        if count < least:
            low, under_low = guess, count
        else:
            high, under_high = guess, count
        if high - low < np.inf:
            guess = low + (high - low) * (aim - under_low) / (under_high - under_low)
        else:
            guess, spacing = guess + (aim - count) * spacing, 2.0 * spacing
    for i in range(len(values)):
        scratch[i] = values[i]
    return quickselect(scratch[: len(values)], rank)


@kernel
def _measure(m: int, edge: Floats, cell: Tangent, state: OpenRows) -> None:
    rows, (per_norm, fixed) = state.rows, term_sizes(cell)
    for j in range(cell.width):
        fixed += abs(edge[j]) * (abs(cell.middle[j]) + cell.half[j])
    for i in range(0, m, LANES):
        centre = copies(0.0)
        radius = _ROUNDING * (fixed + per_norm * load(rows, cell.width, i, m))
        for j in range(cell.width):
            column = load(rows, j, i, m) - edge[j]
            centre = add_product(centre, cell.middle[j], column)
            radius = add_product(radius, cell.half[j], size(column))
        store(state.centre, 0, i, m, centre)
        store(state.low, 0, i, m, centre - radius)
        store(state.high, 0, i, m, centre + radius)


@kernel
def _follow(m: int, level: float, memo: Floats, cell: Tangent, state: OpenRows) -> None:
    """Set the edge to a mean of the rows whose ranges hold ``level``, and pass it through that."""
    weights = crossing = copies(0.0)
    for i in range(0, m, LANES):
        low, high = load(state.low, 0, i, m), load(state.high, 0, i, m)
        inverse = 1.0 / (high - low + 1e-100)
        depth = greater(lesser(level - low, high - level), 0.0) * inverse
        store(state.weights, 0, i, m, depth * inverse)
        weights, crossing = weights + depth * inverse, crossing + depth
    weight = total(weights)
    if weight > 0.0:
        level += value(memo, cell.middle)
        for j in range(cell.width):
            memo[j] = weighted_sum(state.weights, state.rows, j, m) / weight
        memo[RANGE] = 0.5 * total(crossing) / weight
        level -= value(memo, cell.middle)
    memo[0] += level


@kernel
def _set_aside(m: int, threshold: float, inside: bool, state: OpenRows) -> int:
    """Move the rows that are always under, or always over, the threshold behind the open ones."""
    rows, low, high, stop = state.rows, state.low, state.high, m
    for start in range((m - 1) // LANES * LANES, -1, -LANES):
        if inside:
            stay = at_most(threshold, load(high, 0, start, stop))
        else:
            stay = at_most(load(low, 0, start, stop), threshold)
        leave = ~stay & ((1 << min(stop - start, LANES)) - 1)
        while leave:
            m -= 1
            if m < start + LANES and leave >> (m - start):
                leave ^= 1 << (m - start)
                continue
            i, leave = start + first_lane(leave), leave & (leave - 1)
            for j in range(len(rows)):
                rows[j, i], rows[j, m] = rows[j, m], rows[j, i]
            low[i], high[i] = low[m], high[m]
    return m


@kernel
def _take_in(start: int, stop: int, width: int, memo: Floats, rows: Floats) -> None:
    for i in range(start, stop):
        for j in range(width):
            memo[KEPT + j] += rows[j, i]
        memo[NORMS] += rows[width, i]
        memo[INNERMOST] = min(memo[INNERMOST], rows[width, i])


@kernel
def settle(memo: Floats, cell: Tangent, state: OpenRows) -> None:
    """Close the rows that are in, or out, on all of the cell, and move the edge.

    At most k rows are ever under ``near``, so those that always are belong to the k nearest. At
    least k rows are never over ``far``, so those that always are do not.
    """
    m, k, scratch = int(memo[OPEN]), int(memo[NEEDED]), state.scratch
    if m == 0:
        return
    slack, level = m // 32 + 1, 0.0
    for _ in range(1 if memo[RANGE] else 2):
        _measure(m, memo, cell, state)
        spacing = 3.0 * memo[RANGE] / m
        level = _near_rank(state.centre[:m], k - slack, k + slack, k, 0.0, spacing, scratch)
        _follow(m, level, memo, cell, state)
    if k < m:
        usual = memo[RANGE]
        spacing = 3.0 * usual / m
        far = _near_rank(state.high[:m], k, k + slack, k, level + usual, spacing, scratch)
        near = _near_rank(state.low[:m], k - slack, k, k + 1, level - usual, spacing, scratch)
        live = _set_aside(m, far, False, state)
        m = _set_aside(live, near, True, state)
        _take_in(m, live, cell.width, memo, state.rows)
        k -= live - m
    memo[OPEN], memo[NEEDED] = m, k


@kernel
def is_decided(memo: Floats, width: int, rows: Floats) -> bool:
    """Whether it makes no difference which open rows are taken. Then they are taken."""
    m, k = int(memo[OPEN]), int(memo[NEEDED])
    for i in range(1, m if 0 < k < m else 0):
        for j in range(width):
            if rows[j, i] != rows[j, 0]:
                return False
    _take_in(0, k, width, memo, rows)
    memo[OPEN] = memo[NEEDED] = 0.0
    return True
