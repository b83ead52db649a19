"""Bounds on the S and τ objectives over a cell of directions; see docs/theory/s-tau-cells.md.

Both scales grow in proportion to θ, so a fit costs scale(θ·z) / θ_y. A cell inherits how many
rows are open; the others have ρ = 1 in any fit of the cell that beats the cutoff.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.outcome import Candidate
from robustmp.core.ranks import count_at_most
from robustmp.core.types import Floats
from robustmp.problems.common import intervals
from robustmp.problems.common.directions import DirectionSpace
from robustmp.problems.common.intervals import Intervals
from robustmp.problems.common.joint import chart, closing, parabolas, quadratic
from robustmp.problems.common.levels import is_one_sided
from robustmp.problems.protocols.cell_search import (
    DEGENERATE,
    EXAMINE_CELL,
    FOUND,
    NOTHING,
    CellBound,
)
from robustmp.problems.s_tau.loss import EXACT, ScaleLoss, m_variance, objective_at, scales
from robustmp.problems.s_tau.margins import ScaleCells, largest_variance, losses_over, tau_margin
from robustmp.problems.s_tau.minorant import Minorant

# The memo starts with guesses that guide the bounds: the last squared M-scales, how widely they
# range, the M-scale to test as a multiple of the cutoff, and the lean. It ends with the open count.
_LOW, _CENTRE, _RANGE, _MULTIPLE, _LEAN = range(5)
_OPEN = -1

# τ's two losses are bounded together once the squared M-scale varies by less than this factor, and
# no longer apart under the second.
_TOGETHER, _NOT_APART = 2.0, 1.2

# The M-scale to test aims at a second loss this many times the one that is needed.
_SURPLUS = 1.05

# Bounds start from M-scales that err on the safe side, by this share of a cell's width at most.
_SHARE_OF_WIDTH, _ROUGHEST = 0.1, 1e-3

# The first face reaches this many residual spreads from the incumbent, which took fewest cells.
_STRETCH = 3.0


class ScaleSpace(DirectionSpace):
    def __init__(self, problem: Any, best: Candidate) -> None:
        weights = problem.weigh(problem.residuals(best.params))[2]
        super().__init__(problem, replace(best, support=best.support | (weights > 0)), _STRETCH)

    @property
    def carried(self) -> int:
        return _LEAN + len(self.rows)

    @property
    def cell_work(self) -> float:
        return (3.0 if self.problem.loss.norm else 2.0) * _test_work(self.problem.n, len(self.rows))

    def root_memo(self) -> Floats:
        return np.array([1.0, 1.0, np.inf, 1.0, *np.zeros(len(self.rows)), self.problem.n])

    def workspace(self) -> ScaleCells:
        (d, n), loss = self.rows.shape, self.problem.loss
        reach = max(loss.first.c, loss.second.c)
        if loss.norm:
            # By concavity ρ₂ ≥ (c₁/c₂)²·ρ₁, which limits the M-scale of a fit with a given τ.
            reach *= reach / loss.first.c * math.sqrt(loss.norm / self.problem.budget)
        first, second = Minorant.of(loss.first), Minorant.of(loss.second)
        rows, model = parabolas.workspace(d, n), quadratic.workspace(d, 0)
        return ScaleCells(loss, first, second, reach, self.intervals(), rows, model, np.empty(n))


@kernel
def _test_work(m: int, d: int) -> float:
    return 100.0 * d + 2.0 ** min(d - 2, 13) + m * (5.5 + 0.25 * d + 0.05 * d * d)


@kernel
def _square(values: Floats, squares: Floats) -> None:
    for i in range(len(squares)):
        squares[i] = values[i] * values[i]


@kernel
def _split_axis(m: int, band: float, cell: Intervals) -> int:
    """The axis that most widens the intervals of the rows that reach into the band."""
    total, y = 0.0, len(cell.half) - 1
    for i in range(m):
        cell.weights[i] = band / (band + cell.high[i]) if cell.low[i] < band else 0.0
        total += cell.weights[i]
    best, most, per_y = 0, -1.0, band / (cell.middle[y] + cell.half[y])
    for a in range(y + 1):
        loss = intervals.sensitivity(a, m, cell)
        loss += per_y * (total + 1.0) * cell.half[a] * (0.3 if a == y else 1e-3)
        if loss > most:
            best, most = a, loss
    return best


@kernel
def _open_loss(m: int, state: ScaleCells) -> ScaleLoss:
    whole, out = state.loss, len(state.squares) - m
    budget, outside = whole.budget - out, whole.outside + out
    return ScaleLoss(whole.first, whole.second, budget, whole.norm, outside, m, 1.0, whole.sweeps)


@kernel
def _test_scale(memo: Floats, cutoff: float, state: ScaleCells) -> tuple[bool, float]:
    """Whether the M-scale is high enough on all of the cell, and the share that is left if not.

    For S that is the cutoff. For τ it is any scale at which the second loss reaches the cutoff.
    """
    m, model, lean = int(memo[_OPEN]), state.model, memo[_LEAN:]
    loss, frame = _open_loss(m, state), chart.enter(m, lean, state.cell, state.rows, model)
    s = cutoff * frame.y * memo[_MULTIPLE]
    if loss.norm:
        needed = loss.norm / memo[_MULTIPLE] ** 2
        margin = losses_over(state.second, s, needed - loss.outside, frame.swing, m, state)
        change = (_SURPLUS * needed / max(margin + needed, 0.3 * needed)) ** 0.7
        memo[_MULTIPLE] = min(memo[_MULTIPLE] * max(change, 0.7), 2.0)
        if not margin >= 0.0:
            return False, 1.0
    margin = losses_over(state.first, s, loss.budget, frame.swing, m, state)
    closing.follow(lean, model)
    return margin >= 0.0, closing.volume_left(model)


@EXAMINE_CELL.register(ScaleCells)
def _examine(
    state: ScaleCells, lower: Floats, upper: Floats, memo: Floats, depth: int, cutoff: float
) -> CellBound:
    cell, model, d, m = state.cell, state.model, len(lower), int(memo[_OPEN])
    work, each, left = 0, int(_test_work(m, d)), 0.0
    for turn in range(closing.MOST_ROUNDS + 1):
        intervals.enter(lower, upper, cell)
        quadratic.enter(lower, upper, cell, model)
        parabolas.measure(m, memo[_LEAN:], cell, state.rows)
        far = state.reach * cutoff * upper[d - 1]
        if count_at_most(cell.low[:m], far) < state.loss.h or is_one_sided(m, far, 0, cell):
            return CellBound(cutoff, 0, 0.0, work + each // 3, NOTHING)
        if (
            left > closing.WORTH_REPEATING
            or turn == closing.MOST_ROUNDS
            or memo[_RANGE] < _NOT_APART
        ):
            break
        closed, left = _test_scale(memo, cutoff, state)
        work += 2 * each if state.loss.norm else each
        if closed:
            return CellBound(cutoff, 0, 0.0, work, NOTHING)
        if left < 1.0:
            closing.shrink(lower, upper, cell, model)

    m = intervals.close_far_rows(m, far, cell)
    memo[_OPEN], loss, work = m, _open_loss(m, state), work + each
    if intervals.is_vertical(m, lower, cell):
        return CellBound(0.0, 0, 0.0, work, DEGENERATE)
    accuracy = EXACT
    for a in range(d):
        accuracy = min(max(accuracy, _SHARE_OF_WIDTH * cell.half[a]), _ROUGHEST)

    # The first-order bound: every open row at the low end of its interval.
    squares = state.squares[:m]
    _square(cell.low, squares)
    memo[_LOW] = least = m_variance(loss, squares, memo[_LOW], accuracy)
    bound = objective_at(loss, squares, least) / upper[d - 1]
    if bound >= cutoff:
        return CellBound(cutoff, 0, 0.0, work, NOTHING)

    _square(cell.centre, squares)
    memo[_CENTRE] = central = m_variance(loss, squares, memo[_CENTRE], accuracy)
    if loss.norm:
        most = largest_variance(loss, squares, central, cell) if least and central else np.inf
        memo[_RANGE] = most / least if least else np.inf
        if memo[_RANGE] < _TOGETHER:
            parabolas.measure(m, memo[_LEAN:], cell, state.rows)
            work += 2 * each
            if tau_margin(loss, squares, (least, most), cutoff, state) >= 0.0:
                return CellBound(cutoff, 0, 0.0, work, NOTHING)
            closing.follow(memo[_LEAN:], model)

    event, target = NOTHING, cutoff * cell.middle[d - 1]
    if objective_at(loss, squares, central) < target:
        event = FOUND if scales(loss, squares, central)[0] < target else NOTHING
        intervals.offer(cell.middle, cell)
    axis = _split_axis(m, loss.second.c * cutoff * upper[d - 1], cell)
    return CellBound(bound, axis, cell.middle[axis], work, event)
