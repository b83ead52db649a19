"""Reweighting steps for eight fits at once.

Each fit has a lane, so that a step costs little more than its arithmetic however few the rows are.
The fits are the columns of an array of shape (p + 1, count). They only guide a search.
"""

import math
from typing import Any

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import (
    ALL_LANES,
    LANES,
    aligned,
    at_most,
    copies,
    get_row,
    greater,
    lesser,
    load,
    root,
    set_row,
    size,
    store,
    total,
    where_less,
)
from robustmp.core.types import Floats
from robustmp.problems.s_tau.loss import ScaleLoss
from robustmp.problems.s_tau.rho import AnyRho, shape

# A pivot of the normal equations counts if it is this share of its column.
_NEW_PIVOT = 1e-13

# A residual quantile is sought within this factor of the last one, or of 1 at first, and found to
# within the third.
_NEAR, _ANYWHERE, _ROUGHLY = 1e2, 1e30, 1.08

# Newton's method for the M-scale stops after a step this small, which leaves about its square.
_SOLVED, _MOST_ITERATIONS = 1e-2, 50

# A squared scale is held above this, which is as good as an exact fit.
_NOTHING = 1e-58

# The rows whose weights stay in the first-level cache, and the columns that one pass serves.
_BLOCK, _TILE = 256, 4


def improve(
    loss: ScaleLoss, rows: Floats, thetas: Floats, steps: int, misses: Floats | None = None
) -> Floats:
    """Take the steps in place, and return the objectives to about four digits.

    Given ``misses``, the fits are new ones. Their steps are then those of fast-τ, in which one
    fixed-point step from a residual quantile stands in for the M-scale, and each row's entry grows
    by the number of fits that have it in their worse half. Otherwise each step solves for the
    M-scale, so that the steps lead to a local minimum.
    """
    (d, n), values = rows.shape, np.empty(thetas.shape[1])
    work = aligned(d + n + d * (d + _TILE) + max(d, min(n, _BLOCK)), LANES)
    _improve(loss, rows, thetas, steps, values, values[:0] if misses is None else misses, work)
    return values


@kernel
def _quantile(residuals: Floats, k: int, guess: Any, reach: float) -> Any:
    """About the k-th smallest absolute residual. A pass leaves a quarter of its range, in logs."""
    while reach > _ROUGHLY:
        half = math.sqrt(reach)
        low, high, reach = guess / half, guess * half, math.sqrt(half)
        under_low = under = under_high = copies(0.0)
        for i in range(len(residuals)):
            r = size(get_row(residuals, i))
            under_low = where_less(r, low, under_low + 1.0, under_low)
            under = where_less(r, guess, under + 1.0, under)
            under_high = where_less(r, high, under_high + 1.0, under_high)
        lower = where_less(under_low, k, guess / reach, low / reach)
        guess = where_less(under, k, where_less(under_high, k, high, guess) * reach, lower)
    return guess


@kernel
def _totals(rho: AnyRho, residuals: Floats, variance: Any) -> tuple[Any, Any]:
    """Σ g(v) and Σ v·g'(v) at the squared scale ``variance``."""
    inverse = 1.0 / (variance * (rho.c * rho.c))
    losses = moments = copies(0.0)
    for i in range(len(residuals)):
        r = get_row(residuals, i)
        v = lesser(r * r * inverse, 1.0)
        value, slope, _ = shape(rho, v)
        losses, moments = losses + value, moments + v * slope
    return losses, moments


@kernel
def _m_variance(loss: ScaleLoss, residuals: Floats, variance: Any) -> Any:
    """The squared M-scale by Newton's method on its inverse, from a guess."""
    for _ in range(_MOST_ITERATIONS):
        losses, moment = _totals(loss.first, residuals, variance)
        shrinking = lesser(greater(1.0 + (loss.budget - losses) / moment, 0.25), 16.0)
        variance = greater(variance / shrinking, _NOTHING)
        if at_most(size(shrinking - 1.0), _SOLVED) | at_most(variance, _NOTHING) == ALL_LANES:
            break
    return variance


