"""Robust standardisation, and the search for columns that depend on others.

The estimators are equivariant, so the centre and scale only set the numerical conditions. A
subsample is good enough for them.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustmp.core import heap
from robustmp.core.lanes import aligned
from robustmp.core.tolerances import EPS, HUGE_ROW
from robustmp.core.triangular import direction_of, factor_of, shrink_rows
from robustmp.core.types import Floats, Ints
from robustmp.problems.preprocess.source import Source
from robustmp.problems.preprocess.ties import merge_ties

_SAMPLE = 1000

# A column is left out if less than this share of it is independent of the columns before it.
_DEPENDENT = 1e-10

# A subsample whose columns are this independent settles the question for all rows.
_CLEARLY_INDEPENDENT = 1e-4


class Standardised(NamedTuple):
    """``rows[a] = roots * (column a - centre[a]) / scale[a]``, with the roots of any weights.

    ``noise[a]`` is the spacing of floats near the centre, in these units: the data cannot be
    known more finely than that. ``sizes[a]`` is the largest absolute value in ``rows[a]``.
    ``columns`` are the data as given, but with ties merged.
    """

    rows: Floats
    centre: Floats
    scale: Floats
    noise: Floats
    sizes: Floats
    columns: tuple[Floats, ...]
    roots: Floats | None

    @property
    def source(self) -> Source:
        return Source.of(self.columns, self.centre, self.scale, self.roots)

    def select(self, columns: Sequence[int]) -> "Standardised":
        if len(columns) == len(self.rows):
            return self
        chosen, first = list(columns), len(self.rows) - len(self.columns)
        given = tuple(self.columns[a - first] for a in chosen[first:])
        rows, centre, scale, noise, sizes = (part[chosen] for part in self[:5])
        return Standardised(rows, centre, scale, noise, sizes, given, self.roots)


def standardise(
    columns: Sequence[Floats], intercept: bool, weights: Floats | None = None
) -> Standardised:
    """Scale the columns. With an intercept, centre them too and put a column of ones first."""
    n, first = len(columns[0]), int(intercept)
    heap.expect(8 * n * (first + len(columns)))
    columns = merge_ties(columns)
    rows = aligned(first + len(columns), n)
    centre, scale, body = np.zeros(len(rows)), np.ones(len(rows)), rows[first:]
    roots = None if weights is None else np.sqrt(weights)
    typical = 1.0 if roots is None else _low_medians(sampled(roots, _SAMPLE))
    rows[:first], scale[:first] = 1.0 if roots is None else roots / typical, typical
    if intercept:
        centre[1:] = _low_medians(np.array([sampled(column, _SAMPLE) for column in columns]))
    with np.errstate(over="ignore"):
        for column, middle, row in zip(columns, centre[first:].tolist(), body, strict=True):
            np.subtract(column, middle, out=row)
        if roots is not None:
            body *= roots
        scale[first:] = _low_medians(np.abs(sampled(body, _SAMPLE)))
        if not scale.all():
            for a in np.flatnonzero(scale == 0):
                scale[a] = _scale_of_rare_values(rows[a])
        body /= scale[first:, None]
    if (sizes := _sizes(rows)).max() > HUGE_ROW:
        rows = shrink_rows(np.nan_to_num(rows), HUGE_ROW)
        sizes = _sizes(rows)
    noise = EPS * np.abs(centre) / scale * (1.0 if roots is None else roots.max())
    return Standardised(rows, centre, scale, noise, sizes, tuple(columns), roots)


def independent_columns(rows: Floats, noise: Floats) -> list[int]:
    """The columns that are no linear combination of those before them."""
    squares = np.square(_factor_without_leverage(np.ascontiguousarray(sampled(rows, _SAMPLE))))
    if (squares.diagonal() > _CLEARLY_INDEPENDENT**2 * squares.sum(axis=0)).all():
        return list(range(len(rows)))
    factor = _factor_without_leverage(rows)
    kept: list[int] = []
    for column in range(len(rows)):
        trial = [*kept, column]
        reduced = np.ascontiguousarray(np.linalg.qr(factor[:, trial], mode="r"))
        rounding = np.abs(direction_of(reduced, len(kept))) @ noise[trial] * rows.shape[1] ** 0.5
        if abs(reduced[-1, -1]) > _DEPENDENT * np.linalg.norm(factor[:, column]) + rounding:
            kept = trial
    return kept


def _factor_without_leverage(rows: Floats) -> Floats:
    """Rank does not change when rows are scaled, and a far row would hide the others."""
    shrunk = rows * (10.0 / np.abs(rows).max(axis=0, initial=10.0))
    return factor_of(shrunk, np.arange(rows.shape[1]))


def sampled(values: NDArray[Any], most: int) -> NDArray[Any]:
    """The values, or a fixed random sample along their last axis if there are more than so many."""
    n = values.shape[-1]
    return values if n <= most else values.take(_positions(n, most), axis=-1)


@lru_cache(maxsize=16)
def _positions(n: int, count: int) -> Ints:
    return np.random.default_rng(0).integers(0, n, count)


def _sizes(rows: Floats) -> Floats:
    return np.maximum(rows.max(axis=1), -rows.min(axis=1))


def _low_medians(values: Floats) -> Floats:
    """Along the last axis."""
    middle = (values.shape[-1] - 1) // 2
    return np.partition(values, middle)[..., middle]


def _scale_of_rare_values(deviations: Floats) -> float:
    moved = np.abs(deviations[deviations != 0])
    return float(_low_medians(moved)) if len(moved) else 1.0
