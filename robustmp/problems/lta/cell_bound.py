"""Bounds on the LTA objective over a cell of directions. docs/theory/lta.md has the proofs.

A fit beats the cutoff if its h smallest |θ·z| sum to less than cutoff·θ_y. A cell inherits a memo:
how many rows are open, how many of those are still needed, and the signed sum and the sum of sizes
of the rows that are kept, with one sign, on all of the cell.
"""

import math

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import kth_smallest, trimmed_sum
from robustmp.core.tolerances import EPS
from robustmp.core.types import Floats
from robustmp.problems.common import intervals
from robustmp.problems.common.directions import DirectionSpace
from robustmp.problems.lta import programme
from robustmp.problems.lta.programme import NEEDED, OPEN, SETTLED, LtaCells
from robustmp.problems.protocols.cell_search import (
    DEGENERATE,
    EXAMINE_CELL,
    FOUND,
    NOTHING,
    CellBound,
)


class LtaSpace(DirectionSpace):
    @property
    def cell_work(self) -> float:
        d, n = self.rows.shape
        return 150 * d + n * (12.0 + d)

    def root_memo(self) -> Floats:
        memo = np.zeros(SETTLED + 2 * len(self.rows))
        memo[OPEN] = self.problem.n - self.problem.forced
        memo[NEEDED] = self.problem.h - self.problem.forced
        return memo

    def workspace(self) -> LtaCells:
        return programme.workspace(self.intervals())


@kernel
def _settle(m: int, near: float, memo: Floats, state: LtaCells) -> int:
    """Fold the rows that are always kept, with one sign, into the memo. Gives the open count."""
    cell, d = state.cell, len(state.cell.middle)
    for i in range(m):
        if cell.high[i] < near and cell.low[i] > 0.0:
            for a in range(d):
                memo[SETTLED + a] += math.copysign(1.0, cell.centre[i]) * cell.rows[a, i]
                memo[SETTLED + d + a] += abs(cell.rows[a, i])
            cell.low[i] = np.inf
    return intervals.close_far_rows(m, 1e300, cell)


@kernel
def _under_chords(m: int, k: int, t: float, state: LtaCells) -> float:
    """Set the rows' slopes to those of a convex function under the sum. Gives its constant.

    The k smallest of m values |r| sum to at least Σ min(|r|, t) - (m - k)t. On either side of 0,
    min(|r|, t) is concave, so it lies above its chord there. The constant allows for its rounding.
    """
    cell, constant = state.cell, (k - m) * t - 2.0 * EPS * m * (m + 2) * t
    for i in range(m):
        low, high = cell.low[i], cell.high[i]
        slope = 1.0 if high <= t else 0.0 if low >= t else (t - low) / (high - low)
        other = high - 2.0 * abs(cell.centre[i])
        opposite = 1.0 if other <= t else t / other
        state.up[i] = slope if cell.centre[i] > 0.0 else opposite
        state.down[i] = opposite if cell.centre[i] > 0.0 else slope
        constant += min(low, t) - slope * low
    return constant


@kernel
def _group_doubtful(m: int, near: float, most: int, state: LtaCells) -> int:
    """Group the rows that may or may not be kept: those equal up to sign go together.

    Gives the count of groups, or more than ``most``. A row that is always kept is in group -1.
    """
    rows, count = state.cell.rows, 0
    for i in range(m):
        state.groups[i] = -1
        if state.cell.high[i] >= near:
            for group in range(count):
                same = opposite = True
                for a in range(len(rows)):
                    same &= rows[a, i] == rows[a, state.firsts[group]]
                    opposite &= rows[a, i] == -rows[a, state.firsts[group]]
                if same or opposite:
                    state.groups[i] = group
            if state.groups[i] < 0:
                if count == most:
                    return most + 1
                state.groups[i], state.firsts[count], state.counts[count] = count, i, 0
                count += 1
            state.counts[state.groups[i]] += 1
    return count


