"""What the regression problems have in common.

A row is z = (x, y). A fit with coefficients β is the direction θ = (-β, 1), and θ·z its residual.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, Self

import numpy as np

from robustmp.core import rational
from robustmp.core.jit import kernel
from robustmp.core.outcome import Candidate
from robustmp.core.random import below, stream
from robustmp.core.tolerances import EPS, NEGLIGIBLE, PLAIN_SIZE
from robustmp.core.triangular import add_row, clear, load_row, projection, raises_rank
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.trimmed import TrimmedRows
from robustmp.problems.preprocess import exact_fit
from robustmp.problems.preprocess.exact_subsets import Exact, feasible
from robustmp.problems.preprocess.linear_constraints import nearest_within, satisfies

# Working coefficients are held within this, and an objective of 0 is kept for exact fits.
_LARGEST, _SMALLEST = 1e100, 1e-300


@dataclass(frozen=True, eq=False, kw_only=True)
class RegressionProblem(TrimmedRows):
    """Rows (x, y) with independent columns in x. A candidate's ``params`` are β.

    With ``intercept``, the first column is ones and its coefficient is unconstrained. The side
    constraints are ``inequalities @ θ <= 0``, with ``inequalities`` of shape (count, p + 1).
    If they are ``doubtful``, only exact arithmetic on the source can bound the problem.
    """

    intercept: bool
    inequalities: Floats
    doubtful: bool = False

    safe_methods: ClassVar[tuple[str, ...]] = ("tree", "cells", "enumerate")

    @property
    def p(self) -> int:
        return len(self.rows) - 1

    @property
    def dimension(self) -> int:
        return self.p

    @property
    def constrained(self) -> bool:
        return bool(self.forced or len(self.inequalities))

    def residuals(self, params: Floats) -> Floats:
        return projection(self.rows, direction(params))

    def row_distances(self, best: Candidate) -> Floats:
        return np.abs(self.residuals(best.params))

    def objective(self, sizes: Floats, support: Mask) -> float:
        """The objective of a fit with these absolute residuals, which keeps the support."""
        raise NotImplementedError

    def evaluate(self, params: Floats) -> Candidate:
        """The fit with these coefficients, or the nearest feasible ones.

        Where rounding could show, its residuals are taken from the source.
        """
        if len(self.inequalities) and not satisfies(self.inequalities, direction(params)):
            params = nearest_within(params, self.inequalities)
        if not np.abs(params).max(initial=0) < _LARGEST:
            params = np.nan_to_num(params).clip(-_LARGEST, _LARGEST)
        theta, source = direction(params), self.source
        sizes = np.abs(projection(self.rows, theta))
        support = self.nearest(sizes)
        edge, terms = sizes.compress(support).max(), np.abs(theta) @ self.column_sizes
        if source is not None and source.constrained and (self.doubtful or terms > PLAIN_SIZE):
            return self._of_line(feasible(source.line(theta), source), params)
        if source is not None and EPS * terms > 0.01 * NEGLIGIBLE * edge:
            sizes = np.abs(source.project(theta[:, None])[0])
            support = self.nearest(sizes)
        elif edge > 1e-6 * terms + 2 * np.abs(theta) @ self.noise:
            return Candidate(self.objective(sizes, support), params, support)
        return self._exact_or(Candidate(self.objective(sizes, support), params, support))

    @property
    def is_univariate(self) -> bool:
        """Whether the source is one variable, to be fitted by a free constant."""
        ones = self.p == 1 and self.intercept and not self.constrained
        return ones and self.source is not None and not self.source.constrained

    def only_fit(self) -> Candidate | None:
        """The fit, if there is nothing to choose: no coefficient is free, or a level is exact."""
        if self.p == 0:
            return None if self.doubtful else self.evaluate(np.zeros(0))
        if self.constrained or np.count_nonzero(self.rows[-1] == 0) < self.h:
            return None
        level = self.evaluate(np.zeros(self.p))
        return None if level.objective else level

    def with_rows_fitted(self, count: int) -> Self:
        """The problem on the other rows, if so many that it does not hold have residuals of 0."""
        return replace(self, h=self.h - count)

    def to_working(self, value: Fraction) -> float:
        """An exact objective, in working units."""
        return rational.to_float(value / Fraction(self.units.scale))

    def from_exact(self, subset: Ints, exact: Exact) -> Candidate:
        """The fit of floats that is nearest an exact one."""
        assert self.source is not None
        line = feasible(self.source.rounded(exact.line, subset, not exact.value), self.source)
        params = self.source.params(line)
        if not exact.value and len(subset) == self.h:
            return Candidate(0.0, params, self.mask(subset), line)
        return self._of_line(line, params)

    def _of_line(self, line: Floats, params: Floats) -> Candidate:
        assert self.source is not None
        with np.errstate(over="ignore"):
            sizes = np.abs(self.source.residuals(line)) / self.source.scale[-1]
        support = self.nearest(sizes)
        return self._exact_or(Candidate(self.objective(sizes, support), params, support, line))

    def _exact_or(self, fit: Candidate) -> Candidate:
        chosen = np.flatnonzero(fit.support)
        if not exact_fit.may_be_exact(self.rows, self.noise, direction(fit.params), chosen):
            return fit
        if self.source is None:
            return replace(fit, objective=0.0)
        if (plane := self.plane_through(chosen, fit.params)) is not None:
            return Candidate(0.0, plane.params, fit.support, plane.line)
        return replace(fit, objective=max(fit.objective, _SMALLEST))

    def rounding(self, best: Candidate) -> float:
        """The error of the fit's own residuals, relative to their size."""
        kept = self.rows.compress(best.support, axis=1)
        theta = direction(best.params)
        error = np.linalg.norm(projection(np.abs(kept), np.abs(theta)))
        return float(4 * EPS * error / (np.linalg.norm(projection(kept, theta)) or 1.0))


def direction(params: Floats) -> Floats:
    """θ = (-β, 1)."""
    theta = np.empty(len(params) + 1)
    theta[:-1], theta[-1] = -params, 1.0
    return theta


def elemental_factors(rows: Floats, rank: int, rng: np.random.Generator, count: int) -> Floats:
    """Factors of random subsets whose first ``rank`` columns are independent, if the data's are."""
    d, n = rows.shape
    factors = np.empty((count, d, d))
    _draw_factors(rows, rank, stream(rng), np.arange(n), np.empty(d), factors)
    return factors


@kernel
def draw_elemental(
    rows: Floats, rank: int, random: Ints, order: Ints, row: Floats, factor: Floats
) -> int:
    """Draw rows, skipping those that add no direction. They end up first in ``order``."""
    clear(factor)
    found = 0
    for position in range(len(order)):
        if found == rank:
            break
        pick = position + below(random, len(order) - position)
        order[position], order[pick] = order[pick], order[position]
        load_row(rows, order[position], row)
        if raises_rank(factor, row, rank):
            load_row(rows, order[position], row)
            add_row(factor, row)
            order[position], order[found] = order[found], order[position]
            found += 1
    return found


@kernel
def _draw_factors(
    rows: Floats, rank: int, random: Ints, order: Ints, row: Floats, factors: Floats
) -> None:
    for start in range(len(factors)):
        draw_elemental(rows, rank, random, order, row, factors[start])
