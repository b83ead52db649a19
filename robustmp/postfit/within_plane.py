"""After an exact fit, a second MCD among the rows on the hyperplane.

Any h of those rows are optimal, so the first fit says nothing of which lie far out within it.
"""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.outcome import Candidate
from robustmp.core.run import Run
from robustmp.core.types import Floats, Mask
from robustmp.dispatch.equivariant import EquivariantFast
from robustmp.problems.mcd.problem import McdProblem
from robustmp.problems.preprocess.standardise import independent_columns, standardise


class Within(NamedTuple):
    """The ``rows`` on the hyperplane and their own MCD, or None if they leave nothing to judge."""

    rows: Mask
    problem: McdProblem | None = None
    best: Candidate | None = None


def mcd_within(x: Floats, rows: Mask, normal: Floats, h: int) -> Within:
    """The MCD of the ``rows`` of x, which lie on a hyperplane whose ``normal`` is over (1, x).

    It trims the same share of its rows as the first fit did. If h of them lie on a smaller flat,
    only those go on. If fewer do, it keeps more rows than that flat holds.
    """
    trimming = (len(x) - h) / (len(x) - x.shape[1])
    x = np.delete(x, np.abs(normal[1:]).argmax(), axis=1)
    count = int(np.count_nonzero(rows))
    if not x.shape[1]:
        return Within(rows)
    scaled = standardise(list(x[rows].T), intercept=True)
    used = independent_columns(scaled.rows, scaled.noise)
    p = len(used) - 1
    if not 0 < p < count - 1:
        return Within(rows)
    kept = count - int(trimming * (count - p))
    while True:
        problem = McdProblem.of(scaled.select(used), kept)
        best = _search(problem)
        if best.objective > -math.inf:
            return Within(rows, problem, best)
        flat = problem.rows_on_plane(best)
        if (on_flat := int(np.count_nonzero(flat))) >= h:
            fewer = rows.copy()
            fewer[rows] = flat
            return mcd_within(x[:, [a - 1 for a in used[1:]]], fewer, best.params, h)
        kept = (on_flat + count + 1) // 2


def _search(problem: McdProblem) -> Candidate:
    """With a fixed seed, so that the flags depend on the data alone."""
    if (known := problem.closed_form(trivial_only=False)) is not None:
        return known.best
    run = Run(n_jobs=1, progress=False)
    with run.searching(problem.units):
        return EquivariantFast().search(problem, run).best
