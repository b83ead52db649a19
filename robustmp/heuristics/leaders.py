"""Ranks fits of a scale problem, and picks good ones that differ from one another."""

import math

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, copies, greater, lesser, load, size, store, total, where_less
from robustmp.core.types import Floats, Mask
from robustmp.problems.s_tau.problem import ScaleProblem

# Two fits lie in different valleys if this share of the rows is within one scale of one of them
# and beyond three scales of the other.
_OTHER_VALLEY = 0.03

# Two fits are as good as one if their residuals, cut off at three scales, differ by this share of a
# scale in root mean square.
_ALIKE = 0.05

# A fit is ruled out if its scale on m rows exceeds the best by this many times 1/√m.
_HOPELESS = 6.0

# Directions, one in each row, and their objectives.
Ranked = tuple[Floats, Floats]


def ranked(parts: list[Ranked], most: int | None = None) -> Ranked:
    """The best fits of all parts and their values, best first."""
    thetas, values = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
    order = values.argsort(kind="stable")[:most]
    return thetas.take(order, axis=0), values.take(order)


def leaders(problem: ScaleProblem, fits: Ranked, count: int, valleys: int) -> Floats:
    """Of fits ranked best first: ``count`` that are not alike, and the best of other valleys."""
    thetas, values = fits
    chosen = np.zeros(len(values), dtype=bool)
    marks = np.empty((min(count + valleys, len(values)) + 1, problem.n))
    _choose(problem.rows, thetas, values, count, valleys, marks, chosen)
    return thetas[chosen]


@kernel
def _choose(
    rows: Floats,
    thetas: Floats,
    values: Floats,
    count: int,
    valleys: int,
    marks: Floats,
    chosen: Mask,
) -> None:
    """``marks`` receives the cut residuals of the fits chosen, in units of their scales."""
    (d, n), taken = rows.shape, 0
    for k in range(len(values)):
        if count + valleys == 0 or values[k] > values[0] * (1.0 + _HOPELESS / math.sqrt(n)):
            break
        inverse, alike, seen = 1.0 / values[k], False, False
        for i in range(0, n, LANES):
            r = copies(0.0)
            for a in range(d):
                r += thetas[k, a] * load(rows, a, i, n)
            store(marks, taken, i, n, lesser(greater(r * inverse, -3.0), 3.0))
        for other in range(taken):
            squares = disputed = copies(0.0)
            for i in range(0, n, LANES):
                ours, its = load(marks, taken, i, n), load(marks, other, i, n)
                squares += (ours - its) * (ours - its)
                near, far = lesser(size(ours), size(its)), greater(size(ours), size(its))
                disputed += where_less(far, 3.0, 0.0, where_less(near, 1.0, 1.0, 0.0))
            alike |= total(squares) < _ALIKE**2 * n
            seen |= total(disputed) <= _OTHER_VALLEY * n
        if count > 0 and not alike:
            count, taken, chosen[k] = count - 1, taken + 1, True
        elif valleys > 0 and not seen:
            valleys, taken, chosen[k] = valleys - 1, taken + 1, True