@kernel
def _each_choice(m: int, k: int, count: int, cutoff: float, memo: Floats, state: LtaCells) -> bool:
    """Whether every way to keep k rows reaches the cutoff. It closes ties and flat optima.

    The k smallest residuals of any fit fill some groups, and part of at most one more.
    """
    for group in range(count):
        k += state.counts[group]
    k -= m
    for full in range(1 << count):
        short = k
        for group in range(count):
            short -= state.counts[group] * (full >> group & 1)
        for partial in range(count if short else 1):
            if short and not (0 < short < state.counts[partial] and not full >> partial & 1):
                continue
            for i in range(m):
                group, share = state.groups[i], 1.0
                if group >= 0 and not full >> group & 1:
                    share = short / state.counts[group] if group == partial else 0.0
                state.up[i] = state.down[i] = share
            if not programme.least_margin(m, 0.0, cutoff, memo, state) >= 0.0:
                return False
    return True


@kernel
def _split_axis(m: int, t: float, cutoff: float, state: LtaCells) -> int:
    """The axis that most widens the intervals that cross t, which are where the bound loses."""
    cell = state.cell
    for i in range(m):
        crosses = cell.low[i] <= t < cell.high[i]
        cell.weights[i] = t / cell.high[i] if crosses else 0.0
    best, most = 0, -1.0
    for a in range(len(cell.half)):
        loss = intervals.sensitivity(a, m, cell) + 1e-3 * cutoff * cell.half[a]
        if loss > most:
            best, most = a, loss
    return best


@EXAMINE_CELL.register(LtaCells)
def _examine(
    state: LtaCells, lower: Floats, upper: Floats, memo: Floats, depth: int, cutoff: float
) -> CellBound:
    cell, (d, n) = state.cell, state.cell.rows.shape
    m, k, least_y = int(memo[OPEN]), int(memo[NEEDED]), lower[d - 1]
    if not intervals.enter(lower, upper, cell):
        return CellBound(cutoff, 0, 0.0, 50, NOTHING)
    state.work[0] = 150 * d + (m + cell.forced) * (12 + d)
    intervals.measure(0, m, cell)
    intervals.measure(n - cell.forced, n, cell)

    near, first_order, t = np.inf, 0.0, 0.0
    if 0 < k < m:
        near = kth_smallest(cell.low[:m], k + 1, 0.1, cell.scratch)
        first_order = trimmed_sum(cell.low[:m], k, near) / upper[d - 1]
        if first_order >= cutoff:
            return CellBound(cutoff, 0, 0.0, state.work[0] // 3, NOTHING)
        far = kth_smallest(cell.high[:m], k, near, cell.scratch)
        m = intervals.close_far_rows(m, min(far, max(cutoff * upper[d - 1], near)), cell)
    m = m if k else 0
    # On a cell that reaches θ_y = 0 no row is settled, so that all live rows can be examined.
    if least_y > 0.0:
        still_open = _settle(m, near, memo, state)
        m, k = still_open, k - (m - still_open)
    elif intervals.is_vertical(m, lower, cell):
        return CellBound(0.0, 0, 0.0, state.work[0], DEGENERATE)
    memo[OPEN], memo[NEEDED] = m, k

    # Exact where few rows are in doubt, and more of them as cells shrink; otherwise by chords.
    most = min(1 + depth // (2 * d), len(state.firsts))
    groups = _group_doubtful(m, near, most, state)
    if k:
        for i in range(m):
            cell.weights[i] = abs(cell.centre[i])
        t = kth_smallest(cell.weights[:m], k, near, cell.scratch)
    margin = programme.least_margin(m, _under_chords(m, k, t, state), cutoff, memo, state)
    if margin >= 0.0 or (groups <= most and _each_choice(m, k, groups, cutoff, memo, state)):
        return CellBound(cutoff, 0, 0.0, state.work[0], NOTHING)

    event = FOUND if programme.offer_if_better(m, k, cutoff, memo, state) else NOTHING
    bound = max(first_order, cutoff + margin / least_y if least_y > 0.0 else 0.0)
    axis = _split_axis(m, t, cutoff, state)
    return CellBound(bound, axis, cell.middle[axis], state.work[0], event)
