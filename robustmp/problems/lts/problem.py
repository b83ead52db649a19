"""The LTS objective and its local steps."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from robustmp.core.outcome import Candidate, Outcome, Units, solved
from robustmp.core.ranks import separator, trimmed_sum
from robustmp.core.tolerances import NEGLIGIBLE
from robustmp.core.triangular import direction_of, factor_of
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.regression import RegressionProblem
from robustmp.problems.common.rounding import conditioning
from robustmp.problems.common.scatter.problem import ScatterProblem
from robustmp.problems.common.windows import tightest_rows, tightest_window
from robustmp.problems.lts import node_bound
from robustmp.problems.lts.cell_bound import LtsSpace
from robustmp.problems.preprocess.design import Design
from robustmp.problems.preprocess.exact_subsets import least_squares
from robustmp.problems.preprocess.linear_constraints import (
    factor_at,
    least_squares_within,
)
from robustmp.problems.protocols.searches import RESIDUAL_OBJECTIVE

# A new intercept must lower the objective by this share.
_LEAST_GAIN = 1e-12


class TrimmedSquares(NamedTuple):
    h: int


@RESIDUAL_OBJECTIVE.register(TrimmedSquares)
def _trimmed_squares(loss: TrimmedSquares, magnitudes: Floats, scratch: Floats) -> float:
    for i in range(len(magnitudes)):
        magnitudes[i] *= magnitudes[i]
    return trimmed_sum(magnitudes, loss.h, separator(magnitudes, loss.h, 1.0, scratch))


@dataclass(frozen=True, eq=False, kw_only=True)
class LtsProblem(RegressionProblem, ScatterProblem):
    """LTS, with rows forced in if asked, but with free coefficients."""

    name: ClassVar[str] = "lts"
    exact_objective = staticmethod(least_squares)
    eliminations: ClassVar[float] = 1

    @staticmethod
    def of(design: Design, h: int) -> "LtsProblem":
        kind = ConstrainedLtsProblem if len(design.linear.inequalities) else LtsProblem
        problem = kind(h=h, units=Units(scale=design.y_scale**2), **design.problem_fields())
        return problem.knowing(design.scaled)

    @property
    def given(self) -> int:
        return self.p

    @property
    def loss(self) -> TrimmedSquares:
        return TrimmedSquares(self.h)

    def objective(self, sizes: Floats, support: Mask) -> float:
        return float(np.square(np.minimum(sizes.compress(support), 1e140)).sum())

    def from_subset(self, subset: Ints) -> Candidate:
        return self.evaluate(-direction_of(factor_of(self.rows, subset), self.p)[:-1])

    def solve_subset(self, subset: Ints) -> tuple[float, Candidate]:
        factor = factor_of(self.rows, subset)
        fit = self.evaluate(-direction_of(factor, self.p)[:-1])
        error = math.inf if self.doubtful else 2 * conditioning(factor, len(subset))
        if error <= NEGLIGIBLE or not fit.objective:
            return factor[-1, -1] ** 2, fit
        if self.exact_work == math.inf:
            return factor[-1, -1] ** 2 * max(1 - error, 0.0), fit
        exact = self.exactly(subset)
        return self.to_working(exact.value), fit.or_better(self.from_exact(subset, exact))

    def refit(self, support: Mask) -> Candidate:
        return self.from_subset(np.flatnonzero(support))

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        if self.h in (self.n, self.forced):
            return solved(*self.solve_subset(np.arange(self.h)))
        if (only := self.only_fit()) is not None:
            return solved(only.objective, only)
        if self.is_univariate and not trivial_only:
            assert self.source is not None
            return solved(*self.solve_subset(tightest_rows(self.source.columns[-1], self.h)))
        return None

    def with_best_intercept(self, params: Floats) -> Candidate:
        """The same slopes, with the intercept that is exactly best for them."""
        shifted = params.copy()
        shifted[0] += tightest_window(self.residuals(params), self.h).mean()
        return self.evaluate(shifted)

    def _completed(self, best: Candidate) -> Candidate:
        while self.intercept and not self.constrained and best.objective > 0:
            window = tightest_window(self.residuals(best.params), self.h)
            shifted, shift = best.params.copy(), window.sum() / self.h
            if not self.h * shift * shift > _LEAST_GAIN * best.objective:
                break
            shifted[0] += shift
            found = self.evaluate(shifted)
            if not found.objective < best.objective * (1 - _LEAST_GAIN):
                break
            best = self._descended(found)
        return best

    def node_state(self) -> node_bound.LtsNodes:
        return node_bound.workspace(len(self.rows), self.n)

    def cell_space(self, best: Candidate) -> LtsSpace:
        return LtsSpace(self, best)

    def _is_fit_of_support(self, best: Candidate) -> bool:
        return False


@dataclass(frozen=True, eq=False, kw_only=True)
class ConstrainedLtsProblem(LtsProblem):
    """LTS under linear inequalities. Each step is a small quadratic programme."""

    @property
    def step_work(self) -> float:
        return 1e5 + 4 * super().step_work

    @property
    def has_chains(self) -> bool:
        return False

    def from_subset(self, subset: Ints) -> Candidate:
        return self._within_constraints(factor_of(self.rows, subset))

    def solve_subset(self, subset: Ints) -> tuple[float, Candidate]:
        fit = self.from_subset(subset)
        if self.exact_work == math.inf:
            return 0.0, fit
        exact = self.exactly(subset)
        return self.to_working(exact.value), fit.or_better(self.from_exact(subset, exact))

    def concentrate(self, states: Floats, steps: int, thorough: bool) -> Floats:
        values = np.empty(len(states))
        for start, state in enumerate(states):
            best = self._step(self._within_constraints(state), steps)
            states[start], values[start] = factor_at(best.params), best.objective
        return values

    def finish(self, state: Floats) -> Candidate:
        return self.polish(self._within_constraints(state))

    def polish(self, best: Candidate) -> Candidate:
        return self._step(best, 500)

    def _step(self, best: Candidate, steps: int) -> Candidate:
        for _ in range(steps):
            found = self.from_subset(np.flatnonzero(best.support))
            if not found.objective < best.objective:
                break
            best = found
        return best

    def _within_constraints(self, factor: Floats) -> Candidate:
        params = least_squares_within(factor, self.inequalities)
        return self.evaluate(np.zeros(self.p) if params is None else params)
