"""The M-scale and the τ-scale of squared residuals, in kernels.

With g concave, both squared scales are concave in the squared residuals. So the weighted sum of
squares that touches one lies above it, and a step of reweighted least squares never goes uphill.
"""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel, strict_kernel
from robustmp.core.lanes import LANES, copies, least, lesser, load, store, total
from robustmp.core.ranks import count_at_most, kth_smallest
from robustmp.core.types import Floats
from robustmp.problems.common.weighted_steps import STEP_WEIGHTS
from robustmp.problems.protocols.searches import RESIDUAL_OBJECTIVE
from robustmp.problems.s_tau.rho import AnyRho, shape, shortfall

# The relative accuracy of an exact squared M-scale.
EXACT = 1e-13

# Enough to bisect the whole range of floats, where Newton's method cannot be used.
_MOST_ITERATIONS, _BISECTIONS = 200, 60

# Where the sum of losses has less slope than this, its rounding could move the root.
_FLAT = 1e-4


class ScaleLoss(NamedTuple):
    """The M-scale s solves Σ ρ₁(r/s) = budget, and τ² = s²·(outside + Σ ρ₂(r/s)) / norm.

    Attributes
    ----------
    norm : 0 if the objective is the M-scale itself
    outside : the count of further rows, whose residuals are taken to be infinite
    h, quantile : the h-th smallest absolute residual over ``quantile`` is a first guess at s
    sweeps : fixed-point steps from that guess that stand in for s, or 0 to solve for it
    """

    first: AnyRho
    second: AnyRho
    budget: float
    norm: float
    outside: float
    h: int
    quantile: float
    sweeps: int = 0


@kernel
def totals(rho: AnyRho, squares: Floats, variance: float) -> tuple[float, float]:
    """Σ g(v) and Σ v·g'(v) at the squared scale ``variance``."""
    n, inverse = len(squares), 1.0 / (variance * rho.c * rho.c)
    losses = moments = copies(0.0)
    for i in range(0, n, LANES):
        v = lesser(load(squares, 0, i, n) * inverse, 1.0)
        value, slope, _ = shape(rho, v)
        losses, moments = losses + value, moments + v * slope
    return total(losses), total(moments)


@strict_kernel
def _bisect(loss: ScaleLoss, squares: Floats, variance: float) -> float:
    """The squared M-scale where the sum of losses is all but flat.

    That is so if far rows use up just the budget. Then the near rows' tiny losses balance what the
    far rows lack of 1, so each is summed as the small number that it is.
    """
    rho, low, high = loss.first, 1e-290, 1e290
    for _ in range(_BISECTIONS):
        small, whole = 0.0, -loss.budget
        for i in range(len(squares)):
            v = squares[i] / (variance * rho.c * rho.c)
            if v < 0.9:
                small += least(shape(rho, copies(v))[0])
            else:
                small -= shortfall(rho, v)
                whole += 1.0
        low, high = (variance, high) if whole + small > 0.0 else (low, variance)
        variance = math.sqrt(low) * math.sqrt(high)
    return low


@kernel
def m_variance(loss: ScaleLoss, squares: Floats, guess: float, tolerance: float) -> float:
    """The squared M-scale, from below: the losses there are seen to reach the budget.

    Newton's method on 1/s², in which the sum is concave, kept within a bracket.
    """
    if len(squares) - count_at_most(squares, 1e-280) <= loss.budget:
        return 0.0
    low, high, stride, moment = 0.0, np.inf, 4.0, 0.0
    variance = guess if 1e-280 < guess < 1e280 else 1.0
    for _ in range(_MOST_ITERATIONS):
        losses, moment = totals(loss.first, squares, variance)
        if losses > loss.budget:
            low = variance
            if losses - loss.budget <= tolerance * moment:
                break
        else:
            high = variance
        if high <= low * (1.0 + tolerance):
            break
        variance *= (1.0 - 0.3 * tolerance) * moment / (moment + loss.budget - losses)
        if not low < variance < high:
            stride = min(stride * 2.0, 1e8)
            variance = math.sqrt(low) * math.sqrt(high) if low else high / stride
            variance = low * stride if high == np.inf else variance
    return low if moment > _FLAT else _bisect(loss, squares, variance)


@kernel
def rough_variance(loss: ScaleLoss, squares: Floats, sweeps: int, scratch: Floats) -> float:
    """The squared M-scale after a few fixed-point steps from a residual quantile."""
    variance = kth_smallest(squares, loss.h, 0.3, scratch) / loss.quantile**2
    for _ in range(sweeps if variance else 0):
        variance *= totals(loss.first, squares, variance)[0] / loss.budget
    return variance


@kernel
def objective_at(loss: ScaleLoss, squares: Floats, variance: float) -> float:
    """The objective, given the squared M-scale. It grows with that."""
    if loss.norm and variance:
        variance *= (loss.outside + totals(loss.second, squares, variance)[0]) / loss.norm
    return math.sqrt(variance)


@kernel
def scales(loss: ScaleLoss, squares: Floats, guess: float) -> tuple[float, float]:
    """The objective and the squared M-scale."""
    variance = m_variance(loss, squares, guess, EXACT)
    return objective_at(loss, squares, variance), variance


@kernel
def set_weights(
    loss: ScaleLoss, squares: Floats, variance: float, weights: Floats, curvatures: Floats
) -> None:
    """ψ(t)/t and ψ'(t) of each row, up to a common factor. For τ, ψ = W·ψ₁ + ψ₂."""
    n, first, second = len(squares), 1.0 / loss.first.c**2, 1.0 / loss.second.c**2
    inverse, mix, share = 1.0 / (variance + 1e-290), 1.0, 0.0
    if loss.norm and variance:
        losses, moment = totals(loss.second, squares, variance)
        mix = first * (loss.outside + losses - moment)
        share = second * totals(loss.first, squares, variance)[1]
    for i in range(0, n, LANES):
        v = load(squares, 0, i, n) * inverse
        _, weight, curvature = shape(loss.first, v * first)
        weight, curvature = mix * weight, mix * curvature
        if share:
            _, more, bend = shape(loss.second, v * second)
            weight, curvature = weight + share * more, curvature + share * bend
        store(weights, 0, i, n, weight)
        store(curvatures, 0, i, n, curvature)


@STEP_WEIGHTS.register(ScaleLoss)
def _approximate_weights(
    loss: ScaleLoss, squares: Floats, weights: Floats, scratch: Floats
) -> None:
    variance = rough_variance(loss, squares, 1, scratch)
    set_weights(loss, squares, variance, weights, scratch)


@RESIDUAL_OBJECTIVE.register(ScaleLoss)
def _scale(loss: ScaleLoss, magnitudes: Floats, scratch: Floats) -> float:
    for i in range(len(magnitudes)):
        magnitudes[i] *= magnitudes[i]
    variance = rough_variance(loss, magnitudes, loss.sweeps, scratch)
    if loss.sweeps:
        return objective_at(loss, magnitudes, variance)
    return scales(loss, magnitudes, variance)[0]
