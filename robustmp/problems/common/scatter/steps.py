"""Concentration steps and best swaps, in compiled loops."""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, add_product, at_most, copies, first_lane, load, store, times
from robustmp.core.ranks import between, count_at_most, separator
from robustmp.core.triangular import (
    add_cross_products,
    cholesky,
    clear,
    load_row,
    project,
    residual_direction,
)
from robustmp.core.types import Floats, Ints

# Swaps are sought among this many rows on each side of the h-th distance.
_SWAP_ROWS = 48

# A swap must lower the objective by this share, or rounding could make two swaps undo each other.
_LEAST_GAIN = 1e-11


class Steps(NamedTuple):
    """A problem of the family, and the arrays in which one thread improves its subsets."""

    rows: Floats
    h: int
    given: int
    forced: int
    distances: Floats
    kept: Floats
    gram: Floats
    directions: Floats
    scratch: Floats
    near: Ints
    white: Floats


def workspace(rows: Floats, h: int, given: int, forced: int, window: int = _SWAP_ROWS) -> Steps:
    d, n = rows.shape
    return Steps(
        rows=rows,
        h=h,
        given=given,
        forced=forced,
        distances=np.empty(n),
        kept=np.zeros(n),
        gram=np.zeros((d, d)),
        directions=np.zeros((d + 1, d)),
        scratch=np.empty(n),
        near=np.empty((2, window), dtype=np.int64),
        white=np.zeros((2, d, window)),
    )


@kernel
def log_objective(factor: Floats, given: int) -> float:
    total = 0.0
    for a in range(given, len(factor)):
        total += math.log(factor[a, a]) if factor[a, a] > 0.0 else -np.inf
    return 2.0 * total


@kernel
def _whitening(factor: Floats, first: int, directions: Floats) -> None:
    """Rows ``first`` on of R⁻ᵀ. A zero pivot gives a zero row."""
    for a in range(first, len(factor)):
        residual_direction(factor, a, directions[a])
        scale = 1.0 / factor[a, a] if factor[a, a] > 0.0 else 0.0
        for b in range(a + 1):
            directions[a, b] *= scale


@kernel
def measure(rows: Floats, factor: Floats, given: int, out: Floats, directions: Floats) -> None:
    """Squared Mahalanobis distances under the residual scatter; from its span, if singular."""
    d = len(factor)
    _whitening(factor, given, directions)
    if log_objective(factor, given) == -np.inf:
        for a in range(given, d):
            residual_direction(factor, a, directions[a])
            for b in range(a + 1):
                directions[a, b] *= factor[a, a] == 0.0
    n = len(out)
    for i in range(0, n, 2 * LANES):
        j = i + LANES
        squares = more_squares = times(0.0, 0.0)
        for a in range(given, d):
            part = more = times(0.0, 0.0)
            for b in range(a + 1):
                part = add_product(part, directions[a, b], load(rows, b, i, n))
                more = add_product(more, directions[a, b], load(rows, b, j, n))
            squares = add_product(squares, part, part)
            more_squares = add_product(more_squares, more, more)
        store(out, 0, i, n, squares)
        store(out, 0, j, n, more_squares)


def distances(rows: Floats, factor: Floats, given: int) -> Floats:
    """`measure`, as a new array."""
    out = np.empty(rows.shape[1])
    measure(rows, factor, given, out, np.zeros(factor.shape))
    return out


@kernel
def _admit_free_rows(factor: Floats, work: Steps) -> None:
    """A row that opens a new direction of the given columns is fitted at no cost: offer one."""
    direction, component = work.directions[-1], work.scratch[: len(work.distances)]
    for a in range(work.given):
        if factor[a, a] == 0.0:
            residual_direction(factor, a, direction)
            project(work.rows, direction, 0, component)
            best, least = 0, np.inf
            for i in range(len(component)):
                if abs(component[i]) > 1e-6 and work.distances[i] < least:
                    best, least = i, work.distances[i]
            if least < np.inf:
                work.distances[best] = 0.0


@kernel
def _toggle(i: int, work: Steps) -> None:
    row, sign = work.directions[-1], 1.0 - 2.0 * work.kept[i]
    work.kept[i] += sign
    load_row(work.rows, i, row)
    for a in range(len(row)):
        for b in range(a, len(row)):
            work.gram[a, b] += sign * row[a] * row[b]