@kernel
def _add_products(
    rows: Floats, start: int, weights: Floats, residuals: Floats, gram: Floats, width: int
) -> None:
    """Add a block's Σ w·xxᵀ to the upper triangle of ``gram``, and Σ w·r·x to its last column."""
    p = len(rows) - 1
    for a in range(p):
        pull = copies(0.0)
        for b in range(a, p, _TILE):
            at, c, d, e = a * width + b, min(b + 1, p), min(b + 2, p), min(b + 3, p)
            ab, ac, pull = get_row(gram, at), get_row(gram, at + 1), copies(0.0)
            ad, ae = get_row(gram, at + 2), get_row(gram, at + 3)
            for j in range(len(weights)):
                i = np.uint64(start + j)
                x = get_row(weights, j) * rows[a, i]
                pull += x * get_row(residuals, start + j)
                ab, ac = ab + x * rows[b, i], ac + x * rows[c, i]
                ad, ae = ad + x * rows[d, i], ae + x * rows[e, i]
            set_row(gram, at, ab)
            set_row(gram, at + 1, ac)
            set_row(gram, at + 2, ad)
            set_row(gram, at + 3, ae)
        last = (a + 1) * width - 1
        set_row(gram, last, get_row(gram, last) + pull)


@kernel
def _move(gram: Floats, width: int, p: int, move: Floats, theta: Floats) -> None:
    """Solve the normal equations for the change in β. What they do not determine stays as it is."""
    for a in range(p):
        set_row(move, a, _NEW_PIVOT * get_row(gram, a * width + a))
    for a in range(p):
        row = a * width
        pivot = get_row(gram, row + a)
        inverse = where_less(get_row(move, a), pivot, 1.0 / pivot, 0.0)
        set_row(gram, row + a, inverse)
        for c in range(a + 1, p):
            multiple = get_row(gram, row + c) * inverse
            for b in range(c, width):
                left = get_row(gram, c * width + b) - multiple * get_row(gram, row + b)
                set_row(gram, c * width + b, left)
    for a in range(p - 1, -1, -1):
        change = get_row(gram, (a + 1) * width - 1)
        for b in range(a + 1, p):
            change -= get_row(gram, a * width + b) * get_row(move, b)
        change *= get_row(gram, a * width + a)
        change = where_less(size(change), np.inf, change, 0.0)
        set_row(move, a, change)
        set_row(theta, a, get_row(theta, a) - change)


@kernel
def _step(loss: ScaleLoss, rows: Floats, variance: Any, work: Floats) -> None:
    """Weighted least squares. ``work`` holds θ and the residuals, and then room for the rest."""
    d, n = rows.shape
    width, first, second = d + _TILE, 1.0 / loss.first.c**2, 1.0 / loss.second.c**2
    residuals, gram = work[d : d + n], work[d + n : d + n + d * width]
    room = work[d + n + d * width :]
    mix, share, inverse = copies(1.0), copies(0.0), 1.0 / variance
    if loss.norm:
        losses, moment = _totals(loss.second, residuals, variance)
        mix = first * (loss.outside + losses - moment)
        share = second * _totals(loss.first, residuals, variance)[1]
    for a in range(len(gram)):
        set_row(gram, a, 0.0)
    for start in range(0, n, _BLOCK):
        weights = room[: min(n - start, _BLOCK)]
        for j in range(len(weights)):
            r = get_row(residuals, start + j)
            v = r * r * inverse
            weight = shape(loss.first, v * first)[1]
            if loss.norm:
                weight = mix * weight + share * shape(loss.second, v * second)[1]
            set_row(weights, j, weight)
        _add_products(rows, start, weights, residuals, gram, width)
    _move(gram, width, d - 1, room, work)


@kernel
def _improve(
    loss: ScaleLoss,
    rows: Floats,
    thetas: Floats,
    steps: int,
    values: Floats,
    misses: Floats,
    work: Floats,
) -> None:
    (d, n), count, new = rows.shape, len(values), len(misses) > 0
    theta, residuals = work[:d], work[d : d + n]
    for first in range(0, count, LANES):
        for a in range(d):
            set_row(theta, a, load(thetas, a, first, count))
        edge = variance = copies(1.0)
        for step in range(steps + 1):
            for i in range(n):
                r = copies(0.0)
                for a in range(d):
                    r += get_row(theta, a) * rows[a, np.uint64(i)]
                set_row(residuals, i, r)
            if new or step == 0:
                rank = loss.h if step < steps else (n + 1) // 2
                edge = _quantile(residuals, rank, edge, _NEAR if step else _ANYWHERE)
                variance = edge * edge / loss.quantile**2
            if new and step < steps:
                variance *= _totals(loss.first, residuals, variance)[0] / loss.budget
            else:
                variance = _m_variance(loss, residuals, variance)
            if step < steps:
                _step(loss, rows, greater(variance, _NOTHING), work)
        for i in range(len(misses)):
            misses[i] += total(where_less(edge, size(get_row(residuals, i)), 1.0, 0.0))
        if loss.norm:
            variance *= (loss.outside + _totals(loss.second, residuals, variance)[0]) / loss.norm
        store(values, 0, first, count, root(variance))
        for a in range(d):
            store(thetas, a, first, count, get_row(theta, a))
