"""Chains of concentration steps for LTS and the MCD, eight at a time, one in each lane.

A chain's state is the packed triangle of its rows' cross products. With the products of each row
at hand, a step is two matrix products, a small inversion and a selection.

Plain steps stop at the first local minimum, as every kept row has drawn the fit towards itself. Two
changes carry a chain past it. A row is ranked by what it would cost a fit made without it, and
each ranking overshoots in the direction in which it last moved.
"""

from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import (
    ALL_LANES,
    LANES,
    aligned,
    at_most,
    copies,
    get_row,
    greater,
    lesser,
    multiply,
    set_row,
    where_less,
)
from robustmp.core.random import below
from robustmp.core.types import Floats, Ints

# A pivot is raised to this share of its column, so a row that leaves the span has a huge leverage.
_LEAST_PIVOT = 1e-12

# A selection stops after this many counts, or with this share of the rows in doubt unless a chain
# is at its end. Those rows then share the places left.
_MOST_COUNTS, _SLACK = 10, 0.012

# With this many rows for each column, a regression's leverages last for four steps.
_STEADY = 60

_HUGE = 1e300


class Products(NamedTuple):
    """``h`` of ``n`` rows join the cross products in ``base``. They are this ``share`` of all.

    ``place[a, b]`` is where a product is packed. ``products`` has a column for each row, and
    ``by_row`` is its transpose. Like ``rows``, they are padded with zeros to fill the lanes.
    """

    n: int
    h: int
    given: int
    share: float
    base: Floats
    place: Ints
    rows: Floats
    products: Floats
    by_row: Floats


class _Work(NamedTuple):
    gram: Floats
    inverse: Floats
    best: Floats
    column: Floats
    leverages: Floats
    scores: Floats
    previous: Floats
    kept: Floats


@kernel
def _invert(data: Products, work: _Work) -> float:
    """Sweep the cross products, and return the product of the pivots that make the objective.

    For a regression the response is not swept, and ``column`` is left as the scaled residual's
    direction. ``inverse`` becomes the weights of the products in a row's leverage.
    """
    gram, inverse, column, place = work.gram, work.inverse, work.column, data.place
    d, value = len(place), copies(1.0)
    for k in range(len(data.base)):
        set_row(inverse, k, get_row(gram, k))
    for k in range(d):
        for a in range(d):
            set_row(column, a, get_row(inverse, place[k, a]))
        pivot = greater(get_row(column, k), _LEAST_PIVOT * get_row(gram, place[k, k]) + 1e-30)
        if k >= data.given:
            value *= pivot * (1.0 / data.h)
        if k == data.given == d - 1:
            set_row(column, k, -1.0)
            break
        reciprocal, entry = 1.0 / pivot, 0
        for b in range(d):
            multiple = get_row(column, b) * reciprocal
            for a in range(b + 1):
                set_row(inverse, entry, get_row(inverse, entry) - get_row(column, a) * multiple)
                entry += 1
        for a in range(d):
            set_row(inverse, place[k, a], get_row(column, a) * reciprocal)
        set_row(inverse, place[k, k], 0.0 - reciprocal)
    for k in range(len(data.base)):
        set_row(inverse, k, -2.0 * get_row(inverse, k))
    for a in range(d):
        set_row(inverse, place[a, a], 0.5 * get_row(inverse, place[a, a]))
    return value


@kernel
def _score(
    step: int, scale: float, momentum: float, distrust: float, data: Products, work: _Work
) -> None:
    """Each row's distance, with a kept row's own pull taken out and the last change continued."""
    d, scores, leverages = len(data.place), work.scores, work.leverages
    regression = data.given == d - 1
    if regression:
        steady = step > 2 and data.n > _STEADY * d and step % 4 != 2
        for i in range(0, data.n, LANES):
            multiply(data.rows, i, d, work.column, scores)
            if not steady and at_most(distrust, 0.0) != ALL_LANES:
                multiply(data.by_row, i, len(data.base) - d, work.inverse, leverages)
    else:
        for i in range(0, data.n, LANES):
            multiply(data.by_row, i, len(data.base), work.inverse, leverages)
    centre = 1.0 / greater(get_row(work.gram, 0), 1.0)
    for i in range(data.n):
        leverage, distance = get_row(leverages, i), get_row(scores, i)
        if regression:
            distance *= distance * scale
        else:
            distance, leverage = leverage - centre, 0.5 * leverage
        pull = distrust * leverage * (1.0 - 2.0 * get_row(work.kept, i))
        score = distance / greater(1.0 + pull, 0.01)
        set_row(scores, i, score + momentum * (distance - get_row(work.previous, i)))
        set_row(work.previous, i, distance)


