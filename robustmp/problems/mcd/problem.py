"""The MCD objective and its starts."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import numpy as np

from robustmp.core import rational
from robustmp.core.outcome import Candidate, Outcome, Units, solved
from robustmp.core.ranks import centred
from robustmp.core.tolerances import EPS, FAR_ROW, NEGLIGIBLE
from robustmp.core.triangular import direction_of, factor_of, shrink_rows
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.rounding import conditioning
from robustmp.problems.common.scatter.problem import ScatterProblem
from robustmp.problems.common.windows import tightest_rows
from robustmp.problems.mcd import node_bound
from robustmp.problems.mcd.cell_space import EllipsoidSpace
from robustmp.problems.mcd.shapes import MOST_COLUMNS
from robustmp.problems.preprocess.exact_fit import may_be_exact, rows_on
from robustmp.problems.preprocess.exact_subsets import Exact, scatter_determinant
from robustmp.problems.preprocess.standardise import Standardised

# Only a factor with a pivot below this share of its column, plus the data's noise, is looked into.
_SUSPECT = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class McdProblem(ScatterProblem):
    """Rows (1, x). The working objective is the log determinant of the scatter matrix.

    A candidate's ``params`` are empty, or for an exact fit the normal v of its plane v·z = 0.
    Its ``line`` then gives the last column that the plane involves in terms of those before it.
    """

    name: ClassVar[str] = "mcd"
    safe_methods: ClassVar[tuple[str, ...]] = ("tree", "cells", "enumerate")
    exact_objective = staticmethod(scatter_determinant)
    eliminations: ClassVar[float] = 1

    @staticmethod
    def of(scaled: Standardised, h: int) -> "McdProblem":
        shift = 2 * np.log(scaled.scale).sum() - (len(scaled.rows) - 1) * math.log(h - 1)
        units = Units(shift=float(shift), floor=-math.inf, logarithmic=True)
        return McdProblem(
            rows=scaled.rows, noise=scaled.noise, h=h, units=units, source=scaled.source
        ).knowing(scaled)

    @property
    def p(self) -> int:
        return len(self.rows) - 1

    @property
    def given(self) -> int:
        return 1

    @property
    def dimension(self) -> int:
        return self.p + 1

    def from_subset(self, subset: Ints) -> Candidate:
        return self._solve(subset, thorough=False)[1]

    def solve_subset(self, subset: Ints) -> tuple[float, Candidate]:
        return self._solve(subset, thorough=True)

    def to_working(self, value: Fraction) -> float:
        """An exact determinant, as a working objective."""
        assert self.source is not None
        return rational.logarithm(value) - 2 * float(np.log(self.source.scale).sum())

    def from_exact(self, subset: Ints, exact: Exact) -> Candidate:
        return self.solve_subset(subset)[1]

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        if self.h == self.n:
            return solved(*self.solve_subset(np.arange(self.n)))
        if self.p == 1 and not trivial_only and self.source is not None:
            return solved(*self.solve_subset(tightest_rows(self.source.columns[0], self.h)))
        return None

    def may_be_singular(self, factor: Floats) -> bool:
        """Whether the rows behind this factor are so near a hyperplane that it needs a look."""
        lengths = np.sqrt(np.square(factor).sum(axis=0))
        noise = 100 * self.noise.sum() * math.sqrt(self.h)
        return bool((factor.diagonal() <= _SUSPECT * lengths + noise).any())

    def _solve(self, subset: Ints, thorough: bool) -> tuple[float, Candidate]:
        """A lower bound on the subset's objective, and the subset. In doubt, both are exact."""
        support = self.mask(subset)
        factor = factor_of(self.rows, subset)
        pivots, lengths = factor.diagonal(), np.sqrt(np.square(factor).sum(axis=0))
        suspect = self.may_be_singular(factor)
        error = 2 * conditioning(factor, len(subset)) if suspect or thorough else 0.0
        if suspect and (exact := self._exact_fit(subset, support)) is not None:
            return exact.objective, exact
        if error > NEGLIGIBLE and self.exact_work < math.inf:
            value, error = self.to_working(self.exactly(subset).value), 0.0
        else:
            value = 2 * float(np.log(np.maximum(pivots, EPS * lengths + 1e-300)[1:]).sum())
        lowest = value if error <= NEGLIGIBLE else value - 2 * error if error < 0.5 else -math.inf
        # Only a confirmed plane makes an exact fit.
        return lowest, Candidate(max(value, -1e5), np.zeros(0), support)

    def _exact_fit(self, subset: Ints, support: Mask) -> Candidate | None:
        # A far row can hide the spread of the others; scaled down, it spans the same plane.
        even = factor_of(self.shrunk_rows(10.0), subset)
        hopeless = conditioning(even, len(subset)) == math.inf and self.exact_work < math.inf
        for column in range(1, len(even)):
            normal = direction_of(even, column)
            if not (may_be_exact(self.rows, self.noise, normal, subset) or hopeless):
                continue
            if self.source is None:
                return Candidate(-math.inf, normal, support)
            if (plane := self.plane_through(subset, -normal[:column], column + 1)) is not None:
                normal[:column] = -plane.params
                return Candidate(-math.inf, normal, support, plane.line)
        return None

    def rows_on_plane(self, best: Candidate) -> Mask:
        """The rows of an exact fit."""
        assert self.source is not None and best.line is not None
        return rows_on(self.source.leading(len(best.line) + 1), best.line, best.support)

    def row_distances(self, best: Candidate) -> Floats:
        return self.distances(factor_of(self.rows, best.support))

    def node_state(self) -> node_bound.McdNodes:
        return node_bound.workspace(len(self.rows), self.n, self.h)

    def check_cells(self) -> None:
        if self.p > MOST_COLUMNS:
            raise ValueError(
                f'method "cells" proves the MCD of at most {MOST_COLUMNS} columns, and these data '
                f'have {self.p}; use method="tree" or "exact"'
            )

    def cell_space(self, best: Candidate) -> EllipsoidSpace:
        self.check_cells()
        return EllipsoidSpace(self, best)

    def rounding(self, best: Candidate) -> float:
        chosen = np.flatnonzero(best.support)
        return conditioning(factor_of(self.rows, chosen), len(chosen))

    def fixed_subsets(self) -> Mask:
        """Adds the shapes of Hubert, Rousseeuw and Verdonck's deterministic MCD that need no pairs.

        They are the correlations of tanh and of ranks, and the covariance of spatial signs. Each
        gives axes; the rows nearest the median along them, in robust units, start a descent.
        """
        x = shrink_rows(self.rows, FAR_ROW)[1:]
        ranks = x.argsort(axis=1).argsort(axis=1) - 0.5 * (self.n - 1)
        signs = x / np.maximum(np.sqrt(np.square(x).sum(axis=0)), EPS)
        shapes = np.array([np.tanh(x), ranks, signs])
        axes = np.linalg.eigh(shapes @ shapes.transpose(0, 2, 1))[1].transpose(0, 2, 1)
        squares = np.square(centred(axes.reshape(-1, self.p) @ x))
        squares /= np.maximum(np.sort(squares)[:, self.n // 2, None], EPS**2)
        distances = squares.reshape(shapes.shape).sum(axis=1)
        return np.vstack([self.nearest_of_each(distances), super().fixed_subsets()])
