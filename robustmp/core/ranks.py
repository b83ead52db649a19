"""Order statistics without sorting.

Counting the values under a threshold vectorises, and a partition does not. So the kernels close in
on a rank by counting, from a guess such as the previous answer. They need values of at least 0.
"""

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, at_most, first_lane, load
from robustmp.core.types import Floats, Mask

# Counting stops here if ties or heavy tails keep it from closing in.
_MOST_COUNTS = 12

_SHELL_GAPS = (460444, 153481, 51160, 17053, 5684, 1750, 701, 301, 132, 57, 23, 10, 4, 1)


def smallest(values: Floats, k: int) -> Mask:
    """Mask of exactly ``k`` smallest values. Of equal values the first are taken."""
    if k == 0:
        return np.zeros(len(values), dtype=bool)
    threshold = np.partition(values, k - 1)[k - 1]
    mask = values <= threshold
    if surplus := np.count_nonzero(mask) - k:
        mask[np.flatnonzero(values == threshold)[-surplus:]] = False
    return mask


def centred(values: Floats) -> Floats:
    """Each row less its median."""
    ordered, n = np.sort(values), values.shape[1]
    return values - 0.5 * (ordered[:, (n - 1) // 2] + ordered[:, n // 2])[:, None]


@kernel
def count_at_most(values: Floats, threshold: float) -> int:
    count = 0
    for i in range(len(values)):
        count += values[i] <= threshold
    return count


@kernel
def bracket(values: Floats, k: int, guess: float, slack: int) -> tuple[float, int, float, int]:
    """``low < k-th smallest <= high``, each with its count of values at or under it.

    Stops once the counts are within ``slack``, or ``high`` has exactly ``k``.
    """
    low, under_low, high, under_high = -1.0, 0, np.inf, len(values)
    probe = guess if 0.0 < guess < np.inf else 1.0
    for attempt in range(_MOST_COUNTS):
        count = count_at_most(values, probe)
        if count < k:
            low, under_low = probe, count
        else:
            high, under_high = probe, count
        if count == k or under_high - under_low <= slack or high == 0.0:
            break
        if high == np.inf:
            probe *= ((k + 1.0 + attempt) / (count + 1.0)) ** 2
        elif low < 0.0:
            probe *= 0.0 if attempt >= 2 else (k / (count + 1.0)) ** 2
        else:
            probe = low + (high - low) * (k - under_low) / (under_high - under_low + 0.5)
    return low, under_low, high, under_high


@kernel
def quickselect(values: Floats, k: int) -> float:
    """The k-th smallest (from 1) of values of any sign, which it reorders."""
    left, right = 0, len(values) - 1
    while left < right:
        pivot = values[k - 1]
        i, j = left, right
        while i <= j:
            while values[i] < pivot:
                i += 1
            while pivot < values[j]:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i += 1
                j -= 1
        if j < k - 1:
            left = i
        if k - 1 < i:
            right = j
    return values[k - 1]


@kernel
def between(values: Floats, start: int, low: float, high: float) -> int:
    """Bit i tells whether ``low < values[start + i] <= high``, for up to eight values."""
    part, present = load(values, 0, start, len(values)), (1 << min(len(values) - start, LANES)) - 1
    return at_most(part, high) & ~at_most(part, low) & present


@kernel
def _select_between(values: Floats, rank: int, low: float, high: float, scratch: Floats) -> float:
    count = 0
    for i in range(0, len(values), LANES):
        found = between(values, i, low, high)
        while found:
            scratch[count] = values[i + first_lane(found)]
            count, found = count + 1, found & (found - 1)
    return quickselect(scratch[:count], rank) if count >= rank else np.inf


@kernel
def kth_smallest(values: Floats, k: int, guess: float, scratch: Floats) -> float:
    """The k-th smallest value, counting from 1."""
    low, under_low, high, under_high = bracket(values, k, guess, 8)
    if under_high == k:
        largest = 0.0
        for i in range(len(values)):
            largest = max(largest, values[i] if values[i] <= high else 0.0)
        return largest
    return _select_between(values, k - under_low, low, high, scratch)


@kernel
def separator(values: Floats, k: int, guess: float, scratch: Floats) -> float:
    """A threshold from the k-th smallest value up to the next one."""
    low, under_low, high, under_high = bracket(values, k, guess, 2)
    if high == 0.0 or (under_high == k and high < np.inf):
        return high
    return _select_between(values, k - under_low, low, high, scratch)


@kernel
def trimmed_sum(values: Floats, k: int, threshold: float) -> float:
    """A lower bound on the sum of the ``k`` smallest values, exact at a `separator`.

    Any k values v sum to k·t + Σ(v - t), and that is least when it takes every v below t.
    """
    total, count = 0.0, 0
    for i in range(len(values)):
        under = values[i] <= threshold
        total += values[i] if under else 0.0
        count += under
    return total if count == k else total + (k - count) * threshold


@kernel
def sort(values: Floats) -> None:
    """Shell's sort, in place."""
    for gap in _SHELL_GAPS:
        for i in range(gap, len(values)):
            value, j = values[i], i
            while j >= gap and values[j - gap] > value:
                values[j] = values[j - gap]
                j -= gap
            values[j] = value
