"""The rows whose part in the objective is still open on a cell, for both norms' bounds."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.types import Floats


class Ranges(NamedTuple):
    """Each open row's least and greatest distance from the box, and its distance from ``centre``.

    The open rows are a prefix of ``rows``, which is this workspace's own copy.
    """

    rows: Floats
    low: Floats
    high: Floats
    centre: Floats
    near: Floats
    far: Floats
    middle: Floats
    scratch: Floats


def ranges(rows: Floats) -> Ranges:
    p, n = rows.shape
    return Ranges(rows.copy(), *np.empty((3, p)), *np.empty((4, n)))


@kernel
def measure_ranges(r: Ranges, count: int, euclidean: bool) -> None:
    near, far, middle = r.near, r.far, r.middle
    for i in range(count):
        near[i] = far[i] = middle[i] = 0.0
    for j in range(len(r.low)):
        column, low, high = r.rows[j], r.low[j], r.high[j]
        centre = r.centre[j] = low + 0.5 * (high - low)
        for i in range(count):
            under, over = low - column[i], column[i] - high
            least = under if under > over else over
            least = least if least > 0.0 else 0.0
            most, central = -(under if under < over else over), abs(column[i] - centre)
            near[i] += least * least if euclidean else least
            far[i] += most * most if euclidean else most
            middle[i] += central * central if euclidean else central
    if euclidean:
        for i in range(count):
            near[i], far[i], middle[i] = math.sqrt(near[i]), math.sqrt(far[i]), math.sqrt(middle[i])


@kernel
def retire(r: Ranges, row: int, last: int) -> None:
    """Move ``row`` out of the open prefix, whose last row takes its place."""
    for j in range(len(r.low)):
        r.rows[j, row], r.rows[j, last] = r.rows[j, last], r.rows[j, row]
    r.near[row], r.far[row], r.middle[row] = r.near[last], r.far[last], r.middle[last]
