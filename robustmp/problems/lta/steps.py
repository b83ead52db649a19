"""LTA's local steps, in kernels. A fit is a direction θ = (-β, 1)."""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.ranks import separator, trimmed_sum
from robustmp.core.tolerances import EPS
from robustmp.core.triangular import factor_of, project
from robustmp.core.types import Floats
from robustmp.problems.common.rounding import conditioning
from robustmp.problems.lta import simplex
from robustmp.problems.lta.simplex import Terms

# What it costs to break an inequality, beside the cost of 1 for a residual.
_PENALTY = 1e9

# An exchange tries about this many rows in each place of the basis.
_EXCHANGES = 48


class Steps(NamedTuple):
    """The first terms are the inequalities, and the rest the rows that are being fitted."""

    rows: Floats
    h: int
    forced: int
    inequalities: int
    terms: Terms
    sizes: Floats
    scratch: Floats
    theta: Floats


def workspace(rows: Floats, inequalities: Floats, h: int, forced: int) -> Steps:
    (d, n), first = rows.shape, len(inequalities)
    terms = simplex.workspace(d - 1, first + n)
    terms.table[:, :first], terms.up[:first], terms.down[:first] = inequalities.T, _PENALTY, 0.0
    arrays = np.empty(n), np.empty(n), np.empty(d)
    return Steps(np.ascontiguousarray(rows), h, forced, first, terms, *arrays)


def least_absolute_deviations(rows: Floats, work: Steps) -> tuple[Floats, float]:
    """The L1 fit of these rows, and a lower bound on its sum that allows for rounding.

    The multipliers u make Σ|r| ≥ u·r for every fit. That varies with the fit only as far as the
    multipliers fail to balance, and an optimum's residuals are within twice the sum of these.
    """
    terms, m = work.terms, work.inequalities + rows.shape[1]
    terms.table[:, work.inequalities : m] = rows
    # A long first step can cost the digits that a second descent needs, so there are two.
    for _ in range(2):
        simplex.minimise(m, -np.inf, terms)
    theta, table, multipliers = terms.point.copy(), terms.table[:, :m], terms.multipliers[:m]
    factor = factor_of(rows[:-1], np.arange(rows.shape[1]))
    if conditioning(factor, rows.shape[1]) > 0.1:
        return theta, 0.0
    dual = (table * multipliers).sum(axis=1)
    errors = 32 * EPS * (np.abs(table) @ np.abs(multipliers))
    drift = np.linalg.norm((np.abs(dual) + errors)[:-1] @ np.abs(np.linalg.inv(factor)))
    return theta, float(dual @ theta - errors @ np.abs(theta) - 3 * drift * abs(theta @ rows).sum())


@kernel
def objective_at(theta: Floats, work: Steps) -> tuple[float, float]:
    """The objective, and a threshold on ``sizes`` that the h rows kept do not pass."""
    sizes, always = work.sizes, 0.0
    project(work.rows, theta, 0, sizes)
    for i in range(len(sizes)):
        sizes[i] = abs(sizes[i])
    for i in range(work.forced):
        always, sizes[i] = always + sizes[i], 0.0
    threshold = separator(sizes, work.h, 0.5, work.scratch)
    return always + trimmed_sum(sizes, work.h, threshold), threshold


@kernel
def _step(threshold: float, work: Steps) -> None:
    """Move ``terms.point`` to the L1 fit of the rows with the h smallest ``sizes``."""
    table, m, ties = work.terms.table, work.inequalities, work.h
    for size in work.sizes:
        ties -= size < threshold
    for i in range(len(work.sizes)):
        tied = work.sizes[i] == threshold and ties > 0
        if work.sizes[i] < threshold or tied:
            for a in range(len(table)):
                table[a, m] = work.rows[a, i]
            m, ties = m + 1, ties - tied
    simplex.minimise(m, -np.inf, work.terms)


@kernel
def _exchange(value: float, work: Steps) -> bool:
    """Move to a better fit through all but one of the rows that this one passes through."""
    terms, theta, (d, n) = work.terms, work.theta, work.rows.shape
    for k in range(d - 1):
        for i in range(k % (1 + n // _EXCHANGES), n, 1 + n // _EXCHANGES):
            residual, rate = work.rows[d - 1, i], 0.0
            for a in range(d - 1):
                residual += terms.point[a] * work.rows[a, i]
                rate += terms.edges[k, a] * work.rows[a, i]
            if abs(residual) < 1e6 * abs(rate):
                for a in range(d - 1):
                    theta[a] = terms.point[a] - residual / rate * terms.edges[k, a]
                theta[d - 1] = 1.0
                if objective_at(theta, work)[0] < value * (1 - 1e-9):
                    for a in range(d):
                        terms.point[a] = theta[a]
                    return True
    return False


@kernel
def concentrate(states: Floats, steps: int, thorough: bool, values: Floats, work: Steps) -> None:
    """Refit each state to its h nearest rows while that helps; if ``thorough``, exchange too."""
    point = work.terms.point
    for start in range(len(states)):
        for a in range(len(point)):
            point[a] = states[start, a]
        values[start] = np.inf
        for _ in range(steps):
            _step(objective_at(point, work)[1], work)
            value = objective_at(point, work)[0]
            if not value < values[start] * (1 - 1e-12):
                if not (thorough and _exchange(values[start], work)):
                    break
            else:
                values[start] = value
                for a in range(len(point)):
                    states[start, a] = point[a]
