"""Many searches of one LTS or MCD problem at once: their starts, steps and ends."""

from abc import ABC, abstractmethod
from functools import cache
from typing import NamedTuple

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.lanes import LANES
from robustmp.core.triangular import cholesky
from robustmp.core.types import Floats, Ints, Mask
from robustmp.problems.common.scatter import chain_steps, steps

# Lanes differ in how far they overshoot and how much they distrust a kept row, as no one setting
# suits all data. Distrust falls to 1, the exact leave-one-out value, and the last steps are calm.
_MOMENTUM = np.array([0.3, 0.9, 0.5, 0.7, 0.4, 0.8, 0.6, 1.0])
_DISTRUST = np.array([3.0, 1.0, 2.0, 1.5, 0.0, 2.5, 2.0, 1.5])
_CALM_STEPS = 2

# Chains whose log objectives differ by less than this have met.
_MET = 1e-9

# The end of a chain is polished by so many steps, and by swaps among so many rows on each side.
_MOST_STEPS, _SWAP_ROWS = 200, 16


class End(NamedTuple):
    """The best local minimum of some chains, with its log objective and how many reached it."""

    value: float
    state: Floats
    kept: Mask
    reached: int

    def beats(self, other: "End") -> bool:
        return self.value < other.value - _MET


class Chains(ABC):
    """Keep ``h`` of the rows, the first ``forced`` always. The ``n`` others can change sides.

    A chain is held as the cross products of its rows, packed into ``size`` numbers.
    """

    def __init__(self, rows: Floats, h: int, given: int, forced: int = 0) -> None:
        self._rows, self._h, self._given, self._forced = rows, h, given, forced
        self._upper, self._place = _packing(len(rows))
        self.n, self.size = rows.shape[1] - forced, len(self._upper)
        self.step_work, self.leverage = step_work(self.n, len(rows)), len(rows) / h

    @abstractmethod
    def advance(
        self, chains: Floats, count: int, bold: bool, pool: Ints, drawn: int, random: Ints
    ) -> Floats:
        """Add ``drawn`` rows of the pool to each chain, and take it to the best of its next steps.

        The number of chains is a multiple of eight. Unless ``bold``, the steps are plain ones.
        Returns the log objectives, up to a constant.
        """

    def of_subsets(self, subsets: Mask) -> Floats:
        return np.array([self.of_state(self._rows.compress(each, axis=1).T) for each in subsets])

    def of_state(self, factor: Floats) -> Floats:
        return (factor.T @ factor).take(self._upper)

    def states(self, chains: Floats, values: Floats, most: int) -> tuple[Floats, Ints]:
        """The factors of the best distinct chains, and how many chains each stands for."""
        order, last = values.argsort(kind="stable"), -np.inf
        leaders: list[int] = []
        counts: list[int] = []
        for chain, value in zip(order.tolist(), values[order].tolist(), strict=True):
            if counts and not value > last + _MET:
                counts[-1] += 1
            elif len(leaders) < most:
                leaders.append(chain)
                counts.append(1)
            else:
                break
            last = value
        grams = chains.take(leaders, axis=0).take(self._place, axis=1)
        factors = np.empty(grams.shape)
        _factor_each(grams, factors)
        return factors, np.array(counts)

    def settle(self, chains: Floats, values: Floats, most: int, swaps: bool) -> End:
        """Take the best distinct chains to local minima."""
        factors, counts = self.states(chains, values, most)
        values, kept = self._polish(factors, swaps)
        best = values.argmin()
        reached = int(counts[values <= values[best] + _MET].sum())
        return End(float(values[best]), factors[best], kept[self._forced :], reached)

    def _polish(self, factors: Floats, swaps: bool) -> tuple[Floats, Mask]:
        """Descend in place. Returns the log objectives, and the rows of the best."""
        work = steps.workspace(self._rows, self._h, self._given, self._forced, _SWAP_ROWS)
        values = np.empty(len(factors))
        steps.concentrate(factors, _MOST_STEPS, swaps, values, work)
        if (best := values.argmin()) < len(factors) - 1:
            steps.concentrate(factors[best, None], 1, False, np.empty(1), work)
        return values, work.kept != 0


class LaneChains(Chains):
    """For few columns: eight chains step at once. The ``n`` rows are this ``share`` of the data."""

    def __init__(
        self, rows: Floats, h: int, given: int, forced: int = 0, share: float = 1.0
    ) -> None:
        super().__init__(rows, h, given, forced)
        padded = np.zeros((len(rows), self.n + -self.n % LANES))
        padded[:, : self.n] = rows[:, forced:]
        products = np.zeros((self.size + -self.size % LANES, padded.shape[1]))
        for b, start in enumerate(self._place[0].tolist()):
            np.multiply(padded[: b + 1], padded[b], out=products[start : start + b + 1])
        base = self.of_state(rows[:, :forced].T) if forced else np.zeros(self.size)
        arrays = base, self._place, padded.T, products, products.T
        self._data = chain_steps.Products(self.n, h - forced, given, share, *arrays)

    def advance(
        self, chains: Floats, count: int, bold: bool, pool: Ints, drawn: int, random: Ints
    ) -> Floats:
        return chain_steps.advance(self._data, chains, *schedule(count, bold), pool, drawn, random)

    def of_subsets(self, subsets: Mask) -> Floats:
        return subsets @ self._data.by_row[: self.n, : self.size]


@kernel
def _factor_each(grams: Floats, factors: Floats) -> None:
    for k in range(len(grams)):
        cholesky(grams[k], factors[k])


def step_work(n: float, d: int) -> float:
    """The cost of one step of one chain on n rows of d columns."""
    return n * (1.2 + 0.022 * d * d) + 0.04 * d**3 + 40


@cache
def _packing(d: int) -> tuple[Ints, Ints]:
    """Where each packed product lies in the flat matrix, and the reverse."""
    second, first = np.tril_indices(d)
    place = np.empty((d, d), dtype=np.int64)
    place[first, second] = place[second, first] = np.arange(len(first))
    return first * d + second, place


@cache
def schedule(count: int, bold: bool) -> tuple[Floats, Floats]:
    """Momentum and distrust for each step. The first step has no kept rows, and no change yet."""
    momentum, distrust = np.zeros((count, LANES)), np.full((count, LANES), float(bold))
    if bold:
        wild = count - _CALM_STEPS
        momentum[2:wild] = _MOMENTUM
        distrust[1:wild] += np.outer(np.linspace(1, 0.2, wild - 1), _DISTRUST - 1)
    distrust[0] = 0.0
    return momentum, distrust
