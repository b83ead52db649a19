"""Chains for many columns. They step one at a time, with BLAS for the products and factors."""

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES, aligned, copies, get_row, load, multiply, set_row, store
from robustmp.core.ranks import smallest
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.scatter.chains import Chains, schedule

# This share of the diagonal is added to it, or more until the cross products can be factored.
_RIDGE = 1e-12

# Swaps are sought among this many rows on each side of the edge, and must gain this share.
_SWAP_ROWS, _LEAST_GAIN = 64, 1e-9

_MOST_ROUNDS = 50

# Up to this many columns, the compiled descent is still the quicker.
_KERNEL_COLUMNS = 64


class WideChains(Chains):
    def advance(
        self, chains: Floats, count: int, bold: bool, pool: Ints, drawn: int, random: Ints
    ) -> Floats:
        rng, (momentum, distrust) = np.random.default_rng(random), schedule(count, bold)
        random[0], values = rng.bit_generator.random_raw(), np.empty(len(chains))
        for k, chain in enumerate(chains):
            gram, lane = chain.take(self._place), k % LANES
            if drawn:
                gram += self._gram(self._forced + rng.permutation(pool)[:drawn])
            values[k], gram = self._chain(gram, momentum[:, lane], distrust[:, lane])
            chain[:] = gram.take(self._upper)
        return values

    def _chain(self, gram: Floats, momentum: Floats, distrust: Floats) -> tuple[float, Floats]:
        """The steps of `chain_steps`, for one chain."""
        regression = self._given == len(gram) - 1
        least, best, factor = np.inf, gram, _factor(gram)
        kept, previous = self._no_rows(), np.zeros(self._rows.shape[1])
        for overshoot, weight in zip(momentum, distrust, strict=True):
            leverages, distances = self._measure(factor)
            scores = distances
            if weight:
                pull = np.where(kept, -weight, weight) * (
                    leverages if regression else distances / 2
                )
                scores = distances / np.maximum(1 + pull, 0.01)
            nearest = self._nearest(scores + overshoot * (distances - previous))
            gram, kept, previous = self._moved(gram, kept, nearest), nearest, distances
            factor = _factor(gram)
            if (value := self._value(factor)) < least:
                least, best = value, gram
        return least, best

    def _polish(self, factors: Floats, swaps: bool) -> tuple[Floats, Mask]:
        if len(self._rows) <= _KERNEL_COLUMNS:
            return super()._polish(factors, swaps)
        ends = [self._descend(factor, swaps) for factor in factors]
        values = np.array([self._value(factor) for factor in factors])
        return values, ends[values.argmin()]

    def _descend(self, factor: Floats, swaps: bool) -> Mask:
        gram, kept = factor.T @ factor, self._no_rows()
        factor[:] = _factor(gram)
        for _ in range(_MOST_ROUNDS):
            distances = self._measure(factor)[1]
            nearest = self._nearest(distances)
            if swaps and np.array_equal(nearest, kept):
                self._swap(factor, distances, nearest)
            if np.array_equal(nearest, kept):
                break
            gram, kept = self._moved(gram, kept, nearest), nearest
            factor[:] = _factor(gram)
        return nearest

    def _swap(self, factor: Floats, distances: Floats, kept: Mask) -> None:
        """Make the best exchanges of rows near the edge, in place, while they gain.

        Their hat matrices give the gains, as in `steps`, and take each exchange as two updates.
        """
        edge = self._h - self._forced
        near = self._forced + distances[self._forced :].argsort(kind="stable")
        near = near[max(edge - _SWAP_ROWS, 0) : edge + _SWAP_ROWS]
        white = np.linalg.solve(factor.T, self._rows[:, near])
        hats = [part.T @ part for part in (white, white[: self._given])]
        for _ in range(len(near)):
            inside, outside = kept[near].nonzero()[0], (~kept[near]).nonzero()[0]
            whole, part = (
                np.outer(1 - hat[inside, inside], 1 + hat[outside, outside])
                + hat[inside][:, outside] ** 2
                for hat in hats
            )
            ratios = np.where(part > 1e-8, whole, 1.0) / np.maximum(part, 1e-8)
            if not 1e-8 < ratios.min(initial=1.0) < 1 - _LEAST_GAIN:
                return
            i, j = np.unravel_index(ratios.argmin(), ratios.shape)
            for row, sign in ((outside[j], 1.0), (inside[i], -1.0)):
                kept[near[row]] = sign > 0
                for hat in hats:
                    hat -= np.outer(hat[row], hat[row] / (sign + hat[row, row]))

    def _measure(self, factor: Floats) -> Floats:
        """Each row's leverage in the given columns, and its squared distance in the others."""
        d, n = self._rows.shape
        lower, out = np.empty((d + -d % LANES, d)), np.empty((2, n))
        lower[:d], lower[d:] = factor.T, 0.0
        _substitute(lower, self._rows, self._given, aligned(len(lower), LANES), out)
        return out

    def _no_rows(self) -> Mask:
        return np.zeros(self._rows.shape[1], dtype=bool)

    def _nearest(self, scores: Floats) -> Mask:
        scores = np.where(scores < np.inf, scores, np.inf)
        scores[: self._forced] = -np.inf
        return smallest(scores, self._h)

    def _moved(self, gram: Floats, kept: Mask, nearest: Mask) -> Floats:
        if 2 * np.count_nonzero(kept ^ nearest) > self._h:
            return self._gram(nearest.nonzero()[0])
        moved = (kept ^ nearest).nonzero()[0]
        rows = self._rows.take(moved, axis=1)
        return gram + (rows * np.where(nearest[moved], 1.0, -1.0)) @ rows.T

    def _gram(self, chosen: Ints) -> Floats:
        rows = self._rows.take(chosen, axis=1)
        return rows @ rows.T

    def _value(self, factor: Floats) -> float:
        return 2 * float(np.log(factor.diagonal()[self._given :]).sum())


@kernel
def _substitute(lower: Floats, rows: Floats, given: int, white: Floats, out: Floats) -> None:
    """Solve ``lower @ white = rows`` for eight observations at a time, and sum the squares."""
    d, n = rows.shape
    for i in range(0, n, LANES):
        squares = copies(0.0)
        for first in range(0, d, LANES):
            multiply(lower, first, first, white, white)
            for a in range(first, min(first + LANES, d)):
                rest = load(rows, a, i, n) - get_row(white, a)
                for b in range(first, a):
                    rest -= lower[a, b] * get_row(white, b)
                rest *= 1.0 / lower[a, a]
                set_row(white, a, rest)
                if a == given:
                    store(out, 0, i, n, squares)
                    squares = copies(0.0)
                squares += rest * rest
        store(out, 1, i, n, squares)


def _factor(gram: Floats) -> Floats:
    """With the ridge, a row that leaves the span of the others gets a huge leverage."""
    ridge = _RIDGE * (np.abs(gram.diagonal()) + 1e-18)
    while True:
        raised = gram.copy()
        raised.flat[:: len(gram) + 1] += ridge
        try:
            return np.asarray(np.linalg.cholesky(raised), dtype=float).T
        except np.linalg.LinAlgError:
            ridge *= 100
