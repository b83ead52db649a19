"""What the problems that keep h of n standardised rows have in common."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from robustmp.core import rational
from robustmp.core.outcome import Units
from robustmp.core.ranks import smallest
from robustmp.core.rational import Matrix
from robustmp.core.tolerances import PLAIN_GAP, PLAIN_SIZE
from robustmp.core.triangular import shrink_rows
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.preprocess.exact_fit import Plane, confirm
from robustmp.problems.preprocess.exact_subsets import Exact
from robustmp.problems.preprocess.source import Source
from robustmp.problems.preprocess.standardise import Standardised

# The most work, in about nanoseconds, that is spent on the exact value of one subset.
_MOST_EXACT_WORK = 3e8

_MOST_REMEMBERED = 10**6


@dataclass(frozen=True, eq=False, kw_only=True)
class TrimmedRows:
    """Keep ``h`` of the observations ``rows[:, i]``, the first ``forced`` of them always.

    ``noise`` is each column's resolution, as in `Standardised`. ``source`` holds the same rows as
    the user gave them. It is None in a problem that only guides a search, such as a subsample.
    """

    rows: Floats
    noise: Floats
    h: int
    units: Units
    forced: int = 0
    source: Source | None = None

    # The methods whose bounds already allow for rounding, so that `rounding` need not lower them.
    safe_methods: ClassVar[tuple[str, ...]] = ()

    # The cost of `exact_objective` in eliminations; infinite if the problem has none.
    eliminations: ClassVar[float] = math.inf

    @staticmethod
    def exact_objective(columns: Matrix, units: list[int], source: Source) -> Exact:
        """The least objective of rows given as integers; see `exact_subsets`."""
        raise NotImplementedError

    @property
    def n(self) -> int:
        return self.rows.shape[1]

    @cached_property
    def column_sizes(self) -> Floats:
        return np.maximum(self.rows.max(axis=1), -self.rows.min(axis=1))

    def knowing(self, scaled: Standardised) -> Self:
        """The problem itself. If it holds these very rows, it takes their `column_sizes` over."""
        if self.rows is scaled.rows:
            vars(self)["column_sizes"] = scaled.sizes
        return self

    @cached_property
    def has_plain_ranks(self) -> bool:
        """Whether rows that depend on one another to the last bits of a factor really do so.

        They need not if a predictor has a far value, or two values that standardising all but
        merges. Then the last bits of one row can be the leading bits of another.
        """
        source = self.source
        if source is None or self.column_sizes[:-1].max(initial=0) > PLAIN_SIZE:
            return False
        first, roots = int(source.intercept), np.ones(1) if source.roots is None else source.roots
        if roots.max() > PLAIN_SIZE * roots.min():
            return False
        gaps = np.diff(np.sort(source.values(np.arange(self.n))[first:-1], axis=1), axis=1)
        return not (
            (gaps > 0) & (gaps * roots.min() < PLAIN_GAP * source.scale[first:-1, None])
        ).any()

    def shrunk_rows(self, limit: float) -> Floats:
        return self.rows if self.column_sizes.max() <= limit else shrink_rows(self.rows, limit)

    def subsample(self, chosen: Ints) -> Self:
        h = min(max(math.ceil(self.h * len(chosen) / self.n), len(self.rows)), len(chosen))
        return replace(self, rows=self.rows.take(chosen, axis=1), h=h, forced=0, source=None)

    def restricted(self, chosen: Ints) -> Self:
        """A `subsample` that keeps its source, so that it can be bounded too."""
        assert self.source is not None
        return replace(self.subsample(chosen), source=self.source.take(chosen))

    def nearest(self, distances: Floats) -> Mask:
        """The forced rows, and as many of the nearest others as make h."""
        if self.forced:
            distances = np.concatenate([np.full(self.forced, -1.0), distances[self.forced :]])
        return smallest(distances, self.h)

    def mask(self, subset: Ints) -> Mask:
        support = np.zeros(self.n, dtype=bool)
        support[subset] = True
        return support

    def plane_through(self, subset: Ints, params: Floats, columns: int = 0) -> Plane | None:
        """`confirm` on the source, or on so many of its columns. A refusal is remembered."""
        assert self.source is not None
        key = (columns, subset.tobytes())
        if key in self._not_exact:
            return None
        plane = confirm(self.source.leading(columns) if columns else self.source, subset, params)
        if plane is None and len(self._not_exact) * self.h < _MOST_REMEMBERED:
            self._not_exact.add(key)
        return plane

    @cached_property
    def _not_exact(self) -> set[tuple[int, bytes]]:
        return set()

    @property
    def exact_work(self) -> float:
        """The cost of `exactly` for h rows; infinite if that is too much, or it does not exist."""
        if self.source is None:
            return math.inf
        d, faces = (
            len(self.source.scale),
            1 + min(len(self.source.inequalities), 2 * len(self.source.scale)),
        )
        work = 4e4 + self.h * d * (400 + 40 * d) + faces * self.eliminations * (100 * d**3 + d**5)
        return work if work <= _MOST_EXACT_WORK else math.inf

    def exactly(self, subset: Ints) -> Exact:
        """The least objective of these rows, in exact arithmetic and the user's units.

        Rows that were typed on a hyperplane leave it by their last bits as floats. Where that
        changes the rank, the decimals count.
        """
        source = self.source
        assert source is not None
        floats, decimals = source.integers(subset), source.integers(subset, decimal=True)
        typed = rational.rank(decimals[0][:-1]) < rational.rank(floats[0][:-1])
        return self.exact_objective(*(decimals if typed else floats), source)
