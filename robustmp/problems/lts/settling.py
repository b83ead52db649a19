"""Rows that are among the k nearest on all of a cell, or on none of it, leave the open rows.

Those that are in are kept as a Gram matrix, whose upper triangle a cell holds in its memo.
"""

import math

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, copies, load, total
from robustmp.core.ranks import bracket, kth_smallest
from robustmp.core.types import Floats
from robustmp.problems.common import intervals
from robustmp.problems.common.intervals import Intervals
from robustmp.problems.common.joint.quadratic import Quadratic
from robustmp.problems.common.levels import levels_of


@kernel
def trimmed_squares(sizes: Floats, k: int, threshold: float) -> float:
    """`trimmed_sum` of the squares: a lower bound for any threshold."""
    squares, count = 0.0, 0
    for i in range(len(sizes)):
        under = sizes[i] <= threshold
        squares += sizes[i] * sizes[i] if under else 0.0
        count += under
    return squares if count == k else squares + (k - count) * threshold**2


@kernel
def around(values: Floats, k: int, guess: float, scratch: Floats) -> tuple[float, float]:
    """Two numbers close to the k-th smallest value, with it between them."""
    slack = len(values) // 32 + 1
    low, under_low, high, under_high = bracket(values, k, guess, slack)
    if under_high - under_low > slack and high > 0.0:
        low = high = kth_smallest(values, k, high, scratch)
    return max(low, 0.0), high


@kernel
def take_in(start: int, stop: int, rows: Floats, gram: Floats) -> None:
    d = len(rows)
    for a in range(d if start < stop else 0):
        for b in range(a, d):
            products = copies(0.0)
            for i in range(start, stop, LANES):
                products += load(rows, a, i, stop) * load(rows, b, i, stop)
            gram[a * d + b] += total(products)


@kernel
def _all_alike(m: int, rows: Floats) -> bool:
    """Whether the open rows are one row repeated, up to sign. Then any k of them will do."""
    for i in range(1, m):
        same = opposite = True
        for a in range(len(rows)):
            same &= rows[a, i] == rows[a, 0]
            opposite &= rows[a, i] == -rows[a, 0]
        if not (same or opposite):
            return False
    return True


@kernel
def settle(m: int, k: int, near: float, cell: Intervals, gram: Floats) -> tuple[int, int, int]:
    """Close the rows that are in. Returns the open and needed counts, and those rows' levels.

    At most k rows can be under ``near``, so those that always are belong to the k smallest.
    """
    still_open = intervals.close_near_rows(m, near, cell)
    take_in(still_open, m, cell.rows, gram)
    levels = levels_of(still_open, m, cell)
    m, k = still_open, k - (m - still_open)
    if k in (0, m) or _all_alike(m, cell.rows):
        take_in(0, k, cell.rows, gram)
        return 0, 0, levels | levels_of(0, k, cell)
    return m, k, levels


@kernel
def at_middle(gram: Floats, cell: Intervals) -> tuple[float, float]:
    """The settled rows' sum of squares at the middle, and a bound on the sizes of its terms."""
    d, middle, squares, length = len(cell.middle), cell.middle, 0.0, 0.0
    for a in range(d):
        product = 0.5 * gram[a * d + a] * middle[a]
        for b in range(a + 1, d):
            product += gram[a * d + b] * middle[b]
        squares += 2.0 * product * middle[a]
        length += math.sqrt(gram[a * d + a]) * (abs(middle[a]) + cell.half[a])
    return squares, length * length


@kernel
def add_settled(gram: Floats, cell: Intervals, q: Quadratic) -> None:
    """Add to the quadratic how the settled rows' sum of squares changes away from the middle."""
    d = len(cell.middle)
    for j in range(d - 1):
        a, product = q.axes[j], 0.0
        for b in range(d):
            product += gram[min(a, b) * d + max(a, b)] * cell.middle[b]
        q.linear[j] += 2.0 * product
        for i in range(j, d - 1):
            q.matrix[i, j] = q.matrix[j, i] = q.matrix[j, i] + gram[a * d + q.axes[i]]
