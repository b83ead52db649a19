"""The fit with the least largest residual, by the dual simplex method in a kernel.

The unknowns are u = (θ_x, t), with θ_y = 1. Each row asks t ≥ ±θ·z, and each inequality g·θ ≤ 0.
A basis holds p + 1 such constraints with multipliers of at least 0, so its t is a lower bound.
The first basis is t ≥ 0 and θ_x = 0; those last have multiplier 0 and leave when in the way.
"""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, at_most, first_lane, load, size, times
from robustmp.core.tolerances import EPS
from robustmp.core.triangular import clear, dot, project
from robustmp.core.types import Floats, Ints

# Basis entries that are no row: a coordinate held at 0, and t ≥ 0 or an inequality.
_HELD, _OTHER = -2, -1

# A constraint must be violated, and a pivot must be nonzero, by this share of the terms in it.
_VIOLATED = 1e-11
_PIVOT = 1e-10


class Simplex(NamedTuple):
    """After `chebyshev`: ``theta`` is the fit, and ``basis`` holds the rows that determine it.

    Entry k of the basis is the constraint ``normals[k] · u >= sides[k]``.
    """

    theta: Floats
    basis: Ints
    inverse: Floats
    normals: Floats
    sides: Floats
    normal: Floats
    pivots: Floats
    residuals: Floats


def workspace(d: int, n: int) -> Simplex:
    vectors = np.zeros((4, d))
    basis = np.zeros(d, dtype=np.int64)
    return Simplex(vectors[0], basis, *np.zeros((2, d, d)), *vectors[1:], np.empty(n))  # type: ignore[call-arg]


@kernel
def _exchange(entering: int, side: float, work: Simplex) -> bool:
    """Bring ``work.normal · u >= side`` into the basis. False if that proves infeasibility."""
    inverse, pivots, d = work.inverse, work.pivots, len(work.basis)
    leaving, least, strongest = -1, np.inf, 0.0
    for k in range(d):
        pivots[k] = terms = 0.0
        for a in range(d):
            pivots[k] += work.normal[a] * inverse[a, k]
            terms += abs(work.normal[a] * inverse[a, k])
        strength = abs(pivots[k]) if work.basis[k] == _HELD else pivots[k]
        if strength > _PIVOT * max(terms, 1e-3):
            ratio = -1.0 if work.basis[k] == _HELD else max(inverse[d - 1, k], 0.0) / strength
            if ratio < least or (ratio == least and strength > strongest):
                leaving, least, strongest = k, ratio, strength
    if leaving < 0:
        return False
    for a in range(d):
        multiple = inverse[a, leaving] / pivots[leaving]
        for k in range(d):
            inverse[a, k] -= multiple * pivots[k]
        inverse[a, leaving], work.normals[leaving, a] = multiple, work.normal[a]
    work.basis[leaving], work.sides[leaving] = entering, side
    return True


@kernel
def chebyshev(
    rows: Floats, active: Floats, inequalities: Floats, enough: float, work: Simplex
) -> float:
    """The least max |θ·z| over the rows whose ``active`` is 1, not 0, but for rounding.

    It stops lower if it reaches ``enough`` first, or the steps run out.
    """
    d, theta, residuals = len(work.basis), work.theta, work.residuals[: len(active)]
    clear(work.inverse)
    clear(work.normals)
    for a in range(d):
        work.inverse[a, a], work.normals[a, a], work.sides[a] = 1.0, 1.0, 0.0
        work.basis[a] = _HELD if a < d - 1 else _OTHER
    level, n = 0.0, len(active)
    for _ in range(50 * d):
        scale = 1.0
        for a in range(d - 1):
            theta[a] = dot(work.inverse[a], work.sides)
            scale += abs(theta[a])
        level, theta[d - 1] = dot(work.inverse[d - 1], work.sides), 1.0
        if level >= enough:
            break
        project(rows, theta, 0, residuals)
        worst, excess = -1, 0.0
        for i in range(0, n, LANES):
            sizes = times(size(load(residuals, 0, i, n)), load(active, 0, i, n))
            beyond = ~at_most(sizes, max(level + excess, 0.0)) & ((1 << LANES) - 1)
            while beyond:
                row, beyond = i + first_lane(beyond), beyond & (beyond - 1)
                if abs(residuals[row]) - level > excess:
                    worst, excess = row, abs(residuals[row]) - level
        broken = -1
        for c in range(len(inequalities)):
            if dot(inequalities[c], theta) > _VIOLATED * scale:
                broken = c
        if broken < 0 and excess <= _VIOLATED * level + 1e-15 * scale:
            break
        sign = 1.0 if broken >= 0 or residuals[worst] > 0.0 else -1.0
        for a in range(d):
            work.normal[a] = -sign * (inequalities[broken, a] if broken >= 0 else rows[a, worst])
        side = -work.normal[d - 1]
        work.normal[d - 1] = 0.0 if broken >= 0 else 1.0
        if not _exchange(_OTHER if broken >= 0 else worst, side, work):
            break
    return level


@kernel
def basis_closes(cutoff: float, middle: Floats, half: Floats, work: Simplex) -> bool:
    """Whether the basis's rows have max |θ·z| ≥ cutoff·θ_y for every feasible θ of a cell.

    Any multipliers of at least 0 give a linear function under that maximum. So this holds however
    inexact the simplex method was, and whatever rank it took the rows to have.
    """
    d, least, size = len(middle), 0.0, 0.0
    for a in range(d):
        slope = terms = 0.0
        for k in range(d):
            multiplier = 0.0 if work.basis[k] == _HELD else max(work.inverse[d - 1, k], 0.0)
            level = work.sides[k] - cutoff * work.normals[k, d - 1]
            term = multiplier * (level if a == d - 1 else -work.normals[k, a])
            slope += term
            terms += abs(term) + (multiplier * abs(work.sides[k]) if a == d - 1 else 0.0)
        least += slope * middle[a] - abs(slope) * half[a]
        size += terms * (abs(middle[a]) + half[a])
    return least > 4.0 * EPS * d * size


def level_error(work: Simplex) -> float:
    """A bound on the error of the last level; infinite unless the basis is clearly regular."""
    if (work.basis == _HELD).any():
        return math.inf
    with np.errstate(all="ignore"):
        drift = np.abs(work.inverse @ work.normals - np.eye(len(work.basis))).sum()
        drift += EPS * (np.abs(work.inverse) @ np.abs(work.normals)).sum()
        drift -= min(work.inverse[-1].min(), 0.0) * np.abs(work.normals).sum()
        error = 4 * drift * (np.abs(work.inverse) @ np.abs(work.sides)).max()
    return float(error) if drift < 1e-6 else math.inf
