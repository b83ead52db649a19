"""Annealed walks over LMS fits, eight at a time.

A fit's score is the number of rows in a band as wide as the best so far. That takes no selection
and no refit, so a walk passes many more local minima than concentration steps could.
"""

import math
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import (
    LANES,
    aligned,
    copies,
    get_row,
    greater,
    multiply,
    set_row,
    size,
    where_less,
)
from robustmp.core.random import below
from robustmp.core.types import Floats, Ints

STEPS = 576

# Scores vary by about n^(1/3) rows among the good fits. The temperature falls from this multiple of
# that to the second figure.
_HOT, _COLD = 0.3, 0.8

# At temperature T, a move takes about (1 + T)² rows across the edge, times this factor, or up to so
# many times more.
_STRIDE, _RANGE = 1.5, 10.0

# Moves and thresholds are drawn from tables of this length.
_TABLE = 256


class Band(NamedTuple):
    """``rows`` has one observation in each row, and is padded with some that no band holds."""

    rows: Floats
    width: float
    moves: Floats
    luck: Floats
    heats: Floats
    strides: Floats


def step_work(n: int, d: int) -> float:
    """The cost of one step of one walk."""
    return (n + 20) * (0.1 + 0.03 * d)


def band(rows: Floats, h: int, theta: Floats, rng: np.random.Generator) -> Band:
    """Moves are scaled to the rows that θ keeps. The band has room for about two rows more."""
    (d, n), sizes = rows.shape, np.abs(theta @ rows)
    edge = np.partition(sizes, h - 1)[h - 1]
    kept = rows[:-1].compress(sizes <= edge, axis=1)
    spreads, axes = np.linalg.eigh(kept @ kept.T / h)
    axes = axes.T * (edge / np.sqrt(np.maximum(spreads, 1e-12 * spreads[-1] + 1e-100)))[:, None]
    lengths = _STRIDE * _RANGE ** rng.random((_TABLE, LANES, 1)) / math.sqrt(d - 1)
    half = (rng.standard_normal((_TABLE, LANES, d - 1)) @ axes * lengths).transpose(0, 2, 1)
    moves = np.zeros((2 * _TABLE, d, LANES))
    moves[:_TABLE, :-1], moves[_TABLE:, :-1] = half, -half
    padded = np.zeros((n + -n % LANES, d))
    padded[:n], padded[n:, -1] = rows.T, np.inf
    heats = np.geomspace(_HOT * n ** (1 / 3), _COLD, STEPS)
    luck = np.log1p(-rng.random((_TABLE, LANES)))
    return Band(padded, float(edge) * (1 + 2 / h), moves, luck, heats, (1 + heats) ** 2 / h)


def walk(band: Band, theta: Floats, count: int, random: Ints) -> Floats:
    """The best point of each of ``count`` walks from θ, a multiple of eight, best first."""
    n, d = band.rows.shape
    ends, scores = np.empty((count // LANES, d, LANES)), np.empty((count // LANES, LANES))
    _walk(band, theta, random, ends, scores, aligned(n + 2 * d, LANES))
    return ends.transpose(0, 2, 1).reshape(count, d)[np.argsort(-scores, None, kind="stable")]


@kernel
def _walk(
    band: Band, start: Floats, random: Ints, ends: Floats, scores: Floats, room: Floats
) -> None:
    n, d = band.rows.shape
    residuals, trial, theta = room[:n], room[n : n + d], room[n + d :]
    for block in range(len(ends)):
        best, score, most = ends[block], copies(-np.inf), copies(-np.inf)
        for a in range(d):
            set_row(theta, a, start[a])
        for step in range(len(band.heats)):
            move = band.moves[below(random, len(band.moves))]
            for a in range(d):
                set_row(trial, a, get_row(theta, a) + band.strides[step] * get_row(move, a))
            found = more = copies(0.0)
            for i in range(0, n, LANES):
                multiply(band.rows, i, d, trial, residuals)
                for k in range(i, i + LANES, 2):
                    found += where_less(size(get_row(residuals, k)), band.width, 1.0, 0.0)
                    more += where_less(size(get_row(residuals, k + 1)), band.width, 1.0, 0.0)
            found += more
            needed = score + band.heats[step] * get_row(band.luck, below(random, len(band.luck)))
            for a in range(d):
                set_row(theta, a, where_less(needed, found, get_row(trial, a), get_row(theta, a)))
                set_row(best, a, where_less(found, most, get_row(best, a), get_row(trial, a)))
            score = where_less(needed, found, found, score)
            # The first quarter does not count, or the best point would often be the start.
            most = copies(-np.inf) if 4 * step < len(band.heats) else greater(found, most)
        set_row(scores, block, most)
