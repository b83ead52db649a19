"""Depth in the plane, in O(n log n): sort the lines through the rows, and turn a boundary."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.types import Floats, Ints

_BINS = 64


class Sweep(NamedTuple):
    """``keys`` rise from -1 to 1 with the angle of the line through each row in ``order``.

    ``sides`` is 1 for a row below the axis. After `least_count`, ``normal`` is the direction.
    """

    keys: Floats
    order: Ints
    sides: Ints
    bins: Ints
    normal: Floats


def workspace(n: int) -> Sweep:
    order, sides = np.zeros((2, n), dtype=np.int64)
    return Sweep(np.zeros(n), order, sides, np.zeros((2, _BINS + 1), dtype=np.int64), np.zeros(2))


@kernel
def _heapsort(keys: Floats, order: Ints) -> None:
    root, end = len(keys) // 2, len(keys)
    while end > 1:
        if root > 0:
            root -= 1
            key, row = keys[root], order[root]
        else:
            end -= 1
            key, row = keys[end], order[end]
            keys[end], order[end] = keys[0], order[0]
        parent = root
        while 2 * parent + 1 < end:
            first = 2 * parent + 1
            child = first + (keys[first] < keys[min(first + 1, end - 1)])
            if keys[child] <= key:
                break
            keys[parent], order[parent], parent = keys[child], order[child], child
        keys[parent], order[parent] = key, row


@kernel
def _binned_bound(bins: Ints, above: int, below: int) -> int:
    """A lower bound on the count, without sorting.

    A boundary inside a bin counts at least what it would if that bin's rows were not there.
    """
    least, passed_above, passed_below = above + below, 0, 0
    for b in range(bins.shape[1]):
        above, below = above - bins[0, b], below - bins[1, b]
        least = min(least, above + passed_below, below + passed_above)
        passed_above, passed_below = passed_above + bins[0, b], passed_below + bins[1, b]
    return least


@kernel
def least_count(x: Floats, y: Floats, blur: Floats, enough: float, work: Sweep) -> float:
    """The depth of the origin among rows (x, y) if that is below ``enough``, or else inf.

    A row may be off by its ``blur``, and no boundary passes between two lines that are within
    that of each other. Rows with infinite blur are left out.
    """
    count = below = 0
    work.bins[:] = 0
    for i in range(len(x)):
        if blur[i] < np.inf:
            side = int(y[i] < 0.0)
            key = (2 * side - 1) * x[i] / (abs(x[i]) + abs(y[i]))
            work.keys[count], work.order[count], work.sides[i] = key, i, side
            work.bins[side, int((key + 1.0) * (_BINS / 2))] += 1
            count, below = count + 1, below + side
    if _binned_bound(work.bins, count - below, below) >= enough:
        return np.inf
    _heapsort(work.keys[:count], work.order[:count])

    least, ahead = np.inf, count - below
    for k in range(count):
        i, j = work.order[k], work.order[(k + 1) % count]
        ahead += 2 * work.sides[i] - 1
        if min(ahead, count - ahead) >= min(least, enough):
            continue
        own = (1 - 2 * work.sides[i]) / math.hypot(x[i], y[i])
        other = (1 - 2 * work.sides[j]) / math.hypot(x[j], y[j]) * (1 if k + 1 < count else -1)
        xi, yi, xj, yj = own * x[i], own * y[i], other * x[j], other * y[j]
        if xi * yj - yi * xj > blur[i] * abs(own) + blur[j] * abs(other) or xi * xj + yi * yj < 0:
            least = min(ahead, count - ahead)
            # The boundary bisects the two lines; the second term serves if they are opposite.
            sign = 1.0 if 2 * ahead <= count else -1.0
            wide = 1.0 if xi * xj + yi * yj < 0 else 0.0
            work.normal[0] = sign * (wide * (xj - xi) - (yi + yj))
            work.normal[1] = sign * (wide * (yj - yi) + (xi + xj))
    return least
