"""The starts, descent and subset values that LTS and MCD share."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from robustmp.core.outcome import Candidate, Outcome
from robustmp.core.ranks import centred
from robustmp.core.tolerances import FAR_ROW
from robustmp.core.triangular import factor_of, shrink_rows
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.regression import elemental_factors
from robustmp.problems.common.rounding import Rounding, column_errors
from robustmp.problems.common.scatter import border, steps
from robustmp.problems.common.scatter.chains import Chains, LaneChains
from robustmp.problems.common.scatter.prefixes import BoundingPrefixes, Prefixes, prefixes
from robustmp.problems.common.scatter.wide import WideChains
from robustmp.problems.common.trimmed import TrimmedRows

# Descent works on cross products, which square a row's size: it sees none larger than this.
_DESCENT_ROW = 1e4

# With a pivot below this share of its column, descent needs the rows whitened first.
_ILL_CONDITIONED = 1e-3

# Below this share, cross products cannot even tell which of two local minima is the better.
_BLURRED = 3e-5

_MOST_STEPS = 500

# With more columns, the products of the rows no longer fit in the cache, and BLAS is quicker.
_WIDE = 36


@dataclass(frozen=True, eq=False, kw_only=True)
class ScatterProblem(TrimmedRows, ABC):
    """A problem whose objective is a residual scatter. A state is a triangular factor."""

    @property
    @abstractmethod
    def given(self) -> int:
        """How many leading columns are regressed out."""

    @property
    @abstractmethod
    def dimension(self) -> int: ...

    @abstractmethod
    def from_subset(self, subset: Ints) -> Candidate: ...

    @abstractmethod
    def closed_form(self, trivial_only: bool) -> Outcome | None: ...

    @abstractmethod
    def rounding(self, best: Candidate) -> float: ...

    @cached_property
    def _descent_rows(self) -> Floats:
        return self.shrunk_rows(_DESCENT_ROW)

    @cached_property
    def bounding_rows(self) -> Floats:
        """The rows that bounds are computed from: no subset's objective is higher on them."""
        return self.shrunk_rows(FAR_ROW)

    @property
    def step_work(self) -> float:
        d = len(self.rows)
        return self.n * (3 + 0.03 * d * (2 * d - self.given)) + 0.3 * d**3

    @property
    def subset_size(self) -> int:
        return self.h

    @property
    def subset_work(self) -> float:
        return 50.0 * len(self.rows)

    def subset_state(self) -> Prefixes:
        return prefixes(self.bounding_rows, self.h, self.given, self.units.logarithmic)

    def bounding_state(self) -> BoundingPrefixes:
        return BoundingPrefixes(self.subset_state(), self.factor_rounding())

    def factor_rounding(self) -> Rounding:
        """What the errors of a factor of up to h bounding rows can be."""
        d, logarithmic = len(self.rows), self.units.logarithmic
        errors = column_errors(math.sqrt(self.h) * np.minimum(self.column_sizes, FAR_ROW), self.h)
        plain = logarithmic or self.has_plain_ranks
        return Rounding(errors, d if logarithmic else d - 1, plain, np.empty(d))

    @property
    def twins(self) -> Ints:
        """The same number for equal rows; empty if all differ."""
        source = self.source
        values = self.rows if source is None else source.values(np.arange(self.n))
        if source is not None and source.roots is not None:
            values = np.vstack([values, source.roots])
        numbers: dict[tuple[float, ...], int] = {}
        twins = [numbers.setdefault(row, len(numbers)) for row in map(tuple, values.T.tolist())]
        return np.array(twins if len(numbers) < self.n else [], dtype=np.int64)

    def random_starts(self, rng: np.random.Generator, count: int) -> Floats:
        return elemental_factors(self._descent_rows, self.dimension, rng, count)

    def fixed_subsets(self) -> Mask:
        """All rows, and the rows nearest the median: in all columns, and in each that is judged."""
        deviations = np.square(centred(self._descent_rows))
        sizes = np.vstack([np.zeros(self.n), deviations.sum(axis=0), deviations[self.given :]])
        return self.nearest_of_each(sizes)

    def nearest_of_each(self, distances: Floats) -> Mask:
        """For each row of ``distances``, the h nearest rows and any that tie with them."""
        distances[:, : self.forced] = 0.0
        return distances <= np.partition(distances, self.h - 1)[:, self.h - 1 : self.h]

    def fixed_starts(self) -> Floats:
        rows = self._descent_rows
        return np.array([factor_of(rows, each) for each in self.fixed_subsets()])

    @property
    def has_chains(self) -> bool:
        return not self.forced

    def chains(self) -> Chains:
        return _chains(self._descent_rows, self.h, self.given, 0, 1.0)

    def border_chains(self, state: Floats, size: float) -> Chains | None:
        """Chains in which only about ``size`` rows, near the edge of the subset, change sides."""
        found = border.around(self._descent_rows, self.h, self.given, state, size)
        if found is None:
            return None
        return _chains(found.rows, found.h, self.given, len(self.rows), size / self.n)

    def approach(self, state: Floats, size: float = 0, once: bool = False) -> None:
        """Take a state most of the way to its local minimum, in borders of at least this size."""
        border.concentrate(self._descent_rows, self.h, self.given, state, size, once)

    def concentrate(self, states: Floats, steps: int, thorough: bool) -> Floats:
        if thorough and self.n >= border.WORTH_IT and not self.forced:
            for state in states:
                self.approach(state)
        return self._concentrate(self._descent_rows, states, steps, thorough)[0]

    def finish(self, state: Floats) -> Candidate:
        states = state[None].copy()
        kept = self._concentrate(self._descent_rows, states, _MOST_STEPS, True)[1]
        best = self.from_subset(kept.nonzero()[0])
        return self.polish(best) if self._needs_whitening(states[0]) else self._completed(best)

    def polish(self, best: Candidate) -> Candidate:
        return self._completed(self._descended(best))

    def _completed(self, best: Candidate) -> Candidate:
        """Whatever else can improve a fit at which steps and swaps have stalled."""
        return best

    def _descended(self, best: Candidate) -> Candidate:
        while self.units.to_user(best.objective) > self.units.floor:
            support = self._descend(best.support)
            if np.array_equal(support, best.support) and self._is_fit_of_support(best):
                break
            found = self.from_subset(np.flatnonzero(support))
            if not found.objective < best.objective:
                break
            best = found
        return best

    def distances(self, factor: Floats) -> Floats:
        """Each row's squared Mahalanobis distance under the factor's residual scatter."""
        return steps.distances(self.rows, factor, self.given)

    def _is_fit_of_support(self, best: Candidate) -> bool:
        return True

    def whitened(self, state: Floats, support: Mask) -> Self | None:
        """If cross products blur the fits near this one, the problem in coordinates that do not."""
        if not _is_ill(state, _BLURRED):
            return None
        rows = self._whitened_rows(factor_of(self.rows, support) / math.sqrt(self.h))
        return replace(self, rows=rows, source=None)

    def _needs_whitening(self, factor: Floats) -> bool:
        return _is_ill(factor, _ILL_CONDITIONED) or self._descent_rows is not self.rows

    def _whitened_rows(self, factor: Floats) -> Floats:
        unit = (factor + np.diag(factor.diagonal() == 0)).T
        return np.ascontiguousarray(shrink_rows(np.linalg.solve(unit, self.rows), _DESCENT_ROW))

    def _descend(self, support: Mask) -> Mask:
        rows, factor = self._descent_rows, factor_of(self.rows, support)
        if self._needs_whitening(factor):
            rows, factor = self._whitened_rows(factor), np.diag(1.0 * (factor.diagonal() != 0))
        return self._concentrate(np.ascontiguousarray(rows), factor[None], _MOST_STEPS, True)[1]

    def _concentrate(
        self, rows: Floats, states: Floats, count: int, swaps: bool
    ) -> tuple[Floats, Mask]:
        work = steps.workspace(rows, self.h, self.given, self.forced)
        values = np.empty(len(states))
        steps.concentrate(states, count, swaps, values, work)
        return values, work.kept != 0


def _is_ill(factor: Floats, share: float) -> bool:
    squares = factor * factor
    return bool((squares.diagonal() <= share**2 * squares.sum(axis=0)).any())


def _chains(rows: Floats, h: int, given: int, forced: int, share: float) -> Chains:
    if len(rows) <= _WIDE:
        return LaneChains(rows, h, given, forced, share)
    return WideChains(rows, h, given, forced)
