"""Bounds on the LMS objective over a cell of directions; see docs/theory/lms-cells.md.

A fit beats the cutoff if h rows lie within its band |θ·z| < cutoff·θ_y. A cell inherits how many
rows may or may not, and how many of those are still needed.
"""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import bracket, count_at_most
from robustmp.core.types import Floats, Ints
from robustmp.problems.common import intervals
from robustmp.problems.common.directions import DirectionSpace
from robustmp.problems.common.intervals import Intervals
from robustmp.problems.common.joint import parabolas, quadratic
from robustmp.problems.common.joint.parabolas import Parabolas
from robustmp.problems.common.joint.quadratic import Quadratic
from robustmp.problems.common.levels import is_one_sided, levels_of
from robustmp.problems.lms import chebyshev, counting
from robustmp.problems.lms.chebyshev import Simplex
from robustmp.problems.protocols.cell_search import (
    DEGENERATE,
    EXAMINE_CELL,
    FOUND,
    NOTHING,
    CellBound,
)

# The memo starts with the lean, and ends with the counts and the levels of the rows that are in.
_OPEN, _NEEDED, _LEVELS = range(-3, 0)

# With fewer coordinates than this, counting the rows together costs more than it saves.
_LEAST_JOINT = 5

# Linear programmes are tried on a cell once it has been halved this often along each axis.
_SMALL_CELL = 6

# At most this many rows are dropped in them.
_MOST_SPARE = 60

# While rows are being dropped: a row that has to stay, as opposed to the level that last tried it.
_STAYS = 0


class LmsCells(NamedTuple):
    cell: Intervals
    rows: Parabolas
    model: Quadratic
    simplex: Simplex
    active: Floats
    pinned: Ints
    bases: Ints
    tried: Ints


class LmsSpace(DirectionSpace):
    # The count of cells in a proof grows about as this power of n.
    growth = 1.1

    @property
    def carried(self) -> int:
        return len(self.rows)

    @property
    def cell_work(self) -> float:
        d, n = self.rows.shape
        return 30 * d + n * (2.0 + 0.3 * d) + (_joint_work(n, d) if d >= _LEAST_JOINT else 0.0)

    def root_memo(self) -> Floats:
        problem = self.problem
        counts = problem.n - problem.forced, problem.h - problem.forced
        return np.array([*np.zeros(self.carried), *counts, self.forced_levels])

    def workspace(self) -> LmsCells:
        d, n = self.rows.shape
        return LmsCells(
            cell=self.intervals(),
            rows=parabolas.workspace(d, n),
            model=quadratic.workspace(d, len(self.inequalities)),
            simplex=chebyshev.workspace(d, n),
            active=np.empty(n),
            pinned=np.empty(n, dtype=np.int64),
            bases=np.empty((_MOST_SPARE + 1, d), dtype=np.int64),
            tried=np.empty(_MOST_SPARE + 1, dtype=np.int64),
        )


@kernel
def _joint_work(m: int, d: int) -> float:
    return d * 90.0 + 2.0 ** min(d - 2, 13) + m * (2.5 + 0.25 * d + 0.05 * d * d)


@kernel
def _drop_rows(spare: int, budget: int, cutoff: float, state: LmsCells) -> tuple[bool, int, int]:
    """Whether the Chebyshev fit reaches the cutoff, whichever ``spare`` active rows are dropped.

    Only dropping one of the rows that determine a fit can improve it, so each is tried in turn, and
    stays in for those after it. Also returns the event and the count of programmes solved.
    """
    cell, d = state.cell, len(state.cell.middle)
    level, solved, entering = 0, 0, True
    while level >= 0:
        if entering:
            solved += 1
            if solved > budget:
                return False, NOTHING, solved
            if (
                chebyshev.chebyshev(
                    cell.rows, state.active, cell.inequalities, cutoff, state.simplex
                )
                < cutoff
            ):
                intervals.offer(state.simplex.theta, cell)
                return False, FOUND, solved
            if not chebyshev.basis_closes(cutoff, cell.middle, cell.half, state.simplex):
                return False, NOTHING, solved
            state.tried[level] = 0 if level < spare else d
            for a in range(d):
                state.bases[level, a] = state.simplex.basis[a]
        else:
            state.active[state.bases[level, state.tried[level] - 1]] = 1.0
        entering = False
        while state.tried[level] < d and not entering:
            row = state.bases[level, state.tried[level]]
            state.tried[level] += 1
            if row >= 0 and state.pinned[row] < 0:
                state.active[row], state.pinned[row], entering = 0.0, level + 1, True
        if not entering:
            for row in state.bases[level]:
                if row >= 0 and state.pinned[row] == level + 1:
                    state.pinned[row] = -1
        level += 1 if entering else -1
    return True, NOTHING, solved