@kernel
def _keep_nearest(probe: float, slack: float, data: Products, work: _Work) -> float:
    """Close in on the h-th score from a guess, weigh the rows, and return the next guess."""
    scores, n, h = work.scores, data.n, 1.0 * data.h
    low, under_low, high, under_high = copies(-_HUGE), copies(0.0), copies(_HUGE), copies(1.0 * n)
    set_row(scores, n, _HUGE)
    for attempt in range(_MOST_COUNTS):
        count = more = copies(0.0)
        for i in range(0, n, 2):
            count = where_less(get_row(scores, i), probe, count + 1.0, count)
            more = where_less(get_row(scores, i + 1), probe, more + 1.0, more)
        count += more
        low, under_low = where_less(h, count, low, probe), where_less(h, count, under_low, count)
        high, under_high = (
            where_less(count, h, high, probe),
            where_less(count, h, under_high, count),
        )
        if at_most(under_high, under_low + slack) == ALL_LANES:
            break
        miss = (h - count) * (1.2 + attempt * attempt)
        ratio = (h + greater(miss, 0.0)) / (h - lesser(miss, 0.0))
        outer = probe + probe * (ratio * ratio - 1.0) * data.share
        inner = low + (high - low) * (h - under_low + 0.25) / (under_high - under_low + 0.5)
        probe = where_less(high - low, 0.5 * _HUGE, inner, outer)
    share = (h - under_low) / greater(under_high - under_low, 1.0)
    for i in range(n):
        score = get_row(scores, i)
        set_row(work.kept, i, where_less(score, low, 1.0, where_less(score, high, share, 0.0)))
    return probe


@kernel
def _advance(
    grams: Floats,
    values: Floats,
    momentum: Floats,
    distrust: Floats,
    pool: Ints,
    drawn: int,
    random: Ints,
    data: Products,
    work: _Work,
) -> None:
    m, gram, steps = len(data.base), work.gram, len(momentum)
    for block in range(len(values)):
        for lane in range(LANES):
            for k in range(m):
                gram[k, lane] = grams[block * LANES + lane, k]
            for place in range(drawn):
                pick = place + below(random, len(pool) - place)
                row = pool[pick]
                pool[pick], pool[place] = pool[place], row
                for k in range(m):
                    gram[k, lane] += data.products[k, row]
        least, probe = copies(np.inf), copies(1.0)
        for step in range(steps + 1):
            value = _invert(data, work)
            if step:
                for k in range(m):
                    better = where_less(value, least, get_row(gram, k), get_row(work.best, k))
                    set_row(work.best, k, better)
                least = lesser(value, least)
            if step == steps:
                break
            scale = 1.0 / value
            _score(step, scale, get_row(momentum, step), get_row(distrust, step), data, work)
            if step <= 1:
                a, b = get_row(work.scores, 0), get_row(work.scores, data.n // 2)
                c = get_row(work.scores, data.n - 1)
                probe = greater(greater(lesser(a, b), lesser(greater(a, b), c)), 1e-3)
            slack = _SLACK * data.n if step < 2 or step < steps - 2 else 0.0
            probe = _keep_nearest(probe, slack, data, work)
            for k in range(0, m, LANES):
                multiply(data.products, k, data.n, work.kept, gram)
            for k in range(m):
                set_row(gram, k, get_row(gram, k) + data.base[k])
        set_row(values, block, least)
        for lane in range(LANES):
            for k in range(m):
                grams[block * LANES + lane, k] = work.best[k, lane]


def advance(
    data: Products,
    grams: Floats,
    momentum: Floats,
    distrust: Floats,
    pool: Ints,
    drawn: int,
    random: Ints,
) -> Floats:
    """Take each chain in ``grams``, in place, to its best point. Returns their values.

    A chain first gains ``drawn`` random rows of the ``pool``. ``momentum`` and ``distrust`` have a
    row for each step and a column for each lane.
    """
    m, n = len(data.products), len(data.rows) + 1
    room = aligned(4, m + n, LANES)
    work = _Work(*room[:, :m], *room[:, m:])
    values = np.empty((len(grams) // LANES, LANES))
    _advance(grams, values, momentum, distrust, pool, drawn, random, data, work)
    return np.log(np.maximum(values.ravel(), 1 / _HUGE))
