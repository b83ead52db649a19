"""Triangular factors R of cross-product matrices, RᵀR = Σ z zᵀ, of any rank.

Data are held as ``rows`` of shape (d, n): ``rows[:, i]`` is observation i, so that loops over
observations are contiguous. A column that depends on those before it has a zero row in R.
"""

import math
from typing import cast

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, add_product, load, store, times, total
from robustmp.core.tolerances import RANK
from robustmp.core.types import Floats, Ints, Mask

# Observations are taken this many at a time, to stay in the first-level cache.
BLOCK = 512

# Forming cross products squares the condition number, so a smaller pivot than this is rounding.
_GRAM_RANK = 1e-13

# With pivots above this share of their columns, Cholesky is as good as QR to about 1e-11.
_WELL_CONDITIONED = 1e-2


@kernel
def clear(matrix: Floats) -> None:
    for a in range(matrix.shape[0]):
        for b in range(matrix.shape[1]):
            matrix[a, b] = 0.0


@kernel
def copy_columns(source: Floats, target: Floats, height: int, width: int) -> None:
    """Copy the top left corner between contiguous matrices."""
    for j in range(0, width, LANES):
        for a in range(height):
            store(target, a, j, width, load(source, a, j, width))


@kernel
def copy(source: Floats, target: Floats) -> None:
    copy_columns(source, target, source.shape[0], source.shape[1])


@kernel
def dot(left: Floats, right: Floats) -> float:
    product = 0.0
    for i in range(len(left)):
        product += left[i] * right[i]
    return product


@kernel
def load_row(rows: Floats, i: int, row: Floats) -> None:
    for a in range(len(row)):
        row[a] = rows[a, i]


@kernel
def _is_rounding(factor: Floats, column: int, remainder: float, share: float) -> bool:
    size = 0.0
    for a in range(column):
        size += abs(factor[a, column])
    return abs(remainder) <= share * size


@kernel
def add_row(factor: Floats, row: Floats) -> None:
    """Take one more observation into the factor by Givens rotations. Overwrites ``row``."""
    rotate_in(factor, row, RANK)


@kernel
def rotate_in(factor: Floats, row: Floats, rounding: float) -> None:
    """`add_row`, where a remainder under the share ``rounding`` of its column makes no pivot."""
    d = len(row)
    for a in range(d):
        pivot, entry = factor[a, a], row[a]
        if entry == 0.0 or (pivot == 0.0 and _is_rounding(factor, a, entry, rounding)):
            continue
        length = math.sqrt(pivot * pivot + entry * entry)
        if length == 0.0:
            continue
        cosine, sine = pivot / length, entry / length
        factor[a, a] = length
        for b in range(a + 1, d):
            above = factor[a, b]
            factor[a, b] = cosine * above + sine * row[b]
            row[b] = cosine * row[b] - sine * above
        if pivot == 0.0:
            return


@kernel
def raises_rank(factor: Floats, row: Floats, columns: int) -> bool:
    """Whether the row's first ``columns`` entries leave the factor's span. Overwrites ``row``."""
    for a in range(columns):
        if factor[a, a] != 0.0:
            multiple = row[a] / factor[a, a]
            for b in range(a + 1, columns):
                row[b] -= multiple * factor[a, b]
        elif not _is_rounding(factor, a, row[a], 1e3 * RANK):
            return True
    return False


@kernel
def add_rows(factor: Floats, rows: Floats, chosen: Ints, row: Floats) -> None:
    for i in chosen:
        load_row(rows, i, row)
        add_row(factor, row)


@kernel
def add_cross_products(gram: Floats, rows: Floats, weights: Floats) -> None:
    """Add Σ wᵢ zᵢ zᵢᵀ over the first ``len(weights)`` observations to the upper triangle."""
    last = len(gram) - 1
    for start in range(0, len(weights), BLOCK):
        stop = min(start + BLOCK, len(weights))
        for a in range(0, last + 1, 2):
            for b in range(a, last + 1, 2):
                _add_tile(
                    gram, rows, weights, a, min(a + 1, last), b, min(b + 1, last), start, stop
                )


