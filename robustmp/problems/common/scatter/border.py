"""Concentration on many rows, of which only those near the edge of the subset change sides."""

from typing import NamedTuple

import numpy as np

from robustmp.core.ranks import smallest
from robustmp.core.triangular import add_cross_products, cholesky
from robustmp.core.types import Floats
from robustmp.problems.common.scatter import steps

# With fewer rows, steps on all of them are as quick.
WORTH_IT = 20_000

# A descent's border holds at least this share of the rows. Its limits are judged from a sample.
_SHARE, _SAMPLE = 0.08, 4000

# The border is drawn anew, up to so many times, while over this share of its rows changes sides.
_MOST_BORDERS, _SETTLED = 8, 0.08

_MOST_STEPS = 500


class Border(NamedTuple):
    """Keep ``h`` of these rows. The first d stand in for all the rows inside the border."""

    rows: Floats
    h: int
    distances: Floats


def around(rows: Floats, h: int, given: int, factor: Floats, size: float) -> Border | None:
    """The problem on about ``size`` rows near the factor's edge. None if ties leave no choice.

    The rows of the inner rows' factor have the same cross products, so they stand in for them.
    """
    d, n = rows.shape
    distances = steps.distances(rows, factor, given)
    sample = np.sort(distances[:: max(n // _SAMPLE, 1)])
    ranks = np.array([h - size / 2, h + size / 2]) * (len(sample) / n)
    low, high = sample.take(ranks.astype(int), mode="clip")
    inner = distances < low
    border = np.flatnonzero((distances <= high) ^ inner)
    needed = h - int(np.count_nonzero(inner))
    if not 0 < needed < len(border):
        return None
    near, few = distances[border], np.empty((d, d + len(border)))
    gram, stand_ins = np.zeros((2, d, d))
    distances[:] = inner
    add_cross_products(gram, rows, distances)
    cholesky(gram, stand_ins)
    few[:, :d], few[:, d:] = stand_ins.T, rows.take(border, axis=1)
    return Border(few, d + needed, near)


def concentrate(rows: Floats, h: int, given: int, factor: Floats, size: float, once: bool) -> None:
    """Move the factor, in place, close to where steps on all rows would take it."""
    d, n = rows.shape
    for _ in range(1 if once else _MOST_BORDERS):
        if (border := around(rows, h, given, factor, max(size, _SHARE * n))) is None:
            break
        work = steps.workspace(border.rows, border.h, given, forced=d)
        steps.concentrate(factor[None], _MOST_STEPS, True, np.empty(1), work)
        if np.mean(work.kept[d:] != smallest(border.distances, border.h - d)) <= _SETTLED:
            break
