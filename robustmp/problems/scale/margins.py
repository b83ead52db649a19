"""Second-order tests that no fit in a cell beats the cutoff. ``ys`` is its range of θ_y."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.tolerances import EPS
from robustmp.core.triangular import dot
from robustmp.core.types import Floats
from robustmp.problems import quadratic
from robustmp.problems.intervals import Intervals
from robustmp.problems.quadratic import Quadratic
from robustmp.problems.scale.loss import ScaleLoss, totals
from robustmp.problems.scale.minorant import add_parabolas, assemble, convexify
from robustmp.problems.scale.rho import shape

# On a cell whose θ_y varies by less than this share, the S bound follows θ_y to second order.
_NARROW = 0.05


class ScaleCells(NamedTuple):
    """A row has ρ = 1 once its residual is ``reach`` times the objective."""

    loss: ScaleLoss
    reach: float
    cell: Intervals
    model: Quadratic
    squares: Floats
    slopes: Floats
    factor: Floats


@kernel
def _least(constant: float, state: ScaleCells) -> float:
    """A lower bound on the model plus a constant, over the cell."""
    constant += convexify(state.factor, state.cell, state.model)
    return quadratic.least_on_cell(-constant, state.cell, state.model) + constant


@kernel
def s_margin(loss: ScaleLoss, m: int, cutoff: float, ys: tuple, state: ScaleCells) -> float:
    """A lower bound on s²·(Σ ρ(θ·z / s) - budget) at s = cutoff·θ_y. From 0, no fit beats it.

    Where θ_y varies widely, s is held at its largest, which only lowers the sum.
    """
    cell, model, y = state.cell, state.model, len(state.model.linear) - 1
    least, most = cutoff * ys[0], cutoff * ys[1]
    follows = most * (1.0 - _NARROW) < least < most
    constant = add_parabolas(
        loss.first, 1.0, least if follows else most, most, m, state.slopes, cell
    )
    constant -= loss.budget + 64.0 * EPS * m
    rounding = assemble(m, state.slopes, cell, model)
    for a in range(y + 1):
        if follows:
            model.matrix[a, y] += model.linear[a] * cutoff * (1.0 if a == y else 0.5)
        model.linear[a] *= 0.0 if follows else most
    model.matrix[y, y] += constant * cutoff**2 if follows else 0.0
    return _least((0.0 if follows else constant * most**2) - rounding, state)


@kernel
def largest_variance(loss: ScaleLoss, squares: Floats, variance: float, cell: Intervals) -> float:
    """An upper bound on the squared M-scale s² over the cell, from its tangent at ``variance``.

    g lies under its tangents, so budget ≤ Σ g(v) + Σ g'(v)·(u²/(c·s)² - v) at any fit's own s.
    """
    m, inverse = len(squares), 1.0 / (variance * loss.first.c**2)
    room, most, pulls = loss.budget, 0.0, cell.scratch[: len(squares)]
    for i in range(m):
        value, slope, _ = shape(loss.first, squares[i] * inverse)
        room -= value - slope * squares[i] * inverse
        most += slope * (squares[i] + (cell.high[i] - abs(cell.centre[i])) ** 2)
        pulls[i] = slope * cell.centre[i]
    for a in range(len(cell.half)):
        most += 2.0 * abs(dot(pulls, cell.rows[a])) * cell.half[a]
    room -= 64.0 * EPS * m
    return most / (room * loss.first.c**2) if room > 0.0 else np.inf


@kernel
def tau_margin(
    loss: ScaleLoss, squares: Floats, ends: tuple, cutoff: float, ys: tuple, state: ScaleCells
) -> float:
    """A lower bound on τ² - (cutoff·θ_y)², given the ``ends`` of the range of the squared M-scale.

    At a fit's own s, norm·τ² = s²·Σρ₂ + W·s²·(Σρ₁ - budget) for any W ≥ 0. That is concave in s²,
    so it is least at an end of the range. W makes the two ends equal at the cell's middle.
    """
    cell, model, m = state.cell, state.model, len(squares)
    rise = fall = 0.0
    for end in range(2):
        signed = ends[end] * (2 * end - 1)
        rise += signed * (loss.outside + totals(loss.second, squares, ends[end])[0])
        fall -= signed * (totals(loss.first, squares, ends[end])[0] - loss.budget)
    mix, margin = max(rise / fall, 0.0) if fall > 0.0 else 0.0, np.inf
    for end in range(2 if mix else 1):
        s = math.sqrt(ends[end])
        constant = loss.outside - mix * loss.budget - 64.0 * EPS * m * (1.0 + mix)
        constant += add_parabolas(loss.first, mix, s, s, m, state.slopes, cell)
        constant += add_parabolas(loss.second, 1.0, s, s, m, state.slopes, cell)
        constant = constant * ends[end] - assemble(m, state.slopes, cell, model)
        for a in range(len(model.linear)):
            model.linear[a] *= s
        # The secant lies above θ_y².
        model.linear[len(model.linear) - 1] -= loss.norm * cutoff**2 * (ys[0] + ys[1])
        margin = min(margin, _least(constant + loss.norm * cutoff**2 * ys[0] * ys[1], state))
        if not margin >= 0.0:
            return -np.inf
    return margin / loss.norm
