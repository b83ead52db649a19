"""The LTAD objective, in the L1 or the Euclidean norm."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.outcome import Candidate, Outcome, Units, optimal
from robustmp.core.ranks import smallest
from robustmp.core.tolerances import EPS
from robustmp.core.types import Floats, Ints
from robustmp.problems.ltad import steps
from robustmp.problems.ltad.coordinates import Coordinates, lengths
from robustmp.problems.ltad.euclidean_bound import EuclideanSpace
from robustmp.problems.ltad.l1_bound import L1Space
from robustmp.problems.ltad.medians import spatial_median
from robustmp.problems.ltad.recentring import recentre
from robustmp.problems.ltad.relaxation import descend
from robustmp.problems.ltad.window import least_deviation_window

_STEPS_TO_CONVERGE = 500


@dataclass(frozen=True, eq=False, kw_only=True)
class LtadProblem:
    """Find the centre whose ``h`` nearest of the points ``rows[:, i]`` are nearest in sum.

    A fit's ``params`` and a search's state are both the centre.
    """

    name: ClassVar[str] = "ltad"
    rows: Floats
    h: int
    euclidean: bool
    coordinates: Coordinates

    @staticmethod
    def of(x: Floats, h: int, euclidean: bool = False, standardize: bool = False) -> "LtadProblem":
        coordinates = Coordinates.of(x, standardize)
        return LtadProblem(
            rows=coordinates.rows(x, euclidean), h=h, euclidean=euclidean, coordinates=coordinates
        )

    @property
    def n(self) -> int:
        return self.rows.shape[1]

    @property
    def p(self) -> int:
        return len(self.rows)

    @property
    def units(self) -> Units:
        return Units(scale=self.coordinates.unit)

    def evaluate(self, centre: Floats) -> Candidate:
        distances = lengths(self.rows.T - centre, self.euclidean)
        support = smallest(distances, self.h)
        return Candidate(float(distances.compress(support).sum()), centre, support)

    def from_subset(self, subset: Ints) -> Candidate:
        points = self.rows.take(subset, axis=1)
        centre = spatial_median(points)[0] if self.euclidean else np.median(points, axis=1)
        return self.evaluate(centre)

    def closed_form(self, trivial_only: bool) -> Outcome | None:
        if self.h == 1:
            return optimal(self.evaluate(self.rows[:, 0].copy()))
        if self.p == 1 and not trivial_only:
            return optimal(self.evaluate(self._column_fits()))
        if self.h < self.n:
            return None
        if not self.euclidean:
            return optimal(self.from_subset(np.arange(self.n)))
        centre, proven = spatial_median(self.rows)
        best = self.evaluate(centre)
        resolution = self.n * float(np.spacing(np.abs(centre)).sum())
        return optimal(best) if proven and resolution <= 1e-7 * best.objective else None

    def polish(self, best: Candidate) -> Candidate:
        """Descend, and end on the median of the rows kept: the midpoint, if it is not unique."""
        while True:
            centres = best.params[None].copy()
            self.concentrate(centres, _STEPS_TO_CONVERGE, True)
            moved = self.evaluate(centres[0])
            found = self.from_subset(np.flatnonzero(moved.support))
            if found.objective >= best.objective * (1 - steps.PROGRESS):
                tied = found.objective <= best.objective * (1 + steps.PROGRESS)
                return (
                    replace(found, objective=min(found.objective, best.objective)) if tied else best
                )
            best = found

    def rounding(self, best: Candidate) -> float:
        """Sums lose a little for each term. Standardising also moves each value by its last bit."""
        moved = self.h * float(np.abs(best.params).sum()) if self.coordinates.standardised else 0.0
        return 4 * EPS * (self.n + self.p + (moved / best.objective if best.objective else 0.0))

    @property
    def step_work(self) -> float:
        return 300 + self.n * (4 + 0.3 * self.p) + self.h * self.p * (3 if self.euclidean else 8)

    @property
    def dimension(self) -> int:
        """One row fixes a centre, and a subsample has one kept row in this many."""
        return math.ceil(self.n / self.h)

    def subsample(self, chosen: Ints) -> Self:
        h = min(max(math.ceil(self.h * len(chosen) / self.n), 2), len(chosen))
        return replace(self, rows=self.rows.take(chosen, axis=1), h=h)

    def restricted(self, chosen: Ints) -> Self:
        """A `subsample` can be bounded as it is, since the bounds read only the rows."""
        return self.subsample(chosen)

    def random_starts(self, rng: np.random.Generator, count: int) -> Floats:
        """Rows, and midpoints of two rows."""
        first, second = rng.integers(self.n, size=(2, count))
        second[::4] = first[::4]
        return np.ascontiguousarray(0.5 * (self.rows[:, first] + self.rows[:, second]).T)

    def fixed_starts(self) -> Floats:
        """The median, where recentring takes it, and each column's own LTAD."""
        median, clock = np.median(self.rows, axis=1), Clock()
        roughly = partial(descend, h=self.h, steps=20, accuracy=1e-2, clock=clock)
        path = recentre(self.rows, self.h, median, roughly, 5, 1e-2, clock)
        return np.array([median, path.centres[-1], self._column_fits()])

    def concentrate(self, states: Floats, count: int, thorough: bool) -> Floats:
        values = np.empty(len(states))
        steps.concentrate(self.subset_state(), states, count, thorough, values)
        return values

    def finish(self, state: Floats) -> Candidate:
        return self.polish(self.evaluate(state.copy()))

    @property
    def subset_size(self) -> int:
        return self.h

    @property
    def subset_work(self) -> float:
        return self.h * (20 + 15 * self.p if self.euclidean else 10 * self.p)

    def subset_state(self) -> steps.Steps:
        return steps.workspace(self.rows, self.h, self.euclidean)

    def cell_space(self, best: Candidate) -> L1Space | EuclideanSpace:
        space = EuclideanSpace if self.euclidean else L1Space
        return space(self.rows, self.h, best, self.evaluate)

    def _column_fits(self) -> Floats:
        return np.array([np.median(least_deviation_window(row, self.h)) for row in self.rows])