@kernel
def _keep_nearest(threshold: float, afresh: bool, work: Steps) -> int:
    """Make the h rows under the threshold the subset. Returns how many rows changed sides."""
    distances, kept, n = work.distances, work.kept, len(work.kept)
    surplus, last = count_at_most(distances, threshold) - work.h, n - 1
    while surplus > 0:
        if distances[last] == threshold:
            distances[last] = np.inf
            surplus -= 1
        last -= 1
    changed = 0
    for i in range(n):
        changed += (distances[i] <= threshold) != (kept[i] != 0.0)
    if afresh or 16 * changed > n:
        for i in range(n):
            kept[i] = 1.0 if distances[i] <= threshold else 0.0
        clear(work.gram)
        add_cross_products(work.gram, work.rows, kept)
    elif changed:
        for i in range(0, n, LANES):
            near = between(distances, i, -1.0, threshold)
            moved = near ^ at_most(1.0, load(kept, 0, i, n))
            while moved:
                _toggle(i + first_lane(moved), work)
                moved &= moved - 1
    return n if afresh else changed


@kernel
def _whiten_near_rows(threshold: float, work: Steps) -> tuple[int, int]:
    """List and whiten the farthest rows inside (side 0) and the nearest outside (side 1)."""
    distances, h, d = work.distances, work.h, len(work.gram)
    low, high, window = -1.0, np.inf, work.near.shape[1]
    if h > window:
        low = separator(distances, h - window, threshold, work.scratch)
    if h + window < len(distances):
        high = separator(distances, h + window, threshold, work.scratch)
    inside = outside = 0
    for start in range(work.forced, len(distances), LANES):
        found = between(distances, start, low, high)
        while found:
            i, found = start + first_lane(found), found & (found - 1)
            side = int(work.kept[i] == 0.0)
            slot = outside if side else inside
            if slot < window:
                work.near[side, slot] = i
                outside, inside = outside + side, inside + 1 - side
                for a in range(d):
                    work.white[side, a, slot] = work.rows[a, i]
    for side in range(2):
        white = work.white[side]
        for slot in range(0, window, LANES):
            for a in range(d - 1, -1, -1):
                part = times(0.0, 0.0)
                for b in range(a + 1):
                    part = add_product(part, work.directions[a, b], load(white, b, slot, window))
                store(white, a, slot, window, part)
    return inside, outside


@kernel
def _best_swap(factor: Floats, threshold: float, work: Steps) -> bool:
    """Make the best exchange of two rows, if one lowers the objective.

    Swapping i for j multiplies det(RᵀR) by (1 - lᵢᵢ)(1 + lⱼⱼ) + lᵢⱼ², with l the hat matrix. The
    objective changes by that ratio for all columns over the same ratio for the given ones.
    """
    d, given = len(factor), work.given
    _whitening(factor, 0, work.directions)
    inside, outside = _whiten_near_rows(threshold, work)
    leaving, entering = work.white[0], work.white[1]
    best, best_in, best_out = 1.0 - _LEAST_GAIN, -1, -1
    for j in range(0, outside, LANES):
        own_given = own_all = copies(1.0)
        for a in range(d):
            column = load(entering, a, j, outside)
            own_given = own_all if a == given else own_given
            own_all += column * column
        for i in range(inside):
            rest_given = rest_all = 1.0
            cross_given = cross_all = copies(0.0)
            for a in range(d):
                if a == given:
                    rest_given, cross_given = rest_all, cross_all
                rest_all -= leaving[a, i] * leaving[a, i]
                cross_all = add_product(cross_all, leaving[a, i], load(entering, a, j, outside))
            ratio_given = rest_given * own_given + cross_given * cross_given
            ratio_all = rest_all * own_all + cross_all * cross_all
            better = at_most(ratio_all, best * ratio_given) & at_most(1e-8, ratio_given)
            better &= (1 << min(outside - j, LANES)) - 1
            if better:
                store(work.scratch, 0, 0, min(outside - j, LANES), ratio_all / ratio_given)
                while better:
                    lane, better = first_lane(better), better & (better - 1)
                    if work.scratch[lane] < best:
                        best, best_in, best_out = work.scratch[lane], i, j + lane
    if best_in >= 0:
        _toggle(work.near[0, best_in], work)
        _toggle(work.near[1, best_out], work)
    return best_in >= 0


@kernel
def concentrate(factors: Floats, steps: int, swaps: bool, values: Floats, work: Steps) -> None:
    """Up to ``steps`` steps from each factor, in place; ``values`` get the log objectives.

    A step refits to the h nearest rows. With ``swaps``, the best exchange is made when that
    changes nothing. ``work.kept`` is left as the last factor's subset.
    """
    for start in range(len(factors)):
        factor, threshold = factors[start], 0.0
        for step in range(steps):
            measure(work.rows, factor, work.given, work.distances, work.directions)
            _admit_free_rows(factor, work)
            work.distances[: work.forced] = 0.0
            guess = threshold if step > 1 else 3.0 * (len(factor) - work.given) / work.h
            threshold = separator(work.distances, work.h, guess, work.scratch)
            changed = _keep_nearest(threshold, step == 0, work)
            if not (changed or (swaps and _best_swap(factor, threshold, work))):
                break
            cholesky(work.gram, factor)
            values[start] = log_objective(factor, work.given)
            if values[start] == -np.inf:
                break