@kernel
def _activate(m: int, near: float, state: LmsCells) -> None:
    """Mark the rows that may be in the band. Those that must, or always are, cannot be dropped."""
    cell, n = state.cell, len(state.active)
    intervals.measure(m, n, cell)
    for i in range(n):
        stays = i >= n - cell.forced or (i >= m and cell.high[i] < near)
        state.active[i] = 1.0 if i < m or stays else 0.0
        state.pinned[i] = _STAYS if stays else -1


@kernel
def _split_axis(m: int, far: float, cutoff: float, cell: Intervals) -> int:
    total = 0.0
    for i in range(m):
        cell.weights[i] = far / (far + cell.high[i])
        total += cell.weights[i]
    best, most = 0, -1.0
    for a in range(len(cell.half)):
        loss = intervals.sensitivity(a, m, cell) + 1e-3 * cutoff * (total + 1.0) * cell.half[a]
        if a == len(cell.half) - 1:
            loss += cutoff * total * cell.half[a]
        if loss > most:
            best, most = a, loss
    return best


@EXAMINE_CELL.register(LmsCells)
def _examine(
    state: LmsCells, lower: Floats, upper: Floats, memo: Floats, depth: int, cutoff: float
) -> CellBound:
    cell, d, n = state.cell, len(lower), len(state.active)
    m, k = int(memo[_OPEN]), int(memo[_NEEDED])
    work = int(30 * d + (m + cell.forced) * (2.0 + 0.3 * d))
    if not intervals.enter(lower, upper, cell):
        return CellBound(cutoff, 0, 0.0, 50, NOTHING)
    near, band, far = cutoff * lower[d - 1], cutoff * cell.middle[d - 1], cutoff * upper[d - 1]
    intervals.measure(0, m, cell)
    intervals.measure(n - cell.forced, n, cell)
    least, fits = 0.0, intervals.middle_is_feasible(cell)
    for i in range(n - cell.forced, n):
        least, fits = max(least, cell.low[i]), fits and abs(cell.centre[i]) < band
    if least >= far or count_at_most(cell.low[:m], far) < k:
        return CellBound(cutoff, 0, 0.0, work // 2, NOTHING)

    live = intervals.close_far_rows(m, far, cell)
    if is_one_sided(live, far, int(memo[_LEVELS]), cell):
        return CellBound(cutoff, 0, 0.0, work, NOTHING)
    m = intervals.close_near_rows(live, near, cell)
    k -= live - m
    memo[_OPEN], memo[_NEEDED], memo[_LEVELS] = m, k, int(memo[_LEVELS]) | levels_of(m, live, cell)
    if intervals.is_vertical(m, lower, cell):
        return CellBound(0.0, 0, 0.0, work, DEGENERATE)
    if k > 0 and 2 * m > n:
        least = max(least, bracket(cell.low[:m], k, 0.5 * far, m // 8)[0])

    event, within = NOTHING, 0
    for i in range(m):
        within += abs(cell.centre[i]) < band
    if fits and within >= k:
        event = FOUND
        intervals.offer(cell.middle, cell)

    # A flat or tied optimum leaves cells that intervals never close. Linear programmes do.
    halvings = depth // (d - 1) - _SMALL_CELL
    if event == NOTHING and depth % (d - 1) == 0 and m - max(k, 0) < min(2 * halvings, _MOST_SPARE):
        _activate(m, near, state)
        closed, event, solved = _drop_rows(m - k, 16 << min(halvings, 12), cutoff, state)
        work += solved * d * (100 + n * d // 2)
        if closed:
            return CellBound(cutoff, 0, 0.0, work, NOTHING)
    bound = least / upper[d - 1]
    if d >= _LEAST_JOINT and k > 0 and event == NOTHING:
        closed, rounds = counting.too_few_fit(
            m, k, cutoff, lower, upper, memo, cell, state.rows, state.model
        )
        work += int(rounds * _joint_work(m, d))
        if closed:
            return CellBound(cutoff, 0, 0.0, work, NOTHING)
    axis = _split_axis(m, far, cutoff, cell)
    return CellBound(bound, axis, 0.5 * (lower[axis] + upper[axis]), work, event)
