"""Second-order tests that no fit in a cell beats the cutoff. A result of at least 0 passes."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, copies, load, size, store, total
from robustmp.core.tolerances import EPS
from robustmp.core.triangular import dot
from robustmp.core.types import Floats
from robustmp.problems.common.intervals import Intervals
from robustmp.problems.common.joint import chart, closing
from robustmp.problems.common.joint.parabolas import Parabolas
from robustmp.problems.common.joint.quadratic import Quadratic
from robustmp.problems.s_tau.loss import ScaleLoss, totals
from robustmp.problems.s_tau.minorant import Minorant, add_parabolas
from robustmp.problems.s_tau.rho import shape


class ScaleCells(NamedTuple):
    """A row has ρ = 1 once its residual is ``reach`` times the objective."""

    loss: ScaleLoss
    first: Minorant
    second: Minorant
    reach: float
    cell: Intervals
    rows: Parabolas
    model: Quadratic
    squares: Floats


@kernel
def losses_over(
    minorant: Minorant, s: float, target: float, swing: float, m: int, state: ScaleCells
) -> float:
    """A lower bound over the cell on w²·(Σ ρ(v / s) - target), in the chart with this swing."""
    cell, rows = state.cell, state.rows
    value, terms = add_parabolas(minorant, 1.0, s, False, m, cell, rows)
    constant = chart.assemble(
        m, value - target, terms + abs(target), swing, cell, rows, state.model
    )
    return closing.least_margin(constant, False, state.model)


@kernel
def largest_variance(loss: ScaleLoss, squares: Floats, variance: float, cell: Intervals) -> float:
    """An upper bound on the squared M-scale s² over the cell, from its tangent at ``variance``.

    g lies under its tangents, so budget ≤ Σ g(v) + Σ g'(v)·(u²/(c·s)² - v) at any fit's own s.
    """
    m, inverse = len(squares), 1.0 / (variance * loss.first.c**2)
    used, spread, pulls = copies(0.0), copies(0.0), cell.scratch[:m]
    for i in range(0, m, LANES):
        square, centre = load(squares, 0, i, m), load(cell.centre, 0, i, m)
        value, slope, _ = shape(loss.first, square * inverse)
        radius = load(cell.high, 0, i, m) - size(centre)
        used += value - slope * square * inverse
        spread += slope * (square + radius * radius)
        store(pulls, 0, i, m, slope * centre)
    room, most = loss.budget - total(used), total(spread)
    for a in range(len(cell.half)):
        most += 2.0 * abs(dot(pulls, cell.rows[a])) * cell.half[a]
    room -= 64.0 * EPS * m
    return most / (room * loss.first.c**2) if room > 0.0 else np.inf


@kernel
def tau_margin(
    loss: ScaleLoss, squares: Floats, ends: tuple[float, float], cutoff: float, state: ScaleCells
) -> float:
    """A lower bound on norm·(τ² - cutoff²·θ_y²), if that is at least 0; else a number below 0.

    ``ends`` is the range of the squared M-scale on the cell. At a fit's own s, norm·τ² is
    s²·Σρ₂ + W·s²·(Σρ₁ - budget) for any W ≥ 0. That is concave in s², so it is least at an end of
    the range. W makes the two ends equal at the cell's middle.
    """
    cell, rows, model, m = state.cell, state.rows, state.model, len(squares)
    rise = fall = margin = 0.0
    for end in range(2):
        signed = ends[end] * (2 * end - 1)
        rise += signed * (loss.outside + totals(loss.second, squares, ends[end])[0])
        fall -= signed * (totals(loss.first, squares, ends[end])[0] - loss.budget)
    mix, last = max(rise / fall, 0.0) if fall > 0.0 else 0.0, len(cell.half) - 1
    y, y_half = cell.middle[last], cell.half[last]
    for end in range(2 if mix else 1):
        s, target = math.sqrt(ends[end]), loss.norm * cutoff**2 / ends[end]
        value = loss.outside - mix * loss.budget - target * y * y
        terms = loss.outside + mix * abs(loss.budget) + target * (y + y_half) ** 2
        for part in range(2):
            minorant, weight = (state.second, 1.0) if part else (state.first, mix)
            more = add_parabolas(minorant, weight, s, part > 0, m, cell, rows)
            value, terms = value + more[0], terms + more[1]
        constant = chart.assemble(m, value, terms, 0.0, cell, rows, model)
        if model.axes[last - 1] == last:
            model.linear[last - 1] -= 2.0 * target * y
            model.matrix[last - 1, last - 1] -= target
        margin = closing.least_margin(constant, False, model)
        if not margin >= 0.0:
            break
    return margin
