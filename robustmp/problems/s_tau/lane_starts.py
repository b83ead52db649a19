"""Random elemental fits, drawn eight at a time, as the columns of an array."""

from typing import Any

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import (
    ALL_LANES,
    LANES,
    aligned,
    at_most,
    copies,
    get_row,
    load,
    set_row,
    store,
    where_less,
)
from robustmp.core.random import below
from robustmp.core.types import Floats, Ints

# A row adds a direction if this share of its squared length is new.
_NEW_ROW = 1e-22

# A draw gives up on a new direction after this many tries for each row of the pool.
_TRIES = 5


def elemental_fits(rows: Floats, pool: Ints, count: int, random: Ints) -> Floats:
    """Fits through p random rows of the pool, drawn again wherever a row adds no direction."""
    d = len(rows)
    thetas = np.zeros((d, count))
    thetas[-1] = 1.0
    _draw(rows, pool, random, thetas, aligned(d * (d + 1), LANES))
    return thetas


@kernel
def _inner(basis: Floats, first: int, second: int, p: int) -> Any:
    product = copies(0.0)
    for a in range(p):
        product += get_row(basis, first + a) * get_row(basis, second + a)
    return product


@kernel
def _draw(rows: Floats, pool: Ints, random: Ints, thetas: Floats, basis: Floats) -> None:
    """Gram-Schmidt on the predictors of the rows drawn, with their responses carried along.

    Done twice, it leaves them orthogonal, so that each row fixes β along its own direction.
    ``basis`` holds for each its d entries, and the inverse of its squared length.
    """
    d, count = thetas.shape
    p = rank = d - 1
    for first in range(0, count, LANES):
        for k in range(rank):
            new, wanted, inverse = k * (d + 1), ALL_LANES, copies(0.0)
            for _ in range(_TRIES * len(pool)):
                for lane in range(LANES):
                    if wanted >> lane & 1:
                        i = pool[below(random, len(pool))]
                        for a in range(d):
                            basis[new + a, lane] = rows[a, i]
                least = _NEW_ROW * _inner(basis, new, new, p)
                for twice in range(2 * k):
                    old = (twice if twice < k else twice - k) * (d + 1)
                    share = _inner(basis, old, new, p) * get_row(basis, old + d)
                    for a in range(d):
                        left = get_row(basis, new + a) - share * get_row(basis, old + a)
                        set_row(basis, new + a, left)
                length = _inner(basis, new, new, p)
                inverse = where_less(least, length, 1.0 / length, 0.0)
                wanted = at_most(length, least)
                if not wanted:
                    break
            if wanted == ALL_LANES:
                rank = k
                break
            set_row(basis, new + d, inverse)
            along = inverse * get_row(basis, new + p)
            for a in range(p):
                theta = load(thetas, a, first, count) - along * get_row(basis, new + a)
                store(thetas, a, first, count, theta)
