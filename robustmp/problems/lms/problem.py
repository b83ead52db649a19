"""The LMS objective and its local steps."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from robustmp.core import rational
from robustmp.core.outcome import Candidate, Outcome, Units, solved
from robustmp.core.ranks import kth_smallest
from robustmp.core.rational import Matrix
from robustmp.core.tolerances import FAR_ROW, NEGLIGIBLE, OPTIMAL_GAP
from robustmp.core.triangular import direction_of, factor_of
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.regression import RegressionProblem, direction, elemental_factors
from robustmp.problems.common.windows import shortest_window
from robustmp.problems.lms import references
from robustmp.problems.lms import steps as kernels
from robustmp.problems.lms.cell_bound import LmsSpace
from robustmp.problems.lms.chebyshev import Simplex, chebyshev, level_error
from robustmp.problems.preprocess import exact_subsets
from robustmp.problems.preprocess.design import Design
from robustmp.problems.protocols.searches import RESIDUAL_OBJECTIVE

# The most that is spent on a walk among the nearby local minima.
_WANDER_WORK = 1e7


class KthResidual(NamedTuple):
    h: int


@RESIDUAL_OBJECTIVE.register(KthResidual)
def _kth_residual(loss: KthResidual, magnitudes: Floats, scratch: Floats) -> float:
    return kth_smallest(magnitudes, loss.h, 1.0, scratch)


@dataclass(frozen=True, eq=False, kw_only=True)
class LmsProblem(RegressionProblem):
    """LMS: the largest absolute residual of the h rows kept. A state is a direction θ."""

    name: ClassVar[str] = "lms"
    exact_objective = staticmethod(exact_subsets.chebyshev)
    eliminations: ClassVar[float] = 20

    @staticmethod
    def of(design: Design, h: int) -> "LmsProblem":
        return LmsProblem(h=h, units=Units(scale=design.y_scale), **design.problem_fields())

    @cached_property
    def bounding_rows(self) -> Floats:
        """The rows that bounds are computed from: no fit's objective is higher on them."""
        return self.shrunk_rows(FAR_ROW)

    @property
    def loss(self) -> KthResidual:
        return KthResidual(self.h)

    @property
    def step_work(self) -> float:
        return self.n * (20 + 3 * self.p + 0.3 * self.p**2) + 5 * self.p**3

    @property
    def subset_size(self) -> int:
        return self.p + 1

    @property
    def subset_work(self) -> float:
        return 200 + 2 * self.n + 10 * self.p**2

    def objective(self, sizes: Floats, support: Mask) -> float:
        return float(sizes.compress(support).max())

    def subset_state(self) -> references.Reference:
        return references.workspace(self._workspace(), np.zeros(0), False)

    def bounding_state(self) -> references.Reference:
        return references.workspace(self._workspace(), self.column_sizes, self.has_plain_ranks)

    def solve_subset(self, subset: Ints) -> tuple[float, Candidate | None]:
        """Rows that were typed on a vertical hyperplane determine no fit."""
        assert self.source is not None
        typed = rational.rank(self.source.integers(subset, decimal=True)[0][:-1])
        if self.source.constrained or len(self.source.scale) > len(subset):
            return references.fit_reference(self.bounding_state(), subset), self.from_subset(subset)
        exact = exact_subsets.least_on_reference(*self._integers, subset.tolist(), self.h)
        if exact is None or typed < self.p:
            return math.inf, None
        return self.to_working(exact.value), self.from_exact(subset, exact)

    @cached_property
    def _integers(self) -> tuple[Matrix, list[int]]:
        assert self.source is not None
        return self.source.integers(np.arange(self.n))

    def from_subset(self, subset: Ints) -> Candidate:
        state = self.subset_state()
        references.fit_reference(state, subset)
        return self.evaluate(-state.theta[:-1])

    def refit(self, support: Mask) -> Candidate:
        return self._chebyshev(support)[0]

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        if (only := self.only_fit()) is not None:
            return solved(only.objective, only)
        if self.h in (self.n, self.forced) and self.p:
            known = self._chebyshev_outcome()
            return known if known.bound >= known.best.objective * (1 - OPTIMAL_GAP / 10) else None
        if self.is_univariate and not trivial_only:
            assert self.source is not None
            order = self.source.columns[-1].argsort(kind="stable")
            start = shortest_window(self.source.columns[-1][order] / 2, self.h)
            ends = order[[start, start + self.h - 1]]
            exact = self.exactly(ends)
            return solved(self.to_working(exact.value), self.from_exact(ends, exact))
        return None

    def random_starts(self, rng: np.random.Generator, count: int) -> Floats:
        factors = elemental_factors(self.bounding_rows, self.p, rng, count)
        thetas = np.empty(factors.shape[:2])
        kernels.directions(factors, thetas)
        return thetas

    def fixed_starts(self) -> Floats:
        """Least squares, and the horizontal fit."""
        least_squares = direction_of(factor_of(self.rows, np.arange(self.n)), self.p)
        return np.array([least_squares, direction(np.zeros(self.p))])

    def concentrate(self, states: Floats, steps: int, thorough: bool) -> Floats:
        values, work = np.empty(len(states)), self._workspace()
        for state in states if thorough else ():
            self._wander(state, 0.05, work)
        kernels.concentrate(states, steps, thorough, values, work)
        return values

    def finish(self, state: Floats) -> Candidate:
        theta = state.copy()
        self._wander(theta, 0.5, self._workspace())
        return self.polish(self.evaluate(-state[:-1]).or_better(self.evaluate(-theta[:-1])))

    def polish(self, best: Candidate) -> Candidate:
        states = direction(best.params)[None]
        kernels.concentrate(states, 200, True, np.empty(1), self._workspace())
        return self._exact_if_near(best.or_better(self.evaluate(-states[0, :-1])))

    def descend(self, thetas: Floats) -> Floats:
        """Take directions whose bands are centred already to local minima, in place."""
        values = np.empty(len(thetas))
        kernels.concentrate(thetas, 200, True, values, self._workspace()._replace(shifts=False))
        return values

    def cell_space(self, best: Candidate) -> LmsSpace:
        return LmsSpace(self, best)

    def _wander(self, theta: Floats, effort: float, work: kernels.Steps) -> None:
        moves = int(effort * min(_WANDER_WORK / self.step_work, self.n * self.p**2))
        kernels.wander(theta, moves, theta[:1].view(np.uint64) >> 40, work)

    def _chebyshev(self, support: Mask) -> tuple[Candidate, float, Simplex]:
        """The Chebyshev fit of these rows, its level there, and the basis that determines it."""
        work = self._workspace().simplex
        level = chebyshev(self.rows, support.astype(float), self.inequalities, np.inf, work)
        return self._exact_if_near(self.evaluate(-work.theta[:-1])), level, work

    def _chebyshev_outcome(self) -> Outcome:
        """The fit of the first h rows. In doubt, the exact fit of the worst of them is a bound."""
        best, level, work = self._chebyshev(np.arange(self.n) < self.h)
        if not best.objective or (not self.doubtful and level_error(work) <= NEGLIGIBLE * level):
            return solved(level, best)
        worst = np.argsort(-self.row_distances(best)[: self.h])[: 4 * len(self.rows)]
        subset = np.union1d(worst, work.basis[work.basis >= 0])
        if replace(self, h=len(subset)).exact_work == math.inf:
            return Outcome(best, 0.0)
        exact = self.exactly(subset)
        return solved(self.to_working(exact.value), best.or_better(self.from_exact(subset, exact)))

    def _exact_if_near(self, best: Candidate) -> Candidate:
        """The simplex method is less accurate than QR, and could miss an exact fit by rounding."""
        if not 0 < best.objective < 1e-6:
            return best
        factor = factor_of(self.rows, np.flatnonzero(best.support))
        return best.or_better(self.evaluate(-direction_of(factor, self.p)[:-1]))

    def _workspace(self) -> kernels.Steps:
        shifts = self.intercept and not self.forced
        return kernels.workspace(self.rows, self.inequalities, self.h, self.forced, shifts)
