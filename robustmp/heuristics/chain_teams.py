"""One worker's part of the chain search: its starts, its chains, and the best of their ends."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from robustmp.core.clock import Clock
from robustmp.core.lanes import LANES
from robustmp.core.types import Floats, Ints
from robustmp.heuristics.concentration import SLICE
from robustmp.problems.common.scatter.chains import Chains, End
from robustmp.problems.common.scatter.problem import ScatterProblem

# The steps of a chain, and of one that only has to find its valley on a sample.
STEPS, _SAMPLE_STEPS = 10, 4

# If a step takes less than this work, there are more chains, and they take this many steps.
CHEAP_STEP, _MORE_STEPS = 1000, 12

# The best distinct ends are polished: as many as this work buys steps, but at least so many.
_POLISHING, _LEAST_POLISHED = 1.5e4, 3

# Where few rows carry many columns, swaps gain most. So this multiple of p/h are polished, up to
# as many as the second amount of work buys steps.
_PER_LEVERAGE, _MOST_POLISHING = 16, 3e5

# A small sample can rank two valleys wrongly, so this many ends go on to a larger one.
_RANKED = 12

_NO_ROWS = np.arange(0)


class Team(NamedTuple):
    """``starts`` take ``steps`` on the ``group`` of rows, and the best become ``chains``."""

    group: ScatterProblem
    starts: int
    steps: int
    with_fixed: bool
    chains: int
    random: Ints
    clock: Clock


def steps_of(chains: Chains) -> int:
    return _MORE_STEPS if chains.step_work < CHEAP_STEP else STEPS


def first_end(chains: Chains, team: Team, swaps: bool) -> End:
    """The best local minimum on all rows."""
    leaders, values = _leaders(team, chains if team.group.n == chains.n else team.group.chains())
    if team.clock.stop:
        return chains.settle(leaders, values, 1, False)
    return end(chains, leaders, _NO_ROWS, team.random, 0, steps_of(chains), swaps)


def first_state(sample: ScatterProblem, larger: ScatterProblem, team: Team) -> tuple[float, Floats]:
    """The best end on a sample, with its value on a larger one."""
    (leaders, values), chains = _leaders(team, team.group.chains()), sample.chains()
    if not team.clock.stop:
        values = chains.advance(leaders, _SAMPLE_STEPS, True, _NO_ROWS, 0, team.random)
    states = chains.states(leaders, values, _RANKED)[0]
    values = larger.concentrate(states, 1, False)
    return values.min(), states[values.argmin()]


def end(
    chains: Chains, starts: Floats, pool: Ints, random: Ints, drawn: int, steps: int, swaps: bool
) -> End:
    """The best local minimum from the starts, once each has gained ``drawn`` rows of the pool."""
    values = chains.advance(starts, steps, True, pool, drawn, random)
    wanted = max(_POLISHING / chains.step_work, _PER_LEVERAGE * chains.leverage)
    polished = int(max(min(wanted, _MOST_POLISHING / chains.step_work), _LEAST_POLISHED))
    return chains.settle(starts, values, polished, swaps)


def _leaders(team: Team, chains: Chains) -> tuple[Floats, Floats]:
    """The starts that are worth a chain, after their first steps, and their values."""
    size, pool = _filled(SLICE / (team.steps * chains.step_work)), np.arange(chains.n)
    starts, values = np.empty((0, chains.size)), np.empty(0)
    for batch, count, drawn in _batches(team, chains, size):
        found = chains.advance(batch, team.steps, False, pool, drawn, team.random)
        kept = values.argsort(kind="stable")[: max(size, team.chains)]
        starts = np.concatenate([starts[kept], batch[:count]])
        values = np.concatenate([values[kept], found[:count]])
        if team.clock.stop:
            break
    chosen = values.argsort(kind="stable")[_ranks(_filled(team.chains), len(values))]
    return starts[chosen], values[chosen]


def _batches(team: Team, chains: Chains, size: int) -> Iterator[tuple[Floats, int, int]]:
    """Starts that fill their lanes, how many of them count, and the rows that each must draw."""
    if team.with_fixed:
        subsets = team.group.fixed_subsets()
        for first in range(0, len(subsets), size):
            batch = chains.of_subsets(subsets[first : first + size])
            yield batch.take(np.arange(_filled(len(batch))), axis=0, mode="wrap"), len(batch), 0
    for first in range(0, team.starts, size):
        count = min(size, team.starts - first)
        yield np.zeros((_filled(count), chains.size)), count, team.group.dimension


@cache
def _ranks(count: int, among: int) -> Ints:
    """The best half, then ever sparser ranks, as the best starts tend to share a valley."""
    ranks = np.arange(count)
    spread = np.square(np.maximum(ranks / count - 0.5, 0)) * max(among - count, 0)
    return (ranks + spread.astype(np.int64)) % among


def _filled(count: float) -> int:
    return LANES * math.ceil(count / LANES)