@kernel
def _add_tile(
    gram: Floats,
    rows: Floats,
    weights: Floats,
    a: int,
    c: int,
    b: int,
    d: int,
    start: int,
    stop: int,
) -> None:
    """Entries (a, c) × (b, d) at once, so that each number read serves twice."""
    ab = ad = cb = cd = times(0.0, 0.0)
    for i in range(start, stop, LANES):
        weight = load(weights, 0, i, stop)
        first, second = times(weight, load(rows, a, i, stop)), times(weight, load(rows, c, i, stop))
        third, fourth = load(rows, b, i, stop), load(rows, d, i, stop)
        ab, ad = add_product(ab, first, third), add_product(ad, first, fourth)
        cb, cd = add_product(cb, second, third), add_product(cd, second, fourth)
    gram[a, b] += total(ab)
    if d > b:
        gram[a, d] += total(ad)
    if a < c <= b:
        gram[c, b] += total(cb)
    if c > a and d > b:
        gram[c, d] += total(cd)


@kernel
def cholesky(gram: Floats, factor: Floats) -> None:
    """Factor a positive semidefinite matrix, given its upper triangle."""
    d = len(gram)
    for a in range(d):
        for b in range(d):
            factor[a, b] = gram[a, b] if b >= a else 0.0
    for a in range(d):
        pivot = factor[a, a]
        scale = 1.0 / math.sqrt(pivot) if pivot > _GRAM_RANK * gram[a, a] else 0.0
        for b in range(a, d):
            factor[a, b] *= scale
        for c in range(a + 1, d):
            multiple = factor[a, c]
            for b in range(c, d):
                factor[c, b] -= multiple * factor[a, b]


@kernel
def residual_direction(factor: Floats, column: int, direction: Floats) -> None:
    """The v for which v·z is the residual of ``column`` on those before it: (-β, 1, 0, ...)."""
    for a in range(len(direction)):
        direction[a] = 1.0 if a == column else 0.0
    for a in range(column - 1, -1, -1):
        if factor[a, a] != 0.0:
            known = 0.0
            for b in range(a + 1, column + 1):
                known += factor[a, b] * direction[b]
            direction[a] = -known / factor[a, a]


@kernel
def project(rows: Floats, direction: Floats, start: int, out: Floats) -> None:
    """``out[i] = direction · z`` for the observations from ``start`` on."""
    for i in range(0, len(out), LANES):
        product = times(0.0, 0.0)
        for a in range(len(direction)):
            product = add_product(product, direction[a], load(rows, a, start + i, start + len(out)))
        store(out, 0, i, len(out), product)


def projection(rows: Floats, direction: Floats) -> Floats:
    """direction · z for every observation."""
    out = np.empty(rows.shape[1])
    project(np.ascontiguousarray(rows), direction, 0, out)
    return out


def direction_of(factor: Floats, column: int) -> Floats:
    """`residual_direction`, as a new array."""
    direction = np.empty(len(factor))
    residual_direction(factor, column, direction)
    return direction


def factor_of(rows: Floats, chosen: Ints | Mask) -> Floats:
    """The factor of the chosen observations, as accurate as a QR decomposition."""
    d, masked = len(rows), chosen.dtype == bool
    factor = np.zeros((d, d))
    if (np.count_nonzero(chosen) if masked else len(chosen)) > max(BLOCK, rows.shape[1] // 8):
        weights, gram = np.zeros(rows.shape[1]), np.zeros((d, d))
        if masked:
            weights[:] = chosen
        else:
            weights[chosen] = 1.0
        add_cross_products(gram, np.ascontiguousarray(rows), weights)
        cholesky(gram, factor)
        if (factor.diagonal() > _WELL_CONDITIONED * np.sqrt(gram.diagonal())).all():
            return factor
        factor[:] = 0.0
    add_rows(factor, rows, chosen.nonzero()[0] if masked else cast(Ints, chosen), np.empty(d))
    return factor


def shrink_rows(rows: Floats, limit: float) -> Floats:
    """Scale down each observation that has an entry above ``limit``. Copies only if one has."""
    if max(rows.max(initial=0.0), -rows.min(initial=0.0)) <= limit:
        return rows
    size = np.maximum(rows.max(axis=0), -rows.min(axis=0))
    return rows * (limit / np.maximum(size, limit))
