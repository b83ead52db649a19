"""The S and τ objectives and their local steps."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import Self

import numpy as np

from robustmp.core.outcome import Candidate, Outcome, Units, solved
from robustmp.core.tolerances import ON_PLANE
from robustmp.core.triangular import direction_of, factor_of, projection
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common import weighted_steps
from robustmp.problems.common.regression import RegressionProblem, direction
from robustmp.problems.preprocess.design import Design
from robustmp.problems.s_tau import descent
from robustmp.problems.s_tau.cell_bound import ScaleSpace
from robustmp.problems.s_tau.loss import ScaleLoss, scales, set_weights
from robustmp.problems.s_tau.rho import AnyRho, admits_bounds
from robustmp.problems.s_tau.tuning import breakdown, expected

STEPS_TO_CONVERGE = 1000

# With a pivot below this share of its column, the normal equations need better coordinates.
_ILL_CONDITIONED = 1e-4

# At a stationary fit, the terms of each estimating equation cancel to this share of their size.
_STATIONARY = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class ScaleProblem(RegressionProblem):
    """Minimise the M-scale with ρ ``first`` or, given ``second``, the τ-scale.

    The losses of ``counted`` rows sum to ``budget``; beyond the n held here, ``fitted`` have
    residuals of 0 and the rest infinite ones. The scale is 0 once h rows are fitted exactly, and a
    support is the h nearest rows.
    """

    first: AnyRho
    second: AnyRho | None
    budget: float
    counted: int
    fitted: int = 0

    @staticmethod
    def of(design: Design, first: AnyRho, second: AnyRho | None = None) -> "ScaleProblem":
        """The losses of an S-estimate are averaged over n - p, those of a τ-estimate over n."""
        n = len(design.data.x)
        budget = breakdown(first) * (n - design.p if second is None else n)
        return ScaleProblem(
            h=n - math.floor(budget),
            units=Units(scale=design.y_scale),
            first=first,
            second=second,
            budget=budget,
            counted=n,
            **design.problem_fields(),
        )

    @cached_property
    def loss(self) -> ScaleLoss:
        outside = float(self.counted - self.n - self.fitted)
        norm = 0.0 if self.second is None else self.counted * expected(self.second)
        quantile = NormalDist().inv_cdf((1 + self.h / (self.counted + 1)) / 2)
        second = self.second or self.first
        return ScaleLoss(self.first, second, self.budget - outside, norm, outside, self.h, quantile)

    @property
    def monotone(self) -> bool:
        """Whether the cell bounds hold for this ρ."""
        return admits_bounds(self.loss.first) and admits_bounds(self.loss.second)

    @property
    def step_work(self) -> float:
        return self.n * (5 + 0.6 * self.p + 0.05 * self.p**2) + 300 + self.p**3

    @property
    def lane_work(self) -> float:
        """The cost of a step of one fit among eight."""
        return self.n * (1.5 + 0.06 * self.p + 0.012 * self.p**2) + 0.05 * self.p**3

    def subsample(self, chosen: Ints) -> Self:
        m = len(chosen)
        budget = self.budget * (m - self.p) / (self.n - self.p)
        h = m - math.floor(budget)
        return replace(
            self, rows=self.rows.take(chosen, axis=1), h=h, budget=budget, counted=m, source=None
        )

    def with_rows_fitted(self, count: int) -> Self:
        return replace(self, h=self.h - count, fitted=self.fitted + count)

    def objective(self, sizes: Floats, support: Mask) -> float:
        return scales(self.loss, np.square(np.minimum(sizes, 1e140)), 1.0)[0]

    def weigh(self, residuals: Floats) -> tuple[float, float, Floats]:
        """The objective of these residuals, their M-scale, and weights that are 1 at 0."""
        squares = np.square(np.minimum(np.abs(np.append(residuals, 0.0)), 1e140))
        objective, variance = scales(self.loss, squares[:-1], 1.0)
        weights = np.empty_like(squares)
        set_weights(self.loss, squares, variance, weights, np.empty_like(squares))
        return objective, math.sqrt(variance), np.maximum(weights[:-1] / (weights[-1] or 1), 0)

    def refit(self, support: Mask) -> Candidate:
        factor = factor_of(self.rows, support)
        return self.evaluate(-direction_of(factor, self.p)[:-1])

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        only = self.only_fit()
        return None if only is None else solved(only.objective, only)

    def descend(self, thetas: Floats, steps: int) -> tuple[Floats, Mask]:
        """Improve directions in place. Returns their objectives, and which have converged."""
        values, converged = np.empty(len(thetas)), np.empty(len(thetas), dtype=bool)
        work = weighted_steps.workspace(self.rows)
        descent.descend(self.loss, thetas, steps, values, converged, np.empty(self.p + 1), work)
        return values, converged

    def polish(self, best: Candidate) -> Candidate:
        return self.settle(best, STEPS_TO_CONVERGE)[0]

    def settle(self, best: Candidate, steps: int) -> tuple[Candidate, bool]:
        """The local minimum below a fit, and whether ``steps`` steps were enough to reach it."""
        converged = True
        for _ in range(self.p + 1):
            if best.objective == 0:
                break
            kept = self.weigh(self.residuals(best.params))[2] > 0
            factor = factor_of(self.rows, kept)
            found, converged = self._descend_accurately(best, kept, factor, steps)
            if found.objective <= best.objective * (1 + 1e-12):
                best = found
            adopted = best.or_better(self._adopt_rejected_rows(best, factor))
            if adopted is best:
                break
            best = adopted
        # The scale jumps to 0 at an exact fit, so descent need not lead there.
        exact = self.refit(best.support)
        return (exact, True) if exact.objective == 0 else (best, converged)

    def cell_space(self, best: Candidate) -> ScaleSpace:
        return ScaleSpace(self, best)

    def whitened(self, params: Floats, kept: Mask) -> tuple[Floats, Self]:
        """Axes about a fit on which the kept rows are orthonormal, and the problem on those axes.

        The normal equations lose no digits there, however nearly dependent the columns are.
        """
        factor = factor_of(self.rows, kept)[:-1, :-1]
        axes = np.zeros((self.p + 1, self.p + 1))
        axes[:-1, :-1] = np.linalg.inv(factor + np.diag(factor.diagonal() == 0))
        axes[:, -1] = direction(params)
        return axes, replace(self, rows=axes.T @ self.rows, source=None)

    def is_stationary(self, params: Floats, residuals: Floats, weights: Floats) -> bool:
        """Whether the weighted residuals are orthogonal to every column, but for rounding."""
        pulls = weights * residuals
        excess = np.abs(np.einsum("ai,i->a", self.rows[:-1], pulls))
        # A part of the terms usually settles it, and saves a copy of the data.
        some = slice(None, None, 1 + self.n // 1000)
        if (excess <= _STATIONARY * np.abs(self.rows[:-1, some] * pulls[some]).sum(axis=1)).all():
            return True
        sizes, theta = np.abs(self.rows), np.abs(direction(params))
        rounding = ON_PLANE * (projection(sizes, theta) + theta.sum()) + 4 * self.noise @ theta
        allowed = _STATIONARY * np.abs(pulls) + weights * rounding
        return bool((excess <= np.einsum("ai,i->a", sizes[:-1], allowed)).all())

    def _descend_accurately(
        self, start: Candidate, kept: Mask, factor: Floats, steps: int
    ) -> tuple[Candidate, bool]:
        axes, problem, theta = np.eye(self.p + 1), self, direction(start.params)
        if (factor.diagonal() < _ILL_CONDITIONED * np.linalg.norm(factor, axis=0))[:-1].any():
            (axes, problem), theta = self.whitened(start.params, kept), axes[-1].copy()
        converged = problem.descend(theta[None], steps)[1][0]
        return self.evaluate(-(axes @ theta)[:-1]), bool(converged)

    def _adopt_rejected_rows(self, best: Candidate, factor: Floats) -> Candidate | None:
        """Spend a coefficient that no row with weight determines, such as that of a rare level."""
        found = best
        for column in np.flatnonzero(factor.diagonal()[:-1] == 0):
            free = direction_of(factor, int(column))
            along = projection(self.rows, free)
            moved = np.abs(along) > 1e-9 * projection(np.abs(self.rows), np.abs(free))
            if moved.any():
                shifts = self.residuals(found.params)[moved] / along[moved]
                start = found.params
                for shift in np.unique(np.quantile(shifts, [0.25, 0.5, 0.75], method="lower")):
                    found = found.or_better(self.evaluate(start + shift * free[:-1]))
        return found
