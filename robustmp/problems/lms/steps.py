"""The LMS steps: PROGRESS's intercept adjustment, and Chebyshev refits."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.random import below, uniform
from robustmp.core.ranks import kth_smallest, sort
from robustmp.core.triangular import dot, project, residual_direction
from robustmp.core.types import Floats, Ints
from robustmp.problems.common.windows import shortest_window
from robustmp.problems.lms.chebyshev import Simplex, chebyshev
from robustmp.problems.lms.chebyshev import workspace as simplex_workspace

# The temperature of `wander`, in units of the usual distance between neighbouring residuals.
_HEAT = 2.0


class Steps(NamedTuple):
    """An LMS problem, and the arrays in which one thread improves its fits."""

    rows: Floats
    inequalities: Floats
    h: int
    forced: int
    shifts: bool
    magnitudes: Floats
    active: Floats
    scratch: Floats
    trial: Floats
    critical: Ints
    simplex: Simplex


def workspace(rows: Floats, inequalities: Floats, h: int, forced: int, shifts: bool) -> Steps:
    d, n = rows.shape
    return Steps(
        rows=rows,
        inequalities=inequalities,
        h=h,
        forced=forced,
        shifts=shifts,
        magnitudes=np.empty(n),
        active=np.empty(n),
        scratch=np.empty(n),
        trial=np.empty(d),
        critical=np.empty(d, dtype=np.int64),
        simplex=simplex_workspace(d, n),
    )


@kernel
def directions(factors: Floats, thetas: Floats) -> None:
    """The least squares fit of each factor."""
    for start in range(len(factors)):
        residual_direction(factors[start], thetas.shape[1] - 1, thetas[start])


@kernel
def objective_at(theta: Floats, guess: float, work: Steps) -> tuple[float, float]:
    """The objective at θ, and the threshold of ``work.magnitudes`` that picks its rows."""
    magnitudes, largest_forced = work.magnitudes, 0.0
    project(work.rows, theta, 0, magnitudes)
    for i in range(len(magnitudes)):
        magnitudes[i] = abs(magnitudes[i])
    for i in range(work.forced):
        largest_forced, magnitudes[i] = max(largest_forced, magnitudes[i]), 0.0
    threshold = kth_smallest(magnitudes, work.h, guess, work.scratch)
    return max(threshold, largest_forced), threshold


@kernel
def _centre_intercept(theta: Floats, work: Steps) -> None:
    ordered = work.scratch
    project(work.rows, theta, 0, ordered)
    sort(ordered)
    start = shortest_window(ordered, work.h)
    theta[0] -= 0.5 * (ordered[start] + ordered[start + work.h - 1])


@kernel
def _keep_nearest(threshold: float, work: Steps) -> None:
    ties = work.h
    for i in range(len(work.active)):
        ties -= work.magnitudes[i] < threshold
    for i in range(len(work.active)):
        tied = work.magnitudes[i] == threshold and ties > 0
        work.active[i] = 1.0 if tied or work.magnitudes[i] < threshold else 0.0
        ties -= tied


@kernel
def _refit(theta: Floats, value: float, work: Steps) -> float:
    """Move θ to the Chebyshev fit of the active rows, if that lowers the objective."""
    chebyshev(work.rows, work.active, work.inequalities, np.inf, work.simplex)
    for c in range(len(work.inequalities)):
        if dot(work.inequalities[c], work.simplex.theta) > 1e-9:
            return value
    found, _ = objective_at(work.simplex.theta, value, work)
    if not found < value * (1.0 - 1e-12):
        return value
    for a in range(len(theta)):
        theta[a] = work.simplex.theta[a]
    return found


@kernel
def _release_a_row(theta: Floats, value: float, work: Steps) -> float:
    """Refit without each of the rows that determine the fit, until another row takes its place."""
    for a in range(len(theta)):
        work.critical[a] = work.simplex.basis[a]
    for row in work.critical:
        if row >= work.forced:
            work.active[row] = 0.0
            found = _refit(theta, value, work)
            if found < value:
                return found
            work.active[row] = 1.0
    return value


@kernel
def concentrate(thetas: Floats, steps: int, thorough: bool, values: Floats, work: Steps) -> None:
    """Up to ``steps`` Chebyshev refits of each direction, in place, after centring its band."""
    for start in range(len(thetas)):
        theta, value = thetas[start], np.inf
        if work.shifts:
            _centre_intercept(theta, work)
        for step in range(steps):
            current, threshold = objective_at(theta, value, work)
            if step == 0 and not len(work.inequalities):
                value = current
            _keep_nearest(threshold, work)
            found = _refit(theta, value, work)
            if found == value and thorough:
                found = _release_a_row(theta, value, work)
            if found == value:
                break
            value = found
        values[start] = value


@kernel
def wander(best: Floats, moves: int, random: Ints, work: Steps) -> None:
    """A Metropolis walk over Chebyshev fits, from ``best`` and into it.

    A move drops a row that determines the fit, and refits with the nearest other row in its place.
    """
    theta, simplex, d = work.trial, work.simplex, len(best)
    least, _ = objective_at(best, np.inf, work)
    value = np.inf
    for a in range(d):
        simplex.theta[a] = best[a]
    for _ in range(moves):
        _, threshold = objective_at(simplex.theta if value == np.inf else theta, least, work)
        _keep_nearest(threshold, work)
        if value < np.inf:
            row = work.critical[below(random, d)]
            if row < work.forced:
                continue
            work.active[row] = 0.0
            chebyshev(work.rows, work.active, work.inequalities, np.inf, simplex)
            objective_at(simplex.theta, least, work)
            work.magnitudes[row] = np.inf
            _keep_nearest(kth_smallest(work.magnitudes, work.h, threshold, work.scratch), work)
        chebyshev(work.rows, work.active, work.inequalities, np.inf, simplex)
        found, _ = objective_at(simplex.theta, least, work)
        if found < value - _HEAT / work.h * least * math.log(1.0 - uniform(random)):
            value = found
            for a in range(d):
                theta[a], work.critical[a] = simplex.theta[a], simplex.basis[a]
                best[a] = theta[a] if found < least else best[a]
            least = min(least, found)
