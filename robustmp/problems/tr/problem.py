"""The choice of the d + 1 rows that give a median its coordinates."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from robustmp.core.outcome import Candidate, Outcome, Units, optimal
from robustmp.core.tolerances import EPS
from robustmp.core.types import Floats, Ints
from robustmp.problems.protocols.moves import TIED, Moves, moves_of
from robustmp.problems.tr import criterion


@dataclass(frozen=True, eq=False)
class TrProblem:
    """``points``, of shape (n, d), are whitened by a scatter matrix. ``params`` hold the origin."""

    name: ClassVar[str] = "tr"
    points: Floats
    units: ClassVar[Units] = Units(floor=1.0)

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def subset_size(self) -> int:
        return self.points.shape[1] + 1

    @property
    def subset_work(self) -> float:
        return 40.0 + 12 * self.subset_size**2 + 0.5 * self.subset_size**3

    def subset_state(self) -> criterion.Edges:
        return criterion.edges(self.points)

    def from_subset(self, subset: Ints) -> Candidate:
        subset, support = np.sort(subset), np.zeros(self.n, dtype=bool)
        support[subset] = True
        origin, _ = criterion.best_origin(self.points, subset)
        log_value = 0.0
        if len(subset) > 2:
            log_value, _ = criterion.log_criterion(self.subset_state(), subset)
        return _Frame(math.exp(log_value) if log_value > TIED else 1.0, np.array([origin]), support)

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        if self.subset_size in (1, self.n):
            return optimal(self.from_subset(np.arange(self.subset_size)))
        if self.subset_size == 2:
            # Any edge gives the median. The middle row and its nearest distinct one lose no digits.
            values = self.points[:, 0]
            middle = values.argsort()[self.n // 2]
            gaps = np.abs(values - values[middle])
            nearest = np.where(gaps > 0, gaps, np.inf).argmin()
            return optimal(self.from_subset(np.array([middle, nearest])))
        return None

    def polish(self, best: Candidate) -> Candidate:
        return best

    def rounding(self, best: Candidate) -> float:
        return TIED + 16 * EPS * self.subset_size**2


class _Frame(Candidate):
    """Frames that tie give different medians, so rounding must not choose between them."""

    def or_better(self, other: Candidate | None) -> Candidate:
        is_better = other is not None and other.objective < self.objective * (1 - TIED)
        return other if is_better and other is not None else self


@moves_of.register
def _moves(problem: TrProblem) -> Moves:
    n, size = problem.n, problem.subset_size
    state = criterion.simplex(problem.points, np.vstack([np.ones(n), problem.points.T]).copy())
    return Moves(state, size, 50 + 5 * size + 0.2 * size**2, problem.subset_work + n * size**2 / 3)
